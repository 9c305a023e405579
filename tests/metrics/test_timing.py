import numpy as np
import pytest

from pipeline.core.series import Series
from pipeline.metrics.scores import TimingScore


def test_flat_and_lost_trials_score_zero():
    moments = [[4.0, 0.0, np.nan, np.inf], [-1.0, 0.0, np.nan, np.inf], [1.0, 1.0, 1.0, 1.0]]
    measured = TimingScore().measure({"moments": Series(moments, {"moment": None, "trial": None})})
    assert measured == {"r_squared": 0.25 / 4}


def test_capacity_is_the_area_under_the_curve_in_any_order():
    moments = np.ones((3, 1, 3))
    moments[1, 0] = np.sqrt([0.0, 1.0, 0.5])
    axes = {"moment": None, "trial": None, "task.interval_s": [21.0, 1.0, 11.0]}
    assert TimingScore().measure({"moments": Series(moments, axes)})["capacity_s"] == pytest.approx(
        10
    )
