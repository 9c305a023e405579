import numpy as np
import pytest

from pipeline.core.errors import InputError
from pipeline.core.series import Series
from pipeline.metrics.scores import PeakError, RSquaredByChannel

TIME_S = np.arange(100) / 100


def observed(output, target):
    return {
        "output": Series(output, {"time_s": TIME_S, "trial": None, "channel": None}),
        "target": Series(target, {"time_s": TIME_S, "channel": None}),
    }


def test_each_channel_has_its_own_score():
    phases = 2 * np.pi * TIME_S[:, None]
    pair = observed(np.sin(phases + np.array([0, np.pi / 3]))[:, None], np.sin(phases).repeat(2, 1))
    scores = RSquaredByChannel(names=("x", "y")).measure(pair)["r_squared_by_channel"]
    assert dict(zip(scores.axes["channel"], scores.values, strict=True)) == pytest.approx(
        {"x": 1, "y": 0.25}
    )
    with pytest.raises(InputError, match="has 2 channels"):
        RSquaredByChannel(names=("x",)).measure(pair)


def test_early_and_late_peaks_do_not_cancel():
    output, target = np.eye(100)[:, [48, 54], None], np.eye(100)[:, [50]]
    assert PeakError().measure(observed(output, target))["peak_error_s"] == pytest.approx(0.03)
    output[50] = np.nan
    assert PeakError().measure(observed(output, target))["peak_error_s"] == np.inf
