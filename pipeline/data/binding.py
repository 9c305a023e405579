"""Giving a task the files that its config names."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pipeline.config.components import Component, parameters_of
from pipeline.config.spec import parse
from pipeline.core.errors import InputError
from pipeline.core.recording import Events, Recording, Recordings, Sequences
from pipeline.data.dataset import Dataset, joined, read_events, read_series, spare_columns
from pipeline.data.options import ReadOptions


def bind_files(task: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Dataset]]:
    """Return the config with contents in place of paths and options, and the files by their keys.

    Each argument that is annotated `Recording`, `Recordings` or `Events` takes paths, but for
    `inputs` and `states`, which take columns of `data`. The config names a file by its content, so
    it may be moved. `later_inputs` gets the inputs' rows past the end of the signal.
    """
    parameters = parameters_of(task, "task")
    kinds = {
        key: parameter.annotation
        for key, parameter in parameters.items()
        if parameter.annotation in (Recording, Recordings, Events, Sequences)
    }
    if "data" not in kinds:
        return task, {}
    read_keys = (ReadOptions.model_fields.keys() & task.keys()) - parameters.keys()
    options = parse(ReadOptions, {k: task[k] for k in read_keys if task[k] is not None}, "task")
    are_named = "inputs" in parameters and task.get("inputs") is not None  # if they are optional
    inputs = _inputs(task) if kinds.pop("inputs", None) or are_named else ()
    bound, files = {key: value for key, value in task.items() if key not in read_keys}, {}
    if kinds["data"] is Sequences:
        return _bind_sequences(bound, options, inputs)
    states = _states(task, options, inputs) if (has_states := kinds.pop("states", None)) else ()
    for key, kind in kinds.items():
        files[key] = dataset = joined(
            [
                read_events(path, options)
                if kind is Events
                else read_series(path, options, (*inputs, *states))
                for path in _paths(task, key)
            ]
        )
        if len(dataset.parts) > 1 and kind != Recordings:
            raise InputError(
                f"task.{key} holds {len(dataset.parts)} recordings, and this task takes one. Give "
                "it a file with one, and no task.group."
            )
        bound[key] = _component([part.content for part in dataset.parts], dataset)
    heard = [part.inputs for part in files["data"].parts if part.inputs is not None]
    if has_states:
        files["data"].notes.append(f"The readout sees {', '.join(map(str, (*inputs, *states)))}.")
        bound["states"], n = _component(heard, files["data"]), len(inputs)
        heard = [Recording(part.values[:, :n], part.is_filled[:, :n]) for part in heard]
    if inputs:
        bound["inputs"] = _component(heard, files["data"])
    if inputs and "later_inputs" in parameters:
        later = [part.later_inputs for part in files["data"].parts]
        bound["later_inputs"] = _component(later, files["data"])
    return bound, files


def _bind_sequences(
    task: dict[str, Any], options: ReadOptions, inputs: Sequence[int | str]
) -> tuple[dict[str, Any], dict[str, Dataset]]:
    """`test_data` is read by the columns that were taken from `data`."""
    bound, files = dict(task), {}
    for key in ("data", "test_data") if task.get("test_data") is not None else ("data",):
        paths = _paths(task, key)
        if not isinstance(label := task.get("label"), int | str):
            raise InputError(
                "task.label needs the column of the classes, as in task.label=speaker."
            )
        dataset = joined([read_series(path, options, inputs, label) for path in paths])
        contents = [part.content for part in dataset.parts]
        heard = [part.inputs for part in dataset.parts if inputs and part.inputs is not None]
        sequences = Sequences(
            tuple(content.values for content in contents if isinstance(content, Recording)),
            np.array([part.label for part in dataset.parts]),
            tuple(recording.values for recording in heard),
        )
        config = _component([*contents, *heard], dataset).config
        config["labels_sha256"] = hashlib.sha256(
            repr(sequences.labels.tolist()).encode()
        ).hexdigest()
        bound[key] = Component(sequences, config)
        files[key] = replace(dataset, input_columns=())  # the trained model does not take them
        if options.columns is None:
            names = [column.name for column in dataset.columns]
            are_unique = all(names) and len({*names}) == len(names)
            columns = names if are_unique else [column.number for column in dataset.columns]
            options = options.model_copy(update={"columns": tuple(columns)})
    return bound, files


def _inputs(task: dict[str, Any]) -> tuple[int | str, ...]:
    if not (inputs := parse(ReadOptions, {"columns": task.get("inputs")}, "task.inputs").columns):
        raise InputError("task.inputs needs the columns that are heard, as in task.inputs=[x].")
    return inputs


def _states(
    task: dict[str, Any], options: ReadOptions, inputs: Sequence[int | str]
) -> Sequence[int | str]:
    if not options.columns:
        raise InputError(
            "task.columns needs what is read out of the states, as in task.columns=[y]."
        )
    if (
        named := parse(ReadOptions, {"columns": task.get("states")}, "task.states").columns
    ) is not None:
        return named
    return spare_columns(_paths(task, "data")[0], options, inputs)


def _component(contents: Sequence[object], dataset: Dataset) -> Component:
    """Several recordings go by the hash of their hashes, so that their borders count."""
    hashes = [
        hashlib.sha256(b"".join(array.tobytes() for array in vars(content).values())).hexdigest()
        for content in contents
    ]
    is_one = len(contents) == 1
    values = hashes[0] if is_one else hashlib.sha256(" ".join(hashes).encode()).hexdigest()
    config = {"file_sha256": dataset.sha256, "values_sha256": values}
    return Component(contents[0] if is_one else tuple(contents), config)


def _paths(task: dict[str, Any], key: str) -> list[str]:
    if (paths := task.get(key)) in (None, "", "???", []):
        raise InputError(f"task.{key} needs a file, as in task.{key}=series.csv.")
    return [str(path) for path in (paths if isinstance(paths, list) else [paths])]
