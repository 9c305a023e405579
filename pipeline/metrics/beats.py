"""How well an output's peaks keep time with the beats."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.signal import find_peaks

from pipeline.core.components import Measurements, Observations
from pipeline.core.errors import require, require_positive
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series
from pipeline.metrics.beat_matching import f_measure, matched_times, peak_times, stretches

MAX_WINDOW_MS = 1000

# From one output, the first tuning's output, their times and the beats, to named numbers.
Scoring = Callable[[Array, Array, Array, Array], dict[str, float]]


@dataclass(frozen=True, kw_only=True)
class PeakPicking:
    """What counts as a predicted beat.

    Parameters
    ----------
    peak_height : float
        The least height of a peak, as a share of the typical highest.
    """

    peak_height: float
    peak_separation_ms: float

    needs = ("output", "beat_s")

    def __post_init__(self) -> None:
        require(0 <= self.peak_height < 1, self, "peak_height", "choose 0 <= peak_height < 1")
        require_positive(self, "peak_separation_ms")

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
class UndesiredPeaks:
    """The output's heights on and between the last beats, where an adaptation has had its effect.

    `desired_peak` is the highest value within `window_ms` of a beat, and `undesired_peak` the
    highest other peak within half an interval, or the lowest value there if it has none. Both are
    means over the last `last_share` of the beats. `undesired_excess` is (undesired − desired) over
    the output's range there: −1 for a clean prediction, and above 0 if the wrong peaks are higher.
    """

    window_ms: float
    last_share: float

    needs = ("output", "beat_s")

    def __post_init__(self) -> None:
        require_positive(self, "window_ms")
        require(0 < self.last_share <= 1, self, "last_share", "choose 0 < last_share <= 1")

    def measure(self, observations: Observations) -> Measurements:
        return _for_each_output(observations, self._heights)

    def _heights(self, output: Array, _: Array, time_s: Array, beats_s: Array) -> dict[str, float]:
        beats_s = beats_s[-max(round(self.last_share * len(beats_s)), 2) :]
        reach_s, heights = max(self.window_ms / 1e3, time_s[1] - time_s[0]), []
        for beat_s, own in zip(
            beats_s, stretches(np.arange(len(time_s)), time_s, beats_s), strict=True
        ):
            values, is_near = output[own], np.abs(time_s[own] - beat_s) <= reach_s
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
class BeatExample:
    """Keeps every `stride`-th sample of the rhythm nearest to `interval_ms`, for drawing.

    Of the `tunings` that were tested, it keeps `output` and `strength`.
    """

    interval_ms: float
    tunings: tuple[str, ...]
    stride: int

    needs = ("output", "target", "strength")

    def __post_init__(self) -> None:
        require_positive(self, "interval_ms", "stride")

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
            score(tuned[:, at], output.values[:, 0, at], time_s, own)
            for at, own in enumerate(rhythms)
        ]
        for tuned in output.values.swapaxes(0, 1)
    ]
    return {name: Series([[s[name] for s in row] for row in table], axes) for name in table[0][0]}


def _mean_and_variance(values: Array) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    return (float(known.mean()), float(known.var())) if len(known) else (np.nan, np.nan)
