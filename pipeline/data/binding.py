"""Giving a task the files that its config names."""

import hashlib
from typing import Any

from pipeline.config.components import Component, parameters_of
from pipeline.config.spec import parse
from pipeline.core.errors import InputError
from pipeline.core.recording import Events, Recording
from pipeline.data.dataset import Dataset, read_events, read_series
from pipeline.data.reading import Reading


def takes_files(task: dict[str, Any]) -> bool:
    data = parameters_of(task, "task").get("data")
    return data is not None and data.annotation in (Recording, Events)


def bind_files(task: dict[str, Any]) -> tuple[dict[str, Any], Dataset]:
    """Return the config with its recordings in place of paths and options, and the main file.

    Any argument that is annotated `Recording` takes a path, but `inputs`: that takes columns of
    `data`. A recording's config is its content, so a file may be moved, and not changed.
    """
    annotations = {name: p.annotation for name, p in parameters_of(task, "task").items()}
    options = {k: v for k, v in task.items() if k in Reading.model_fields and k not in annotations}
    reading = parse(Reading, {k: v for k, v in options.items() if v is not None}, "task")
    bound = {key: value for key, value in task.items() if key not in options}
    takes_inputs = annotations.get("inputs") is Recording
    inputs = parse(Reading, {"columns": task.get("inputs")}, "task.inputs").columns
    if takes_inputs and not inputs:
        raise InputError("task.inputs needs the columns that are heard, as in task.inputs=[x].")
    if annotations["data"] is Events:
        dataset = read_events(_path(task, "data"), reading)
    else:
        dataset = read_series(_path(task, "data"), reading, inputs if takes_inputs and inputs else ())
    for name in (name for name, annotation in annotations.items() if annotation in (Recording, Events)):
        own = dataset if name in ("data", "inputs") else read_series(_path(task, name), reading)
        content = own.inputs if name == "inputs" else own.content
        if own is not dataset:
            dataset.notes.extend(f"{own.path}: {note}" for note in own.notes)
        arrays = b"".join(array.tobytes() for array in vars(content).values())
        identity = {"file_sha256": own.sha256, "values_sha256": hashlib.sha256(arrays).hexdigest()}
        bound[name] = Component(content, identity)
    return bound, dataset


def _path(task: dict[str, Any], key: str) -> str:
    if task.get(key) in (None, "", "???"):
        raise InputError(f"task.{key} needs a file, as in task.{key}=series.csv.")
    return str(task[key])
