"""The echo state network."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from scipy.sparse import csr_array

from pipeline.core.cost import Cost, work
from pipeline.core.errors import (
    Bounded,
    Bounds,
    FieldError,
    InputError,
    NonNegative,
    Positive,
    require,
    require_shapes,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.state_map import Activation, StateMap
from pipeline.models.connectivity import (
    WeightLaw,
    Weights,
    draw_weights,
    is_mostly_zeros,
    random_sparse,
    with_spectral_radius,
)


@lasting("pipeline.models.esn.EchoStateNetwork")
@dataclass(frozen=True, kw_only=True)
class EchoStateNetwork(Bounded):
    """A fixed recurrent network (Jaeger 2001), random or your own, started from r = 0.

        r' = (1 − leak) r + leak σ(A d + B r + bias)

    Parameters
    ----------
    spectral_radius : float or None
        B is scaled so that its largest eigenvalue has this modulus. None leaves `weights` as
        they are.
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
    weights : Weights or None
        Your own B, in place of a random one. Entry [i, j] connects unit j to unit i, so columns
        are sources. `n_units` follows from it.
    input_weights : Weights or None
        Your own A, with a row for each unit and a column for each channel. It is multiplied by
        `input_scale`.
    """

    n_units: Positive[int]
    spectral_radius: NonNegative[float | None]
    input_scale: Positive[float]
    mean_degree: Positive[float | None] = None
    weight_law: WeightLaw = "normal"
    input_wiring: Literal["all", "one"] = "all"
    activation: Activation = "tanh"
    bias: float = 0.0
    leak: Annotated[float, Bounds(above=0, at_most=1)] = 1.0
    squared_features: bool = False
    weights: Weights | None = None
    input_weights: Weights | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for field in ("weights", "input_weights"):
            if getattr(self, field) is not None:
                self._take_matrix(field)
        if self.spectral_radius is None:
            remedy = "must be a number, since only your own weights can stay unscaled"
            require(self.weights is not None, self, "spectral_radius", remedy)
        elif self.weights:
            remedy = (
                "it is nilpotent, as a network without a cycle is, so no factor gives it a "
                "spectral radius. Take it as it is, with model.spectral_radius=null"
            )
            require(not self.weights.is_nilpotent, self, "weights", remedy)

    def _take_matrix(self, field: str) -> None:
        try:
            object.__setattr__(self, field, weights := Weights.of(getattr(self, field)))
        except InputError as error:
            raise FieldError(field, "<array>", str(error)) from error
        n_rows, n_columns = weights.matrix.shape
        require(field != "weights" or n_rows == n_columns, self, field, "must be square")
        remedy = f"needs a row for each unit, and n_units is {self.n_units}"
        require(n_rows == self.n_units, self, field, remedy)

    @property
    def n_features(self) -> int:
        return self.n_units * (1 + self.squared_features)

    def drive_cost(self, n_steps: float) -> Cost:
        size, degree = self.n_units, self.mean_degree or self.n_units
        degree = self.weights.matrix.nnz / size if self.weights else degree
        product = work(sparse=size * degree, calls=4, held=3 * size * degree)
        radius = 1500 * (product + work(calls=15))
        if degree >= 0.2 * size:
            product = work(elements=size**2 / 2, calls=4)
            radius = work(matrix=40 * size**3, held=6 * size**2)
        drawing = work(elements=8 * size * (degree if self.weights else size))
        if self.spectral_radius is not None:
            drawing += radius
        return drawing + n_steps * (product + work(functions=size))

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
        return self.input_scale * self._input_weights(n_inputs, streams), self._recurrent(streams)

    def _input_weights(self, n_inputs: int, streams: Streams) -> Array:
        if self.input_weights:
            remedy = f"needs a column for each of the {n_inputs} channels that the network hears"
            require(self.input_weights.matrix.shape[1] == n_inputs, self, "input_weights", remedy)
            return self.input_weights.matrix.toarray()
        shape = (self.n_units, n_inputs)
        input_weights = draw_weights(self.weight_law, shape, streams.rng("input weights"))
        if self.input_wiring == "one":
            input_weights *= np.arange(self.n_units)[:, None] % n_inputs == np.arange(n_inputs)
        return input_weights

    def _recurrent(self, streams: Streams) -> csr_array:
        if self.weights and self.spectral_radius is None:
            return self.weights.matrix
        if self.weights:
            return with_spectral_radius(self.weights.normalised, self.spectral_radius)
        density = 1.0 if self.mean_degree is None else self.mean_degree / self.n_units
        recurrent = random_sparse(
            self.n_units,
            density,
            self.weight_law,
            streams.rng("recurrent weights"),
            self_connections=True,
        )
        return with_spectral_radius(recurrent, self.spectral_radius)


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
