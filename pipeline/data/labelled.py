"""Trained models that know the names of their columns, and the last date that they have heard.

The core works on arrays, by position. What it learns from named columns is wrapped here, so that
frames reach it in the learned order. The labels are saved beside the model, as plain JSON.
"""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from pipeline.core import saving
from pipeline.core.errors import InputError
from pipeline.core.identity import DECLARED
from pipeline.core.recording import Recording, as_rows
from pipeline.core.series import Array
from pipeline.data.arguments import array_of, arrays_of
from pipeline.readouts.classifier import Classifier, sequences_of

if TYPE_CHECKING:
    from pipeline.data.dataset import Dataset

STEP_SLACK = 1.5  # a step may be so many times longer, or shorter, than any that was learned


@dataclass(frozen=True)
class Dates:
    """Where a recording stands, in seconds since 1970. A date without a zone counts as UTC."""

    last_s: float
    shortest_step_s: float
    longest_step_s: float
    n_undated: int = 0  # rows that were heard since, as arrays

    @staticmethod
    def of(times_s: Array | None) -> "Dates | None":
        if times_s is None or len(times_s) < 2 or not np.all((steps := np.diff(times_s)) > 0):
            return None
        return Dates(float(times_s[-1]), float(steps.min()), float(steps.max()))

    def followed_by(self, times_s: Array | None, n_rows: int, name: str) -> "Dates":
        """Refuse rows whose dates do not go on from here."""
        if times_s is None:
            return replace(self, n_undated=self.n_undated + n_rows)
        least = self.shortest_step_s * (self.n_undated + 1 / STEP_SLACK)
        most = self.longest_step_s * (self.n_undated + STEP_SLACK)
        if not least <= times_s[0] - self.last_s <= most:
            since = f", and {self.n_undated} rows without dates since" if self.n_undated else ""
            raise InputError(
                f"{name} begins at {_written(times_s[0])}, and must go on from the last date "
                f"heard: {_written(self.last_s)}{since}. For another recording use after(rows). "
                "An array is taken for the next rows, whatever their dates."
            )
        steps = np.diff(times_s) / [[self.shortest_step_s], [self.longest_step_s]]
        if not np.all(steps > 0):
            raise InputError(f"{name} has dates that repeat or fall. Sort by the dates.")
        if np.any(steps[0] < 1 / STEP_SLACK) or np.any(steps[1] > STEP_SLACK):
            warnings.warn(
                f"{name}: the dates are uneven, and rows are taken as evenly spaced.", stacklevel=4
            )
        return replace(self, last_s=float(times_s[-1]), n_undated=0)


@dataclass(frozen=True)
class Labels:
    """Those of a model's series, or of its inputs. Arrays have neither names nor dates."""

    names: list[str] | None = None
    dates: Dates | None = None

    def matched(self, rows: Any, name: str) -> Any:
        """Return a frame's named columns in the learned order, and anything else as it is."""
        if not hasattr(rows, "iloc"):
            return rows
        frame, names = _as_frame(rows), _names_of(rows)
        if self.names is None or names is None or _channel_names(rows) == self.names:
            return frame.iloc[:, _channels(frame)]
        if any(
            names.count(learned) != 1 or self.names.count(learned) > 1 for learned in self.names
        ):
            raise InputError(
                f"{name} has the columns {', '.join(names)}, and the model has learned "
                f"{', '.join(self.names)}. Give it one of each, or pass an array to go by position."
            )
        return frame.iloc[:, [names.index(learned) for learned in self.names]]

    def followed_by(self, rows: Any, name: str) -> "Labels":
        if self.dates is None or rows is None:
            return self
        n_rows = len(as_rows(self.matched(rows, name), name=name))
        return replace(self, dates=self.dates.followed_by(_times_s(rows, name), n_rows, name))

    def restarted(self, rows: Any, name: str) -> "Labels":
        """Return those of another recording. Its columns may all have other names."""
        names = _channel_names(rows)
        is_renamed = names and not {*names} & {*(self.names or ())}
        times_s = _times_s(rows, name)
        dates = Dates.of(times_s)
        if self.dates and times_s is not None:  # a few rows do not show every kind of step
            dates = replace(dates or self.dates, last_s=float(times_s[-1]), n_undated=0)
            dates = replace(
                dates,
                shortest_step_s=min(dates.shortest_step_s, self.dates.shortest_step_s),
                longest_step_s=max(dates.longest_step_s, self.dates.longest_step_s),
            )
        return Labels(names if is_renamed else self.names, dates)


class Labelled:
    """A trained model that takes frames by their names. All else is the model's own."""

    def __init__(self, model: Any, series: Labels, inputs: Labels | None) -> None:
        self.model, self.series_labels, self.input_labels = model, series, inputs

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "model":  # copying asks before there is a model
            raise AttributeError(name)
        return getattr(self.model, name)


class LabelledMap(Labelled):
    """An observer hears its inputs, and a filter the series itself."""

    def predict(self, inputs: Any) -> Array:
        labels = self.input_labels or self.series_labels
        return self.model.predict(labels.matched(inputs, "inputs"))


class LabelledClassifier(Labelled):
    def predict(self, sequences: Any) -> Array:
        return self.model.predict(_matched_each(sequences, self.series_labels))

    def scores(self, sequences: Any) -> Array:
        return self.model.scores(_matched_each(sequences, self.series_labels))


class LabelledForecaster(Labelled):
    def forecast(self, n_steps: int, inputs: Any = None) -> Array:
        return self.model.forecast(n_steps, self._next_inputs(inputs)[0])

    def interval(
        self, n_steps: int, coverage: float = 0.9, inputs: Any = None
    ) -> tuple[Array, Array]:
        return self.model.interval(n_steps, coverage, self._next_inputs(inputs)[0])

    def hear(self, rows: Any, inputs: Any = None) -> None:
        series_labels = self.series_labels.followed_by(rows, "rows")
        inputs, input_labels = self._next_inputs(inputs)
        self.model.hear(self.series_labels.matched(rows, "rows"), inputs)
        self.series_labels, self.input_labels = series_labels, input_labels

    def after(self, rows: Any, inputs: Any = None) -> "LabelledForecaster":
        series_labels, input_labels = self.series_labels.restarted(rows, "rows"), self.input_labels
        if input_labels:
            input_labels = input_labels.restarted(inputs, "inputs")
            inputs = input_labels.matched(inputs, "inputs")
        model = self.model.after(series_labels.matched(rows, "rows"), inputs)
        return LabelledForecaster(model, series_labels, input_labels)

    def _next_inputs(self, inputs: Any) -> tuple[Any, Labels | None]:
        if (labels := self.input_labels) is None:
            return inputs, None
        return labels.matched(inputs, "inputs"), labels.followed_by(inputs, "inputs")


def labelled(model: Any, series: Labels, inputs: Labels | None) -> Any:
    """Return the model as it is, if it has learned from arrays, takes no rows, or is a user's."""
    if type(model) not in DECLARED or (series == Labels() and inputs in (None, Labels())):
        return model
    if isinstance(model, Classifier):
        return LabelledClassifier(model, series, inputs)
    if hasattr(model, "forecast"):
        return LabelledForecaster(model, series, inputs)
    return LabelledMap(model, series, inputs) if hasattr(model, "predict") else model


def labelled_arrays(recordings: Any, name: str) -> tuple[list[Array], Labels]:
    """Return each recording (time, channel) in the first one's order, and the last one's dates."""
    is_list = isinstance(recordings, list | tuple) and any(hasattr(r, "iloc") for r in recordings)
    if not is_list:
        return arrays_of(recordings, name), _labels_of(recordings, name)
    arrays = arrays_of(recordings, name)
    all_names = [_channel_names(recording) for recording in recordings]
    first, last = next(filter(None, all_names), None), _labels_of(recordings[-1], name)
    for index, names in enumerate(all_names):
        if names and first and {*names} & {*first}:
            matched = Labels(first).matched(recordings[index], f"{name}[{index}]")
            arrays[index] = as_rows(matched)
    is_named_alike = all(names is None or {*names} == {*(first or ())} for names in all_names)
    return arrays, Labels(first if is_named_alike else None, last.dates)


def labelled_sequences(sequences: Any) -> tuple[list[Array], Labels]:
    """Return each sequence (time, channel), with its columns in the first one's order."""
    labels = Labels()
    if isinstance(sequences, list | tuple) and sequences and hasattr(sequences[0], "iloc"):
        array_of(sequences[0], "sequences[0]")  # which says what to do about a column of text
        labels = Labels(_channel_names(sequences[0]))
    return sequences_of(_matched_each(sequences, labels)), labels


def _matched_each(sequences: Any, labels: Labels) -> Any:
    if not isinstance(sequences, list | tuple):
        return sequences
    return [labels.matched(rows, f"sequences[{index}]") for index, rows in enumerate(sequences)]


def labels_of_file(dataset: "Dataset") -> dict[str, Any]:
    """Return, as they are saved, the labels of a model that has learned this file."""
    last = dataset.parts[-1]
    if not isinstance(last.content, Recording):
        return {}
    dates = Dates.of(_seconds(last.times.at(np.arange(len(last.content)))))

    def labels(columns: Sequence[Any]) -> Labels:
        names = [column.name for column in columns]
        return Labels([*map(_plain, names)] if all(names) else None, dates)

    inputs = labels(dataset.input_columns) if dataset.input_columns else None
    return _as_saved(labels(dataset.columns), inputs)


def save(trained: object, path: str | Path) -> None:
    """Write a trained model to a file."""
    if isinstance(trained, Labelled):
        saving.save(trained.model, path, _as_saved(trained.series_labels, trained.input_labels))
    else:
        saving.save(trained, path)


def load(path: str | Path) -> Any:
    """Read a trained model from a file."""
    return load_bytes(saving.read(path), str(path))


def load_bytes(content: bytes, origin: str) -> Any:
    return labelled(saving.load_bytes(content, origin), *labels_in(content))


def labels_in(content: bytes) -> tuple[Labels, Labels | None]:
    """Return those of a saved model's series, and of its inputs if it has any."""

    def labels(saved: Mapping[str, Any]) -> Labels:
        return Labels(saved["names"], saved["dates"] and Dates(**saved["dates"]))

    if not (saved := saving.labels_in(content)):
        return Labels(), None
    return labels(saved["series"]), saved["inputs"] and labels(saved["inputs"])


def _as_saved(series: Labels, inputs: Labels | None) -> dict[str, Any]:
    return {"series": asdict(series), "inputs": inputs and asdict(inputs)}


def _labels_of(rows: Any, name: str) -> Labels:
    try:
        return Labels(_channel_names(rows), Dates.of(_times_s(rows, name)))
    except InputError:  # an index may be a mere label, and has been warned of
        return Labels(_channel_names(rows))


def _as_frame(rows: Any) -> Any:
    return rows.to_frame() if rows.ndim == 1 else rows


def _plain(name: object) -> str:
    return str(name).strip()


def _names_of(rows: Any) -> list[str] | None:
    """pandas numbers the columns that nobody has named."""
    if not hasattr(rows, "iloc"):
        return None
    names = [_plain(name) for name in _as_frame(rows).columns]
    return None if names == [*map(str, range(len(names)))] else names


def _channel_names(rows: Any) -> list[str] | None:
    names = _names_of(rows)
    return names and [names[place] for place in _channels(_as_frame(rows))]


def _channels(frame: Any) -> list[int]:
    from pipeline.data.frames import undated_columns  # pandas is there already

    return undated_columns(frame)


def _times_s(rows: Any, name: str) -> Array | None:
    if not hasattr(rows, "iloc"):
        return None
    from pipeline.data.frames import dates_in

    return _seconds(dates_in(_as_frame(rows), name))


def _seconds(times: Any) -> Array | None:
    """Row numbers and times of day are no dates."""
    if getattr(times, "dtype", np.dtype(float)).kind != "M":
        return None
    in_utc = times.tz_convert(None) if times.tz else times
    return np.asarray(in_utc.to_numpy("datetime64[us]").astype(float) / 1e6)


def _written(time_s: float) -> str:
    date = np.datetime64(round(1e6 * time_s), "us").item()
    return str(date).removesuffix(" 00:00:00")
