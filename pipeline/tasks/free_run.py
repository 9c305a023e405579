"""Watching a network run by itself after a pulse, also beside a perturbed twin."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.core.capabilities import FreeRunner, require_capability
from pipeline.core.components import Observations
from pipeline.core.cost import Cost, TrialSize, stated, work
from pipeline.core.errors import (
    Bounded,
    InputError,
    NonNegative,
    Positive,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams

MIN_SIZE_IN_ROUNDINGS = 1e4  # rounding errors add up over the steps, and then grow as it does


@lasting("pipeline.tasks.free_run.FreeRun")
@dataclass(frozen=True, kw_only=True)
class FreeRun(Bounded):
    """Nothing is learned. These are observed, every `sample_every_ms`:

    - `is_active`: for each unit, whether it keeps moving.
    - `activity`: a few active units in every trial, from before the pulse.
    - `trial_spread`: the root mean variance between the trials, over all active units.
    - `output_rates`: the output units in the first trial, within the window.
    - `lagged_products`: for each unit i and distance d, the sum of r[i] r[i + d] in that trial and
      window. Distance 0 comes first. Units are counted around a ring.

    Parameters
    ----------
    window_ms : (int, int)
        The part that is analysed. The trials end with it.
    """

    window_ms: NonNegative[tuple[int, int]]
    sample_every_ms: Positive[int]
    n_trials: Positive[int]
    n_traced_units: NonNegative[int]
    distances: Positive[tuple[int, ...]]

    observes = ("is_active", "activity", "trial_spread", "output_rates", "lagged_products")

    def __post_init__(self) -> None:
        super().__post_init__()
        start_ms, stop_ms = self.window_ms
        is_long_enough = stop_ms - start_ms >= 4 * self.sample_every_ms
        require(is_long_enough, self, "window_ms", "must hold at least 4 samples")

    def check(self, model: object) -> None:
        require_capability(model, FreeRunner)
        if max(self.distances) > (n_units := getattr(model, "n_units", np.inf)) / 2:
            raise InputError(
                f"task.distances reaches {max(self.distances)}, but no two of {n_units} units on a "
                "ring are that far apart"
            )

    def run_cost(self, model: Any) -> Cost:
        n_samples = (self.window_ms[1] - self.window_ms[0]) / self.sample_every_ms
        running = stated(model, "trials_cost", TrialSize(self.n_trials, self.window_ms[1]))
        n_products, n_kept = (1 + len(self.distances)) * model.n_units, n_samples * model.n_features
        watching = n_samples * work(elements=2 * n_products, held=n_products + 8 * n_kept)
        return stated(model, "drawing_cost") + running + watching

    def run(self, model: FreeRunner, streams: Streams) -> Observations:
        network = model.draw_free_network(streams)
        trials = network.start_trials(self.n_trials, streams.child("free run"))
        start_ms, stop_ms = self.window_ms
        times_ms = np.arange(stop_ms, trials.time_ms - 1, -self.sample_every_ms)[::-1]
        active, outputs = np.flatnonzero(network.is_active), network.output_units
        distances = (0, *self.distances)
        products = np.zeros((len(distances), len(network.is_active)))
        activity, spread, output_rates = [], [], []
        for time_ms in times_ms.tolist():
            trials.run_until(time_ms)
            rates = trials.rates
            activity.append(rates[outputs[: self.n_traced_units]].T)
            spread.append(_spread(rates[active]) if self.n_trials > 1 else 0.0)
            if time_ms > start_ms:
                output_rates.append(rates[outputs, 0])
                _add_lagged_products(products, rates[:, 0], distances)
        time_s = times_ms / 1000
        return {
            "is_active": Series(network.is_active, {"unit": None}),
            "activity": Series(activity, {"time_s": time_s, "trial": None, "unit": None}),
            "trial_spread": Series(spread, {"time_s": time_s}),
            "output_rates": Series(
                output_rates, {"time_s": time_s[times_ms > start_ms], "unit": None}
            ),
            "lagged_products": Series(products, {"distance": distances, "unit": None}),
        }


def _spread(rates: Array) -> float:
    return float(np.sqrt(np.ascontiguousarray(rates.T).var(axis=0, ddof=1).mean()))


def _add_lagged_products(sums: Array, rates: Array, distances: tuple[int, ...]) -> None:
    twice_round = np.tile(rates.astype(float), 2)
    for row, distance in zip(sums, distances, strict=True):
        row += twice_round[: len(row)] * twice_round[distance : distance + len(row)]


@lasting("pipeline.tasks.perturb.Perturbation")
@dataclass(frozen=True, kw_only=True)
class Perturbation(Bounded):
    """At time 0, `size` is added to every unit of each trial's twin, which has the same noise.

    `log_distance` is the logarithm of the distance between their states, relative to that at time
    0. Twins that have met are counted as one rounding error apart.
    """

    size: Positive[float]
    duration_ms: int
    sample_every_ms: Positive[int]
    n_trials: Positive[int]

    observes = ("log_distance",)

    def __post_init__(self) -> None:
        super().__post_init__()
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
