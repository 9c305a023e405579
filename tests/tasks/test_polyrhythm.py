from dataclasses import replace

import numpy as np
import pytest

from pipeline.core.streams import Streams
from tests.models.wave_examples import shipped, small_wave


def measured(model, **changes):
    _, task, metrics = shipped(task="polyrhythm")
    return metrics["resonances"].measure(replace(task, **changes).run(model, Streams(0)))


def test_the_inputs_spectrum_is_the_fourier_series_of_its_pulses():
    amplitude = measured(small_wave(), beat_multiples=(1, 1))["amplitude"].take("part", 0)

    duty = 1.2 * 0.2
    at_tempo = amplitude.values[np.isclose(amplitude.axes["frequency_hz"], 1.2)].item()
    assert at_tempo == pytest.approx(duty * np.sinc(duty) / (1 - duty**2), rel=1e-3)


def test_a_sixth_of_the_tempo_needs_a_nonlinear_reservoir():
    settled = {"damping": 0.01, "pressure_damping": 0.01, "noise": 0.0, "precision": "float64"}

    def sixth_over_third(input_scale):
        spectra = measured(small_wave(input_scale=input_scale, **settled), settling_s=9.0)
        fast_end = spectra["amplitude"].take("part", 1).values
        return fast_end[5] / fast_end[11]  # 0.2 and 0.4 Hz

    assert sixth_over_third(1e-6) < 1e-4
    assert sixth_over_third(10.0) > 1e-2
