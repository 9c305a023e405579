"""Between the store and the records: recording figures, keeping cells, and restoring both."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pipeline.config.catalog import DEFAULT_READING
from pipeline.config.options import scale_of
from pipeline.core.errors import InputError
from pipeline.core.files import write_files
from pipeline.experiment.sources import digest
from pipeline.figures.expansion import ExpandedFigure
from pipeline.report.items import Item
from pipeline.report.pages import stale_pages
from pipeline.report.scoreboard import readings_picture
from pipeline.store.finished import Use
from pipeline.store.provenance import COMMIT_TAG, UNKNOWN_COMMIT, provenance
from pipeline.store.records import RECORD_FILE, Evidence, Record
from pipeline.workflow.expansion import figures_of
from pipeline.workflow.figures import drawn, gather_figures
from pipeline.workflow.workspace import Tally, Workspace


@dataclass(frozen=True, eq=False)
class RecordedFigures:
    folders: dict[ExpandedFigure, Path]
    tally: Tally

    @property
    def document(self) -> dict[str, Any]:
        figures = [{"id": f.id, "dir": str(folder.resolve())} for f, folder in self.folders.items()]
        return {**self.tally.document, "figures": figures}


@dataclass(frozen=True)
class KeptCells:
    n_cells: int
    folder: Path

    @property
    def document(self) -> dict[str, int]:
        return {"kept": self.n_cells}


@dataclass(frozen=True)
class Restoration:
    """How many cells and figures the store lacked, of how many records."""

    n_cells: int
    n_figures: int
    n_records: int

    @property
    def document(self) -> dict[str, Any]:
        return {"restored": {"cells": self.n_cells, "figures": self.n_figures}}


def record_figures(workspace: Workspace) -> RecordedFigures:
    """Record from the store. Nothing is simulated."""
    figures, evidence = _figures_that_are_evidence(workspace), workspace.evidence
    for figure in figures:
        _require_recordable(figure, evidence)
    figures, store = gather_figures(figures, workspace), workspace.store
    stored = {key: replace(cell, is_adopted=True) for key, cell in workspace.tally.stored.items()}
    for figure in figures:
        evidence.write(
            figure.label,
            drawn(figure, stored, store),
            # An ended cell was never simulated.
            (store.export(stored[cell.key]) for cell in figure.cells if cell.key in stored),
            seeds=figure.options.seeds,
            commit=provenance().get(COMMIT_TAG, UNKNOWN_COMMIT),
            places={key[0]: places for key, places in sorted(figure.places.items())},
        )
    _renew_pages(
        evidence, {figure.label.paper for figure in figures}, workspace.command.catalog.config_dirs
    )
    folders = {figure: evidence.root / figure.label.folder for figure in figures}
    return RecordedFigures(folders, workspace.tally)


def keep_cells(workspace: Workspace) -> KeptCells:
    """Export the finished cells of unfinished figures, for a later run to go on from."""
    n_cells = 0
    for figure in _figures_that_are_evidence(workspace):
        stored = workspace.store.find(figure.cells, "current").values()
        workspace.evidence.keep(figure.label.paper, map(workspace.store.export, stored))
        n_cells += len(stored)
    return KeptCells(n_cells, workspace.evidence.root)


def restore_records(workspace: Workspace) -> Restoration:
    """Load what the store lacks, tagged as recorded."""
    records, evidence, store = named_records(workspace), workspace.evidence, workspace.store
    present, n_cells, n_figures = store.restored_cells(), 0, 0
    for record in records:
        drawing = evidence.figure(record)
        tags = {"recorded": record.commit, "reading": record.reading}
        use = Use.of_figure(record.id, record.profile, record.run_name, tags)
        for finished in evidence.cells_of(record):
            key = finished.label.key
            placed = replace(use, places=record.places.get(key[0], ()))
            if key in present and store.is_whole(present[key]):
                store.mark_use(present[key], placed)
            else:
                present[key] = store.restore(finished, placed, record.commit)
                n_cells += 1
        if store.find_figure(drawing_key := digest(f"recorded {drawing.digests}")) is None:
            store.log_figure(drawing, drawing_key, use, record, {})
            n_figures += 1
    return Restoration(n_cells, n_figures, len(records))


def named_records(workspace: Workspace) -> list[Record]:
    """Return the records of the named figure or paper, or else all."""
    records = workspace.evidence.records(workspace.command.request.figure_ids())
    if not records:
        raise InputError(
            f"{workspace.evidence.root} has no such record. A clone of rc-repro has the project's, "
            "in reproductions/; name that folder with evidence=DIR."
        )
    chosen = workspace.options.reading
    return [record for record in records if chosen in (DEFAULT_READING, "all", record.reading)]


def _renew_pages(evidence: Evidence, papers: set[str], config_dirs: list[str]) -> None:
    for paper in papers:
        items = [Item.of_record(r, evidence) for r in evidence.records() if r.paper == paper]
        evidence.put({f"{paper}/{name}": data for name, data in readings_picture(items).items()})
    for path, text in stale_pages(evidence, config_dirs).items():
        if path.is_relative_to(evidence.root):
            evidence.put({path.relative_to(evidence.root).as_posix(): text.encode()})
        else:
            write_files(path.parent, {path.name: text.encode()})


def _figures_that_are_evidence(workspace: Workspace) -> list[ExpandedFigure]:
    if not workspace.command.request.figure_ids():
        raise InputError(f"stage={workspace.options.stage} needs figure= or paper=.")
    figures = figures_of(workspace.command.requests)
    for figure in figures:
        if figure.variant or not figure.options.profile.judges_claims:
            raise InputError(
                f"{figure.name} is not evidence: a variant or a smoke run judges no claim."
            )
    return figures


def _require_recordable(figure: ExpandedFigure, evidence: Evidence) -> None:
    label = figure.label
    if label.studies and label.is_default:
        raise InputError(
            f"The record of {label.id} needs all of its studies. A reading's does not."
        )
    if (path := evidence.root / label.folder / RECORD_FILE).exists() and figure.points:
        old, n_seeds = evidence.record(label.folder), max(len(p.seeds) for p in figure.points)
        if scale_of(old.profile, old.counts["seeds"]) > scale_of(label.profile, n_seeds):
            raise InputError(
                f"{label.id} is recorded at a larger scale: profile {old.profile}, with "
                f"{old.counts['seeds']} seeds. To replace it, delete {path}."
            )
