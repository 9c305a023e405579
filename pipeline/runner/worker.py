"""What runs in a worker process around a cell."""

import os
import signal
import threading
import time
import traceback
from collections.abc import Sequence
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from pipeline.core.errors import InputError
from pipeline.core.protocols import Metric, Model, Task
from pipeline.core.series import Result
from pipeline.runner.compute import compute


@dataclass(frozen=True)
class Failure:
    """Why a cell has no result."""

    message: str
    details: str = ""


def attempt(model: Model, task: Task, metrics: Sequence[Metric], seed: int) -> Result | Failure:
    """Compute a cell, and turn whatever it raises into plain text, which always travels."""
    try:
        threadpool_limits(1)  # one BLAS thread fixes the order of sums
        started_s = time.thread_time()
        return Result(compute(model, task, metrics, seed), time.thread_time() - started_s)
    except InputError as error:
        return Failure(str(error), traceback.format_exc())
    except (Exception, SystemExit) as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{frame.filename}, line {frame.lineno}"
        return Failure(f"{type(error).__name__}: {error} ({place})", traceback.format_exc())


def serve_parent(parent_id: int) -> None:
    """Leave Ctrl-C to the parent, and exit when it is gone, however it went."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(2, 1)  # what a user's model prints must not spoil format=json

    def watch() -> None:
        while os.getppid() == parent_id:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
