"""Getting cells into the store: reuse what is there, and compute the rest."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial

from pipeline.cli.launcher import launch
from pipeline.cli.progress import CellProgress
from pipeline.cli.request import Command
from pipeline.core.errors import InputError
from pipeline.runner.cells import Cell, CellKey
from pipeline.runner.endings import ENDED, Ending, chances_to_run
from pipeline.runner.outlook import Outlook, duration
from pipeline.runner.points import GridPoint
from pipeline.runner.pools.kept import KeptPool
from pipeline.runner.pools.pool import Pool
from pipeline.runner.resources import Resources, open_pool, resources_of
from pipeline.runner.schedule import Schedule, in_order
from pipeline.runner.search import Numbers
from pipeline.runner.worker import Failure, Outcome
from pipeline.store.finished import FinishedCell, Label, Use
from pipeline.store.location import Location
from pipeline.store.provenance import UNKNOWN_COMMIT
from pipeline.store.recorder import Recorder
from pipeline.store.records import Evidence
from pipeline.store.runs import Store, StoredCell, scores_of
from pipeline.tables.results import plain_numbers

LONG_RUN_CORE_HOURS = 1 / 60


class Gatherer:
    """One command's account of its cells."""

    def __init__(self, command: Command, recorder: Recorder) -> None:
        self.command, self.options, self.terminal = command, command.options, command.terminal
        self.recorder, self.store = recorder, recorder.store
        self.wanted: set[CellKey] = set()
        self.stored: dict[CellKey, StoredCell] = {}
        self.computed: set[CellKey] = set()
        self.failed: dict[CellKey, str | None] = {}  # the ID of each failed run
        self.endings: dict[CellKey, Ending] = {}
        self.ended: set[CellKey] = set()
        self.left_core_hours = 0.0
        self._said: set[str] = set()
        self._kept_pool: KeptPool | None = None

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
    def document(self) -> dict[str, object]:
        if self.options.budget_minutes is None:
            return {"cells": self.counts}
        left = {"cells": self._n_left, "core_hours": self.left_core_hours}
        return {"cells": self.counts, "left": left}

    @property
    def summary(self) -> str:
        text = "Cells: " + ", ".join(f"{n} {name}" for name, n in self.counts.items()) + "."
        if self._n_left:
            text += (
                f" The budget left {self._n_left}, which need about "
                f"{duration(self.left_core_hours)} of CPU. The same command goes on with them."
            )
        return text

    @property
    def _n_left(self) -> int:
        return len(self.wanted) - len(self.stored) - len(self.failed) - len(self.ended)

    def look_up(self, cells: Sequence[Cell]) -> Outlook:
        """Find the stored cells. Refuse the request if the others cannot be computed."""
        new = {cell.key: cell for cell in reversed(cells) if cell.key not in self.wanted}
        self.wanted |= new.keys()
        read = (dataset for cell in new.values() for dataset in cell.setup.files.values())
        for note in (f"{dataset.name}: {note}" for dataset in read for note in dataset.notes):
            if note not in self._said:
                self._said.add(note)
                self.terminal.say(note)
        self.stored |= self.store.find(new.values(), self.options.reuse)
        if self.options.reuse == "recorded":
            self._restore([cell for cell in new.values() if cell.key not in self.stored])
        scores = scores_of(self.stored)
        lacking = (key for key in new.keys() & self.endings.keys() if key not in self.stored)
        self.ended |= {key for key in lacking if self.endings[key].has_come(scores)}
        settled = self.stored.keys() | self.ended
        missing = [cell for cell in reversed(new.values()) if cell.key not in settled]
        if missing and self.options.reuse != "none":
            for reason in self._why_not_reused(missing):
                self.terminal.note(reason)
        if missing and self.options.stage in ("plot", "record"):
            raise InputError(self._why_not_drawn(missing))
        outlook = Outlook(missing, self.store.recorded_cpu_s, chances_to_run(self.endings, scores))
        if not self.command.launcher_arguments:
            outlook.require_fit(resources_of(self.options.executor))
        return outlook

    def compute(self, outlook: Outlook, uses: Sequence[tuple[Cell, Use]]) -> None:
        """Compute and record the missing cells, and note in the store what each is used by."""
        first_uses = {cell.key: use for cell, use in reversed(uses)}
        labels = {cell: Label.of(cell, first_uses[cell.key]) for cell in in_order(outlook)}
        resources = resources_of(self.options.executor)
        if outlook.core_hours() > LONG_RUN_CORE_HOURS:
            self.terminal.note(outlook.describe(resources))
        if labels and self.command.launcher_arguments:
            self._launch(outlook, labels)
        elif labels:
            self._schedule(outlook, resources, labels)
        self.failed |= dict.fromkeys(self.recorder.refused & self.wanted)
        for cell, use in uses:
            if cell.key in self.stored:
                self.store.mark_use(self.stored[cell.key], use)

    def gather(self, uses: Sequence[tuple[Cell, Use]]) -> None:
        self.compute(self.look_up([cell for cell, _ in uses]), uses)

    def measure(self, points: Sequence[GridPoint], use: Use) -> dict[CellKey, Numbers]:
        """Gather the points' cells. Return the numbers of all that the budget has reached."""
        cells = [cell for point in points for cell in point.cells]
        self.gather([(cell, use) for cell in cells])
        failed: dict[CellKey, Numbers] = {key: {} for key in self.failed}
        found = (cell.key for cell in cells if cell.key in self.stored)
        return failed | {key: plain_numbers(self.store.load(self.stored[key])) for key in found}

    @contextmanager
    def keeping_workers(self, n_cells_a_round: int) -> Iterator[None]:
        """Let rounds of cells share their workers, which may have waited in a cluster's queue."""
        opener = partial(self._open_pool, resources_of(self.options.executor), n_cells_a_round)
        self._kept_pool = kept = KeptPool(opener, n_cells_a_round)
        try:
            yield
        finally:
            self._kept_pool = None
            kept.release()

    def _open_pool(self, resources: Resources, n_cells: int) -> Pool:
        return open_pool(self.options, resources, n_cells, self.terminal.note)

    def _restore(self, cells: Sequence[Cell]) -> None:
        found = (evidence := Evidence.at(self.options.evidence)).current_cells(cells)
        commits = evidence.commits() if found else {}
        for key, finished in found.items():
            restored = self.store.restore(finished, commit=commits.get(key[0], UNKNOWN_COMMIT))
            self.stored[key] = replace(restored, run=self.store.backend.get_run(restored.run_id))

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

    def _schedule(
        self, outlook: Outlook, resources: Resources, labels: Mapping[Cell, Label]
    ) -> None:
        def keep(cell: Cell, outcome: Outcome) -> None:
            self.recorder.outbox.put(FinishedCell.of(labels[cell], outcome))

        budget_s = 60 * (self.options.budget_minutes or math.inf)
        pool = self._kept_pool or self._open_pool(resources, len(labels))
        deadline_s, scores = self.command.started_s + budget_s, scores_of(self.stored)
        schedule = Schedule(outlook, pool, resources, keep, deadline_s, self.endings, scores)
        with closing(schedule.run()) as rounds, CellProgress(outlook, self.terminal) as bar:
            for finished in rounds:
                if finished:
                    bar.count([cell for cell, _ in finished], len(schedule.ended))
                for cell, outcome in finished:
                    if isinstance(outcome, Failure):
                        self._report(cell, outcome.message)
                self.recorder.poll(self._receive)
        self.ended |= {cell.key for cell in schedule.ended}
        self.left_core_hours += outlook.core_hours(schedule.left)
        self.recorder.finish(self._receive, 60 * self.options.store_wait_minutes)

    def _launch(self, outlook: Outlook, labels: Mapping[Cell, Label]) -> None:
        errors: dict[CellKey, str | None] = {}

        def receive(finished: FinishedCell, stored: StoredCell) -> None:
            errors[finished.label.key] = finished.error
            self._receive(finished, stored)

        faults = launch(labels, outlook, self.recorder.outbox.own_folder(), self.command)
        self.recorder.outbox.collect()
        self.recorder.finish(receive, 60 * self.options.store_wait_minutes)
        for cell in labels:
            fault = faults.get(cell, "is the output folder on a shared disk?")
            if error := errors.get(cell.key, f"its job ended without a result: {fault}"):
                self._report(cell, error)

    def _receive(self, finished: FinishedCell, stored: StoredCell) -> None:
        if (key := finished.label.key) not in self.wanted:
            return
        if finished.error is None:
            self.stored[key] = stored
            self.computed.add(key)
        else:
            self.failed[key] = stored.run_id

    def _report(self, cell: Cell, message: str) -> None:
        self.failed.setdefault(cell.key, None)
        self.terminal.warn(f"Failed: {cell.name}: {message}")

    def _why_not_drawn(self, missing: Sequence[Cell]) -> str:
        lines = [
            f"{len(missing)} of {len(self.wanted)} cells are missing, and "
            f"stage={self.options.stage} never simulates. Compute them with:",
            f"  {self.command.text}",
        ]
        if (n_whole := min(cell.seed for cell in missing) - self.options.seed) > 0:
            lines.append(f"seeds={n_whole} draws the seeds that are whole.")
        return "\n".join(lines)


@contextmanager
def gathering(command: Command) -> Iterator[Gatherer]:
    """Open the store, and record first whatever earlier commands have left on disk."""
    recorder = Recorder(Store(Location(command.options.out)), command.terminal.note)
    with closing(recorder):
        recorder.record_leftovers()
        yield Gatherer(command, recorder)
