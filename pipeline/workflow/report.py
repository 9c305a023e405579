"""The HTML report, from the records where they are and from the store, if there is one."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pipeline.config.catalog import natural_order
from pipeline.config.options import scale_of
from pipeline.core.errors import InputError
from pipeline.report.items import Item
from pipeline.report.site import write_report
from pipeline.workflow.workspace import Workspace


@dataclass(frozen=True)
class WrittenReport:
    n_items: int
    page: Path

    @property
    def document(self) -> dict[str, Any]:
        return {"items": self.n_items, "path": str(self.page.resolve())}


def report_figures(workspace: Workspace) -> WrittenReport:
    evidence, named = workspace.evidence, workspace.command.request.figure_ids()
    candidates = _stored_items(workspace)
    candidates += [Item.of_record(record, evidence) for record in evidence.records(named)]
    best: dict[tuple[str, str], Item] = {}
    for item in sorted(candidates, key=_merit, reverse=True):
        if not named or item.id in named:
            best.setdefault((item.id, item.reading), item)
    if not best:
        raise InputError("No figure has been drawn yet, and none is recorded. Run one first.")
    items = sorted(best.values(), key=lambda item: (item.is_league, natural_order(item.folder)))
    ids = {item.id for item in items}
    is_whole = {folder for folder in evidence.folders() if folder.count("/") == 1} <= ids
    folder = Path(workspace.options.out, "report")
    return WrittenReport(len(ids), write_report(folder, items, evidence.root, is_whole=is_whole))


def _merit(item: Item) -> tuple[object, ...]:
    """A whole drawing, at the largest scale; and then the user's own."""
    is_whole = not item.figure.counts.get("missing") and not item.studies
    return is_whole, scale_of(item.profile, item.n_seeds), not item.is_recorded


def _stored_items(workspace: Workspace) -> list[Item]:
    if not workspace.location.exists:  # and then MLflow is not even imported
        return []
    return [
        Item(**label.label_fields, figure=drawing, commit=commit, is_recorded=is_recorded)
        for label, drawing, commit, is_recorded in workspace.store.figures_as_written()
    ]
