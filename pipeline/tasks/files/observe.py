"""Reconstructing some columns of a user's file from others."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.core.capabilities import InputDriven, RecordedStates, require_capability
from pipeline.core.components import Observations, TrainedObservations
from pipeline.core.cost import Cost, work
from pipeline.core.errors import require
from pipeline.core.identity import lasting
from pipeline.core.recording import Recordings, each
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.readouts.observer import DelayLine, Mapper, continued, trained_observer
from pipeline.readouts.solvers import factoring_cost
from pipeline.readouts.tuning import tuning_cost
from pipeline.tasks.files.forecast import LAGS, MAX_LAG_FEATURES
from pipeline.tasks.files.held_out import OBSERVED, TEST_SHARE_REMEDY, Split, rows_for


@lasting("pipeline.tasks.files.observe.ObserveRecording")
@dataclass(frozen=True, kw_only=True)
class ObserveRecording:
    """Learn `data` from `inputs`, and reconstruct its last rows from the inputs alone.

    The rivals are the training mean, and a linear regression on the inputs' recent past.
    """

    data: Recordings
    inputs: Recordings
    test_share: float = 0.2

    observes = OBSERVED

    def __post_init__(self) -> None:
        require(0 < self.test_share < 1, self, "test_share", TEST_SHARE_REMEDY)
        for data in (self.data, self.inputs):
            Split.by_share(data, self.test_share).require_training(
                lambda n_training: rows_for(n_training, self.test_share), "this task.test_share"
            )

    @property
    def split(self) -> Split:
        return Split.by_share(self.data, self.test_share)

    def check(self, model: object) -> None:
        require_capability(model, InputDriven)

    def run_cost(self, model: Any) -> Cost:
        targets = work(held=6 * sum(recording.values.size for recording in each(self.data)))
        return 2 * tuning_cost(model, [heard.values for heard in each(self.inputs)], 1) + targets

    def run(self, model: Any, streams: Streams) -> Observations:
        heard, wanted = Split.by_share(self.inputs, self.test_share), self.split
        inputs, targets = heard.training, wanted.training
        trained, output = self.learn(model, heard, targets, streams)
        baselines = {
            "training_mean": np.broadcast_to(np.concatenate(targets).mean(axis=0), output.shape),
            "linear_filter": linear_filter(inputs, targets, heard.test),
        }
        return TrainedObservations(wanted.observations(output, baselines), trained)

    def learn(
        self, model: Any, heard: Split, targets: Sequence[Array], streams: Streams
    ) -> tuple[Mapper, Array]:
        """Return what was trained, and its output for the held-out rows."""
        inputs = heard.training
        trained = trained_observer([model.reservoir(inputs[0].shape[1], streams)], inputs, targets)
        return trained, continued(trained, inputs, heard.test)


@lasting("pipeline.tasks.files.observe.ObserveStates")
@dataclass(frozen=True, kw_only=True)
class ObserveStates(ObserveRecording):
    """The reservoir has been run already, so a readout of each row is all that is left to learn.

    `states` has the inputs' columns, and then the reservoir's. The rivals have the inputs alone.
    """

    states: Recordings

    def check(self, model: object) -> None:
        require_capability(model, RecordedStates)

    def run_cost(self, model: Any) -> Cost:
        size, n_rows = each(self.states)[0].values.shape[1], sum(map(len, each(self.states)))
        n_values = sum(recording.values.size for recording in each(self.data) + each(self.states))
        return (
            factoring_cost(size, 2 * n_rows + 40 * size)
            + factoring_cost(max(LAGS), 8 * n_rows)
            + work(held=6 * n_values)
        )

    def learn(
        self, model: Any, heard: Split, targets: Sequence[Array], streams: Streams
    ) -> tuple[Mapper, Array]:
        states = Split(each(self.states), heard.starts)
        as_they_are = DelayLine(1, states.training[0].shape[1])
        trained = trained_observer([as_they_are], states.training, targets, gains=[1.0])
        return trained, continued(trained, states.training, states.test)


def linear_filter(
    inputs: Sequence[Array], targets: Sequence[Array], later: Sequence[Array]
) -> Array:
    """Return what the best linear map from the recent inputs gives for the later ones."""
    n_rows, n_inputs = sorted(map(len, inputs))[len(inputs) // 2], inputs[0].shape[1]
    longest = min(n_rows // 4, max(1, MAX_LAG_FEATURES // n_inputs))
    lines = [DelayLine(n_lags, n_inputs) for n_lags in (1, *LAGS) if n_lags <= longest]
    return continued(trained_observer(lines, inputs, targets, gains=[1.0]), inputs, later)
