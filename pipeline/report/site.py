"""The static HTML report."""

import io
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from importlib.metadata import metadata
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from PIL import Image

from pipeline.claims.statistics import Verdict
from pipeline.config.catalog import READINGS
from pipeline.config.options import Publisher
from pipeline.core.files import write_files
from pipeline.experiment.export import counted, csv_bytes
from pipeline.figures.spec import Reading
from pipeline.report.items import Item, has_a_say, verdicts_differ
from pipeline.report.prose import (
    Link,
    Prose,
    about,
    as_html,
    explanation,
    is_on_the_web,
    scoreboard_findings,
)
from pipeline.report.scoreboard import (
    ALL,
    COLUMNS,
    HOLDING,
    Count,
    Row,
    readings_picture,
    scoreboard,
)

VALUES_FILE = "values.csv"
DOWNLOADS = {
    "figure.png": "PNG",
    "figure.pdf": "PDF",
    "companion.png": "Companion",
    "table.md": "Markdown",
    "table.tex": "LaTeX",
    "data.csv": "Data",
    "claims.json": "Claims",
    VALUES_FILE: "Values by seed",
}
BETTER = "ours is better"

Readings = Mapping[str, Mapping[str, Reading]]  # by paper, and then by name


@dataclass(frozen=True)
class Filter:
    """A choice of claims, with its address. One without a `group` is reached by its link alone."""

    query: str
    group: str
    label: str
    summary: str
    anchors: list[str]


def write_report(
    folder: Path,
    items: Sequence[Item],
    pages: Path,
    readings: Readings,
    publisher: Publisher,
    *,
    is_whole: bool,
) -> Path:
    """`pages` holds each paper's page, and lies beside the README that has the findings."""
    downloads = {item: _downloads(item) for item in items}
    for item, files in downloads.items():
        write_files(folder / item.folder, {item.download_name(n): files[n] for n in files})
    rows, pictures = scoreboard(items), {}
    for row in rows:
        files = readings_picture([item for item in items if item.paper == row.paper])
        pictures[row.paper] = {f"{row.paper}-{name}": content for name, content in files.items()}
        write_files(folder / row.paper, pictures[row.paper])
    links = _Links(pages, items, readings)
    templates = Environment(
        loader=PackageLoader("pipeline.report", "."), autoescape=True, undefined=StrictUndefined
    )
    templates.filters |= {"html": links.html, "markdown": as_html, "size": _size_px}
    templates.filters |= {"link": _link, "badge": _badge, "counted": counted}
    templates.tests |= {"telling": has_a_say, "unlike": verdicts_differ}
    prose = {row.paper: Prose(pages / row.paper / "README.md") for row in rows}
    filters = [*_statement_filters(rows), *_claim_filters(items)]
    package = metadata("rc-repro")
    addresses = dict(entry.split(", ", 1) for entry in package.get_all("Project-URL") or [])
    html = templates.get_template("report.html.jinja").render(
        items=items,
        rows=rows,
        columns=COLUMNS,
        ALL=ALL,
        HOLDING=HOLDING,
        filters={choice.query: choice for choice in filters if choice.anchors},
        query=_query,
        pictures=pictures,
        readings=readings,
        findings=_findings(pages, links, is_whole=is_whole),
        prose=prose,
        passages={item: about(item, prose[item.paper].findings) for item in items},
        explanation=explanation,
        downloads={item: {n: DOWNLOADS[n] for n in files} for item, files in downloads.items()},
        version=package["Version"],
        address=publisher.address or addresses.get("Repository"),
        contact=publisher.contact,
        contact_address=_address_of(publisher.contact or ""),
    )
    write_files(folder, {"index.html": html.encode()})
    return folder / "index.html"


def _downloads(item: Item) -> dict[str, bytes]:
    files = dict(item.figure.files)
    if rows := [row for claim in item.claims for row in _values_by_seed(claim)]:
        files[VALUES_FILE] = csv_bytes(pd.DataFrame(rows))
    return {name: files[name] for name in DOWNLOADS if name in files}


def _values_by_seed(claim: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    for number, check in enumerate(claim.get("checks", []), 1):
        low, high = check["bounds"]
        rule = {"claim": claim["id"], "verdict": claim["verdict"], "check": number}
        rule |= {"kind": check["kind"], "statistic": check["statistic"], "low": low, "high": high}
        sides = zip(
            ("tested", "first", "second"), (check, *check.get("compared", ())), strict=False
        )
        for name, side in sides:
            for seed, value in zip(side["seeds"], side["values"], strict=True):
                yield rule | {"side": name, "seed": seed, "value": value}


def _statement_filters(rows: Sequence[Row]) -> Iterator[Filter]:
    """Yield one for each number of the scoreboard, and one for the sum of each column."""
    one, many = ("statement", "statements")
    if all(row.is_study for row in rows):
        one, many = ("hypothesis", "hypotheses")

    def of(count: Count, query: str, group: str, label: str) -> Filter:
        anchors = [item.claim_anchor(c["id"]) for item, s in count.statements for c in s.claims]
        summary = f"{len(count)} {one if len(count) == 1 else many}"
        return Filter(query, group, label, f"{summary}, {counted(len(anchors), 'claim')}", anchors)

    labels = {**COLUMNS, HOLDING: "Hold, with sourced readings", ALL: many.capitalize()}
    for vote, label in labels.items():
        total = Count([statement for row in rows for statement in row.counts[vote].statements])
        group = f"{many.capitalize()}, as on the scoreboard" if vote != ALL else ""
        yield of(total, _query(vote), group, f"{label} ({len(total)})")
        for row in rows:
            count, name = row.counts[vote], f"{row.paper}: {label.lower()}"
            yield of(count, _query(vote, row.paper), "", name)
            query = _query(vote, row.paper, "provisional")
            yield of(count.provisional, query, "", f"{name}, provisional")


def _claim_filters(items: Sequence[Item]) -> Iterator[Filter]:
    def of(query: dict[str, str], group: str, label: str, anchors: Iterable[str]) -> Filter:
        distinct = list(dict.fromkeys(anchors))
        label, summary = f"{label} ({len(distinct)})", counted(len(distinct), "claim")
        return Filter(urlencode(query), group, label, summary, distinct)

    defaults = {item.id: item for item in items if item.is_default}
    claims = {item.claim_anchor(c["id"]): c for item in defaults.values() for c in item.claims}
    for badge in (*Verdict, BETTER):
        anchors = (a for a, claim in claims.items() if claim["votes"] and _badge(claim) == badge)
        yield of({"verdict": badge}, "Claims with a vote, by default", f"Claims: {badge}", anchors)
    for word, label in {"no vote": "Claims without a vote", "amended": "Amended claims"}.items():
        anchors = (anchor for anchor, claim in claims.items() if word in claim["qualifiers"])
        yield of({"claims": word}, "More", label, anchors)
    pairs = [
        (anchor, item.claim_anchor(claim["id"]))
        for item in items
        if item.id in defaults
        for claim in item.claims
        if (anchor := defaults[item.id].claim_anchor(claim["id"])) in claims
        if verdicts_differ(claims[anchor], claim)
    ]
    n_claims = len({anchor for anchor, _ in pairs})
    label = f"Verdicts that differ under a reading ({n_claims})"
    summary = f"{counted(n_claims, 'claim')}, by default and under those readings"
    yield Filter("claims=differ", "More", label, summary, [a for pair in pairs for a in pair])


def _query(vote: str, paper: str = "", standing: str = "") -> str:
    parts = {"statements": vote, "paper": paper, "standing": standing}
    return urlencode({key: value for key, value in parts.items() if value})


def _badge(claim: Mapping[str, Any]) -> str:
    return BETTER if claim["direction"] == "better" else claim["verdict"]


class _Links:
    """Turns a page's links to claims, pictures and other pages into links within the report."""

    def __init__(self, pages: Path, items: Sequence[Item], readings: Readings) -> None:
        self._items = {_plain(pages / item.folder): item for item in items}
        self._papers = {_plain(pages / item.paper / "README.md"): item.paper for item in items}
        self._readings = readings

    def html(self, text: str, page: Path) -> Markup:
        return as_html(text, partial(self._address, page), partial(self._reading, page))

    def _address(self, page: Path, written: str) -> str | None:
        link = Link.of(written)
        path = _plain(page.parent / link.folder / link.file)
        anchor = self._papers.get(path)
        if (item := self._items.get(path.parent)) and link.file != "data.csv.gz":
            claims = Link(item.subfolder, link.file, link.name, link.part).claims_in(item)
            anchor = item.claim_anchor(claims[0]) if claims else item.folder
        return anchor and _link(anchor)

    def _reading(self, page: Path, code: str) -> tuple[str, str] | None:
        paper, name = self._papers.get(_plain(page), ""), code.removeprefix("reading=")
        reading = self._readings.get(paper, {}).get(name)
        return (_link(f"{paper}/{READINGS}/{name}"), reading.description) if reading else None


def _findings(pages: Path, links: _Links, *, is_whole: bool) -> list[Markup]:
    """Return the list beside the README's scoreboard. A part of the report gets only its share."""
    page = pages.parent / "README.md"
    findings = [links.html(passage.text, page) for passage in scoreboard_findings(page, pages.name)]
    return [html for html in findings if is_whole or '<a href="#' in html]


def _address_of(contact: str) -> str | None:
    """Return where a contact's link leads, if it is an address of the web or of mail."""
    if is_on_the_web(contact):
        return contact
    return f"mailto:{quote(contact, '@')}" if re.fullmatch(r"[^\s@]+@[^\s@]+", contact) else None


def _link(anchor: str) -> str:
    return f"#{quote(anchor, safe='/:')}"


def _plain(path: Path) -> Path:
    return Path(os.path.normpath(path))


def _size_px(png: bytes) -> dict[str, int]:
    """With its size stated, a picture that loads late moves nothing on the page."""
    width, height = Image.open(io.BytesIO(png)).size
    return {"width": width, "height": height}
