"""One measurement against another, point by point."""

import pandas as pd
from matplotlib.axes import Axes

from pipeline.experiment.results import Results
from pipeline.plots.layers import LayeredPanel

MAX_SHAPED_POINTS = 50  # in a cloud, shapes only add noise


class Scatter(LayeredPanel):
    """Nothing is averaged. A layer's `width` sets the size of its points."""

    def draw(self, axes: Axes, results: Results) -> list[pd.DataFrame]:
        plotted, traces = [], list(self.traces(axes, results, pools_seeds=False))
        for trace in traces:
            layer, x, y = trace.layer, trace.rows[trace.x], trace.rows[trace.layer.y]
            marker = trace.marker if len(x) <= MAX_SHAPED_POINTS else "o"
            axes.plot(
                x, y, ls="none", marker=marker, ms=2.5 * layer.width, mew=0,
                color=trace.color, alpha=layer.alpha, label=trace.legend,
            )  # fmt: skip
            plotted.append(
                pd.DataFrame({"series": trace.name, "quantity": layer.y, "x": x, "y": y})
            )
        self.finish(axes)
        return plotted
