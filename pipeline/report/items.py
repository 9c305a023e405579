"""A drawn figure as a reader sees it: its scale, its claims, its cost and its command."""

import re
import shlex
from dataclasses import dataclass
from typing import Any, Self

from pipeline.claims.statements import Statement, statements
from pipeline.execution.backlog import duration
from pipeline.store.drawn_figure import DrawnFigure, FigureLabel, caveats, verdict_text
from pipeline.store.provenance import UNKNOWN_COMMIT
from pipeline.store.records import Evidence, Record


@dataclass(frozen=True, eq=False, kw_only=True)
class Item(FigureLabel):
    figure: DrawnFigure
    is_recorded: bool = False
    commit: str = UNKNOWN_COMMIT

    @classmethod
    def of_record(cls, record: Record, evidence: Evidence) -> Self:
        figure = evidence.figure(record)
        return cls(**record.label_fields, figure=figure, is_recorded=True, commit=record.commit)

    @property
    def name(self) -> str:
        return self.id.partition("/")[2]

    @property
    def subfolder(self) -> str:
        """Below its paper's."""
        return self.folder.partition("/")[2]

    def claim_anchor(self, claim_id: str) -> str:
        return f"{self.folder}:{claim_id}"

    def download_name(self, file: str) -> str:
        parts = [*self.id.split("/"), *[self.reading] * (not self.is_default), file]
        return "-".join(parts)

    @property
    def caption(self) -> str:
        return self._text("caption.txt")

    @property
    def table(self) -> str:
        """As Markdown, if the item is a table."""
        return self._text("table.md")

    @property
    def companion(self) -> str:
        """The caption of the second picture, if there is one."""
        has_one = "companion.png" in self.figure.files
        return (self._text("companion.txt") or "Our additions.") if has_one else ""

    @property
    def short_commit(self) -> str | None:
        is_known = self.commit != UNKNOWN_COMMIT
        return re.sub(r"^(\w{10})\w+", r"\1", self.commit) if is_known else None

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
        seeds += "".join(f", and {n} for the study {k}" for k, n in self.study_seeds.items())
        cost = f"{counts['cells']} cells, {duration(counts['cpu_s'] / 3600)} of CPU."
        return " ".join([f"Profile {self.profile}, {seeds}; {cost}", *caveats(counts)])

    @property
    def command(self) -> str:
        words = ["rc-repro", f"figure={self.id}", *[f"profile={self.profile}"] * self.is_data]
        is_cut = self.n_seeds != self.figure.counts["profile seeds"]
        words += [f"seeds={self.n_seeds}"] * is_cut
        words += [f"study_seeds.{name}={count}" for name, count in self.study_seeds.items()]
        words += [f"reading={self.reading}"] * (not self.is_default)
        return shlex.join(
            words + [f"studies=[{','.join(self.studies or [])}]"] * bool(self.studies)
        )

    @property
    def claims(self) -> list[dict[str, Any]]:
        return [claim | {"shown": verdict_text(claim)} for claim in self.figure.claims]

    @property
    def shared_statements(self) -> dict[str, Statement]:
        """Those that have several claims, by their last names."""
        found = statements(self.figure.claims).items()
        return {name.rpartition("/")[2]: own for name, own in found if len(own.claims) > 1}

    def _text(self, file: str) -> str:
        return self.figure.files.get(file, b"").decode(errors="replace").strip()
