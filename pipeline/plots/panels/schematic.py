"""Our own diagrams: nodes, arrows and labels."""

from collections import defaultdict
from itertools import combinations, product
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Ellipse, FancyArrowPatch, FancyBboxPatch, Patch
from pydantic import BaseModel, Field, model_validator

from pipeline.config.spec import Spec
from pipeline.core.errors import unknown_name
from pipeline.core.series import Array
from pipeline.experiment.results import Results
from pipeline.plots.panel import Panel
from pipeline.plots.style import COLORS, MUTED, Color, LineStyle

Shape = Literal[
    "box", "circle", "text", "frame", "network", "ring", "grid", "wave", "noisy_wave", "pulse"
]
ROUND_SHAPES = ("circle", "network", "ring")


class Node(Spec):
    """A shape with its centre `at`, unless the grid places it.

    Icons carry their label below, and frames at their top left.
    """

    at: tuple[float, float]
    label: str = ""
    shape: Shape = "box"
    size: tuple[float, float] = (1.6, 0.8)
    color: Color = "grey"
    label_above: bool = False

    def draw(self, axes: Axes) -> Patch:
        (x, y), (width, height), color = self.at, self.size, COLORS[self.color]
        look: dict[str, Any] = {"fc": to_rgba(color, 0.14), "ec": color, "lw": 0.9}
        if self.shape == "frame":
            look |= {"fc": to_rgba(color, 0.05), "ls": "--", "lw": 0.7, "zorder": 0}
        elif self.shape not in ("box", *ROUND_SHAPES):
            look |= {"fc": "none", "ec": "none"}
        corner, rounding = (x - width / 2, y - height / 2), "round,pad=0,rounding_size=0.1"
        outline = (
            Ellipse(self.at, width, height, **look)
            if self.shape in ROUND_SHAPES
            else FancyBboxPatch(corner, width, height, boxstyle=rounding, **look)
        )
        axes.add_patch(outline)
        if self.shape in ("box", "circle", "text"):
            axes.text(x, y, self.label, ha="center", va="center")
        elif self.shape == "frame":
            axes.text(corner[0] + 0.12, y + height / 2 - 0.1, self.label, va="top", color=MUTED)
        else:
            self._draw_icon(axes, color)
            side = 1 if self.label_above else -1
            anchor = "bottom" if self.label_above else "top"
            axes.text(x, y + side * (height / 2 + 0.08), self.label, ha="center", va=anchor)
        return outline

    def _draw_icon(self, axes: Axes, color: str) -> None:
        def placed(points: Array) -> Array:
            return self.at + points * self.size / 2

        if self.shape in ("wave", "noisy_wave", "pulse"):
            axes.plot(*placed(_signal_icon(self.shape)).T, color=color, lw=1)
            return
        units, links = _network_icon(self.shape)
        axes.add_collection(LineCollection(list(placed(units[links])), colors=color, lw=0.5))
        axes.plot(
            *placed(units).T, "o", color=color, mfc="white", ms=2 + 1.3 * min(self.size), mew=0.7
        )


class Grid(Spec):
    """Places nodes as `layout` places panels: a row is their names, with . for a gap.

    A node that stands in several places is drawn in each, and so are its arrows. Its copies are
    also named by their number, in reading order: `unit1`, `unit2`.

    Parameters
    ----------
    rows : list of str
        From the top, as in ``["u . u", "u hub u"]``.
    corner : pair
        The centre of the top left place.
    step : pair
        The distance between places, across and down.
    """

    rows: list[str]
    corner: tuple[float, float]
    step: tuple[float, float] = (1.0, 1.0)

    def places(self) -> dict[str, list[tuple[float, float]]]:
        (left, top), (across, down), places = self.corner, self.step, defaultdict(list)
        for row, names in enumerate(self.rows):
            for column, name in enumerate(names.split()):
                places[name].append((round(left + column * across, 9), round(top - row * down, 9)))
        places.pop(".", None)
        return places


class Arrow(Spec):
    """From a node or a point to another. `bend` curves it, and `via` routes it around corners."""

    start: str | tuple[float, float] = Field(alias="from")
    end: str | tuple[float, float] = Field(alias="to")
    via: list[tuple[float, float]] = Field(default_factory=list)
    label: str = ""
    label_offset: tuple[float, float] = (0.0, 0.22)
    bend: float = 0.0
    style: LineStyle = "solid"
    color: Color = "black"
    heads: Literal["end", "both", "none"] = "end"

    def draw(self, axes: Axes, nodes: dict[str, Node], outlines: dict[str, Patch]) -> None:
        first, last = (nodes[e].at if isinstance(e, str) else e for e in (self.start, self.end))
        points, n_legs = np.array([first, *self.via, last]), len(self.via) + 1
        for leg in range(n_legs):
            is_first, is_last = leg == 0, leg == n_legs - 1
            tail = "<|" if is_first and self.heads == "both" else ""
            head = "|>" if is_last and self.heads != "none" else ""
            arrow = FancyArrowPatch(
                points[leg], points[leg + 1], arrowstyle=f"{tail}-{head}", mutation_scale=8,
                patchA=outlines.get(str(self.start)) if is_first else None,
                patchB=outlines.get(str(self.end)) if is_last else None,
                shrinkA=1.5 * is_first, shrinkB=1.5 * is_last, lw=0.9, ls=self.style,
                connectionstyle=f"arc3,rad={self.bend}", color=COLORS[self.color],
            )  # fmt: skip
            axes.add_patch(arrow)
        before, after = points[n_legs // 2], points[n_legs // 2 + 1]
        along = after - before
        if not self.via:  # the middle of the part that shows
            for end, point, sign in ((self.start, before, 1), (self.end, after, -1)):
                if isinstance(end, str):
                    point += sign * along / np.abs(2 * along / nodes[end].size).max()
        middle = (before + after) / 2 + self.bend / 2 * np.array([along[1], -along[0]])
        x, y = middle + self.label_offset
        axes.text(x, y, self.label, ha="center", va="center", color=COLORS[self.color])


class _Unplaced(BaseModel, defer_build=True):
    """As much of a schematic as can be checked before its nodes have their places."""

    grid: Grid
    nodes: dict[str, dict[str, Any]]
    arrows: list[dict[str, Any]] = Field(default_factory=list)


class Schematic(Panel):
    """Drawn on a canvas from (0, 0) to `extent`, with equal units along both axes.

    Parameters
    ----------
    grid : mapping
        Places nodes in rows, so that they need no `at`.
    """

    extent: tuple[float, float]
    nodes: dict[str, Node]
    arrows: list[Arrow] = Field(default_factory=list)
    grid: Grid | None = None

    is_rigid = True

    @model_validator(mode="before")
    @classmethod
    def _placed_by_grid(cls, written: Any) -> Any:
        """Write out a node for each place of the grid, and an arrow for each copy of its ends."""
        if not (isinstance(written, dict) and written.get("grid")):
            return written
        layout = _Unplaced.model_validate(written)
        nodes, copies = layout.nodes, {}
        for name, places in layout.grid.places().items():
            if name not in nodes:
                raise unknown_name("node in the grid", name, nodes)
            node, numbered = nodes.pop(name), [f"{name}{n + 1}" for n in range(len(places))]
            copies[name] = numbered if len(places) > 1 else [name]
            for taken in nodes.keys() & copies[name]:
                raise ValueError(f"the node '{taken}' has the name of a copy of '{name}'")
            nodes |= {c: {**node, "at": at} for c, at in zip(copies[name], places, strict=True)}

        def ends(arrow: dict[str, Any], key: str) -> list[Any]:
            return copies.get(str(arrow.get(key)), [arrow.get(key)])

        arrows = [
            {**arrow, "from": start, "to": end}
            for arrow in layout.arrows
            for start, end in product(ends(arrow, "from"), ends(arrow, "to"))
        ]
        return {**written, "nodes": nodes, "arrows": arrows}

    @model_validator(mode="after")
    def _arrows_join_nodes(self) -> Self:
        for end in (end for arrow in self.arrows for end in (arrow.start, arrow.end)):
            if isinstance(end, str) and end not in self.nodes:
                raise unknown_name("node", end, self.nodes)
        return self

    def draw(self, axes: Axes, results: Results) -> list[pd.DataFrame]:
        outlines = {name: node.draw(axes) for name, node in self.nodes.items()}
        for arrow in self.arrows:
            arrow.draw(axes, self.nodes, outlines)
        axes.set(xlim=(0, self.extent[0]), ylim=(0, self.extent[1]), aspect="equal")
        axes.set_axis_off()
        return []


def _signal_icon(shape: str) -> Array:
    x = np.linspace(-0.9, 0.9, 120)
    wave = 0.6 * np.sin(7 * x)
    noise = 0.22 * np.random.default_rng(0).standard_normal(len(x))
    curves = {
        "wave": wave,
        "noisy_wave": wave + noise,
        "pulse": 1.4 * np.exp(-((x / 0.12) ** 2)) - 0.7,
    }
    return np.column_stack([x, curves[shape]])


def _network_icon(shape: str) -> tuple[Array, Array]:
    """Return units within the square from −1 to 1, and pairs of them that are linked."""
    if shape == "grid":
        units, reach = np.mgrid[-0.85:0.85:5j, -0.85:0.85:5j].reshape(2, -1).T, 0.43
    else:
        order = np.arange(14 if shape == "ring" else 10)
        # A sunflower's spiral looks irregular, but never crowds.
        radius = 0.78 if shape == "ring" else 0.26 * np.sqrt(order + 0.4)
        spots = radius * np.exp(1j * order * (2 * np.pi / 14 if shape == "ring" else 2.4))
        units, reach = np.column_stack([spots.real, spots.imag]), 0.72
    pairs = np.array(list(combinations(range(len(units)), 2)))
    return units, pairs[np.linalg.norm(units[pairs[:, 0]] - units[pairs[:, 1]], axis=1) < reach]
