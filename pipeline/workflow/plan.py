"""What a command would cost."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from pipeline.execution.resources import Resources
from pipeline.experiment.cells import Cell, CellKey
from pipeline.experiment.points import GridPoint
from pipeline.experiment.results import plain_numbers
from pipeline.experiment.search import Numbers, run_searches
from pipeline.experiment.studies import endings_of
from pipeline.workflow.expansion import cell_of, figures_of, retest_points, search_of, sweep_points
from pipeline.workflow.workspace import Endings, Stock, Workspace


@dataclass(frozen=True, eq=False)
class Plan:
    cells_by_item: dict[str, list[Cell]]
    stock: Stock
    resources: Resources

    @property
    def n_present(self) -> int:
        return len(self.stock.stored) + len(self.stock.recorded)

    @property
    def n_cells(self) -> int:
        return self.n_present + len(self.stock.ended) + len(self.stock.backlog.cells)

    @property
    def document(self) -> dict[str, Any]:
        backlog = self.stock.backlog
        return {
            "cells": {"total": self.n_cells, "missing": len(backlog.cells)},
            "core_hours": backlog.core_hours(),
            **({"gpu_hours": backlog.gpu_hours()} if self.resources.backend == "jax" else {}),
            "peak_memory_gb": backlog.peak_memory_gb,
        }


def plan_cost(workspace: Workspace) -> Plan:
    cells_by_item, endings = _requested_cells(workspace)
    cells = [cell for of_item in cells_by_item.values() for cell in of_item]
    return Plan(cells_by_item, workspace.take_stock(cells, endings), workspace.resources)


def _requested_cells(workspace: Workspace) -> tuple[dict[str, list[Cell]], Endings]:
    command, measure = workspace.command, partial(_as_far_as_known, workspace)
    if command.kind == "figures":
        figures = [figure.tuned(measure) for figure in figures_of(command.requests)]
        endings = endings_of(*(figure.points for figure in figures))
        return {figure.name: figure.cells for figure in figures}, endings
    if command.kind == "cell":
        return {"cell": [cell_of(command.request)]}, {}
    if command.kind == "sweep":
        points = sweep_points(command.requests)
    else:
        (history,) = run_searches([search_of(command.request)], measure)
        points = [*history.pilots, *retest_points(command.request, history)]
    return {command.kind: [cell for point in points for cell in point.cells]}, {}


def _as_far_as_known(workspace: Workspace, points: list[GridPoint]) -> dict[CellKey, Numbers]:
    """Retrace a search as far as its cells are there. Later trials are drawn blindly."""
    cells = [cell for point in points for cell in point.cells]
    stock = workspace.take_stock(cells)
    results = {key: finished.result for key, finished in stock.recorded.items()}
    results |= {key: workspace.store.load(stored) for key, stored in stock.stored.items()}
    return {c.key: plain_numbers(results[c.key]) if c.key in results else {} for c in cells}
