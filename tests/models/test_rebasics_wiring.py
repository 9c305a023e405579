import numpy as np
import pytest
from scipy import stats

from pipeline.models import rebasics as wiring


def test_ring_sources_are_distinct_near_and_evenly_chosen():
    sources = wiring.ring_sources(5000, 20, 10, np.random.default_rng(0))
    offsets = (sources - np.arange(5000)[:, None] + 10) % 5000 - 10
    assert (np.diff(np.sort(offsets), axis=1) > 0).all()
    values, counts = np.unique(offsets, return_counts=True)
    assert values.tolist() == [*range(-10, 0), *range(1, 11)]
    assert stats.chisquare(counts).pvalue > 0.01


@pytest.mark.parametrize(
    ("n_neighbours", "expected"),
    [
        (4, {1, 5, 6, 30}),
        (8, {1, 5, 6, 30, 7, 11, 31, 35}),
        (12, {1, 5, 6, 30, 7, 11, 31, 35, 2, 4, 12, 24}),
    ],
)
def test_the_corner_of_a_torus_hears_across_both_edges(n_neighbours, expected):
    sources = wiring.torus_sources(6, n_neighbours)
    assert set(sources[0]) == expected
    assert (np.bincount(sources.ravel()) == n_neighbours).all()


def test_modules_are_isolated_and_no_unit_hears_itself():
    sources, units = wiring.module_sources(60, 12, 11, np.random.default_rng(0)), np.arange(60)
    for unit in units:
        assert {*sources[unit], unit} == set(units[units // 12 == unit // 12])


def test_weights_have_the_variance_g_squared_over_e():
    rng = np.random.default_rng(0)
    sources = wiring.ring_sources(4000, 20, 10, rng)
    weights = wiring.gaussian_weights(sources, 1.2, rng)
    assert set(np.flatnonzero(weights[[7]].toarray())) == set(sources[7])
    assert weights.data.std() == pytest.approx(1.2 / np.sqrt(10), rel=0.01)
