import numpy as np
import pytest

from pipeline.readouts.solvers import GradientDescent

FEATURES = np.random.default_rng(0).standard_normal((203, 4))
WEIGHTS = np.array([1.0, -2.0, 0.5, 0.0])
TARGETS = FEATURES @ WEIGHTS[:, None]


@pytest.mark.parametrize("size", [1, 8, 1000])
def test_it_follows_the_gradient_of_each_minibatch(size):
    descent = GradientDescent(4, 0.01, size, np.random.default_rng(1))
    descent.add(FEATURES, TARGETS)

    order, plain = np.random.default_rng(1).permutation(203), np.zeros(4)
    for rows in np.split(order, range(size, 203, size)):
        gradients = [2 * (plain @ FEATURES[i] - TARGETS[i, 0]) * FEATURES[i] for i in rows]
        plain -= 0.01 * np.mean(gradients, axis=0)
    np.testing.assert_allclose(descent.readout().weights[0], plain, atol=1e-12)


@pytest.mark.parametrize("scale", [1.0, 100.0])
def test_it_finds_the_weights_even_where_the_rate_would_diverge(scale):
    descent = GradientDescent(4, 0.01, 1, np.random.default_rng(1))
    for _ in range(5):
        descent.add((scale * FEATURES).astype(np.float32), scale * TARGETS)

    np.testing.assert_allclose(descent.readout().weights[0], WEIGHTS, atol=1e-4)
