"""The observer, the closed loop, the polynomial average, and synchronisation."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from pipeline.core.errors import InputError
from pipeline.core.saving import load_bytes, save_bytes
from pipeline.core.streams import Streams
from pipeline.models.combined import Concatenation
from tests.models.driven_examples import configured, esn, kuramoto, measured, noise

SHORT = {"task.n_train_steps": 600, "task.n_test_steps": 60}


@dataclass(frozen=True, eq=False)
class Given:
    samples: np.ndarray
    sample_interval: float = 0.5

    def sample(self, n_steps):
        return self.samples[:n_steps]


def short_task(name, samples, **changes):
    _, task, _ = configured({"model": "esn", "task": name, **SHORT})
    return replace(task, signal=Given(samples), **changes)


def circle(n_steps=2000):
    angle = 0.3 * np.arange(n_steps)
    return np.column_stack([5 + 2 * np.cos(angle), 100 * np.sin(angle)])


@pytest.mark.parametrize(("model", "n_units"), [("esn", 100), ("kuramoto", 16)])
def test_the_default_observers_reconstruct_the_lorenz_system(model, n_units):
    found = measured({"model": model, "model.n_units": n_units, "task": "observe", **SHORT})
    assert found["relative_rmse"] < 0.03


def test_the_observer_never_sees_the_hidden_channels_of_the_test():
    changed = circle()
    changed[700:, 1] = 1e6
    first, second = (short_task("observe", s).run(esn(), Streams(0)) for s in (circle(), changed))
    np.testing.assert_array_equal(first["output"].values, second["output"].values)
    np.testing.assert_allclose(first["output"].values, circle()[700:760, 1:], atol=1e-3)


def test_the_closed_loop_continues_a_circle_from_each_trial_s_start():
    found = short_task("predict", circle(), n_trials=3).run(esn(), Streams(0))
    np.testing.assert_array_equal(found["target"].values[:, 2], circle()[1101:1161])
    np.testing.assert_array_equal(found["persistence"].values[-1, 2], circle()[1100])
    # One step's misalignment would make an error of 0.3 amplitudes.
    assert np.abs((found["output"].values - found["target"].values) / [2, 100]).max() < 0.02


def test_the_closed_loop_never_sees_what_it_predicts():
    changed = circle()
    changed[701:] = 1e6
    first, second = (
        short_task("predict", samples, n_trials=1).run(esn(), Streams(0))["output"].values
        for samples in (circle(), changed)
    )
    np.testing.assert_array_equal(first, second)


def test_training_noise_multiplies_the_inputs():
    heard = []

    class Listener:
        n_features = 2

        def reservoir(self, n_inputs, streams):
            return self

        def drive(self, inputs):
            heard.append(inputs)
            return inputs

    samples = np.tile([[1.0, -1.0], [-1.0, 1.0], [0.0, 0.0]], (300, 1))
    short_task("predict", samples, n_trials=1, input_noise=0.01).run(Listener(), Streams(0))
    deviations = np.concatenate(heard)[:700] - samples[:700]
    assert not deviations[2::3].any()
    assert deviations[samples[:700] != 0].std() == pytest.approx(0.01, rel=0.1)


@pytest.mark.parametrize(
    "model",
    [esn(), kuramoto(n_units=4), Concatenation(part=esn(), n_parts=2)],
    ids=["esn", "kuramoto", "concatenation"],
)
def test_a_trained_observer_predicts_the_same_after_saving(model):
    trained = short_task("observe", circle()).run(model, Streams(0)).trained
    loaded, later = load_bytes(save_bytes(trained), "a file"), circle()[760:800]
    np.testing.assert_array_equal(
        output := loaded.predict(later[:, :1]), trained.predict(later[:, :1])
    )
    np.testing.assert_allclose(output, later[:, 1:], atol=1.0)


def test_the_polynomial_target_is_equation_17():
    x = np.vstack([[[-1.0], [1.0]], noise(800)])
    target = short_task("polynomial", x, windows=(1, 3)).run(esn(), Streams(0))["target"].values
    terms = x[:, 0] + 2 * x[:, 0] ** 2 + 5 * x[:, 0] ** 3
    np.testing.assert_allclose(target[0], [terms[699], terms[697:700].mean()])


def test_a_large_explosive_network_has_the_coherence_of_the_mean_field_theory():
    # With signs that balance, all lock at sin θ = ±1 / (λ r), so r² = (1 + √(1 − 4 / λ²)) / 2.
    settings = {"model": "kuramoto_network", "model.n_units": 100, "model.balanced_signs": True}
    settings |= {"task": "synchronise", "task.start": "aligned", "task.couplings": [1.0, 2.5, 4.0]}
    found = measured(settings)
    np.testing.assert_allclose(found["coherence"][1:] ** 2, [0.8, 0.5 + 0.75**0.5 / 2], atol=5e-3)
    assert found["coherence"][0] < 0.3
    assert found["locking"][1, 0] < 0.2 < 0.99 < found["locking"][1, 1]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"inputs": (2,)}, r"task.inputs=\[2\]: the signal has 2 channels"),
        ({"inputs": (0, 1)}, "no channel is left"),
        ({"inputs": (0, 0)}, "names a channel twice"),
        ({"columns": (-1,)}, "must be at least 0"),
    ],
)
def test_channels_that_cannot_be_used_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        short_task("observe", circle(), **changes).run(esn(), Streams(0))
