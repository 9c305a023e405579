"""The keys that the command line takes, and their completion in a shell."""

from contextlib import suppress
from dataclasses import fields
from typing import Any, get_args

from pipeline.config.catalog import COMPONENT_ROOTS, Catalog, Settings
from pipeline.config.components import TARGET, flatten
from pipeline.config.hydra_app import CONF_DIR
from pipeline.config.options import (
    Draw,
    Executor,
    Format,
    Goal,
    Options,
    Profile,
    Reuse,
    Stage,
    Tuning,
)
from pipeline.core.errors import InputError

OPEN_ROOTS = (*COMPONENT_ROOTS, "figure")  # their keys are checked by the classes that they name
OPTION_TYPES: dict[str, Any] = {
    f"{prefix}{option.name}": option.type
    for prefix, owner in (
        ("", Options),
        ("executor.", Executor),
        ("profile.", Profile),
        ("draw.", Draw),
    )
    for option in fields(owner)
} | {f"search.{name}": field.annotation for name, field in Tuning.model_fields.items()}
OPTION_CHOICES = {"stage": Stage, "reuse": Reuse, "format": Format, "search.goal": Goal}


def part_groups() -> list[str]:
    """Return the groups, such as ``task/signal``, that replace a part of a component."""
    return [f"{root}/{p.name}" for root in COMPONENT_ROOTS for p in (CONF_DIR / root).glob("*/")]


def type_of(key: str, given: dict[str, str], catalog: Catalog) -> Any:
    """Return the type of one of our options, or of an option of reading a file; otherwise None."""
    root, _, name = key.partition(".")
    if root != "task" or not name:
        return OPTION_TYPES.get(key)
    from pipeline.data.options import ReadOptions

    types: dict[str, Any] = {n: field.annotation for n, field in ReadOptions.model_fields.items()}
    types |= {"inputs": types["columns"], "data": str, "train_data": str}
    if name in types and ("task.data" in given or "task.data" in _settings(given, catalog)):
        return types[name]
    return None


def completions(word: str, given: dict[str, str], catalog: Catalog) -> list[str]:
    """Return what a word may become. Hydra alone would offer a figure's folders as groups."""
    key, is_value, _ = word.partition("=")
    if is_value:
        offers = [f"{key}={value}" for value in _values(key.lstrip("+"), catalog)]
    else:
        keys = {*OPTION_TYPES, *part_groups(), *_settings(given, catalog)}
        offers = [f"{key}=" for key in sorted(keys)]
    return [offer for offer in offers if offer.startswith(word)]


def _values(key: str, catalog: Catalog) -> list[str]:
    if catalog.is_group(key):
        return catalog.names(key)
    if key == "paper":
        return sorted({"all", *(name.partition("/")[0] for name in catalog.names("figure"))})
    return list(get_args(OPTION_CHOICES.get(key)))


def _settings(given: dict[str, str], catalog: Catalog) -> list[str]:
    """Return the keys of the model and the task that are named, if they are."""
    chosen: Settings = {key: given[key] for key in ("model", "task", "task.data") if key in given}
    with suppress(InputError):
        config = (
            catalog.components(chosen) if "task" in chosen else {"model": catalog.model(chosen)}
        )
        return [key for key, _ in flatten(config) if not key.endswith(TARGET)]
    return []
