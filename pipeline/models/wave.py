"""The wave reservoir of Yuan, Wiggins and Botteldooren 2024, and its control with a random W.

x' = (1 − leak) x + leak tanh(W x + W_in s + noise)
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from scipy.sparse import csr_array

from pipeline.core.cost import Cost, work
from pipeline.core.errors import (
    Bounded,
    Bounds,
    NonNegative,
    Positive,
    require,
    require_shapes,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.wave_grid import LeakyBatch, LeakyUnits, Medium, SparseBatch, WaveBatch
from pipeline.models.connectivity import random_sparse


@dataclass(frozen=True, kw_only=True)
class LeakyModel(Bounded, ABC):
    """3 n² units, of which the first n hear the input and the first n² are the features.

    Parameters
    ----------
    grid_size : int
        n.
    input_scale, noise : float
        The half-widths of the uniform laws of W_in and of the noise.
    """

    grid_size: Annotated[int, Bounds(at_least=2)]
    leak: Annotated[float, Bounds(above=0, at_most=1)]
    input_scale: Positive[float]
    noise: NonNegative[float]
    precision: Literal["float32", "float64"] = "float32"

    @property
    def n_features(self) -> int:
        return self.grid_size**2

    @property
    def units(self) -> LeakyUnits:
        return LeakyUnits(
            3 * self.n_features, self.n_features, self.leak, self.noise, self.precision
        )

    @abstractmethod
    def network(self, n_inputs: int, streams: Streams) -> "LeakyNetwork": ...

    def batch_cost(self, n_steps: float, n_copies: int) -> Cost:
        size = self.units.n_units * n_copies * np.dtype(self.precision).itemsize / 8
        return n_steps * work(calls=25, elements=11 * size, held=6 * size)

    def drive_cost(self, n_steps: float) -> Cost:
        # One copy has short rows, on which each strided call costs as much as several plain ones.
        return self.batch_cost(n_steps, 1) + n_steps * work(calls=30)

    def reservoir(self, n_inputs: int, streams: Streams) -> "SingleCopy":
        return SingleCopy(self.network(n_inputs, streams), streams)

    def draw_input_weights(self, n_inputs: int, streams: Streams) -> Array:
        shape = (self.grid_size, n_inputs)
        return streams.rng("input weights").uniform(-self.input_scale, self.input_scale, shape)


@dataclass(frozen=True, kw_only=True, eq=False)
class LeakyNetwork(ABC):
    model: LeakyModel
    input_weights: Array  # (unit that hears, channel)

    def __post_init__(self) -> None:
        require_shapes(self, input_weights=(self.model.grid_size, None))

    @property
    def n_inputs(self) -> int:
        return self.input_weights.shape[1]

    @property
    def n_features(self) -> int:
        return self.model.n_features

    @abstractmethod
    def batch(self, n_copies: int, streams: Streams) -> LeakyBatch: ...


@lasting("pipeline.models.leaky.SingleCopy")
@dataclass(eq=False)
class SingleCopy:
    """One copy, as an ordinary reservoir. Without a state and a noise stream, it starts anew."""

    network: LeakyNetwork
    streams: Streams
    state: Array | None = None
    noise_rng: np.random.Generator | None = None

    def __post_init__(self) -> None:
        self.copy = self.network.batch(1, self.streams)
        if self.state is not None:
            require_shapes(self, state=self.copy.state.shape)
            self.copy.state[:] = self.state
        self.copy.noise_rng = self.noise_rng or self.copy.noise_rng
        self.state, self.noise_rng = self.copy.state, self.copy.noise_rng  # both change in place

    @property
    def n_inputs(self) -> int:
        return self.network.n_inputs

    @property
    def n_features(self) -> int:
        return self.network.n_features

    def reset(self) -> None:
        self.state = self.noise_rng = None
        self.__post_init__()

    def drive(self, inputs: Array) -> Array:
        return self.copy.drive(np.asarray(inputs)[:, None])[:, 0].astype(float)


@lasting("pipeline.models.wave.WaveReservoir")
@dataclass(frozen=True, kw_only=True)
class WaveReservoir(LeakyModel):
    """Leaky tanh units whose small signals obey a wave equation on an n × n staggered grid.

    W = (A − (1 − leak) I) / leak, where A is one leapfrog step of the velocities o and pressures p:

        o' = (1 − k) o − grad(g p)
        p' = (1 − pressure_damping) p − g div(o'),    g = courant_number c / (√2 max c)

    This is the paper's equation 2 with p divided by c, so that the energy is the sum of squares.
    Each p has one o before it along each axis. The pressure is 0 before the first row and column,
    and the velocity is 0 after the last. The input enters at the first row, the fast end.

    Parameters
    ----------
    fast_speed, speed_drop : float
        Before scatter, c = fast_speed − speed_drop × row / n.
    speed_scatter : float
        Each c is lowered by a share that is uniform between 0 and this.
    damping, pressure_damping : float
        k and its like for p, for each step. Negative values amplify.
    """

    fast_speed: Positive[float]
    speed_drop: float
    speed_scatter: Annotated[float, Bounds(at_least=0, below=1)]
    courant_number: float
    damping: float
    pressure_damping: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require(
            0 <= self.speed_drop <= self.fast_speed, self, "speed_drop", "choose 0 to fast_speed"
        )
        require(
            0 < self.courant_number <= 1, self, "courant_number", "stable waves need 0 < it <= 1"
        )
        for field in ("damping", "pressure_damping"):
            require(abs(getattr(self, field)) < 1, self, field, "must be between -1 and 1")

    @property
    def grid_shape(self) -> tuple[int, int]:
        return self.grid_size, self.grid_size

    def network(self, n_inputs: int, streams: Streams) -> "WaveNetwork":
        rows = np.arange(self.grid_size)[:, None]
        speeds = self.fast_speed - self.speed_drop * rows / self.grid_size
        speeds = speeds * (1 - self.speed_scatter * streams.rng("speeds").random(self.grid_shape))
        return WaveNetwork(
            model=self,
            input_weights=self.draw_input_weights(n_inputs, streams),
            coupling=self.courant_number * speeds / (np.sqrt(2) * speeds.max()),
        )


@lasting("pipeline.models.wave.WaveNetwork")
@dataclass(frozen=True, kw_only=True, eq=False)
class WaveNetwork(LeakyNetwork):
    model: WaveReservoir
    coupling: Array  # g, (row, column)

    def __post_init__(self) -> None:
        super().__post_init__()
        require_shapes(self, coupling=self.model.grid_shape)

    def batch(self, n_copies: int, streams: Streams) -> WaveBatch:
        medium = Medium(self.coupling, self.model.damping, self.model.pressure_damping)
        return WaveBatch(self.model.units, self.input_weights, medium, n_copies, streams)


@lasting("pipeline.models.wave_control.RandomControl")
@dataclass(frozen=True, kw_only=True)
class RandomControl(LeakyModel):
    """W is sparse, with entries from N(0, gain² / mean_degree).

    Parameters
    ----------
    gain : float
        By the circular law, close to the spectral radius of W.
    mean_degree : float
        The mean number of connections that a unit receives.
    """

    gain: Positive[float]
    mean_degree: Positive[float]

    def batch_cost(self, n_steps: float, n_copies: int) -> Cost:
        size = self.units.n_units
        products = n_steps * work(sparse=self.mean_degree * size * n_copies / 3)
        return super().batch_cost(n_steps, n_copies) + products + work(elements=6 * size**2)

    def network(self, n_inputs: int, streams: Streams) -> "RandomNetwork":
        n_units, rng = 3 * self.n_features, streams.rng("recurrent weights")
        degree = min(self.mean_degree, n_units)
        weights = random_sparse(n_units, degree / n_units, "normal", rng, self_connections=True)
        return RandomNetwork(
            model=self,
            input_weights=self.draw_input_weights(n_inputs, streams),
            weights=(weights * (self.gain / np.sqrt(degree))).astype(self.precision),
        )


@lasting("pipeline.models.wave_control.RandomNetwork")
@dataclass(frozen=True, kw_only=True, eq=False)
class RandomNetwork(LeakyNetwork):
    model: RandomControl
    weights: csr_array

    def __post_init__(self) -> None:
        super().__post_init__()
        require_shapes(self, weights=(3 * self.n_features, 3 * self.n_features))

    def batch(self, n_copies: int, streams: Streams) -> SparseBatch:
        return SparseBatch(self.model.units, self.input_weights, self.weights, n_copies, streams)
