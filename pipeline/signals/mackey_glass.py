"""The delay equation of Mackey and Glass 1977."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pipeline.core.cost import Cost, work
from pipeline.core.errors import (
    Bounded,
    InputError,
    NonNegative,
    Positive,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array

MAX_LAG_STEPS = 1_000_000


@lasting("pipeline.signals.mackey_glass.MackeyGlass")
@dataclass(frozen=True, kw_only=True)
class MackeyGlass(Bounded):
    """Every `steps_per_sample`-th value after `burn_in_samples`, from a constant past `start`.

        dx/dt = production x(t − delay) / (1 + x(t − delay)^exponent) − decay x(t)

    It is integrated by the classical Runge–Kutta method, with the delayed value at half steps
    from cubic Hermite interpolation, which keeps the fourth order.
    """

    delay: Positive[float] = 17.0
    production: Positive[float] = 0.2
    decay: Positive[float] = 0.1
    exponent: Positive[float] = 10.0
    start: Positive[float] = 1.2
    step: Positive[float] = 0.5
    steps_per_sample: Positive[int] = 2
    burn_in_samples: NonNegative[int] = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        lag = self.delay / self.step
        remedy = f"must divide delay={self.delay} into at most {MAX_LAG_STEPS:,} steps"
        require(lag <= MAX_LAG_STEPS, self, "step", remedy)
        is_whole = round(lag) >= 2 and abs(lag - round(lag)) < 1e-9
        require(is_whole, self, "step", f"must divide delay={self.delay} into 2 or more steps")
        require(self.step * self.decay <= 1, self, "step", "must be at most 1 / decay")

    @property
    def sample_interval(self) -> float:
        return self.step * self.steps_per_sample

    def sample_cost(self, n_steps: int) -> Cost:
        return (n := self.burn_in_samples + n_steps) * work(
            calls=4 * self.steps_per_sample, held=6 * n
        )

    def sample(self, n_steps: int) -> Array:
        try:
            orbit = _integrate(self, self.burn_in_samples + n_steps)
        except OverflowError as error:
            raise InputError(
                f"The Mackey–Glass equation overflows with production={self.production:g}, "
                f"exponent={self.exponent:g} and start={self.start:g}. Lower them."
            ) from error
        return orbit[self.burn_in_samples :].copy()


@lru_cache(maxsize=4)  # every seed of a study asks for the same orbit
def _integrate(system: MackeyGlass, n_samples: int) -> Array:
    step, decay, lag = system.step, system.decay, round(system.delay / system.step)

    def supply(delayed: float) -> float:
        return float(system.production * delayed / (1 + abs(delayed) ** system.exponent))

    # The supply at the start, the middle and the end of each of the next `lag` steps.
    supplies = [(supply(system.start),) * 3] * lag
    x, orbit = system.start, np.empty((n_samples, 1))
    for index in range(n_samples * system.steps_per_sample):
        if index % system.steps_per_sample == 0:
            orbit[index // system.steps_per_sample] = x
        early, middle, late = supplies[index % lag]
        first = early - decay * x
        second = middle - decay * (x + step / 2 * first)
        third = middle - decay * (x + step / 2 * second)
        after = x + step / 6 * (first + 2 * (second + third) + late - decay * (x + step * third))
        halfway = (x + after) / 2 + step / 8 * (first - (late - decay * after))
        supplies[index % lag] = supply(x), supply(halfway), supply(after)
        x = after
    return orbit
