import zipfile

import numpy as np
import pytest
from scipy import stats

from pipeline import api
from pipeline.core.errors import InputError
from pipeline.core.saving import load_bytes, save_bytes
from pipeline.forecasting.intervals import Misses, Spread
from pipeline.forecasting.season import season_of
from pipeline.forecasting.smoothing import Smoothers, fitted_smoothers
from tests.commands import ROOT
from tests.reference import smoothing

STEPS = np.arange(400)
NOISE = np.random.default_rng(0).standard_normal((3, len(STEPS)))
SALES = np.exp(3 + 0.01 * STEPS + 0.3 * np.sin(np.pi * STEPS / 6) + 0.02 * NOISE[0])[:120, None]
SMALL = api.build("esn", n_units=30)
UNUSABLE = [
    [1, np.nan],
    [np.inf, 1],
    np.ma.array([1.0, 2.0], mask=[False, True]),
    np.ones((2, 2)),
    np.ones((2, 1, 1)),
    ["one", "two"],
    [],
]


@pytest.fixture(scope="module")
def saved():
    with zipfile.ZipFile(ROOT / "tests/fixtures/format1.zip") as packed:
        name = min(name for name in packed.namelist() if name.startswith("models/forecaster"))
        first = packed.read(name)
    return {
        "first": first,
        "plain": save_bytes(api.fit_forecaster(SMALL, SALES[:96], horizon=12)),
        "with inputs": save_bytes(
            api.fit_forecaster(SMALL, SALES[:60], horizon=4, inputs=NOISE[1, :60])
        ),
    }


@pytest.mark.parametrize(("takes_logs", "forth", "back"), [(0, None, None), (1, np.log, np.exp)])
def test_a_smoother_is_holt_and_winters(takes_logs, forth, back):
    rates = (0.3, 0.2, 0.4, 0.9)
    settings = np.reshape([*rates, 1, takes_logs], (6, 1, 1))
    smoothers = Smoothers.before(SALES, settings, np.ones((1, 1)), 12)
    size = SALES.max()  # without logarithms, it works on this straight line
    forth = forth or (lambda rows: np.log(size) + rows / size - 1)
    back = back or (lambda logs: size * (1 + np.array(logs) - np.log(size)))
    start = smoothers.level.item(), smoothers.slope.item(), smoothers.season.ravel().tolist()
    fitted, ahead = smoothing.forecasts(forth(SALES[:, 0]), *rates, *start, 30)

    surprises = np.concatenate([smoothers.hear(SALES[:50]), smoothers.hear(SALES[50:])])
    np.testing.assert_allclose((SALES - surprises)[:, 0], back(fitted))
    np.testing.assert_allclose(smoothers.continued(np.zeros((30, 1)))[:, 0], back(ahead))


@pytest.mark.parametrize("period", [4, 7])
def test_smoothers_continue_a_line_with_a_season_exactly(period):
    rows = (-2.0 * STEPS + 5 * (STEPS % period == 1))[:80, None]
    smoothers = fitted_smoothers([rows[:60]], period)
    smoothers.hear(rows[:60])
    np.testing.assert_allclose(smoothers.continued(np.zeros((20, 1))), rows[60:], atol=1e-6)


def test_smoothers_of_logarithms_follow_a_series_below_zero():
    smoothers = fitted_smoothers([SALES], 1)
    smoothers.hear(np.vstack([SALES, np.full((300, 1), -50.0)]))
    np.testing.assert_allclose(smoothers.continued(np.zeros((3, 1))), -50, atol=0.5)


@pytest.mark.parametrize(("period", "n_rows"), [(4, 40), (7, 70), (12, 72), (10, 100)])
def test_an_uneven_season_is_found_on_a_noisy_growing_level(period, n_rows):
    rng, found = np.random.default_rng(0), []
    for _ in range(10):
        pattern = np.resize(stats.zscore(rng.standard_normal(period)), n_rows)
        level = np.cumsum(rng.normal(0.2, 0.3, n_rows))
        found.append(
            season_of(np.exp(0.2 * (level + pattern + rng.normal(0, 0.3, n_rows)))[:, None])
        )
    assert found.count(period) >= 8


@pytest.mark.parametrize("values", [STEPS, STEPS**2, 1.01**STEPS, 0 * STEPS, STEPS > 200])
def test_a_trend_or_a_jump_is_no_season(values):
    assert season_of(1.0 * values[:, None]) == 1


def test_the_intervals_of_a_random_walk_grow_as_the_root_of_the_lead():
    """4,000 windows give each size to about 1.5%. Beyond the 8 leads tested, that error grows."""
    walks = np.random.default_rng(0).standard_normal((4000, 8, 2)).cumsum(axis=1) * [1, 10]
    widths = Spread.of([Misses(walks, 8 * len(walks), np.ones(2))]).half_widths(32, 0.9)
    exact = stats.norm.ppf(0.95) * np.sqrt(np.arange(1, 33))[:, None] * [1, 10]
    np.testing.assert_allclose(widths[:8], exact[:8], rtol=0.05)
    np.testing.assert_allclose(widths, exact, rtol=0.1)


def test_intervals_cover_what_they_say_of_later_rows():
    walk = np.random.default_rng(0).standard_normal(2400).cumsum()
    forecaster, inside = api.fit_forecaster(SMALL, walk[:1200], horizon=4), {0.5: [], 0.9: []}
    for truth in walk[1200:].reshape(-1, 4, 1):
        for coverage, found in inside.items():
            lower, upper = forecaster.interval(4, coverage=coverage)
            found.append((lower <= truth) & (truth <= upper))
        forecaster.hear(truth)
    # About three standard errors, of 75 windows that set the widths and 300 that test them.
    assert np.mean(inside[0.9]) == pytest.approx(0.9, abs=0.07)
    assert np.mean(inside[0.5]) == pytest.approx(0.5, abs=0.12)


def test_a_growing_season_is_forecast_far_better_than_by_repeating_it(saved):
    ours, repeated = load_bytes(saved["plain"], "it").forecast(12), SALES[84:96]
    assert np.abs(ours - SALES[96:108]).mean() < 0.5 * np.abs(repeated - SALES[96:108]).mean()


def test_the_reservoir_forecasts_chaos_that_smoothers_cannot():
    chaos = [0.3]
    for _ in range(303):
        chaos.append(3.9 * chaos[-1] * (1 - chaos[-1]))
    ahead = api.fit_forecaster(SMALL, chaos[:-3], horizon=3).forecast(3)
    np.testing.assert_allclose(ahead[:, 0], chaos[-3:], atol=0.03)


def test_hearing_in_pieces_is_hearing_at_once(saved):
    whole, pieces = (load_bytes(saved["with inputs"], "it") for _ in "ab")
    whole.hear(SALES[60:70], NOISE[1, 60:70])
    for at in np.s_[60:61, 61:70]:
        pieces.hear(SALES[at], NOISE[1, at])
    ahead = NOISE[1, 70:74]
    np.testing.assert_allclose(*(own.interval(4, inputs=ahead) for own in (whole, pieces)))


def test_after_its_own_series_a_forecaster_is_where_it_was(saved):
    forecaster = load_bytes(saved["plain"], "it")
    np.testing.assert_allclose(forecaster.after(SALES[:96]).interval(5), forecaster.interval(5))
    assert np.isfinite(forecaster.after(SALES[:1]).interval(5)).all()


@pytest.mark.parametrize("name", ["first", "plain", "with inputs"])
def test_bad_input_leaves_a_forecaster_as_it_was(saved, name):
    forecaster = load_bytes(saved[name], "it")
    before, good = save_bytes(forecaster), {"inputs": [1, 2]} if name == "with inputs" else {}
    calls = [(method, rows, good) for method in ("hear", "after") for rows in UNUSABLE]
    for method in ("forecast", "interval"):
        calls += [
            (method, n, good) for n in (-1, 2.5, np.nan, np.inf, [2], "2", None, np.ma.masked)
        ]
    calls += [("interval", 2, {"coverage": c, **good}) for c in (0, 1, 90, np.nan, None, [0.9])]
    if name != "first":
        wrong = [*UNUSABLE, [1, 2, 3], None] if good else [[1, 2]]
        usual = {"hear": [1, 2], "after": [1, 2], "forecast": 2, "interval": 2}
        calls += [(*call, {"inputs": inputs}) for call in usual.items() for inputs in wrong]
    for method, argument, others in calls:
        with pytest.raises(InputError):
            getattr(forecaster, method)(argument, **others)
    assert save_bytes(forecaster) == before


@pytest.mark.parametrize(
    "wrong",
    [{"horizon": 0}, {"horizon": 2.5}, {"season": 0}, {"seed": -1}, {"inputs": NOISE[0, :50]}],
)
def test_fitting_names_a_bad_argument(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        api.fit_forecaster(SMALL, SALES, **wrong)
