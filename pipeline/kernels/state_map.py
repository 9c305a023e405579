"""The update rule of an echo state network: stepped, run along a series, and inverted."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.linalg.blas import daxpy, dscal
from scipy.sparse import csr_array

from pipeline.core.errors import InputError, require_shapes
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.kernels.arrays import accumulating_product

Activation = Literal["tanh", "identity"]


@lasting("pipeline.core.state_map.StateMap")
@dataclass(frozen=True, kw_only=True, eq=False)
class StateMap:
    """The update of an echo state network.

        r' = (1 − leak) r + leak σ(A d + B r + bias)

    States and inputs have their units and channels on the last axis; leading axes are batches.
    """

    input_weights: Array  # A, (unit, channel)
    recurrent_weights: Array | csr_array  # B, (unit, unit); only `run` takes a sparse one
    activation: Activation = "tanh"
    bias: float = 0.0
    leak: float = 1.0

    def __post_init__(self) -> None:
        require_shapes(self, input_weights=(None, None))
        require_shapes(self, recurrent_weights=2 * self.input_weights.shape[:1])

    def step(self, states: Array, inputs: Array) -> Array:
        """Return the next states."""
        activated = self._activate(states, inputs)
        return activated if self.leak == 1 else states + self.leak * (activated - states)

    def run(self, state: Array, inputs: Array) -> Array:
        """Return the state after each input (time, channel): `step`, tuned for one long series."""
        add_recurrence, tanh = self._recurrence(), np.tanh
        size, leak, saturates = len(state), self.leak, self.activation == "tanh"
        # The bias is one more channel, which saves a pass over all the states.
        weights = np.vstack([self.input_weights.T, np.full(size, self.bias)])
        states = np.column_stack([inputs, np.ones(len(inputs))]) @ weights
        for row in states:  # each row turns from its drive into its state
            add_recurrence(state, row)
            if saturates:
                tanh(row, row)
            if leak != 1:
                daxpy(state, dscal(leak, row), size, 1 - leak)
            state = row
        return states

    def trajectory(self, inputs: Array) -> Array:
        """Return the states from r = 0. Row t is from before input t, so there is one row more."""
        states = np.zeros((len(inputs) + 1, *inputs.shape[1:-1], len(self.input_weights)))
        for step, row in enumerate(inputs):
            states[step + 1] = self.step(states[step], row)
        return states

    def summed_inputs(self, states: Array) -> Array:
        """Invert consecutive states (time + 1, unit) to A d + B r, with shape (time, unit)."""
        activated = (states[1:] - (1 - self.leak) * states[:-1]) / self.leak
        if self.activation == "identity":
            return activated - self.bias
        if (saturated := np.count_nonzero(np.abs(activated) >= 1)) > 0:
            raise InputError(
                f"{saturated} states are saturated at ±1, where tanh has no inverse, so the input "
                "cannot be recovered. Lower model.input_scale or model.spectral_radius."
            )
        return np.arctanh(activated) - self.bias

    def closed_loop_step(self, states: Array, readout: Array) -> Array:
        """Return the next states when the readout's output is the input."""
        return self.step(states, states @ readout.T)

    def closed_loop_jacobian(self, states: Array, readout: Array) -> Array:
        """Return the derivative of `closed_loop_step`, with shape (…, unit, unit)."""
        jacobian = self.recurrent_weights + self.input_weights @ readout
        if self.activation == "tanh":
            slope = 1 - self._activate(states, states @ readout.T) ** 2
            jacobian = slope[..., None] * jacobian
        if self.leak == 1:
            return jacobian
        return self.leak * jacobian + (1 - self.leak) * np.eye(states.shape[-1])

    def _recurrence(self) -> Callable[[Array, Array], object]:
        """Return f(r, out) that does ``out += B r``."""
        weights = self.recurrent_weights
        if isinstance(weights, csr_array):
            return accumulating_product(weights)
        return lambda state, out: daxpy(weights.dot(state), out)

    def _activate(self, states: Array, inputs: Array) -> Array:
        summed = inputs @ self.input_weights.T + states @ self.recurrent_weights.T + self.bias
        return np.tanh(summed) if self.activation == "tanh" else summed
