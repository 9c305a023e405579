"""Finding the period of a series' season."""

import numpy as np
from scipy.signal import correlate, detrend, find_peaks, lfilter, periodogram

from pipeline.core.series import Array
from pipeline.readouts.driven import Scaling

CALENDAR = (4, 7, 12, 24, 52, 365)
MIN_CYCLES = 2.5
CHANCE_PEAK = 5  # times 1/√n: four standard errors in the autocorrelation of differenced noise
ECHO_SHARE = 0.7  # of a sure echo's height, which a period needs unless it divides the echo
# What a pattern must add to twice the log likelihood: for each of its terms; for each factor e in
# the number of values; and if its period is not the calendar's, and so was picked from many.
EVIDENCE_PER_TERM, EVIDENCE_PER_SIZE, EVIDENCE_FOR_OTHERS = 3, 1.3, 9
HARMONICS = (1, 2, 3, 4, 6, 12)
# Filters, as (numerator, denominator), of which one should whiten the changes of a series without
# a season: a random walk, a level in more and more noise, or a slope that wanders.
WHITENERS = [([1.0], [1, -memory]) for memory in (0.0, 0.5, 0.8, 0.95)]
WHITENERS += [([1, -memory], [1.0]) for memory in (0.4, 0.8)]


def season_of(series: Array) -> int:
    """Return the period, in rows, of the pattern that best explains the series; 1 if none does.

    The periods tried are the calendar's, the changes' first strong echo, and the levels' best sine.
    An echo that cannot be chance counts even without a fixed pattern, since a cycle may drift.
    """
    standard = Scaling.of(series, "standard").apply(series)
    changes = detrend(np.diff(standard, axis=0), axis=0)
    if not (is_varied := changes.std(axis=0) > 1e-9).any():
        return 1
    likeness = _autocorrelation(changes)
    echo = _first_echo(likeness)
    periods = sorted({*CALENDAR, echo, _slow_cycle(detrend(standard, axis=0))} - {1})
    is_sure = echo > 1 and likeness[echo] > CHANCE_PEAK / np.sqrt(len(changes))
    least = ECHO_SHARE * likeness[echo] if is_sure else -1
    periods = [period for period in periods if MIN_CYCLES * period <= len(series)]
    periods = [p for p in periods if likeness[p] > (min(0, least) if echo % p == 0 else least)]
    evidence, usual = dict.fromkeys(periods, 0.0), EVIDENCE_PER_SIZE * np.log(series.size)
    for channel in series.T[is_varied]:
        forms = [_whitened(channel), *([_whitened(np.log(channel))] if channel.min() > 0 else [])]
        for period in evidence:
            needed = usual + EVIDENCE_FOR_OTHERS * (period not in CALENDAR)
            strength = max(_evidence(form, period) for form in forms)
            evidence[period] += strength * (strength > needed)
    if any(evidence.values()):
        return max(evidence, key=evidence.__getitem__)
    return echo if is_sure else 1


def _whitened(channel: Array) -> Array:
    changes = detrend(np.diff(channel)) / np.ptp(channel)
    return detrend([lfilter(*whitener, changes) for whitener in WHITENERS])


def _evidence(whitened: Array, period: int) -> float:
    """Return what the best sum of the period's first harmonics explains, beyond its terms."""
    n_rows = whitened.shape[1]
    phases = np.arange(n_rows) % period
    counts, total = np.bincount(phases), np.sum(whitened**2, axis=1) + 1e-18
    means = np.array([np.bincount(phases, channel) for channel in whitened]) / counts
    spectrum, candidates = np.fft.rfft(means), []
    for n_harmonics in {min(n, period // 2) for n in (*HARMONICS, period)}:
        pattern = np.fft.irfft(spectrum[:, : n_harmonics + 1], period)
        left = np.maximum(total - (pattern * (2 * means - pattern)) @ counts, 1e-12 * total)
        n_terms = min(2 * n_harmonics, period - 1)
        gain = (n_rows - 2 - n_terms / 2) * np.log(total.min() / left.min())
        candidates.append(gain - EVIDENCE_PER_TERM * n_terms)
    return float(max(candidates))


def _autocorrelation(changes: Array) -> Array:
    summed = sum(correlate(channel, channel)[len(changes) - 1 :] for channel in changes.T)
    return np.asarray(summed)[: len(changes) // 2 + 1] / np.sum(changes**2)


def _first_echo(likeness: Array) -> int:
    """Return the lag of the first strong peak, or 1."""
    peaks, _ = find_peaks(likeness, height=0.2)
    strong = [int(lag) for lag in peaks if likeness[lag] > 0.8 * likeness[peaks].max()]
    return strong[0] if strong else 1


def _slow_cycle(levels: Array) -> int:
    """Noise hides a slow cycle in the changes, so return the period of the levels' best sine."""
    cycles_per_row, power = periodogram(levels, nfft=16 * len(levels), axis=0)
    is_repeated = cycles_per_row * len(levels) >= MIN_CYCLES
    nearest = round(1 / cycles_per_row[is_repeated][np.argmax(power[is_repeated].sum(axis=1))])

    def misfit(period: int) -> float:
        """Over few cycles the peak is biased, unless the trend is fitted together with the sine."""
        angles = 2 * np.pi * np.arange(len(levels)) / period
        basis = np.column_stack([np.ones_like(angles), angles, np.sin(angles), np.cos(angles)])
        return float(np.sum((levels - basis @ np.linalg.lstsq(basis, levels)[0]) ** 2))

    return min(range(max(2, nearest - 2), nearest + 3), key=misfit)
