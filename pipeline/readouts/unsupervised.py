"""Readouts that reconstruct the input without having seen it (Yamada et al. 2025).

Every function takes consecutive states, with shape (time + 1, unit), and the network's own
update rule. None has a place for the input.

The filters take the closed loop of such a readout as their model.
Noisy states have the axes (time, record, unit), and all records are filtered together.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.core.cost import Cost, driving, work
from pipeline.core.errors import require_shapes
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.kernels.state_map import StateMap
from pipeline.readouts.rls import RecursiveLeastSquares

# With one input Q has rank 1, and the innovation covariance is singular in directions that no
# innovation takes. This share of its trace on the diagonal keeps the solve defined.
RELATIVE_JITTER = 1e-12
MAX_RICCATI_STEPS = 5000


def recover_inputs(states: Array, network: StateMap) -> Array:
    """Return d = A⁺ (σ⁻¹(r') − B r) for each step: Lemma 1."""
    drive = network.summed_inputs(states) - states[:-1] @ network.recurrent_weights.T
    return drive @ np.linalg.pinv(network.input_weights).T


def fitting_cost(model: Any, n_steps: int) -> Cost:
    """Return the cost of a trajectory, and of `fit_readout` on it."""
    size = model.n_features
    step = work(calls=18, elements=size**2 / 4, matrix=9 * size**2, held=6 * size * n_steps)
    return driving(model, n_steps) + n_steps * step


def fit_readout(states: Array, network: StateMap) -> Array:
    """Return W = A⁺ (σ⁻¹(R') R⁺ − B), with shape (channel, unit): equation 5."""
    transition = network.summed_inputs(states).T @ np.linalg.pinv(states[:-1].T)
    return np.linalg.pinv(network.input_weights) @ (transition - network.recurrent_weights)


def fit_readout_online(states: Array, network: StateMap, penalty: float) -> Array:
    """Return W before the first step and after each, as (time + 1, channel, unit): Algorithm 1.

    The algorithm updates the whole matrix B̂ and reports A⁺ (B̂ − B). That is linear in B̂, so
    the same recursion runs here on its few rows, with the recovered inputs as targets.
    """
    targets = recover_inputs(states, network)
    learner = RecursiveLeastSquares(states.shape[1], targets.shape[1], penalty)
    history = np.zeros((len(states), *learner.weights.shape))
    for step, (state, target) in enumerate(zip(states[:-1], targets, strict=True)):
        learner.update(state, learner.weights @ state - target)
        history[step + 1] = learner.weights
    return history


def process_covariance(states: Array, network: StateMap, readout: Array) -> Array:
    """Return Q, the second moment of the closed loop's one-step error: Algorithm 2."""
    errors = states[1:] - network.closed_loop_step(states[:-1], readout)
    return errors.T @ errors / len(errors)


def right_inverse(readout: Array, free_part: Array) -> Array:
    """Return V = W⁺ + (I − W⁺ W) Ξ, for which W V = I: equation 14.

    Ξ is `free_part`, with shape (unit, channel).
    """
    inverse = np.linalg.pinv(readout)
    return inverse + free_part - inverse @ (readout @ free_part)


@lasting("pipeline.readouts.kalman.StateFilter")
@dataclass(frozen=True, eq=False)
class StateFilter:
    """The model r' = f(r) + w, observed as r + v, where f is the closed loop and w ~ N(0, Q)."""

    network: StateMap
    readout: Array
    process_covariance: Array

    def __post_init__(self) -> None:
        n_units, n_inputs = self.network.input_weights.shape
        require_shapes(self, readout=(n_inputs, n_units), process_covariance=(n_units, n_units))

    def states(self, inputs: Array, kind: str, adaptation_rate: float) -> Array:
        """Return the states under noisy inputs: unfiltered ("none"), or after a filter."""
        noisy = self.network.trajectory(inputs)
        if kind == "none":
            return noisy
        filtered, mean_noise_covariance = self.adaptive(noisy, adaptation_rate)
        if kind == "kalman":
            return filtered
        gain = self.stationary_gain(mean_noise_covariance)
        return (
            self.stationary(noisy, gain)
            if kind == "stationary"
            else self.error_feedback(inputs, gain)
        )

    def adaptive(self, noisy: Array, adaptation_rate: float) -> tuple[Array, Array]:
        """Return the states after an extended Kalman filter, and the time average of its R.

        R, the covariance of v, starts at Q and follows R ← (1 − α) R + α (e eᵀ + P), where e is
        the residual after the update and P the covariance before it (after Akhlaghi et al. 2017).
        """
        noise = np.repeat(self.process_covariance[None], noisy.shape[1], axis=0)
        summed_noise, posterior = np.zeros_like(noise), np.zeros_like(noise)
        filtered = noisy.copy()
        for step in range(1, len(noisy)):
            jacobian = self.network.closed_loop_jacobian(filtered[step - 1], self.readout)
            prior = jacobian @ posterior @ jacobian.mT + self.process_covariance
            gain = _gain(prior, noise)
            filtered[step] = self._corrected(filtered[step - 1], noisy[step], gain)
            posterior = _symmetric(prior - gain @ prior)
            residual = noisy[step] - filtered[step]
            noise += adaptation_rate * (residual[:, :, None] * residual[:, None] + prior - noise)
            summed_noise += noise
        return filtered, summed_noise / (len(noisy) - 1)

    def stationary_gain(self, noise_covariance: Array) -> Array:
        """Return K = P (P + R)⁻¹, where P solves the Riccati equation of the loop near r = 0."""
        origin = np.zeros(len(self.process_covariance))
        jacobian = self.network.closed_loop_jacobian(origin, self.readout)
        # Iterated, because SciPy's direct solver refuses the singular Q and R that are usual here.
        prior = np.broadcast_to(self.process_covariance, noise_covariance.shape)
        for _ in range(MAX_RICCATI_STEPS):
            posterior = _symmetric(prior - _gain(prior, noise_covariance) @ prior)
            previous, prior = prior, jacobian @ posterior @ jacobian.T + self.process_covariance
            change = np.linalg.matrix_norm(prior - previous) / np.linalg.matrix_norm(prior)
            if change.max() < 1e-10:
                break
        return _gain(prior, noise_covariance)

    def stationary(self, noisy: Array, gain: Array) -> Array:
        """Return the states of r' = f(r) + K (noisy' − f(r)): equation 17."""
        filtered = noisy.copy()
        for step in range(1, len(noisy)):
            filtered[step] = self._corrected(filtered[step - 1], noisy[step], gain)
        return filtered

    def error_feedback(self, inputs: Array, gain: Array) -> Array:
        """Return the states of r' = g(d, r) + (K − I) A (d − W r), from r = 0: equation 19."""
        feedback = gain @ self.network.input_weights - self.network.input_weights
        states = np.zeros((len(inputs) + 1, *gain.shape[:-1]))
        for step, row in enumerate(inputs):
            error = row - states[step] @ self.readout.T
            states[step + 1] = self.network.step(states[step], row) + _applied(feedback, error)
        return states

    def _corrected(self, previous: Array, observed: Array, gain: Array) -> Array:
        predicted = self.network.closed_loop_step(previous, self.readout)
        return predicted + _applied(gain, observed - predicted)


def filtering_cost(n_units: int, n_steps: int, n_records: int) -> Cost:
    record = work(calls=12, elements=25 * n_units**2, matrix=8 * n_units**3)
    held = n_records * n_units * (8 * n_units + 2 * n_steps)
    return n_steps * (work(calls=90, held=held) + n_records * record)


def _gain(prior: Array, noise: Array) -> Array:
    innovation = prior + noise
    diagonal = np.einsum("...ii->...i", innovation)
    diagonal += RELATIVE_JITTER * diagonal.sum(axis=-1, keepdims=True) + np.finfo(float).tiny
    return np.linalg.solve(innovation, prior).mT


def _symmetric(matrices: Array) -> Array:
    return (matrices + matrices.mT) / 2


def _applied(matrices: Array, vectors: Array) -> Array:
    return (matrices @ vectors[..., None])[..., 0]  # np.matvec needs NumPy 2.2
