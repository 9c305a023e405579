"""``make bench``: each workload beside its rival, or jobs ``since=`` a commit. Words pick rows."""

import os

# Before NumPy and JAX load.
os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
os.environ |= {"XLA_FLAGS": "--xla_cpu_multi_thread_eigen=false", "JAX_ENABLE_X64": "1"}

import sys
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from benchmarks import release
from benchmarks.measure import LONGER, Measurement, measure
from benchmarks.table import publish
from benchmarks.workload import Workload, all_workloads
from pipeline.cli.terminal import Terminal

N_ROUNDS = 3
HEADERS = [
    *("Workload", "Rival", "Times faster (range)", "Time over floor"),
    *("Peak MB, ours / rival", f"Time, memory at {LONGER}× length"),
]
SINCE = "since="

Metrics = dict[str, Sequence[float]]
Row = tuple[list[str], Metrics]


def main(arguments: Sequence[str]) -> int:
    terminal = Terminal("text")
    commit = next((a.removeprefix(SINCE) for a in arguments if a.startswith(SINCE)), None)
    if commit is not None and not release.is_commit(commit):
        terminal.warn(f"Error: {SINCE}{commit} names no commit.")
        return 2
    words = [argument.lower() for argument in arguments if not argument.startswith(SINCE)]
    known: list[Any] = [*release.JOBS] if commit else [*all_workloads()]
    chosen = [k for k in known if not words or any(word in k.name.lower() for word in words)]
    if not chosen:
        terminal.warn(f"Error: no such workload. There are: {'; '.join(k.name for k in known)}.")
        return 2
    headers = ["Job", f"Seconds, {commit} / now", "Times faster (range)"] if commit else HEADERS
    table, metrics = [], {}
    for texts, numbers in _beside_commit(commit, chosen) if commit else _rivalled(chosen):
        terminal.note(f"{texts[0]}: {texts[2]}")
        table.append(texts)
        metrics |= numbers
    publish(headers, table, metrics, N_ROUNDS, terminal)
    return 0


def _beside_commit(commit: str, jobs: Sequence[release.Job]) -> Iterator[Row]:
    for job, rounds in release.compare(commit, jobs, N_ROUNDS):
        old_s, new_s = np.transpose(rounds)
        seconds = f"{np.median(old_s):.3g} / {np.median(new_s):.3g}"
        texts = [job.name, seconds, _with_range(old_s / new_s)]
        yield texts, {f"release/{job.name}/speedup": old_s / new_s}


def _rivalled(workloads: Sequence[Workload]) -> Iterator[Row]:
    if hasattr(os, "sched_setaffinity"):  # JAX starts threads whatever it is told
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    for workload in workloads:
        timed = measure(workload, N_ROUNDS)
        numbers = {
            "speedup": timed.speedups,
            "over_floor": timed.over_floor,
            "cpu_s": [timed.ours_s],
            "peak_mb": [timed.peak_mb],
            "rival_peak_mb": [timed.rival_peak_mb],
        }
        yield _row(workload, timed), {f"{workload.name}/{k}": v for k, v in numbers.items()}


def _with_range(speedups: Sequence[float]) -> str:
    low, median, high = np.percentile(speedups, [0, 50, 100])
    return f"{median:.3g}× ({low:.3g}–{high:.3g})" if len(speedups) > 1 else f"{median:.3g}×"


def _row(workload: Workload, timed: Measurement) -> list[str]:
    is_unsaid = timed.is_extrapolated and "extrapol" not in timed.rival
    return [
        workload.name,
        f"{timed.rival}, extrapolated" if is_unsaid else timed.rival,
        _with_range(timed.speedups),
        f"{np.median(timed.over_floor):.2f}×" if timed.over_floor else "",
        f"{timed.peak_mb:.1f} / {timed.rival_peak_mb:.1f}",
        "{:.1f}×, {:.2f}×".format(*timed.growth) if timed.growth else "",
    ]


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
