from dataclasses import replace

import numpy as np

from pipeline.core.streams import Streams
from tests.models.odrc_examples import configured, small
from tests.reference import force

STREAMS = Streams(0)


def test_batched_training_matches_one_unit_after_another():
    model = small("innate", n_innate_trials=2, density=0.2)
    before = model.draw_network(1, STREAMS).weights.toarray()
    trained = model.stabilised(150, 1, STREAMS).network.weights.toarray()
    np.testing.assert_allclose(
        trained, force.train_innate(model, 150, STREAMS).toarray(), atol=1e-9
    )
    changed = ~np.isclose(trained, before, rtol=0, atol=1e-12)
    assert changed[:36].any(axis=1).all()
    assert not changed[36:].any()
    assert not changed[before == 0].any()


def test_the_readout_is_that_of_plain_rls_on_the_trained_network():
    model, target = small("innate", n_innate_trials=1), np.sin(np.arange(150)[:, None] / 20)
    generator = model.learn_pattern(target, 2, STREAMS)
    network = generator.network
    drive = np.outer(force.pulse(model, 150), network.input_weights)
    expected = force.train_readout(model, network.weights, None, drive, target, 2, STREAMS)
    np.testing.assert_allclose(generator.readout, expected, atol=1e-9)


def test_training_makes_a_chaotic_trajectory_survive_noise_for_a_second():
    def spread_at_one_second(n_innate_trials):
        """Return the s.d. across noisy trials, in units of that across units."""
        model = configured("innate", g=1.8, n_innate_trials=n_innate_trials)
        generator = model.stabilised(1000, 1, STREAMS)
        noisy = replace(generator, network=replace(generator.network, noise_std=0.01))
        *_, last = noisy.test_blocks(1000, 5, model.n_units)
        return np.sqrt(last.activity[-1].var(axis=0).mean() / last.activity[-1].var())

    assert spread_at_one_second(0) > 0.3
    assert spread_at_one_second(10) < 0.03
