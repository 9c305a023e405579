"""Forecasting a user's series, beside simple rivals."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.core.capabilities import InputDriven, require_capability
from pipeline.core.components import Observations, TrainedObservations
from pipeline.core.cost import Cost, driving, work
from pipeline.core.errors import require, require_positive
from pipeline.core.identity import lasting
from pipeline.core.recording import Recordings, each
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams
from pipeline.forecasting.backtests import (
    MAX_MEMBERS,
    MAX_VALIDATED_STEPS,
    N_SPREAD_ORIGINS,
    PENALTIES,
    EnsembleChoice,
    choose_ensemble,
    choose_one,
    n_origins_for,
)
from pipeline.forecasting.ensemble import Ensemble
from pipeline.forecasting.season import season_of
from pipeline.forecasting.smoothing import fitted_smoothers
from pipeline.readouts.closed_loop import STEP_CALLS
from pipeline.readouts.delay_line import DelayLine
from pipeline.readouts.tuning import GAINS, tuning_cost
from pipeline.tasks.files.held_out import OBSERVED, Split, by_row

LAGS = (2, 4, 8, 16, 32, 64)
MAX_DEFAULT_HORIZON = 100
MAX_LAG_FEATURES = 1000


@lasting("pipeline.tasks.files.forecast.Forecast", revision=3)
@dataclass(frozen=True, kw_only=True)
class Forecast:
    """Hold out the last rows, and forecast them in closed loop. Then go on past the end.

    The ensemble's members and its intervals come from backtests within the training rows, as does
    the autoregression's order. The forecast past the end keeps those choices, and learns from all
    rows. Of several recordings, each has its last rows held out and its own forecast.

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
    """

    data: Recordings
    inputs: Recordings | None = None
    later_inputs: Recordings | None = None
    horizon: int | None = None
    n_windows: int = 1
    season: int | None = None
    coverage: float = 0.9

    observes = (
        *(*OBSERVED, "lead", "half_width", "prediction_half_width", "smoothing"),
        *("season", "gain", "penalty", "differences", "smoothed"),
    )

    def __post_init__(self) -> None:
        require_positive(self, "horizon", "n_windows", "season")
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
        if self.n_future_steps == self.n_steps:
            return None
        return (
            f"Past the end, the forecast has {self.n_future_steps} of its {self.n_steps} rows, "
            "since it needs their inputs. Add rows with inputs and an empty signal."
        )

    @property
    def split(self) -> Split:
        return Split.at(self.data, lambda n_rows: n_rows - self.n_windows * self.n_steps)

    def check(self, model: object) -> None:
        require_capability(model, InputDriven)

    def run_cost(self, model: Any) -> Cost:
        n_tried = 2 * len(GAINS) * len(PENALTIES) * n_origins_for(self.n_steps)
        n_validated = min(self.n_steps, MAX_VALIDATED_STEPS)
        n_asked = (1 + self.n_windows) * self.n_steps * len(each(self.data))
        n_free = n_tried * n_validated + MAX_MEMBERS * (N_SPREAD_ORIGINS * n_validated + n_asked)
        return (
            2 * tuning_cost(model, self.split.training, MAX_MEMBERS)
            + driving(model, n_free)
            + n_free * work(calls=2 * STEP_CALLS)
        )

    def run(self, model: InputDriven, streams: Streams) -> Observations:
        training = self.split.training
        n_channels, tables = training[0].shape[1], self._tables(self.split.starts)
        season = self.season or season_of(max(training, key=len))
        choice = choose_ensemble(model, streams, tables, n_channels, self.n_steps, season)
        linear = choose_one(_delay_lines(tables, season), tables, n_channels, self.n_steps)
        output, half_width = self._held_out(choice)
        baselines = {
            "persistence": self._repeated(1),
            "seasonal_naive": self._repeated(season),
            "autoregression": self._held_out(linear)[0],
        }
        observations = self.split.observations(output, baselines)
        axes = observations["output"].axes
        leads = 1 + np.arange(len(output)) % self.n_steps
        observations |= {
            "lead": Series(leads, dict([*axes.items()][:1])),
            "half_width": Series(half_width, axes),
            "smoothing": Series(self._smoothed(season), axes),
        }
        whole = self._tables([*map(len, each(self.data))])
        final, n_rows = choice.trained(whole), sum(map(len, whole))
        future, half_width = self._future(final, whole)
        observations["prediction"] = by_row(future, n_rows)
        observations["prediction_half_width"] = by_row(half_width, n_rows)
        first = choice.recipes[0]
        chosen = {"season": season, "gain": first.candidate.gain, "penalty": first.penalty}
        chosen |= {"differences": first.candidate.differences, "smoothed": first.is_smoothed}
        observations |= {name: Series(float(value)) for name, value in chosen.items()}
        return TrainedObservations(observations, final)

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
        """Return the first rows of each recording, with its inputs beside them."""
        parts = [self.data] if self.inputs is None else [self.data, self.inputs]
        return [
            np.hstack([part.until(stop) for part in own])
            for stop, *own in zip(stops, *map(each, parts), strict=True)
        ]

    def _inputs(self, index: int, start: int, stop: int) -> Array | None:
        return None if self.inputs is None else each(self.inputs)[index].values[start:stop]

    def _windows(self, index: int) -> Iterator[tuple[int, Array]]:
        """Yield each origin of a recording, and the rows since the last one."""
        recording, start = self.split.pairs[index]
        for origin in range(start, len(recording), self.n_steps):
            yield origin, recording.until(origin)[origin - self.n_steps * (origin > start) :]

    def _held_out(self, choice: EnsembleChoice) -> tuple[Array, Array]:
        """Return the forecasts of the held-out rows, and the half-widths of their intervals."""
        tables = self._tables(self.split.starts)
        forecasts, half_widths = [], []
        for index, forecaster in enumerate(_at_each_end(choice.trained(tables), tables)):
            for origin, rows in self._windows(index):
                if len(rows):
                    forecaster.hear(rows, self._inputs(index, origin - len(rows), origin))
                ahead = self._inputs(index, origin, origin + self.n_steps)
                forecasts.append(forecaster.forecast(self.n_steps, ahead))
                half_widths.append(forecaster.half_widths(self.n_steps, self.coverage))
        return np.concatenate(forecasts), np.concatenate(half_widths)

    def _future(self, final: Ensemble, tables: list[Array]) -> tuple[Array, Array]:
        if not (n_steps := self.n_future_steps):
            return final.recent[:0], final.recent[:0]
        later = None if self.later_inputs is None else each(self.later_inputs)
        forecasts, half_widths = [], []
        for index, forecaster in enumerate(_at_each_end(final, tables)):
            ahead = later[index].values[:n_steps] if later else None
            forecasts.append(forecaster.forecast(n_steps, ahead))
            half_widths.append(forecaster.half_widths(n_steps, self.coverage))
        return np.concatenate(forecasts), np.concatenate(half_widths)

    def _smoothed(self, season: int) -> Array:
        """Return what the smoothers forecast without a reservoir."""
        training, forecasts = self.split.training, []
        fitted = fitted_smoothers(training, season)
        for index, head in enumerate(training):
            smoothers = fitted.restarted(head)
            smoothers.hear(head)
            for _, rows in self._windows(index):
                smoothers.hear(rows)
                forecasts.append(smoothers.continued(np.zeros((self.n_steps, head.shape[1]))))
        return np.concatenate(forecasts)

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
    for table in tables[:-1]:
        rows, inputs = np.hsplit(table, [trained.recent.shape[1]])
        yield trained.after(rows, inputs if inputs.size else None)
    yield copy.deepcopy(trained)
