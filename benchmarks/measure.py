"""Timing one workload beside its rival."""

import gc
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from benchmarks.workload import Contest, Workload

LONGER = 10


@dataclass(frozen=True)
class Measurement:
    """Ratios have a value for each round. `growth` is of time and memory, at `LONGER` times."""

    speedups: list[float]
    over_floor: list[float]
    rival: str
    is_extrapolated: bool
    ours_s: float
    peak_mb: float
    rival_peak_mb: float
    growth: tuple[float, float] | None


def measure(workload: Workload, n_rounds: int, length: float = 1.0) -> Measurement:
    """Interleave all sides in each round, so that a busy moment slows them alike."""
    contest = workload.prepare(length)
    rivals = {workload.rival: contest.rival, **contest.other_rivals}
    ours, peak_mb = _traced(contest.ours)
    rival_peaks = {}
    for name, rival in rivals.items():  # this also warms up, and compiles what needs it
        theirs, rival_peaks[name] = _traced(rival)
        _require_equal(workload, ours, theirs, contest)
    sides = {"ours": contest.ours, **rivals, **({"floor": contest.floor} if contest.floor else {})}
    rounds = [{name: _cpu_s(side) for name, side in sides.items()} for _ in range(n_rounds)]
    fastest = min(rivals, key=lambda name: np.median([times[name] for times in rounds]))
    ours_s, growth = float(np.median([times["ours"] for times in rounds])), None
    if contest.floor:
        longer = workload.prepare(LONGER * length).ours
        growth = _cpu_s(longer) / ours_s, _traced(longer)[1] / peak_mb
    return Measurement(
        speedups=[times[fastest] / contest.rival_share / times["ours"] for times in rounds],
        over_floor=[times["ours"] / times["floor"] for times in rounds if "floor" in times],
        rival=fastest,
        is_extrapolated=contest.rival_share < 1,
        ours_s=ours_s,
        peak_mb=peak_mb,
        rival_peak_mb=rival_peaks[fastest],
        growth=growth,
    )


def _require_equal(workload: Workload, ours: object, theirs: object, contest: Contest) -> None:
    gap = np.abs(np.subtract(ours, theirs)).max() / np.abs(np.asarray(theirs)).max()  # type: ignore[call-overload]
    if not gap <= contest.tolerance:
        raise ArithmeticError(f"{workload.name}: the two results differ by {gap:.2g}")


def _cpu_s(call: Callable[[], object]) -> float:
    gc.collect()
    started_s = time.process_time()
    call()
    return time.process_time() - started_s


def _traced(call: Callable[[], object]) -> tuple[object, float]:
    """Return the result, and the peak of what Python and NumPy allocate, in MB."""
    tracemalloc.start()
    try:
        return call(), tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
