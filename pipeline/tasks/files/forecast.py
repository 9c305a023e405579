"""Forecasting a user's series, beside simple rivals."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.core.capabilities import InputDriven, require_capability
from pipeline.core.components import Observations, TrainedObservations
from pipeline.core.cost import Cost, driving, work
from pipeline.core.errors import Bounded, Positive, require
from pipeline.core.identity import lasting
from pipeline.core.recording import Recordings, each, std_of
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams
from pipeline.forecasting.backtests import (
    FAR_EVERY,
    FAR_LEAD,
    MAX_MEMBERS,
    MAX_VALIDATED_STEPS,
    PENALTIES,
    Backtest,
    best_plain_member,
    choose_ensemble,
    n_origins_for,
    n_spread_origins_for,
)
from pipeline.forecasting.ensemble import Ensemble, Outlook
from pipeline.forecasting.preparation import Preparation, far_inputs, input_range
from pipeline.readouts.driven import STEP_CALLS
from pipeline.readouts.observer import DelayLine
from pipeline.readouts.tuning import GAINS, tuning_cost
from pipeline.tasks.files.held_out import OBSERVED, Split, by_row

LAGS = (2, 4, 8, 16, 32, 64)
MAX_DEFAULT_HORIZON = 100
MAX_LAG_FEATURES = 1000
HELD_PER_VALUE, MIN_HELD = 65, 800_000  # doubles in memory, as measured


@lasting("pipeline.tasks.files.forecast.Forecast", revision=7)
@dataclass(frozen=True, kw_only=True)
class Forecast(Bounded):
    """Hold out the last rows, and forecast them in closed loop. Then go on past the end.

    The ensemble's members and its intervals come from backtests within the training rows, as does
    the autoregression's order. The forecast past the end keeps those choices, and learns from all
    rows. Of several recordings, each has its last rows held out, and its own scale, forecast
    and intervals.

    Parameters
    ----------
    inputs : recordings or None
        Further columns that are known ahead, such as a price or a holiday.
    later_inputs : recordings or None
        Not a setting: the reader puts here the inputs' rows past the end of each recording. The
        forecast past the end goes only as far as they do.
    horizon : int or None
        In rows. None is a tenth of the shortest recording, and at most 100.
    n_windows : int
        How many horizons are held out. Each is forecast from the true rows before it.
    season : int or None
        The period of the smoothers and of seasonal naive, in rows. None finds it.
    coverage : float
        The chance with which a value is to lie within its interval.
    allow_negative : bool
        Whether a series that has never been negative may be forecast, or bounded, below 0.
    lyapunov_time : float or None
        Of a chaotic series, in rows: 1 over its largest Lyapunov exponent. The valid time is then
        also given in that unit.
    """

    data: Recordings
    inputs: Recordings | None = None
    later_inputs: Recordings | None = None
    horizon: Positive[int | None] = None
    n_windows: Positive[int] = 1
    season: Positive[int | None] = None
    coverage: float = 0.9
    allow_negative: bool = False
    lyapunov_time: Positive[float | None] = None

    observes = (
        *(*OBSERVED, "recording", "lead", "smoothing"),
        *("lower", "half_width", "prediction_lower", "prediction_half_width"),
        *("season", "gain", "penalty", "differences", "smoothed", "floored", "dropouts"),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 < self.coverage < 1, self, "coverage", "choose a share between 0 and 1, as 0.9")
        purpose = f"task.horizon={self.horizon}" if self.horizon else "a forecast"
        self.split.require_training(self._rows_needed, purpose)
        if self.inputs is not None:
            Split(each(self.inputs), self.split.starts).require_training(self._rows_needed, purpose)

    @property
    def n_steps(self) -> int:
        return self._horizon_for(min(map(len, each(self.data))))

    @property
    def n_future_steps(self) -> int:
        if self.inputs is None:
            return self.n_steps
        return (
            0
            if self.later_inputs is None
            else min(self.n_steps, *map(len, each(self.later_inputs)))
        )

    @property
    def caution(self) -> str | None:
        warnings = []
        if self.n_future_steps < self.n_steps:
            warnings.append(
                f"Past the end, the forecast has {self.n_future_steps} of its {self.n_steps} rows, "
                "since it needs their inputs. Add rows with inputs and an empty signal."
            )
        if self.inputs is not None:
            inputs = Split(each(self.inputs), self.split.starts)
            whole = [recording.values for recording in inputs.recordings]
            for where, learned, later in (
                ("In the held-out rows", inputs.training, inputs.test),
                ("Past the end", whole, self._future_inputs),
            ):
                if far := far_inputs(np.concatenate(later), input_range(learned, 0)):
                    warnings.append(f"{where}: {far}")
        return " ".join(warnings) or None

    @property
    def split(self) -> Split:
        return Split.at(self.data, lambda n_rows: n_rows - self.n_windows * self.n_steps)

    def check(self, model: object) -> None:
        require_capability(model, InputDriven)

    def run_cost(self, model: Any) -> Cost:
        n_tried = 2 * len(GAINS) * len(PENALTIES) * n_origins_for(self.n_steps)
        n_validated = min(self.n_steps, MAX_VALIDATED_STEPS)
        n_recordings, n_rows = len(each(self.data)), max(self.split.starts)
        n_asked = (1 + self.n_windows) * self.n_steps * n_recordings
        reach = min(self.n_steps + FAR_LEAD / FAR_EVERY, n_rows / 5)
        n_for_intervals = n_spread_origins_for(n_recordings) * n_recordings * reach
        n_free = n_tried * n_validated + MAX_MEMBERS * (n_for_intervals + n_asked)
        n_values = sum(recording.values.size for recording in each(self.data))
        return (
            2 * tuning_cost(model, self.split.training, MAX_MEMBERS)
            + driving(model, n_free)
            + n_free * work(calls=2 * STEP_CALLS)
            + work(held=max(MIN_HELD, HELD_PER_VALUE * n_values))
        )

    def run(self, model: InputDriven, streams: Streams) -> Observations:
        heads, whole = self._tables(self.split.starts), self._tables([*map(len, each(self.data))])
        preparation = Preparation.of(heads, self._n_channels, self.season, self.allow_negative)
        choice = choose_ensemble(model, streams, heads, preparation, self.n_steps)
        final = choice.trained(whole)
        held_out = _joined(self._held_out(choice.trained(heads), heads, whole))
        future = _joined(self._future(final, whole))
        autoregression, smoothing = self._without_reservoir(preparation, heads, whole)
        baselines = {
            "persistence": self._repeated(1),
            "seasonal_naive": self._repeated(preparation.season),
            "autoregression": autoregression,
        }
        observations = self.split.observations(held_out.middle, baselines)
        axes, n_rows = observations["output"].axes, sum(map(len, whole))
        places, row_axis = np.arange(len(smoothing)), dict([*axes.items()][:1])
        owners = places // (self.n_windows * self.n_steps)
        stds = np.array([std_of(rows) for rows in self.split.training])
        stds = np.where(stds > 0, stds, observations["training_std"].values)
        observations |= {
            "training_std": Series(stds[owners], axes),
            "recording": Series(owners, row_axis),
            "lead": Series(1 + places % self.n_steps, row_axis),
            "lower": Series(held_out.lower, axes),
            "half_width": Series(held_out.upper - held_out.middle, axes),
            "smoothing": Series(smoothing, axes),
            "prediction": by_row(future.middle, n_rows),
            "prediction_lower": by_row(future.lower, n_rows),
            "prediction_half_width": by_row(future.upper - future.middle, n_rows),
        }
        first = choice.recipes[0]
        n_gaps = [np.isnan(np.vstack(t)).sum() for t in (whole, preparation.prepared(whole))]
        scalars = {
            "season": preparation.season,
            "gain": first.candidate.gain,
            "penalty": first.penalty,
            "differences": first.candidate.differences,
            "smoothed": first.is_smoothed,
            "floored": held_out.is_floored.sum() + future.is_floored.sum(),
            "dropouts": n_gaps[1] - n_gaps[0],
        }
        if self.lyapunov_time is not None:
            scalars["lyapunov_time"] = self.lyapunov_time
        observations |= {name: Series(float(value)) for name, value in scalars.items()}
        return TrainedObservations(observations, final)

    @property
    def _n_channels(self) -> int:
        return int(each(self.data)[0].values.shape[1])

    @property
    def _future_inputs(self) -> list[Array]:
        """Each recording's, for the rows that are forecast past its end. They may be empty."""
        if self.inputs is None or self.later_inputs is None:
            n_inputs = 0 if self.inputs is None else each(self.inputs)[0].values.shape[1]
            return [np.empty((self.n_future_steps, n_inputs))] * len(each(self.data))
        return [later.values[: self.n_future_steps] for later in each(self.later_inputs)]

    def _horizon_for(self, n_rows: int) -> int:
        return self.horizon or max(1, min(MAX_DEFAULT_HORIZON, n_rows // 10))

    def _rows_needed(self, n_training: int) -> int:
        """The default horizon grows with the rows, so adding some may call for more."""
        n_rows = min(map(len, each(self.data)))
        while True:
            n_steps = self._horizon_for(n_rows)
            n_needed = max(n_training, self.season or 0, n_steps) + self.n_windows * n_steps
            if n_needed <= n_rows:
                return n_rows
            n_rows = n_needed

    def _tables(self, stops: Sequence[int]) -> list[Array]:
        """Return the first rows of each recording, with NaN in its gaps, beside its inputs."""
        tables = [r.measured[:stop] for r, stop in zip(each(self.data), stops, strict=True)]
        if self.inputs is None:
            return tables
        pairs = zip(tables, each(self.inputs), strict=True)
        return [np.hstack([rows, inputs.until(len(rows))]) for rows, inputs in pairs]

    def _windows(self, head: Array) -> list[slice]:
        origins = len(head) + self.n_steps * np.arange(self.n_windows)
        return [slice(origin, origin + self.n_steps) for origin in origins]

    def _held_out(
        self, trained: Ensemble, heads: list[Array], tables: list[Array]
    ) -> Iterator[Outlook]:
        for forecaster, head, table in zip(
            _at_each_end(trained, heads), heads, tables, strict=True
        ):
            for window in self._windows(head):
                yield forecaster.outlook(table[window, self._n_channels :], self.coverage)
                forecaster.hear_table(table[window])

    def _future(self, final: Ensemble, tables: list[Array]) -> Iterator[Outlook]:
        for forecaster, inputs in zip(
            _at_each_end(final, tables), self._future_inputs, strict=True
        ):
            yield forecaster.outlook(inputs, self.coverage)

    def _without_reservoir(
        self, preparation: Preparation, heads: list[Array], tables: list[Array]
    ) -> tuple[Array, Array]:
        """Return the held-out forecasts of the autoregression, and of the smoothers alone."""
        n_channels, learned = self._n_channels, preparation.prepared(heads)
        lines = _delay_lines(heads, preparation.season)
        linear = best_plain_member(lines, learned, n_channels, self.n_steps)
        fitted = preparation.smoothers(learned)
        forecasts = []
        for head, table in zip(heads, tables, strict=True):
            traits = preparation.traits(head)
            backtest = Backtest(traits.prepared(table), len(head), self._windows(head))
            rows = backtest.table[:, :n_channels]
            smoothers = fitted.restarted(rows[: len(head)])
            smoothers.hear(rows[: len(head)])
            for window, (line,) in zip(backtest.windows, backtest.forecasts([linear]), strict=True):
                both = traits.scale * np.array([line, smoothers.continued(np.zeros(line.shape))])
                forecasts.append(np.maximum(both, traits.floor))
                smoothers.hear(rows[window])
                traits = traits.after_hearing(table[window])
        autoregression, smoothing = np.hstack(forecasts)
        return autoregression, smoothing

    def _repeated(self, period: int) -> Array:
        """A recording that is shorter than the period repeats its last row."""
        steps = np.arange(self.n_steps)
        return np.concatenate(
            [
                recording.until(origin)[
                    steps % period - period if period <= origin else 0 * steps - 1
                ]
                for recording, start in self.split.pairs
                for origin in range(start, len(recording), len(steps))
            ]
        )


def _delay_lines(tables: list[Array], season: int) -> list[DelayLine]:
    n_rows, n_heard = sorted(map(len, tables))[len(tables) // 2], tables[0].shape[1]
    longest = min(n_rows // 4, max(2, MAX_LAG_FEATURES // n_heard))
    return [DelayLine(n, n_heard) for n in sorted({*LAGS, season + 1}) if n <= longest]


def _at_each_end(trained: Ensemble, tables: list[Array]) -> Iterator[Ensemble]:
    """Yield a forecaster at the end of each of the tables that `trained` has learned."""
    yield from map(trained.after_table, tables[:-1])
    yield copy.deepcopy(trained)


def _joined(outlooks: Iterator[Outlook]) -> Outlook:
    parts = [(o.middle, o.lower, o.upper, o.is_floored) for o in outlooks]
    return Outlook(*map(np.concatenate, zip(*parts, strict=True)))
