"""A figure's panels: where they go on a page, their image files, and the numbers that they show."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from pydantic import Field, model_validator

from pipeline.config.options import Draw
from pipeline.config.spec import Spec
from pipeline.core.errors import InputError
from pipeline.experiment.export import without_false_digits
from pipeline.experiment.markup import table_files
from pipeline.experiment.results import Results
from pipeline.plots.legends import add_legends
from pipeline.plots.page import Page, journal_style, saved
from pipeline.plots.panel import DATA_COLUMNS, AnyPanel
from pipeline.plots.style import MUTED

MAX_AREA_SQUARE_IN = 2500  # an A0 poster has 1,550; this many are 400 MB of pixels
MIN_HEIGHT_IN = 2.6
NARROW_SHARE = 0.75  # of the width that a layout was made for
COLUMN_HEIGHT_IN, MIN_PANEL_HEIGHT_IN = 8.6, 0.9  # a journal's column, and what stays legible
MAX_PANEL_ASPECT = 0.8


Side = Annotated[float, Field(ge=0.5, le=300)]
Ratio = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class Picture(Spec):
    """One image.

    Parameters
    ----------
    caption : str
        What a reader needs to know about the spread, the example or the scale. It opens the footer.
        In a figure, a setting in braces, such as ``{model.n_units}``, is filled in from the cells.
    layout : list of str
        Rows of panel names, as in ``["a a", "b c"]``, with "." for a gap. A panel whose name is a
        single letter shows it.
    """

    title: str
    caption: str = ""
    layout: list[str] = Field(min_length=1)
    size_in: tuple[Side, Side] = (7.0, 3.2)
    width_ratios: list[Ratio] | None = None
    height_ratios: list[Ratio] | None = None

    @property
    def mosaic(self) -> list[list[str]]:
        return [row.split() for row in self.layout]

    @property
    def placed(self) -> set[str]:
        return {name for row in self.mosaic for name in row} - {"."}

    @model_validator(mode="after")
    def _fits_a_page(self) -> Self:
        if (area := self.size_in[0] * self.size_in[1]) > MAX_AREA_SQUARE_IN:
            raise ValueError(
                f"size_in is in inches, and gives {area:,.0f} square ones. The limit is "
                f"{MAX_AREA_SQUARE_IN:,}"
            )
        if len(set(map(len, self.mosaic))) > 1:
            raise ValueError("layout must place its panels in rows of equal length")
        for name in self.placed:
            cells = np.array(self.mosaic) == name
            if not cells[
                np.ix_(*(range(indices.min(), indices.max() + 1) for indices in cells.nonzero()))
            ].all():
                raise ValueError(f"layout must give {name} one rectangle")
        counts = {"width_ratios": len(self.mosaic[0]), "height_ratios": len(self.mosaic)}
        for key, count in counts.items():
            if (ratios := getattr(self, key)) is not None and len(ratios) != count:
                raise ValueError(f"{key} has {len(ratios)} numbers, and the layout needs {count}")
        return self

    def panel_size_in(self, name: str) -> tuple[float, float]:
        """Return the panel's share of the page, with its ticks and labels."""
        cells = np.array(self.mosaic) == name
        return (
            self.size_in[0] * np.average(cells.any(axis=0), weights=self.width_ratios),
            self.size_in[1] * np.average(cells.any(axis=1), weights=self.height_ratios),
        )

    def keeping(self, names: Collection[str]) -> Self:
        """Return the picture with only these panels, of which it must have one."""
        shown = [index for index, row in enumerate(self.mosaic) if set(names) & set(row)]
        heights = self.height_ratios or [1.0] * len(self.mosaic)
        share = sum(heights[index] for index in shown) / sum(heights)
        rows = ([name if name in names else "." for name in self.mosaic[i]] for i in shown)
        update = {
            "layout": [" ".join(row) for row in rows],
            "height_ratios": [heights[index] for index in shown],
            "size_in": (self.size_in[0], max(MIN_HEIGHT_IN, share * self.size_in[1])),
        }
        return self.model_copy(update=update)

    def is_narrow_at(self, width_in: float) -> bool:
        return width_in < NARROW_SHARE * self.size_in[0]

    def at_width(self, width_in: float, order: list[str], rigid: Collection[str]) -> Self:
        """Text keeps its size, so on a narrow page the panels go below one another, in `order`."""

        def height_in(size_in: tuple[float, float], *, is_rigid: bool) -> float:
            scale = width_in / size_in[0]
            return size_in[1] * (scale if is_rigid or scale > 1 else scale**0.5)

        if not self.is_narrow_at(width_in):
            whole_in = height_in(self.size_in, is_rigid=self.placed <= set(rigid))
            return self.model_copy(update={"size_in": (width_in, whole_in)})
        sizes_in = {name: self.panel_size_in(name) for name in order}
        heights_in = np.array(
            [
                min(size_in[1], height_in(size_in, is_rigid=name in rigid))
                for name, size_in in sizes_in.items()
            ]
        )
        bends = np.array([name not in rigid for name in order])
        squeezed_in = np.minimum(heights_in, MAX_PANEL_ASPECT * width_in)
        squeezed_in *= min(1, COLUMN_HEIGHT_IN / squeezed_in.sum())
        heights_in = np.where(bends, np.maximum(squeezed_in, MIN_PANEL_HEIGHT_IN), heights_in)
        update = {
            "layout": order,
            "width_ratios": None,
            "height_ratios": heights_in.tolist(),
            "size_in": (width_in, heights_in.sum()),
        }
        return self.model_copy(update=update)


# How Matplotlib and `format` answer a setting that they cannot use.
DRAWING_FAULTS = (ValueError, LookupError, ArithmeticError, AttributeError)
Plotted = dict[str, list[pd.DataFrame]]  # by panel


@dataclass(frozen=True, eq=False)
class Drawing:
    files: dict[str, bytes]
    data: pd.DataFrame


class Canvas(Picture):
    """Named panels, and where they go. Without a `layout`, they make one column.

    Parameters
    ----------
    companion : Picture
        A second image, for the panels that the paper does not have.
    """

    panels: dict[str, AnyPanel] = Field(min_length=1)
    companion: Picture | None = None

    @model_validator(mode="before")
    @classmethod
    def _in_one_column(cls, written: Any) -> Any:
        if not isinstance(written, dict) or written.get("layout"):
            return written
        panels, companion = written.get("panels"), written.get("companion")
        apart = companion.get("layout") if isinstance(companion, dict) else None
        taken = " ".join(map(str, apart)).split() if isinstance(apart, list) else []
        names = [str(n) for n in panels if n not in taken] if isinstance(panels, dict) else []
        return {**written, "layout": names or ["."]}

    @model_validator(mode="after")
    def _places_each_panel(self) -> Self:
        apart = self.companion.placed if self.companion else set()
        if sorted([*self.placed, *apart]) != sorted(self.panels):
            raise ValueError(f"layout must place each of {', '.join(self.panels)} in one picture")
        if not self.placed or (self.companion and not apart):
            raise ValueError("layout must place at least one panel in each picture")
        return self

    def with_panels(self, names: list[str]) -> Self:
        """Return these alone. If all of them are the companion's, that becomes the figure."""
        pictures = [p for p in (self, self.companion) if p and p.placed & set(names)]
        first, *second = (picture.keeping(names) for picture in pictures)
        update = {key: getattr(first, key) for key in Picture.model_fields}
        update |= {"panels": {name: self.panels[name] for name in names}}
        return self.model_copy(update={**update, "companion": next(iter(second), None)})

    def draw(
        self, results: Results, footer: str, companion_footer: str = "", look: Draw | None = None
    ) -> Drawing:
        look, plotted = look or Draw(), Plotted()
        files: dict[str, bytes] = {}
        pictures = {"figure": (self, footer), "companion": (self.companion, companion_footer)}
        with journal_style(look.style):
            for name, (picture, own_footer) in pictures.items():
                if picture:
                    page = self._page(picture, own_footer, look, results, plotted)
                    files |= saved(page, name, look.formats)
        tables = (self.panels[name].as_text(frames) for name, frames in plotted.items())
        files |= table_files("table", [table for table in tables if table])
        frames = [frame.assign(panel=name) for name in self.panels for frame in plotted[name]]
        data = pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()
        data = data.reindex(columns=DATA_COLUMNS).astype({"n": "Int64", "n_ended": "Int64"})
        data = data.assign(**{axis: without_false_digits(data[axis]) for axis in ("x", "y", "z")})
        return Drawing(files, data)

    def _page(
        self, picture: Picture, footer: str, look: Draw, results: Results, plotted: Plotted
    ) -> Page:
        """Draw the picture's panels, and enter their numbers in `plotted`."""
        panels = {name: panel for name, panel in self.panels.items() if name in picture.placed}
        rigid = [name for name, panel in panels.items() if panel.is_rigid]
        width_in = look.width_in or picture.size_in[0]
        fitted = picture.at_width(width_in, list(panels), rigid)
        page = Page(picture.title, fitted.size_in)
        if not look.bare:
            page.add_title_and_footer(footer)
        axes = page.subplot_mosaic(
            fitted.mosaic,  # type: ignore[arg-type]
            width_ratios=fitted.width_ratios,
            height_ratios=fitted.height_ratios,
            per_subplot_kw={name: {"projection": p.projection} for name, p in panels.items()},
        )
        for name, panel in panels.items():
            letter = rf"$\mathbf{{{name}}}$  " if len(name) == 1 and len(panels) > 1 else ""
            axes[name].set_title(letter + panel.title, loc="left")
            plotted[name] = self._draw_panel(name, axes[name], results)
        widths_in = {name: fitted.panel_size_in(name)[0] for name in panels}
        for name in rigid:
            _shrink(axes[name], min(1, widths_in[name] / picture.panel_size_in(name)[0]))
        drawn = [(panel, axes[name], widths_in[name]) for name, panel in panels.items()]
        add_legends(page, drawn, is_narrow=picture.is_narrow_at(width_in))
        page.align_ylabels(
            [
                panel_axes
                for panel, panel_axes, _ in drawn
                if panel_axes.get_aspect() == "auto" and not panel.projection
            ]
        )
        return page

    def _draw_panel(self, name: str, axes: Axes, results: Results) -> list[pd.DataFrame]:
        panel = self.panels[name]
        try:
            frames = panel.draw(axes, results)
            panel.annotate(axes, results)
        except InputError as error:
            raise InputError(f"panel '{name}': {error}") from error
        except DRAWING_FAULTS as error:
            raise InputError(f"panel '{name}' cannot be drawn: {error!r}") from error
        if not frames and panel.kind != "schematic":
            axes.annotate("No data", (0.5, 0.5), xycoords="axes fraction", ha="center", color=MUTED)
        return frames


def _shrink(axes: Axes, scale: float) -> None:
    """Scale what is measured in points, and so would not follow the axes."""
    for text in axes.texts:
        text.set_fontsize(scale * float(text.get_fontsize()))
    strokes: list[Any] = [*axes.lines, *axes.patches, *axes.collections]
    for stroke in strokes:
        stroke.set_linewidth(scale * stroke.get_linewidth())
        if isinstance(stroke, Line2D):
            stroke.set(ms=scale * stroke.get_markersize(), mew=scale * stroke.get_markeredgewidth())
        elif isinstance(stroke, FancyArrowPatch):
            stroke.set_mutation_scale(scale * stroke.get_mutation_scale())
