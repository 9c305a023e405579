"""The twins of `kernels.batched_rates` and of its readout's sums. Samples stay on the device."""

from functools import partial
from itertools import islice
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from pipeline.accelerated.loops import PaddedRows, scan
from pipeline.core.series import Array
from pipeline.kernels.batched_rates import NoisePool, OpenLoopNetwork, OpenLoopTrials, segments_of
from pipeline.readouts.solvers import ALL, LinearReadout, Outputs, RidgeRegression

CHUNK_STEPS = 256


class Weights(NamedTuple):
    """Each is scaled by dt/τ."""

    decay: float
    recurrent: PaddedRows
    pulse: jax.Array
    noise_pool: jax.Array | None


def open_loop_trials(
    network: OpenLoopNetwork, states: Array, rng: np.random.Generator
) -> "DeviceTrials | OpenLoopTrials":
    """Fresh noise costs the host more than all the rest of a step, so a device gains nothing."""
    return (OpenLoopTrials if network.has_fresh_noise else DeviceTrials)(network, states, rng)


class DeviceTrials:
    def __init__(self, network: OpenLoopNetwork, states: Array, rng: np.random.Generator) -> None:
        self.time_ms, self._pulse_ms = -network.lead_in_ms, network.pulse_ms
        dtype, gain = network.weights.dtype, network.dt_over_tau
        self._states = jnp.asarray(states, dtype)
        self._segment_size, self._n_segments = segments_of(network, states.shape[1])
        pool = NoisePool(network, self._segment_size, states.shape[1], rng)
        self._noise_starts = pool.starts
        self._weights = Weights(
            1 - gain,
            PaddedRows.of(gain * network.weights),
            jnp.asarray(gain * network.pulse_drive[:, None], dtype),
            jnp.asarray(pool.values) if self._n_segments else None,
        )

    @property
    def states(self) -> Array:
        return np.asarray(self._states)

    @property
    def rates(self) -> Array:
        return np.asarray(jnp.tanh(self._states))

    def nudge(self, amount: float) -> None:
        self._states += amount

    def run_until(self, time_ms: int) -> None:
        while self.time_ms < time_ms:
            self._run(min(CHUNK_STEPS, time_ms - self.time_ms), 1, np.empty(0, int))

    def sample(self, times_ms: range, units: Array) -> jax.Array:
        self.run_until(times_ms.start - times_ms.step)
        assert self.time_ms == times_ms.start - times_ms.step
        return self._run(len(times_ms), times_ms.step, units)

    def _run(self, n_samples: int, every_ms: int, units: Array) -> jax.Array:
        times_ms = self.time_ms + np.arange(n_samples * every_ms).reshape(n_samples, every_ms)
        is_pulsed = (times_ms >= -self._pulse_ms) & (times_ms < 0)
        starts = np.fromiter(islice(self._noise_starts, times_ms.size * self._n_segments), np.int32)
        rows = is_pulsed, starts.reshape(*times_ms.shape, self._n_segments)
        self._states.block_until_ready()  # or samples would pile up on the device
        self._states, rates = _steps(self._weights, self._states, rows, units, self._segment_size)
        self.time_ms += times_ms.size
        return rates


@partial(jax.jit, static_argnames="segment_size")
def _steps(
    weights: Weights, states: jax.Array, rows: tuple[Array, Array], units: Array, segment_size: int
) -> tuple[jax.Array, jax.Array]:
    """Return the last states, and the units' rates (sample, trial, unit).

    `rows` say, by sample and step, whether the pulse is on, and where each segment's noise starts.
    """
    n_units, n_trials = states.shape
    Pair = tuple[jax.Array, jax.Array]

    def step(before: Pair, row: Pair) -> tuple[Pair, None]:
        (states, rates), (is_pulsed, noise_starts) = before, row
        states = weights.decay * states + weights.recurrent.times(rates)
        if weights.noise_pool is not None:
            places = noise_starts[:, None] + jnp.arange(segment_size * n_trials, dtype=np.int32)
            noise = weights.noise_pool.at[places].get(mode="promise_in_bounds")
            states += noise.reshape(-1, n_trials)[:n_units]
        states += is_pulsed * weights.pulse
        return (states, jnp.tanh(states)), None

    def sample(before: Pair, rows: Pair) -> tuple[Pair, jax.Array]:
        (states, rates), _ = scan(step, before, rows)
        return (states, rates), rates[units].T

    (states, _), samples = scan(sample, (states, jnp.tanh(states)), rows)
    return states, samples


def ridge_regression(n_features: int, n_outputs: int, penalty: float) -> "DeviceRidgeRegression":
    return DeviceRidgeRegression(n_features, n_outputs, penalty=penalty)


class DeviceRidgeRegression(RidgeRegression):
    """The sums grow on the device, in double precision. The host solves them."""

    def __init__(self, n_features: int, n_outputs: int, *, penalty: float) -> None:
        super().__init__(n_features, n_outputs, penalty=penalty)
        self._sums = jnp.zeros(self._gram.shape, float), jnp.zeros(self._cross.shape, float)

    def add(self, features: Array, targets: Array) -> None:
        self._sums = _added(self._sums, features, targets)
        self.n_samples += len(features)

    def solve(self, penalty: float, outputs: Outputs = ALL) -> LinearReadout:
        self._gram[:], self._cross[:] = self._sums
        return super().solve(penalty, outputs)


@jax.jit
def _added(
    sums: tuple[jax.Array, jax.Array], features: Array, targets: Array
) -> tuple[jax.Array, jax.Array]:
    gram, cross = sums
    return gram + features.T @ features, cross + features.T @ targets
