"""The algorithms of Yamada et al. 2025, line by line, for one record."""

import numpy as np


def states_of(inputs, a, b, activation=np.tanh):
    states = [np.zeros(len(b))]
    for row in inputs:
        states.append(activation(a @ row + b @ states[-1]))
    return np.array(states)


def online_readouts(states, a, b):
    """Algorithm 1, which updates the whole matrix B̂."""
    estimate, p, readouts = b.copy(), np.eye(len(b)), []
    for state, following in zip(states[:-1], states[1:], strict=True):  # noqa: RUF007
        gain = p @ state / (1 + state @ p @ state)
        estimate = estimate + np.outer(np.arctanh(following) - estimate @ state, gain)
        p = p - np.outer(gain, state @ p)
        readouts.append(np.linalg.pinv(a) @ (estimate - b))
    return np.array(readouts)


def adaptive_kalman(noisy, transition, q, rate):
    """The textbook filter for a linear loop that is observed directly, with R adapted."""
    state, p, r, filtered = noisy[0], np.zeros_like(q), q, [noisy[0]]
    for observed in noisy[1:]:
        state, prior = transition @ state, transition @ p @ transition.T + q
        gain = prior @ np.linalg.inv(prior + r)
        state = state + gain @ (observed - state)
        p = (np.eye(len(q)) - gain) @ prior
        r = (1 - rate) * r + rate * (np.outer(observed - state, observed - state) + prior)
        filtered.append(state)
    return np.array(filtered)
