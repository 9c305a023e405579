"""Dask workers as Slurm jobs.

dask-jobqueue writes the jobs' scripts. We submit and watch them, since it learns of a job only
from its worker, and so would wait for ever for one that ends before it has connected.
"""

import itertools
import re
import shlex
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dask

from pipeline.config.options import Executor
from pipeline.core.errors import InputError

# This import turns Ctrl-C into a silent exit with status 0, so we put the handler back.
_on_ctrl_c = signal.getsignal(signal.SIGINT)
from dask_jobqueue import SLURMCluster  # noqa: E402

signal.signal(signal.SIGINT, _on_ctrl_c)

LOOK_EVERY_S = 30.0  # Slurm's controller serves everyone, and must not be asked often
COMMAND_TIMEOUT_S = 120.0
MAX_FAILED_ROUNDS = 3
LOG_TAIL_LINES = 5
GPU_RESOURCE = "GPU"  # by Dask's convention
NO_DASHBOARD = ("--no-dashboard", "--dashboard-address=127.0.0.1:0")
SUBMITTED = re.compile(r"(?P<id>\d+)(?:(?: on cluster |;)(?P<cluster>\S+))?\s*\Z")
LOG_DIRECTIVE = re.compile(r"^#SBATCH.*\s(-[oe]|--output|--error)", re.MULTILINE)


class SlurmError(InputError):
    """One of Slurm's commands failed."""


def slurm_cluster(executor: Executor) -> SLURMCluster:
    """Return a cluster without jobs. Each job will be one worker on one core.

    Whatever is None here, or left out, comes from the user's ``jobqueue.yaml``.
    """
    settings: dict[str, Any] = {
        "cores": 1,
        "processes": 1,
        "memory": f"{executor.memory_gb:g}GB",
        "job_name": "rc-repro",
        "queue": executor.queue,
        "account": executor.account,
        "walltime": executor.walltime,
        "interface": executor.interface,
        **executor.options,
    }
    configured = dask.config.get("jobqueue.slurm.worker-extra-args", None) or []
    # Of two such flags the last counts, so the user may still ask for a dashboard.
    settings["worker_extra_args"] = [*NO_DASHBOARD, *settings.get("worker_extra_args", configured)]
    return SLURMCluster(**settings)


@dataclass
class _Job:
    id: str
    where: tuple[str, ...]  # the option that names its cluster, on a site with several
    log: Path | None
    has_connected: bool = False


class SlurmJobs:
    """The jobs of one command, with a GPU each or without, by the names of their workers.

    `dask_settings` hold the key. They travel in each job's script, which Slurm shows to no other
    user, and so need no shared disk and appear in no command line.
    """

    def __init__(
        self,
        cluster: SLURMCluster,
        log_folder: Path,
        say: Callable[[str], None],
        dask_settings: Mapping[str, Any],
        *,
        has_gpu: bool = False,
        queue: str | None = None,
    ) -> None:
        self._options, self._has_gpu = dict(cluster.new_spec["options"]), has_gpu
        if has_gpu:
            self._options["worker_extra_args"] = [
                *self._options["worker_extra_args"],
                f"--resources={GPU_RESOURCE}=1",
            ]
        if queue:
            self._options["queue"] = queue
        self._exports = _export_lines(dask_settings)
        self.cluster, self.log_folder, self.say = cluster, log_folder.resolve(), say
        self._jobs: dict[str, _Job] = {}
        self._names = (f"{'gpu' if has_gpu else 'job'}{number}" for number in itertools.count())
        self._look_at_s = self._submit_at_s = 0.0
        self._n_failed_rounds, self._last_failure = 0, ""
        self._given_back: set[str] = set()
        self._said: set[str] = set()

    def keep(self, n_jobs: int, connected: Collection[str], busy: Collection[str]) -> None:
        """Hold that many jobs: replace those that have ended, and give back idle ones."""
        present, working = set(map(_job_name, connected)), set(map(_job_name, busy))
        for name in present & self._jobs.keys():
            if not self._jobs[name].has_connected:
                self._jobs[name].has_connected, self._n_failed_rounds = True, 0
        absent = [name for name in self._jobs if name not in present]
        if absent and time.monotonic() >= self._look_at_s:
            self._forget_ended(absent)
        idle = [name for name in self._jobs if name not in working]
        idle.sort(key=lambda name: name not in absent)
        self._cancel(idle[: max(0, len(self._jobs) - n_jobs)])
        if self._n_failed_rounds < MAX_FAILED_ROUNDS:
            self._fill(n_jobs)
        elif not self._jobs:
            raise InputError(f"Slurm's jobs end before they connect. {self._last_failure}")

    def is_given_back(self, worker: str) -> bool:
        """Such a worker stays connected for a moment, and must get no cell."""
        return _job_name(worker) in self._given_back

    def close(self) -> None:
        self._cancel(list(self._jobs))

    def _fill(self, n_jobs: int) -> None:
        while len(self._jobs) < n_jobs and time.monotonic() >= self._submit_at_s:
            name = next(self._names)
            try:
                self._jobs[name] = self._submit(name)
            except SlurmError as error:
                if not self._jobs:
                    raise InputError(f"Slurm takes no such job: {error}") from error
                self._say_once(f"Slurm takes no further job for now: {error}")
                self._submit_at_s = time.monotonic() + LOOK_EVERY_S

    def _submit(self, name: str) -> _Job:
        scheduler = self.cluster.scheduler
        address = scheduler.contact_address or scheduler.address
        job = self.cluster.job_cls(address, name=name, **self._options)
        if self._has_gpu:
            job.job_header += "\n#SBATCH --gres=gpu:1"
        folder = job.log_directory
        if not LOG_DIRECTIVE.search(job.job_header):
            folder = self.log_folder
            job.job_header += _logging_lines(folder)
        job.job_header += self._exports
        with tempfile.NamedTemporaryFile(suffix=".sh") as script:  # anyone could read `job_file`
            script.write(job.job_script().encode())
            script.flush()
            answer = _ask(*shlex.split(job.submit_command), script.name)
        if (submission := SUBMITTED.search(answer)) is None:
            raise SlurmError(f"its answer names no job: {answer}")
        where = (f"--clusters={submission['cluster']}",) if submission["cluster"] else ()
        log = Path(folder, f"{job.job_name}-{submission['id']}.err") if folder else None
        return _Job(submission["id"], where, log)

    def _forget_ended(self, names: list[str]) -> None:
        self._look_at_s = time.monotonic() + LOOK_EVERY_S
        try:
            queues = {
                where: _ask("squeue", "--me", "--all", "--noheader", "--format=%i", *where).split()
                for where in {self._jobs[name].where for name in names}
            }
        except SlurmError as error:
            self._say_once(f"Jobs that end cannot be replaced while squeue fails: {error}")
            return
        gone = [n for n in names if self._jobs[n].id not in queues[self._jobs[n].where]]
        if unheard := [job for job in map(self._jobs.pop, gone) if not job.has_connected]:
            self._n_failed_rounds += 1
            self._last_failure = _last_words(unheard[0])
            self.say(f"{len(unheard)} of Slurm's jobs ended before they connected.")

    def _cancel(self, names: list[str]) -> None:
        self._given_back.update(names)
        jobs = [self._jobs.pop(name) for name in names]
        for where in {job.where for job in jobs}:
            with suppress(SlurmError):  # it has ended already, or will for want of a scheduler
                _ask("scancel", *where, *(job.id for job in jobs if job.where == where))

    def _say_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self.say(text)


def _job_name(worker: str) -> str:
    return worker.partition("-")[0]  # the several workers of one job are numbered


def _logging_lines(folder: Path) -> str:
    """Log from within the script: Slurm would fail a job whose node does not have the folder."""
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    quoted = shlex.quote(str(folder))
    redirect = f'exec >{quoted}/"$SLURM_JOB_NAME-$SLURM_JOB_ID.err" 2>&1'
    return f"\n#SBATCH --output=/dev/null\n[ -w {quoted} ] && {redirect}"


def _export_lines(dask_settings: Mapping[str, Any]) -> str:
    lines = ["", "set +vx"]  # a shell that traces would write the key to the log
    for name, value in dask_settings.items():
        variable = f"DASK_{name}".upper().replace(".", "__").replace("-", "_")
        lines.append(f"export {variable}={shlex.quote(str(value))}")
    return "\n".join(lines)


def _last_words(job: _Job) -> str:
    if job.log is None or not job.log.is_file():
        return f"Job {job.id} left no log that we know of. Try 'sacct --jobs={job.id}'."
    lines = job.log.read_text(encoding="utf-8", errors="replace").splitlines()
    return "\n".join([f"{job.log} ends:", *lines[-LOG_TAIL_LINES:]])


def _ask(*command: str) -> str:
    try:
        answer = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=COMMAND_TIMEOUT_S,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise SlurmError(str(error)) from error
    if answer.returncode:
        raise SlurmError(answer.stderr.strip())
    return answer.stdout
