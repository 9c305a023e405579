"""One command's store and workers: it reuses the cells that are there, and computes the rest."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING

from pipeline.core.errors import InputError
from pipeline.execution.backlog import Backlog, time_needed
from pipeline.execution.gpus import NO_GPU
from pipeline.execution.pools import LastingPool, Pool
from pipeline.execution.resources import Resources, open_pool, resources_of, with_back_end
from pipeline.execution.schedule import Schedule, in_order
from pipeline.execution.worker import CellOutcome, Failure
from pipeline.experiment.cells import Cell, CellKey
from pipeline.experiment.points import ENDED, Ending, GridPoint, chances_to_run
from pipeline.experiment.results import plain_numbers
from pipeline.experiment.search import Numbers
from pipeline.store.finished import FinishedCell, Label, Use
from pipeline.store.location import Location
from pipeline.store.outbox import leave_outcome
from pipeline.store.provenance import UNKNOWN_COMMIT
from pipeline.store.records import Evidence
from pipeline.workflow.command import Command, Listener

if TYPE_CHECKING:  # these import MLflow, which a plan or a report without a store does not need
    from pipeline.store.logger import CellLogger
    from pipeline.store.runs import Store, StoredCell

LONG_RUN_CORE_HOURS = 1 / 60

Endings = Mapping[CellKey, Ending]


@dataclass(frozen=True, eq=False)
class Stock:
    """Where some cells are: in the store, in the records, past their curve's end, or missing."""

    stored: dict[CellKey, StoredCell]
    recorded: dict[CellKey, FinishedCell]
    ended: set[CellKey]
    backlog: Backlog
    endings: Endings


@dataclass(eq=False)
class Tally:
    """One command's account of its cells."""

    has_budget: bool
    wanted: set[CellKey] = field(default_factory=set)
    stored: dict[CellKey, StoredCell] = field(default_factory=dict)
    computed: set[CellKey] = field(default_factory=set)
    failed: dict[CellKey, str | None] = field(default_factory=dict)  # the ID of each failed run
    ended: set[CellKey] = field(default_factory=set)
    left_core_hours: float = 0.0
    left_gpu_hours: float = 0.0

    @property
    def counts(self) -> dict[str, int]:
        return {
            "total": len(self.wanted),
            "computed": len(self.computed),
            "reused": len(self.stored) - len(self.computed),
            "failed": len(self.failed),
            **({ENDED: len(self.ended)} if self.ended else {}),
        }

    @property
    def origins(self) -> Counter[str]:
        return Counter(stored.origin for stored in self.stored.values())

    @property
    def n_left(self) -> int:
        return len(self.wanted) - len(self.stored) - len(self.failed) - len(self.ended)

    @property
    def faults(self) -> list[str]:
        return [f"{len(self.failed)} of {len(self.wanted)} cells failed."] if self.failed else []

    @property
    def document(self) -> dict[str, object]:
        left = {"cells": self.n_left, "core_hours": self.left_core_hours}
        if self.left_gpu_hours:
            left["gpu_hours"] = self.left_gpu_hours
        return {"cells": self.counts, **({"left": left} if self.has_budget else {})}

    @property
    def summary(self) -> str:
        text = "Cells: " + ", ".join(f"{n} {name}" for name, n in self.counts.items()) + "."
        if self.n_left:
            text += (
                f" The budget left {self.n_left}, which need about "
                f"{time_needed(self.left_core_hours, self.left_gpu_hours)}. "
                "The same command goes on with them."
            )
        return text


class Workspace:
    """The store is opened when it is first needed. `reuse` is the command's, unless it is given."""

    def __init__(self, command: Command, listener: Listener) -> None:
        self.command, self.options, self.listener = command, command.options, listener
        self.location = Location(self.options.out)
        self.tally = Tally(has_budget=self.options.budget_minutes is not None)
        self._logger: CellLogger | None = None
        self._lasting_pool: LastingPool | None = None
        self._told: set[str] = set()

    @property
    def logger(self) -> CellLogger:
        """Opening the store first logs whatever earlier commands have left on disk."""
        if self._logger is None:
            from pipeline.store.logger import CellLogger
            from pipeline.store.runs import Store

            self._logger = CellLogger(Store(self.location), self.listener.note)
            self._logger.log_leftovers()
        return self._logger

    @property
    def store(self) -> Store:
        return self.logger.store

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence.at(self.options.evidence)

    @cached_property
    def resources(self) -> Resources:
        return with_back_end(resources_of(self.options.executor), self.options)

    def close(self) -> None:
        if self._logger is not None:
            self._logger.close()

    def take_stock(
        self, cells: Sequence[Cell], endings: Endings | None = None, reuse: str | None = None
    ) -> Stock:
        """Find the cells. Nothing is written, and no store is created."""
        endings, reuse = endings or {}, reuse or self.options.reuse
        store = self.store if self.location.exists else None
        distinct: dict[CellKey, Cell] = {}
        for cell in cells:
            distinct.setdefault(cell.key, cell)
        stored = store.find(distinct.values(), reuse) if store else {}
        lacking = [cell for cell in distinct.values() if cell.key not in stored]
        recorded = self.evidence.current_cells(lacking) if reuse == "recorded" else {}

        # The records tell how far curves tend to get, even where their cells are not reused.
        on_curves = {cell.key: cell for ending in endings.values() for cell in ending.earlier}
        precedents = self.evidence.current_cells(on_curves.values())
        recorded_scores = {key: finished.result.scalars for key, finished in precedents.items()}
        scores = {key: recorded_scores[key] for key in recorded.keys() & recorded_scores.keys()}
        known = scores | {key: cell.scores for key, cell in (self.tally.stored | stored).items()}
        lacking = [cell for cell in lacking if cell.key not in recorded]
        ended = {c.key for c in lacking if c.key in endings and endings[c.key].has_come(known)}
        backlog = Backlog(
            [cell for cell in lacking if cell.key not in ended],
            store.logged_cpu_s if store else lambda _: None,
            chances_to_run(endings, recorded_scores | known),
            has_gpus=self.resources.n_gpus > 0,
        )
        return Stock(stored, recorded, ended, backlog, endings)

    def look_up(
        self, cells: Sequence[Cell], endings: Endings | None = None, reuse: str | None = None
    ) -> Stock:
        """Take on the cells that are there. Refuse the request if the others cannot be computed."""
        tally = self.tally
        new = [cell for cell in cells if cell.key not in tally.wanted]
        tally.wanted |= {cell.key for cell in new}
        self._tell_of_files(new)
        stock = self.take_stock(new, endings, reuse)
        tally.stored |= stock.stored | self._restored(stock.recorded)
        tally.ended |= stock.ended
        if missing := stock.backlog.cells:
            if (reuse or self.options.reuse) != "none":
                for reason in self._why_not_reused(missing):
                    self.listener.note(reason)
            if self.options.stage in ("plot", "record"):
                raise InputError(self._why_not_drawn(missing))
        if not self.command.launcher_arguments:
            stock.backlog.require_fit(self.resources)
        return stock

    def compute(self, stock: Stock, uses: Sequence[tuple[Cell, Use]]) -> None:
        """Compute and log the missing cells, and note in the store what each is used by."""
        backlog, tally = stock.backlog, self.tally
        first_uses = {cell.key: use for cell, use in reversed(uses)}
        labels = {cell: Label.of(cell, first_uses[cell.key]) for cell in in_order(backlog)}
        if backlog.core_hours() + backlog.gpu_hours() > LONG_RUN_CORE_HOURS:
            self.listener.note(backlog.describe(self.resources))
        if labels and self.command.launcher_arguments:
            self._launch(backlog, labels)
        elif labels:
            self._schedule(stock, labels)
        tally.failed |= dict.fromkeys(self.logger.refused & tally.wanted)
        for cell, use in uses:
            if cell.key in tally.stored:
                self.store.mark_use(tally.stored[cell.key], use)

    def gather(
        self,
        uses: Sequence[tuple[Cell, Use]],
        endings: Endings | None = None,
        reuse: str | None = None,
    ) -> None:
        self.compute(self.look_up([cell for cell, _ in uses], endings, reuse), uses)

    def measure(self, points: Sequence[GridPoint], use: Use) -> dict[CellKey, Numbers]:
        """Gather the points' cells. Return the numbers of all that the budget has reached."""
        self.gather([(cell, use) for point in points for cell in point.cells])
        return self.numbers(points)

    def numbers(self, points: Sequence[GridPoint]) -> dict[CellKey, Numbers]:
        cells, stored = [cell for point in points for cell in point.cells], self.tally.stored
        failed: dict[CellKey, Numbers] = {key: {} for key in self.tally.failed}
        keys = (cell.key for cell in cells if cell.key in stored)
        return failed | {key: plain_numbers(self.store.load(stored[key])) for key in keys}

    @contextmanager
    def keeping_workers(self, n_cells_a_round: int) -> Iterator[None]:
        """Let rounds of cells share their workers, which may have waited in a cluster's queue."""
        pool = LastingPool(partial(self._open_pool, n_cells_a_round), n_cells_a_round)
        self._lasting_pool = pool
        try:
            yield
        finally:
            self._lasting_pool = None
            pool.release()

    def _open_pool(self, n_cells: int) -> Pool:
        return open_pool(self.options, self.resources, n_cells, self.listener.note)

    def _tell_of_files(self, cells: Sequence[Cell]) -> None:
        datasets = (dataset for cell in cells for dataset in cell.setup.files.values())
        for note in (f"{dataset.name}: {note}" for dataset in datasets for note in dataset.notes):
            self._once(self.listener.say, note)

    def _once(self, tell: Callable[[str], None], text: str) -> None:
        if text not in self._told:
            self._told.add(text)
            tell(text)

    def _restored(self, recorded: Mapping[CellKey, FinishedCell]) -> dict[CellKey, StoredCell]:
        commits = self.evidence.commits() if recorded else {}
        return {
            key: self.store.restore(finished, commit=commits.get(key[0], UNKNOWN_COMMIT))
            for key, finished in recorded.items()
        }

    def _schedule(self, stock: Stock, labels: Mapping[Cell, Label]) -> None:
        backlog, logger = stock.backlog, self.logger

        def keep(cell: Cell, outcome: CellOutcome) -> None:
            logger.outbox.put(FinishedCell.of(labels[cell], outcome))

        if self.resources.backend == "jax" and not self.resources.n_gpus:
            self._once(self.listener.note, NO_GPU)
        pool = self._lasting_pool or self._open_pool(len(labels))
        deadline_s = self.command.started_s + 60 * (self.options.budget_minutes or math.inf)
        scores = {key: stored.scores for key, stored in self.tally.stored.items()}
        schedule = Schedule(backlog, pool, self.resources, keep, deadline_s, stock.endings, scores)
        with closing(schedule.run()) as rounds, self.listener.progress(backlog) as count:
            for finished in rounds:
                if finished:
                    count([cell for cell, _ in finished], len(schedule.ended))
                for cell, outcome in finished:
                    if isinstance(outcome, Failure):
                        self._report(cell, outcome.message)
                    elif outcome.machine.get("device") == "cpu":  # as on a cluster's worker
                        self._once(self.listener.note, NO_GPU)
                if schedule.too_large:
                    self._once(self.listener.note, "Cells that do not fit the GPU run on the CPU.")
                logger.poll(self._receive)
        self.tally.ended |= {cell.key for cell in schedule.ended}
        self.tally.left_core_hours += backlog.core_hours(schedule.left)
        self.tally.left_gpu_hours += backlog.gpu_hours(schedule.left)
        logger.finish(self._receive, 60 * self.options.store_wait_minutes)

    def _launch(self, backlog: Backlog, labels: Mapping[Cell, Label]) -> None:
        from pipeline.execution.launcher import launch

        errors: dict[CellKey, str | None] = {}

        def receive(finished: FinishedCell, stored: StoredCell) -> None:
            errors[finished.label.key] = finished.error
            self._receive(finished, stored)

        outbox, command = self.logger.outbox, self.command
        keep = {
            c: partial(leave_outcome, outbox.own_folder(), label) for c, label in labels.items()
        }
        user_dirs = command.catalog.user_dirs
        faults = launch(keep, backlog, command.launcher_arguments, user_dirs, self.location.out)
        outbox.collect()
        self.logger.finish(receive, 60 * self.options.store_wait_minutes)
        for cell in labels:
            fault = faults.get(cell, "is the output folder on a shared disk?")
            if error := errors.get(cell.key, f"its job ended without a result: {fault}"):
                self._report(cell, error)

    def _receive(self, finished: FinishedCell, stored: StoredCell) -> None:
        if (key := finished.label.key) not in self.tally.wanted:
            return
        if finished.error is None:
            self.tally.stored[key] = stored
            self.tally.computed.add(key)
        else:
            self.tally.failed[key] = stored.run_id

    def _report(self, cell: Cell, message: str) -> None:
        self.tally.failed.setdefault(cell.key, None)
        self.listener.warn(f"Failed: {cell.name}: {message}")

    def _why_not_reused(self, missing: Sequence[Cell]) -> list[str]:
        """Say in one line for each cause why cells that the store has do not count."""
        passed_over = self.store.find(missing, reuse="any")
        causes: Counter[str] = Counter()
        for cell in (cell for cell in missing if cell.key in passed_over):
            stored = passed_over[cell.key]
            if stored.is_current:
                causes["they are restored ones; reuse=recorded takes them"] += 1
            else:
                changes = cell.setup.code.changes_since(*stored.code)
                causes[f"{' and '.join(changes)}; reuse=any takes them as they are"] += 1
        return [f"{count} stored cells are not reused: {cause}." for cause, count in causes.items()]

    def _why_not_drawn(self, missing: Sequence[Cell]) -> str:
        lines = [
            f"{len(missing)} of {len(self.tally.wanted)} cells are missing, and "
            f"stage={self.options.stage} never simulates. Compute them with:",
            f"  {self.command.text}",
        ]
        if (n_whole := min(cell.seed for cell in missing) - self.options.seed) > 0:
            lines.append(f"seeds={n_whole} draws the seeds that are whole.")
        return "\n".join(lines)
