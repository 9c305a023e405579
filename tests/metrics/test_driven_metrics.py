"""Errors, valid time, order, slips and excerpts, against values worked out on paper."""

import numpy as np
import pytest

from pipeline.core.series import Series
from pipeline.metrics.phases import LoosestPhase, OrderParameters, PhaseSlips, slips_by_step
from pipeline.metrics.scores import Errors, ValidTime
from pipeline.metrics.traces import Excerpt

TURN = 2 * np.pi


def by_channel(**named):
    return {k: Series(np.c_[v], {"time": None, "channel": None}) for k, v in named.items()}


def test_errors_have_their_textbook_values():
    target, output = [1.0, 2.0, 2.0, 4.0], [1.0, 4.0, 2.0, 4.0]
    found = {
        k: s.values for k, s in Errors().measure(by_channel(target=target, output=output)).items()
    }
    expected = {"mse": 1, "rmse": 1, "relative_error": 4 / 25, "relative_rmse": 2 / 5}
    assert found == pytest.approx(expected | {"correlation": np.corrcoef(target, output)[0, 1]})


def test_a_diverged_output_has_the_worst_errors():
    found = Errors().measure(by_channel(target=[1.0, 2.0, 3.0], output=[1.0, 2.0, np.nan]))
    assert (found["rmse"].values, found["correlation"].values) == (np.inf, -1)


def test_a_prediction_is_valid_until_it_first_strays():
    axes = {"time": [0.5, 1.0, 1.5, 2.0], "trial": None, "channel": None}
    by_trial = np.array([[0, 0.7, 0.9, 0], [0, 0, 0, 0], [np.nan, 0, 0, 0]])
    observations = {
        "output": Series(by_trial.T[..., None], axes),
        "target": Series(np.zeros((4, 3, 1)), axes),
        "persistence": Series(np.ones((4, 3, 1)), axes),
        "training_std": Series([2.0], {"channel": None}),
    }
    expected = {"valid_time": 1.0, "valid_to_the_end": 1 / 3, "persistence_valid_time": 0}
    assert ValidTime(threshold=0.4).measure(observations) == pytest.approx(expected)
    kept = Excerpt(n_samples=2, every=2, names=("difference",)).measure(observations)["difference"]
    np.testing.assert_allclose(kept.values, [[0], [0.9]])
    assert kept.axes["time"].tolist() == [0.5, 1.5]


def test_both_orders_and_their_steepest_rise():
    couplings = {"task.couplings": [1.0, 2.0, 2.5]}
    observations = {
        "mean_field": Series([[0.1, 0.6j, 1], [-0.1, 0.6, 1j]], {"time": None, **couplings}),
        "velocity_variance": Series([[9, 9], [0, 0.01], [0, 0]], {**couplings, "oscillator": None}),
    }
    found = OrderParameters(sensitivities=(100,)).measure(observations)
    np.testing.assert_allclose(found["coherence"].values, [0.1, 0.6, 1])
    np.testing.assert_allclose(found["locking"].values, [[0, (1 + 1 / np.e) / 2, 1]], atol=1e-12)
    assert found["coherence_steepest_slope"].values == pytest.approx(0.8)
    assert found["coherence_steepest_at"].values == 2.25
    assert found["locking_steepest_at"].values == [1.5]


def test_a_slip_is_a_whole_turn_in_either_direction():
    hovers, there_and_back = [0, 0.4, 0.6, 0.4, 0], [0, 0.5, 0.9, 0.5, 0.1]
    assert slips_by_step(TURN * np.c_[hovers, there_and_back]).tolist() == [0, 0, 1, 0, 1]


def test_the_error_near_a_slip_is_compared_with_the_rest():
    shifts = TURN * np.c_[np.zeros(10), np.arange(10) >= 7]
    observations = by_channel(target=np.zeros(6), output=[1.0, 1, 5, 5, 5, 1]) | {
        "phase_shift": Series(shifts, {"time": np.arange(-4, 6), "oscillator": None}),
        "n_draws": Series(1.0),
    }
    found = PhaseSlips(reach_steps=1).measure(observations)
    assert (found["n_slips"], found["error_near_slips"]) == (1, 5)
    turns = LoosestPhase(every=4).measure(observations)["loosest_turns"]
    assert turns.values.tolist() == [0, 0, 1]
