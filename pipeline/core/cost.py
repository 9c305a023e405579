"""What a cell will cost, as each class states it beside its loop.

A task has ``run_cost(model)``. It asks a model for ``drive_cost(n_steps)`` or
``pattern_cost(n_outputs, training, test)``, and a signal for ``sample_cost(n_steps)``.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

SECONDS = {  # on the reference machine, in double precision
    "calls": 0.5e-6,  # of NumPy on tiny arrays
    "elements": 0.55e-9,  # in elementwise arithmetic, copies and matrix-vector products
    "sparse": 0.9e-9,  # multiply-adds in sparse products
    "matrix": 0.04e-9,  # multiply-adds in large matrix products
    "functions": 7e-9,  # values of tanh or sin, or normal draws
}
# A step on a GPU waits for its launch, and then for memory. These are rough, for an H100 or H200.
GPU_STEP_S = 7.5e-6
GPU_BYTES_PER_S = 3e12


class UnknownCostError(Exception):
    """A class does not state its cost."""


class TrialSize(NamedTuple):
    n_trials: int
    n_steps: int


@dataclass(frozen=True)
class Cost:
    """A sum is one stage after another, with all their arrays alive. A product is repetition.

    Of `cpu_s`, `twinned_s` go to operations that a GPU can take over, and would do in `gpu_s`.
    """

    cpu_s: float = 0.0
    memory_bytes: float = 0.0
    twinned_s: float = 0.0
    gpu_s: float = 0.0

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(
            self.cpu_s + other.cpu_s,
            self.memory_bytes + other.memory_bytes,
            self.twinned_s + other.twinned_s,
            self.gpu_s + other.gpu_s,
        )

    def __rmul__(self, repeats: float) -> "Cost":
        twinned_s, gpu_s = repeats * self.twinned_s, repeats * self.gpu_s
        return Cost(repeats * self.cpu_s, self.memory_bytes, twinned_s, gpu_s)

    def with_twin(self, n_steps: float = 0, n_bytes: float = 0, host_s: float = 0) -> "Cost":
        """Say that a GPU would do all but `host_s` of this, in so many steps and bytes read."""
        gpu_s = n_steps * GPU_STEP_S + n_bytes / GPU_BYTES_PER_S
        return replace(self, twinned_s=max(0, self.cpu_s - host_s), gpu_s=gpu_s)


def work(*, held: float = 0, **counts: float) -> Cost:
    """Return the cost of so many of each operation in `SECONDS`, with `held` doubles in memory."""
    return Cost(sum(SECONDS[name] * count for name, count in counts.items()), 8 * held)


def stated(owner: object, method: str, *sizes: Any) -> Cost:
    if not hasattr(owner, method):
        raise UnknownCostError(type(owner).__name__)
    return getattr(owner, method)(*sizes)


def driving(model: object, n_steps: float) -> Cost:
    """Return the cost of drawing a reservoir and driving it, without keeping its features."""
    return stated(model, "drive_cost", n_steps)


def sampling(signal: Any, n_steps: int) -> Cost:
    """A signal that states no cost is a formula."""
    return signal.sample_cost(n_steps) if hasattr(signal, "sample_cost") else work(held=n_steps)


def n_channels_of(signal: object) -> int:
    return getattr(signal, "n_points", 3)  # among few channels, their number costs nothing
