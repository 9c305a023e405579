"""Models against tasks: score, spread and cost, and the reason for each empty cell."""

import string

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from pydantic import Field

from pipeline.experiment.results import Query, Results
from pipeline.plots.panel import Panel
from pipeline.plots.style import MUTED, literal, typeset


class League(Panel):
    """`headings` has each study's. The figure's league fills in `scores` and `absences`."""

    headings: dict[str, str]
    scores: dict[str, str] = Field(default_factory=dict)
    absences: dict[str, dict[str, str]] = Field(default_factory=dict)

    def draw(self, axes: Axes, results: Results) -> list[pd.DataFrame]:
        models = list(self.absences)
        reasons = dict.fromkeys(r for by_task in self.absences.values() for r in by_task.values())
        letters = dict(zip(reasons, string.ascii_letters, strict=False))
        records = []
        for column, (task, score) in enumerate(self.scores.items()):
            rows = results.table(Query(study=(task,)), [score, "cpu_s", "settings"]).rows
            groups = dict(list(rows.groupby("condition")))
            best = max((rows[score].mean() for rows in groups.values()), default=np.nan)
            for row, model in enumerate(models):
                place = {"series": model, "x": task}
                if model in groups:
                    records += _scored(axes, (column, row), groups[model], score, best, place)
                elif reason := self.absences[model].get(task):
                    axes.text(column, row, letters[reason], ha="center", va="center", color=MUTED)
                    records.append({**place, "quantity": f"empty: {reason}"})
        axes.set(xlim=(-0.5, len(self.scores) - 0.5), ylim=(len(models) - 0.5, -0.5))
        headings = [typeset(self.headings.get(task, task)) for task in self.scores]
        axes.set_xticks(range(len(headings)), headings)
        axes.set_yticks(range(len(models)), map(literal, models))
        axes.tick_params(length=0, labeltop=True, labelbottom=False)
        axes.spines[:].set_visible(False)
        axes.hlines(np.arange(len(models) + 1) - 0.5, *axes.get_xlim(), "0.85", lw=0.5)
        key = "\n".join(f"{letter}: {literal(reason)}." for reason, letter in letters.items())
        axes.set_xlabel(key, loc="left", multialignment="left", size=7, color=MUTED)
        return [pd.DataFrame(records)]


def _scored(
    axes: Axes,
    at: tuple[int, int],
    rows: pd.DataFrame,
    score: str,
    best: float,
    place: dict[str, str],
) -> list[dict[str, object]]:
    mean, std, cpu_s = rows[score].mean(), rows[score].std(), rows["cpu_s"].mean()
    shade = colormaps["Blues"](0.45 * np.clip(np.nan_to_num(mean / best), 0, 1) if best else 0.0)
    axes.add_patch(Rectangle((at[0] - 0.48, at[1] - 0.46), 0.96, 0.92, color=shade, lw=0))
    digits = 2 if abs(best) < 10 else 1
    text = f"{mean:.{digits}f}"
    if len(rows) > 1:
        text += f" ± {std:.{digits}f}"
    text = text if np.isfinite(mean) else "no network"
    weight = "bold" if mean == best else "normal"
    axes.text(at[0], at[1] - 0.16, text, ha="center", va="center", weight=weight, size=7.5)
    axes.text(
        at[0], at[1] + 0.24, f"{cpu_s:.2g} s", ha="center", va="center", size=6.5, color="0.25"
    )
    place = {**place, "z": rows["settings"].iloc[0]}
    spread = {"low": mean - std, "high": mean + std, "n": rows[score].count()}
    return [
        {**place, "quantity": score, "y": mean, **spread},
        {**place, "quantity": "cpu_s", "y": cpu_s, "n": len(rows)},
    ]
