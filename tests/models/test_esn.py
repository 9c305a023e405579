import numpy as np
import pytest
from scipy.sparse import csr_array

from pipeline.core.errors import InputError
from pipeline.core.streams import Streams
from tests.models.driven_examples import esn, noise
from tests.reference import esn as plain


@pytest.mark.parametrize(
    "changes",
    [{}, {"leak": 0.3, "bias": 1.0}, {"mean_degree": None}, {"activation": "identity"}],
    ids=str,
)
def test_states_follow_the_plain_twin_however_the_series_is_cut(changes):
    model, inputs = esn(**changes), noise(50, 3)
    reservoir = model.reservoir(3, Streams(0))
    expected = plain.states(
        reservoir.input_weights,
        reservoir.recurrent_weights,
        inputs,
        bias=model.bias,
        leak=model.leak,
        activation=np.tanh if model.activation == "tanh" else np.asarray,
    )
    found = np.concatenate([reservoir.drive(part) for part in np.split(inputs, [1, 1, 20])])
    np.testing.assert_allclose(found, expected, atol=1e-13)
    reservoir.reset()
    np.testing.assert_allclose(reservoir.drive(inputs), expected, atol=1e-13)


def test_the_squares_follow_the_states():
    states = esn().reservoir(1, Streams(0)).drive(noise(9))
    model = esn(squared_features=True)
    features = model.reservoir(1, Streams(0)).drive(noise(9))
    assert model.n_features == features.shape[1]
    np.testing.assert_array_equal(features, np.hstack([states, states**2]))


@pytest.mark.parametrize("n_units", [60, 300])  # solved densely, and by iteration
def test_the_drawn_weights_have_the_radius_and_the_degree(n_units):
    weights = esn(n_units=n_units).reservoir(1, Streams(1)).recurrent_weights
    assert np.abs(np.linalg.eigvals(weights.toarray())).max() == pytest.approx(0.9, rel=1e-9)
    assert abs(weights.nnz - 5 * n_units) < 4 * np.sqrt(5 * n_units)  # four s.d. of the count


def test_the_state_map_and_the_reservoir_are_one_network():
    state_map, reservoir = esn().state_map(2, Streams(3)), esn().reservoir(2, Streams(3))
    np.testing.assert_array_equal(state_map.input_weights, reservoir.input_weights)
    assert (csr_array(state_map.recurrent_weights) != reservoir.recurrent_weights).nnz == 0


def test_single_wiring_shares_the_units_equally_among_the_channels():
    heard = esn(input_wiring="one").reservoir(4, Streams(0)).input_weights != 0
    assert (heard.sum(axis=1) == 1).all()
    assert (heard.sum(axis=0) == 10).all()


@pytest.mark.parametrize("changes", [{"leak": 0}, {"n_units": 0}, {"spectral_radius": -1}], ids=str)
def test_a_bad_setting_is_named(changes):
    with pytest.raises(InputError, match=f"{next(iter(changes))}="):
        esn(**changes)
