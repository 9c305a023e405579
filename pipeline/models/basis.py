"""A network's activity as a basis, and the readouts that sum it into patterns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pipeline.core.open_loop import Targets
from pipeline.core.pattern import Replay
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.models.open_loop_network import OpenLoopNetwork, OpenLoopTrials
from pipeline.readouts.ridge import RidgeRegression
from pipeline.readouts.rls import RecursiveLeastSquares

Solver = Literal["ridge", "rls"]

BLOCK_SAMPLES = 128


@dataclass(frozen=True, eq=False)
class Basis:
    """A drawn network, and the units that its readouts see."""

    network: OpenLoopNetwork
    is_active: Array
    output_units: Array

    def start_trials(self, n_trials: int, streams: Streams) -> OpenLoopTrials:
        return self.network.start_trials(n_trials, streams)

    def sample(self, trials: OpenLoopTrials, times_ms: range) -> Iterator[tuple[range, Array]]:
        """Advance the trials; yield blocks of times, and the outputs' rates (time, trial, unit)."""
        for first in range(0, len(times_ms), BLOCK_SAMPLES):
            times = times_ms[first : first + BLOCK_SAMPLES]
            block = np.empty((len(times), trials.rates.shape[1], len(self.output_units)))
            for row, time_ms in zip(block, times, strict=True):
                trials.run_until(time_ms)
                row.T[:] = trials.rates.take(self.output_units, axis=0)
            yield times, block


class StepwiseRegression:
    """Recursive least squares, one sample at a time, on blocks of (sample, feature)."""

    def __init__(self, n_features: int, n_outputs: int, penalty: float) -> None:
        self.learner = RecursiveLeastSquares(n_features, n_outputs, penalty)

    def add(self, features: Array, targets: Array) -> None:
        for sample, target in zip(features, targets, strict=True):
            self.learner.update(sample, self.learner.weights @ sample - target)


def train_readouts(
    basis: Basis,
    trials: OpenLoopTrials,
    targets: Targets,
    lengths: Sequence[int],
    *,
    every_ms: int,
    penalty: float,
    solver: Solver,
) -> Array:
    """Return the weights (pattern, unit), each from the first `lengths[k]` ms of the trials.

    Without feedback, recursive least squares ends at the ridge solution, in whatever order it
    sees the samples. So both solvers take them in order of time, across all trials, and give up a
    pattern's weights when its length is reached.
    """
    n_features, n_patterns = len(basis.output_units), len(lengths)
    regression = (
        RidgeRegression(n_features, n_patterns)
        if solver == "ridge"
        else StepwiseRegression(n_features, n_patterns, penalty)
    )
    weights = np.empty((n_patterns, n_features))
    next_ms = every_ms
    for length in sorted(set(lengths)):
        for times, rates in basis.sample(trials, range(next_ms, length + 1, every_ms)):
            wanted = targets(times[0] - 1, times[-1])[::every_ms]
            regression.add(rates.reshape(-1, n_features), wanted.repeat(rates.shape[1], axis=0))
            next_ms = times[-1] + every_ms
        ending = np.flatnonzero(np.equal(lengths, length)).tolist()
        if isinstance(regression, RidgeRegression):
            weights[ending] = regression.solve(penalty, ending).weights
        else:
            weights[ending] = regression.learner.weights[ending]
    return weights


@dataclass(frozen=True, eq=False)
class BasisGenerator:
    """A basis with its trained readouts W_out (pattern, unit)."""

    basis: Basis
    readout: Array
    streams: Streams

    def stream_outputs(self, n_steps: int, n_trials: int) -> Iterator[Array]:
        return (self._read(rates) for _, rates in self._test(n_steps, n_trials))

    def replay(self, n_steps: int, n_trials: int, n_traced_units: int = 0) -> Replay:
        output = np.empty((n_steps, n_trials, len(self.readout)))
        activity = np.empty((n_steps, n_trials, min(n_traced_units, self.readout.shape[1])))
        for times, rates in self._test(n_steps, n_trials):
            rows = slice(times[0] - 1, times[-1])
            output[rows], activity[rows] = self._read(rates), rates[:, :, :n_traced_units]
        return Replay(output, activity, np.empty((n_steps, n_trials, 0)))

    def _test(self, n_steps: int, n_trials: int) -> Iterator[tuple[range, Array]]:
        trials = self.basis.start_trials(n_trials, self.streams.child("test"))
        return self.basis.sample(trials, range(1, n_steps + 1))

    def _read(self, rates: Array) -> Array:
        return np.tensordot(rates, self.readout, (2, 1))
