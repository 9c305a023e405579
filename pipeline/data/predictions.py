"""A cell's predictions, back in the user's own units and times."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pipeline.core.recording import FILE_ROW, Recording
from pipeline.core.series import Array, Series
from pipeline.data.dataset import Dataset, Part

HELD_OUT, FUTURE, FILTERED = "held out", "future", "filtered"


@dataclass(frozen=True, eq=False)
class Stretch:
    """What was predicted for consecutive places of one recording, beside what it holds there."""

    kind: str
    dataset: Dataset
    recording: Part
    start: int
    rows: pd.DataFrame

    def before(self, n_places: int) -> pd.DataFrame:
        places = np.arange(max(0, self.start - n_places), self.start)
        return _recorded_rows(self.dataset, self.recording, places)


def series_predictions(
    values: Mapping[str, Series], files: Mapping[str, Dataset]
) -> Iterator[Stretch]:
    scored, baseline = files.get("train_data", files["data"]), values["baseline"]
    rivals = dict(zip(baseline.axes["baseline"], baseline.values.swapaxes(0, 1), strict=True))
    lines = rivals | _forecast_lines(values, "output", "")
    yield from _stretches(HELD_OUT, scored, values["output"], lines)
    if len(places := values["prediction"].axes[FILE_ROW]):
        kind = FUTURE if places[0] else FILTERED
        lines = _forecast_lines(values, "prediction", "prediction_")
        yield from _stretches(kind, files["data"], values["prediction"], lines)


def scores_by_lead(rows: pd.DataFrame, rivals: Sequence[str]) -> pd.DataFrame:
    """Score a forecast's held-out rows: each recording's columns at each lead, and over all."""
    rows = rows.dropna(subset="actual")
    keys = [key for key in ("recording", "column", "lead") if key in rows]
    misses = rows[["predicted", *rivals]].sub(rows["actual"], axis=0).fillna(np.inf)
    misses.columns = ["rmse", *(f"{name}_rmse" for name in rivals)]
    terms = misses.assign(coverage=rows["actual"].between(rows["lower"], rows["upper"]))
    terms = terms.join(rows[keys])
    groups = pd.concat([terms, terms.assign(lead="all")]).groupby(keys, sort=False)
    scores = groups[misses.columns].agg(lambda m: math.hypot(*m) / math.sqrt(len(m)))
    scores.insert(0, "n", groups.size())
    return scores.assign(coverage=groups["coverage"].mean()).reset_index()


def beat_predictions(predicted: Series) -> pd.DataFrame:
    """A positive offset is early."""
    beats_s, tunings = predicted.axes.values()
    rows = pd.DataFrame({"beat_s": np.tile(beats_s, len(tunings))})
    rows["tuning"] = tunings.repeat(len(beats_s))
    rows["predicted_s"] = predicted.values.T.ravel()
    return rows.assign(offset_ms=1e3 * (rows["beat_s"] - rows["predicted_s"]))


def _forecast_lines(values: Mapping[str, Series], name: str, prefix: str) -> dict[str, Array]:
    """Return the bounds, and for held-out rows the leads. Other tasks have neither."""
    if f"{prefix}half_width" not in values:
        return {}
    middle, half = values[name].values, values[f"{prefix}half_width"].values
    # Version 0.2.0 stored no lower bounds: its intervals were symmetric.
    lower = values[f"{prefix}lower"].values if f"{prefix}lower" in values else middle - half
    leads = {"lead": values["lead"].aligned_to(values[name])} if name == "output" else {}
    return {"lower": lower, "upper": middle + half, **leads}


def _stretches(
    kind: str, dataset: Dataset, predicted: Series, others: Mapping[str, Array]
) -> Iterator[Stretch]:
    """Undo the numbering of `FILE_ROW`, which runs on from one recording to the next."""
    numbers, lengths = predicted.axes[FILE_ROW], [len(p.times.places) for p in dataset.parts]
    if numbers[0] >= sum(lengths):
        owners, ahead = np.divmod(numbers - sum(lengths), len(numbers) // len(lengths))
        places = np.take(lengths, owners) + ahead
    else:
        starts = np.cumsum([0, *lengths[:-1]])
        owners = np.searchsorted(starts, numbers, side="right") - 1
        places = numbers - starts[owners]
    for owner in np.unique(owners):
        belongs, recording = owners == owner, dataset.parts[owner]
        lines = {"predicted": predicted.values, **others}
        rows = _recorded_rows(dataset, recording, places[belongs])
        rows = rows.assign(**{name: line[belongs].ravel() for name, line in lines.items()})
        start, by_row = int(places[belongs][0]), places[belongs].repeat(len(dataset.columns))
        if "lower" in rows:  # an origin is the last row that a forecast has heard
            leads = rows.pop("lead").to_numpy() if "lead" in rows else by_row - start + 1
            rows = rows.assign(origin=pd.Index(recording.times.at(by_row - leads)), lead=leads)
        yield Stretch(kind, dataset, recording, start, rows)


def _recorded_rows(dataset: Dataset, recording: Part, places: Array) -> pd.DataFrame:
    """Return the time, the column and the recorded value of each place and channel."""
    content = recording.content
    assert isinstance(content, Recording)
    recorded = content.measured
    padded = np.vstack([recorded, np.full(recorded.shape[1], np.nan)])
    return pd.DataFrame(
        {
            "time": pd.Index(recording.times.at(places)).repeat(len(dataset.columns)),
            "column": [column.label for column in dataset.columns] * len(places),
            "actual": padded[np.minimum(places, len(recorded))].ravel(),
        }
    )
