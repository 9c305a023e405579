"""Trained models as files: an ``.npz`` of arrays, with a JSON description and no pickles.

An object is saved as its class's name and its attributes. Loading calls no constructor, and imports
no module but ours: any other class must have been imported already.
"""

import importlib
import io
import json
import sys
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from pipeline.core.errors import InputError
from pipeline.core.files import write_files
from pipeline.core.series import Array

FORMAT_VERSION = 1
DESCRIPTION = "description"
OUR_PACKAGE = __name__.partition(".")[0]
PICKLE_HOOKS = ("__getstate__", "__setstate__", "__reduce__", "__reduce_ex__", "__del__")


def save(trained: object, path: str | Path) -> None:
    """Write a trained model to a file."""
    write_files(Path(path).parent, {Path(path).name: save_bytes(trained)})


def load(path: str | Path) -> Any:
    """Read a trained model from a file."""
    return load_bytes(Path(path).read_bytes(), str(path))


def save_bytes(trained: object) -> bytes:
    arrays: dict[str, Array] = {}
    document = {"format": FORMAT_VERSION, "model": _encode(trained, arrays, type(trained).__name__)}
    arrays[DESCRIPTION] = np.frombuffer(json.dumps(document).encode(), np.uint8)
    file = io.BytesIO()
    np.savez_compressed(file, allow_pickle=False, **arrays)
    return file.getvalue()


def load_bytes(content: bytes, origin: str) -> Any:
    try:
        with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
            document = json.loads(arrays[DESCRIPTION].tobytes())
            if document["format"] > FORMAT_VERSION:
                raise InputError(f"{origin} is from a newer rc-repro. Upgrade to read it.")
            return _decode(document["model"], arrays)
    except InputError:
        raise
    except (zipfile.BadZipFile, EOFError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"{origin} is not a whole saved model.") from error


def _encode(value: Any, arrays: dict[str, Array], place: str) -> Any:
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind != "O":
        arrays[name := f"array{len(arrays)}"] = np.asarray(value)
        return {"array" if isinstance(value, np.ndarray) else "scalar": name}
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, np.dtype):
        return {"dtype": value.str}
    if isinstance(value, np.random.Generator):
        return {"generator": _encode(value.bit_generator.state, arrays, place)}
    if sparse.issparse(value):
        rows = value.tocsr()
        return {"csr": _encode((rows.data, rows.indices, rows.indptr, rows.shape), arrays, place)}
    if type(value) in (list, tuple):
        return {type(value).__name__: [_encode(item, arrays, place) for item in value]}
    if type(value) is dict:
        return {"dict": [_encode(list(item), arrays, place) for item in value.items()]}
    if not hasattr(value, "__dict__") or callable(value) or not _is_plain(type(value)):
        raise InputError(
            f"{place} is a {type(value).__name__}, which cannot be saved without pickle. "
            "Keep only arrays, numbers, text and plain objects of these in a model's attributes."
        )
    attributes = {k: _encode(item, arrays, f"{place}.{k}") for k, item in vars(value).items()}
    return {"object": [type(value).__module__, type(value).__name__, attributes]}


def _decode(encoded: Any, arrays: Any) -> Any:
    if not isinstance(encoded, dict):
        return encoded
    ((kind, content),) = encoded.items()
    match kind:
        case "array":
            return arrays[content]
        case "scalar":
            return arrays[content][()]
        case "dtype":
            return np.dtype(content)
        case "generator":
            generator = np.random.default_rng()
            generator.bit_generator.state = _decode(content, arrays)
            return generator
        case "csr":
            *parts, shape = _decode(content, arrays)
            matrix = sparse.csr_array(tuple(parts), shape=shape)
            matrix.check_format()  # the kernels trust the indices
            return matrix
        case "list" | "tuple" | "dict":
            container = {"list": list, "tuple": tuple, "dict": dict}[kind]
            return container([_decode(item, arrays) for item in content])
    module, name, attributes = encoded["object"]
    instance: object = object.__new__(_find_class(module, name))
    vars(instance).update({key: _decode(item, arrays) for key, item in attributes.items()})
    return instance


def _find_class(module: str, name: str) -> type:
    if module.partition(".")[0] == OUR_PACKAGE and "__" not in module:
        importlib.import_module(module)
    if module not in sys.modules:
        raise InputError(f"The model uses {module}.{name}. Import {module}, and then load it.")
    found = vars(sys.modules[module]).get(name)
    if not isinstance(found, type) or not _is_plain(found):
        raise InputError(f"The model uses {module}.{name}, which is not a plain class.")
    return found


def _is_plain(kind: type) -> bool:
    """Whether its attributes are all of its state, and making or dropping one runs no code."""
    has_hook = any(hook in vars(base) for base in kind.__mro__[:-1] for hook in PICKLE_HOOKS)
    return not has_hook and kind.__module__.partition(".")[0] not in sys.stdlib_module_names
