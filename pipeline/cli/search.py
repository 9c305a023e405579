"""A multirun over ranges: settings chosen on pilot seeds, and then tested on fresh ones."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pipeline.claims.glossary import Glossary, Term, terms_of
from pipeline.claims.statistics import Estimate, estimate, student_factor
from pipeline.cli.gather import Gatherer, gathering
from pipeline.cli.request import Command, Request
from pipeline.cli.requested import plan_retest, plan_search
from pipeline.cli.sweep import parent_run
from pipeline.core.series import Array
from pipeline.figures.tuning import pilot_seeds_text, trials_table
from pipeline.plots.search import Retested, draw_search
from pipeline.runner.search import History, Measure, holds_out_rows, run_searches
from pipeline.store.drawn_figure import caveats
from pipeline.tables.export import csv_bytes, number

N_SHOWN_TRIALS = 5
DIFFERENCE = "Best − defaults"
JSON_FIELDS = {"Best": "retest", "Defaults": "defaults", DIFFERENCE: "difference"}
SAME_ROWS = (
    "Fresh seeds draw new networks, but the rows that chose the settings also test them. For a "
    "score to publish, run the best on rows that the search has not seen."
)
NEW_ROWS = "The retest is on the file's last rows, which no trial saw."
ONE_STRETCH = "One forecast allows no interval: for one, hold out several, as by task.n_windows=5."


@dataclass(frozen=True, eq=False)
class Retest:
    """The scores of the best settings and of the defaults, by seed.

    On a file, `without_stretch` has them (seed, stretch) with each stretch of the rows left out.
    """

    scores: pd.DataFrame = field(default_factory=pd.DataFrame)
    without_stretch: dict[str, Array] = field(default_factory=dict)


def run_search(command: Command) -> bool:
    """Return whether no cell failed, and some trial has a score or is still to come."""
    search, terminal = plan_search(command.requests[0]), command.terminal
    term = Glossary(terms_of(command.requests[0].catalog)).term(search.objective.metric)
    with gathering(command) as gatherer, parent_run(gatherer) as parent:
        measure = partial(gatherer.measure, use=parent.use)
        with gatherer.keeping_workers(search.n_cells_a_round):
            (history,) = run_searches([search], measure)
            retest = _retest(command.requests[0], history, measure)
        scores, estimates, best = retest.scores, _estimates(retest, term), history.best
        parent.files["trials.csv"] = csv_bytes(trials_table(history))
        if not scores.empty:
            parent.files["retest.csv"] = csv_bytes(scores.rename(columns=str.lower).reset_index())
        if best and best.score is not None:
            parent.parameters |= {f"best.{key}": value for key, value in best.settings.items()}
            parent.metrics |= {"best_score": best.score}
            parent.metrics |= {f"{JSON_FIELDS[k]}_mean": own.value for k, own in estimates.items()}
            if command.options.stage != "run":
                parent.files |= _picture(history, retest, estimates, term, gatherer)

    _show(history, estimates, command)
    for line in (*_caveats(history, retest, gatherer), gatherer.summary, parent.summary):
        terminal.say(line)
    document = {**gatherer.document, **parent.document}
    document["best"] = best and {
        "settings": best.settings,
        "score": best.score,
        "command": command.cell_command(best.settings),
    }
    terminal.document(document | {JSON_FIELDS[k]: _document(estimates.get(k)) for k in JSON_FIELDS})
    return not gatherer.failed and (best is not None or not history.is_finished)


def _retest(request: Request, history: History, measure: Measure) -> Retest:
    """It is empty until all of its cells are there."""
    if not (history.is_finished and history.best):
        return Retest()
    points = plan_retest(request, history)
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


def _show(history: History, estimates: Mapping[str, Estimate], command: Command) -> None:
    search, terminal = history.search, command.terminal
    objective, trials = search.objective, trials_table(history).dropna(subset="score")
    leading = trials.sort_values("score", ascending=objective.goal == "min", kind="stable")
    terminal.table(
        ["Trial", *search.ranges, f"{objective.metric} on pilot seeds"],
        (
            [*(str(row[key]) for key in ("trial", *search.ranges)), number(row["score"])]
            for row in leading[:N_SHOWN_TRIALS].to_dict("records")
        ),
    )
    if history.best:
        to_paste = command.cell_command(history.best.settings)
        terminal.say(f"\nThe best of {history.n_scored} trials:\n  {to_paste}\n")
    elif history.is_finished:
        terminal.warn(f"No trial has a finite {objective.metric} on all of its pilot seeds.")
    if estimates:
        rows = (
            [name, number(own.value), f"{number(own.low)} to {number(own.high)}", str(own.n)]
            for name, own in estimates.items()
        )
        terminal.table(["On fresh seeds", objective.metric, "95% interval", "Seeds"], rows)


def _caveats(history: History, retest: Retest, gatherer: Gatherer) -> list[str]:
    origins: Counter[str] = Counter(stored.origin for stored in gatherer.stored.values())
    lines = caveats({"cells": len(gatherer.wanted), **origins})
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
    retest: Retest,
    estimates: Mapping[str, Estimate],
    term: Term,
    gatherer: Gatherer,
) -> dict[str, bytes]:
    search, trials, scores = history.search, trials_table(history), retest.scores
    retests = {
        name: Retested(scores[name].to_numpy(), own.value, (own.low, own.high))
        for name, own in estimates.items()
        if name in scores
    }
    footer = [
        f"Each trial is the mean over {pilot_seeds_text(search)}; later ones are darker.",
        *["A cross has no finite score."]
        * bool(np.isinf([*trials["score"], *scores.values.flat]).any()),
        *[f"b: {len(scores)} other seeds, and their mean with its 95% interval."] * bool(retests),
        "Below, each setting against the score, while the others vary too.",
        *_caveats(history, retest, gatherer),
        gatherer.command.text,
    ]
    choices, goal = history.winner.setup.choices, search.objective.goal
    models = "several models" if "model" in search.ranges else choices["model"]
    title = f"Search for the {'lowest' if goal == 'min' else 'highest'} {term.words}"
    label = f"{term.words[0].upper()}{term.words[1:]}" + f" ({term.unit})" * bool(term.unit)
    return draw_search(
        f"{title}: {models} on {choices['task']}", trials, search.ranges, retests, label, goal,
        " ".join(footer),
    )  # fmt: skip
