"""From a column's text to numbers, whichever way its decimals are written."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from pipeline.core.errors import InputError
from pipeline.core.series import Array
from pipeline.data.cells import GAP_WORDS, bare
from pipeline.data.reading import Reading
from pipeline.data.table import SAMPLE_ROWS, Column, Table

_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # a thousand and something, or a decimal
_GROUPED = {
    "point": re.compile(r"[-+]?\d{1,3}(,\d{2,3})*,\d{3}(\.\d*)?"),
    "comma": re.compile(r"[-+]?\d{1,3}(\.\d{3})+(,\d*)?"),
}


def numbers_of(column: Column, table: Table, reading: Reading) -> Array:
    """Return the column's numbers, with NaN in its gaps."""
    values = None
    if isinstance(column.cells, np.ndarray) or reading.decimal != "comma":
        with suppress(ValueError):
            values = np.array(column.cells, dtype=float)
    if values is None or (not isinstance(column.cells, np.ndarray) and _may_be_grouped(column)):
        cells = [bare(cell) for cell in column.cells]
        decimal = reading.decimal or _decimal_mark(cells) or _decide(column, cells, table)
        values = np.array([_number(cell, decimal, column, row) for row, cell in enumerate(cells)])
    return np.where(np.isfinite(values), values, np.nan)


def _may_be_grouped(column: Column) -> bool:
    """Whether it reads like 987, 1.024, 996: whole numbers below a thousand, and dots above."""
    dotted = (cell for cell in column.cells if "." in cell)
    has_whole = any(re.fullmatch(r"[-+]?\d{2,3}", cell) for cell in column.cells)
    return has_whole and all(map(_EITHER.fullmatch, dotted))


def _decimal_mark(cells: Sequence[str]) -> str | None:
    """Return the mark that most cells can only be read with."""
    votes = {"point": 0, "comma": 0}
    for cell in cells:
        if (marks := re.findall(r"[.,]", cell)) and not _EITHER.fullmatch(cell):
            groups = marks.count(marks[-1]) > 1
            votes["point" if (marks[-1] == ".") != groups else "comma"] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def _decide(column: Column, cells: list[str], table: Table) -> str:
    row = next((row for row, cell in enumerate(cells) if _EITHER.fullmatch(cell)), None)
    if row is None:
        return "point"
    numeric = (other for other in table.columns if other.kind == "numbers")
    if mark := _decimal_mark([bare(c) for other in numeric for c in other.cells[:SAMPLE_ROWS]]):
        return mark
    if "." in cells[row] and not _may_be_grouped(column):
        return "point"
    raise InputError(
        f"{column.place(row)}: '{column.cells[row]}' may have decimals or thousands. Name the "
        "decimal mark, with task.decimal=point or task.decimal=comma"
    )


def _number(cell: str, decimal: str, column: Column, row: int) -> float:
    if cell.lower() in GAP_WORDS:
        return np.nan
    mark, grouping = ".," if decimal == "point" else ",."
    if _GROUPED[decimal].fullmatch(cell):
        cell = cell.replace(grouping, "")
    with suppress(ValueError):
        if grouping not in cell:
            return float(cell.replace(mark, "."))
    raise InputError(
        f"{column.place(row)}: '{column.cells[row][:40]}' is not a number with a decimal "
        f"{decimal}. Correct it, leave the cell empty, or name the mark with task.decimal"
    )
