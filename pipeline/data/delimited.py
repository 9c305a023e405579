"""From the bytes of a text file to rows of cells."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple, get_args

from charset_normalizer import from_bytes

from pipeline.core.errors import InputError
from pipeline.data.cells import is_gap, is_value
from pipeline.data.reading import Reading, Separator

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " "}
SAMPLE_LINES = 200
_COMMENT = re.compile(r"\s*(#(?!N/?[AV]|[A-Z/0]+!)|%|//|```)+")
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Row(NamedTuple):
    line: int
    cells: list[str]
    is_comment: bool = False


def text_rows(content: bytes, reading: Reading) -> Iterator[Row]:
    """Yield the rows that hold anything. Comments above the data may hold its header."""
    lines = re.split(r"\r*\n|\r", _decoded(content))
    numbered = [(n, line) for n, line in enumerate(lines, 1) if line.strip()]
    kept = [(n, line) for n, line in numbered if not _COMMENT.match(line)]
    if not kept:
        return
    separator = reading.separator or _separator(kept, reading)
    comments = [(n, _COMMENT.sub("", line, 1)) for n, line in numbered if n < kept[0][0]]
    yield from (row._replace(is_comment=True) for row in _split(comments[-1:], separator))
    yield from _split(kept, separator)


def _decoded(content: bytes) -> str:
    encodings = [name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark)]
    head = content[:2000]
    if not encodings and 4 * head.count(0) > len(head):  # UTF-16 without its mark
        encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    try:
        text = content.decode(next(iter(encodings), "utf-8"))
    except UnicodeDecodeError:
        # Only names depend on the guess, since digits are the same in all of these.
        likely = from_bytes(content[:100_000], cp_isolation=["cp1252", "cp932"]).best()
        text = content.decode(likely.encoding if likely else "cp1252", errors="replace")
    if re.search(r"[\x01-\x08]", text[:2000]):
        raise InputError("this is not text. Save it as CSV, TSV, .xlsx or .npy")
    return re.sub("[\ufeff\0\x1a]", "", text)


def _split(lines: Iterable[tuple[int, str]], separator: Separator) -> Iterator[Row]:
    if separator == "aligned":
        yield from (Row(n, re.split(r"\s{2,}|\t", line.strip())) for n, line in lines)
        return
    numbers: list[int] = []

    def texts() -> Iterator[str]:
        for number, line in lines:
            numbers.append(number)
            line = re.sub(r"\s+# [^\"]*$", "", line) if "#" in line else line
            yield line.replace("\t", " ").strip() if separator == "space" else line

    try:
        for cells in csv.reader(texts(), delimiter=DELIMITERS[separator], skipinitialspace=True):
            if len(numbers) > 20:
                raise csv.Error("a quotation mark is never closed")
            cells = [cell.strip() for cell in cells]
            if any(cells) or len(cells) == 1:  # a lone "" is a gap, and ",,," a blank row
                yield Row(numbers[0], cells)
            numbers.clear()
    except csv.Error as error:
        raise InputError(f"line {numbers[0]}: {error}") from error


def _separator(lines: list[tuple[int, str]], reading: Reading) -> Separator:
    """Return the separator under which the rows agree best, and most cells are values."""
    sample = lines if len(lines) <= SAMPLE_LINES else [*lines[:50], *lines[-SAMPLE_LINES + 50 :]]
    merits = {name: _merit(sample, name) for name in get_args(Separator)}
    if all(re.fullmatch(r"\s*[-+]?\d+(,\d+([eE][-+]?\d+)?)?\s*", line) for _, line in _body(lines)):
        return "semicolon" if _has_decimal_commas(lines, reading) else "comma"
    return max(("tab", "semicolon", "pipe", "comma", "aligned", "space"), key=merits.__getitem__)


def _merit(sample: list[tuple[int, str]], separator: Separator) -> tuple[float, float]:
    try:
        rows = [row.cells for row in _split(sample, separator)]
    except InputError:
        return 0, 0
    rows = [cells for cells in rows if any(map(is_value, cells[:50]))]
    if not rows:
        return 0, 0
    width, n_agreeing = Counter(map(len, rows)).most_common(1)[0]
    cells = [cell for row in rows if len(row) == width for cell in row[:50] if not is_gap(cell)]
    # A piece that still holds another separator is one that this separator has cut wrongly.
    is_clean = [not re.search(r"[;\t|]|\d,\S+,|,\S*\.\S*,|  ", cell) for cell in cells]
    # "2020-01-01,5" and "2020-01-01 5" look like dates with something after them.
    is_whole = [not re.fullmatch(r"\S*\d[-/:.]\d+[-/:]\d\S*[, ][^:]*", cell) for cell in cells]
    fit = n_agreeing / len(sample) * sum(is_clean) * sum(is_whole) / len(cells) ** 2
    return round(fit, 1), width > 1


def _body(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Return the lines that begin like a number, or all of them if none does."""
    return [(n, line) for n, line in lines if re.match(r"\s*[-+]?\d", line)] or lines


def _has_decimal_commas(lines: list[tuple[int, str]], reading: Reading) -> bool:
    """Tell one column of numbers such as 1,5 from two columns of whole numbers."""
    body = _body(lines)
    pairs = [line.strip().partition(",") for _, line in body]
    above = [line for number, line in lines if number < body[0][0]]
    if reading.decimal or not all(comma for _, comma, _ in pairs):
        return reading.decimal == "comma" or not all(comma for _, comma, _ in pairs)
    if above:
        return len(next(csv.reader(above[-1:]))) != 2
    if any(re.match(r"0\d", after) or before == "-0" for before, _, after in pairs):
        return True
    if len(steps := {int(b[0]) - int(a[0]) for a, b in pairwise(pairs)}) == 1 and steps != {0}:
        return False
    raise InputError(
        f"line {body[0][0]}, column 0: '{body[0][1].strip()}' may be one number or two. Say which, "
        "with task.decimal=comma or task.separator=comma"
    )
