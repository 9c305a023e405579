"""A drawn figure, as a store or a record keeps it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pipeline.runner.endings import ENDED
from pipeline.runner.fingerprint import digest
from pipeline.tables.export import number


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
        own = [claim["id"] for claim in claims if claim["id"] == name]
        return own or [c["id"] for c in claims if c["statement"].rpartition("/")[2] == name]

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
    return [text.format(counts[k], counts["cells"]) for k, text in wording.items() if counts.get(k)]
