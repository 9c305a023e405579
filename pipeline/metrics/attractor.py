"""Whether an orbit looks like a chaotic attractor."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.spatial import KDTree

from pipeline.core.errors import InputError, require_positive
from pipeline.core.protocols import Measurements, Observations
from pipeline.core.series import Array, Series
from pipeline.metrics.lyapunov import sano_sawada_spectrum


def orbit_distance(first: Array, second: Array, lag_steps: int) -> float:
    """Return the rms distance from each orbit's points to the nearest point of the other.

    A point is a state together with the state `lag_steps` later, so the motion counts as well as
    the shape. Both directions count, so an orbit must stay on the other and also cover it.
    """
    one, other = (np.hstack([orbit[:-lag_steps], orbit[lag_steps:]]) for orbit in (first, second))
    gaps = np.concatenate([KDTree(one).query(other)[0], KDTree(other).query(one)[0]])
    return float(np.sqrt(np.mean(gaps**2)))


def for_each_orbit(orbits: Series, measure: Callable[[Array], float], if_diverged: float) -> Series:
    """Measure each (time, channel) orbit of a series with the axes (time, …, channel)."""
    values = np.moveaxis(orbits.values, 0, -2)
    measured = np.full(values.shape[:-2], if_diverged)
    for index in np.ndindex(measured.shape):
        if np.all(np.abs(values[index]) < 1e100):  # beyond that, squares overflow
            measured[index] = measure(values[index])
    return Series(measured, dict(list(orbits.axes.items())[1:-1]))


@dataclass(frozen=True, kw_only=True)
class AttractorLikeness:
    """Compares the output with true stretches of the same length.

    `attractor_distance` is its mean distance from them, over their mean distance from one
    another: about 1 for another true stretch. `largest_lyapunov` is estimated from the output
    alone, per unit of its time axis.
    """

    lag_steps: int
    n_neighbours: int

    needs = ("output", "reference")

    def __post_init__(self) -> None:
        require_positive(self, "lag_steps", "n_neighbours")

    def measure(self, observations: Observations) -> Measurements:
        output, lag = observations["output"], self.lag_steps
        time = next(iter(output.axes.values()))
        if len(time) < (needed := 3 * lag + self.n_neighbours + 1):
            raise InputError(
                f"Attractor likeness needs {needed} test steps; there are {len(time)}."
            )
        stretches = list(observations["reference"].values.swapaxes(0, 1))
        baseline = np.mean([orbit_distance(*pair, lag) for pair in combinations(stretches, 2)])

        def distance(orbit: Array) -> float:
            return float(np.mean([orbit_distance(orbit, s, lag) for s in stretches]) / baseline)

        def exponent(orbit: Array) -> float:
            return sano_sawada_spectrum(orbit, time[1] - time[0], lag, self.n_neighbours)[0]

        return {
            "attractor_distance": for_each_orbit(output, distance, np.inf),
            "largest_lyapunov": for_each_orbit(output, exponent, np.nan),
        }


@dataclass(frozen=True, kw_only=True)
class EndPointGap:
    """How far apart the outputs of two learning rules end, in units of the target's spread."""

    needs = ("output", "target", "readout_one_sample_fewer")

    def measure(self, observations: Observations) -> Measurements:
        first, second = observations["output"].values[-1]
        spread = np.sqrt(observations["target"].values.var(axis=0).sum())
        gap = np.linalg.norm(first - second) / spread
        return {"end_point_gap": float(gap) if np.isfinite(gap) else np.inf}
