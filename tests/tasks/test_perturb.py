from dataclasses import replace

import numpy as np
import pytest

from pipeline.core.errors import InputError
from pipeline.experiment.compute import compute
from pipeline.metrics.free_activity import LocalLyapunov
from pipeline.tasks.free_run import Perturbation
from tests.models.rebasics_examples import ring

TASK = Perturbation(size=1e-5, duration_ms=100, sample_every_ms=10, n_trials=2)
UNCOUPLED = ring(g=0.0, min_activity=0.0, noise_std=0.1)


@pytest.mark.parametrize("source", ["pooled", "fresh"])
def test_uncoupled_units_forget_at_the_rate_of_their_leak_whatever_the_noise(source):
    model = replace(UNCOUPLED, noise_source=source)
    measured = compute(model, TASK, [LocalLyapunov(fit_from_s=0.02)], 0)
    assert measured["lyapunov_per_s"].values == pytest.approx(1000 * np.log(0.9), rel=1e-5)
    assert measured["log_distance"].values[0] == 0


def test_twins_that_meet_have_not_diverged():
    measured = compute(UNCOUPLED, replace(TASK, duration_ms=600), [LocalLyapunov(fit_from_s=0)], 0)
    assert measured["diverged"].values == 0
    assert measured["lyapunov_per_s"].values < 0


def test_a_wide_ring_with_a_high_gain_is_chaotic():
    model, task = ring(g=3.0, n_neighbours=200), replace(TASK, duration_ms=1000)
    assert compute(model, task, [LocalLyapunov(fit_from_s=0.1)], 0)["lyapunov_per_s"].values > 1


def test_a_perturbation_that_rounding_would_swamp_is_refused():
    with pytest.raises(InputError, match="precision=float64"):
        TASK.check(ring(precision="float32"))
