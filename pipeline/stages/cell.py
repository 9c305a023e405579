"""One cell, named on the command line."""

from pathlib import Path

import numpy as np

from pipeline.core.series import Result
from pipeline.runner.cells import Cell, build_setup
from pipeline.runner.studies import describe_settings
from pipeline.stages.gather import compute_missing, find_stored
from pipeline.stages.request import Request
from pipeline.stages.terminal import Terminal, number
from pipeline.tables.results import plain_numbers
from pipeline.tracking.store import EXPLORATION, Store, Use


def run_cell(request: Request, command: str, terminal: Terminal) -> bool:
    """Return whether the cell has a result."""
    options = request.options
    changed = {key: value for key, value in request.settings.items() if "." in key}
    setup = build_setup(request.catalog, request.settings)
    cell = Cell(setup, options.seed, ", ".join(describe_settings(changed)))
    store = Store(Path(options.out))
    gathered = find_stored([cell], options, store, command)
    compute_missing([(cell, Use(EXPLORATION, {}))], gathered, options, store, terminal)
    if gathered.failed:
        terminal.document({"run_id": gathered.failed[cell.key], "reused": False, "metrics": {}})
        return False

    stored, reused = gathered.stored[cell.key], not gathered.computed
    result = store.load(stored)
    metrics = plain_numbers(result)
    origin = "computed" if not reused else "reused" if stored.is_current else "from older code"
    terminal.say(cell.name)
    rows = [[name, number(value)] for name, value in metrics.items()]
    terminal.table(["Metric", "Value"], rows + _long_series(result, metrics))
    terminal.say(f"Run {stored.run_id}: {origin}, {result.cpu_s:.1f} CPU seconds.")
    terminal.document({"run_id": stored.run_id, "reused": reused, "metrics": metrics})
    return True


def _long_series(result: Result, shown: dict[str, float]) -> list[list[str]]:
    names = {name.partition("/")[0] for name in shown}
    return [
        [name, f"{' × '.join(map(str, np.shape(series.values)))} values, in the run's artifact"]
        for name, series in result.values.items()
        if name not in names
    ]
