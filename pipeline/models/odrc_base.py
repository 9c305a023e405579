"""The random rate network of the ODRC and of innate training, and the training of its readout."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np
from scipy import sparse

from pipeline.core.capabilities import Replay, Reservoir, Targets
from pipeline.core.cost import Cost, TrialSize, work
from pipeline.core.errors import require, require_non_negative
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.shapes import require_fit, require_shapes, require_sizes
from pipeline.core.streams import Streams
from pipeline.kernels.fed_back_rates import Block, InputBlocks, RateNetwork, StepHook
from pipeline.models.connectivity import random_sparse
from pipeline.models.pulsed import PulsedTrials, PulsedUnits
from pipeline.readouts.rls import RecursiveLeastSquares

SAMPLES_PER_GRAM_UPDATE = 512
CACHE_BYTES = 16e6  # a larger triangle of P comes from main memory, at half the speed


@dataclass(frozen=True, kw_only=True)
class PulsedNetwork(PulsedUnits):
    """The settings that oscillation-driven and innately trained networks share.

    Parameters
    ----------
    g, g_pulse : float
        The gains g and g_in. Each matrix has the standard deviation gain / √fan-in.
    density : float
        The connection probability p.
    """

    g: float
    g_pulse: float
    density: float
    precision: Literal["float64", "float32"] = "float64"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_non_negative(self, "g", "g_pulse")
        require(0 < self.density <= 1, self, "density", "choose 0 < density <= 1")

    @property
    def n_features(self) -> int:
        return self.n_units

    def trials_cost(self, trials: TrialSize) -> Cost:
        step = self.stepping_cost(self.density * self.n_units, trials.n_trials)
        return (self.lead_in_ms + trials.n_steps) * step

    def readout_cost(self, n_outputs: int, training: TrialSize, *, is_fed_back: bool) -> Cost:
        size, n_updates = self.n_units, training.n_trials * training.n_steps / self.rls_every_ms
        if not is_fed_back:
            sample = work(matrix=size**2, elements=12 * size, held=3 * size**2)
            return self.trials_cost(training) + n_updates * sample
        triangle = size**2 * np.dtype(self.precision).itemsize / 16
        reading = triangle * (1.5 if 8 * triangle > CACHE_BYTES else 0.7) + 2 * n_outputs * size
        update = work(calls=20, elements=reading, matrix=triangle, held=2 * triangle)
        return (
            training.n_trials * self.trials_cost(training._replace(n_trials=1)) + n_updates * update
        )

    def drive_cost(self, n_steps: float) -> Cost:
        return self.trials_cost(TrialSize(1, round(n_steps * self.sample_ms)))

    def pulse(self, start: int, stop: int) -> Array:
        """Return s(t) for these steps of a trial, with shape (time, 1, 1)."""
        time_ms = np.arange(start, stop)[:, None, None] - self.lead_in_ms
        return self.pulse_height * ((time_ms >= -self.pulse_ms) & (time_ms < 0))

    def learning_steps(self, n_steps: int) -> range:
        """Return the steps of a trial after which weights learn a target of that length."""
        first = self.lead_in_ms + self.rls_every_ms - 1
        return range(first, self.lead_in_ms + n_steps, self.rls_every_ms)


def recurrent_weights(
    n_units: int, density: float, gain: float, streams: Streams
) -> sparse.csr_array:
    """Draw W, without self-connections."""
    rng = streams.rng("recurrent weights")
    weights = random_sparse(n_units, density, "normal", rng, self_connections=False)
    return weights * (gain / np.sqrt(density * n_units))


def named_trials(name: str, n_trials: int, streams: Streams) -> list[Streams]:
    """Return the random streams of each trial of one phase, such as "training"."""
    return [streams.child(f"{name} {trial}") for trial in range(n_trials)]


class Drive(Protocol):
    """Signals that a network receives besides the pulse."""

    @property
    def n_signals(self) -> int: ...

    def start_trials(self, trials: Sequence[Streams], n_steps: int) -> InputBlocks:
        """Return the signals, by step from the start of a trial."""

    def running(self, streams: Streams) -> Reservoir:
        """Return the signals without trials or a pulse: one row of them for each input."""


@lasting("pipeline.models.pulsed_network.PulsedGenerator")
@dataclass(frozen=True, eq=False)
class PulsedGenerator(PulsedTrials):
    """A drawn network and its readout W_out (output, unit). The pulse is its last input."""

    model: PulsedNetwork
    network: RateNetwork
    drive: Drive | None
    readout: Array
    streams: Streams

    steps_per_output_block = 1000

    def __post_init__(self) -> None:
        require_sizes(self, self.network, n_units=self.model.n_units)
        require_shapes(self, readout=(None, self.model.n_units))
        require_sizes(self, self.network, n_outputs=self.n_outputs)
        precisions = {self.readout.dtype, self.network.step_matrix.dtype}
        require_fit(precisions == {np.dtype(self.model.precision)}, self, "its precisions differ")
        n_inputs = 1 + (self.drive.n_signals if self.drive else 0)
        require_shapes(self.network, input_weights=(None, n_inputs))

    def run_trials(
        self, n_steps: int, trials: Sequence[Streams], after_step: StepHook | None = None
    ) -> Iterator[Block]:
        """Run the lead-in, and then `n_steps`."""
        n_steps += self.model.lead_in_ms
        signals = self.drive.start_trials(trials, n_steps) if self.drive else None

        def inputs(start: int, stop: int) -> Array:
            if signals is None:
                return self.model.pulse(start, stop)
            given = signals(start, stop)
            joined = np.empty((stop - start, given.shape[1] + 1, given.shape[2]))
            joined[:, :-1], joined[:, -1:] = given, self.model.pulse(start, stop)
            return joined

        return self.network.simulate(trials, inputs, n_steps, self.readout, after_step)

    def learn_in_turn(self, n_steps: int, trials: Sequence[Streams], learn: StepHook) -> None:
        """Run one trial after another, since each learns from where the last one stopped."""
        for trial in trials:
            deque(self.run_trials(n_steps, [trial], learn), maxlen=0)

    def run_phase(self, phase: str, n_trials: int, times_ms: range) -> Iterator[Replay]:
        return self.sample(named_trials(phase, n_trials, self.streams), times_ms)

    def sample(self, trials: Sequence[Streams], times_ms: range) -> Iterator[Replay]:
        for block in self.run_trials(times_ms.stop - 1, trials):
            ahead = self.model.lead_in_ms + times_ms.start - 1 - block.start
            rows = slice(ahead if ahead >= 0 else ahead % times_ms.step, None, times_ms.step)
            parts = block.outputs, block.rates, block.inputs[:, :-1]
            shape = len(block.rates[rows]), len(trials)
            yield Replay(*(np.broadcast_to(p[rows].mT, (*shape, p.shape[1])) for p in parts))

    def train_by_force(self, target: Array, n_trials: int) -> None:
        """Train the readout by recursive least squares, while its output is fed back."""
        model = self.model
        update = RecursiveLeastSquares(
            model.n_units, target.shape[1], model.rls_penalty, model.precision, self.readout
        ).update
        target, steps = target.astype(model.precision), model.learning_steps(len(target))
        lead_in_ms = model.lead_in_ms

        def learn(step: int, rates: Array, output: Array) -> None:
            if step in steps:
                update(rates, output - target[step - lead_in_ms])

        self.learn_in_turn(len(target), named_trials("training", n_trials, self.streams), learn)

    def train_by_ridge(self, targets: Targets, lengths: Sequence[int], n_trials: int) -> None:
        block_samples = math.ceil(SAMPLES_PER_GRAM_UPDATE / n_trials)
        self.fit_by_ridge(self.model, targets, lengths, n_trials, block_samples)

    def train_readout(self, target: Array, n_trials: int, *, is_fed_back: bool) -> None:
        """Train all outputs on the target (time, output), by the faster of the exact methods."""
        if is_fed_back:
            self.train_by_force(target, n_trials)
        else:
            lengths = [len(target)] * target.shape[1]
            self.train_by_ridge(lambda start, stop: target[start:stop], lengths, n_trials)
