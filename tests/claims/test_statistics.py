import numpy as np
import pandas as pd
import pytest

from pipeline.claims.statistics import contrast, estimate, significance


def ends(found):
    return found.value, found.low, found.high


def test_a_mean_has_students_interval():
    # t(0.975, 2) = 4.3027, and the standard error is 1 / √3.
    assert ends(estimate(np.array([1.0, 2, 3]), "mean")) == pytest.approx(
        (2, 2 - 4.3027 / 3**0.5, 2 + 4.3027 / 3**0.5), abs=1e-4
    )


def test_a_share_has_wilsons_interval():
    found = estimate(np.array([1.0] * 8 + [0.0] * 2), "share")
    assert ends(found) == pytest.approx((0.8, 0.4902, 0.9433), abs=1e-4)


def test_a_median_of_ten_lies_between_the_second_and_the_ninth():
    assert ends(estimate(np.arange(1.0, 11), "median")) == (5.5, 2, 9)


def test_a_minimum_is_lower_if_it_has_the_six_lowest_of_two_hundred():
    # By chance, one side has the five lowest 3.0% of the time, and the six lowest 1.4%.
    other = pd.Series(np.arange(100.0))
    five, six = (pd.Series([*range(-count, 0), *[np.inf] * (100 - count)]) for count in (5, 6))
    assert contrast(five, other, "minimum").verdict(high=0) == "inconclusive"
    assert ends(contrast(six, other, "minimum")) == (-6, -11, -1)
    assert significance(other, six, "minimum").p_value == pytest.approx(0.0289, abs=1e-4)
    assert ends(estimate(other.to_numpy(), "minimum")) == (0, -np.inf, 5)


def test_a_geometric_mean_is_symmetric_in_ratios():
    found = estimate(np.array([1e-3, 1e-2, 1e-1]), "geometric_mean")
    assert found.value == pytest.approx(1e-2)
    assert found.high / found.value == pytest.approx(found.value / found.low)


@pytest.mark.parametrize("n_second", [4, 7], ids=["paired", "welch"])
def test_the_interval_of_a_difference_covers_the_truth_19_times_in_20(n_second):
    rng = np.random.default_rng(0)
    samples = (
        (pd.Series(rng.normal(1, 1, 4)), pd.Series(rng.normal(0, 2, n_second))) for _ in range(400)
    )
    covers = [(c := contrast(*pair, "mean")).low <= 1 <= c.high for pair in samples]
    assert np.mean(covers) == pytest.approx(0.95, abs=0.033)  # 3 binomial s.d.
