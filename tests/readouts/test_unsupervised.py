import numpy as np
import pytest
from scipy.linalg import solve_discrete_are

from pipeline.core.errors import InputError
from pipeline.kernels.state_map import StateMap
from pipeline.readouts import unsupervised
from pipeline.readouts.unsupervised import StateFilter
from tests.reference import unsupervised as plain


def draw(seed=0, **settings):
    rng = np.random.default_rng(seed)
    a, b = 0.3 * rng.standard_normal((6, 2)), 0.25 * rng.standard_normal((6, 6))
    network = StateMap(input_weights=a, recurrent_weights=b, **settings)
    return network, rng.standard_normal((80, 2))


def linear_filter():
    network, _ = draw(activation="identity")
    rng = np.random.default_rng(1)
    root = rng.standard_normal((6, 6))
    return StateFilter(network, 0.1 * rng.standard_normal((2, 6)), root @ root.T + np.eye(6))


def loop_of(state_filter):
    network = state_filter.network
    return network.recurrent_weights + network.input_weights @ state_filter.readout


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("settings", [{}, {"activation": "identity"}, {"leak": 0.4, "bias": 0.2}])
def test_the_states_alone_give_the_input_and_the_supervised_readout(seed, settings):
    network, inputs = draw(seed, **settings)
    states = network.trajectory(inputs)

    np.testing.assert_allclose(unsupervised.recover_inputs(states, network), inputs, atol=1e-10)
    supervised = np.linalg.lstsq(states[:-1], inputs)[0].T
    np.testing.assert_allclose(unsupervised.fit_readout(states, network), supervised, atol=1e-8)


def test_online_learning_equals_algorithm_1_and_ends_at_ridge():
    network, inputs = draw()
    a, b = network.input_weights, network.recurrent_weights
    states = plain.states_of(inputs, a, b)
    readouts = unsupervised.fit_readout_online(network.trajectory(inputs), network, penalty=1.0)

    np.testing.assert_allclose(readouts[1:], plain.online_readouts(states, a, b), atol=1e-10)
    before = states[:-1]
    ridge = np.linalg.solve(before.T @ before + np.eye(6), before.T @ inputs).T
    np.testing.assert_allclose(readouts[-1], ridge, atol=1e-10)


def test_saturated_states_are_refused():
    network, inputs = draw()
    with pytest.raises(InputError, match="saturated"):
        unsupervised.fit_readout(network.trajectory(1000 * inputs), network)


def test_any_free_part_gives_a_right_inverse():
    readout, free_part = np.random.default_rng(0).standard_normal((2, 3, 7))
    product = readout @ unsupervised.right_inverse(readout, free_part.T)
    np.testing.assert_allclose(product, np.eye(3), atol=1e-12)


@pytest.mark.parametrize("rate", [0.0, 0.1])
def test_the_batched_filter_equals_the_textbook_one(rate):
    state_filter, noisy = linear_filter(), np.random.default_rng(2).standard_normal((40, 3, 6))
    filtered, _ = state_filter.adaptive(noisy, rate)
    for record in range(3):
        expected = plain.adaptive_kalman(
            noisy[:, record], loop_of(state_filter), state_filter.process_covariance, rate
        )
        np.testing.assert_allclose(filtered[:, record], expected, atol=1e-8)


def test_the_stationary_gain_solves_the_riccati_equation():
    state_filter, noise = linear_filter(), 3 * np.eye(6)
    q = state_filter.process_covariance
    prior = solve_discrete_are(loop_of(state_filter).T, np.eye(6), q, noise)
    expected = prior @ np.linalg.inv(prior + noise)
    np.testing.assert_allclose(state_filter.stationary_gain(noise), expected, atol=1e-8)


def test_error_feedback_with_full_gain_is_the_driven_network_and_with_none_the_closed_loop():
    state_filter, (_, inputs) = linear_filter(), draw()
    driven = state_filter.network.trajectory(inputs)
    np.testing.assert_allclose(state_filter.error_feedback(inputs, np.eye(6)), driven, atol=1e-12)
    np.testing.assert_allclose(state_filter.error_feedback(inputs, np.zeros((6, 6))), 0, atol=1e-12)


def test_the_jacobian_is_the_derivative_of_the_loop():
    network, inputs = draw(leak=0.5, bias=0.1)
    state, readout, steps = network.trajectory(inputs)[-1], inputs[:6].T, 1e-6 * np.eye(6)
    ahead, behind = (network.closed_loop_step(state + s * steps, readout) for s in (1, -1))
    expected = (ahead - behind).T / 2e-6
    np.testing.assert_allclose(network.closed_loop_jacobian(state, readout), expected, atol=1e-8)
