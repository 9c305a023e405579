"""No fault loses a finished cell."""

import errno
import os
import shutil
import signal
import threading
from pathlib import Path

import psutil
import pytest
from sqlalchemy.exc import OperationalError

from pipeline.execution.pools import LocalPool
from pipeline.store.backend import MlflowClient
from tests.commands import PATIENCE_S, finish, is_alive, replace_in, wait_until

FIGURE = "figure=toy/fig1"
TOY = ("model=toy", "task=copy")


def assert_equals_an_unbroken_run(lab):
    resumed = lab.figure_file("data.csv").read_bytes()
    assert lab.json(FIGURE, "reuse=none")["cells"]["computed"] == 6
    assert lab.figure_file("data.csv").read_bytes() == resumed


@pytest.mark.parametrize(
    ("stop", "status"),
    [
        pytest.param(lambda p: os.killpg(p.pid, signal.SIGINT), 130, id="ctrl-c"),
        pytest.param(lambda p: p.terminate(), 130, id="sigterm"),
        pytest.param(lambda p: p.kill(), -9, id="sigkill"),
    ],
)
def test_a_stopped_run_leaves_no_worker_and_resumes(lab, stop, status):
    lab.hold_from_seed(2)
    process = lab.start(FIGURE, "executor.workers=1")
    wait_until(lambda: len(lab.started) == 5)
    children = psutil.Process(process.pid).children(recursive=True)
    stop(process)
    reply = finish(process)

    assert reply.status == status
    assert "Traceback" not in reply.err
    wait_until(lambda: not any(map(is_alive, children)))
    lab.release()
    assert lab.json(FIGURE)["cells"] == {"total": 6, "computed": 2, "reused": 4, "failed": 0}
    assert_equals_an_unbroken_run(lab)


def test_a_kill_in_the_middle_of_a_write_loses_nothing(lab):
    script = (
        "import os; from pipeline.store.backend import MlflowClient; from pipeline import cli\n"
        "MlflowClient.set_terminated = lambda *arguments: os.kill(os.getpid(), 9)\n"
        "cli.run()"
    )
    assert finish(lab.start(*TOY, program=("-c", script))).status == -9

    assert lab.json(*TOY)["reused"]
    assert [run.info.status for run in lab.runs()] == ["FINISHED"]


@pytest.mark.parametrize("step", ["create_run", "log_batch", "set_terminated"])
def test_an_interruption_after_any_step_of_a_write_leaves_one_whole_run(lab, monkeypatch, step):
    write = getattr(MlflowClient, step)

    def interrupted(*arguments, **keywords):
        write(*arguments, **keywords)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(MlflowClient, step, interrupted)
        lab.run(*TOY, status=130)

    assert lab.json(*TOY)["reused"]
    assert [run.info.status for run in lab.runs()] == ["FINISHED"]


def test_a_cell_whose_worker_dies_is_tried_again(lab):
    cells = lab.json(*TOY, "model.fault=die_once", "seeds=3")["cells"]
    assert cells["computed"] == 3
    assert sorted(seed for _, seed, _ in lab.started) == [0, 1, 1, 2]


@pytest.mark.parametrize(("fault", "message"), [("die", "died"), ("memory", "out of memory")])
def test_a_cell_that_crashes_twice_is_reported_and_the_rest_go_on(lab, fault, message):
    reply = lab.run(*TOY, f"model.fault={fault}", "seeds=3", "format=json", status=1)

    assert reply.json["cells"] == {"total": 3, "computed": 2, "reused": 0, "failed": 1}
    assert "seed 1: on two tries" in reply.err
    assert message in reply.err
    assert sorted(seed for _, seed, _ in lab.started) == [0, 1, 1, 2]


def test_two_commands_share_one_new_store(lab):
    shutil.rmtree(lab.out)
    lab.hold_from_seed(0)
    processes = [lab.start(FIGURE, "executor.workers=1") for _ in range(2)]
    wait_until(lambda: len(lab.started) == 2)
    lab.release()

    assert [finish(process).status for process in processes] == [0, 0]
    assert {e.name for e in lab.client.search_experiments()} == {"Default", "toy"}
    assert lab.json(FIGURE)["cells"] == {"total": 6, "computed": 0, "reused": 6, "failed": 0}
    assert lab.figure_file("data.csv").read_text().count(",3,\n") == 2


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_results_outlive_a_disk_that_takes_no_more(lab, monkeypatch, code):
    write = Path.write_bytes

    def refuse_in_the_store(path, content):
        if path.is_relative_to(lab.out):
            raise OSError(code, os.strerror(code), str(path))
        return write(path, content)

    def refuse(*arguments, **keywords):
        raise OperationalError("INSERT", {}, Exception("database or disk is full"))

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", refuse_in_the_store)
        patch.setattr(MlflowClient, "create_run", refuse)
        message = lab.refusal(FIGURE, "store_wait_minutes=0")

    assert "disk is full" in message
    assert "6 finished results wait on disk" in message
    assert lab.json(FIGURE)["cells"]["reused"] == 6


def test_a_run_stops_when_no_disk_takes_its_results(lab, monkeypatch):
    def refuse(path, content):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", refuse)
    lab.hold_from_seed(1)  # free cells would race the first write
    lifeline = threading.Timer(PATIENCE_S, lab.release)  # fail rather than hang
    lifeline.daemon = True
    lifeline.start()
    message = lab.refusal(FIGURE, "seeds=50", "executor.workers=1")
    lifeline.cancel()

    assert "No disk takes the results" in message
    assert len(lab.started) <= 3  # both cells of seed 0, and the one that is held


def test_damaged_and_deleted_runs_are_computed_again(lab):
    lab.run(FIGURE)
    cut, emptied, deleted = (run.info.run_id for run in lab.runs()[:3])
    artifact = lab.out / "artifacts" / cut / "artifacts/result.npz"
    artifact.write_bytes(artifact.read_bytes()[:-20])
    shutil.rmtree(lab.out / "artifacts" / emptied)
    lab.client.delete_run(deleted)
    next(lab.out.glob("artifacts/*/artifacts/figure.png")).write_bytes(b"\x89PNG")

    assert lab.json(FIGURE)["cells"] == {"total": 6, "computed": 3, "reused": 3, "failed": 0}
    assert lab.figure_file("figure.png").stat().st_size > 1000
    assert_equals_an_unbroken_run(lab)


def test_a_deleted_experiment_says_how_to_bring_it_back(lab):
    lab.run(*TOY)
    lab.client.delete_experiment(lab.runs()[0].info.experiment_id)

    assert "mlflow experiments restore" in lab.refusal(*TOY, "store_wait_minutes=0")


def test_a_moved_store_still_draws_and_grows(lab):
    lab.run(FIGURE, "stage=run")
    moved = lab.out.rename(lab.folder / "実験 結果 100% #1?")

    assert lab.json(FIGURE, "stage=plot", f"out='{moved}'")["cells"]["reused"] == 6
    assert (
        lab.json(FIGURE, "profile=paper", "stage=run", f"out='{moved}'")["cells"]["computed"] == 2
    )
    assert (moved / "figures/toy/fig1/quick/figure.png").exists()
    assert not lab.out.exists()


def test_an_interrupted_set_up_leaves_no_broken_store(lab, monkeypatch):
    def interrupted(*arguments):  # the first tables are there, and the migrations are not
        raise KeyboardInterrupt

    shutil.rmtree(lab.out)
    monkeypatch.setattr("mlflow.store.db.utils._upgrade_db", interrupted)
    lab.run(*TOY, status=130)
    assert not (lab.out / "mlflow.db").exists()


def test_code_that_is_edited_during_a_run_is_not_recorded_under_the_old_key(lab, monkeypatch):
    submit = LocalPool.submit

    def edit_and_submit(pool, job):
        replace_in(lab.folder / "lab/toy.py", "broke", "failed")
        return submit(pool, job)

    monkeypatch.setattr(LocalPool, "submit", edit_and_submit)
    assert "edited during the run" in lab.run(*TOY, status=1).err
    assert not lab.started
