"""Whether an output has the character of a chaotic system, while it is learned and afterwards.

Each metric looks at the first test trial, and compares it with the true stretches in `reference`.
Each unlikeness is 0 for another true stretch, and 1 for a control that is unlike the system.
The stretches are as long as the continuation, so "during" is comparable only if it is as long too.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.signal import find_peaks

from pipeline.core.components import Measurements, Observations
from pipeline.core.errors import InputError, require, require_non_negative, require_positive
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series
from pipeline.metrics.attractor import (
    cloud_distance,
    control_rng,
    orbit_distance,
    surrogate,
    unlikeness,
)
from pipeline.metrics.lyapunov import has_diverged, spectrum_or_unknown

ROUGHNESS = 0.3  # the noise that makes a field visibly rough, as a share of its s.d.
NEEDS = ("target", "output", "later_output", "reference")
PARTS = ("target", "during", "after")


def _orbits(observations: Observations, channels: tuple[int, ...] = ()) -> list[Array]:
    """Return the orbits (time, channel) of the PARTS, and then those of the true stretches."""
    target, during, after, reference = (observations[name].values for name in NEEDS)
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
            "Raise task.duration_s and task.continuation_s."
        )


def _by_output(values: list[float]) -> Series:
    return Series(values, {"part": PARTS[1:]})


@lasting("pipeline.metrics.continuation.ContinuationLikeness", revision=2)
@dataclass(frozen=True, kw_only=True)
class ContinuationLikeness:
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

    lag_steps: int
    stride: int = 1
    n_modes: int | None = None

    needs = NEEDS

    def __post_init__(self) -> None:
        require_positive(self, "lag_steps", "stride", "n_modes")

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
class SpatialSpectrum:
    """`spatial_unlikeness`: 0 for a field as smooth as the true one, and 1 with 30% noise.

    The distance is the rms difference in the logarithm of each wave's mean power, over all wavelengths.

    Parameters
    ----------
    floor : float
        This share of the true field's power is added to each wave, so that invisible ones count
        for nothing.
    """

    floor: float

    needs = NEEDS

    def __post_init__(self) -> None:
        require_positive(self, "floor")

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
class ReturnMap:
    """Each `maximum` of one channel against the `next_maximum` (Lorenz 1963).

    `return_map_unlikeness` is 0 for another true stretch, 1 for true maxima in random order, and ∞
    without two maxima.

    Parameters
    ----------
    min_prominence : float
        Ripples that stand out by less than this share of the target's range are no maxima.
    """

    channel: int
    min_prominence: float

    needs = NEEDS

    def __post_init__(self) -> None:
        require_non_negative(self, "channel")
        require(0 <= self.min_prominence < 1, self, "min_prominence", "choose 0 <= share < 1")

    def measure(self, observations: Observations) -> Measurements:
        curves = [orbit[:, 0] for orbit in _orbits(observations, (self.channel,))]
        maxima = [_maxima(curve, self.min_prominence * np.ptp(curves[0])) for curve in curves]
        maps = list(map(_successive_pairs, maxima))
        _, during, after, *true_maps = maps
        if not all(map(len, true_maps)):
            raise InputError(
                f"A return map needs two maxima of channel {self.channel} in each true stretch. "
                "Raise task.continuation_s."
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
class LyapunovSpectra:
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

    channels: tuple[int, ...]
    stride: int
    evolution_steps: int
    n_neighbours: int

    needs = (*NEEDS, "sample_interval")

    def __post_init__(self) -> None:
        require_non_negative(self, "channels")
        require_positive(self, "stride", "evolution_steps")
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
