"""Three-dimensional chaotic flows, integrated by the classical Runge–Kutta method."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pipeline.core.cost import Cost, work
from pipeline.core.errors import (
    Bounded,
    InputError,
    NonNegative,
    Positive,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array

Point = tuple[float, float, float]


@dataclass(frozen=True, kw_only=True)
class Flow(Bounded, ABC):
    """An orbit from `start`: every `steps_per_sample`-th point, after `burn_in_samples`."""

    step: Positive[float]
    start: Point
    steps_per_sample: Positive[int] = 1
    burn_in_samples: NonNegative[int] = 0

    @abstractmethod
    def slope(self, x: float, y: float, z: float) -> Point:
        """Return the time derivative."""

    @property
    def sample_interval(self) -> float:
        return self.step * self.steps_per_sample

    def sample_cost(self, n_steps: int) -> Cost:
        return (n := self.burn_in_samples + n_steps) * work(
            calls=4 * self.steps_per_sample, held=6 * n
        )

    def sample(self, n_steps: int) -> Array:
        return _integrate(self, self.burn_in_samples + n_steps)[self.burn_in_samples :].copy()


@lasting("pipeline.signals.flows.Lorenz")
@dataclass(frozen=True, kw_only=True)
class Lorenz(Flow):
    """The system of Lorenz 1963."""

    sigma: float = 10.0
    rho: float = 28.0
    beta: float = 8 / 3

    def slope(self, x: float, y: float, z: float) -> Point:
        return self.sigma * (y - x), x * (self.rho - z) - y, x * y - self.beta * z


@lasting("pipeline.signals.flows.Rossler")
@dataclass(frozen=True, kw_only=True)
class Rossler(Flow):
    """The system of Rössler 1976."""

    a: float = 0.2
    b: float = 0.2
    c: float = 5.7

    def slope(self, x: float, y: float, z: float) -> Point:
        return -y - z, x + self.a * y, self.b + z * (x - self.c)


@lru_cache(maxsize=8)  # every seed of a study asks for the same orbit
def _integrate(flow: Flow, n_samples: int) -> Array:
    # With three variables, Python's floats are several times faster than arrays.
    slope, step, half, sixth = flow.slope, flow.step, flow.step / 2, flow.step / 6
    x, y, z = flow.start
    orbit = np.empty((n_samples, 3))
    for sample in range(n_samples):
        orbit[sample] = x, y, z
        for _ in range(flow.steps_per_sample):
            x1, y1, z1 = slope(x, y, z)
            x2, y2, z2 = slope(x + half * x1, y + half * y1, z + half * z1)
            x3, y3, z3 = slope(x + half * x2, y + half * y2, z + half * z2)
            x4, y4, z4 = slope(x + step * x3, y + step * y3, z + step * z3)
            x += sixth * (x1 + 2 * (x2 + x3) + x4)
            y += sixth * (y1 + 2 * (y2 + y3) + y4)
            z += sixth * (z1 + 2 * (z2 + z3) + z4)
    if not np.isfinite(orbit).all():
        raise InputError(
            f"The {type(flow).__name__} orbit blows up at step={step}. Lower the step."
        )
    return orbit
