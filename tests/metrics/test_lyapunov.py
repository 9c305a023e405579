"""An orbit that is not chaotic never gets a positive exponent."""

import numpy as np
import pytest

from pipeline import api as rc
from pipeline.metrics.lyapunov import mismatch_by_lag
from pipeline.signals.flows import Lorenz

STEPS = np.arange(4000)
NOISE = np.random.default_rng(0).standard_normal((4000, 2))


def lorenz(rho, n_skipped=0):
    settings = {"sigma": 10, "beta": 8 / 3, "start": (1, 1, 1), "step": 0.01, "steps_per_sample": 2}
    return Lorenz(rho=rho, burn_in_samples=n_skipped, **settings).sample(3000)


def circle(period):
    return np.column_stack([np.cos(2 * np.pi * STEPS / period), np.sin(2 * np.pi * STEPS / period)])


def torus(ratio):
    around, through = 0.2 * STEPS, 0.2 * ratio * STEPS
    radius = 2 + np.cos(through)
    return np.column_stack([radius * np.cos(around), radius * np.sin(around), np.sin(through)])


@pytest.mark.parametrize(
    ("orbit", "cause"),
    [
        (lambda: lorenz(10), "fixed point"),
        (lambda: lorenz(10, n_skipped=3000), "fixed point"),
        (lambda: lorenz(20), "fixed point"),
        (lambda: lorenz(160), "cycle"),
        (lambda: circle(50), "cycle"),
        (lambda: circle(50.3) + 0.01 * NOISE, "cycle"),
        (lambda: circle(50.3) + 0.1 * NOISE, "cycle"),
        (lambda: torus(0.618), "too slowly"),
        (lambda: torus(0.29), "too slowly"),
        (lambda: NOISE, "noise"),
    ],
)
def test_an_orbit_without_chaos_allows_no_estimate(orbit, cause):
    with pytest.raises(rc.InputError, match=f"allows no estimate.*{cause}"):
        rc.lyapunov_spectrum(orbit(), 0.02)


@pytest.mark.parametrize("growth", [2.8, 3.2, 3.5, 3.56, 3.6, 3.63, 3.7, 3.74, 3.83, 3.9, 3.99])
def test_the_logistic_map_gets_its_exponent_or_none(growth):
    orbit = [0.3]
    for _ in range(1500):
        orbit.append(growth * orbit[-1] * (1 - orbit[-1]))
    exact = np.log(np.abs(growth * (1 - 2 * np.array(orbit[300:])))).mean()
    if exact > 0:
        assert rc.lyapunov_spectrum(orbit, 1) == pytest.approx([exact], abs=0.05)
    else:
        with pytest.raises(rc.InputError, match="allows no estimate"):
            rc.lyapunov_spectrum(orbit, 1)


def test_the_mismatch_is_the_plain_rms_difference():
    orbit = NOISE[:50].cumsum(axis=0)
    plain = [np.sqrt(np.mean((orbit[lag:] - orbit[: 50 - lag]) ** 2, axis=0)) for lag in range(50)]
    np.testing.assert_allclose(mismatch_by_lag(orbit), plain / orbit.std(axis=0), atol=1e-6)
