"""Panels that draw layers of series on x and y axes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self, cast

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.markers import CARETDOWN, CARETUP
from pydantic import Field, model_validator

from pipeline.config.spec import OneOrMore, Spec
from pipeline.experiment.results import Query, Results, Table
from pipeline.plots.legends import KeyedPanel
from pipeline.plots.page import Page
from pipeline.plots.panel import Axis
from pipeline.plots.style import COLORS, MARKERS, MUTED, Color, LineStyle, color_at, literal

Spread = Literal["std", "quartiles", "none", "minimum"]


class Layer(Query):
    """One measurement, drawn as one or more series.

    Parameters
    ----------
    x : str
        The column along x, if it is not the panel's.
    hue : str
        A column whose values each get a colour and a legend entry. `label` may hold ``{}`` for it.
    each : str or list
        Columns whose values are drawn apart, without legend entries.
    spread : {"std", "quartiles", "none", "minimum"}
        Over seeds: the mean ± s.d., the median and quartiles, the mean alone, or the least alone.
    color : str or mapping
        One colour, or one for each value of `hue`. Otherwise a name keeps the colour that it has
        in an earlier panel.
    """

    y: str
    x: str | None = None
    label: str | None = None
    hue: str | None = None
    each: OneOrMore[str] = ()
    spread: Spread = "std"
    color: Color | dict[str | float, Color] | None = None
    style: LineStyle = "solid"
    width: float = 1.2
    alpha: float = 1.0

    def color_of(self, hue_value: tuple[Any, ...]) -> Color | None:
        if isinstance(self.color, dict):
            return self.color.get(hue_value[0]) if hue_value else None
        return self.color


class Reference(Spec):
    """A value that the paper prints: a level, a position, a range of either, or a point.

    `color` is that of the series which it is to be compared with.
    """

    label: str
    x: float | tuple[float, float] | None = None
    y: float | tuple[float, float] | None = None
    y_std: float | None = None
    color: Color | None = None

    @model_validator(mode="after")
    def _is_somewhere(self) -> Self:
        if self.x is None and self.y is None:
            raise ValueError("a reference needs x or y")
        return self

    @property
    def legend(self) -> str | None:
        return f"Paper: {self.label}" if self.label else None

    def draw(self, axes: Axes, order: int) -> None:
        look: dict[str, Any] = {"label": self.legend}
        if self.x is not None and self.y is not None:
            if self.y_std:
                axes.errorbar(self.x, self.y, self.y_std, fmt="none", color="k", lw=0.8, zorder=5)
            fill = COLORS[self.color] if self.color else "white"
            axes.plot(self.x, self.y, "k*", mfc=fill, mew=0.5, ms=9, zorder=6, **look)
            return
        is_level, at = (True, self.y) if self.x is None else (False, self.x)
        if isinstance(at, tuple):
            (axes.axhspan if is_level else axes.axvspan)(*at, color="0.9", lw=0, zorder=0, **look)
        elif at is not None:
            dashes = [(0, (5, 2)), (0, (1, 1.5)), (0, (5, 2, 1, 2))][order % 3]
            look["color"] = COLORS[self.color] if self.color else MUTED
            (axes.axhline if is_level else axes.axvline)(at, lw=0.8, ls=dashes, **look)


@dataclass(frozen=True, eq=False)
class Trace:
    """The rows of one series, and its look."""

    layer: Layer
    x: str
    rows: pd.DataFrame
    name: str
    legend: str | None
    color: Any
    marker: str

    def summary(self) -> pd.DataFrame:
        """Return x, y, low, high and n over seeds. A diverged seed makes a mean infinite."""
        placed = self.rows[self.rows[self.x].notna()]
        groups = placed.groupby(self.x, sort=False)[self.layer.y]
        with np.errstate(all="ignore"):
            if self.layer.spread == "quartiles":
                centre = groups.median()
                low = groups.quantile(0.25, interpolation="lower")
                high = groups.quantile(0.75, interpolation="higher")
            else:
                centre = groups.min() if self.layer.spread == "minimum" else groups.mean()
                spread = groups.std() if self.layer.spread == "std" else np.nan
                low, high = centre - spread, centre + spread
        columns = {"y": centre, "low": low, "high": high, "n": groups.count()}
        if "ended" in placed:
            columns["n_ended"] = placed.groupby(self.x, sort=False)["ended"].sum()
        summary = pd.DataFrame(columns).rename_axis("x").reset_index()
        return summary.assign(series=self.name, quantity=self.layer.y)


class LayeredPanel(KeyedPanel):
    x: Axis = Axis()
    y: Axis = Axis()
    layers: Annotated[OneOrMore[Layer], Field(min_length=1)]
    references: OneOrMore[Reference] = ()

    @model_validator(mode="after")
    def _has_an_x(self) -> Self:
        if self.x.column is None and any(layer.x is None for layer in self.layers):
            raise ValueError("name the column along x, as x.column or in each layer")
        return self

    def queries(self) -> list[Query]:
        return [*super().queries(), *self.layers]

    def traces(self, axes: Axes, results: Results, *, pools_seeds: bool = True) -> Iterator[Trace]:
        palette, n_earlier = cast(Page, axes.figure).palette, 0
        for written, layer in ((layer, layer.within(self)) for layer in self.layers):
            x, hue = layer.x or self.x.column or "", [layer.hue] if layer.hue else []
            has_ended = not layer.reduce and any(entry.flag("ended") for entry in results.entries)
            ended = ["ended"] if has_ended else []
            table = results.table(layer, [x, layer.y, *hue, *layer.each, *ended])
            if pools_seeds:
                placed = Table(table.rows[table.rows[x].notna()], table.keys)
                placed.require_one_row_a_seed([x, *hue, *layer.each])
            hues = _groups(table.rows, hue)
            for position, (hue_value, rows) in enumerate(hues):
                name = _name(written, hue_value)
                legend = name if layer.label or hue else None
                chosen = layer.color_of(hue_value)
                turn = list(COLORS).index(chosen) if chosen else n_earlier
                turn = palette.place_of(legend, chosen) if legend else turn
                for index, (values, part) in enumerate(_groups(rows, layer.each)):
                    color: Any = color_at(turn if legend or chosen else turn + index)
                    if len(hues) > len(COLORS) and not chosen:
                        color = colormaps["viridis"](0.9 * position / (len(hues) - 1))
                    apart = [f"{k} {literal(v)}" for k, v in zip(layer.each, values, strict=True)]
                    yield Trace(
                        layer, x, part, ", ".join([name, *apart]), None if index else legend,
                        color, MARKERS[turn % len(MARKERS)],
                    )  # fmt: skip
                n_earlier += chosen is None

    def finish(self, axes: Axes) -> None:
        """Add the references and the axes' labels, and point to what the limits leave out."""
        for order, reference in enumerate(self.references):
            reference.draw(axes, order)
        self.x.apply(axes, "x")
        self.y.apply(axes, "y")
        if self.y.limits:
            _mark_beyond_limits(axes)


def mark_undrawable(axes: Axes, positions: Any, summary: pd.DataFrame, color: Any) -> None:
    """Put a cross on the top edge wherever divergence, or a missing network, leaves no value."""
    lost = ~np.isfinite(summary["y"].to_numpy(float))
    if lost.any():
        x = np.asarray(positions)[lost]
        edge = axes.get_xaxis_transform()
        axes.plot(x, np.ones(len(x)), "x", color=color, transform=edge, clip_on=False)


def _mark_beyond_limits(axes: Axes) -> None:
    """Put an arrowhead on the edge for each marked point above or below it, lest a seed vanish."""
    (left, right), (low, high) = sorted(axes.get_xlim()), sorted(axes.get_ylim())
    for line in [line for line in axes.lines if line.get_transform() is axes.transData]:
        x, y = np.transpose(line.get_xydata())
        is_marked = (left <= x) & (x <= right) & (line.get_marker() != "None")
        for edge, is_beyond, head in ((low, y < low, CARETDOWN), (high, y > high, CARETUP)):
            if len(at := x[is_marked & is_beyond]):
                color, on_edge = line.get_markeredgecolor(), np.full(len(at), edge)
                axes.plot(at, on_edge, marker=head, color=color, ls="none", clip_on=False)


def _groups(rows: pd.DataFrame, columns: Sequence[str]) -> list[tuple[Any, pd.DataFrame]]:
    if not columns:
        return [((), rows)] if len(rows) else []
    return list(rows.groupby(list(columns), sort=False))


def _name(layer: Layer, hue_value: tuple[Any, ...]) -> str:
    if not hue_value:
        return layer.label or ", ".join([layer.y, *(f"{k} {v}" for k, v in layer.where.items())])
    # The names of conditions are written for the figure, so they may hold mathematics.
    shown = hue_value[0] if layer.hue == "condition" else literal(hue_value[0])
    return (layer.label or "{}").replace("{}", shown)
