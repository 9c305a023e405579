from dataclasses import dataclass

import numpy as np
import pytest

from pipeline.config.catalog import Catalog
from pipeline.core.errors import InputError
from pipeline.core.streams import Streams
from pipeline.experiment.cells import build_setup
from pipeline.experiment.compute import compute
from pipeline.metrics.capacity import InformationCapacity
from pipeline.readouts.projection import chance_share
from pipeline.tasks.capacity import Capacity
from tests.models.driven_examples import esn, kuramoto
from tests.reference import capacity as plain


def task(**changes):
    settings = {"n_steps": 4000, "washout_steps": 50, "n_delays": (20, 8, 6, 4, 3)}
    return Capacity(**settings | changes, rank_tolerance=1e-10)


def capacities(model, seed=0):
    found = compute(model, task(), [InformationCapacity(significance=6)], seed)
    return {name: series.values for name, series in found.items()}


def by_degree(model):
    found = capacities(model)
    assert found["uncapped_capacity"] == pytest.approx(found["capacity"], rel=0.03)
    return found["capacity_by_degree"]


@dataclass
class OfThePast:
    """Features that are a given function of the latest inputs, with axes (time, delay)."""

    n_features: int
    function: object

    def reservoir(self, n_inputs, streams):
        self.past = np.zeros(11)
        return self

    def drive(self, inputs):
        self.past = np.concatenate([self.past[-11:], inputs[:, 0]])
        return self.function(np.lib.stride_tricks.sliding_window_view(self.past, 12)[:, ::-1])


@pytest.mark.parametrize("n_units", [1, 5, 12])
def test_a_delay_line_has_its_length_as_capacity_all_of_degree_one(n_units):
    found = by_degree(OfThePast(n_units, lambda past: past[:, :n_units]))
    # A short line's threshold is low enough for one of the 160 other targets to pass by chance.
    np.testing.assert_allclose(found, [n_units, 0, 0, 0, 0], atol=0.01)


def test_a_product_across_delays_counts_at_its_total_degree():
    model = OfThePast(1, lambda past: past[:, [0]] * past[:, [2]] * past[:, [5]])
    np.testing.assert_allclose(by_degree(model), [0, 0, 1, 0, 0], atol=0.03)


def test_repeated_and_constant_features_add_nothing():
    model = OfThePast(4, lambda past: past[:, [0, 0, 1, 1]] * [1, -3, 1e-12, 0] + [0, 1, 0, 2])
    np.testing.assert_allclose(by_degree(model), [2, 0, 0, 0, 0], atol=0.01)


def test_a_tanh_network_without_bias_has_no_capacity_of_even_degree():
    odd, biased = by_degree(esn()), by_degree(esn(bias=0.5))
    assert odd[[1, 3]].sum() < 0.03  # a chance pass adds about 0.015
    assert odd[[0, 2]].min() > 5
    assert biased[1] > 5


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "model",
    [
        esn(n_units=15, activation="identity"),
        esn(n_units=15, bias=1.0),
        esn(n_units=15, bias=1.0, spectral_radius=0.5, mean_degree=None),
        kuramoto(n_units=4),
    ],
    ids=["linear", "tanh", "tanh with all of its capacity in reach", "kuramoto"],
)
def test_no_total_exceeds_the_number_of_features(model, seed):
    found = capacities(model, seed)
    assert 3 < found["capacity"] <= found["rank"] <= model.n_features
    assert found["capacity_by_degree"].sum() == pytest.approx(found["capacity"])
    assert found["uncapped_capacity"] < 1.03 * found["rank"]  # the cap hides only sampling error


def test_features_made_of_noise_score_about_nothing():
    rng = np.random.default_rng(0)
    model = OfThePast(100, lambda past: rng.standard_normal((len(past), 100)))
    assert by_degree(model).sum() < 0.05  # without the threshold it would be about 4


def test_the_projection_equals_one_fit_for_each_target():
    small, model, streams = task(n_steps=1300, n_delays=(6, 4, 3, 3, 2)), esn(bias=0.3), Streams(2)
    observations = small.run(model, streams)
    inputs = streams.rng("inputs").uniform(-1, 1, 1350)
    features = model.reservoir(1, streams).drive(inputs[:, None])[50:]
    targets = plain.all_targets(small.n_delays)
    expected = plain.explained_shares(features, inputs, targets)
    np.testing.assert_allclose(observations["explained_share"].values, expected, atol=1e-9)
    assert observations["target_degree"].values.tolist() == [t.total() for t in targets]


@pytest.mark.parametrize("n_taps", [1, 3])
def test_by_default_a_short_run_of_a_delay_line_has_no_higher_degrees(n_taps):
    settings = {"model": "esn", "model.n_units": 30, "task": "capacity", "task.n_steps": 400}
    setup = build_setup(Catalog(), settings)
    model = OfThePast(n_taps, lambda past: past[:, :n_taps])
    measured = compute(model, setup.task, setup.metrics, 0)
    np.testing.assert_allclose(measured["capacity_by_degree"].values, [n_taps, 0, 0, 0, 0])


def test_the_distinct_targets_are_those_of_a_stepwise_regression():
    small = task(n_steps=1300, n_delays=(10, 6, 6, 3), distinct_targets=True)
    model, streams = esn(n_units=4, mean_degree=None, bias=0.3), Streams(2)
    observations = small.run(model, streams)
    inputs = streams.rng("inputs").uniform(-1, 1, 1350)
    features = model.reservoir(1, streams).drive(inputs[:, None])[50:]
    expected = plain.distinct_targets(features, inputs, plain.all_targets(small.n_delays))
    assert np.flatnonzero(observations["is_distinct"].values).tolist() == sorted(expected)
    stand_out = observations["explained_share"].values > observations["chance_share"].values
    assert 3 < len(expected) < stand_out.sum()


def test_noise_exceeds_the_chance_share_as_often_as_stated():
    rng = np.random.default_rng(0)
    features, targets = rng.normal(size=(60, 4)), rng.uniform(size=(60, 20_000))
    axes, targets = (
        np.linalg.qr(features - features.mean(axis=0))[0],
        targets - targets.mean(axis=0),
    )
    shares = np.sum((axes.T @ targets) ** 2, axis=0) / np.sum(targets**2, axis=0)
    # The standard error is 0.0015.
    assert np.mean(shares > chance_share(4, 60, 0.05)) == pytest.approx(0.05, abs=0.005)


def test_settings_that_cannot_give_a_capacity_are_refused():
    with pytest.raises(InputError, match="would fit any target by chance; use at least 80"):
        task(n_steps=60).check(esn())
    with pytest.raises(InputError, match="washout_steps=5: must cover the longest delay"):
        task(washout_steps=5)
    with pytest.raises(InputError, match="the limit is 200,000"):
        task(n_delays=(50,) * 5)
