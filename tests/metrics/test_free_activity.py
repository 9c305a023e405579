import numpy as np
import pytest

from pipeline.core.errors import InputError
from pipeline.core.series import Series
from pipeline.metrics.free_activity import ConvergedShare, LocalLyapunov, Spectra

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
