"""A file as named columns: where its header is, and where its data begin and end."""

import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from pipeline.core.errors import InputError, unknown_name
from pipeline.core.series import Array
from pipeline.data.cells import is_gap, is_moment, is_number, is_value, without_unit
from pipeline.data.delimited import Row, text_rows
from pipeline.data.reading import MAX_COLUMNS, MAX_ROWS, MAX_VALUES, Reading

SAMPLE_ROWS = 200
_SUMMARY = re.compile(r"(grand |sub)?(total|sum|summe|mean|average|合計)s?:?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Column:
    number: int
    name: str | None
    cells: Sequence[str] | Array
    lines: Sequence[int]

    @property
    def label(self) -> str:
        return self.name or f"column {self.number}"

    @property
    def kind(self) -> str:
        """What most of its cells are: "numbers", "moments", "text" or "empty"."""
        if isinstance(self.cells, np.ndarray):
            return "numbers"
        sample = self.cells[:: 1 + len(self.cells) // SAMPLE_ROWS]
        kinds = Counter(
            "numbers" if is_number(cell) else "moments" if is_moment(cell) else "text"
            for cell in sample
            if not is_gap(cell)
        )
        return kinds.most_common(1)[0][0] if kinds else "empty"

    def place(self, row: int) -> str:
        name = f" ({self.name})" if self.name else ""
        return f"line {self.lines[row]}, column {self.number}{name}"


@dataclass(frozen=True, eq=False)
class Table:
    columns: list[Column]
    notes: list[str] = field(default_factory=list)

    def find(self, choice: int | str, key: str) -> Column:
        """Return the column with that 0-based number, or else with that name."""
        if isinstance(choice, int) and 0 <= choice < len(self.columns):
            return self.columns[choice]
        for spelling in (str, lambda name: " ".join(str(name).casefold().split())):
            named = [c for c in self.columns if c.name and spelling(c.name) == spelling(choice)]
            if len(named) == 1:
                return named[0]
            if named:
                numbers = " and ".join(str(column.number) for column in named)
                raise InputError(
                    f"columns {numbers} are both called '{choice}'. Give {key} a number"
                )
        error = unknown_name(f"column in {key}", choice, (c.name for c in self.columns if c.name))
        raise InputError(f"{error} Columns also go by number, from 0 to {len(self.columns) - 1}")


def read_table(content: bytes, reading: Reading) -> Table:
    """The content decides the format, whatever the file is called."""
    if content.startswith(b"\x93NUMPY"):
        return _array_table(content, reading)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an .xls or a locked workbook. Save it as .xlsx or CSV")
    if content.startswith(b"PK\x03\x04"):
        from pipeline.data.workbook import workbook_rows  # openpyxl is slow to import

        rows = _within_limits(workbook_rows(content, reading))
        width = max((len(row.cells) for row in rows), default=0)
        rows = [Row(row.line, row.cells + [""] * (width - len(row.cells))) for row in rows]
    else:
        _require_size(max(content.count(b"\n"), content.count(b"\r")) - SAMPLE_ROWS, 0)
        rows = _within_limits(text_rows(content, reading))
    return _laid_out(_transposed(rows) if reading.transpose else rows, reading)


def _within_limits(rows: Iterable[Row]) -> list[Row]:
    kept, n_values = [], 0
    for row in rows:
        kept.append(row)
        _require_size(len(kept) - SAMPLE_ROWS, n_values := n_values + len(row.cells))
    return kept


def _require_size(n_rows: int, n_values: int) -> None:
    if n_rows > MAX_ROWS or n_values > MAX_VALUES:
        raise InputError(
            f"it is over the limit of {MAX_ROWS:,} rows and {MAX_VALUES:,} values. Keep only the "
            "columns and the period that you need"
        )


def _require_upright(n_rows: int, n_columns: int) -> None:
    if n_columns > max(n_rows, 10):
        raise InputError(
            f"it has {n_rows} rows of {n_columns} columns, and time must run down the rows. If it "
            "runs across, add task.transpose=true"
        )
    if n_columns > MAX_COLUMNS:
        raise InputError(f"it has {n_columns:,} columns, and the limit is {MAX_COLUMNS:,}")


def _array_table(content: bytes, reading: Reading) -> Table:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError, MemoryError) as error:
        raise InputError("this is no whole .npy array of numbers; pickles are not read") from error
    names = array.dtype.names
    if names:
        columns = [array[name] for name in names]
    else:
        array = np.atleast_2d(array.squeeze()).T if array.squeeze().ndim < 2 else array.squeeze()
        array = array.T if reading.transpose and array.shape[1] > 1 else array
        _require_upright(len(array), array.shape[1])
        columns = list(array.swapaxes(0, 1))
    if not array.size or any(c.ndim != 1 or c.dtype.kind not in "biufM" for c in columns):
        raise InputError(
            f"it holds {array.dtype} with the shape {array.shape}, and real numbers with the "
            "shape (time,) or (time, channel) are needed"
        )
    _require_size(len(array), len(array) * len(columns))
    lines = range(1, len(array) + 1)
    cells = [c.astype(str).tolist() if c.dtype.kind == "M" else c.astype(float) for c in columns]
    return Table([Column(n, (names and names[n]) or None, c, lines) for n, c in enumerate(cells)])


def _transposed(rows: list[Row]) -> list[Row]:
    width = max((len(row.cells) for row in rows), default=0)
    whole = [row.cells for row in rows if len(row.cells) == width and not row.is_comment]
    return [Row(line, list(cells)) for line, cells in enumerate(zip(*whole, strict=True), 1)]


def _laid_out(rows: list[Row], reading: Reading) -> Table:
    sample = [row.cells for row in rows[:: 1 + len(rows) // SAMPLE_ROWS] if not row.is_comment]
    if not (sample := [cells for cells in sample if any(map(is_value, cells[:50]))]):
        raise InputError("it holds no numbers")
    width = Counter(map(len, sample)).most_common(1)[0][0]
    _require_upright(len(rows), width)
    sample = [cells for cells in sample if len(cells) == width]
    valued = [n for n in range(width) if 2 * sum(is_value(c[n]) for c in sample) >= len(sample)]

    def is_data(row: Row) -> bool:
        own = [row.cells[n] for n in valued or range(width) if n < len(row.cells)]
        is_wide = 2 * len(row.cells) > width and not row.is_comment
        return is_wide and 2 * sum(map(is_value, own)) >= max(1, sum(not is_gap(c) for c in own))

    start = next(index for index, row in enumerate(rows) if is_data(row))
    stop = len(rows) - next(index for index, row in enumerate(reversed(rows)) if is_data(row))
    while start and _is_all_gaps(rows[start - 1]):
        start -= 1
    while stop < len(rows) and _is_all_gaps(rows[stop]):
        stop += 1
    while stop > start + 1 and any(map(_SUMMARY.fullmatch, rows[stop - 1].cells)):
        stop -= 1
    names = _header(rows[:start], width, valued)
    if names is None and (reading.header or _is_numbering(rows[start : start + 3], reading)):
        names, start = rows[start].cells, start + 1
    if reading.header is False:
        names = None
    body = [_fitted(row, width) for row in rows[start:stop] if row.cells != names]
    if not body:
        raise InputError("it holds a header, and no rows below it")
    names = [*(names or []), *[""] * width]
    lines = [row.line for row in body]
    columns = map(without_unit, zip(*(row.cells for row in body), strict=True))
    notes = [f"Left out line {row.line}: it follows the data." for row in rows[stop : stop + 3]]
    return Table([Column(n, names[n] or None, c, lines) for n, c in enumerate(columns)], notes)


def _is_all_gaps(row: Row) -> bool:
    """Dashes do not count: they are a rule, or a row of units."""
    return not row.is_comment and all(is_gap(c) and re.search("[a-zA-Z]", c) for c in row.cells)


def _header(above: list[Row], width: int, valued: list[int]) -> list[str] | None:
    """Return the names. Below them may be a row of units, and above them a title."""
    above = [row for row in above if not all(re.fullmatch(r"[-=:_ ]*", c) for c in row.cells)]
    names = None
    for row in reversed(above[-2:]):
        cells = (
            row.cells if len(row.cells) <= width or any(row.cells[width:]) else row.cells[:width]
        )
        if len(cells) == width - 1 and not row.is_comment and width > 1 and valued[:1] == [0]:
            cells = ["", *cells]  # R gives its row names no heading
        if len(cells) == width - 1 and valued[-1:] != [width - 1]:
            cells = [*cells, ""]  # the rows end in a separator, or in a remark
        is_title = width == 1 or sum(map(bool, cells)) < max(2, len(valued))
        is_prose = row.is_comment and any(len(cell.split()) > 2 for cell in cells)
        if len(cells) != width or is_prose or (names and (is_title or row.is_comment)):
            break
        if names and any(cell.endswith(":") for cell in cells):
            break
        names = cells
    return names


def _is_numbering(rows: list[Row], reading: Reading) -> bool:
    """Whether the first row is 0, 1, 2…, as pandas heads an array, above other kinds of number."""
    first = [cell for cell in rows[0].cells if cell]
    counts = first == [str(n) for n in range(len(first))]
    if rows[0].cells[0] == "" and len(rows) > 1 and rows[1].cells[0] == "0":
        return counts and reading.header is None
    fractions = all("." in cell for row in rows[1:] for cell in row.cells)
    return counts and len(first) > 1 and fractions and reading.header is None


def _fitted(row: Row, width: int) -> Row:
    if len(row.cells) == width:
        return row
    if len(row.cells) > width and not any(row.cells[width:]):
        return Row(row.line, row.cells[:width])
    raise InputError(
        f"line {row.line}, column {min(width, len(row.cells))}: this row has {len(row.cells)} "
        f"cells, and the others have {width}. Write NA for a missing value, or name the separator "
        "with task.separator"
    )
