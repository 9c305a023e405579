"""Panels on a page, with a title and a footer, as image files."""

import io
import textwrap
import warnings
from dataclasses import dataclass
from typing import Self

import matplotlib.style
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from pydantic import Field, PositiveFloat, model_validator

from pipeline.config.spec import Spec
from pipeline.core.errors import InputError
from pipeline.plots.panel import DATA_COLUMNS, AnyPanel, Panel
from pipeline.plots.style import MUTED, STYLE_FILE, literal
from pipeline.tables.results import Results

FOOTER_CHARACTERS_PER_INCH = 21
FOOTER_LINE_IN = 0.125


@dataclass(frozen=True, eq=False)
class Drawing:
    png: bytes
    pdf: bytes
    data: pd.DataFrame


class Canvas(Spec):
    """Named panels, and where they go.

    Parameters
    ----------
    layout : list of str
        Rows of panel names, as in ``["a a", "b c"]``, with "." for a gap. By default, one column.
        A panel whose name is a single letter shows it.
    """

    title: str
    panels: dict[str, AnyPanel] = Field(min_length=1)
    layout: list[str] | None = None
    size_in: tuple[PositiveFloat, PositiveFloat] = (7.0, 3.2)
    width_ratios: list[float] | None = None
    height_ratios: list[float] | None = None

    @property
    def mosaic(self) -> list[list[str]]:
        return [row.split() for row in self.layout or self.panels]

    @model_validator(mode="after")
    def _places_each_panel(self) -> Self:
        placed = {name for row in self.mosaic for name in row} - {"."}
        if placed != set(self.panels) or len(set(map(len, self.mosaic))) > 1:
            raise ValueError(f"layout must place {', '.join(self.panels)} in rows of equal length")
        return self

    def draw(self, results: Results, footer: str) -> Drawing:
        with matplotlib.style.context(["default", STYLE_FILE]), warnings.catch_warnings():
            # A name in a script that the font lacks is boxed in the image, and whole in the data.
            warnings.filterwarnings("ignore", "Glyph .* missing from font")
            figure = self._page(footer)
            axes = figure.subplot_mosaic(
                self.mosaic,  # type: ignore[arg-type]
                width_ratios=self.width_ratios,
                height_ratios=self.height_ratios,
                per_subplot_kw={
                    name: {"projection": p.projection} for name, p in self.panels.items()
                },
            )
            frames = [
                frame.assign(panel=name)
                for name, panel in self.panels.items()
                for frame in self._draw_panel(name, panel, axes[name], results)
            ]
            png, pdf = io.BytesIO(), io.BytesIO()
            try:
                figure.savefig(png, format="png")
            except ValueError as error:  # text is typeset only now
                raise InputError(f"cannot draw '{self.title}': {str(error).strip()}") from error
            figure.set_layout_engine("none")
            figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
        data = pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()
        data = data.reindex(columns=DATA_COLUMNS).astype({"n": "Int64"})
        return Drawing(png.getvalue(), pdf.getvalue(), data)

    def _page(self, footer: str) -> Figure:
        width_in, height_in = self.size_in
        lines = textwrap.wrap(footer, round(width_in * FOOTER_CHARACTERS_PER_INCH))
        footer_in = 0.05 + FOOTER_LINE_IN * len(lines)
        figure = Figure((width_in, height_in + footer_in))
        share = footer_in / (height_in + footer_in)
        figure.set_layout_engine("constrained", rect=(0, share, 1, 1 - share))
        figure.suptitle(self.title, x=0.05 / width_in, ha="left", fontweight="bold")
        corner = 0.05 / width_in, 0.05 / (height_in + footer_in)
        figure.text(*corner, literal("\n".join(lines)), size=6, color=MUTED, va="bottom")
        return figure

    def _draw_panel(
        self, name: str, panel: Panel, axes: Axes, results: Results
    ) -> list[pd.DataFrame]:
        letter = rf"$\mathbf{{{name}}}$  " if len(name) == 1 and len(self.panels) > 1 else ""
        axes.set_title(letter + panel.title, loc="left")
        try:
            frames = panel.draw(axes, results)
            panel.draw_notes(axes, results)
        except InputError as error:
            raise InputError(f"panel '{name}': {error}") from error
        if not frames and panel.kind != "schematic":
            axes.annotate("No data", (0.5, 0.5), xycoords="axes fraction", ha="center", color=MUTED)
        return frames
