"""The cores, the GPUs, the memory and the open files that an executor may use."""

import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

import psutil
from loky import cpu_count

from pipeline.config.options import Executor, Options
from pipeline.core.errors import InputError
from pipeline.execution.gpus import count_gpus
from pipeline.execution.pools import LocalPool, Pool

TREES = Path("/sys/fs/cgroup")
MEMBERSHIPS = Path("/proc/self/cgroup")


if sys.platform != "win32":
    import resource

GB = 1e9
RESERVED_BYTES = 0.5 * GB  # for the parent process, with MLflow and Matplotlib
# The pipes and sockets that the parent holds for each worker, with room for one that is replaced.
FILES_PER_WORKER = {"local": 8, "dask": 16, "slurm": 4}
RESERVED_FILES = 128


@dataclass(frozen=True)
class Resources:
    n_workers: int | None  # None where a cluster decides
    cell_bytes: float  # the most that one cell may need
    shared_bytes: float  # the most that the running cells may need together
    n_lendable_cores: int = 1  # for cells that are fewer than the workers
    backend: str = "numpy"
    n_gpus: int = 0  # without any, that back end takes every cell


def resources_of(executor: Executor) -> Resources:
    chosen_bytes = None if executor.memory_gb is None else executor.memory_gb * GB
    if executor.address:
        return Resources(executor.workers, chosen_bytes or math.inf, math.inf)
    if executor.name == "slurm":
        n_jobs = executor.workers and _within_file_limit(executor.workers, executor)
        return Resources(n_jobs, chosen_bytes or math.inf, math.inf)
    memory = psutil.virtual_memory()
    usable_bytes = min(memory.total, memory_limit_bytes()) - RESERVED_BYTES
    n_cores = math.ceil(min(cpu_count(), cpu_limit_cores()))  # loky knows of affinity
    n_workers = _within_file_limit(min(executor.workers or n_cores, n_cores), executor)
    return Resources(
        n_workers,
        chosen_bytes or usable_bytes,
        chosen_bytes or min(usable_bytes, memory.available),
        n_workers if executor.name == "local" else 1,
    )


def with_back_end(resources: Resources, options: Options) -> Resources:
    """A plan counts on a GPU, so that it can be made where there is none, as on a login node."""
    executor = options.executor
    if options.backend == "numpy":
        return resources
    is_elsewhere = executor.address or executor.name == "slurm" or options.stage == "plan"
    if is_elsewhere:
        n_gpus = 1 if executor.gpus is None else executor.gpus
    else:
        n_gpus = min(count_gpus(), count_gpus() if executor.gpus is None else executor.gpus)
    return replace(resources, backend=options.backend, n_gpus=n_gpus)


def open_pool(
    options: Options, resources: Resources, n_cells: int, say: Callable[[str], None]
) -> Pool:
    executor = options.executor
    n_workers = resources.n_workers and min(resources.n_workers, n_cells)
    if not executor.address:
        _allow_files((n_workers or n_cells) * FILES_PER_WORKER[executor.name])
    if executor.name == "local":
        return LocalPool(n_workers or 1, resources.n_gpus)
    try:
        from pipeline.execution.cluster import DaskPool
    except ModuleNotFoundError as error:
        raise InputError(
            f"executor={executor.name} needs {error.name}. Install the extra 'cluster': "
            "in a clone, .venv/bin/pip install -c constraints.txt -e '.[cluster]'"
        ) from error
    return DaskPool(executor, n_workers, Path(options.out, "slurm"), say, resources.n_gpus)


def _within_file_limit(n_workers: int, executor: Executor) -> int:
    if sys.platform == "win32":
        return n_workers
    _, hard_limit = resource.getrlimit(resource.RLIMIT_NOFILE)
    if hard_limit == resource.RLIM_INFINITY:
        return n_workers
    return max(1, min(n_workers, (hard_limit - RESERVED_FILES) // FILES_PER_WORKER[executor.name]))


def _allow_files(n_files: int) -> None:
    """Raise the soft limit, often 1,024 or 256, so that this many more files can be opened."""
    if sys.platform == "win32":
        return
    soft_limit, hard_limit = resource.getrlimit(resource.RLIMIT_NOFILE)
    needed = psutil.Process().num_fds() + n_files + RESERVED_FILES
    if hard_limit != resource.RLIM_INFINITY:
        needed = min(needed, hard_limit)
    if soft_limit != resource.RLIM_INFINITY and soft_limit < needed:
        resource.setrlimit(resource.RLIMIT_NOFILE, (needed, hard_limit))


def memory_limit_bytes() -> float:
    names = ("memory.max", "memory.limit_in_bytes")
    limits = (limit for group in _groups("memory") for limit in _numbers(group, *names))
    return min(limits, default=math.inf)


def cpu_limit_cores() -> float:
    names = ("cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
    pairs = (_numbers(group, *names) for group in _groups("cpu"))
    return min((pair[0] / pair[1] for pair in pairs if len(pair) == 2), default=math.inf)


def _groups(controller: str) -> Iterator[Path]:
    """Yield the folders of this process's control group and of all above it, whose limits bind it.

    Containers, Slurm and systemd set them. Version 2 has one tree, and version 1 one a controller.
    """
    for line in _read(MEMBERSHIPS).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            tree = TREES / controller if controllers else TREES
            lowest = PurePosixPath(path.lstrip("/"))
            yield from (tree / group for group in (lowest, *lowest.parents))


def _numbers(group: Path, *names: str) -> list[int]:
    """Return what those files hold, without the "max" and "-1" that stand for no limit."""
    return [int(word) for name in names for word in _read(group / name).split() if word.isdigit()]


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="surrogateescape")
    except OSError:  # another system, another version, or a group outside the container
        return ""
