"""One key's type, default and meaning, in the words of YAML."""

import inspect
import math
import re
import textwrap
from collections.abc import Mapping
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import yaml
from pydantic import BaseModel, BeforeValidator

from pipeline.core.errors import Bounds
from pipeline.core.recording import Recording, Sequences
from pipeline.models.connectivity import Weights

MEANINGS = yaml.safe_load(Path(__file__).with_name("meanings.yaml").read_text())
UNEXPLAINED = "*Not yet described.*"
PLAIN_TYPES = {
    int: "integer",
    float: "number",
    bool: "boolean",
    str: "text",
    NoneType: "`null`",
    Any: "any",
    Recording: "path",
    Sequences: "path",
    Weights: "path",
}


def type_text(annotation, link=lambda cls: "part"):
    """`link` names a class that has keys of its own."""
    origin, parts = get_origin(annotation), get_args(annotation)
    inner = (
        [] if origin in (Literal, Annotated) else [type_text(p, link) for p in parts if p != ...]
    )
    if origin is Annotated:
        is_coerced = any(isinstance(part, BeforeValidator) for part in parts)
        text = type_text(parts[0], link)
        text = text.replace("list of", "one or more of") if is_coerced else text
        return ", ".join([text, *(str(part) for part in parts if isinstance(part, Bounds))])
    if origin is Literal:
        return ", ".join(f"`{part}`" for part in parts)
    if origin in (Union, UnionType):
        return " or ".join(dict.fromkeys(inner))
    if origin in (dict, Mapping):
        return "mapping" if inner[1] == "any" else f"mapping to {inner[1]}"
    if origin is list or ... in parts:
        return f"list of {inner[0]}"
    if origin is tuple:
        return f"({', '.join(inner)})"
    return PLAIN_TYPES.get(annotation) or link(annotation)


def value_text(value):
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_defaults=True)
    if isinstance(value, float) and math.isinf(value):
        return "none"
    written = yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, width=math.inf)
    return f"`{written.strip()[1:-1]}`"


def prose(cls):
    """Return a class's own docstring, up to its parameters."""
    return _docstring(cls)[0]


def meaning(cls, key):
    """Take it from the class, or else from the nearest base that explains the key."""
    for owner in cls.__mro__:
        package = owner.__module__.split(".")[-2:][0]  # tells apart two classes of one name
        listed = MEANINGS.get(f"{package}.{owner.__name__}") or MEANINGS.get(owner.__name__, {})
        for found in (listed, _docstring(owner)[1]):
            if key in found:
                return found[key]
    return MEANINGS["anywhere"].get(key)


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    cells = ([cell.replace("|", r"\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells) if rows else ""


def page(*blocks):
    note = (
        "<!-- Written by `make reference`. Edit the docstrings and the YAML, and not this page. -->"
    )
    return "\n\n".join(filter(None, (note, *blocks))) + "\n"


def _docstring(cls):
    written = inspect.cleandoc(vars(cls).get("__doc__") or "").replace("``", "`")
    written = re.sub(r"\bNone\b", "`null`", written)
    if written.startswith(f"{cls.__name__}("):  # a dataclass has made one up
        written = ""
    text, _, listed = written.partition("\n\nParameters\n----------\n")
    entries = re.findall(r"^(\w[\w, ]*?)(?: :.*)?\n((?: .*\n?)+)", listed, re.MULTILINE)
    return text, {
        name: " ".join(textwrap.dedent(words).split())
        for names, words in entries
        for name in names.split(", ")
    }
