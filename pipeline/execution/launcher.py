"""Computing cells through one of Hydra's launchers, such as joblib or submitit.

Each missing cell is one of the launcher's jobs. Jobs never touch MLflow: they leave their results
on disk, so they need the output folder on a shared disk.
"""

import logging
import math
import pickle
import secrets
import shutil
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing, redirect_stdout
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from omegaconf import OmegaConf

from pipeline.config.catalog import CONFIG_FAULTS, describe_config_fault
from pipeline.config.hydra_app import run_hydra
from pipeline.core.errors import InputError
from pipeline.core.files import write_files
from pipeline.execution.backlog import Backlog
from pipeline.execution.pools import LocalPool
from pipeline.execution.schedule import job_of
from pipeline.execution.worker import CellOutcome, Failure, Job, attempt
from pipeline.experiment.cells import Cell

SUBMITIT_PLUGIN = "hydra_plugins.hydra_submitit_launcher."
MAX_ARRAY_JOBS = 1000  # Slurm's MaxArraySize is 1,001 unless a site changes it
PLUGIN_LIMIT_MINUTES = 60
UNKNOWN_COST_LIMIT_MINUTES = 24 * 60  # as for executor=slurm
LIMIT_MARGIN = 5  # an estimate may be off by a factor of 2, and a node may be slower


@dataclass(frozen=True)
class _JobFiles:
    """The cells on the shared disk. A job calls this with the number of its cell."""

    folder: Path
    search_path: list[str]  # for the user's own classes

    def __call__(self, index: int, *, in_subprocess: bool = False) -> None:
        sys.path[:] = dict.fromkeys([*sys.path, *self.search_path])
        job, keep = pickle.loads((self.folder / f"{index}.job").read_bytes())
        keep(_attempt_in_subprocess(job) if in_subprocess else attempt(job))

    def checkpoint(self, index: int) -> Any:
        """Let submitit start a preempted job again."""
        from submitit.helpers import DelayedSubmission

        return DelayedSubmission(self, index)


def launch(
    keepers: Mapping[Cell, Callable[[CellOutcome], None]],
    backlog: Backlog,
    arguments: Sequence[str],
    user_dirs: Sequence[Path],
    out: Path,
) -> dict[Cell, str]:
    """Wait for all jobs. Return what went wrong, for each cell that may have no result.

    A cell's keeper travels with its job, and takes the outcome there.
    """
    folder = out / "launcher" / secrets.token_hex(4)
    for index, (cell, keep) in enumerate(keepers.items()):
        write_files(folder, {f"{index}.job": pickle.dumps((job_of(cell), keep))})
    jobs, cells = _JobFiles(folder, list(sys.path)), list(keepers)
    faults: dict[Cell, str] = {}
    try:
        with redirect_stdout(sys.stderr):
            settings = _launcher_settings(arguments, user_dirs, folder)
            if settings["_target_"].startswith(SUBMITIT_PLUGIN):
                is_typed = any("launcher.timeout_min=" in word for word in arguments)
                if settings["timeout_min"] == PLUGIN_LIMIT_MINUTES and not is_typed:
                    settings["timeout_min"] = time_limit_minutes(backlog)
                faults = _submit(jobs, cells, settings)
            else:
                run_hydra(
                    lambda config: jobs(config.seed, in_subprocess=True),
                    ["--multirun", f"seed=range({len(cells)})", *arguments],
                    user_dirs,
                    folder,
                )
    except CONFIG_FAULTS as error:
        shutil.rmtree(folder)
        raise InputError(describe_config_fault(error)) from error
    except Exception as error:  # each launcher has errors of its own
        first_line = str(error).strip().partition("\n")[0]
        return dict.fromkeys(cells, f"{first_line} (see {folder})")
    if not faults:
        shutil.rmtree(folder, ignore_errors=True)
    return faults


def time_limit_minutes(backlog: Backlog) -> int:
    longest_minutes = max(backlog.cost(cell).cpu_s for cell in backlog.cells) / 60
    least_minutes = UNKNOWN_COST_LIMIT_MINUTES if backlog.n_unknown else PLUGIN_LIMIT_MINUTES
    return max(least_minutes, math.ceil(LIMIT_MARGIN * longest_minutes))


def _launcher_settings(
    arguments: Sequence[str], user_dirs: Sequence[Path], folder: Path
) -> dict[str, Any]:
    composed: list[Any] = []
    run_hydra(
        lambda _: composed.append(OmegaConf.to_container(HydraConfig.get().launcher, resolve=True)),
        arguments,
        user_dirs,
        folder,
    )
    return composed[0]


def _submit(jobs: _JobFiles, cells: Sequence[Cell], settings: Mapping[str, Any]) -> dict[Cell, str]:
    """Hand the plugin's settings to submitit. The plugin would stop waiting at a dead job."""
    from hydra_plugins.hydra_submitit_launcher.config import BaseQueueConf
    from submitit import AutoExecutor

    logging.getLogger("submitit").setLevel(logging.ERROR)
    cluster = "slurm" if settings["_target_"].endswith("SlurmLauncher") else "local"
    common = {field.name for field in fields(BaseQueueConf)}
    parameters = {
        name if name in common else f"{cluster}_{name}": value
        for name, value in settings.items()
        if name != "_target_"
    }
    retries = {name: parameters.pop(name) for name in parameters.keys() & {"slurm_max_num_timeout"}}
    executor = AutoExecutor(parameters.pop("submitit_folder"), cluster, **retries)
    executor.update_parameters(**parameters)
    faults = {}
    # One array after another, so that `array_parallelism` holds for all together.
    for start in range(0, len(cells), MAX_ARRAY_JOBS):
        indices = range(len(cells))[start : start + MAX_ARRAY_JOBS]
        for index, job in zip(indices, executor.map_array(jobs, indices), strict=True):
            job.wait()
            if not job.paths.result_pickle.exists() or job.exception():
                faults[cells[index]] = f"job {job.job_id} is {job.state} (see {job.paths.stderr})"
    return faults


def _attempt_in_subprocess(job: Job) -> CellOutcome:
    """The death of one of joblib's own workers would end all other jobs."""
    with closing(LocalPool(1)) as pool:
        future = pool.submit(job)
        if (error := future.exception()) is not None and pool.is_death(error):
            return Failure("its worker died, perhaps for lack of memory", str(error))
        return future.result()
