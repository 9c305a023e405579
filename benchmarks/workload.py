"""One row of the benchmark."""

from collections.abc import Callable
from dataclasses import dataclass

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
    """

    ours: Callable[[], Array]
    rival: Callable[[], Array]
    tolerance: float = 1e-8
    rival_share: float = 1.0
    floor: Callable[[], object] | None = None


@dataclass(frozen=True, kw_only=True)
class Workload:
    """`prepare` does what is not timed, for that multiple of the usual length. `goal` is a ratio."""

    name: str
    rival: str
    goal: float
    prepare: Callable[[float], Contest]
