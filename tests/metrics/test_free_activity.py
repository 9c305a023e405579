import numpy as np
import pytest

from pipeline.core.errors import InputError
from pipeline.core.series import Series
from pipeline.metrics.free_activity import ConvergedShare, LocalLyapunov, Periodicity, Spectra
from pipeline.signals.flows import Lorenz

TIME_S = np.arange(1, 401) / 200


def test_converged_share():
    observed = {"is_active": Series([True, False, True, True], {"unit": None})}
    assert ConvergedShare().measure(observed) == {"converged_share": 0.25}


def test_spectra_of_sines_with_an_offset():
    rates = 5 + np.array([1, 2, 3]) * np.sin(2 * np.pi * TIME_S[:, None] * [2, 6.5, 30])
    observed = {"output_rates": Series(rates, {"time_s": TIME_S, "unit": None})}
    measured = Spectra(bin_hz=2.0, max_hz=10.0, high_from_hz=5.0).measure(observed)
    assert measured["peak_share"].values == pytest.approx([0, 1 / 3, 0, 1 / 3, 1 / 3])
    assert measured["peak_mean_hz"] == pytest.approx(np.mean([2, 6.5, 30]))
    assert measured["peak_std_hz"] == pytest.approx(np.std([2, 6.5, 30]))
    # A sine's power is half its squared amplitude.
    assert measured["high_frequency_power"] == pytest.approx((4 + 9) / 2 / 3)
    assert measured["power"].values.sum() * 0.5 == pytest.approx((1 + 4) / 2 / 3)


def test_the_exponent_is_the_slope_after_the_transient():
    log_distance = np.maximum(TIME_S, 1)[:, None] * [2, 4]
    observed = {"log_distance": Series(log_distance, {"time_s": TIME_S, "trial": None})}
    assert LocalLyapunov(fit_from_s=1.0).measure(observed)["lyapunov_per_s"] == pytest.approx(3)
    with pytest.raises(InputError, match="no two samples of a run of 2 s"):
        LocalLyapunov(fit_from_s=2.0).measure(observed)


def periodic_share(rates):
    observed = {"output_rates": Series(rates, {"time_s": np.arange(1000) / 200, "unit": None})}
    return Periodicity(min_lag_s=1.0, min_r_squared=0.9).measure(observed)["periodic_share"]


def test_cycles_of_any_shape_and_period_are_periodic_also_with_a_trace_of_noise():
    phases = 2 * np.pi * np.arange(1000)[:, None] / 200 * np.geomspace(0.41, 19.3, 30)
    cycles = np.tanh(2 * np.sin(phases) + np.sin(2 * phases + 1))
    noise = cycles.std(axis=0) * np.random.default_rng(0).standard_normal(cycles.shape)
    assert periodic_share(cycles) == periodic_share(cycles + 0.01 * noise) == 1


def test_chaos_noise_drift_and_rest_are_not():
    flow = Lorenz(sigma=10, rho=28, beta=8 / 3, start=(1, 1, 1), step=0.025, burn_in_samples=500)
    chaos = flow.sample(10_000)[:, 0].reshape(10, 1000).T  # about 7 turns a second, like a unit
    noise = np.random.default_rng(0).standard_normal((1000, 10))
    drift, rest = np.linspace(0, 1, 1000)[:, None], np.ones((1000, 1))
    assert periodic_share(np.hstack([chaos, noise, drift, rest])) == 0
