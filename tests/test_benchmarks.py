"""The harness, on made-up work. No test depends on a time."""

import os

import numpy as np
import pytest

from benchmarks import measure
from benchmarks.workload import Contest, Workload, all_workloads


def workload(**contest):
    return Workload(name="w", rival="slow", prepare=lambda length: Contest(**contest))


def test_the_fastest_rival_counts_and_a_share_of_the_work_is_scaled_up(monkeypatch):
    ours, slow, fast = (lambda: np.ones(3) for _ in range(3))
    monkeypatch.setattr(measure, "_cpu_s", {ours: 1.0, slow: 9.0, fast: 4.0}.get)
    contest = workload(ours=ours, rival=slow, other_rivals={"fast": fast}, rival_share=0.5)

    found = measure.measure(contest, n_rounds=2)
    assert (found.rival, found.speedups, found.is_extrapolated) == ("fast", [8, 8], True)


def test_unequal_results_are_not_compared():
    with pytest.raises(ArithmeticError, match="differ"):
        measure.measure(workload(ours=lambda: np.ones(3), rival=lambda: 1.001 * np.ones(3)), 1)


def test_each_workload_has_its_own_name():
    names = [found.name for found in all_workloads()]
    assert len(set(names)) == len(names) == 13


def test_the_gpu_benchmark_runs_each_kind_of_loop_on_both_back_ends(monkeypatch):
    pytest.importorskip("jax")
    monkeypatch.setattr(os, "environ", os.environ.copy())  # it limits the threads of its process
    from benchmarks import gpu

    ring = {"model": "rebasics_1d", "model.n_units": 200, "model.n_outputs": 10}
    for loop in (gpu.force(30, "float64", n_steps=64), gpu.open_loop(ring, n_steps=64)):
        assert gpu.rounds_s(loop.run, n_rounds=2).shape == (2, 2)
        assert loop.n_steps == 250 + 64
