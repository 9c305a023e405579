"""The capacity of recorded states, beside RCbench."""

import logging
from functools import partial

import numpy as np

from benchmarks.workload import Contest, Workload
from pipeline import api as rc
from pipeline.core.series import Array

N_ROWS, N_UNITS, N_DELAYS = 20_000, 100, 24


def by_rcbench(inputs: Array, states: Array, n_delays: int, solver: str = "Ridge") -> Array:
    """Return its capacities of degrees 1 and 2, from delay 1. It scores the last fifth."""
    from rcbench.tasks.ipc import IPCEvaluator

    evaluator = IPCEvaluator(inputs, states, max_delay=n_delays, max_degree=2)
    logging.disable(logging.CRITICAL)
    try:
        found = evaluator.calculate_total_capacity("kbest", "all", solver, regression_alpha=1e-8)
    finally:
        logging.disable(logging.NOTSET)
    return np.array([found["capacity_by_degree"][degree] for degree in (1, 2)])


def by_us(inputs: Array, states: Array, n_delays: int) -> Array:
    """One row later, our delay 0 is its delay 1, and so the targets are the same."""
    return rc.capacity(inputs[:-1], states[1:], n_delays=[n_delays, n_delays]).by_degree


def _capacity(length: float) -> Contest:
    inputs = np.random.default_rng(0).uniform(-1, 1, round(N_ROWS * length))
    states = rc.states(rc.build("esn", n_units=N_UNITS), inputs)
    rival = partial(by_rcbench, inputs, states, N_DELAYS)
    # The estimators differ by sampling error. Its other solver, "Linear", is the slower one.
    return Contest(ours=partial(by_us, inputs, states, N_DELAYS), rival=rival, tolerance=0.03)


WORKLOADS = [
    Workload(
        name=f"capacity of {N_UNITS} recorded states, to degree 2",
        rival="RCbench",
        prepare=_capacity,
    )
]
