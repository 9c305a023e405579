"""A quick form of ``make bench-forecasts ARGS=coverage``, in which the one member is fixed."""

import numpy as np
import pytest

from benchmarks.coverage import Case, by_fifth
from pipeline import api
from pipeline.forecasting.backtests import Recipe, with_intervals
from pipeline.forecasting.intervals import Misses, Spread
from pipeline.forecasting.reservoir import Candidate


def coverage(case, *, is_smoothed=True, penalty=30.0, tuned_for=None):
    """Return that of each fifth, and two of its standard errors over the series."""

    def choose(streams, tables, preparation, horizon):
        reservoir = api.build("esn", n_units=case.n_units).reservoir(tables[0].shape[1], streams)
        recipe = Recipe(Candidate(reservoir, 0.3, False), is_smoothed, penalty)
        return with_intervals([recipe], np.ones(1), tables, preparation, tuned_for or horizon)

    shares = by_fifth(case, choose)
    return shares.mean(axis=0), 2 * shares.std(axis=0, ddof=1) / np.sqrt(len(shares))


@pytest.mark.parametrize(
    ("kind", "n_series"),
    [("white noise", 8), ("seasonal", 8), ("random walk", 20), ("random walk with gaps", 20)],
)
def test_intervals_cover_in_each_fifth_of_the_horizon(kind, n_series):
    shares, doubt = coverage(Case(kind, 200, 10, n_series, n_units=10))
    assert np.all(np.abs(shares - 0.9) < 0.05 + doubt)
    assert 0.85 < shares.mean() < 0.95


@pytest.mark.parametrize("tuned_for", [500, 20])
def test_intervals_cover_chaos_long_after_the_forecast_has_lost_it(tuned_for):
    case = Case("Lorenz", 2500, 500, 3, n_units=60)
    shares, _ = coverage(case, is_smoothed=False, penalty=1e-7, tuned_for=tuned_for)
    assert shares.min() > 0.75  # three series tell each fifth to about 0.05
    assert 0.85 < shares.mean() < 0.95


def test_intervals_cover_counts_that_are_mostly_zero():
    shares, _ = coverage(Case("intermittent counts", 200, 10, 10, n_units=10))
    assert shares.min() > 0.85


def test_an_error_that_was_doubling_goes_on_until_no_skill_is_left():
    signs = np.random.default_rng(0).choice([-1, 1], (400, 1, 1))
    errors = 1e-6 * signs * 2 ** (np.arange(1, 41)[:, None] / 10)
    widths = Spread.of([Misses(errors, 16_000, swing=np.ones(1))]).half_widths(400, 0.9)[:, 0]
    assert widths[139] == pytest.approx(1e-6 * 2**14, rel=0.25)
    assert widths[-1] == pytest.approx(1.645 * np.sqrt(2), rel=1e-3)
