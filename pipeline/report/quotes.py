"""Numbers that a page quotes from the records. Each is a link, whose text is generated.

[0.548](fig10/claims.json#one-minute)      what a claim measured
[…](fig10/claims.json#one-minute:n)        or its `interval`, `n`, `count` or `verdict`
[117](fig16/data.csv.gz#a/RCK/600)         a plotted value: panel, series, and x if it has several

The text of [this](fig10/claims.json#one-minute:why) stays: it marks the passage that explains a
claim's verdict, or those of a statement. So does that of [this](fig10/claims.json#ring:statement),
which only names a statement.
"""

import csv
import io
import re
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from urllib.parse import unquote

from pipeline.core.errors import InputError, unknown_name
from pipeline.experiment.export import in_prose
from pipeline.store.drawn_figure import DrawnFigure

WHY, STATEMENT = "why", "statement"
QUOTE = re.compile(r"\[[^][]*\]\((([^()\s]+)/(claims\.json|data\.csv\.gz)#([^()\s]+))\)")


def requoted(text: str, page: Path, figures: Mapping[Path, DrawnFigure]) -> str:
    """Return the page's text with today's numbers. `figures` is by the folder of each record."""

    def quote(match: re.Match[str]) -> str:
        link, folder, file, place = match.groups()
        if (figure := figures.get(page.parent / unquote(folder))) is None:
            return match[0]
        name, _, part = unquote(place).partition(":")
        if file == "claims.json" and part in (WHY, STATEMENT) and figure.claims_named(name):
            return match[0]
        try:
            read = _of_claim if file == "claims.json" else _of_data
            return f"[{read(figure, place)}]({link})"
        except InputError as error:
            raise InputError(f"{page} quotes {link}: {error}") from error

    return QUOTE.sub(quote, text)


def _of_claim(figure: DrawnFigure, place: str) -> str:
    claims = {claim["id"]: claim for claim in figure.claims}
    name, _, part = unquote(place).partition(":")
    if name not in claims:
        raise unknown_name("claim", name, claims)
    claim = claims[name]
    parts = {
        "": in_prose(claim["measured"]),
        "interval": " to ".join(map(in_prose, claim["interval"] or [None])),
        "n": str(claim["n"]),
        "verdict": claim["verdict"],
    }
    if claim.get("n_passing") is not None:
        parts["count"] = f"{claim['n_passing']} of {claim['n']}"
    if part not in parts:
        raise unknown_name("part of a claim", part, [*filter(None, parts), WHY, STATEMENT])
    return parts[part]


def _of_data(figure: DrawnFigure, place: str) -> str:
    wanted = list(map(unquote, place.split("/")))
    found = [y for *where, y in _plotted(figure) if where[: len(wanted)] == wanted]
    if len(found) != 1:
        raise InputError(f"that names {len(found)} rows of data.csv, and must name one.")
    return in_prose(float(found[0]) if found[0] else None)


@lru_cache(maxsize=8)  # a page quotes one figure many times
def _plotted(figure: DrawnFigure) -> list[tuple[str, str, str, str]]:
    rows = csv.DictReader(io.StringIO(figure.files.get("data.csv", b"").decode()))
    return [(row["panel"], row["series"], row["x"].removesuffix(".0"), row["y"]) for row in rows]
