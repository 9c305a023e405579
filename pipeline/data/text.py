"""From the bytes of a text file to rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import charset_normalizer

from pipeline.core.errors import InputError
from pipeline.data.layout import COMMENT, Row
from pipeline.data.options import Account, ReadOptions, Separator, require_size
from pipeline.data.table import holds_value, is_number

# Left to all that it knows, the library takes a few accents for Chinese or Urdu.
ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "cp932", "latin_1"]
SEPARATORS: dict[str, Separator] = {
    ",": "comma",
    ";": "semicolon",
    "\t": "tab",
    "|": "pipe",
}
SAMPLE_LINES = 40
MAX_SAMPLE_WIDTH = 2000
MAX_QUOTED_LINES = 20
_NUMERIC = re.compile(r"\s*[-+]?\d")
_BETWEEN_VALUES = re.compile(r"[;|\t]|(?<=[\d ]) ")
_TWO_VALUES = re.compile(r"([-+]?\d\S*\s+)+[-+]?[\d.,]+|\S*\d(\s\s|\t).+")

Line = tuple[int, str]


def text_rows(content: bytes, account: Account) -> list[Row]:
    text, options = _decoded(content, account), account.options
    require_size(max(text.count("\n"), text.count("\r")), 0)
    lines = list(enumerate(re.split(r"\r*\n|\r", text), 1))[options.skip_rows :]
    body = [line for _, line in lines if line.strip() and not COMMENT.match(line)]
    if not (body := body or [line for _, line in lines if line.strip()]):
        raise InputError("it holds no numbers")
    separator = options.separator or _separator(body, lines, options)
    # R quotes its header and its row names, and gives those no heading.
    if re.match(r'"(?!\d+")', body[0]) and re.match(r'"\d+"[ \t,;][^"]', body[-1]):
        account.settle(align_names="right")
    account.settle(separator=separator)
    rows, n_values = [], 0
    for row in _split(lines, separator):
        require_size(0, n_values := n_values + len(row.cells))
        rows.append(row)
    return rows


def _decoded(content: bytes, account: Account) -> str:
    if (encoding := account.options.encoding) is None:
        matches = charset_normalizer.from_bytes(content, cp_isolation=ENCODINGS, threshold=9)
        ranked = [match.encoding for match in matches] or ["utf_8"]
        # Other text is hardly ever valid UTF-8, but for the zeros of UTF-16.
        encoding = "utf_8" if "utf_8" in ranked and b"\0" not in content else ranked[0]
        account.settle(encoding=encoding)
    try:
        text = content.decode(encoding)
    except (LookupError, ValueError) as error:
        raise InputError(
            f"this is not text in {encoding}. Name its encoding, as in task.encoding=cp1252"
        ) from error
    if re.search(r"[\x01-\x08]", text[:2000]) or (text.strip() and not re.search(r"[ -~]", text)):
        raise InputError("this is not text, nor another format that is read. Save it as CSV")
    return re.sub("[\ufeff\0\x1a]", "", text)


def _separator(body: list[str], lines: list[Line], options: ReadOptions) -> Separator:
    """Go by the last lines, which are clear of titles and of an instrument's settings."""
    import clevercsv  # slow to import, and most commands read no file

    last = [line for line in body[-5 * SAMPLE_LINES :] if re.search(r"\d", line)][-SAMPLE_LINES:]
    last = [line[:MAX_SAMPLE_WIDTH] for line in last or body[-1:]]
    numeric = [line for line in last if _NUMERIC.match(line)] or last
    pieces = [piece for line in numeric for piece in _BETWEEN_VALUES.split(line) if "," in piece]
    are_in_numbers = all(is_number(piece) and re.search(r"\d,\d", piece) for piece in pieces)
    if pieces and are_in_numbers and all(re.fullmatch(r"\s*[-+\d.,eE]+\s*", n) for n in numeric):
        return "none" if _is_one_number(lines, options) else "comma"
    marks = list(";\t|" if are_in_numbers else ",;\t|")
    if (dialect := clevercsv.Detector().detect("\n".join(last), marks)) and dialect.delimiter:
        return SEPARATORS[dialect.delimiter]
    # Padding is no dialect. A single space may part two columns, or stand within a label.
    sample = list(enumerate([line[:MAX_SAMPLE_WIDTH] for line in body[:SAMPLE_LINES]] + last))
    paddings: tuple[Separator, ...] = ("none", "aligned", "space")
    return max(paddings, key=lambda padding: _agreement(sample, padding))


def _agreement(lines: list[Line], separator: Separator) -> tuple[int, bool]:
    """Count the lines with the usual number of cells, and say whether that is more than one."""
    try:
        rows = [row.cells for row in _split(lines, separator) if any(row.cells)] or [[]]
    except InputError:  # quotation marks that do not pair up under this separator
        return 0, False
    widths = Counter(len(cells) for cells in rows if any(map(holds_value, cells)))
    is_cut_wrongly = any(_TWO_VALUES.fullmatch(c) and not is_number(c) for c in rows[-1])
    if 2 * widths.total() < len(rows) or is_cut_wrongly:
        return 0, False
    width = widths.most_common(1)[0][0]
    return sum(len(cells) == width for cells in rows), width > 1


def _is_one_number(lines: list[Line], options: ReadOptions) -> bool:
    """Tell one column of numbers such as 1,5 or 1,234.5 from several columns."""
    numeric = [(n, line.strip()) for n, line in lines if _NUMERIC.match(line) and is_number(line)]
    rows = [line.split(",") for _, line in numeric]
    if len(set(map(len, rows))) > 1:
        return True
    if options.decimal or options.thousands:
        return options.decimal == "comma" or options.thousands == "comma"
    if above := [s for n, s in lines if n < numeric[0][0] and s.strip() and not COMMENT.match(s)]:
        return len(next(csv.reader(above[-1:]))) != len(rows[0])
    if any(re.match(r"0\d", cells[1]) or cells[0] == "-0" for cells in rows):
        return True
    steps = {float(b[0].replace(".", "")) - float(a[0].replace(".", "")) for a, b in pairwise(rows)}
    if len(steps) == 1 and steps != {0}:
        return False
    mark = "thousands" if re.search(r",.*[.,]", numeric[0][1]) else "decimal"
    raise InputError(
        f"line {numeric[0][0]}, column 0: '{numeric[0][1]}' may be one number or more. Say which, "
        f"with task.{mark}=comma or task.separator=comma"
    )


def _split(lines: list[Line], separator: Separator) -> Iterator[Row]:
    """Yield the rows. An empty line has no cells."""
    delimiter = next((mark for mark, name in SEPARATORS.items() if name == separator), "\x1f")
    numbers: list[int] = []

    def texts() -> Iterator[str]:
        for number, line in lines:
            numbers.append(number)
            if COMMENT.match(line):
                line = line.replace('"', "") if line.count('"') % 2 else line
            elif "#" in line:
                line = re.sub(r"\s+# [^\"]*$", "", line)
            if separator in ("space", "aligned") and line.strip():
                gap = r"[ \t]+" if separator == "space" else r"\s{2,}|\t"
                line = re.sub(gap, delimiter, line.strip())
            yield line

    try:
        for cells in csv.reader(texts(), delimiter=delimiter, skipinitialspace=True):
            if len(numbers) > MAX_QUOTED_LINES:
                raise csv.Error("a quotation mark is never closed")
            is_empty_cell = lines[numbers[0] - lines[0][0]][1] == '""'
            yield Row(numbers[0], [] if is_empty_cell else [cell.strip() for cell in cells])
            numbers.clear()
    except csv.Error as error:
        raise InputError(f"line {numbers[0]}: {error}") from error
