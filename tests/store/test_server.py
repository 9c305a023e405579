"""A real MLflow server, reached through a relay that the test can cut, silence or make refuse."""

import http.client
import http.server
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psycopg
import pytest

from pipeline import api as rc
from pipeline.store import logger
from pipeline.store.backend import Backend, RefusalError, StoreError
from pipeline.store.location import Location
from tests.commands import PATIENCE_S, replace_in, wait_until

FIGURE = "figure=toy/fig1"
TOY = ("model=toy", "task=copy")
DROP = "drop"
INITDB = shutil.which("initdb") or max(
    Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None
)


class Relay(http.server.BaseHTTPRequestHandler):
    """The server's `rule` sees each request, and returns DROP, a status, or None to pass it on."""

    def relay(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if (status := self.server.rule(self.path, body)) == DROP:
            return
        content = self.server.excuse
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


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def postgresql():
    """The address of a database of our own."""
    if INITDB is None:
        pytest.skip("PostgreSQL is not installed")
    programs, port, password = Path(INITDB).resolve().parent, free_port(), secrets.token_hex()
    # PostgreSQL does not run as root, and no other user can enter pytest's folders.
    user = "nobody" if os.getuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "password").write_text(password)
        for path in (folder, Path(folder, "password")) if user else ():
            shutil.chown(path, user)
        how = {"user": user, "cwd": folder, "stdout": subprocess.DEVNULL}
        login = ["--username=lab", "--pwfile=password", "--auth=scram-sha-256"]
        text = ["--encoding=UTF8", "--no-locale"]
        subprocess.run([programs / "initdb", "--no-sync", *login, *text, "data"], check=True, **how)
        command = [programs / "postgres", "-D", "data", "-F", "-h", "127.0.0.1", "-p", str(port)]
        process = subprocess.Popen([*command, "-k", ""], stderr=subprocess.DEVNULL, **how)
        try:
            is_ready = [programs / "pg_isready", "-h", "127.0.0.1", "-p", str(port), "-U", "lab"]
            wait_until(lambda: process.poll() or subprocess.run(is_ready, **how).returncode == 0)
            assert process.poll() is None
            yield f"postgresql://lab:{password}@127.0.0.1:{port}/postgres"
        finally:
            process.send_signal(signal.SIGQUIT)
            process.wait()


def set_read_only(database, state):
    setting = "default_transaction_read_only"
    with psycopg.connect(database, autocommit=True, options=f"-c {setting}=off") as connection:
        connection.execute(f"ALTER SYSTEM SET {setting} = {state}")
        connection.execute("SELECT pg_reload_conf()")

    def is_in_force():
        with psycopg.connect(database) as connection:
            return connection.execute(f"SHOW {setting}").fetchone() == (state,)

    wait_until(is_in_force)


@pytest.fixture(scope="module")
def server(tmp_path_factory, empty_database, request):
    """The port of a server on PostgreSQL, or on SQLite where that is not installed."""
    folder = tmp_path_factory.mktemp("server")
    if INITDB is None:
        database = f"sqlite:///{shutil.copy(empty_database, folder)}"
    else:
        database = request.getfixturevalue("postgresql").replace("://", "+psycopg://")
    port = free_port()
    command = [sys.executable, "-m", "mlflow", "server", "--host", "127.0.0.1", "--workers", "1"]
    command += ["--port", str(port), "--backend-store-uri", database]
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
    monkeypatch.setattr(logger, "RETRY_AFTER_S", 0.1)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Relay) as relay:
        relay.target, relay.rule, relay.excuse = server, allow, b"Not for you"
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


@pytest.mark.parametrize(
    ("status", "body", "is_refusal"),
    [
        (413, b"<html>\n<h1>Too large</h1></html>", True),
        (413, b'{"message": "Too large"}', True),
        (403, b'{"detail": "Forbidden"}', True),
        (400, b"Header too long", True),
        (401, b'{"detail": "Log in again"}', False),
        (502, b'{"detail": "No upstream"}', False),
    ],
)
def test_a_proxys_answer_is_judged_by_its_status(lab, relay, status, body, is_refusal):
    backend = Backend(Location(lab.out))
    relay.rule, relay.excuse = lambda path, _: status if "runs/create" in path else None, body
    with pytest.raises(StoreError, match=rf"\b{status}\b") as caught:
        backend.start_run("toy", "run", {})
    assert isinstance(caught.value, RefusalError) == is_refusal


def test_a_request_that_the_server_finds_wrong_is_refused(lab, relay):
    backend = Backend(Location(lab.out))
    backend.finish_run(run := backend.start_run("toy", "run", {}), {"seed": 0}, {}, {})
    with pytest.raises(RefusalError, match="INVALID_PARAMETER_VALUE"):
        backend.finish_run(run, {"seed": 1}, {}, {})


def test_results_wait_while_the_servers_database_is_read_only(lab, relay, postgresql):
    states = ["on", "off"]  # for the first try, and for the second

    def fail_over(path, body):
        if "runs/create" in path and states:
            set_read_only(postgresql, states.pop(0))

    relay.rule = fail_over
    try:
        reply = lab.run(*TOY)
    finally:
        set_read_only(postgresql, "off")

    assert "BAD_REQUEST" in reply.err
    assert "read-only transaction" in reply.err
    assert "The store is back" in reply.err
    assert lab.json(*TOY)["reused"]


def test_a_model_that_imports_a_large_package_is_recorded(lab, relay, postgresql):
    (package := lab.folder / "lab/large").mkdir()
    names = [f"module_{number}_{'x' * 100}" for number in range(80)]
    for name in names:
        (package / f"{name}.py").touch()
    (package / "__init__.py").write_text(f"from . import {', '.join(names)}")
    replace_in(lab.folder / "lab/toy.py", "import os\n", "import os\nimport large\n")
    lab.run(*TOY, "store_wait_minutes=0")
    assert lab.json(*TOY)["reused"]

    (package / f"{names[-1]}.py").write_text("edited = True")
    assert f"{names[-1]}.py has changed" in "".join(lab.run(*TOY).err.split("\n"))


@pytest.mark.parametrize("length", [7999, 8000, 8001, 16000, 20000])
def test_a_tag_of_any_length_comes_back_whole(lab, relay, length):
    backend, text = Backend(Location(lab.out)), secrets.token_hex(length)[:length]
    run = backend.start_run("toy", "run", {"first": text, "replaced": "x" * 30000})
    backend.tag(run, "replaced", text)
    backend.finish_run(run, {"note": "a\0b"}, {}, {})

    for copy in (backend.get_run(run.info.run_id), *backend.search([])):
        assert copy.data.tags["first"] == copy.data.tags["replaced"] == text
        assert copy.data.params["note"] == "a\N{REPLACEMENT CHARACTER}b"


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
