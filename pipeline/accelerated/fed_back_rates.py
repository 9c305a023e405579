"""The twins of `kernels.fed_back_rates` and of its training by FORCE.

Steps go to the device in chunks of one length, the last one padded, since each length is compiled
anew. The host draws a chunk's inputs and noise while the device runs the one before.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple, Self

import jax
import jax.numpy as jnp
import numpy as np

from pipeline.accelerated.loops import PaddedRows, scan, times
from pipeline.core.backend import one_ahead
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.fed_back_rates import Block, InputBlocks, RateNetwork
from pipeline.readouts.rls import UPDATES_PER_FOLD

CHUNK_STEPS = 1024
CHUNK_VALUES = 2**24  # of (time, unit, trial); many large trials get shorter chunks


class Weights(NamedTuple):
    """Each is scaled as in the step matrix."""

    decay: jax.Array
    recurrent: PaddedRows
    feedback: jax.Array
    inputs: jax.Array

    @classmethod
    def of(cls, network: RateNetwork) -> Self:
        matrix, n_units = network.step_matrix, network.n_units
        return cls(
            jnp.asarray(matrix.diagonal()[:, None]),
            PaddedRows.of(matrix[:, n_units : 2 * n_units]),
            jnp.asarray(matrix[:, 2 * n_units :].toarray()),
            jnp.asarray(network.dt_over_tau * network.input_weights, matrix.dtype),
        )


class Activity(NamedTuple):
    """Each is (unit or channel, trial)."""

    states: jax.Array
    rates: jax.Array
    outputs: jax.Array


class Chunk(NamedTuple):
    inputs: Array  # (time, channel, trial or 1)
    noise: Array | None  # (trial, time, unit)


class Learner(NamedTuple):
    readout: jax.Array
    inverse: jax.Array  # P


def run_trials(
    network: RateNetwork,
    trials: Sequence[Streams],
    inputs: InputBlocks,
    n_steps: int,
    readout: Array,
    read_units: slice,
) -> Iterator[Block]:
    weights, on_device = Weights.of(network), jnp.asarray(readout)
    units, noise_rngs = jnp.arange(network.n_units)[read_units], [t.rng("noise") for t in trials]
    longest = max(1, min(CHUNK_STEPS, CHUNK_VALUES // (network.n_units * len(trials))))
    size = min(longest, max(1, n_steps))

    def started() -> Iterator[tuple[int, jax.Array, jax.Array, Array]]:
        activity = _activity(jnp.asarray(network.first_states(trials), on_device.dtype), on_device)
        for start in range(0, n_steps, size):
            chunk = _chunk(network, inputs, noise_rngs, start, min(start + size, n_steps), size)
            activity, (rates, outputs) = _run(weights, on_device, activity, chunk, units)
            yield start, rates, outputs, chunk.inputs

    for start, *traces in one_ahead(started()):
        yield Block(start, *(np.asarray(trace)[: n_steps - start] for trace in traces))


def train_by_force(
    network: RateNetwork,
    trials: Iterable[tuple[Streams, InputBlocks]],
    steps: range,
    targets: Array,
    penalty: float,
    readout: Array,
) -> None:
    weights, dtype = Weights.of(network), readout.dtype
    learner = Learner(jnp.asarray(readout), jnp.eye(network.n_units, dtype=dtype) / penalty)
    n_updates = max(1, min(len(steps), CHUNK_STEPS // steps.step))
    n_folds = math.ceil(n_updates / UPDATES_PER_FOLD)
    n_updates, by_fold = n_folds * UPDATES_PER_FOLD, (n_folds, UPDATES_PER_FOLD, -1)
    n_lead_in_steps = steps.start + 1 - steps.step
    for trial, inputs in trials:
        chunk_of = partial(_chunk, network, inputs, [trial.rng("noise")])
        activity = _activity(jnp.asarray(network.first_states([trial]), dtype), learner.readout)
        for start in range(0, n_lead_in_steps, CHUNK_STEPS):
            stop = min(start + CHUNK_STEPS, n_lead_in_steps)
            chunk = chunk_of(start, stop, stop - start)
            activity, _ = _run(weights, learner.readout, activity, chunk, jnp.arange(0))
        for first in range(0, len(steps), n_updates):
            learning, start = steps[first : first + n_updates], n_lead_in_steps + first * steps.step
            chunk = chunk_of(start, learning[-1] + 1, n_updates * steps.step)
            wanted = _padded(targets[first : first + n_updates], n_updates).reshape(by_fold)
            is_real = (np.arange(n_updates) < len(learning)).reshape(by_fold)
            jax.block_until_ready(activity)  # or chunks would pile up before the device
            activity, learner = _train(weights, learner, activity, chunk, wanted, is_real)
    readout[:] = learner.readout


def _chunk(
    network: RateNetwork,
    inputs: InputBlocks,
    noise_rngs: Sequence[np.random.Generator],
    start: int,
    stop: int,
    size: int,
) -> Chunk:
    dtype, noise = network.step_matrix.dtype, None
    if network.noise_std:
        noise = np.zeros((len(noise_rngs), size, network.n_units), dtype)
        for of_trial, rng in zip(noise, noise_rngs, strict=True):
            of_trial[: stop - start] = network.noise(rng, stop - start)
    return Chunk(_padded(inputs(start, stop).astype(dtype), size), noise)


def _padded(rows: Array, n_rows: int) -> Array:
    return np.concatenate([rows, np.zeros((n_rows - len(rows), *rows.shape[1:]), rows.dtype)])


@jax.jit
def _activity(states: jax.Array, readout: jax.Array) -> Activity:
    rates = jnp.tanh(states)
    return Activity(states, rates, times(readout, rates))


def _drives(weights: Weights, chunk: Chunk) -> jax.Array:
    drives = jnp.einsum("uc,tck->tuk", weights.inputs, chunk.inputs)
    return drives if chunk.noise is None else drives + chunk.noise.transpose(1, 2, 0)


def _step(weights: Weights, readout: jax.Array, before: Activity, drive: jax.Array) -> Activity:
    heard = weights.recurrent.times(before.rates) + times(weights.feedback, before.outputs)
    return _activity(weights.decay * before.states + heard + drive, readout)


@jax.jit
def _run(
    weights: Weights, readout: jax.Array, activity: Activity, chunk: Chunk, units: jax.Array
) -> tuple[Activity, tuple[jax.Array, jax.Array]]:
    def step(before: Activity, drive: jax.Array) -> tuple[Activity, tuple[jax.Array, jax.Array]]:
        after = _step(weights, readout, before, drive)
        return after, (after.rates[units], after.outputs)

    return scan(step, activity, _drives(weights, chunk))


@partial(jax.jit, donate_argnames="learner")
def _train(
    weights: Weights,
    learner: Learner,
    activity: Activity,
    chunk: Chunk,
    targets: Array,
    is_real: Array,
) -> tuple[Activity, Learner]:
    """Targets are (fold, update, output). As in `RecursiveLeastSquares`, P is P₀ − U Uᵀ."""
    n_units = len(learner.inverse)
    drives = _drives(weights, chunk).reshape(*targets.shape[:2], -1, n_units, 1)

    def fold(
        before: tuple[Activity, Learner], rows: tuple[Any, ...]
    ) -> tuple[tuple[Activity, Learner], None]:
        activity, (readout, inverse) = before
        pending = jnp.zeros((UPDATES_PER_FOLD, n_units), inverse.dtype)
        (activity, readout, pending), _ = scan(
            partial(_update, weights, inverse),
            (activity, readout, pending),
            (jnp.arange(UPDATES_PER_FOLD), *rows),
        )
        return (activity, Learner(readout, inverse - pending.T @ pending)), None

    return jax.lax.scan(fold, (activity, learner), (drives, targets, is_real))[0]


def _update(
    weights: Weights,
    inverse: jax.Array,
    before: tuple[Activity, jax.Array, jax.Array],
    row: tuple[jax.Array, ...],
) -> tuple[tuple[Activity, jax.Array, jax.Array], None]:
    """Take the steps up to one update, and then that update, unless it is padding."""
    (activity, readout, pending), (index, drives, target, is_real) = before, row
    activity, _ = scan(lambda a, drive: (_step(weights, readout, a, drive), None), activity, drives)
    rates, error = activity.rates, activity.outputs - target[:, None]
    gain = (times(inverse, rates) - times(pending.T, times(pending, rates)))[:, 0]
    denominator = 1 + (rates[:, 0] * gain).sum()
    # Rounding can cost P its definiteness. That is divergence, and it must show.
    scale = jnp.where(is_real, jnp.where(denominator > 0, 1 / denominator, jnp.nan), 0)
    pending = pending.at[index].set(jnp.sqrt(scale) * gain)
    return (activity, readout - scale * error * gain, pending), None
