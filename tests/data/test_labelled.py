"""Frames go by the names of their columns, and their dates must go on."""

import copy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pipeline import api

MODEL = api.build("esn", n_units=20)
STEPS = np.arange(100)
FRAME = pd.DataFrame(
    {
        "date": pd.date_range("2024-01-01", periods=100),
        "temp": 20 + np.sin(STEPS / 3),
        "load": 1000 + 100 * np.cos(STEPS / 5),
        "price": np.random.default_rng(0).uniform(1, 2, 100),
        "offer": STEPS % 7 // 5,
    }
)
SERIES, INPUTS = FRAME[["date", "temp", "load"]], FRAME[["date", "price", "offer"]]


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    path = tmp_path_factory.mktemp("labelled") / "forecaster.npz"
    api.save(api.fit_forecaster(MODEL, SERIES[:80], horizon=3), path)
    return api.load(path)


@pytest.fixture
def forecaster(fitted):
    return copy.deepcopy(fitted)


@pytest.mark.parametrize(
    "rows",
    [
        SERIES[["load", "date", "temp"]],
        SERIES.set_index("date")[["load", "temp"]],
        SERIES.assign(date=SERIES["date"].dt.strftime("%Y-%m-%d")).iloc[:, ::-1],
        FRAME.iloc[:, ::-1].assign(site="north"),
    ],
)
def test_columns_are_heard_by_name(fitted, forecaster, rows):
    by_position = copy.deepcopy(fitted)
    by_position.hear(SERIES[["temp", "load"]].to_numpy()[80:90])
    for piece in (rows[80:81], rows[81:90]):
        forecaster.hear(piece)
    np.testing.assert_allclose(forecaster.interval(3), by_position.interval(3))
    np.testing.assert_allclose(
        fitted.after(rows[:50]).forecast(3), fitted.after(SERIES[:50]).forecast(3)
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (SERIES[:10], "begins at 2024-01-01, and must go on from the last date heard: 2024-03-20"),
        (SERIES[79:90], "must go on"),
        (SERIES[81:90], "must go on"),
        (SERIES.set_index("date")[:1], "must go on"),
        (SERIES.astype({"date": str})[:10], "must go on"),
        (SERIES.iloc[[80, 82, 81]], "repeat or fall"),
        (SERIES[80:].rename(columns={"load": "wind"}), "has learned temp, load"),
        (SERIES[80:].assign(load=np.nan), "not finite"),
    ],
)
def test_wrong_rows_are_refused_and_leave_the_forecaster_as_it_was(
    fitted, forecaster, rows, message
):
    with pytest.raises(api.InputError, match=message):
        forecaster.hear(rows)
    np.testing.assert_array_equal(forecaster.forecast(3), fitted.forecast(3))
    forecaster.hear(SERIES[80:])


def test_arrays_and_other_recordings_move_the_dates_on(forecaster):
    forecaster.hear(SERIES[["temp", "load"]].to_numpy()[80:85])
    with pytest.raises(api.InputError, match="5 rows without dates since"):
        forecaster.hear(SERIES[80:])
    forecaster.hear(SERIES[85:])
    forecaster.after(SERIES[:30]).hear(SERIES[30:])


@pytest.mark.parametrize("frequency", ["MS", "B", "h"])
def test_a_calendars_uneven_steps_go_on(frequency):
    dates = pd.date_range("2024-01-01", periods=100, freq=frequency, tz="Europe/Paris")
    series = FRAME["temp"].set_axis(dates)
    forecaster = api.fit_forecaster(MODEL, series[:40], horizon=2)
    for row in range(40, 55):
        forecaster.hear(series[row : row + 1])
    with pytest.raises(api.InputError, match="must go on"):
        forecaster.hear(series[60:])


def test_inputs_go_by_name_and_their_dates_must_follow():
    shop = api.fit_forecaster(MODEL, FRAME["load"][:60], inputs=INPUTS[:60], horizon=3)
    expected = shop.interval(3, inputs=INPUTS[["price", "offer"]].to_numpy()[60:63])
    np.testing.assert_array_equal(shop.interval(3, inputs=INPUTS.iloc[60:63, ::-1]), expected)
    shop.hear(FRAME[60:70], inputs=FRAME[60:70])
    with pytest.raises(api.InputError, match="inputs begins at 2024-03-01"):
        shop.forecast(3, inputs=INPUTS[60:63])


def test_a_list_of_frames_and_predict_go_by_name():
    def observer(order):
        targets = FRAME[["price", "offer"]]
        inputs = [SERIES[:40], SERIES.iloc[40:80, order]]
        return api.fit(MODEL, inputs, [targets[:40], targets.iloc[40:80, order]])

    expected = observer(np.s_[:]).predict(SERIES[80:])
    np.testing.assert_allclose(observer(np.s_[::-1]).predict(SERIES.iloc[80:, ::-1]), expected)
    with pytest.raises(api.InputError, match=r"series\[1\] has the columns temp, price"):
        api.fit_forecaster(MODEL, [SERIES, FRAME[["temp", "price"]]])


def test_recordings_may_be_columns_with_names_of_their_own(forecaster):
    api.fit(MODEL, [FRAME["temp"], FRAME["load"]], [STEPS, STEPS]).predict(FRAME["price"])
    other = forecaster.after(INPUTS[:40])
    other.hear(INPUTS[40:90])
    with pytest.raises(api.InputError, match="has learned price"):
        other.hear(SERIES[90:])


def test_mlflow_has_a_runs_signature_and_environment_and_goes_by_name(lab, monkeypatch):
    import mlflow

    SERIES[:80].to_csv("meter.csv", index=False)
    cell = ["model=esn", "model.n_units=20", "task=forecast", "task.data=meter.csv", "stage=run"]
    run_id = lab.json(*cell, "task.columns=[temp,load]", "task.horizon=2")["run_id"]
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:///{lab.out}/mlflow.db")
    served, loaded = mlflow.pyfunc.load_model(uri := f"runs:/{run_id}/model"), api.load_run(run_id)

    assert served.metadata.get_input_schema().input_names() == ["temp", "load"]
    np.testing.assert_array_equal(served.predict([]), loaded.forecast(20))
    loaded.hear(SERIES.iloc[80:, ::-1])
    for rows in (SERIES.iloc[80:, ::-1], SERIES[["temp", "load"]].to_numpy()[80:]):
        np.testing.assert_array_equal(served.predict(rows), loaded.forecast(20))
    for rows, message in ((SERIES[:5], "must go on"), (FRAME[["price", "offer"]], "has learned")):
        with pytest.raises(api.InputError, match=message):
            served.predict(rows)
    for kind in ("pip", "conda"):
        listed = Path(mlflow.pyfunc.get_model_dependencies(uri, kind)).read_text()
        assert f"numpy=={np.__version__}" in listed
