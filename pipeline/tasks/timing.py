"""Motor timing: after an onset pulse and a silent interval, produce one peak."""

from dataclasses import dataclass

import numpy as np

from pipeline.core.errors import require, require_non_negative, require_positive
from pipeline.core.pattern import STEP_S, PatternLearner
from pipeline.core.protocols import Observations, require_capability
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams


@dataclass(frozen=True, kw_only=True)
class MotorTiming:
    """The target is `baseline`, with a Gaussian peak that reaches 1 at the interval.

    Parameters
    ----------
    peak_std_ms : float
        The standard deviation of the peak.
    tail_ms : int
        How long a trial goes on after the interval.
    n_traced_units : int
        How many units' rates are observed, for drawing.
    """

    interval_s: float
    baseline: float
    peak_std_ms: float
    tail_ms: int
    n_train_trials: int
    n_test_trials: int
    n_traced_units: int = 0

    observes = ("target", "output", "activity", "drive")

    def __post_init__(self) -> None:
        require_positive(self, "peak_std_ms", "n_train_trials", "n_test_trials")
        require_non_negative(self, "tail_ms", "n_traced_units")
        require(self.interval_s >= 2 * STEP_S, self, "interval_s", "must be at least 0.002")
        require(self.baseline < 1, self, "baseline", "must be below the peak of 1")

    def check(self, model: object) -> None:
        require_capability(model, PatternLearner)

    def target(self) -> Array:
        """Return the target, with shape (time, 1)."""
        time_ms = np.arange(1, round(self.interval_s / STEP_S) + self.tail_ms + 1)
        peak = np.exp(-0.5 * ((time_ms - self.interval_s / STEP_S) / self.peak_std_ms) ** 2)
        return (self.baseline + (1 - self.baseline) * peak)[:, None]

    def run(self, model: PatternLearner, streams: Streams) -> Observations:
        target = self.target()
        generator = model.learn_pattern(target, self.n_train_trials, streams)
        replay = generator.replay(len(target), self.n_test_trials, self.n_traced_units)
        time = {"time_s": np.arange(1, len(target) + 1) * STEP_S}
        return {
            "target": Series(target, {**time, "channel": None}),
            "output": Series(replay.output, {**time, "trial": None, "channel": None}),
            "activity": Series(replay.activity, {**time, "trial": None, "unit": None}),
            "drive": Series(replay.drive, {**time, "trial": None, "oscillator": None}),
        }
