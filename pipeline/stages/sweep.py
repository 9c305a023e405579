"""A multirun over cells: computed together, and summarised over seeds."""

import secrets
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from pipeline.figures.render import caveats, count_cells, load_results
from pipeline.figures.sweep import SweepSummary
from pipeline.runner.cells import Setup, build_setup
from pipeline.runner.studies import GridPoint, describe_settings
from pipeline.stages.files import write_files
from pipeline.stages.gather import compute_missing, find_stored
from pipeline.stages.request import Request
from pipeline.stages.terminal import Terminal, number
from pipeline.tables.export import csv_bytes
from pipeline.tracking.store import Store


def plan_sweep(requests: Sequence[Request]) -> list[GridPoint]:
    """Return one point for each distinct cell of the jobs."""
    first = requests[0].settings
    keys = [key for key in first if any(r.settings[key] != first[key] for r in requests)]
    setups: dict[str, Setup] = {}
    points = {}
    for request in requests:
        swept = {key: request.settings[key] for key in keys}
        if repr(swept) not in setups:
            setups[repr(swept)] = build_setup(request.catalog, request.settings)
        setup, label = setups[repr(swept)], ", ".join(describe_settings(swept))
        for seed in range(
            request.options.seed, request.options.seed + (request.options.seeds or 1)
        ):
            point = GridPoint("sweep", "sweep", swept, setup, range(seed, seed + 1), label)
            points[setup.config_key, seed] = point
    return list(points.values())


def run_sweep(requests: Sequence[Request], command: str, terminal: Terminal) -> bool:
    """Return whether every cell has a result."""
    points, options = plan_sweep(requests), requests[0].options
    cells = [cell for point in points for cell in point.cells]
    store = Store(Path(options.out))
    gathered = find_stored(cells, options, store, command)
    name = f"{datetime.now():%Y-%m-%d_%H-%M-%S}_{secrets.token_hex(2)}"
    folder = Path(options.out, "sweeps", name)
    run, use = store.start_sweep(name)
    files: dict[str, bytes] = {}
    try:
        compute_missing([(cell, use) for cell in cells], gathered, options, store, terminal)
        results = load_results(points, gathered.stored, store)
        counts = count_cells(results)
        counts["older"] = sum(not stored.is_current for stored in gathered.stored.values())
        summary = SweepSummary(results, list(points[0].swept))
        run_ids = [getattr(gathered.stored.get(cell.key), "run_id", None) for cell in cells]
        files["results.csv"] = csv_bytes(summary.over_seeds)
        files["cells.csv"] = csv_bytes(summary.by_cell.assign(run_id=run_ids))
        if options.stage != "run":
            files |= summary.plot(" ".join(["Mean ± s.d. over seeds.", *caveats(counts), command]))
    finally:
        is_complete = bool(files) and not gathered.failed
        store.finish_sweep(
            run, {"command": command}, gathered.counts, files, is_complete=is_complete
        )
    write_files(folder, files)

    _show(summary, terminal)
    for line in (*caveats(counts), gathered.summary, f"Files: {', '.join(files)} in {folder}"):
        terminal.say(line)
    document = {"cells": gathered.counts, "run_id": run.info.run_id, "dir": str(folder.resolve())}
    terminal.document({**document, "results": summary.over_seeds.to_dict("records")})
    return is_complete


def _show(summary: SweepSummary, terminal: Terminal) -> None:
    rows = []
    for row in summary.over_seeds.to_dict("records"):
        spreads = {name: f" ± {number(row[f'{name}_std'])}" for name in summary.metrics}
        scores = [number(row[f"{n}_mean"]) + spreads[n] * (row["n"] > 1) for n in summary.metrics]
        rows.append([*(str(row[key]) for key in summary.keys), *scores, str(row["n"])])
    terminal.table([*summary.keys, *summary.metrics, "Seeds"], rows)
