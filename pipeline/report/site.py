"""The static HTML report."""

import re
from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markdown_it import MarkdownIt
from markupsafe import Markup

from pipeline.claims.statistics import Verdict
from pipeline.core.files import write_files
from pipeline.report.items import Item, scoreboard

PUBLISHED = ("figure.png", "data.csv", "claims.json")


def write_report(folder: Path, items: Sequence[Item], pages: Path) -> Path:
    """`pages` holds each paper's page, from which its findings and choices are taken."""
    templates = Environment(
        loader=PackageLoader("pipeline.report", "."), autoescape=True, undefined=StrictUndefined
    )
    for item in items:
        own = {name: item.figure.files[name] for name in PUBLISHED if name in item.figure.files}
        write_files(folder / item.id, own)
    rows = scoreboard(items)
    html = templates.get_template("report.html.jinja").render(
        items=items,
        rows=rows,
        ranked=scoreboard([item for item in items if not item.is_league]),
        verdicts=[verdict.value for verdict in Verdict],
        sections={row.paper: _sections(pages / row.paper / "README.md") for row in rows},
    )
    write_files(folder, {"index.html": html.encode()})
    return folder / "index.html"


def _sections(page: Path) -> dict[str, Markup]:
    """Return the page's written sections by heading. HTML in them stays text."""
    written = page.read_text().partition("<!-- generated")[0] if page.is_file() else ""
    _, *parts = re.split(r"^## (.*)\n", written, flags=re.MULTILINE)
    # Links and images are relative to the page, and would lead nowhere from here.
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    return {
        heading: Markup(markdown.render(re.sub(r"\[([^]]*)\]\((?!http)[^)]*\)", r"\1", text)))
        for heading, text in zip(parts[::2], parts[1::2], strict=True)
    }
