from dataclasses import replace

import numpy as np
import pytest

from pipeline.core.errors import InputError, UnusableNetworkError
from pipeline.core.streams import Streams
from pipeline.models.rebasics import choose_active
from tests.models.rebasics_examples import esn, modular, ring, torus
from tests.reference import rebasics as plain

TARGET = np.sin(np.arange(301)[:, None] / [20, 45])


@pytest.mark.parametrize("solver", ["ridge", "rls"])
@pytest.mark.parametrize("every_ms", [2, 3])
def test_readout_equals_that_of_rls_trial_after_trial(solver, every_ms):
    model, streams = ring(solver=solver, rls_every_ms=every_ms, rls_penalty=0.5), Streams(0)
    states = plain.initial_states(model, 3, streams.child("training"))
    parts = plain.drawn_parts(model, streams)
    expected = plain.train(model, *parts, states, TARGET, np.random.default_rng(0))
    np.testing.assert_allclose(model.learn_pattern(TARGET, 3, streams).readout, expected, atol=1e-9)


def test_a_replay_sums_the_rates_that_it_traces_and_may_outlast_the_target():
    generator = ring(noise_std=0.001).learn_pattern(TARGET, 3, Streams(0))
    replay = generator.replay(400, 2, n_traced_units=50)
    assert replay.activity.shape == (400, 2, 20)
    np.testing.assert_allclose(replay.output, replay.activity @ generator.readout.T, atol=1e-12)
    assert np.corrcoef(replay.output[:301, 0, 1], TARGET[:, 1])[0, 1] > 0.9


def test_a_unit_is_active_if_its_rate_spans_the_threshold_in_the_window():
    model, streams = ring(g=1.2, probe_window_ms=(600, 700)), Streams(1)
    weights, inputs = model.draw_weights(model.n_units, streams)
    (state,) = plain.initial_states(model, 1, streams.child("probe"))
    rates = np.array(
        list(plain.trial(model, weights, inputs, state, 700, np.random.default_rng(0)))
    )
    is_active = model.probe(model.assemble(weights, inputs), streams)
    assert 0 < is_active.mean() < 1
    np.testing.assert_array_equal(is_active, np.ptp(rates[599:], axis=0) >= 0.01)


@pytest.mark.parametrize("model", [ring(g=1.1), torus(), modular(g=1.1), esn()])
def test_outputs_are_distinct_active_units(model):
    basis = model.draw_free_network(Streams(1))
    assert len(set(basis.output_units)) == model.n_features
    assert basis.is_active[basis.output_units].all()


def test_a_unit_that_stops_being_active_changes_one_output():
    is_active = np.arange(200) % 3 > 0
    before = choose_active(is_active, 20, np.random.default_rng(0))
    is_active[before[0]] = False
    after = choose_active(is_active, 20, np.random.default_rng(0))
    assert after[:-1].tolist() == before[1:].tolist()


def test_a_ring_with_too_few_active_units_is_drawn_again():
    model = ring(g=1.1, probe_window_ms=(600, 700), max_draws=1)
    n_active = int(model.draw_free_network(Streams(2)).is_active.sum())
    demanding = replace(model, n_outputs=n_active + 1)
    with pytest.raises(UnusableNetworkError, match="stayed active in each of 1 draws"):
        demanding.draw_free_network(Streams(2))
    assert replace(demanding, max_draws=30).draw_free_network(Streams(2)).is_active.sum() > n_active


def test_converged_modules_are_replaced_until_each_gives_its_outputs():
    model = modular(g=1.1, probe_window_ms=(600, 800))
    with pytest.raises(UnusableNetworkError, match="modules converged"):
        replace(model, max_draws=1).draw_free_network(Streams(0))
    basis = model.draw_free_network(Streams(0))
    assert np.bincount(basis.output_units // 50).tolist() == [2] * 6
    entries = basis.network.weights.tocoo()
    assert (entries.row // 50 == entries.col // 50).all()
    assert (np.bincount(entries.row) == 10).all()


def test_the_echo_state_network_has_its_spectral_radius():
    weights = esn(spectral_radius=0.8).draw_free_network(Streams(0)).network.weights
    assert np.abs(np.linalg.eigvals(weights.toarray())).max() == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("make", "changes", "message"),
    [
        (ring, {"n_connections": 21}, "n_connections=21: cannot exceed n_neighbours=20"),
        (ring, {"n_neighbours": 21}, "must be even"),
        (ring, {"n_neighbours": 204}, "must be below n_units"),
        (ring, {"n_outputs": 204}, "n_outputs=204: cannot exceed n_units=203"),
        (ring, {"probe_window_ms": (5, 5)}, "start < end"),
        (torus, {"n_units": 200}, r"square, so choose 196 \(14 × 14\) or 225"),
        (torus, {"n_units": 16, "n_outputs": 1}, "at least 5 × 5"),
        (torus, {"n_neighbours": 6}, "4, 8 or 12"),
        (modular, {"n_units": 310}, "multiple of module_size=50"),
        (modular, {"n_outputs": 10}, "multiple of the number of modules, 6"),
        (modular, {"n_connections": 50}, "the 49 other units"),
        (esn, {"n_connections": 80}, "must be below n_units"),
    ],
)
def test_impossible_networks_are_refused(make, changes, message):
    with pytest.raises(InputError, match=message):
        make(**changes)
