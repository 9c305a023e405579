"""Keeping the start of a long test in full detail, so that a figure can draw it."""

from dataclasses import dataclass

import numpy as np

from pipeline.core.errors import require_positive
from pipeline.core.protocols import Measurements, Observations
from pipeline.core.series import Series


@dataclass(frozen=True, kw_only=True)
class Excerpt:
    """Records the target, the output and their `difference`: `n_samples`, `every` steps apart."""

    n_samples: int
    every: int = 1

    needs = ("output", "target")

    def __post_init__(self) -> None:
        require_positive(self, "n_samples", "every")

    def measure(self, observations: Observations) -> Measurements:
        kept = slice(0, self.n_samples * self.every, self.every)
        time = next(iter(observations["output"].axes))
        output, target = (observations[name].take(time, kept) for name in self.needs)
        difference = Series(output.values - target.aligned_to(output), output.axes)
        named = {"target": target, "output": output, "difference": difference}
        return {name: Series(s.values.astype(np.float32), s.axes) for name, s in named.items()}
