"""Keeping observations, so that a figure can draw them, and how much their trials differ."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pipeline.core.components import Measurements, Observations
from pipeline.core.errors import (
    Bounded,
    InputError,
    Positive,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Series


@lasting("pipeline.metrics.traces.Traces")
@dataclass(frozen=True, kw_only=True)
class Traces(Bounded):
    """Records the named observations in single precision, thinned along their first axis.

    Parameters
    ----------
    max_samples : int
        Longer traces keep every k-th sample, for the smallest k that fits.
    max_trials : int or None
        How many trials to keep, where there are several; None keeps all.
    """

    names: tuple[str, ...]
    max_samples: Positive[int]
    max_trials: Positive[int | None] = None

    @property
    def needs(self) -> tuple[str, ...]:
        return self.names

    def measure(self, observations: Observations) -> Measurements:
        return {name: self._thinned(observations[name]) for name in self.names}

    def _thinned(self, series: Series) -> Series:
        if not series.axes:
            return series
        stride = max(1, -(-len(series.values) // self.max_samples))
        series = series.take(next(iter(series.axes)), slice(None, None, stride))
        if "trial" in series.axes:
            series = series.take("trial", slice(self.max_trials))
        return Series(series.values.astype(np.float32), series.axes)


@lasting("pipeline.metrics.excerpt.Excerpt")
@dataclass(frozen=True, kw_only=True)
class Excerpt(Bounded):
    """Records `n_samples` of the first trial, `every` steps apart, in single precision."""

    n_samples: Positive[int]
    every: Positive[int] = 1
    names: tuple[Literal["target", "output", "difference"], ...] = ("target", "output")

    needs = ("output", "target")

    def measure(self, observations: Observations) -> Measurements:
        samples = slice(0, self.n_samples * self.every, self.every)
        time = next(iter(observations["output"].axes))
        output, target = (observations[name].take(time, samples) for name in self.needs)
        if "trial" in output.axes:
            output = output.take("trial", 0)
            target = target.take("trial", 0) if "trial" in target.axes else target
        difference = Series(output.values - target.aligned_to(output), output.axes)
        named = {"target": target, "output": output, "difference": difference}
        return {n: Series(named[n].values.astype(np.float32), named[n].axes) for n in self.names}


@lasting("pipeline.metrics.space_time.SpaceTimeMaps")
@dataclass(frozen=True, kw_only=True)
class SpaceTimeMaps(Bounded):
    """Records `target_map`, the first trial's `output_map`, and its `error_map`."""

    max_samples: Positive[int]

    needs = ("target", "later_target", "output", "later_output")

    def measure(self, observations: Observations) -> Measurements:
        parts = [observations[name] for name in self.needs]
        target = np.concatenate([part.values for part in parts[:2]])
        output = np.concatenate([part.values[:, 0] for part in parts[2:]])
        time_s = np.concatenate([part.axes["time_s"] for part in parts[:2]])
        fields = {"target_map": target, "output_map": output, "error_map": output - target}
        maps = {name: Series(v, {"time_s": time_s, "channel": None}) for name, v in fields.items()}
        return Traces(names=tuple(maps), max_samples=self.max_samples).measure(maps)


@lasting("pipeline.metrics.trials.TrialSpread")
@dataclass(frozen=True, kw_only=True)
class TrialSpread:
    """The rms difference of trials from their mean, over that of all values from theirs.

    It is measured for the output and for the traced units: 0 if the trials are the same, and
    about 1 if they are unrelated, or if they diverged.
    """

    needs = ("output", "activity")

    def measure(self, observations: Observations) -> Measurements:
        _, n_trials, n_units = observations["activity"].values.shape
        if n_trials < 2 or n_units < 1:
            raise InputError(
                "The spread of trials needs task.n_test_trials of at least 2, and "
                "task.n_traced_units of at least 1."
            )
        spreads = {}
        for name in self.needs:
            values = observations[name].values
            across, overall = values.var(axis=1, ddof=1).mean(), values.var(axis=(0, 1)).mean()
            spread = np.sqrt(across / overall) if overall else 0.0
            spreads[f"{name}_spread"] = float(spread) if np.isfinite(spread) else 1.0
        return spreads


@lasting("pipeline.metrics.trials.OverlaidTrials")
@dataclass(frozen=True, kw_only=True)
class OverlaidTrials(Bounded):
    """Records the last `n_steps` of every trial, as `output_trials` and so on, for drawing.

    `Traces` thins them to `max_samples`. None keeps the whole trial.
    """

    n_steps: Positive[int | None]
    max_samples: Positive[int]

    needs = ("target", "output", "activity", "drive")

    def measure(self, observations: Observations) -> Measurements:
        last = slice(-self.n_steps if self.n_steps else None, None)
        ends: dict[str, Series] = {
            f"{name}_trials": observations[name].take("time_s", last) for name in self.needs
        }
        return Traces(names=tuple(ends), max_samples=self.max_samples).measure(ends)
