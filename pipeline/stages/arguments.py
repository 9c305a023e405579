"""From the command line, through Hydra, to requests."""

import math
import re
import shlex
import sys
import tempfile
import time
from dataclasses import fields
from itertools import pairwise
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString, RangeSweep
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf

from pipeline.config.catalog import (
    COMPONENT_ROOTS,
    CONFIG_FAULTS,
    Catalog,
    describe_config_fault,
)
from pipeline.config.hydra_app import run_hydra
from pipeline.config.options import Executor, Options, Profile, check_options
from pipeline.config.presets import CONF_DIR
from pipeline.core.errors import InputError, unknown_name
from pipeline.stages.request import Command, Request
from pipeline.stages.terminal import Terminal

OVERRIDE = re.compile(r"(\+{0,2})(\w[\w./]*)=(.*)", re.DOTALL)
OPEN_ROOTS = (*COMPONENT_ROOTS, "figure")
OPTION_KEYS = [
    *(option.name for option in fields(Options)),
    *(f"executor.{option.name}" for option in fields(Executor)),
    *(f"profile.{option.name}" for option in fields(Profile)),
]
SHARED_BY_JOBS = (
    *("stage", "out", "reuse", "format", "executor", "budget_minutes", "store_wait_minutes"),
)
PATH_KEYS = ("out", "evidence", "task.data", "task.train_data")
HIDDEN_INTERPOLATION = (
    "\ue000"  # stands for "${" while Hydra has a user's text, and would expand it
)
MULTIRUN_FLAGS = {"-m", "--multirun"}
MAX_JOBS = 2000  # Hydra takes about a tenth of a second to compose each


def read_command(arguments: list[str]) -> Command | None:
    """Let Hydra compose every job, and run none.

    All jobs of a multirun are then checked before any work starts, and share one set of workers.
    There is no command where Hydra has answered by itself, as for ``--help``.
    """
    started_s = time.monotonic()
    catalog = Catalog(user_dirs := _user_dirs(arguments))
    # A user's classes live beside their configs, or where they work.
    sys.path += [
        f for f in map(str, [*map(Path.resolve, user_dirs), Path.cwd()]) if f not in sys.path
    ]
    for_launcher = [a for a in arguments if re.match(r"\+*hydra[./]launcher\b", a)]
    requests = _compose([a for a in arguments if a not in for_launcher], catalog)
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
    text = shlex.join(["rc-repro", *(a for a in arguments if not re.match(r"\+*stage=", a))])
    is_multirun = len(requests) > 1 or bool(MULTIRUN_FLAGS & set(arguments))
    return Command(requests, text, is_multirun, for_launcher, started_s, Terminal(options.format))


def _compose(arguments: list[str], catalog: Catalog) -> list[Request]:
    requests: list[Request] = []
    given_keys = {argument.lstrip("+").partition("=")[0] for argument in arguments}
    checked = [_checked(argument, given_keys, catalog) for argument in arguments]
    checked.sort(key=lambda word: word not in MULTIRUN_FLAGS)  # Hydra refuses one among the keys
    if (n_jobs := math.prod(map(_count_values, checked))) > MAX_JOBS:
        raise InputError(
            f"This sweep has {n_jobs:,} jobs, and the limit is {MAX_JOBS:,}. Use a coarser grid, "
            "or seeds=N, whose repeats are not jobs."
        )
    with tempfile.TemporaryDirectory() as scratch:
        try:
            run_hydra(lambda job: requests.append(_request(job, catalog)), checked, Path(scratch))
        except CONFIG_FAULTS as error:
            raise InputError(describe_config_fault(error)) from error
    return requests


def _count_values(argument: str) -> int:
    """Count a sweep's values without listing them."""
    if not OVERRIDE.fullmatch(argument) or not (override := _parse(argument)).is_sweep_override():
        return 1
    if override.is_interval_sweep():
        raise InputError(f"{argument.lstrip('+')}: a sweep is a grid. List values, or use range().")
    if isinstance(values := override.value(), RangeSweep):
        span = (values.stop or 0) - (values.start or 0)
        if not values.step or span / values.step <= 0:
            raise InputError(f"{argument.lstrip('+')} has no values. Check its ends and its step.")
        return math.ceil(span / values.step)
    return len(values.list) if override.is_choice_sweep() else 1


def _user_dirs(arguments: list[str]) -> list[Path]:
    words = [part for word in arguments for part in re.split(r"(?<=^--config-dir)=", word)]
    named = [Path(b) for a, b in pairwise(words) if a in ("--config-dir", "-cd")]
    for folder in named:
        if not folder.is_dir():
            raise InputError(f"--config-dir {folder}: there is no such folder.")
    return named


def _checked(argument: str, given_keys: set[str], catalog: Catalog) -> str:
    """Refuse an unknown name with the nearest known one, which Hydra would not offer."""
    match = OVERRIDE.fullmatch(argument)
    if match is not None and match[2] == "hydra/sweeper" and match[3] != "basic":
        raise InputError(f"{argument}: only Hydra's basic sweeper, a grid, is supported.")
    if match is None or re.match(r"hydra[./]", match[2]):
        return argument
    _, key, text = match.groups()
    if catalog.is_group(key.replace(".", "/")):
        key = key.replace(".", "/")
    text = _quoted_if_needed(key, text.replace("${", HIDDEN_INTERPOLATION))
    override = _parse(f"{key}={text}")
    if catalog.is_group(key):
        if not override.is_sweep_override() or override.is_choice_sweep():
            is_sweep = override.is_sweep_override()
            for choice in override.sweep_iterator() if is_sweep else [override.value()]:
                catalog.require_option(key, choice)
        # A figure selects no task here, so there is no part to override: it is appended.
        is_appended = "/" in key and key.partition("/")[0] not in given_keys
        return f"{'+' * is_appended}{key}={text}"
    if key.startswith((*(f"{root}." for root in OPEN_ROOTS), "executor.options")):
        return f"++{key}={text}"  # the class that it configures checks the key
    if key not in OPTION_KEYS:
        groups = [
            f"{root}/{p.name}" for root in COMPONENT_ROOTS for p in (CONF_DIR / root).glob("*/")
        ]
        raise unknown_name("key", key, [*OPTION_KEYS, *groups, *_dotted_guesses(key)])
    return f"{key}={text}"


def _quoted_if_needed(key: str, text: str) -> str:
    """Quote a path or a column's name that Hydra's grammar would refuse or misread."""

    def quoted(part: str) -> str:
        return QuotedString(part, Quote.single).with_quotes()

    if key in PATH_KEYS and Path(text.replace(HIDDEN_INTERPOLATION, "${")).exists():
        return quoted(text)
    try:
        _parse(f"{key}={text}")
    except InputError:
        if re.match(r"['\"{]|\[.*['\"[]|(range|choice|interval|glob)\(", text):
            raise
        if text.startswith("[") and text.endswith("]"):
            return f"[{','.join(quoted(part.strip()) for part in text[1:-1].split(','))}]"
        return ",".join(map(quoted, text.split(",")))
    return text


def _restored(value: Any) -> Any:
    if isinstance(value, list):
        return [_restored(item) for item in value]
    if isinstance(value, dict):
        return {key: _restored(item) for key, item in value.items()}
    return value.replace(HIDDEN_INTERPOLATION, "${") if isinstance(value, str) else value


def _dotted_guesses(key: str) -> list[str]:
    return [f"{root}.{key.partition('.')[2]}" for root in OPEN_ROOTS] if "." in key else []


def _parse(argument: str) -> Any:
    key = argument.partition("=")[0]
    try:
        return OverridesParser.create().parse_override(argument)
    except HydraException as error:
        raise InputError(
            f"Cannot read {_restored(argument)}. Close its brackets and quotes; text that has any "
            f"needs quotes that reach Hydra, as in \"{key}='…'\"."
        ) from error


def _request(config: DictConfig, catalog: Catalog) -> Request:
    overrides = {}
    for override in map(_parse, HydraConfig.get().overrides.task):
        if override.is_delete():
            raise InputError(f"{override.input_line}: keys cannot be removed. Give it a value.")
        overrides[override.key_or_group] = _restored(override.value())
    plain = OmegaConf.masked_copy(
        config, [f.name for f in fields(Options) if f.name not in OPEN_ROOTS]
    )
    options = OmegaConf.to_object(OmegaConf.merge(OmegaConf.structured(Options), plain))
    assert isinstance(options, Options)
    options.out, options.evidence = _restored([options.out, options.evidence])
    check_options(options)
    settings = {k: v for k, v in overrides.items() if re.split(r"[./]", k)[0] in OPEN_ROOTS}
    return Request(options, catalog, settings.pop("figure", None), settings)
