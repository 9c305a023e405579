"""The static HTML report."""

import io
import os
from collections.abc import Sequence
from functools import partial
from importlib.metadata import metadata
from pathlib import Path
from urllib.parse import quote, unquote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from PIL import Image

from pipeline.claims.statistics import Verdict
from pipeline.core.files import write_files
from pipeline.report import passages
from pipeline.report.items import Item
from pipeline.report.markup import as_html
from pipeline.report.prose import Prose, scoreboard_section
from pipeline.report.readings import readings_picture
from pipeline.report.scoreboard import scoreboard

DOWNLOADS = {
    "figure.png": "PNG",
    "figure.pdf": "PDF",
    "companion.png": "Companion",
    "table.md": "Markdown",
    "table.tex": "LaTeX",
    "data.csv": "Data",
    "claims.json": "Claims",
}


def write_report(folder: Path, items: Sequence[Item], pages: Path, *, is_whole: bool) -> Path:
    """`pages` holds each paper's page, and lies beside the README that has the findings."""
    for item in items:
        files = item.figure.files
        own = {item.download_name(name): files[name] for name in DOWNLOADS if name in files}
        write_files(folder / item.folder, own)
    rows = scoreboard(items)
    pictures = {}
    for row in rows:
        files = readings_picture([item for item in items if item.paper == row.paper])
        pictures[row.paper] = {f"{row.paper}-{name}": content for name, content in files.items()}
        write_files(folder / row.paper, pictures[row.paper])
    links = _Links(pages, items)
    templates = Environment(
        loader=PackageLoader("pipeline.report", "."), autoescape=True, undefined=StrictUndefined
    )
    templates.filters |= {"html": links.html, "markdown": as_html, "size": _size_px}
    prose = {row.paper: Prose(pages / row.paper / "README.md") for row in rows}
    found = {paper: list(passages.passages_of(own.findings)) for paper, own in prose.items()}
    html = templates.get_template("report.html.jinja").render(
        items=items,
        rows=rows,
        pictures=pictures,
        ranked=scoreboard([item for item in items if not item.is_league]),
        verdicts=[verdict.value for verdict in Verdict],
        findings=_findings(pages, links, is_whole=is_whole),
        prose=prose,
        passages={item: passages.about(item, found[item.paper]) for item in items},
        reason=passages.reason,
        downloads=DOWNLOADS,
        **_about_the_tool(),
    )
    write_files(folder, {"index.html": html.encode()})
    return folder / "index.html"


class _Links:
    """Turns a page's links to claims, pictures and other pages into links within the report."""

    def __init__(self, pages: Path, items: Sequence[Item]) -> None:
        self._items = {_plain(pages / item.folder): item for item in items}
        self._papers = {_plain(pages / item.paper / "README.md"): item.paper for item in items}

    def html(self, text: str, page: Path) -> Markup:
        return as_html(text, partial(self._address, page))

    def _address(self, page: Path, written: str) -> str | None:
        file, _, place = map(unquote, written.partition("#"))
        path = _plain(page.parent / file)
        anchor = self._papers.get(path)
        if (item := self._items.get(path.parent)) and path.name != "data.csv.gz":
            claims = item.figure.claims_named(place.partition(":")[0])
            anchor = item.claim_anchor(claims[0]) if claims else item.folder
        return anchor and f"#{quote(anchor, safe='/:')}"


def _findings(pages: Path, links: _Links, *, is_whole: bool) -> list[Markup]:
    """Return the list beside the README's scoreboard. A part of the report gets its own only."""
    page = pages.parent / "README.md"
    listed = passages.passages_of(scoreboard_section(page, pages.name))
    findings = [links.html(own.text, page) for own in listed if own.kind == "list_item"]
    return [html for html in findings if is_whole or '<a href="#' in html]


def _about_the_tool() -> dict[str, str | None]:
    package = metadata("rc-repro")
    addresses = dict(entry.split(", ", 1) for entry in package.get_all("Project-URL") or [])
    return {"version": package["Version"], "repository": addresses.get("Repository")}


def _plain(path: Path) -> Path:
    return Path(os.path.normpath(path))


def _size_px(png: bytes) -> dict[str, int]:
    """With its size given, a picture that loads late moves nothing on the page."""
    width, height = Image.open(io.BytesIO(png)).size
    return {"width": width, "height": height}
