"""What a cell on a user's data ends with: its predictions in their own units and times, a picture,
and plain words.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes

from pipeline.config.catalog import natural_order
from pipeline.core.recording import FILE_ROW, Recording
from pipeline.core.series import Array, Result, Series
from pipeline.data.dataset import Dataset, Part
from pipeline.experiment.cells import Cell
from pipeline.experiment.export import counted, csv_bytes
from pipeline.metrics.beats import BeatScores
from pipeline.plots.page import journal_style, new_page, saved
from pipeline.plots.style import MARKERS, literal
from pipeline.tasks.beats import BeatPrediction

HELD_OUT, FUTURE, FILTERED = "held out", "future", "filtered"
MAX_TRACES = 6
NOT_RIVALS = ["time", "column", "actual", "predicted", "origin", "lead", "lower", "upper"]
RIVAL_STYLES = [("C7", "dotted"), ("C2", "dashdot"), ("C0", "dashed")]
FAR_OFF = 3  # a rival with so many times the model's error is drawn faintly
MAX_DRAWN_ROWS = 5000
MAX_DRAWN_CROSSINGS = 60
MIN_CONTEXT_ROWS = 30
UNITS_S = {"days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}
MAX_COUNTED_CLASSES = 25
MAX_NAMED_CLASSES = 50
MAX_CLASS_LETTERS = 24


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


def class_predictions(cell: Cell, values: Mapping[str, Series]) -> pd.DataFrame:
    """Return a row for each held-out sequence. One on which the model diverged has no class."""
    task: Any = cell.setup.task
    parts = cell.setup.files.get("test_data", cell.setup.files["data"]).parts
    names, baseline = np.append(np.unique(task.data.labels), ""), values["baseline_class"]
    return pd.DataFrame(
        {
            "recording": np.array([part.name for part in parts])[task.is_tested],
            "actual": task.test.labels,
            "predicted": names[values["predicted_class"].values],
            **dict(zip(baseline.axes["baseline"], names[baseline.values.T], strict=True)),
        }
    )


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


def draw_series(
    title: str,
    panels: Mapping[str, Sequence[tuple[str, pd.DataFrame]]],
    time_name: str,
    footer: str,
    coverage: float | None = None,
) -> dict[str, bytes]:
    """One column of axes for each panel, and in it one row for each of its labelled tables.

    A table has `time`, `column`, `actual` and `predicted`, and a forecast's also `origin`, `lead`,
    and the `lower` and `upper` bound for that `coverage`. Anything else in it is a rival.
    """
    n_traces = max(map(len, panels.values()))
    if n_traces > MAX_TRACES:
        footer += f" The first {MAX_TRACES} series are drawn."
    n_traces = min(n_traces, MAX_TRACES)
    with journal_style():
        figure = new_page(literal(title), (7.0, 1.1 + 1.8 * n_traces), footer)
        grid = figure.subplots(n_traces, len(panels), squeeze=False)
        for stack, (name, traces) in zip(grid.T, panels.items(), strict=True):
            for axes, leftmost, (label, rows) in zip(stack, grid[:, 0], traces, strict=False):
                _draw_channel(axes, rows, coverage)
                if leftmost.get_ylabel() != literal(label):
                    axes.set_ylabel(literal(label))
            for axes in stack[len(traces) :]:
                axes.set_axis_off()
            stack[0].set_title(literal(name), loc="left")
            stack[: len(traces)][-1].set_xlabel(literal(time_name))
        grid[0, -1].legend(
            *grid[0, 0].get_legend_handles_labels(), loc="upper left", bbox_to_anchor=(1, 1)
        )
        return saved(figure)


def draw_beats(title: str, rows: pd.DataFrame, footer: str) -> dict[str, bytes]:
    with journal_style():
        figure = new_page(literal(title), (7.0, 3.8), footer)
        above, below = figure.subplots(2, sharex=True, height_ratios=[1, 2])
        beats_s = rows["beat_s"].drop_duplicates()
        above.plot(beats_s, 1e3 * beats_s.diff(), "k", lw=0.8)
        above.set_ylabel("Interval (ms)")
        above.ticklabel_format(useOffset=False)
        below.axhline(0, color="k", lw=0.5)
        for marker, (name, of_tuning) in zip(
            MARKERS, rows.groupby("tuning", sort=False), strict=False
        ):
            label = (
                f"{name} ({of_tuning['offset_ms'].isna().sum()} of {len(of_tuning)} beats missed)"
            )
            below.plot(
                of_tuning["beat_s"], of_tuning["offset_ms"], marker, ms=2.5, mew=0, label=label
            )
        below.set(xlabel="Time (s)", ylabel="Beat − predicted peak (ms)")
        below.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0)
        return saved(figure)


def draw_confusion(title: str, rows: pd.DataFrame, footer: str) -> dict[str, bytes]:
    """Each square has a number of sequences, and is shaded by their share of the true class."""
    classes = sorted({*rows["actual"], *rows["predicted"]} - {""}, key=natural_order)
    counts = pd.crosstab(rows["actual"], rows["predicted"])
    counts = counts.reindex(index=classes, columns=classes, fill_value=0)
    shares = counts.div(rows["actual"].value_counts().reindex(classes), axis=0).fillna(0).to_numpy()
    names = [literal(name[:MAX_CLASS_LETTERS]) for name in classes]
    are_long = max(map(len, names)) > 3 or len(names) > MAX_COUNTED_CLASSES
    side_in = min(6.5, 2.2 + 0.16 * len(classes) + 0.06 * max(map(len, names)))
    with journal_style():
        figure = new_page(literal(title), (side_in + 0.8, side_in), footer)
        axes = figure.subplots()
        image = axes.imshow(shares, cmap="Blues", vmin=0, vmax=1)
        figure.colorbar(image, label="Share of the true class", shrink=0.8)
        ticks = range(0, len(classes), math.ceil(len(classes) / MAX_NAMED_CLASSES))
        axes.set_xticks(ticks, names[:: ticks.step], rotation=90 if are_long else 0)
        axes.set_yticks(ticks, names[:: ticks.step])
        axes.set(xlabel="Predicted class", ylabel="True class")
        axes.spines[:].set_visible(True)
        if len(classes) <= MAX_COUNTED_CLASSES:
            for row, column in np.argwhere(shares):
                color = "w" if shares[row, column] > 0.5 else "k"
                count = str(counts.iloc[row, column])
                axes.text(column, row, count, color=color, ha="center", va="center", size="small")
        return saved(figure)


def _draw_channel(axes: Axes, rows: pd.DataFrame, coverage: float | None) -> None:
    actual, origins = rows["actual"], np.flatnonzero(rows.get("lead") == 1) - 1
    time = rows["time"]
    if time.dtype.kind in "mM":
        has_dates = time.dtype.kind == "M"
        time = time.dt.tz_localize(None) if has_dates else pd.Timestamp(0) + time
        axes.xaxis.set_major_locator(locator := dates.AutoDateLocator(minticks=2, maxticks=5))
        with_dates = dates.ConciseDateFormatter(locator)
        axes.xaxis.set_major_formatter(with_dates if has_dates else dates.DateFormatter("%H:%M:%S"))
    axes.plot(time, actual, color="k", lw=0.8, label="Your data")
    if len(origins):
        ring: dict[str, Any] = {"color": "k", "mfc": "w", "ms": 3, "mew": 0.7, "zorder": 4}
        known = actual.interpolate().iloc[origins]
        axes.plot(time.iloc[origins], known, "o", label="Origin", **ring)
        if rows["lead"].max() > 1:  # break the lines between one forecast and the next
            order = np.insert(np.arange(len(rows)), origins + 1, origins)
            is_break = np.diff(order, prepend=-1) == 0
            time, rows = time.iloc[order], rows.iloc[order].select_dtypes("number").astype(float)
            rows.loc[is_break] = np.nan
        edge = 0.5 if rows["lower"].count() > 1 else 4  # one row's band is nothing but its edge
        band: dict[str, Any] = {"color": "C1", "alpha": 0.2, "lw": edge, "zorder": 0}
        label = f"{100 * (coverage or 0):g}% interval"
        axes.fill_between(time, rows["lower"], rows["upper"], label=label, **band)
    marker = "." if rows["predicted"].count() < 10 else None
    axes.plot(time, rows["predicted"], color="C1", lw=1.1, marker=marker, label="Model", zorder=3)
    rivals = rows.columns.drop(NOT_RIVALS, errors="ignore")
    low, high = axes.get_ylim()
    for name, (color, style) in zip(rivals, RIVAL_STYLES, strict=False):
        label = literal(name.replace("_", " ").capitalize())
        misses = rows[[name, "predicted"]].sub(rows["actual"], axis=0).abs().mean()
        alpha = 0.3 if misses[name] > FAR_OFF * misses["predicted"] else 1
        axes.plot(
            time, rows[name], color=color, ls=style, lw=0.8, alpha=alpha, label=label, zorder=1
        )
    room = (high - low) / 4  # a rival that is far off leaves the plot, and does not flatten it
    axes.set_ylim(*np.clip(axes.get_ylim(), low - room, high + room))


def prediction_files(cell: Cell, result: Result) -> dict[str, bytes]:
    """Return the tables and the plot; nothing, if the metrics kept no predictions."""
    files, values = cell.setup.files, result.values
    title = f"{cell.setup.choices['model']} on {cell.setup.choices['task']}: {files['data'].name}"
    remarks = [*comparisons(result, files["data"]), *beat_scoring(cell, result)]
    footer = " ".join([*remarks, f"Seed {cell.seed}."])
    if "predicted_beat_s" in values:
        rows = beat_predictions(values["predicted_beat_s"])
        return {"predictions.csv": csv_bytes(rows), **draw_beats(title, rows, footer)}
    if "predicted_class" in values:
        rows = class_predictions(cell, values)
        return {"predictions.csv": csv_bytes(rows), **draw_confusion(title, rows, footer)}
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


def comparisons(result: Result, dataset: Dataset | None = None) -> list[str]:
    """Say which rivals the model beats on the held-out data, and to which it loses."""
    if "nrmse" in result.scalars:
        subject = "On held-out data, by normalised RMSE, the model"
        rivals, remarks = _rivals(result, "_nrmse"), []
        if _lacks_season(result):
            rivals.pop("seasonal naive", None)
            remarks = [
                "There is no season, so seasonal naive is persistence; task.season sets one."
            ]
        if "valid_rows" in result.scalars:
            remarks.append(_valid_time(result.scalars, dataset))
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
    if "predicted_class" in result.values:
        scalars, rivals = result.scalars, _rivals(result, "_accuracy")
        del rivals["balanced"]
        subject = f"On {scalars['n_held_out']:.0f} held-out sequences, by accuracy, the model"
        return [
            _compared(subject, scalars["accuracy"], rivals, sign=1),
            f"Its 95% interval is {scalars['accuracy_low']:.3g} to {scalars['accuracy_high']:.3g}.",
        ]
    if "predicted_beat_s" not in result.values or "f_measure" not in result.values:
        return []
    scores, rivals = result.values["f_measure"], _rivals(result, "_f_measure")
    return [
        _compared(f"By F-measure, the model with tuning '{tuning}'", ours, rivals, sign=1)
        for tuning, ours in zip(scores.axes["tuning"], scores.values[:, 0], strict=True)
    ]


def beat_scoring(cell: Cell, result: Result) -> list[str]:
    """Say what an F-measure means: its tolerance, and what was left out."""
    task = cell.setup.task
    scores = [metric for metric in cell.setup.metrics if type(metric) is BeatScores]
    if not (scores and isinstance(task, BeatPrediction)):
        return []
    trimmed = f"The first {task.settling_s:g} s of each rhythm are not scored"
    if task.beat_times_s and "predicted_beat_s" in result.values:
        n_left_out = len(task.beat_times_s) - len(result.values["predicted_beat_s"].values)
        trimmed = f"The first {task.settling_s:g} s, {counted(n_left_out, 'beat')}, are not scored"
    return [f"A hit is a peak within ±{scores[0].window_ms:g} ms of a beat. {trimmed}."]


def _valid_time(scalars: Mapping[str, float], dataset: Dataset | None) -> str:
    """In the file's time, a row lasts as long as it does on average."""
    n_rows = scalars["valid_rows"]
    spans = [f"{n_rows:.4g} {'row' if n_rows == 1 else 'rows'}"]
    if dataset and (times := dataset.times).name != "row" and n_rows:
        first, last = times.at(times.places[[0, -1]])
        duration = (last - first) / (len(times.places) - 1) * n_rows
        spans.append(_span_text(duration, times.name))
    if "valid_lyapunov_times" in scalars:
        spans.append(f"{scalars['valid_lyapunov_times']:.3g} Lyapunov times")
    bound = "at least " if scalars["valid_to_the_end"] else ""
    return f"Its valid time is {bound}{', or '.join(spans)}."


def _span_text(duration: Any, time_name: str) -> str:
    if not isinstance(duration, pd.Timedelta):
        return f"{duration:.4g} in {time_name}"
    seconds = duration.total_seconds()
    unit = next((name for name, size_s in UNITS_S.items() if seconds >= 2 * size_s), "seconds")
    return f"{seconds / UNITS_S[unit]:.4g} {unit}"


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
