"""Following how a small perturbation grows in a network that runs by itself."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.core.capabilities import FreeRunner, require_capability
from pipeline.core.components import Observations
from pipeline.core.cost import Cost, TrialSize, stated, work
from pipeline.core.errors import InputError, require, require_positive
from pipeline.core.identity import lasting
from pipeline.core.series import Series
from pipeline.core.streams import Streams

MIN_SIZE_IN_ROUNDINGS = 1e4  # rounding errors add up over the steps, and then grow as it does


@lasting("pipeline.tasks.perturb.Perturbation")
@dataclass(frozen=True, kw_only=True)
class Perturbation:
    """At time 0, `size` is added to every unit of each trial's twin, which has the same noise.

    `log_distance` is the logarithm of the distance between their states, relative to that at time
    0. Twins that have met are counted as one rounding error apart.
    """

    size: float
    duration_ms: int
    sample_every_ms: int
    n_trials: int

    observes = ("log_distance",)

    def __post_init__(self) -> None:
        require_positive(self, "size", "sample_every_ms", "n_trials")
        is_long_enough = self.duration_ms >= self.sample_every_ms
        require(is_long_enough, self, "duration_ms", "must be at least sample_every_ms")

    def check(self, model: object) -> None:
        require_capability(model, FreeRunner)
        precision = getattr(model, "precision", "float64")
        if self.size < MIN_SIZE_IN_ROUNDINGS * np.finfo(precision).eps:
            raise InputError(
                f"a perturbation of {self.size:g} is lost in the rounding of {precision}; "
                "use model.precision=float64 and a task.size of at least 1e-11"
            )

    def run_cost(self, model: Any) -> Cost:
        twins = TrialSize(2 * self.n_trials, self.duration_ms)
        distances = work(held=(3 * self.n_trials + 5) * self.duration_ms / self.sample_every_ms)
        return stated(model, "drawing_cost") + stated(model, "trials_cost", twins) + distances

    def run(self, model: FreeRunner, streams: Streams) -> Observations:
        network = model.draw_free_network(streams)
        trials, twins = (network.start_trials(self.n_trials, streams.child("twins")) for _ in "ab")
        twins.run_until(0)
        twins.nudge(self.size)
        times_ms = np.arange(0, self.duration_ms + 1, self.sample_every_ms)
        distances = np.empty((len(times_ms), self.n_trials))
        for row, time_ms in zip(distances, times_ms.tolist(), strict=True):
            trials.run_until(time_ms)
            twins.run_until(time_ms)
            row[:] = np.linalg.norm(twins.states - trials.states, axis=0)
        log_distance = np.log(np.maximum(distances, np.finfo(float).eps) / distances[0])
        return {"log_distance": Series(log_distance, {"time_s": times_ms / 1000, "trial": None})}
