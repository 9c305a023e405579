"""From a column's text to dates and times, however they are spelled."""

import re
import warnings

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from pipeline.core.errors import InputError
from pipeline.data.reading import Reading
from pipeline.data.table import Column

MAX_UNFORMATTED = 50_000  # without one format, each cell is parsed on its own, slowly


def moments_of(column: Column, reading: Reading) -> pd.DatetimeIndex:
    """Return the dates. Where day and month could be swapped, their spacing decides."""
    cells = pd.Index([re.sub("[年月]", "-", c).replace("日", "").rstrip("-") for c in column.cells])
    if re.fullmatch(r"\d+:\d\d(:\d\d)?([.,]\d+)?", cells[0]):
        return _clock(cells, column)
    is_swappable = re.match(r"\d\d?[-/.]\d\d?[-/.]\d", cells[0]) is not None
    orders = (False, True) if reading.day_first is None else (reading.day_first,)
    readings = [_parsed(cells, order) for order in (orders if is_swappable else (False,))]
    best = min(readings, key=_oddness)
    _require_all(best.isna(), column)
    for other in readings:
        if _oddness(other) == _oddness(best) and not other.equals(best):
            row = int(np.argmax(other != best))
            raise InputError(
                f"{column.place(row)}: '{column.cells[row]}' may have its day or its month first. "
                "Say which, with task.day_first=true or task.day_first=false"
            )
    return best


def month_numbers(moments: pd.DatetimeIndex) -> np.ndarray | None:
    """Return a count of months, if the dates are on one day of their months, or on the last."""
    is_monthly = moments.day.nunique() == 1 or moments.is_month_end.all()
    months = np.asarray(12 * moments.year + moments.month - 1)
    return months if is_monthly and len(np.unique(months)) == len(months) else None


def _clock(cells: pd.Index, column: Column) -> pd.DatetimeIndex:
    whole = [(c if c.count(":") > 1 else f"0:{c}" if "." in c else f"{c}:00") for c in cells]
    since = pd.to_timedelta([cell.replace(",", ".") for cell in whole], errors="coerce")
    _require_all(since.isna(), column)
    midnights = np.cumsum(since.diff() < -pd.Timedelta(hours=12))
    return pd.Timestamp(0) + since + pd.to_timedelta(midnights, "D")


def _parsed(cells: pd.Index, day_first: bool) -> pd.DatetimeIndex:
    with warnings.catch_warnings(action="ignore"):  # of formats that pandas had to guess
        # The first cell may hide the order, as 01/01 does, so the format is written out.
        if match := re.match(r"\d\d?([-/.])\d\d?\1(\d+)$", cells[0]):
            order = ["%d", "%m"] if day_first else ["%m", "%d"]
            spelling = match[1].join([*order, "%Y" if len(match[2]) == 4 else "%y"])
        else:
            spelling = guess_datetime_format(cells[0], day_first) or "ISO8601"
        moments = pd.to_datetime(cells, format=spelling, errors="coerce", utc=True)
        if moments.hasnans and not match and len(cells) <= MAX_UNFORMATTED:
            moments = pd.to_datetime(
                cells, format="mixed", dayfirst=day_first, errors="coerce", utc=True
            )
    # Offsets may change with summer time, so the first row's serves for all.
    zone = re.search(r":\d\d(?:\.\d+)? ?([-+]\d\d):?(\d\d)$", cells[0])
    return moments.tz_convert(f"{zone[1]}:{zone[2]}") if zone else moments.tz_localize(None)


def _oddness(moments: pd.DatetimeIndex) -> tuple[int, bool, int]:
    if moments.hasnans:
        return int(moments.isna().sum()), True, 0
    months = month_numbers(moments)
    steps = np.diff(moments.asi8 if months is None else months)
    is_ordered = moments.is_monotonic_increasing or moments.is_monotonic_decreasing
    return 0, not is_ordered, len(np.unique(steps))


def _require_all(is_unread: np.ndarray, column: Column) -> None:
    if is_unread.any():
        row = int(np.argmax(is_unread))
        raise InputError(
            f"{column.place(row)}: '{column.cells[row][:40]}' is not a time like the others. "
            "Correct it, or count rows instead with task.time=none"
        )
