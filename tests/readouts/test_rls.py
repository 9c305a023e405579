import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.readouts.rls import RecursiveLeastSquares, SparseRecursiveLeastSquares

seeded = settings(max_examples=25, derandomize=True, deadline=None)


def ridge(features, targets, penalty):
    gram = features.T @ features + penalty * np.eye(features.shape[1])
    return np.linalg.solve(gram, features.T @ targets).T


@seeded
@given(st.integers(1, 12), st.integers(1, 3), st.integers(1, 100), st.floats(0.01, 100))
def test_the_recursion_ends_at_the_ridge_solution(n_features, n_outputs, n_samples, penalty):
    rng = np.random.default_rng(0)
    features, targets = (rng.standard_normal((n_samples, n)) for n in (n_features, n_outputs))
    rule = RecursiveLeastSquares(n_features, n_outputs, penalty)
    for sample, target in zip(features, targets, strict=True):
        rule.update(sample, rule.weights @ sample - target)
    np.testing.assert_allclose(rule.weights, ridge(features, targets, penalty), atol=1e-9)


@seeded
@given(st.lists(st.sets(st.integers(0, 7)), min_size=1, max_size=9), st.integers(1, 50))
def test_each_unit_ends_at_the_ridge_solution_on_its_own_sources(source_sets, n_samples):
    sources = [np.array(sorted(own), dtype=int) for own in source_sets]
    rng = np.random.default_rng(0)
    features, targets = (rng.standard_normal((n_samples, n)) for n in (8, len(sources)))
    rule = SparseRecursiveLeastSquares(sources, 8, 0.5, np.float64)
    weights = np.zeros((len(sources), 8))
    places = np.arange(len(sources)).repeat(list(map(len, sources))), np.concatenate(sources)
    for sample, target in zip(features, targets, strict=True):
        weights[places] += rule.weight_changes(sample, weights @ sample - target)
    for unit, own in enumerate(sources):
        expected = ridge(features[:, own], targets[:, unit], 0.5)
        np.testing.assert_allclose(weights[unit, own], expected, atol=1e-9)
