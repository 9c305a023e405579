"""Noisy leaky tanh units, with sparse weights or those of waves on a grid, in batches.

x' = (1 − leak) x + leak tanh(W x + W_in s + noise)
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import get_blas_funcs
from scipy.sparse import csr_array

from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.arrays import accumulating_product, aligned_zeros

NOISE_OFFSETS = 2**14


class LeakyUnits(NamedTuple):
    """The first units hear the input, and the first `n_features` are read."""

    n_units: int
    n_features: int
    leak: float
    noise: float  # the half-width of its uniform law
    precision: str


class LeakyBatch(ABC):
    """States with the axes (unit, copy), starting from 0.

    Drawing the noise afresh would take as long as all the rest of a step. So each step reads it
    from a table of independent draws, starting at a random place.
    """

    def __init__(
        self, units: LeakyUnits, input_weights: Array, n_copies: int, streams: Streams
    ) -> None:
        self.units = units
        self.input_weights = input_weights
        self.state, self.summed = (
            aligned_zeros((units.n_units, n_copies), units.precision) for _ in "ab"
        )
        size = self.state.size
        self.noise_rng = streams.rng("noise")
        draws = self.noise_rng.uniform(-units.noise, units.noise, size + NOISE_OFFSETS)
        self.noise_table = draws.astype(units.precision)

    @abstractmethod
    def recurrence(self) -> Callable[[], None]:
        """Return a function that writes W `state` into `summed`."""

    def drive(self, inputs: Array, every: int = 1) -> Array:
        units, size = self.units, self.state.size
        state, summed = self.state.reshape(-1), self.summed.reshape(-1)
        recur, noise = self.recurrence(), self.noise_table
        axpy, scale = get_blas_funcs(("axpy", "scal"), dtype=state.dtype)
        hearing, read = self.summed[: len(self.input_weights)], self.state[: units.n_features]
        heard = (self.input_weights @ np.swapaxes(inputs, 1, 2)).astype(state.dtype)
        # Whole doubles, so that the places do not depend on how a series is cut into blocks.
        places = (NOISE_OFFSETS * self.noise_rng.random(len(inputs))).astype(int).tolist()
        features = np.empty((len(inputs[::every]), *read.shape), state.dtype)
        for step, place in enumerate(places):
            recur()
            hearing += heard[step]
            axpy(noise[place : place + size], summed)
            np.tanh(summed, summed)
            scale(1 - units.leak, state)
            axpy(summed, state, size, units.leak)
            if step % every == 0:
                features[step // every] = read
        return np.swapaxes(features, 1, 2)


class SparseBatch(LeakyBatch):
    def __init__(
        self,
        units: LeakyUnits,
        input_weights: Array,
        weights: csr_array,
        n_copies: int,
        streams: Streams,
    ) -> None:
        super().__init__(units, input_weights, n_copies, streams)
        self.weights = weights

    def recurrence(self) -> Callable[[], None]:
        add_product = accumulating_product(self.weights, self.state.shape[1])

        def recur() -> None:
            self.summed.fill(0)
            add_product(self.state, self.summed)

        return recur


class Medium(NamedTuple):
    """W = (A − (1 − leak) I) / leak, where A steps the velocities o and the pressures p:

    o' = (1 − damping) o − grad(coupling p)
    p' = (1 − pressure_damping) p − coupling div(o')
    """

    coupling: Array  # (row, column)
    damping: float
    pressure_damping: float


class WaveBatch(LeakyBatch):
    """The units are p, then o along the rows, then o along the columns, each row by row.

    W is never formed: W x = x + (A x − x) / leak is a few differences of shifted arrays.
    """

    def __init__(
        self,
        units: LeakyUnits,
        input_weights: Array,
        medium: Medium,
        n_copies: int,
        streams: Streams,
    ) -> None:
        super().__init__(units, input_weights, n_copies, streams)
        self.medium = medium
        self.retune(np.ones(n_copies), np.zeros((n_copies, units.n_features)))

    def retune(self, speed: Array, added_damping: Array) -> None:
        leak, precision = self.units.leak, self.units.precision
        coupling = self.medium.coupling.reshape(-1, 1) * speed
        damping = self.medium.damping + added_damping.T
        self.coupling_over_leak = (coupling / leak).astype(precision).ravel()
        self.damping_over_leak = (damping / leak).astype(precision).ravel()

    def recurrence(self) -> Callable[[], None]:
        side, leak, n_copies = len(self.medium.coupling), self.units.leak, self.state.shape[1]
        coupling, damping = self.coupling_over_leak, self.damping_over_leak
        axpy, is_damped = get_blas_funcs("axpy", dtype=self.state.dtype), damping.any()
        state, summed = self.state.reshape(3, -1), self.summed.reshape(3, -1)
        pressure, velocity, to_pressure, to_velocity = state[0], state[1:], summed[0], summed[1:]
        stepped = aligned_zeros(velocity.shape, state.dtype)
        flat_velocity = velocity.reshape(-1)
        flat_stepped, flat_to_velocity = stepped.reshape(-1), to_velocity.reshape(-1)
        # A neighbour is a fixed distance away in memory. Along a row that runs past the row's
        # end, so the edge column is written again. Views are made once: they cost as much as sums.
        row, column = side * n_copies, n_copies

        def edge(field: Array, index: int) -> Array:
            return field.reshape(side, side, n_copies)[:, index]

        padded = aligned_zeros((row + len(pressure),), state.dtype)
        scaled, scaled_above, scaled_left = (
            padded[row:],
            padded[:-row],
            padded[row - column : -column],
        )
        to_down, to_across = to_velocity
        down, across = stepped
        first_scaled, first_across = edge(scaled, 0), edge(to_across, 0)
        last_across, last_to_pressure = edge(across, -1), edge(to_pressure, -1)
        inner_across, next_across = across[:-column], across[column:]
        next_down, with_next_column, with_next_row = (
            down[row:],
            to_pressure[:-column],
            to_pressure[:-row],
        )
        pressure_gain = 1 - self.medium.pressure_damping / leak

        def recur() -> None:
            np.multiply(coupling, pressure, out=scaled)
            np.subtract(scaled_above, scaled, out=to_down)
            np.subtract(scaled_left, scaled, out=to_across)
            np.multiply(first_scaled, -1, out=first_across)  # NumPy 2.4's negative errs on strides
            if is_damped:
                np.multiply(damping, velocity, out=stepped)
                np.subtract(to_velocity, stepped, out=to_velocity)
            stepped[:] = velocity
            axpy(flat_to_velocity, flat_stepped, stepped.size, leak)
            axpy(flat_velocity, flat_to_velocity)
            np.subtract(inner_across, next_across, out=with_next_column)
            last_to_pressure[:] = last_across
            axpy(down, to_pressure)
            axpy(next_down, with_next_row, len(next_down), -1.0)
            np.multiply(to_pressure, coupling, out=to_pressure)
            axpy(pressure, to_pressure, len(pressure), pressure_gain)

        return recur
