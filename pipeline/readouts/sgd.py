"""Stochastic gradient descent on the mean squared error, from a stream."""

import numpy as np

from pipeline.core.series import Array
from pipeline.readouts.ridge import LinearReadout


class GradientDescent:
    """From W = 0, each minibatch of n rows does W ← W − 2 rate Σ (W r − y) rᵀ / n.

    The rate is `learning_rate`, unless the features are so large that a step would overshoot its
    own minibatch: it is at most 1 / (2 mean |r|²) over the block.
    """

    def __init__(
        self,
        n_features: int,
        n_outputs: int,
        learning_rate: float,
        minibatch_size: int,
        rng: np.random.Generator,
    ) -> None:
        self.weights = np.zeros((n_outputs, n_features))
        self.learning_rate = learning_rate
        self.minibatch_size = minibatch_size
        self.rng = rng

    def add(self, features: Array, targets: Array) -> None:
        """Pass once, in random order, over features (row, feature) and targets (row, output)."""
        order = self.rng.permutation(len(features))
        targets = targets.astype(features.dtype)
        power = float(np.einsum("rf,rf->r", features, features).mean())
        step = 2 * self.learning_rate / max(1.0, 2 * self.learning_rate * power)
        weights = self.weights.astype(features.dtype)
        for start in range(0, len(features), self.minibatch_size):
            chosen = order[start : start + self.minibatch_size]
            rows = features[chosen]
            errors = rows @ weights.T - targets[chosen]
            weights -= np.dot(step / len(rows) * errors.T, rows)
        self.weights = weights.astype(float)

    def readout(self) -> LinearReadout:
        return LinearReadout(self.weights, np.zeros(len(self.weights)))
