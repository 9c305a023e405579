"""A real MLflow server, reached through a relay that the test can cut."""

import select
import shutil
import socket
import socketserver
import threading
import urllib.request

import pytest

from pipeline.tracking import courier
from pipeline.tracking.backend import Backend
from tests.commands import wait_until

FIGURE = "figure=toy/fig1"


class Relay(socketserver.BaseRequestHandler):
    def handle(self):
        with socket.create_connection(self.server.target) as far:
            other = {self.request: far, far: self.request}
            while True:
                source = select.select(other, [], [])[0][0]
                if not (data := source.recv(1 << 16)):
                    return
                if self.server.n_to_drop > 0:
                    self.server.n_to_drop -= 1
                    return
                other[source].sendall(data)


def answers(port):
    try:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        return opener.open(f"http://127.0.0.1:{port}/health").status == 200
    except OSError:
        return False


@pytest.fixture
def relay(lab, monkeypatch):
    remote = lab.out.rename(lab.folder / "remote")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    monkeypatch.setenv("MLFLOW_SERVER_ENABLE_JOB_EXECUTION", "false")
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "0")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    lab.start_python(
        *("-m", "mlflow", "server", "--host", "127.0.0.1", "--port", str(port), "--workers", "1"),
        *("--backend-store-uri", f"sqlite:///{remote}/mlflow.db"),
        *("--artifacts-destination", str(remote / "served")),
        is_quiet=True,
    )
    wait_until(lambda: answers(port))
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as server:
        server.daemon_threads, server.target, server.n_to_drop = True, ("127.0.0.1", port), 0
        threading.Thread(target=server.serve_forever).start()
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://127.0.0.1:{server.server_address[1]}")
        yield server
        server.shutdown()


def test_a_server_holds_everything_and_may_be_away(lab, relay, monkeypatch):
    start_run = Backend.start_run
    monkeypatch.setattr(courier, "RETRY_AFTER_S", 0.1)

    def away_at_the_next_write(n_requests):
        def start(*arguments):
            relay.n_to_drop = n_requests
            monkeypatch.setattr(Backend, "start_run", start_run)
            return start_run(*arguments)

        monkeypatch.setattr(Backend, "start_run", start)

    away_at_the_next_write(3)
    reply = lab.run(FIGURE, "seeds=2", "stage=run")
    assert "The store is back" in reply.err
    assert len(lab.runs()) == 4

    away_at_the_next_write(10**6)
    assert "2 finished results wait on disk" in lab.refusal(FIGURE, "store_wait_minutes=0")
    relay.n_to_drop = 0
    assert lab.json(FIGURE)["cells"] == {"total": 6, "computed": 0, "reused": 6, "failed": 0}
    assert len(lab.started) == len(list(lab.folder.glob("remote/served/**/result.npz"))) == 6

    drawn = lab.figure_file("figure.png").read_bytes()
    shutil.rmtree(lab.out)
    lab.run(FIGURE, "stage=plot")
    assert lab.figure_file("figure.png").read_bytes() == drawn
    assert not (lab.out / "mlflow.db").exists()
