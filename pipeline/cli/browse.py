"""MLflow's own browser, on the store."""

import os
import socket
import sys
from contextlib import suppress

import psutil

from pipeline.cli.terminal import Terminal
from pipeline.config.options import Options
from pipeline.core.errors import InputError
from pipeline.store.backend import Backend
from pipeline.store.location import Location

STOP_WITHIN_S = 5


def browse(options: Options, terminal: Terminal) -> bool:
    """Serve until interrupted. Return whether the server did not fail."""
    if os.environ.get("MLFLOW_TRACKING_URI", "").startswith(("http://", "https://")):
        raise InputError("MLFLOW_TRACKING_URI names a server. Open that address in a browser.")
    try:
        socket.create_server(("127.0.0.1", options.port)).close()
    except OSError as error:
        raise InputError(f"Port {options.port} is not free. Choose another with port=N.") from error
    backend = Backend(Location(options.out))
    backend.end_abandoned_runs()
    terminal.say(f"MLflow is starting at http://127.0.0.1:{options.port}. Ctrl-C stops it.")
    terminal.say('Choose "Model training" at its top left, and then an experiment.')
    sys.stdout.flush()
    # MLflow's job runner starts several heavy processes, for features that browsing does not use.
    variables = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", **os.environ}
    server = psutil.Popen(backend.browser_command(options.port), env=variables)
    try:
        return server.wait() == 0
    except KeyboardInterrupt:
        _stop(server)
        return True


def _stop(server: psutil.Process) -> None:
    """MLflow's command hands the port to a child, which would outlive it."""
    with suppress(psutil.NoSuchProcess):
        family = [*server.children(recursive=True), server]
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.terminate()
        psutil.wait_procs(family, timeout=STOP_WITHIN_S)
