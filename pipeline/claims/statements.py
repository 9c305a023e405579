"""One statement, one vote: from judged claims to a paper's sentences and tables."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from pipeline.claims.statistics import Verdict


class Vote(StrEnum):
    HOLDS = "holds"
    BETTER = "better"
    MIXED = "mixed"
    FAILS = "fails"
    INCONCLUSIVE = "inconclusive"
    NOT_JUDGED = "not judged"


@dataclass(frozen=True)
class Statement:
    claims: list[Mapping[str, Any]]

    @property
    def n_holding(self) -> int:
        return sum(claim["verdict"] == Verdict.REPRODUCED for claim in self.claims)

    @property
    def vote(self) -> Vote:
        failed = [claim for claim in self.claims if claim["verdict"] == Verdict.NOT_REPRODUCED]
        if self.n_holding == len(self.claims):
            return Vote.HOLDS
        if failed and self.n_holding:
            return Vote.MIXED
        if failed:
            is_better = all(claim["direction"] == "better" for claim in failed)
            return Vote.BETTER if is_better else Vote.FAILS
        is_judged = any(claim["verdict"] != Verdict.NOT_JUDGED for claim in self.claims)
        return Vote.INCONCLUSIVE if is_judged else Vote.NOT_JUDGED

    @property
    def standing(self) -> str:
        return "final" if all(c["standing"] == "final" for c in self.claims) else "provisional"

    def __str__(self) -> str:
        return f"{self.vote}, {self.n_holding} of {len(self.claims)} claims reproduced"


def statements(claims: Iterable[Mapping[str, Any]]) -> dict[str, Statement]:
    """Group the claims that have a vote."""
    grouped = defaultdict(list)
    for claim in claims:
        if claim["votes"]:
            grouped[claim["statement"]].append(claim)
    return {name: Statement(members) for name, members in grouped.items()}
