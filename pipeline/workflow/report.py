"""The HTML report, from the records where they are and from the store, if there is one."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pipeline.config.catalog import Catalog, natural_order
from pipeline.config.options import at_profile, scale_of
from pipeline.config.spec import parse
from pipeline.core.errors import InputError
from pipeline.figures.spec import Reading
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
    catalog, candidates = workspace.command.catalog, _stored_items(workspace)
    candidates += [
        Item.of_record(r, evidence, catalog.config_dirs) for r in evidence.records(named)
    ]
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
    readings, publisher = _readings(items, catalog), workspace.options.report
    page = write_report(folder, items, evidence.root, readings, publisher, is_whole=is_whole)
    return WrittenReport(len(ids), page)


def _readings(items: list[Item], catalog: Catalog) -> dict[str, dict[str, Reading]]:
    """Return, by paper and name, those that bear on the items, whether or not they were run."""
    readings: dict[str, dict[str, Reading]] = defaultdict(dict)
    for paper, name in sorted({(i.paper, name) for i in items for name in catalog.readings(i.id)}):
        written = at_profile(catalog.reading(paper, name), "paper")
        readings[paper][name] = parse(Reading, written, f"reading {name}")
    return readings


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
