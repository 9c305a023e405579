"""The cells that are still to be computed, and their CPU time and memory on this machine."""

import statistics
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from pipeline.core.cost import Cost, UnknownCostError, stated, work
from pipeline.core.errors import InputError
from pipeline.execution.resources import GB, Resources
from pipeline.experiment.cells import Cell, CellKey, Setup

WORKER_BYTES = 90e6  # Python with NumPy and SciPy
JAX_BYTES = 1e9  # on the host, with the GPU's libraries
GPU_START_S = 2.0  # for drawing, sending and compiling
MIN_GPU_GAIN = 10  # a GPU is dearer than so many cores
N_ROUNDS = 5
CALIBRATION = (
    0.75  # with it, the estimates meet the records on the processor that made most of them
)


class Backlog:
    """Costs as the classes state them, or else as the store's runs of the same settings took.

    `chances` has how likely a cell is to be simulated, where its curve may end before it.
    Where there are GPUs, the cells that gain most are theirs, and cost the time of their workers.
    """

    def __init__(
        self,
        cells: Sequence[Cell],
        logged_cpu_s: Callable[[Setup], float | None],
        chances: Mapping[CellKey, float] | None = None,
        *,
        has_gpus: bool = False,
    ) -> None:
        self.cells, self.chances = cells, chances or {}
        self._costs: dict[str, Cost | None] = {}
        for setup in (cell.setup for cell in cells):
            if setup.config_key not in self._costs:
                cost = estimate_cost(setup.model, setup.task)
                if cost is None and (cpu_s := logged_cpu_s(setup)) is not None:
                    cost = Cost(cpu_s, WORKER_BYTES)
                self._costs[setup.config_key] = cost
        self._gpu_costs = {
            key: _on_gpu(cost)
            for key, cost in self._costs.items()
            if has_gpus and cost and cost.cpu_s > MIN_GPU_GAIN * _on_gpu(cost).cpu_s
        }

    def cost(self, cell: Cell) -> Cost:
        """Return the estimate. A cell without one counts as free."""
        key = cell.setup.config_key
        return self._gpu_costs.get(key) or self._costs[key] or Cost(0.0, WORKER_BYTES)

    def is_for_gpu(self, cell: Cell) -> bool:
        return cell.setup.config_key in self._gpu_costs

    def move_to_cpu(self, cell: Cell) -> None:
        """Its other seeds go with it."""
        self._gpu_costs.pop(cell.setup.config_key, None)

    def core_hours(self, cells: Sequence[Cell] | None = None) -> float:
        return self._hours(cells, on_gpu=False)

    def gpu_hours(self, cells: Sequence[Cell] | None = None) -> float:
        return self._hours(cells, on_gpu=True)

    def _hours(self, cells: Sequence[Cell] | None, *, on_gpu: bool) -> float:
        cells = self.cells if cells is None else cells
        chosen = (c for c in cells if self.is_for_gpu(c) == on_gpu)
        return sum(self.cost(c).cpu_s * self.chances.get(c.key, 1) for c in chosen) / 3600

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
        text = f"{len(self.cells)} cells to compute: about "
        text += time_needed(self.core_hours(), self.gpu_hours())
        if resources.n_workers and self.cells:
            wall_h = max(
                max(self.cost(cell).cpu_s for cell in self.cells) / 3600,
                (self.core_hours() + self.gpu_hours()) / resources.n_workers,
                self.gpu_hours() / max(1, resources.n_gpus),
            )
            text += f" ({duration(wall_h)} with {resources.n_workers} at a time)"
        text += f", and {self.peak_memory_gb:.2g} GB for the largest."
        if self.n_unknown:
            text += (
                f" That leaves out {self.n_unknown} of them, whose cost is known once one has run."
            )
        return text


def _on_gpu(cost: Cost) -> Cost:
    host_s = GPU_START_S + cost.cpu_s - cost.twinned_s
    return Cost(host_s + cost.gpu_s, cost.memory_bytes + JAX_BYTES)


def time_needed(core_hours: float, gpu_hours: float) -> str:
    of_cpu = f"{duration(core_hours)} of CPU"
    return f"{of_cpu} and {duration(gpu_hours)} of GPU" if gpu_hours else of_cpu


def duration(hours: float) -> str:
    if hours >= 1:
        return f"{hours:,.1f} h"
    return f"{60 * hours:.0f} min" if hours >= 2 / 60 else f"{3600 * hours:.0f} s"


def estimate_cost(model: object, task: object) -> Cost | None:
    """Return None for a model or a task that does not state its cost."""
    try:
        cost = stated(task, "run_cost", model)
    except UnknownCostError:
        return None
    return replace(slowness() * cost, gpu_s=cost.gpu_s) + Cost(0, WORKER_BYTES)


@cache
def slowness() -> float:
    """Return how many times as long as on the reference machine a mix of operations takes here."""
    rng = np.random.default_rng(0)
    tiny, square = np.ones(4), rng.standard_normal((400, 400))
    thin = sparse.csr_array(square * (rng.random(square.shape) < 0.2))
    trials: list[tuple[Callable[[], object], Cost, int]] = [
        (lambda: tiny * tiny + tiny, work(calls=2), 2000),
        (lambda: thin @ square[0], work(sparse=thin.nnz), 80),
        (lambda: square @ square, work(matrix=len(square) ** 3), 1),
    ]
    with threadpool_limits(1):
        return CALIBRATION * statistics.geometric_mean(
            statistics.median(_cpu_s(trial, repeats) for _ in range(N_ROUNDS)) / cost.cpu_s
            for trial, cost, repeats in trials
        )


def _cpu_s(trial: Callable[[], object], repeats: int) -> float:
    started_s = time.perf_counter(), time.thread_time()
    for _ in range(repeats):
        trial()
    # Unlike the clock, the thread's time ignores other programs. On Windows it is too coarse.
    return (time.thread_time() - started_s[1] or time.perf_counter() - started_s[0]) / repeats
