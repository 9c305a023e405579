"""One cell, named on the command line."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.cli.gather import gathering
from pipeline.cli.request import Command
from pipeline.cli.requested import plan_cell
from pipeline.cli.terminal import Terminal
from pipeline.core.errors import InputError
from pipeline.core.files import write_files
from pipeline.core.series import Result
from pipeline.runner.cells import Cell
from pipeline.store.finished import Use
from pipeline.store.runs import EXPLORATION
from pipeline.tables.export import number
from pipeline.tables.results import plain_numbers

UNUSABLE = (
    "No usable network could be drawn: it may be too sparse or too weakly coupled. Change the "
    "model's settings, or try another seed."
)
OUTLASTS_DELAYS = (
    "The memory outlasts the delays that were tried, so memory and capacity are too low. Raise the "
    "first of task.n_delays; a recording needs the rows for that."
)


def run_cell(command: Command) -> bool:
    """Return whether the cell did not fail."""
    cell, terminal = plan_cell(command.requests[0]), command.terminal
    about_data = _describe_files(cell, terminal)
    with gathering(command) as gatherer:
        gatherer.gather([(cell, Use(EXPLORATION, {}))])
    if cell.key not in gatherer.stored:
        terminal.say(gatherer.summary)
        run_id = gatherer.failed.get(cell.key)
        terminal.document({"run_id": run_id, "reused": False, "metrics": {}} | about_data)
        return not gatherer.failed

    stored, reused = gatherer.stored[cell.key], not gatherer.computed
    result = gatherer.store.load(stored)
    metrics = plain_numbers(result)
    origin = f"reused ({stored.origin})" if reused else "computed"
    terminal.say(cell.name)
    rows = [[name, number(value)] for name, value in metrics.items()]
    terminal.table(["Metric", "Value"], rows + _long_series(result, metrics) * (not about_data))
    terminal.say(f"Run {stored.run_id}: {origin}, {result.cpu_s:.1f} CPU seconds.")
    if metrics.get("outlasts_delays"):
        terminal.warn(OUTLASTS_DELAYS)
    sheet = command.requests[0].catalog.sheet(cell.setup.choices["task"])
    if metrics.get("unusable"):
        if about_data or sheet:
            raise InputError(UNUSABLE)
        terminal.warn(UNUSABLE)
    if (about_data or sheet) and command.options.stage != "run":
        from pipeline.figures.predictions import comparisons, prediction_files
        from pipeline.figures.sheet import sheet_files

        files = sheet_files(sheet, cell, result) if sheet else prediction_files(cell, result)
        write_files(folder := _folder(cell, command, "sheets" if sheet else "predictions"), files)
        gatherer.store.attach(stored, files)
        remarks = [] if sheet else comparisons(result)
        for line in (*remarks, f"Files: {', '.join(files) or 'none'} in {folder}"):
            terminal.say(line)
        about_data["dir"] = str(folder.resolve())
    terminal.document({"run_id": stored.run_id, "reused": reused, "metrics": metrics} | about_data)
    return True


def _describe_files(cell: Cell, terminal: Terminal) -> dict[str, Any]:
    summaries = {key: dataset.summary() for key, dataset in cell.setup.files.items()}
    for dataset, read in zip(cell.setup.files.values(), summaries.values(), strict=True):
        several = f" in {len(dataset.parts)} recordings" * (len(dataset.parts) > 1)
        terminal.say(
            f"Read {dataset.path}: {read['rows']} rows{several} of "
            f"{', '.join(column.label for column in dataset.columns)}; {read['missing']} missing; "
            f"first {read['first']:.15g}, last {read['last']:.15g}."
        )
    if caution := getattr(cell.setup.task, "caution", None):
        terminal.warn(caution)
    return summaries


def _folder(cell: Cell, command: Command, kind: str) -> Path:
    setup = cell.setup
    words = [Path(setup.files["data"].name).stem[:40]] if setup.files else []
    words += [
        setup.choices["task"],
        setup.choices["model"],
        setup.config_key[:6],
        f"seed{cell.seed}",
    ]
    return Path(command.options.out, kind, re.sub(r"\W+", "-", " ".join(words)).strip("-"))


def _long_series(result: Result, shown: dict[str, float]) -> list[list[str]]:
    names = {name.partition("/")[0] for name in shown}
    return [
        [name, f"{' × '.join(map(str, np.shape(series.values)))} values, in the run's artifact"]
        for name, series in result.values.items()
        if name not in names
    ]
