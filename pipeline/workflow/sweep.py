"""A multirun over cells: computed together, and summarised over seeds."""

import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from pipeline.claims.glossary import Glossary, terms_of
from pipeline.config.catalog import Settings
from pipeline.core.errors import InputError
from pipeline.core.files import write_files
from pipeline.experiment.export import counted, csv_bytes, number
from pipeline.experiment.points import describe_settings
from pipeline.experiment.search import Objective
from pipeline.figures.render import count_cells, load_results
from pipeline.figures.sweep import SweepSummary
from pipeline.store.drawn_figure import caveats
from pipeline.store.finished import PARENT_TAG, Use
from pipeline.store.runs import SweepStatus
from pipeline.workflow.expansion import sweep_points
from pipeline.workflow.workspace import Tally, Workspace


@dataclass
class ParentRun:
    """The run under which a sweep or a search nests its cells, and what it is to keep."""

    use: Use
    folder: Path
    files: dict[str, bytes] = field(default_factory=dict)
    parameters: dict[str, Any] = field(default_factory=dict)
    metrics: dict[str, float] = field(default_factory=dict)
    sentences: list[str] = field(default_factory=list)  # of its description

    @property
    def document(self) -> dict[str, str]:
        return {"run_id": self.use.tags[PARENT_TAG], "dir": str(self.folder.resolve())}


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
def parent_run(workspace: Workspace, title: str) -> Iterator[ParentRun]:
    name = f"{datetime.now():%Y-%m-%d_%H-%M-%S}_{secrets.token_hex(2)}"
    store, tally, command = workspace.store, workspace.tally, {"command": workspace.command.text}
    parent = ParentRun(store.start_sweep(name, title), Path(workspace.options.out, "sweeps", name))
    try:
        yield parent
    except BaseException as error:
        ending = f"It stopped early: {str(error) or 'it was interrupted.'}"
        with suppress(InputError):  # the store may be the very fault
            store.finish_sweep(parent.use, "FAILED", [ending], command, tally.counts, {})
        raise
    status, ending = _ending(tally)
    parameters, metrics = command | parent.parameters, tally.counts | parent.metrics
    sentences = [ending, *parent.sentences]
    store.finish_sweep(parent.use, status, sentences, parameters, metrics, parent.files)
    write_files(parent.folder, parent.files)


def _ending(tally: Tally) -> tuple[SweepStatus, str]:
    if tally.n_left:
        cut = f"Cut short: the budget left {tally.n_left} of {len(tally.wanted)} cells."
        return "KILLED", " ".join([cut, *tally.faults, "The same command goes on."])
    if tally.failed:
        return "FAILED", " ".join(tally.faults)
    return "FINISHED", f"Finished: {counted(len(tally.wanted), 'cell')}."


def subject_of(settings: Settings, varied: Iterable[str]) -> str:
    """Return what all cells share, as in "esn on observe, n_units=50"."""
    shared = {key: value for key, value in settings.items() if key not in set(varied)}
    pairing = f"{shared.pop('model', 'several models')} on {shared.pop('task', 'several tasks')}"
    return ", ".join([pairing, *describe_settings(shared)])


def best_sentence(best: Winner, objective: Objective, *, is_partial: bool) -> str:
    sought = f"{'lowest' if objective.goal == 'min' else 'highest'} mean {objective.metric}"
    settings = ", ".join(f"{key}={value}" for key, value in best.settings.items())
    start = f"So far, the {sought}" if is_partial else f"The {sought}"
    return f"{start} is {number(best.score)}, with {settings}."


def run_sweep(workspace: Workspace) -> SweepRun:
    command, tally = workspace.command, workspace.tally
    points = sweep_points(command.requests)
    cells = [cell for point in points for cell in point.cells]
    glossary, tuning = Glossary(terms_of(command.catalog)), command.options.search
    if tuning.metric or tuning.goal:
        tuning = glossary.with_goal(tuning)
    stock = workspace.look_up(cells)
    keys = list(points[0].swept)
    subject = subject_of(command.request.settings, keys)
    with parent_run(workspace, f"Sweep over {', '.join(keys) or 'seeds'}: {subject}") as parent:
        workspace.compute(stock, [(cell, parent.use) for cell in cells])
        results = load_results(points, tally.stored, workspace.store)
        notes = caveats(count_cells(results) | tally.origins)
        summary = SweepSummary(results, keys, tuning, glossary)
        run_ids = [getattr(tally.stored.get(cell.key), "run_id", None) for cell in cells]
        parent.files["results.csv"] = csv_bytes(summary.over_seeds)
        parent.files["cells.csv"] = csv_bytes(summary.by_cell.assign(run_id=run_ids))
        if command.options.stage != "run":
            parent.files |= summary.plot(
                " ".join(["Mean ± s.d. over seeds.", *notes, command.text])
            )
        best = None
        if summary.best and summary.objective:
            place, score = summary.best
            best = Winner(points[place].swept, score, command.cell_command(points[place].swept))
            is_partial = bool(tally.n_left)
            parent.sentences.append(best_sentence(best, summary.objective, is_partial=is_partial))
        parent.sentences += notes
    return SweepRun(summary, best, notes, parent, tally)
