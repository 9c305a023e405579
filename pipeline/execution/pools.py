"""What a schedule needs of its workers, and the workers of this machine."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Protocol

import psutil
from loky import ProcessPoolExecutor

from pipeline.core.identity import is_ours
from pipeline.core.series import Result
from pipeline.execution.worker import CellOutcome, DeviceFault, Job, OtherCode, attempt

# Apple's Accelerate can be limited in no other way, and only before it is loaded.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
IDLE_S = 300  # after which a worker that waits for another command exits

# By the surroundings that they started in. A worker takes a second to start, which a notebook's
# next small command need not wait for.
_idle: dict[str, list["_Worker"]] = {}


class Pool(Protocol):
    def capacity(self, n_unfinished: int, n_for_gpus: int) -> int:
        """Return how many cells may run at this moment. Some of the unfinished ones need a GPU."""

    def has_free_gpu(self) -> bool:
        """Whether a job with a `gpu` may be started."""

    def submit(self, job: Job) -> Future[CellOutcome]:
        """Start a job."""

    def is_death(self, error: BaseException) -> bool:
        """Whether a future's error means that its worker died."""

    def refuse_worker(self, refusal: OtherCode) -> bool:
        """Stop using a worker with other code. Return whether another may take its cell."""

    def close(self) -> None:
        """Stop whatever still runs, and every process that the pool started."""


class LocalPool:
    """The workers of this machine. Each GPU has one of its own, which does nothing else."""

    def __init__(self, n_workers: int, n_gpus: int = 0) -> None:
        self.n_workers, self._is_shareable = n_workers, True
        self._workers: list[_Worker] = []
        self._gpu_workers = [_Worker(gpu) for gpu in range(n_gpus)]
        self._surroundings = repr([Path.cwd(), sys.path, sorted(os.environ.items())])
        self._inherited = _idle.pop(self._surroundings, [])
        while _idle:
            for worker in _idle.popitem()[1]:
                worker.close()

    def capacity(self, n_unfinished: int, n_for_gpus: int) -> int:
        return self.n_workers

    def has_free_gpu(self) -> bool:
        return any(worker.is_free for worker in self._gpu_workers)

    def submit(self, job: Job) -> Future[CellOutcome]:
        if job.gpu is not None:
            return next(worker for worker in self._gpu_workers if worker.is_free).submit(job)
        # One that has served other code would go on running that.
        is_shareable = not job.files and all(map(is_ours, job.modules))
        self._is_shareable &= is_shareable
        if not any(worker.is_free for worker in self._workers):
            can_inherit = is_shareable and self._inherited
            self._workers.append(self._inherited.pop() if can_inherit else _Worker())
        return next(worker for worker in self._workers if worker.is_free).submit(job)

    def is_death(self, error: BaseException) -> bool:
        return isinstance(error, BrokenExecutor)

    def refuse_worker(self, refusal: OtherCode) -> bool:
        return False  # any new worker would read the same edited file

    def close(self) -> None:
        kept = [worker for worker in self._workers if self._is_shareable and worker.has_succeeded]
        _idle.setdefault(self._surroundings, []).extend(self._inherited + kept)
        for worker in self._gpu_workers + self._workers:
            if worker not in kept:
                worker.close()


class _Worker:
    """A process in an executor of its own: its death then breaks no other, and names its cell."""

    def __init__(self, gpu: int | None = None) -> None:
        self._gpu, self._process = gpu, _new_process()
        self._last_job: Future[CellOutcome] | None = None

    @property
    def is_free(self) -> bool:
        return self._last_job is None or self._last_job.done()

    @property
    def has_succeeded(self) -> bool:
        return self._ended_with(Result)

    def submit(self, job: Job) -> Future[CellOutcome]:
        """Start the job, in a new process if the last has died or lost its device."""
        job = replace(job, gpu=self._gpu)
        if not self._ended_with(DeviceFault):
            with suppress(BrokenExecutor):
                self._last_job = self._process.submit(attempt, job)
                return self._last_job
        self._process.shutdown(kill_workers=True)
        self._process = _new_process()
        self._last_job = self._process.submit(attempt, job)
        return self._last_job

    def close(self) -> None:
        self._process.shutdown(kill_workers=self._gpu is not None or not self.is_free)

    def _ended_with(self, kind: type[CellOutcome]) -> bool:
        last = self._last_job
        return bool(
            last and last.done() and not last.exception() and isinstance(last.result(), kind)
        )


def _new_process() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(
        1, timeout=IDLE_S, initializer=serve_parent, initargs=(os.getpid(),), env=ONE_THREAD
    )


def serve_parent(parent_id: int) -> None:
    """Leave Ctrl-C to the parent, and exit when it is gone, however it went."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(2, 1)  # what a user's model prints must not spoil format=json

    def watch() -> None:
        # Not `os.getppid`: on Windows it never changes, and may name a launcher between the two.
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(parent_id)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


class LastingPool:
    """Opens a pool when it is first needed, and holds workers for `n_cells` until its release."""

    def __init__(self, open_pool: Callable[[], Pool], n_cells: int) -> None:
        self._open_pool, self._n_cells, self._n_for_gpus = open_pool, n_cells, 0
        self._opened: Pool | None = None

    @property
    def _pool(self) -> Pool:
        self._opened = self._opened or self._open_pool()
        return self._opened

    def capacity(self, n_unfinished: int, n_for_gpus: int) -> int:
        self._n_for_gpus = max(n_for_gpus, self._n_for_gpus)
        return self._pool.capacity(max(n_unfinished, self._n_cells), self._n_for_gpus)

    def has_free_gpu(self) -> bool:
        return self._pool.has_free_gpu()

    def submit(self, job: Job) -> Future[CellOutcome]:
        return self._pool.submit(job)

    def is_death(self, error: BaseException) -> bool:
        return self._pool.is_death(error)

    def refuse_worker(self, refusal: OtherCode) -> bool:
        return self._pool.refuse_worker(refusal)

    def close(self) -> None:
        """The schedule is done, and another may follow."""

    def release(self) -> None:
        if self._opened:
            self._opened.close()
