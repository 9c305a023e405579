"""A user's data, as tasks get it. Files, names of columns and dates stay at the edge."""

from dataclasses import dataclass
from itertools import compress
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pipeline.core.errors import InputError
from pipeline.core.series import Array

# The axis of observations that line up with a recording's rows. Its numbers run on from one
# recording to the next, and then through the rows that are forecast past the end of each.
FILE_ROW = "file_row"
MAX_SIZE = 1e150  # the squares of larger values overflow


@dataclass(frozen=True, eq=False)
class Recording:
    """Evenly spaced samples (row, channel), in the user's own units.

    `is_filled` has the same shape, and marks the values that stand in for gaps.
    """

    values: Array
    is_filled: Array

    @classmethod
    def without_gaps(cls, values: Array) -> Self:
        return cls(values, np.zeros(values.shape, bool))

    def __len__(self) -> int:
        return len(self.values)

    def until(self, stop: int) -> Array:
        """Return the first rows, with no trace of later ones: a gap at their end stays level."""
        values = self.values[:stop].copy()
        for channel, is_filled in zip(values.T, self.is_filled[:stop].T, strict=True):
            last = np.flatnonzero(~is_filled)[-1]
            channel[last:] = channel[last]
        return values

    @property
    def measured(self) -> Array:
        """The values, with NaN in the gaps."""
        return np.where(self.is_filled, np.nan, self.values)

    def require_rows(self, n_rows: int, purpose: str) -> None:
        if len(self) < n_rows:
            raise InputError(
                f"the data have {len(self)} rows, and {purpose} needs at least {n_rows}."
            )

    def require_variation(self, n_rows: int) -> None:
        if np.any(np.ptp(self.until(n_rows), axis=0) == 0):
            raise InputError(
                f"a column is constant in its first {n_rows} rows, which train the model. It must "
                "vary there: hold out fewer rows, or choose another column."
            )


Recordings = Recording | tuple[Recording, ...]  # several have the same channels, and any lengths


def each(data: Recordings) -> tuple[Recording, ...]:
    return data if isinstance(data, tuple) else (data,)


@dataclass(frozen=True, eq=False)
class Sequences:
    """Recordings (row, channel) of any lengths, each with a label, and perhaps further columns."""

    values: tuple[Array, ...]
    labels: Array
    inputs: tuple[Array, ...] = ()

    def only(self, is_chosen: Array) -> "Sequences":
        values, inputs = (tuple(compress(part, is_chosen)) for part in (self.values, self.inputs))
        return Sequences(values, self.labels[is_chosen], inputs)


@dataclass(frozen=True, eq=False)
class Events:
    """The times at which something happened, in seconds and in order."""

    times_s: Array


def bridged(rows: Array) -> Array:
    """Draw straight lines through the NaNs of each channel. A gap at either end stays level."""
    rows, places = rows.copy(), np.arange(len(rows))
    for channel, is_gap in zip(rows.T, np.isnan(rows).T, strict=True):
        if is_gap.all():
            channel[:] = 0
        elif is_gap.any():
            channel[is_gap] = np.interp(places[is_gap], places[~is_gap], channel[~is_gap])
    return rows


def magnitude(rows: Array) -> Array:
    """Return a power of two near each channel's largest value.

    Dividing by it changes no digit, and keeps the squares of values such as 1e-200 from vanishing.
    """
    largest = np.max(np.abs(rows), axis=0, initial=0, where=np.isfinite(rows))
    return np.ldexp(0.5, np.frexp(largest)[1])


def std_of(rows: Array) -> Array:
    """Return each channel's standard deviation, at any scale."""
    unit = magnitude(rows)
    return unit * (rows / unit).std(axis=0)


def as_rows(series: ArrayLike, n_channels: int | None = None, name: str = "The input") -> Array:
    """Return finite samples (time, channel). One channel may come as (time,)."""
    if drop_kinds := getattr(series, "select_dtypes", None):  # a DataFrame's dates are no channel
        series = drop_kinds(exclude=["datetime", "datetimetz"])
    try:
        masked: Any = np.ma.asarray(series)
        if masked.dtype.kind in "cmMV":
            raise TypeError(f"it holds {masked.dtype}")
        rows = np.asarray(masked.astype(float, copy=False).filled(np.nan))
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} needs numbers with the shape (time, channel): {error}") from error
    rows = rows[:, None] if rows.ndim == 1 else rows
    if rows.ndim != 2 or not rows.size or n_channels not in (None, rows.shape[1]):
        if n_channels is None:
            raise InputError(f"{name} has the shape {rows.shape}, and needs (time, channel).")
        raise InputError(f"The model takes the shape (time, {n_channels}), not {masked.shape}.")
    if not (is_usable := np.abs(rows) < MAX_SIZE).all():
        place = tuple(np.argwhere(~is_usable)[0])
        fault = "too large" if np.isfinite(rows[place]) else "masked or not finite"
        raise InputError(f"{name} is {fault} in row {place[0]}. Fill its gaps first.")
    return rows
