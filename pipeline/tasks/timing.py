"""Motor timing: after an onset pulse and a silent interval, produce one peak."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipeline.core.capabilities import (
    STEP_S,
    OpenLoopLearner,
    offers,
)
from pipeline.core.components import Observations
from pipeline.core.cost import Cost, TrialSize, stated, work
from pipeline.core.errors import (
    Bounded,
    NonNegative,
    Positive,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams
from pipeline.readouts.force import pattern_learner

MOMENTS = ("output variance", "covariance", "target variance")


@lasting("pipeline.tasks.timing.MotorTiming")
@dataclass(frozen=True, kw_only=True)
class MotorTiming(Bounded):
    """The target is `baseline`, with a Gaussian peak that reaches 1 at the interval.

    The observation `moments` holds the variances and the covariance of the output and the target
    in each test trial, which is all that R² needs.

    Parameters
    ----------
    interval_s : float or list of float
        A list gives the whole curve, on the axis ``task.interval_s``, and observes only `moments`.
        A model without feedback needs one simulation for it; others learn each interval apart.
    peak_std_ms : float
        The standard deviation of the peak.
    tail_ms : int
        How long a trial goes on after the interval.
    n_traced_units : int
        How many units' rates are observed, for drawing.
    """

    interval_s: Positive[float | tuple[float, ...]]
    baseline: float
    peak_std_ms: Positive[float]
    tail_ms: NonNegative[int]
    n_train_trials: Positive[int]
    n_test_trials: Positive[int]
    n_traced_units: NonNegative[int] = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        require(min(self.intervals_s) >= 2 * STEP_S, self, "interval_s", "must be at least 0.002")
        is_distinct = len(set(self.intervals_s)) == len(self.intervals_s)
        require(is_distinct, self, "interval_s", "lists an interval twice")
        require(self.baseline < 1, self, "baseline", "must be below the peak of 1")
        can_trace = not (self.is_curve and self.n_traced_units)
        require(can_trace, self, "n_traced_units", "needs a single interval_s, not a list")

    @property
    def is_curve(self) -> bool:
        return isinstance(self.interval_s, tuple)

    @property
    def intervals_s(self) -> tuple[float, ...]:
        return self.interval_s if isinstance(self.interval_s, tuple) else (self.interval_s,)

    @property
    def lengths(self) -> list[int]:
        """The steps of a trial, for each interval."""
        return [round(interval_s / STEP_S) + self.tail_ms for interval_s in self.intervals_s]

    @property
    def observes(self) -> tuple[str, ...]:
        traces = () if self.is_curve else ("target", "output", "activity", "drive")
        return (*traces, "moments")

    def check(self, model: object) -> None:
        pattern_learner(model)

    def targets(self, start: int, stop: int) -> Array:
        """Return those rows of the targets, as (time, interval)."""
        from_peak_ms = np.arange(start + 1, stop + 1)[:, None] - np.divide(self.intervals_s, STEP_S)
        peak = np.exp(-0.5 * (from_peak_ms / self.peak_std_ms) ** 2)
        return self.baseline + (1 - self.baseline) * peak

    def run_cost(self, model: Any) -> Cost:
        learner, lengths = pattern_learner(model), self.lengths
        each = [
            stated(
                learner,
                "pattern_cost",
                1,
                TrialSize(self.n_train_trials, n),
                TrialSize(self.n_test_trials, n),
            )
            for n in sorted(lengths)
        ]
        if self.is_curve and offers(model, OpenLoopLearner):
            return each[-1]
        traces = work(held=max(lengths) * self.n_test_trials * (5 + 2 * self.n_traced_units))
        return replace(sum(each, Cost()), memory_bytes=each[-1].memory_bytes) + traces

    def run(self, model: Any, streams: Streams) -> Observations:
        if not self.is_curve:
            return self._one_interval(model, streams)
        if offers(model, OpenLoopLearner):
            moments = self._moments_from_one_simulation(model, streams)
        else:
            tasks = [replace(self, interval_s=interval_s) for interval_s in self.intervals_s]
            moments = np.stack([task.run(model, streams)["moments"].values for task in tasks], -1)
        axes = {"moment": MOMENTS, "trial": None, "task.interval_s": self.intervals_s}
        return {"moments": Series(moments, axes)}

    def _one_interval(self, model: object, streams: Streams) -> Observations:
        target = self.targets(0, self.lengths[0])
        generator = pattern_learner(model).learn_pattern(target, self.n_train_trials, streams)
        replay = generator.replay(len(target), self.n_test_trials, self.n_traced_units)
        moments = RunningMoments(self.n_test_trials)
        moments.add(replay.output[:, :, 0], target[:, 0])
        time = {"time_s": np.arange(1, len(target) + 1) * STEP_S}
        return {
            "target": Series(target, {**time, "channel": None}),
            "output": Series(replay.output, {**time, "trial": None, "channel": None}),
            "activity": Series(replay.activity, {**time, "trial": None, "unit": None}),
            "drive": Series(replay.drive, {**time, "trial": None, "oscillator": None}),
            "moments": Series(moments.values, {"moment": MOMENTS, "trial": None}),
        }

    def _moments_from_one_simulation(self, model: OpenLoopLearner, streams: Streams) -> Array:
        lengths = self.lengths
        generator = model.learn_patterns(self.targets, lengths, self.n_train_trials, streams)
        moments = [RunningMoments(self.n_test_trials) for _ in lengths]
        start = 0
        for outputs in generator.stream_outputs(max(lengths), self.n_test_trials):
            targets = self.targets(start, start + len(outputs))
            for index, length in enumerate(lengths):
                if (left := length - start) > 0:
                    moments[index].add(outputs[:left, :, index], targets[:left, index])
            start += len(outputs)
        return np.stack([moment.values for moment in moments], axis=-1)


class RunningMoments:
    """Central second moments of outputs and their target, from blocks (Chan et al. 1983)."""

    def __init__(self, n_trials: int) -> None:
        self._count = 0
        self._means = np.zeros((2, n_trials))
        self._sums = np.zeros((2, 2, n_trials))

    def add(self, outputs: Array, target: Array) -> None:
        """Add outputs (time, trial) and their target (time,)."""
        pair = np.stack(np.broadcast_arrays(outputs, target[:, None]), axis=1, dtype=float)
        means, share = pair.mean(axis=0), len(pair) / (self._count + len(pair))
        pair -= means
        shift = means - self._means
        self._sums += np.einsum("tik,tjk->ijk", pair, pair)
        self._sums += self._count * share * shift[:, None] * shift
        self._means += share * shift
        self._count += len(pair)

    @property
    def values(self) -> Array:
        """The moments named in MOMENTS, as (moment, trial)."""
        return self._sums[np.triu_indices(2)] / self._count
