"""Which cell starts when."""

import math
import queue
import time
from collections import deque
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import Future
from dataclasses import replace
from functools import partial

from loky.backend.reduction import dumps

from pipeline.core.series import Result
from pipeline.data.labelled import labels_of_file
from pipeline.execution.backlog import Backlog
from pipeline.execution.pools import Pool
from pipeline.execution.resources import Resources
from pipeline.execution.worker import (
    TWINS_PACKAGE,
    CellOutcome,
    Crash,
    Failure,
    Job,
    Observed,
    OtherCode,
    TooLargeForDevice,
    Unmeasured,
)
from pipeline.experiment.cells import Cell, CellKey
from pipeline.experiment.code import modules_of
from pipeline.experiment.points import Ending, Scores, chances_to_run
from pipeline.experiment.sources import fingerprint, sources

POLL_S = 1.0
MARGIN = 1.25  # on the expected time of a cell, when there is a deadline
PRIOR_S = 2.0  # how much work it takes for the measured pace to outweigh the estimates


def in_order(backlog: Backlog) -> list[Cell]:
    """Seed by seed, so that a partial run has every condition; in a seed, long cells first."""
    return sorted(backlog.cells, key=lambda cell: (cell.seed, -backlog.cost(cell).cpu_s))


def job_of(cell: Cell, n_cores: int = 1) -> Job:
    setup, code = cell.setup, cell.setup.code
    packed = bytes(dumps((setup.model, setup.task, setup.metrics, cell.seed)))
    labels = labels_of_file(setup.files["data"]) if "data" in setup.files else None
    return Job(packed, modules_of(code.targets), code.syntax_key, code.files, n_cores, labels)


def job_for_twins(cell: Cell, n_cores: int, gpu: int | None) -> Job:
    """The worker's twins must be the ones that are here, as the rest of its code must."""
    job, read = job_of(cell, n_cores), sources([TWINS_PACKAGE]) | cell.setup.code.sources
    modules, syntax_key = (*job.modules, TWINS_PACKAGE), fingerprint(dict(sorted(read.items())))
    return replace(job, modules=modules, syntax_key=syntax_key, backend="jax", gpu=gpu)


class Schedule:
    """Starts cells while cores, memory and time allow. A cell that crashes is tried once more.

    `keep` gets each final outcome the moment that it arrives, on whichever thread brings it, so
    that nothing the main thread is doing can lose it. `deadline_s` is on the monotonic clock.
    A cell with one of the `endings` waits for the earlier ones of its curve; `scores` has those
    that are stored. The backlog's `chances` follow the scores as they arrive.

    A GPU's cell comes back unmeasured, and is then the next to start, on any worker.
    """

    def __init__(
        self,
        backlog: Backlog,
        pool: Pool,
        resources: Resources,
        keep: Callable[[Cell, CellOutcome], None],
        deadline_s: float = math.inf,
        endings: Mapping[CellKey, Ending] | None = None,
        scores: Scores | None = None,
    ) -> None:
        self.backlog, self.pool, self.resources = backlog, pool, resources
        self.keep, self.deadline_s = keep, deadline_s
        self.left: list[Cell] = []  # for lack of time
        self.ended: list[Cell] = []
        self.too_large: set[Cell] = set()  # for the device, so that NumPy took them
        self._for_gpus = set(filter(backlog.is_for_gpu, backlog.cells))  # waiting or running
        self._observed: dict[Cell, tuple[Observed, float]] = {}  # with the time that it took
        self._open = {cell.key for cell in backlog.cells}  # waiting or running
        self._endings = {
            key: ending for key, ending in (endings or {}).items() if key in self._open
        }
        self._scores = dict(scores or {})
        self._waiting = deque(in_order(backlog))
        self._running: dict[Cell, float] = {}  # since when
        self._crashed: set[Cell] = set()
        self._arrivals: queue.SimpleQueue[tuple[Cell, CellOutcome | None, float]] = (
            queue.SimpleQueue()
        )
        self._taken_s: dict[str, float] = {}  # by the last cell of each setup
        # A GPU has a pace of its own, so these are by whether a cell is for one.
        self._total_taken_s = dict.fromkeys((False, True), PRIOR_S)
        self._total_estimated_s = dict.fromkeys((False, True), PRIOR_S)
        self._is_closed = False

    def run(self) -> Generator[list[tuple[Cell, CellOutcome]], None, None]:
        """Yield the cells that have finished, at least once in `POLL_S`."""
        try:
            self._end_curves()
            self._start_cells()
            while self._waiting or self._running:
                if finished := self._collect():
                    self._end_curves()
                self._start_cells()  # first, so that the workers are busy while the caller records
                yield finished
        finally:
            self._is_closed = True
            self.pool.close()

    def expected_s(self, cell: Cell) -> float:
        """Return what its setup took last time, or else its estimate at the pace so far."""
        is_for_gpu = self.backlog.is_for_gpu(cell)
        pace = self._total_taken_s[is_for_gpu] / self._total_estimated_s[is_for_gpu]
        return self._taken_s.get(cell.setup.config_key, pace * self.backlog.cost(cell).cpu_s)

    def _end_curves(self) -> None:
        if not self._endings:
            return
        self.backlog.chances = chances_to_run(self._endings, self._scores)
        for cell in list(self._waiting):
            if (ending := self._endings.get(cell.key)) and ending.has_come(self._scores):
                self._skip(cell, self.ended)

    def _skip(self, cell: Cell, skipped: list[Cell]) -> None:
        skipped.append(cell)
        self._waiting.remove(cell)
        self._open.remove(cell.key)
        self._for_gpus.discard(cell)

    def _start_cells(self) -> None:
        n_unfinished = len(self._waiting) + len(self._running)
        capacity = self.pool.capacity(n_unfinished, len(self._for_gpus)) if n_unfinished else 0
        while len(self._running) < max(capacity, 1) and (cell := self._next(capacity)):
            is_late = time.monotonic() + MARGIN * self.expected_s(cell) > self.deadline_s
            if is_late and cell not in self._observed:
                self._skip(cell, self.left)
                continue
            need = sum(self.backlog.cost(c).memory_bytes for c in (cell, *self._running))
            if not capacity or (self._running and need > self.resources.shared_bytes):
                return
            n_cores = max(1, self.resources.n_lendable_cores // n_unfinished)
            self._waiting.remove(cell)
            self._running[cell] = time.monotonic()
            job = self._job(cell, n_cores)
            self.pool.submit(job).add_done_callback(partial(self._arrive, cell))

    def _job(self, cell: Cell, n_cores: int) -> Job:
        is_all_jax = self.resources.backend == "jax" and not self.resources.n_gpus
        if cell in self._observed:
            return replace(job_of(cell, n_cores), observed=self._observed[cell][0])
        if cell in self._for_gpus:
            return job_for_twins(cell, n_cores, gpu=0)
        if is_all_jax and cell not in self.too_large:
            return job_for_twins(cell, n_cores, gpu=None)
        return job_of(cell, n_cores)

    def _next(self, capacity: int) -> Cell | None:
        def is_free(cell: Cell) -> bool:
            ending = self._endings.get(cell.key)
            return ending is None or self._open.isdisjoint(
                earlier.key for earlier in ending.earlier
            )

        def first(*, for_gpu: bool) -> Cell | None:
            of_kind = (cell for cell in self._waiting if (cell in self._for_gpus) == for_gpu)
            return next(filter(is_free, of_kind), None)

        for cell in self._observed:
            if cell not in self._running:
                return cell
        if not self._for_gpus:
            return first(for_gpu=False)
        # After the deadline, a GPU's cells come up to be left, even if no GPU has come.
        is_gpus_turn = time.monotonic() > self.deadline_s or self.pool.has_free_gpu()
        if is_gpus_turn and (cell_for_gpu := first(for_gpu=True)):
            return cell_for_gpu
        # Long cells of NumPy's must not take the two workers that keep each GPU busy.
        n_by_numpy = len(self._running.keys() - self._for_gpus - self._observed.keys())
        has_room = n_by_numpy < max(1, capacity - 2 * self.resources.n_gpus)
        return first(for_gpu=False) if has_room else None

    def _arrive(self, cell: Cell, future: Future[CellOutcome]) -> None:
        final: CellOutcome | None = None
        try:
            final = self._final(cell, future)
            goes_on = isinstance(final, Unmeasured | TooLargeForDevice)
            if isinstance(final, Result) or (final and not goes_on and not self._is_closed):
                self.keep(cell, final)
        except Exception as error:  # a future's callback would swallow it
            final = Failure(f"its result could not be kept: {error}")
        finally:
            self._arrivals.put((cell, final, time.monotonic()))

    def _final(self, cell: Cell, future: Future[CellOutcome]) -> CellOutcome | None:
        """Return the outcome, or None if the cell should be tried again."""
        if (error := future.exception()) is None:
            outcome = future.result()
        elif self.pool.is_death(error):
            outcome = Crash("its worker died, perhaps for lack of memory", str(error))
        else:
            outcome = Failure(f"{type(error).__name__}: {error}", str(error.__cause__ or ""))
        if isinstance(outcome, OtherCode) and self.pool.refuse_worker(outcome):
            return None
        if not isinstance(outcome, Crash):
            return outcome
        if cell in self._crashed:
            return Failure(f"on two tries, {outcome.message}", outcome.details)
        self._crashed.add(cell)
        return None

    def _collect(self) -> list[tuple[Cell, CellOutcome]]:
        try:
            arrivals = [self._arrivals.get(timeout=POLL_S)]
        except queue.Empty:
            return []
        while not self._arrivals.empty():
            arrivals.append(self._arrivals.get())
        finished = []
        for cell, outcome, arrived_s in arrivals:
            taken_s = arrived_s - self._running.pop(cell)
            if outcome is None or isinstance(outcome, Unmeasured | TooLargeForDevice):
                self._queue_again(cell, outcome, taken_s)
                continue
            finished.append((cell, outcome))
            self._open.remove(cell.key)
            self._for_gpus.discard(cell)
            _, observing_s = self._observed.pop(cell, (None, 0.0))
            if isinstance(outcome, Result):
                self._scores[cell.key] = outcome.scalars
                self._note_pace(cell, observing_s + taken_s)
        return finished

    def _queue_again(self, cell: Cell, outcome: CellOutcome | None, taken_s: float) -> None:
        self._waiting.appendleft(cell)
        if isinstance(outcome, Unmeasured):
            self._observed[cell] = outcome.observed, taken_s
            self._for_gpus.discard(cell)
        elif isinstance(outcome, TooLargeForDevice):
            self.too_large.add(cell)
            self.backlog.move_to_cpu(cell)
            self._taken_s.pop(cell.setup.config_key, None)
            self._for_gpus = set(filter(self.backlog.is_for_gpu, self._for_gpus))

    def _note_pace(self, cell: Cell, taken_s: float) -> None:
        is_for_gpu = self.backlog.is_for_gpu(cell)
        self._taken_s[cell.setup.config_key] = taken_s
        self._total_taken_s[is_for_gpu] += taken_s
        self._total_estimated_s[is_for_gpu] += self.backlog.cost(cell).cpu_s or taken_s
