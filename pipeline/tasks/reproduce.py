"""Learning a series by heart, and then going on beyond its end."""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from pipeline.core.capabilities import STEP_S
from pipeline.core.components import Observations, Signal
from pipeline.core.cost import Cost, TrialSize, n_channels_of, sampling, stated, work
from pipeline.core.errors import (
    Bounded,
    InputError,
    NonNegative,
    Positive,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams
from pipeline.readouts.force import pattern_learner


@lasting("pipeline.tasks.reproduce.Reproduction")
@dataclass(frozen=True, kw_only=True)
class Reproduction(Bounded):
    """After an onset pulse, generate the signal's first `duration_s`, at one sample a millisecond.

    The model learns that part scaled to ±`amplitude`; all observations are in the signal's own
    units. `target` and `output` cover the learned part. `later_target` and `later_output` cover
    the `continuation_s` that follow, of which the model has seen nothing.

    Parameters
    ----------
    scale_channels : {"apart", "together"}
        Whether each channel fills the range, or only the signal as a whole, as suits a field.
    n_traced_units : int
        How many units' rates are observed during the learned part.
    n_reference_stretches : int
        How many further stretches of the signal, each as long as the continuation, are observed
        as `reference`. They show how much true stretches differ from one another.
    tail_ms : int
        Training trials go on for this long after `duration_s`.
    """

    signal: Signal
    duration_s: float
    continuation_s: NonNegative[float] = 0.0
    amplitude: Positive[float]
    scale_channels: Literal["apart", "together"] = "apart"
    n_train_trials: Positive[int]
    n_test_trials: Positive[int]
    n_traced_units: NonNegative[int] = 0
    n_reference_stretches: NonNegative[int] = 0
    tail_ms: NonNegative[int] = 0

    observes_with: ClassVar = {
        "task.continuation_s": ("later_target", "later_output"),
        "task.continuation_s and task.n_reference_stretches": (
            *("later_target", "later_output", "reference"),
        ),
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.duration_s >= 2 * STEP_S, self, "duration_s", "must be at least 0.002")
        if self.n_reference_stretches:
            field = "n_reference_stretches"
            require(self.n_reference_stretches >= 2, self, field, "must be 0, or at least 2")
            require(self.n_later_steps > 0, self, field, "needs a continuation_s above 0")

    @property
    def n_steps(self) -> int:
        return round(self.duration_s / STEP_S)

    @property
    def n_later_steps(self) -> int:
        return round(self.continuation_s / STEP_S)

    @property
    def n_samples(self) -> int:
        """How much of the signal is needed."""
        n_later = self.n_later_steps * (1 + self.n_reference_stretches)
        return self.n_steps + max(n_later, self.tail_ms)

    @property
    def observes(self) -> tuple[str, ...]:
        later = ("later_target", "later_output") if self.n_later_steps else ()
        reference = ("reference",) if self.n_reference_stretches else ()
        return ("target", "output", "activity", "drive", "sample_interval", *later, *reference)

    def check(self, model: object) -> None:
        pattern_learner(model)

    def run_cost(self, model: Any) -> Cost:
        n_channels, training = (
            n_channels_of(self.signal),
            TrialSize(self.n_train_trials, self.n_steps),
        )
        test = TrialSize(self.n_test_trials, self.n_steps + self.n_later_steps)
        traces = work(
            held=test.n_trials * test.n_steps * (5 * n_channels + 2 * self.n_traced_units)
        )
        learning = stated(pattern_learner(model), "pattern_cost", n_channels, training, test)
        return sampling(self.signal, self.n_samples) + learning + traces

    def run(self, model: object, streams: Streams) -> Observations:
        end = self.n_steps + self.n_later_steps
        learned, later = slice(self.n_steps), slice(self.n_steps, end)
        series = self.signal.sample(self.n_samples)
        centre, unit = self._scaling(series[learned])
        pattern = (series[: self.n_steps + self.tail_ms] - centre) / unit
        generator = pattern_learner(model).learn_pattern(pattern, self.n_train_trials, streams)
        replay = generator.replay(end, self.n_test_trials, self.n_traced_units)
        output = replay.output * unit
        output += centre

        def observed(values: Array, period: slice, *axes: str) -> Series:
            time_s = np.arange(1, end + 1)[period] * STEP_S
            return Series(values[period], {"time_s": time_s, **dict.fromkeys(axes)})

        observations = {
            "target": observed(series, learned, "channel"),
            "output": observed(output, learned, "trial", "channel"),
            "activity": observed(replay.activity, learned, "trial", "unit"),
            "drive": observed(replay.drive, learned, "trial", "oscillator"),
            "sample_interval": Series(self.signal.sample_interval),
        }
        if self.n_later_steps:
            observations["later_target"] = observed(series, later, "channel")
            observations["later_output"] = observed(output, later, "trial", "channel")
        if self.n_reference_stretches:
            stretches = series[end:][: self.n_reference_stretches * self.n_later_steps]
            stretches = stretches.reshape(self.n_reference_stretches, self.n_later_steps, -1)
            axes = dict.fromkeys(("sample", "stretch", "channel"))
            observations["reference"] = Series(stretches.swapaxes(0, 1), axes)
        return observations

    def _scaling(self, learned: Array) -> tuple[Array, Array]:
        """Return the signal's value at the model's 0, and the size of the model's 1."""
        axis = 0 if self.scale_channels == "apart" else None
        low, high = learned.min(axis), learned.max(axis)
        if np.all(low == high):
            raise InputError(
                f"The signal is constant for its first {self.n_steps} samples, so there is "
                "nothing to learn. Raise task.duration_s, or choose another signal."
            )
        return (low + high) / 2, np.where(high > low, (high - low) / (2 * self.amplitude), 1.0)
