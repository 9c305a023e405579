"""Claims, and the verdict on each."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from pipeline.claims.check import Check, Context, Direction, Finding, NoDataError, Threshold
from pipeline.claims.contrasts import Best, Compare, Similar, Trend
from pipeline.claims.levels import Bound, Example, Score
from pipeline.claims.statistics import MIN_SEEDS, Verdict, weakest
from pipeline.config.catalog import DEFAULT_READING
from pipeline.config.spec import OneOrMore, Spec
from pipeline.core.errors import InputError
from pipeline.tables.query import Query, describe_filter
from pipeline.tables.results import Results

Name = Annotated[str, Field(pattern=r"^[\w.-]+$")]
AnyCheck = Annotated[
    Bound | Score | Example | Compare | Similar | Best | Trend, Field(discriminator="kind")
]


@dataclass(frozen=True)
class Scale:
    """How a study's run stands to the paper's."""

    n_seeds: int
    n_paper_seeds: int
    has_paper_size: bool


@dataclass(frozen=True)
class Occasion:
    """The run in which claims are judged. With an `excuse` it gives no verdicts."""

    item: str
    profile: str
    scales: Mapping[str, Scale]  # by study
    reading: str = DEFAULT_READING
    excuse: str | None = None


@dataclass(frozen=True, kw_only=True)
class Judgement:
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
    remark: str = ""  # in a few words: why it was not judged, or how it fell short

    def document(self) -> dict[str, Any]:
        """Return the entry of ``claims.json``."""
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
    """

    id: Name
    says: str
    check: Annotated[OneOrMore[AnyCheck], Field(min_length=1)]
    statement: Name | None = None
    paper_value: float | str | None = None
    needs: dict[str, Any] = Field(default_factory=dict)
    for_each: dict[str, list[Any]] = Field(default_factory=dict)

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
        results, excuse = context.results, occasion.excuse
        if any(entry.result is None for q in self.queries() for entry in results.selected(q)):
            return self._unmeasured(context, occasion, "cells are missing")
        try:
            findings = [check.judge(context) for check in self.check]
            excuse = excuse or self._unmet_need(results)
        except NoDataError as error:
            return self._unmeasured(context, occasion, excuse or f"needs {error}")
        except InputError as error:
            raise InputError(f"claim '{self.id}': {error}") from error
        verdict = weakest(finding.verdict for finding in findings)
        position = [finding.verdict for finding in findings].index(verdict)
        check, deciding, found = (
            self.check[position],
            findings[position],
            findings[position].estimate,
        )
        scale = self._scale(occasion)
        is_final = scale.has_paper_size and scale.n_seeds >= scale.n_paper_seeds and not excuse
        size = "the paper's size" if scale.has_paper_size else "a reduced size"
        ending = f"not judged ({excuse})" if excuse else "final" if is_final else "provisional"
        sentences = [finding.sentence for finding in findings]
        sentences += [f"A verdict needs {MIN_SEEDS} {context.repeats}."] * (found.n < MIN_SEEDS)
        share = "all" if scale.n_seeds == scale.n_paper_seeds else f"{scale.n_seeds} of"
        sentences.append(
            f"Run on {share} {scale.n_paper_seeds} {context.repeats}, at {size}: {ending}."
        )
        has_failed = verdict == Verdict.NOT_REPRODUCED and not excuse
        return replace(
            self._blank(check, context, occasion),
            measured=found.value,
            interval=(found.low, found.high),
            n=found.n,
            verdict=Verdict.NOT_JUDGED if excuse else verdict,
            sentence=" ".join(sentences),
            sides=[{"label": label, "value": value} for label, value in deciding.sides.items()],
            threshold=deciding.threshold,
            standing="final" if is_final else "provisional",
            direction=_direction(findings) if has_failed else None,
            remark=excuse or self._remark(check, deciding),
        )

    def _blank(self, check: Check, context: Context, occasion: Occasion) -> Judgement:
        printed = [own.paper_value for own in self.check if hasattr(own, "paper_value")]
        return Judgement(
            id=self.id,
            says=self.says,
            criterion="; and ".join(own.criterion() for own in self.check),
            paper_value=next(iter(printed), None) if self.paper_value is None else self.paper_value,
            profile=occasion.profile,
            statement=f"{occasion.item}/{self.statement or self.id}",
            quantity=check.described(context.glossary),
            unit=check.term(context.glossary).unit,
            reading=occasion.reading,
        )

    def _unmeasured(self, context: Context, occasion: Occasion, why: str) -> Judgement:
        blank = self._blank(self.check[0], context, occasion)
        return replace(blank, sentence=f"The {blank.quantity} is not measured: {why}.", remark=why)

    def _scale(self, occasion: Occasion) -> Scale:
        """Return that of the study which is furthest from the paper's."""
        names = {name for query in self.queries() for name in query.study or occasion.scales}
        scales = [scale for name, scale in occasion.scales.items() if name in names]
        shortest = min(scales, key=lambda s: (s.n_seeds / s.n_paper_seeds, -s.n_seeds))
        return replace(shortest, has_paper_size=all(scale.has_paper_size for scale in scales))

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

    def _remark(self, check: Check, finding: Finding) -> str:
        remarks = [f"decided by {check.value}"] * (len(self.check) > 1) + finding.remarks
        if finding.estimate.n < MIN_SEEDS:
            remarks.append(f"needs {MIN_SEEDS} seeds")
        elif finding.verdict == Verdict.NOT_REPRODUCED and hasattr(check, "paper_value"):
            side = "higher" if finding.estimate.value > check.paper_value else "lower"
            remarks.append(f"ours is {side}")
        return "" if finding.verdict == Verdict.REPRODUCED else "; ".join(remarks)


def _direction(findings: list[Finding]) -> Direction:
    """Return that of the checks which fail, if they agree."""
    directions = {f.direction for f in findings if f.verdict == Verdict.NOT_REPRODUCED}
    return directions.pop() if len(directions) == 1 else "different"


def _words(text: str) -> list[str]:
    return "".join(c if c.isalnum() or c in ".-" else " " for c in text.lower()).split()
