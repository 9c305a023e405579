"""MLflow's own browser, on the store."""

import os
import socket
import sys
from typing import NoReturn

from pipeline.core.errors import InputError
from pipeline.stages.request import Command
from pipeline.tracking.backend import Backend
from pipeline.tracking.location import Location


def browse(command: Command) -> NoReturn:
    """Become the server, so that stopping this process stops it."""
    options, terminal = command.options, command.terminal
    if os.environ.get("MLFLOW_TRACKING_URI", "").startswith(("http://", "https://")):
        raise InputError("MLFLOW_TRACKING_URI names a server. Open that address in a browser.")
    try:
        socket.create_server(("127.0.0.1", options.port)).close()
    except OSError as error:
        raise InputError(f"Port {options.port} is not free. Choose another with port=N.") from error
    server = Backend(Location(options.out)).browser_command(options.port)
    terminal.say(f"MLflow is starting at http://127.0.0.1:{options.port}. Ctrl-C stops it.")
    terminal.say('Choose "Model training" at its top left, and then an experiment.')
    sys.stdout.flush()
    # MLflow's job runner starts several heavy processes, for features that browsing does not use.
    os.execve(server[0], server, {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", **os.environ})
