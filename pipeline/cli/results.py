"""What each stage's result looks like in a terminal."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import astuple
from typing import TYPE_CHECKING, Any

from rich.text import Text

from pipeline.cli.terminal import Terminal
from pipeline.core.errors import InputError
from pipeline.execution.backlog import duration
from pipeline.execution.resources import GB
from pipeline.experiment.export import number
from pipeline.store.drawn_figure import caveats, verdict_text

if TYPE_CHECKING:  # a stage's libraries load only when it runs
    from pipeline.figures.robustness import Robustness
    from pipeline.workflow.cell import CellRun
    from pipeline.workflow.figures import FiguresRun
    from pipeline.workflow.listing import Listing
    from pipeline.workflow.plan import Plan
    from pipeline.workflow.project import Project
    from pipeline.workflow.records import KeptCells, RecordedFigures, Restoration
    from pipeline.workflow.report import WrittenReport
    from pipeline.workflow.search import SearchRun
    from pipeline.workflow.sweep import SweepRun
    from pipeline.workflow.verify import Verification

N_SHOWN_TRIALS = 5
VERDICT_STYLES = {
    "reproduced": "green",
    "not reproduced": "red",
    "inconclusive": "yellow",
    "not judged": "dim",
}


def show_listing(listing: Listing, terminal: Terminal) -> None:
    if not terminal.is_json:
        rows = (
            [*map(str, fixed), ", ".join(names)] for *fixed, names in map(astuple, listing.items)
        )
        terminal.table(["Item", "Title", "Kind", "Claims", "Readings"], rows)
        terminal.say("figure=league/summary compares the models of all papers.")


def show_plan(plan: Plan, terminal: Terminal) -> None:
    backlog, endings = plan.stock.backlog, plan.stock.endings
    if len(plan.cells_by_item) > 1:
        _show_cost_of_items(plan, terminal)
    terminal.say(f"{plan.n_present} of {plan.n_cells} cells are stored.")
    terminal.say(backlog.describe(plan.resources))
    if endings:
        in_full_h = sum(backlog.cost(cell).cpu_s for cell in backlog.cells) / 3600
        n_open = sum(cell.key in endings for cell in backlog.cells)
        terminal.say(
            f"That allows for curves that end at chance: {len(plan.stock.ended)} cells have ended, "
            f"and {n_open} may. Each of those counts by how often the stored and recorded seeds "
            "got that far, and in full if there are none. If no more end, it takes "
            f"{duration(in_full_h)}."
        )
    try:
        backlog.require_fit(plan.resources)
    except InputError as error:
        terminal.warn(f"A run would be refused: {error}")


def _show_cost_of_items(plan: Plan, terminal: Terminal) -> None:
    backlog, rows = plan.stock.backlog, []
    hours = {"Core-hours": backlog.core_hours}
    if plan.resources.backend == "jax":
        hours["GPU-hours"] = backlog.gpu_hours
    for name, cells in plan.cells_by_item.items():
        if keys := {cell.key for cell in cells}:
            missing = [cell for cell in backlog.cells if cell.key in keys]
            peak_gb = max((backlog.cost(cell).memory_bytes for cell in missing), default=0) / GB
            costs = [*(f"{hours_of(missing):.3f}" for hours_of in hours.values()), f"{peak_gb:.2f}"]
            rows.append([name, str(len(keys)), str(len(missing)), *costs])
    rows.sort(key=lambda row: -sum(map(float, row[3:-1])))
    terminal.table(["Item", "Cells", "Missing", *hours, "Peak GB"], rows)
    terminal.say("Items share cells, which the total counts once.")


def show_cell(run: CellRun, terminal: Terminal) -> None:
    datasets = run.cell.setup.files.values()
    for dataset in datasets:
        read, n_recordings = dataset.summary(), len(dataset.parts)
        several = f" in {n_recordings} recordings" if n_recordings > 1 else ""
        terminal.say(
            f"Read {dataset.path}: {read['rows']} rows{several} of "
            f"{', '.join(column.label for column in dataset.columns)}; {read['missing']} missing; "
            f"first {read['first']:.15g}, last {read['last']:.15g}."
        )
    if run.result is None:
        terminal.say(run.tally.summary)
        return
    rows = [[name, number(value)] for name, value in run.metrics.items()]
    shown = {name.partition("/")[0] for name in run.metrics}
    for name, series in run.result.values.items():
        if name not in shown and not datasets:
            size = " × ".join(map(str, series.values.shape))
            rows.append([name, f"{size} values, in the run's artifact"])
    terminal.say(run.cell.name)
    terminal.table(["Metric", "Value"], rows)
    origin = f"reused ({run.tally.stored[run.cell.key].origin})" if run.is_reused else "computed"
    terminal.say(f"Run {run.run_id}: {origin}, {run.result.cpu_s:.1f} CPU seconds.")
    for comparison in run.comparisons:
        terminal.say(comparison)
    if run.folder:
        terminal.say(f"Files: {', '.join(run.file_names) or 'none'} in {run.folder}")


def show_sweep(run: SweepRun, terminal: Terminal) -> None:
    summary, table, rank = run.summary, run.summary.over_seeds, []
    if summary.objective:
        table, rank = table.sort_values("rank", kind="stable"), ["rank"]

    def over_seeds(row: dict[str, Any], name: str) -> str:
        mean = number(row[f"{name}_mean"])
        return f"{mean} ± {number(row[f'{name}_std'])}" if row["n"] > 1 else mean

    headers = [*map(str.capitalize, rank), *summary.keys, *summary.metrics, "Seeds"]
    rows = []
    for row in table.to_dict("records"):
        shown = [str(row[key]) for key in (*rank, *summary.keys)]
        shown += [*(over_seeds(row, name) for name in summary.metrics), str(row["n"])]
        if run.best:
            shown.append(_with_interval(*(row[f"from_best{end}"] for end in ("", "_low", "_high"))))
        rows.append(shown)
    terminal.table([*headers, "From the best"] if run.best else headers, rows)
    if summary.objective and run.best:
        terminal.say(
            f"The best {summary.objective.metric} is {number(run.best.score)}. The last column is "
            "each row's difference from it, paired by seed, with its 95% interval. The same seeds "
            f"chose it, which flatters it.\n  {run.best.command}"
        )
    _show_ending(run, terminal)


def show_search(run: SearchRun, terminal: Terminal) -> None:
    search, trials = run.history.search, run.trials.dropna(subset="score")
    metric = search.objective.metric
    leading = trials.sort_values("score", ascending=search.objective.goal == "min", kind="stable")
    terminal.table(
        ["Trial", *search.ranges, f"{metric} on pilot seeds"],
        (
            [*(str(row[key]) for key in ("trial", *search.ranges)), number(row["score"])]
            for row in leading[:N_SHOWN_TRIALS].to_dict("records")
        ),
    )
    if run.best:
        terminal.say(f"\nThe best of {run.history.n_scored} trials:\n  {run.best.command}\n")
    if run.estimates:
        rows = (
            [name, number(mean.value), f"{number(mean.low)} to {number(mean.high)}", str(mean.n)]
            for name, mean in run.estimates.items()
        )
        terminal.table(["On fresh seeds", metric, "95% interval", "Seeds"], rows)
    _show_ending(run, terminal)


def _show_ending(run: SweepRun | SearchRun, terminal: Terminal) -> None:
    files = f"Files: {', '.join(run.parent.files)} in {run.parent.folder}"
    for line in (*run.caveats, run.tally.summary, files):
        terminal.say(line)


def show_figures(run: FiguresRun, terminal: Terminal) -> None:
    from pipeline.report.scoreboard import claims_by_reading

    for figure, item in run.items.items():
        terminal.say(f"{item.id}: {item.title}")
        if figure.reading:
            terminal.say(f"Reading {item.reading}: {item.description}.")
        if run.robustness and figure in run.robustness.figures:
            terminal.say(f"With {figure.variant_text or 'no change'}.")
        elif claims := item.claims:
            rows = ([c["id"], _styled(c), f"{c['says']}\n{c['sentence']}"] for c in claims)
            said = "The hypothesis" if item.is_study else "What the paper says"
            terminal.table(["Claim", "Verdict", f"{said}, and what we found"], rows)
        for caveat in caveats(item.figure.counts):
            terminal.say(caveat)
        for name in ("figure", "companion") if figure.spec.companion else ("figure",):
            path = figure.folder / f"{name}.{figure.options.draw.formats[0]}"
            terminal.say(f"{name.capitalize()}: {path}")
        terminal.say("")
    for paper, picture in run.readings_pictures.items():
        items = [item for item in run.items.values() if item.paper == paper]
        readings = list(dict.fromkeys(item.reading for item in items))
        rows = (
            [claim, *(_styled(under[name]) if name in under else "" for name in readings)]
            for claim, under in claims_by_reading(items).items()
        )
        terminal.table(["Claim", *readings], rows)
        terminal.say(f"Claims against readings: {picture}\n")
    if run.robustness:
        _show_robustness(run.robustness, terminal)
        terminal.say(f"Summary: {run.summary_folder}\n")
    terminal.say(run.tally.summary)


def _show_robustness(robustness: Robustness, terminal: Terminal) -> None:
    rows: Iterable[list[str | Text]] = (
        [
            name if outcome is outcomes[0] else "",
            outcome.settings_text,
            _with_interval(outcome.measured, outcome.low, outcome.high),
            outcome.requirement,
            Text(outcome.verdict, VERDICT_STYLES[outcome.verdict]),
        ]
        for name, outcomes in robustness.by_claim.items()
        for outcome in outcomes
    )
    headers = ["Claim", ", ".join(robustness.keys), "Measured (interval)", "Must be", "Would be"]
    terminal.table(headers, rows)
    terminal.say(robustness.caveat)


def _with_interval(value: float, low: float, high: float) -> str:
    return (
        number(value) if math.isnan(low) else f"{number(value)} ({number(low)} to {number(high)})"
    )


def _styled(claim: dict[str, Any]) -> Text:
    return Text(verdict_text(claim), VERDICT_STYLES[claim["verdict"]])


def show_recorded(recorded: RecordedFigures, terminal: Terminal) -> None:
    for figure, folder in recorded.folders.items():
        terminal.say(f"Recorded {figure.name} in {folder}")


def show_kept(cells: KeptCells, terminal: Terminal) -> None:
    terminal.say(f"Kept {cells.n_cells} cells in {cells.folder}. reuse=recorded takes them.")


def show_restoration(restored: Restoration, terminal: Terminal) -> None:
    terminal.say(
        f"Restored {restored.n_cells} cells and {restored.n_figures} figures that the store "
        f"lacked, of {restored.n_records} recorded items. reuse=recorded draws from them."
    )


def show_verification(verification: Verification, terminal: Terminal) -> None:
    items, cells = verification.items, verification.cells
    shown = [*(check for check in items if check.outcome != "agrees"), *cells]
    if rows := [[c.what, c.outcome.replace("fails", "FAILS"), c.how] for c in shown]:
        terminal.table(["Checked", "Outcome", "How"], rows)
    text = f"{len(items)} items checked and {len(cells)} cells recomputed: "
    text += f"{len(verification.faults)} failed"
    if verification.n_undecided:
        text += f", and for {verification.n_undecided} the check cannot tell"
    terminal.say(f"{text}.")


def show_report(report: WrittenReport, terminal: Terminal) -> None:
    terminal.say(f"Report of {report.n_items} items: {report.page}")


def show_project(project: Project, terminal: Terminal) -> None:
    terminal.say(f"Wrote {', '.join(project.file_names)} in {project.folder}. Try:\n")
    for command in project.commands:
        terminal.say(f"  {command}")


SHOW: dict[str, Callable[[Any, Terminal], None]] = {
    "list": show_listing,
    "plan": show_plan,
    "cell": show_cell,
    "sweep": show_sweep,
    "search": show_search,
    "figures": show_figures,
    "record": show_recorded,
    "keep": show_kept,
    "restore": show_restoration,
    "verify": show_verification,
    "report": show_report,
    "new": show_project,
}
