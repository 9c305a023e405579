"""The valid time of a forecast, and the attractor of a prediction."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from pipeline.config.catalog import Catalog
from pipeline.core.errors import InputError
from pipeline.core.series import Result, Series
from pipeline.core.streams import Streams
from pipeline.experiment.cells import build_setup
from pipeline.experiment.compute import compute
from pipeline.figures import predictions
from pipeline.metrics.held_out import valid_times
from pipeline.signals.flows import Lorenz

CATALOG = Catalog()
PREDICT = {"model": "esn", "model.n_units": 100, "task": "predict", "task.n_trials": 2}


def test_a_forecast_is_valid_until_its_first_large_miss_in_a_measured_row():
    misses, is_scored = np.zeros((16, 2)), np.ones((16, 2), bool)
    misses[1] = 0.39  # just within
    misses[2, 0] = 0.6  # an rms of 0.42, after which the first forecast's return does not count
    misses[5], is_scored[5] = 9, False  # the second misses only a gap
    misses[8] = np.nan  # the third diverges at once
    is_scored[12:] = False  # and the fourth has nothing to go by
    axes, spread = {"file_row": None, "channel": None}, np.array([1, 1000])
    rival = Series(np.zeros((16, 1, 2)), {"file_row": None, "baseline": ["rival"], "channel": None})
    observations = {
        "target": Series(np.zeros((16, 2)), axes),
        "output": Series(misses * spread, axes),
        "is_scored": Series(is_scored, axes),
        "training_std": Series(spread, {"channel": None}),
        "lead": Series(4 * [1, 2, 3, 4], {"file_row": None}),
        "baseline": rival,
        "lyapunov_time": Series(8.0),
    }
    assert valid_times(observations) == {
        "valid_rows": (2 + 4 + 0) / 3,
        "valid_to_the_end": 1 / 3,
        "valid_lyapunov_times": 0.25,
        "rival_valid_rows": 4,
    }


def test_lorenz_from_a_file_lasts_some_lyapunov_times(tmp_path):
    orbit = Lorenz(step=0.02, start=(1, 1, 1), burn_in_samples=500).sample(1500)
    np.save(path := tmp_path / "lorenz.npy", orbit)
    cell = {"model": "esn", "model.n_units": 100, "task": "forecast", "task.data": str(path)}
    cell |= {"task.columns": [0, 1, 2], "task.horizon": 250}
    setup = build_setup(CATALOG, cell | {"task.lyapunov_time": 55})
    metrics = Result(compute(setup.model, setup.task, setup.metrics, 0), 0).scalars
    assert metrics["valid_lyapunov_times"] == pytest.approx(metrics["valid_rows"] / 55)
    assert metrics["valid_rows"] > max(55, 2 * metrics["autoregression_valid_rows"])
    with pytest.raises(InputError, match="must be above 0"):
        build_setup(CATALOG, cell | {"task.lyapunov_time": 0})


@pytest.mark.parametrize(
    ("times", "words"),
    [
        ({"date": pd.date_range("2024-01-01", periods=60, freq="6h")}, "12 rows, or 3 days."),
        (
            {"date": pd.date_range("2024-01-01", periods=60, freq="s")[::-1]},
            "12 rows, or 12 seconds.",
        ),
        ({"t": np.arange(60) / 50}, "12 rows, or 0.24 in t."),
        ({}, "12 rows."),
    ],
)
def test_the_valid_time_is_told_in_the_files_time(tmp_path, times, words):
    pd.DataFrame({**times, "y": np.sin(range(60))}).to_csv(path := tmp_path / "y.csv", index=False)
    setup = build_setup(CATALOG, {"model": "esn", "task": "forecast", "task.data": str(path)})
    scores = {"nrmse": 1.0, "valid_rows": 12.0, "valid_to_the_end": 0.5}
    result = Result({name: Series(score) for name, score in scores.items()}, 0)
    assert f"Its valid time is at least {words}" in predictions.comparisons(
        result, setup.files["data"]
    )


@pytest.mark.parametrize(("size", "highest"), [(1e12, 1.65), (1.2, 1.32)])
def test_a_far_rival_is_faint_and_widens_the_plot_only_a_little(size, highest):
    wave, axes = np.tile([-1.0, 1.0], 10), Figure().subplots()
    rows = pd.DataFrame(
        {"time": range(20), "actual": wave, "predicted": wave, "rival": size * wave}
    )
    predictions._draw_channel(axes, rows, None)
    assert axes.get_ylim() == pytest.approx((-highest, highest))
    assert axes.lines[-1].get_alpha() < 1


def test_running_on_continues_the_first_trial_and_changes_no_other():
    def observed(**changes):
        setup = build_setup(CATALOG, PREDICT | {f"task.{k}": v for k, v in changes.items()})
        observations = setup.task.run(setup.model, Streams(0))
        assert {*observations} == {*setup.task.observes}
        return {name: series.values for name, series in observations.items()}

    usual, running_on = observed(n_test_steps=30), observed(n_test_steps=30, runs_on=True)
    np.testing.assert_array_equal(running_on["output"], usual["output"])
    longer = observed(n_test_steps=120)
    np.testing.assert_array_equal(running_on["later_output"][:, 0], longer["output"][30:60, 0])
    assert usual["reference"].shape == (30, 3, 3)
    assert "reference" not in observed(n_test_steps=30, n_train_steps=89)
    stretches = running_on["reference"].swapaxes(0, 1)
    np.testing.assert_array_equal(np.vstack(stretches), longer["target"][30:, -1])


@pytest.mark.parametrize(("penalty", "has_climate"), [(1e-6, True), (1e3, False)])
def test_the_attractors_metrics_tell_a_prediction_with_the_true_climate(penalty, has_climate):
    settings = PREDICT | {"task/signal": "lorenz", "task.n_test_steps": 2000, "task.n_trials": 1}
    settings |= {"task.runs_on": True, "task.fit.penalty": penalty, "model.n_units": 200}
    setup = build_setup(CATALOG, settings | {"metric": ["attractor", "return_map"]})
    values = compute(setup.model, setup.task, setup.metrics, 0)
    unlikeness = [*values["attractor_unlikeness"].values, *values["return_map_unlikeness"].values]
    assert [value < 0.5 for value in unlikeness] == 3 * [has_climate]


def test_a_metric_that_does_not_fit_is_refused_with_those_that_do():
    with pytest.raises(InputError) as refusal:
        build_setup(CATALOG, PREDICT | {"metric": "return_map"})
    as_it_is, running_on = str(refusal.value).split("fit it: ")[1].split("With task.runs_on=true")
    assert "valid_time" in as_it_is
    assert "return_map" in running_on
    assert "return_map" not in as_it_is
    assert "held_out" not in str(refusal.value)
