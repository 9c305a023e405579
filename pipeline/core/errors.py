"""Errors that are the user's to fix, and the checks that raise them."""

import difflib
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, TypeVar

import numpy as np
from scipy.sparse import csr_array

Shape = tuple[int | None, ...]  # None stands for any size


class InputError(ValueError):
    """Bad input. The message names the cause, and is shown without a traceback."""


class FieldError(InputError):
    """A field has a bad value. Whoever knows where the object came from can say so."""

    def __init__(self, field: str, value: object, remedy: str) -> None:
        super().__init__(field, value, remedy)
        self.field, self.value, self.remedy = field, value, remedy

    def __str__(self) -> str:
        return f"{self.field}={self.value}: {self.remedy}"


class UnusableNetworkError(InputError):
    """No network that meets the model's own rules could be drawn. In a cell, that is a result."""


class DeviceError(Exception):
    """The device that ran a kernel's twin has failed."""


class DeviceMemoryError(DeviceError):
    """A cell does not fit in the device's memory."""


def unknown_name(what: str, name: object, known: Iterable[str]) -> InputError:
    """Return an error for a name that is not among the known ones, offering the nearest."""
    choices = sorted(known)
    nearest = difflib.get_close_matches(str(name), choices, n=1, cutoff=0.5)
    message = f"Unknown {what} '{name}'."
    if nearest:
        message += f" Did you mean '{nearest[0]}'?"
    if 0 < len(choices) <= 24:
        message += f" Choose from: {', '.join(choices)}."
    return InputError(message)


def whole_number(value: object, name: str, least: int = 0, most: float = math.inf) -> int:
    """Return a caller's argument as an int, or refuse it."""
    if (
        not isinstance(value, int | np.integer)
        or isinstance(value, bool)
        or not least <= value <= most
    ):
        span = f", {least} or more" if most == math.inf else f" from {least} to {most:,}"
        raise InputError(f"{name}={value!r}: must be a whole number{span}.")
    return int(value)


def require(holds: bool, owner: object, field: str, remedy: str) -> None:
    """Refuse a field's value unless the condition holds."""
    if not holds:
        raise FieldError(field, getattr(owner, field), remedy)


@dataclass(frozen=True, kw_only=True)
class Bounds:
    """Limits on a field, or on each of its items, as in ``leak: Annotated[float, Bounds(…)]``."""

    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None

    def __str__(self) -> str:
        limits = ((name, limit) for name, limit in vars(self).items() if limit is not None)
        return " and ".join(f"{name.replace('_', ' ')} {limit:g}" for name, limit in limits)

    def __contains__(self, value: float) -> bool:
        return (
            (self.above is None or value > self.above)
            and (self.at_least is None or value >= self.at_least)
            and (self.below is None or value < self.below)
            and (self.at_most is None or value <= self.at_most)
        )

    def enforce(self, owner: object, *fields: str) -> None:
        for field in fields:
            holds = all(item in self for item in _items(owner, field))
            require(holds, owner, field, f"must be {self}")


Number = TypeVar("Number")
Positive = Annotated[Number, Bounds(above=0)]
NonNegative = Annotated[Number, Bounds(at_least=0)]
require_positive = Bounds(above=0).enforce
require_non_negative = Bounds(at_least=0).enforce


class Bounded:
    """A dataclass that refuses values outside the `Bounds` of its fields, or of its bases'."""

    def __post_init__(self) -> None:
        for field, bounds in _declared_bounds(type(self).__mro__):
            bounds.enforce(self, field)


@cache
def _declared_bounds(classes: tuple[type, ...]) -> list[tuple[str, Bounds]]:
    return [
        (field, note)
        for declaring in reversed(classes)
        for field, annotation in vars(declaring).get("__annotations__", {}).items()
        for note in getattr(annotation, "__metadata__", ())
        if isinstance(note, Bounds)
    ]


def _items(owner: object, field: str) -> tuple[float, ...]:
    value = getattr(owner, field)
    require(value != (), owner, field, "needs at least one value")
    if value is None:
        return ()
    return value if isinstance(value, tuple) else (value,)


def require_shapes(owner: object, **shapes: Shape) -> None:
    """Refuse a field that is no array of real numbers with its shape, since kernels trust that."""
    for field, wanted in shapes.items():
        array = getattr(owner, field)
        is_real = isinstance(array, np.ndarray | csr_array) and array.dtype.kind in "biuf"
        require_fit(is_real, owner, f"{field} is no array of real numbers")
        fits = array.ndim == len(wanted) and all(
            size in (None, actual) for size, actual in zip(wanted, array.shape, strict=True)
        )
        needed = ", ".join("any" if size is None else str(size) for size in wanted)
        require_fit(fits, owner, f"{field} has the shape {array.shape}, and needs ({needed})")


def require_places(owner: object, field: str, n_places: int) -> None:
    """Refuse a field that is not a list of indices below `n_places`."""
    require_shapes(owner, **{field: (None,)})
    places = getattr(owner, field)
    fits = places.dtype.kind in "iu" and np.all((places >= 0) & (places < n_places))
    require_fit(fits, owner, f"{field} must be whole numbers below {n_places}")


def require_sizes(owner: object, part: object, **sizes: int) -> None:
    """Refuse a part whose sizes, such as `n_inputs`, differ. A user's own need not tell them."""
    for name, wanted in sizes.items():
        actual = getattr(part, name, None)
        what = f"its {type(part).__name__} has {name}={actual}, and needs {wanted}"
        require_fit(actual in (None, wanted), owner, what)


def require_fit(holds: Any, owner: object, fault: str) -> None:
    if not holds:
        raise InputError(f"{type(owner).__name__}: {fault}")
