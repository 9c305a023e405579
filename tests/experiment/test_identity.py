"""Results outlive a refactor, and are never stale."""

import json
import shutil
import sys
from py_compile import compile as compile_file

import pytest

from pipeline import api
from pipeline.config.catalog import Catalog
from pipeline.experiment.cells import build_setup
from pipeline.experiment.code import CodeReader
from pipeline.experiment.sources import sources
from tests.commands import ROOT, finish, replace_in

TOY = ("model=toy", "task=copy", "--config-dir", "lab")
ESN = ("model=esn", "model.n_units=20", "task=observe", "task.n_test_steps=9", "format=json")


def error_of(*arguments):
    return api.run(*arguments, *TOY)["metrics"]["rrmse"]


@pytest.mark.parametrize(
    ("old", "new"),
    [("n_steps + 1))", "n_steps + 1)) / 3"), ("noise: float = 0.1", "noise: float = 0.3")],
    ids=["a formula", "a default, within the second and at the same size"],
)
def test_a_file_that_is_edited_between_two_calls_is_read_again(lab, old, new):
    before = error_of()
    replace_in(lab.folder / "lab/toy.py", old, new)
    assert error_of() == pytest.approx(3 * before)
    assert lab.json("model=toy", "task=copy")["metrics"]["rrmse"] == pytest.approx(3 * before)


def test_results_are_those_of_the_command_after_an_edit_is_taken_back(lab, monkeypatch):
    def figure():
        return api.results("rrmse", figure="toy/fig1").sort_values(["model.noise", "seed"])

    lab.run("figure=toy/fig1", "stage=run")
    first = figure()
    replace_in(lab.folder / "lab/toy.py", "target + self.noise", "target + 2 * self.noise")
    assert set(figure()["origin"]) == {"older"}
    said = lab.run("figure=toy/fig1", "stage=run").err
    assert said.count("not reused") == 1
    assert "6 stored cells are not reused" in said
    assert "toy.py has changed" in said
    replace_in(lab.folder / "lab/toy.py", "target + 2 * self.noise", "target + self.noise")

    del sys.modules["toy"]  # as in another process, which has not been told of the folder
    monkeypatch.setattr(sys, "path", [path for path in sys.path if not path.endswith("lab")])
    assert figure()["value"].tolist() == first["value"].tolist()
    places = figure()[["origin", "study", "condition"]].drop_duplicates()
    assert places.to_numpy().tolist() == [["current", "noise", "noise"]]

    for lost in lab.runs("params.seed = '0' and params.model.noise = '0.5'"):
        shutil.rmtree(lab.out / "artifacts" / lost.info.run_id)
    with pytest.warns(UserWarning, match="1 cells are left out"):
        assert len(figure()) == 5


def test_a_file_that_a_users_settings_name_is_followed(lab):
    replace_in(lab.folder / "lab/toy.py", "+ self.noise *", "+ np.loadtxt(self.note) *")
    (level := lab.folder / "level.txt").write_text("0.1")
    before = error_of("model.note=level.txt")
    assert api.run("model.note=level.txt", *TOY)["reused"]
    assert api.results()["origin"][0] == "current"

    level.write_text("0.2")
    reply = lab.run("model=toy", "task=copy", "model.note=level.txt", "format=json")
    assert reply.json["metrics"]["rrmse"] == pytest.approx(2 * before)
    assert "level.txt has changed" in reply.err


def test_a_class_of_a_notebook_is_never_reused(lab, monkeypatch):
    def run_with(level):
        cell = f"import toy\nclass Mine(toy.Toy):\n def copy(s, target, _): return {level} * target"
        namespace = {"__name__": "__main__"}
        exec(cell, namespace)
        monkeypatch.setattr(sys.modules["__main__"], "Mine", namespace["Mine"], raising=False)
        return lab.run("model=toy", "task=copy", "model._target_=__main__.Mine", "format=json")

    monkeypatch.syspath_prepend(lab.folder / "lab")
    before, after = run_with(1.1), run_with(1.2)
    assert after.json["metrics"]["rrmse"] == pytest.approx(2 * before.json["metrics"]["rrmse"])
    assert "__main__ cannot be followed" in after.err


@pytest.mark.parametrize(
    ("line", "is_followed"),
    [
        ("import helper, numpy.linalg, json", True),
        ("import importlib; importlib.import_module('helper')", True),
        ("try: import not_installed\nexcept ImportError: pass", True),
        ("import importlib; importlib.import_module('hel' + 'per')", False),
        ("exec(open('helper.py').read())", False),
        ("from __main__ import gain", False),
        ("import compiled", False),
        ("from package import compiled", False),
    ],
)
def test_code_keeps_its_key_only_if_all_of_it_is_followed(tmp_path, monkeypatch, line, is_followed):
    def key():
        return CodeReader().code_of({"model._target_": "mine.Model"}).key

    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "mine.py").write_text(line)
    (helper := tmp_path / "helper.py").write_text("gain = 1")
    for name in ("compiled.pyc", "package/compiled.pyc"):
        compile_file(helper, tmp_path / name)
    first = key()
    assert (key() == first) == is_followed
    helper.write_text("gain = 22")
    assert (key() == first) == ("not_installed" in line)


def test_the_files_of_a_folder_that_a_setting_names_are_followed(tmp_path, monkeypatch):
    def key():
        return CodeReader().code_of({"model._target_": "mine.Model", "model.folder": "w"}).key

    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "mine.py").touch()
    (tmp_path / "w/layer").mkdir(parents=True)
    (tmp_path / "w/layer/weights.txt").write_text("1")
    first = key()
    assert key() == first
    (tmp_path / "w/layer/weights.txt").write_text("22")
    assert key() != first


@pytest.mark.parametrize(
    ("size", "precision", "was_right"),
    [(4, "float32", False), (8, "float64", False), (4, "float64", True), (40, "float32", True)],
)
def test_the_wave_grids_that_the_first_release_got_wrong_are_not_reused(size, precision, was_right):
    settings = {"model.grid_size": size, "model.precision": precision}
    setup = build_setup(Catalog(), {"model": "wave", "task": "observe", **settings})
    as_stored = {key: str(value) for key, value in setup.parameters.items()}
    for code in (setup.code, CodeReader().code_of(as_stored)):
        assert code.is_named_by(code._first_key) == was_right
        assert code.is_named_by(setup.code.key)


@pytest.mark.parametrize(
    ("home", "record", "is_library"),
    [
        ("module/lib/site-packages", None, True),
        ("usr/dist-packages", None, True),
        ("target", "far-1.0.dist-info/RECORD", True),
        ("project", "far.egg-info/SOURCES.txt", False),
    ],
)
def test_an_installed_library_is_not_read_wherever_it_is(
    tmp_path, monkeypatch, home, record, is_library
):
    for name in filter(None, ["far/__init__.py", record]):
        (path := tmp_path / home / name).parent.mkdir(parents=True)
        path.write_text("far/__init__.py,,\n" if name == record else "")
    (tmp_path / "mine.py").write_text("import far")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.syspath_prepend(tmp_path / home)
    assert list(sources(["mine"])) == ["far", "mine"][is_library:]


def test_a_refactor_keeps_the_cells_and_a_new_number_needs_a_revision(lab):
    copy = lab.folder / "copy"
    for name in ("pipeline", "conf", "examples", "tests/golden"):
        shutil.copytree(ROOT / name, copy / name)
    (copy / "tests/__init__.py").touch()
    cells = copy / "tests/golden/cells.yaml"
    shared, _, lines = cells.read_text(encoding="utf-8").partition("cells:\n")
    cells.write_text(
        f"{shared}cells:\n{next(n for n in lines.splitlines() if ' ESN: {<<: [' in n)}"
    )

    def renewal():
        return finish(lab.start_python("-m", "tests.golden.renew", path=[copy]))

    def command():
        return finish(lab.start(*ESN, path=[copy]))

    first = lab.run(*ESN).json
    moved = (copy / "pipeline/models/esn.py").rename(copy / "pipeline/models/echo.py")
    replace_in(moved, "density", "share_connected")
    replace_in(moved, "    bias: float = 0.0\n", "    bias: float = 0.0\n    spare: int = 3\n")
    replace_in(copy / "pipeline/core/errors.py", "must be a whole number", "is not whole")
    for file in (copy / "pipeline").rglob("*.py"):
        text = file.read_text(encoding="utf-8")
        file.write_text(text.replace("models.esn import", "models.echo import"), "utf-8")
    assert renewal().status == 0
    assert command().json == first | {"reused": True}

    replace_in(
        moved, "self._map.run(self.state, inputs)", "self._map.run(self.state, 1.001 * inputs)"
    )
    refusal = renewal()
    assert refusal.status == 1
    assert "Edited files: pipeline/models/echo.py" in refusal.err

    replace_in(moved, 'EchoStateNetwork")', 'EchoStateNetwork", revision=2)')
    assert renewal().status == 0
    revised = command()
    assert not revised.json["reused"]
    assert "EchoStateNetwork went from revision 1 to 2" in revised.err
    verified = lab.start(
        *("stage=verify", "figure=kuramoto/fig8", "sample=0", "format=json"),
        f"evidence={json.dumps(str(ROOT / 'reproductions'))}",
        path=[copy],
    )
    assert "its figure does not say so" in finish(verified).json["checks"][0]["how"]
