"""FORCE learning (Sussillo and Abbott 2009): for a rate network, and for any input-driven model."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from pipeline.core.backend import has_twin
from pipeline.core.capabilities import (
    InputDriven,
    PatternLearner,
    Replay,
    Reservoir,
    own_way_or,
    require_capability,
)
from pipeline.core.cost import Cost, TrialSize, driving, work
from pipeline.core.errors import require_shapes, require_sizes
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.fed_back_rates import InputBlocks, RateNetwork
from pipeline.readouts.driven import STEP_CALLS, closed_loop
from pipeline.readouts.rls import RecursiveLeastSquares

SCRAMBLING_STEPS = 50
PULSE_STEPS = 50
RLS_EVERY_STEPS = 2
RLS_PENALTY = 1.0


@has_twin
def train_by_force(
    network: RateNetwork,
    trials: Iterable[tuple[Streams, InputBlocks]],
    steps: range,
    targets: Array,
    penalty: float,
    readout: Array,
) -> None:
    """Train the readout in place, while its output is fed back. The trials run in turn.

    After each of the `steps`, recursive least squares learns the next row of the `targets`.
    """
    n_outputs, n_units = readout.shape
    update = RecursiveLeastSquares(n_units, n_outputs, penalty, readout.dtype, readout).update

    def learn(step: int, rates: Array, output: Array) -> None:
        if step in steps:
            update(rates, output - targets[steps.index(step)])

    for trial, inputs in trials:
        network.learn_in_trial(trial, inputs, steps.stop, readout, learn)


def pattern_learner(model: object) -> PatternLearner:
    """Return the model's own way to learn a pattern, or else FORCE on its reservoir."""
    require_capability(model, InputDriven, PatternLearner)
    return own_way_or(model, PatternLearner, ForceLearner)


@dataclass(frozen=True)
class ForceLearner:
    """The generic `PatternLearner`.

    One step is one millisecond. Channel 0 of the input is the onset pulse, and the others feed the
    output back. Random input before the pulse gives each trial its own initial state.
    """

    model: Any

    def pattern_cost(self, n_outputs: int, training: TrialSize, test: TrialSize) -> Cost:
        n_learning, size = math.prod(training), self.model.n_features
        n_steps = n_learning + math.prod(test)
        update = work(calls=20, elements=size**2 / 2, held=size**2)
        return (
            driving(self.model, n_steps)
            + n_steps * work(calls=STEP_CALLS)
            + n_learning / RLS_EVERY_STEPS * update
        )

    def learn_pattern(self, target: Array, n_trials: int, streams: Streams) -> "ClosedLoop":
        learner = RecursiveLeastSquares(self.model.n_features, target.shape[1], RLS_PENALTY)
        reservoir = self.model.reservoir(1 + target.shape[1], streams)
        loop = ClosedLoop(reservoir, learner.weights, streams.rng("initial states"))

        def learn(step: int, features: Array, output: Array) -> None:
            if step % RLS_EVERY_STEPS == 0:
                learner.update(features, output - target[step])

        for _ in range(n_trials):
            loop.trial(len(target), learn)
        return loop


@lasting("pipeline.readouts.force.LearnsByForce")
class LearnsByForce:
    """Gives a model a `learn_pattern` of its own. Our tasks need none: they take FORCE anyway."""

    def learn_pattern(self, target: Array, n_trials: int, streams: Streams) -> "ClosedLoop":
        return ForceLearner(self).learn_pattern(target, n_trials, streams)


@lasting("pipeline.readouts.force.ClosedLoop")
@dataclass(frozen=True, eq=False)
class ClosedLoop:
    reservoir: Reservoir
    weights: Array
    rng: np.random.Generator

    def __post_init__(self) -> None:
        require_shapes(self, weights=(None, None))
        n_outputs, n_features = self.weights.shape
        require_sizes(self, self.reservoir, n_inputs=1 + n_outputs, n_features=n_features)

    @property
    def n_outputs(self) -> int:
        return len(self.weights)

    def trial(self, n_steps: int, after_step: Callable[[int, Array, Array], None]) -> Array:
        """Return the outputs. `after_step(step, features, output)` may change the weights."""
        heard, steps = np.zeros((1, 1 + self.n_outputs)), count()
        self.reservoir.reset()
        self.reservoir.drive(self.rng.uniform(-1, 1, (SCRAMBLING_STEPS, heard.size)))
        self.reservoir.drive(np.tile(np.eye(1, heard.size), (PULSE_STEPS, 1)))

        def feed(_: object, output: Array) -> Array:
            heard[0, 1:] = output
            return np.asarray(self.reservoir.drive(heard)[0], float)

        def read(features: Array) -> Array:
            after_step(next(steps), features, output := self.weights @ features)
            return output

        return closed_loop(feed(None, np.zeros(self.n_outputs)), read, feed, n_steps)

    def replay(self, n_steps: int, n_trials: int, n_traced_units: int = 0) -> Replay:
        activity = np.empty((n_steps, n_trials, min(n_traced_units, self.weights.shape[1])))

        def trace(trial: int, step: int, features: Array, output: Array) -> None:
            activity[step, trial] = features[:n_traced_units]

        outputs = [self.trial(n_steps, partial(trace, trial)) for trial in range(n_trials)]
        return Replay(np.stack(outputs, axis=1), activity, np.empty((n_steps, n_trials, 0)))
