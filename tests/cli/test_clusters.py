"""Dask and Hydra's launchers give what the local workers give."""

import json
import os
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from distributed import Client

from tests.commands import PATIENCE_S, ROOT, finish, is_alive, replace_in, wait_until

FIGURE = "figure=toy/fig1"
SWEEP = ("-m", "model=toy", "task=copy", "model.noise=0.1,0.5", "stage=run")


def assert_equals_a_local_run(lab):
    elsewhere = lab.figure_file("data.csv").read_bytes()
    assert lab.json(FIGURE, "reuse=none")["cells"]["computed"] == 6
    assert lab.figure_file("data.csv").read_bytes() == elsewhere


class Cluster:
    """A scheduler with Dask's own settings, and workers that are each a process."""

    def __init__(self, lab):
        self.lab, self.card = lab, lab.folder / "scheduler.json"
        self.local = ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", str(self.card)]
        self.local += ["--dashboard-address", "127.0.0.1:0"]
        lab.start_python("-m", "dask", "scheduler", "--port", "0", *self.local, is_quiet=True)

    def start_worker(self, classes, nanny="--no-nanny"):
        words = ("-m", "dask", "worker", "--nthreads", "1", nanny, *self.local)
        return self.lab.start_python(*words, path=[ROOT, classes], is_quiet=True)

    def keys_once_joined(self, n_workers):
        with Client(scheduler_file=self.card, set_as_default=False, timeout=PATIENCE_S) as client:
            client.wait_for_workers(n_workers, timeout=PATIENCE_S)
        return "executor=dask", f"executor.address={json.loads(self.card.read_text())['address']}"


def test_the_only_worker_may_die_and_restart(lab):
    cluster = Cluster(lab)
    cluster.start_worker(lab.folder / "lab", "--nanny")
    cells = ("model=toy", "task=copy", "model.fault=die", "seeds=3", "format=json")
    reply = lab.run(*cells, *cluster.keys_once_joined(1), status=1)

    assert reply.json["cells"] == {"total": 3, "computed": 2, "reused": 0, "failed": 1}
    assert "seed 1: on two tries, its worker died" in reply.err
    assert [seed for _, seed, _ in lab.started] == [0, 1, 1, 2]  # the scheduler would try 4 times


def test_separate_workers_may_die_or_have_other_code(lab):
    ours, edited = lab.folder / "lab", shutil.copytree(lab.folder / "lab", lab.folder / "edited")
    replace_in(edited / "toy.py", "target + self.noise", "target - self.noise")
    cluster = Cluster(lab)
    workers = [cluster.start_worker(classes) for classes in (ours, ours, edited)]
    keys = cluster.keys_once_joined(3)

    def kill_one_midway():
        try:
            # Both of ours are held, but on which seeds depends on how soon the third refuses.
            wait_until(lambda: sum(seed >= 1 for _, seed, _ in lab.started) == 2)
            workers[0].kill()
        finally:
            lab.release()  # fail rather than hang

    lab.hold_from_seed(1)
    with ThreadPoolExecutor() as threads:
        killing = threads.submit(kill_one_midway)
        reply = lab.run(FIGURE, *keys)
        killing.result()

    assert "is refused: it has other code" in reply.err
    assert {pid for *_, pid in lab.started} == {workers[0].pid, workers[1].pid}
    assert len(lab.started) == 7
    assert_equals_a_local_run(lab)


def test_a_local_cluster_tries_a_crashed_cell_again(lab):
    settings = ["model.fault=die_once", "seeds=2", "executor=dask", "executor.workers=1"]
    assert lab.json("model=toy", "task=copy", *settings)["cells"]["computed"] == 2
    assert [seed for _, seed, _ in lab.started] == [0, 1, 1]


def test_ctrl_c_on_a_cluster_is_not_a_success(lab):
    lab.hold_from_seed(0)
    process = lab.start(FIGURE, "executor=dask", "executor.workers=1")
    wait_until(lambda: lab.started)
    children = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, signal.SIGINT)
    reply = finish(process)

    assert reply.status == 130
    assert "Interrupted." in reply.err
    assert "Traceback" not in reply.err
    wait_until(lambda: not any(map(is_alive, children)))


@pytest.mark.parametrize("launcher", ["joblib", "submitit_local"])
def test_a_launcher_gives_the_same_sweep(lab, launcher):
    launched = lab.json(*SWEEP, f"hydra/launcher={launcher}")

    assert launched["cells"]["computed"] == 2
    assert os.getpid() not in {pid for *_, pid in lab.started}
    assert lab.json(*SWEEP, "reuse=none")["results"] == launched["results"]
