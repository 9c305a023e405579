from dataclasses import replace

import numpy as np
import pytest

from pipeline.core.errors import InputError
from pipeline.core.saving import load_bytes, save_bytes
from pipeline.core.streams import Streams
from pipeline.readouts.driven import CopiedNetwork
from pipeline.readouts.solvers import LinearReadout
from pipeline.signals.beats import pulse_train
from pipeline.tasks.beat_predictor import BeatPredictor
from pipeline.tasks.beats import BeatPrediction
from tests.models.wave_examples import beat_scores, shipped, short_task, small_wave


class DelayLine:
    """A model whose features are its last inputs."""

    def __init__(self, n_features):
        self.n_features, self.past = n_features, np.zeros(n_features - 1)

    def reservoir(self, n_inputs, streams):
        return self

    def drive(self, inputs):
        series = np.concatenate([self.past, inputs[:, 0]])
        self.past = series[len(inputs) :]
        return np.lib.stride_tricks.sliding_window_view(series, self.n_features)


def metronome(interval_s=0.5, n_steps=1000):
    return pulse_train(np.arange(0.3, 9, interval_s), 0.006 * np.arange(n_steps), 0.2)[:, None]


def test_a_copy_of_the_input_scores_a_lag_of_200_ms(monkeypatch):
    task = short_task()
    copying = BeatPredictor(
        network=CopiedNetwork(DelayLine(1)),
        readout=LinearReadout(np.ones((1, 1)), np.zeros(1)),
        horizon_steps=task.horizon_steps,
        window_steps=task.window_steps,
    )
    monkeypatch.setattr(BeatPrediction, "train", lambda *_: copying)

    scores = beat_scores(task.run(DelayLine(1), Streams(0)))

    np.testing.assert_allclose(scores["offset_ms"].values, -198, atol=0.1)  # 33 steps of 6 ms
    assert scores["mean_f_measure"] == 0


@pytest.mark.parametrize("readout", ["sgd", "ridge"])
def test_a_delay_line_learns_one_tempo_without_an_offset(readout):
    task = short_task(8, 10.0, intervals_ms=(500.0,), readout=readout, batch_size=3)
    task = replace(task, training=replace(task.training, bpm=(120, 120), irregular_share=0))

    scores = beat_scores(task.run(DelayLine(100), Streams(0)))

    assert abs(scores["offset_ms"].values.item()) < 3  # half a step
    assert scores["mean_f_measure"] == 1


def test_the_wave_reservoir_predicts_tempi_that_it_was_trained_among():
    task = short_task(32, 12.0, readout="ridge", adaptations=(), test_duration_s=12, settling_s=5)

    assert beat_scores(task.run(small_wave(grid_size=20), Streams(0)))["mean_f_measure"] > 0.9


@pytest.mark.parametrize("tuning", ["fixed", "c", "k", "c_and_k", "passive_k"])
def test_changing_future_input_never_changes_a_past_prediction(tuning):
    task, model = short_task(adaptations=("c", "k", "c_and_k", "passive_k")), small_wave()
    predictor, options = task.train(model, Streams(0)), task.tunings(model)[tuning]
    heard, now = metronome(), 790  # just before a window ends
    changed = np.concatenate([heard[:now], 1 - heard[now:]])

    first, second = (predictor.listen(h, Streams(0), **options).output for h in (heard, changed))

    decided = now + task.horizon_steps
    np.testing.assert_array_equal(first[:decided], second[:decided])
    assert first[decided] != second[decided]
    is_retuned = not np.array_equal(first, predictor.listen(heard, Streams(0)).output)
    assert is_retuned == (tuning != "fixed")


def test_each_adaptation_switches_on_alone():
    task = short_task(adaptations=("c", "k"), speed_changes=(0.1,))

    speed = task.run(small_wave(), Streams(0))["speed"]

    assert list(speed.axes["tuning"]) == ["fixed", "c", "k", "c_times_1.1"]
    np.testing.assert_array_equal(np.ptp(speed.values, axis=(0, 2)) > 0, [0, 1, 0, 0])
    np.testing.assert_array_equal(speed.values[0, :, 0], [1, 1, 1, 1.1])


@pytest.mark.parametrize("name", ["esn", "kuramoto", "motor_circuit"])
def test_other_models_run_without_the_adaptations_and_are_refused_them(name):
    model = shipped(name)[0]
    task = short_task(1, 2.1, intervals_ms=(500.0,), test_duration_s=3.0)
    task.check(model)

    output = task.run(model, Streams(0))["output"]

    assert list(output.axes["tuning"]) == ["fixed"]
    assert np.ptp(output.values) > 0
    with pytest.raises(InputError, match="speed and damping can change"):
        replace(task, adaptations=("c",)).check(model)


def test_own_beats_replace_the_metronomes():
    times_s = (0.0, 0.5, 1.1, 1.6, 2.1, 2.7, 3.2)

    observations = short_task(beat_times_s=times_s).run(small_wave(), Streams(0))

    np.testing.assert_array_equal(observations["beat_s"].values, times_s[2:])
    assert list(beat_scores(observations)["f_measure"].axes["interval_ms"]) == [500]
    assert observations["target"].axes["time_s"][-1] >= 3.45


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"beat_times_s": ()}, "at least 3"),
        ({"beat_times_s": (0.0, 0.5, 1.0)}, "lower settling_s"),
        ({"beat_times_s": (0.0, 2.0, 1.0, 3.0, 4.0)}, "2, 1: times must rise"),
        ({"beat_times_s": (0.0, 5000.0, 6000.0, 7000.0)}, "5000: give seconds"),
        ({"beat_times_s": (0.0, np.nan)}, "nan: give seconds"),
        ({"intervals_ms": (0.5,)}, "intervals_ms="),
        ({"intervals_ms": (500.0, 500.0)}, "each value once"),
        ({"test_duration_s": 2.0}, "choose from 3.7"),
        ({"speed_changes": (5.0,)}, "shares"),
    ],
)
def test_bad_input_is_refused_with_a_remedy(change, message):
    with pytest.raises(InputError, match=message):
        short_task(**change)


def test_a_saved_predictor_predicts_the_same():
    trained = short_task().run(small_wave(), Streams(0)).trained

    outputs = [
        p.listen(metronome(), Streams(1)).output
        for p in (trained, load_bytes(save_bytes(trained), "test"))
    ]

    np.testing.assert_array_equal(*outputs)
