"""The arguments of the API, checked. Recordings are arrays, DataFrames, or a list of either."""

import warnings
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.config import components
from pipeline.core.capabilities import InputDriven, Reservoir, require_capability
from pipeline.core.errors import InputError, whole_number
from pipeline.core.recording import as_rows
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.readouts.tuning import MIN_ROWS


def arrays_of(data: Any, name: str) -> list[Array]:
    """Return each recording (time, channel)."""
    if not _lists_recordings(data, name):
        return [array_of(data, name)]
    arrays = [array_of(item, f"{name}[{index}]") for index, item in enumerate(data)]
    if len(widths := sorted({array.shape[1] for array in arrays})) > 1:
        raise InputError(f"The recordings of {name} differ in their channels: {widths}.")
    return arrays


def _lists_recordings(data: Any, name: str) -> bool:
    """A list may also hold the rows of one recording."""
    if not isinstance(data, list | tuple) or not data or not hasattr(data[0], "__len__"):
        return False
    lengths = {len(item) if hasattr(item, "__len__") else 0 for item in data}
    if len(lengths) > 1 or np.ndim(data[0]) > 1 or len(data) < MIN_ROWS:
        return True
    if (length := lengths.pop()) >= MIN_ROWS and length <= len(data):
        warnings.warn(
            f"{name} is taken as {len(data)} rows of {length} channels. Pass one array to say so, "
            "or give each recording the shape (time, 1).",
            stacklevel=5,
        )
    return length > len(data)


def array_of(data: Any, name: str) -> Array:
    if hasattr(data, "iloc"):
        from pipeline.data.frames import without_dates  # pandas is there already, or not needed

        data = without_dates(data, name)
    return as_rows(data, name=name)


def labels_of(labels: Any, n_sequences: int) -> Array:
    """Return one label for each sequence, as text or as numbers."""
    listed = np.asarray(labels, object)
    if listed.shape != (n_sequences,):
        raise InputError(
            f"labels has the shape {listed.shape}, and needs one label for each of the "
            f"{n_sequences} sequences."
        )
    for index, label in enumerate(listed):
        if not isinstance(label, str | Real | np.bool_) or label != label:
            raise InputError(f"labels[{index}] is {label!r}, and needs text or a number.")
    return np.array(listed.tolist())


def named_model(
    name: str, settings: Mapping[str, Any], config_dir: str | Path | None = None
) -> Any:
    """Return a model, as ``model=name`` configures it, with these settings changed."""
    from pipeline.config.catalog import Catalog  # only a name needs Hydra
    from pipeline.data.weights import bind_weights, is_matrix

    catalog = Catalog()
    if config_dir is not None or name not in catalog.names("model"):
        if not (folder := Path(config_dir or ".").expanduser()).is_dir():
            raise InputError(f"config_dir={str(config_dir)!r}: there is no such folder.")
        catalog = Catalog([folder])
        catalog.make_importable()
    named = {f"model.{key}": value for key, value in settings.items()}
    plain = {
        key: value.tolist() if isinstance(value, np.generic | np.ndarray) else value
        for key, value in named.items()
        if not is_matrix(key, value)
    }
    config = bind_weights(catalog.model({"model": name, **plain}), named)
    return components.build(config, "model").instance


def built(model: Any) -> Any:
    if isinstance(model, str | type):
        raise InputError(f"{model!r} is no model yet. Build one, as in rc.build('esn').")
    return model


def reservoir_of(model: Any, n_inputs: int, seed: Any) -> Reservoir:
    require_capability(built(model), InputDriven)
    return model.reservoir(n_inputs, Streams(whole_number(seed, "seed")))
