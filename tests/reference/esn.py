"""The echo state network and its readout, written from equations 3 to 9 of Park 2020."""

import numpy as np


def states(input_weights, recurrent_weights, inputs, *, bias=0.0, leak=1.0, activation=np.tanh):
    state, visited = np.zeros(len(input_weights)), []
    for sample in inputs:
        summed = recurrent_weights @ state + input_weights @ sample + bias
        state = (1 - leak) * state + leak * activation(summed)
        visited.append(state)
    return np.array(visited)


def ridge_readout(features, targets, penalty):
    """Return W_out and C of equation 6."""
    feature_mean, target_mean = features.mean(axis=0), targets.mean(axis=0)
    centred = features - feature_mean
    gram = centred.T @ centred + penalty * np.eye(features.shape[1])
    weights = np.linalg.solve(gram, centred.T @ (targets - target_mean)).T
    return weights, target_mean - weights @ feature_mean
