"""Claims, the amendments of their criteria, and the verdict on each."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from itertools import product
from typing import Annotated, Any, Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from pipeline.claims.check import (
    Check,
    Context,
    Direction,
    Finding,
    NoDataError,
    Threshold,
    seeds_and_values,
)
from pipeline.claims.contrasts import Best, Compare, Similar, Trend
from pipeline.claims.levels import Bound, Each, Example, Score, count_of
from pipeline.claims.statistics import MIN_SEEDS, Verdict, by_majority, significance, weakest
from pipeline.config.catalog import DEFAULT_READING, READINGS, Catalog
from pipeline.config.spec import OneOrMore, Spec, parse
from pipeline.core.errors import InputError
from pipeline.experiment.points import describe_settings
from pipeline.experiment.results import Query, Results, UnknownColumnError, describe_filter

A_VARIANT = "a variant"


class Amendment(Spec):
    """One change of rule, and the claims that it affected.

    Parameters
    ----------
    earlier : str
        The earlier rule.
    why : str
        What was wrong with it.
    claims : mapping
        By the folder of a record, as in ``odrc/fig6``: each claim's verdict under the earlier rule.
    """

    earlier: str
    why: str
    claims: dict[str, dict[str, Verdict]]


@dataclass(frozen=True)
class Amended:
    why: str
    earlier_verdict: Verdict

    @property
    def sentence(self) -> str:
        return (
            f"Amended after results were seen: {self.why} Under the earlier rule, our record "
            f"was “{self.earlier_verdict}”."
        )


def amendments_of(catalog: Catalog) -> dict[str, Amendment]:
    """Return them by name, the oldest first."""
    written = catalog.amendments.items()
    return {name: parse(Amendment, entry, f"amendments.yaml: {name}") for name, entry in written}


def amended_claims(catalog: Catalog, figure_id: str, reading: str) -> dict[str, Amended]:
    """A claim that was amended twice has both reasons, and the verdict before the last change."""
    folder = figure_id if reading == DEFAULT_READING else f"{figure_id}/{READINGS}/{reading}"
    amended: dict[str, Amended] = {}
    for amendment in amendments_of(catalog).values():
        verdicts = amendment.claims.get(folder, {})
        for claim in amendment.claims.get(figure_id, {}):
            why = f"{amended[claim].why} {amendment.why}" if claim in amended else amendment.why
            amended[claim] = Amended(why, verdicts.get(claim, Verdict.NOT_JUDGED))
    return amended


Name = Annotated[str, Field(pattern=r"^[\w.-]+$")]
AnyCheck = Annotated[
    Bound | Each | Score | Example | Compare | Similar | Best | Trend, Field(discriminator="kind")
]


@dataclass(frozen=True)
class Scale:
    """How a study's run stands to the paper's."""

    n_seeds: int
    n_paper_seeds: int
    has_paper_size: bool

    @property
    def is_full(self) -> bool:
        """More seeds than the paper's would let one stop when the verdict looks right."""
        return self.has_paper_size and self.n_seeds == self.n_paper_seeds

    def describe(self, repeats: str, full_size: str) -> str:
        if self.n_seeds == self.n_paper_seeds:
            seeds = f"all {self.n_seeds} {repeats}"
        elif self.n_seeds < self.n_paper_seeds:
            seeds = f"{self.n_seeds} of {self.n_paper_seeds} {repeats}"
        else:
            seeds = f"{self.n_seeds} {repeats}, and not the {self.n_paper_seeds} that were planned"
        size = full_size if self.has_paper_size else "a reduced size"
        return f"Run on {seeds}, at {size}"


@dataclass(frozen=True)
class Occasion:
    """The run in which claims are judged. With an `excuse` it gives no verdicts."""

    item: str
    profile: str
    scales: Mapping[str, Scale]  # by study
    reading: str = DEFAULT_READING
    reading_description: str = ""  # what it changes, and how it was found
    excuse: str | None = None
    amended: Mapping[str, Amended] = field(default_factory=dict)  # by claim
    has_older_cells: bool = False
    is_study: bool = False  # the user's own, with no paper behind it
    tuned_keys: Mapping[str, list[str]] = field(default_factory=dict)  # by study


@dataclass(frozen=True, kw_only=True)
class Judgement:
    """An entry of ``claims.json``, whose fields docs/configuration.md explains."""

    id: str
    says: str
    criterion: str
    paper_value: float | str | None
    measured: float | None = None
    interval: tuple[float, float] | None = None
    n: int = 0
    verdict: Verdict = Verdict.NOT_JUDGED
    profile: str
    statement: str
    sentence: str = ""
    quantity: str
    unit: str
    sides: list[dict[str, Any]] = field(default_factory=list)
    threshold: Threshold | None = None
    standing: Literal["final", "provisional"] = "provisional"
    direction: Direction | None = None
    reading: str
    votes: bool
    amended: Amended | None
    would_be: Verdict | None = None
    n_passing: int | None = None
    seeds_to_settle: int | None = None
    test: str | None = None
    p_value: float | None = None
    effect_size: float | None = None
    effect_size_name: str | None = None
    seeds: list[int] = field(default_factory=list)
    values: list[float] = field(default_factory=list)
    checks: list[dict[str, Any]] = field(default_factory=list)
    remark: str = ""  # in a few words: why it was not judged, or how it fell short

    def document(self) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if key != "remark"}


class Claim(Spec):
    """Something that a paper says, in our words. It holds if all of its checks do.

    Parameters
    ----------
    statement : str
        The paper's sentence or table that it belongs to, which has one vote; by default, its id.
    needs : mapping
        The sizes or durations that the statement names, as in `where`. A run without them does
        not judge it.
    for_each : mapping
        Columns and their values: the claim is judged apart for each, which fills the next ``{}``
        of `says`.
    no_vote : str
        Why it counts on no scoreboard, as in "the claim is ours" or "this value chose our reading".
    not_judged : str
        Why no run can judge it, as when its measure gets a control wrong. Its numbers are shown.
    note : str
        What a reader must know beside the verdict.
    """

    id: Name
    says: str
    check: Annotated[OneOrMore[AnyCheck], Field(min_length=1)]
    statement: Name | None = None
    paper_value: float | str | None = None
    needs: dict[str, Any] = Field(default_factory=dict)
    for_each: dict[str, list[Any]] = Field(default_factory=dict)
    no_vote: str | None = None
    not_judged: str | None = None
    note: str | None = None

    @model_validator(mode="after")
    def _varies_what_is_free(self) -> Self:
        for query in self.queries():
            for column in self.for_each.keys() & query.where.keys():
                raise ValueError(
                    f"claim '{self.id}' has {column} both in for_each and in a check's where, so "
                    "each of its verdicts would be the same. Drop one"
                )
        return self

    def queries(self) -> list[Query]:
        return [query for check in self.check for query in check.queries()]

    def instances(self) -> Iterator["Claim"]:
        """Yield the claim itself, or one for each value of `for_each`."""
        for values in product(*self.for_each.values()):
            shown = [f"{value:.3g}" if isinstance(value, float) else str(value) for value in values]
            says = self.says
            for text in shown:
                says = says.replace("{}", text, 1 if len(shown) > 1 else -1)
            narrowed = Query(where=dict(zip(self.for_each, values, strict=True)))
            update = {
                "id": "-".join([self.id, *_words(" ".join(shown))]),
                "statement": self.statement or self.id,
                "says": says,
                "check": tuple(check.within(narrowed) for check in self.check),
                "for_each": {},
            }
            yield self.model_copy(update=update)

    def judge(self, context: Context, occasion: Occasion) -> Judgement:
        """Measure, and give a verdict unless this run cannot."""
        results = context.results
        if any(entry.result is None for q in self.queries() for entry in results.selected(q)):
            return self._unmeasured(context, occasion, "cells are missing")
        try:
            findings = [check.judge(context) for check in self.check]
            obstacle = self.not_judged or self._unmet_need(results)
        except NoDataError as error:
            return self._unmeasured(context, occasion, occasion.excuse or f"needs {error}")
        except InputError as error:
            if isinstance(error, UnknownColumnError) and occasion.has_older_cells:
                return self._unmeasured(context, occasion, "its cells are older than its measure")
            raise InputError(f"claim '{self.id}': {error}") from error

        verdict, deciding, passes = _decided(findings)
        check, finding = self.check[deciding], findings[deciding]
        excuse, scale = occasion.excuse or obstacle, self._scale(occasion)
        is_final = scale.is_full and not excuse
        standing = f"not judged ({excuse})" if excuse else "final" if is_final else "provisional"
        n_to_settle = self._seeds_to_settle(findings) if verdict == Verdict.INCONCLUSIVE else None

        tests = [
            significance(*part.compared, criterion.statistic) if part.compared else None
            for criterion, part in zip(self.check, findings, strict=True)
        ]
        sentences = [
            f"{part.sentence} {test.sentence}" if test and test.is_known else part.sentence
            for part, test in zip(findings, tests, strict=True)
        ]
        if any(tests):
            sentences += self._tuned_settings(results, occasion)
        if passes is not None and sum(finding.passes is not None for finding in findings) > 1:
            sentences.append(f"All of that holds in {count_of(passes, context)}.")
        if finding.estimate.n < MIN_SEEDS:
            sentences.append(f"A verdict needs {MIN_SEEDS} {context.repeats}.")
        elif n_to_settle and not excuse:
            sentences.append(f"About {n_to_settle:,} {context.repeats} would settle it.")
        full_size = "full size" if occasion.is_study else "the paper's size"
        sentences.append(f"{scale.describe(context.repeats, full_size)}: {standing}.")
        has_failed = verdict == Verdict.NOT_REPRODUCED and not excuse
        tested = tests[deciding]
        return replace(
            self._blank(check, context, occasion),
            measured=finding.estimate.value,
            interval=(finding.estimate.low, finding.estimate.high),
            n=finding.estimate.n,
            verdict=Verdict.NOT_JUDGED if excuse else verdict,
            would_be=verdict if excuse == A_VARIANT and not obstacle else None,
            sentence=" ".join([*sentences, *self._disclosures(occasion)]),
            sides=[{"label": label, "value": value} for label, value in finding.sides.items()],
            threshold=finding.threshold,
            standing="final" if is_final else "provisional",
            direction=_direction(findings) if has_failed else None,
            n_passing=None if passes is None else int(passes.sum()),
            seeds_to_settle=None if excuse else n_to_settle,
            seeds=finding.values.index.tolist(),
            values=finding.values.tolist(),
            checks=list(map(_evidence, self.check, findings)),
            remark=excuse or self._remark(verdict, check, finding),
            **(asdict(tested) if tested else {}),
        )

    def _seeds_to_settle(self, findings: list[Finding]) -> int | None:
        """Return as many as the hardest of the open checks needs."""
        counts = [
            check.seeds_to_settle(finding)
            for check, finding in zip(self.check, findings, strict=True)
            if finding.verdict == Verdict.INCONCLUSIVE
        ]
        return max(filter(None, counts)) if counts and all(counts) else None

    def _tuned_settings(self, results: Results, occasion: Occasion) -> list[str]:
        """A comparison is only as fair as the tuning of its sides, so that stands beside it."""
        sides = []
        for entry in (entry for query in self.queries() for entry in results.selected(query)):
            keys = [k for k in occasion.tuned_keys.get(entry.study, []) if k in entry.parameters]
            if settings := ", ".join(describe_settings({k: entry.parameters[k] for k in keys})):
                sides.append(f"{entry.condition} with {settings}")
        return [f"Tuned on pilot seeds: {'; '.join(dict.fromkeys(sides))}."] if sides else []

    def _disclosures(self, occasion: Occasion) -> list[str]:
        """Return what must stand beside the verdict wherever it is shown."""
        sentences = []
        if occasion.reading != DEFAULT_READING:
            sentences.append(f"Reading {occasion.reading}: {occasion.reading_description}.")
        if self.note:
            sentences.append(self.note)
        if self.no_vote:
            sentences.append(f"It has no vote: {self.no_vote}.")
        if amended := occasion.amended.get(self.id):
            sentences.append(amended.sentence)
        return sentences

    def _blank(self, check: Check, context: Context, occasion: Occasion) -> Judgement:
        printed = [part.paper_value for part in self.check if hasattr(part, "paper_value")]
        return Judgement(
            id=self.id,
            says=self.says,
            criterion="; and ".join(part.criterion() for part in self.check),
            paper_value=next(iter(printed), None) if self.paper_value is None else self.paper_value,
            profile=occasion.profile,
            statement=f"{occasion.item}/{self.statement or self.id}",
            quantity=check.described(context.glossary),
            unit=check.term(context.glossary).unit,
            reading=occasion.reading,
            votes=self.no_vote is None,
            amended=occasion.amended.get(self.id),
        )

    def _unmeasured(self, context: Context, occasion: Occasion, why: str) -> Judgement:
        blank = self._blank(self.check[0], context, occasion)
        sentences = [f"The {blank.quantity} is not measured: {why}.", *self._disclosures(occasion)]
        return replace(blank, sentence=" ".join(sentences), remark=why)

    def _scale(self, occasion: Occasion) -> Scale:
        """Return that of the study which is furthest from the paper's."""
        names = {name for query in self.queries() for name in query.study or occasion.scales}
        scales = [scale for name, scale in occasion.scales.items() if name in names]
        furthest = min(
            scales,
            key=lambda s: (s.n_seeds == s.n_paper_seeds, s.n_seeds / s.n_paper_seeds, -s.n_seeds),
        )
        return replace(furthest, has_paper_size=all(scale.has_paper_size for scale in scales))

    def _unmet_need(self, results: Results) -> str | None:
        check = self.check[0]
        entries = [entry for query in check.queries() for entry in results.selected(query)]
        for column, wanted in self.needs.items():
            # A number that sums up a curve has no row for each duration; the settings list them.
            if any(entry.has_setting(column, wanted) for entry in entries):
                continue
            queries = [Query(study=q.study, where={column: wanted}) for q in check.queries()]
            if all(results.table(query, [check.value]).rows.empty for query in queries):
                return f"needs {column} {describe_filter(wanted)}"
        return None

    def _remark(self, verdict: Verdict, check: Check, finding: Finding) -> str:
        if verdict == Verdict.REPRODUCED:
            return ""
        remarks = [f"decided by {check.value}"] if len(self.check) > 1 else []
        remarks += finding.remarks
        if finding.estimate.n < MIN_SEEDS:
            remarks.append(f"needs {MIN_SEEDS} seeds")
        elif verdict == Verdict.NOT_REPRODUCED and hasattr(check, "paper_value"):
            side = "higher" if finding.estimate.value > check.paper_value else "lower"
            remarks.append(f"ours is {side}")
        return "; ".join(remarks)


def _decided(findings: list[Finding]) -> tuple[Verdict, int, pd.Series | None]:
    """Return the verdict, the place of the check that decides it, and which seeds pass alone.

    Where seeds are judged alone, each must pass all such checks, of which the hardest decides.
    """
    verdicts = {place: f.verdict for place, f in enumerate(findings) if f.passes is None}
    alone = {place: f.passes for place, f in enumerate(findings) if f.passes is not None}
    passes = None
    if alone:
        passes = pd.concat(alone, axis=1).eq(True).all(axis=1)
        verdicts[min(alone, key=lambda place: alone[place].sum())] = by_majority(passes)
    verdict = weakest(verdicts.values())
    return verdict, min(place for place in verdicts if verdicts[place] == verdict), passes


def _evidence(check: AnyCheck, finding: Finding) -> dict[str, Any]:
    """Return all that a reader needs to compute the check's verdict."""
    evidence = {
        "kind": check.kind,
        "statistic": check.statistic,
        "verdict": finding.verdict,
        "bounds": finding.bounds,
        **seeds_and_values(finding.values),
    }
    if finding.compared:
        evidence["compared"] = list(map(seeds_and_values, finding.compared))
    return evidence


def _direction(findings: list[Finding]) -> Direction:
    """Return that of the checks which fail, if they agree."""
    directions = {f.direction for f in findings if f.verdict == Verdict.NOT_REPRODUCED}
    return directions.pop() if len(directions) == 1 else "different"


def _words(text: str) -> list[str]:
    return "".join(c if c.isalnum() or c in ".-" else " " for c in text.lower()).split()
