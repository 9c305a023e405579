"""Running, drawing and judging figures."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from rich.text import Text

from pipeline.claims.statistics import Verdict
from pipeline.cli.gather import Gatherer, gathering
from pipeline.cli.request import Command
from pipeline.cli.requested import plan_figures
from pipeline.core.errors import InputError
from pipeline.core.files import write_files
from pipeline.figures.plan import FigurePlan
from pipeline.figures.render import drawing_key, render_figure
from pipeline.plots.style_sheet import read_style
from pipeline.report.items import Item, verdict_text
from pipeline.report.readings import READINGS_FILE, claims_by_reading, readings_picture
from pipeline.runner.cells import Cell
from pipeline.runner.points import GridPoint
from pipeline.runner.studies import endings_of
from pipeline.store.drawn_figure import DrawnFigure, caveats
from pipeline.store.finished import Use

VERDICT_STYLES = {
    Verdict.REPRODUCED: "green",
    Verdict.NOT_REPRODUCED: "red",
    Verdict.INCONCLUSIVE: "yellow",
    Verdict.NOT_JUDGED: "dim",
}


def reproduce_figures(command: Command) -> bool:
    """Return whether all went well. Figures that share a cell compute it once."""
    plans, terminal = plan_figures(command.requests), command.terminal
    for style in filter(None, {plan.options.draw.style for plan in plans}):
        read_style(style)  # a faulty one is refused before anything is computed
    with gathering(command) as gatherer:
        plans = gather_figures(plans, gatherer)
    to_draw = [] if command.options.stage == "run" else plans
    items = {plan: item for plan in to_draw if (item := _show(plan, gatherer))}
    shown = list(items)
    if command.options.reading == "all":
        _show_readings(list(items.values()), command)
    terminal.say(gatherer.summary)
    figures = [
        {"id": plan.id, "dir": str(plan.folder.resolve())}
        | ({"reading": plan.options.reading} if plan.reading else {})
        for plan in shown
    ]
    terminal.document({**gatherer.document, "figures": figures})
    return not gatherer.failed and shown == to_draw


def gather_figures(plans: list[FigurePlan], gatherer: Gatherer) -> list[FigurePlan]:
    """Get all cells into the store: first the pilots, which decide the settings of the others."""
    plans = [_tuned(plan, gatherer) for plan in plans]
    gatherer.endings = endings_of(*(plan.points for plan in plans))
    gatherer.gather([use for plan in plans for use in _uses(plan, [*plan.pilots, *plan.points])])
    for plan in plans:
        gatherer.store.clear_other_places(_use(plan), plan.cells)
    return plans


def _tuned(plan: FigurePlan, gatherer: Gatherer) -> FigurePlan:
    n_cells_a_round = sum(history.search.n_cells_a_round for history in plan.histories)
    with gatherer.keeping_workers(n_cells_a_round):
        return plan.tuned(partial(gatherer.measure, use=_use(plan)))


def _uses(plan: FigurePlan, points: list[GridPoint]) -> list[tuple[Cell, Use]]:
    use, places = _use(plan), plan.places
    return [(c, replace(use, places=places[c.key])) for point in points for c in point.cells]


def _use(plan: FigurePlan) -> Use:
    tags = {"variant": plan.variant_text[:1000]} if plan.variant else {}
    tags |= {"reading": plan.options.reading}
    return Use.of_figure(plan.id, plan.options.profile.name, plan.name, tags)


def drawn(plan: FigurePlan, gatherer: Gatherer) -> DrawnFigure:
    """Draw, judge and store the figure, unless the store has it from the same inputs."""
    store = gatherer.store
    if (figure := store.find_figure(key := drawing_key(plan, gatherer.stored))) is None:
        figure = render_figure(plan, gatherer.stored, store)
        store.record_figure(figure, key, _use(plan), {**plan.about, **plan.variant})
    return figure


def _show(plan: FigurePlan, gatherer: Gatherer) -> Item | None:
    terminal, look = gatherer.terminal, plan.options.draw
    try:
        figure = restyled = drawn(plan, gatherer)
        if look.is_restyled:  # it stays out of the store, from which reports and records are made
            restyled = render_figure(plan, gatherer.stored, gatherer.store, look)
    except InputError as error:  # one faulty figure must not cost the others
        terminal.warn(f"Error: {error}")
        return None
    write_files(plan.folder, restyled.files)

    terminal.say(f"{plan.id}: {plan.spec.title}")
    if plan.reading:
        terminal.say(f"Reading {plan.options.reading}: {plan.reading.description}.")
    if figure.claims:
        rows = ([c["id"], _styled(c), f"{c['says']}\n{c['sentence']}"] for c in figure.claims)
        terminal.table(["Claim", "Verdict", "What the paper says, and what we found"], rows)
    for caveat in caveats(figure.counts):
        terminal.say(caveat)
    names = ["figure", *["companion"] * bool(plan.spec.companion)]
    paths = (f"{name.capitalize()}: {plan.folder / name}.{look.formats[0]}\n" for name in names)
    terminal.say("".join(paths))
    return Item(id=plan.id, figure=figure, **plan.about)


def _show_readings(items: list[Item], command: Command) -> None:
    for paper in dict.fromkeys(item.paper for item in items):
        own = [item for item in items if item.paper == paper]
        if not (by_claim := claims_by_reading(own)):
            continue
        names = list(dict.fromkeys(item.reading for item in own))
        rows = (
            [claim, *(_styled(under[name]) if name in under else "" for name in names)]
            for claim, under in by_claim.items()
        )
        command.terminal.table(["Claim", *names], rows)
        write_files(folder := Path(command.options.out, "figures", paper), readings_picture(own))
        command.terminal.say(f"Claims against readings: {folder / READINGS_FILE}\n")


def _styled(claim: dict[str, Any]) -> Text:
    return Text(verdict_text(claim), VERDICT_STYLES[claim["verdict"]])
