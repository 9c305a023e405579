"""Curves, with their spread over seeds."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pipeline.experiment.results import Results
from pipeline.plots.layers import LayeredPanel, mark_undrawable
from pipeline.plots.style import literal

MAX_MARKED_POINTS = 25


class Lines(LayeredPanel):
    """`stack` shifts each further series of an `each` up by that much, as in a chart recorder."""

    stack: float = 0.0

    def draw(self, axes: Axes, results: Results) -> list[pd.DataFrame]:
        plotted, shelves = [], {}  # type: ignore[var-annotated]
        traces = list(self.traces(axes, results))
        for trace in traces:
            summary, layer = trace.summary(), trace.layer
            if pd.api.types.is_numeric_dtype(summary["x"]):
                summary = summary.sort_values("x")
                x = summary["x"].to_numpy()
            else:
                x = np.array([literal(value) for value in summary["x"]])
            shelf = trace.rows[layer.each[0]].iloc[0] if layer.each else None
            shift = self.stack * shelves.setdefault(shelf, len(shelves))
            y, low, high = (summary[name].to_numpy(float) + shift for name in ("y", "low", "high"))
            is_marked = len(x) <= MAX_MARKED_POINTS or layer.style == "none"
            axes.plot(
                x, y, color=trace.color, ls=layer.style, lw=layer.width, alpha=layer.alpha,
                marker=trace.marker if is_marked else None, label=trace.legend,
            )  # fmt: skip
            if "n_ended" in summary:
                ended = summary["n_ended"].to_numpy() > 0
                axes.plot(x[ended], y[ended], trace.marker, color=trace.color, mfc="white")
            if np.isfinite(high).any():
                if layer.style == "none" or len(x) == 1:
                    axes.vlines(x, low, high, color=trace.color, lw=0.8)
                else:
                    # On a log axis a band that reaches 0 would set the limits; let it run out.
                    floor = np.nanmin(np.where(y > 0, y, np.inf)) / 3 if self.y.log else -np.inf
                    low = np.where(low > 0, low, np.maximum(low, floor))
                    axes.fill_between(x, low, high, color=trace.color, alpha=0.2, lw=0)
            mark_undrawable(axes, x, summary, trace.color)
            plotted.append(summary)
        self.finish(axes)
        if self.stack:
            axes.set_yticks([])
        return plotted
