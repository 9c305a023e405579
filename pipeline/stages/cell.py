"""One cell, named on the command line."""

import numpy as np

from pipeline.core.series import Result
from pipeline.stages.cells import plan_cell
from pipeline.stages.gather import gathering
from pipeline.stages.request import Command
from pipeline.stages.terminal import number
from pipeline.tables.results import plain_numbers
from pipeline.tracking.parcel import Use
from pipeline.tracking.store import EXPLORATION


def run_cell(command: Command) -> bool:
    """Return whether the cell did not fail."""
    cell, terminal = plan_cell(command.requests[0]), command.terminal
    with gathering(command) as gatherer:
        gatherer.gather([(cell, Use(EXPLORATION, {}))])
    if cell.key not in gatherer.stored:
        terminal.say(gatherer.summary)
        terminal.document({"run_id": gatherer.failed.get(cell.key), "reused": False, "metrics": {}})
        return not gatherer.failed

    stored, reused = gatherer.stored[cell.key], not gatherer.computed
    result = gatherer.store.load(stored)
    metrics = plain_numbers(result)
    origin = f"reused ({stored.origin})" if reused else "computed"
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
