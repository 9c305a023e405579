"""Work as counts of basic operations, and the rules that give it for each part of a cell.

A rule is registered for a class with ``@task_work.register`` and its siblings.
"""

from dataclasses import astuple, dataclass
from functools import singledispatch

FLOAT_BYTES = 8


class NoRuleError(Exception):
    """Nothing says what this class costs."""


@dataclass(frozen=True, kw_only=True)
class Work:
    """Operations in double precision; count single precision as half.

    A sum is one stage after another with all their arrays alive, and a product is repetition,
    which needs no more memory.
    """

    calls: float = 0  # of NumPy on tiny arrays; about 15 operations on Python floats make one
    elements: float = 0  # in elementwise arithmetic, copies and matrix-vector products
    sparse_entries: float = 0  # multiply-adds in sparse products
    matrix_entries: float = 0  # multiply-adds in large matrix products
    tanh_values: float = 0
    sine_values: float = 0
    normal_draws: float = 0
    memory_bytes: float = 0

    def __add__(self, other: "Work") -> "Work":
        sums = map(sum, zip(astuple(self), astuple(other), strict=True))
        return Work(**dict(zip(vars(self), sums, strict=True)))

    def __rmul__(self, repeats: float) -> "Work":
        repeated = {name: repeats * count for name, count in vars(self).items()}
        return Work(**{**repeated, "memory_bytes": self.memory_bytes})


def arrays(n_values: float) -> Work:
    """Return the cost of holding that many doubles."""
    return Work(memory_bytes=FLOAT_BYTES * n_values)


@singledispatch
def task_work(task: object, model: object) -> Work:
    """Return the work of ``task.run(model)``."""
    raise NoRuleError(type(task).__name__)


@singledispatch
def metric_work(metric: object, task: object, model: object) -> Work:
    """Return the work of measuring, which for most metrics is too little to count."""
    return Work()


@singledispatch
def signal_work(signal: object, n_steps: int) -> Work:
    """Return the work of sampling a signal, which for most signals is too little to count."""
    return Work()


@singledispatch
def drive_work(model: object, n_inputs: int, n_steps: int) -> Work:
    """Return the work of drawing a reservoir and driving it, without keeping its features."""
    raise NoRuleError(type(model).__name__)


@singledispatch
def pattern_work(
    model: object,
    n_outputs: int,
    n_steps: int,
    n_trials: int,
    n_test_steps: int,
    n_test_trials: int,
) -> Work:
    """Return the work of learning a pattern and replaying it."""
    raise NoRuleError(type(model).__name__)
