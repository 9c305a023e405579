"""Prediction intervals from the errors of backtests.

Errors are counted in units of the series' unrest at their origin. A half-width is the product of
that unrest, the usual size of an error at its lead, the multiple of that size which covers enough
of the errors at nearby leads, and an allowance for how few independent errors there were.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.signal import fftconvolve
from scipy.special import ndtri, stdtrit

from pipeline.core.errors import InputError, require_fit, require_shapes
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.forecasting.preparation import mean_change
from pipeline.readouts.tuning import MIN_ROWS

TINY = 1e-12
N_RECENT_ROWS = 49
LEAST_UNREST = 0.1  # as a share of the usual one: a series that has stood still may move again
USUAL_GROWTH = 0.5  # that of a random walk
USUAL_GROWTH_WEIGHT = 3  # in independent errors
EXTRA_FREEDOM = 1  # errors at other leads tell something too
N_BANDS, BAND_FACTOR = 8, 1.5  # a band has the leads within this factor of its middle
ALL_BANDS_WEIGHT = 8  # in independent errors: a band with few leans on all the others
SHARES = np.linspace(0, 1, 201)
LAGS = (1, 2, 3, 4, 7, 12)


@dataclass(frozen=True, eq=False)
class Misses:
    """The errors of one recording's backtests, in units of unrest."""

    errors: Array  # (window, lead, channel), with NaN at gaps and beyond a window's end
    n_tested_rows: int
    swing: Array  # each channel's standard deviation


@lasting("pipeline.readouts.intervals.Spread")
@dataclass(frozen=True, eq=False)
class Spread:
    """How large the errors were at each lead, and how they were distributed about that size."""

    sizes: Array  # the root mean square error (lead, channel), made to rise with the lead
    growth: Array  # beyond the last of these, a channel's size goes as this power of the lead
    ratios: Array  # quantiles of the absolute errors over their size (band, share, channel)
    n_independent: Array  # the errors behind each size
    # Small errors that were rising fast, as in chaos, go on by this logarithm a row. They stop at
    # the size that has no skill left: (rate and size, channel).
    escape: Array | None = None

    def __post_init__(self) -> None:
        require_shapes(self, growth=(None,))
        n_channels = len(self.growth)
        require_shapes(self, sizes=(None, n_channels), ratios=(None, None, n_channels))
        require_shapes(self, n_independent=self.sizes.shape)
        require_fit(self.sizes.size and self.ratios.size, self, "it has no errors")
        if self.escape is not None:
            require_shapes(self, escape=(2, n_channels))

    @staticmethod
    def of(recordings: Sequence[Misses]) -> "Spread":
        """The leads count that half of the recordings reach."""
        n_leads = sorted(misses.errors.shape[1] for misses in recordings)[len(recordings) // 2]
        padding = ((0, 0), (0, n_leads), (0, 0))
        errors = np.concatenate(
            [np.pad(m.errors, padding, constant_values=np.nan)[:, :n_leads] for m in recordings]
        )
        n_rows = sum(misses.n_tested_rows for misses in recordings)
        channels = [_of_channel(channel, n_rows) for channel in np.moveaxis(errors, -1, 0)]
        sizes, n_independent, ratios = (np.stack(p, axis=-1) for p in zip(*channels, strict=True))
        early = n_leads // 4
        rise = np.log(sizes[-1] / sizes[early])
        power = rise / np.log(max(2, n_leads / (early + 1)))
        trust = n_independent[-1] / (n_independent[-1] + USUAL_GROWTH_WEIGHT) if n_leads > 1 else 0
        growth = trust * np.minimum(power, 1) + (1 - trust) * USUAL_GROWTH
        swing = np.mean([misses.swing for misses in recordings], axis=0)
        rate = np.where((power > 1) & (sizes[-1] < swing / 2), rise / (n_leads - early), 0)
        return Spread(sizes, growth, ratios, n_independent, np.array([rate, np.sqrt(2) * swing]))

    def half_widths(self, n_steps: int, coverage: float) -> Array:
        """Return how far (lead, channel) the truth stays from the forecast, with this chance.

        The errors' own quantile is widened as Student's is over the normal one, since few
        errors tell their size poorly.
        """
        if not isinstance(coverage, Real) or not 0 < coverage < 1:
            raise InputError(f"coverage={coverage!r}: choose a share between 0 and 1, such as 0.9.")
        n_leads, side = len(self.sizes), max((1 + coverage) / 2, 0.51)
        middles = np.geomspace(1, n_leads, len(self.ratios))
        by_band = np.quantile(self.ratios, coverage, axis=1)
        multiples = [np.interp(np.arange(1, n_leads + 1), middles, band) for band in by_band.T]
        doubt = stdtrit(self.n_independent + EXTRA_FREEDOM, side) / ndtri(side)
        leads = np.arange(1, n_steps + 1)[:, None]
        tested = np.minimum(leads, n_leads)
        last_tested = (self.sizes * np.transpose(multiples) * doubt)[tested[:, 0] - 1]
        widths = last_tested * (leads / tested) ** self.growth
        if self.escape is None:
            return widths
        rate, without_skill = self.escape
        escaped = last_tested * np.exp(np.minimum(rate * (leads - tested), -np.log(TINY)))
        return np.maximum(widths, np.minimum(escaped, without_skill * ndtri(side)))


@lasting("pipeline.forecasting.intervals.Spreads")
@dataclass(frozen=True, eq=False)
class Spreads:
    """That of each learned recording. Any other takes that of the one whose changes are likest."""

    pooled: Spread
    by_recording: list[Spread | None]  # None if it is too short to have one, or the only one
    change_profiles: Array  # (recording, lag and channel)

    def __post_init__(self) -> None:
        n_channels = len(self.pooled.growth)
        require_shapes(self, change_profiles=(len(self.by_recording), len(LAGS) * n_channels))

    @staticmethod
    def of(misses: Sequence[Misses], recordings: Sequence[Array]) -> "Spreads":
        by_recording = [
            Spread.of([m]) if len(misses) > 1 and len(rows) >= MIN_ROWS else None
            for m, rows in zip(misses, recordings, strict=True)
        ]
        return Spreads(Spread.of(misses), by_recording, np.array([*map(_profile, recordings)]))

    def known_by(self, recordings: Sequence[Array]) -> "Spreads":
        """Take note of the same recordings, after they have grown."""
        return replace(self, change_profiles=np.array([*map(_profile, recordings)]))

    def like(self, rows: Array) -> Spread:
        distances = np.abs(self.change_profiles - _profile(rows)).sum(axis=1)
        nearest = self.by_recording[int(distances.argmin())]
        return nearest if nearest and len(rows) >= MIN_ROWS else self.pooled


def unrest(rows: Array, least: Array) -> Array:
    """Return the mean size of the last changes. Errors are taken to grow and shrink with it."""
    recent = rows[-N_RECENT_ROWS:]
    has_changes = np.sum(~np.isnan(recent), axis=0) > 1
    return np.where(has_changes, least + mean_change(recent), least / LEAST_UNREST)


def _profile(rows: Array) -> Array:
    return np.log(np.concatenate([mean_change(rows, lag) for lag in LAGS]) + np.finfo(float).tiny)


def _of_channel(errors: Array, n_rows: int) -> tuple[Array, Array, Array]:
    """Return the sizes, their independent errors and the ratios, from errors (window, lead)."""
    if not np.isfinite(errors).any():  # nothing was measured: take the errors for usual changes
        errors = np.ones((1, errors.shape[1]))
    is_measured, leads = np.isfinite(errors), np.arange(1, errors.shape[1] + 1)
    errors, counts = np.where(is_measured, errors, 0), is_measured.sum(axis=0)
    squares = np.sum(errors**2, axis=0) / np.maximum(counts, 1)
    sizes = np.maximum(np.sqrt(isotonic_regression(squares, weights=counts + TINY).x), TINY)
    ratios = errors / sizes
    # The squares of normal errors are correlated as ρ², which tells how many rows count as one.
    covariances = _lagged_sums(ratios) / np.maximum(_lagged_sums(1.0 * is_measured), 0.5)
    correlations = np.clip(covariances / max(covariances[0], TINY), -1, 1)
    memory_rows = np.clip(2 * np.cumsum(correlations**2) - 1, 1, leads)
    n_independent = np.minimum(n_rows, np.maximum(counts, 1) * leads) / memory_rows
    overall, bands = np.quantile(np.abs(ratios[is_measured]), SHARES), []
    for middle in np.geomspace(1, len(leads), N_BANDS):
        is_near = is_measured & (np.abs(np.log(leads / middle)) <= np.log(BAND_FACTOR))
        band = np.quantile(np.abs(ratios[is_near]), SHARES) if is_near.any() else overall
        n_in_band = n_independent[round(middle) - 1]
        bands.append(np.average([band, overall], 0, [n_in_band, ALL_BANDS_WEIGHT]))
    return sizes, n_independent, np.array(bands)


def _lagged_sums(windows: Array) -> Array:
    """Return the sum of the products of each two values that are 0, 1, … leads apart."""
    products = fftconvolve(windows, windows[:, ::-1], axes=1)
    return np.asarray(products[:, windows.shape[1] - 1 :].sum(axis=0))
