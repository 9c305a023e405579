"""Criteria on one quantity: a bound, a printed mean, a printed example, or what one run shows."""

from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from pipeline.claims.check import (
    SCORE_TOLERANCE,
    Check,
    Context,
    Direction,
    Finding,
    bracketed,
    direction_of,
    with_interval,
)
from pipeline.claims.glossary import Term
from pipeline.claims.statistics import (
    MIN_SEEDS,
    Verdict,
    by_majority,
    estimate,
    median_and_range,
    student_factor,
)
from pipeline.core.series import Array
from pipeline.tables.export import in_prose

CENTRAL = (0.05, 0.95)
DECADES_WIDENING = 2.0
NEAR_FACTOR, DECADES_NEAR_FACTOR = 2.0, 10.0


class Limited(Check):
    """A quantity that must lie between two ends."""

    at_least: float = -np.inf
    at_most: float = np.inf

    @model_validator(mode="after")
    def _can_fail(self) -> Self:
        if np.isinf(self.at_least) and np.isinf(self.at_most):
            raise ValueError("a bound needs at_least or at_most")
        return self

    @property
    def ends(self) -> dict[str, float]:
        ends = {"at least": self.at_least, "at most": self.at_most}
        return {words: end for words, end in ends.items() if np.isfinite(end)}

    def requirement(self) -> str:
        return "is " + " and ".join(f"{words} {end:g}" for words, end in self.ends.items())

    def wanted(self, term: Term) -> str:
        ends = self.ends.items()
        return " and ".join(f"{words} {term.amount(end, is_given=True)}" for words, end in ends)

    def passes(self, values: pd.Series) -> pd.Series:
        return values.between(self.at_least, self.at_most)

    def direction(self, ours: float, term: Term) -> Direction:
        direction = direction_of(ours, next(iter(self.ends.values())), term)
        # To succeed where the paper says that a model fails is not to beat a printed value.
        return "different" if direction == "better" and len(self.ends) == 1 else direction


class Bound(Limited):
    """The paper gives a bound, "above 0.9", or a range of printed values."""

    kind: Literal["bound"]

    def judge(self, context: Context) -> Finding:
        values, term = self.by_seed(context.results), self.term(context.glossary)
        measured = estimate(values.to_numpy(), self.statistic).within(*term.ends)
        sentence = f"{self.subject(context.glossary)} is {with_interval(measured, term)}"
        sentence += f", and must be {self.wanted(term)}"
        if self.statistic != "share":
            sentence += f", as it is in {count_of(self.passes(values), context)}"
        return Finding(
            verdict=measured.verdict(self.at_least, self.at_most),
            estimate=measured,
            values=values,
            bounds=(self.at_least, self.at_most),
            sentence=f"{sentence}.",
            sides={"ours": measured.value},
            direction=self.direction(measured.value, term),
        )


class Each(Limited):
    """The paper shows one example, so each network is judged alone.

    It is reproduced if most networks pass, and not reproduced only if none does. A network must
    pass all such checks of a claim.
    """

    kind: Literal["each"]

    def criterion(self) -> str:
        return f"in most seeds, {self.value}{bracketed(self.describe())} {self.requirement()}"

    def seeds_to_settle(self, finding: Finding) -> int | None:
        return None  # more seeds turn "some" neither into "most" nor into "none"

    def judge(self, context: Context) -> Finding:
        values, term = self.by_seed(context.results), self.term(context.glossary)
        measured, passes = median_and_range(values.to_numpy()), self.passes(values)
        return Finding(
            verdict=by_majority(passes),
            estimate=measured,
            values=values,
            bounds=(self.at_least, self.at_most),
            passes=passes,
            sentence=f"The {self.described(context.glossary)} must be {self.wanted(term)}, and is "
            f"so in {count_of(passes, context)}: its median is {with_interval(measured, term)}.",
            sides={"ours": measured.value},
            direction=self.direction(measured.value, term),
        )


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

    def judge(self, context: Context) -> Finding:
        values, term = self.by_seed(context.results), self.term(context.glossary)
        measured = estimate(values.to_numpy(), self.statistic).within(*term.ends)
        bounds = self.paper_value - self.tolerance, self.paper_value + self.tolerance
        printed = term.amount(self.paper_value, is_given=True)
        return Finding(
            verdict=measured.verdict(*bounds),
            estimate=measured,
            values=values,
            bounds=bounds,
            sentence=f"{self.subject(context.glossary)} is {with_interval(measured, term)}, and "
            f"must be within {self.tolerance:g} of the paper's {printed}.",
            sides={"ours": measured.value, "the paper's": self.paper_value},
            direction=direction_of(measured.value, self.paper_value, term),
        )


class Example(Check):
    """The paper prints the value of a single run, which must be typical of our seeds.

    It must lie in their central 90%, and most of them must lie near it, so that a wide scatter
    passes nothing. It is refuted if no seed is near it. It is also refuted if no seed attains it,
    and it is outside the 95% prediction interval for one more.

    Parameters
    ----------
    spans_decades : bool
        Near is then within a factor of 10, not 2, and the central range is widened by 2.
    """

    kind: Literal["example"]
    paper_value: float
    spans_decades: bool = False

    @property
    def widening(self) -> float:
        return DECADES_WIDENING if self.spans_decades else 1.0

    @property
    def near_factor(self) -> float:
        return DECADES_NEAR_FACTOR if self.spans_decades else NEAR_FACTOR

    @property
    def _widened(self) -> str:
        return f", widened by a factor of {self.widening:g}" if self.spans_decades else ""

    def requirement(self) -> str:
        return (
            f"includes {self.paper_value:g}, and most seeds are within a factor of "
            f"{self.near_factor:g} of that"
        )

    def criterion(self) -> str:
        subject = f"central 90% of {self.value}{bracketed(self.describe())}{self._widened}"
        return f"{subject} {self.requirement()}"

    def seeds_to_settle(self, finding: Finding) -> int | None:
        return None  # the criterion is on the seeds' scatter, which more seeds do not narrow

    @np.errstate(all="ignore")
    def judge(self, context: Context) -> Finding:
        by_seed, term = self.by_seed(context.results), self.term(context.glossary)
        values, printed = by_seed.to_numpy(), self.paper_value
        measured = median_and_range(values)
        # A diverged seed must not stretch the range until it holds any value.
        finite = values[np.isfinite(values)]
        low, high = np.quantile(finite, CENTRAL) if len(finite) else (np.nan, np.nan)
        low, high = low / self.widening, high * self.widening
        least, most = sorted((printed / self.near_factor, printed * self.near_factor))
        is_near = by_seed.between(least, most)
        verdict = by_majority(is_near)
        if np.isnan(values).any():
            verdict = Verdict.INCONCLUSIVE
        elif len(values) >= MIN_SEEDS and is_near.any() and not low <= printed <= high:
            is_attained = finite.min() / self.widening <= printed <= finite.max() * self.widening
            is_refuted = not is_attained and self._is_unpredictable(values)
            verdict = Verdict.NOT_REPRODUCED if is_refuted else Verdict.INCONCLUSIVE
        return Finding(
            verdict=verdict,
            estimate=measured,
            values=by_seed,
            bounds=(least, most),
            sentence=f"{self.subject(context.glossary, 'median')} is "
            f"{with_interval(measured, term)}. The paper's {term.amount(printed, is_given=True)} "
            f"must lie from {in_prose(low)} to {in_prose(high)}: our central 90%{self._widened}. "
            f"Most {context.repeats} must also be within a factor of {self.near_factor:g} of it, "
            f"as {count_of(is_near, context)} are.",
            sides={"ours": measured.value, "the paper's": printed},
            direction=direction_of(measured.value, printed, term),
            remarks=[count_of(is_near, context)] if verdict == Verdict.INCONCLUSIVE else [],
        )

    def _is_unpredictable(self, values: Array) -> bool:
        scale, n = np.log if self.spans_decades else np.asarray, len(values)
        reach = student_factor(n - 1) * np.std(scale(values), ddof=1) * np.sqrt(1 + 1 / n)
        return bool(abs(scale(self.paper_value) - np.mean(scale(values))) > reach)


def count_of(passes: pd.Series, context: Context) -> str:
    return f"{passes.sum()} of {len(passes)} {context.repeats}"
