"""Series whose right forecast is known, through the task and its files."""

import io

import numpy as np
import pandas as pd
import pytest

from pipeline import api
from pipeline.config.catalog import Catalog
from pipeline.core.series import Result
from pipeline.experiment.cells import Cell, build_setup
from pipeline.experiment.compute import compute
from pipeline.figures import predictions
from pipeline.forecasting.preparation import Preparation

SMALL = api.build("esn", n_units=20)
STEPS = np.arange(132)
NOISE = np.random.default_rng(0).standard_normal((3, len(STEPS)))
CYCLE = np.sin(np.pi * STEPS / 6)
LEVEL = 100 + 4 * NOISE[0, :72]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Return a cell's scalars, its remarks and its tables, without a store or a plot."""
    monkeypatch.setattr(predictions, "draw_series", lambda *_: {})

    def run(columns, task="forecast", **options):
        pd.DataFrame(columns).to_csv(path := tmp_path / "data.csv", index=False)
        settings = {"model": "esn", "model.n_units": 20, "task": task, "task.data": str(path)}
        setup = build_setup(Catalog(), settings | {f"task.{k}": v for k, v in options.items()})
        result = Result(compute(setup.model, setup.task, setup.metrics, 0), 0.0)
        files = predictions.prediction_files(Cell(setup, 0), result)
        remarks = [getattr(setup.task, "caution", None) or "", *predictions.comparisons(result)]
        tables = {name: pd.read_csv(io.BytesIO(content)) for name, content in files.items()}
        return {**result.scalars, **tables, "said": " ".join(remarks)}

    return run


@pytest.mark.parametrize("scale", [1e-200, 1e100])
def test_the_scale_of_a_series_changes_nothing(run, scale):
    series = 3 + CYCLE[:60] + 0.1 * NOISE[0, :60]
    usual, scaled = (run({"y": factor * series}, horizon=2) for factor in (1, scale))
    lines = ["predicted", "lower", "upper", "autoregression"]
    np.testing.assert_allclose(
        scaled["predictions.csv"][lines] / scale, usual["predictions.csv"][lines], rtol=1e-6
    )
    np.testing.assert_allclose(scaled["scores.csv"]["rmse"] / scale, usual["scores.csv"]["rmse"])
    assert scaled["rmse"] / scale == pytest.approx(usual["rmse"])
    assert scaled["nrmse"] == pytest.approx(usual["nrmse"])


def test_a_small_site_beside_a_large_one_is_as_good_as_alone(run):
    small, large = 1 + 0.2 * CYCLE + 0.02 * NOISE[0], 1e5 * (1.2 + 0.03 * NOISE[1].cumsum())
    sites = {"site": ["large"] * 132 + ["small"] * 132, "y": [*large, *small]}
    both, alone = run(sites, group="site", horizon=12), run({"y": small}, horizon=12)

    scores = both["scores.csv"].set_index(["recording", "lead"])
    assert scores["n"]["large", "all"] == scores["n"]["small", "all"] == 12
    assert scores["rmse"]["small", "all"] == pytest.approx(alone["rmse"], rel=0.1)
    future = both["predictions.csv"].query("part == 'future'")
    widths = (future["upper"] - future["predicted"]).groupby(future["recording"]).agg(list)
    np.testing.assert_allclose(widths["small"], 1.645 * 0.02, rtol=0.4)
    assert widths["large"][-1] > 2 * widths["large"][0]  # a random walk's, which rise
    in_own_units = [
        scores["rmse"][s, "all"] / y[:-12].std()
        for s, y in zip(widths.index, (large, small), strict=True)
    ]
    assert both["nrmse"] == pytest.approx(np.sqrt(np.mean(np.square(in_own_units))))


@pytest.mark.parametrize("other", [1e6 + np.sin(STEPS[:70] / 2), np.full(50, 2.0)])
def test_a_recording_at_another_level_or_at_rest_does_no_harm(other):
    wave = np.sin(STEPS[:83] / 2)  # whose period is no whole number, so that smoothers fail
    noisy = (wave + 0.02 * NOISE[0, :83])[:80]
    forecast = api.fit_forecaster(SMALL, [other, noisy], horizon=3).forecast(3)
    np.testing.assert_allclose(forecast[:, 0], wave[80:], atol=0.1)


def test_another_recording_gets_a_scale_of_its_own():
    series = 3 + CYCLE + 0.1 * NOISE[0]
    forecaster = api.fit_forecaster(SMALL, series, horizon=6)
    np.testing.assert_allclose(
        1e5 * np.array(forecaster.after(series / 1e5).interval(6)), forecaster.interval(6)
    )


def test_what_was_never_negative_is_not_forecast_below_zero_unless_allowed(run):
    wave = {"cases": np.round(1000 * np.exp(-(((STEPS[:100] - 65) / 18) ** 2)))}
    floored, free = run(wave, horizon=14), run(wave, horizon=14, allow_negative=True)
    lines = ["predicted", "lower", "upper", "autoregression"]
    assert floored["predictions.csv"][lines].min().min() == 0
    assert floored["floored"] > 0
    assert "task.allow_negative=true" in floored["said"]
    assert free["predictions.csv"]["lower"].min() < 0
    assert "raised to 0" not in free["said"]


def test_a_negative_row_lifts_the_floor():
    forecaster = api.fit_forecaster(SMALL, 60.5 - STEPS[:60], horizon=5)
    np.testing.assert_allclose(forecaster.forecast(3)[:, 0], [0.5, 0, 0], atol=0.4)
    forecaster.hear([0.5, -0.5])
    assert np.all(forecaster.forecast(3) < -0.5)


@pytest.mark.parametrize(("rate", "horizon"), [(1.05, 12), (1.05, 60), (1.01, 12), (0.95, 12)])
def test_steady_growth_is_forecast_to_one_percent(rate, horizon):
    truth = 1e4 * rate ** np.arange(100 + horizon)
    forecaster = api.fit_forecaster(SMALL, truth[:100].round(), horizon=12)
    np.testing.assert_allclose(forecaster.forecast(horizon)[:, 0], truth[100:], rtol=0.01)


def test_noise_does_not_bend_steady_growth():
    """A line through 60 rows with 1% of noise is off by about 0.3% at lead 12."""
    truth = 1.02 ** STEPS[:72]
    noisy = (truth * (1 + 0.01 * NOISE[0, :72]))[:60]
    forecast = api.fit_forecaster(SMALL, noisy, horizon=12).forecast(12)
    np.testing.assert_allclose(forecast[:, 0], truth[60:], rtol=0.01)


@pytest.mark.parametrize(("reading", "row"), [(0.001, 70), (0, 70), (0.001, 71), (20, 64)])
def test_one_dropout_does_not_drag_the_level_down(run, reading, row):
    result = run({"level": np.where(STEPS[:72] == row, reading, LEVEL)}, horizon=6)
    np.testing.assert_allclose(result["predictions.csv"]["predicted"], 100, atol=4)
    assert "taken for gaps: 1" in result["said"]


def test_readings_near_zero_do_no_more_harm_than_zeros():
    """Two in a row may be a true fall, and are heard."""
    near, zero = (
        api.fit_forecaster(SMALL, [*LEVEL[:66], low, low, *LEVEL[68:]], horizon=6).forecast(6)
        for low in (0.001, 0)
    )
    np.testing.assert_allclose(near, zero, rtol=0.01)


@pytest.mark.parametrize("is_low", [STEPS % 24 == 5, STEPS >= 100], ids=["seasonal", "lasting"])
def test_falls_that_belong_to_the_series_are_no_dropouts(is_low):
    tables = [np.where(is_low, 1, 100 + NOISE[0])[:, None]]
    (prepared,) = Preparation.of(tables, 1, None, allow_negative=False).prepared(tables)
    assert not np.isnan(prepared).any()


@pytest.mark.parametrize(("holidays", "n_dropouts"), [([30, 77, 101], 0), ([10, 50], 3)])
def test_a_fall_on_a_holiday_is_no_dropout(holidays, n_dropouts):
    sales = np.where(np.isin(STEPS, [30, 77, 101]), 0, 100 + NOISE[0])
    tables = [np.column_stack([sales, np.isin(STEPS, holidays)])]
    (prepared,) = Preparation.of(tables, 1, None, allow_negative=False).prepared(tables)
    assert np.isnan(prepared).sum() == n_dropouts


def test_inputs_far_outside_training_get_a_warning(run):
    x = 0.04 + 0.001 * NOISE[0, :60]
    y = [*(1000 * x + NOISE[1, :60]), None, None]
    assert (
        "far outside" not in run({"x": [*x, 0.04, 0.041], "y": y}, horizon=2, inputs=["x"])["said"]
    )
    said = run({"x": [*x, 0.04, 1.5], "y": y}, horizon=2, inputs=["x"])["said"]
    assert "Past the end: The input reaches 1.5, far outside the training range" in said
    with pytest.warns(UserWarning, match="reaches -0.3, far outside"):
        api.fit_forecaster(SMALL, y[:60], inputs=x, horizon=2).forecast(2, inputs=[0.04, -0.3])


def test_filled_rows_do_not_count_as_free_of_noise(run, tmp_path):
    rng, clean = np.random.default_rng(0), np.sin(np.arange(3000) / 8)
    noisy = np.where(rng.random(3000) < 0.3, np.nan, clean + rng.normal(0, 0.3, 3000))
    pd.DataFrame({"t": range(300), "y": clean[:300]}).to_csv(tmp_path / "clean.csv", index=False)
    options = {"train_data": str(tmp_path / "clean.csv"), "missing": "interpolate"}
    noise = run({"t": range(3000), "y": noisy}, "denoise", **options)["noise"]
    assert noise == pytest.approx(0.3, rel=0.08)  # about three standard errors of 1,000 triples


def test_filled_rows_do_not_narrow_the_intervals(run):
    rng = np.random.default_rng(0)
    white = np.where(np.arange(601) % 3 == 1, np.nan, rng.standard_normal(601))
    rows = run({"t": range(601), "y": white}, horizon=5)["predictions.csv"]
    assert (rows["upper"] - rows["predicted"]).mean() == pytest.approx(1.645, rel=0.2)
