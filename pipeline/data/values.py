"""A column's numbers: its decimal marks, the markers that stand for gaps, and the filling."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd

from pipeline.core.errors import InputError
from pipeline.core.series import Array
from pipeline.data.options import Account, ReadOptions
from pipeline.data.table import Column, Table, bare, is_gap, is_number

SHORT_GAP_ROWS = 5
_MARKER = re.compile(r"-?9{2,}(\.9+)?|-9(\.9+)?|-?3276[78]|-?[\d.]+e\+(19|[2-9]\d|\d{3})")
_EITHER = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"  # a thousand and something, or a decimal
_FORMULA = r"=.*(?:[A-Z]\$?\d|\()"
_MARKS = {"point": ".", "comma": ","}
_OTHER = {"point": "comma", "comma": "point"}
_GROUPED = {
    "comma": r"[-+]?\d{1,3}(?:,\d{2,3})*,\d{3}(?:\.\d*)?",
    "point": r"[-+]?\d{1,3}(?:\.\d{3})+(?:,\d*)?",
}


def numbers_of(column: Column, table: Table, account: Account) -> Array:
    """Return the column's numbers, with NaN in its gaps."""
    if column.cells.dtype.kind in "mM" or (column.is_text and column.kind in ("text", "dates")):
        require_results(column)
        raise column.fault(0, "is not a number")
    values = _parsed(column, table, account) if column.is_text else column.cells
    return np.where(np.isfinite(values), values, np.nan)


def require_results(column: Column) -> None:
    """Refuse formulas that were saved without their values."""
    if column.is_text and (is_formula := column.cells.str.match(_FORMULA)).any():
        raise column.fault(
            int(is_formula.argmax()),
            "is a formula without a value. Open the file in a spreadsheet program and save it, or "
            "name other columns in task.columns",
        )


def _parsed(column: Column, table: Table, account: Account) -> pd.Series:
    """`astype` rounds correctly, whereas `to_numeric` may be off in the last digit."""
    options, cells = account.options, column.cells
    try:
        plain = cells.astype(float)
    except ValueError:
        plain, cells = None, cells.map(bare).astype(object)
        cells = cells.mask(cells.map(is_gap), "nan")
    decimal = options.decimal or _OTHER.get(options.thousands or "")
    decimal = decimal or _shown_mark(map(bare, column.sample))
    if not (decimal := decimal or _decided_mark(column, cells, table, account)):
        decimal = "point"  # there are only whole numbers
    else:
        account.settle(decimal=decimal)
    if plain is not None and decimal == "point":
        return plain
    thousands = _OTHER[decimal]
    is_grouped = cells.str.fullmatch(_GROUPED[thousands]) & (options.thousands in (None, thousands))
    if is_grouped.any():
        account.settle(thousands=thousands)
        cells = cells.mask(is_grouped, cells.str.replace(_MARKS[thousands], ""))
    is_wrong = cells.str.contains(_MARKS[thousands], regex=False)
    cells = cells.str.replace(",", ".")
    is_wrong |= pd.to_numeric(cells, errors="coerce").isna() & (cells.str.lower() != "nan")
    if is_wrong.any():
        require_results(column)
        if not is_number(column.cells.iloc[row := int(is_wrong.argmax())]):
            raise column.fault(row, "is not a number. Correct it, or leave the cell empty")
        raise column.fault(
            row,
            f"is not a number with a decimal {decimal}. Correct it, leave the cell empty, or name "
            "the marks with task.decimal and task.thousands",
        )
    return cells.astype(float)


def _shown_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark that most cells can only be read with."""
    votes = Counter(
        "point" if (marks[-1] == ".") == (marks.count(marks[-1]) == 1) else "comma"
        for cell in cells
        if (marks := re.findall(r"[.,]", cell)) and not re.fullmatch(_EITHER, cell)
    )
    return votes.most_common(1)[0][0] if votes else None


def _decided_mark(column: Column, cells: pd.Series, table: Table, account: Account) -> str | None:
    """Settle a column whose marks may all have three digits after them, as in 2.004."""
    is_marked = cells.str.contains("[.,]")
    if not is_marked.any() or not cells[is_marked].str.fullmatch(_EITHER).all():
        return _shown_mark(cells[is_marked])
    row = int(is_marked.argmax())
    mark = "point" if "." in cells.iloc[row] else "comma"
    if account.options.thousands:  # a space, an apostrophe or none
        return mark
    beside = [other for other in table.columns if other.is_text]
    if shown := _shown_mark(bare(c) for o in beside if o.kind == "numbers" for c in o.sample):
        return shown
    # Semicolons and 31.01.2024 are written where points group thousands, as in 987, 1.024, 996.
    is_continental = account.settled.get("separator") == "semicolon" or any(
        re.match(r"\d\d?\.\d\d?\.\d", other.sample[0]) for other in beside if other.kind == "dates"
    )
    if mark == "point" and not is_continental and not cells.str.fullmatch(r"[-+]?\d{2,3}").any():
        return mark
    raise column.fault(
        row,
        f"may have decimals or thousands. Say which, with task.decimal={mark} or "
        f"task.thousands={mark}",
    )


def without_markers(values: Array, column: Column, account: Account) -> Array:
    """Put NaN for the values that the user named, or for those that stand apart like −99.99."""
    missing = account.options.missing
    is_named = isinstance(missing, tuple)
    markers = missing if isinstance(missing, tuple) else _apparent_markers(values, column, account)
    for marker in markers:
        if (is_marker := values == marker).any():
            values = np.where(is_marker, np.nan, values)
            hint = "" if is_named else " (task.missing=keep undoes that)"
            account.note(
                f"Took {marker:g} for a gap {is_marker.sum()} times in {column.label}{hint}."
            )
    return values


def _apparent_markers(values: Array, column: Column, account: Account) -> list[float]:
    distinct = np.unique(values[~np.isnan(values)])
    ends = {*distinct[:2], *distinct[-2:]}
    suspects = sorted(float(value) for value in ends if _MARKER.fullmatch(f"{value:.7g}"))
    others = distinct[~np.isin(distinct, suspects)]
    if "keep" in (account.options.missing, account.settled.get("missing")) or not len(others):
        return []
    low, high = others[0], others[-1]
    margin = (high - low) / 2
    markers = [
        value
        for value in suspects
        if not low - margin <= value <= high + margin
        or value < min(low, -99)
        or value < -9 < 0 <= low
    ]
    for value in markers:
        if value in (99, -9, -99) and np.all(others % 1 == 0) and not value < 0 <= low:
            raise column.fault(
                int(np.argmax(values == value)),
                "may be a count, or the marker of a gap. Say which, with task.missing=keep or "
                f"task.missing={value:g}",
            )
    return markers


def places_to_keep(grid: Array, account: Account) -> Array:
    """Return the places of a grid (place, channel) that stay, though they may have gaps."""
    if not len(whole := np.flatnonzero(~np.isnan(grid).any(axis=1))):
        raise InputError("no row has a value in all of the chosen columns")
    if account.options.missing == "stop":
        return np.arange(len(grid))
    is_dropping = account.options.missing == "drop"
    places = whole if is_dropping else np.arange(whole[0], whole[-1] + 1)
    if n_dropped := len(grid) - len(places):
        where = "" if is_dropping else " at the start or the end"
        account.note(f"Left out the rows with gaps{where}: {n_dropped}.")
    return places


def filled(values: Array, column: Column, rows: Array, options: ReadOptions) -> Array:
    """Draw straight lines through the gaps. `rows` has the file's row at or before each value."""
    is_gap = np.isnan(values)
    starts, stops = np.flatnonzero(np.diff(is_gap, prepend=False, append=False)).reshape(-1, 2).T
    joining = "Join the rows that have values with task.missing=drop"
    if 2 * is_gap.sum() > len(values):
        raise InputError(
            f"{column.place(rows[starts[0]])}: from here on, most of the times have no value. "
            f"{joining}"
        )
    longest = {"stop": 0, "short": SHORT_GAP_ROWS, "keep": SHORT_GAP_ROWS}.get(str(options.missing))
    for start, stop in zip(starts, stops, strict=True):
        if longest is not None and stop - start > longest:
            filling = "[]" if options.missing == "keep" else "interpolate"  # [] names no markers
            raise InputError(
                f"{column.place(rows[start])}: a gap of {stop - start} values begins here. "
                f"{joining}, or fill gaps of any length with task.missing={filling}"
            )
    known = np.flatnonzero(~is_gap)
    return np.interp(np.arange(len(values)), known, values[known])
