"""What all panel kinds share, and how a kind is found by its name."""

import importlib
import pkgutil
from abc import abstractmethod
from typing import Annotated, Any, ClassVar

import pandas as pd
from matplotlib.axes import Axes
from pydantic import BeforeValidator, NonNegativeFloat, model_validator

from pipeline.config.spec import OneOrMore, Spec
from pipeline.core.errors import unknown_name
from pipeline.experiment.markup import TextTable
from pipeline.experiment.results import Query, Results
from pipeline.plots import panels
from pipeline.plots.style import MUTED

DATA_COLUMNS = ["panel", "series", "quantity", "x", "y", "z", "low", "high", "n", "n_ended"]


class Axis(Spec):
    """An axis, or just its label. `column` is what it shows, where the layers do not say.

    `headroom` lengthens it by that share, which leaves room for notes.
    """

    label: str = ""
    column: str | None = None
    log: bool = False
    limits: tuple[float | None, float | None] | None = None
    ticks: list[float] | None = None
    headroom: NonNegativeFloat = 0.0

    @model_validator(mode="before")
    @classmethod
    def _from_label(cls, written: Any) -> Any:
        return {"label": written} if isinstance(written, str) else written

    def apply(self, axes: Axes, name: str) -> None:
        axes.set(**{f"{name}label": self.label})
        if self.log:
            axes.set(**{f"{name}scale": "log"})
        if self.ticks is not None:
            getattr(axes, f"set_{name}ticks")(self.ticks, [f"{tick:g}" for tick in self.ticks])
            getattr(axes, f"{name}axis").minorticks_off()
        if self.limits is not None:
            axes.set(**{f"{name}lim": self.limits})
        if self.headroom:
            low, high = getattr(axes, f"get_{name}lim")()
            gain = self.headroom
            high = high * (high / low) ** gain if self.log else high + gain * (high - low)
            axes.set(**{f"{name}lim": (low, high)})


class Note(Query):
    """Text in a corner, which may format `{mean}`, `{median}`, `{std}` and `{n}` of a value."""

    text: str
    value: str

    def render(self, results: Results) -> str:
        values = results.table(self, [self.value]).rows[self.value].astype(float)
        summary = {name: getattr(values, name)(skipna=False) for name in ("mean", "median", "std")}
        return self.text.format(n=len(values), **summary)


class Mark(Spec):
    """A vertical line at the value of a setting, such as the end of training."""

    at: str
    label: str | None = None

    def draw(self, axes: Axes, results: Results, query: Query) -> None:
        for x in results.table(Query(study=query.study), [self.at]).rows[self.at].dropna().unique():
            axes.axvline(x, color="white", lw=2.2, zorder=4)  # so that it shows on a heat map
            axes.axvline(x, color="black", lw=0.9, ls=(0, (4, 2)), zorder=4, label=self.label)


class Panel(Query):
    """A panel's own query is the default for its layers."""

    kind: str
    title: str = ""
    notes: OneOrMore[Note] = ()
    marks: OneOrMore[Mark] = ()

    projection: ClassVar[str | None] = None
    is_rigid: ClassVar[bool] = False  # its text has to shrink with it, or would run together

    @abstractmethod
    def draw(self, axes: Axes, results: Results) -> list[pd.DataFrame]:
        """Draw, and return the plotted numbers in some of the `DATA_COLUMNS`."""

    def queries(self) -> list[Query]:
        """Return every query that drawing makes, so that they can be checked beforehand."""
        return [self, *self.notes]

    def as_text(self, plotted: list[pd.DataFrame]) -> TextTable | None:
        """Return what `draw` gave as a table for a manuscript, if the panel is one."""
        return None

    def annotate(self, axes: Axes, results: Results) -> None:
        for mark in self.marks:
            mark.draw(axes, results, self)
        lines = [note.within(self).render(results) for note in self.notes]
        if lines:
            backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.5}
            axes.annotate(
                "\n".join(lines), (0.99, 0.99), xycoords="axes fraction",
                ha="right", va="top", fontsize="small", color=MUTED, bbox=backing,
            )  # fmt: skip


def _of_its_kind(written: Any) -> Any:
    if not isinstance(written, dict):
        return written
    kinds = [module.name for module in pkgutil.iter_modules(panels.__path__)]
    if written.get("kind") not in kinds:
        raise unknown_name("panel kind", written.get("kind"), kinds)
    module = importlib.import_module(f"{panels.__name__}.{written['kind']}")
    return getattr(module, written["kind"].capitalize()).model_validate(written)


AnyPanel = Annotated[Panel, BeforeValidator(_of_its_kind)]
