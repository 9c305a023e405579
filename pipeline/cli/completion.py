"""Completing keys and values in a shell."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import get_args

from pipeline.config.catalog import Catalog
from pipeline.config.hydra_app import run_hydra
from pipeline.config.options import Format, Goal, Reuse, Stage
from pipeline.core.errors import InputError
from pipeline.workflow.arguments import (
    OPTION_TYPES,
    part_groups,
    setting_keys,
    typed_values,
    without_user_dirs,
)

OPTION_CHOICES = {"stage": Stage, "reuse": Reuse, "format": Format, "search.goal": Goal}


def serve_shell(arguments: list[str]) -> None:
    """Hydra prints the script that installs completion, and we answer that script's queries."""
    if not any(argument.startswith("query=") for argument in arguments):
        if not any(argument.startswith(("install=", "uninstall=")) for argument in arguments):
            raise InputError('Install completion with: eval "$(rc-repro -sc install=bash)"')
        run_hydra(lambda job: None, arguments, [], Path())
        return
    *earlier, last = os.environ.get("COMP_LINE", "").split(" ")
    with suppress(InputError):  # a half-written line has no offers, and no errors
        words, user_dirs = without_user_dirs(earlier)
        offers = completions(last, typed_values(words), Catalog(user_dirs))
        sys.stdout.writelines(f"{offer}\n" for offer in offers)


def completions(word: str, typed: dict[str, str], catalog: Catalog) -> list[str]:
    """Return what a word may become. Hydra alone would offer a figure's folders as groups."""
    key, is_value, _ = word.partition("=")
    if is_value:
        offers = [f"{key}={value}" for value in _values(key.lstrip("+"), catalog)]
    else:
        keys = {*OPTION_TYPES, *part_groups(), *setting_keys(typed, catalog)}
        offers = [f"{key}=" for key in sorted(keys)]
    return [offer for offer in offers if offer.startswith(word)]


def _values(key: str, catalog: Catalog) -> list[str]:
    if catalog.is_group(key):
        return catalog.names(key)
    if key == "paper":
        return sorted({"all", *(name.partition("/")[0] for name in catalog.names("figure"))})
    return list(get_args(OPTION_CHOICES.get(key)))
