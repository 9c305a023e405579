"""Telling the class of each sequence in a user's file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np

from pipeline.core.capabilities import InputDriven, RecordedStates, Reservoir, require_capability
from pipeline.core.components import Observations, TrainedObservations
from pipeline.core.cost import Cost, driving, work
from pipeline.core.errors import Bounded, Bounds, InputError
from pipeline.core.identity import lasting
from pipeline.core.recording import FILE_ROW, Sequences
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams
from pipeline.readouts.classifier import (
    Classifier,
    require_classes,
    trained_classifier,
    training_cost,
)
from pipeline.readouts.observer import DelayLine
from pipeline.readouts.tuning import GAINS


@lasting("pipeline.tasks.files.classify.ClassifySequences")
@dataclass(frozen=True, kw_only=True)
class ClassifySequences(Bounded):
    """Learn each sequence's label, and tell it for whole sequences that were held out.

    The rivals are the majority class, and the same readout on the inputs, without a reservoir.

    Parameters
    ----------
    label : int or str
        The column that has each sequence's class, as text or as a number.
    test_data : Sequences or None
        The sequences to test on. Then all of `data` is learned.
    test_share : float
        Without `test_data`, this share of each class is held out: its last sequences, and at
        least one.
    """

    data: Sequences
    label: int | str
    test_data: Sequences | None = None
    test_share: Annotated[float, Bounds(above=0, below=1)] = 0.2

    observes = ("true_class", "class_score", "baseline_class")

    def __post_init__(self) -> None:
        super().__post_init__()
        require_classes(self.data.labels)
        if self.test_data is not None and (
            unknown := sorted({*self.test_data.labels} - {*self.data.labels})
        ):
            raise InputError(
                f"task.test_data has the class '{unknown[0]}', which task.data lacks, so it "
                "cannot be learned. Check its spelling."
            )

    @cached_property
    def is_tested(self) -> Array:
        """For each sequence of `test_data`, or without that of `data`."""
        if self.test_data is not None:
            return np.ones(len(self.test_data.labels), bool)
        is_tested = np.zeros(len(self.data.labels), bool)
        for label in np.unique(self.data.labels):
            members = np.flatnonzero(self.data.labels == label)
            n_tested = np.clip(round(self.test_share * len(members)), 1, len(members) - 1)
            is_tested[members[-n_tested:]] = True
        return is_tested

    @property
    def training(self) -> Sequences:
        return self.data if self.test_data else self.data.only(~self.is_tested)

    @property
    def test(self) -> Sequences:
        return self.test_data or self.data.only(self.is_tested)

    def on_training_data(self) -> Self:
        """Return the task without the sequences that it tests on, as a search's trials get it."""
        return replace(self, data=self.training, test_data=None)

    def check(self, model: object) -> None:
        require_capability(model, InputDriven)

    def run_cost(self, model: Any) -> Cost:
        lengths = [*map(len, self.training.values)]
        n_steps = len(GAINS) * sum(lengths) + sum(map(len, self.test.values))
        learning = len(GAINS) * training_cost(model.n_features, lengths)
        return driving(model, n_steps) + learning + self._linear_cost()

    def _linear_cost(self) -> Cost:
        n_values = sum(rows.size for rows in (*self.training.values, *self.test.values))
        lengths, n_channels = [*map(len, self.training.values)], self.data.values[0].shape[1]
        return training_cost(n_channels, lengths) + work(held=4 * n_values)

    def run(self, model: Any, streams: Streams) -> Observations:
        training, test = self.training, self.test
        trained = self.learn(model, training, streams)
        classes, counts = np.unique(training.labels, return_counts=True)
        baselines = {"majority_class": np.full(len(test.labels), counts.argmax())}
        if heard := self.heard(training):
            linear = linear_classifier(heard, training.labels)
            baselines["linear_classifier"] = linear.scores(self.heard(test)).argmax(axis=1)
        lengths = [*map(len, (self.test_data or self.data).values)]
        axes = {FILE_ROW: np.cumsum([0, *lengths[:-1]])[self.is_tested]}  # where each begins
        observations = {
            "true_class": Series(np.searchsorted(classes, test.labels), axes),
            "class_score": Series(trained.scores(test.values), {**axes, "class": classes}),
            "baseline_class": Series(
                np.column_stack([*baselines.values()]), {**axes, "baseline": [*baselines]}
            ),
        }
        return TrainedObservations(observations, trained)

    def learn(self, model: Any, training: Sequences, streams: Streams) -> Classifier:
        reservoir: Reservoir = model.reservoir(training.values[0].shape[1], streams)
        return trained_classifier(reservoir, training.values, training.labels)

    def heard(self, sequences: Sequences) -> Sequence[Array]:
        """Return what went into the reservoir."""
        return sequences.values


@lasting("pipeline.tasks.files.classify.ClassifyStates")
@dataclass(frozen=True, kw_only=True)
class ClassifyStates(ClassifySequences):
    """The reservoir has been run already, and `task.columns` are its states.

    Parameters
    ----------
    inputs : tuple of int or str, or None
        The columns that drove the reservoir. Only the linear classifier sees them, and without
        them there is none.
    """

    inputs: tuple[int | str, ...] | None = None

    def check(self, model: object) -> None:
        require_capability(model, RecordedStates)

    def run_cost(self, model: Any) -> Cost:
        return (1 + bool(self.inputs)) * self._linear_cost()

    def learn(self, model: Any, training: Sequences, streams: Streams) -> Classifier:
        return linear_classifier(training.values, training.labels)

    def heard(self, sequences: Sequences) -> Sequence[Array]:
        return sequences.inputs


def linear_classifier(sequences: Sequence[Array], labels: Array) -> Classifier:
    return trained_classifier(DelayLine(1, sequences[0].shape[1]), sequences, labels, gains=[1.0])
