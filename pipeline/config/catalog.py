"""The YAML files, composed by Hydra."""

import copy
import json
import re
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

import yaml
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import GrammarParseError, InterpolationResolutionError, OmegaConfBaseException

from pipeline.config.defaults import with_defaults
from pipeline.config.hydra_app import CONF_DIR, compose
from pipeline.core.errors import InputError, unknown_name

Settings = Mapping[str, Any]
"""Overrides as on the command line: ``{"model": "esn", "model.n_units": 50}``."""

COMPONENT_ROOTS = ("model", "task", "metric")
DEFAULT_METRICS_KEY = "_metrics_"
DEFAULT_READING = "default"
PROTOCOL = "protocol"  # the group of settings that figures share
READINGS = "readings"  # a folder beside a paper's figures
LEAGUE_KEY = "_league_"
MAX_WATCHED_FILES = 1000
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
CONFIG_FAULTS = (HydraException, OmegaConfBaseException, yaml.YAMLError, UnicodeDecodeError)


class Catalog:
    """Our configs, together with those in the user's folders."""

    def __init__(self, user_dirs: Iterable[Path] = ()) -> None:
        self.user_dirs = [directory.resolve() for directory in user_dirs]
        self.is_group, self.outline = cache(self._is_group), cache(self._outline)
        self._composed = _compositions(_content_of([CONF_DIR, *self.user_dirs]) or object())

    def _is_group(self, key: str) -> bool:
        """Whether the key, such as ``model`` or ``task/signal``, chooses among files."""
        # A user's folders add to our groups. Any other, such as `out` or `data`, is just a folder.
        if not re.fullmatch(r"\w+(/\w+)*", key) or not (CONF_DIR / _root(key)).is_dir():
            return False
        return any((root / key).is_dir() for root in (CONF_DIR, *self.user_dirs))

    @property
    def config_dirs(self) -> list[str]:
        """The user's folders, as a command names them from the working directory."""
        here = Path.cwd().resolve()
        return [str(d.relative_to(here) if d.is_relative_to(here) else d) for d in self.user_dirs]

    def make_importable(self) -> None:
        """A user's classes live beside their configs, or where they work."""
        sys.path += [f for f in map(str, [*self.user_dirs, Path.cwd()]) if f not in sys.path]

    def names(self, group: str) -> list[str]:
        """Return a group's options in natural order. Files that start with _ are shared parts."""
        pattern = "*/[!_]*.yaml" if group == "figure" else "[!_]*.yaml"
        options = {
            path.relative_to(root / group).with_suffix("").as_posix()
            for root in (CONF_DIR, *self.user_dirs)
            for path in (root / group).glob(pattern)
        }
        return sorted(options, key=natural_order)

    def require_option(self, group: str, choice: Any) -> None:
        """Refuse a choice, or a list of them, that the group does not have."""
        for name in choice if isinstance(choice, list) and group == "metric" else [choice]:
            is_reading = group == "figure" and f"/{READINGS}/" in str(name)
            if name not in self.names(group) and not is_reading:
                raise unknown_name(group, name, self.names(group))

    def options(self, settings: Settings) -> Any:
        """Return the keys of the command itself, such as ``seed`` and ``executor.workers``."""
        choices = {key: value for key, value in settings.items() if self.is_group(key)}
        try:
            nodes = OmegaConf.create(self._composition("config", choices))
            for key in (key for key in settings if key not in choices):
                OmegaConf.update(nodes, key, _as_literal(settings[key]))
            return OmegaConf.to_container(nodes, resolve=True)
        except CONFIG_FAULTS as error:
            raise InputError(describe_config_fault(error)) from error

    def figure(self, name: str, edits: Settings) -> dict[str, Any]:
        """Return a figure's YAML as plain data, after edits such as ``figure.title``."""
        written = self._resolved({"figure": name, **edits}, ("figure",))["figure"]
        try:
            written = with_defaults(written)
        except InputError as error:
            raise InputError(f"figure {name}: {error}") from error
        if "studies" in written:
            written["studies"] = self._with_protocols(written["studies"])
        return written

    def _with_protocols(self, written: Any) -> Any:
        """Replace each ``protocol:`` by the settings of the files that it names, under its own."""
        if not isinstance(written, dict):
            return written
        settings = {key: self._with_protocols(value) for key, value in written.items()}
        named = settings.pop(PROTOCOL, [])
        shared: dict[str, Any] = {}
        for name in named if isinstance(named, list) else [named]:
            shared |= self._resolved({PROTOCOL: name}, (PROTOCOL,))[PROTOCOL]
        return shared | settings

    def readings(self, figure: str) -> list[str]:
        """Return the names of the readings that bear on an item."""
        paper, _, item = figure.partition("/")
        names = [n for n in self.names(f"figure/{paper}/{READINGS}") if n not in ("all", "default")]
        return [name for name in names if item in self.reading(paper, name).get("items", [item])]

    def reading(self, paper: str, name: str) -> dict[str, Any]:
        return self.figure(f"{paper}/{READINGS}/{name}", {})

    @cached_property
    def glossary(self) -> dict[str, Any]:
        return self._table("glossary")

    @cached_property
    def amendments(self) -> dict[str, Any]:
        return self._table("amendments")

    def cell_page(self, task: str) -> dict[str, Any] | None:
        """Return the page that a single cell of this task ends with, if it has one."""
        return self._table("sheets").get(task)

    def _table(self, name: str) -> dict[str, Any]:
        """Return our entries, and over them those of the user's folders."""
        terms: dict[str, Any] = {}
        for path in (root / f"{name}.yaml" for root in (CONF_DIR, *self.user_dirs)):
            try:
                terms |= yaml.load(path.read_bytes(), _LOADER) or {} if path.exists() else {}
            except (yaml.YAMLError, TypeError, ValueError) as error:
                raise InputError(f"{path} must be a mapping: {error}") from error
        return terms

    def components(self, settings: Settings) -> dict[str, Any]:
        """Return the configs of the model, the task and the metrics, as plain data."""
        for key in settings:
            if (root := _root(key)) not in COMPONENT_ROOTS:
                raise unknown_name("setting", root, COMPONENT_ROOTS)
        for group in ("model", "task"):
            if group not in settings:
                raise InputError(f"Name a {group}: one of {', '.join(self.names(group))}.")
        settings = dict(settings)
        self.require_option("task", settings["task"])
        if "task.data" in settings:
            on_data, task = self._table("tasks_on_data"), settings["task"]
            settings["task"] = on_data.get(
                f"{settings['model']} on {task}", on_data.get(task, task)
            )
        settings.setdefault("metric", self._written(settings, "task").get(DEFAULT_METRICS_KEY, []))
        components = self._resolved(settings, COMPONENT_ROOTS)
        components["task"].pop(DEFAULT_METRICS_KEY, None)
        components["model"].pop(LEAGUE_KEY, None)
        return components

    def model(self, settings: Settings) -> dict[str, Any]:
        """Return the config of a model alone."""
        config = self._resolved(settings, ("model",))["model"]
        return {key: value for key, value in config.items() if key != LEAGUE_KEY}

    def metrics(self) -> dict[str, Any]:
        """Return the configs of all metrics. They come together, as one may refer to another."""
        return self._resolved({"metric": self.names("metric")}, ("metric",))["metric"]

    def league_entry(self, model: str) -> Any:
        return self._resolved({"model": model}, ("model",))["model"].get(LEAGUE_KEY)

    def is_league(self, figure: str) -> bool:
        """Whether the figure is a comparison of our own, and no paper's item."""
        return "league" in self.outline(figure)

    def _outline(self, figure: str) -> dict[str, Any]:
        """Return at least a figure's title and claims, and its studies if it has no claims.

        Most files say that much themselves, and reading one is fifty times faster than composing.
        """
        with suppress(OSError, InputError, yaml.YAMLError, TypeError, KeyError, AttributeError):
            written = yaml.load((CONF_DIR / "figure" / f"{figure}.yaml").read_bytes(), _LOADER)
            written = with_defaults(written)
            named = [
                written["title"],
                *(claim.get("for_each") for claim in written.get("claims", [])),
            ]
            if ("claims" in written or "defaults" not in written) and "${" not in repr(named):
                return written
        return self.figure(figure, {})

    def _resolved(self, settings: Settings, roots: tuple[str, ...]) -> dict[str, Any]:
        # As plain data for as long as possible: OmegaConf's nodes would be most of a plan's time.
        config = {root: copy.deepcopy(self._written(settings, root)) for root in roots}
        for key, value in settings.items():
            if not self.is_group(key):
                _assign(config, key, _as_literal(value))
        if not (unresolved := [root for root in roots if "${" in repr(config[root])]):
            return config
        named = {root: part for root, part in config.items() if f"{{{root}." in repr(config)}
        try:
            nodes = OmegaConf.create(named | {root: config[root] for root in unresolved})
            return config | {r: OmegaConf.to_container(nodes[r], resolve=True) for r in unresolved}
        except (*CONFIG_FAULTS, ValueError, TypeError) as error:
            files = " or ".join(f"{r}/{settings[r]}.yaml" for r in unresolved if r in settings)
            raise InputError(f"{files}: {describe_config_fault(error)}") from error

    def _written(self, settings: Settings, root: str) -> Any:
        """Return what Hydra composes under one root, from the files that the settings choose."""
        choices = {k: v for k, v in settings.items() if _root(k) == root and self.is_group(k)}
        parts = self._composition("_parts", choices)
        if parts.keys() - {root} or not isinstance(parts.get(root, {}), dict):
            raise InputError(
                f"{' '.join(_overrides(choices))}: its file must be a mapping of the {root}'s own "
                "keys, without '@package _global_'."
            )
        return parts.get(root, {})

    def _composition(self, primary: str, choices: Settings) -> Any:
        if (key := (primary, *(overrides := _overrides(choices)))) not in self._composed:
            for group, choice in choices.items():
                self.require_option(group, choice)
            try:
                self._composed[key] = compose(primary, overrides, self.user_dirs)
            except CONFIG_FAULTS as error:
                fault = describe_config_fault(error)
                raise InputError(f"{' '.join(overrides)}: {fault}") from error
        return self._composed[key]


@lru_cache(maxsize=4)
def _compositions(content: object) -> dict[tuple[str, ...], Any]:
    """Composing takes a tenth of a second, so commands of one process share what is the same."""
    return {}


def _content_of(roots: list[Path]) -> tuple[tuple[int, Path, bytes], ...] | None:
    """Return all YAML files; or None if that is not quickly done, as for a home folder."""
    listed = [
        (n, path)
        for n, r in enumerate(roots)
        for path in islice(r.rglob("*"), MAX_WATCHED_FILES + 1)
    ]
    files = sorted(pair for pair in listed if pair[1].suffix == ".yaml")
    if len(listed) > MAX_WATCHED_FILES or any(p.is_symlink() for _, p in listed):
        return None
    with suppress(OSError):
        return tuple((n, path.relative_to(roots[n]), path.read_bytes()) for n, path in files)
    return None


def _overrides(choices: Settings) -> list[str]:
    return [f"{group}={json.dumps(choices[group])}" for group in sorted(choices)]


def natural_order(name: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(6), name)


def describe_config_fault(error: BaseException) -> str:
    """Return what Hydra or OmegaConf had to say, without their debugging detail."""
    messages: list[str] = []
    cause: BaseException | None = error
    advice = ""
    while cause is not None:
        text = re.split(r"\n\s*(?:full_key|Config search path|See https|To append)", str(cause))[0]
        if text.strip() and text.strip() not in " ".join(messages):
            messages.append(text.strip())
        if isinstance(cause, InterpolationResolutionError | GrammarParseError):
            advice = f" (in {cause.full_key}). For the text ${{, write \\${{ in YAML."
        cause = cause.__cause__
    return ": ".join(messages) + advice


def _root(key: str) -> str:
    return re.split(r"[./]", key)[0]


def _assign(config: Any, key: str, value: Any) -> None:
    *parents, last = key.split(".")
    try:
        for part in parents:
            config = config[int(part)] if isinstance(config, list) else config.setdefault(part, {})
        config[int(last) if isinstance(config, list) else last] = value
    except (AttributeError, IndexError, TypeError, ValueError):
        raise InputError(f"{key}: {'.'.join(parents)} has no such part.") from None


def _as_literal(value: Any) -> Any:
    """Escape text, so that a ``${…}`` in a path or a column's name is not interpolated."""
    if isinstance(value, str):
        return re.sub(r"(\\*)\$\{", lambda match: 2 * match[1] + r"\${", value)
    if isinstance(value, list):
        return [_as_literal(item) for item in value]
    if isinstance(value, dict):
        return {key: _as_literal(item) for key, item in value.items()}
    return value
