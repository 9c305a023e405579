"""Where panels go on a page, also on one of another width."""

from collections.abc import Collection
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from pipeline.config.spec import Spec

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
