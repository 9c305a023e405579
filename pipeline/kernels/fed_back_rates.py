"""A sparse network of rate units, with a readout that is fed back."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import DTypeLike
from scipy import sparse

from pipeline.core.backend import has_twin
from pipeline.core.errors import require_fit, require_shapes
from pipeline.core.identity import lasting
from pipeline.core.parallel import map_parts
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.arrays import accumulating_product

BLOCK_BYTES = 2**18  # a block of states should stay in the processor's cache
MIN_BLOCK_STEPS = 8
PRODUCTS_PER_PART = 400_000  # below this, handing rows to another core costs more than it saves
MAX_PARTS = 4

InputBlocks = Callable[[int, int], Array]
"""f(start, stop) gives the inputs of consecutive blocks, as (time, channel, trial or 1)."""

StepHook = Callable[[int, Array, Array], None]
"""f(step, rates, output) is called after each step, and may change weights in place."""


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive steps, as (time, unit or channel, trial). The next block overwrites them."""

    start: int
    rates: Array
    outputs: Array
    inputs: Array


@lasting("pipeline.models.rate_network.RateNetwork")
@dataclass(frozen=True, kw_only=True, eq=False)
class RateNetwork:
    """Rate units, advanced by forward Euler.

        x ← x + (dt/τ) (−x + W r + W_in u + W_fb y + noise);    r = tanh x;    y = W_out r

    `step_matrix` is [(1 − dt/τ) I, (dt/τ) W, (dt/τ) W_fb], so one product with [x, r, y] does the
    leak, the recurrence and the feedback. Its precision is that of the whole simulation.
    """

    step_matrix: sparse.csr_array
    input_weights: Array  # W_in, (unit, channel)
    dt_over_tau: float
    noise_std: float

    def __post_init__(self) -> None:
        require_shapes(self, input_weights=(None, None))
        require_shapes(self, step_matrix=(self.n_units, None))
        require_fit(self.n_outputs >= 0, self, "step_matrix needs two columns for each unit")

    @classmethod
    def from_weights(
        cls,
        *,
        weights: sparse.csr_array,
        input_weights: Array,
        feedback_weights: Array,
        dt_over_tau: float,
        noise_std: float,
        precision: DTypeLike,
    ) -> Self:
        """Join W (unit, unit), W_in (unit, channel) and W_fb (unit, output)."""
        leak = (1 - dt_over_tau) * sparse.eye_array(weights.shape[0])
        parts = [leak, dt_over_tau * weights, sparse.csr_array(dt_over_tau * feedback_weights)]
        return cls(
            step_matrix=sparse.hstack(parts, format="csr", dtype=precision),
            input_weights=input_weights,
            dt_over_tau=dt_over_tau,
            noise_std=noise_std,
        )

    @property
    def n_units(self) -> int:
        return len(self.input_weights)

    @property
    def n_outputs(self) -> int:
        return self.step_matrix.shape[1] - 2 * self.n_units

    @property
    def weights(self) -> sparse.csr_array:
        """A copy of W."""
        return self.step_matrix[:, self.n_units : 2 * self.n_units] / self.dt_over_tau

    @property
    def feedback_weights(self) -> Array:
        """A copy of W_fb."""
        return self.step_matrix[:, 2 * self.n_units :].toarray() / self.dt_over_tau

    def recurrent_entries(self, unit: int) -> tuple[Array, Array]:
        """Return where a unit's recurrent weights are in `step_matrix.data`, and their sources."""
        places = np.arange(*self.step_matrix.indptr[unit : unit + 2])
        sources = self.step_matrix.indices[places] - self.n_units
        is_recurrent = (sources >= 0) & (sources < self.n_units)
        return places[is_recurrent], sources[is_recurrent]

    def first_states(self, trials: Sequence[Streams]) -> Array:
        """Draw x ~ U(−1, 1), as (unit, trial)."""
        states = [trial.rng("initial state").uniform(-1, 1, self.n_units) for trial in trials]
        return np.transpose(states)

    def noise(self, rng: np.random.Generator, n_steps: int) -> Array:
        """Draw what one trial's next steps add to x, as (time, unit)."""
        noise = rng.standard_normal((n_steps, self.n_units))
        noise *= self.dt_over_tau * self.noise_std
        return noise

    def learn_in_trial(
        self, trial: Streams, inputs: InputBlocks, n_steps: int, readout: Array, learn: StepHook
    ) -> None:
        """Run one trial in NumPy, whatever the back end. `learn` gets vectors."""
        states, noise_rngs = self.first_states([trial]), [trial.rng("noise")]
        deque(self.advance(states, noise_rngs, inputs, n_steps, readout, learn), maxlen=0)

    def advance(
        self,
        current_states: Array,
        noise_rngs: Sequence[np.random.Generator],
        inputs: InputBlocks,
        n_steps: int,
        readout: Array,
        after_step: StepHook | None = None,
    ) -> Iterator[Block]:
        """Go on from these states (unit, trial), and overwrite them after each block."""
        (n_units, n_trials), dtype = current_states.shape, self.step_matrix.dtype
        # A row of the buffer is [x, r, y]. Its product with the step matrix is added to the next
        # row's x, where the drive and the noise already wait.
        add_update = _shared_product(self.step_matrix, n_trials)
        row_size = self.step_matrix.shape[1]
        block_steps = max(MIN_BLOCK_STEPS, BLOCK_BYTES // (row_size * n_trials * dtype.itemsize))
        buffer = np.zeros((min(block_steps, n_steps) + 1, row_size, n_trials), dtype)
        states, rates, outputs = np.split(buffer, [n_units, 2 * n_units], axis=1)
        states[0] = current_states
        rates[0] = np.tanh(states[0])
        outputs[0] = readout @ rates[0]
        parts = (buffer[:-1], states[1:], rates[1:], outputs[1:])
        views = list(zip(*(p[..., 0] if n_trials == 1 else p for p in parts), strict=True))
        input_weights = (self.dt_over_tau * self.input_weights).astype(dtype)
        tanh, read_out = np.tanh, readout.dot

        for start in range(0, n_steps, block_steps):
            count = min(block_steps, n_steps - start)
            block_inputs = inputs(start, start + count).astype(dtype)
            filled = slice(1, count + 1)
            if block_inputs.shape[2] == 1:
                states[filled] = (block_inputs[..., 0] @ input_weights.T)[..., None]
            else:
                np.matmul(input_weights, block_inputs, out=states[filled])
            for trial, rng in enumerate(noise_rngs if self.noise_std else ()):
                states[filled, :, trial] += self.noise(rng, count)
            for step, (previous, state, rate, output) in enumerate(views[:count], start):
                add_update(previous, state)
                tanh(state, rate)
                read_out(rate, output)
                if after_step is not None:
                    after_step(step, rate, output)
            current_states[:] = states[count]
            yield Block(start, rates[filled], outputs[filled], block_inputs)
            buffer[0] = buffer[count]


@has_twin
def run_trials(
    network: RateNetwork,
    trials: Sequence[Streams],
    inputs: InputBlocks,
    n_steps: int,
    readout: Array,
    read_units: slice,
) -> Iterator[Block]:
    """Advance the trials together with W_out (output, unit). Yield the rates of the `read_units`.

    Each trial draws its start and its noise from its own streams, so it is the same alone as in a
    batch.
    """
    states, noise_rngs = network.first_states(trials), [trial.rng("noise") for trial in trials]
    for block in network.advance(states, noise_rngs, inputs, n_steps, readout):
        yield replace(block, rates=block.rates[:, read_units])


def row_reader(blocks: Iterator[Array]) -> Callable[[int], Array]:
    """Return f(n), which gives the next n rows of blocks that do not overwrite one another."""
    ready: list[Array] = []

    def read(n_rows: int) -> Array:
        n_ready = sum(map(len, ready))
        while n_ready < n_rows:
            ready.append(next(blocks))
            n_ready += len(ready[-1])
        joined = np.concatenate(ready)
        ready[:] = [joined[n_rows:]]
        return joined[:n_rows]

    return read


def _shared_product(matrix: sparse.csr_array, n_columns: int) -> Callable[[Array, Array], None]:
    """Return f(x, out) for ``out += matrix @ x``, whose rows go to idle cores if it is large."""
    n_parts = min(MAX_PARTS, matrix.nnz * n_columns // PRODUCTS_PER_PART)
    if n_parts < 2:
        return accumulating_product(matrix, n_columns)
    parts = []
    for first, stop in pairwise(np.linspace(0, matrix.shape[0], n_parts + 1, dtype=int)):
        rows = matrix[first:stop]
        # A view, so that weights which learn during a trial take effect.
        rows.data = matrix.data[matrix.indptr[first] : matrix.indptr[stop]]
        parts.append((accumulating_product(rows, n_columns), slice(first, stop)))

    def product(x: Array, out: Array) -> None:
        map_parts(lambda part: part[0](x, out[part[1]]), parts)

    return product
