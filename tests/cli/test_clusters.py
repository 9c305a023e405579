"""Dask and Hydra's launchers give what the local workers give."""

import os
import resource
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from types import SimpleNamespace

import psutil
import pytest
from joblib.externals.loky import get_reusable_executor

from pipeline.config.options import Executor
from pipeline.core.cost import Cost
from pipeline.execution import launcher, resources
from pipeline.execution.cluster import DaskPool
from tests.cli.clusters import Cluster, assert_is_private, status_of
from tests.commands import finish, is_alive, replace_in, wait_until

FIGURE = "figure=toy/fig1"
SWEEP = ("-m", "model=toy", "task=copy", "model.noise=0.1,0.5", "stage=run")


def assert_equals_a_local_run(lab):
    elsewhere = lab.figure_file("data.csv").read_bytes()
    assert lab.json(FIGURE, "reuse=none")["cells"]["computed"] == 6
    assert lab.figure_file("data.csv").read_bytes() == elsewhere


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


def test_a_local_cluster_turns_away_whoever_lacks_its_key(tmp_path):
    with closing(
        DaskPool(Executor("dask", options={"security": True}), 1, tmp_path, print)
    ) as pool:
        assert_is_private(pool.client)


@pytest.mark.parametrize(
    ("options", "protocol", "status"),
    [
        ({}, "tls", 404),
        ({"dashboard_address": "127.0.0.1:0"}, "tls", 200),
        ({"security": False}, "tcp", 404),
    ],
)
def test_only_a_request_opens_a_cluster_up(tmp_path, options, protocol, status):
    with closing(DaskPool(Executor("dask", options=options), 0, tmp_path, print)) as pool:
        scheduler = pool.client.scheduler_info()
        assert scheduler["address"].startswith(f"{protocol}://127.0.0.1:")
        assert status_of(scheduler["services"]["dashboard"], "/health") == status


@pytest.mark.parametrize("executor", ["local", "dask"])
def test_workers_get_the_open_files_that_they_need(lab, monkeypatch, executor):
    monkeypatch.setattr(resources, "cpu_count", lambda: 3)
    monkeypatch.setattr(resources, "cpu_limit_cores", lambda: 3)
    monkeypatch.setattr(resources, "RESERVED_FILES", 32, raising=False)
    assert not lab.runs()  # so that the store's own files are open
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (psutil.Process().num_fds() + 15, limits[1]))
    try:
        lab.run("model=toy", "task=copy", "seeds=3", "stage=run", f"executor={executor}")
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert len(lab.started) == 3


def test_a_hard_limit_on_open_files_limits_the_workers(monkeypatch):
    monkeypatch.setattr(resources, "cpu_count", lambda: 256)
    monkeypatch.setattr(resources, "cpu_limit_cores", lambda: 256)
    monkeypatch.setattr(resource, "getrlimit", lambda _: (1024, 1024))
    assert 100 < resources.resources_of(Executor("local")).n_workers < 1024 / 7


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


@pytest.fixture(params=["joblib", "submitit_local"])
def name(request):
    yield request.param
    get_reusable_executor().shutdown()  # joblib's workers would serve the next lab with this one's


def test_a_launcher_gives_the_same_sweep(lab, name):
    launched = lab.json(*SWEEP, f"hydra/launcher={name}")

    assert launched["cells"]["computed"] == 2
    assert os.getpid() not in {pid for *_, pid in lab.started}
    assert lab.json(*SWEEP, "reuse=none")["results"] == launched["results"]


def test_a_launcher_waits_for_the_jobs_beside_a_dead_one(lab, monkeypatch, name):
    # Seed 1 dies, and seed 2 goes on for a while after that.
    outlive = (
        "        while streams.seed == 2 and not (control / 'died').exists():\n"
        "            time.sleep(0.02)\n"
        "        time.sleep(3 if streams.seed == 2 else 0)\n"
        "        if streams.seed == 1:"
    )
    replace_in(lab.folder / "lab/toy.py", "        if streams.seed == 1:", outlive)
    monkeypatch.setattr("submitit.Job._results_timeout_s", 0)  # it waits so long for a dead one
    cells = ("model=toy", "task=copy", "model.fault=die", "seed=1", "seeds=2", "stage=run")
    two_at_once = ["hydra.launcher.n_jobs=2"] if name == "joblib" else []
    reply = lab.run("-m", *cells, f"hydra/launcher={name}", *two_at_once, "format=json", status=1)

    assert reply.json["cells"] == {"total": 2, "computed": 1, "reused": 0, "failed": 1}
    assert "seed 1" in reply.err


@pytest.mark.parametrize(("longest_s", "limit_minutes"), [(1, 60), (7200, 600)])
def test_a_launchers_time_limit_follows_the_longest_cell(longest_s, limit_minutes):
    backlog = SimpleNamespace(cells=[0, longest_s], cost=lambda s: Cost(s, 0), n_unknown=0)
    assert launcher.time_limit_minutes(backlog) == limit_minutes
