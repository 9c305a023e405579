"""What holds in a paper: its statements counted, and its claims against its readings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.lines import Line2D

from pipeline.claims.statements import Statement, Vote
from pipeline.config.catalog import DEFAULT_READING
from pipeline.plots.page import journal_style, new_page, saved
from pipeline.plots.style import VERDICT_MARKS, literal
from pipeline.report.items import Item

ALL, HOLDING = "all", "holds with readings"
COLUMNS: dict[str, str] = {
    Vote.HOLDS: "Hold",
    Vote.BETTER: "Ours is better",
    Vote.MIXED: "Mixed",
    Vote.FAILS: "Fail",
    Vote.INCONCLUSIVE: "Inconclusive",
    Vote.NOT_JUDGED: "Not judged",
}

READINGS_FILE = "readings.png"
ROW_IN, COLUMN_IN = 0.165, 0.45

ClaimsByReading = dict[str, dict[str, dict[str, Any]]]


@dataclass(frozen=True)
class Count:
    """One number of the scoreboard: some statements, each with the item that judged it."""

    statements: list[tuple[Item, Statement]]

    def __len__(self) -> int:
        return len(self.statements)

    @property
    def provisional(self) -> "Count":
        return Count([(item, one) for item, one in self.statements if one.standing != "final"])


@dataclass(frozen=True)
class Row:
    """`counts` has the default reading's statements by their vote, and `ALL` and `HOLDING`."""

    paper: str
    citation: str
    is_study: bool
    counts: dict[str, Count]


def scoreboard(items: Sequence[Item]) -> list[Row]:
    return [
        _row([item for item in items if item.paper == paper])
        for paper in dict.fromkeys(item.paper for item in items)
    ]


def _row(items: list[Item]) -> Row:
    by_vote: dict[str, list[tuple[Item, Statement]]] = {k: [] for k in (ALL, HOLDING, *COLUMNS)}
    for item in (item for item in items if item.is_default and not item.is_league):
        for name, statement in item.statements.items():
            by_vote[ALL].append((item, statement))
            by_vote[statement.vote].append((item, statement))
            by_vote[HOLDING] += _where_it_holds(item, name, items)[:1]
    counts = {vote: Count(statements) for vote, statements in by_vote.items()}
    cited = next((item for item in items if not item.is_study), items[0])
    return Row(cited.paper, cited.citation, cited.is_study, counts)


def _where_it_holds(default: Item, name: str, items: list[Item]) -> list[tuple[Item, Statement]]:
    """Return the text first, and then the sourced readings, of which final ones first."""
    holding = [
        (item, statement)
        for item in items
        if item.id == default.id and item.basis != "search"
        if (statement := item.statements.get(name)) and statement.vote == Vote.HOLDS
        # A reading may have only some of the studies.
        if len(statement.claims) == len(default.statements[name].claims)
    ]
    return sorted(holding, key=lambda pair: (not pair[0].is_default, pair[1].standing != "final"))


def claims_by_reading(items: Sequence[Item]) -> ClaimsByReading:
    """Return, for each claim that another reading has judged, its entry under each."""
    claims: ClaimsByReading = {}
    for item in items:
        for claim in item.claims:
            name = f"{item.name} {claim['id']}"
            entries = claims.setdefault(name if claim["votes"] else f"{name} (no vote)", {})
            entries[item.reading] = claim
    return {name: under for name, under in claims.items() if under.keys() - {DEFAULT_READING}}


def readings_picture(items: Sequence[Item]) -> dict[str, bytes]:
    """Return the file, or none for a paper without readings."""
    if not (claims := claims_by_reading(items)):
        return {}
    headings = {
        item.reading: f"{item.reading} *" if item.basis == "search" else item.reading
        for item in sorted(items, key=lambda item: (not item.is_default, item.basis == "search"))
    }
    footer = (
        "Filled marks are final: at full size, with all seeds. Open ones are provisional. "
        "An empty place was not run."
    )
    if any(item.basis == "search" for item in items):
        footer += " * Found after the fact."
    title = f"{items[0].citation}: claims against readings"
    return {READINGS_FILE: _verdict_map(claims, headings, title, footer)}


def _verdict_map(
    claims: ClaimsByReading, headings: Mapping[str, str], title: str, footer: str
) -> bytes:
    with journal_style():
        size_in = max(5.6, 4.4 + COLUMN_IN * len(headings)), 1.5 + ROW_IN * max(len(claims), 4)
        figure = new_page(title, size_in, footer)
        axes = figure.subplots()
        for row, under in enumerate(claims.values()):
            for column, claim in enumerate(map(under.get, headings)):
                if claim:
                    marker, color = (
                        VERDICT_MARKS.get(claim["shown"]) or VERDICT_MARKS[claim["verdict"]]
                    )
                    face = color if claim["standing"] == "final" else "white"
                    axes.plot(column, row, marker, color=color, mfc=face, ms=5.5, mew=1)
        axes.set(xlim=(-0.5, len(headings) - 0.5), ylim=(len(claims) - 0.5, -0.5))
        axes.set_xticks(range(len(headings)), map(literal, headings.values()), rotation=40)
        axes.set_yticks(range(len(claims)), map(literal, claims), size=7)
        axes.tick_params(length=0, labeltop=True, labelbottom=False)
        for label in axes.get_xticklabels():
            label.set(ha="left", rotation_mode="anchor")
        axes.grid(axis="y", color="0.9", lw=0.5)
        axes.spines[:].set_visible(False)
        keys = [
            Line2D([], [], marker=m, color=c, ls="none", label=k)
            for k, (m, c) in VERDICT_MARKS.items()
        ]
        axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(1.02, 1))
        return saved(figure)["figure.png"]
