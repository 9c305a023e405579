"""The YAML files, composed by Hydra."""

import copy
import json
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

import pipeline.config.options  # noqa: F401  (registers the schema that config.yaml names)
from pipeline.core.errors import InputError, unknown_name

Settings = Mapping[str, Any]
"""Overrides as on the command line: ``{"model": "esn", "model.n_units": 50}``."""

COMPONENT_ROOTS = ("model", "task", "metric")
DEFAULT_METRICS_KEY = "_metrics_"
FILE_SUFFIX = "_file"  # of the task that stands in for another when task.data names a file
CONFIG_FAULTS = (HydraException, OmegaConfBaseException, yaml.YAMLError, UnicodeDecodeError)

_PACKAGE = Path(__file__).parents[1]
# A wheel carries conf/ inside the package; a checkout has it beside the package.
CONF_DIR = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"


class Catalog:
    """Our configs, together with those in the user's folders."""

    def __init__(self, user_dirs: Iterable[Path] = ()) -> None:
        self.user_dirs = [directory.resolve() for directory in user_dirs]
        self._composed: dict[tuple[str, ...], DictConfig] = {}

    def is_group(self, key: str) -> bool:
        """Whether the key, such as ``model`` or ``task/signal``, chooses among files."""
        is_name = re.fullmatch(r"\w+(/\w+)*", key) is not None
        return is_name and any((root / key).is_dir() for root in (CONF_DIR, *self.user_dirs))

    def names(self, group: str) -> list[str]:
        """Return a group's options in natural order. Files that start with _ are shared parts."""
        pattern = "*/[!_]*.yaml" if group == "figure" else "[!_]*.yaml"
        found = {
            path.relative_to(root / group).with_suffix("").as_posix()
            for root in (CONF_DIR, *self.user_dirs)
            for path in (root / group).glob(pattern)
        }
        return sorted(found, key=lambda name: re.sub(r"\d+", lambda n: n[0].zfill(6), name))

    def require_option(self, group: str, choice: Any) -> None:
        """Refuse a choice, or a list of them, that the group does not have."""
        for name in choice if isinstance(choice, list) and group == "metric" else [choice]:
            if name not in self.names(group):
                raise unknown_name(group, name, self.names(group))

    def figure(self, name: str, edits: Settings) -> dict[str, Any]:
        """Return a figure's YAML as plain data, after edits such as ``figure.title``."""
        return _plain(self._compose({"figure": name}), edits, ("figure",))["figure"]

    def components(self, settings: Settings) -> dict[str, Any]:
        """Return the configs of the model, the task and the metrics, as plain data."""
        for key in settings:
            if (root := re.split(r"[./]", key)[0]) not in COMPONENT_ROOTS:
                raise unknown_name("setting", root, COMPONENT_ROOTS)
        choices = {key: value for key, value in settings.items() if self.is_group(key)}
        for group in ("model", "task"):
            if group not in choices:
                raise InputError(f"Name a {group}: one of {', '.join(self.names(group))}.")
        if "task.data" in settings and f"{choices['task']}{FILE_SUFFIX}" in self.names("task"):
            choices["task"] += FILE_SUFFIX
        if "metric" not in choices:
            choices["metric"] = list(self._compose(choices).task.get(DEFAULT_METRICS_KEY, []))
        edits = {key: value for key, value in settings.items() if key not in choices}
        components = _plain(self._compose(choices), edits, COMPONENT_ROOTS)
        components["task"].pop(DEFAULT_METRICS_KEY, None)
        return components

    def _compose(self, choices: Settings) -> DictConfig:
        overrides = tuple(f"{group}={json.dumps(choices[group])}" for group in sorted(choices))
        if overrides not in self._composed:
            for group, choice in choices.items():
                self.require_option(group, choice)
            search_path = json.dumps([f"file://{d}" for d in self.user_dirs], ensure_ascii=False)
            try:
                with initialize_config_dir(str(CONF_DIR), version_base="1.3"):
                    self._composed[overrides] = compose(
                        "config", [f"hydra.searchpath={search_path}", *overrides]
                    )
            except CONFIG_FAULTS as error:
                raise InputError(describe_config_fault(error)) from error
        return self._composed[overrides]


def describe_config_fault(error: BaseException) -> str:
    """Return what Hydra or OmegaConf had to say, without their debugging detail."""
    messages: list[str] = []
    cause: BaseException | None = error
    while cause is not None:
        text = re.split(r"\n\s*(?:full_key|Config search path|See https|To append)", str(cause))[0]
        if text.strip() and text.strip() not in " ".join(messages):
            messages.append(text.strip())
        cause = cause.__cause__
    return ": ".join(messages)


def _plain(config: DictConfig, edits: Settings, roots: tuple[str, ...]) -> dict[str, Any]:
    try:
        if edits:
            config = copy.deepcopy(config)
        for key, value in edits.items():
            OmegaConf.update(config, key, _as_literal(value), merge=False, force_add=True)
        return {root: OmegaConf.to_container(config[root], resolve=True) for root in roots}
    except (*CONFIG_FAULTS, ValueError, TypeError) as error:
        raise InputError(describe_config_fault(error)) from error


def _as_literal(value: Any) -> Any:
    """Escape text, so that a ``${…}`` in a path or a column's name is not interpolated."""
    if isinstance(value, str):
        return re.sub(r"(\\*)\$\{", lambda match: 2 * match[1] + r"\${", value)
    if isinstance(value, list):
        return [_as_literal(item) for item in value]
    if isinstance(value, dict):
        return {key: _as_literal(item) for key, item in value.items()}
    return value
