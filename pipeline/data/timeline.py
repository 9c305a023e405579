"""Where each row falls on an even grid of times, and how that grid goes on."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pipeline.core.errors import InputError
from pipeline.core.series import Array
from pipeline.data.clock import JITTER, Clock
from pipeline.data.options import MAX_ROWS, Account

HOLE_STEPS = 6  # among uneven steps, a hole is so many times as long as nine in ten of them
MIN_WEEKDAYS = 11  # fewer may miss the weekends by chance

ToTimes = Callable[[Array], Any]


@dataclass(frozen=True, eq=False)
class Timeline:
    """`places` has each row's position on the grid, and `at` the times of any positions."""

    name: str
    places: Array
    at: ToTimes

    @staticmethod
    def counted(name: str, n_rows: int) -> "Timeline":
        return Timeline(name, np.arange(n_rows), lambda places: places)

    def only(self, chosen: Array) -> "Timeline":
        """Return the timeline on which the chosen positions follow each other."""

        def at(places: Array) -> Any:
            within = np.minimum(places, len(chosen) - 1)
            return self.at(chosen[within] + places - within)

        return Timeline(self.name, np.arange(len(chosen)), at)


def timeline_of(clock: Clock, account: Account) -> Timeline:
    column, is_reversed = clock.columns[0], clock.times[0] > clock.times[-1]
    if is_reversed:
        account.note("The newest row is first, so the rows were reversed.")
    counts, to_times = _as_counts(clock.times.sort_values())
    steps = np.diff(counts)
    strides, is_regular = _strides(steps, column.label, account)
    places = np.concatenate([[0], np.cumsum(strides)])
    if places[-1] >= MAX_ROWS + len(places):
        row = 1 + int(np.argmax(strides[::-1] if is_reversed else strides))
        raise InputError(
            f"{column.place(row)}: the time jumps by {strides.max():,} steps. Correct it, or take "
            "the rows as they are with task.time=none"
        )
    step = steps[is_regular].sum() / strides[is_regular].sum()
    anchor = 1 + np.flatnonzero(is_regular)[-1]  # a late last stamp does not delay the future

    def at(wanted: Array) -> Any:
        beyond = counts[anchor] + step * (wanted - places[anchor])
        return to_times(np.where(wanted > places[-1], beyond, np.interp(wanted, places, counts)))

    name = "date" if len(clock.columns) > 1 else column.name or "time"
    return Timeline(name, places[::-1] if is_reversed else places, at)


def _strides(steps: Array, label: str, account: Account) -> tuple[Array, Array]:
    """Return how many places of the grid each step spans, and which steps give the grid's pace."""
    multiples = (steps / np.quantile(steps, 0.5, method="lower")).clip(max=2**40)
    strides = np.round(multiples).clip(min=1).astype(int)
    is_off = np.abs(multiples - strides) > JITTER * np.sqrt(strides)
    if is_off.mean() > 0.2:
        account.note(f"The times in {label} are uneven, and rows are taken as evenly spaced.")
        is_hole = multiples > HOLE_STEPS * np.quantile(multiples, 0.9, method="lower")
        spans = np.round(multiples / multiples[~is_hole].mean()).astype(int)
        return np.where(is_hole, spans, 1), np.ones(len(steps), bool)
    # A stray stamp spoils the steps on both its sides, but not their sum.
    for start, stop in np.flatnonzero(np.diff(is_off, prepend=False, append=False)).reshape(-1, 2):
        longest = start + np.argmax(strides[start:stop])
        excess = strides[start:stop].sum() - round(multiples[start:stop].sum())
        strides[longest] = max(1, strides[longest] - excess)
    if is_off.any():
        account.note(f"A few times in {label} are uneven, and are taken for the nearest even ones.")
    is_exact = np.isclose(multiples, strides, rtol=0, atol=1e-3)
    return strides, is_exact if is_exact.mean() > 0.9 else np.ones(len(steps), bool)


def _as_counts(times: pd.Index) -> tuple[Array, ToTimes]:
    """Return numbers in which the rising times are even, and the way back from such numbers."""
    if isinstance(times, pd.DatetimeIndex) and (on_calendar := _calendar_counts(times)):
        return on_calendar
    if isinstance(times, pd.DatetimeIndex | pd.TimedeltaIndex):
        microseconds = (times - times[0]).total_seconds().to_numpy() * 1e6
        return microseconds, lambda n: times[0] + pd.to_timedelta(n.round(), "us")
    values = times.to_numpy()
    if np.all(values == np.round(values)) and np.abs(values).max() < 2**53:
        return values, lambda n: np.round(n).astype(int)
    digits = 5 - int(np.log10(np.diff(values).min()))
    return values, lambda n: np.where(np.isin(n, values), n, n.round(digits))


def _calendar_counts(times: pd.DatetimeIndex) -> tuple[Array, ToTimes] | None:
    """Count in the first of pandas' offsets on which all the times lie."""
    wall = times.tz_localize(None)
    for frequency, anchors in _frequencies(wall):
        counts = pd.date_range(anchors[0], anchors[-1], freq=frequency).get_indexer(anchors)
        if counts.min() >= 0:
            break
    else:
        return None

    def to_times(wanted: Array) -> pd.DatetimeIndex:
        places = wanted.round().astype(int)
        grid = pd.date_range(anchors[0], periods=places.max(initial=0) + 1, freq=frequency)
        wanted_times = grid[places] + (wall[-1] - anchors[-1])
        is_summer = np.ones(len(wanted_times), bool)
        return wanted_times.tz_localize(times.tz, ambiguous=is_summer, nonexistent="shift_forward")

    return counts, to_times


def _frequencies(times: pd.DatetimeIndex) -> Iterator[tuple[str, pd.DatetimeIndex]]:
    """Yield frequencies, each with the times as it would have them."""
    with warnings.catch_warnings(action="ignore"):  # that a name will become an offset; both serve
        inferred = len(times) > 2 and times.is_unique and pd.infer_freq(times)
    if inferred:
        yield inferred, times
    # pandas infers nothing where a row is missing, or for the 15th of each month.
    if not (days := times.normalize()).is_unique:
        return
    if days.day.nunique() == 1 and days[0].day <= 28:
        yield "MS", days - pd.Timedelta(days=days[0].day - 1)
    if days.diff().min() > pd.Timedelta(days=12):
        yield from ((frequency, days) for frequency in ("ME", "BME", "BMS", "SMS", "SME"))
    if len(days) >= MIN_WEEKDAYS and days.day_of_week.max() < 5:
        yield "B", days
    if (times - days).nunique() == 1:
        yield "D", days
