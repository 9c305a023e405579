"""What the missing cells are expected to cost."""

from collections.abc import Callable, Mapping, Sequence

from pipeline.core.cost import Cost
from pipeline.core.errors import InputError
from pipeline.runner.cells import Cell, CellKey, Setup
from pipeline.runner.pricing import WORKER_BYTES, estimate_cost
from pipeline.runner.resources import GB, Resources


class Outlook:
    """Costs as the classes state them, or else as the store's runs of the same settings took.

    `chances` has how likely a cell is to be simulated, where its curve may end before it.
    """

    def __init__(
        self,
        cells: Sequence[Cell],
        recorded_cpu_s: Callable[[Setup], float | None],
        chances: Mapping[CellKey, float] | None = None,
    ) -> None:
        self.cells, self.chances = cells, chances or {}
        self._costs: dict[str, Cost | None] = {}
        for setup in (cell.setup for cell in cells):
            if setup.config_key not in self._costs:
                cost = estimate_cost(setup.model, setup.task)
                if cost is None and (cpu_s := recorded_cpu_s(setup)) is not None:
                    cost = Cost(cpu_s, WORKER_BYTES)
                self._costs[setup.config_key] = cost

    def cost(self, cell: Cell) -> Cost:
        """Return the estimate. A cell without one counts as free."""
        return self._costs[cell.setup.config_key] or Cost(0.0, WORKER_BYTES)

    def core_hours(self, cells: Sequence[Cell] | None = None) -> float:
        cells = self.cells if cells is None else cells
        return sum(self.cost(c).cpu_s * self.chances.get(c.key, 1) for c in cells) / 3600

    @property
    def peak_memory_gb(self) -> float:
        """The need of the largest cell."""
        return max((self.cost(cell).memory_bytes for cell in self.cells), default=0) / GB

    @property
    def n_unknown(self) -> int:
        return sum(self._costs[cell.setup.config_key] is None for cell in self.cells)

    def require_fit(self, resources: Resources) -> None:
        """Refuse the request if one of its cells needs more memory than there is."""
        for cell in self.cells:
            if (need := self.cost(cell).memory_bytes) > resources.cell_bytes:
                raise InputError(
                    f"{cell.name} needs about {need / GB:,.1f} GB of memory, and the limit is "
                    f"{resources.cell_bytes / GB:,.1f} GB. Make the cell smaller, or raise "
                    "executor.memory_gb where there is that much."
                )

    def describe(self, resources: Resources) -> str:
        text = f"{len(self.cells)} cells to compute: about {duration(self.core_hours())} of CPU"
        if resources.n_workers and self.cells:
            longest_h = max(self.cost(cell).cpu_s for cell in self.cells) / 3600
            wall_h = max(longest_h, self.core_hours() / resources.n_workers)
            text += f" ({duration(wall_h)} with {resources.n_workers} at a time)"
        text += f", and {self.peak_memory_gb:.2g} GB for the largest."
        unknown = (
            f" That leaves out {self.n_unknown} of them, whose cost is known once one has run."
        )
        return text + unknown * bool(self.n_unknown)


def duration(hours: float) -> str:
    if hours >= 1:
        return f"{hours:,.1f} h"
    return f"{60 * hours:.0f} min" if hours >= 2 / 60 else f"{3600 * hours:.0f} s"
