"""How good a basis a network's own activity is: how much persists, how varied, how stable."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from scipy.signal import periodogram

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
from pipeline.metrics.lyapunov import mismatch_by_lag

MAX_BINS = 100_000


@lasting("pipeline.metrics.free_activity.ConvergedShare")
@dataclass(frozen=True, kw_only=True)
class ConvergedShare:
    """The share of the units that come to rest at a fixed point."""

    needs = ("is_active",)

    def measure(self, observations: Observations) -> Measurements:
        return {"converged_share": 1 - float(observations["is_active"].values.mean())}


@lasting("pipeline.metrics.free_activity.Orthogonality")
@dataclass(frozen=True, kw_only=True)
class Orthogonality:
    """Mean absolute inner products of the units' rates over time, as uncentred unit vectors.

    `inner_product` is over all pairs of output units, which are a random sample of the active
    ones. `inner_product_by_distance` is over every pair at that distance, both among the active
    units and among all.
    """

    needs = ("output_rates", "lagged_products", "is_active")

    def measure(self, observations: Observations) -> Measurements:
        rates = observations["output_rates"].values.astype(float)
        directions = rates / np.linalg.norm(rates, axis=0)
        overlaps = np.abs(directions.T @ directions)[np.triu_indices(rates.shape[1], 1)]
        products, is_active = observations["lagged_products"], observations["is_active"].values
        norms, distances = np.sqrt(products.values[0]), products.axes["distance"][1:]
        by_distance = []
        for distance, sums in zip(distances, products.values[1:], strict=True):
            cosines = np.abs(sums) / (norms * np.roll(norms, -distance))
            are_active = is_active & np.roll(is_active, -distance)
            by_distance.append([_mean(cosines[are_active]), _mean(cosines[np.isfinite(cosines)])])
        axes = {"distance": distances, "units": ["active", "all"]}
        return {
            "inner_product": _mean(overlaps),
            "inner_product_by_distance": Series(by_distance, axes),  # type: ignore[arg-type]
        }


@lasting("pipeline.metrics.free_activity.Spectra")
@dataclass(frozen=True, kw_only=True)
class Spectra(Bounded):
    """One-sided periodograms of the output units' rates, without their means.

    Measures the mean `power` density, the `high_frequency_power` from `high_from_hz` up, and of
    the units' peak frequencies the mean, the standard deviation and the share in each bin.

    Parameters
    ----------
    max_hz : float
        Where the recorded spectrum and the histogram end. Higher peaks count in the last bin.
    in_decibels : bool
        Whether the units' spectra are averaged in decibels, which is a geometric mean.
    """

    bin_hz: Positive[float]
    max_hz: float
    high_from_hz: Positive[float]
    in_decibels: bool = False

    needs = ("output_rates",)

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.max_hz >= self.bin_hz, self, "max_hz", "must be at least bin_hz")
        remedy = f"gives over {MAX_BINS:,} bins up to max_hz={self.max_hz:g}"
        require(self.max_hz <= MAX_BINS * self.bin_hz, self, "bin_hz", remedy)

    def measure(self, observations: Observations) -> Measurements:
        rates = observations["output_rates"]
        sample_rate_hz = 1 / np.diff(rates.axes["time_s"]).mean()
        frequencies, power = periodogram(rates.values.astype(float), sample_rate_hz, axis=0)
        # Rounded, so that a peak on the edge of a bin always falls on the same side.
        frequencies, power = frequencies[1:].round(9), power[1:]
        peaks = frequencies[power.argmax(axis=0)]
        mean_power = np.exp(np.log(power).mean(axis=1)) if self.in_decibels else power.mean(axis=1)
        n_bins = round(self.max_hz / self.bin_hz)
        bins = np.minimum(peaks // self.bin_hz, n_bins - 1).astype(int)
        is_kept, is_high = frequencies <= self.max_hz, frequencies >= self.high_from_hz
        return {
            "power": Series(mean_power[is_kept], {"frequency_hz": frequencies[is_kept]}),
            "high_frequency_power": float(mean_power[is_high].sum() * frequencies[0]),
            "peak_share": Series(
                np.bincount(bins, minlength=n_bins) / len(peaks),
                {"peak_hz": (np.arange(n_bins) + 0.5) * self.bin_hz},
            ),
            "peak_mean_hz": float(peaks.mean()),
            "peak_std_hz": float(peaks.std()),
        }


@lasting("pipeline.metrics.free_activity.Periodicity")
@dataclass(frozen=True, kw_only=True)
class Periodicity(Bounded):
    """`periodic_share`: the share of the output units whose rate repeats itself.

    Parameters
    ----------
    min_lag_s : float
        The lags reach from this, by which a chaotic rate has forgotten its past, to half of the
        window.
    min_r_squared : float
        A rate repeats itself if at some lag it explains this share of its own later variance.
    """

    min_lag_s: Positive[float]
    min_r_squared: Annotated[float, Bounds(above=0, below=1)]

    needs = ("output_rates",)

    def measure(self, observations: Observations) -> Measurements:
        rates = observations["output_rates"]
        time_s = rates.axes["time_s"]
        lags = np.flatnonzero(time_s[: len(time_s) // 2 + 1] - time_s[0] >= self.min_lag_s)
        if not len(lags):
            raise InputError(f"min_lag_s={self.min_lag_s} is more than half of task.window_ms.")
        unexplained = mismatch_by_lag(rates.values.astype(float))[lags].min(axis=0) ** 2
        return {"periodic_share": float(np.mean(1 - unexplained >= self.min_r_squared))}


@lasting("pipeline.metrics.free_activity.LocalLyapunov")
@dataclass(frozen=True, kw_only=True)
class LocalLyapunov(Bounded):
    """The least-squares slope of the trials' mean log distance, from `fit_from_s` to the end."""

    fit_from_s: NonNegative[float]

    needs = ("log_distance",)

    def measure(self, observations: Observations) -> Measurements:
        log_distance = observations["log_distance"]
        time_s, mean = log_distance.axes["time_s"], log_distance.values.mean(axis=1)
        is_fitted = time_s >= self.fit_from_s
        if is_fitted.sum() < 2:
            raise InputError(
                f"fit_from_s={self.fit_from_s} leaves no two samples of a run of {time_s[-1]:g} s"
            )
        slope = np.polyfit(time_s[is_fitted], mean[is_fitted], 1)[0]
        return {"lyapunov_per_s": float(slope), "log_distance": Series(mean, {"time_s": time_s})}


def _mean(values: Array) -> float:
    return float(values.mean()) if values.size else np.nan
