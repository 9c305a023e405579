"""A drawn figure, as a store or a record keeps it."""

import ast
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from pipeline.config.catalog import DEFAULT_READING, READINGS
from pipeline.experiment.export import number
from pipeline.experiment.points import ENDED
from pipeline.experiment.sources import digest

BY_JAX_ON = "by JAX on "  # in the counts, before a device's name


@dataclass(frozen=True, eq=False, kw_only=True)
class FigureLabel:
    """Which figure was drawn, and how: all that a page must say of it, without the YAML."""

    id: str
    title: str
    source: str  # empty in a user's own study
    profile: str
    reading: str = DEFAULT_READING
    basis: str = "text"  # of the reading
    description: str = ""  # of the reading
    studies: list[str] | None = None
    study_seeds: dict[str, int] = field(default_factory=dict)
    config_dirs: list[str] = field(default_factory=list)  # which its command must name

    @classmethod
    def of_parameters(cls, figure_id: str, profile: str, parameters: Mapping[str, str]) -> Self:
        values: dict[str, Any] = {
            f.name: parameters[f.name] for f in fields(cls) if f.name in parameters
        }
        for name in values.keys() & {"studies", "study_seeds", "config_dirs"}:
            values[name] = ast.literal_eval(values[name])
        values |= {"id": figure_id, "profile": profile}
        return cls(**values)

    @property
    def label_fields(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in fields(FigureLabel)}

    @property
    def parameters(self) -> dict[str, Any]:
        """Those of its run in the store."""
        left_out = ("id", "basis", "description") if self.is_default else ("id",)
        return {name: value for name, value in self.label_fields.items() if name not in left_out}

    @property
    def paper(self) -> str:
        return self.id.partition("/")[0]

    @property
    def is_study(self) -> bool:
        return not self.source

    @property
    def is_default(self) -> bool:
        return self.reading == DEFAULT_READING

    @property
    def folder(self) -> str:
        """Its place in the records and in the report."""
        return self.id if self.is_default else f"{self.id}/{READINGS}/{self.reading}"

    @property
    def run_name(self) -> str:
        return run_name(self.id, self.profile, self.reading, self.studies)


def run_name(figure_id: str, profile: str, reading: str, studies: list[str] | None) -> str:
    parts = [profile] if reading == DEFAULT_READING else [profile, "reading", reading]
    if studies:
        parts += ["only", *studies]
    return f"{figure_id}/{'-'.join(parts)}"


@dataclass(frozen=True, eq=False)
class DrawnFigure:
    files: dict[str, bytes]
    counts: dict[str, int]  # of cells, by what a reader must be told, and of verdicts
    remarks: dict[str, str]  # by claim: why it was not judged, or on which side it failed

    @property
    def claims(self) -> list[dict[str, Any]]:
        """Those of earlier versions get the later fields that can be told from theirs."""
        written = json.loads(self.files.get("claims.json", "[]"))
        claims = (c if "sentence" in c else _first_release_fields(c) | c for c in written)
        return [{"votes": True, "amended": None} | claim for claim in claims]

    def claims_named(self, name: str) -> list[str]:
        """Return the ID of the claim of that name, or else those of the statement's claims."""
        claims = self.claims
        by_id = [claim["id"] for claim in claims if claim["id"] == name]
        return by_id or [c["id"] for c in claims if c["statement"].rpartition("/")[2] == name]

    @property
    def digests(self) -> str:
        return json.dumps({name: digest(content) for name, content in self.files.items()})


def _first_release_fields(claim: Mapping[str, Any]) -> dict[str, Any]:
    measured = f"Measured {number(claim['measured']) or 'nothing'}, on {claim['n']} seeds."
    sentence = f"{measured} Criterion: {claim['criterion']}."
    return {
        "statement": claim["id"],
        "sentence": sentence,
        "standing": "provisional",
        "direction": None,
    }


def caveats(counts: Mapping[str, int]) -> list[str]:
    """Return what a reader must be told of the cells."""
    wording = {
        "missing": "Partial: {} of {} cells are missing.",
        "diverged": "{} of {} cells diverged; they count with the worst score.",
        "unusable": "{} of {} cells had no usable network.",
        ENDED: "{} of {} cells were not simulated, since their curve had ended.",
        "older": "{} of {} cells were computed by older code.",
        "older pilots": "{} pilot cells, which chose the settings, were computed by older code.",
        "unfinished searches": "Partial: {} searches are unfinished, so their settings may change.",
        "recorded": "{} of {} cells are recorded ones, not computed here.",
    }
    for count in counts:
        if count.startswith(BY_JAX_ON):
            wording[count] = f"{{}} of {{}} cells were computed {count}."
    return [text.format(counts[k], counts["cells"]) for k, text in wording.items() if counts.get(k)]


def verdict_text(claim: Mapping[str, Any]) -> str:
    if claim["direction"] in ("better", "worse"):
        return f"{claim['verdict']}: {claim['direction']}"
    return claim["verdict"]


def qualifiers(claim: Mapping[str, Any]) -> list[str]:
    """Return what must stand beside a verdict, even where its sentence does not."""
    applies = {
        "provisional": claim["standing"] != "final" and claim["verdict"] != "not judged",
        "no vote": not claim["votes"],
        "amended": claim["amended"],
    }
    return [word for word in applies if applies[word]]
