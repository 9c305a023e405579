"""The table and the plot of a sweep."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pipeline.claims.glossary import Glossary
from pipeline.claims.statistics import contrast, significance
from pipeline.config.options import Tuning
from pipeline.core.series import Result, Series
from pipeline.experiment.results import Entry, Results, plain_numbers, table_value
from pipeline.experiment.search import Objective
from pipeline.plots.canvas import Canvas
from pipeline.plots.style import literal

FLAGS = ["diverged", "unusable"]
MAX_PANELS = 6
LOG_AXIS_RATIO = 50


class SweepSummary:
    """The numbers of a sweep's cells, over its swept `keys`.

    Rows are ranked by the metric that `tuning` names, or else by the first score that all have.
    """

    def __init__(
        self, results: Results, keys: list[str], tuning: Tuning, glossary: Glossary
    ) -> None:
        self.entries, self.keys = results.entries, keys
        self.numbers = [plain_numbers(e.result) if e.result else {} for e in self.entries]
        names = dict.fromkeys(name for numbers in self.numbers for name in numbers)
        self.metrics = [name for name in names if name not in FLAGS]
        sound = [
            numbers for numbers in self.numbers if numbers and not any(map(numbers.get, FLAGS))
        ]
        shared = [name for name in self.metrics if all(name in numbers for numbers in sound)]
        goals = {name: glossary.goal_of(name) for name in shared}
        goals = {tuning.metric: tuning.goal} if tuning.metric else goals
        objectives = (Objective(name, goal) for name, goal in goals.items() if goal and keys)
        self.objective = next(objectives, None)

    @cached_property
    def by_cell(self) -> pd.DataFrame:
        rows = [
            {key: self._shown(entry, key) for key in self.keys}
            | {"seed": entry.seed, **numbers}
            | {flag: int(entry.flag(flag)) for flag in FLAGS}
            | {"failed": int(entry.result is None)}
            for entry, numbers in zip(self.entries, self.numbers, strict=True)
        ]
        return pd.DataFrame(rows)

    @cached_property
    def over_seeds(self) -> pd.DataFrame:
        rows = []
        for part in self._rows:
            row = part[self.keys].iloc[:1].to_dict("records")[0] if self.keys else {}
            with np.errstate(invalid="ignore"):
                for name in self.metrics:
                    row |= {f"{name}_mean": part[name].mean(), f"{name}_std": part[name].std()}
            counts = {flag: int(part[flag].sum()) for flag in (*FLAGS, "failed")}
            rows.append(row | {"n": len(part) - counts["failed"] - counts["unusable"]} | counts)
        if self.objective is None:
            return pd.DataFrame(rows)
        losses = pd.Series(map(self.objective.loss, self._scores))
        leader = self._rows[int(losses.argmin())]
        for row, part in zip(rows, self._rows, strict=True):
            row |= self._difference(part, leader)
        return pd.DataFrame(rows).assign(rank=losses.rank(method="min").astype(int))

    def _difference(self, part: pd.DataFrame, leader: pd.DataFrame) -> dict[str, float]:
        """Rows share their seeds, which makes the difference a paired one."""
        assert self.objective
        scores, best_scores = (
            pd.Series([self.objective.score(self.numbers[i]) for i in side.index], side["seed"])
            for side in (part, leader)
        )
        gap = contrast(scores, best_scores, "mean")
        is_tested = part is not leader and not gap.is_range
        p_value = significance(scores, best_scores, "mean").p_value if is_tested else np.nan
        low, high = (gap.low, gap.high) if is_tested else (np.nan, np.nan)
        return {
            "from_best": gap.value,
            "from_best_low": low,
            "from_best_high": high,
            "from_best_p": p_value,
        }

    @property
    def best(self) -> tuple[int, float] | None:
        """The place of the best row's first cell, and that row's score, if any row has one."""
        if self.objective is None:
            return None
        row = int(self.over_seeds["rank"].argmin())
        score = self._scores[row]
        return None if score == self.objective.worst else (int(self._rows[row].index[0]), score)

    @cached_property
    def _rows(self) -> list[pd.DataFrame]:
        by = self.keys or np.zeros(len(self.by_cell))
        return [part for _, part in self.by_cell.groupby(by, sort=False)]

    @cached_property
    def _scores(self) -> list[float]:
        """A row that lacks one of its seeds has the worst, so that failing is no way to win."""
        assert self.objective
        return [self.objective.mean_score([self.numbers[i] for i in r.index]) for r in self._rows]

    def plot(self, footer: str) -> dict[str, bytes]:
        """Return the image files; none unless one or two keys are swept."""
        if not (1 <= len(self.keys) <= 2 and self.metrics):
            return {}
        # A numeric key makes the better x axis; the other becomes the colour.
        x, *hue = sorted(self.keys, key=lambda key: not self._is_numeric(key))
        panels = {
            f"p{i}": self._panel(name, x, hue) for i, name in enumerate(self.metrics[:MAX_PANELS])
        }
        title = literal(f"Sweep over {' and '.join(self.keys)}")
        canvas = Canvas.model_validate(
            {"title": title, "panels": panels, "size_in": (5, 0.6 + 2.3 * len(panels))}
        )
        entries = [
            Entry(
                "sweep", "sweep", entry.seed, self.keys,
                {key: self._shown(entry, key) for key in self.keys},
                Result({name: Series(value) for name, value in numbers.items()}, 0.0),
            )
            for entry, numbers in zip(self.entries, self.numbers, strict=True)
        ]  # fmt: skip
        return canvas.draw(Results(entries), footer).files

    def _panel(self, metric: str, x: str, hue: list[str]) -> dict[str, Any]:
        return {
            "kind": "lines" if self._is_numeric(x) else "bars",
            "x": {"column": x, "label": literal(x), "log": self._spans_decades(x)},
            "y": {"label": literal(metric), "log": self._spans_decades(metric)},
            "layers": {"y": metric, "hue": hue[0] if hue else None},
            "legend_title": literal(hue[0]) if hue else None,
        }

    def _is_numeric(self, column: str) -> bool:
        return self.by_cell[column].dtype.kind in "if"

    def _spans_decades(self, column: str) -> bool:
        values = self.by_cell[column]
        return self._is_numeric(column) and 0 < LOG_AXIS_RATIO * values.min() < values.max()

    @staticmethod
    def _shown(entry: Entry, key: str) -> Any:
        value = table_value(entry.parameters[key])
        return "null" if value is None else value
