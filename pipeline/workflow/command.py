"""What a user asks for, and who hears how it is going."""

import shlex
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, Protocol

from pipeline.config.catalog import Catalog, Settings
from pipeline.config.options import Options, Tuning
from pipeline.config.overrides import as_typed, ranges_in
from pipeline.core.errors import InputError, unknown_name

if TYPE_CHECKING:
    from pipeline.execution.backlog import Backlog
    from pipeline.experiment.cells import Cell

CountCells = Callable[[Sequence["Cell"], int], None]  # those just finished, and how many have ended


class Listener(Protocol):
    def say(self, text: str) -> None:
        """Hear what belongs with the result, such as how a file was read."""

    def note(self, text: str) -> None:
        """Hear how the run is going."""

    def warn(self, text: str) -> None:
        """Hear of a fault that the run survives."""

    def progress(self, backlog: "Backlog") -> AbstractContextManager[CountCells]:
        """Follow the computing of these cells."""


@dataclass(frozen=True, eq=False)
class Request:
    options: Options
    catalog: Catalog
    figure: str | None
    settings: Settings  # the overrides of a figure, model, task or metric

    def figure_ids(self) -> list[str]:
        """Return the figures that `figure` or `paper` names."""
        known, paper = self.catalog.names("figure"), self.options.paper
        if self.figure is not None and paper is not None:
            raise InputError("Give figure= or paper=, not both.")
        if paper is None:
            return [] if self.figure is None else [self.figure]
        papers = {"all", *(name.partition("/")[0] for name in known)}
        if paper not in papers:
            raise unknown_name("paper", paper, papers)
        return self.items() if paper == "all" else [n for n in known if n.startswith(f"{paper}/")]

    def items(self) -> list[str]:
        """Return the items of all papers."""
        return [name for name in self.catalog.names("figure") if not self.catalog.is_league(name)]


@dataclass(frozen=True, eq=False)
class Command:
    """One call: its jobs, and what they share."""

    requests: list[Request]
    text: str  # as it would be typed, without its stage
    is_multirun: bool
    launcher_arguments: list[str]  # empty unless one of Hydra's launchers is to compute the cells
    started_s: float  # on the monotonic clock

    @property
    def request(self) -> Request:
        """The first, which stands for all in what they share."""
        return self.requests[0]

    @property
    def options(self) -> Options:
        return self.request.options

    @property
    def catalog(self) -> Catalog:
        return self.request.catalog

    @property
    def stage(self) -> str:
        """What is to be done. The stages that compute or draw go by what they are given."""
        return self.kind if self.options.stage in ("all", "run", "plot") else self.options.stage

    @property
    def kind(self) -> Literal["figures", "search", "sweep", "cell"]:
        is_sweep = self.is_multirun or self.options.seeds
        has_figures = bool(self.request.figure_ids())
        if self.options.search != Tuning() and (has_figures or not is_sweep):
            raise InputError("search.* goes with a multirun, -m, over a model and a task.")
        if has_figures:
            return "figures"
        if self.options.reading != "default" or self.options.studies or self.options.study_seeds:
            raise InputError("reading, studies and study_seeds go with figure= or paper=.")
        if self.options.draw.is_restyled:
            raise InputError("draw.* goes with figure= or paper=.")
        if not self.request.settings:
            raise InputError(
                "Name a figure (figure=unsupervised/fig7), a paper (paper=unsupervised), or a "
                "model and a task (model=odrc_sine task=timing). See also stage=list and --help."
            )
        if ranges_in(self.request.settings):
            return "search"
        return "sweep" if is_sweep else "cell"

    def cell_command(self, chosen: Settings) -> str:
        """Return the command of one cell, with these values in place of those that are swept."""
        request = self.request
        words = [word for path in request.catalog.config_dirs for word in ("--config-dir", path)]
        elsewhere = {"out": self.options.out} if self.options.out != "outputs" else {}
        settings = {**request.settings, **chosen, **elsewhere}
        return shlex.join(
            ["rc-repro", *words, *(f"{k}={as_typed(v)}" for k, v in settings.items())]
        )
