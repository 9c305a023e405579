"""What searches have tried, as tables, in words and as a picture."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pipeline.claims.glossary import Glossary, Term
from pipeline.config.options import Goal
from pipeline.config.overrides import Interval, Range
from pipeline.core.series import Array
from pipeline.experiment.cells import CellKey
from pipeline.experiment.export import counted
from pipeline.experiment.points import GridPoint
from pipeline.experiment.results import Results, plain_numbers, table_value
from pipeline.experiment.search import History, Numbers, Search
from pipeline.plots.page import journal_style, new_page, saved
from pipeline.plots.style import MUTED, literal

N_COLUMNS = 3
LOG_AXIS_RATIO = 10
BEST: dict[str, Any] = {"marker": "*", "ms": 10, "mfc": "C1", "mec": "k", "mew": 0.5, "ls": "none"}


def numbers_of(points: Sequence[GridPoint], results: Results) -> dict[CellKey, Numbers]:
    cells = (cell for point in points for cell in point.cells)
    pairs = zip(cells, results.entries, strict=True)
    return {cell.key: plain_numbers(entry.result) for cell, entry in pairs if entry.result}


def trials_table(history: History) -> pd.DataFrame:
    """Return one row for each trial, with its settings and its mean score on the pilot seeds."""
    best = history.best
    return pd.DataFrame(
        {"trial": number}
        | {
            key: "null" if value is None else table_value(value)
            for key, value in trial.settings.items()
        }
        | {"score": trial.score, "best": int(trial is best), "refusal": trial.refusal}
        for number, trial in enumerate(history.trials, 1)
    ).astype({"score": float})


def tuning_table(histories: Sequence[History]) -> pd.DataFrame:
    """Return the trials of all of a figure's searches, each after its place in the figure."""
    tables = []
    for history in histories:
        point = history.winner
        swept = {key: table_value(value) for key, value in point.swept.items() if key != "settings"}
        place = {"study": point.study, "condition": point.condition, **swept}
        tables.append(trials_table(history).assign(**place, metric=history.search.tuning.metric))
    table = pd.concat(tables, ignore_index=True)
    first = ["study", "condition", "trial", "metric", "score", "best"]
    return table[[*first, *table.columns.drop([*first, "refusal"]), "refusal"]]


def pilot_seeds_text(search: Search) -> str:
    return counted(search.tuning.seeds, "pilot seed")


def tuning_sentences(histories: Sequence[History], terms: Mapping[str, Term]) -> list[str]:
    """Name the conditions that were tuned, so that a reader can tell which were not."""
    conditions = defaultdict(list)
    for history in histories:
        search, words = history.search, Glossary(terms).term(history.search.objective.metric).words
        how = f"Tuned for {words}, by {search.n_trials} trials on {pilot_seeds_text(search)}"
        conditions[how].append(history.winner.condition)
    return [f"{how}: {', '.join(dict.fromkeys(names))}." for how, names in conditions.items()]


@dataclass(frozen=True, eq=False)
class Retested:
    """One setting's scores on fresh seeds, and their mean with its interval."""

    scores: Array
    mean: float
    interval: tuple[float, float]


def draw_search(
    title: str,
    trials: pd.DataFrame,
    ranges: Mapping[str, Range],
    retests: Mapping[str, Retested],
    score_label: str,
    goal: Goal,
    footer: str,
) -> dict[str, bytes]:
    """`trials` has the columns `trial`, `score` and `best`, and one for each of the `ranges`."""
    n_columns = 2 if len(ranges) == 4 else min(N_COLUMNS, len(ranges))
    n_rows = math.ceil(len(ranges) / n_columns)
    with journal_style():
        page = new_page(literal(title), (7.0, 2.3 * (1 + n_rows)), footer)
        halves = page.add_gridspec(2, 1, height_ratios=[1, n_rows])
        above = halves[0].subgridspec(1, 2, width_ratios=[2.3, 1])
        history, retest = page.add_subplot(above[0]), page.add_subplot(above[1])
        _draw_history(history, trials, goal)
        _draw_retests(retest, retests)
        effects, grid = [], halves[1].subgridspec(n_rows, n_columns)
        for place, (key, span) in enumerate(ranges.items()):
            effects.append(axes := page.add_subplot(grid[place], sharey=history))
            _draw_effect(axes, trials, key, span)
            axes.tick_params(which="both", labelleft=place % n_columns == 0)
        for axes in (history, retest, *effects[::n_columns]):
            axes.set_ylabel(literal(score_label))
        headings = ["Trials, on pilot seeds", "On fresh seeds", *[""] * len(effects)]
        for letter, heading, axes in zip(ascii_lowercase, headings, page.axes, strict=False):
            axes.set_title(rf"$\mathbf{{{letter}}}$  {heading}", loc="left")
        return saved(page)


def _draw_history(axes: Axes, trials: pd.DataFrame, goal: Goal) -> None:
    scores = trials["score"].where(np.isfinite(trials["score"]))
    so_far = (scores.cummin() if goal == "min" else scores.cummax()).ffill()
    axes.step(trials["trial"], so_far, where="post", color=MUTED, lw=0.8, label="Best so far")
    _draw_trials(axes, trials["trial"], trials)
    _scale(axes, scores.to_numpy())
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_xlabel("Trial")
    axes.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0, handlelength=1.5
    )


def _draw_effect(axes: Axes, trials: pd.DataFrame, key: str, span: Range) -> None:
    values = trials[key]
    if isinstance(span, Interval) or span.is_ordered:
        axes.set_xscale("log" if isinstance(span, Interval) and span.is_log else "linear")
        axes.update_datalim([(end, 0) for end in span.extremes], updatey=False)
    else:
        places, names = pd.factorize(values.map(literal), sort=True)
        values = pd.Series(places, trials.index)
        axes.set_xticks(range(len(names)), names)
        axes.set_xlim(-0.5, len(names) - 0.5)
    _draw_trials(axes, values, trials)
    axes.set_xlabel(literal(key))


def _draw_trials(axes: Axes, x: pd.Series, trials: pd.DataFrame) -> None:
    """Later trials are darker. One without a finite score is a cross on the top edge."""
    scores, is_best = trials["score"], trials["best"] == 1
    is_finite, n_trials = np.isfinite(scores), len(trials)
    axes.scatter(
        x[is_finite], scores[is_finite], 14, trials["trial"][is_finite], cmap="Blues",
        vmin=-0.3 * n_trials, vmax=n_trials, edgecolors="C0", linewidths=0.4, zorder=3,
    )  # fmt: skip
    axes.plot(x[is_best], scores[is_best], **BEST, zorder=4, label="Best")
    _mark_lost(axes, x[np.isinf(scores)].tolist())
    axes.margins(x=0.04, y=0.08)


def _draw_retests(axes: Axes, retests: Mapping[str, Retested]) -> None:
    for place, (color, retest) in enumerate(zip(("C1", MUTED), retests.values(), strict=False)):
        beside = place - 0.15 + np.linspace(-0.08, 0.08, len(retest.scores))
        axes.plot(beside, retest.scores, "o", ms=2.5, mew=0, color=color, alpha=0.6)
        axes.plot([place + 0.12] * 2, retest.interval, color=color, marker="_", lw=1)
        axes.plot(place + 0.12, retest.mean, "s", color=color)
        _mark_lost(axes, beside[np.isinf(retest.scores)].tolist())
    _scale(axes, np.ravel([retest.scores for retest in retests.values()]))
    axes.set_xticks(range(len(retests)), retests)
    axes.set_xlim(-0.6, max(len(retests), 1) - 0.4)


def _mark_lost(axes: Axes, x: Sequence[float]) -> None:
    if x:
        edge = axes.get_xaxis_transform()
        axes.plot(x, np.ones(len(x)), "x", color=MUTED, transform=edge, clip_on=False)


def _scale(axes: Axes, scores: Array) -> None:
    finite = scores[np.isfinite(scores)]
    if finite.size and 0 < LOG_AXIS_RATIO * finite.min() < finite.max():
        axes.set_yscale("log")
