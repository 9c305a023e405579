"""A figure's panels, as image files and as the numbers that they show."""

from dataclasses import dataclass
from typing import Any, Self

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from pydantic import Field, model_validator

from pipeline.config.options import Draw
from pipeline.core.errors import InputError
from pipeline.experiment.export import without_false_digits
from pipeline.experiment.markup import table_files
from pipeline.experiment.results import Results
from pipeline.plots.legends import add_legends
from pipeline.plots.page import Page, journal_style, saved
from pipeline.plots.panel import DATA_COLUMNS, AnyPanel
from pipeline.plots.picture import Picture
from pipeline.plots.style import MUTED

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
