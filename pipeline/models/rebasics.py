"""The reservoir of basal dynamics, reBASICS (Kawai, Park and Asada 2023)."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from pipeline.core.cost import Cost, TrialSize
from pipeline.core.errors import (
    UnusableNetworkError,
    require,
    require_non_negative,
    require_positive,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.batched_rates import OpenLoopNetwork
from pipeline.models import rebasics_wiring as wiring
from pipeline.models.rebasics_base import Basis, BasisModel

PROBE_BLOCK_STEPS = 16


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

    g: float
    min_activity: float
    probe_window_ms: tuple[int, int]
    max_draws: int
    probe_noise_std: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(self, "max_draws")
        require_non_negative(self, "g", "min_activity", "probe_noise_std")
        start_ms, stop_ms = self.probe_window_ms
        require(0 <= start_ms < stop_ms, self, "probe_window_ms", "choose 0 <= start < end")

    @abstractmethod
    def draw_sources(self, n_units: int, rng: np.random.Generator) -> Array:
        """Return the units that connect to each unit, as (unit, source)."""

    def draw_weights(self, n_units: int, streams: Streams) -> tuple[sparse.csr_array, Array]:
        """Return W and w_in."""
        sources = self.draw_sources(n_units, streams.rng("connections"))
        weights = wiring.gaussian_weights(sources, self.g, streams.rng("recurrent weights"))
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

    n_neighbours: int
    n_connections: int
    neighbours_on_each_side: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(self, "n_neighbours", "n_connections")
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
        return wiring.ring_sources(n_units, self.n_candidates, self.n_connections, rng)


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
        is_known = self.n_neighbours in wiring.TORUS_NEIGHBOURHOODS
        require(is_known, self, "n_neighbours", "choose 4, 8 or 12 on a torus")

    @property
    def n_sources(self) -> int:
        return self.n_neighbours

    def draw_sources(self, n_units: int, rng: np.random.Generator) -> Array:
        return wiring.torus_sources(math.isqrt(n_units), self.n_neighbours)


@lasting("pipeline.models.rebasics.ModularReBasics")
@dataclass(frozen=True, kw_only=True)
class ModularReBasics(ReBasics):
    """Isolated modules, in which each unit hears E = `n_connections` others.

    Every module gives the same number of outputs. So it is the modules with too few active units
    that are drawn again, each up to `max_draws` times.
    """

    module_size: int
    n_connections: int

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(self, "module_size", "n_connections")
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
        return wiring.module_sources(n_units, self.module_size, self.n_connections, rng)

    def drawing_cost(self) -> Cost:
        return 2 * super().drawing_cost()  # about half of the modules converge, and are drawn again

    def draw_free_network(self, streams: Streams) -> Basis:
        n_each, n_missing = self.n_outputs // self.n_modules, self.n_units
        kept = []
        for attempt in range(self.max_draws):
            draw = streams.child(f"draw {attempt}")
            weights, input_weights = self.draw_weights(n_missing, draw)
            is_active = self.probe(self.assemble(weights, input_weights), draw)
            is_usable = is_active.reshape(-1, self.module_size).sum(axis=1) >= n_each
            units = np.flatnonzero(is_usable.repeat(self.module_size))
            kept.append((weights[units][:, units], input_weights[units], is_active[units]))
            if (n_missing := n_missing - len(units)) == 0:
                break
        else:
            raise UnusableNetworkError(
                f"{n_missing // self.module_size} modules converged in all {self.max_draws} draws"
            )
        blocks, inputs, activities = zip(*kept, strict=True)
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
