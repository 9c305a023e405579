"""A multirun over cells: computed together, and summarised over seeds."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from pipeline.claims.glossary import Glossary, terms_of
from pipeline.config.catalog import Settings
from pipeline.core.errors import InputError
from pipeline.core.files import write_files
from pipeline.experiment.export import csv_bytes
from pipeline.figures.render import count_cells, load_results
from pipeline.figures.sweep import SweepSummary
from pipeline.store.drawn_figure import caveats
from pipeline.store.finished import Use
from pipeline.workflow.expansion import sweep_points
from pipeline.workflow.workspace import Tally, Workspace


@dataclass
class ParentRun:
    """The run under which a sweep or a search nests its cells, and what it is to keep."""

    run_id: str
    use: Use
    folder: Path
    files: dict[str, bytes] = field(default_factory=dict)
    parameters: dict[str, Any] = field(default_factory=dict)
    metrics: dict[str, float] = field(default_factory=dict)

    @property
    def document(self) -> dict[str, str]:
        return {"run_id": self.run_id, "dir": str(self.folder.resolve())}


@dataclass(frozen=True)
class Winner:
    """The best settings of a sweep or a search, and the command that runs them."""

    settings: Settings
    score: float | None
    command: str


@dataclass(frozen=True, eq=False)
class SweepRun:
    summary: SweepSummary
    best: Winner | None
    caveats: list[str]
    parent: ParentRun
    tally: Tally

    @property
    def faults(self) -> list[str]:
        return self.tally.faults

    @property
    def document(self) -> dict[str, Any]:
        results = self.summary.over_seeds.to_dict("records")
        best = {"best": vars(self.best)} if self.best else {}
        return {**self.tally.document, **self.parent.document, "results": results, **best}


@contextmanager
def parent_run(workspace: Workspace) -> Iterator[ParentRun]:
    name = f"{datetime.now():%Y-%m-%d_%H-%M-%S}_{secrets.token_hex(2)}"
    store, tally, command = workspace.store, workspace.tally, {"command": workspace.command.text}
    run_id, use = store.start_sweep(name)
    parent = ParentRun(run_id, use, Path(workspace.options.out, "sweeps", name))
    try:
        yield parent
    except BaseException:
        with suppress(InputError):  # the store may be the very fault
            store.finish_sweep(run_id, command, tally.counts, {}, is_complete=False)
        raise
    parameters, metrics = command | parent.parameters, tally.counts | parent.metrics
    store.finish_sweep(run_id, parameters, metrics, parent.files, is_complete=not tally.failed)
    write_files(parent.folder, parent.files)


def run_sweep(workspace: Workspace) -> SweepRun:
    command, tally = workspace.command, workspace.tally
    points = sweep_points(command.requests)
    cells = [cell for point in points for cell in point.cells]
    glossary, tuning = Glossary(terms_of(command.catalog)), command.options.search
    if tuning.metric or tuning.goal:
        tuning = glossary.with_goal(tuning)
    stock = workspace.look_up(cells)
    with parent_run(workspace) as parent:
        workspace.compute(stock, [(cell, parent.use) for cell in cells])
        results = load_results(points, tally.stored, workspace.store)
        notes = caveats(count_cells(results) | tally.origins)
        summary = SweepSummary(results, list(points[0].swept), tuning, glossary)
        run_ids = [getattr(tally.stored.get(cell.key), "run_id", None) for cell in cells]
        parent.files["results.csv"] = csv_bytes(summary.over_seeds)
        parent.files["cells.csv"] = csv_bytes(summary.by_cell.assign(run_id=run_ids))
        if command.options.stage != "run":
            parent.files |= summary.plot(
                " ".join(["Mean ± s.d. over seeds.", *notes, command.text])
            )
    best = None
    if summary.best:
        place, score = summary.best
        best = Winner(points[place].swept, score, command.cell_command(points[place].swept))
    return SweepRun(summary, best, notes, parent, tally)
