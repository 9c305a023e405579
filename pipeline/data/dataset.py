"""A file's chosen columns, on an even grid and without gaps."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.core.errors import InputError
from pipeline.core.recording import Events, Recording
from pipeline.core.series import Array
from pipeline.data.gaps import filled, markers_in
from pipeline.data.numbers import numbers_of
from pipeline.data.reading import MAX_FILE_BYTES, Reading
from pipeline.data.table import Column, Table, read_table
from pipeline.data.timeline import Timeline, tells_time, timeline_of


@dataclass(frozen=True, eq=False)
class Dataset:
    """What was read. The signal is `content`, and `inputs` are further columns of its rows."""

    path: str
    sha256: str
    columns: list[Column]
    content: Recording | Events
    times: Timeline
    n_missing: int
    notes: list[str]
    inputs: Recording | None = None

    @property
    def name(self) -> str:
        return Path(self.path).name

    @property
    def values(self) -> Array:
        content = self.content
        return content.times_s[:, None] if isinstance(content, Events) else content.values

    def summary(self) -> dict[str, Any]:
        return {
            "rows": len(self.columns[0].lines),
            "columns": [column.name or column.number for column in self.columns],
            "missing": self.n_missing,
            "first": float(self.values[0, 0]),
            "last": float(self.values[-1, 0]),
        }


def read_series(path: str, reading: Reading, inputs: Sequence[int | str] = ()) -> Dataset:
    """Read the signal's columns: those named, or the only one, or all but the inputs."""
    with _opened(path, reading) as (table, sha256):
        heard = [table.find(choice, "task.inputs") for choice in inputs]
        chosen = [table.find(choice, "task.columns") for choice in reading.columns or ()]
        others = [c for c in table.columns if c.kind in ("numbers", "moments")]
        clocks = [c for c in others if c not in heard + chosen and tells_time(c, table, reading)]
        if reading.time not in (None, "none"):
            clocks.insert(0, table.find(reading.time, "task.time"))
        chosen = chosen or _signals([c for c in others if c not in heard + clocks], bool(heard))
        if len({*heard, *chosen}) < len(heard + chosen):
            raise InputError("a column is named twice among task.columns and task.inputs")
        wanted = {None: clocks, "none": []}.get(reading.time, clocks[:1])  # type: ignore[arg-type]
        times = timeline_of(wanted, table, reading)
        notes = [*table.notes, *times.notes]
        whole, times, n_missing = _gridded(chosen + heard, table, times, reading, notes)
    signal, rest = (
        Recording(whole.values[:, part], whole.is_filled[:, part])
        for part in (slice(len(chosen)), slice(len(chosen), None))
    )
    return Dataset(path, sha256, chosen, signal, times, n_missing, notes, rest)


def read_events(path: str, reading: Reading) -> Dataset:
    """Read times in seconds: from the named column, or else from the first that holds any."""
    with _opened(path, reading) as (table, sha256):
        named = [table.find(choice, "task.columns") for choice in reading.columns or ()]
        timed = [c for c in table.columns if c.kind == "numbers"]
        # A count of the beats may stand before their times.
        timed.sort(key=lambda c: not np.any(numbers_of(c, table, reading) % 1 > 0))
        if len(named) > 1 or not (named or timed):
            raise InputError("one column of times in seconds is needed. Name it in task.columns")
        column = (named or timed)[0]
        times_s = numbers_of(column, table, reading)
        if not (is_later := np.diff(times_s, prepend=-np.finfo(float).tiny) > 0).all():
            row = int(np.argmin(is_later))
            raise InputError(
                f"{column.place(row)}: '{column.cells[row]}' is missing, below 0 or out of order. "
                "Times in seconds are needed: sort them, or name their column in task.columns"
            )
    seconds = Timeline("time_s", np.arange(len(times_s)), lambda places: places)
    return Dataset(path, sha256, [column], Events(times_s), seconds, 0, table.notes)


@contextmanager
def _opened(path: str, reading: Reading) -> Iterator[tuple[Table, str]]:
    """Read a file's table, and put its path before any fault that is found in it."""
    try:
        file = Path(path).expanduser()
        if not file.is_file():
            raise InputError("this is no file" if file.exists() else "there is no such file")
        if (size := file.stat().st_size) > MAX_FILE_BYTES:
            raise InputError(
                f"it has {size / 1e6:,.0f} MB, and the limit is {MAX_FILE_BYTES / 1e6:.0f} MB. "
                "Keep only the columns and the period that you need"
            )
        yield _table(file.read_bytes(), reading)
    except InputError as error:
        raise InputError(f"{path}: {str(error).rstrip('.')}.") from error


@lru_cache(maxsize=2)  # a sweep asks for one file many times
def _table(content: bytes, reading: Reading) -> tuple[Table, str]:
    return read_table(content, reading), hashlib.sha256(content).hexdigest()


def _signals(candidates: list[Column], takes_all: bool) -> list[Column]:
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
            f"task.columns=[{candidates[0].number}]"
        )
    return candidates


def _gridded(
    columns: list[Column], table: Table, times: Timeline, reading: Reading, notes: list[str]
) -> tuple[Recording, Timeline, int]:
    """Put the rows in their places, and fill what is missing. Say all of it in the notes."""
    grid = np.full((times.places.max() + 1, len(columns)), np.nan)
    for channel, column in zip(grid.T, columns, strict=True):
        if column.kind in ("text", "moments"):
            raise InputError(f"{column.place(0)}: '{column.cells[0][:40]}' is not a number")
        values = numbers_of(column, table, reading)
        for marker in markers_in(values, reading):
            is_marker = values == marker
            values = np.where(is_marker, np.nan, values)
            hint = "" if isinstance(reading.missing, tuple) else " (task.missing=keep undoes that)"
            notes.append(
                f"Took {marker:g} for a gap {is_marker.sum()} times in {column.label}{hint}."
            )
        if len(np.unique(values[~np.isnan(values)])) < 2:
            raise InputError(
                f"{column.label} is constant or empty, and a signal that varies is needed"
            )
        channel[times.places] = values
    n_missing = int(np.isnan(grid).sum())
    if not len(whole := np.flatnonzero(~np.isnan(grid).any(axis=1))):
        raise InputError("no row has a value in all of the chosen columns")
    kept = slice(0, len(grid)) if reading.missing == "stop" else slice(whole[0], whole[-1] + 1)
    if n_dropped := len(grid) - len(grid[kept]):
        notes.append(f"Left out the rows with gaps at the start or the end: {n_dropped}.")
    rows = np.argsort(times.places)[np.cumsum(np.isin(np.arange(len(grid)), times.places)) - 1]
    values = np.column_stack(
        [filled(own, c, rows[kept], reading) for own, c in zip(grid[kept].T, columns, strict=True)]
    )
    if n_filled := np.isnan(grid[kept]).sum():
        notes.append(f"Filled {n_filled} missing values by straight lines; they are never scored.")
    shifted = Timeline(times.name, times.places, lambda places: times.at(places + kept.start))
    return Recording(values, np.isnan(grid[kept])), shifted, n_missing
