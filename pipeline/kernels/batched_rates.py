"""A large, sparse network of rate units that runs by itself after one pulse.

With nothing fed back, no trial waits for a readout, so all advance together. That shares the cost
of reading each weight, and leaves arithmetic on arrays of (trial, unit) as the whole cost.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, count, islice, pairwise
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.sparse import csr_array

from pipeline.core.backend import has_twin
from pipeline.core.errors import require_shapes
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.arrays import Order, aligned_zeros
from pipeline.kernels.trial_products import TILE_STEPS, Tile, tiles_of

NoiseSource = Literal["pooled", "fresh"]

# Each step draws its noise segment by segment, so these three decide the numbers.
SEGMENT_BYTES = 2**19
SEGMENT_MULTIPLE = 12
NOISE_POOL_SIZE = 2**18  # more than a segment holds, so that no two of its units share their noise


@lasting("pipeline.models.open_loop_network.OpenLoopNetwork")
@dataclass(frozen=True, kw_only=True, eq=False)
class OpenLoopNetwork:
    """Rate units, advanced by forward Euler in steps of 1 ms.

        x ← x + (dt/τ) (−x + W r + w_in u + noise);    r = tanh x

    A trial starts at −`lead_in_ms` from x ~ U(−1, 1), and u is on for the `pulse_ms` before time
    0. The precision of the simulation is that of `weights`.
    """

    weights: csr_array  # W, (unit, unit)
    pulse_drive: Array  # w_in u while the pulse is on, (unit,)
    dt_over_tau: float
    noise_std: float
    noise_source: NoiseSource
    lead_in_ms: int
    pulse_ms: int

    def __post_init__(self) -> None:
        require_shapes(self, pulse_drive=(None,), weights=2 * self.pulse_drive.shape)

    @property
    def has_fresh_noise(self) -> bool:
        return self.noise_source == "fresh" and self.noise_std > 0

    def start_trials(self, n_trials: int, streams: Streams) -> "OpenLoopTrials":
        states = streams.rng("initial state").uniform(-1, 1, (n_trials, len(self.pulse_drive)))
        return open_loop_trials(self, states.T, streams.rng("noise"))


@has_twin
def open_loop_trials(
    network: OpenLoopNetwork, states: Array, rng: np.random.Generator
) -> "OpenLoopTrials":
    """Start from these states (unit, trial), with `rng` for the noise."""
    return OpenLoopTrials(network, states, rng)


class OpenLoopTrials:
    def __init__(self, network: OpenLoopNetwork, states: Array, rng: np.random.Generator) -> None:
        self.time_ms = -network.lead_in_ms
        self._network = network
        dtype, gain = network.weights.dtype, network.dt_over_tau
        n_trials = states.shape[1]
        tiles = tiles_of(gain * network.weights, n_trials)
        order = tiles[0].product.order
        self._states = np.array(states.T, dtype, order=order)
        self._later_states = np.empty_like(self._states)
        size, self._n_noisy_segments = segments_of(network, n_trials)
        if network.has_fresh_noise:
            self._noise = fresh_noise(gain * network.noise_std, (size, n_trials), dtype, order, rng)
        else:
            self._noise = NoisePool(network, size, n_trials, rng).runs(order)
        self._runners = [_TileRunner(tile, network, size) for tile in tiles]

    @property
    def states(self) -> Array:
        return self._states.T

    @property
    def rates(self) -> Array:
        return np.tanh(self._states).T

    def nudge(self, amount: float) -> None:
        self._states += amount

    def run_until(self, time_ms: int) -> None:
        self._run(time_ms, {})

    def sample(self, times_ms: range, units: Array) -> Array:
        """Return the rates (time, trial, unit) at these times, which begin a spacing or more ahead.

        A twin returns an array on its device, so use its own methods and operators on it.
        """
        shape = len(times_ms), len(self._states), len(units)
        states, order = np.empty(shape, self._states.dtype), np.argsort(units)
        in_order = units[order]
        for runner in self._runners:
            runner.watch(in_order)
        self._run(times_ms[-1], dict(zip(times_ms, states, strict=True)))
        return np.tanh(states, states).take(np.argsort(order), axis=2)

    def _run(self, until_ms: int, samples: dict[int, Array]) -> None:
        for start_ms in range(self.time_ms, until_ms, TILE_STEPS):
            times_ms = range(start_ms, min(start_ms + TILE_STEPS, until_ms))
            noise = {t: list(islice(self._noise, self._n_noisy_segments)) for t in times_ms}
            # In turn: a tile is so little work that handing it to a thread slows the step.
            for runner in self._runners:
                runner.run(self._states, self._later_states, noise, samples)
            self._states, self._later_states = self._later_states, self._states
            self.time_ms = times_ms.stop


class _TileRunner:
    def __init__(self, tile: Tile, network: OpenLoopNetwork, segment_size: int) -> None:
        self._tile, self._network, units = tile, network, tile.units
        self._states = aligned_zeros(
            tile.product.rates.shape, network.weights.dtype, tile.product.order
        )
        self._pulse = (network.dt_over_tau * network.pulse_drive[units]).astype(self._states.dtype)
        self._own_states = self._states[:, tile.halo :][:, : tile.core.stop - tile.core.start]
        # Runs of units in one segment: their states here, and their places there and in the whole.
        self._runs = []
        borders = sorted({0, *np.flatnonzero(units % segment_size == 0).tolist(), len(units)})
        for start, stop in pairwise(borders):
            segment, first = divmod(int(units[start]), segment_size)
            in_segment = slice(first, first + stop - start)
            in_network = slice(units[start], units[start] + stop - start)
            self._runs.append((self._states[:, start:stop], segment, in_segment, in_network))
        self.watch(units[:0])

    def watch(self, units: Array) -> None:
        """Sample those of these sorted units that are the tile's own."""
        core = self._tile.core
        self._columns = slice(*np.searchsorted(units, [core.start, core.stop]))
        self._watched = units[self._columns] - core.start + self._tile.halo

    def run(
        self, before: Array, after: Array, noise: dict[int, list[Array]], samples: dict[int, Array]
    ) -> None:
        """Take a step from each time in `noise`, which has that step's noise for each segment."""
        states, product = self._states, self._tile.product
        decay, pulse_ms = 1 - self._network.dt_over_tau, self._network.pulse_ms
        for own_states, _, _, in_network in self._runs:
            own_states[:] = before[:, in_network]
        for time_ms, by_segment in noise.items():
            np.tanh(states, product.rates)
            states *= decay
            product.add_to(states)
            for own_states, segment, in_segment, _ in self._runs if by_segment else ():
                own_states += by_segment[segment][:, in_segment]
            if -pulse_ms <= time_ms < 0:
                states += self._pulse
            if (sample := samples.get(time_ms + 1)) is not None:
                sample[:, self._columns] = states[:, self._watched]
        after[:, self._tile.core] = self._own_states


def segments_of(network: OpenLoopNetwork, n_trials: int) -> tuple[int, int]:
    """Return how many units draw their noise together, and how many such draws a step makes."""
    n_units = len(network.pulse_drive)
    n_segments = math.ceil(n_units * n_trials * network.weights.dtype.itemsize / SEGMENT_BYTES)
    size = SEGMENT_MULTIPLE * math.ceil(n_units / (n_segments * SEGMENT_MULTIPLE))
    return size, math.ceil(n_units / size) if network.noise_std else 0


def fresh_noise(
    std: float, shape: tuple[int, int], dtype: np.dtype, order: Order, rng: np.random.Generator
) -> Iterator[Array]:
    """Yield independent Gaussian draws (trial, unit), for a shape of (unit, trial)."""
    while True:
        yield np.asarray((std * rng.standard_normal(shape, dtype)).T, order=order)


class NoisePool:
    """Gaussian draws, of which each segment takes a run at each step, from a new random place.

    A draw costs more than all the rest of a step. This way each unit and trial still gets white
    noise at every step, uncorrelated with that of any other, for the cost of one addition.
    A run of the `values` goes through the trials first, and then through the units.
    """

    def __init__(
        self, network: OpenLoopNetwork, n_units: int, n_trials: int, rng: np.random.Generator
    ) -> None:
        self._n_units, self._n_trials = n_units, n_trials
        draws = rng.standard_normal(NOISE_POOL_SIZE)
        draws = (draws - draws.mean()) * (network.dt_over_tau * network.noise_std / draws.std())
        n_wrapped = NOISE_POOL_SIZE + (n_units + 1) * n_trials
        self.values = np.resize(draws.astype(network.weights.dtype), n_wrapped)
        batches = (rng.integers(NOISE_POOL_SIZE, size=1024).tolist() for _ in count())
        self.starts: Iterator[int] = chain.from_iterable(batches)

    def runs(self, order: Order) -> Iterator[Array]:
        """Yield each run as (trial, unit)."""
        n_units, n_trials = self._n_units, self._n_trials
        table = sliding_window_view(self.values, 2 * n_trials - 1)[::n_trials].T
        table = table.copy() if order == "C" else table  # each trial's share is then contiguous
        for start in self.starts:
            column, row = divmod(start, n_trials)
            yield table[row : row + n_trials, column : column + n_units]
