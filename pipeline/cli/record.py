"""Exporting figures and their cells to ``reproductions/``, and loading them from there."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pipeline.cli.figures import drawn, gather_figures
from pipeline.cli.gather import gathering
from pipeline.cli.request import Command
from pipeline.cli.requested import plan_figures
from pipeline.config.catalog import DEFAULT_READING
from pipeline.core.errors import InputError
from pipeline.core.files import write_files
from pipeline.figures.plan import ABOUT, FigurePlan, run_name
from pipeline.figures.scale import scale_of
from pipeline.report.items import Item
from pipeline.report.pages import stale_pages
from pipeline.report.readings import readings_picture
from pipeline.runner.fingerprint import digest
from pipeline.store.finished import Use
from pipeline.store.provenance import provenance
from pipeline.store.records import RECORD_FILE, Evidence, Record, folder_of
from pipeline.store.runs import Store


def record_figures(command: Command) -> bool:
    """Record from the store. Nothing is simulated."""
    if not command.requests[0].figure_ids():
        raise InputError("stage=record needs figure= or paper=.")
    plans, evidence = plan_figures(command.requests), evidence_of(command)
    for plan in plans:
        _require_recordable(plan, evidence)
    with gathering(command) as gatherer:
        plans = gather_figures(plans, gatherer)
    gatherer.stored = {key: replace(cell, is_adopted=True) for key, cell in gatherer.stored.items()}
    for plan in plans:
        about: dict[str, Any] = {"id": plan.id, **plan.about, "seeds": plan.options.seeds}
        about["commit"] = provenance().get("mlflow.source.git.commit", "unknown")
        about["places"] = {key[0]: places for key, places in sorted(plan.places.items())}
        stored = (gatherer.stored.get(cell.key) for cell in plan.cells)  # but for ended ones
        finished_cells = map(gatherer.store.export, filter(None, stored))
        evidence.write(about, drawn(plan, gatherer), finished_cells)
        command.terminal.say(f"Recorded {plan.name} in {_folder(plan, evidence)}")
    for paper in dict.fromkeys(plan.id.partition("/")[0] for plan in plans):
        items = [Item.of_record(r, evidence) for r in evidence.records() if r.paper == paper]
        evidence.put({f"{paper}/{name}": data for name, data in readings_picture(items).items()})
    for path, text in stale_pages(evidence).items():
        if path.is_relative_to(evidence.root):
            evidence.put({path.relative_to(evidence.root).as_posix(): text.encode()})
        else:
            write_files(path.parent, {path.name: text.encode()})
    figures = [{"id": plan.id, "dir": str(_folder(plan, evidence).resolve())} for plan in plans]
    command.terminal.document({**gatherer.document, "figures": figures})
    return True


def keep_cells(command: Command) -> bool:
    """Export the finished cells of unfinished figures, for a later run to go on from."""
    if not command.requests[0].figure_ids():
        raise InputError("stage=keep needs figure= or paper=.")
    plans, evidence, n_kept = plan_figures(command.requests), evidence_of(command), 0
    for plan in plans:
        _require_evidence(plan)
    with gathering(command) as gatherer:
        for plan in plans:
            stored = gatherer.store.find(plan.cells, "current").values()
            evidence.keep(plan.id.partition("/")[0], map(gatherer.store.export, stored))
            n_kept += len(stored)
    command.terminal.say(f"Kept {n_kept} cells in {evidence.root}. reuse=recorded takes them.")
    command.terminal.document({"kept": n_kept})
    return True


def restore_records(command: Command) -> bool:
    records = named_records(command)
    with gathering(command) as gatherer:
        n_cells, n_figures = restore(records, evidence_of(command), gatherer.store)
    command.terminal.say(
        f"Restored {n_cells} cells and {n_figures} figures that the store lacked, of "
        f"{len(records)} recorded items. reuse=recorded draws from them."
    )
    command.terminal.document({"restored": {"cells": n_cells, "figures": n_figures}})
    return True


def restore(records: Sequence[Record], evidence: Evidence, store: Store) -> tuple[int, int]:
    """Load what the store lacks, tagged as recorded. Return how many cells and figures that was."""
    present, n_cells, n_figures = store.restored_cells(), 0, 0
    for record in records:
        figure = evidence.figure(record)
        name = run_name(record.id, record.profile, record.reading, record.studies)
        tags = {"recorded": record.commit, "reading": record.reading}
        use = Use.of_figure(record.id, record.profile, name, tags)
        for finished in evidence.cells_of(record):
            own_use = replace(use, places=record.places.get(finished.label.key[0], ()))
            stored = present.get(finished.label.key)
            if stored is not None and store.is_whole(stored.run):
                store.mark_use(stored, own_use)
            else:
                present[finished.label.key] = store.restore(finished, own_use, record.commit)
                n_cells += 1
        if store.find_figure(key := digest(f"recorded {figure.digests}")) is None:
            store.record_figure(figure, key, use, record.model_dump(include=set(ABOUT)))
            n_figures += 1
    return n_cells, n_figures


def evidence_of(command: Command) -> Evidence:
    return Evidence.at(command.options.evidence)


def named_records(command: Command) -> list[Record]:
    """Return the records of the named figure or paper, or else all."""
    evidence = evidence_of(command)
    records = evidence.records(command.requests[0].figure_ids())
    if not records:
        raise InputError(
            f"{evidence.root} has no such record. A clone of rc-repro has the project's, in "
            "reproductions/; name that folder with evidence=DIR."
        )
    chosen = command.options.reading
    return [r for r in records if chosen in (DEFAULT_READING, "all", r.reading)]


def _folder(plan: FigurePlan, evidence: Evidence) -> Path:
    return evidence.root / folder_of(plan.id, plan.options.reading)


def _require_evidence(plan: FigurePlan) -> None:
    if plan.variant or not plan.options.profile.judges_claims:
        raise InputError(f"{plan.name} is not evidence: a variant or a smoke run judges no claim.")


def _require_recordable(plan: FigurePlan, evidence: Evidence) -> None:
    _require_evidence(plan)
    if plan.options.studies and plan.options.reading == DEFAULT_READING:
        raise InputError(f"The record of {plan.id} needs all of its studies. A reading's does not.")
    if (_folder(plan, evidence) / RECORD_FILE).exists() and plan.points:
        old = evidence.record(folder_of(plan.id, plan.options.reading))
        n_seeds = max(len(point.seeds) for point in plan.points)
        if scale_of(old.profile, old.counts["seeds"]) > scale_of(
            plan.options.profile.name, n_seeds
        ):
            raise InputError(
                f"{plan.id} is recorded at a larger scale: profile {old.profile}, with "
                f"{old.counts['seeds']} seeds. To replace it, delete "
                f"{_folder(plan, evidence) / RECORD_FILE}."
            )
