"""Getting cells into the store: reuse what is there, and compute the rest."""

import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from rich import progress

from pipeline.config.options import Options
from pipeline.core.errors import InputError
from pipeline.runner.cells import Cell
from pipeline.runner.local import run_locally
from pipeline.runner.worker import Failure
from pipeline.stages.terminal import Terminal
from pipeline.tracking.store import Store, StoredCell, Use

LOG_EVERY_S = 30


@dataclass(eq=False)
class Gathered:
    total: int
    stored: dict[Any, StoredCell]
    computed: set[Any] = field(default_factory=set)
    failed: dict[Any, str] = field(default_factory=dict)  # the ID of each failed run

    @property
    def counts(self) -> dict[str, int]:
        return {
            "total": self.total,
            "computed": len(self.computed),
            "reused": len(self.stored) - len(self.computed),
            "failed": len(self.failed),
        }

    @property
    def summary(self) -> str:
        return "Cells: " + ", ".join(f"{count} {name}" for name, count in self.counts.items()) + "."


def find_stored(cells: Sequence[Cell], options: Options, store: Store, command: str) -> Gathered:
    """Look the cells up. ``stage=plot`` stops here if any is missing; `command` computes them."""
    if options.reuse == "none" and options.stage == "plot":
        raise InputError("reuse=none leaves stage=plot nothing to draw. Drop one of them.")
    stored = {} if options.reuse == "none" else store.find(cells, any_code=options.reuse == "any")
    total = len({cell.key for cell in cells})
    if options.stage == "plot" and (missing := total - len(stored)):
        older = len(store.find(cells, any_code=True)) - len(stored)
        hint = f"\n{older} of them are there from older code; reuse=any draws those." * bool(older)
        raise InputError(
            f"{missing} of {total} cells are missing, and stage=plot never simulates. "
            f"Compute them with:\n  {command}{hint}"
        )
    return Gathered(total, stored)


def compute_missing(
    wanted: Sequence[tuple[Cell, Use]],
    gathered: Gathered,
    options: Options,
    store: Store,
    terminal: Terminal,
) -> None:
    """Compute and record what `gathered` lacks, and note in the store what each cell is used by."""
    missing: dict[Any, tuple[Cell, Use]] = {}
    for cell, use in wanted:
        if cell.key not in gathered.stored:
            missing.setdefault(cell.key, (cell, use))
    # Seed by seed, so that an interrupted run has every condition on its first seeds.
    cells = sorted((cell for cell, _ in missing.values()), key=lambda cell: cell.seed)
    outcomes = run_locally(cells, options.executor.workers)
    with closing(outcomes), _Progress(len(cells), terminal) as bar:
        for cell, outcome in outcomes:
            use = missing[cell.key][1]
            if isinstance(outcome, Failure):
                terminal.warn(f"Failed: {cell.name}: {outcome.message}")
                gathered.failed[cell.key] = store.record_failure(cell, outcome, use)
            else:
                gathered.stored[cell.key] = store.record(cell, outcome, use)
                gathered.computed.add(cell.key)
            bar.count_cell()
    for cell, use in wanted:
        if cell.key in gathered.stored:
            store.mark_use(gathered.stored[cell.key], use)


class _Progress(progress.Progress):
    """A bar on a terminal, and an occasional line in a log."""

    def __init__(self, total: int, terminal: Terminal) -> None:
        super().__init__(
            progress.TextColumn("Cells"),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeElapsedColumn(),
            progress.TextColumn("elapsed,"),
            progress.TimeRemainingColumn(),
            progress.TextColumn("left"),
            console=terminal.progress,
            transient=True,
            speed_estimate_period=24 * 3600,  # one cell can take many minutes
            disable=not (total and terminal.progress.is_terminal),
        )
        self._cells = self.add_task("cells", total=total)
        self._logged_at = time.monotonic()

    def count_cell(self) -> None:
        self.advance(self._cells)
        if self.disable and time.monotonic() - self._logged_at > LOG_EVERY_S:
            self._logged_at, task = time.monotonic(), self.tasks[0]
            left = f", about {task.time_remaining:.0f} s left" if task.time_remaining else ""
            self.console.print(f"Cells: {task.completed:.0f} of {task.total:.0f} done{left}")
