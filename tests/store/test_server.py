"""A real MLflow server, reached through a relay that the test can cut, silence or make refuse."""

import http.client
import http.server
import os
import shutil
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from pipeline import api as rc
from pipeline.store import recorder
from tests.commands import PATIENCE_S, wait_until

FIGURE = "figure=toy/fig1"
TOY = ("model=toy", "task=copy")
DROP = "drop"


class Relay(http.server.BaseHTTPRequestHandler):
    """The server's `rule` sees each request, and returns DROP, a status, or None to pass it on."""

    def relay(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if (status := self.server.rule(self.path, body)) == DROP:
            return
        content = b"Not for you"
        if status is None:
            status, content = ask(self.server.target, self.command, self.path, body, self.headers)
        self.send_response(status)
        self.send_header("Content-Length", len(content))
        self.end_headers()
        self.wfile.write(content)

    do_GET = do_POST = do_PUT = relay

    def log_message(self, *arguments):
        pass


def ask(port, method, path, body=None, headers=()):
    connection = http.client.HTTPConnection("127.0.0.1", port)
    try:
        connection.request(method, path, body, dict(headers))
        answer = connection.getresponse()
        return answer.status, answer.read()
    finally:
        connection.close()


def answers(port):
    try:
        return ask(port, "GET", "/health")[0] == 200
    except OSError:
        return False


@pytest.fixture(scope="module")
def server(tmp_path_factory, empty_database):
    folder = tmp_path_factory.mktemp("server")
    shutil.copy(empty_database, folder)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "mlflow", "server", "--host", "127.0.0.1", "--workers", "1"]
    command += ["--port", str(port), "--backend-store-uri", f"sqlite:///{folder}/mlflow.db"]
    process = subprocess.Popen(
        [*command, "--artifacts-destination", str(folder / "served")],
        env={**os.environ, "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"},
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        wait_until(lambda: answers(port))
        yield port
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@pytest.fixture
def relay(lab, server, monkeypatch):
    """Each test is another user of the one server."""
    shutil.rmtree(lab.out)
    monkeypatch.setenv("RC_REPRO_EXPERIMENT_PREFIX", f"{lab.folder.name}/")
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "0")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(recorder, "RETRY_AFTER_S", 0.1)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Relay) as relay:
        relay.target, relay.rule = server, allow
        threading.Thread(target=relay.serve_forever, args=[0.05]).start()
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://127.0.0.1:{relay.server_port}")
        yield relay
        relay.shutdown()


def allow(path, body):
    return None


def own_runs(lab):
    experiment = lab.client.get_experiment_by_name(f"{lab.folder.name}/toy")
    return lab.client.search_runs([experiment.experiment_id])


def test_a_server_holds_everything_and_may_be_away(lab, relay):
    drops = [DROP] * 2
    relay.rule = lambda path, body: drops.pop() if drops and "runs/update" in path else None
    reply = lab.run(FIGURE, "seeds=2", "stage=run")
    assert "The store is back" in reply.err
    assert len(own_runs(lab)) == 4

    relay.rule = lambda path, body: DROP if "runs/create" in path else None
    assert "2 finished results wait on disk" in lab.refusal(FIGURE, "store_wait_minutes=0")
    relay.rule = allow
    assert lab.json(FIGURE)["cells"] == {"total": 6, "computed": 0, "reused": 6, "failed": 0}
    assert len(lab.started) == 6

    drawn = lab.figure_file("figure.png").read_bytes()
    shutil.rmtree(lab.out)
    lab.run(FIGURE, "stage=plot")
    assert lab.figure_file("figure.png").read_bytes() == drawn
    assert not (lab.out / "mlflow.db").exists()


@pytest.mark.parametrize("request_path", ["runs/create", "mlflow-artifacts"])
def test_a_refused_result_is_set_aside_and_the_rest_go_on(lab, relay, request_path):
    refusals = [403]
    relay.rule = lambda path, body: refusals.pop() if refusals and request_path in path else None
    cells = (FIGURE, "seeds=1", "stage=run", "executor.workers=1", "store_wait_minutes=0")
    reply = lab.run(*cells, "format=json", status=1)

    assert reply.json["cells"] == {"total": 2, "computed": 1, "reused": 0, "failed": 1}
    (kept,) = lab.out.glob("outbox/*/set-aside/*.zip")
    assert "Not recorded: toy on copy, noise=0.1, seed 0" in reply.err
    assert str(kept) in reply.err
    assert lab.json(*cells, "stage=plan")["cells"]["missing"] == 1  # it is not sent again

    kept.parent.rename(kept.parent.with_name("again"))
    assert lab.json(*cells)["cells"]["reused"] == 2
    assert [run.info.status for run in own_runs(lab)] == ["FINISHED"] * 2


def test_a_result_that_the_server_fails_on_blocks_no_other(lab, relay):
    relay.rule = lambda path, body: 500 if "runs/create" in path and b"poison" in body else None
    lab.refusal(*TOY, "model.note=poison", "store_wait_minutes=0")

    assert "1 earlier results go on waiting" in lab.run(*TOY, "store_wait_minutes=0").err
    relay.rule = allow
    assert lab.json(*TOY, "model.note=poison")["reused"]


def test_workers_go_on_while_the_server_is_silent(lab, relay, monkeypatch):
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_TIMEOUT", str(2 * PATIENCE_S))
    is_asked, may_answer = threading.Event(), threading.Event()

    def stay_silent(path, body):
        if "runs/create" in path:
            is_asked.set()
            may_answer.wait()

    def answer_when_all_have_run():
        try:
            is_asked_in_time = is_asked.wait(PATIENCE_S)
            lab.release()  # first, to fail rather than hang
            assert is_asked_in_time
            wait_until(lambda: len(lab.started) == 6)
        finally:
            may_answer.set()

    relay.rule = stay_silent
    lab.hold_from_seed(1)
    with ThreadPoolExecutor() as threads:
        watching = threads.submit(answer_when_all_have_run)
        assert lab.json(FIGURE, "stage=run", "executor.workers=1")["cells"]["computed"] == 6
        watching.result()


def test_users_of_one_server_keep_to_experiments_of_their_own(lab, relay, monkeypatch):
    run_ids = {}
    for prefix in ("o'group/", "other/"):
        monkeypatch.setenv("RC_REPRO_EXPERIMENT_PREFIX", prefix)
        run_ids[prefix] = lab.json(*TOY)["run_id"]
        assert set(rc.results()["run_id"]) == {run_ids[prefix]}

    for prefix, run_id in run_ids.items():
        experiment_id = lab.client.get_run(run_id).info.experiment_id
        assert lab.client.get_experiment(experiment_id).name == f"{prefix}exploration"
    monkeypatch.delenv("RC_REPRO_EXPERIMENT_PREFIX")
    assert rc.results().empty
