import mir_eval.beat
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.core.series import Series
from pipeline.metrics.beats import BeatShifts, MatchedIntervals, UndesiredPeaks, f_measure
from pipeline.signals.beats import pulse_train
from tests.models.wave_examples import beat_scores

TIME_S = np.arange(0, 12, 0.006)
BEATS_S = 2 + 0.8 * np.arange(10)


def pulses(times_s):
    return pulse_train(np.sort(times_s), TIME_S, 0.2)


def observed(*outputs):
    axes = {"time_s": TIME_S, "tuning": None, "interval_ms": [800]}
    return {
        "output": Series(np.column_stack(outputs)[..., None], axes),
        "beat_s": Series(BEATS_S, {"interval_ms": np.full(10, 800)}),
    }


def scored(output):
    scores = beat_scores(observed(output))
    return {name: s.values.item() for name, s in scores.items() if isinstance(s, Series)}


@settings(max_examples=60, derandomize=True, deadline=None)
@given(*[st.lists(st.integers(0, 200), min_size=1, max_size=25, unique=True)] * 2)
def test_the_f_measure_agrees_with_mir_eval(beats, found):
    beats_s, found_s = np.sort(beats) / 100, np.sort(found) / 100

    assert f_measure(beats_s, found_s, 0.07) == pytest.approx(
        mir_eval.beat.f_measure(beats_s, found_s, 0.07)
    )


def test_known_offsets_give_their_mean_variance_and_interval_error():
    early_s = np.tile([0.008, 0.024], 5)  # 1% and 3%

    scores = scored(0.01 * pulses(BEATS_S - early_s) + 5)  # neither scale nor level matters

    expected = {"offset_percent": 2, "offset_ms": 16, "offset_variance": 1, "f_measure": 1}
    expected |= {"interval_error_percent": 2, "missed_percent": 0, "spurious_percent": 0}
    assert {name: scores[name] for name in expected} == pytest.approx(expected, abs=0.01)


def test_missed_and_spurious_beats_are_counted_one_to_one():
    scores = scored(pulses([*np.delete(BEATS_S, [3, 6]), BEATS_S[1] + 0.25]))

    assert (scores["missed_percent"], scores["spurious_percent"]) == pytest.approx((20, 10))
    assert scores["f_measure"] == pytest.approx(2 * 8 / (10 + 9))
    assert scores["offset_ms"] == pytest.approx(0, abs=0.1)


@pytest.mark.parametrize("level", [0.0, 0.3, np.nan])
def test_a_silent_or_diverged_output_misses_every_beat(level):
    scores = scored(np.full(len(TIME_S), level))

    assert (scores["missed_percent"], scores["f_measure"]) == (100, 0)
    assert np.isnan(scores["offset_percent"])


def test_shifts_are_measured_from_the_first_tunings_peaks():
    outputs = observed(pulses(BEATS_S + 0.1), pulses(BEATS_S + 0.06))

    shifts = BeatShifts(peak_height=0.5, peak_separation_ms=100).measure(outputs)

    np.testing.assert_allclose(shifts["shift_percent"].values[:, 0], [0, -5], atol=0.01)


def test_undesired_peaks_are_those_between_the_beats():
    outputs = observed(pulses(BEATS_S), pulses(BEATS_S) + 0.4 * pulses(BEATS_S + 0.28) - 0.5)

    heights = UndesiredPeaks(window_ms=100, last_share=0.5).measure(outputs)

    np.testing.assert_allclose(heights["undesired_peak"].values[:, 0], [0, -0.1], atol=0.01)
    np.testing.assert_allclose(heights["undesired_excess"].values[:, 0], [-1, -0.6], atol=0.01)


@pytest.mark.parametrize(
    ("peaks_s", "error_percent"),
    [
        (BEATS_S - 0.1, 0),  # a constant lead leaves the intervals true
        (np.concatenate([BEATS_S, BEATS_S + 0.3]), 0),  # spurious peaks are not scored
        (np.delete(BEATS_S, 4), 0),  # nor are the two intervals beside a missed beat
        (BEATS_S + np.tile([0, 0.08], 5), 10),
        (2 + 0.84 * np.arange(10), 5),
    ],
)
def test_the_intervals_of_the_matched_peaks(peaks_s, error_percent):
    metric = MatchedIntervals(peak_height=0.5, peak_separation_ms=100)
    measured = metric.measure(observed(pulses(peaks_s)))["matched_interval_error_percent"]
    assert measured.values.item() == pytest.approx(error_percent, abs=0.01)
