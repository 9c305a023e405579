"""A setup on its seeds, and the rule that ends its curve once that has fallen to chance."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pipeline.config.catalog import Settings
from pipeline.config.spec import Spec
from pipeline.core.series import Result, Series
from pipeline.experiment.cells import Cell, CellKey, Setup

ENDED = "ended"  # the measurement that marks a cell which was not simulated


Scores = Mapping[CellKey, Mapping[str, float]]  # the numbers of the cells that are known


class EndCurves(Spec):
    """Once a seed's `value` is below `below`, it counts as 0 further `along` a swept setting."""

    along: str
    value: str
    below: float

    @property
    def stand_in(self) -> Result:
        return Result({self.value: Series(0.0), ENDED: Series(1.0)}, 0.0)


@dataclass(frozen=True, eq=False)
class Ending:
    """What may end one cell: the earlier ones of its curve."""

    rule: EndCurves
    earlier: tuple[Cell, ...]

    def has_come(self, scores: Scores, seed: int | None = None) -> bool:
        """Tell it for this cell, or for that of another seed."""
        known = (scores.get(key, {}).get(self.rule.value) for key in self._keys(seed))
        return any(score is not None and score < self.rule.below for score in known)

    def chance(self, scores: Scores, seeds: Iterable[int]) -> float:
        """Return the share that had ended here, of the curves that are known this far; or 0.

        Once the cell's own curve is among them, the others do not count.
        """
        if self._is_decided(scores):
            return float(self.has_come(scores))
        ended = [self.has_come(scores, seed) for seed in seeds if self._is_decided(scores, seed)]
        return sum(ended) / max(len(ended), 1)

    def _is_decided(self, scores: Scores, seed: int | None = None) -> bool:
        return self.has_come(scores, seed) or all(key in scores for key in self._keys(seed))

    def _keys(self, seed: int | None) -> list[CellKey]:
        return [(*cell.key[:2], cell.seed if seed is None else seed) for cell in self.earlier]


def chances_to_run(endings: Mapping[CellKey, Ending], scores: Scores) -> dict[CellKey, float]:
    """Return how likely each cell is to be simulated, going by the seeds that are known."""
    seeds = {seed for *_, seed in scores}
    return {key: 1 - ending.chance(scores, seeds) for key, ending in endings.items()}


@dataclass(frozen=True, eq=False)
class GridPoint:
    """One setup, and its place in a study."""

    study: str
    condition: str
    swept: dict[str, Any]
    setup: Setup
    seeds: range
    label: str
    first_setup: Setup | None = None  # of the first seed, if that has its own
    is_reread: bool = False  # a reading has settings for it
    end_curves: EndCurves | None = None
    trial: int | None = None  # of a search's pilot, from 1

    @property
    def cells(self) -> list[Cell]:
        first = Cell(self.first_setup or self.setup, self.seeds[0], self.label)
        return [first, *(Cell(self.setup, seed, self.label) for seed in self.seeds[1:])]


def describe_settings(settings: Settings) -> list[str]:
    """Return short labels, such as ``g=1.2``."""
    return [f"{key.rpartition('.')[2]}={value}" for key, value in settings.items()]
