"""How panels and claims say which results they mean."""

from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from pipeline.config.spec import OneOrMore, Spec
from pipeline.core.series import Array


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
