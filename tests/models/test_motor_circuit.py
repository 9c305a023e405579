from dataclasses import replace

import numpy as np
import pytest

from pipeline.core.streams import Streams
from tests.models.wave_examples import shipped


def taps_s(beats_s, **changes):
    return replace(shipped("motor_circuit")[0], **changes).tap_times_s(beats_s, 20.0, Streams(0))


@pytest.mark.parametrize("interval_s", [0.5, 0.65, 0.8])
def test_it_takes_up_the_tempo_and_the_phase_of_a_metronome(interval_s):
    beats_s = np.arange(0.3, 21, interval_s)
    last_s = taps_s(beats_s)[-10:]

    assert np.diff(last_s).mean() == pytest.approx(interval_s, rel=0.01)
    assert np.abs(last_s[:, None] - beats_s).min(axis=1).max() < 0.05


def test_without_beats_a_larger_input_taps_more_slowly():
    alone = {"phase_gain": 0.0, "noise_std": 0.0}
    runs = [taps_s(np.empty(0), initial_input=drive, **alone) for drive in (0.76, 0.77, 0.78)]

    assert np.all(np.diff([np.diff(run)[-1] for run in runs]) > 0)


def test_later_beats_never_change_an_earlier_tap():
    beats_s = np.arange(0.3, 20, 0.6)
    steady, shifted = taps_s(beats_s), taps_s(beats_s + 0.2 * (beats_s > 10))

    np.testing.assert_array_equal(steady[steady < 10], shifted[shifted < 10])
    assert steady[-1] != shifted[-1]
