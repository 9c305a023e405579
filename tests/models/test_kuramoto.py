import numpy as np
import pytest

from pipeline.core.errors import InputError, UnusableNetworkError
from pipeline.core.streams import Streams
from pipeline.metrics.phases import slips_by_step
from pipeline.models.kuramoto import KuramotoNetwork
from tests.models.driven_examples import kuramoto, measured, noise
from tests.reference import kuramoto as plain


@pytest.mark.parametrize(
    ("changes", "n_networks"),
    [
        ({}, 1),
        ({"kick": 1.0, "kicked_frequency": 1.0, "balanced_signs": False}, 2),
        ({}, 7),
        ({"mean_degree": 6, "coupling": 4.0}, 2),
        ({"gain": "plain", "coupling": 5.0, "response_time": 0.9, "n_readings": 3}, 1),
    ],
    ids=str,
)
def test_features_follow_the_plain_twin(changes, n_networks):
    reservoir = kuramoto(**changes).stacked_reservoir(2, [Streams(s) for s in range(n_networks)])
    inputs = noise(6, 2)
    found = np.concatenate([reservoir.drive(inputs[:2]), reservoir.drive(inputs[2:])])
    np.testing.assert_allclose(found, plain.features(reservoir, inputs), atol=1e-12)


# The gap φ of two oscillators obeys dφ/dt = Δω − K sin φ, with K = (g₁ + g₂) / 2. It locks for
# K ≥ Δω at sin φ = Δω / K, and otherwise drifts at √(Δω² − K²).
@pytest.mark.parametrize(("gain", "threshold"), [("plain", 1.0), ("explosive", 1.0 / 0.8)])
def test_two_oscillators_lock_at_the_analytic_threshold(gain, threshold):
    model = KuramotoNetwork(n_units=2, gain=gain, given_frequencies=(1.3, 0.3))
    couplings = threshold * np.array([0.6, 0.99, 1.01])
    phases, velocities = model.oscillators(couplings, "aligned", Streams(0)).advance(400)
    gaps = phases[:, 0] - phases[:, 1]
    np.testing.assert_allclose(gaps[:2], 400 * np.sqrt(1 - np.array([0.6, 0.99]) ** 2), atol=np.pi)
    assert gaps[2] == pytest.approx(np.arcsin(1 / 1.01))
    assert velocities[2, 0] == pytest.approx(velocities[2, 1])
    assert model.draw(couplings[1], Streams(0)).locked_phases() is None
    assert np.ptp(model.draw(couplings[2], Streams(0)).locked_phases()) == pytest.approx(gaps[2])


@pytest.mark.parametrize("seed", range(4))
def test_the_reservoir_starts_locked(seed):
    reservoir = kuramoto(n_units=20, balanced_signs=False).reservoir(1, Streams(seed))
    assert np.ptp(reservoir.drive(np.zeros((20, 1)))) < 1e-11
    assert np.abs(reservoir.phase_shifts).max() < 1e-10


def test_balanced_signs_lock_at_rest_from_the_first_draw_if_the_coupling_is_above_two():
    for seed in range(5):
        reservoir = kuramoto(n_units=30, coupling=2.02).reservoir(1, Streams(seed))
        assert reservoir.n_draws == 1
        assert np.abs(reservoir.drive(np.zeros((2, 1)))).max() < 1e-11
    with pytest.raises(UnusableNetworkError):
        kuramoto(n_units=30, coupling=1.98, max_draws=5).reservoir(1, Streams(0))


def test_the_oscillator_nearest_to_the_wanted_frequency_is_kicked():
    model = kuramoto(n_units=4, given_frequencies=(2, -0.5, 0.9, -1), kicked_frequency=1.0)
    np.testing.assert_array_equal(model.reservoir(1, Streams(0)).kicks[:, 0], [0, 0, 0.1, 0])


@pytest.mark.parametrize("n_channels", [1, 5, 25])
def test_the_robust_reservoir_does_not_slip_under_a_steady_full_input(n_channels):
    reservoir = kuramoto(n_units=20).reservoir(n_channels, Streams(0))
    reservoir.drive(np.repeat([[1.0] * n_channels, [-1.0] * n_channels], 200, axis=0))
    assert not slips_by_step(reservoir.phase_shifts).any()


def test_the_integration_is_of_fourth_order():
    coarse, fine, finest = (
        kuramoto(kick=1.0, max_step=step).reservoir(1, Streams(0)).drive(noise(10))
        for step in (0.1, 0.05, 0.0125)
    )
    assert 12 < np.abs(coarse - finest).max() / np.abs(fine - finest).max() < 24  # about 2⁴


@pytest.mark.parametrize(
    ("settings", "name"),
    [
        (
            {"model": "kuramoto_thesis", "task": "observe", "task/fit": "pseudo_inverse"}
            | {"task.n_train_steps": 700, "task.n_test_steps": 200, "task.fit.washout_steps": 100},
            "rmse",
        ),
        (
            {"model": "kuramoto_network", "task": "synchronise"}
            | {"task.couplings": [3.0], "task.settling_time": 30, "task.n_samples": 10},
            "coherence",
        ),
    ],
    ids=["observer", "order"],
)
def test_halving_the_step_changes_results_by_far_less_than_their_spread(settings, name):
    usual, halved = (
        np.array(
            [
                measured(settings | {"model.n_units": 16, "model.max_step": step}, seed)[name]
                for seed in range(3)
            ]
        )
        for step in (0.1, 0.05)
    )
    assert np.abs(halved - usual).max() < 0.1 * usual.std()


@pytest.mark.parametrize(
    "changes",
    [{"n_units": 1}, {"kick": 0}, {"given_frequencies": (0.0,)}, {"given_frequencies": (1,) * 11}],
    ids=str,
)
def test_a_bad_setting_is_named(changes):
    with pytest.raises(InputError, match=f"{next(iter(changes))}="):
        kuramoto(**changes)
