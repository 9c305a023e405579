from dataclasses import replace

import numpy as np
import pytest

from pipeline.core.errors import InputError
from pipeline.core.streams import Streams
from pipeline.metrics.free_activity import Orthogonality
from pipeline.tasks.free_run import FreeRun
from tests.models.rebasics_examples import ring
from tests.reference import rebasics as plain

TASK = FreeRun(
    window_ms=(100, 302), sample_every_ms=4, n_trials=2, n_traced_units=3, distances=(1, 7, 101)
)


def test_observations_and_inner_products_equal_those_of_the_stored_activity():
    model, streams = ring(g=1.2, probe_window_ms=(600, 700)), Streams(1)
    observed = TASK.run(model, streams)
    weights, inputs, outputs = plain.drawn_parts(model, streams)
    runs = np.array([
        list(plain.trial(model, weights, inputs, state, 302, np.random.default_rng(0)))
        for state in plain.initial_states(model, 2, streams.child("free run"))
    ])  # fmt: skip
    is_active, window = observed["is_active"].values, runs[0, 101::4]
    assert 0 < is_active.mean() < 1
    assert observed["activity"].axes["time_s"][[0, -1]].tolist() == [-0.07, 0.302]
    np.testing.assert_allclose(observed["activity"].values[-1], runs[:, -1, outputs[:3]], atol=1e-9)
    np.testing.assert_allclose(observed["output_rates"].values, window[:, outputs], atol=1e-9)
    gap = np.diff(runs[:, -1, is_active], axis=0)
    assert observed["trial_spread"].values[-1] == pytest.approx(np.sqrt(np.mean(gap**2) / 2))

    measured = Orthogonality().measure(observed)
    directions = window / np.linalg.norm(window, axis=0)
    products, units = np.abs(directions.T @ directions), np.arange(model.n_units)
    among_outputs = products[np.ix_(outputs, outputs)]
    assert measured["inner_product"] == pytest.approx((among_outputs.sum() - 20) / (20 * 19))
    for distance, means in zip((1, 7), measured["inner_product_by_distance"].values, strict=False):
        others = (units + distance) % model.n_units
        pairs = products[units, others]
        assert means == pytest.approx([pairs[is_active & is_active[others]].mean(), pairs.mean()])


def test_impossible_analyses_are_refused():
    with pytest.raises(InputError, match="at least 4 samples"):
        replace(TASK, window_ms=(300, 100))
    with pytest.raises(InputError, match="reaches 102, but no two of 203 units"):
        replace(TASK, distances=(102,)).check(ring())
    with pytest.raises(InputError, match="FreeRunner"):
        TASK.check(object())
