"""A sparse network of rate units, with a readout that is fed back."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pipeline.core.series import Array
from pipeline.core.sparse import accumulating_product

BLOCK_BYTES = 2**19  # a block of states should stay in the processor's cache
MIN_BLOCK_STEPS = 8

InputBlocks = Callable[[int, int], Array]
"""f(start, stop) gives the inputs of consecutive blocks, as (time, channel, trial or 1)."""

StepHook = Callable[[int, Array, Array], None]
"""f(step, rates, output) is called after each step, and may change the readout in place."""


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive steps, as (time, unit or channel, trial). The next block overwrites them."""

    start: int
    rates: Array
    outputs: Array
    inputs: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class RateNetwork:
    """Rate units, advanced by forward Euler.

        x ← x + (dt/τ) (−x + W r + W_in u + W_fb y + noise);    r = tanh x;    y = W_out r

    The precision of the whole simulation is that of `weights`.
    """

    weights: sparse.csr_array  # W, (unit, unit)
    input_weights: Array  # W_in, (unit, channel)
    feedback_weights: Array  # W_fb, (unit, output)
    dt_over_tau: float
    noise_std: float

    def simulate(
        self,
        initial_state: Array,
        inputs: InputBlocks,
        n_steps: int,
        readout: Array,
        noise_rng: np.random.Generator,
        after_step: StepHook | None = None,
    ) -> Iterator[Block]:
        """Advance all trials together from x (unit, trial), with W_out (output, unit).

        With a single trial, `after_step` gets vectors; otherwise arrays of (unit, trial).
        """
        n_units, n_trials = initial_state.shape
        dtype = self.weights.dtype
        # A row of the buffer is [x, r, y]. One sparse product of it adds the leak, the recurrence
        # and the feedback to the next row's x, where the drive and the noise already wait.
        add_update = accumulating_product(self._update_matrix(), n_trials)
        row_size = 2 * n_units + len(readout)
        block_steps = max(MIN_BLOCK_STEPS, BLOCK_BYTES // (row_size * n_trials * dtype.itemsize))
        buffer = np.zeros((block_steps + 1, row_size, n_trials), dtype)
        states, rates, outputs = np.split(buffer, [n_units, 2 * n_units], axis=1)
        states[0] = initial_state
        rates[0] = np.tanh(states[0])
        outputs[0] = readout @ rates[0]
        parts = (buffer[:-1], states[1:], rates[1:], outputs[1:])
        views = list(zip(*(p[..., 0] if n_trials == 1 else p for p in parts), strict=True))
        input_weights = self.dt_over_tau * self.input_weights
        tanh, read_out = np.tanh, readout.dot

        for start in range(0, n_steps, block_steps):
            count = min(block_steps, n_steps - start)
            block_inputs = inputs(start, start + count)
            filled = slice(1, count + 1)
            states[filled] = np.tensordot(block_inputs, input_weights, (1, 1)).transpose(0, 2, 1)
            if self.noise_std:
                noise = noise_rng.standard_normal((count, n_units, n_trials))
                noise *= self.dt_over_tau * self.noise_std
                states[filled] += noise
            for step, (previous, state, rate, output) in enumerate(views[:count], start):
                add_update(previous, state)
                tanh(state, rate)
                read_out(rate, output)
                if after_step is not None:
                    after_step(step, rate, output)
            yield Block(start, rates[filled], outputs[filled], block_inputs)
            buffer[0] = buffer[count]

    def _update_matrix(self) -> sparse.csr_array:
        leak = (1 - self.dt_over_tau) * sparse.eye_array(self.weights.shape[0])
        feedback = sparse.csr_array(self.dt_over_tau * self.feedback_weights)
        parts = [leak, self.dt_over_tau * self.weights, feedback]
        return sparse.hstack(parts, format="csr", dtype=self.weights.dtype)
