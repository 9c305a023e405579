"""A drawn figure as a reader sees it: its scale, its claims, its cost and its command."""

import re
import shlex
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pipeline.claims.statistics import Verdict
from pipeline.figures.render import caveats
from pipeline.runner.outlook import duration
from pipeline.tables.export import number
from pipeline.tracking.store import DrawnFigure


@dataclass(frozen=True, eq=False)
class Item:
    id: str
    title: str
    source: str
    profile: str
    figure: DrawnFigure
    is_recorded: bool

    @property
    def paper(self) -> str:
        return self.id.partition("/")[0]

    @property
    def name(self) -> str:
        return self.id.partition("/")[2]

    @property
    def is_data(self) -> bool:
        return self.figure.counts["cells"] > 0

    @property
    def is_league(self) -> bool:
        return bool(self.figure.counts.get("pilot cells"))

    @property
    def n_seeds(self) -> int:
        return self.figure.counts["seeds"]

    @property
    def has_all_seeds(self) -> bool:
        return self.n_seeds >= self.figure.counts["profile seeds"]

    @property
    def scale(self) -> str:
        if not self.is_data:
            return "A schematic: our own drawing."
        counts = {k: v for k, v in self.figure.counts.items() if k != "recorded"}
        seeds = f"{self.n_seeds} seed" + "s" * (self.n_seeds > 1)
        seeds += f" of its {counts['profile seeds']}" * (not self.has_all_seeds)
        cost = f"{counts['cells']} cells, {duration(counts['cpu_s'] / 3600)} of CPU."
        return " ".join([f"Profile {self.profile}, {seeds}; {cost}", *caveats(counts)])

    @property
    def command(self) -> str:
        words = ["rc-repro", f"figure={self.id}", *[f"profile={self.profile}"] * self.is_data]
        is_cut = self.n_seeds != self.figure.counts["profile seeds"]
        return shlex.join(words + [f"seeds={self.n_seeds}"] * is_cut)

    @property
    def claims(self) -> list[dict[str, Any]]:
        return [
            claim
            | {
                "paper": number(claim["paper_value"]),
                "ours": number(claim["measured"])
                + f" ({interval_text(claim)})" * bool(interval_text(claim)),
                "remark": self.figure.remarks.get(claim["id"], ""),
            }
            for claim in self.figure.claims
        ]


@dataclass(frozen=True)
class Standing:
    paper: str
    citation: str
    n_items: int
    n_data_items: int
    n_at_full_size: int
    n_with_all_seeds: int  # of those
    verdicts: dict[str, int]


def scoreboard(items: Sequence[Item]) -> list[Standing]:
    rows = []
    for paper in dict.fromkeys(item.paper for item in items):
        own = [item for item in items if item.paper == paper]
        data = [item for item in own if item.is_data]
        counts = Counter(claim["verdict"] for item in own for claim in item.figure.claims)
        citation = re.sub(r", (Figure|Table).*", "", own[0].source)
        full = [item for item in data if item.profile == "paper"]
        sizes = len(own), len(data), len(full), sum(item.has_all_seeds for item in full)
        verdicts = {verdict.value: counts[verdict] for verdict in Verdict}
        rows.append(Standing(paper, citation, *sizes, verdicts))
    return rows


def interval_text(claim: dict[str, Any]) -> str:
    ends = claim["interval"] or []
    return " to ".join(number(end) or "…" for end in ends) * any(end is not None for end in ends)
