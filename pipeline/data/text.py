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
from pipeline.data.table import holds_value, is_number, unit_of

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
_DIGITS = re.compile(r"\s*[-+]?\d([-+\d.,eE]*\d)?\s*")
_NUMERIC = re.compile(r"\s*[-+]?\d")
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
    if _has_row_names(body[0], body[-1]):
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
    numeric = [line for line in last if _NUMERIC.match(line)]
    if any("," in line for line in numeric) and all(map(_is_lone_number, numeric)):
        return "none" if _is_one_column(lines, options) else "comma"
    marks = list(";\t|" if all(map(_has_inner_commas, numeric or last)) else ",;\t|")
    if (dialect := clevercsv.Detector().detect("\n".join(last), marks)) and dialect.delimiter:
        return SEPARATORS[dialect.delimiter]
    # Padding is no dialect. A single space may part two columns, or stand within a label.
    sample = list(enumerate([line[:MAX_SAMPLE_WIDTH] for line in body[:SAMPLE_LINES]] + last))
    paddings: tuple[Separator, ...] = ("none", "aligned", "space")
    return max(paddings, key=lambda padding: _agreement(sample, padding))


def _has_inner_commas(line: str) -> bool:
    """Whether its commas stand within numbers, or within the cells that something else parts."""
    cells = [
        cell.strip() for cell in re.split(r"[;|\t]|\s\s", re.sub(r'"[^"]*"', "_", line.strip()))
    ]
    if any(cell.startswith(",") or cell.endswith(",") for cell in cells):
        return False
    words = [word for cell in cells for word in re.split(r"(?<=\d) (?=[-+]?\d)", cell)]
    is_parted = len(cells) > 1 and any(map(is_number, cells))
    return is_parted or all(is_number(word) or unit_of(word) for word in words if "," in word)


def _has_row_names(header: str, row: str) -> bool:
    """R quotes its row names and gives them no heading. A printed table leaves a blank corner."""
    if re.match(r'"(?!\d+")', header) and re.match(r'"\d+"[ \t,;][^"]', row):
        return True
    is_indented = header.startswith(" " * (row.find(" ") + 1)) and row.find(" ") > 0
    return is_indented and len(header.split()) == len(row.split()) - 1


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


def _is_lone_number(line: str) -> bool:
    return bool(_DIGITS.fullmatch(line)) and is_number(line)


def _is_one_column(lines: list[Line], options: ReadOptions) -> bool:
    """Tell one column of numbers such as 1,5 or 1,234.5 from several columns."""
    numeric = [(n, s.strip()) for n, s in lines if _DIGITS.fullmatch(s)]
    rows, (line, first) = [text.split(",") for _, text in numeric], numeric[0]
    if not all(is_number(text) for _, text in numeric):
        return False
    if len(set(map(len, rows))) > 1:
        return True
    if options.decimal or options.thousands:
        return options.decimal == "comma" or options.thousands == "comma"
    mark = "thousands" if re.search(r",.*[.,]", first) else "decimal"
    steps = {float(b[0].replace(".", "")) - float(a[0].replace(".", "")) for a, b in pairwise(rows)}
    is_counted = len(steps) == 1 and steps != {0}
    heading = next((s for n, s in reversed(lines) if n < line and s.strip()), "")
    if len(next(csv.reader([heading]), [])) == len(rows[0]) or (is_counted and mark != "decimal"):
        return False
    has_zeros = any(re.match(r"0\d", cells[1]) or cells[0] == "-0" for cells in rows)
    if has_zeros or (heading and not COMMENT.match(heading)):
        return True
    if is_counted:
        return False
    raise InputError(
        f"line {line}, column 0: '{first}' may be one number or more. Say which, with "
        f"task.{mark}=comma or task.separator=comma"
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
