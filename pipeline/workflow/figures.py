"""Running, drawing and judging figures."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from pipeline.core.errors import InputError
from pipeline.core.files import write_files
from pipeline.experiment.cells import Cell, CellKey
from pipeline.experiment.studies import endings_of
from pipeline.figures.expansion import ExpandedFigure
from pipeline.figures.render import drawing_key, render_figure
from pipeline.figures.robustness import Robustness, robustness_of
from pipeline.plots.page import read_style
from pipeline.report.items import Item
from pipeline.report.scoreboard import READINGS_FILE, readings_picture
from pipeline.store.drawn_figure import DrawnFigure
from pipeline.store.finished import Use
from pipeline.store.runs import Store, StoredCell
from pipeline.workflow.expansion import figures_of
from pipeline.workflow.sweep import parent_run
from pipeline.workflow.workspace import Tally, Workspace


@dataclass(frozen=True, eq=False)
class FiguresRun:
    items: dict[ExpandedFigure, Item]  # those that were drawn
    undrawn: list[str]  # why the others were not
    readings_pictures: dict[str, Path]  # by paper
    robustness: Robustness | None  # of a sweep
    summary_folder: Path | None  # which has its table and its picture
    tally: Tally

    @property
    def faults(self) -> list[str]:
        return [*self.tally.faults, *self.undrawn]

    @property
    def document(self) -> dict[str, Any]:
        figures = [
            {"id": figure.id, "dir": str(figure.folder.resolve())}
            | ({"reading": figure.options.reading} if figure.reading else {})
            for figure in self.items
        ]
        summary = {"summary": str(self.summary_folder.resolve())} if self.summary_folder else {}
        return {**self.tally.document, "figures": figures, **summary}


def run_figures(workspace: Workspace) -> FiguresRun:
    """Figures that share a cell compute it once."""
    figures, options = figures_of(workspace.command.requests), workspace.options
    for style in filter(None, {figure.options.draw.style for figure in figures}):
        read_style(style)  # a faulty one is refused before anything is computed
    figures = gather_figures(figures, workspace)
    items, undrawn = {}, []
    for figure in [] if options.stage == "run" else figures:
        try:
            items[figure] = _written(figure, workspace)
        except InputError as error:  # one faulty figure must not cost the others
            undrawn.append(str(error))
            workspace.listener.warn(f"Error: {error}")
    pictures = {}
    if options.reading == "all":
        for paper in dict.fromkeys(item.paper for item in items.values()):
            if files := readings_picture([item for item in items.values() if item.paper == paper]):
                write_files(folder := Path(options.out, "figures", paper), files)
                pictures[paper] = folder / READINGS_FILE
    claims = {figure: item.claims for figure, item in items.items()}
    if (robustness := robustness_of(claims)) is None:
        return FiguresRun(items, undrawn, pictures, None, None, workspace.tally)
    names = ", ".join(dict.fromkeys(figure.id for figure in robustness.figures))
    with parent_run(workspace, f"Sweep over {', '.join(robustness.keys)}: {names}") as parent:
        parent.sentences.append(robustness.caveat)
        parent.files |= robustness.files(workspace.command.text)
    return FiguresRun(items, undrawn, pictures, robustness, parent.folder, workspace.tally)


def gather_figures(figures: list[ExpandedFigure], workspace: Workspace) -> list[ExpandedFigure]:
    """Get all cells into the store: first the pilots, which decide the settings of the others."""
    figures = [_tuned(figure, workspace) for figure in figures]
    endings = endings_of(*(figure.points for figure in figures))
    workspace.gather([use for figure in figures for use in _uses(figure)], endings)
    for figure in figures:
        workspace.store.clear_other_places(_use(figure), figure.cells)
    return figures


def drawn(
    figure: ExpandedFigure, stored: Mapping[CellKey, StoredCell], store: Store
) -> DrawnFigure:
    """Draw, judge and log the figure, unless the store has it from the same inputs."""
    if (drawing := store.find_figure(key := drawing_key(figure, stored))) is None:
        drawing = render_figure(figure, stored, store)
        store.log_figure(drawing, key, _use(figure), figure.label, figure.variant)
    return drawing


def _tuned(figure: ExpandedFigure, workspace: Workspace) -> ExpandedFigure:
    n_cells_a_round = sum(history.search.n_cells_a_round for history in figure.histories)
    with workspace.keeping_workers(n_cells_a_round):
        return figure.tuned(partial(workspace.measure, use=_use(figure)))


def _use(figure: ExpandedFigure) -> Use:
    tags = {"variant": figure.variant_text[:1000]} if figure.variant else {}
    tags |= {"reading": figure.options.reading}
    return Use.of_figure(figure.id, figure.options.profile.name, figure.name, tags)


def _uses(figure: ExpandedFigure) -> list[tuple[Cell, Use]]:
    use, places = _use(figure), figure.places
    return [(cell, replace(use, places=places[cell.key])) for cell in figure.cells]


def _written(figure: ExpandedFigure, workspace: Workspace) -> Item:
    stored, store, look = workspace.tally.stored, workspace.store, figure.options.draw
    drawing = restyled = drawn(figure, stored, store)
    if look.is_restyled:  # it stays out of the store, from which reports and records are made
        restyled = render_figure(figure, stored, store, look)
    write_files(figure.folder, restyled.files)
    return Item(**figure.label.label_fields, figure=drawing)
