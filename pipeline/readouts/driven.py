"""Reservoirs that a series drives: training a linear readout, closing its loop, and batches."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike

from pipeline.core.capabilities import InputDriven, ReadoutGroup, Reservoir
from pipeline.core.components import Model
from pipeline.core.cost import Cost, driving, work
from pipeline.core.errors import (
    Bounded,
    InputError,
    NonNegative,
    require_shapes,
    require_sizes,
)
from pipeline.core.identity import lasting
from pipeline.core.recording import as_rows, std_of
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.readouts.solvers import LeastSquares, LinearReadout, RidgeRegression, factoring_cost
from pipeline.readouts.tuning import VALIDATION_SHARE, least

STEP_CALLS = 100  # what it costs to drive a reservoir for one step, beyond that step itself


def closed_loop(
    features: Array,
    read: Callable[[Array], Array],
    feed: Callable[[Array, Array], Array],
    n_steps: int,
) -> Array:
    """Return the outputs (time, channel), of which the first is read from these features.

    `feed(features, output)` gives the next features. The last output is not fed back.
    """
    outputs = [read(features)]
    while len(outputs) < n_steps:
        features = feed(features, outputs[-1])
        outputs.append(read(features))
    return np.vstack(outputs)[:n_steps]


Drive = Callable[[Array], Array]
ScalingRule = Literal["range", "standard"]

BLOCK_STEPS = 1000
MAX_SCALED = 1e12  # well within single precision


class DrivenModel(InputDriven, Model, Protocol):
    """A model that is driven by an input series."""


def blocks(start: int, stop: int) -> list[slice]:
    """Return consecutive slices, short enough that their features take little memory."""
    return [slice(at, min(at + BLOCK_STEPS, stop)) for at in range(start, stop, BLOCK_STEPS)]


def read_out(drive: Drive, readout: LinearReadout, inputs: Array) -> Array:
    """Return the output after each input."""
    return np.concatenate([readout.predict(drive(inputs[at])) for at in blocks(0, len(inputs))])


@lasting("pipeline.readouts.driven.Scaling")
@dataclass(frozen=True, eq=False)
class Scaling:
    """Takes each channel to (value − centre) / width."""

    centre: Array
    width: Array

    def __post_init__(self) -> None:
        require_shapes(self, centre=(None,), width=self.centre.shape)

    @staticmethod
    def of(samples: Array, rule: ScalingRule) -> "Scaling":
        """Take the samples to the range ±1, or to mean 0 and standard deviation 1."""
        half_range = np.ptp(samples, axis=0) / 2
        if rule == "range":
            centre, width = samples.min(axis=0) + half_range, half_range
        else:
            centre, width = samples.mean(axis=0), std_of(samples)
        return Scaling(centre, np.where(half_range > 0, width, 1.0))

    def apply(self, values: Array) -> Array:
        return np.asarray((values - self.centre) / self.width)

    def accept(self, series: ArrayLike) -> Array:
        """Scale a user's rows, and refuse any that would spoil a reservoir's state for good."""
        scaled = self.apply(as_rows(series, len(self.centre)))
        if (is_far := np.abs(scaled) > MAX_SCALED).any():
            row = np.argwhere(is_far)[0, 0]
            raise InputError(f"Row {row} is far beyond what the model has learned. Is it a gap?")
        return scaled

    def undo(self, scaled: Array) -> Array:
        return np.asarray(scaled * self.width + self.centre)


@lasting("pipeline.readouts.driven.Fit")
@dataclass(frozen=True, kw_only=True)
class Fit(Bounded):
    """How a readout is fitted.

    Parameters
    ----------
    penalty : float or tuple of float
        Of ridge regression; 0 is the pseudo-inverse. Of several, the one is taken that does best
        on the last fifth of the training samples when fitted to the rest.
    solver : {"qr", "gram"}
        "gram" solves the normal equations. It is faster, but loses half the digits, and the
        features of a smooth reservoir such as Kuramoto's need them all.
    washout_steps : int
        Samples before the training samples, in which the reservoir forgets its initial state.
    """

    penalty: NonNegative[float | tuple[float, ...]]
    intercept: bool
    solver: Literal["qr", "gram"]
    washout_steps: NonNegative[int]

    @property
    def penalties(self) -> tuple[float, ...]:
        return self.penalty if isinstance(self.penalty, tuple) else (self.penalty,)

    def train_cost(self, n_features: int, n_outputs: int, n_samples: float) -> Cost:
        size, held = n_features + n_outputs, work(held=3 * BLOCK_STEPS * n_features)
        if self.solver == "qr":
            return held + factoring_cost(size, n_samples + 9 * size * (len(self.penalties) > 1))
        n_solves = sum(1 / 3 if penalty else 6 for penalty in self.penalties)
        return held + work(matrix=(0.6 * n_samples + n_solves * size) * size**2, held=3 * size**2)

    def train(
        self,
        drive: Drive,
        n_features: int,
        inputs: Array,
        targets: Array,
        groups: Sequence[ReadoutGroup] | None = None,
    ) -> LinearReadout:
        """Drive through the washout and the training samples, and fit each group on its own."""
        groups = groups or [(slice(None), slice(None))]
        shape = targets.shape[1], n_features
        solver = LeastSquares if self.solver == "qr" else RidgeRegression
        ridges = [
            solver(
                len(range(n_features)[read]),
                len(range(shape[0])[written]),
                intercept=self.intercept,
            )
            for read, written in groups
        ]

        def learn(at: slice) -> Array:
            features = drive(inputs[at])
            for ridge, (read, written) in zip(ridges, groups, strict=True):
                ridge.add(features[:, read], targets[at, written])
            return features

        def solve(penalty: float) -> LinearReadout:
            whole = LinearReadout(np.zeros(shape), np.zeros(shape[0]))
            for ridge, (read, written) in zip(ridges, groups, strict=True):
                local = ridge.solve(penalty)
                whole.weights[written, read], whole.intercept[written] = (
                    local.weights,
                    local.intercept,
                )
            return whole

        n_held_out = int(VALIDATION_SHARE * (len(inputs) - self.washout_steps))
        split = len(inputs) - n_held_out * (len(self.penalties) > 1)
        for at in blocks(0, self.washout_steps):
            drive(inputs[at])
        for at in blocks(self.washout_steps, split):
            learn(at)
        errors = np.zeros(len(self.penalties))
        if split < len(inputs):
            candidates = [solve(penalty) for penalty in self.penalties]
            for at in blocks(split, len(inputs)):
                features = learn(at)
                errors += [np.sum((c.predict(features) - targets[at]) ** 2) for c in candidates]
        (best,) = least(errors)
        return solve(self.penalties[best])


@lasting("pipeline.readouts.driven.TrainedReservoir")
@dataclass(frozen=True, eq=False)
class TrainedReservoir:
    """A reservoir with its readout. It takes and gives values in the signal's own units."""

    reservoir: Reservoir
    readout: LinearReadout
    input_scaling: Scaling
    output_scaling: Scaling

    def __post_init__(self) -> None:
        require_shapes(self.output_scaling, centre=self.readout.intercept.shape)
        n_inputs, n_features = len(self.input_scaling.centre), self.readout.weights.shape[1]
        require_sizes(self, self.reservoir, n_inputs=n_inputs, n_features=n_features)

    def predict(self, inputs: ArrayLike) -> Array:
        """Return the output after each input (time, channel). The state carries over."""
        scaled = self.input_scaling.accept(inputs)
        return self.output_scaling.undo(read_out(self.reservoir.drive, self.readout, scaled))

    def generate(self, last_input: Array, n_steps: int) -> Array:
        """Apply one more true sample (channel,), and then each output as the next input."""

        def hear(sample: Array) -> Array:
            return self.reservoir.drive(self.input_scaling.apply(sample))

        return closed_loop(
            hear(last_input[None]),
            lambda features: self.output_scaling.undo(self.readout.predict(features)),
            lambda _, output: hear(output),
            n_steps,
        )


@dataclass(frozen=True)
class Copying:
    """The generic `BatchDriven`: copies of one reservoir, which run one by one."""

    model: InputDriven

    def batch_cost(self, n_steps: float, n_copies: int) -> Cost:
        return driving(self.model, n_copies * n_steps)

    def network(self, n_inputs: int, streams: Streams) -> "CopiedNetwork":
        return CopiedNetwork(self.model.reservoir(n_inputs, streams))


@lasting("pipeline.tasks.copies.CopiedNetwork")
@dataclass(frozen=True, eq=False)
class CopiedNetwork:
    original: Reservoir

    @property
    def n_inputs(self) -> int | None:
        return getattr(self.original, "n_inputs", None)

    @property
    def n_features(self) -> int | None:
        return getattr(self.original, "n_features", None)

    def batch(self, n_copies: int, streams: Streams) -> "OneByOne":
        return OneByOne([deepcopy(self.original) for _ in range(n_copies)])


@dataclass(frozen=True, eq=False)
class OneByOne:
    copies: list[Reservoir]

    def drive(self, inputs: Array, every: int = 1) -> Array:
        features = [copy.drive(inputs[:, at])[::every] for at, copy in enumerate(self.copies)]
        return np.stack(features, axis=1)
