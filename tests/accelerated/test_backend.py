"""``backend=jax`` as users meet it. Where a GPU is pretended, JAX's CPU platform stands in."""

import json

import pytest

from pipeline.execution import backlog, resources
from tests.cli.clusters import SLURM_HERE, Cluster
from tests.commands import ROOT, finish

pytest.importorskip("jax")

SMALL = ("model=odrc_sine", "model.n_units=30", "model.lead_in_ms=60", "task=timing")
SMALL += ("task.interval_s=0.05", "task.n_train_trials=2", "task.n_test_trials=2")
FIGURE = """
title: A small ODRC
source: a test
size_in: [2.5, 1.8]
studies:
  timing:
    set: {model: odrc_sine, model.n_units: 30, task: timing, task.n_train_trials: 2}
    sweep: {task.interval_s: [0.05]}
    seeds: 1
panels:
  score: {kind: lines, x: {column: task.interval_s}, layers: {y: r_squared}}
"""
FAULTY = """
from dataclasses import dataclass

from pipeline.built_in import SineODRC
from pipeline.core.backend import _FIND_TWIN

is_broken = False


@dataclass(frozen=True, kw_only=True)
class Faulty(SineODRC):
    fault: str

    def learn_pattern(self, target, n_trials, streams):
        global is_broken
        if _FIND_TWIN.get() and (streams.seed == 1 or is_broken):
            from jax.errors import JaxRuntimeError

            is_broken = self.fault == "INTERNAL"  # as after a real one, for good
            raise JaxRuntimeError(f"{self.fault}: the card says no")
        return super().learn_pattern(target, n_trials, streams)
"""


@pytest.fixture
def one_gpu(monkeypatch):
    monkeypatch.setattr(resources, "count_gpus", lambda: 1)
    monkeypatch.setattr(backlog, "MIN_GPU_GAIN", 0)


@pytest.fixture
def faulty(lab):
    (lab.folder / "lab/faulty.py").write_text(FAULTY)
    config = "defaults: [odrc_sine, _self_]\n_target_: faulty.Faulty\nfault: INTERNAL\n"
    (lab.folder / "lab/model/faulty.yaml").write_text(config)
    return "model=faulty", *SMALL[1:], "backend=jax", "seeds=3", "format=json"


def has_device_by_seed(lab):
    runs = lab.runs("tags.kind = 'cell' and attributes.status = 'FINISHED'")
    return {int(run.data.params["seed"]): "device" in run.data.tags for run in runs}


def test_a_cell_keeps_its_key_and_its_numbers_and_names_its_device(lab):
    reply = lab.run(*SMALL, "backend=jax", "executor.gpus=0", "format=json")
    assert "That will be slow" in " ".join(reply.err.split())
    assert has_device_by_seed(lab) == {0: True}

    assert lab.json(*SMALL)["reused"]
    by_numpy = lab.json(*SMALL, "reuse=none")["metrics"]
    assert reply.json["metrics"] == pytest.approx(by_numpy, abs=1e-9)


def test_a_record_names_the_device_and_verifies_in_numpy(lab):
    (lab.folder / "lab/figure/toy/fig9.yaml").write_text(FIGURE)
    lab.run("figure=toy/fig9", "backend=jax", "executor.gpus=0")
    lab.run("figure=toy/fig9", "stage=record", "evidence=records")
    (device,) = {run.data.tags["device"] for run in lab.runs()}

    folder = lab.folder / "records/toy/fig9"
    assert json.loads((folder / "record.json").read_bytes())["counts"][f"by JAX on {device}"] == 1
    assert f"were computed by JAX on {device}." in (folder / "caption.txt").read_text("utf-8")
    assert lab.json("stage=verify", "evidence=records")["failed"] == 0


def test_verify_finds_the_cheapest_cell_by_what_it_costs_numpy(lab):
    figure = lab.folder / "lab/figure/toy/fig9.yaml"
    figure.write_text(FIGURE)
    lab.run("figure=toy/fig9", "backend=jax", "executor.gpus=0")  # most of its time is compiling
    figure.write_text(FIGURE.replace("[0.05]", "[0.05, 2.0]"))
    lab.run("figure=toy/fig9")
    lab.run("figure=toy/fig9", "stage=record", "evidence=records")

    recomputed = lab.json("stage=verify", "evidence=records", "sample=1")["checks"][-1]
    assert "interval_s=0.05" in recomputed["what"]


def test_without_jax_the_error_says_what_to_install_and_numpy_works(lab):
    (without := lab.folder / "without").mkdir()
    (without / "jax.py").write_text("raise ModuleNotFoundError(\"No module named 'jax'\")")
    refusal = finish(lab.start(*SMALL, "backend=jax", path=[without, ROOT]))
    assert refusal.status == 2
    assert "rc-repro[gpu]" in refusal.err
    assert "Traceback" not in refusal.err
    assert finish(lab.start(*SMALL, path=[without, ROOT])).status == 0


def test_the_plan_gives_large_cells_to_a_gpu_and_leaves_it_no_small_ones(lab):
    def hours(figure):
        plan = lab.json(f"figure={figure}", "profile=paper", "stage=plan", "backend=jax")
        return plan["core_hours"], plan["gpu_hours"]

    for figure in ("odrc/fig6", "rebasics/fig13"):
        by_numpy = lab.json(f"figure={figure}", "profile=paper", "stage=plan")["core_hours"]
        core_hours, gpu_hours = hours(figure)
        assert core_hours == 0
        assert 0 < gpu_hours < by_numpy / 10
    assert hours("odrc/figA9")[1] == 0


@pytest.mark.usefixtures("one_gpu")
@pytest.mark.parametrize("executor", ["local", "dask"])
def test_a_device_error_fails_its_cell_and_no_other(lab, faulty, executor):
    reply = lab.run(*faulty, f"executor={executor}", status=1)
    assert "seed 1: the device failed: INTERNAL: the card says no" in " ".join(reply.err.split())
    assert has_device_by_seed(lab) == {0: True, 2: True}


@pytest.mark.usefixtures("one_gpu")
def test_a_cell_that_does_not_fit_runs_in_numpy_with_its_later_seeds(lab, faulty):
    reply = lab.run(*faulty, "model.fault=RESOURCE_EXHAUSTED")
    assert "do not fit the GPU" in reply.err
    assert has_device_by_seed(lab) == {0: True, 1: False, 2: False}


@pytest.mark.usefixtures("one_gpu")
def test_a_running_cluster_needs_a_worker_that_declares_a_gpu(lab):
    cluster, classes = Cluster(lab), lab.folder / "lab"
    cluster.start_worker(classes)
    cells = (*SMALL, "backend=jax", "seeds=2", *cluster.keys_once_joined(1))
    assert "--resources GPU=1" in lab.refusal(*cells, "executor.wait_minutes=0.001")

    cluster.start_worker(classes, "--resources=GPU=1")
    lab.run(*cells)
    assert has_device_by_seed(lab) == {0: True, 1: True}


@pytest.mark.usefixtures("one_gpu", "fates")
def test_slurm_is_asked_for_a_gpu_in_some_jobs_alone(lab):
    jobs = ("executor=slurm", "executor.queue=long", "executor.gpu_queue=cards", SLURM_HERE)
    lab.run(*SMALL, "backend=jax", "seeds=2", *jobs)
    assert has_device_by_seed(lab) == {0: True, 1: True}

    with_gpu, without = ((lab.folder / f"script{n}").read_text() for n in (1, 2))
    for part in ("#SBATCH --gres=gpu:1", "#SBATCH -p cards", "--resources=GPU=1"):
        assert part in with_gpu
        assert part not in without
    assert with_gpu.index("--gres") < with_gpu.index("exec >")  # Slurm reads no directive after it


def test_settings_that_would_leave_the_gpu_idle_are_refused(lab):
    assert "backend=jax" in lab.refusal(*SMALL, "executor.gpus=1")
    assert "launcher" in lab.refusal("-m", *SMALL, "backend=jax", "hydra/launcher=joblib")
    assert "numpy" in lab.refusal(*SMALL, "backend=cuda")
