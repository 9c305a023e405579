"""A figure's YAML and that of its readings, typed."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from pipeline.claims.claim import Claim
from pipeline.claims.glossary import Term
from pipeline.config.spec import Spec
from pipeline.core.errors import InputError, unknown_name
from pipeline.experiment.results import Query
from pipeline.experiment.studies import Change, Study
from pipeline.figures.league import League
from pipeline.plots.canvas import Canvas

BASES = {
    "text": "from the text",
    "program": "from the authors' program",
    "paper": "from another paper",
    "search": "found after the fact",
}


class FigureSpec(Canvas):
    """What to run, what to draw, and what the paper says must hold.

    Parameters
    ----------
    source : str
        The item that this reproduces, as in "Yamada et al. 2025, Figure 7". Without one, the
        figure is your own study, and its claims are your hypotheses.
    define : mapping
        Free room for YAML anchors.
    every : mapping
        Default keys for each `study`, `panel`, `layer`, `node`, `arrow`, `claim` or `check`, or for
        those of one kind or shape, such as `lines`. A panel or a claim may have its own.
    glossary : mapping
        Terms for this figure's sentences, over those of ``glossary.yaml``.
    """

    source: str = ""
    define: dict[str, Any] = Field(default_factory=dict)
    every: dict[str, dict[str, Any]] = Field(default_factory=dict)  # the catalog has applied it
    studies: dict[str, Study] = Field(default_factory=dict)
    claims: list[Claim] = Field(default_factory=list)
    glossary: dict[str, Term] = Field(default_factory=dict)
    league: League | None = None

    def with_league(self, league: League, absences: dict[str, dict[str, str]]) -> Self:
        """Return the figure with this league, of which its panels are told."""
        told = {"scores": league.scores, "absences": absences}
        panels = {
            name: panel.model_copy(update=told if panel.kind == "league" else {})
            for name, panel in self.panels.items()
        }
        return self.model_copy(update={"league": league, "panels": panels})

    def only(self, names: list[str]) -> Self:
        """Return the figure with these studies, and the panels and claims that need no other."""
        for name in set(names) - self.studies.keys():
            raise unknown_name("study", name, self.studies)

        def is_served(queries: list[Query]) -> bool:
            named = {name for query in queries for name in query.study}
            return (named or self.studies.keys()) <= set(names)

        panels = [name for name, panel in self.panels.items() if is_served(panel.queries())]
        if not panels:
            raise InputError(
                f"No panel of '{self.source or self.title}' draws {', '.join(names)} alone."
            )
        update = {
            "studies": {name: study for name, study in self.studies.items() if name in names},
            "claims": [c for c in self.claim_instances if is_served(c.queries())],
        }
        return self.with_panels(panels).model_copy(update=update)

    @property
    def claim_instances(self) -> list[Claim]:
        return [instance for claim in self.claims for instance in claim.instances()]

    @model_validator(mode="after")
    def _names_exist(self) -> Self:
        parts = [*self.panels.values(), *(c for claim in self.claim_instances for c in claim.check)]
        conditions = [
            condition
            for name, study in self.studies.items()
            for condition in study.conditions or [study.label or name]
        ]
        for query in (query for part in parts for query in part.queries()):
            for name in set(query.study) - set(self.studies):
                raise unknown_name("study", name, self.studies)
            wanted = query.where.get("condition", [])
            for name in set(wanted if isinstance(wanted, list) else [wanted]) - set(conditions):
                raise unknown_name("condition", name, conditions)
        if self.league and self.league.scores.keys() != self.studies.keys():
            raise ValueError("league.scores needs one measurement for each study")
        ids = [claim.id for claim in self.claim_instances]
        if repeated := {name for name in ids if ids.count(name) > 1}:
            raise ValueError(f"two claims have the id '{repeated.pop()}'")
        return self


class Reading(Spec):
    """The file ``figure/<paper>/readings/<name>.yaml``.

    Parameters
    ----------
    basis : {"text", "program", "paper", "search"}
        Where the settings come from. A search is ours, made after seeing results, and never counts
        on the scoreboard.
    source : str
        The passage, program or paper, in words.
    items : list of str
        The paper's items that it bears on, as in ``[fig2, table1]``.
    changes : mapping
        Under any names: which cells change, and how.
    repeats : str
        What the seeds vary under this reading, as a plural.
    """

    title: str
    basis: Literal["text", "program", "paper", "search"]
    source: str
    items: list[str] = Field(min_length=1)
    changes: dict[str, Change] = Field(min_length=1)
    repeats: str = "networks"

    @property
    def description(self) -> str:
        return f"{self.title} ({BASES[self.basis]})"

    def changes_of(self, figure_id: str) -> list[Change]:
        item = figure_id.partition("/")[2]
        return [change for change in self.changes.values() if item in (change.items or self.items)]
