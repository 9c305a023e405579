import io
import json

import hydra
import numpy as np
import pandas as pd
import psutil
import pytest

from pipeline import api
from pipeline.core import saving
from tests.commands import finish

SERIES = np.sin(np.arange(300) / 3) + np.sin(np.arange(300) / 7)


def test_a_model_by_name_follows_its_defaults_and_its_interpolations():
    assert api.build("kuramoto").coupling == api.build("kuramoto_thesis").coupling
    assert api.build("rebasics_esn", n_units=np.int64(30)).n_outputs == 30
    assert api.build("odrc_sine", band_hz=(1, 2)).band_hz == (1, 2)


def test_the_api_leaves_a_users_own_hydra_as_it_was(lab):
    (lab.folder / "mine.yaml").write_text("answer: 42")
    with hydra.initialize_config_dir(str(lab.folder), version_base="1.3"):
        assert api.run("--config-dir=.", "hydra.verbose=false", "stage=list", "paper=wave")
        assert hydra.compose("mine").answer == 42


def test_trained_models_load_in_a_new_process_that_needs_neither_hydra_nor_mlflow(lab):
    trained = {
        "forecast(5)": api.fit_forecaster(api.build("esn", n_units=30), SERIES),
        "predict([0.1, 0.2])": api.fit(api.build("kuramoto", n_units=8), SERIES, SERIES**2),
        "predict([0.3])": api.fit(api.build("wave", grid_size=4), SERIES, SERIES**2),
        "generate()": api.fit_pattern(api.build("odrc_sine", n_units=30), SERIES, row_ms=1),
    }
    script = ["import sys; from pipeline import api as rc"]
    for index, (call, model) in enumerate(trained.items()):
        api.save(model, f"{index}.npz")
        script.append(f"print(rc.load('{index}.npz').{call}.tolist())")
    script.append("print(len({'hydra', 'mlflow', 'matplotlib', 'sklearn'} & set(sys.modules)))")
    *outputs, n_heavy = map(
        json.loads, finish(lab.start_python("-c", "\n".join(script))).out.splitlines()
    )

    assert n_heavy == 0
    assert outputs == [eval(f"model.{call}").tolist() for call, model in trained.items()]


def test_a_forecaster_goes_on_from_what_it_hears():
    forecaster = api.fit_forecaster(api.build("esn", n_units=50), SERIES[:250])
    np.testing.assert_array_equal(forecaster.forecast(5), forecaster.forecast(5))
    forecaster.hear(SERIES[250:280])
    np.testing.assert_allclose(forecaster.forecast(20)[:, 0], SERIES[280:], atol=0.25)


def test_a_saved_file_can_name_no_class_that_runs_code():
    description = {"format": 1, "model": {"object": ["subprocess", "Popen", {}]}}
    np.savez(
        file := io.BytesIO(), description=np.frombuffer(json.dumps(description).encode(), np.uint8)
    )
    with pytest.raises(api.InputError, match="not a plain class"):
        saving.load_bytes(file.getvalue(), "it")
    with pytest.raises(api.InputError, match="not a whole saved model"):
        saving.load_bytes(file.getvalue()[:50], "it")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: api.build("ens"), "Did you mean 'esn'"),
        (lambda: api.build("esn", units=3), "Did you mean 'model.n_units'"),
        (lambda: api.fit(api.build("recorded"), SERIES, SERIES), "driven by an input"),
        (lambda: api.fit(api.build("esn"), SERIES, SERIES[1:]), "300 inputs and 299 targets"),
        (lambda: api.fit_forecaster(api.build("esn"), SERIES[None]), r"\(time, channel\)"),
        (lambda: api.fit_forecaster(api.build("esn"), SERIES * np.nan), "not finite in row 0"),
        (lambda: api.fit(api.build("esn"), np.ma.masked_less(SERIES, 0), SERIES), "masked"),
        (lambda: api.fit(api.build("esn"), SERIES + 1j, SERIES), "complex"),
        (lambda: api.fit(api.build("esn", mean_degree=1e-4), SERIES, SERIES), "no cycle"),
        (lambda: api.fit("esn", SERIES, SERIES), "no model yet"),
        (lambda: api.states(api.build("esn"), SERIES, seed=-1), "seed=-1"),
        (lambda: api.fit_pattern(api.build("esn"), SERIES, row_ms=0.5), "row_ms=0.5"),
        (lambda: api.build("esn", n_units=np.array([1, 2])), "valid integer"),
        (lambda: api.build("esn", leak=object()), "must be a number"),
        (lambda: api.load(None), "no path"),
        (lambda: api.run(["model=esn"]), "no argument"),
        (lambda: api.results(out="nowhere"), "no store"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(api.InputError, match=message):
        call()


def test_a_figure_runs_and_its_cells_come_back_as_a_tidy_table(lab):
    folder = api.run_figure("toy/fig1", "--config-dir", "lab")
    api.run("model=toy", "task=copy", "metric.rrmse.window_steps=25", "--config-dir", "lab")

    means = api.results("rrmse", figure="toy/fig1").groupby("model.noise")["value"].mean()
    plotted = np.genfromtxt(folder / "data.csv", delimiter=",", names=True)
    np.testing.assert_allclose(means, plotted["y"])
    assert api.results("rrmse_by_window")["window_end"].tolist() == [24, 49]
    assert api.results(where={"model.noise": 0.5})["run_id"].nunique() == 3
    with pytest.warns(UserWarning, match="No cell of the store matches"):
        assert api.results(where={"model.note": "' or '1' = '1"}).empty
    with pytest.warns(UserWarning, match=r"model.noise is 0.1, 0.5\."):
        api.results(figure="toy/fig1", where={"model.noise": 0.2})
    with pytest.warns(UserWarning, match="no cells of toy/fig1/paper. .* it has toy/fig1/quick"):
        api.results(figure="toy/fig1", profile="paper")
    with pytest.raises(api.InputError, match="keeps no trained model"):
        api.load_run(api.results()["run_id"][0])


def test_a_second_run_in_one_process_keeps_the_worker(lab):
    cell, workers = ("model=esn", "task=observe", "model.n_units=40", "executor.workers=1"), []
    for seed in (0, 1):
        api.run(*cell, f"seed={seed}")
        workers.append({child.pid for child in psutil.Process().children()})
    assert workers[0]
    assert workers[1] == workers[0]


@pytest.mark.parametrize(
    "bad", [[0.1, np.nan], np.ma.masked_less([1.0, -1.0], 0), [0.1, 1e37], [[1, 2]], [], "a", None]
)
def test_a_bad_input_leaves_a_trained_model_as_it_was(bad):
    model = api.build("esn", n_units=10)
    trained, spared = (api.fit(model, SERIES, SERIES**2) for _ in range(2))
    for own in (trained, trained.trained):  # the latter is what a run of task=observe keeps
        with pytest.raises(api.InputError):
            own.predict(bad)
    np.testing.assert_array_equal(trained.predict(SERIES), spared.predict(SERIES))


@pytest.mark.parametrize(
    ("name", "settings"),
    [("odrc_sine", {}), ("rebasics_esn", {}), ("esn", {"leak": 0.05})],
)
def test_each_replay_has_a_new_start_also_after_saving(name, settings):
    learned = api.fit_pattern(api.build(name, n_units=30, **settings), SERIES[:50], row_ms=1)
    first = learned.generate()
    reloaded = saving.load_bytes(saving.save_bytes(learned), "it")
    second = learned.generate()
    assert not np.array_equal(first, second)
    np.testing.assert_array_equal(reloaded.generate(), second)


def test_a_network_that_cannot_be_drawn_for_a_file_is_an_error(lab):
    np.savetxt("wave.txt", SERIES)
    sparse = ("model=esn", "model.n_units=20", "model.mean_degree=0.001")
    reply = lab.run(*sparse, "task=forecast", "task.data=wave.txt", status=2)
    assert "No usable network" in reply.err


def test_mlflow_loads_a_run_and_a_given_out_wins_over_its_tracking_uri(lab, monkeypatch):
    import mlflow

    np.savetxt("wave.txt", SERIES)
    monkeypatch.setenv("MLFLOW_TRACKING_URI", other := f"sqlite:///{lab.folder}/other.db")
    cell = ("model=esn", "model.n_units=20", "stage=run", "out=outputs")
    observing = api.run(*cell, "task=observe")["run_id"]
    forecasting = api.run(*cell, "task=forecast", "task.data=wave.txt")["run_id"]
    observer, forecaster = (api.load_run(id, out="outputs") for id in (observing, forecasting))
    assert set(api.results(out="outputs")["run_id"]) == {observing, forecasting}
    assert mlflow.get_tracking_uri() == other
    assert not (lab.folder / "other.db").exists()

    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:///{lab.out}/mlflow.db")
    served, expected = (
        mlflow.pyfunc.load_model(f"runs:/{observing}/model"),
        observer.predict(SERIES),
    )
    for given in (SERIES, pd.DataFrame({"x": SERIES})):
        np.testing.assert_array_equal(served.predict(given), expected)
    served = mlflow.pyfunc.load_model(f"runs:/{forecasting}/model")
    np.testing.assert_array_equal(served.predict([], {"n_steps": 3}), forecaster.forecast(3))
    forecaster.hear(SERIES[:5])
    np.testing.assert_array_equal(served.predict(SERIES[:5]), forecaster.forecast(20))


def test_a_frame_with_dates_is_predicted_as_it_was_fitted():
    frame = pd.DataFrame({"day": pd.date_range("2020", periods=300), "x": SERIES})
    model = api.build("esn", n_units=10)
    np.testing.assert_array_equal(
        api.fit(model, frame, SERIES).predict(frame), api.fit(model, SERIES, SERIES).predict(SERIES)
    )
