"""A measurement over two columns: a grid of settings, or a field in space and time."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.patches import Rectangle

from pipeline.core.errors import InputError
from pipeline.experiment.results import Results
from pipeline.plots.panel import Axis, Panel
from pipeline.plots.style import MUTED, literal

MAX_LABELLED_CELLS = 80


class Heatmap(Panel):
    """The mean over seeds. `x`, `y` and `color` each name their column.

    A small grid prints its values, and says where seeds had no usable network. `signed` centres
    a diverging colour scale on 0.
    """

    x: Axis
    y: Axis
    color: Axis
    signed: bool = False
    square: bool = False
    colorbar: bool = True
    number_format: str = ".2f"

    def draw(self, axes: Axes, results: Results) -> list[pd.DataFrame]:
        x, y, value = self.x.column, self.y.column, self.color.column
        if x is None or y is None or value is None:
            raise InputError("a heatmap needs x.column, y.column and color.column")
        table = results.table(self, [x, y, value, "unusable"])
        rows = table.rows.dropna(subset=[x, y])
        if rows.empty:
            return []
        table.require_one_row_a_seed([x, y])
        cells = (
            rows.assign(lost=rows["unusable"] > 0)
            .groupby([y, x])
            .agg(
                z=(value, "mean"), n=(value, "count"), lost=("lost", "sum"), tried=("lost", "size")
            )
        )
        grid = cells["z"].unstack()
        is_small = grid.size <= MAX_LABELLED_CELLS
        centres = [
            np.arange(len(axis)) if is_small else axis for axis in (grid.columns, grid.index)
        ]
        values = np.ma.masked_invalid(grid.to_numpy(float))
        mesh = axes.pcolormesh(
            *centres, values, shading="nearest", norm=self._norm(values),
            cmap="RdBu_r" if self.signed else None, rasterized=not is_small,
        )  # fmt: skip
        self.x.apply(axes, "x")
        self.y.apply(axes, "y")
        if is_small:
            axes.set_xticks(centres[0], map(literal, grid.columns))
            axes.set_yticks(centres[1], map(literal, grid.index))
            for (row, column), cell in cells.iterrows():
                place = grid.columns.get_loc(column), grid.index.get_loc(row)
                self._label(axes, place, cell, mesh.to_rgba(cell["z"]))
        if self.square:
            axes.set_aspect("equal")
        if self.colorbar:
            axes.figure.colorbar(
                mesh, ax=axes, label=self.color.label, pad=0.02
            ).outline.set_visible(False)
        plotted = cells[["z", "n"]].rename_axis(["y", "x"]).reset_index()
        return [plotted.assign(series=value, quantity=value)]

    def _norm(self, values: np.ma.MaskedArray) -> Normalize:
        if self.color.limits is None and self.signed and values.count():
            return Normalize(-np.abs(values).max(), np.abs(values).max())
        return (LogNorm if self.color.log else Normalize)(*(self.color.limits or (None, None)))

    def _label(self, axes: Axes, place: tuple[int, int], cell: pd.Series, fill: object) -> None:
        if np.isfinite(cell["z"]):
            text = format(cell["z"], self.number_format).replace("-", "−")
            if cell["lost"]:
                text += f"\n{cell['tried'] - cell['lost']:.0f} of {cell['tried']:.0f}"
            ink = "black" if np.dot(np.ravel(fill)[:3], [0.3, 0.59, 0.11]) > 0.5 else "white"  # type: ignore[call-overload]
        else:
            text, ink = "no usable\nnetwork" if cell["lost"] else "diverged", MUTED
            corner = place[0] - 0.5, place[1] - 0.5
            axes.add_patch(Rectangle(corner, 1, 1, fc="white", ec="0.85", hatch="////", lw=0))
        axes.text(*place, text, ha="center", va="center", fontsize="small", color=ink)
