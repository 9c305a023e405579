import numpy as np
import pytest
from scipy import stats

from pipeline.core.series import Series
from pipeline.metrics.scores import RelativeRMSE, RSquared, squared_correlation

TARGET = np.random.default_rng(0).standard_normal((60, 2))


def observed(output):
    return {
        "target": Series(TARGET, {"step": None, "channel": None}),
        "output": Series(output, {"step": None, "trial": None, "channel": None}),
    }


def test_r_squared_is_pearsons_averaged_over_trials_and_channels():
    output = TARGET[:, None] + np.random.default_rng(1).standard_normal((60, 3, 2))
    expected = np.mean(stats.pearsonr(output, TARGET[:, None], axis=0).statistic ** 2)
    for scale, offset in [(1, 0), (-3, 5)]:
        measured = RSquared().measure(observed(scale * output + offset))
        assert measured["r_squared"].values == pytest.approx(expected)


@pytest.mark.parametrize("value", [0.1, np.nan, np.inf])
def test_a_flat_or_lost_output_scores_zero(value):
    with np.errstate(invalid="ignore"):
        assert squared_correlation(np.full(60, value), TARGET[:, 0]) == 0


def test_relative_error_by_window():
    factors = np.repeat([1.0, 1.5, 0.0], [25, 25, 10])[:, None, None]
    measured = RelativeRMSE(window_steps=25).measure(observed(factors * TARGET[:, None]))
    np.testing.assert_allclose(measured["rrmse_by_window"].values, [0, 0.5, 1])
    assert measured["rrmse_by_window"].axes["window_end"].tolist() == [24, 49, 59]
    error = np.linalg.norm((factors[:, 0] - 1) * TARGET) / np.linalg.norm(TARGET)
    assert measured["rrmse"].values == pytest.approx(error)


def test_a_lost_output_has_infinite_error():
    assert RelativeRMSE().measure(observed(np.full((60, 1, 2), np.nan)))["rrmse"].values == np.inf
