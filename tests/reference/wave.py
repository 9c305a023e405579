"""The wave reservoir from its equations: a sparse matrix W, one sample, double precision."""

import numpy as np
from scipy import sparse


def leapfrog_matrix(coupling, damping, pressure_damping):
    """Return A, which advances (p, o along the rows, o along the columns) by one step."""
    n = len(coupling)
    difference = sparse.eye_array(n) - sparse.eye_array(n, k=-1)
    line = sparse.eye_array(n)
    gradient = sparse.vstack([sparse.kron(difference, line), sparse.kron(line, difference)])
    push = -gradient @ sparse.diags_array(coupling.ravel())
    kept = sparse.diags_array(1 - np.tile(np.broadcast_to(damping, n * n), 2))
    pressure = (1 - pressure_damping) * sparse.eye_array(n * n) - push.T @ push
    return sparse.block_array([[pressure, -push.T @ kept], [push, kept]], format="csr")


def weight_matrix(network, speed=1.0, added_damping=0.0):
    """Return W of the paper's equation 3."""
    model = network.model
    step = leapfrog_matrix(
        speed * network.coupling, model.damping + added_damping, model.pressure_damping
    )
    return sparse.csr_array(
        (step - (1 - model.leak) * sparse.eye_array(step.shape[0])) / model.leak
    )


def drive(model, weights, input_weights, inputs, rng, every=1):
    """Return the features after inputs[::every], by the paper's equation 1."""
    state, features = np.zeros(weights.shape[0]), []
    for step, heard in enumerate(inputs):
        summed = weights @ state
        summed[: len(input_weights)] += input_weights @ heard
        if model.noise:
            summed += rng.uniform(-model.noise, model.noise, len(state))
        state = (1 - model.leak) * state + model.leak * np.tanh(summed)
        if step % every == 0:
            features.append(state[: model.n_features])
    return np.array(features)


def normalised(signal, memory_steps):
    """Equations 4 to 7, as sums over the past."""
    result = []
    for now in range(len(signal)):
        past, fading = signal[: now + 1], np.exp(-np.arange(now, -1, -1) / memory_steps)
        mean = (1 - np.exp(-1 / memory_steps)) * fading @ past
        result.append((signal[now] - mean) / max(np.log(fading @ np.exp(past)), 1))
    return np.array(result)


def earliness(target, prediction, start, stop):
    """Return ε_early − ε_late of Algorithm 1, for one window of normalised signals."""
    n_early = n_late = total = 0
    for t in range(start, stop):
        if target[t] > max(prediction[t], 0):
            if target[t] > target[t - 1] and prediction[t] < prediction[t - 1]:
                n_early += 1
            elif target[t] < target[t - 1] and prediction[t] > prediction[t - 1]:
                n_late += 1
        total += n_early - n_late
    return total
