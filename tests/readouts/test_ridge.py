import numpy as np
import pytest

from pipeline.readouts.solvers import RidgeRegression


def problem(n_samples=200, n_features=12):
    rng = np.random.default_rng(0)
    features = rng.standard_normal((n_samples, n_features))
    noise = rng.standard_normal((n_samples, 3))
    return features, features @ rng.standard_normal((n_features, 3)) + noise + 2


def textbook(features, targets, penalty, intercept):
    """Least squares on the samples, with one extra row for each penalised weight."""
    n_features = features.shape[1]
    design = np.column_stack([features, np.full(len(features), float(intercept))])
    design = np.vstack([design, np.sqrt(penalty) * np.eye(n_features, n_features + 1)])
    padded = np.vstack([targets, np.zeros((n_features, targets.shape[1]))])
    solution = np.linalg.lstsq(design, padded)[0]
    return solution[:-1].T, solution[-1]


@pytest.mark.parametrize("intercept", [False, True])
@pytest.mark.parametrize("order", ["C", "F"])
def test_every_point_of_a_stream_gives_the_textbook_solution(intercept, order):
    features, targets = problem()
    ridge = RidgeRegression(12, 3, intercept=intercept)
    for start, stop in [(0, 30), (30, 31), (31, 31), (31, 200)]:
        ridge.add(np.array(features[start:stop], order=order), targets[start:stop])
        for penalty in (0.0, 1e-3, 50.0):
            weights, offset = textbook(features[:stop], targets[:stop], penalty, intercept)
            readout = ridge.solve(penalty)
            np.testing.assert_allclose(readout.weights, weights, atol=1e-10)
            np.testing.assert_allclose(readout.intercept, offset, atol=1e-10)


def test_some_outputs_can_be_solved_alone():
    features, targets = problem()
    ridge = RidgeRegression(12, 3, intercept=True)
    ridge.add(features, targets)
    np.testing.assert_allclose(
        ridge.solve(1.0, [2]).predict(features), ridge.solve(1.0).predict(features)[:, [2]]
    )


def test_a_huge_offset_in_the_features_costs_no_accuracy():
    features, targets = problem()
    ridge = RidgeRegression(12, 3, intercept=True)
    for block in np.split(np.arange(200), 4):
        ridge.add(features[block] + 1e7, targets[block])
    expected, _ = textbook(features, targets, 1.0, intercept=True)
    np.testing.assert_allclose(ridge.solve(1.0).weights, expected, atol=1e-7)


def test_no_penalty_gives_the_pseudo_inverse_when_samples_are_few():
    features, targets = problem(n_samples=5)
    ridge = RidgeRegression(12, 3)
    ridge.add(features, targets)
    expected = (np.linalg.pinv(features) @ targets).T
    np.testing.assert_allclose(ridge.solve(0.0).weights, expected, atol=1e-10)


@pytest.mark.parametrize("penalty", [0.0, 1.0])
def test_diverged_features_give_a_diverged_readout(penalty):
    features, targets = problem()
    features[3, 4] = np.nan
    ridge = RidgeRegression(12, 3)
    ridge.add(features, targets)
    assert np.isnan(ridge.solve(penalty).weights).all()


def test_blocks_of_the_wrong_shape_are_refused():
    with pytest.raises(ValueError, match=r"\(n, 12\) and \(n, 3\)"):
        RidgeRegression(12, 3).add(np.ones((4, 12)), np.ones(4))
