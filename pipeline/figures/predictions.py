"""The files and the plain words that a cell on a user's data ends with."""

import numpy as np
import pandas as pd

from pipeline.core.recording import FILE_ROW
from pipeline.core.series import Result
from pipeline.data.dataset import Dataset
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

MAX_DRAWN_ROWS = 600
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
        name += f", first {MAX_DRAWN_ROWS} rows" * (len(places) > MAX_DRAWN_ROWS)
        is_forecast = part == FUTURE or "persistence" in rows
        n_before = min(max(len(places), MIN_CONTEXT_ROWS), MAX_DRAWN_ROWS // 2) * is_forecast
        panels[name] = _drawn(rows, dataset, np.arange(max(0, places[0] - n_before), places[0]))
        tables.append(rows.assign(part=part))
    table = pd.concat(tables)
    table.insert(2, "part", table.pop("part"))
    plot = draw_series(title, panels, files["data"].times.name, footer)
    return {"predictions.csv": csv_bytes(table), **plot}


def comparisons(result: Result) -> list[str]:
    """Say which rivals the model beats on the held-out data, and to which it loses."""
    scores = result.scalars
    if "nrmse" in scores:
        measure, sign, ours = "nrmse", -1, scores["nrmse"]
    elif "last_interval_f_measure" in scores and "f_measure" in result.values:
        measure, sign, ours = "f_measure", 1, result.values["f_measure"].values[-1, 0]
    else:
        return []
    sides: dict[str, list[str]] = {"beats": [], "ties with": [], "loses to": []}
    for key, score in scores.items():
        if (rival := key.removesuffix(f"_{measure}")) not in (key, "mean"):
            side = "beats" if sign * ours > sign * score else "loses to"
            sides["ties with" if ours == score else side].append(
                f"{rival.replace('_', ' ')} ({score:.3g})"
            )
    told = [f"{side} {' and '.join(rivals)}" for side, rivals in sides.items() if rivals]
    name = {"nrmse": "normalised RMSE", "f_measure": "F-measure"}[measure]
    return [f"On held-out data, by {name}, the model ({ours:.3g}) {'; it '.join(told)}."]


def _drawn(rows: pd.DataFrame, dataset: Dataset, before: np.ndarray) -> pd.DataFrame:
    shown = rows.iloc[: MAX_DRAWN_ROWS * len(dataset.columns)]
    return pd.concat([recorded_rows(dataset, before), shown]) if len(before) else shown
