"""Watching a network run by itself after a pulse."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.core.capabilities import FreeRunner, require_capability
from pipeline.core.components import Observations
from pipeline.core.cost import Cost, TrialSize, stated, work
from pipeline.core.errors import InputError, require, require_non_negative, require_positive
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams


@lasting("pipeline.tasks.free_run.FreeRun")
@dataclass(frozen=True, kw_only=True)
class FreeRun:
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

    window_ms: tuple[int, int]
    sample_every_ms: int
    n_trials: int
    n_traced_units: int
    distances: tuple[int, ...]

    observes = ("is_active", "activity", "trial_spread", "output_rates", "lagged_products")

    def __post_init__(self) -> None:
        require_positive(self, "sample_every_ms", "n_trials", "distances")
        require_non_negative(self, "n_traced_units", "window_ms")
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
