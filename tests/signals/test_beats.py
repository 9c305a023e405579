import numpy as np

from pipeline.signals.beats import RandomRhythms, pulse_train


def test_training_rhythms_have_the_papers_tempi_and_share_of_irregular_ones():
    rhythms = RandomRhythms(n_samples=200, duration_s=30.0, bpm=(66, 168), irregular_share=0.25)
    samples = rhythms.draw(np.random.default_rng(0))
    tempi = [60 / np.diff(sample) for sample in samples]

    assert sum(np.ptp(own) > 1e-6 for own in tempi) == 50
    assert 66 <= min(map(min, tempi)) < 67 < 167 < max(map(max, tempi)) <= 168
    assert all(0 <= sample[0] <= 1 and 28 < sample[-1] < 30 for sample in samples)


def test_a_pulse_peaks_at_its_beat_and_is_half_as_high_at_a_quarter_of_its_width():
    time_s = np.array([0.0, 0.9, 0.95, 1.0, 1.05, 1.5, 2.0, 9.0])

    pulses = pulse_train(np.array([1.0, 2.0]), time_s, 0.2)

    np.testing.assert_allclose(pulses, [0, 0, 0.5, 1, 0.5, 0, 1, 0], atol=1e-12)
    assert not pulse_train(np.empty(0), time_s, 0.2).any()
