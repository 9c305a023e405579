"""Slurm's jobs, through stand-ins for its three commands that run real workers on this machine."""

import os
import re
import stat
import sys
from contextlib import closing

import dask
import psutil
import pytest
from submitit.slurm.slurm import SlurmInfoWatcher, SlurmJob

from pipeline.config.options import Executor
from pipeline.execution import launcher, slurm
from pipeline.execution.cluster import DaskPool
from pipeline.execution.slurm import slurm_cluster
from tests.cli.clusters import SLURM_HERE, assert_is_private
from tests.commands import wait_until

CELLS = (
    "model=toy",
    "task=copy",
    "seeds=2",
    "executor=slurm",
    "executor.wait_minutes=2",
    SLURM_HERE,
)


def test_the_job_asks_for_what_was_configured():
    executor = Executor("slurm", 2, memory_gb=3, queue="long", account="lab", walltime="01:00:00")
    executor.options = {"scheduler_options": {"host": "127.0.0.1", "dashboard_address": None}}
    with slurm_cluster(executor) as cluster:
        script = cluster.job_script()
    for part in ("-p long", "-A lab", "-t 01:00:00", "--mem=3G", "--cpus-per-task=1"):
        assert f"#SBATCH {part}" in script
    assert "--nthreads 1" in script


def test_only_the_user_has_the_key_to_the_scheduler_and_its_jobs(lab, fates):
    options = {"scheduler_options": {"host": "127.0.0.1"}}
    options |= {"worker_extra_args": ["--host=127.0.0.1"], "job_script_prologue": ["set -x"]}
    executor = Executor("slurm", 1, memory_gb=3, options=options)
    with closing(DaskPool(executor, 1, lab.out, print)) as pool:
        wait_until(lambda: pool.capacity(1, 0))
        assert_is_private(pool.client)
        job = psutil.Process(int((lab.folder / "pid1").read_text()))
        commands = [" ".join(process.cmdline()) for process in job.children(recursive=True)]

    script = lab.folder / "script1"
    assert stat.S_IMODE(script.stat().st_mode) == 0o600
    key_line = re.search("PRIVATE KEY-----\n.*\n(.*)", script.read_text())[1]
    assert commands
    assert key_line not in " ".join(commands)
    files = [path for path in lab.folder.rglob("*") if path.is_file()]
    assert [path for path in files if key_line.encode() in path.read_bytes()] == [script]


def test_jobs_that_are_cancelled_refused_or_die_are_replaced(lab, fates):
    fates("cancel", "refuse", "cancel")
    reply = lab.run(*CELLS, "executor.workers=2", "model.fault=die_once", "format=json")

    assert reply.json["cells"]["computed"] == 2
    assert sorted(seed for _, seed, _ in lab.started) == [0, 1, 1]
    assert "ended before they connected" in reply.err
    assert "no further job for now: sbatch: error: QOSMaxSubmit" in reply.err
    assert os.popen("squeue").read() == ""


def test_a_search_keeps_its_jobs_from_one_batch_to_the_next(lab, fates):
    search = ("-m", "model.noise=interval(0.1,1)", "search.metric=rrmse", "search.trials=2")
    found = lab.json(*CELLS, *search, "search.batch=1", "executor.workers=1", "stage=run")

    assert found["cells"]["computed"] == 2 * 3 + 2 * 2
    assert len(list(lab.folder.glob("script*"))) == 1
    assert os.popen("squeue").read() == ""


def test_an_idle_job_is_given_back_and_gets_no_further_cell(lab, fates):
    fates("cancel", "cancel")  # so that nothing runs; the test says who is connected
    executor = Executor("slurm", 2, memory_gb=3)
    executor.options = {"scheduler_options": {"host": "127.0.0.1", "dashboard_address": None}}
    with slurm_cluster(executor) as cluster:
        jobs, names = slurm.SlurmJobs(cluster, lab.out, print, {}), ["job0", "job1"]
        jobs.keep(2, connected=[], busy=[])
        jobs.keep(1, connected=names, busy=["job0"])
    assert [jobs.is_given_back(name) for name in names] == [False, True]


def test_jobs_that_never_connect_end_the_command_with_their_log(lab, fates):
    broken = f"executor.options.python='{sys.executable} -S'"  # it finds no installed package
    message = lab.refusal(*CELLS, "executor.workers=1", broken)

    assert "No module named 'distributed'" in message
    assert str(lab.out / "slurm/rc-repro-3.err") in message
    assert len(list(lab.folder.glob("script*"))) == 3


def test_slurms_refusal_is_shown(lab, fates):
    fates(*["refuse"] * 1000)
    assert "takes no such job: sbatch: error: QOSMaxSubmit" in lab.refusal(*CELLS)


def test_the_users_own_directives_and_log_folder_are_kept(lab, fates):
    fates(*["cancel"] * 3)
    own = {"job-extra-directives": ["--qos=long"], "log-directory": str(lab.folder / "logs")}
    with dask.config.set({f"jobqueue.slurm.{key}": value for key, value in own.items()}):
        lab.refusal(*CELLS, "executor.workers=1")

    script = (lab.folder / "script1").read_text()
    assert "#SBATCH --qos=long" in script
    assert f"#SBATCH -o {lab.folder}/logs/" in script
    assert "/dev/null" not in script


@pytest.mark.parametrize(
    ("typed", "minutes"), [([], 1440), (["hydra.launcher.timeout_min=60"], 60)]
)
def test_submitit_gets_arrays_that_slurm_allows_and_enough_time(
    lab, fates, monkeypatch, typed, minutes
):
    """Slurm here takes every array, and says at once that its jobs have lost their nodes."""
    answers = {
        "sbatch": 'echo >> asked; n=$(wc -l < asked); cp "$1" script$n; echo batch job $n',
        "sacct": "echo 'JobID|State'; for n in 1 2; do echo $n'_[0-2]|NODE_FAIL'; done",
        "srun": "",
    }
    for name, script in answers.items():
        (lab.folder / "bin" / name).write_text(f"#!/bin/sh\n{script}")
        (lab.folder / "bin" / name).chmod(0o755)
    monkeypatch.setattr(SlurmJob, "watcher", SlurmInfoWatcher(delay_s=0))
    monkeypatch.setattr(SlurmJob, "_results_timeout_s", 0)
    monkeypatch.setattr(launcher, "MAX_ARRAY_JOBS", 3, raising=False)
    slurm_keys = ("hydra/launcher=submitit_slurm", "hydra.launcher.partition=long", *typed)
    reply = lab.run("-m", "model=toy", "task=copy", "seeds=5", "stage=run", *slurm_keys, status=1)

    scripts = [path.read_text() for path in sorted(lab.folder.glob("script*"))]
    assert [re.search(r"--array=0-(\d+)", script)[1] for script in scripts] == ["2", "1"]
    for script in scripts:
        assert f"#SBATCH --time={minutes}\n" in script
        assert "#SBATCH --partition=long\n" in script
    assert "seed 4: its job ended without a result: job 2_1 is NODE_FAIL" in " ".join(
        reply.err.split()
    )
