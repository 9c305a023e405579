"""Trajectories in three dimensions."""

from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import Field

from pipeline.config.spec import OneOrMore
from pipeline.experiment.results import Query, Results
from pipeline.plots.legends import KeyedPanel, Legend
from pipeline.plots.panel import Axis
from pipeline.plots.style import COLORS, Color, LineStyle


class OrbitLayer(Query):
    """The first three channels of a series. `mark_ends` marks where it starts and stops."""

    value: str
    label: str | None = None
    color: Color = "blue"
    style: LineStyle = "solid"
    width: float = 0.4
    alpha: float = 1.0
    mark_ends: bool = False


class Orbit(KeyedPanel):
    layers: Annotated[OneOrMore[OrbitLayer], Field(min_length=1)]
    time: str
    x: Axis = Axis(label="$x$")
    y: Axis = Axis(label="$y$")
    z: Axis = Axis(label="$z$")
    elevation_deg: float = 20
    azimuth_deg: float = -60
    legend: Legend = "upper left"

    projection = "3d"

    def queries(self) -> list[Query]:
        return [*super().queries(), *self.layers]

    def draw(self, axes: Any, results: Results) -> list[pd.DataFrame]:
        plotted = []
        for layer in (layer.within(self) for layer in self.layers):
            table = results.table(layer, [self.time, "channel", layer.value])
            rows = table.rows.dropna(subset=self.time)
            if rows.empty:
                continue
            table.require_one_row_a_seed([self.time, "channel"])
            rows = rows[rows["seed"] == rows["seed"].min()]
            points = rows.pivot(index=self.time, columns="channel", values=layer.value)
            x, y, z = points.to_numpy()[:, :3].T
            look = {"color": COLORS[layer.color], "ls": layer.style, "lw": layer.width}
            axes.plot(x, y, z, label=layer.label, alpha=layer.alpha, axlim_clip=True, **look)
            if layer.mark_ends:
                for index, marker, name in ((0, "wo", "Start"), (-1, "k^", "End")):
                    axes.plot(x[index], y[index], z[index], marker, mec="k", ms=5, label=name)
            series = {"series": layer.label or layer.value, "quantity": layer.value}
            plotted.append(pd.DataFrame({**series, "x": x, "y": y, "z": z}))
        for name in "xyz":
            axis = getattr(axes, f"{name}axis")
            axis.set_pane_color((1, 1, 1, 0))
            axis.set_tick_params(pad=-2, labelsize="x-small")
            axis.labelpad = -5
            axis.set_rotate_label(False)
            axes.locator_params(axis=name, nbins=4)
            getattr(self, name).apply(axes, name)
        axes.grid(False)
        axes.view_init(self.elevation_deg, self.azimuth_deg)
        axes.set_box_aspect(np.ones(3), zoom=0.88)
        return plotted
