import numpy as np
import pytest

from pipeline.core.cost import TrialSize
from pipeline.core.streams import Streams
from pipeline.kernels import batched_rates, trial_products
from tests.models.rebasics_examples import esn, modular, ring, torus
from tests.reference import rebasics as plain


def network_of(model):
    return model.draw_free_network(Streams(0)).network


@pytest.fixture(params=["C", "F"], ids=["as with AVX-512", "as without"])
def either_layout(request, monkeypatch):
    monkeypatch.setattr(trial_products, "MODULE_ORDER", request.param)


@pytest.mark.usefixtures("either_layout")
@pytest.mark.parametrize("n_trials", [1, 3])
@pytest.mark.parametrize("cache_bytes", [2**19, 700])
@pytest.mark.parametrize(
    "model",
    [
        ring(),
        ring(n_units=21),
        ring(n_neighbours=100),
        ring(g=0.0, min_activity=0.0),
        torus(),
        modular(),
        esn(),
    ],
    ids=["ring", "ring of one neighbourhood", "wide ring", "uncoupled", "torus", "modular", "esn"],
)
def test_rates_follow_the_equation(model, cache_bytes, n_trials, monkeypatch):
    streams = Streams(0)
    basis = model.draw_free_network(streams)
    monkeypatch.setattr(batched_rates, "SEGMENT_BYTES", cache_bytes)
    monkeypatch.setattr(trial_products, "TILE_BYTES", dict.fromkeys("CF", 50 * cache_bytes))
    monkeypatch.setattr(trial_products, "DIAGONAL_UNITS", cache_bytes // 10)
    trials = basis.start_trials(n_trials, streams)
    trials.run_until(61)
    weights, inputs = basis.network.weights, basis.network.pulse_drive / model.pulse_height
    for index, state in enumerate(plain.initial_states(model, n_trials, streams)):
        *_, rates = plain.trial(model, weights, inputs, state, 61, np.random.default_rng(0))
        np.testing.assert_allclose(trials.rates[:, index], rates, atol=1e-11)
    np.testing.assert_allclose(np.tanh(trials.states), trials.rates, atol=1e-15)


@pytest.mark.parametrize(
    ("model", "product"),
    [
        (ring(), trial_products.BlockProduct),
        (modular(), trial_products.BlockProduct),
        (torus(n_units=3600), trial_products.DiagonalProduct),
        (esn(n_units=400), trial_products.SparseProduct),
    ],
)
def test_each_wiring_gets_the_product_that_suits_it(model, product):
    assert {
        type(tile.product) for tile in trial_products.tiles_of(network_of(model).weights, 3)
    } == {product}


@pytest.mark.parametrize("model", [ring(noise_std=0.1), modular(noise_std=0.1)])
def test_tiles_and_their_layout_change_neither_the_noise_nor_the_samples(model, monkeypatch):
    monkeypatch.setattr(batched_rates, "SEGMENT_BYTES", 700)
    network, units = network_of(model), np.random.default_rng(0).permutation(model.n_units)[:30]
    whole = network.start_trials(3, Streams(0))
    monkeypatch.setattr(trial_products, "TILE_BYTES", dict.fromkeys("CF", 20_000))
    monkeypatch.setattr(trial_products, "MODULE_ORDER", "F" if trial_products.HAS_AVX512 else "C")
    assert len(trial_products.tiles_of(network.weights, 3)) > 1

    sampled = network.start_trials(3, Streams(0)).sample(range(3, 40, 6), units)
    for time_ms, rates in zip(range(3, 40, 6), sampled, strict=True):
        whole.run_until(time_ms)
        np.testing.assert_allclose(rates, whole.rates[units].T, atol=1e-12)


def test_single_precision_stays_close_to_double():
    rates = []
    for precision in ("float32", "float64"):
        trials = network_of(ring(precision=precision)).start_trials(2, Streams(0))
        trials.run_until(100)
        assert trials.rates.dtype == precision
        rates.append(trials.rates)
    np.testing.assert_allclose(*rates, atol=1e-4)


@pytest.mark.parametrize("source", ["pooled", "fresh"])
def test_noise_is_white_gaussian_and_separate_for_each_unit_and_trial(source, monkeypatch):
    monkeypatch.setattr(batched_rates, "SEGMENT_BYTES", 400)
    model = ring(n_units=36, g=0.0, pulse_height=0.0, noise_std=0.5, noise_source=source)
    trials = network_of(model).start_trials(2, Streams(0))
    states = []
    for time_ms in range(3001):
        trials.run_until(time_ms)
        states.append(trials.states.flatten())
    kicks = (np.array(states[1:]) - 0.9 * np.array(states[:-1])) / (0.1 * 0.5)
    assert kicks.std() == pytest.approx(1, abs=0.01)
    assert (kicks**4).mean() == pytest.approx(3, abs=0.1)
    correlations = np.corrcoef(np.hstack([kicks[1:], kicks[:-1]]).T)
    # Chance gives 1 / √3000 = 0.018 for each of 10,000 pairs.
    assert np.abs(correlations[np.triu_indices(144, 1)]).max() < 0.09


@pytest.mark.parametrize(
    ("source", "noise_std", "is_for_gpu"),
    [("pooled", 0.1, True), ("fresh", 0.0, True), ("fresh", 0.1, False)],
)
def test_the_plan_gives_a_gpu_the_networks_that_its_twin_takes(source, noise_std, is_for_gpu):
    model = ring(noise_source=source, noise_std=noise_std)
    assert network_of(model).has_fresh_noise != is_for_gpu
    assert (model.trials_cost(TrialSize(10, 100)).twinned_s > 0) == is_for_gpu
