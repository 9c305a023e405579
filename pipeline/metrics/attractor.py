"""Whether an orbit looks like a chaotic attractor.

An *unlikeness* is 0 for another true stretch, and 1 for a control that has the true values but not
the true dynamics. Below one half, an orbit is nearer to the system than to that control.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np
from scipy.spatial import KDTree

from pipeline.core.components import Measurements, Observations
from pipeline.core.errors import InputError, require_positive
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series
from pipeline.metrics.lyapunov import has_diverged, spectrum_or_unknown

NEAR_SHARE = 0.75  # of the points; the rest may stray


def cloud_distance(one: Array, other: Array, stride: int = 1) -> float:
    """Return the distance within which most points of each set have a point of the other.

    Both directions count, so a set must stay on the other and also cover it. Every `stride`-th
    point looks for its nearest, among all points.
    """
    gaps = [KDTree(to).query(start[::stride])[0] for to, start in ((one, other), (other, one))]
    return float(max(np.quantile(one_way, NEAR_SHARE) for one_way in gaps))


def orbit_distance(first: Array, second: Array, lag_steps: int, stride: int = 1) -> float:
    """A point is a state with the state `lag_steps` later, so motion counts as well as shape."""
    one, other = (np.hstack([orbit[:-lag_steps], orbit[lag_steps:]]) for orbit in (first, second))
    return cloud_distance(one, other, stride)


def unlikeness(
    distance: Callable[[Array, Array], float], stretches: Sequence[Array], controls: Sequence[Array]
) -> Callable[[Array], float]:
    """Return f(x): how far x is along the way from the true stretches to the controls.

    It is unknown if the stretches are too short to be told from the controls.
    """

    def from_truth(x: Array) -> float:
        return float(np.mean([distance(x, stretch) for stretch in stretches]))

    near = np.mean([distance(*pair) for pair in combinations(stretches, 2)])
    far = np.mean([from_truth(control) for control in controls])
    way = far - near if far > near else np.nan
    return lambda x: (
        float((from_truth(x) - near) / way) if len(x) and not has_diverged(x) else np.inf
    )


def surrogate(orbit: Array, rng: np.random.Generator) -> Array:
    """Return the orbit's own values, in the order of a series with its spectrum and random phases.

    All channels get the same phases, which keeps their correlations (Prichard and Theiler 1994).
    """
    waves = np.fft.rfft(orbit, axis=0)
    phases = np.exp(2j * np.pi * rng.random((len(waves), 1)))
    ranks = np.fft.irfft(waves * phases, len(orbit), axis=0).argsort(axis=0).argsort(axis=0)
    return np.take_along_axis(np.sort(orbit, axis=0), ranks, axis=0)


def control_rng() -> np.random.Generator:
    """A yardstick is the same for every seed."""
    return np.random.default_rng(0)


@lasting("pipeline.metrics.attractor.AttractorLikeness", revision=2)
@dataclass(frozen=True, kw_only=True)
class AttractorLikeness:
    """Compares the output with true stretches of the same length.

    `attractor_unlikeness` is 0 for another true stretch, and 1 for a surrogate with random phases.
    `largest_lyapunov` is estimated from the output alone, per unit of its time axis. It is unknown
    for an orbit that allows no estimate, such as a cycle. `is_chaotic` is 1 if it is positive.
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
        control = surrogate(stretches[0], control_rng())
        unlike = unlikeness(partial(orbit_distance, lag_steps=lag), stretches, [control])

        def exponent(orbit: Array) -> float:
            return spectrum_or_unknown(orbit, time[1] - time[0], lag, self.n_neighbours)[0]

        largest = _for_each_orbit(output, exponent)
        return {
            "attractor_unlikeness": _for_each_orbit(output, unlike),
            "largest_lyapunov": largest,
            "is_chaotic": Series((largest.values > 0).astype(float), largest.axes),
        }


def _for_each_orbit(orbits: Series, measure: Callable[[Array], float]) -> Series:
    """Measure each (time, channel) orbit of a series with the axes (time, …, channel)."""
    values = np.moveaxis(orbits.values, 0, -2)
    measured = np.empty(values.shape[:-2])
    for index in np.ndindex(measured.shape):
        measured[index] = measure(values[index])
    return Series(measured, dict(list(orbits.axes.items())[1:-1]))


@lasting("pipeline.metrics.attractor.EndPointGap")
@dataclass(frozen=True, kw_only=True)
class EndPointGap:
    """How far apart the outputs of two learning rules end, in units of the target's spread."""

    needs = ("output", "target", "readout_one_sample_fewer")

    def measure(self, observations: Observations) -> Measurements:
        first, second = observations["output"].values[-1]
        spread = np.sqrt(observations["target"].values.var(axis=0).sum())
        gap = np.linalg.norm(first - second) / spread
        return {"end_point_gap": float(gap) if np.isfinite(gap) else np.inf}
