"""The HTML report, from the store alone."""

from pathlib import Path

from pipeline.config.catalog import natural_order
from pipeline.core.errors import InputError
from pipeline.report.items import Item
from pipeline.report.site import write_report
from pipeline.stages.gather import gathering
from pipeline.stages.record import evidence_of, restore, scale_of
from pipeline.stages.request import Command
from pipeline.tracking.store import Store


def report_figures(command: Command) -> bool:
    """Restore the records first, so that a new store has something to show."""
    evidence, named, terminal = (
        evidence_of(command),
        command.requests[0].figure_ids(),
        command.terminal,
    )
    with gathering(command) as gatherer:
        records = evidence.records(named)
        if records:
            terminal.note("Restoring the recorded results; the first time takes a minute or two.")
        restore(records, evidence, gatherer.store)
    items = [item for item in _best_items(gatherer.store) if not named or item.id in named]
    if not items:
        raise InputError("No figure has been drawn yet, and none is recorded. Run one first.")
    page = write_report(Path(command.options.out, "report"), items, evidence.root)
    terminal.say(f"Report of {len(items)} items: {page}")
    terminal.document({"items": len(items), "path": str(page.resolve())})
    return True


def _best_items(store: Store) -> list[Item]:
    """Of each figure as written: a whole drawing, the largest scale, the user's own first."""
    runs = [run for run in store.figure_runs() if "variant" not in run.data.tags]
    runs.sort(
        key=lambda run: (
            bool(not run.data.metrics.get("missing")),
            scale_of(run.data.tags["profile"], run.data.metrics["seeds"]),
            "recorded" not in run.data.tags,
        ),
        reverse=True,
    )
    items: dict[str, Item] = {}
    for run in runs:
        tags, about = run.data.tags, run.data.params
        if tags["figure"] not in items and (figure := store.figure_of(run)) is not None:
            is_recorded = "recorded" in tags or bool(figure.counts.get("recorded"))
            items[tags["figure"]] = Item(
                tags["figure"],
                about["title"],
                about["source"],
                tags["profile"],
                figure,
                is_recorded,
            )
    return sorted(items.values(), key=lambda item: (item.is_league, natural_order(item.id)))
