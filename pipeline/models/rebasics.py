"""The reservoir of basal dynamics, reBASICS, and its random control (Kawai, Park and Asada 2023).

Each function of wiring returns the sources of every unit, as (unit, source).
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import sparse
from scipy.sparse import csr_array

from pipeline.core.backend import one_ahead
from pipeline.core.capabilities import Replay, Targets
from pipeline.core.cost import Cost, TrialSize, work
from pipeline.core.errors import (
    NonNegative,
    Positive,
    UnusableNetworkError,
    require,
    require_places,
    require_shapes,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.batched_rates import NoiseSource, OpenLoopNetwork, OpenLoopTrials
from pipeline.models.connectivity import with_spectral_radius
from pipeline.models.pulsed import PulsedTrials, PulsedUnits, RateReservoir
from pipeline.readouts.open_loop import SolverName

# For each size of a lattice neighbourhood, the largest squared distance within it.
TORUS_NEIGHBOURHOODS = {4: 1, 8: 2, 12: 4}
BLOCK_SAMPLES = 128
PROBE_BLOCK_STEPS = 16


def ring_sources(n_units: int, n_neighbours: int, count: int, rng: np.random.Generator) -> Array:
    """Choose among the `n_neighbours` nearest units on a ring, half of them on each side."""
    reach = n_neighbours // 2
    offsets = _choose(n_units, n_neighbours, count, rng) - reach
    return (np.arange(n_units)[:, None] + offsets + (offsets >= 0)) % n_units


def torus_sources(side: int, n_neighbours: int) -> Array:
    """Take all of the `n_neighbours` nearest units on a square lattice whose edges are joined."""
    down, right = np.mgrid[-2:3, -2:3]
    squared = down**2 + right**2
    is_near = (squared > 0) & (squared <= TORUS_NEIGHBOURHOODS[n_neighbours])
    row, column = np.divmod(np.arange(side**2)[:, None], side)
    return (row + down[is_near]) % side * side + (column + right[is_near]) % side


def module_sources(n_units: int, module_size: int, count: int, rng: np.random.Generator) -> Array:
    """Choose among the other units of the same module, a run of `module_size` units."""
    module, place = np.divmod(np.arange(n_units)[:, None], module_size)
    others = _choose(n_units, module_size - 1, count, rng)
    return module * module_size + others + (others >= place)


def gaussian_weights(sources: Array, g: float, rng: np.random.Generator) -> csr_array:
    """Return W with entries from N(0, g² / E), for E sources a unit; [i, j] connects j to i."""
    n_units, count = sources.shape
    values = g / np.sqrt(count) * rng.standard_normal(sources.size)
    columns = np.sort(sources, axis=1).ravel().astype(np.int32)
    row_starts = np.arange(0, sources.size + 1, count, dtype=np.int32)
    return csr_array((values, columns, row_starts), shape=(n_units, n_units))


def _choose(n_rows: int, n_candidates: int, count: int, rng: np.random.Generator) -> Array:
    """Return `count` different candidates in each row, by Floyd's algorithm."""
    chosen = np.empty((n_rows, count), int)
    for column, highest in enumerate(range(n_candidates - count, n_candidates)):
        draws = rng.integers(highest + 1, size=n_rows)
        is_taken = (chosen[:, :column] == draws[:, None]).any(axis=1)
        chosen[:, column] = np.where(is_taken, highest, draws)
    return chosen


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

    def training_features(self, n_trials: int, times_ms: range) -> Iterator[Array]:
        return self._rates("training", n_trials, times_ms)

    def test_blocks(self, n_steps: int, n_trials: int, n_traced_units: int) -> Iterator[Replay]:
        def read_out(rates: Array) -> Replay:
            outputs = rates.reshape(-1, rates.shape[2]) @ self.readout.T
            outputs = outputs.reshape(len(rates), n_trials, -1)
            return Replay(outputs, rates[..., :n_traced_units], np.empty((len(rates), n_trials, 0)))

        return one_ahead(map(read_out, self._rates("test", n_trials, range(1, n_steps + 1))))

    def _rates(self, phase: str, n_trials: int, times_ms: range) -> Iterator[Array]:
        trials = self.basis.start_trials(n_trials, self.streams.child(phase))
        for first in range(0, len(times_ms), BLOCK_SAMPLES):
            times = times_ms[first : first + BLOCK_SAMPLES]
            yield trials.sample(times, self.basis.output_units).astype(float)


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

    n_outputs: Positive[int]
    noise_source: NoiseSource = "pooled"
    solver: SolverName = "ridge"
    precision: Literal["float32", "float64"] = "float32"

    def __post_init__(self) -> None:
        super().__post_init__()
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
        has_fresh_noise = self.noise_source == "fresh" and self.noise_std > 0
        n_draws = 2 * size * trials.n_trials * has_fresh_noise
        held = size * (6 * self.n_sources + 4 * width * trials.n_trials)
        step = work(calls=25, elements=size * n_passes, functions=n_draws, held=held)
        if not has_fresh_noise:
            n_read = size * (1.5 * self.n_sources + 2 * trials.n_trials)
            step = step.with_twin(n_steps=1, n_bytes=4 * width * n_read)
        return (self.lead_in_ms + trials.n_steps) * step

    def drawing_cost(self) -> Cost:
        return work(matrix=40 * min(self.n_units, 500) ** 3)

    def pattern_cost(self, n_outputs: int, training: TrialSize, test: TrialSize) -> Cost:
        size, n_trials = self.n_outputs, max(training.n_trials, test.n_trials)
        sample = work(matrix=0.6 * size**2, held=2 * size * (size + 2 * BLOCK_SAMPLES * n_trials))
        if self.solver == "rls":
            sample += work(calls=24, elements=size**2 / 2)
        else:
            sample = sample.with_twin(n_bytes=16 * size)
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
        generator.fit_by_ridge(self, targets, lengths, n_trials, self.solver)
        return generator

    def reservoir(self, n_inputs: int, streams: Streams) -> RateReservoir:
        basis = self.draw_free_network(streams)
        return self.driven(basis.network.weights, basis.output_units, n_inputs, streams)

    def learn_pattern(self, target: Array, n_trials: int, streams: Streams) -> BasisGenerator:
        lengths = [len(target)] * target.shape[1]
        return self.learn_patterns(
            lambda start, stop: target[start:stop], lengths, n_trials, streams
        )


@dataclass(frozen=True, kw_only=True)
class ReBasics(BasisModel):
    """Local or modular wiring tames a chaotic gain into many limit cycles, which form a basis.

    The outputs are drawn from the units that stay active in a probe trial. A network with too few
    of them is drawn again.

    Parameters
    ----------
    g : float
        A unit's E incoming weights have the standard deviation g / √E.
    min_activity : float
        The least range of an active unit's rate, within `probe_window_ms`.
    max_draws : int
        After this many failures, the cell is recorded as having no usable network.
    probe_noise_std : float or None
        The noise of the probe trial; None is `noise_std`. Strong noise lets dead units pass.
    """

    g: NonNegative[float]
    min_activity: NonNegative[float]
    probe_window_ms: tuple[int, int]
    max_draws: Positive[int]
    probe_noise_std: NonNegative[float | None] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        start_ms, stop_ms = self.probe_window_ms
        require(0 <= start_ms < stop_ms, self, "probe_window_ms", "choose 0 <= start < end")

    @abstractmethod
    def draw_sources(self, n_units: int, rng: np.random.Generator) -> Array:
        """Return the units that connect to each unit, as (unit, source)."""

    def draw_weights(self, n_units: int, streams: Streams) -> tuple[sparse.csr_array, Array]:
        """Return W and w_in."""
        sources = self.draw_sources(n_units, streams.rng("connections"))
        weights = gaussian_weights(sources, self.g, streams.rng("recurrent weights"))
        return weights, streams.rng("input weights").standard_normal(n_units)

    def probe(self, network: OpenLoopNetwork, streams: Streams) -> Array:
        """Return which units stay active in one trial."""
        start_ms, stop_ms = self.probe_window_ms
        if self.probe_noise_std is not None:
            network = replace(network, noise_std=self.probe_noise_std)
        trial = network.start_trials(1, streams.child("probe"))
        trial.run_until(start_ms)
        lowest = highest = trial.rates[:, 0]
        times_ms, units = range(start_ms + 1, stop_ms + 1), np.arange(len(lowest))
        for first in range(0, len(times_ms), PROBE_BLOCK_STEPS):
            rates = trial.sample(times_ms[first : first + PROBE_BLOCK_STEPS], units)[:, 0]
            lowest, highest = np.minimum(lowest, rates.min(0)), np.maximum(highest, rates.max(0))
        return highest - lowest >= self.min_activity

    def drawing_cost(self) -> Cost:
        return 1.5 * self.trials_cost(TrialSize(1, self.probe_window_ms[1]))

    def draw_free_network(self, streams: Streams) -> Basis:
        for attempt in range(self.max_draws):
            draw = streams.child(f"draw {attempt}")
            network = self.assemble(*self.draw_weights(self.n_units, draw))
            is_active = self.probe(network, draw)
            if np.count_nonzero(is_active) >= self.n_outputs:
                outputs = choose_active(is_active, self.n_outputs, draw.rng("outputs"))
                return Basis(network, is_active, outputs)
        raise UnusableNetworkError(
            f"fewer than {self.n_outputs} units stayed active in each of {self.max_draws} draws"
        )


@lasting("pipeline.models.rebasics.RingReBasics")
@dataclass(frozen=True, kw_only=True)
class RingReBasics(ReBasics):
    """Each unit of a ring hears E = `n_connections` of its M = `n_neighbours` nearest units.

    Parameters
    ----------
    neighbours_on_each_side : bool
        Whether there are M on each side, and not M in all.
    """

    n_neighbours: Positive[int]
    n_connections: Positive[int]
    neighbours_on_each_side: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        remedy = "must be even, since half of the neighbours lie on each side"
        require(self.n_candidates % 2 == 0, self, "n_neighbours", remedy)
        remedy = f"must be below n_units={self.n_units}"
        require(self.n_candidates < self.n_units, self, "n_neighbours", remedy)
        remedy = f"cannot exceed n_neighbours={self.n_neighbours}, from which they are chosen"
        require(self.n_connections <= self.n_candidates, self, "n_connections", remedy)

    @property
    def n_candidates(self) -> int:
        return self.n_neighbours * (1 + self.neighbours_on_each_side)

    def draw_sources(self, n_units: int, rng: np.random.Generator) -> Array:
        return ring_sources(n_units, self.n_candidates, self.n_connections, rng)


@lasting("pipeline.models.rebasics.TorusReBasics")
@dataclass(frozen=True, kw_only=True)
class TorusReBasics(ReBasics):
    """Each unit of a square lattice with joined edges hears all M = `n_neighbours` nearest."""

    n_neighbours: int

    def __post_init__(self) -> None:
        super().__post_init__()
        side = math.isqrt(self.n_units)
        require(side >= 5, self, "n_units", "a torus needs at least 5 × 5 = 25 units")
        remedy = f"the torus is square, so choose {side**2} ({side} × {side}) or {(side + 1) ** 2}"
        require(side**2 == self.n_units, self, "n_units", remedy)
        is_known = self.n_neighbours in TORUS_NEIGHBOURHOODS
        require(is_known, self, "n_neighbours", "choose 4, 8 or 12 on a torus")

    @property
    def n_sources(self) -> int:
        return self.n_neighbours

    def draw_sources(self, n_units: int, rng: np.random.Generator) -> Array:
        return torus_sources(math.isqrt(n_units), self.n_neighbours)


@lasting("pipeline.models.rebasics.ModularReBasics")
@dataclass(frozen=True, kw_only=True)
class ModularReBasics(ReBasics):
    """Isolated modules, in which each unit hears E = `n_connections` others.

    Every module gives the same number of outputs. So it is the modules with too few active units
    that are drawn again, each up to `max_draws` times.
    """

    module_size: Positive[int]
    n_connections: Positive[int]

    def __post_init__(self) -> None:
        super().__post_init__()
        remedy = f"must be a multiple of module_size={self.module_size}"
        require(self.n_units % self.module_size == 0, self, "n_units", remedy)
        remedy = f"must be a multiple of the number of modules, {self.n_modules}"
        require(self.n_outputs % self.n_modules == 0, self, "n_outputs", remedy)
        remedy = f"cannot exceed the {self.module_size - 1} other units of a module"
        require(self.n_connections < self.module_size, self, "n_connections", remedy)

    @property
    def n_modules(self) -> int:
        return self.n_units // self.module_size

    def draw_sources(self, n_units: int, rng: np.random.Generator) -> Array:
        return module_sources(n_units, self.module_size, self.n_connections, rng)

    def drawing_cost(self) -> Cost:
        return 2 * super().drawing_cost()  # about half of the modules converge, and are drawn again

    def draw_free_network(self, streams: Streams) -> Basis:
        n_each, n_missing = self.n_outputs // self.n_modules, self.n_units
        usable = []
        for attempt in range(self.max_draws):
            draw = streams.child(f"draw {attempt}")
            weights, input_weights = self.draw_weights(n_missing, draw)
            is_active = self.probe(self.assemble(weights, input_weights), draw)
            is_usable = is_active.reshape(-1, self.module_size).sum(axis=1) >= n_each
            units = np.flatnonzero(is_usable.repeat(self.module_size))
            usable.append((weights[units][:, units], input_weights[units], is_active[units]))
            if (n_missing := n_missing - len(units)) == 0:
                break
        else:
            raise UnusableNetworkError(
                f"{n_missing // self.module_size} modules converged in all {self.max_draws} draws"
            )
        blocks, inputs, activities = zip(*usable, strict=True)
        network = self.assemble(sparse.block_diag(blocks, format="csr"), np.concatenate(inputs))
        is_active, rng = np.concatenate(activities), streams.rng("outputs")
        chosen = choose_active(is_active.reshape(self.n_modules, -1), n_each, rng)
        chosen += self.module_size * np.arange(self.n_modules)[:, None]
        return Basis(network, is_active, rng.permutation(chosen.ravel()))


def choose_active(is_active: Array, count: int, rng: np.random.Generator) -> Array:
    """Return the places of `count` random active units along the last axis.

    Every unit draws a lot, active or not. So a unit that rounding moves across the threshold, on
    another processor or in another precision, changes one output and not all of them.
    """
    lots = np.where(is_active, rng.random(is_active.shape), np.inf)
    return lots.argsort()[..., :count].copy()


@lasting("pipeline.models.pulsed_esn.PulsedEchoStateNetwork")
@dataclass(frozen=True, kw_only=True)
class PulsedEchoStateNetwork(BasisModel):
    """The units of reBASICS, each hearing `n_connections` others from anywhere in the network.

    Its activity is meant to fade, so no unit is set aside for converging.
    """

    n_connections: Positive[int]
    spectral_radius: NonNegative[float]

    def __post_init__(self) -> None:
        super().__post_init__()
        remedy = f"must be below n_units={self.n_units}"
        require(self.n_connections < self.n_units, self, "n_connections", remedy)

    def draw_free_network(self, streams: Streams) -> Basis:
        n_units, rng = self.n_units, streams.rng("connections")
        sources = module_sources(n_units, n_units, self.n_connections, rng)
        weights = gaussian_weights(sources, 1.0, streams.rng("recurrent weights"))
        network = self.assemble(
            with_spectral_radius(weights, self.spectral_radius),
            streams.rng("input weights").standard_normal(n_units),
        )
        outputs = streams.rng("outputs").permutation(n_units)[: self.n_outputs]
        return Basis(network, np.ones(n_units, bool), outputs)
