"""Giving a model the matrices that its settings name."""

import hashlib
from collections.abc import Mapping
from functools import lru_cache
from os import PathLike, fspath
from typing import Any

import numpy as np
from scipy.sparse import issparse

from pipeline.config.components import TARGET, Component, parameters_of
from pipeline.core.errors import InputError
from pipeline.data.dataset import content_of
from pipeline.data.formats import read_matrices, read_table
from pipeline.data.options import MAX_ROWS, Account, ReadOptions
from pipeline.data.table import Column
from pipeline.data.values import numbers_of
from pipeline.models.connectivity import Weights

KEYS = ("weights", "input_weights")


def is_matrix(key: str, value: object) -> bool:
    """Whether a setting has weights in a form that no YAML could hold."""
    return key.rpartition(".")[2] in KEYS and (
        isinstance(value, Weights | PathLike) or bool(getattr(value, "shape", ()))
    )


def bind_weights(config: Any, settings: Mapping[str, Any], path: str = "model") -> Any:
    """Return a model's config with `Weights` for its paths and arrays, also in its parts.

    The config names a matrix by its entries, so its file may move or change its format. `n_units`
    follows from it, unless the settings have one, which the model then checks.
    """
    if not isinstance(config, dict) or TARGET not in config:
        return config
    bound = {key: bind_weights(value, settings, f"{path}.{key}") for key, value in config.items()}
    parameters = parameters_of(config, path)
    for key in reversed(KEYS):  # so that the recurrent weights have the last word on the size
        source = settings.get(f"{path}.{key}")
        source = source if is_matrix(key, source) else config.get(key)
        if key not in parameters or parameters[key].annotation != Weights | None:
            if is_matrix(key, source):  # a user's own setting of that name
                bound[key] = np.asarray(source).tolist()
        elif source is not None:
            weights = _weights(source, key, f"{path}.{key}")
            bound[key] = Component(weights, {"values_sha256": _hash(weights)})
            if f"{path}.n_units" not in settings:
                bound["n_units"] = weights.matrix.shape[0]
    return bound


def _weights(source: Any, key: str, setting: str) -> Weights:
    try:
        if isinstance(source, str | PathLike):
            setting += f"={source}"
            return _read(content_of(fspath(source)), key)
        return Weights.of(source)
    except InputError as error:
        remedy = ". Weights take no such option: save them as .npy" if "task." in str(error) else ""
        raise InputError(f"{setting}: {str(error).rstrip('.')}{remedy}.") from error


@lru_cache(maxsize=2)  # a sweep asks for one file many times
def _read(content: bytes, key: str) -> Weights:
    if (variables := read_matrices(content)) is None:
        return Weights.of(_table_entries(content))
    if len(variables) > 1:
        variables = {name: v for name, v in variables.items() if name == key} or {
            name: value
            for name, value in variables.items()
            if np.ndim(value) == 2 and value.dtype.kind in "biuf"
        }
    if len(variables) != 1:
        held = f"several matrices ({', '.join(variables)})" if variables else "no matrix"
        raise InputError(f"it holds {held}. Save the one that you mean alone, or call it '{key}'")
    (entries,) = variables.values()
    if issparse(entries):
        if max(entries.shape) > MAX_ROWS:
            raise InputError(f"it has the shape {entries.shape}, and the limit is {MAX_ROWS:,}")
        try:
            getattr(entries, "check_format", lambda: None)()  # SciPy's loops trust the indices
        except ValueError as error:
            raise InputError(f"this is no whole sparse matrix: {error}") from error
    return Weights.of(entries)


def _table_entries(content: bytes) -> Any:
    """The units' names or numbers may head the columns and the rows."""
    account = Account(ReadOptions(transpose=False))
    table = read_table(content, account)
    columns = [column for column in table.columns if column.kind != "empty"]
    naming = [column for column in columns if _names_rows(column, columns)]
    columns = [column for column in columns if column not in naming]
    if not columns:
        raise InputError("it holds no numbers")
    headings = [column.name for column in columns]
    for names in (column.cells.tolist() for column in naming):
        if names != headings and {*names} == {*headings}:
            raise InputError("its rows and its columns name the units in different orders")
    return np.column_stack([numbers_of(column, table, account) for column in columns])


def _names_rows(column: Column, columns: list[Column]) -> bool:
    """pandas leaves the corner above its index empty."""
    has_corner = column is columns[0] and not column.name and columns[-1].name is not None
    return has_corner or (column.kind == "text" and column in (columns[0], columns[-1]))


def _hash(weights: Weights) -> str:
    matrix = weights.matrix
    places = np.concatenate([matrix.shape, matrix.indptr, matrix.indices]).astype("<i8")
    return hashlib.sha256(places.tobytes() + matrix.data.astype("<f8").tobytes()).hexdigest()
