"""Dask workers as Slurm jobs."""

import shlex
import subprocess

from dask_jobqueue import SLURMCluster
from distributed import Client

from pipeline.config.options import Executor
from pipeline.core.errors import InputError


def slurm_cluster(executor: Executor) -> SLURMCluster:
    """Return a cluster without jobs. Each job will be one worker on one core."""
    settings = {
        "cores": 1,
        "processes": 1,
        "memory": f"{executor.memory_gb:g}GB",
        "job_name": "rc-repro",
        "queue": executor.queue,
        "account": executor.account,
        "walltime": executor.walltime,
        "interface": executor.interface,
        "scheduler_options": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        # Otherwise each job leaves a file in the working directory, which its node may not have.
        "job_extra_directives": ["--output=/dev/null"] * ("log_directory" not in executor.options),
    }
    return SLURMCluster(**{**settings, **executor.options})


def require_accepted(cluster: SLURMCluster) -> None:
    """Ask Slurm whether it would take a job, since Dask only logs a refusal, and waits."""
    command = [*shlex.split(cluster.job_cls.submit_command), "--test-only"]
    answer = subprocess.run(command, input=cluster.job_script(), capture_output=True, text=True)
    if answer.returncode:
        raise InputError(f"Slurm takes no such job: {answer.stderr.strip()}")


def keep_jobs(cluster: SLURMCluster, client: Client, n_jobs: int) -> None:
    """Hold that many jobs: replace those that have ended, and give back idle ones."""
    if (excess := len(cluster.worker_spec) - n_jobs) <= 0:
        cluster.scale(n_jobs)
        return
    workers = client.scheduler_info(n_workers=-1)["workers"]
    busy = {
        str(workers[at]["name"]) for at, own in client.processing().items() if own and at in workers
    }
    idle = [name for name in cluster.worker_spec if str(name) not in busy]
    cluster.sync(cluster.scale_down, idle[::-1][:excess])
