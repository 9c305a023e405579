"""Which columns tell the time, and where each row falls on an even grid."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from pipeline.core.errors import InputError
from pipeline.core.series import Array
from pipeline.data.moments import moments_of, month_numbers
from pipeline.data.numbers import numbers_of
from pipeline.data.reading import MAX_ROWS, Reading
from pipeline.data.table import Column, Table

CALENDAR = ("year", "month", "day", "hour", "minute", "second")
_TIME_NAME = re.compile(
    r"(decimal |elapsed |unix |sample |time |row |frame )?"
    r"((date ?)?time( ?stamp)?|date|datum|zeit|jahr|yr|year|quarter|month|week|day|doy|hour|minute"
    r"|seconds?|index|idx|id|no|nr|row|step|sample|frame|epoch|unnamed \d+|時刻|時間|日付|年|月|日)"
    r"( (s|ms|us|ns|sec|min|h|utc|id|no|number|index))?"
)
JITTER = 0.1  # the share of a step by which a time may be off its grid


@dataclass(frozen=True, eq=False)
class Timeline:
    """`places` has each row's position on the grid, and `at` the times of any positions."""

    name: str
    places: Array
    at: Callable[[Array], Any]
    notes: tuple[str, ...] = ()


def tells_time(column: Column, table: Table, reading: Reading) -> bool:
    """Whether it is a time, a date or an index, by its name or by its values."""
    words = " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[].*", "", column.name or "").lower()))
    if column.kind == "moments" or _TIME_NAME.fullmatch(words):
        return True
    try:
        steps = np.diff(numbers_of(column, table, reading))
    except InputError:
        return False
    if not len(steps) or not (np.all(steps > 0) or np.all(steps < 0)):
        return False
    # A first column needs only to be in order: clocks jitter, and rows go missing.
    is_leading = column.number == 0 and sum(c.kind == "numbers" for c in table.columns) > 1
    return is_leading or words == "t" or np.ptp(steps) <= JITTER / 4 * np.abs(steps).min()


def timeline_of(clocks: list[Column], table: Table, reading: Reading) -> Timeline:
    """Use the first of the columns, or their combination, that tells all rows apart."""
    rows = Timeline("row", np.arange(len(table.columns[0].lines)), lambda places: places)
    candidates = [
        (column, _times(column, table, reading))
        for column in sorted(clocks, key=lambda column: (column.kind != "moments", not column.name))
    ]
    candidates[1:1] = _combined(candidates, reading)
    for column, times in candidates:
        is_ordered = times.is_monotonic_increasing or times.is_monotonic_decreasing
        if len(times) > 1 and is_ordered and times.is_unique:
            return _on_a_grid(column, times, reading)
    if not candidates or len(rows.places) < 2:
        return rows
    column, times = candidates[0]
    steps = np.diff(times.asi8 if isinstance(times, pd.DatetimeIndex) else times)
    is_wrong = times.isna() if times.hasnans else np.r_[False, steps * np.median(steps) <= 0]
    row = int(np.argmax(is_wrong))
    raise InputError(
        f"{column.place(row)}: the time '{column.cells[row]}' is missing, repeated or out of "
        "order. Sort the rows, or take them as they are with task.time=none"
    )


def _times(column: Column, table: Table, reading: Reading) -> pd.Index:
    if column.kind == "moments":
        return moments_of(column, reading)
    numbers = pd.Index(numbers_of(column, table, reading))
    for spelling, scale in (("%Y%m%d", 1e4), ("%Y%m", 1e2)):  # as in 20240131
        if np.all((numbers % 1 == 0) & (numbers > 1700 * scale) & (numbers < 2200 * scale)):
            dates = pd.to_datetime(
                numbers.astype(int).astype(str), format=spelling, errors="coerce"
            )
            return numbers if dates.hasnans else dates
    return numbers


def _combined(candidates: list[tuple[Column, Any]], reading: Reading) -> list[tuple[Column, Any]]:
    """Join a date with a time of day, or a year with its month and day."""
    moments = [(c, times) for c, times in candidates if isinstance(times, pd.DatetimeIndex)]
    if len(moments) == 2:
        (_, clock), (column, dates) = sorted(moments, key=lambda pair: pair[1][0].year != 1970)
        return [(column, dates.normalize() + (clock - clock.normalize()))]
    named = {(c.name or "").lower(): times for c, times in candidates}
    if not {"year", "month"} <= named.keys():
        return []
    parts = pd.DataFrame({"day": 1, **{part: named[part] for part in CALENDAR if part in named}})
    dates = pd.DatetimeIndex(pd.to_datetime(parts, errors="coerce"))
    return [(replace(candidates[0][0], name="date"), dates)]


def _on_a_grid(column: Column, times: pd.Index, reading: Reading) -> Timeline:
    counts, to_times = _as_counts(times)
    ordered = np.sort(counts)
    steps = np.diff(ordered)
    multiples = steps / np.quantile(steps, 0.5, method="lower")
    notes = ["The newest row is first, so the rows were reversed."] * bool(counts[0] > counts[-1])
    strides = np.round(multiples).astype(int)
    if strides.min() < 1 or np.any(np.abs(multiples - strides) > JITTER * np.sqrt(strides)):
        notes.append(
            f"The times in {column.label} are uneven, and rows are taken as evenly spaced."
        )
        strides[:] = 1
    places = np.concatenate([[0], np.cumsum(strides)])
    if places[-1] >= MAX_ROWS + len(places):
        row = 1 + int(np.argmax(np.abs(np.diff(counts))))
        raise InputError(
            f"{column.place(row)}: the time jumps by {strides.max():,} steps. Correct it, or take "
            "the rows as they are with task.time=none"
        )
    step = (ordered[-1] - ordered[0]) / places[-1]

    def at(wanted: Array) -> Any:
        beyond = np.maximum(wanted - places[-1], 0)
        return to_times(np.interp(wanted, places, ordered) + step * beyond)

    name = column.name or "time"
    return Timeline(name, places if counts[0] < counts[-1] else places[::-1], at, tuple(notes))


def _as_counts(times: pd.Index) -> tuple[Array, Callable[[Array], Any]]:
    """Return numbers in which the steps are even, and the way back from such numbers."""
    if not isinstance(times, pd.DatetimeIndex):
        values = times.to_numpy()
        if np.all(values == np.round(values)) and np.abs(values).max() < 2**53:
            return values, lambda counts: np.round(counts).astype(int)
        digits = 5 - int(np.log10(np.abs(np.diff(values)).min()))
        return values, lambda counts: np.where(
            np.isin(counts, values), counts, counts.round(digits)
        )
    first = times.min()
    if (months := month_numbers(times)) is not None:
        offset = pd.offsets.MonthEnd if times.is_month_end.all() else _months
        return months - months.min(), lambda n: pd.DatetimeIndex(
            [first + offset(round(k)) for k in n]
        )
    days = times.tz_localize(None).to_numpy("datetime64[D]")
    if len(np.unique(days)) == len(days) > 10 and np.is_busday(days).all():
        counts = np.busday_count(days.min(), days)
        return counts, lambda n: pd.DatetimeIndex(
            np.busday_offset(days.min(), n.round().astype(int))
        )
    microseconds = (times - first).total_seconds().to_numpy() * 1e6
    return microseconds, lambda n: first + pd.to_timedelta(n.round(), "us")


def _months(count: int) -> pd.DateOffset:
    return pd.DateOffset(months=count)
