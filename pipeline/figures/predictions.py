"""The files and the plain words that a cell on a user's data ends with."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np
import pandas as pd

from pipeline.core.series import Array, Result
from pipeline.data.predictions import (
    FUTURE,
    Stretch,
    beat_predictions,
    scores_by_lead,
    series_predictions,
)
from pipeline.experiment.cells import Cell
from pipeline.experiment.export import csv_bytes
from pipeline.plots.predictions import draw_beats, draw_series

MAX_DRAWN_ROWS = 5000
MAX_DRAWN_CROSSINGS = 60
MIN_CONTEXT_ROWS = 30


def prediction_files(cell: Cell, result: Result) -> dict[str, bytes]:
    """Return the tables and the plot; nothing, if the metrics kept no predictions."""
    files, values = cell.setup.files, result.values
    title = f"{cell.setup.choices['model']} on {cell.setup.choices['task']}: {files['data'].name}"
    footer = " ".join([*comparisons(result), f"Seed {cell.seed}."])
    if "predicted_beat_s" in values:
        rows = beat_predictions(values["predicted_beat_s"])
        return {"predictions.csv": csv_bytes(rows), **draw_beats(title, rows, footer)}
    if not {"output", "baseline", "prediction"} <= values.keys():
        return {}
    stretches = list(series_predictions(values, files))
    table = pd.concat(s.rows.assign(part=s.kind, recording=s.recording.name) for s in stretches)
    table.insert(2, "part", table.pop("part"))
    if all(len(dataset.parts) == 1 for dataset in files.values()):
        del table["recording"]
    else:
        table.insert(0, "recording", table.pop("recording"))
    panels: dict[str, list[tuple[str, pd.DataFrame]]] = {}
    for _, (first, *others) in groupby(stretches, key=lambda stretch: stretch.kind):
        n_drawn = _legible_rows(first.rows["predicted"].to_numpy()[:: len(first.dataset.columns)])
        name = first.kind.capitalize()
        if len(files) > 1:
            name += f" ({first.dataset.name})"
        if len(first.rows) > n_drawn * len(first.dataset.columns):
            name += f", first {n_drawn} rows"
        left_out = ["seasonal_naive"] if _lacks_season(result) else []
        panels[name] = [t for s in (first, *others) for t in _traces(s, n_drawn, left_out)]
    coverage = getattr(cell.setup.task, "coverage", None)
    plot = draw_series(title, panels, files["data"].times.name, footer, coverage)
    tables = {"predictions.csv": table}
    if "lead" in table:
        rivals = list(values["baseline"].axes["baseline"])
        tables["scores.csv"] = scores_by_lead(table.reset_index(drop=True), rivals)
    return {**{name: csv_bytes(rows) for name, rows in tables.items()}, **plot}


def comparisons(result: Result) -> list[str]:
    """Say which rivals the model beats on the held-out data, and to which it loses."""
    if "nrmse" in result.scalars:
        subject = "On held-out data, by normalised RMSE, the model"
        rivals, remarks = _rivals(result, "_nrmse"), []
        if _lacks_season(result):
            rivals.pop("seasonal naive", None)
            remarks = [
                "There is no season, so seasonal naive is persistence; task.season sets one."
            ]
        if "coverage" in result.scalars:
            remarks.append(f"Its intervals held {result.scalars['coverage']:.0%} of the values.")
        if n_floored := result.scalars.get("floored"):
            remarks.append(
                f"Forecasts or lower bounds raised to 0, since the series was never negative: "
                f"{n_floored:.0f} (task.allow_negative=true lifts that floor)."
            )
        if n_dropouts := result.scalars.get("dropouts"):
            remarks.append(f"Lone readings near 0 that were taken for gaps: {n_dropouts:.0f}.")
        return [_compared(subject, result.scalars["nrmse"], rivals, sign=-1), *remarks]
    if "predicted_beat_s" not in result.values or "f_measure" not in result.values:
        return []
    scores, rivals = result.values["f_measure"], _rivals(result, "_f_measure")
    return [
        _compared(f"By F-measure, the model with tuning '{tuning}'", ours, rivals, sign=1)
        for tuning, ours in zip(scores.axes["tuning"], scores.values[:, 0], strict=True)
    ]


def _lacks_season(result: Result) -> bool:
    return result.scalars.get("season") == 1


def _traces(
    stretch: Stretch, n_drawn: int, left_out: list[str]
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield each channel's label and rows. A forecast is drawn after the rows that led to it."""
    columns = stretch.dataset.columns
    rows = stretch.rows.iloc[: n_drawn * len(columns)].drop(columns=left_out, errors="ignore")
    if stretch.kind == FUTURE or "persistence" in rows:
        rows = pd.concat([stretch.before(max(n_drawn, MIN_CONTEXT_ROWS)), rows], ignore_index=True)
    owner = f"{stretch.recording.name}\n" if len(stretch.dataset.parts) > 1 else ""
    for index, column in enumerate(columns):
        yield owner + column.label, rows.iloc[index :: len(columns)]


def _rivals(result: Result, suffix: str) -> dict[str, float]:
    named = {k.removesuffix(suffix): v for k, v in result.scalars.items() if k.endswith(suffix)}
    return {name.replace("_", " "): score for name, score in named.items() if name != "mean"}


def _compared(subject: str, ours: float, rivals: dict[str, float], sign: int) -> str:
    sides: dict[str, list[str]] = {"beats": [], "ties with": [], "loses to": []}
    for name, score in rivals.items():
        side = "beats" if sign * ours > sign * score else "loses to"
        if f"{ours:.3g}" == f"{score:.3g}":
            side = "ties with"
        sides[side].append(f"{name} ({score:.3g})")
    told = [f"{side} {', '.join(names)}" for side, names in sides.items() if names]
    return f"{subject} ({ours:.3g}) {'; it '.join(told)}."


def _legible_rows(values: Array) -> int:
    """Return how many rows can be drawn before their swings merge into a block."""
    crossings = np.flatnonzero(np.diff(values > np.mean(values)))
    n_rows = crossings[MAX_DRAWN_CROSSINGS] if len(crossings) > MAX_DRAWN_CROSSINGS else len(values)
    return int(min(n_rows, MAX_DRAWN_ROWS))
