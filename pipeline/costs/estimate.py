"""The CPU time and memory of one cell."""

import importlib
import pkgutil
from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.costs import rules
from pipeline.costs.machine import cpu_seconds
from pipeline.costs.work import NoRuleError, metric_work, task_work

WORKER_BYTES = 90e6  # Python with NumPy and SciPy

for _module in pkgutil.iter_modules(rules.__path__):
    importlib.import_module(f"{rules.__name__}.{_module.name}")


@dataclass(frozen=True)
class Cost:
    cpu_s: float
    memory_bytes: float


def estimate_cost(model: object, task: object, metrics: Sequence[object]) -> Cost | None:
    """Return the cost on this machine, or None for a model or a task without a rule."""
    try:
        work = sum((metric_work(metric, task, model) for metric in metrics), task_work(task, model))
    except NoRuleError:
        return None
    return Cost(cpu_seconds(work), WORKER_BYTES + work.memory_bytes)
