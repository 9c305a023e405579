import gc
import os
import shutil
import sys
from pathlib import Path

# Before NumPy loads: the tests already run on every core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from filelock import FileLock

from tests.commands import ROOT, Lab

EXAMPLES = ROOT / "examples"

gc.set_threshold(100_000, 50, 100)  # as the command does; the default costs a tenth of the time


def pytest_collection_modifyitems(items):
    """Start with the longest tests, so that no core waits for one at the end."""
    items.sort(key=lambda item: item.path.name not in ("test_docs.py", "test_every_item.py"))


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory, worker_id):
    """Creating a store takes seconds, so all tests copy one."""
    from pipeline.store.backend import Backend
    from pipeline.store.location import Location

    base = tmp_path_factory.getbasetemp()
    out = (base if worker_id == "master" else base.parent) / "empty"
    with pytest.MonkeyPatch.context() as patch, FileLock(f"{out}.lock"):
        patch.delenv("MLFLOW_TRACKING_URI", raising=False)
        return Backend(Location(out)).location.database


@pytest.fixture
def lab(tmp_path, empty_database, monkeypatch, capfd):
    """A user's working folder, with an empty store and the toy model's configs."""
    shutil.copytree(Path(__file__).parent / "lab", tmp_path / "lab")
    (tmp_path / "outputs").mkdir()
    shutil.copy(empty_database, tmp_path / "outputs")
    monkeypatch.chdir(tmp_path)
    # The golden cells import from examples/, whose modules would hide a lab's own of those names.
    monkeypatch.setattr(sys, "path", [folder for folder in sys.path if folder != str(EXAMPLES)])
    for file in EXAMPLES.glob("*.py"):
        monkeypatch.delitem(sys.modules, file.stem, raising=False)
    monkeypatch.delenv("MLFLOW_TRACKING_URI", raising=False)
    monkeypatch.setenv("TOY_CONTROL", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    lab = Lab(tmp_path, capfd)
    yield lab
    lab.stop_processes()
    for name, module in list(sys.modules.items()):
        if str(vars(module).get("__file__")).startswith(str(tmp_path)):
            del sys.modules[name]


@pytest.fixture
def fates(lab, monkeypatch):
    """Put stand-ins for Slurm's commands on the path. Return f(*fates) for its next jobs."""
    from tests.cli.clusters import SLURM_COMMANDS

    (programs := lab.folder / "bin").mkdir()
    for name, script in SLURM_COMMANDS.items():
        (programs / name).write_text(f"#!/bin/sh{script}")
        (programs / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{programs}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", f"{ROOT}{os.pathsep}{lab.folder / 'lab'}")
    monkeypatch.setattr("pipeline.execution.slurm.LOOK_EVERY_S", 0)
    monkeypatch.setattr("pipeline.execution.schedule.POLL_S", 0.1)

    def decide(*fates):
        (lab.folder / "fates").write_text("\n".join(fates))

    decide()
    return decide


@pytest.fixture(scope="session", autouse=True)
def quick_pdfs(tmp_path_factory):
    """Embedding TrueType takes a third of a small figure's time. One test of the style does it."""
    from pipeline.plots import page

    style = tmp_path_factory.mktemp("style") / page.STYLE_FILE.name
    style.write_text(page.STYLE_FILE.read_text().replace("pdf.fonttype: 42", "pdf.fonttype: 3"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(page, "STYLE_FILE", style)
        yield
