"""Checking the recorded evidence: its files, its verdicts, and a recomputed sample of its cells."""

import math
from collections import defaultdict
from dataclasses import asdict, dataclass, replace
from typing import Any

from pipeline.claims.agreement import Agreement, Comparison, agreement
from pipeline.claims.glossary import Glossary, terms_of
from pipeline.config.options import Profile
from pipeline.core.errors import InputError
from pipeline.core.series import Result
from pipeline.execution.backlog import estimate_cost
from pipeline.experiment.cells import Cell
from pipeline.experiment.code import CodeReader
from pipeline.experiment.points import GridPoint
from pipeline.experiment.results import Results
from pipeline.figures.expansion import expand_figure
from pipeline.figures.render import judge, results_of
from pipeline.figures.tuning import numbers_of
from pipeline.store.finished import (
    EXPLORATION,
    FinishedCell,
    Use,
)
from pipeline.store.records import Evidence, Record
from pipeline.workflow.command import Command
from pipeline.workflow.records import named_records
from pipeline.workflow.workspace import Workspace

SAME_ARITHMETIC = ("processor", "version.numpy", "version.scipy")
WORDED = ("criterion", "says", "statement", "standing", "direction")

Recorded = dict[tuple[str, int], tuple[FinishedCell, Result]]  # by config key and seed


@dataclass(frozen=True)
class Checked:
    what: str
    outcome: Agreement
    how: str


@dataclass(frozen=True)
class Verification:
    items: list[Checked]
    cells: list[Checked]

    @property
    def faults(self) -> list[str]:
        failed = (c for c in [*self.items, *self.cells] if c.outcome == Agreement.FAILS)
        return [f"{check.what}: {check.how}" for check in failed]

    @property
    def n_undecided(self) -> int:
        return sum(check.outcome == Agreement.CANNOT_TELL for check in self.cells)

    @property
    def document(self) -> dict[str, Any]:
        checks = [
            {**asdict(check), "holds": check.outcome != Agreement.FAILS}
            for check in [*self.items, *self.cells]
        ]
        return {"failed": len(self.faults), "cannot_tell": self.n_undecided, "checks": checks}


def verify_records(workspace: Workspace) -> Verification:
    command, evidence = workspace.command, workspace.evidence
    recorded: Recorded = {}
    points_by_paper: dict[str, list[GridPoint]] = defaultdict(list)
    items, reader = [], CodeReader()
    for record in named_records(workspace):
        try:
            points_by_paper[record.paper] += _rejudged(record, evidence, command, recorded)
            evidence.require_honest_age(record, reader)
            items.append(Checked(record.folder, Agreement.AGREES, "files whole, verdicts follow"))
        except InputError as error:
            items.append(Checked(record.folder, Agreement.FAILS, str(error)))
    sample = [s for points in points_by_paper.values() for s in _sample(points, recorded, command)]
    workspace.gather([(cell, Use(EXPLORATION, {})) for cell, _ in sample], reuse="none")
    cells = []
    for cell, peers in sample:
        fresh = None
        if stored := workspace.tally.stored.get(cell.key):
            fresh = replace(workspace.store.load(stored), machine=stored.tags)
        cells.append(Checked(cell.name, *_compared(cell, peers, fresh, recorded, command)))
    return Verification(items, cells)


def _rejudged(
    record: Record, evidence: Evidence, command: Command, recorded: Recorded
) -> list[GridPoint]:
    """Judge today's claims on the recorded cells, and return the points that they belong to."""
    claims = evidence.figure(record).claims
    of_record = {
        (finished.label.key[0], finished.label.key[2]): (finished, finished.result)
        for finished in evidence.cells_of(record)
    }

    def result_of(cell: Cell) -> Result | None:
        return of_record.get((cell.setup.config_key, cell.seed), (None, None))[1]

    def whole_results(points: list[GridPoint]) -> Results:
        results = results_of(points, result_of)
        for cell, entry in zip((c for p in points for c in p.cells), results.entries, strict=True):
            if entry.result is None:
                raise InputError(f"its YAML has changed, and needs {cell.name}. Record it again.")
        return results

    profile = Profile(record.profile, judges_claims=True)
    chosen = {
        name: getattr(record, name) for name in ("seeds", "study_seeds", "studies", "reading")
    }
    options = replace(command.options, profile=profile, seed=0, **chosen)
    figure = expand_figure(record.id, {}, options, command.catalog)
    figure = figure.tuned(lambda pilots: numbers_of(pilots, whole_results(pilots)))
    judgements = judge(
        figure, whole_results(figure.points), has_older_cells=bool(record.counts.get("older"))
    )
    if [j.id for j in judgements] != [claim["id"] for claim in claims]:
        raise InputError("its claims have changed since. Record it again.")
    for judgement, claim in zip(judgements, claims, strict=True):
        ours = judgement.document()
        is_same = all(ours[key] == claim[key] for key in ("verdict", "n"))
        # Version 0.1.0 worded its criteria otherwise, and knew no standing.
        is_same &= "quantity" not in claim or all(ours[key] == claim[key] for key in WORDED)
        if not is_same or not _is_same_number(ours["measured"], claim["measured"]):
            raise InputError(f"claim '{claim['id']}' does not follow from the recorded cells.")
    recorded.update(of_record)
    return [*figure.pilots, *figure.points]


def _is_same_number(ours: float | None, written: float | None) -> bool:
    if ours is None or written is None:
        return written is None and (ours is None or not math.isfinite(ours))
    return math.isclose(ours, written, rel_tol=1e-6, abs_tol=1e-12)


def _sample(
    points: list[GridPoint], recorded: Recorded, command: Command
) -> list[tuple[Cell, list[Cell]]]:
    """Take the cheapest cell of each pairing of a model and a task, then the second, and so on.

    Each comes with its other seeds. `seed` chooses the repeat, so that runs check different cells.
    """
    by_setup: dict[str, dict[int, Cell]] = defaultdict(dict)
    for point in points:
        for cell in point.cells:
            finished, _ = recorded.get((cell.setup.config_key, cell.seed), (None, None))
            # An ended cell has no result, and one of older code other measurements.
            if finished and cell.setup.code.is_named_by(finished.label.key[1]):
                by_setup[point.setup.config_key][cell.seed] = cell
    chosen = []
    for repeats in by_setup.values():
        cell = repeats.pop(list(repeats)[command.options.seed % len(repeats)])
        chosen.append((cell, list(repeats.values())))
    chosen.sort(key=lambda pair: _numpy_s(pair[0], recorded))
    turns: dict[tuple[str, str], int] = defaultdict(int)
    ranks = []
    for position, (cell, peers) in enumerate(chosen):
        pairing = cell.setup.choices["model"], cell.setup.choices["task"]
        turns[pairing] += 1
        # A lone example has no spread to be held against, so it comes last.
        ranks.append((not peers, turns[pairing], position))
    return [chosen[position] for *_, position in sorted(ranks)[: command.options.sample]]


def _numpy_s(cell: Cell, recorded: Recorded) -> float:
    """The CPU time of a GPU's cell is only what its host did."""
    finished, result = recorded[cell.setup.config_key, cell.seed]
    if "device" not in finished.label.tags:
        return result.cpu_s
    stated = estimate_cost(cell.setup.model, cell.setup.task)
    return stated.cpu_s if stated else result.cpu_s


def _compared(
    cell: Cell, peers: list[Cell], fresh: Result | None, recorded: Recorded, command: Command
) -> Comparison:
    if fresh is None:
        return Comparison(Agreement.FAILS, "it was not recomputed")
    finished, result = recorded[cell.setup.config_key, cell.seed]
    others = [recorded[peer.setup.config_key, peer.seed][1] for peer in peers]
    is_same_run = finished.label.tags.get("syntax_key") == cell.setup.code.syntax_key and all(
        finished.label.tags.get(tag) == fresh.machine[tag] for tag in SAME_ARITHMETIC
    )
    # A device chooses its own order of sums, and may choose again in the next process.
    is_same_run &= "device" not in finished.label.tags | fresh.machine
    is_stable = getattr(cell.setup.task, "is_stable", False)
    is_stable |= cell.setup.choices["task"] in command.options.stable_tasks
    glossary = Glossary(terms_of(command.catalog))
    return agreement(fresh, result, others, glossary, must_be_close=is_same_run or is_stable)
