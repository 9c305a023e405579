"""One reservoir that forecasts in closed loop, behind smoothers or not.

One readout learns from all the recordings, and the reservoir starts afresh at each.

A table's last columns are the inputs, which are known ahead. The reservoir must hear a row's inputs
before it forecasts that row, so it hears them together with the row before. The other columns
may have NaN for gaps, which are bridged to be heard, and are not learned.
"""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.core.capabilities import Reservoir
from pipeline.core.errors import (
    InputError,
    require_fit,
    require_shapes,
    require_sizes,
    whole_number,
)
from pipeline.core.identity import lasting
from pipeline.core.recording import as_rows, bridged
from pipeline.core.series import Array
from pipeline.forecasting.smoothing import Smoothers
from pipeline.readouts.driven import Scaling, blocks, closed_loop
from pipeline.readouts.solvers import LinearReadout, RidgeRegression
from pipeline.readouts.tuning import washout_of

MAX_STEPS = 10_000_000
FAR_LEVEL = 3  # in standard deviations of the longest recording
HEADROOM = 0.25  # how far a forecast step may leave the range of the training steps, as its share


@lasting("pipeline.readouts.forecaster.Candidate")
@dataclass(frozen=True, eq=False)
class Candidate:
    """A drawn reservoir, and how it hears the series: as levels or as changes, times a gain."""

    reservoir: Reservoir
    gain: float
    differences: bool

    def drive(self, scaled: Array) -> Array:
        """Return the features after each row: what was heard, and then the reservoir's."""
        heard = self.gain * scaled
        return np.hstack([heard, self.reservoir.drive(heard)])


@lasting("pipeline.readouts.forecaster.Forecaster")
@dataclass(eq=False)
class Forecaster:
    """It hears true rows, and forecasts from the last of them. Both are in the series' units."""

    candidate: Candidate
    scaling: Scaling
    bounds: Array  # of a scaled step: (lower and upper, channel)
    last_row: Array
    features: Array  # after the last row: (1, feature)
    readout: LinearReadout

    def __post_init__(self) -> None:
        n_channels, n_features = self.readout.weights.shape
        require_shapes(
            self, bounds=(2, n_channels), last_row=(n_channels,), features=(1, n_features)
        )
        require_shapes(self.scaling, centre=(n_channels,))
        sizes = {"n_inputs": n_channels, "n_features": n_features - n_channels}
        require_sizes(self, self.candidate.reservoir, **sizes)

    @staticmethod
    def untrained(candidate: Candidate, recordings: Sequence[Array]) -> "Forecaster":
        """Scale by the recordings, and hear the first row of the first."""
        candidate, series = copy.deepcopy(candidate), recordings[0]
        candidate.reservoir.reset()
        modelled = np.concatenate(
            [np.diff(rows, axis=0) if candidate.differences else rows for rows in recordings]
        )
        scaling = Scaling.of(modelled, "standard")
        scaled = scaling.apply(modelled)
        margin = HEADROOM * np.ptp(scaled, axis=0)
        bounds = np.array([scaled.min(axis=0) - margin, scaled.max(axis=0) + margin])
        features = candidate.drive(np.zeros_like(series[:1]))
        readout = LinearReadout(np.zeros((series.shape[1], features.size)), 0 * series[0])
        return Forecaster(candidate, scaling, bounds, series[0], features, readout)

    def hear(self, rows: Array) -> None:
        """Take in further true rows (time, channel), without learning from them."""
        for _ in self._samples(as_rows(rows, len(self.last_row))):
            pass

    def after(self, rows: Array) -> "Forecaster":
        """Return a forecaster that has heard these rows alone: another recording."""
        other, rows = copy.deepcopy(self), as_rows(rows, len(self.last_row))
        other._start_at(rows[0])
        for _ in other._samples(rows[1:]):
            pass
        return other

    def forecast(self, n_steps: int) -> Array:
        """Return the next rows (time, channel). The forecaster itself stays where it is."""
        return self.completed(np.full((as_steps(n_steps), len(self.last_row)), np.nan))

    def interval(self, n_steps: int, coverage: float = 0.9) -> tuple[Array, Array]:
        raise InputError("This forecaster was saved without backtests. Fit it again for intervals.")

    def completed(self, known: Array) -> Array:
        """Forecast the next rows where `known` is NaN. A channel's known values come first."""
        changes = np.diff(known, axis=0, prepend=self.last_row[None])
        known_steps = iter(self.scaling.apply(changes if self.candidate.differences else known))
        ahead, (lower, upper) = copy.deepcopy(self.candidate), self.bounds

        def read(features: Array) -> Array:
            output, step = self.readout.predict(features[0]), next(known_steps, np.nan)
            return np.where(np.isnan(step), np.minimum(np.maximum(output, lower), upper), step)

        steps = closed_loop(self.features, read, lambda _, s: ahead.drive(s[None]), len(known))
        steps = self.scaling.undo(steps)
        return self.last_row + steps.cumsum(axis=0) if self.candidate.differences else steps

    def learn(
        self, recordings: Sequence[Array], are_measured: Sequence[Array], penalties: Sequence[float]
    ) -> list[LinearReadout]:
        """Hear the rest of the recordings, and return the one-step readout for each penalty."""
        n_channels, summed_variance = len(self.last_row), 0.0
        ridge = RidgeRegression(self.features.shape[1], n_channels, intercept=True)
        for index, (series, is_measured) in enumerate(zip(recordings, are_measured, strict=True)):
            if index:
                self._start_at(series[0])
            start = 1 + washout_of(series)
            self.hear(series[1:start])
            samples = self._samples(series[start:])
            for at, (features, targets) in zip(blocks(start, len(series)), samples, strict=True):
                ridge.add(features[is_measured[at]], targets[is_measured[at]])
                summed_variance += len(features) * features[:, n_channels:].var(axis=0).mean()
        return [ridge.solve(penalty * summed_variance) for penalty in penalties]

    def _start_at(self, row: Array) -> None:
        self.candidate.reservoir.reset()
        self.features, self.last_row = self.candidate.drive(np.zeros_like(row[None])), row

    def _samples(self, rows: Array) -> Iterator[tuple[Array, Array]]:
        """Hear the rows in blocks. Yield the features from before each row, and the row scaled."""
        for at in blocks(0, len(rows)):
            changes = np.diff(rows[at], axis=0, prepend=self.last_row[None])
            scaled = self.scaling.apply(changes if self.candidate.differences else rows[at])
            features = np.concatenate([self.features, self.candidate.drive(scaled)])
            self.features, self.last_row = features[-1:].copy(), rows[at][-1]
            yield features[:-1], scaled


def as_steps(n_steps: object) -> int:
    return whole_number(n_steps, "n_steps", most=MAX_STEPS)


@lasting("pipeline.readouts.member.Member")
@dataclass(eq=False)
class Member:
    """The forecaster models the smoothers' surprises, or without smoothers the rows themselves."""

    smoothers: Smoothers | None
    forecaster: Forecaster
    pending: Array  # the last of what is modelled, which waits for the next row's inputs
    # Without smoothers, a recording far from the usual level is shifted there.
    usual_level: Scaling | None = None
    shift: Array | float = 0.0

    def __post_init__(self) -> None:
        require_shapes(self, pending=(None,))
        require_fit(self.n_inputs >= 0, self, "it has more channels than its forecaster")
        if self.smoothers:
            require_shapes(self.smoothers, level=(None, len(self.pending)))

    @property
    def n_inputs(self) -> int:
        return len(self.forecaster.last_row) - len(self.pending)

    def hear(self, table: Array) -> None:
        table = _shifted(table, self.shift, len(self.pending))
        heard, self.pending = _staggered(table, self.smoothers, len(self.pending), self.pending)
        self.forecaster.hear(heard)

    def after(self, table: Array) -> "Member":
        n_channels = len(self.pending)
        shift = _shift(table[:, :n_channels], self.usual_level)
        table = _shifted(table, shift, n_channels)
        smoothers, heard, pending = _started(table, self.smoothers, n_channels)
        return Member(smoothers, self.forecaster.after(heard), pending, self.usual_level, shift)

    def forecast(self, inputs: Array) -> Array:
        """Return a row for each row of the inputs, which may have no columns."""
        n_channels = len(self.pending)
        known = np.full((len(inputs) + 1, n_channels + self.n_inputs), np.nan)
        known[0, :n_channels], known[:-1, n_channels:] = self.pending, inputs
        modelled = self.forecaster.completed(known)[1:, :n_channels]
        return self.smoothers.continued(modelled) if self.smoothers else modelled - self.shift


def trained_members(
    candidate: Candidate,
    smoothers: Smoothers | None,
    penalties: Sequence[float],
    tables: Sequence[Array],
    n_channels: int,
) -> list[Member]:
    """Return one for each penalty, at the end of the last table. They share their state."""
    longest = bridged(max(tables, key=len)[:, :n_channels])
    usual_level = None if smoothers else Scaling.of(longest, "standard")
    shifts = [_shift(table[:, :n_channels], usual_level) for table in tables]
    tables = [_shifted(t, shift, n_channels) for t, shift in zip(tables, shifts, strict=True)]
    ends, heard, pending = zip(*(_started(t, smoothers, n_channels) for t in tables), strict=True)
    forecaster = Forecaster.untrained(candidate, heard)
    # What is heard in a row is the table's row before it.
    are_measured = [np.roll(~np.isnan(t[:, :n_channels]).all(axis=1), 1) for t in tables]
    readouts = forecaster.learn(heard, are_measured, penalties)
    if smoothers:  # The mean surprise is trend that they have damped on purpose: do not learn it.
        learned = np.concatenate(
            [
                rows[is_measured & (np.arange(len(rows)) > washout_of(rows))]
                for rows, is_measured in zip(heard, are_measured, strict=True)
            ]
        )
        mean = learned.mean(axis=0) if len(learned) else 0.0
        for readout in readouts:
            readout.intercept[:] -= mean / forecaster.scaling.width
    return [
        Member(ends[-1], replace(forecaster, readout=readout), pending[-1], usual_level, shifts[-1])
        for readout in readouts
    ]


def _shift(rows: Array, usual_level: Scaling | None) -> Array | float:
    if usual_level is None:
        return 0.0
    distance = usual_level.centre - bridged(rows).mean(axis=0)
    return np.where(np.abs(distance) > FAR_LEVEL * usual_level.width, distance, 0)


def _shifted(table: Array, shift: Array | float, n_channels: int) -> Array:
    return np.hstack([table[:, :n_channels] + shift, table[:, n_channels:]])


def _started(
    table: Array, smoothers: Smoothers | None, n_channels: int
) -> tuple[Smoothers | None, Array, Array]:
    smoothers = smoothers and smoothers.restarted(table[:, :n_channels])
    return smoothers, *_staggered(table, smoothers, n_channels, None)


def _staggered(
    table: Array, smoothers: Smoothers | None, n_channels: int, pending: Array | None
) -> tuple[Array, Array]:
    """Return what the forecaster is to hear, and what is pending then."""
    rows, inputs = np.hsplit(table, [n_channels])
    if smoothers:
        modelled = smoothers.hear(rows)
    else:
        modelled = bridged(rows if pending is None else np.vstack([pending, rows]))[-len(rows) :]
    earlier = np.vstack([modelled[0] if pending is None else pending, modelled[:-1]])
    return np.hstack([earlier, inputs]), modelled[-1].copy()
