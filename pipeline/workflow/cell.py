"""One cell, named on the command line."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pipeline.core.errors import InputError
from pipeline.core.files import write_files
from pipeline.core.series import Result
from pipeline.experiment.cells import Cell
from pipeline.experiment.results import plain_numbers
from pipeline.store.finished import EXPLORATION, Use
from pipeline.workflow.expansion import cell_of
from pipeline.workflow.workspace import Tally, Workspace

UNUSABLE = (
    "No usable network could be drawn: it may be too sparse or too weakly coupled. Change the "
    "model's settings, or try another seed."
)
OUTLASTS_DELAYS = (
    "The memory outlasts the delays that were tried, so memory and capacity are too low. Raise the "
    "first of task.n_delays; a recording needs the rows for that."
)


@dataclass(frozen=True, eq=False)
class CellRun:
    """Without a result, the cell has failed, or the budget has left it."""

    cell: Cell
    tally: Tally
    result: Result | None = None
    folder: Path | None = None
    file_names: list[str] = field(default_factory=list)
    comparisons: list[str] = field(default_factory=list)  # with simple rivals, in words

    @property
    def run_id(self) -> str | None:
        stored = self.tally.stored.get(self.cell.key)
        return stored.run_id if stored else self.tally.failed.get(self.cell.key)

    @property
    def is_reused(self) -> bool:
        return self.result is not None and not self.tally.computed

    @property
    def metrics(self) -> dict[str, float]:
        return plain_numbers(self.result) if self.result else {}

    @property
    def faults(self) -> list[str]:
        return self.tally.faults

    @property
    def document(self) -> dict[str, Any]:
        return {
            "run_id": self.run_id,
            "reused": self.is_reused,
            "metrics": self.metrics,
            **{key: dataset.summary() for key, dataset in self.cell.setup.files.items()},
            **({"dir": str(self.folder.resolve())} if self.folder else {}),
        }


def run_cell(workspace: Workspace) -> CellRun:
    cell, listener = cell_of(workspace.command.request), workspace.listener
    if caution := getattr(cell.setup.task, "caution", None):
        listener.warn(caution)
    workspace.gather([(cell, Use(EXPLORATION, {}))])
    if (stored := workspace.tally.stored.get(cell.key)) is None:
        return CellRun(cell, workspace.tally)

    result = workspace.store.load(stored)
    run = CellRun(cell, workspace.tally, result)
    page = workspace.command.catalog.cell_page(cell.setup.choices["task"])
    has_files = bool(cell.setup.files or page)
    if run.metrics.get("outlasts_delays"):
        listener.warn(OUTLASTS_DELAYS)
    if run.metrics.get("unusable"):
        if has_files:
            raise InputError(UNUSABLE)
        listener.warn(UNUSABLE)
    if "f_measure" in result.values:
        from pipeline.figures.predictions import beat_scoring

        run = replace(run, comparisons=beat_scoring(cell, result))
    if not has_files or workspace.options.stage == "run":
        return run

    from pipeline.figures.cell_page import cell_page_files
    from pipeline.figures.predictions import comparisons, prediction_files

    files = cell_page_files(page, cell, result) if page else prediction_files(cell, result)
    folder = Path(workspace.options.out, "sheets" if page else "predictions", _folder_name(cell))
    write_files(folder, files)
    workspace.store.attach(stored, files)
    remarks = [] if page else [*comparisons(result, cell.setup.files["data"]), *run.comparisons]
    return replace(run, folder=folder, file_names=list(files), comparisons=remarks)


def _folder_name(cell: Cell) -> str:
    setup = cell.setup
    words = [Path(setup.files["data"].name).stem[:40]] if setup.files else []
    words += [setup.choices["task"], setup.choices["model"], setup.config_key[:6]]
    return re.sub(r"\W+", "-", f"{' '.join(words)} seed{cell.seed}").strip("-")
