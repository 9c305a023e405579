"""How fast this machine does each basic operation, on one core."""

import time
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from pipeline.costs.work import Work

TRIAL_S = 0.005
N_ROUNDS = 5


def cpu_seconds(work: Work) -> float:
    return sum(getattr(work, name) * unit_s for name, unit_s in _seconds_per_operation().items())


@cache
def _seconds_per_operation() -> dict[str, float]:
    rng = np.random.default_rng(0)
    tiny, square = np.ones(4), rng.standard_normal((400, 400))
    vector, long = square[0], square[:25].ravel()
    thin = sparse.csr_array(square * (rng.random(square.shape) < 0.2))
    trials: dict[str, tuple[Callable[[], object], int]] = {
        "calls": (lambda: tiny * tiny + tiny, 2),
        "elements": (lambda: square + square, square.size),
        "sparse_entries": (lambda: thin @ vector, thin.nnz),
        "matrix_entries": (lambda: square @ square, len(square) ** 3),
        "tanh_values": (lambda: np.tanh(long), long.size),
        "sine_values": (lambda: np.sin(long), long.size),
        "normal_draws": (lambda: rng.standard_normal(long.size), long.size),
    }
    with threadpool_limits(1):
        # In turns, so that a slow moment spoils one round and not one operation.
        rounds = [
            [_seconds_per_call(trial) / count for trial, count in trials.values()]
            for _ in range(N_ROUNDS)
        ]
    return dict(zip(trials, np.median(rounds, axis=0).tolist(), strict=True))


def _seconds_per_call(trial: Callable[[], object]) -> float:
    trial()
    repeats = 1
    while True:
        started = time.thread_time()  # unlike the clock, this ignores other programs
        for _ in range(repeats):
            trial()
        if (elapsed_s := time.thread_time() - started) >= TRIAL_S:
            return elapsed_s / repeats
        repeats *= 3
