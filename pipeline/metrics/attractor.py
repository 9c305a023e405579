"""Whether an orbit looks like a chaotic attractor.

An *unlikeness* is 0 for another true stretch, and 1 for a control that has the true values but not
the true dynamics. Below one half, an orbit is nearer to the system than to that control.

The metrics of a continuation look at the first test trial. Their true stretches are as long as the
continuation, so "during" is comparable only if it is as long too.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Annotated

import numpy as np
from scipy.signal import find_peaks
from scipy.spatial import KDTree

from pipeline.core.components import Measurements, Observations
from pipeline.core.errors import (
    Bounded,
    Bounds,
    InputError,
    NonNegative,
    Positive,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series
from pipeline.metrics.lyapunov import has_diverged, spectrum_or_unknown

NEAR_SHARE = 0.75  # of the points; the rest may stray
ROUGHNESS = 0.3  # the noise that makes a field visibly rough, as a share of its s.d.
NEEDS = ("target", "output", "later_output", "reference")
PARTS = ("target", "during", "after")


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
class AttractorLikeness(Bounded):
    """Compares the output with true stretches of the same length.

    `attractor_unlikeness` is 0 for another true stretch, and 1 for a surrogate with random phases.
    `largest_lyapunov` is estimated from the output alone, per unit of its time axis. It is unknown
    for an orbit that allows no estimate, such as a cycle. `is_chaotic` is 1 if it is positive.
    """

    lag_steps: Positive[int]
    n_neighbours: Positive[int]

    needs = ("output", "reference")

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


def _orbits(observations: Observations, channels: tuple[int, ...] = ()) -> list[Array]:
    """Return the orbits (time, channel) of the PARTS, and then those of the true stretches."""
    target, during, after, reference = (observations[name].values for name in NEEDS)
    if "trial" in observations["target"].axes:
        target = target[:, 0]
    if max(channels, default=0) >= target.shape[1]:
        raise InputError(
            f"A metric asks for channel {max(channels)}, and the signal's channels are numbered "
            f"from 0 to {target.shape[1] - 1}."
        )
    orbits = [target, during[:, 0], after[:, 0], *reference.swapaxes(0, 1)]
    return [orbit[:, channels] if channels else orbit for orbit in orbits]


def _require_length(what: str, orbits: list[Array], n_steps: int) -> None:
    if (shortest := min(map(len, orbits))) < n_steps:
        raise InputError(
            f"{what} needs {n_steps} steps, and has {shortest}. "
            "Raise task.duration_s and task.continuation_s, or in a prediction task.n_test_steps."
        )


def _by_output(values: list[float]) -> Series:
    return Series(values, {"part": PARTS[1:]})


@lasting("pipeline.metrics.continuation.ContinuationLikeness", revision=2)
@dataclass(frozen=True, kw_only=True)
class ContinuationLikeness(Bounded):
    """`attractor_unlikeness`: 0 for another true stretch, and 1 for a surrogate with random phases.

    The distance is that within which three quarters of each orbit's points have a point of the
    other. A point is a state together with the state `lag_steps` later.

    Parameters
    ----------
    stride : int
        Every `stride`-th point is measured.
    n_modes : int or None
        For a field on a ring: compare the amplitudes of its longest waves, and not its channels.
        The same pattern at another place is the same behaviour, and true stretches drift apart
        so far that any output would look near them.
    """

    lag_steps: Positive[int]
    stride: Positive[int] = 1
    n_modes: Positive[int | None] = None

    needs = NEEDS

    def measure(self, observations: Observations) -> Measurements:
        orbits = _orbits(observations)
        _require_length("Attractor likeness", orbits, self.lag_steps + 1)
        orbits.append(surrogate(orbits[-1], control_rng()))
        if self.n_modes:
            orbits = [np.abs(np.fft.rfft(orbit)[:, : self.n_modes + 1]) for orbit in orbits]
        _, during, after, *stretches, control = orbits
        distance = partial(orbit_distance, lag_steps=self.lag_steps, stride=self.stride)
        unlike = unlikeness(distance, stretches, [control])
        return {"attractor_unlikeness": _by_output([unlike(during), unlike(after)])}


@lasting("pipeline.metrics.continuation.SpatialSpectrum", revision=2)
@dataclass(frozen=True, kw_only=True)
class SpatialSpectrum(Bounded):
    """`spatial_unlikeness`: 0 for a field as smooth as the true one, and 1 with 30% noise.

    The distance is the rms difference in the logarithm of the mean power of each wave.

    Parameters
    ----------
    floor : float
        This share of the true field's power is added to each wave, so that invisible ones count
        for nothing.
    """

    floor: Positive[float]

    needs = NEEDS

    @np.errstate(over="ignore")
    def measure(self, observations: Observations) -> Measurements:
        orbits = _orbits(observations)
        smooth = orbits[-1]
        orbits.append(smooth + control_rng().normal(0, ROUGHNESS * smooth.std(), smooth.shape))
        powers = [np.mean(np.abs(np.fft.rfft(orbit)) ** 2, axis=0) for orbit in orbits]
        floor = self.floor * powers[0].sum()
        _, during, after, *true, rough = (np.log(power + floor) for power in powers)
        unlike = unlikeness(lambda a, b: float(np.linalg.norm(a - b)), true, [rough])
        return {"spatial_unlikeness": _by_output([unlike(during), unlike(after)])}


@lasting("pipeline.metrics.continuation.ReturnMap", revision=2)
@dataclass(frozen=True, kw_only=True)
class ReturnMap(Bounded):
    """Each `maximum` of one channel against the `next_maximum` (Lorenz 1963).

    `return_map_unlikeness` is 0 for another true stretch, 1 for true maxima in random order, and ∞
    without two maxima.

    Parameters
    ----------
    min_prominence : float
        Ripples that stand out by less than this share of the target's range are no maxima.
    """

    channel: NonNegative[int]
    min_prominence: Annotated[float, Bounds(at_least=0, below=1)]

    needs = NEEDS

    def measure(self, observations: Observations) -> Measurements:
        curves = [orbit[:, 0] for orbit in _orbits(observations, (self.channel,))]
        maxima = [_maxima(curve, self.min_prominence * np.ptp(curves[0])) for curve in curves]
        maps = list(map(_successive_pairs, maxima))
        _, during, after, *true_maps = maps
        if not all(map(len, true_maps)):
            raise InputError(
                f"A return map needs two maxima of channel {self.channel} in each true stretch. "
                "Raise task.continuation_s, or in a prediction task.n_test_steps."
            )
        shuffled = map(control_rng().permutation, maxima[len(PARTS) :])
        unlike = unlikeness(cloud_distance, true_maps, list(map(_successive_pairs, shuffled)))
        padded = np.full((2, len(PARTS), max(map(len, maps))), np.nan)
        for index, pairs in enumerate(maps[: len(PARTS)]):
            padded[:, index, : len(pairs)] = pairs.T
        return {
            "maximum": Series(padded[0], {"part": PARTS, "peak": None}),
            "next_maximum": Series(padded[1], {"part": PARTS, "peak": None}),
            "return_map_unlikeness": _by_output([unlike(during), unlike(after)]),
        }


def _maxima(curve: Array, prominence: float) -> Array:
    return curve[[] if has_diverged(curve) else find_peaks(curve, prominence=prominence)[0]]


def _successive_pairs(maxima: Array) -> Array:
    return np.column_stack([maxima[:-1], maxima[1:]])


@lasting("pipeline.metrics.continuation.LyapunovSpectra", revision=2)
@dataclass(frozen=True, kw_only=True)
class LyapunovSpectra(Bounded):
    """`lyapunov`: the Sano–Sawada exponents of some channels, per unit of the system's own time.

    They are unknown for an orbit that allows no estimate, such as a cycle. `is_chaotic` is 1 if the
    largest is positive. `exponent_error` is the largest's difference from the target's, as a share
    of that; an orbit without an estimate counts with an exponent of 0.

    Parameters
    ----------
    stride : int
        The orbits are thinned by this factor, so that neighbours come from several passes.
    evolution_steps : int
        The time over which each local map is fitted, in steps before thinning.
    """

    channels: NonNegative[tuple[int, ...]]
    stride: Positive[int]
    evolution_steps: Positive[int]
    n_neighbours: int

    needs = (*NEEDS, "sample_interval")

    def __post_init__(self) -> None:
        super().__post_init__()
        is_whole = self.evolution_steps % self.stride == 0
        require(is_whole, self, "evolution_steps", f"must be a multiple of stride={self.stride}")
        is_enough = self.n_neighbours >= len(self.channels)
        require(is_enough, self, "n_neighbours", "must be at least the number of channels")

    def measure(self, observations: Observations) -> Measurements:
        orbits = _orbits(observations, self.channels)[: len(PARTS)]
        needed = 3 * self.evolution_steps + self.stride * (self.n_neighbours + 1)
        _require_length("A Lyapunov spectrum", orbits, needed)
        interval = self.stride * float(observations["sample_interval"].values)
        settings = interval, self.evolution_steps // self.stride, self.n_neighbours
        spectra = np.array([spectrum_or_unknown(x[:: self.stride], *settings) for x in orbits])
        of_target, largest = spectra[0, 0], np.nan_to_num(spectra[1:, 0])
        axes = {"part": PARTS, "exponent": np.arange(1, len(self.channels) + 1)}
        return {
            "lyapunov": Series(spectra, axes),  # type: ignore[arg-type]
            "is_chaotic": _by_output((largest > 0).astype(float).tolist()),
            "exponent_error": _by_output(np.abs(largest / of_target - 1).tolist()),
        }
