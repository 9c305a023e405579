"""The static HTML report."""

from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from pipeline.claims.statistics import Verdict
from pipeline.core.files import write_files
from pipeline.report.items import Item, scoreboard
from pipeline.report.prose import Prose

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
        prose={row.paper: Prose(pages / row.paper / "README.md") for row in rows},
    )
    write_files(folder, {"index.html": html.encode()})
    return folder / "index.html"
