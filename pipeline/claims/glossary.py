"""The words for measurements and settings, from which a verdict's sentence is made."""

import math
from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from pydantic import Field

from pipeline.config.catalog import Catalog
from pipeline.config.options import Goal, Tuning
from pipeline.config.spec import Spec, parse
from pipeline.core.errors import InputError, unknown_name
from pipeline.experiment.export import in_prose, with_power_of_ten
from pipeline.experiment.results import Query, Reduction

REDUCTIONS = {
    "mean": "averaged over {}",
    "median": "the median over {}",
    "sum": "summed over {}",
    "min": "the least over {}",
    "max": "the greatest over {}",
    "std": "the s.d. over {}",
    "area": "integrated over {}",
}


class Term(Spec):
    """What a column is called.

    Parameters
    ----------
    range : pair
        The values that a measurement can take; null is no limit. Intervals stay within it.
    better : {"higher", "lower"}
        Of a score or an error, so that doing better than the paper is told from doing worse.
    at : str
        The phrase that selects a setting's value, as in "at an interval of {} s".
    values : mapping
        Whole phrases for particular values.
    """

    words: str = ""
    unit: str = ""
    range: tuple[float | None, float | None] = (None, None)
    better: Literal["higher", "lower"] | None = None
    at: str = ""
    values: dict[Any, str] = Field(default_factory=dict)

    @property
    def ends(self) -> tuple[float, float]:
        low, high = self.range
        return -math.inf if low is None else low, math.inf if high is None else high

    @property
    def axis_label(self) -> str:
        words = self.words[:1].upper() + self.words[1:]
        return f"{words} ({self.unit})" if self.unit else words

    def amount(self, value: float, *, as_written: bool = False) -> str:
        """Return a value with its unit. One that the YAML gives keeps its own digits."""
        space = "" if self.unit in ("", "%") else " "
        return f"{with_its_digits(value) if as_written else in_prose(value)}{space}{self.unit}"

    def span(self, settings: list[Any]) -> str:
        """Return the values that cells have for a setting, as in "1 to 120" or "ridge or sgd"."""
        items = [item for one in settings for item in (one if isinstance(one, list) else [one])]
        if items and all(type(item) in (int, float) for item in items):
            return " to ".join(map(with_its_digits, sorted({min(items), max(items)})))
        phrases = {str(value): phrase for value, phrase in self.values.items()}
        return " or ".join(dict.fromkeys(phrases.get(str(i), str(i)) for i in items)) or "none"


class Glossary:
    """A column without a term goes by its own name."""

    def __init__(self, terms: Mapping[str, Term]) -> None:
        self.terms = terms

    def term(self, column: str) -> Term:
        term = self.terms.get(column, Term())
        name = column.rpartition(".")[2].replace("_", " ")
        return term if term.words else term.model_copy(update={"words": name})

    def goal_of(self, metric: str) -> Goal | None:
        """A point of a curve, such as ``rrmse/0.1``, has the goal of the curve."""
        better = self.term(metric.partition("/")[0]).better
        return None if better is None else "max" if better == "higher" else "min"

    def with_goal(self, tuning: Tuning) -> Tuning:
        """Refuse a search that does not know what to look for."""
        if tuning.metric is None:
            raise InputError("A search needs a measurement to rank by, as in search.metric=rmse.")
        if goal := tuning.goal or self.goal_of(tuning.metric):
            return tuning.model_copy(update={"goal": goal})
        scores = (name for name, term in self.terms.items() if term.better)
        raise InputError(
            f"{unknown_name('score', tuning.metric, scores)} For any other measurement, add "
            "search.goal=min or search.goal=max."
        )

    def quantity(self, value: str, query: Query) -> tuple[Term, list[str]]:
        """Return what a measurement is after the query's reductions, and phrases for those.

        A reduction may have a term of its own, as ``r_squared/area`` has.
        """
        name, term, phrases = value, self.term(value), []
        for reduction in query.reduce:
            if (name := f"{name}/{reduction.by}") in self.terms:
                term = self.terms[name]
                continue
            phrases.append(self._reduced(reduction))
            if reduction.by in ("sum", "area", "ratio", "std"):  # these change the unit or range
                term = Term(words=term.words, better=None if reduction.by == "std" else term.better)
        return term, phrases

    def selection(self, where: Mapping[str, Any]) -> list[str]:
        return [self._selected(column, wanted) for column, wanted in where.items()]

    def studies(self, names: tuple[str, ...]) -> list[str]:
        """Return the phrases of those studies that have one."""
        phrases = self.term("study").values
        return [phrases[name] for name in names if name in phrases]

    def _selected(self, column: str, wanted: Any) -> str:
        term = self.term(column)
        items = wanted if isinstance(wanted, list) else [wanted]
        if not isinstance(wanted, dict) and all(item in term.values for item in items):
            return " and ".join(term.values[item] for item in items)
        if not isinstance(wanted, dict):
            shown = ", ".join(map(with_its_digits, items))
        elif wanted.keys() == {"from", "to"}:
            shown = f"{with_its_digits(wanted['from'])} to {with_its_digits(wanted['to'])}"
        else:
            ((end, value),) = wanted.items()
            shown = f"{'at least' if end == 'from' else 'at most'} {with_its_digits(value)}"
        return (term.at or f"at {term.words} {{}}").replace("{}", shown)

    def _reduced(self, reduction: Reduction) -> str:
        if reduction.by == "ratio":
            return f"relative to that {self._selected(reduction.over, reduction.to)}"
        return REDUCTIONS[reduction.by].format(self.term(reduction.over).words)


def terms_of(catalog: Catalog) -> dict[str, Term]:
    return {k: parse(Term, term, f"glossary.yaml: {k}") for k, term in catalog.glossary.items()}


def with_its_digits(value: Any) -> str:
    if not isinstance(value, int | float):
        return str(value)
    if 0 < abs(value) < 1e-3 or abs(value) >= 1e6:
        return with_power_of_ten(np.format_float_scientific(value, 5, trim="-"))
    return f"{value:,g}".replace("-", "−")
