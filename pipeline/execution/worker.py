"""What runs in a worker process around a cell."""

import pickle
import pkgutil
import platform
import re
import time
import traceback
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import scipy
from loky.backend.reduction import dumps
from threadpoolctl import threadpool_info, threadpool_limits

from pipeline.core.components import TrainedObservations
from pipeline.core.errors import DeviceError, DeviceMemoryError, InputError
from pipeline.core.parallel import using_cores
from pipeline.core.saving import save_bytes
from pipeline.core.series import Result
from pipeline.execution.gpus import INSTALL_JAX
from pipeline.experiment.compute import measure, observe
from pipeline.experiment.sources import fingerprint, hashes_of, sources

TWINS_PACKAGE = "pipeline.accelerated"


@dataclass(frozen=True)
class Observed:
    """The first part of a cell: its task has run."""

    packed_observations: bytes
    cpu_s: float
    machine: dict[str, str]


@dataclass(frozen=True)
class Job:
    """A cell on its way to a worker. It stays packed until the worker's code has been checked."""

    packed_cell: bytes  # the model, the task, the metrics and the seed
    modules: tuple[str, ...]
    syntax_key: str
    files: dict[str, str]  # that a user's settings name, with their hashes
    n_cores: int = 1
    labels: dict[str, Any] | None = None  # of the user's file, saved with the trained model
    backend: str = "numpy"
    gpu: int | None = None  # the pool chooses which of its worker's it is
    observed: Observed | None = None  # then only the measuring is left


@dataclass(frozen=True)
class Failure:
    """Why a cell has no result."""

    message: str
    details: str = ""


class Crash(Failure):
    """A failure that need not happen again: the worker died, or memory ran out."""


class OtherCode(Failure):
    """The worker's code is not the code that the cell's key names."""


class DeviceFault(Failure):
    """The device has failed, and may serve this process no more."""


class TooLargeForDevice(Failure):
    """The cell must run in NumPy."""


@dataclass(frozen=True)
class Unmeasured(Failure):
    """A GPU's worker leaves the measuring to another, and goes on with its next cell."""

    observed: Observed = field(kw_only=True)


CellOutcome = Result | Failure


def attempt(job: Job) -> CellOutcome:
    """Compute a cell, and turn whatever it raises into plain text, which always travels."""
    try:
        if fingerprint(sources(job.modules, as_first_read=True)) != job.syntax_key:
            return OtherCode("its worker has other code; was a file edited during the run?")
        for path, content_hash in hashes_of([p for p in job.files if Path(p).is_file()]).items():
            if content_hash != job.files[path]:
                return OtherCode(f"its worker has another {path}; was it edited during the run?")
        return _compute(job)
    except InputError as error:
        return Failure(str(error), traceback.format_exc())
    except DeviceMemoryError as error:
        return TooLargeForDevice(f"it does not fit the device: {error}")
    except DeviceError as error:
        return DeviceFault(f"the device failed: {error}", traceback.format_exc())
    except MemoryError as error:
        return Crash(f"it ran out of memory: {error}".rstrip(": "), traceback.format_exc())
    except (Exception, SystemExit) as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{frame.filename}, line {frame.lineno}"
        return Failure(f"{type(error).__name__}: {error} ({place})", traceback.format_exc())


def _compute(job: Job) -> Result | Unmeasured:
    model, task, metrics, seed = pickle.loads(job.packed_cell)
    threadpool_limits(1)  # one BLAS thread fixes the order of sums
    # A cluster's worker may run several cells at once, each in a thread.
    has_threads = job.n_cores > 1 or job.backend == "jax"
    clock = time.process_time if has_threads else time.thread_time
    with using_cores(job.n_cores):
        if job.observed:
            started_s, machine = clock() - job.observed.cpu_s, job.observed.machine
            observations = pickle.loads(job.observed.packed_observations)
        else:
            with _back_end(job) as device_tags:
                started_s = clock()
                observations = observe(model, task, seed)
            machine = this_machine() | device_tags
        if job.gpu is not None:
            observed = Observed(bytes(dumps(observations)), clock() - started_s, machine)
            return Unmeasured("it has not been measured", observed=observed)
        values = measure(observations, metrics)
    cpu_s, saved_model = clock() - started_s, None
    if isinstance(observations, TrainedObservations):
        with suppress(InputError):  # a model that only pickle could save still has its result
            saved_model = save_bytes(observations.trained, job.labels)
    return Result(values, cpu_s, saved_model, machine)


def _back_end(job: Job) -> AbstractContextManager[dict[str, str]]:
    if job.backend == "numpy":
        return nullcontext({})
    try:
        return pkgutil.resolve_name(f"{TWINS_PACKAGE}:on_device")(job.gpu)
    except ImportError as error:
        raise InputError(f"its worker cannot load JAX ({error}). {INSTALL_JAX}") from error


@cache
def this_machine() -> dict[str, str]:
    """Return, as tags, what decides the rounding in this process."""
    return {
        "processor": _processor(),
        "version.python": platform.python_version(),
        "version.numpy": np.__version__,
        "version.scipy": scipy.__version__,
    }


def _processor() -> str:
    """Name the model, and the instructions of NumPy and of BLAS."""
    described = Path("/proc/cpuinfo").read_text("utf-8") if Path("/proc/cpuinfo").exists() else ""
    model = re.search(r"model name\s*: (.*)", described)
    simd = np.show_config("dicts").get("SIMD Extensions", {}).get("found", [])
    kernels = sorted({pool["architecture"] for pool in threadpool_info() if "architecture" in pool})
    return " ".join(
        [model[1] if model else platform.processor() or platform.machine(), *simd, *kernels]
    )
