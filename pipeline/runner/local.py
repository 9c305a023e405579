"""Computing cells on this machine's cores."""

import os
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait

from loky import ProcessPoolExecutor, cpu_count

from pipeline.core.series import Result
from pipeline.runner.cells import Cell
from pipeline.runner.worker import Failure, attempt, serve_parent

Outcome = Result | Failure


def run_locally(
    cells: Sequence[Cell], n_workers: int | None
) -> Generator[tuple[Cell, Outcome], None, None]:
    """Yield each cell's outcome as it arrives. A cell whose worker dies is tried once more."""
    waiting = deque(cells)
    # One pool for each worker: a death then breaks that pool alone, and names its cell.
    idle = [_new_worker() for _ in range(min(n_workers or cpu_count(), len(cells)))]
    running: dict[Future[Outcome], tuple[Cell, ProcessPoolExecutor]] = {}
    finished: list[tuple[Cell, Outcome]] = []
    retried: set[Cell] = set()
    try:
        while waiting or running or finished:
            while waiting and idle:
                cell, worker = waiting.popleft(), idle.pop()
                setup = cell.setup
                future = worker.submit(attempt, setup.model, setup.task, setup.metrics, cell.seed)
                running[future] = cell, worker
            # Only now, so that the workers are busy while the caller records.
            while finished:
                yield finished.pop()
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                cell, worker = running.pop(future)
                if (error := future.exception()) is None:
                    finished.append((cell, future.result()))
                elif isinstance(error, BrokenExecutor) and cell not in retried:
                    retried.add(cell)
                    waiting.appendleft(cell)
                else:
                    finished.append((cell, _failure(error)))
                if error is not None:
                    worker.shutdown(kill_workers=True)
                    worker = _new_worker()
                idle.append(worker)
    finally:
        for _, worker in running.values():
            worker.shutdown(kill_workers=True)
        for worker in idle:
            worker.shutdown()


def _new_worker() -> ProcessPoolExecutor:
    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    return ProcessPoolExecutor(1, initializer=serve_parent, initargs=(os.getpid(),), env=one_thread)


def _failure(error: BaseException) -> Failure:
    if isinstance(error, BrokenExecutor):
        return Failure("its worker died twice, perhaps for lack of memory", str(error))
    return Failure(f"{type(error).__name__}: {error}", str(error.__cause__ or ""))
