import numpy as np
import pytest
from scipy.sparse import block_diag

from pipeline.core.errors import InputError
from pipeline.core.streams import Streams
from pipeline.models.combined import Concatenation, ParallelReservoirs
from pipeline.models.kuramoto import KuramotoNetwork
from tests.models.driven_examples import esn, kuramoto, measured, noise
from tests.reference import esn as plain


def test_a_concatenated_esn_is_the_block_diagonal_one():
    model = Concatenation(part=esn(bias=1.0, leak=0.5), n_parts=3, n_units=90)
    whole, inputs = model.reservoir(2, Streams(0)), noise(40, 2)
    input_weights = np.vstack([part.input_weights for part in whole.reservoirs])
    weights = block_diag([part.recurrent_weights for part in whole.reservoirs])
    expected = plain.states(input_weights, weights, inputs, bias=1.0, leak=0.5)
    np.testing.assert_allclose(whole.drive(inputs), expected, atol=1e-13)
    assert expected.shape[1] == model.n_features == 90
    assert len(np.unique(expected[-1])) == 90  # the parts are different draws


def test_stacked_kuramoto_networks_run_as_they_do_alone():
    whole = Concatenation(part=kuramoto(), n_parts=2).reservoir(1, Streams(0))
    alone = [kuramoto().reservoir(1, Streams(0).child(f"part {index}")) for index in range(2)]
    expected = np.hstack([part.drive(noise(10)) for part in alone])
    np.testing.assert_allclose(whole.drive(noise(10)), expected, atol=1e-13)


def test_a_parallel_reservoir_hears_its_group_and_its_neighbours_around_the_ring():
    model = ParallelReservoirs(part=esn(), n_groups=4, overlap=1)
    for channel, groups in {0: [0, 3], 1: [0], 5: [1, 2], 11: [0, 3]}.items():
        features = model.reservoir(12, Streams(0)).drive(np.eye(12)[[channel]])
        assert np.flatnonzero(features.reshape(4, -1).any(axis=1)).tolist() == groups


def test_the_parallel_esn_predicts_kuramoto_sivashinsky_for_longer_than_persistence():
    smaller = {"model.part.n_units": 120, "task.n_train_steps": 5000, "task.n_test_steps": 150}
    found = measured({"model": "parallel_esn", "task": "predict_field", **smaller})
    assert found["valid_time"] > 3 * found["persistence_valid_time"] > 0


def test_parts_that_do_not_fit_are_refused():
    with pytest.raises(InputError, match="n_units=10: must be a multiple of n_parts=3"):
        Concatenation(part=esn(), n_parts=3, n_units=10)
    with pytest.raises(InputError, match=r"cannot be a part.*no reservoir"):
        Concatenation(part=KuramotoNetwork(n_units=4), n_parts=2)
    with pytest.raises(InputError, match=r"n_groups=5: must divide.* 12"):
        ParallelReservoirs(part=esn(), n_groups=5, overlap=1).reservoir(12, Streams(0))
