"""Giving a task the files that its config names."""

import hashlib
from typing import Any

from pipeline.config.components import Component, parameters_of
from pipeline.config.spec import parse
from pipeline.core.errors import InputError
from pipeline.core.recording import Events, Recording
from pipeline.data.dataset import Dataset, read_events, read_series
from pipeline.data.reading import Reading


def bind_files(task: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Dataset]]:
    """Return the config with contents in place of paths and options, and the files by their keys.

    Each argument that is annotated `Recording` or `Events` takes a path, but for `inputs`, which
    takes columns of `data`. The config names a file by its content, so it may be moved.
    """
    parameters = parameters_of(task, "task")
    kinds = {k: p.annotation for k, p in parameters.items() if p.annotation in (Recording, Events)}
    if "data" not in kinds:
        return task, {}
    options = {k: v for k, v in task.items() if k in Reading.model_fields and k not in parameters}
    reading = parse(Reading, {k: v for k, v in options.items() if v is not None}, "task")
    inputs = _inputs(task) if kinds.pop("inputs", None) else ()
    files = {
        key: read_events(_path(task, key), reading)
        if kind is Events
        else read_series(_path(task, key), reading, inputs)
        for key, kind in kinds.items()
    }
    bound = {key: value for key, value in task.items() if key not in options}
    bound |= {key: _component(dataset.content, dataset) for key, dataset in files.items()}
    if inputs:
        bound["inputs"] = _component(files["data"].inputs, files["data"])
    return bound, files


def _inputs(task: dict[str, Any]) -> tuple[int | str, ...]:
    if not (inputs := parse(Reading, {"columns": task.get("inputs")}, "task.inputs").columns):
        raise InputError("task.inputs needs the columns that are heard, as in task.inputs=[x].")
    return inputs


def _component(content: object, dataset: Dataset) -> Component:
    values = hashlib.sha256(b"".join(array.tobytes() for array in vars(content).values()))
    return Component(content, {"file_sha256": dataset.sha256, "values_sha256": values.hexdigest()})


def _path(task: dict[str, Any], key: str) -> str:
    if task.get(key) in (None, "", "???"):
        raise InputError(f"task.{key} needs a file, as in task.{key}=series.csv.")
    return str(task[key])
