from concurrent.futures import Future
from types import SimpleNamespace

import pytest

from pipeline.config.options import Executor
from pipeline.core.cost import Cost
from pipeline.core.series import Result
from pipeline.execution import resources, schedule
from pipeline.execution.resources import GB, Resources, resources_of


class Planned:
    """A cell with a known cost, which is its own job."""

    def __init__(self, name, seed, cpu_s, memory_gb=0.1):
        self.name, self.seed, self.cost = f"{name}{seed}", seed, Cost(cpu_s, memory_gb * GB)
        self.setup = SimpleNamespace(config_key=name)
        self.key = name, "", seed

    def job(self, n_cores):
        self.n_cores = n_cores
        return self


def play(monkeypatch, cells, n_workers=1, budget_s=1e9, slowdown=1.0):
    """Run a schedule on a clock of our own. Return it, and who was running at each start."""
    clock, running, starts = SimpleNamespace(now=0.0), {}, []
    monkeypatch.setattr(schedule, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(schedule, "POLL_S", 0)
    monkeypatch.setattr(schedule, "job_of", Planned.job)

    def submit(cell):
        running[cell] = clock.now + slowdown * cell.cost.cpu_s, Future()
        starts.append([cell.name for cell in running])
        return running[cell][1]

    backlog = SimpleNamespace(cells=cells, cost=lambda cell: cell.cost)
    pool = SimpleNamespace(capacity=lambda n: n_workers, submit=submit, close=lambda: None)
    limits = Resources(n_workers, 4 * GB, 4 * GB, n_workers)
    played = schedule.Schedule(backlog, pool, limits, lambda *kept: None, budget_s)
    for _ in played.run():
        if running:
            clock.now, future = running.pop(min(running, key=lambda cell: running[cell][0]))
            future.set_result(Result({}, 0.0))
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


def test_a_containers_limits_bind(tmp_path, monkeypatch):
    (tmp_path / "memory.max").write_text("1500000000\n")
    (tmp_path / "own").write_text("0::/\n")
    monkeypatch.setattr(resources, "TREES", tmp_path)
    monkeypatch.setattr(resources, "MEMBERSHIPS", tmp_path / "own")
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")

    found = resources_of(Executor(name="local", workers=64))
    assert (found.n_workers, found.cell_bytes) == (1, 1 * GB)
