"""The results of a figure's cells as tidy tables, and the queries of panels and claims."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from pipeline.config.spec import OneOrMore, Spec
from pipeline.core.errors import InputError, unknown_name
from pipeline.core.recording import FILE_ROW
from pipeline.core.series import Array, Result, Series

MAX_LISTED_POINTS = 16
FLAGS = ("diverged", "unusable", "ended")


class Reduction(Spec):
    """Collapses one column, separately for each seed and for all that else varies.

    "area" is the trapezoid rule along it. "ratio" collapses nothing: it divides by the value
    where the column equals `to`.
    """

    over: str
    by: Literal["mean", "median", "sum", "min", "max", "std", "area", "ratio"]
    to: float | str | None = None

    @model_validator(mode="after")
    def _ratio_has_a_reference(self) -> Self:
        if (self.by == "ratio") != (self.to is not None):
            raise ValueError("'to' goes with 'by: ratio', which needs it")
        return self

    def describe(self) -> str:
        if self.by == "ratio":
            return f"relative to {self.over} = {self.to}"
        return f"{self.by} over {self.over}"


class Query(Spec):
    """Selects rows, and then reduces them.

    Parameters
    ----------
    study : str or list
        By default, all studies.
    where : mapping
        For a column: a value, a list of values, or an inclusive range ``{from: …, to: …}``.
    example : bool
        Keep only the first seed that remains, in each condition.
    unusable_as : float
        What a cell without a usable network counts as; by default, as unknown.
    """

    study: OneOrMore[str] = ()
    where: dict[str, Any] = Field(default_factory=dict)
    reduce: OneOrMore[Reduction] = ()
    example: bool = False
    unusable_as: float | None = None

    def within(self, outer: "Query") -> Self:
        """Return this query with the other's as its defaults; both `where` clauses apply."""
        inherited = (outer.model_fields_set - self.model_fields_set) & set(Query.model_fields)
        update = {name: getattr(outer, name) for name in inherited}
        return self.model_copy(update={**update, "where": {**outer.where, **self.where}})

    def describe(self) -> str:
        parts = [f"{column} {describe_filter(wanted)}" for column, wanted in self.where.items()]
        return ", ".join([*parts, *(reduction.describe() for reduction in self.reduce)])


def describe_filter(wanted: Any) -> str:
    if isinstance(wanted, dict):
        return " ".join(f"{end} {value}" for end, value in wanted.items())
    return f"in {wanted}" if isinstance(wanted, list) else f"= {wanted}"


def matches(values: Array, wanted: Any) -> Array:
    """Return which of the values pass one clause of `where`."""
    if isinstance(wanted, list):
        return np.any([matches(values, item) for item in wanted], axis=0)
    if values.dtype.kind == "O":
        return np.array([matches(np.array([_or_nan(v)]), wanted)[0] for v in values], dtype=bool)
    if values.dtype.kind == "U" or isinstance(wanted, str):
        return values.astype(str) == str(wanted)
    if isinstance(wanted, dict):
        low, high = wanted.get("from", -np.inf), wanted.get("to", np.inf)
        return (values >= low - 1e-9 * abs(low)) & (values <= high + 1e-9 * abs(high))
    return np.isclose(values, _or_nan(wanted), rtol=1e-9, atol=0, equal_nan=True)


def _or_nan(value: Any) -> Any:
    return np.nan if value is None else value


UNFLAGGED = dict.fromkeys(FLAGS, Series(0.0))
ADDED_MARK = "+"  # begins the name of a study that only the queries that name it see


class UnknownColumnError(InputError):
    """A query names what is no setting of its cells, and what they do not measure."""


@dataclass(frozen=True, eq=False)
class Entry:
    """One cell in its place in a study. Its result is None if it is missing."""

    study: str
    condition: str
    seed: int
    swept: Sequence[str]
    parameters: Mapping[str, Any]
    result: Result | None

    def flag(self, name: str) -> bool:
        return self.result is not None and bool(self.result.scalars.get(name))

    def has_setting(self, name: str, wanted: Any) -> bool:
        """Whether the setting, or an item of it if it is a list, passes a clause of `where`."""
        setting = self.parameters.get(name, [])
        items = setting if isinstance(setting, list) else [setting]
        return any(matches(np.array([table_value(item)]), wanted)[0] for item in items)


@dataclass(frozen=True, eq=False)
class Table:
    """Rows, and which of their columns say where a row belongs rather than what was measured."""

    rows: pd.DataFrame
    keys: list[str]

    def require_one_row_a_seed(self, columns: Sequence[str]) -> None:
        """Refuse to pool silently: within these columns, only the seed may vary."""
        identity = list(dict.fromkeys([*columns, "seed"]))
        if self.rows.duplicated(identity).any():
            others = [key for key in self.keys if key not in identity]
            counts = self.rows.groupby(identity, dropna=False)[others].nunique().max()
            raise InputError(
                f"{', '.join(counts.index[counts > 1])} varies within a seed. Select a value with "
                "'where', collapse it with 'reduce', or draw it apart with 'hue' or 'each'."
            )


class Results:
    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = entries

    def selected(self, query: Query) -> list[Entry]:
        if query.study:
            return [entry for entry in self.entries if entry.study in query.study]
        return [entry for entry in self.entries if not entry.study.startswith(ADDED_MARK)]

    def table(self, query: Query, columns: Sequence[str]) -> Table:
        """Return one row for each cell and each point on the axes of the named measurements.

        A column is `study`, `condition`, `seed`, a parameter, a measurement, or one of its axes.
        """
        entries = [entry for entry in self.selected(query) if entry.result is not None]
        swept = [key for entry in entries for key in entry.swept]
        keys = list(dict.fromkeys(["study", "condition", "seed", *swept]))
        wanted = list(dict.fromkeys([*columns, *query.where, *(r.over for r in query.reduce)]))
        measured = self._measured_among(wanted, entries)
        frames = []
        first_seeds: dict[tuple[str, str], int] = {}
        for entry in entries:
            condition = entry.study, entry.condition
            if query.example and first_seeds.get(condition, entry.seed) != entry.seed:
                continue
            frame = _rows_of(entry, [*keys, *wanted], measured, query)
            if frame is not None and len(frame):
                frames.append(frame)
                first_seeds.setdefault(condition, entry.seed)
        rows = pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()
        rows = rows.reindex(columns=list(dict.fromkeys([*keys, *wanted, *rows.columns])))
        table = Table(rows, [column for column in rows.columns if column not in measured])
        for reduction in query.reduce:
            table = _reduced(table, reduction)
        return table

    @staticmethod
    def _measured_among(wanted: Sequence[str], entries: Sequence[Entry]) -> list[str]:
        values = [e.result.values for e in entries if e.result and not e.flag("unusable")]
        measured = {name for cell in values for name in cell} | {*FLAGS, "cpu_s"}
        known = {"study", "condition", "seed"} | {key for e in entries for key in e.parameters}
        if not values:  # nothing to tell a measurement's name from a misspelt one
            return [name for name in wanted if name not in known]
        axes = {axis for cell in values for n in wanted if n in cell for axis in cell[n].axes}
        for name in wanted:
            if name not in known | measured | axes:
                raise UnknownColumnError(unknown_name("column", name, known | measured | axes))
        return [name for name in wanted if name in measured]


def table_value(parameter: Any) -> Any:
    """Return a parameter as one table cell: a list becomes text, such as ``[0.1, 1]``."""
    if isinstance(parameter, list):
        items = (f"{item:g}" if isinstance(item, float) else str(item) for item in parameter)
        return f"[{', '.join(items)}]"
    return parameter


def _rows_of(
    entry: Entry, columns: Sequence[str], measured: Sequence[str], query: Query
) -> pd.DataFrame | None:
    assert entry.result is not None
    values = {**UNFLAGGED, "cpu_s": Series(entry.result.cpu_s), **entry.result.values}
    curves = {name: values[name] for name in measured if name in values and values[name].axes}
    axes = {axis for series in curves.values() for axis in series.axes}
    known = {"study": entry.study, "condition": entry.condition, "seed": entry.seed}
    known |= {
        name: table_value(entry.parameters[name]) for name in columns if name in entry.parameters
    }
    known |= {
        name: float(s.values) for name, s in values.items() if name in measured and not s.axes
    }
    if entry.flag("unusable"):
        filler = np.nan if query.unusable_as is None else query.unusable_as
        known |= {name: filler for name in measured if name not in known}
        # A list that would have been an axis still places the cell at each of its values.
        for name in columns:
            if name not in entry.swept and isinstance(listed := entry.parameters.get(name), list):
                curves[f"_{name}"] = Series(np.zeros(len(listed)), {name: listed})
                axes.add(name)
    constants = {name: value for name, value in known.items() if name not in axes}
    for column, wanted in query.where.items():
        if column in constants and not matches(np.array([constants[column]]), wanted)[0]:
            return None
    rows = pd.DataFrame(index=[0])
    for position, (name, series) in enumerate(curves.items()):
        part = _long_form(name, series, query.where)
        shared = [axis for axis in series.axes if axis in rows]
        if position == 0:
            rows = part
        else:
            rows = rows.merge(part, on=shared) if shared else rows.merge(part, how="cross")
    return rows.drop(columns=[name for name in curves if name not in measured]).assign(**constants)


def _long_form(name: str, series: Series, where: Mapping[str, Any]) -> pd.DataFrame:
    indices = [
        np.flatnonzero(matches(axis, where[key])) if key in where else np.arange(len(axis))
        for key, axis in series.axes.items()
    ]
    grids = np.meshgrid(*indices, indexing="ij")
    columns = {k: axis[g.ravel()] for (k, axis), g in zip(series.axes.items(), grids, strict=True)}
    rows = pd.DataFrame({**columns, name: series.values[tuple(grids)].ravel().astype(float)})
    return rows[matches(rows[name].to_numpy(), where[name])] if name in where else rows


def _reduced(table: Table, reduction: Reduction) -> Table:
    rows, over = table.rows, reduction.over
    keys = [key for key in table.keys if key != over]
    values = [column for column in rows.columns if column not in table.keys and column != over]
    if reduction.by == "ratio":
        reference = rows.loc[matches(rows[over].to_numpy(), reduction.to), [*keys, *values]]
        divisors = rows[keys].merge(reference, on=keys, how="left")[values].to_numpy()
        return Table(rows.assign(**(rows[values] / divisors)), table.keys)
    if rows.empty:
        return Table(rows[[*keys, *values]], keys)
    if reduction.by == "area":
        rows = rows.sort_values(over, kind="stable")
        before = rows.groupby(keys, dropna=False)[[over, *values]].shift()
        slices = ((rows[values] + before[values]) / 2).mul(rows[over] - before[over], axis=0)
        # The first point of a curve has no slice, but must keep an unknown value unknown.
        slices = slices.mask(before[over].isna(), 0 * rows[values], axis=0)
        rows = rows.assign(**slices).sort_index()
    groups = rows.groupby(keys, dropna=False, sort=False)[values]
    how = "sum" if reduction.by == "area" else reduction.by
    is_known = groups.count().to_numpy() == groups.size().to_numpy()[:, None]  # pandas 2 skips NaN
    return Table(getattr(groups, how)().where(is_known).reset_index(), keys)


def plain_numbers(result: Result) -> dict[str, float]:
    """Return a cell's numbers, and the points of its short series as ``name/coordinate``."""
    numbers = {}
    for name, series in result.values.items():
        if series.values.size <= MAX_LISTED_POINTS and FILE_ROW not in series.axes:
            for index, value in np.ndenumerate(series.values):
                at = [axis[i] for axis, i in zip(series.axes.values(), index, strict=True)]
                parts = [part if isinstance(part, str) else f"{part:g}" for part in at]
                numbers["/".join([name, *parts])] = float(value)
    return numbers
