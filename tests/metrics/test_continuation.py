import numpy as np
import pytest

from pipeline.core.errors import InputError
from pipeline.core.series import Series
from pipeline.metrics.attractor import ReturnMap
from pipeline.metrics.traces import OverlaidTrials, SpaceTimeMaps, TrialSpread


def observed(curve):
    series = Series(curve[:, None, None], dict.fromkeys(["time_s", "trial", "channel"]))
    reference = np.stack([curve, curve + 1], axis=1)[..., None]
    return {
        "target": series.take("trial", 0),
        "later_target": series.take("trial", 0),
        "output": series,
        "later_output": series,
        "reference": Series(reference, dict.fromkeys(["sample", "stretch", "channel"])),
    }


def test_the_return_map_pairs_maxima_and_ignores_ripples():
    curve = np.array([0, 5, 0, 0.01, 0, 7, 0, 6, 0])
    measured = ReturnMap(channel=0, min_prominence=0.02).measure(observed(curve))
    assert measured["maximum"].values[0].tolist() == [5, 7]
    assert measured["next_maximum"].values[0].tolist() == [7, 6]


@pytest.mark.parametrize(("channel", "message"), [(2, "channel 2"), (0, "two maxima")])
def test_a_return_map_says_what_it_lacks(channel, message):
    with pytest.raises(InputError, match=message):
        ReturnMap(channel=channel, min_prominence=0.02).measure(observed(np.arange(9.0)))


def test_space_time_maps_join_both_periods():
    observations = observed(np.arange(3.0))
    observations["later_output"] = observed(np.full(3, 5.0))["output"]
    error = SpaceTimeMaps(max_samples=6).measure(observations)["error_map"]
    assert error.values[:, 0].tolist() == [0, 0, 0, 5, 4, 3]


@pytest.mark.parametrize("own_share", [0.0, 0.1, 1.0])
def test_the_spread_of_trials_is_the_share_that_they_do_not_have_in_common(own_share):
    rng = np.random.default_rng(0)
    common, own = rng.standard_normal((4000, 1, 2)), rng.standard_normal((4000, 3, 2))
    values = np.sqrt(1 - own_share**2) * common + own_share * own
    series = Series(values, dict.fromkeys(["time_s", "trial", "unit"]))
    measured = TrialSpread().measure({"output": series, "activity": series})
    assert measured["activity_spread"] == pytest.approx(own_share, rel=0.03, abs=1e-12)


def test_overlaid_trials_keep_the_end():
    series = observed(np.arange(10.0))["output"]
    metric = OverlaidTrials(n_steps=4, max_samples=2)
    kept = metric.measure(dict.fromkeys(metric.needs, series))["output_trials"]
    assert kept.values.ravel().tolist() == [6, 8]
