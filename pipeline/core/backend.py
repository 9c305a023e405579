"""The seam at which another back end may take over a kernel's operations."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

TwinFinder = Callable[[str], Callable[..., Any]]
"""f(name) gives a back end's version of that operation."""

_FIND_TWIN: ContextVar[TwinFinder | None] = ContextVar("twin finder", default=None)


def has_twin(operation: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Mark an operation that every back end supplies. As it is written here, it is NumPy's."""

    @wraps(operation)
    def dispatch(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
        find_twin = _FIND_TWIN.get()
        chosen = find_twin(operation.__name__) if find_twin else operation
        return chosen(*arguments, **keywords)

    return dispatch


@contextmanager
def using_twins(find_twin: TwinFinder) -> Iterator[None]:
    token = _FIND_TWIN.set(find_twin)
    try:
        yield
    finally:
        _FIND_TWIN.reset(token)


def one_ahead(blocks: Iterable[Value]) -> Iterator[Value]:
    """Start each block before yielding the last, so that a device works while the host reads."""
    started: list[Value] = []
    for block in blocks:
        started.append(block)
        if len(started) > 1:
            yield started.pop(0)
    yield from started
