from concurrent.futures import Future
from dataclasses import replace
from types import SimpleNamespace

import pytest

from pipeline.config.options import Executor
from pipeline.core.cost import Cost
from pipeline.core.series import Result
from pipeline.execution import resources, schedule
from pipeline.execution.resources import GB, Resources, resources_of
from pipeline.execution.worker import Job, Observed, Unmeasured

MEASURING_S = 2


class Planned:
    """A cell with a known cost. One whose name starts with "gpu" is for a GPU."""

    def __init__(self, name, seed, cpu_s, memory_gb=0.1):
        self.name, self.seed, self.cost = f"{name}{seed}", seed, Cost(cpu_s, memory_gb * GB)
        self.setup = SimpleNamespace(config_key=name)
        self.key = name, "", seed

    def job(self, n_cores):
        self.n_cores = n_cores
        return Job(self, (), "", {})


def play(monkeypatch, cells, n_workers=1, budget_s=1e9, slowdown=1.0, n_gpus=0):
    """Run a schedule on a clock of our own. Return it, and who was running at each start."""
    clock, running, starts = SimpleNamespace(now=0.0), {}, []
    monkeypatch.setattr(schedule, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(schedule, "POLL_S", 0)
    monkeypatch.setattr(schedule, "job_of", Planned.job)
    monkeypatch.setattr(schedule, "job_for_twins", lambda c, n, gpu: replace(c.job(n), gpu=gpu))

    def submit(job):
        cell = job.packed_cell
        name = f"measure {cell.name}" if job.observed else cell.name
        taken_s = MEASURING_S if job.observed else slowdown * cell.cost.cpu_s
        running[name] = SimpleNamespace(end_s=clock.now + taken_s, job=job, future=Future())
        starts.append(list(running))
        return running[name].future

    backlog = SimpleNamespace(
        cells=cells, cost=lambda cell: cell.cost, is_for_gpu=lambda c: c.name.startswith("gpu")
    )
    pool = SimpleNamespace(
        capacity=lambda *_: n_workers,
        has_free_gpu=lambda: sum(run.job.gpu is not None for run in running.values()) < n_gpus,
        submit=submit,
        close=lambda: None,
    )
    limits = Resources(n_workers, 4 * GB, 4 * GB, n_workers, n_gpus=n_gpus)
    played = schedule.Schedule(backlog, pool, limits, lambda *kept: None, budget_s)
    for _ in played.run():
        if running:
            run = running.pop(min(running, key=lambda name: running[name].end_s))
            unmeasured = Unmeasured("", observed=Observed(b"", 0, {}))
            clock.now = run.end_s
            run.future.set_result(Result({}, 0.0) if run.job.gpu is None else unmeasured)
    return SimpleNamespace(starts=starts, left=[cell.name for cell in played.left], end_s=clock.now)


def test_seeds_go_in_turn_and_long_cells_first(monkeypatch):
    cells = [Planned(name, seed, s) for name, s in (("short", 1), ("long", 9)) for seed in (1, 0)]
    assert play(monkeypatch, cells).starts == [["long0"], ["short0"], ["long1"], ["short1"]]


@pytest.mark.parametrize(("memory_gb", "n_together"), [(1, 3), (1.5, 2), (3, 1)])
def test_no_more_cells_run_together_than_cores_and_memory_allow(monkeypatch, memory_gb, n_together):
    cells = [Planned("a", seed, 1, memory_gb) for seed in range(6)]
    assert max(map(len, play(monkeypatch, cells, n_workers=3).starts)) == n_together


@pytest.mark.parametrize(
    ("slowdown", "left"), [(1, ["huge0", "a4", "a5"]), (2, ["huge0", "a2", "a3", "a4", "a5"])]
)
def test_a_budget_starts_nothing_that_would_overrun_at_the_real_pace(monkeypatch, slowdown, left):
    cells = [Planned("huge", 0, 100), *(Planned("a", seed, 10) for seed in range(6))]
    played = play(monkeypatch, cells, budget_s=50, slowdown=slowdown)
    assert played.left == left
    assert played.end_s <= 50


def test_a_lone_cell_gets_the_idle_cores(monkeypatch):
    play(monkeypatch, [cell := Planned("a", 0, 1)], n_workers=4)
    assert cell.n_cores == 4


def test_a_gpu_takes_its_next_cell_while_the_last_is_measured_and_the_rest_go_on(monkeypatch):
    cells = [Planned(name, seed, s) for name, s in (("gpu", 5), ("cpu", 99)) for seed in range(3)]
    played = play(monkeypatch, cells, n_workers=3, n_gpus=1)
    assert ["cpu0", "measure gpu0", "gpu1"] in played.starts
    assert max(sum(name.startswith("gpu") for name in names) for names in played.starts) == 1
    assert played.end_s == 3 * 5 + MEASURING_S + 99  # the last of NumPy's waits for the measuring


def test_a_budget_leaves_no_cell_unmeasured(monkeypatch):
    cells = [Planned("gpu", seed, 5) for seed in range(2)]
    played = play(monkeypatch, cells, budget_s=8, n_gpus=1)
    assert (played.starts, played.left) == ([["gpu0"], ["measure gpu0"]], ["gpu1"])


def test_a_containers_limits_bind(tmp_path, monkeypatch):
    (tmp_path / "memory.max").write_text("1500000000\n")
    (tmp_path / "own").write_text("0::/\n")
    monkeypatch.setattr(resources, "TREES", tmp_path)
    monkeypatch.setattr(resources, "MEMBERSHIPS", tmp_path / "own")
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")

    found = resources_of(Executor(name="local", workers=64))
    assert (found.n_workers, found.cell_bytes) == (1, 1 * GB)
