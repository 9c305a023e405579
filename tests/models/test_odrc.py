from dataclasses import replace

import numpy as np
import pytest

from pipeline.core import saving
from pipeline.core.errors import InputError, UnusableNetworkError
from pipeline.core.parallel import using_cores
from pipeline.core.streams import Streams
from pipeline.kernels import fed_back_rates
from tests.models.odrc_examples import configured, small
from tests.reference import force

STREAMS = Streams(3)
QUICK_PROBE = {"n_oscillators": 3, "oscillator_tau_ms": 2.0, "probe_window_ms": (100, 400)}


def waves(n_steps, n_outputs):
    return 0.5 * np.sin(np.arange(n_steps)[:, None] / (20 + 7 * np.arange(n_outputs)))


def plain_parts(generator, n_steps):
    """Return W, W_fb and the external drive."""
    network = generator.network
    drive = force.sine_inputs(generator.model, generator.drive, n_steps) @ network.input_weights.T
    return network.weights, network.feedback_weights, drive


def plain_readout(generator, target, n_trials):
    parts = plain_parts(generator, len(target))
    return force.train_readout(generator.model, *parts, target, n_trials, STREAMS)


@pytest.mark.parametrize(
    ("n_outputs", "changes"),
    [
        (1, {"n_units": 400, "lead_in_ms": 250}),
        (3, {"noise_std": 0.01, "rls_penalty": 0.1, "pulse_height": 2.0}),
        (2, {"rls_every_ms": 3, "band_hz": (10.0, 25.0)}),
        (2, {"g_feedback": 0.0, "noise_std": 0.01}),  # by ridge regression
    ],
)
def test_tuned_force_matches_the_plain_recursion_to_1e_8(n_outputs, changes):
    target = waves(301, n_outputs)
    generator = small(**changes).learn_pattern(target, 3, STREAMS)
    expected = plain_readout(generator, target, 3)
    assert generator.readout.dtype == np.float64
    assert np.abs(expected).max() > 0.01
    assert np.abs(generator.readout - expected).max() < 1e-8 * np.abs(expected).max()


def test_trials_that_run_together_match_plain_ones_beyond_the_target():
    generator = small(noise_std=0.01).learn_pattern(waves(100, 2), 2, STREAMS)
    replay = generator.replay(250, 3, n_traced_units=4)
    weights, feedback, drive = plain_parts(generator, 250)
    for number in range(3):
        own = STREAMS.child(f"test {number}")
        steps = force.trial(generator.model, weights, drive, own, feedback, generator.readout)
        rates = np.array([rates for time_ms, rates in steps if time_ms > 0])
        np.testing.assert_allclose(replay.activity[:, number], rates[:, :4], atol=1e-9)
        np.testing.assert_allclose(replay.output[:, number], rates @ generator.readout.T, atol=1e-9)


def test_single_precision_learns_nearly_the_same_readout():
    double, single = (
        small(precision=precision).learn_pattern(waves(300, 1), 3, STREAMS).readout
        for precision in ("float64", "float32")
    )
    assert single.dtype == np.float32
    np.testing.assert_allclose(single, double, atol=1e-3 * np.abs(double).max())


def test_one_simulation_without_feedback_equals_training_each_length_apart():
    model, target, lengths = small("odrc_sine_open_loop"), waves(300, 2), [121, 300]
    together = model.learn_patterns(lambda start, stop: target[start:stop], lengths, 2, STREAMS)
    for output, length in enumerate(lengths):
        apart = model.learn_pattern(target[:length, [output]], 2, STREAMS)
        np.testing.assert_allclose(together.readout[output], apart.readout[0], atol=1e-9)
    streamed = np.concatenate(list(together.stream_outputs(1100, 2)))
    np.testing.assert_array_equal(streamed, together.replay(1100, 2).output)


def test_sharing_rows_among_cores_changes_no_bit(monkeypatch):
    def output():
        return small().learn_pattern(waves(40, 1), 1, STREAMS).replay(40, 2).output

    whole = output()
    monkeypatch.setattr(fed_back_rates, "PRODUCTS_PER_PART", 100)
    with using_cores(2):
        np.testing.assert_array_equal(output(), whole)


def test_weights_have_the_papers_statistics():
    network = configured("odrc_sine", n_units=1000).draw_network(3, STREAMS)
    weights = network.weights
    # Each estimate rests on at least 1,000 draws, so its standard error is at most 2.3%.
    assert weights.nnz == pytest.approx(0.1 * 1000**2, rel=0.02)
    assert not weights.diagonal().any()
    assert weights.data.std() == pytest.approx(1.5 / np.sqrt(100), rel=0.02)
    assert network.input_weights[:, :10].std() == pytest.approx(0.5 / np.sqrt(10), rel=0.03)
    assert network.input_weights[:, 10].std() == pytest.approx(5, rel=0.08)
    assert network.feedback_weights.std() == pytest.approx(3 / np.sqrt(3), rel=0.05)


def test_a_sine_has_its_frequency_within_the_band():
    generator = small(band_hz=(10.0, 25.0)).draw_generator(1, STREAMS)
    drive = generator.replay(1000, 1, n_traced_units=1).drive[:, 0]
    found_hz = np.abs(np.fft.rfft(drive, axis=0)).argmax(axis=0)  # bins of 1 Hz
    np.testing.assert_allclose(found_hz, generator.drive.frequencies_hz, atol=0.6)
    assert 10 <= found_hz.min() < found_hz.max() <= 25


def test_neural_oscillators_follow_their_equation_and_keep_moving():
    model = small("odrc_neural", **QUICK_PROBE)
    generator = model.draw_generator(1, STREAMS)
    drive = generator.replay(400, 2, n_traced_units=1).drive
    bank = generator.drive.network
    pulses = np.outer(force.pulse(model, 400), bank.input_weights)
    own = STREAMS.child("test 1").child("oscillators")
    steps = force.trial(replace(model, tau_ms=2.0), bank.weights, pulses, own)
    expected = np.array([rates[::100] for time_ms, rates in steps if time_ms > 0])
    np.testing.assert_allclose(drive[:, 1], expected, atol=1e-8)
    assert np.ptp(drive[100:], axis=0).min() > 0.4


def test_networks_too_weak_to_oscillate_are_unusable():
    model = small("odrc_neural", **QUICK_PROBE, oscillator_g=0.3, oscillator_units=20)
    with pytest.raises(UnusableNetworkError, match="only 0 of"):
        model.draw_generator(1, STREAMS)


@pytest.mark.parametrize(
    ("name", "changes"),
    [("odrc_sine", {}), ("odrc_neural", QUICK_PROBE), ("innate", {"n_innate_trials": 1})],
)
def test_a_saved_generator_replays_the_same(name, changes):
    generator = small(name, **changes).learn_pattern(waves(40, 1), 1, STREAMS)
    loaded = saving.load_bytes(saving.save_bytes(generator), "a test")
    np.testing.assert_array_equal(loaded.replay(50, 2).output, generator.replay(50, 2).output)


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("odrc_sine", "band_hz", (2.0, 1.0)),
        ("odrc_sine", "band_hz", (1.0, 600.0)),
        ("odrc_sine", "density", 0.0),
        ("odrc_sine", "tau_ms", 0.5),
        ("odrc_sine", "lead_in_ms", 10),
        ("odrc_sine", "n_oscillators", -1),
        ("odrc_sine_open_loop", "g_feedback", 1.0),
        ("odrc_neural", "probe_window_ms", (5, 5)),
        ("innate", "plastic_share", 0.0),
    ],
)
def test_a_bad_setting_is_named(name, key, value):
    with pytest.raises(InputError, match=f"^{key}="):
        configured(name, **{key: value})


def test_one_config_selects_the_values_of_the_authors_program():
    expected = configured("odrc_sine", rls_penalty=10, pulse_height=2)
    assert configured("odrc_sine_program") == expected != configured("odrc_sine")
