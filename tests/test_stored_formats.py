"""What users stored with any release opens in this one. Never regenerate a fixture: add one.

`format1.zip` holds a store with the toy figure and a forecast, that figure's record, saved models,
and `expected.json`, which has what each of them gave when it was written. `format2.zip` has
saved models of format 2, and `keys1.zip` a store of version 0.1.0 with the code of a user's model.
`ensemble2.zip` has forecasters of version 0.2.0, `format3.zip` saved models with labels, and
`classifier3.zip` a classifier.
"""

import json
import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest

from pipeline import api
from pipeline.core.streams import Streams
from tests.commands import ROOT

INPUTS = np.linspace(-1, 1, 40)[:, None]
USES = {
    "forecaster": lambda model: model.forecast(5),
    "observer": lambda model: model.predict(INPUTS),
    "pattern": lambda model: model.generate(),
    "beats": lambda model: model.listen(INPUTS, Streams(0)).output,
}


@pytest.fixture
def expected(lab):
    with zipfile.ZipFile(ROOT / "tests/fixtures/format1.zip") as packed:
        packed.extractall(lab.folder)
    return json.loads((lab.folder / "expected.json").read_text())


def test_a_store_of_format_1_draws_and_grows(lab, expected):
    assert lab.json("figure=toy/fig1", "stage=plot", "reuse=any")["cells"]["reused"] == 6
    assert lab.verdicts() == expected["verdicts"]
    assert sorted(api.results("rrmse", figure="toy/fig1")["value"]) == expected["rrmse"]
    forecast = api.load_run(expected["run_id"]).forecast(5)
    np.testing.assert_allclose(forecast, expected["forecast"], rtol=1e-6)
    assert lab.json("stage=report", "evidence=none")["items"] == 1
    assert not lab.json("model=toy", "task=copy", "seed=7")["reused"]


def test_a_record_of_format_1_is_restored(lab, expected, empty_database):
    shutil.copy(empty_database, lab.out)
    assert lab.json("stage=restore")["restored"] == {"cells": 6, "figures": 1}
    assert sorted(api.results("rrmse")["value"]) == expected["rrmse"]


@pytest.mark.parametrize("version", [1, 2])
def test_saved_models_predict_the_same(tmp_path, version):
    with zipfile.ZipFile(ROOT / f"tests/fixtures/format{version}.zip") as packed:
        packed.extractall(tmp_path)
    expected = json.loads((tmp_path / "expected.json").read_text())["models"]
    for name, outputs in expected.items():
        found = USES[name.partition("-")[0]](api.load(tmp_path / f"models/{name}.npz"))
        # That grid's edge was wrong by this much when the first fixture was written.
        corrected = 1e-4 * ((version, name) == (1, "beats-wave"))
        tolerance = 1e-3 * np.abs(outputs).max() + corrected
        np.testing.assert_allclose(found, outputs, atol=tolerance, err_msg=name)
    assert len(expected) == 9


@pytest.mark.parametrize("fixture", ["ensemble2", "format3"])
def test_saved_forecasters_give_the_same_forecasts_and_intervals(tmp_path, fixture):
    with zipfile.ZipFile(ROOT / f"tests/fixtures/{fixture}.zip") as packed:
        packed.extractall(tmp_path)
    expected = json.loads((tmp_path / "expected.json").read_text())["forecasters"]
    for name, uses in expected.items():
        api.save(api.load(tmp_path / f"models/{name}.npz"), tmp_path / "again.npz")
        forecaster, rows, inputs = api.load(tmp_path / "again.npz"), uses["rows"], uses["inputs"]
        other = forecaster.after(rows, inputs)
        np.testing.assert_allclose(other.forecast(len(rows), inputs), uses["after"], rtol=1e-6)
        forecaster.hear(rows, inputs)
        bounds = forecaster.interval(len(rows), 0.8, inputs)
        np.testing.assert_allclose(bounds, uses["interval"], rtol=1e-6, err_msg=name)
    assert len(expected) == 3


def test_saved_models_of_format_3_keep_their_names_and_dates(tmp_path):
    with zipfile.ZipFile(ROOT / "tests/fixtures/format3.zip") as packed:
        packed.extractall(tmp_path)
    swapped = pd.DataFrame({"b": [2.0, 3.0], "a": [0.0, 1.0]})
    expected = json.loads((tmp_path / "expected.json").read_text())["observer"]
    predicted = api.load(tmp_path / "models/observer.npz").predict(swapped)
    np.testing.assert_allclose(predicted, expected, rtol=1e-6)
    with pytest.raises(api.InputError, match="last date heard: 2024-03-20"):
        api.load(tmp_path / "models/plain.npz").hear(
            swapped.set_axis(pd.date_range("2020", periods=2))
        )


def test_a_saved_classifier_gives_the_same_labels(tmp_path):
    with zipfile.ZipFile(ROOT / "tests/fixtures/classifier3.zip") as packed:
        packed.extractall(tmp_path)
    expected = json.loads((tmp_path / "expected.json").read_text())
    sequences = list(map(np.array, expected["sequences"]))
    assert [*api.load(tmp_path / "models/classifier.npz").predict(sequences)] == expected["labels"]


def test_cells_of_version_0_1_0_are_current(lab):
    """Their keys hashed every module, those of the user's own model too."""
    with zipfile.ZipFile(ROOT / "tests/fixtures/keys1.zip") as packed:
        packed.extractall(lab.folder)
    *unchanged, forecast = json.loads((lab.folder / "commands.json").read_text())
    assert [lab.json(*arguments)["reused"] for arguments in unchanged] == [True, True]
    assert "Forecast went from revision 1 to" in lab.run(*forecast).err


def test_a_run_of_a_newer_format_is_refused(lab, expected):
    for run in lab.runs():
        lab.client.set_tag(run.info.run_id, "format", "999")
    assert "newer rc-repro" in lab.refusal("figure=toy/fig1", "reuse=any")
