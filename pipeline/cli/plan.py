"""What a command would cost."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from pipeline.cli.request import Command
from pipeline.cli.requested import plan_cell, plan_figures, plan_retest, plan_search, plan_sweep
from pipeline.cli.terminal import Terminal
from pipeline.config.options import Options
from pipeline.core.errors import InputError
from pipeline.core.series import Result
from pipeline.runner.cells import Cell, CellKey
from pipeline.runner.endings import Ending, chances_to_run
from pipeline.runner.outlook import Outlook, duration
from pipeline.runner.points import GridPoint
from pipeline.runner.resources import GB, resources_of
from pipeline.runner.search import Measure, Numbers, run_searches
from pipeline.runner.studies import endings_of
from pipeline.store import archive
from pipeline.store.finished import RESULT_FILE
from pipeline.store.location import Location
from pipeline.tables.results import plain_numbers

if TYPE_CHECKING:
    from pipeline.store.runs import Store


def show_plan(command: Command) -> bool:
    store, terminal = _existing_store(command), command.terminal
    items, endings = _items(command, store)
    cells = list({cell.key: cell for own in items.values() for cell in own}.values())
    outlook, n_stored = _outlook(cells, endings, store, command.options)
    resources = resources_of(command.options.executor)
    if len(items) > 1:
        _show_items(items, outlook, terminal)
    terminal.say(f"{n_stored} of {len(cells)} cells are stored.")
    terminal.say(outlook.describe(resources))
    if endings:
        _show_endings(outlook, len(cells) - n_stored - len(outlook.cells), endings, terminal)
    try:
        outlook.require_fit(resources)
    except InputError as error:
        terminal.warn(f"A run would be refused: {error}")
    terminal.document(
        {
            "cells": {"total": len(cells), "missing": len(outlook.cells)},
            "core_hours": outlook.core_hours(),
            "peak_memory_gb": outlook.peak_memory_gb,
        }
    )
    return True


def _items(
    command: Command, store: "Store | None"
) -> tuple[dict[str, list[Cell]], dict[CellKey, Ending]]:
    measure = _foreseen(store, command.options)
    if command.kind == "search":
        (history,) = run_searches([plan_search(command.requests[0])], measure)
        points = [*history.pilots, *plan_retest(command.requests[0], history)]
        return {"search": [cell for point in points for cell in point.cells]}, {}
    if command.kind == "figures":
        plans = [plan.tuned(measure) for plan in plan_figures(command.requests)]
        return {plan.name: plan.cells for plan in plans}, endings_of(*(p.points for p in plans))
    if command.kind == "sweep":
        return {"sweep": [c for point in plan_sweep(command.requests) for c in point.cells]}, {}
    return {"cell": [plan_cell(command.requests[0])]}, {}


def _foreseen(store: "Store | None", options: Options) -> Measure:
    """Retrace a search as far as its cells are there. Later trials are drawn blindly."""

    def measure(points: list[GridPoint]) -> dict[CellKey, Numbers]:
        cells = [cell for point in points for cell in point.cells]
        found = _recorded(cells, options) if options.reuse == "recorded" else {}
        if store is not None:
            found |= {key: store.load(own) for key, own in store.find(cells, options.reuse).items()}
        blind: dict[CellKey, Numbers] = {cell.key: {} for cell in cells}
        return blind | {key: plain_numbers(result) for key, result in found.items()}

    return measure


def _existing_store(command: Command) -> "Store | None":
    if not Location(command.options.out).exists:  # planning creates none, and then needs no MLflow
        return None
    from pipeline.cli.gather import gathering

    with gathering(command) as gatherer:
        return gatherer.store


def _outlook(
    cells: Sequence[Cell],
    endings: Mapping[CellKey, Ending],
    store: "Store | None",
    options: Options,
) -> tuple[Outlook, int]:
    """Return what is left to do, and how many cells are there."""
    stored = store.find(cells, options.reuse) if store else {}
    present = {key: cell.run.data.metrics for key, cell in stored.items()}
    on_curves = {own.key: own for ending in endings.values() for own in ending.earlier}
    is_reused = options.reuse == "recorded"
    results = _recorded(cells if is_reused else list(on_curves.values()), options)
    recorded: dict[CellKey, Numbers] = {key: result.scalars for key, result in results.items()}
    present = recorded | present if is_reused else present
    missing = [
        cell
        for cell in cells
        if cell.key not in present
        and not (cell.key in endings and endings[cell.key].has_come(present))
    ]
    shares = chances_to_run(endings, recorded | present)
    return Outlook(missing, store.recorded_cpu_s if store else lambda _: None, shares), len(present)


def _recorded(cells: Sequence[Cell], options: Options) -> dict[CellKey, Result]:
    if not cells:
        return {}
    from pipeline.store.records import Evidence

    finished_cells = Evidence.at(options.evidence).current_cells(cells)
    return {key: archive.unpack(own.files[RESULT_FILE]) for key, own in finished_cells.items()}


def _show_endings(
    outlook: Outlook, n_ended: int, endings: Mapping[CellKey, Ending], terminal: Terminal
) -> None:
    in_full_h = sum(outlook.cost(cell).cpu_s for cell in outlook.cells) / 3600
    n_open = sum(cell.key in endings for cell in outlook.cells)
    terminal.say(
        f"That allows for curves that end at chance: {n_ended} cells have ended, and {n_open} may. "
        "Each of those counts by how often the stored and recorded seeds got that far, and in full "
        f"if there are none. If no more end, it takes {duration(in_full_h)}."
    )


def _show_items(items: dict[str, list[Cell]], outlook: Outlook, terminal: Terminal) -> None:
    missing_keys = {cell.key for cell in outlook.cells}
    rows = []
    for name, cells in items.items():
        distinct = {cell.key: cell for cell in cells}
        missing = [cell for key, cell in distinct.items() if key in missing_keys]
        peak_gb = max((outlook.cost(cell).memory_bytes for cell in missing), default=0) / GB
        costs = [f"{outlook.core_hours(missing):.3f}", f"{peak_gb:.2f}"]
        rows += [[name, str(len(distinct)), str(len(missing)), *costs]] * bool(cells)
    rows.sort(key=lambda row: -float(row[3]))
    terminal.table(["Item", "Cells", "Missing", "Core-hours", "Peak GB"], rows)
    terminal.say("Items share cells, which the total counts once.")
