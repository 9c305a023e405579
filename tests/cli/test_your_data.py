import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pipeline import api
from pipeline.config.catalog import Catalog
from pipeline.core.series import Result, Series
from pipeline.data.binding import bind_files
from pipeline.data.dataset import read_series
from pipeline.data.options import ReadOptions
from pipeline.experiment.cells import build_setup
from pipeline.figures.predictions import comparisons

SMALL = ("model=esn", "model.n_units=30")
WAVE = 20 + np.sin(np.arange(120) / 2)


def test_a_forecast_tells_what_it_read_and_keeps_text_as_text(lab):
    path, name = lab.folder / "a b, ${oc.env:HOME} $x_$ (日本)=1.csv", "=<b>$x_$ ${y}"
    days = pd.date_range("2020-01-01", periods=120, freq="MS")
    pd.DataFrame({"month": days, name: WAVE, "other": -WAVE}).to_csv(path, index=False)
    command = [*SMALL, "task=forecast", f"task.data={path}", f"task.columns=[{name}]"]
    reply = lab.run(*command, "format=json")

    read = {"rows": 120, "columns": [name], "missing": 0, "first": 20, "last": WAVE[-1]}
    assert reply.json["data"] == read
    assert f"120 rows of {name}; 0 missing; first 20" in reply.err
    assert "loses to autoregression" in reply.err
    rows = pd.read_csv(Path(reply.json["dir"], "predictions.csv"))
    assert set(rows["column"]) == {f"'{name}"}
    assert rows["time"].iloc[[0, 12, -1]].tolist() == ["2029-01-01", "2030-01-01", "2030-12-01"]
    np.testing.assert_allclose(rows["actual"][:12], WAVE[-12:])
    np.testing.assert_allclose(rows["predicted"], 20 + np.sin(np.arange(108, 132) / 2), atol=0.05)
    assert Path(reply.json["dir"], "figure.png").exists()

    trained = api.load_run(reply.json["run_id"])
    np.testing.assert_allclose(trained.forecast(12)[:, 0], rows["predicted"][12:], rtol=1e-12)

    assert lab.json(*command, "stage=plan")["cells"]["missing"] == 0
    path.write_text(path.read_text().replace(",20.0,", ",20.5,"))
    assert lab.json(*command, "stage=plan")["cells"]["missing"] == 1


def test_a_forecast_has_origins_leads_and_bounds_and_goes_as_far_as_its_inputs(lab):
    price = np.random.default_rng(0).normal(size=120)
    table = pd.DataFrame({"day": pd.date_range("2024-01-01", periods=120), "price": price})
    table.assign(sales=(WAVE - price)[:118].tolist() + [None] * 2).to_csv("shop.csv", index=False)
    options = ["task.inputs=[price]", "task.horizon=3", "task.n_windows=2", "task.coverage=0.8"]
    reply = lab.run(*SMALL, "task=forecast", "task.data=shop.csv", *options, "format=json")

    assert "2 at the end have their inputs" in reply.err
    assert "the forecast has 2 of its 3 rows" in reply.err
    folder, metrics = Path(reply.json["dir"]), reply.json["metrics"]
    rows = pd.read_csv(folder / "predictions.csv", parse_dates=["time", "origin"])
    assert rows["lead"].tolist() == [1, 2, 3, 1, 2, 3, 1, 2]
    assert (rows["time"] - rows["origin"]).dt.days.equals(rows["lead"])
    assert ((rows["lower"] < rows["predicted"]) & (rows["predicted"] < rows["upper"])).all()
    np.testing.assert_allclose(rows["predicted"], (WAVE - price)[112:], atol=0.5)
    bounds = api.load_run(reply.json["run_id"]).interval(2, coverage=0.8, inputs=price[118:])
    np.testing.assert_allclose(np.hstack(bounds), rows[["lower", "upper"]][6:])

    scores = pd.read_csv(folder / "scores.csv", index_col="lead")
    assert scores["n"].to_dict() == {"1": 2, "2": 2, "3": 2, "all": 6}
    for name in ("rmse", "persistence_rmse", "coverage"):
        assert scores[name]["all"] == pytest.approx(metrics[name])
    in_units = metrics["nrmse_by_lead/2"] * metrics["rmse"] / metrics["nrmse"]
    assert scores["rmse"]["2"] == pytest.approx(in_units)


@pytest.mark.parametrize(
    ("arguments", "column", "n_rows"),
    [
        ("model=kuramoto model.n_units=10 task=observe task.data=rig.csv task.inputs=[x]", "y", 48),
        (
            "model=odrc_sine model.n_units=30 task=reproduce task.data=clean.csv task.row_ms=1",
            "column 0",
            120,
        ),
        (
            "model=esn model.n_units=30 task=denoise task.data=noisy.npy task.train_data=clean.csv",
            "column 0",
            144,
        ),
    ],
)
def test_each_task_on_a_series_writes_its_predictions(lab, arguments, column, n_rows):
    pd.DataFrame({"x": WAVE, "y": WAVE**2, "z": np.roll(WAVE, 1)}).to_csv("rig.csv")
    np.savetxt("clean.csv", WAVE)
    np.save("noisy.npy", WAVE + np.random.default_rng(0).normal(0, 0.3, 120))
    rows = pd.read_csv(Path(lab.json(*arguments.split())["dir"], "predictions.csv"))

    assert (rows["column"][0], len(rows)) == (column, n_rows)
    assert rows["predicted"].mean() == pytest.approx(rows["actual"].mean(), rel=0.05)


def test_several_recordings_keep_their_names_and_times(lab):
    north = pd.DataFrame({"date": pd.date_range("2024-01-01", periods=60), "y": WAVE[:60]})
    south = pd.DataFrame({"date": pd.date_range("2023-01-01", periods=40), "y": WAVE[3:43]})
    pd.concat([north.assign(site="=north"), south.assign(site="south")]).to_csv("long.csv")
    reply = lab.json(*SMALL, "task=forecast", "task.data=long.csv", "task.group=site")

    assert (reply["data"]["recordings"], reply["data"]["rows"]) == (["=north", "south"], 100)
    rows = pd.read_csv(Path(reply["dir"], "predictions.csv"))
    firsts = rows.iloc[::4]
    assert firsts["recording"].tolist() == ["'=north", "south"] * 2
    assert firsts["time"].tolist() == ["2024-02-26", "2023-02-06", "2024-03-01", "2023-02-10"]
    np.testing.assert_allclose(firsts["actual"], [WAVE[56], WAVE[39], np.nan, np.nan])
    np.testing.assert_allclose(firsts["predicted"], WAVE[[56, 39, 60, 43]], atol=0.05)


def test_files_in_a_list_are_separate_recordings(tmp_path):
    def bound(*lengths):
        paths = [str(tmp_path / f"{index}.csv") for index in range(len(lengths))]
        for path, rows in zip(paths, np.split(WAVE, np.cumsum(lengths)), strict=False):
            np.savetxt(path, rows)
        task, files = bind_files(
            {"_target_": "pipeline.tasks.files.forecast.Forecast", "data": paths}
        )
        assert files["data"].summary()["recordings"] == ["0.csv", "1.csv"]
        return task["data"]

    one, other = bound(50, 70), bound(70, 50)
    assert list(map(len, one.instance)) == [50, 70]
    assert one.config["values_sha256"] != other.config["values_sha256"]


def test_a_tempo_far_from_the_trained_ones_is_warned_of(lab):
    def caution(interval_s):
        np.savetxt("song.beats", interval_s * np.arange(30))
        return build_setup(
            Catalog([]), {"model": "wave", "task": "beats", "task.data": "song.beats"}
        ).task.caution

    assert "1.2 BPM is far outside the trained 66 to 168" in caution(50)
    assert caution(0.5) is None


def test_a_season_of_one_is_not_called_seasonal():
    scores = {"nrmse": 0.5, "persistence_nrmse": 1, "seasonal_naive_nrmse": 1, "season": 1}
    verdict, remark = comparisons(Result({k: Series(v) for k, v in scores.items()}, 0))
    assert verdict.endswith("beats persistence (1).")
    assert "no season" in remark


def test_beats_are_predicted_in_seconds(lab):
    np.savetxt("song.beats", [[0.5 * beat, 1 + beat % 4] for beat in range(24)], "%g", "\t")
    small = ["model.grid_size=10", "model.leak=0.3", "task.training.n_samples=24"]
    small += ["task.training.duration_s=10", "task.training.bpm=[110,130]"]
    small += ["task.readout=ridge", "metric.beat_scores.window_ms=50", "format=json"]
    reply = lab.run("model=wave", "task=beats", "task.data=song.beats", *small)
    cell, printed = reply.json, " ".join(reply.err.split())
    assert "within ±50 ms of a beat. The first 5 s, 10 beats, are not scored." in printed

    rows = pd.read_csv(Path(cell["dir"], "predictions.csv")).query("tuning == 'fixed'")
    assert cell["data"]["last"] == rows["beat_s"].iloc[-1] == 11.5
    assert rows["offset_ms"].abs().median() < 100


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("task=forecast", "task.data needs a file"),
        ("task=forecast task.data=nowhere.csv", "nowhere.csv: there is no such file"),
        ("task=forecast task.data=a.csv task.missing=guess", "missing"),
        ("task=forecast task.data=a.csv task.horizn=3", "Did you mean 'task.horizon'"),
        ("task=reproduce task.data=[a.csv,a.csv]", "2 recordings, and this task takes one"),
        ("task=observe task.data=a.csv", "task.inputs needs"),
        ("task=denoise task.data=a.csv", "task.train_data needs a file"),
    ],
)
def test_bad_input_is_refused(lab, arguments, message):
    np.savetxt("a.csv", WAVE)
    assert message in lab.refusal(*SMALL, *arguments.split())


def test_a_name_that_ends_in_a_backslash_can_be_pasted_back(lab):
    pd.DataFrame({"it's\\": WAVE}).to_csv("a.csv", index=False)
    command = [*SMALL, "task=forecast", "task.data=a.csv"]
    shown = read_series("a.csv", ReadOptions()).notes[0].removeprefix("Read with ")
    assert lab.json(*command, *shlex.split(shown))["data"]["columns"] == ["it's\\"]


def test_a_meters_clock_adds_no_capacity(lab):
    rng = np.random.default_rng(0)
    volts, seconds = rng.uniform(-1, 1, 400), rng.uniform(0.07, 0.1, 400).cumsum()
    taps = {f"n{delay}": np.roll(volts, delay) for delay in (1, 2, 3)}
    pd.DataFrame({"Smu1.Time": seconds, "Smu1.V": volts, **taps}).to_csv("smu.csv")
    reply = lab.json(
        "model=recorded", "task=characterise", "task.data=smu.csv", "task.inputs=[Smu1.V]"
    )
    assert reply["data"]["columns"] == list(taps)
    assert reply["metrics"]["total_capacity"] == pytest.approx(3, abs=0.05)
