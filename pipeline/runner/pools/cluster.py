"""Workers of a Dask cluster: one on this machine, one that is already running, or Slurm jobs."""

import logging
import pickle
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import ExitStack
from typing import Any

import dask
from distributed import Client, KilledWorker, LocalCluster

from pipeline.config.options import Executor
from pipeline.core.errors import InputError
from pipeline.runner.pools.slurm import keep_jobs, require_accepted, slurm_cluster
from pipeline.runner.worker import Job, OtherCode, Outcome

CONNECT_TIMEOUT_S = 10
SETTINGS = {
    "distributed.scheduler.allowed-failures": 0,  # the schedule does the one retry
    "distributed.scheduler.worker-ttl": None,  # one long BLAS call can silence a worker
}


class DaskPool:
    """Each thread of a worker takes one cell. Workers may come and go."""

    def __init__(
        self, executor: Executor, n_workers: int | None, say: Callable[[str], None]
    ) -> None:
        self.executor, self.n_workers, self.say = executor, n_workers, say
        self._slurm: Any = None
        self._accepted: dict[str, int] = {}  # the threads at each address
        self._refused: set[str] = set()
        self._empty_since_s: float | None = None
        for name in ("distributed", "dask_jobqueue", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        with ExitStack() as opened:
            opened.enter_context(dask.config.set(SETTINGS))
            try:
                cluster = executor.address or opened.enter_context(self._start_cluster())
                if self._slurm is not None:
                    require_accepted(self._slurm)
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

    def capacity(self, n_unfinished: int) -> int:
        if self.client.status != "running":
            raise InputError("The Dask scheduler is gone. Finished cells are kept.")
        if self._slurm is not None:
            keep_jobs(self._slurm, self.client, min(n_unfinished, self.n_workers or n_unfinished))
        threads = self.client.nthreads()
        self._accepted = {at: count for at, count in threads.items() if at not in self._refused}
        if threads and not self._accepted:
            raise InputError(
                "Every worker has other code. Give them this version of rc-repro, and of your own "
                "classes, and restart them."
            )
        self._limit_waiting()
        n_threads = sum(self._accepted.values())
        return min(n_threads, self.n_workers or n_threads)

    def submit(self, job: Job) -> Future[Outcome]:
        # Not strict, so that a job outlives the workers that were there when it was sent.
        executor = self.client.get_executor(
            workers=list(self._accepted), allow_other_workers=True, pure=False
        )
        outcome: Future[Outcome] = Future()

        def unpack(reply: Future[tuple[str, bytes | None]]) -> None:
            try:
                address, packed = reply.result()
                found = OtherCode("") if packed is None else pickle.loads(packed)
                is_refusal = isinstance(found, OtherCode)
                outcome.set_result(OtherCode(found.message, address) if is_refusal else found)
            except BaseException as error:  # a cancellation too
                outcome.set_exception(error)

        executor.submit(_by_value(), pickle.dumps(job)).add_done_callback(unpack)
        return outcome

    def is_death(self, error: BaseException) -> bool:
        return isinstance(error, KilledWorker) or type(error).__name__.endswith("CancelledError")

    def refuse_worker(self, refusal: OtherCode) -> bool:
        if refusal.details not in self._refused:
            self._refused.add(refusal.details)
            self.say(f"The worker at {refusal.details} is refused: it has other code.")
        return True

    def _start_cluster(self) -> Any:
        if self.executor.name == "slurm":
            self._slurm = slurm_cluster(self.executor)
            return self._slurm
        local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": 0}
        return LocalCluster(
            n_workers=self.n_workers,
            threads_per_worker=1,
            silence_logs=logging.CRITICAL,
            scheduler_kwargs={"dashboard": False},
            **{**local, **self.executor.options},
        )

    def _limit_waiting(self) -> None:
        if self._accepted:
            self._empty_since_s = None
        elif self._empty_since_s is None:
            self._empty_since_s = time.monotonic()
            self.say("Waiting for workers.")
        elif time.monotonic() - self._empty_since_s > 60 * self.executor.wait_minutes:
            raise InputError(
                f"No worker came within executor.wait_minutes={self.executor.wait_minutes:g}."
            )


def _by_value() -> Callable[[bytes], tuple[str, bytes | None]]:
    """Return a function that travels whole, so that even a worker without our package answers."""

    def compute_cell(packed_job: bytes) -> tuple[str, bytes | None]:
        import pickle

        from distributed import get_worker

        try:
            from pipeline.runner.worker import attempt

            job = pickle.loads(packed_job)
        except (ImportError, AttributeError):
            return get_worker().address, None
        return get_worker().address, pickle.dumps(attempt(job))

    return compute_cell
