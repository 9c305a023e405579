"""Bars, with their spread and each seed's value."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pipeline.experiment.results import Results
from pipeline.plots.layers import LayeredPanel, Trace, mark_undrawable
from pipeline.plots.style import literal

GROUP_WIDTH, MAX_FAN_WIDTH = 0.72, 0.3


class Bars(LayeredPanel):
    """Groups stand at x = 0, 1, …, which is where references go. `stacked` piles the series.

    `as_points` draws a marker for each bar, which leaves room for many seeds. So does a
    logarithmic axis, on which the length of a bar would mean nothing.
    """

    stacked: bool = False
    as_points: bool = False
    wrap_labels_at: int = 12

    def draw(self, axes: Axes, results: Results) -> list[pd.DataFrame]:
        traces = list(self.traces(axes, results))
        summaries = [trace.summary() for trace in traces]
        groups = list(dict.fromkeys(value for summary in summaries for value in summary["x"]))
        # Series that never meet in a group, as when hue repeats x, each get its whole width.
        side_by_side = not self.stacked and sum(map(len, summaries)) > len(groups)
        width = GROUP_WIDTH / (len(traces) if side_by_side else 1)
        piled = np.zeros(len(groups))
        for order, (trace, summary) in enumerate(zip(traces, summaries, strict=True)):
            offset = (order - (len(traces) - 1) / 2) * width * side_by_side
            places = np.array([groups.index(value) for value in summary["x"]], dtype=int)
            heights = summary["y"].where(np.isfinite(summary["y"])).to_numpy(float)
            base = piled[places]
            low, high = base + summary["low"], base + summary["high"]
            if self._has_points:
                axes.vlines(places + offset, low, high, trace.color, lw=0.9)
                axes.plot(
                    places + offset, heights, trace.marker, color=trace.color, ms=4.5, mec="k",
                    mew=0.5, zorder=3, label=trace.legend,
                )  # fmt: skip
            else:
                axes.bar(places + offset, heights, width, base, fc=trace.color, label=trace.legend)
                axes.vlines(places + offset, low, high, "k", lw=0.8)
            if self.stacked:
                piled[places] += np.nan_to_num(heights)
            else:
                self._draw_seeds(axes, trace, groups, offset, width)
            mark_undrawable(axes, places + offset, summary, trace.color)
        labels = [
            textwrap.fill(literal(g), self.wrap_labels_at, break_long_words=False) for g in groups
        ]
        axes.set_xticks(range(len(groups)), labels)
        axes.margins(x=0.06)
        if not self.y.log and any((summary["y"] < 0).any() for summary in summaries):
            axes.axhline(0, color="k", lw=0.5, zorder=1)
        if self._has_points:
            for place in range(1, len(groups), 2):  # with no bars, stripes tell the groups apart
                axes.axvspan(place - 0.5, place + 0.5, color="0.96", lw=0, zorder=0)
            axes.set_xlim(-0.5, max(len(groups), 1) - 0.5)
        self.finish(axes)
        return summaries

    @property
    def _has_points(self) -> bool:
        return (self.as_points or self.y.log) and not self.stacked

    def _draw_seeds(
        self, axes: Axes, trace: Trace, groups: list[Any], offset: float, width: float
    ) -> None:
        """Fan the seeds out, so that equal values do not hide each other."""
        seeds = trace.rows[trace.rows[trace.x].notna()]
        peers = seeds.groupby(trace.x)[trace.x]
        fan = ((peers.cumcount() + 0.5) / peers.transform("size") - 0.5).to_numpy(float)
        centres = np.array([groups.index(value) for value in seeds[trace.x]]) + offset
        values = seeds[trace.layer.y]
        if self._has_points:
            at = centres + min(0.75 * width, MAX_FAN_WIDTH) * fan
            axes.plot(at, values, "o", ms=2, mew=0, color=trace.color, alpha=0.5)
        else:
            at = centres + width * (0.26 + 0.3 * fan)
            axes.plot(at, values, "o", ms=2, mfc="white", mec="k", mew=0.4)
