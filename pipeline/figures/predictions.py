"""The files and the plain words that a cell on a user's data ends with."""

import numpy as np
import pandas as pd

from pipeline.core.recording import FILE_ROW
from pipeline.core.series import Array, Result
from pipeline.data.predictions import (
    FUTURE,
    HELD_OUT,
    beat_predictions,
    recorded_rows,
    series_predictions,
)
from pipeline.plots.predictions import draw_beats, draw_series
from pipeline.runner.cells import Cell
from pipeline.tables.export import csv_bytes

MAX_DRAWN_ROWS = 5000
MAX_DRAWN_CROSSINGS = 60
MIN_CONTEXT_ROWS = 30


def prediction_files(cell: Cell, result: Result) -> dict[str, bytes]:
    """Return ``predictions.csv`` and the plot; nothing, if the metrics kept no predictions."""
    files, values = cell.setup.files, result.values
    title = f"{cell.setup.choices['model']} on {cell.setup.choices['task']}: {files['data'].name}"
    footer = " ".join([*comparisons(result), f"Seed {cell.seed}."])
    if "predicted_beat_s" in values:
        rows = beat_predictions(values["predicted_beat_s"])
        return {"predictions.csv": csv_bytes(rows), **draw_beats(title, rows, footer)}
    if not {"output", "baseline", "prediction"} <= values.keys():
        return {}
    tables, panels = [], {}
    for part, dataset, rows in series_predictions(values, files):
        places = values["output" if part == HELD_OUT else "prediction"].axes[FILE_ROW]
        name = part.capitalize() + f" ({dataset.name})" * (len(files) > 1)
        n_drawn = _legible_rows(rows["predicted"].to_numpy()[:: len(dataset.columns)])
        name += f", first {n_drawn} rows" * (len(places) > n_drawn)
        is_forecast = part == FUTURE or "persistence" in rows
        n_before = max(n_drawn, MIN_CONTEXT_ROWS) * is_forecast
        before = np.arange(max(0, places[0] - n_before), places[0])
        panels[name] = rows.iloc[: n_drawn * len(dataset.columns)]
        if len(before):
            panels[name] = pd.concat([recorded_rows(dataset, before), panels[name]])
        tables.append(rows.assign(part=part))
    table = pd.concat(tables)
    table.insert(2, "part", table.pop("part"))
    plot = draw_series(title, panels, files["data"].times.name, footer)
    return {"predictions.csv": csv_bytes(table), **plot}


def comparisons(result: Result) -> list[str]:
    """Say which rivals the model beats on the held-out data, and to which it loses."""
    if "nrmse" in result.scalars:
        subject = "On held-out data, by normalised RMSE, the model"
        return [_compared(subject, result.scalars["nrmse"], _rivals(result, "_nrmse"), sign=-1)]
    if "predicted_beat_s" not in result.values or "f_measure" not in result.values:
        return []
    scores, rivals = result.values["f_measure"], _rivals(result, "_f_measure")
    return [
        _compared(f"By F-measure, the model with tuning '{tuning}'", ours, rivals, sign=1)
        for tuning, ours in zip(scores.axes["tuning"], scores.values[:, 0], strict=True)
    ]


def _rivals(result: Result, suffix: str) -> dict[str, float]:
    named = {k.removesuffix(suffix): v for k, v in result.scalars.items() if k.endswith(suffix)}
    return {name.replace("_", " "): score for name, score in named.items() if name != "mean"}


def _compared(subject: str, ours: float, rivals: dict[str, float], sign: int) -> str:
    sides: dict[str, list[str]] = {"beats": [], "ties with": [], "loses to": []}
    for name, score in rivals.items():
        side = (
            "ties with" if ours == score else "beats" if sign * ours > sign * score else "loses to"
        )
        sides[side].append(f"{name} ({score:.3g})")
    told = [f"{side} {', '.join(names)}" for side, names in sides.items() if names]
    return f"{subject} ({ours:.3g}) {'; it '.join(told)}."


def _legible_rows(values: Array) -> int:
    """Return how many rows can be drawn before their swings merge into a block."""
    crossings = np.flatnonzero(np.diff(values > np.mean(values)))
    n_rows = crossings[MAX_DRAWN_CROSSINGS] if len(crossings) > MAX_DRAWN_CROSSINGS else len(values)
    return int(min(n_rows, MAX_DRAWN_ROWS))
