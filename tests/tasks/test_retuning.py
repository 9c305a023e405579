from dataclasses import replace

import numpy as np
import pytest

from pipeline.signals.beats import pulse_train
from pipeline.tasks.beat_predictor import Normaliser, SpeedController
from tests.models.wave_examples import shipped
from tests.reference import wave as plain

WINDOWS = [slice(start, start + 200) for start in range(0, 2000, 200)]


def pulses(lag_s):
    return pulse_train(np.arange(0.3, 13, 0.5) + lag_s, 0.006 * np.arange(2000), 0.2)[:, None]


def controller(**changes):
    return SpeedController(replace(shipped()[1].speed_adaptation, **changes), 1)


def test_normalising_in_windows_equals_the_integrals_of_equations_4_to_7():
    signal, normalise = 100 * pulses(0), Normaliser(500, 1)

    found = np.concatenate([normalise(signal[window]) for window in WINDOWS])

    np.testing.assert_allclose(found[:, 0], plain.normalised(signal[:, 0], 500), atol=1e-10)


@pytest.mark.parametrize("lag_s", [-0.04, 0.02])
def test_the_errors_equal_those_of_algorithm_1_step_by_step(lag_s):
    heard, predicted, fast = pulses(0), 0.5 * pulses(lag_s) - 0.1, controller()
    target, prediction = (plain.normalised(100 * s[:, 0], 500) for s in (heard, predicted))

    found = [fast.earliness(heard[window], predicted[window]).item() for window in WINDOWS]

    assert found[1:] == [plain.earliness(target, prediction, w.start, w.stop) for w in WINDOWS[1:]]
    assert np.sign(sum(found)) == -np.sign(lag_s)


@pytest.mark.parametrize(
    ("rule", "lag_s", "speed"),
    [
        ("symmetric", 0.02, 1.02**5),
        ("symmetric", -0.02, 0.98**5),
        ("symmetric", 0.0, 1.0),
        ("printed", -0.02, 0.98**5),
        ("printed", 0.0, 1.02**5),
    ],
)
def test_a_late_prediction_speeds_the_waves_up_by_at_most_ten_percent(rule, lag_s, speed):
    adapting = controller(rule=rule)
    for window in WINDOWS:
        adapting.update(pulses(0)[window], pulses(lag_s)[window])

    assert adapting.speed.item() == pytest.approx(speed)


@pytest.mark.parametrize(("sense", "sign"), [("raises_error", 1), ("lowers_error", -1)])
def test_selection_ranks_units_as_masking_each_would(sense, sign):
    rng = np.random.default_rng(0)
    terms, target = rng.standard_normal((50, 1, 12)), rng.standard_normal((50, 1))
    selection = replace(shipped()[1].selection, n_selected=3, helpful_if_masking=sense)

    changes = selection.changes(terms.sum(axis=2) - target, terms)[0]

    masked = [np.mean((np.delete(terms, unit, 2).sum(axis=2) - target) ** 2) for unit in range(12)]
    expected = sign * np.repeat([0.002, 0, -0.002], [3, 6, 3])
    np.testing.assert_array_equal(changes[np.argsort(masked)], expected)
