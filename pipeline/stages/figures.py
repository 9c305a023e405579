"""Running, drawing and judging figures."""

from collections.abc import Sequence
from pathlib import Path

from rich.text import Text

from pipeline.claims.claim import Judgement
from pipeline.claims.statistics import Verdict
from pipeline.core.errors import InputError
from pipeline.figures.plan import FigurePlan, plan_figure, require_settings_used
from pipeline.figures.render import caveats, render_figure
from pipeline.stages.files import write_files
from pipeline.stages.gather import Gathered, compute_missing, find_stored
from pipeline.stages.request import Request
from pipeline.stages.terminal import Terminal, number
from pipeline.tracking.store import Store, Use

VERDICT_STYLES = {
    Verdict.REPRODUCED: "green",
    Verdict.NOT_REPRODUCED: "red",
    Verdict.INCONCLUSIVE: "yellow",
    Verdict.NOT_JUDGED: "dim",
}


def plan_figures(requests: Sequence[Request]) -> list[FigurePlan]:
    plans = []
    for request in requests:
        arguments = request.settings, request.options, request.catalog
        own = [plan_figure(figure_id, *arguments) for figure_id in request.figure_ids()]
        require_settings_used(own, request.settings)
        plans += own
    return plans


def reproduce_figures(requests: Sequence[Request], command: str, terminal: Terminal) -> bool:
    """Return whether all went well. Figures that share a cell compute it once."""
    plans, options = plan_figures(requests), requests[0].options
    store = Store(Path(options.out))
    wanted = [(cell, _use(plan)) for plan in plans for cell in plan.cells]
    gathered = find_stored([cell for cell, _ in wanted], options, store, command)
    compute_missing(wanted, gathered, options, store, terminal)
    drawn = (
        [] if options.stage == "run" else [p for p in plans if _draw(p, gathered, store, terminal)]
    )
    terminal.say(gathered.summary)
    figures = [{"id": plan.id, "dir": str(plan.folder.resolve())} for plan in drawn]
    terminal.document({"cells": gathered.counts, "figures": figures})
    return not gathered.failed and (options.stage == "run" or len(drawn) == len(plans))


def _use(plan: FigurePlan) -> Use:
    paper = plan.id.partition("/")[0]
    tags = {"paper": paper, "figure": plan.id, "profile": plan.options.profile.name}
    return Use(
        paper, tags | ({"variant": plan.variant_text[:1000]} if plan.variant else {}), plan.name
    )


def _draw(plan: FigurePlan, gathered: Gathered, store: Store, terminal: Terminal) -> bool:
    try:
        figure = render_figure(plan, gathered.stored, store)
    except InputError as error:  # one faulty figure must not cost the others
        terminal.warn(f"Error: {error}")
        return False
    write_files(plan.folder, figure.files)
    parameters = {"title": plan.spec.title, "source": plan.spec.source, **plan.variant}
    verdicts = {judgement.id: judgement.verdict.value for judgement in figure.judgements}
    store.record_figure(_use(plan), parameters, figure.counts, verdicts, figure.files)

    terminal.say(f"{plan.id}: {plan.spec.title}")
    if figure.judgements:
        headers = ["Claim", "Paper", "Ours", "Interval", "Seeds", "Verdict"]
        terminal.table(headers, map(_claim_row, figure.judgements))
    for caveat in caveats(figure.counts):
        terminal.say(caveat)
    terminal.say(f"Figure: {plan.folder / 'figure.png'}\n")
    return True


def _claim_row(judgement: Judgement) -> list[str | Text]:
    verdict = Text(judgement.verdict, VERDICT_STYLES[judgement.verdict])
    verdict.append(f" ({judgement.remark})" * bool(judgement.remark), "dim")
    values = map(number, (judgement.paper_value, judgement.measured))
    interval = " to ".join(map(number, judgement.interval or ()))
    return [judgement.id, *values, interval, str(judgement.n), verdict]
