"""Finding beats in an output, and pairing them with the true ones. Times are in seconds."""

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import find_peaks

from pipeline.core.series import Array


def above_baseline(output: Array, time_s: Array, beats_s: Array) -> Array:
    """Return the output less its running mean over one beat interval, which removes slow drift."""
    interval_steps = round(np.median(np.diff(beats_s)) / (time_s[1] - time_s[0]))
    return output - uniform_filter1d(output, max(interval_steps, 1))


def peak_times(
    output: Array, time_s: Array, beats_s: Array, height: float, separation_s: float
) -> Array:
    """Return the times of the peaks, within the beats' stretches, that reach `height`.

    Heights are above the baseline, as shares of the median of each stretch's highest value, so a
    weak output has peaks too. Of two within `separation_s` the higher counts. A parabola places
    each between the samples.
    """
    if not np.isfinite(output).all():
        return np.empty(0)
    step_s, ends_s = time_s[1] - time_s[0], borders(beats_s)
    heights = above_baseline(output, time_s, beats_s)
    typical = np.median([own.max() for own in stretches(heights, time_s, beats_s)])
    level = output - heights + height * typical
    peaks, _ = find_peaks(output, height=level, distance=max(separation_s / step_s, 1))
    rise, fall = output[peaks] - output[peaks - 1], output[peaks] - output[peaks + 1]
    shift = np.divide(rise - fall, 2 * (rise + fall), np.zeros(len(peaks)), where=rise + fall > 0)
    found_s = time_s[peaks] + step_s * shift
    return found_s[(ends_s[0] <= found_s) & (found_s < ends_s[-1])]


def borders(beats_s: Array) -> Array:
    """Return the ends of the stretch that each beat owns: half an interval to either side."""
    middles = (beats_s[1:] + beats_s[:-1]) / 2
    return np.concatenate([[2 * beats_s[0] - middles[0]], middles, [2 * beats_s[-1] - middles[-1]]])


def stretches(values: Array, times_s: Array, beats_s: Array) -> list[Array]:
    """Return, for each beat, the values whose rising times are within its stretch."""
    return np.split(values, np.searchsorted(times_s, borders(beats_s)))[1:-1]


def matched_times(beats_s: Array, found_s: Array) -> Array:
    """Return, for each beat, the nearest found time within its stretch, or NaN: one to one."""
    matched = np.full(len(beats_s), np.nan)
    for index, own in enumerate(stretches(found_s, found_s, beats_s)):
        if len(own):
            matched[index] = own[np.abs(own - beats_s[index]).argmin()]
    return matched


def f_measure(beats_s: Array, found_s: Array, window_s: float) -> float:
    """Return the harmonic mean of precision and recall, with one-to-one hits within ± window."""
    hits = beat = found = 0
    # On a line, pairing the earliest two that can be paired never costs a later hit.
    while beat < len(beats_s) and found < len(found_s):
        is_early = found_s[found] + window_s < beats_s[beat]
        is_late = found_s[found] - window_s > beats_s[beat]
        hits += not (is_early or is_late)
        beat += not is_early
        found += not is_late
    return 2 * hits / (len(beats_s) + len(found_s)) if hits else 0.0
