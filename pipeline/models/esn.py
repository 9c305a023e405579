"""The echo state network."""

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
    require_shapes,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.state_map import Activation, StateMap
from pipeline.models.connectivity import (
    WeightLaw,
    draw_weights,
    is_mostly_zeros,
    random_sparse,
    with_spectral_radius,
)


@lasting("pipeline.models.esn.EchoStateNetwork")
@dataclass(frozen=True, kw_only=True)
class EchoStateNetwork(Bounded):
    """A fixed random recurrent network (Jaeger 2001), started from r = 0.

        r' = (1 − leak) r + leak σ(A d + B r + bias)

    Parameters
    ----------
    mean_degree : float or None
        The mean number of connections that a unit receives in B; None connects all to all.
    weight_law : {"normal", "uniform"}
        The law of the entries of A and B before scaling: N(0, 1) or U(−1, 1).
    input_scale : float
        The factor on A: its standard deviation, or its half-width.
    input_wiring : {"all", "one"}
        Whether a unit hears all input channels, or one, in equal shares.
    squared_features : bool
        Whether the readout also sees the square of each state (Pathak et al. 2018). Without a
        bias the network is odd in its input, and the squares break that symmetry.
    """

    n_units: Positive[int]
    spectral_radius: NonNegative[float]
    input_scale: Positive[float]
    mean_degree: Positive[float | None] = None
    weight_law: WeightLaw = "normal"
    input_wiring: Literal["all", "one"] = "all"
    activation: Activation = "tanh"
    bias: float = 0.0
    leak: Annotated[float, Bounds(above=0, at_most=1)] = 1.0
    squared_features: bool = False

    @property
    def n_features(self) -> int:
        return self.n_units * (1 + self.squared_features)

    def drive_cost(self, n_steps: float) -> Cost:
        size, degree = self.n_units, self.mean_degree or self.n_units
        product = work(sparse=size * degree, calls=4, held=3 * size * degree)
        radius = 1500 * (product + work(calls=15))
        if degree >= 0.2 * size:
            product = work(elements=size**2 / 2, calls=4)
            radius = work(matrix=40 * size**3, held=6 * size**2)
        return radius + work(elements=8 * size**2) + n_steps * (product + work(functions=size))

    def reservoir(self, n_inputs: int, streams: Streams) -> "EchoStateReservoir":
        input_weights, recurrent = self.draw_wiring(n_inputs, streams)
        recurrent = recurrent if is_mostly_zeros(recurrent) else recurrent.toarray()
        return EchoStateReservoir(self, input_weights, recurrent, np.zeros(self.n_units))

    def state_map(self, n_inputs: int, streams: Streams) -> StateMap:
        input_weights, recurrent_weights = self.draw_wiring(n_inputs, streams)
        return self.map_of(input_weights, recurrent_weights.toarray())

    def map_of(self, input_weights: Array, recurrent_weights: Array | csr_array) -> StateMap:
        return StateMap(
            input_weights=input_weights,
            recurrent_weights=recurrent_weights,
            activation=self.activation,
            bias=self.bias,
            leak=self.leak,
        )

    def draw_wiring(self, n_inputs: int, streams: Streams) -> tuple[Array, csr_array]:
        """Return A and B, from which every task's network is made."""
        shape = (self.n_units, n_inputs)
        input_weights = draw_weights(self.weight_law, shape, streams.rng("input weights"))
        if self.input_wiring == "one":
            input_weights *= np.arange(self.n_units)[:, None] % n_inputs == np.arange(n_inputs)
        density = 1.0 if self.mean_degree is None else self.mean_degree / self.n_units
        recurrent = random_sparse(
            self.n_units,
            density,
            self.weight_law,
            streams.rng("recurrent weights"),
            self_connections=True,
        )
        recurrent = with_spectral_radius(recurrent, self.spectral_radius)
        return self.input_scale * input_weights, recurrent


@lasting("pipeline.models.esn.EchoStateReservoir")
@dataclass(eq=False)
class EchoStateReservoir:
    """A drawn echo state network, advanced in place."""

    model: EchoStateNetwork
    input_weights: Array
    recurrent_weights: csr_array | Array
    state: Array

    def __post_init__(self) -> None:
        size = self.model.n_units
        require_shapes(
            self, input_weights=(size, None), recurrent_weights=(size, size), state=(size,)
        )
        self._map = self.model.map_of(self.input_weights, self.recurrent_weights)

    @property
    def n_inputs(self) -> int:
        return self.input_weights.shape[1]

    @property
    def n_features(self) -> int:
        return self.model.n_features

    def reset(self) -> None:
        self.state = np.zeros(self.model.n_units)

    def drive(self, inputs: Array) -> Array:
        states = self._map.run(self.state, inputs)
        self.state = states[-1].copy() if len(states) else self.state
        return np.hstack([states, states**2]) if self.model.squared_features else states
