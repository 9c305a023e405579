"""Workers of a Dask cluster: one on this machine, one that is already running, or Slurm jobs."""

import logging
import pickle
import time
from collections import Counter
from collections.abc import Callable, Collection
from concurrent.futures import Future, InvalidStateError
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import dask
from distributed import Client, KilledWorker, LocalCluster, Security

from pipeline.config.options import Executor
from pipeline.core.errors import InputError
from pipeline.execution.pools import ONE_THREAD
from pipeline.execution.slurm import GPU_RESOURCE, SlurmJobs, slurm_cluster
from pipeline.execution.worker import CellOutcome, DeviceFault, Job, OtherCode

CONNECT_TIMEOUT_S = 10
RESTART_TIMEOUT_S = 60
# Dask always opens a port for HTTP. Unless a dashboard is asked for, it is local and has no pages.
CLOSED_HTTP_ADDRESS = "127.0.0.1:0"
SETTINGS = {
    "distributed.scheduler.allowed-failures": 0,  # the schedule does the one retry
    "distributed.scheduler.worker-ttl": None,  # one long BLAS call can silence a worker
    **{f"distributed.nanny.pre-spawn-environ.{name}": n for name, n in ONE_THREAD.items()},
}


class WorkerLeftError(Exception):
    """The worker that had the cell is no longer in the cluster."""


@dataclass(frozen=True, eq=False)
class _Sent:
    address: str
    reply: Future[bytes | None]
    outcome: Future[CellOutcome]
    is_on_gpu: bool


class DaskPool:
    """Each thread of a worker takes one cell. Workers may come and go.

    A cell is bound to one worker, and taken back if that leaves. So it is our schedule that tries
    it again, whatever the settings of a scheduler that we did not start.

    A worker owns a GPU if it declares one as a resource. Of those that we start on this machine,
    the first `n_gpus` do.
    """

    def __init__(
        self,
        executor: Executor,
        n_workers: int | None,
        log_folder: Path,
        say: Callable[[str], None],
        n_gpus: int = 0,
    ) -> None:
        self.executor, self.n_workers, self.say, self.n_gpus = executor, n_workers, say, n_gpus
        self._slurm: tuple[SlurmJobs, SlurmJobs] | None = None  # with a GPU, and without
        self._gpus: dict[str, int] = {}  # which one each of the accepted owners has
        self._sent: list[_Sent] = []
        self._accepted: dict[str, int] = {}  # the threads at each address, the oldest first
        self._refused: set[str] = set()
        self._empty_since_s: float | None = None
        for name in ("distributed", "dask_jobqueue", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        with ExitStack() as opened:
            opened.enter_context(dask.config.set(SETTINGS))
            try:
                cluster = executor.address or self._start_cluster(opened, log_folder)
                self.client = opened.enter_context(
                    Client(
                        getattr(cluster, "scheduler_address", cluster),
                        timeout=CONNECT_TIMEOUT_S,
                        set_as_default=False,
                    )
                )
            except (OSError, ValueError, TypeError, RuntimeError) as error:
                raise InputError(f"executor={executor.name} cannot start: {error}") from error
            self.close = opened.pop_all().close

    def capacity(self, n_unfinished: int, n_for_gpus: int) -> int:
        if self.client.status != "running":
            raise InputError("The Dask scheduler is gone. Finished cells are kept.")
        done = [sent for sent in self._sent if sent.outcome.done()]
        self._sent = [sent for sent in self._sent if sent not in done]
        for sent in done:
            if not sent.outcome.exception() and isinstance(sent.outcome.result(), DeviceFault):
                self._restart(sent.address)
        workers = self._workers()
        self._take_back_lost(workers.keys())
        usable = workers.keys() - self._refused - self._keep_jobs(workers, n_unfinished, n_for_gpus)
        self._accepted = {
            address: workers[address]["nthreads"]
            for address in [*self._accepted, *workers]
            if address in usable and workers[address]["status"] == "running"
        }
        gpus = {address: self._gpu_of(workers[address]) for address in self._accepted}
        self._gpus = {address: gpu for address, gpu in gpus.items() if gpu is not None}
        if workers and workers.keys() <= self._refused:
            raise InputError(
                "Every worker has other code. Give them this version of rc-repro, and of your own "
                "classes, and restart them."
            )
        self._limit_waiting(needs_gpu=n_for_gpus > 0)
        n_threads = sum(self._accepted.values())
        return min(n_threads, self.n_workers or n_threads)

    def has_free_gpu(self) -> bool:
        return bool(self._free_gpus())

    def submit(self, job: Job) -> Future[CellOutcome]:
        if job.gpu is None:
            free = self._free_threads()
            # A GPU's owner comes last. Of equals, the newest: its time limit is furthest off.
            address = max(
                reversed(free), key=lambda at: (free[at] > 0, at not in self._gpus, free[at])
            )
        else:
            address = self._free_gpus()[-1]
            job = replace(job, gpu=self._gpus[address])
        executor = self.client.get_executor(workers=[address], pure=False)
        reply = executor.submit(_by_value(), pickle.dumps(job))
        sent = _Sent(address, reply, Future(), is_on_gpu=job.gpu is not None)
        self._sent.append(sent)
        sent.reply.add_done_callback(partial(_unpack, sent))
        return sent.outcome

    def is_death(self, error: BaseException) -> bool:
        is_cancelled = type(error).__name__.endswith("CancelledError")
        return is_cancelled or isinstance(error, KilledWorker | WorkerLeftError)

    def refuse_worker(self, refusal: OtherCode) -> bool:
        if refusal.details not in self._refused:
            self._refused.add(refusal.details)
            self.say(f"The worker at {refusal.details} is refused: it has other code.")
        return True

    def _workers(self) -> dict[str, Any]:
        return self.client.sync(self.client.scheduler.identity)["workers"]

    def _free_threads(self) -> dict[str, int]:
        load = Counter(sent.address for sent in self._sent if not sent.outcome.done())
        return {address: n_threads - load[address] for address, n_threads in self._accepted.items()}

    def _free_gpus(self) -> list[str]:
        """A GPU's cell holds it until `capacity` has seen how it ended."""
        taken, free = {sent.address for sent in self._sent if sent.is_on_gpu}, self._free_threads()
        return [address for address in self._gpus if address not in taken and free[address] > 0]

    def _gpu_of(self, worker: dict[str, Any]) -> int | None:
        if self.executor.address or self._slurm:
            return 0 if worker["resources"].get(GPU_RESOURCE) else None
        return worker["name"] if worker["name"] in range(self.n_gpus) else None

    def _restart(self, address: str) -> None:
        """After a device's error, only a new process can use it."""
        if self._workers().get(address, {}).get("nanny"):
            self.client.restart_workers([address], timeout=RESTART_TIMEOUT_S, raise_for_error=False)
        else:
            self.client.retire_workers([address])

    def _keep_jobs(self, workers: dict[str, Any], n_unfinished: int, n_for_gpus: int) -> set[str]:
        """Hold as many of Slurm's jobs as there is work for. Return the workers that will go."""
        if self._slurm is None:
            return set()
        names = {address: str(worker["name"]) for address, worker in workers.items()}
        busy = [names[sent.address] for sent in self._sent if not sent.outcome.done()]
        n_jobs = min(n_unfinished, self.n_workers or n_unfinished)
        n_with_gpu = min(self.n_gpus, n_for_gpus, n_jobs)
        # Each GPU keeps one further worker busy, which measures its cells.
        n_without = min(n_jobs - n_with_gpu, n_unfinished - n_for_gpus + n_with_gpu)
        for jobs, count in zip(self._slurm, (n_with_gpu, n_without), strict=True):
            jobs.keep(count, names.values(), busy)
        return {at for at, name in names.items() if any(j.is_given_back(name) for j in self._slurm)}

    def _take_back_lost(self, addresses: Collection[str]) -> None:
        for sent in self._sent:
            if sent.address not in addresses:
                with suppress(InvalidStateError):  # its result came first
                    sent.outcome.set_exception(WorkerLeftError(f"{sent.address} left the cluster"))
                sent.reply.cancel()

    def _start_cluster(self, opened: ExitStack, log_folder: Path) -> Any:
        options = dict(self.executor.options)
        settings: dict[str, Any] = {}  # for this process, and for the workers
        if options.pop("security", None) is not False:
            settings |= _temporary_keys()
            options.setdefault("protocol", "tls://")
        if not options.get("worker_dashboard_address"):
            settings["distributed.worker.http.routes"] = []
        opened.enter_context(dask.config.set(settings))
        if self.executor.name == "slurm":
            configured = dask.config.get("jobqueue.slurm.scheduler-options", None) or {}
            scheduler = configured | options.get("scheduler_options", {})
            options["scheduler_options"] = _without_unasked_dashboard(scheduler, opened)
            cluster = opened.enter_context(slurm_cluster(replace(self.executor, options=options)))
            jobs = partial(SlurmJobs, cluster, log_folder, self.say, settings)
            with_gpu = jobs(has_gpu=True, queue=self.executor.gpu_queue)
            self._slurm = with_gpu, jobs()
            for kind in self._slurm:
                opened.callback(kind.close)
            return cluster
        scheduler = {"dashboard_address": options.pop("dashboard_address", None)}
        scheduler |= options.pop("scheduler_kwargs", {})
        cluster = LocalCluster(
            n_workers=self.n_workers,
            threads_per_worker=1,
            silence_logs=logging.CRITICAL,
            scheduler_kwargs=_without_unasked_dashboard(scheduler, opened),
            **{"host": "127.0.0.1", "memory_limit": 0, **options},
        )
        return opened.enter_context(cluster)

    def _limit_waiting(self, *, needs_gpu: bool) -> None:
        awaited = " with a GPU" if needs_gpu else ""
        if self._sent or (self._gpus if needs_gpu else self._accepted):
            self._empty_since_s = None
        elif self._empty_since_s is None:
            self._empty_since_s = time.monotonic()
            self.say(f"Waiting for workers{awaited}.")
        elif time.monotonic() - self._empty_since_s > 60 * self.executor.wait_minutes:
            limit = f"executor.wait_minutes={self.executor.wait_minutes:g}"
            remedy = ""
            if needs_gpu and self.executor.address:
                remedy = f" Start one with --resources {GPU_RESOURCE}=1."
            raise InputError(f"No worker{awaited} came within {limit}.{remedy}")


def _temporary_keys() -> dict[str, Any]:
    """Return Dask's settings for TLS with a new key, which each side then demands of the other."""
    security = Security.temporary()
    settings = {"require-encryption": True, "tls.ca-file": security.tls_ca_file}
    for role in ("client", "scheduler", "worker"):
        files = security.get_tls_config_for_role(role)
        settings |= {f"tls.{role}.{part}": files[part] for part in ("key", "cert")}
    return {f"distributed.comm.{name}": value for name, value in settings.items()}


def _without_unasked_dashboard(scheduler: dict[str, Any], opened: ExitStack) -> dict[str, Any]:
    """Return the scheduler's options. Even without a dashboard, it would serve logs and a proxy."""
    is_asked = bool(scheduler.get("dashboard", scheduler.get("dashboard_address")))
    if not is_asked:
        opened.enter_context(dask.config.set({"distributed.scheduler.http.routes": []}))
    address = scheduler.get("dashboard_address") or CLOSED_HTTP_ADDRESS
    return scheduler | {"dashboard": is_asked, "dashboard_address": address}


def _unpack(sent: _Sent, reply: Future[bytes | None]) -> None:
    with suppress(InvalidStateError):  # it has been taken back
        try:
            packed = reply.result()
            outcome = OtherCode("") if packed is None else pickle.loads(packed)
        except BaseException as error:  # a cancellation too
            sent.outcome.set_exception(error)
        else:
            is_refusal = isinstance(outcome, OtherCode)
            sent.outcome.set_result(
                OtherCode(outcome.message, sent.address) if is_refusal else outcome
            )


def _by_value() -> Callable[[bytes], bytes | None]:
    """Return a function that travels whole, so that even a worker without our package answers."""

    def compute_cell(packed_job: bytes) -> bytes | None:
        import pickle

        try:
            from pipeline.execution.worker import attempt

            job = pickle.loads(packed_job)
        except (ImportError, AttributeError):
            return None
        return pickle.dumps(attempt(job))

    return compute_cell
