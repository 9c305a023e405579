"""Errors that are the user's to fix, and the checks that raise them."""

import difflib
import math
from collections.abc import Iterable

import numpy as np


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


def whole_number(given: object, name: str, least: int = 0, most: float = math.inf) -> int:
    """Return a caller's argument as an int, or refuse it."""
    if (
        not isinstance(given, int | np.integer)
        or isinstance(given, bool)
        or not least <= given <= most
    ):
        span = f", {least} or more" if most == math.inf else f" from {least} to {most:,}"
        raise InputError(f"{name}={given!r}: must be a whole number{span}.")
    return int(given)


def require(holds: bool, owner: object, field: str, remedy: str) -> None:
    """Refuse a field's value unless the condition holds."""
    if not holds:
        raise FieldError(field, getattr(owner, field), remedy)


def require_positive(owner: object, *fields: str) -> None:
    """Refuse fields, or items of tuple fields, that are not above zero."""
    for field in fields:
        require(all(item > 0 for item in _items(owner, field)), owner, field, "must be above 0")


def require_non_negative(owner: object, *fields: str) -> None:
    """Refuse fields, or items of tuple fields, that are below zero."""
    for field in fields:
        require(all(item >= 0 for item in _items(owner, field)), owner, field, "must be 0 or more")


def _items(owner: object, field: str) -> tuple[float, ...]:
    value = getattr(owner, field)
    require(value != (), owner, field, "needs at least one value")
    if value is None:
        return ()
    return value if isinstance(value, tuple) else (value,)
