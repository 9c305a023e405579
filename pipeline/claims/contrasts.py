"""Criteria that set things against one another: two sides, or the points of a grid."""

import math
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
import scipy  # which loads its slow statistics only when they are used
from pydantic import Field, PositiveFloat

from pipeline.claims.check import (
    RELATIVE_TOLERANCE,
    SCORE_TOLERANCE,
    Check,
    Context,
    Finding,
    NoDataError,
    bracketed,
    with_interval,
)
from pipeline.claims.glossary import Glossary, Term
from pipeline.claims.permutation import shuffled
from pipeline.claims.statistics import (
    CONFIDENCE,
    MAX_SEEDS_TO_SETTLE,
    MIN_SEEDS,
    POWER,
    Estimate,
    Verdict,
    contrast,
)
from pipeline.tables.export import in_prose
from pipeline.tables.query import Query, describe_filter, matches
from pipeline.tables.results import Results

Point = tuple[Any, ...]


class Side(Query):
    """One of two things that a check compares. It refines the check's own query.

    `label` follows its value in the sentence, as in "113 s with feedback".
    """

    value: str | None = None
    label: str | None = None

    def named(self, glossary: Glossary) -> str:
        phrases = [f"for the {glossary.term(self.value).words}"] if self.value else []
        phrases += glossary.studies(self.study) or [f"in study {name}" for name in self.study]
        phrases += [*glossary.selection(self.where), *glossary.quantity("", self)[1]]
        return self.label or ", ".join(phrases) or "overall"


class Contrast(Check):
    @property
    def is_ratio(self) -> bool:
        return self.statistic == "geometric_mean"

    def gap(self, first: pd.Series, second: pd.Series, term: Term) -> Estimate:
        """Return the difference, or the ratio of geometric means."""
        gap, (low, high) = contrast(first, second, self.statistic), term.ends
        return gap if self.is_ratio else gap.within(low - high, high - low)

    def gaps_by_seed(self, first: pd.Series, second: pd.Series) -> pd.Series:
        """Where the seeds differ, the first side is held against the second's centre."""
        other = second if first.index.equals(second.index) else self.centre(second)
        return first / other if self.is_ratio else first - other

    def beats(
        self, sides: dict[str, pd.Series], glossary: Glossary, *, higher: bool, factor: float = 1.0
    ) -> Finding:
        term, level = self.term(glossary), float(self.is_ratio)
        first, second = sides.values()
        second = factor * second
        gap = self.gap(first, second, term if factor == 1 else Term())
        bounds = (level, np.inf) if higher else (-np.inf, level)
        subject = "Their ratio" if self.is_ratio else "The difference"
        if factor != 1:
            subject = (
                f"The first {'over' if self.is_ratio else 'less'} {factor:.3g} times the second"
            )
        centres = {label: self.centre(values) for label, values in sides.items()}
        return Finding(
            verdict=gap.verdict(*bounds, strict=True),
            estimate=gap,
            values=self.gaps_by_seed(first, second),
            bounds=bounds,
            compared=(first, second),
            sentence=f"{self.both(centres, glossary)} {subject} is {self.shown(gap, term)}, and "
            f"must {'exceed' if higher else 'be below'} {level:g}.",
            sides=centres,
        )

    def both(self, centres: dict[str, float], glossary: Glossary) -> str:
        amounts = (f"{self.term(glossary).amount(v)} {label}" for label, v in centres.items())
        return f"{self.subject(glossary)} is {', and '.join(amounts)}."

    def shown(self, gap: Estimate, term: Term) -> str:
        return with_interval(gap, Term() if self.is_ratio else term)


class TwoSided(Contrast):
    a: Side
    b: Side

    def queries(self) -> list[Query]:
        return [self.a.within(self), self.b.within(self)]

    def values_of(self, side: Side, results: Results) -> pd.Series:
        name = side.value or self.value
        return self.rows(results, side.within(self), name, [])[name]

    def sides(self, context: Context) -> dict[str, pd.Series]:
        first, second = (side.named(context.glossary) for side in (self.a, self.b))
        labels = (first, second) if first != second else (f"{first} (a)", f"{second} (b)")
        values = (self.values_of(side, context.results) for side in (self.a, self.b))
        return dict(zip(labels, values, strict=True))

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
        times = "" if self.factor == 1 else f"{self.factor:.3g} × "
        measure = "ratio" if self.is_ratio else "difference"
        return (
            f"for {first} is {self.a_is} than {times}that for {second}; measured as their {measure}"
        )

    def judge(self, context: Context) -> Finding:
        higher = self.a_is == "higher"
        return self.beats(self.sides(context), context.glossary, higher=higher, factor=self.factor)


class Similar(TwoSided):
    """The paper says "saturates", "no difference" or "comparable".

    Parameters
    ----------
    scale : mapping
        A side whose size the 10% is taken of, where `b` is near 0.
    """

    kind: Literal["similar"]
    is_score: bool = False
    scale: Side | None = None

    def requirement(self) -> str:
        first, second = self.side_names()
        margin = f"{SCORE_TOLERANCE:g}" if self.is_score else f"{RELATIVE_TOLERANCE:.0%}"
        margin += f" of [{self.scale.describe()}]" if self.scale else ""
        return f"for {first} is within {margin} of that for {second}"

    def judge(self, context: Context) -> Finding:
        sides, term = self.sides(context), self.term(context.glossary)
        first, second = sides.values()
        gap = self.gap(first, second, term)
        if self.is_ratio:
            margin, wanted = RELATIVE_TOLERANCE, f"within {RELATIVE_TOLERANCE:.0%} of 1"
        elif self.is_score:
            margin, wanted = SCORE_TOLERANCE, f"within ±{SCORE_TOLERANCE:g}"
        else:
            scale = self.values_of(self.scale, context.results) if self.scale else second
            margin = RELATIVE_TOLERANCE * abs(self.centre(scale))
            whose = f"that {self.scale.named(context.glossary)}" if self.scale else "the second"
            wanted = f"within ±{term.amount(margin)}, {RELATIVE_TOLERANCE:.0%} of {whose}"
        bounds = self.is_ratio - margin, self.is_ratio + margin
        centres = {label: self.centre(values) for label, values in sides.items()}
        subject = "Their ratio" if self.is_ratio else "The difference"
        return Finding(
            verdict=gap.verdict(*bounds) if margin < np.inf else Verdict.INCONCLUSIVE,
            estimate=gap,
            values=self.gaps_by_seed(first, second),
            bounds=bounds,
            compared=(first, second),
            sentence=f"{self.both(centres, context.glossary)} {subject} is "
            f"{self.shown(gap, term)}, and must be {wanted}.",
            sides=centres,
        )


class Best(Contrast):
    """The paper names the best setting. `at` has a clause, as in `where`, for each grid axis.

    It must beat every other point, by however little, and is shown against the best of them.
    """

    kind: Literal["best"]
    at: Annotated[dict[str, Any], Field(min_length=1)]
    goal: Literal["highest", "lowest"] = "highest"

    def requirement(self) -> str:
        place = ", ".join(f"{key} {describe_filter(wanted)}" for key, wanted in self.at.items())
        return f"is {self.goal} at {place}; measured as its lead over its best rival"

    def judge(self, context: Context) -> Finding:
        axes, higher, glossary = list(self.at), self.goal == "highest", context.glossary
        rows = self.rows(context.results, self, self.value, axes)
        groups = {point: part[self.value] for point, part in rows.groupby(axes, sort=False)}

        def merit(point: Point) -> float:
            value = self.centre(groups[point])
            return -np.inf if np.isnan(value) else value if higher else -value

        def place(point: Point) -> str:
            return ", ".join(glossary.selection(dict(zip(axes, point, strict=True))))

        def against(rival: Point) -> Finding:
            sides = {place(named[0]): groups[named[0]], place(rival): groups[rival]}
            return self.beats(sides, glossary, higher=higher)

        ranked = sorted(groups, key=merit, reverse=True)
        named = [point for point in ranked if self._is_named(point)]
        rivals = [point for point in ranked if point not in named]
        if not named or not rivals:
            raise NoDataError("the named setting and others to compare it with")
        finding, label = against(rivals[0]), place(rivals[0])
        sentence = finding.sentence.replace(f" {label}.", f" for its best rival, {label}.", 1)
        if finding.verdict == Verdict.REPRODUCED:
            for other in map(against, rivals[1:]):
                if other.verdict != Verdict.REPRODUCED:
                    sentence += f" Another rival is less clearly behind. {other.sentence}"
                    return replace(other, sentence=sentence)
        ours, theirs = finding.sides.values()
        if abs(ours - theirs) <= RELATIVE_TOLERANCE * max(abs(ours), abs(theirs)) < np.inf:
            sentence += f" The two differ by less than {RELATIVE_TOLERANCE:.0%}."
        return replace(finding, sentence=sentence)

    def _is_named(self, point: Point) -> bool:
        pairs = zip(point, self.at.values(), strict=True)
        return all(matches(np.array([value]), wanted)[0] for value, wanted in pairs)


class Trend(Check):
    """The paper says that something rises or falls along a setting."""

    kind: Literal["trend"]
    over: str
    it: Literal["rises", "falls"]

    def requirement(self) -> str:
        side = "above" if self.it == "rises" else "below"
        return f"is {side} 0, by a permutation test within the seeds"

    def criterion(self) -> str:
        subject = f"each seed's rank correlation of {self.value} with {self.over}"
        return f"mean of {subject}{bracketed(self.describe())} {self.requirement()}"

    def seeds_to_settle(self, finding: Finding) -> int | None:
        """The critical correlation falls with the root of the number of seeds."""
        correlation, n_seeds = abs(finding.estimate.value), finding.estimate.n
        level, power = scipy.stats.norm.ppf([(1 + CONFIDENCE) / 2, POWER])
        clear = min(map(abs, finding.bounds)) * (1 + power / level)
        if not n_seeds * clear**2 < MAX_SEEDS_TO_SETTLE * correlation**2:
            return None
        return max(MIN_SEEDS, n_seeds + 1, math.ceil(n_seeds * (clear / correlation) ** 2))

    def judge(self, context: Context) -> Finding:
        rows = self.rows(context.results, self, self.value, [self.over])
        curves = [(curve[self.over], curve[self.value]) for _, curve in rows.groupby("seed")]
        if max(len(grid) for grid, _ in curves) < 2:
            raise NoDataError(f"two values of {self.over}")
        sign, level = 1 if self.it == "rises" else -1, (1 - CONFIDENCE) / 2
        test = shuffled([(x.to_numpy(), y.fillna(0).to_numpy()) for x, y in curves])
        is_known = rows[self.value].notna().all()
        if len(curves) < MIN_SEEDS or not is_known:
            verdict = Verdict.INCONCLUSIVE
        elif test.chance_of_as_much(sign) <= level:
            verdict = Verdict.REPRODUCED
        else:
            is_flat = all(values.nunique() == 1 for _, values in curves)
            is_refuted = is_flat or test.chance_of_as_much(-sign) <= level
            verdict = Verdict.NOT_REPRODUCED if is_refuted else Verdict.INCONCLUSIVE

        glossary, term = context.glossary, self.term(context.glossary)
        medians = rows.groupby(self.over)[self.value].median()
        ends = {
            glossary.selection({self.over: x})[0]: float(medians[x]) for x in medians.index[[0, -1]]
        }
        correlation, critical = test.correlation if is_known else np.nan, test.critical(sign, level)
        return Finding(
            verdict=verdict,
            estimate=Estimate(correlation, np.nan, np.nan, len(curves)),
            values=pd.Series(test.by_seed, rows.index.unique()),
            bounds=(critical, np.inf) if sign > 0 else (-np.inf, critical),
            sentence=f"{self.subject(glossary, 'median')} goes from "
            f"{' to '.join(f'{term.amount(value)} {at}' for at, value in ends.items())}. Its mean "
            f"rank correlation with {glossary.term(self.over).words} is {in_prose(correlation)}, "
            f"and must {'exceed' if sign > 0 else 'be below'} {in_prose(critical)}, which shuffled "
            f"values do at most {level:.1%} of the time.",
            sides=ends,
        )
