"""What one job of the command line asks for."""

from dataclasses import dataclass

from pipeline.config.catalog import Catalog, Settings
from pipeline.config.options import Options
from pipeline.core.errors import InputError, unknown_name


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
        return [name for name in known if paper in ("all", name.partition("/")[0])]
