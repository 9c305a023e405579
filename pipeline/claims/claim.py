"""Claims, and the verdict on each."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Annotated, Any

from pydantic import Field

from pipeline.claims.checks import AnyCheck, Check, Finding, NoDataError
from pipeline.claims.statistics import MIN_SEEDS, Verdict, weakest
from pipeline.config.spec import OneOrMore, Spec
from pipeline.core.errors import InputError
from pipeline.tables.query import Query, describe_filter
from pipeline.tables.results import Results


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
    remark: str = ""  # why it was not judged, or on which side it failed

    def document(self) -> dict[str, Any]:
        """Return the entry of ``claims.json``."""
        return {key: value for key, value in asdict(self).items() if key != "remark"}


class Claim(Spec):
    """One statement of a paper, in our words. It holds if all of its checks do.

    Parameters
    ----------
    needs : mapping
        The sizes or durations that the statement names, as in `where`. A run without them does
        not judge it.
    for_each : mapping
        One column and its values: the claim is judged apart for each.
    """

    id: Annotated[str, Field(pattern=r"^[\w.-]+$")]
    says: str
    check: Annotated[OneOrMore[AnyCheck], Field(min_length=1)]
    paper_value: float | str | None = None
    needs: dict[str, Any] = Field(default_factory=dict)
    for_each: Annotated[dict[str, list[Any]], Field(max_length=1)] = Field(default_factory=dict)

    def instances(self) -> Iterator["Claim"]:
        """Yield the claim itself, or one for each value of `for_each`."""
        if not self.for_each:
            yield self
        for column, values in self.for_each.items():
            for value in values:
                shown = f"{value:.3g}" if isinstance(value, float) else str(value)
                narrowed = Query(where={column: value})
                update = {
                    "id": f"{self.id}-{'-'.join(filter(None, _words(shown)))}",
                    "says": self.says.replace("{}", shown),
                    "check": tuple(check.within(narrowed) for check in self.check),
                    "for_each": {},
                }
                yield self.model_copy(update=update)

    def judge(self, results: Results, profile: str, excuse: str | None) -> Judgement:
        """Measure, and give a verdict unless there is an `excuse` why this run cannot."""
        printed = [check.paper_value for check in self.check if hasattr(check, "paper_value")]
        judgement = Judgement(
            id=self.id,
            says=self.says,
            criterion="; and ".join(check.criterion() for check in self.check),
            paper_value=next(iter(printed), None) if self.paper_value is None else self.paper_value,
            profile=profile,
        )
        queries = [query for check in self.check for query in check.queries()]
        if any(entry.result is None for query in queries for entry in results.selected(query)):
            return replace(judgement, remark="cells are missing")
        try:
            findings = [check.judge(results) for check in self.check]
            excuse = excuse or self._unmet_need(results)
        except NoDataError as error:
            return replace(judgement, remark=excuse or f"needs {error}")
        except InputError as error:
            raise InputError(f"claim '{self.id}': {error}") from error
        verdict = weakest(finding.verdict for finding in findings)
        position = [finding.verdict for finding in findings].index(verdict)
        found = findings[position].estimate
        return replace(
            judgement,
            measured=found.value,
            interval=(found.low, found.high),
            n=found.n,
            verdict=Verdict.NOT_JUDGED if excuse else verdict,
            remark=excuse or self._remark(self.check[position], findings[position]),
        )

    def _unmet_need(self, results: Results) -> str | None:
        check = self.check[0]
        for column, wanted in self.needs.items():
            queries = [Query(study=q.study, where={column: wanted}) for q in check.queries()]
            if all(results.table(query, [check.value]).rows.empty for query in queries):
                return f"needs {column} {describe_filter(wanted)}"
        return None

    def _remark(self, check: Check, finding: Finding) -> str:
        remarks = [f"decided by {check.value}"] * (len(self.check) > 1)
        if finding.estimate.n < MIN_SEEDS:
            remarks.append(f"needs {MIN_SEEDS} seeds")
        elif finding.verdict == Verdict.NOT_REPRODUCED and hasattr(check, "paper_value"):
            side = "higher" if finding.estimate.value > check.paper_value else "lower"
            remarks.append(f"ours is {side}")
        return "" if finding.verdict == Verdict.REPRODUCED else "; ".join(remarks)


def _words(text: str) -> list[str]:
    return "".join(c if c.isalnum() or c in ".-" else " " for c in text.lower()).split()
