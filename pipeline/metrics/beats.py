"""Finding beats in an output, and how well they keep time with the true ones."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import find_peaks

from pipeline.core.components import Measurements, Observations
from pipeline.core.errors import Bounded, Bounds, Positive, require
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series

MAX_WINDOW_MS = 1000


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
    typical = np.median([stretch.max() for stretch in stretches(heights, time_s, beats_s)])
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
    for index, nearby_s in enumerate(stretches(found_s, found_s, beats_s)):
        if len(nearby_s):
            matched[index] = nearby_s[np.abs(nearby_s - beats_s[index]).argmin()]
    return matched


def f_measure(beats_s: Array, found_s: Array, window_s: float) -> float:
    """Return the harmonic mean of precision and recall, with one-to-one hits within ± window."""
    hits = beat = peak = 0
    # On a line, pairing the earliest two that can be paired never costs a later hit.
    while beat < len(beats_s) and peak < len(found_s):
        is_early = found_s[peak] + window_s < beats_s[beat]
        is_late = found_s[peak] - window_s > beats_s[beat]
        hits += not (is_early or is_late)
        beat += not is_early
        peak += not is_late
    return 2 * hits / (len(beats_s) + len(found_s)) if hits else 0.0


# From one output, the first tuning's output, their times and the beats, to named numbers.
Scoring = Callable[[Array, Array, Array, Array], dict[str, float]]


@dataclass(frozen=True, kw_only=True)
class PeakPicking(Bounded):
    """What counts as a predicted beat.

    Parameters
    ----------
    peak_height : float
        The least height of a peak, as a share of the typical highest.
    """

    peak_height: Annotated[float, Bounds(at_least=0, below=1)]
    peak_separation_ms: Positive[float]

    needs = ("output", "beat_s")

    def peaks_s(self, output: Array, time_s: Array, beats_s: Array) -> Array:
        return peak_times(output, time_s, beats_s, self.peak_height, self.peak_separation_ms / 1e3)


@lasting("pipeline.metrics.beats.BeatScores")
@dataclass(frozen=True, kw_only=True)
class BeatScores(PeakPicking):
    """Each beat is paired with the nearest peak within half an interval, if there is one.

    For each tuning and rhythm, with percentages of the rhythm's median interval:

    - `offset_percent` and `offset_variance`: of beat − peak, so a positive offset is early.
      `offset_size_percent` is the size of that mean, and `offset_ms` the mean as a time.
    - `missed_percent`, `spurious_percent`: beats without a peak, and peaks without a beat, for
      each 100 beats.
    - `interval_error_percent` and `interval_error_variance`: of the size of the difference
      between each interval from peak to peak and the true interval in which it is centred.
    - `f_measure`: hits are within `window_ms`.

    A mean of no pairs is unknown. `mean_f_measure` is the fixed tuning's, over the rhythms.
    """

    window_ms: float

    def __post_init__(self) -> None:
        super().__post_init__()
        remedy = f"choose above 0 and up to {MAX_WINDOW_MS}: in a wider one, any peak is a hit"
        require(0 < self.window_ms <= MAX_WINDOW_MS, self, "window_ms", remedy)

    def measure(self, observations: Observations) -> Measurements:
        scores = _for_each_output(observations, self._scores)
        return {**scores, "mean_f_measure": float(scores["f_measure"].values[0].mean())}

    def _scores(self, output: Array, _: Array, time_s: Array, beats_s: Array) -> dict[str, float]:
        intervals_s, found_s = np.diff(beats_s), self.peaks_s(output, time_s, beats_s)
        percent_s = float(np.median(intervals_s)) / 100
        offsets_s = beats_s - matched_times(beats_s, found_s)
        n_paired = int(np.isfinite(offsets_s).sum())
        offset, offset_variance = _mean_and_variance(offsets_s / percent_s)
        centred_in = np.searchsorted(beats_s[1:-1], (found_s[1:] + found_s[:-1]) / 2)
        errors_s = np.abs(np.diff(found_s) - intervals_s[centred_in])
        interval_error, interval_error_variance = _mean_and_variance(errors_s / percent_s)
        return {
            "offset_percent": offset,
            "offset_size_percent": abs(offset),
            "offset_ms": 1e3 * offset * percent_s,
            "offset_variance": offset_variance,
            "missed_percent": 100 * (1 - n_paired / len(beats_s)),
            "spurious_percent": 100 * (len(found_s) - n_paired) / len(beats_s),
            "interval_error_percent": interval_error,
            "interval_error_variance": interval_error_variance,
            "f_measure": f_measure(beats_s, found_s, self.window_ms / 1e3),
        }


@lasting("pipeline.metrics.beats.MatchedIntervals")
@dataclass(frozen=True, kw_only=True)
class MatchedIntervals(PeakPicking):
    """The intervals between the peaks that are paired with beats, as Yuan et al. 2024 score them.

    `matched_interval_error_percent` and `matched_interval_error_variance` are of the size of the
    difference from the true interval, wherever two successive beats both have a peak. Spurious
    peaks cost nothing here.
    """

    def measure(self, observations: Observations) -> Measurements:
        return _for_each_output(observations, self._errors)

    def _errors(self, output: Array, _: Array, time_s: Array, beats_s: Array) -> dict[str, float]:
        matched_s = matched_times(beats_s, self.peaks_s(output, time_s, beats_s))
        errors_s = np.abs(np.diff(matched_s) - np.diff(beats_s))
        error, variance = _mean_and_variance(100 * errors_s / np.median(np.diff(beats_s)))
        return {
            "matched_interval_error_percent": error,
            "matched_interval_error_variance": variance,
        }


@lasting("pipeline.metrics.beats.BeatShifts")
@dataclass(frozen=True, kw_only=True)
class BeatShifts(PeakPicking):
    """How far each tuning moves the peaks that the first tuning pairs with beats.

    `shift_percent` and `shift_variance` are of the nearest moved peak − the first tuning's peak,
    so a negative shift is earlier.
    """

    def measure(self, observations: Observations) -> Measurements:
        return _for_each_output(observations, self._shifts)

    def _shifts(
        self, output: Array, unmoved: Array, time_s: Array, beats_s: Array
    ) -> dict[str, float]:
        before_s = matched_times(beats_s, self.peaks_s(unmoved, time_s, beats_s))
        before_s, interval_s = before_s[np.isfinite(before_s)], np.median(np.diff(beats_s))
        shifts_s = np.empty(0)
        if len(before_s) >= 2:
            shifts_s = matched_times(before_s, self.peaks_s(output, time_s, beats_s)) - before_s
        shift, variance = _mean_and_variance(100 * shifts_s / interval_s)
        return {"shift_percent": shift, "shift_variance": variance}


@lasting("pipeline.metrics.beats.UndesiredPeaks")
@dataclass(frozen=True, kw_only=True)
class UndesiredPeaks(Bounded):
    """The output's heights on and between the last beats, where an adaptation has had its effect.

    `desired_peak` is the highest value within `window_ms` of a beat, and `undesired_peak` the
    highest other peak within half an interval, or the lowest value there if it has none. Both are
    means over the last `last_share` of the beats. `undesired_excess` is (undesired − desired) over
    the output's range there: −1 for a clean prediction, and above 0 if the wrong peaks are higher.
    """

    window_ms: Positive[float]
    last_share: Annotated[float, Bounds(above=0, at_most=1)]

    needs = ("output", "beat_s")

    def measure(self, observations: Observations) -> Measurements:
        return _for_each_output(observations, self._heights)

    def _heights(self, output: Array, _: Array, time_s: Array, beats_s: Array) -> dict[str, float]:
        beats_s = beats_s[-max(round(self.last_share * len(beats_s)), 2) :]
        reach_s, heights = max(self.window_ms / 1e3, time_s[1] - time_s[0]), []
        for beat_s, steps in zip(
            beats_s, stretches(np.arange(len(time_s)), time_s, beats_s), strict=True
        ):
            values, is_near = output[steps], np.abs(time_s[steps] - beat_s) <= reach_s
            peaks, _properties = find_peaks(values)
            others = values[peaks[~is_near[peaks]]]
            heights.append(
                [values[is_near].max(), others.max(initial=values.min()), np.ptp(values)]
            )
        desired, undesired, spread = np.mean(heights, axis=0)
        return {
            "desired_peak": desired,
            "undesired_peak": undesired,
            "undesired_excess": (undesired - desired) / spread if spread > 0 else 1.0,
        }


@lasting("pipeline.metrics.beats.BeatExample")
@dataclass(frozen=True, kw_only=True)
class BeatExample(Bounded):
    """Keeps every `stride`-th sample of the rhythm nearest to `interval_ms`, for drawing.

    Of the `tunings` that were tested, it keeps `output` and `strength`.
    """

    interval_ms: Positive[float]
    tunings: tuple[str, ...]
    stride: Positive[int]

    needs = ("output", "target", "strength")

    def measure(self, observations: Observations) -> Measurements:
        return {name: self._kept(observations[name]) for name in self.needs}

    def _kept(self, series: Series) -> Series:
        nearest = int(np.abs(series.axes["interval_ms"] - self.interval_ms).argmin())
        series = series.take("interval_ms", nearest)
        if "time_s" in series.axes:
            series = series.take("time_s", slice(None, None, self.stride))
        values, axes = series.values.astype(np.float32), dict(series.axes)
        if "tuning" in axes:
            is_kept = np.isin(axes["tuning"], self.tunings)
            values = values.compress(is_kept, list(axes).index("tuning"))
            axes["tuning"] = axes["tuning"][is_kept]
        return Series(values, axes)


def _for_each_output(observations: Observations, score: Scoring) -> dict[str, Series]:
    output, beats = observations["output"], observations["beat_s"]
    axes = dict(output.axes)
    time_s = axes.pop("time_s")
    rhythms = [beats.values[beats.axes["interval_ms"] == ms] for ms in axes["interval_ms"]]
    table = [
        [
            score(tuned[:, at], output.values[:, 0, at], time_s, beats_s)
            for at, beats_s in enumerate(rhythms)
        ]
        for tuned in output.values.swapaxes(0, 1)
    ]
    return {name: Series([[s[name] for s in row] for row in table], axes) for name in table[0][0]}


def _mean_and_variance(values: Array) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    return (float(known.mean()), float(known.var())) if len(known) else (np.nan, np.nan)


@lasting("pipeline.metrics.beat_times.BeatTimes")
@dataclass(frozen=True, kw_only=True)
class BeatTimes(BeatScores):
    """Each tuning's peak for each scored beat; unknown where it is missed.

    The rival expects each interval to repeat the one before it.
    """

    def measure(self, observations: Observations) -> Measurements:
        output, beats_s = observations["output"], observations["beat_s"].values
        time_s, tunings = output.axes["time_s"], output.axes["tuning"]
        peaks_by_tuning = [
            self.peaks_s(tuned, time_s, beats_s) for tuned in output.values[..., 0].T
        ]
        matched_s = np.column_stack(
            [matched_times(beats_s, found_s) for found_s in peaks_by_tuning]
        )
        repeated_s = 2 * beats_s[1:-1] - beats_s[:-2]
        rival = f_measure(beats_s[2:], np.sort(repeated_s), self.window_ms / 1e3)
        return {
            "predicted_beat_s": Series(matched_s, {"beat_s": beats_s, "tuning": tunings}),
            "last_interval_f_measure": rival,
        }
