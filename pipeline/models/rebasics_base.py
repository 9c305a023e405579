"""What reBASICS and its ESN share: activity as a basis, and readouts that sum it into patterns."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse

from pipeline.core.capabilities import Replay, Targets
from pipeline.core.cost import Cost, TrialSize, work
from pipeline.core.errors import require, require_positive
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.shapes import require_places, require_shapes
from pipeline.core.streams import Streams
from pipeline.kernels.batched_rates import NoiseSource, OpenLoopNetwork, OpenLoopTrials
from pipeline.models.pulsed import PulsedTrials, PulsedUnits
from pipeline.models.rate_reservoir import RateReservoir
from pipeline.readouts.open_loop import SolverName

BLOCK_SAMPLES = 128


@lasting("pipeline.models.basis.Basis")
@dataclass(frozen=True, eq=False)
class Basis:
    """A drawn network, and the units that its readouts see."""

    network: OpenLoopNetwork
    is_active: Array
    output_units: Array

    def __post_init__(self) -> None:
        require_shapes(self, is_active=self.network.pulse_drive.shape)
        require_places(self, "output_units", len(self.is_active))

    def start_trials(self, n_trials: int, streams: Streams) -> OpenLoopTrials:
        return self.network.start_trials(n_trials, streams)


@lasting("pipeline.models.basis.BasisGenerator")
@dataclass(frozen=True, eq=False)
class BasisGenerator(PulsedTrials):
    """A basis with its trained readouts W_out (pattern, unit)."""

    basis: Basis
    readout: Array
    streams: Streams

    steps_per_output_block = BLOCK_SAMPLES

    def __post_init__(self) -> None:
        require_shapes(self, readout=(None, len(self.basis.output_units)))

    def run_phase(self, phase: str, n_trials: int, times_ms: range) -> Iterator[Replay]:
        trials = self.basis.start_trials(n_trials, self.streams.child(phase))
        for first in range(0, len(times_ms), BLOCK_SAMPLES):
            times = times_ms[first : first + BLOCK_SAMPLES]
            rates = trials.sample(times, self.basis.output_units).astype(float)
            yield Replay(np.tensordot(rates, self.readout, (2, 1)), rates, rates[..., :0])


@dataclass(frozen=True, kw_only=True)
class BasisModel(PulsedUnits, ABC):
    """A rate network without feedback, whose response to one pulse is summed into a pattern.

        τ dx/dt = −x + W tanh x + w_in u(t) + noise;    y = W_out tanh x[outputs]

    Parameters
    ----------
    n_outputs : int
        L, the number of units that the readout sees.
    noise_source : {"pooled", "fresh"}
        Whether the noise is read from random places in a pool of Gaussian draws, or drawn anew.
    solver : {"ridge", "rls"}
        Solve for the weights at which recursive least squares ends, or take its every step.
    precision : {"float32", "float64"}
        Of the network. The readout is always trained in double precision.
    """

    n_outputs: int
    noise_source: NoiseSource = "pooled"
    solver: SolverName = "ridge"
    precision: Literal["float32", "float64"] = "float32"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(self, "n_outputs")
        remedy = f"cannot exceed n_units={self.n_units}, since each output is a unit"
        require(self.n_outputs <= self.n_units, self, "n_outputs", remedy)

    @property
    def n_features(self) -> int:
        return self.n_outputs

    @abstractmethod
    def draw_free_network(self, streams: Streams) -> Basis:
        """Draw a network, and choose its output units."""

    def assemble(self, weights: sparse.csr_array, input_weights: Array) -> OpenLoopNetwork:
        return OpenLoopNetwork(
            weights=weights.astype(self.precision),
            pulse_drive=self.pulse_height * input_weights,
            dt_over_tau=1 / self.tau_ms,
            noise_std=self.noise_std,
            noise_source=self.noise_source,
            lead_in_ms=self.lead_in_ms,
            pulse_ms=self.pulse_ms,
        )

    @property
    def n_sources(self) -> int:
        """How many units each one hears."""
        return getattr(self, "n_connections", 10)

    def trials_cost(self, trials: TrialSize) -> Cost:
        size, width = self.n_units, np.dtype(self.precision).itemsize / 4
        n_passes = width * (4 + 0.7 * self.n_sources) * (1 + trials.n_trials)
        n_draws = 2 * size * trials.n_trials * (self.noise_source == "fresh")
        held = size * (6 * self.n_sources + 4 * width * trials.n_trials)
        step = work(calls=25, elements=size * n_passes, functions=n_draws, held=held)
        return (self.lead_in_ms + trials.n_steps) * step

    def drawing_cost(self) -> Cost:
        return work(matrix=40 * min(self.n_units, 500) ** 3)

    def pattern_cost(self, n_outputs: int, training: TrialSize, test: TrialSize) -> Cost:
        size, n_trials = self.n_outputs, max(training.n_trials, test.n_trials)
        sample = work(matrix=0.6 * size**2, held=2 * size * (size + 2 * BLOCK_SAMPLES * n_trials))
        sample += (self.solver == "rls") * work(calls=24, elements=size**2 / 2)
        fitting = training.n_trials * training.n_steps / self.rls_every_ms * sample
        return self.drawing_cost() + self.trials_cost(training) + fitting + self.trials_cost(test)

    def drive_cost(self, n_steps: float) -> Cost:
        return self.drawing_cost() + n_steps * self.sample_ms * self.stepping_cost(
            self.n_sources, 1
        )

    def learn_patterns(
        self, targets: Targets, lengths: Sequence[int], n_trials: int, streams: Streams
    ) -> BasisGenerator:
        readout = np.zeros((len(lengths), self.n_outputs))
        generator = BasisGenerator(self.draw_free_network(streams), readout, streams)
        generator.fit_by_ridge(self, targets, lengths, n_trials, BLOCK_SAMPLES, self.solver)
        return generator

    def reservoir(self, n_inputs: int, streams: Streams) -> RateReservoir:
        basis = self.draw_free_network(streams)
        return self.driven(basis.network.weights, basis.output_units, n_inputs, streams)

    def learn_pattern(self, target: Array, n_trials: int, streams: Streams) -> BasisGenerator:
        lengths = [len(target)] * target.shape[1]
        return self.learn_patterns(
            lambda start, stop: target[start:stop], lengths, n_trials, streams
        )
