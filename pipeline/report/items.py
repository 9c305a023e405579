"""A drawn figure as a reader sees it: its scale, its claims, its cost and its command."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from pipeline.claims.statements import Statement, statements
from pipeline.claims.statistics import MIN_SEEDS, Verdict
from pipeline.execution.backlog import duration
from pipeline.experiment.export import counted
from pipeline.store.drawn_figure import DrawnFigure, FigureLabel, caveats, qualifiers, verdict_text
from pipeline.store.provenance import UNKNOWN_COMMIT
from pipeline.store.records import Evidence, Record


@dataclass(frozen=True, eq=False, kw_only=True)
class Item(FigureLabel):
    figure: DrawnFigure
    is_recorded: bool = False
    commit: str = UNKNOWN_COMMIT

    @classmethod
    def of_record(cls, record: Record, evidence: Evidence, config_dirs: Sequence[str] = ()) -> Self:
        """A record names no folders. It gets `config_dirs`, if its figure is in one of them."""
        is_theirs = any(Path(d, "figure", f"{record.id}.yaml").is_file() for d in config_dirs)
        label = record.label_fields
        label["config_dirs"] = list(config_dirs) if is_theirs else []
        return cls(**label, figure=evidence.figure(record), is_recorded=True, commit=record.commit)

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
        stem = self.id if self.is_default else f"{self.id}/{self.reading}"
        return f"{stem}/{file}".replace("/", "-")

    @property
    def citation(self) -> str:
        """Its paper's; or else the name of its study."""
        return re.sub(r", (Figure|Table).*", "", self.source) or self.paper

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
    def scale(self) -> str:
        if not self.is_data:
            return "A schematic." if self.is_study else "A schematic: our own drawing."
        counts = {k: v for k, v in self.figure.counts.items() if k != "recorded"}
        seeds = counted(self.n_seeds, "seed")
        if self.n_seeds < counts["profile seeds"]:
            seeds += f" of its {counts['profile seeds']}"
        seeds += "".join(f", and {n} for the study {k}" for k, n in self.study_seeds.items())
        cost = f"{counted(counts['cells'], 'cell')}, {duration(counts['cpu_s'] / 3600)} of CPU."
        return " ".join([f"Profile {self.profile}, {seeds}; {cost}", *caveats(counts)])

    @property
    def command(self) -> str:
        folders = (word for folder in self.config_dirs for word in ("--config-dir", folder))
        words = ["rc-repro", *folders, f"figure={self.id}"]
        if self.is_data:
            words.append(f"profile={self.profile}")
        if self.n_seeds != self.figure.counts["profile seeds"]:
            words.append(f"seeds={self.n_seeds}")
        words += [f"study_seeds.{name}={count}" for name, count in self.study_seeds.items()]
        if not self.is_default:
            words.append(f"reading={self.reading}")
        if self.studies:
            words.append(f"studies=[{','.join(self.studies)}]")
        return shlex.join(words)

    @cached_property
    def claims(self) -> list[dict[str, Any]]:
        """The entries of ``claims.json``, each with its verdict as it is shown."""
        return [
            claim | {"shown": verdict_text(claim), "qualifiers": qualifiers(claim)}
            for claim in self.figure.claims
        ]

    @cached_property
    def statements(self) -> dict[str, Statement]:
        """By their last names. They leave out the claims that have no vote."""
        return {name.rpartition("/")[2]: one for name, one in statements(self.claims).items()}

    def _text(self, file: str) -> str:
        return self.figure.files.get(file, b"").decode(errors="replace").strip()


def has_a_say(claim: Mapping[str, Any]) -> bool:
    """Whether its verdict tells of the results, and not only of a run that was too small."""
    return claim["verdict"] != Verdict.NOT_JUDGED and claim["n"] >= MIN_SEEDS


def verdicts_differ(one: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    return has_a_say(one) and has_a_say(other) and one["shown"] != other["shown"]
