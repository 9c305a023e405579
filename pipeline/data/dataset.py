"""Files' chosen columns, as recordings on even grids and without gaps."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pipeline.core.errors import InputError
from pipeline.core.recording import Events, Recording
from pipeline.core.series import Array
from pipeline.data.clock import clocks_of, tells_time
from pipeline.data.dates import dates_of, is_clock_time
from pipeline.data.formats import read_table
from pipeline.data.options import (
    MAX_FILE_BYTES,
    Account,
    ReadOptions,
    option,
    require_bytes,
    require_size,
)
from pipeline.data.table import Column, Table
from pipeline.data.timeline import Timeline, timeline_of
from pipeline.data.values import (
    filled,
    numbers_of,
    places_to_keep,
    require_results,
    without_markers,
)

MAX_RECORDINGS = 1000
MAX_LABELLED_RECORDINGS = 20_000
_SECONDS_NAME = re.compile(r"\b(time|seconds?|secs?|onset)\b")


@dataclass(frozen=True, eq=False)
class Part:
    """One recording. The signal is `content`, and `inputs` are further columns of its rows."""

    name: str
    content: Recording | Events
    times: Timeline
    n_rows: int
    n_missing: int = 0
    inputs: Recording | None = None
    later_inputs: Recording | None = None  # in the rows after the signal has ended
    label: str = ""  # its class


@dataclass(frozen=True, eq=False)
class Dataset:
    """What was read for one key of a task: one recording, or several."""

    path: str
    name: str
    sha256: str
    columns: list[Column]
    parts: list[Part]
    notes: list[str]
    input_columns: Sequence[Column] = ()

    @property
    def content(self) -> Recording | Events:
        """That of the first recording, as are the `times`."""
        return self.parts[0].content

    @property
    def times(self) -> Timeline:
        return self.parts[0].times

    @property
    def n_missing(self) -> int:
        return sum(part.n_missing for part in self.parts)

    @property
    def values(self) -> Array:
        contents = [part.content for part in self.parts]
        return np.vstack(
            [c.times_s[:, None] if isinstance(c, Events) else c.values for c in contents]
        )

    def summary(self) -> dict[str, Any]:
        several = {"recordings": [part.name for part in self.parts]} if self.parts[1:] else {}
        return {
            "rows": sum(part.n_rows for part in self.parts),
            "columns": [column.name or column.number for column in self.columns],
            "missing": self.n_missing,
            "first": float(self.values[0, 0]),
            "last": float(self.values[-1, 0]),
            **several,
        }


def read_series(
    path: str,
    options: ReadOptions,
    inputs: Sequence[int | str] = (),
    label: int | str | None = None,
) -> Dataset:
    """Read the signal's columns: those named, or the only one, or all but the inputs and the label.

    `label` is the column that has each recording's class.
    """
    with _opened(path, options) as (table, account, sha256):
        heard = [table.find(choice, "task.inputs") for choice in inputs]
        chosen = [table.find(choice, "task.columns") for choice in options.columns or ()]
        if len({*heard, *chosen}) < len(heard + chosen):
            raise InputError("a column is named twice among task.columns and task.inputs")
        naming = [] if options.group is None else [table.find(options.group, "task.group")]
        labelling = [] if label is None else [table.find(label, "task.label")]
        if {*labelling} & {*heard, *chosen}:
            raise InputError("task.label is among the columns that are heard, which gives it away")
        timing = [table.find(c, "task.time") for c in options.time or () if c != "none"]
        groups = {Path(path).name: np.arange(len(table))}
        if naming:
            groups = _groups(naming[0], MAX_LABELLED_RECORDINGS if labelling else MAX_RECORDINGS)
        classes = _classes(labelling[0], groups, bool(naming)) if labelling else {}
        longest = table.take(max(groups.values(), key=len))
        others = [c for c in table.columns if c not in heard + chosen + naming + labelling + timing]
        timers = [c for c in others if tells_time(longest.columns[c.number], longest, account)]
        spare = [c for c in others if c not in timers]
        for column in (c for c in others if c.kind == "text" and not chosen):
            require_results(column)
        takes_all = bool(heard or labelling)
        if takes_all and not chosen:  # among many, a dead channel is no reason to stop
            spare = _varying(spare, table, account)
        if labelling and not chosen:
            spare = _varying_within(spare, groups, account)
        chosen = chosen or _signals(spare, table, takes_all)
        account.settle(columns=[table.handle(column) for column in chosen])
        # Marks and markers are judged on the whole column, which has the most evidence.
        values = np.column_stack([_values(column, table, account) for column in chosen + heard])
        parts, n_values = [], 0
        clocks = clocks_of(timers, table, list(groups.values()), account)
        timed = {column.number for clock in clocks if clock for column in clock.columns}
        unused = [c.label for c in timers if c.kind == "numbers" and c.number not in timed]
        if unused and not options.columns:
            account.note(f"Left out as times or counts: {', '.join(unused)}.")
        for (name, rows), clock in zip(groups.items(), clocks, strict=True):
            times = timeline_of(clock, account) if clock else Timeline.counted("row", len(rows))
            columns = [column.take(rows) for column in chosen + heard]
            part = _part(name, values[rows], columns, len(chosen), times, account)
            parts.append(replace(part, label=classes.get(name, "")))
            require_size(0, n_values := n_values + len(part.times.places) * len(chosen))
        if n_filled := sum(_n_filled(part) for part in parts):
            account.note(
                f"Filled {n_filled} missing values by straight lines; they are never scored."
            )
    return replace(_dataset(path, sha256, chosen, parts, account), input_columns=heard)


def spare_columns(path: str, options: ReadOptions, inputs: Sequence[int | str]) -> list[int | str]:
    """Return the columns of varying numbers that no option names, and that tell no time."""
    with _opened(path, options) as (table, account, _):
        choices = {
            "inputs": inputs,
            "columns": options.columns or (),
            "time": [choice for choice in options.time or () if choice != "none"],
            "group": () if options.group is None else [options.group],
        }
        named = [table.find(c, f"task.{key}") for key, names in choices.items() for c in names]
        spare = [c for c in table.columns if c not in named and not tells_time(c, table, account)]
        return [table.handle(column) for column in _varying(spare, table, account)]


def read_events(path: str, options: ReadOptions) -> Dataset:
    """Read times in seconds: from the column that is named, or else that looks most like them."""
    with _opened(path, options) as (table, account, sha256):
        column = _column_of_seconds(table, account)
        if len(table.columns) == 1:  # an empty line between two events is no gap
            column = column.take(np.flatnonzero(column.cells != ""))
        account.settle(columns=[table.handle(table.columns[column.number])])
        clock = dates_of(column, account) if column.kind == "dates" else pd.Index([])
        if isinstance(clock, pd.TimedeltaIndex):
            times_s = clock.total_seconds().to_numpy()
        else:
            times_s = numbers_of(column, table, account)
        if not (is_later := np.diff(times_s, prepend=-np.finfo(float).tiny) > 0).all():
            raise column.fault(
                int(np.argmin(is_later)),
                "is missing, below 0 or out of order. Times in seconds are needed: sort them, or "
                "name their column in task.columns",
            )
    seconds = Timeline.counted("time_s", len(times_s))
    part = Part(Path(path).name, Events(times_s), seconds, len(times_s))
    return _dataset(path, sha256, [column], [part], account)


def joined(datasets: Sequence[Dataset]) -> Dataset:
    """Return the recordings of several files as one dataset."""
    first, *others = datasets
    if not others:
        return first
    labels = [column.label for column in first.columns]
    for other in others:
        theirs = [column.label for column in other.columns]
        if len(theirs) != len(labels) or (theirs != labels and {*theirs} & {*labels}):
            raise InputError(
                f"{other.path} has the signal {', '.join(theirs)}, and {first.path} has "
                f"{', '.join(labels)}. Name the same columns of each, in task.columns."
            )
    is_named_apart = len({dataset.name for dataset in datasets}) == len(datasets)
    parts = []
    for dataset in datasets:
        file = dataset.name if is_named_apart else dataset.path
        for part in dataset.parts:
            name = file if part.name == dataset.name else f"{file}: {part.name}"
            parts.append(replace(part, name=name))
    return Dataset(
        ", ".join(dataset.path for dataset in datasets),
        f"{Path(first.name).stem} and {len(others)} more",
        hashlib.sha256(" ".join(dataset.sha256 for dataset in datasets).encode()).hexdigest(),
        first.columns,
        parts,
        [f"{dataset.name}: {note}" for dataset in datasets for note in dataset.notes],
        first.input_columns,
    )


def content_of(path: str) -> bytes:
    file = Path(path).expanduser()
    if not file.is_file():
        raise InputError("this is no file" if file.exists() else "there is no such file")
    require_bytes(file.stat().st_size, MAX_FILE_BYTES, "has")
    return file.read_bytes()


@contextmanager
def _opened(path: str, options: ReadOptions) -> Iterator[tuple[Table, Account, str]]:
    """Read a file's table, and put its path before any fault that is found in it."""
    try:
        table, account, sha256 = _table(content_of(path), options)
        yield table, account.copy(), sha256
    except InputError as error:
        raise InputError(f"{path}: {str(error).rstrip('.')}.") from error


@lru_cache(maxsize=2)  # a sweep asks for one file many times
def _table(content: bytes, options: ReadOptions) -> tuple[Table, Account, str]:
    account = Account(options)
    return read_table(content, account), account, hashlib.sha256(content).hexdigest()


def _dataset(
    path: str, sha256: str, columns: list[Column], parts: list[Part], account: Account
) -> Dataset:
    notes = [f"Read with {account.arguments()}", *account.notes]
    return Dataset(path, Path(path).name, sha256, columns, parts, notes)


def _names(column: Column, what: str) -> pd.Series:
    names = column.cells.map(str if column.cells.dtype.kind != "f" else "{:.15g}".format)
    if (is_blank := names.isin(["", "nan"])).any():
        raise column.fault(int(is_blank.argmax()), f"names no {what}. Fill it in")
    return names


def _groups(naming: Column, limit: int) -> dict[str, Array]:
    """Return the rows of each recording, in the order in which they first appear."""
    codes, distinct = pd.factorize(_names(naming, "recording"))
    if len(distinct) > limit:
        raise InputError(
            f"{naming.label} names {len(distinct):,} recordings, and the limit is {limit:,}. "
            "Check task.group"
        )
    rows = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])
    return dict(zip(distinct, rows, strict=True))


def _classes(labelling: Column, groups: dict[str, Array], is_grouped: bool) -> dict[str, str]:
    """Return each recording's label. A table that has had a gap writes the class 3 as 3.0."""
    labels = _names(labelling, "class").str.replace(r"^(-?\d+)\.0$", r"\1", regex=True).to_numpy()
    for name, rows in groups.items():
        if (is_other := labels[rows] != labels[rows[0]]).any():
            remedy = "Name the column that tells the sequences apart, in task.group"
            if is_grouped:
                remedy = "Correct it, or give each sequence a name of its own in task.group"
            raise labelling.fault(
                rows[is_other.argmax()],
                f"is another label within the sequence '{name}', which began as "
                f"'{labels[rows[0]]}'. {remedy}",
            )
    return {name: labels[rows[0]] for name, rows in groups.items()}


def _varying_within(
    columns: list[Column], groups: dict[str, Array], account: Account
) -> list[Column]:
    """What is fixed for each sequence, such as a subject's number, may give its class away."""
    rows = np.concatenate([*groups.values()])
    firsts = np.concatenate([np.full(len(group), group[0]) for group in groups.values()])
    fixed = [c for c in columns if c.cells.iloc[rows].array.equals(c.cells.iloc[firsts].array)]
    if fixed:
        account.note(f"Left out as fixed in each sequence: {', '.join(c.label for c in fixed)}.")
    return [column for column in columns if column not in fixed]


def _varying(columns: list[Column], table: Table, account: Account) -> list[Column]:
    """Return the columns of numbers, but for dead channels and for clocks of any name."""
    numbers = {
        c: pd.Series(numbers_of(c, table, account.copy())) for c in columns if c.kind == "numbers"
    }
    level = [column for column, values in numbers.items() if values.nunique() < 2]
    varying = [column for column in numbers if column not in level]
    rows = pd.Series(range(len(table)))
    clocks = [
        c for c in varying if numbers[c].is_monotonic_increasing and numbers[c].corr(rows) > 0.999
    ]
    clocks = clocks if clocks != varying else []
    for reason, left_out in (("constant", level), ("steadily rising, like a clock", clocks)):
        if left_out:
            account.note(f"Left out as {reason}: {', '.join(c.label for c in left_out)}.")
    return [column for column in varying if column not in clocks]


def _signals(candidates: list[Column], table: Table, takes_all: bool) -> list[Column]:
    candidates = [column for column in candidates if column.kind == "numbers"]
    if not candidates:
        raise InputError(
            "no column is left for the signal, beside times, counts and text. If one of those is "
            "the signal, name it in task.columns"
        )
    if len(candidates) > 1 and not takes_all:
        listed = ", ".join(str(c.name or c.number) for c in candidates[:24])
        raise InputError(
            f"several columns may be the signal ({listed}). Name one or more, as in "
            f"{option('columns', [table.handle(candidates[-1])])}"
        )
    return candidates


def _column_of_seconds(table: Table, account: Account) -> Column:
    def unlikeness(column: Column) -> int:
        """Beside the times may stand a count of beats or of samples, or a loudness."""
        if column.kind != "numbers":
            return 3 if is_clock_time(column) else 6
        values = numbers_of(column, table, account.copy())
        is_whole = not np.any(values % 1 > 0)
        if _SECONDS_NAME.search(column.words):
            return int(is_whole)
        if is_whole:
            return 5
        return 2 if np.all(np.diff(values) > 0) else 4

    options = account.options
    named = [table.find(choice, "task.columns") for choice in options.columns or ()]
    named = named or [table.find(c, "task.time") for c in options.time or () if c != "none"]
    timed = named or sorted(
        (c for c in table.columns if c.kind in ("numbers", "dates")), key=unlikeness
    )
    if options.group is not None:
        raise InputError("events are read as one recording. Leave out task.group")
    if len(named) > 1 or not timed:
        raise InputError("one column of times in seconds is needed. Name it in task.columns")
    return timed[0]


def _values(column: Column, table: Table, account: Account) -> Array:
    values = without_markers(numbers_of(column, table, account), column, account)
    if len(np.unique(values[~np.isnan(values)])) < 2:
        raise InputError(f"{column.label} is constant or empty, and a signal that varies is needed")
    return values


def _part(
    name: str,
    values: Array,
    columns: list[Column],
    n_signals: int,
    times: Timeline,
    account: Account,
) -> Part:
    """Put the rows in their places, and fill what is missing."""
    n_places = times.places.max() + 1
    require_size(0, n_places * len(columns))
    grid = np.full((n_places, len(columns)), np.nan)
    grid[times.places] = values
    places = places_to_keep(grid, account)
    order = np.argsort(times.places)
    rows = order[np.searchsorted(times.places[order], places, side="right") - 1]
    channels = zip(grid[places].T, columns, strict=True)
    whole = np.column_stack([filled(line, c, rows, account.options) for line, c in channels])
    signal, inputs = (
        Recording(whole[:, some], np.isnan(grid[places][:, some]))
        for some in (slice(n_signals), slice(n_signals, None))
    )
    later = grid[places[-1] + 1 :, n_signals:]
    later = later[np.logical_and.accumulate(~np.isnan(later).any(axis=1))]
    if later.size:
        account.note(
            f"Of those, {len(later)} at the end have their inputs, which a forecast hears."
        )
    n_missing, later_inputs = int(np.isnan(grid).sum()), Recording(later, np.isnan(later))
    return Part(name, signal, times.only(places), len(values), n_missing, inputs, later_inputs)


def _n_filled(part: Part) -> int:
    recordings = (part.content, part.inputs)
    return sum(int(r.is_filled.sum()) for r in recordings if isinstance(r, Recording))
