"""What all kinds of criterion share: their data, their findings and their phrases."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from pipeline.claims.glossary import Glossary, Term
from pipeline.claims.statistics import Estimate, Statistic, Verdict, estimate, seeds_to_settle
from pipeline.tables.export import in_prose
from pipeline.tables.query import Query
from pipeline.tables.results import Results

SCORE_TOLERANCE = 0.05
RELATIVE_TOLERANCE = 0.1

Direction = Literal["better", "worse", "different"]
Threshold = float | tuple[float, float]


class NoDataError(Exception):
    """This run has nothing where the check looks."""


@dataclass(frozen=True)
class Context:
    """What a check is judged on, and the words for it. `repeats` says what the seeds vary."""

    results: Results
    glossary: Glossary
    repeats: str = "networks"


@dataclass(frozen=True, kw_only=True)
class Finding:
    """What one check found.

    Parameters
    ----------
    values : Series
        What the criterion tests, such as a difference, by seed.
    bounds : pair
        Between which the estimate must lie.
    compared : pair of Series
        Of a comparison: the values of each side, by seed.
    passes : Series
        Of a check that judges each seed alone: whether it passes.
    """

    verdict: Verdict
    estimate: Estimate
    values: pd.Series
    bounds: tuple[float, float]
    sentence: str
    sides: dict[str, float]
    compared: tuple[pd.Series, pd.Series] | None = None
    passes: pd.Series | None = None
    direction: Direction = "different"  # if it fails
    remarks: list[str] = field(default_factory=list)

    @property
    def threshold(self) -> Threshold:
        finite = [bound for bound in self.bounds if np.isfinite(bound)]
        return finite[0] if len(finite) == 1 else self.bounds


class Check(Query):
    """One criterion.

    Parameters
    ----------
    quantity : str
        What is measured, in the sentence. By default, the glossary's words for `value`, and for
        the check's `study`, `where` and `reduce`.
    """

    value: str
    statistic: Statistic = "mean"
    quantity: str | None = None

    @abstractmethod
    def judge(self, context: Context) -> Finding: ...

    @abstractmethod
    def requirement(self) -> str: ...

    def seeds_to_settle(self, finding: Finding) -> int | None:
        samples = finding.compared or (finding.values,)
        return seeds_to_settle(samples, self.statistic, finding.estimate.value, finding.bounds)

    def criterion(self) -> str:
        subject = f"{self.statistic.replace('_', ' ')} of {self.value}"
        return f"{subject}{bracketed(self.describe())} {self.requirement()}"

    def queries(self) -> list[Query]:
        return [self]

    def term(self, glossary: Glossary) -> Term:
        return glossary.quantity(self.value, self)[0]

    def described(self, glossary: Glossary) -> str:
        term, reductions = glossary.quantity(self.value, self)
        phrases = [*glossary.studies(self.study), *glossary.selection(self.where), *reductions]
        return self.quantity or f"{term.words}{bracketed(', '.join(phrases))}"

    def subject(self, glossary: Glossary, statistic: str | None = None) -> str:
        return f"The {(statistic or self.statistic).replace('_', ' ')} {self.described(glossary)}"

    def rows(self, results: Results, query: Query, value: str, by: list[str]) -> pd.DataFrame:
        table = results.table(query, [value, *by])
        if table.rows.empty:
            raise NoDataError(query.describe())
        table.require_one_row_a_seed(by)
        return table.rows.set_index("seed").sort_index(kind="stable")

    def by_seed(self, results: Results) -> pd.Series:
        return self.rows(results, self, self.value, [])[self.value]

    def centre(self, values: pd.Series) -> float:
        return estimate(values.to_numpy(), self.statistic).value


def seeds_and_values(values: pd.Series) -> dict[str, list[Any]]:
    return {"seeds": values.index.tolist(), "values": values.astype(float).tolist()}


def with_interval(measured: Estimate, term: Term) -> str:
    if np.isnan([measured.low, measured.high]).any():
        return f"{term.amount(measured.value)} (no interval)"
    kind = "range over seeds:" if measured.is_range else "95% interval:"
    ends = f"{in_prose(measured.low)} to {in_prose(measured.high)}"
    return f"{term.amount(measured.value)} ({kind} {ends})"


def direction_of(ours: float, printed: float, term: Term) -> Direction:
    if term.better is None:
        return "different"
    return "better" if (ours > printed) == (term.better == "higher") else "worse"


def bracketed(text: str) -> str:
    return f" ({text})" if text else ""
