"""Objects from ``_target_`` configs, typed by their constructors' signatures."""

import inspect
import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from pydantic import PydanticUserError, TypeAdapter, ValidationError

from pipeline.core.errors import FieldError, InputError, unknown_name
from pipeline.core.identity import DECLARED, locate, table

TARGET = "_target_"


@dataclass(frozen=True, eq=False)
class Component:
    """An object, and its canonical config: defaults filled in, and 1 written 1.0 for a float."""

    instance: Any
    config: Any


def build(config: Any, path: str) -> Component:
    """Check and build the object that a config describes; `path` names it in errors."""
    parameters, factory = parameters_of(config, path), _locate(config[TARGET], path)
    for key in config:
        if key != TARGET and key not in parameters:
            raise unknown_name("key", f"{path}.{key}", (f"{path}.{name}" for name in parameters))
    arguments = {}
    for name, parameter in parameters.items():
        if name in config and config[name] != "???":
            arguments[name] = _argument(config[name], parameter.annotation, f"{path}.{name}")
        elif parameter.default is parameter.empty:
            raise InputError(f"{path}.{name} needs a value.")
        elif isinstance(parameter.default, str | int | float | tuple | None):
            arguments[name] = _argument(parameter.default, Any, f"{path}.{name}")
    try:
        instance = factory(**{name: arguments[name].instance for name in config if name != TARGET})
    except (ValueError, TypeError) as error:
        raise InputError(
            f"{path}{'.' if isinstance(error, FieldError) else ': '}{error}"
        ) from error
    canonical = {name: argument.config for name, argument in arguments.items()}
    target = DECLARED[factory].id if factory in DECLARED else config[TARGET]
    return Component(instance, {TARGET: target, **canonical})


def checked(factory: Any, arguments: dict[str, Any], path: str) -> Any:
    """Call a constructor with Python's values. Plain ones are checked as those of a config are."""
    parameters, values = _parameters(factory), dict(arguments)
    for name, argument in arguments.items():
        value = argument.item() if isinstance(argument, np.generic) else argument
        annotation = parameters[name].annotation
        if isinstance(value, str | int | float | None) and _validator(annotation):
            values[name] = _argument(value, annotation, f"{path}.{name}").instance
    return factory(**values)


def identifying(config: Any) -> Any:
    """Return a canonical config without the later fields that give the earlier behaviour."""
    if isinstance(config, list):
        return [identifying(item) for item in config]
    if not isinstance(config, dict):
        return config
    entry = table().classes.get(config.get(TARGET, ""))
    neutral = entry.added.items() if entry else ()
    return {key: identifying(item) for key, item in config.items() if (key, item) not in neutral}


def parameters_of(config: Any, path: str) -> dict[str, inspect.Parameter]:
    """Return the parameters of the class that a config names."""
    if not _is_component(config):
        raise InputError(f"{path} has no {TARGET}. Check its spelling, and that it is selected.")
    return _parameters(_locate(config[TARGET], path))


def flatten(config: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield the dotted keys of a nested config, with their values."""
    if isinstance(config, list) and any(map(_is_component, config)):
        config = dict(enumerate(config))
    if not isinstance(config, dict):
        yield prefix, config
        return
    for key, value in config.items():
        yield from flatten(value, f"{prefix}.{key}" if prefix else key)


def _is_component(value: Any) -> bool:
    return isinstance(value, dict) and TARGET in value


def _locate(target: Any, path: str) -> Any:
    try:
        factory = locate(target)
    except Exception as error:  # importing runs the user's code, which may raise anything
        raise InputError(f"{path}.{TARGET}={target}: {type(error).__name__}: {error}") from error
    if not callable(factory):
        raise InputError(f"{path}.{TARGET}={target}: this is not a class")
    return factory


@cache
def _parameters(factory: Any) -> dict[str, inspect.Parameter]:
    try:
        signature = inspect.signature(factory, eval_str=True)
    except NameError:  # annotations that exist only for type checkers
        signature = inspect.signature(factory)
    variadic = (inspect.Parameter.VAR_KEYWORD, inspect.Parameter.VAR_POSITIONAL)
    return {name: p for name, p in signature.parameters.items() if p.kind not in variadic}


@cache
def _validator(annotation: Any) -> TypeAdapter[Any] | None:
    if annotation is inspect.Parameter.empty or isinstance(annotation, str):
        return TypeAdapter(Any)
    try:
        return TypeAdapter(annotation)
    except PydanticUserError:
        return None


def _argument(value: Any, annotation: Any, path: str) -> Component:
    if isinstance(value, Component):
        return value
    if _is_component(value):
        return build(value, path)
    if isinstance(value, list) and any(map(_is_component, value)):
        parts = [build(item, f"{path}.{index}") for index, item in enumerate(value)]
        return Component(tuple(p.instance for p in parts), [p.config for p in parts])
    if (validator := _validator(annotation)) is None:
        if value is None and "None" in str(annotation):
            return Component(None, None)
        raise InputError(f"{path}={value}: this must be a config with a {TARGET}")
    try:
        # Strict JSON mode takes 1 for a float and a list for a tuple, but not true for a number.
        checked = validator.validate_json(json.dumps(value, allow_nan=False), strict=True)
    except ValidationError as error:
        reasons = dict.fromkeys(fault["msg"].removeprefix("Input ") for fault in error.errors())
        raise InputError(f"{path}={value}: {', or '.join(reasons)}") from None
    except ValueError:
        raise InputError(f"{path}={value}: must be finite") from None
    except TypeError:
        raise InputError(f"{path}={value}: must be a number, text or a list") from None
    return Component(checked, validator.dump_python(checked, mode="json"))
