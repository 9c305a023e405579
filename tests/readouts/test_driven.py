import tracemalloc

import numpy as np
import pytest

from pipeline.core.streams import Streams
from pipeline.readouts.driven import Fit, Scaling
from pipeline.readouts.solvers import LeastSquares
from tests.models.driven_examples import esn, noise
from tests.reference import esn as plain


def fit(**changes):
    return Fit(**{"penalty": 0.0, "intercept": True, "solver": "qr", "washout_steps": 0} | changes)


@pytest.mark.parametrize("solver", ["qr", "gram"])
def test_the_streamed_readout_is_that_of_equation_6(solver):
    inputs, reservoir = noise(2300), esn(bias=0.5).reservoir(1, Streams(0))
    targets = np.hstack([np.roll(inputs, 2), inputs**2])
    readout = fit(penalty=1e-3, solver=solver, washout_steps=50).train(
        reservoir.drive, 40, inputs, targets
    )
    states = plain.states(reservoir.input_weights, reservoir.recurrent_weights, inputs, bias=0.5)
    weights, intercept = plain.ridge_readout(states[50:], targets[50:], 1e-3)
    np.testing.assert_allclose(readout.weights, weights, atol=1e-7)
    np.testing.assert_allclose(readout.intercept, intercept, atol=1e-7)


def test_no_penalty_gives_the_pseudo_inverse_of_dependent_features():
    features, targets = noise(60, 4) @ noise(4, 9), noise(61, 2)[1:]
    solver = LeastSquares(9, 2)
    for rows in (slice(3), slice(3, 60)):
        solver.add(features[rows], targets[rows])
    expected = np.linalg.pinv(features, rcond=1e-12) @ targets
    np.testing.assert_allclose(solver.solve(0).weights, expected.T, atol=1e-10)


def test_qr_resolves_a_direction_that_a_gram_matrix_loses():
    strong, weak = noise(200, 2).T
    features = np.column_stack([strong, strong + 1e-10 * weak])
    errors = {
        solver: np.std(
            fit(solver=solver).train(np.asarray, 2, features, weak[:, None]).predict(features)[:, 0]
            - weak
        )
        for solver in ("qr", "gram")
    }
    assert errors["qr"] < 1e-4 < 0.5 < errors["gram"]


@pytest.mark.parametrize(("is_learnable", "best"), [(True, 1e-9), (False, 1e4)])
def test_the_penalty_that_predicts_best_is_refitted_on_all_samples(is_learnable, best):
    features, unrelated = np.hsplit(noise(100, 61), [60])
    targets = features[:, :1] if is_learnable else unrelated
    chosen, expected = (
        fit(penalty=penalty).train(np.asarray, 60, features, targets)
        for penalty in ((1e-9, 1e4), best)
    )
    np.testing.assert_allclose(chosen.weights, expected.weights, atol=1e-10)


def test_each_group_is_fitted_to_its_own_features():
    features = noise(50, 4)
    groups = [(slice(0, 2), slice(0, 1)), (slice(2, 4), slice(1, 2))]
    weights = fit().train(np.asarray, 4, features, features[:, [0, 0]], groups).weights
    np.testing.assert_allclose(weights[0], [1, 0, 0, 0], atol=1e-12)
    assert not weights[1, :2].any()


@pytest.mark.parametrize("solver", ["qr", "gram"])
def test_diverged_features_give_an_unknown_readout_and_no_error(solver):
    with np.errstate(all="ignore"):
        readout = fit(solver=solver).train(np.asarray, 2, np.full((9, 2), np.inf), noise(9))
    assert np.isnan(readout.weights).all()


def test_memory_does_not_grow_with_the_series():
    def peak_bytes(n_steps):
        inputs, drive = noise(n_steps), esn().reservoir(1, Streams(0)).drive
        tracemalloc.start()
        fit().train(drive, 40, inputs, inputs)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert peak_bytes(12_000) < 1.1 * peak_bytes(3000)


def test_scaling_fills_the_range_and_leaves_a_constant_channel_finite():
    samples = np.array([[2.0, 5.0], [4.0, 5.0], [10.0, 5.0]])
    scaling = Scaling.of(samples, "range")
    np.testing.assert_allclose(scaling.apply(samples), [[-1, 0], [-0.5, 0], [1, 0]])
    np.testing.assert_allclose(scaling.undo(scaling.apply(samples)), samples)
    np.testing.assert_allclose(Scaling.of(samples, "standard").apply(samples).std(axis=0), [1, 0])
