"""Lending idle cores to one large cell, without changing its numbers.

Threaded BLAS orders its sums by the number of threads, and chaos amplifies the difference. So a
model splits its work into parts that are the same whatever the cores, and only their timing varies.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

Part = TypeVar("Part")
Outcome = TypeVar("Outcome")

_THREADS: ContextVar[ThreadPoolExecutor | None] = ContextVar("threads", default=None)


@contextmanager
def using_cores(n_cores: int) -> Iterator[None]:
    """Let `map_parts` use that many threads."""
    with ThreadPoolExecutor(n_cores) as threads:
        token = _THREADS.set(threads if n_cores > 1 else None)
        try:
            yield
        finally:
            _THREADS.reset(token)


def map_parts(function: Callable[[Part], Outcome], parts: Iterable[Part]) -> list[Outcome]:
    """Return the outcomes in order. Parts must share no random stream, nor arrays that they write.

    It pays where a part takes a millisecond or more, in NumPy calls that release the GIL.
    """
    if (threads := _THREADS.get()) is None:
        return [function(part) for part in parts]

    def alone(part: Part) -> Outcome:
        _THREADS.set(None)  # a part that waited for parts of its own could starve them
        return function(part)

    futures = [threads.submit(copy_context().run, alone, part) for part in parts]
    return [future.result() for future in futures]
