"""Running, drawing and judging figures."""

from rich.text import Text

from pipeline.claims.claim import Judgement
from pipeline.claims.statistics import Verdict
from pipeline.core.errors import InputError
from pipeline.core.files import write_files
from pipeline.figures.plan import FigurePlan
from pipeline.figures.render import caveats, render_figure
from pipeline.stages.cells import plan_figures
from pipeline.stages.gather import Gatherer, gathering
from pipeline.stages.request import Command
from pipeline.stages.terminal import number
from pipeline.tracking.parcel import Use

VERDICT_STYLES = {
    Verdict.REPRODUCED: "green",
    Verdict.NOT_REPRODUCED: "red",
    Verdict.INCONCLUSIVE: "yellow",
    Verdict.NOT_JUDGED: "dim",
}


def reproduce_figures(command: Command) -> bool:
    """Return whether all went well. Figures that share a cell compute it once."""
    plans, terminal = plan_figures(command.requests), command.terminal
    with gathering(command) as gatherer:
        gatherer.gather([(cell, _use(plan)) for plan in plans for cell in plan.cells])
    to_draw = [] if command.options.stage == "run" else plans
    drawn = [plan for plan in to_draw if _draw(plan, gatherer)]
    terminal.say(gatherer.summary)
    figures = [{"id": plan.id, "dir": str(plan.folder.resolve())} for plan in drawn]
    terminal.document({**gatherer.document, "figures": figures})
    return not gatherer.failed and drawn == to_draw


def _use(plan: FigurePlan) -> Use:
    paper = plan.id.partition("/")[0]
    tags = {"paper": paper, "figure": plan.id, "profile": plan.options.profile.name}
    return Use(
        paper, tags | ({"variant": plan.variant_text[:1000]} if plan.variant else {}), plan.name
    )


def _draw(plan: FigurePlan, gatherer: Gatherer) -> bool:
    store, terminal = gatherer.store, gatherer.terminal
    try:
        figure = render_figure(plan, gatherer.stored, store)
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
