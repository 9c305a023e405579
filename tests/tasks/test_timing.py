import tracemalloc
from dataclasses import dataclass, replace

import numpy as np
import pytest

from pipeline.core.errors import InputError
from pipeline.core.streams import Streams
from pipeline.experiment.compute import compute
from pipeline.metrics.scores import RSquared, TimingScore
from pipeline.tasks.timing import MotorTiming, RunningMoments
from tests.models.rebasics_examples import ring
from tests.reference import rebasics as plain

CURVE = MotorTiming(
    interval_s=(0.4, 0.101, 0.25),
    baseline=0.2,
    peak_std_ms=30.0,
    tail_ms=50,
    n_train_trials=3,
    n_test_trials=2,
)


def r_squared(model, task, seed=0):
    return compute(model, task, [TimingScore()], seed)["r_squared"]


@dataclass
class OnePatternAtATime:
    model: object

    def learn_pattern(self, target, n_trials, streams):
        return self.model.learn_pattern(target, n_trials, streams)


def test_the_target_peaks_at_the_interval():
    target = replace(CURVE, interval_s=0.2).run(ring(), Streams(0))["target"]
    assert target.values.shape == (250, 1)
    assert target.axes["time_s"][target.values.argmax()] == pytest.approx(0.2)
    np.testing.assert_allclose(target.values[[0, 199, 229], 0], [0.2, 1, 0.2 + 0.8 * np.exp(-0.5)])


@pytest.mark.parametrize("solver", ["ridge", "rls"])
def test_the_curve_equals_plain_rls_at_each_interval(solver):
    expected = plain.timing_curve(ring(), CURVE, Streams(0), np.random.default_rng(0))
    curve = r_squared(ring(solver=solver), CURVE)
    assert curve.axes["task.interval_s"].tolist() == [0.4, 0.101, 0.25]
    np.testing.assert_allclose(curve.values, expected, atol=1e-9)


def test_any_pattern_learner_gives_the_curve_one_interval_at_a_time():
    model = ring(noise_std=0.01)
    apart = r_squared(OnePatternAtATime(model), CURVE)
    np.testing.assert_allclose(apart.values, r_squared(model, CURVE).values, atol=1e-9)


def test_the_moments_give_the_score_of_the_traces():
    task = replace(CURVE, interval_s=0.3)
    from_traces = compute(ring(), task, [RSquared()], 0)["r_squared"]
    assert r_squared(ring(), task).values == pytest.approx(from_traces.values, abs=1e-12)


def test_the_shortcuts_keep_the_plain_twins_score_where_noise_matters():
    model = ring(noise_std=0.5, precision="float32", noise_source="pooled")
    task, seeds = replace(CURVE, interval_s=(0.3,), n_test_trials=5), range(8)
    ours = np.array([r_squared(model, task, seed).values[0] for seed in seeds])
    quiet = np.array([r_squared(replace(model, noise_std=0.0), task, s).values[0] for s in seeds])
    twin = [plain.timing_curve(model, task, Streams(s), np.random.default_rng(s))[0] for s in seeds]
    assert abs(np.mean(ours - twin)) < 0.25 * np.mean(quiet - twin)


def test_memory_does_not_grow_with_the_interval():
    peaks = []
    for interval_s in (0.6, 3.0):
        tracemalloc.start()
        replace(CURVE, interval_s=(interval_s,), n_test_trials=10).run(ring(), Streams(0))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.05 * peaks[0]


def test_a_network_that_always_converges_is_recorded_as_unusable():
    assert compute(ring(g=0.1), CURVE, [TimingScore()], 0)["unusable"].values == 1


def test_running_moments_keep_their_digits_far_from_zero():
    outputs, target = np.split(1e8 + np.random.default_rng(0).standard_normal((100, 2)), 2, axis=1)
    moments = RunningMoments(1)
    for block in np.split(np.arange(100), [1, 40]):
        moments.add(outputs[block], target[block, 0])
    expected = np.cov(outputs[:, 0], target[:, 0], bias=True)[np.triu_indices(2)]
    np.testing.assert_allclose(moments.values[:, 0], expected, atol=1e-7)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"interval_s": ()}, "at least one value"),
        ({"interval_s": (1.0, 0.001)}, "at least 0.002"),
        ({"interval_s": (1.0, 1.0)}, "twice"),
        ({"n_traced_units": 2}, "needs a single interval_s"),
        ({"baseline": 1.0}, "below the peak"),
    ],
)
def test_bad_settings_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        replace(CURVE, **changes)
