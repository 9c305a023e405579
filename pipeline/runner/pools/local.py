"""Worker processes on this machine."""

import os
from concurrent.futures import BrokenExecutor, Future

from loky import ProcessPoolExecutor

from pipeline.runner.worker import Job, OtherCode, Outcome, attempt, serve_parent

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class LocalPool:
    """One executor for each worker: a death then breaks that one alone, and names its cell."""

    def __init__(self, n_workers: int) -> None:
        self.n_workers = n_workers
        self._last_jobs: dict[ProcessPoolExecutor, Future[Outcome]] = {}

    def capacity(self, n_unfinished: int) -> int:
        return self.n_workers

    def submit(self, job: Job) -> Future[Outcome]:
        for worker in [worker for worker, last in self._last_jobs.items() if last.done()]:
            try:
                self._last_jobs[worker] = worker.submit(attempt, job)
                return self._last_jobs[worker]
            except BrokenExecutor:
                del self._last_jobs[worker]
                worker.shutdown(kill_workers=True)
        worker = ProcessPoolExecutor(
            1, initializer=serve_parent, initargs=(os.getpid(),), env=ONE_THREAD
        )
        self._last_jobs[worker] = worker.submit(attempt, job)
        return self._last_jobs[worker]

    def is_death(self, error: BaseException) -> bool:
        return isinstance(error, BrokenExecutor)

    def refuse_worker(self, refusal: OtherCode) -> bool:
        return False  # any new worker would read the same edited file

    def close(self) -> None:
        for worker, last in self._last_jobs.items():
            worker.shutdown(kill_workers=not last.done())
