"""One row of the benchmark."""

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass, field

from benchmarks import workloads
from pipeline.core.series import Array


@dataclass(frozen=True, kw_only=True)
class Contest:
    """The calls to time. Both sides return the same numbers, to within `tolerance`.

    Parameters
    ----------
    tolerance : float
        On the largest difference, relative to the largest value.
    rival_share : float
        Below 1 where the rival does only that share of the work, and its time is extrapolated.
    floor : callable
        The unavoidable BLAS, sparse and tanh calls alone, on the same shapes.
    other_rivals : mapping
        Further backends of the rival, by name. The fastest counts.
    """

    ours: Callable[[], Array]
    rival: Callable[[], Array]
    tolerance: float = 1e-8
    rival_share: float = 1.0
    floor: Callable[[], object] | None = None
    other_rivals: dict[str, Callable[[], Array]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Workload:
    """`prepare` does what is not timed, for a multiple of the usual length."""

    name: str
    rival: str
    prepare: Callable[[float], Contest]


def all_workloads() -> list[Workload]:
    names = [f"{workloads.__name__}.{m.name}" for m in pkgutil.iter_modules(workloads.__path__)]
    return [workload for name in names for workload in importlib.import_module(name).WORKLOADS]
