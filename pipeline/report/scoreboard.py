"""Each paper's statements, counted: final and provisional apart, under the default reading."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.claims.statements import Statement, Vote, statements
from pipeline.report.items import Item


@dataclass(frozen=True)
class Row:
    paper: str
    citation: str
    n_data_items: int
    n_at_full_size: int
    outcomes: dict[str, dict[str, int]]  # by standing, then by outcome
    n_gained: dict[str, int]  # by standing: more statements that hold under a sourced reading


def scoreboard(items: Sequence[Item]) -> list[Row]:
    return [
        _row([item for item in items if item.paper == paper])
        for paper in dict.fromkeys(item.paper for item in items)
    ]


def _row(items: list[Item]) -> Row:
    data = [item for item in items if item.is_default and item.is_data]
    default = {key: own for item in data for key, own in _statements(item).items()}
    counts = Counter((own.standing, own.vote) for own in default.values())
    gained = {
        key: own.standing
        for item in items
        if not item.is_default and item.basis != "search"
        for key, own in _statements(item).items()
        if key in default
        and len(own.claims) == len(default[key].claims)  # a reading may have only some studies
        and own.vote == Vote.HOLDS != default[key].vote
    }
    standings = ("final", "provisional")
    return Row(
        items[0].paper,
        re.sub(r", (Figure|Table).*", "", items[0].source),
        len(data),
        sum(item.profile == "paper" for item in data),
        {s: {outcome.value: counts[s, outcome] for outcome in Vote} for s in standings},
        {standing: list(gained.values()).count(standing) for standing in standings},
    )


def _statements(item: Item) -> dict[tuple[str, str], Statement]:
    return {(item.id, name): own for name, own in statements(item.figure.claims).items()}
