"""Cells, and the keys by which they are recognised."""

import json
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from pipeline.config.catalog import Catalog, Settings
from pipeline.config.components import TARGET, Component, build, flatten, identifying
from pipeline.core.components import Metric, Model, Task
from pipeline.core.errors import InputError, unknown_name
from pipeline.data.binding import bind_files
from pipeline.data.dataset import Dataset
from pipeline.data.weights import bind_weights
from pipeline.experiment.code import Code, CodeReader, targets_of
from pipeline.experiment.sources import digest, forget_edited

MAX_CELLS = 100_000

CellKey = tuple[str, str, int]


class MismatchError(InputError):
    """The model cannot do the task. Its cause says why."""


@dataclass(frozen=True, eq=False)
class Setup:
    """A model, a task and metrics that fit together: a cell without its seed."""

    model: Model
    task: Task
    metrics: tuple[Metric, ...]
    config: dict[str, Any]
    choices: dict[str, str]  # the files that it came from, which name it but do not identify it
    files: dict[str, Dataset]  # the user's files that the task reads, by its keys
    code: Code

    @cached_property
    def parameters(self) -> dict[str, Any]:
        return {**self.choices, **dict(flatten(self.config))}

    @cached_property
    def config_key(self) -> str:
        return digest(json.dumps(identifying(self.config), sort_keys=True))


@dataclass(frozen=True, eq=False)
class Cell:
    """The unit of computing, of reuse and of recording."""

    setup: Setup
    seed: int
    label: str = ""  # what sets it apart from its neighbours

    @property
    def key(self) -> CellKey:
        return self.setup.config_key, self.setup.code.key, self.seed

    @property
    def name(self) -> str:
        pairing = f"{self.setup.choices['model']} on {self.setup.choices['task']}"
        return ", ".join(filter(None, (pairing, self.label, f"seed {self.seed}")))


def require_few_cells(n_cells: int) -> None:
    if n_cells > MAX_CELLS:
        raise InputError(
            f"This asks for {n_cells:,} cells, and the limit for one command is {MAX_CELLS:,}. "
            "Use fewer seeds or a coarser grid, or split the command."
        )


def build_model(catalog: Catalog, settings: Settings) -> Component:
    _refresh(config := catalog.model(settings), catalog)
    return _build(bind_weights(config, settings), "model", Model)


def build_setup(catalog: Catalog, settings: Settings) -> Setup:
    """Build the objects, and refuse any that do not fit together. Nothing is simulated."""
    _refresh(configs := catalog.components(settings), catalog)
    task_config, files = bind_files(configs["task"])
    model = _build(bind_weights(configs["model"], settings), "model", Model)
    task = _build(task_config, "task", Task)
    selected = [name for name, config in configs["metric"].items() if TARGET in config]
    for name in configs["metric"].keys() - selected:
        raise unknown_name("selected metric", name, selected)
    if not selected:
        raise InputError(f"Name a metric: one of {', '.join(catalog.names('metric'))}.")
    metrics = {n: _build(configs["metric"][n], f"metric.{n}", Metric) for n in sorted(selected)}
    try:
        task.instance.check(model.instance)
    except InputError as error:
        pairing = f"Model '{settings['model']}' cannot do task '{settings['task']}'"
        raise MismatchError(f"{pairing}: {error}.") from error
    for name, metric in metrics.items():
        if missing := sorted(set(metric.instance.needs) - set(task.instance.observes)):
            raise InputError(
                f"Metric '{name}' needs {', '.join(missing)}, which task '{settings['task']}' "
                f"does not observe. It observes {', '.join(task.instance.observes)}. "
                + _fitting_text(catalog, task.instance)
            )
    metric_configs = {name: metric.config for name, metric in metrics.items()}
    config = {"model": model.config, "task": task.config, "metric": metric_configs}
    return Setup(
        model.instance,
        task.instance,
        tuple(metric.instance for metric in metrics.values()),
        config,
        {key: value for key, value in settings.items() if key != "metric" and "." not in key}
        | {f"file.{key}": dataset.path for key, dataset in files.items()}
        | {f"file.{key}": path for key, path in _named_files(configs["model"], model).items()},
        files,
        _reader_of(catalog).code_of(dict(flatten(config))),
    )


def fitting_metrics(catalog: Catalog, task: Any) -> dict[str, list[str]]:
    """Return the metrics that need only what the task observes, under "", and further ones.

    Those are under the settings that bring what they need, as the task's `observes_with` has them.
    """
    needs = {}
    with suppress(InputError):  # a user's file may be at fault
        for name, config in catalog.metrics().items():
            with suppress(InputError):
                needs[name] = {*_build(config, name, Metric).instance.needs}
    fitting = {}
    for settings, further in {"": (), **getattr(task, "observes_with", {})}.items():
        fitting[settings] = [name for name in needs if needs[name] <= {*task.observes, *further}]
        needs = {name: needed for name, needed in needs.items() if name not in fitting[settings]}
    return {settings: names for settings, names in fitting.items() if names}


def _fitting_text(catalog: Catalog, task: Task) -> str:
    return " ".join(
        f"{f'With {settings}, also' if settings else 'These metrics fit it'}: {', '.join(names)}."
        for settings, names in fitting_metrics(catalog, task).items()
    )


def _named_files(config: Any, model: Component) -> dict[str, str]:
    """Return the paths for which the model's canonical config has a hash."""
    hashed = dict(flatten(model.config))
    return {
        key: path
        for key, path in flatten(config)
        if isinstance(path, str) and f"{key}.values_sha256" in hashed
    }


@lru_cache(maxsize=1)
def _reader_of(catalog: Catalog) -> CodeReader:
    return CodeReader()  # each command has a catalog of its own


def _refresh(config: Any, catalog: Catalog) -> None:
    """Read the classes' files before they are imported, so that keys and objects agree."""
    forget_edited(_reader_of(catalog).sources(targets_of(dict(flatten(config)))))


def _build(config: Any, path: str, protocol: type) -> Component:
    component = build(config, path)
    members = [name for name in dir(protocol) if not name.startswith("_")]
    if missing := [name for name in members if not hasattr(component.instance, name)]:
        raise InputError(
            f"{path}: {config[TARGET]} is no {protocol.__name__}: it lacks {', '.join(missing)}."
        )
    return component
