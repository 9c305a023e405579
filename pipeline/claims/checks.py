"""The kinds of criterion. Each follows from a kind of statement, and writes its own wording."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

import numpy as np
import pandas as pd
import scipy  # which loads its slow statistics only when they are used
from pydantic import Field, PositiveFloat, model_validator

from pipeline.claims.statistics import (
    MIN_SEEDS,
    Estimate,
    Statistic,
    Verdict,
    contrast,
    estimate,
    student_factor,
    weakest,
)
from pipeline.tables.query import Query, describe_filter, matches
from pipeline.tables.results import Results

SCORE_TOLERANCE = 0.05
RELATIVE_TOLERANCE = 0.1
DECADES_WIDENING = 2.0


class NoDataError(Exception):
    """This run has nothing where the check looks."""


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    estimate: Estimate


class Side(Query):
    """One of two things that a check compares. It refines the check's own query."""

    value: str | None = None


class Check(Query):
    value: str
    statistic: Statistic = "mean"

    @abstractmethod
    def judge(self, results: Results) -> Finding: ...

    @abstractmethod
    def requirement(self) -> str: ...

    def criterion(self) -> str:
        subject = f"{self.statistic.replace('_', ' ')} of {self.value}"
        return f"{subject}{_bracketed(self.describe())} {self.requirement()}"

    def queries(self) -> list[Query]:
        return [self]

    def rows(self, results: Results, query: Query, value: str, by: list[str]) -> pd.DataFrame:
        table = results.table(query, [value, *by])
        if table.rows.empty:
            raise NoDataError(query.describe())
        table.require_one_row_a_seed(by)
        return table.rows.set_index("seed")

    def by_seed(self, results: Results) -> pd.Series:
        return self.rows(results, self, self.value, [])[self.value]

    def beats(self, first: pd.Series, second: pd.Series, *, higher: bool) -> Finding:
        found = contrast(first, second, self.statistic)
        level = 1.0 if self.statistic == "geometric_mean" else 0.0
        bounds = (level, np.inf) if higher else (-np.inf, level)
        return Finding(found.verdict(*bounds, strict=True), found)


class Bound(Check):
    """The paper gives a bound: "above 0.9", "below 1%"."""

    kind: Literal["bound"]
    at_least: float = -np.inf
    at_most: float = np.inf

    @model_validator(mode="after")
    def _can_fail(self) -> Self:
        if np.isinf(self.at_least) and np.isinf(self.at_most):
            raise ValueError("a bound needs at_least or at_most")
        return self

    def requirement(self) -> str:
        ends = {"at least": self.at_least, "at most": self.at_most}
        return "is " + " and ".join(f"{k} {v:g}" for k, v in ends.items() if np.isfinite(v))

    def judge(self, results: Results) -> Finding:
        found = estimate(self.by_seed(results).to_numpy(), self.statistic)
        return Finding(found.verdict(self.at_least, self.at_most), found)


class Score(Check):
    """The paper prints a mean score or share."""

    kind: Literal["score"]
    paper_value: float
    paper_std: float = 0.0

    @property
    def tolerance(self) -> float:
        return max(SCORE_TOLERANCE, self.paper_std)

    def requirement(self) -> str:
        return f"is within {self.tolerance:g} of {self.paper_value:g}"

    def judge(self, results: Results) -> Finding:
        found = estimate(self.by_seed(results).to_numpy(), self.statistic)
        bounds = self.paper_value - self.tolerance, self.paper_value + self.tolerance
        return Finding(found.verdict(*bounds), found)


class Example(Check):
    """The paper prints the value of a single run.

    A few seeds span a narrow range, so a value outside it is refuted only if it is also outside
    the 95% prediction interval for one more seed.
    """

    kind: Literal["example"]
    paper_value: float
    spans_decades: bool = False

    def requirement(self) -> str:
        widened = f", widened by a factor of {DECADES_WIDENING:g}" * self.spans_decades
        return f"includes {self.paper_value:g}{widened}"

    def criterion(self) -> str:
        return f"range of {self.value}{_bracketed(self.describe())} {self.requirement()}"

    @np.errstate(all="ignore")
    def judge(self, results: Results) -> Finding:
        values = self.by_seed(results).to_numpy()
        n = len(values)
        found = Estimate(float(np.median(values)), float(values.min()), float(values.max()), n)
        widening = DECADES_WIDENING if self.spans_decades else 1.0
        if n < MIN_SEEDS or np.isnan(values).any():
            return Finding(Verdict.INCONCLUSIVE, found)
        scale = np.log if self.spans_decades else np.asarray
        if not len(finite := values[np.isfinite(values)]):
            return Finding(Verdict.NOT_REPRODUCED, found)
        # A diverged seed must not stretch the range until it holds any value.
        if finite.min() / widening <= self.paper_value <= finite.max() * widening:
            return Finding(Verdict.REPRODUCED, found)
        reach = student_factor(n - 1) * np.std(scale(values), ddof=1) * np.sqrt(1 + 1 / n)
        is_refuted = abs(scale(self.paper_value) - np.mean(scale(values))) > reach
        return Finding(Verdict.NOT_REPRODUCED if is_refuted else Verdict.INCONCLUSIVE, found)


class TwoSided(Check):
    a: Side
    b: Side

    def queries(self) -> list[Query]:
        return [self.a.within(self), self.b.within(self)]

    def sides(self, results: Results) -> list[pd.Series]:
        names = [side.value or self.value for side in (self.a, self.b)]
        pairs = zip(self.queries(), names, strict=True)
        return [self.rows(results, query, name, [])[name] for query, name in pairs]

    def side_names(self) -> list[str]:
        parts = [[*side.study, side.value, side.describe()] for side in (self.a, self.b)]
        return [f"[{', '.join(filter(None, part))}]" for part in parts]


class Compare(TwoSided):
    """The paper says that one thing is above or below another, or `factor` times another."""

    kind: Literal["compare"]
    a_is: Literal["lower", "higher"]
    factor: PositiveFloat = 1.0

    def requirement(self) -> str:
        first, second = self.side_names()
        times = f"{self.factor:.3g} × " * (self.factor != 1)
        measure = "ratio" if self.statistic == "geometric_mean" else "difference"
        return (
            f"for {first} is {self.a_is} than {times}that for {second}; measured as their {measure}"
        )

    def judge(self, results: Results) -> Finding:
        first, second = self.sides(results)
        return self.beats(first, self.factor * second, higher=self.a_is == "higher")


class Similar(TwoSided):
    """The paper says "saturates", "no difference" or "comparable"."""

    kind: Literal["similar"]
    is_score: bool = False

    def requirement(self) -> str:
        first, second = self.side_names()
        margin = f"{SCORE_TOLERANCE:g}" if self.is_score else f"{RELATIVE_TOLERANCE:.0%}"
        return f"for {first} is within {margin} of that for {second}"

    def judge(self, results: Results) -> Finding:
        first, second = self.sides(results)
        found = contrast(first, second, self.statistic)
        if self.statistic == "geometric_mean":
            return Finding(found.verdict(1 - RELATIVE_TOLERANCE, 1 + RELATIVE_TOLERANCE), found)
        size = abs(estimate(second.to_numpy(), self.statistic).value)
        margin = SCORE_TOLERANCE if self.is_score else RELATIVE_TOLERANCE * size
        return Finding(
            found.verdict(-margin, margin) if margin < np.inf else Verdict.INCONCLUSIVE, found
        )


class Best(Check):
    """The paper names the best setting. `at` has a clause, as in `where`, for each grid axis."""

    kind: Literal["best"]
    at: Annotated[dict[str, Any], Field(min_length=1)]
    goal: Literal["highest", "lowest"] = "highest"

    def requirement(self) -> str:
        place = ", ".join(f"{key} {describe_filter(wanted)}" for key, wanted in self.at.items())
        return (
            f"is {self.goal} at {place}, or cannot be told from the {self.goal}, "
            "and beats the ends of the grid; measured as its smallest margin"
        )

    def judge(self, results: Results) -> Finding:
        axes, higher = list(self.at), self.goal == "highest"
        rows = self.rows(results, self, self.value, axes)
        groups = {point: part[self.value] for point, part in rows.groupby(axes, sort=False)}
        named = [
            point
            for point in groups
            if all(
                matches(np.array([v]), w)[0] for v, w in zip(point, self.at.values(), strict=True)
            )
        ]
        if not named or len(named) == len(groups):
            raise NoDataError("the named setting and others to compare it with")

        def merit(point: tuple[Any, ...]) -> float:
            value = estimate(groups[point].to_numpy(), self.statistic).value
            return -np.inf if np.isnan(value) else value if higher else -value

        def against(rival: tuple[Any, ...]) -> Finding:
            return self.beats(groups[candidate], groups[rival], higher=higher)

        candidate = max(named, key=merit)
        best_rival = max((point for point in groups if point not in named), key=merit)
        if (versus_best := against(best_rival)).verdict == Verdict.NOT_REPRODUCED and merit(
            best_rival
        ) > merit(candidate):
            return versus_best
        ends = [end for end in _grid_ends(list(groups), candidate) if end not in named]
        findings = [against(end) for end in sorted(ends or [best_rival], key=merit, reverse=True)]
        verdict = weakest(finding.verdict for finding in findings)
        return next(finding for finding in findings if finding.verdict == verdict)


class Trend(Check):
    """The paper says that something rises or falls along a setting."""

    kind: Literal["trend"]
    over: str
    it: Literal["rises", "falls"]

    def requirement(self) -> str:
        return f"is {'above' if self.it == 'rises' else 'below'} 0"

    def criterion(self) -> str:
        subject = f"each seed's rank correlation of {self.value} with {self.over}"
        return f"{self.statistic} of {subject}{_bracketed(self.describe())} {self.requirement()}"

    def judge(self, results: Results) -> Finding:
        rows = self.rows(results, self, self.value, [self.over])
        if rows[self.over].nunique() < 2:
            raise NoDataError(f"two values of {self.over}")
        correlations = [
            0.0
            if part[self.value].nunique(dropna=False) == 1 and part[self.value].notna().all()
            else scipy.stats.spearmanr(part[self.over], part[self.value]).statistic
            for _, part in rows.groupby("seed")
        ]
        found = estimate(np.array(correlations), self.statistic)
        bounds = (0.0, np.inf) if self.it == "rises" else (-np.inf, 0.0)
        return Finding(found.verdict(*bounds, strict=True), found)


AnyCheck = Annotated[
    Bound | Score | Example | Compare | Similar | Best | Trend, Field(discriminator="kind")
]


def _grid_ends(points: list[tuple[Any, ...]], through: tuple[Any, ...]) -> list[tuple[Any, ...]]:
    """Return the first and last points along each axis. Named settings keep their order."""
    ends = []
    for axis, value in enumerate(through):
        line = [p for p in points if (*p[:axis], value, *p[axis + 1 :]) == through]
        line = line if isinstance(value, str) else sorted(line)
        ends += [line[0], line[-1]]
    return ends


def _bracketed(text: str) -> str:
    return f" ({text})" if text else ""
