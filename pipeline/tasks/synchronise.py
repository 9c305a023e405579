"""Synchronisation of free oscillators, against their coupling strength."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.core.capabilities import Start, Synchronising, require_capability
from pipeline.core.components import Observations
from pipeline.core.cost import Cost, stated, work
from pipeline.core.errors import (
    Bounded,
    NonNegative,
    Positive,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Series
from pipeline.core.streams import Streams


@lasting("pipeline.tasks.synchronise.Synchronisation")
@dataclass(frozen=True, kw_only=True)
class Synchronisation(Bounded):
    """One network runs at every coupling, from the same phases. It settles, and is then sampled.

    Parameters
    ----------
    start : {"random", "aligned"}
        Where a transition has hysteresis, these give its two branches.
    """

    couplings: NonNegative[tuple[float, ...]]
    start: Start
    settling_time: Positive[float]
    sample_interval: Positive[float]
    n_samples: int

    observes = ("mean_field", "velocity_variance")

    def __post_init__(self) -> None:
        super().__post_init__()
        require(bool(np.all(np.diff(self.couplings) > 0)), self, "couplings", "must increase")
        require(self.n_samples >= 2, self, "n_samples", "a variance needs at least 2")

    def check(self, model: object) -> None:
        require_capability(model, Synchronising)

    def run_cost(self, model: Any) -> Cost:
        duration = self.settling_time + self.n_samples * self.sample_interval
        # Free phases grow large, where a sine takes about twice as long.
        running = 2 * stated(model, "running_cost", duration, len(self.couplings))
        return running + work(held=4 * self.n_samples * len(self.couplings))

    def run(self, model: Synchronising, streams: Streams) -> Observations:
        oscillators = model.oscillators(np.array(self.couplings), self.start, streams)
        _, settled = oscillators.advance(self.settling_time)
        # Sums about the settled velocities keep the tiny variance of a locked network.
        total, total_squares = np.zeros((2, *settled.shape))
        mean_field = np.empty((self.n_samples, len(self.couplings)), complex)
        for row in mean_field:
            phases, velocities = oscillators.advance(self.sample_interval)
            row[:] = np.exp(1j * phases).mean(axis=1)
            total += velocities - settled
            total_squares += (velocities - settled) ** 2
        variance = np.maximum(total_squares / self.n_samples - (total / self.n_samples) ** 2, 0)
        time = self.settling_time + self.sample_interval * np.arange(1, self.n_samples + 1)
        by_coupling = {"task.couplings": self.couplings}
        return {
            "mean_field": Series(mean_field, {"time": time, **by_coupling}),
            "velocity_variance": Series(variance, {**by_coupling, "oscillator": None}),
        }
