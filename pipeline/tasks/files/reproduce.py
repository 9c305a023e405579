"""Learning a user's series by heart."""

from dataclasses import dataclass, is_dataclass, replace
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from pipeline.core.capabilities import PatternGenerator
from pipeline.core.components import Observations, TrainedObservations
from pipeline.core.cost import Cost, TrialSize, stated, work
from pipeline.core.errors import (
    Bounded,
    Positive,
    require_sizes,
)
from pipeline.core.identity import lasting
from pipeline.core.recording import Recording
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.readouts.driven import Scaling
from pipeline.readouts.force import pattern_learner
from pipeline.tasks.files.held_out import OBSERVED, Split

MIN_ROWS = 10
SLOWEST_ROW_MS = 10  # one time constant of the papers' units
USUAL_DURATION_MS = 10_000


@lasting("pipeline.tasks.files.reproduce.LearnedPattern")
@dataclass(eq=False)
class LearnedPattern(Bounded):
    generator: PatternGenerator
    scaling: Scaling
    n_rows: Positive[int]
    row_ms: Positive[int]
    n_replays: int = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        require_sizes(self, self.generator, n_outputs=len(self.scaling.centre))

    def generate(self) -> Array:
        """Replay the pattern (row, channel) from a new initial state, in the series' units."""
        generator: Any = self.generator
        if self.n_replays and is_dataclass(generator) and hasattr(generator, "streams"):
            # Such a one keeps no state, and draws the same trials from the same streams.
            streams = generator.streams.child(f"replay {self.n_replays}")
            generator = replace(generator, streams=streams)  # type: ignore[type-var]
        output = generator.replay(1 + self.row_ms * (self.n_rows - 1), 1).output
        self.n_replays += 1
        return self.scaling.undo(output[:: self.row_ms, 0])


@lasting("pipeline.tasks.files.reproduce.ReproduceRecording")
@dataclass(frozen=True, kw_only=True)
class ReproduceRecording(Bounded):
    """After an onset pulse, generate the whole series with no input.

    What is held out is the trial: it starts from an initial state, and meets noise, that training
    has not. The rival is the mean.

    Parameters
    ----------
    row_ms : int or None
        The model's milliseconds for each row. None is 10, or down to 1 to stay within 10 s.
    amplitude : float
        Each channel is scaled to this range about 0.
    """

    data: Recording
    row_ms: Positive[int | None] = None
    amplitude: Positive[float] = 0.8
    n_train_trials: Positive[int] = 10

    observes = OBSERVED

    def __post_init__(self) -> None:
        super().__post_init__()
        self.data.require_rows(MIN_ROWS, "a pattern")

    @property
    def steps_per_row(self) -> int:
        return self.row_ms or max(1, min(SLOWEST_ROW_MS, USUAL_DURATION_MS // len(self.data)))

    def check(self, model: object) -> None:
        pattern_learner(model)

    def train(self, model: object, streams: Streams) -> LearnedPattern:
        values, stride = self.data.values, self.steps_per_row
        whole_range = Scaling.of(values, "range")
        scaling = Scaling(whole_range.centre, whole_range.width / self.amplitude)
        curve = PchipInterpolator(stride * np.arange(len(values)), scaling.apply(values))
        pattern = curve(np.arange(1 + stride * (len(values) - 1)))
        generator = pattern_learner(model).learn_pattern(pattern, self.n_train_trials, streams)
        return LearnedPattern(generator, scaling, len(values), stride)

    def run_cost(self, model: Any) -> Cost:
        training = TrialSize(self.n_train_trials, self.steps_per_row * len(self.data))
        test, n_channels = training._replace(n_trials=1), self.data.values.shape[1]
        learning = stated(pattern_learner(model), "pattern_cost", n_channels, training, test)
        return learning + work(held=5 * n_channels * (training.n_steps + 2 * len(self.data)))

    def run(self, model: object, streams: Streams) -> Observations:
        learned, values = self.train(model, streams), self.data.values
        baselines = {"training_mean": np.broadcast_to(values.mean(axis=0), values.shape)}
        output = replace(learned).generate()  # what is kept begins with this same replay
        observations = Split((self.data,), (0,)).observations(output, baselines)
        return TrainedObservations(observations, learned)
