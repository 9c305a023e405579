"""From the command line to requests, one for each job."""

import math
import os
import re
import shlex
import tempfile
import time
from contextlib import suppress
from dataclasses import fields
from itertools import product
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.types import Glob, Override
from omegaconf import DictConfig

from pipeline.config.catalog import (
    COMPONENT_ROOTS,
    CONFIG_FAULTS,
    Catalog,
    Settings,
    describe_config_fault,
)
from pipeline.config.components import TARGET, flatten
from pipeline.config.hydra_app import CONF_DIR, run_hydra
from pipeline.config.options import (
    Draw,
    Executor,
    Options,
    Profile,
    Publisher,
    Tuning,
    checked_options,
)
from pipeline.config.overrides import (
    Choice,
    Range,
    as_meant,
    choice_of,
    count_values,
    interval_of,
    parse,
    values_of,
)
from pipeline.core.errors import InputError, unknown_name
from pipeline.workflow.command import Command, Request

OVERRIDE = re.compile(r"(\+{0,2})(\w[\w./]*)=(.*)", re.DOTALL)
SHARED_BY_JOBS = (
    *("stage", "out", "reuse", "format", "executor", "budget_minutes", "store_wait_minutes"),
    *("search", "backend"),
)
OPEN_ROOTS = (*COMPONENT_ROOTS, "figure")  # their keys are checked by the classes that they name
OPTION_TYPES: dict[str, Any] = {
    f"{prefix}{option.name}": option.type
    for prefix, owner in (
        ("", Options),
        ("executor.", Executor),
        ("profile.", Profile),
        ("draw.", Draw),
        ("report.", Publisher),
    )
    for option in fields(owner)
} | {f"search.{name}": field.annotation for name, field in Tuning.model_fields.items()}
CONFIG_DIR_FLAGS = {"-cd", "--config-dir"}
MULTIRUN_FLAGS = {"-m", "--multirun"}
MAX_JOBS = 2000

Grid = dict[str, list[Any]]  # the values of each key


def read_command(arguments: list[str]) -> Command | None:
    """Read every job, and run none.

    All jobs of a multirun are then checked before any work starts, and share one set of workers.
    There is no command where Hydra has answered by itself, as for ``--help``.
    """
    started_s = time.monotonic()
    words, user_dirs = without_user_dirs(arguments)
    catalog = Catalog(user_dirs)
    catalog.make_importable()
    for_launcher = [a for a in words if re.match(r"\+*hydra[./]launcher\b", a)]
    jobs = _jobs([a for a in words if a not in for_launcher], catalog)
    requests = [_request(job, catalog) for job in jobs]
    if not requests:
        return None
    options = requests[0].options
    for key in SHARED_BY_JOBS:
        if any(getattr(request.options, key) != getattr(options, key) for request in requests):
            raise InputError(f"{key} cannot be swept: it is the same for all jobs of a multirun.")
    if "hydra/launcher=basic" in for_launcher:
        for_launcher = []
    if for_launcher and (options.budget_minutes or options.executor.name != "local"):
        raise InputError("A Hydra launcher goes with neither budget_minutes nor another executor.")
    if for_launcher and options.backend != "numpy":
        raise InputError("A Hydra launcher cannot share out GPUs. Give backend=jax an executor.")
    text = shlex.join(["rc-repro", *(a for a in arguments if not re.match(r"\+*stage=", a))])
    is_multirun = len(requests) > 1 or bool(MULTIRUN_FLAGS & set(arguments))
    return Command(requests, text, is_multirun, for_launcher, started_s)


def _jobs(words: list[str], catalog: Catalog) -> list[Settings]:
    typed = {k: text for k, text in typed_values(words).items() if not re.match(r"hydra[./]", k)}
    for_hydra = [w for w in words if not (m := OVERRIDE.fullmatch(w)) or m[2] not in typed]
    if typed_values(words).get("hydra/sweeper", "basic") != "basic":
        raise InputError(
            "hydra/sweeper: only Hydra's basic sweeper is supported. A search needs no other: "
            "give a range, as in -m 'model.leak=interval(0.1,1)' search.metric=rmse."
        )
    overrides = {key: _checked(key, typed, catalog) for key in typed}
    counts = [count_values(override) for override in overrides.values()]
    if (
        n_jobs := max(counts, default=1) if _is_search(overrides) else math.prod(counts)
    ) > MAX_JOBS:
        raise InputError(
            f"This sweep has {n_jobs:,} jobs, and the limit is {MAX_JOBS:,}. Use a coarser grid, "
            "or seeds=N, whose repeats are not jobs."
        )
    ranges = _ranges(overrides, catalog) if _is_search(overrides) else {}
    grid = {
        key: ranges[key].extremes[:1] if key in ranges else _values(override, catalog)
        for override in overrides.values()
        for key in [override.key_or_group]
    }
    if set(for_hydra) - MULTIRUN_FLAGS:
        # Hydra would take a key for a group wherever the user has a folder of that name.
        shadowed = {
            key: grid.pop(key)
            for key in list(grid)
            if not catalog.is_group(key) and any((d / key).is_dir() for d in catalog.user_dirs)
        }
        jobs = _jobs_by_hydra(grid, for_hydra, catalog)
        return [{**job, **rest, **ranges} for job in jobs for rest in _combinations(shadowed)]
    for key in (
        key for key, override in overrides.items() if override.is_sweep_override() and not for_hydra
    ):
        raise InputError(
            f"{key}={typed[key]} has several values. To sweep them, add --multirun or -m. For a "
            f"list, write '{key}=[…]', and for text, \"{key}='…'\"."
        )
    return [job | ranges for job in _combinations(grid)]


def _combinations(grid: Grid) -> list[dict[str, Any]]:
    return [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]


def _jobs_by_hydra(grid: Grid, for_hydra: list[str], catalog: Catalog) -> list[Settings]:
    """Hydra's own flags and keys are Hydra's to answer. They may change the jobs, or leave none."""
    jobs: list[Settings] = []

    def collect(_: DictConfig) -> None:
        overrides = list(map(parse, HydraConfig.get().overrides.task))
        for removed in (override for override in overrides if override.is_delete()):
            raise InputError(f"{removed.input_line}: keys cannot be removed. Give it a value.")
        jobs.append({override.key_or_group: override.value() for override in overrides})

    def prefix(key: str) -> str:
        if not catalog.is_group(key):
            return "++"
        # A figure selects no task here, so there is no part to override: it is appended.
        return "" if key.partition("/")[0] in grid else "+"

    written = [f"{prefix(key)}{key}={choice_of(values)}" for key, values in grid.items()]
    with tempfile.TemporaryDirectory() as scratch:
        try:
            run_hydra(collect, [*written, *for_hydra], catalog.user_dirs, Path(scratch))
        except CONFIG_FAULTS as error:
            raise InputError(describe_config_fault(error)) from error
    return jobs


def typed_values(arguments: list[str]) -> dict[str, str]:
    """Return the text that follows each key."""
    return {match[2]: match[3] for match in map(OVERRIDE.fullmatch, arguments) if match}


def part_groups() -> list[str]:
    """Return the groups, such as ``task/signal``, that replace a part of a component."""
    return [f"{root}/{p.name}" for root in COMPONENT_ROOTS for p in (CONF_DIR / root).glob("*/")]


def type_of(key: str, typed: dict[str, str], catalog: Catalog) -> Any:
    """Return the type of one of our options, or of an option of reading a file; otherwise None."""
    root, _, name = key.partition(".")
    if root != "task" or not name:
        return OPTION_TYPES.get(key)
    from pipeline.data.options import ReadOptions

    types: dict[str, Any] = {n: field.annotation for n, field in ReadOptions.model_fields.items()}
    types |= {"inputs": types["columns"], "data": str, "train_data": str}
    if name in types and ("task.data" in typed or "task.data" in setting_keys(typed, catalog)):
        return types[name]
    return None


def setting_keys(typed: dict[str, str], catalog: Catalog) -> list[str]:
    """Return the keys of the model and the task that are named, if they are."""
    chosen: Settings = {key: typed[key] for key in ("model", "task", "task.data") if key in typed}
    with suppress(InputError):
        config = (
            catalog.components(chosen) if "task" in chosen else {"model": catalog.model(chosen)}
        )
        return [key for key, _ in flatten(config) if not key.endswith(TARGET)]
    return []


def _is_search(overrides: dict[str, Override]) -> bool:
    return "search.trials" in overrides or any(o.is_interval_sweep() for o in overrides.values())


def _ranges(overrides: dict[str, Override], catalog: Catalog) -> dict[str, Range]:
    """A search chooses among all that would otherwise be swept."""
    swept = [override for override in overrides.values() if override.is_sweep_override()]
    if overrides.keys() & {"figure", "paper"}:
        raise InputError(
            "A search takes a model and a task. A figure tunes its conditions by 'search' in its "
            "YAML."
        )
    if not swept:
        raise InputError("search.trials needs a range, as in -m 'model.leak=interval(0.1,1)'.")
    for override in (override for override in swept if not _is_setting(override.key_or_group)):
        raise InputError(
            f"{override.input_line}: a search ranges over settings of the model and the task. Its "
            "repeats are search.seeds=N for a trial, and seeds=N for the best."
        )
    return {
        override.key_or_group: interval_of(override)
        if override.is_interval_sweep()
        else Choice(_values(override, catalog), override.is_range_sweep())
        for override in swept
    }


def without_user_dirs(arguments: list[str]) -> tuple[list[str], list[Path]]:
    """Return the other words, and the folders that ``--config-dir`` names."""
    others, folders, words = [], [], iter(arguments)
    for word in words:
        flag, is_joined, joined = word.partition("=")
        if flag not in CONFIG_DIR_FLAGS:
            others.append(word)
            continue
        named = joined if is_joined else next(words, "")
        if not named or not (folder := Path(_home_expanded(named))).is_dir():
            raise InputError(f"--config-dir {named}: there is no such folder.")
        folders.append(folder)
    return others, folders


def _checked(key: str, typed: dict[str, str], catalog: Catalog) -> Override:
    """Refuse an unknown key with the nearest known one. A class checks those that configure it."""
    text = typed[key]
    if catalog.is_group(key.replace(".", "/")):
        key = key.replace(".", "/")
    is_open = _is_setting(key) or key.startswith(("executor.options", "study_seeds"))
    if not is_open and key not in OPTION_TYPES:
        raise unknown_name("key", key, [*OPTION_TYPES, *part_groups(), *_dotted_guesses(key)])
    return as_meant(key, text, type_of(key, typed, catalog))


def _values(override: Override, catalog: Catalog) -> list[Any]:
    key, is_group = override.key_or_group, catalog.is_group(override.key_or_group)
    if isinstance(glob := override.value(), Glob):
        # Not left to Hydra, which finds no figure in a folder, and would take the shared parts.
        if not is_group or not (names := glob.filter(catalog.names(key))):
            raise InputError(
                f"{override.input_line} matches nothing. glob() chooses among a group's files."
            )
        return names
    for choice in values_of(override) if is_group else ():
        catalog.require_option(key, choice)
    return values_of(override)


def _is_setting(key: str) -> bool:
    return re.split(r"[./]", key)[0] in OPEN_ROOTS


def _dotted_guesses(key: str) -> list[str]:
    return [f"{root}.{key.partition('.')[2]}" for root in OPEN_ROOTS] if "." in key else []


def _home_expanded(path: str) -> str:
    """Not every shell expands a ``~`` that follows ``=``, and make passes it on as it is."""
    return os.path.expanduser(path)  # noqa: PTH111 (that of Path raises for an unknown user)


def _request(job: Settings, catalog: Catalog) -> Request:
    options = checked_options(catalog.options({k: v for k, v in job.items() if not _is_setting(k)}))
    options.out = _home_expanded(options.out)
    settings = {key: value for key, value in job.items() if _is_setting(key)}
    return Request(options, catalog, settings.pop("figure", None), settings)
