"""The generated parts of the Markdown pages: items, the scoreboard and quoted numbers.

A quoted number is a link, whose text is generated:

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
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from urllib.parse import unquote

from jinja2 import Environment, PackageLoader, StrictUndefined

from pipeline.core.errors import InputError, unknown_name
from pipeline.experiment.export import in_prose
from pipeline.experiment.markup import markdown_text
from pipeline.report.items import Item
from pipeline.report.prose import BEGIN, END, STATEMENT, WHY
from pipeline.report.scoreboard import ALL, COLUMNS, HOLDING, scoreboard
from pipeline.store.drawn_figure import DrawnFigure
from pipeline.store.records import Evidence

GENERATED = re.compile(f"{re.escape(BEGIN)}.*?{re.escape(END)}", re.DOTALL)
QUOTE = re.compile(r"\[[^][]*\]\((([^()\s]+)/(claims\.json|data\.csv\.gz)#([^()\s]+))\)")


def stale_pages(evidence: Evidence, config_dirs: Sequence[str] = ()) -> dict[Path, str]:
    """Return each page whose generated part does not match the records, as it should read."""
    templates = Environment(
        loader=PackageLoader("pipeline.report", "."),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["text"] = markdown_text
    items = [Item.of_record(record, evidence, config_dirs) for record in evidence.records()]
    rows = scoreboard([item for item in items if not item.is_league])
    parts = {}
    if _keeps_score_of(front_page := evidence.root.parent / "README.md", evidence.root.name):
        parts[front_page] = templates.get_template("scoreboard.md.jinja").render(
            rows=rows, folder=evidence.root.name, columns=COLUMNS, ALL=ALL, HOLDING=HOLDING
        )
    listing = templates.get_template("items.md.jinja")
    for row in rows:
        of_paper = [item for item in items if item.paper == row.paper and not item.is_league]
        parts[evidence.root / row.paper / "README.md"] = listing.render(items=of_paper)
    pages, figures = {}, {evidence.root / item.folder: item.figure for item in items}
    for path, part in parts.items():
        old = path.read_text("utf-8") if path.exists() else ""
        block = f"{BEGIN}\n{part.strip()}\n{END}"
        new = block.join(GENERATED.split(requoted(old, path, figures)))
        if BEGIN not in old and path != front_page:
            new = f"{new}\n{block}\n".lstrip()
        if new != old:
            pages[path] = new
    return pages


def _keeps_score_of(page: Path, folder: str) -> bool:
    """Tell whether the page is free for this folder's scoreboard, and not a neighbour's."""
    block = GENERATED.search(page.read_text("utf-8")) if page.exists() else None
    return block is None or "](" not in block[0] or f"]({folder}/" in block[0]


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
    values = [y for *where, y in _plotted(figure) if where[: len(wanted)] == wanted]
    if len(values) != 1:
        raise InputError(f"that names {len(values)} rows of data.csv, and must name one.")
    return in_prose(float(values[0]) if values[0] else None)


@lru_cache(maxsize=8)  # a page quotes one figure many times
def _plotted(figure: DrawnFigure) -> list[tuple[str, str, str, str]]:
    rows = csv.DictReader(io.StringIO(figure.files.get("data.csv", b"").decode()))
    return [(row["panel"], row["series"], row["x"].removesuffix(".0"), row["y"]) for row in rows]
