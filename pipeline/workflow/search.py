"""A multirun over ranges: settings chosen on pilot seeds, and then tested on fresh ones."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from pipeline.claims.check import with_interval
from pipeline.claims.glossary import Glossary, Term, terms_of
from pipeline.claims.statistics import Estimate, estimate, student_factor
from pipeline.core.series import Array
from pipeline.experiment.cells import Cell, CellKey
from pipeline.experiment.export import csv_bytes
from pipeline.experiment.points import GridPoint
from pipeline.experiment.search import History, Measure, Numbers, holds_out_rows, run_searches
from pipeline.figures.sweep import FLAGS
from pipeline.figures.tuning import Retested, draw_search, pilot_seeds_text, trials_table
from pipeline.store.drawn_figure import caveats
from pipeline.store.finished import Use
from pipeline.workflow.command import Request
from pipeline.workflow.expansion import retest_points, search_of
from pipeline.workflow.sweep import ParentRun, Winner, best_sentence, parent_run, subject_of
from pipeline.workflow.workspace import Tally, Workspace

DIFFERENCE = "Best − defaults"
JSON_FIELDS = {"Best": "retest", "Defaults": "defaults", DIFFERENCE: "difference"}
SAME_ROWS = (
    "Fresh seeds draw new networks, but the rows that chose the settings also test them. For a "
    "score to publish, run the best on rows that the search has not seen."
)
NEW_ROWS = "The retest is on the held-out rows, which no trial saw."
ONE_STRETCH = "One forecast allows no interval: for one, hold out several, as by task.n_windows=5."


@dataclass(frozen=True, eq=False)
class Retest:
    """The scores of the best settings and of the defaults, by seed.

    On a file, `without_stretch` has them (seed, stretch) with each stretch of the rows left out.
    """

    scores: pd.DataFrame = field(default_factory=pd.DataFrame)
    without_stretch: dict[str, Array] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class SearchRun:
    history: History
    best: Winner | None
    estimates: dict[str, Estimate]  # on fresh seeds
    caveats: list[str]
    parent: ParentRun
    tally: Tally

    @property
    def trials(self) -> pd.DataFrame:
        return trials_table(self.history)

    @property
    def faults(self) -> list[str]:
        return [*self.tally.faults, *_fruitless(self.history)]

    @property
    def document(self) -> dict[str, Any]:
        means = {key: _document(self.estimates.get(name)) for name, key in JSON_FIELDS.items()}
        best = {"best": self.best and vars(self.best)}
        return {**self.tally.document, **self.parent.document, **best, **means}


def run_search(workspace: Workspace) -> SearchRun:
    command = workspace.command
    search = search_of(command.request)
    term = Glossary(terms_of(command.catalog)).term(search.objective.metric)
    title = f"Search over {', '.join(search.ranges)} by {search.objective.metric}"
    subject = subject_of(command.request.settings, search.ranges)
    measured: dict[CellKey, Numbers] = {}

    def measure(points: list[GridPoint]) -> dict[CellKey, Numbers]:
        workspace.gather(list(_uses(points, parent.use)))
        measured.update(numbers := workspace.numbers(points))
        return numbers

    with parent_run(workspace, f"{title}: {subject}") as parent:
        with workspace.keeping_workers(search.n_cells_a_round):
            (history,) = run_searches([search], measure)
            retest = _retest(command.request, history, measure)
        scores, estimates, best = retest.scores, _estimates(retest, term), history.best
        notes = _caveats(history, retest, workspace.tally, measured)
        parent.files["trials.csv"] = csv_bytes(trials_table(history))
        if not scores.empty:
            parent.files["retest.csv"] = csv_bytes(scores.rename(columns=str.lower).reset_index())
        winner = None
        if best and best.score is not None:
            winner = Winner(best.settings, best.score, command.cell_command(best.settings))
            is_partial = not history.is_finished
            parent.sentences.append(best_sentence(winner, search.objective, is_partial=is_partial))
            if history.is_finished:
                parent.parameters |= {f"best.{k}": value for k, value in best.settings.items()}
                parent.metrics |= {"best_score": best.score}
            parent.metrics |= {f"{JSON_FIELDS[k]}_mean": m.value for k, m in estimates.items()}
            if command.options.stage != "run":
                parent.files |= _picture(history, scores, estimates, term, [*notes, command.text])
        parent.sentences += [
            f"{name}, on {mean.n} fresh seeds: {with_interval(mean, term)}."
            for name, mean in estimates.items()
        ]
        parent.sentences += [*_fruitless(history), *notes]
    for fault in _fruitless(history):
        workspace.listener.warn(fault)
    return SearchRun(history, winner, estimates, notes, parent, workspace.tally)


def _uses(points: Sequence[GridPoint], use: Use) -> Iterator[tuple[Cell, Use]]:
    """Give each cell its role. The points are a round's pilots, or the best and the defaults."""
    for place, point in enumerate(points):
        if point.trial:
            tags, name = {"role": "pilot", "trial": str(point.trial)}, f"Trial {point.trial}"
        else:
            role = ("best", "defaults")[place]
            tags, name = {"role": role}, f"Retest of the {role}"
        placed = replace(use, tags={**use.tags, **tags}, places=[(tags["role"], name)])
        yield from ((cell, placed) for cell in point.cells)


def _fruitless(history: History) -> list[str]:
    if history.best or not history.is_finished:
        return []
    return [f"No trial has a finite {history.search.objective.metric} on all of its pilot seeds."]


def _retest(request: Request, history: History, measure: Measure) -> Retest:
    """It is empty until all of its cells are there."""
    if not (history.is_finished and history.best):
        return Retest()
    points = retest_points(request, history)
    measured, objective = measure(points), history.search.objective
    if any(cell.key not in measured for point in points for cell in point.cells):
        return Retest()
    scores, without_stretch = {}, {}
    for name, point in zip(JSON_FIELDS, points, strict=False):
        by_seed = [measured[cell.key] for cell in point.cells]
        scores[name] = list(map(objective.score, by_seed))
        without_stretch[name] = pd.DataFrame(by_seed).filter(like="without_stretch/").to_numpy()
    if not all(table.size for table in without_stretch.values()):
        without_stretch = {}
    return Retest(pd.DataFrame(scores, pd.Index(points[0].seeds, name="seed")), without_stretch)


@np.errstate(invalid="ignore")  # of a difference between two failures
def _estimates(retest: Retest, term: Term) -> dict[str, Estimate]:
    scores, without = retest.scores, retest.without_stretch
    estimates = {
        name: _mean(scores[name].to_numpy(), without.get(name)).within(*term.ends)
        for name in scores
    }
    if "Defaults" in scores:
        paired = None
        if without and without["Best"].shape == without["Defaults"].shape:
            paired = without["Best"] - without["Defaults"]
        estimates[DIFFERENCE] = _mean((scores["Best"] - scores["Defaults"]).to_numpy(), paired)
    return estimates


def _mean(by_seed: Array, without_stretch: Array | None) -> Estimate:
    """All seeds meet the same rows, so what those rows favour by luck does not average out.

    The jackknife's variance over their stretches is added to that over the seeds.
    """
    over_seeds = estimate(by_seed, "mean")
    if without_stretch is None or over_seeds.is_range:
        return over_seeds
    n_seeds, n_stretches = without_stretch.shape
    if min(n_seeds, n_stretches) < 2:
        return replace(over_seeds, low=np.nan, high=np.nan)
    of_rows = (n_stretches - 1) * without_stretch.mean(axis=0).var()
    margin = np.hypot(
        over_seeds.high - over_seeds.value, student_factor(n_stretches - 1) * np.sqrt(of_rows)
    )
    return replace(over_seeds, low=over_seeds.value - margin, high=over_seeds.value + margin)


def _document(mean: Estimate | None) -> dict[str, Any] | None:
    if mean is None:
        return None
    return {"mean": mean.value, "interval": [mean.low, mean.high], "n": mean.n}


def _caveats(
    history: History, retest: Retest, tally: Tally, measured: Mapping[CellKey, Numbers]
) -> list[str]:
    flagged = {flag: sum(bool(n.get(flag)) for n in measured.values()) for flag in FLAGS}
    lines = caveats({"cells": len(tally.wanted), **flagged, **tally.origins})
    if not history.is_finished:
        lines.append(f"Partial: {history.n_scored} of {history.search.n_trials} trials are done.")
    if refusals := [trial.refusal for trial in history.trials if trial.refusal]:
        lines.append(f"{len(refusals)} trials were refused, the first thus: {refusals[0]}")
    if not retest.scores.empty and (setup := history.winner.setup).files:
        if not holds_out_rows(setup):
            lines.append(SAME_ROWS)
        elif not retest.without_stretch:
            lines.append(f"{NEW_ROWS} Its intervals allow for other networks, but not other rows.")
        elif retest.without_stretch["Best"].shape[1] < 2:
            lines.append(f"{NEW_ROWS} {ONE_STRETCH}")
        else:
            lines.append(f"{NEW_ROWS} Its intervals allow for other networks and other rows.")
    return lines


def _picture(
    history: History,
    scores: pd.DataFrame,
    estimates: Mapping[str, Estimate],
    term: Term,
    notes: list[str],
) -> dict[str, bytes]:
    search, trials = history.search, trials_table(history)
    retests = {
        name: Retested(scores[name].to_numpy(), mean.value, (mean.low, mean.high))
        for name, mean in estimates.items()
        if name in scores
    }
    sentences = [f"Each trial is the mean over {pilot_seeds_text(search)}; later ones are darker."]
    if np.isinf([*trials["score"], *scores.values.flat]).any():
        sentences.append("A cross has no finite score.")
    if retests:
        sentences.append(f"b: {len(scores)} other seeds, and their mean with its 95% interval.")
    sentences.append("Below, each setting against the score, while the others vary too.")
    choices, goal = history.winner.setup.choices, search.objective.goal
    models = "several models" if "model" in search.ranges else choices["model"]
    sought = f"{'lowest' if goal == 'min' else 'highest'} {term.words}"
    title = f"Search for the {sought}: {models} on {choices['task']}"
    footer = " ".join([*sentences, *notes])
    return draw_search(title, trials, search.ranges, retests, term.axis_label, goal, footer)
