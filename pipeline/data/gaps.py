"""Gaps, and the marker values that stand for them."""

import re

import numpy as np

from pipeline.core.errors import InputError
from pipeline.core.series import Array
from pipeline.data.reading import Reading
from pipeline.data.table import Column

SHORT_GAP_ROWS = 5
_MARKER = re.compile(r"-?9{2,}(\.9+)?|-9(\.9+)?|-?3276[78]|-?[\d.]+e\+(19|[2-9]\d|\d{3})")


def markers_in(values: Array, reading: Reading) -> list[float]:
    """Return those that the user named, or else values like −99.99 that stand apart."""
    if isinstance(reading.missing, tuple):
        return [marker for marker in reading.missing if np.any(values == marker)]
    distinct = np.unique(values[~np.isnan(values)])
    ends = {*distinct[:2], *distinct[-2:]}
    suspects = sorted(float(value) for value in ends if _MARKER.fullmatch(f"{value:.7g}"))
    others = distinct[~np.isin(distinct, suspects)]
    if reading.missing == "keep" or not len(others):
        return []
    low, high = others[0], others[-1]
    margin = (high - low) / 2
    return [
        value
        for value in suspects
        if not low - margin <= value <= high + margin
        or value < min(low, -99)
        or value < -9 < 0 <= low
    ]


def filled(values: Array, column: Column, rows: Array, reading: Reading) -> Array:
    """Draw straight lines through the gaps. `rows` has the file's row at or before each value."""
    is_gap = np.isnan(values)
    starts, stops = np.flatnonzero(np.diff(is_gap, prepend=False, append=False)).reshape(-1, 2).T
    longest = {"stop": 0, "short": SHORT_GAP_ROWS, "keep": SHORT_GAP_ROWS}.get(str(reading.missing))
    for start, stop in zip(starts, stops, strict=True):
        if longest is not None and stop - start > longest:
            raise InputError(
                f"{column.place(rows[start])}: a gap of {stop - start} values begins here. Fill "
                "gaps of any length with task.missing=interpolate"
            )
    if 2 * is_gap.sum() > len(values):
        raise InputError(f"{column.label} is mostly gaps. Choose another, with task.columns")
    known = np.flatnonzero(~is_gap)
    return np.interp(np.arange(len(values)), known, values[known])
