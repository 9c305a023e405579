"""Trained models as files: an ``.npz`` of arrays, with a JSON description and no pickles.

One of our parts is saved as its lasting id and its fields, and is loaded through its constructor,
which checks its shapes. A user's object is saved as its class's name and its attributes. Loading
imports no module but ours: any other class must have been imported already.
The description may also have labels, such as the names of columns, which the core never reads.
"""

import hashlib
import importlib
import io
import json
import sys
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

import numpy as np
from scipy import sparse

from pipeline.core.errors import InputError
from pipeline.core.files import write_files
from pipeline.core.identity import DECLARED, is_ours, locate, table
from pipeline.core.migration import from_format_1, from_format_2
from pipeline.core.series import Array

FORMAT_VERSION = 3
DESCRIPTION = "description"
PICKLE_HOOKS = ("__getstate__", "__setstate__", "__reduce__", "__reduce_ex__", "__del__")
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, RuntimeError),
    *(ArithmeticError, AttributeError, ImportError, LookupError, TypeError, ValueError),
)
PLAIN_TYPES: dict[Any, Any] = {int: int | np.integer, float: float | int | np.number, str: str}


class _UnreadableError(InputError):
    """The file may be whole, but cannot be read here."""


def save(trained: object, path: str | Path, labels: Mapping[str, Any] | None = None) -> None:
    write_files(_file(path).parent, {_file(path).name: save_bytes(trained, labels)})


def read(path: str | Path) -> bytes:
    try:
        return _file(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error


def _file(path: object) -> Path:
    if not isinstance(path, str | PathLike) or not Path(path).name:
        raise InputError(f"{path!r} is no path of a file.")
    return Path(path)


def save_bytes(trained: object, labels: Mapping[str, Any] | None = None) -> bytes:
    arrays: dict[str, Array] = {}
    model = _encode(trained, arrays, type(trained).__name__)
    document = {"format": FORMAT_VERSION, "model": model, "labels": labels or {}}
    document["sha256"] = _checksum(document, arrays)
    arrays[DESCRIPTION] = np.frombuffer(json.dumps(document).encode(), np.uint8)
    file = io.BytesIO()
    np.savez_compressed(file, **arrays)  # type: ignore[arg-type]
    return file.getvalue()


def load_bytes(content: bytes, origin: str) -> Any:
    try:
        with np.load(io.BytesIO(content), allow_pickle=False) as packed:
            arrays = dict(packed)
        document = json.loads(arrays.pop(DESCRIPTION).tobytes())
        if document["format"] > FORMAT_VERSION:
            raise _UnreadableError(f"{origin} is from a newer rc-repro. Upgrade to read it.")
        model = document["model"]
        if document["format"] == 1:
            model = from_format_1(model, arrays)
        elif document["sha256"] != _checksum(document, arrays):
            raise InputError("it has been altered since it was saved")
        if document["format"] < 3:
            model = from_format_2(model, arrays)
        return _decode(model, arrays)
    except _UnreadableError:
        raise
    except DAMAGE as error:
        cause = f": {error}" if isinstance(error, InputError) else ""
        raise InputError(f"{origin} is not a whole saved model{cause}.") from error


def labels_in(content: bytes) -> dict[str, Any]:
    """Return those of a whole saved model, without building it."""
    with np.load(io.BytesIO(content), allow_pickle=False) as packed:
        document = json.loads(packed[DESCRIPTION].tobytes())
    return dict(document["labels"]) if document["format"] >= 3 else {}


def _checksum(document: Mapping[str, Any], arrays: Mapping[str, Array]) -> str:
    checksum = hashlib.sha256(json.dumps(document["model"]).encode())
    if document["format"] >= 3:
        checksum.update(json.dumps(document["labels"]).encode())
    for name, array in sorted(arrays.items()):
        checksum.update(f"{name} {array.dtype.str} {array.shape}".encode() + array.tobytes())
    return checksum.hexdigest()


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
    if (identity := DECLARED.get(type(value))) and is_dataclass(value):
        values = {field.name: getattr(value, field.name) for field in fields(value)}
        return {"part": [identity.id, _encode_each(values, arrays, place)]}
    if not hasattr(value, "__dict__") or callable(value) or not _is_plain(type(value)):
        raise InputError(
            f"{place} is a {type(value).__name__}, which cannot be saved without pickle. "
            "Keep only arrays, numbers, text and plain objects of these in a model's attributes."
        )
    attributes = _encode_each(vars(value), arrays, place)
    return {"object": [type(value).__module__, type(value).__name__, attributes]}


def _encode_each(values: Mapping[str, Any], arrays: dict[str, Array], place: str) -> Any:
    return {name: _encode(value, arrays, f"{place}.{name}") for name, value in values.items()}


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
        case "part":
            id, values = content
            return _built(id, {name: _decode(item, arrays) for name, item in values.items()})
    module, name, attributes = encoded["object"]
    instance: object = object.__new__(_find_class(module, name))
    vars(instance).update({key: _decode(item, arrays) for key, item in attributes.items()})
    return instance


def _built(id: str, values: dict[str, Any]) -> Any:
    if id not in table().classes and id not in {identity.id for identity in DECLARED.values()}:
        raise _UnreadableError(f"The model uses {id}, which this rc-repro lacks. Try upgrading.")
    kind = locate(id)
    for field in fields(kind):
        if field.name in values and not _is_a(values[field.name], field.type):
            raise InputError(f"{kind.__name__}: {field.name} has a value of another kind")
    return kind(**values)


def _is_a(value: Any, annotation: Any) -> bool:
    """Check numbers, text, choices and our own parts. Constructors check the arrays."""
    if get_origin(annotation) is Annotated:
        return _is_a(value, get_args(annotation)[0])
    if get_origin(annotation) is Literal:
        return value in get_args(annotation)
    return isinstance(
        value, annotation if annotation in DECLARED else PLAIN_TYPES.get(annotation, object)
    )


def _find_class(module: str, name: str) -> type:
    if entry := table().classes.get(f"{module}.{name}"):
        module, _, name = entry.path.rpartition(".")
    if is_ours(module) and "__" not in module:
        importlib.import_module(module)
    if module not in sys.modules:
        raise _UnreadableError(
            f"The model uses {module}.{name}. Import {module}, and then load it."
        )
    kind = vars(sys.modules[module]).get(name)
    if not isinstance(kind, type) or not _is_plain(kind):
        raise _UnreadableError(f"The model uses {module}.{name}, which is not a plain class.")
    if kind in DECLARED and is_dataclass(kind):
        raise InputError(f"{name} must be saved by its fields")
    return kind


def _is_plain(kind: type) -> bool:
    """Whether its attributes are all of its state, and making or dropping one runs no code."""
    has_hook = any(hook in vars(base) for base in kind.__mro__[:-1] for hook in PICKLE_HOOKS)
    return not has_hook and kind.__module__.partition(".")[0] not in sys.stdlib_module_names
