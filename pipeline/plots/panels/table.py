"""A table of statistics over seeds, with the paper's values beside them."""

from typing import Annotated, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from pydantic import Field

from pipeline.config.spec import OneOrMore
from pipeline.experiment.markup import TextTable
from pipeline.experiment.results import Query, Results
from pipeline.plots.panel import Panel
from pipeline.plots.style import MUTED, typeset


class Column(Query):
    """A statistic of each row's value, or of its own `value`."""

    label: str
    value: str | None = None
    statistic: Literal["mean", "median", "min", "max", "std"] = "mean"


class Row(Query):
    """`paper` has the printed value for each column, or null."""

    label: str
    value: str | None = None
    paper: OneOrMore[float | None] = ()


class Table(Panel):
    columns: Annotated[list[Column], Field(min_length=1)]
    rows: Annotated[list[Row], Field(min_length=1)]
    header: str = ""
    label_width: float = 0.4
    significant_digits: int = 2

    is_rigid = True

    def queries(self) -> list[Query]:
        return [*super().queries(), *self.columns, *self.rows]

    def draw(self, axes: Axes, results: Results) -> list[pd.DataFrame]:
        records = []
        for row in self.rows:
            for position, column in enumerate(self.columns):
                name = column.value or row.value or ""
                table = results.table(column.within(row.within(self)), [name])
                table.require_one_row_a_seed([])
                values = table.rows[name].astype(float)
                place = {"quantity": name, "x": column.label, "y": row.label}
                ours = getattr(values, column.statistic)(skipna=False)
                records.append({"series": "ours", **place, "z": ours, "n": len(values)})
                if position < len(row.paper) and row.paper[position] is not None:
                    records.append({"series": "paper", **place, "z": row.paper[position]})
        plotted = pd.DataFrame(records)
        self._typeset(axes, plotted)
        return [plotted]

    def as_text(self, plotted: list[pd.DataFrame]) -> TextTable:
        slots = self._slots(plotted[0])
        numbers = {(c.series, c.x, c.y): self._number(c.z) for c in plotted[0].itertuples()}
        return TextTable(
            header=[typeset(self.header), *(typeset(label) for _, label in slots)],
            rows=[
                [typeset(row.label), *(numbers.get((*slot, row.label), "") for slot in slots)]
                for row in self.rows
            ],
            groups=["", *(source.capitalize() for source, _ in slots)],
        )

    def _slots(self, plotted: pd.DataFrame) -> list[tuple[str, str]]:
        """Return the source and the label of each column that has a number."""
        present = set(zip(plotted["series"], plotted["x"], strict=True))
        slots = ((source, column.label) for source in ("ours", "paper") for column in self.columns)
        return [slot for slot in slots if slot in present]

    def _typeset(self, axes: Axes, plotted: pd.DataFrame) -> None:
        slots = self._slots(plotted)
        edges = np.linspace(self.label_width, 1, len(slots) + 1)
        centres = dict(zip(slots, (edges[:-1] + edges[1:]) / 2, strict=True))
        lines = {row.label: 2.5 + index for index, row in enumerate(self.rows)}
        axes.set(xlim=(0, 1), ylim=(len(self.rows) + 2.05, -0.05))
        axes.set_axis_off()
        axes.hlines([0, 2, len(self.rows) + 2], 0, 1, "k", lw=[0.9, 0.5, 0.9])
        axes.text(0.005, 1.5, self.header, va="center")
        for source in dict.fromkeys(source for source, _ in slots):
            columns = [index for index, slot in enumerate(slots) if slot[0] == source]
            left, right = edges[columns[0]] + 0.01, edges[columns[-1] + 1] - 0.01
            axes.hlines(1, left, right, "k", lw=0.4)
            axes.text((left + right) / 2, 0.5, source.capitalize(), ha="center", va="center")
        for (_, label), centre in centres.items():
            axes.text(centre, 1.5, label, ha="center", va="center")
        for label, line in lines.items():
            axes.text(0.005, line, label, va="center")
        for cell in plotted.itertuples():
            ink = MUTED if cell.series == "paper" else "black"
            place = centres[cell.series, cell.x], lines[cell.y]
            axes.text(*place, self._number(cell.z), ha="center", va="center", color=ink)

    def _number(self, value: float) -> str:
        if not np.isfinite(value):
            return "–" if np.isnan(value) else "diverged"
        if value == 0 or 0.1 <= abs(value) < 10**self.significant_digits:
            return f"{value:#.{self.significant_digits}g}".rstrip(".").replace("-", "−")
        mantissa, exponent = f"{value:.{self.significant_digits - 1}e}".split("e")
        return rf"${mantissa} \times 10^{{{int(exponent)}}}$"
