"""A cell's predictions, back in the user's own units and times."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from pipeline.core.recording import FILE_ROW, Recording
from pipeline.core.series import Array, Series
from pipeline.data.dataset import Dataset

HELD_OUT, FUTURE, FILTERED = "held out", "future", "filtered"


def recorded_rows(dataset: Dataset, places: Array) -> pd.DataFrame:
    """Return the time, the column and the recorded value of each place and channel."""
    assert isinstance(dataset.content, Recording)
    recorded = np.where(dataset.content.is_filled, np.nan, dataset.content.values)
    padded = np.vstack([recorded, np.full(recorded.shape[1], np.nan)])
    return pd.DataFrame(
        {
            "time": pd.Index(dataset.times.at(places)).repeat(len(dataset.columns)),
            "column": [column.label for column in dataset.columns] * len(places),
            "actual": padded[np.minimum(places, len(recorded))].ravel(),
        }
    )


def series_predictions(
    values: Mapping[str, Series], files: Mapping[str, Dataset]
) -> Iterator[tuple[str, Dataset, pd.DataFrame]]:
    """Yield each part's name, the file that it is set against, and its rows."""
    scored, baseline = files.get("train_data", files["data"]), values["baseline"]
    rivals = {
        name: baseline.values[:, index].ravel()
        for index, name in enumerate(baseline.axes["baseline"])
    }
    yield HELD_OUT, scored, _beside(values["output"], scored).assign(**rivals)
    if len(places := values["prediction"].axes[FILE_ROW]):
        part = FUTURE if places[0] else FILTERED
        yield part, files["data"], _beside(values["prediction"], files["data"])


def beat_predictions(predicted: Series) -> pd.DataFrame:
    """A positive offset is early."""
    beats_s, tunings = predicted.axes.values()
    rows = pd.DataFrame({"beat_s": np.tile(beats_s, len(tunings))})
    rows["tuning"] = tunings.repeat(len(beats_s))
    rows["predicted_s"] = predicted.values.T.ravel()
    return rows.assign(offset_ms=1e3 * (rows["beat_s"] - rows["predicted_s"]))


def _beside(predicted: Series, dataset: Dataset) -> pd.DataFrame:
    rows = recorded_rows(dataset, predicted.axes[FILE_ROW])
    return rows.assign(predicted=predicted.values.ravel())
