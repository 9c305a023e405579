"""Dask, Slurm and Hydra's launchers give what the local workers give."""

import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client

from pipeline.config.options import Executor
from pipeline.runner.pools.slurm import slurm_cluster
from tests.commands import PATIENCE_S, ROOT, replace_in, wait_until

FIGURE = "figure=toy/fig1"
SWEEP = ("-m", "model=toy", "task=copy", "model.noise=0.1,0.5", "stage=run")


def assert_equals_a_local_run(lab):
    elsewhere = lab.figure_file("data.csv").read_bytes()
    assert lab.json(FIGURE, "reuse=none")["cells"]["computed"] == 6
    assert lab.figure_file("data.csv").read_bytes() == elsewhere


def test_separate_workers_may_die_or_have_other_code(lab):
    ours, edited = lab.folder / "lab", shutil.copytree(lab.folder / "lab", lab.folder / "edited")
    replace_in(edited / "toy.py", "target + self.noise", "target - self.noise")
    card, local = lab.folder / "scheduler.json", ["--host", "127.0.0.1", "--no-dashboard"]
    local += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", str(card)]
    lab.start_python("-m", "dask", "scheduler", "--port", "0", *local, is_quiet=True)
    workers = [
        lab.start_python(
            *("-m", "dask", "worker", "--nthreads", "1", "--no-nanny", *local),
            path=[ROOT, classes],
            is_quiet=True,
        )
        for classes in (ours, ours, edited)
    ]
    with Client(scheduler_file=card, set_as_default=False, timeout=PATIENCE_S) as client:
        client.wait_for_workers(3, timeout=PATIENCE_S)

    def kill_one_midway():
        wait_until(lambda: sum(seed == 1 for _, seed, _ in lab.started) == 2)
        workers[0].kill()
        lab.release()

    lab.hold_from_seed(1)
    address = json.loads(card.read_text())["address"]
    with ThreadPoolExecutor() as threads:
        killing = threads.submit(kill_one_midway)
        reply = lab.run(FIGURE, "executor=dask", f"executor.address={address}")
        killing.result()

    assert "is refused: it has other code" in reply.err
    assert {pid for *_, pid in lab.started} == {workers[0].pid, workers[1].pid}
    assert len(lab.started) == 7
    assert_equals_a_local_run(lab)


def test_a_local_cluster_tries_a_crashed_cell_again(lab):
    settings = ["model.fault=die_once", "seeds=2", "executor=dask", "executor.workers=1"]
    assert lab.json("model=toy", "task=copy", *settings)["cells"]["computed"] == 2
    assert [seed for _, seed, _ in lab.started] == [0, 1, 1]


def test_the_slurm_job_asks_for_what_was_configured():
    executor = Executor("slurm", 2, 3, queue="long", account="lab", walltime="01:00:00")
    executor.options = {"scheduler_options": {"host": "127.0.0.1", "dashboard_address": None}}
    with slurm_cluster(executor) as cluster:
        script = cluster.job_script()
    for part in ("-p long", "-A lab", "-t 01:00:00", "--mem=3G", "--cpus-per-task=1"):
        assert f"#SBATCH {part}" in script
    assert "--nthreads 1" in script


def test_slurms_refusal_is_shown(lab, monkeypatch):
    (sbatch := lab.folder / "sbatch").write_text("#!/bin/sh\necho invalid partition >&2; exit 1\n")
    sbatch.chmod(0o755)
    monkeypatch.setenv("PATH", f"{lab.folder}{os.pathsep}{os.environ['PATH']}")
    local = "executor.options={scheduler_options:{host:127.0.0.1,dashboard_address:null}}"
    assert "invalid partition" in lab.refusal(FIGURE, "executor=slurm", local)


@pytest.mark.parametrize("launcher", ["joblib", "submitit_local"])
def test_a_launcher_gives_the_same_sweep(lab, launcher):
    launched = lab.json(*SWEEP, f"hydra/launcher={launcher}")

    assert launched["cells"]["computed"] == 2
    assert os.getpid() not in {pid for *_, pid in lab.started}
    assert lab.json(*SWEEP, "reuse=none")["results"] == launched["results"]
