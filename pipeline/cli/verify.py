"""Checking the recorded evidence: its files, its verdicts, and a recomputed sample of its cells."""

import math
from collections import Counter, defaultdict
from dataclasses import asdict, replace

from pipeline.claims.agreement import Agreement, Outcome, agreement
from pipeline.claims.glossary import Glossary, terms_of
from pipeline.cli.gather import gathering
from pipeline.cli.record import evidence_of, named_records
from pipeline.cli.request import Command
from pipeline.cli.terminal import Terminal
from pipeline.config.options import Profile
from pipeline.core.errors import InputError
from pipeline.core.series import Result
from pipeline.figures.plan import plan_figure
from pipeline.figures.render import judge, results_of
from pipeline.figures.tuning import numbers_of
from pipeline.runner.cells import Cell
from pipeline.runner.code import CodeReader
from pipeline.runner.points import GridPoint
from pipeline.store import archive
from pipeline.store.finished import RESULT_FILE, FinishedCell, Use
from pipeline.store.provenance import provenance
from pipeline.store.records import Evidence, Record
from pipeline.store.runs import EXPLORATION
from pipeline.tables.results import Results

SAME_ARITHMETIC = ("processor", "version.numpy", "version.scipy")
WORDED = ("criterion", "says", "statement", "standing", "direction")

Recorded = dict[tuple[str, int], tuple[FinishedCell, Result]]  # by config key and seed
Checked = tuple[str, Agreement]


def verify_records(command: Command) -> bool:
    """Return whether all of it holds."""
    evidence, terminal = evidence_of(command), command.terminal
    recorded: Recorded = {}
    points: dict[str, list[GridPoint]] = defaultdict(list)
    checks, reader = {}, CodeReader()
    for record in named_records(command):
        try:
            points[record.paper] += _rejudged(record, evidence, command, recorded)
            evidence.require_honest_age(record, reader)
            checks[record.folder] = Agreement(Outcome.AGREES, "files whole, verdicts follow")
        except InputError as error:
            checks[record.folder] = Agreement(Outcome.FAILS, str(error))
    sample = [drawn for own in points.values() for drawn in _sample(own, recorded, command)]
    with gathering(command) as gatherer:
        gatherer.options = replace(gatherer.options, reuse="none")
        gatherer.gather([(cell, Use(EXPLORATION, {})) for cell, _ in sample])
    recomputed = []
    for cell, peers in sample:
        stored = gatherer.stored.get(cell.key)
        fresh = gatherer.store.load(stored) if stored else None
        recomputed.append((cell.name, _compared(cell, peers, fresh, recorded, command)))
    return _show(list(checks.items()), recomputed, terminal)


def _show(items: list[Checked], cells: list[Checked], terminal: Terminal) -> bool:
    shown = [*(item for item in items if item[1].outcome != Outcome.AGREES), *cells]
    if rows := [
        [what, found.outcome.replace("fails", "FAILS"), found.how] for what, found in shown
    ]:
        terminal.table(["Checked", "Outcome", "How"], rows)
    counts = Counter(found.outcome for _, found in shown)
    n_failed, n_open = counts[Outcome.FAILS], counts[Outcome.CANNOT_TELL]
    terminal.say(
        f"{len(items)} items checked and {len(cells)} cells recomputed: {n_failed} failed"
        + f", and for {n_open} the check cannot tell" * bool(n_open)
        + "."
    )
    checks = [
        {"what": what, "holds": found.outcome != Outcome.FAILS, **asdict(found)}
        for what, found in [*items, *cells]
    ]
    terminal.document({"failed": n_failed, "cannot_tell": n_open, "checks": checks})
    return not n_failed


def _rejudged(
    record: Record, evidence: Evidence, command: Command, recorded: Recorded
) -> list[GridPoint]:
    """Judge today's claims on the recorded cells, and return the points that they belong to."""
    claims = evidence.figure(record).claims
    own = {
        (finished.label.key[0], finished.label.key[2]): (
            finished,
            archive.unpack(finished.files[RESULT_FILE]),
        )
        for finished in evidence.cells_of(record)
    }

    def result_of(cell: Cell) -> Result | None:
        found = own.get((cell.setup.config_key, cell.seed))
        return found and found[1]

    def whole_results(points: list[GridPoint]) -> Results:
        results = results_of(points, result_of)
        for cell, entry in zip((c for p in points for c in p.cells), results.entries, strict=True):
            if entry.result is None:
                raise InputError(f"its YAML has changed, and needs {cell.name}. Record it again.")
        return results

    profile = Profile(record.profile, judges_claims=True)
    chosen = record.model_dump(include={"seeds", "study_seeds", "studies", "reading"})
    options = replace(command.options, profile=profile, seed=0, **chosen)
    plan = plan_figure(record.id, {}, options, command.requests[0].catalog)
    plan = plan.tuned(lambda pilots: numbers_of(pilots, whole_results(pilots)))
    judgements = judge(
        plan, whole_results(plan.points), has_older_cells=bool(record.counts.get("older"))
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
    recorded.update(own)
    return [*plan.pilots, *plan.points]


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
            if (cell.setup.config_key, cell.seed) in recorded:  # and not ended
                by_setup[point.setup.config_key][cell.seed] = cell
    chosen = []
    for repeats in by_setup.values():
        cell = repeats.pop(list(repeats)[command.options.seed % len(repeats)])
        chosen.append((cell, list(repeats.values())))
    chosen.sort(key=lambda pair: recorded[pair[0].setup.config_key, pair[0].seed][1].cpu_s)
    turns: dict[tuple[str, str], int] = defaultdict(int)
    ranks = []
    for position, (cell, peers) in enumerate(chosen):
        pairing = cell.setup.choices["model"], cell.setup.choices["task"]
        turns[pairing] += 1
        # A lone example has no spread to be held against, so it comes last.
        ranks.append((not peers, turns[pairing], position))
    return [chosen[position] for *_, position in sorted(ranks)[: command.options.sample]]


def _compared(
    cell: Cell, peers: list[Cell], fresh: Result | None, recorded: Recorded, command: Command
) -> Agreement:
    if fresh is None:
        return Agreement(Outcome.FAILS, "it was not recomputed")
    finished, result = recorded[cell.setup.config_key, cell.seed]
    others = [recorded[peer.setup.config_key, peer.seed][1] for peer in peers]
    is_same_run = finished.label.tags.get("syntax_key") == cell.setup.code.syntax_key and all(
        finished.label.tags.get(tag) == provenance()[tag] for tag in SAME_ARITHMETIC
    )
    is_stable = getattr(cell.setup.task, "is_stable", False)
    is_stable |= cell.setup.choices["task"] in command.options.stable_tasks
    glossary = Glossary(terms_of(command.requests[0].catalog))
    return agreement(fresh, result, others, glossary, must_be_close=is_same_run or is_stable)
