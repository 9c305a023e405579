"""From the command line, through Hydra, to requests."""

import os
import re
import sys
import tempfile
from dataclasses import fields
from itertools import pairwise
from pathlib import Path
from typing import Any
from unittest.mock import patch

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import OverrideParseException
from omegaconf import DictConfig, OmegaConf

from pipeline.config.catalog import (
    COMPONENT_ROOTS,
    CONF_DIR,
    CONFIG_FAULTS,
    Catalog,
    describe_config_fault,
)
from pipeline.config.options import Executor, Options, Profile, check_options
from pipeline.core.errors import InputError, unknown_name
from pipeline.stages.request import Request

OPEN_ROOTS = (*COMPONENT_ROOTS, "figure")
OPTION_KEYS = [
    *(option.name for option in fields(Options)),
    *(f"executor.{option.name}" for option in fields(Executor)),
    *(f"profile.{option.name}" for option in fields(Profile)),
]
SHARED_BY_JOBS = ("stage", "out", "reuse", "format", "executor")


def collect_requests(arguments: list[str]) -> list[Request]:
    """Let Hydra compose every job, and run none.

    All jobs of a multirun are then checked before any work starts, and share one set of workers.
    The list is empty where Hydra has answered by itself, as for ``--help``.
    """
    catalog = Catalog(_user_dirs(arguments))
    requests: list[Request] = []

    @hydra.main(str(CONF_DIR), "config", version_base="1.3")
    def collect(config: DictConfig) -> None:
        requests.append(_request(config, catalog))

    given_keys = {argument.lstrip("+").partition("=")[0] for argument in arguments}
    checked = [_checked(argument, given_keys, catalog) for argument in arguments]
    with tempfile.TemporaryDirectory() as scratch:
        # Without HYDRA_FULL_ERROR, Hydra would print a traceback of its own and exit.
        environment = {"HYDRA_FULL_ERROR": "1", "RC_REPRO_SCRATCH": scratch}
        with patch.dict(os.environ, environment), patch.object(sys, "argv", ["rc-repro", *checked]):
            try:
                collect()
            except CONFIG_FAULTS as error:
                raise InputError(describe_config_fault(error)) from error
    for key in SHARED_BY_JOBS:
        if any(getattr(r.options, key) != getattr(requests[0].options, key) for r in requests):
            raise InputError(f"{key} cannot be swept: it is the same for all jobs of a multirun.")
    return requests


def _user_dirs(arguments: list[str]) -> list[Path]:
    words = [part for word in arguments for part in re.split(r"(?<=^--config-dir)=", word)]
    named = [Path(b) for a, b in pairwise(words) if a in ("--config-dir", "-cd")]
    for folder in named:
        if not folder.is_dir():
            raise InputError(f"--config-dir {folder}: there is no such folder.")
    return named


def _checked(argument: str, given_keys: set[str], catalog: Catalog) -> str:
    """Refuse an unknown name with the nearest known one, which Hydra would not offer."""
    match = re.fullmatch(r"(\+{0,2})(\w[\w./]*)=(.*)", argument, re.DOTALL)
    if match is None or re.match(r"hydra[./]", match[2]):
        return argument
    _, key, text = match.groups()
    if catalog.is_group(key.replace(".", "/")):
        key = key.replace(".", "/")
    override = _parse(f"{key}={text}")
    if catalog.is_group(key):
        if not override.is_sweep_override() or override.is_choice_sweep():
            is_sweep = override.is_sweep_override()
            for choice in override.sweep_iterator() if is_sweep else [override.value()]:
                catalog.require_option(key, choice)
        # A figure selects no task here, so there is no part to override: it is appended.
        is_appended = "/" in key and key.partition("/")[0] not in given_keys
        return f"{'+' * is_appended}{key}={text}"
    if key.partition(".")[0] in OPEN_ROOTS and "." in key:
        return f"++{key}={text}"  # the class that it configures checks the key
    if key not in OPTION_KEYS:
        groups = [
            f"{root}/{p.name}" for root in COMPONENT_ROOTS for p in (CONF_DIR / root).glob("*/")
        ]
        raise unknown_name("key", key, [*OPTION_KEYS, *groups, *_dotted_guesses(key)])
    return f"{key}={text}"


def _dotted_guesses(key: str) -> list[str]:
    return [f"{root}.{key.partition('.')[2]}" for root in OPEN_ROOTS] if "." in key else []


def _parse(argument: str) -> Any:
    key, _, text = argument.partition("=")
    try:
        return OverridesParser.create().parse_override(argument)
    except OverrideParseException as error:
        raise InputError(
            f"Cannot read {argument}. Text with special characters needs quotes that reach Hydra, "
            f"as in \"{key}='{text}'\"."
        ) from error


def _request(config: DictConfig, catalog: Catalog) -> Request:
    overrides = {}
    for override in map(_parse, HydraConfig.get().overrides.task):
        if override.is_delete():
            raise InputError(f"{override.input_line}: keys cannot be removed. Give it a value.")
        overrides[override.key_or_group] = override.value()
    plain = OmegaConf.masked_copy(
        config, [f.name for f in fields(Options) if f.name not in OPEN_ROOTS]
    )
    options = OmegaConf.to_object(OmegaConf.merge(OmegaConf.structured(Options), plain))
    assert isinstance(options, Options)
    check_options(options)
    settings = {k: v for k, v in overrides.items() if re.split(r"[./]", k)[0] in OPEN_ROOTS}
    return Request(options, catalog, settings.pop("figure", None), settings)
