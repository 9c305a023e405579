"""Checking the recorded evidence: its files, its verdicts, and a recomputed sample of its cells."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

from pipeline.config.options import Profile
from pipeline.core.errors import InputError
from pipeline.core.series import Result
from pipeline.evidence.comparison import agreement
from pipeline.evidence.record import Evidence, Record
from pipeline.figures.plan import plan_figure
from pipeline.figures.render import judge, results_of
from pipeline.runner.cells import Cell
from pipeline.stages.gather import gathering
from pipeline.stages.record import evidence_of, named_records
from pipeline.stages.request import Command
from pipeline.tracking import archive
from pipeline.tracking.parcel import RESULT_FILE, Parcel, Use
from pipeline.tracking.provenance import provenance
from pipeline.tracking.store import EXPLORATION

SAME_ARITHMETIC = ("processor", "version.numpy", "version.scipy")

Recorded = dict[tuple[str, int], tuple[Parcel, Result]]  # by config key and seed


def verify_records(command: Command) -> bool:
    """Return whether all of it holds."""
    evidence, terminal = evidence_of(command), command.terminal
    recorded: Recorded = {}
    cells: dict[str, list[Cell]] = defaultdict(list)
    checks = []
    for record in named_records(command):
        try:
            cells[record.paper] += _rejudged(record, evidence, command, recorded)
            checks.append({"what": record.id, "holds": True, "how": "files whole, verdicts follow"})
        except InputError as error:
            checks.append({"what": record.id, "holds": False, "how": str(error)})
    n_items = len(checks)
    sample = [cell for own in cells.values() for cell in _sample(own, recorded, command)]
    with gathering(command) as gatherer:
        gatherer.options = replace(gatherer.options, reuse="none")
        gatherer.gather([(cell, Use(EXPLORATION, {})) for cell in sample])
    for cell in sample:
        stored = gatherer.stored.get(cell.key)
        fresh = gatherer.store.load(stored) if stored else None
        checks.append(_compared(cell, fresh, recorded, command))

    shown = [check for n, check in enumerate(checks) if n >= n_items or not check["holds"]]
    rows = [[c["what"], "agrees" if c["holds"] else "FAILS", c["how"]] for c in shown]
    terminal.table(["Checked", "Outcome", "How"], rows)  # type: ignore[arg-type]
    n_failed = sum(not check["holds"] for check in checks)
    terminal.say(f"{n_items} items checked and {len(sample)} cells recomputed: {n_failed} failed.")
    terminal.document({"failed": n_failed, "checks": checks})
    return not n_failed


def _rejudged(
    record: Record, evidence: Evidence, command: Command, recorded: Recorded
) -> list[Cell]:
    """Judge today's claims on the recorded cells, and return those cells."""
    claims = evidence.figure(record).claims
    own = {
        (parcel.label.key[0], parcel.label.key[2]): (
            parcel,
            archive.unpack(parcel.files[RESULT_FILE]),
        )
        for parcel in evidence.parcels(record)
    }

    def result_of(cell: Cell) -> Result:
        if (found := own.get((cell.setup.config_key, cell.seed))) is None:
            raise InputError(f"its YAML has changed since, and needs {cell.name}. Record it again.")
        return found[1]

    profile = Profile(record.profile, judges_claims=True)
    options = replace(command.options, profile=profile, seeds=record.seeds, seed=0)
    plan = plan_figure(record.id, {}, options, command.requests[0].catalog)
    plan = plan.tuned(results_of(plan.pilots, result_of))
    judgements = judge(plan, results_of(plan.points, result_of))
    if [j.id for j in judgements] != [claim["id"] for claim in claims]:
        raise InputError("its claims have changed since. Record it again.")
    for judgement, claim in zip(judgements, claims, strict=True):
        ours = judgement.document()
        is_same = all(ours[key] == claim[key] for key in ("verdict", "criterion", "n"))
        if not is_same or not _is_same_number(ours["measured"], claim["measured"]):
            raise InputError(f"claim '{claim['id']}' does not follow from the recorded cells.")
    recorded.update(own)
    return plan.cells


def _is_same_number(ours: float | None, written: float | None) -> bool:
    if ours is None or written is None:
        return written is None and (ours is None or not math.isfinite(ours))
    return math.isclose(ours, written, rel_tol=1e-6, abs_tol=1e-12)


def _sample(cells: list[Cell], recorded: Recorded, command: Command) -> list[Cell]:
    """Take the cheapest cell of each pairing of a model and a task, then the second, and so on.

    `seed` chooses which repeat, so that different runs check different cells.
    """
    repeats: dict[str, dict[int, Cell]] = defaultdict(dict)
    for cell in cells:
        repeats[cell.setup.config_key][cell.seed] = cell
    chosen = [list(own.values())[command.options.seed % len(own)] for own in repeats.values()]
    turns: dict[tuple[str, str], int] = defaultdict(int)
    ranked: list[tuple[bool, int, int, Cell]] = []
    for cell in sorted(chosen, key=lambda c: recorded[c.setup.config_key, c.seed][1].cpu_s):
        pairing = cell.setup.choices["model"], cell.setup.choices["task"]
        turns[pairing] += 1
        # A lone example has no spread to be held against, so it comes last.
        ranked.append((len(repeats[cell.setup.config_key]) == 1, turns[pairing], len(ranked), cell))
    return [cell for *_, cell in sorted(ranked)[: command.options.sample]]


def _compared(
    cell: Cell, fresh: Result | None, recorded: Recorded, command: Command
) -> dict[str, Any]:
    if fresh is None:
        return {"what": cell.name, "holds": False, "how": "it was not recomputed"}
    key, (parcel, result) = cell.setup.config_key, recorded[cell.setup.config_key, cell.seed]
    others = [
        r for (config, seed), (_, r) in recorded.items() if config == key and seed != cell.seed
    ]
    is_same_run = parcel.label.key == cell.key and all(
        parcel.label.tags.get(tag) == provenance()[tag] for tag in SAME_ARITHMETIC
    )
    is_stable = cell.setup.choices["task"] in command.options.stable_tasks
    found = agreement(fresh, result, others, must_be_close=is_same_run or is_stable)
    return {"what": cell.name, "holds": found.holds, "how": found.how}
