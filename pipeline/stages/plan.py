"""What a command would cost."""

from collections.abc import Sequence

from pipeline.core.errors import InputError
from pipeline.runner.cells import Cell
from pipeline.runner.outlook import Outlook
from pipeline.runner.resources import GB, resources_of
from pipeline.stages.cells import plan_cell, plan_figures, plan_sweep
from pipeline.stages.request import Command
from pipeline.stages.terminal import Terminal
from pipeline.tracking.location import Location


def show_plan(command: Command) -> bool:
    items, terminal = _items(command), command.terminal
    cells = list({cell.key: cell for own in items.values() for cell in own}.values())
    outlook = _outlook(cells, command)
    resources = resources_of(command.options.executor)
    if len(items) > 1:
        _show_items(items, outlook, terminal)
    terminal.say(f"{len(cells) - len(outlook.cells)} of {len(cells)} cells are stored.")
    terminal.say(outlook.describe(resources))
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


def _items(command: Command) -> dict[str, list[Cell]]:
    if command.kind == "figures":
        return {plan.name: plan.cells for plan in plan_figures(command.requests)}
    if command.kind == "sweep":
        return {"sweep": [cell for point in plan_sweep(command.requests) for cell in point.cells]}
    return {"cell": [plan_cell(command.requests[0])]}


def _outlook(cells: Sequence[Cell], command: Command) -> Outlook:
    options = command.options
    if not Location(options.out).exists:  # planning creates no store, and then needs no MLflow
        return Outlook(cells, lambda setup: None)
    from pipeline.stages.gather import gathering

    with gathering(command) as gatherer:
        wanted = [] if options.reuse == "none" else cells
        stored = gatherer.store.find(wanted, any_code=options.reuse == "any")
    return Outlook([c for c in cells if c.key not in stored], gatherer.store.recorded_cpu_s)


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
