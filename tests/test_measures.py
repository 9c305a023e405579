"""The measures on arrays, against closed forms and against RCbench."""

import numpy as np
import pytest
from scipy.signal import lfilter

from benchmarks import lyapunov
from benchmarks.workloads.recorded import by_rcbench, by_us
from pipeline import api as rc
from pipeline.api import measures
from pipeline.config.catalog import Catalog
from pipeline.signals.capacity import dependence, is_uniform

RNG = np.random.default_rng(0)
NOISE = RNG.uniform(-1, 1, 6000)


def delayed(inputs, delays):
    return np.column_stack([np.roll(inputs, delay) for delay in delays])


def logistic_map(n_rows):
    values = [0.3]
    for _ in range(n_rows - 1):
        values.append(4 * values[-1] * (1 - values[-1]))
    return np.array(values)


@pytest.mark.parametrize("inputs", [NOISE, RNG.normal(size=6000), RNG.integers(0, 2, 6000)])
def test_a_delay_line_recalls_each_of_its_taps_but_the_present(inputs):
    memory = rc.memory_capacity(inputs, delayed(inputs, range(10)))
    assert memory.total == pytest.approx(9)
    np.testing.assert_allclose(memory.by_delay, memory.delays <= 9)


def test_one_linear_unit_forgets_geometrically():
    runs = np.random.default_rng(1).uniform(-1, 1, (20, 10_000))
    found = [rc.memory_capacity(u, lfilter([1], [1, -0.8], u), max_delay=30) for u in runs]
    # Over all runs, the standard error is at most 0.002 for a share, and 0.006 for the total.
    by_delay = np.mean([own.by_delay for own in found], axis=0)
    np.testing.assert_allclose(by_delay, 0.36 * 0.64 ** np.arange(1, 31), atol=0.006)
    assert np.mean([own.total for own in found]) == pytest.approx(0.64, abs=0.018)


def test_each_known_function_adds_one_to_its_degree_in_any_units():
    u = delayed(NOISE, range(4)).T
    states = np.column_stack([u[0], u[3], u[0] * u[1], u[2] ** 2, u[0] * u[1] * u[3]])
    found = rc.capacity(2.5 + NOISE / 10, 300 + states * [1, 1e-3, 1, 50, 1], n_delays=[8, 5, 5, 4])
    # In a sample, targets that share factors overlap by about 1% of the total.
    np.testing.assert_allclose(found.by_degree, [2, 2, 1, 0], atol=0.05)
    assert (found.total, found.rank) == (pytest.approx(5, abs=0.02), 5)


@pytest.mark.parametrize(
    ("n_rows", "n_taps", "noise"), [(150, 1, 0), (400, 3, 0.5), (400, 20, 0.3)]
)
def test_a_short_recording_of_a_linear_device_has_no_higher_degrees(n_rows, n_taps, noise):
    by_degree = []
    for rng in map(np.random.default_rng, range(10)):
        inputs = rng.uniform(-1, 1, n_rows)
        states = delayed(inputs, range(n_taps)) + noise * rng.normal(size=(n_rows, n_taps))
        by_degree.append(rc.capacity(inputs, states).by_degree)
    linear, *higher = np.mean(by_degree, axis=0)
    assert linear == pytest.approx(n_taps / (1 + 3 * noise**2), rel=0.03)
    assert sum(higher) < 0.01  # one false alarm in the ten would add about 0.008


@pytest.mark.parametrize("n_rows", [400, 5000])
def test_known_functions_among_noise_count_at_their_degrees_as_the_manual_says(n_rows):
    rng = np.random.default_rng(0)
    inputs = rng.uniform(-1, 1, n_rows)
    a, b, c = (delayed(inputs, range(first, first + 5)) for first in range(3))
    states = np.hstack([a, a**2, a * b, a * b * c, rng.normal(size=(n_rows, 20))])
    np.testing.assert_allclose(rc.capacity(inputs, states).by_degree, [5, 10, 5, 0, 0], atol=0.05)


def test_unrelated_states_have_no_capacity():
    assert rc.capacity(NOISE[:2000], np.random.default_rng(1).normal(size=(2000, 50))).total < 0.05


def test_memory_and_capacity_agree_with_rcbench():
    from rcbench.tasks.memorycapacity import MemoryCapacityEvaluator

    inputs = np.random.default_rng(1).uniform(-1, 1, 20_000)
    states = rc.states(rc.build("esn", n_units=20, mean_degree=5, input_scale=0.5), inputs)
    theirs = MemoryCapacityEvaluator(inputs, states, max_delay=15).calculate_total_memory_capacity(
        "kbest", 20, "Linear"
    )
    ours = rc.memory_capacity(inputs, states, max_delay=15)
    # It scores 4,000 rows, on which a share has a standard error of up to 0.012.
    np.testing.assert_allclose(ours.by_delay, [*theirs["delay_results"].values()], atol=0.04)
    assert ours.total == pytest.approx(theirs["total_memory_capacity"], rel=0.02)
    np.testing.assert_allclose(by_us(inputs, states, 6), by_rcbench(inputs, states, 6), rtol=0.03)


@pytest.mark.parametrize("measure", [rc.memory_capacity, rc.capacity])
@pytest.mark.parametrize(
    "inputs",
    [
        np.sin(np.arange(6000) / 3),
        lfilter([1], [1, -0.2], NOISE),
        np.repeat(NOISE[:2000], 3),
        np.tile(NOISE[:1500], 4),
        np.sort(NOISE),
        np.arccos(1 - 2 * logistic_map(6000)),  # the tent map: uniform and uncorrelated
    ],
)
def test_a_dependent_input_is_refused(measure, inputs):
    with pytest.raises(rc.InputError, match="not independent"):
        measure(inputs, delayed(inputs, range(3)))


@pytest.mark.parametrize("inputs", [RNG.normal(size=6000), np.sign(NOISE), NOISE**3])
def test_capacity_refuses_an_input_that_is_not_uniform(inputs):
    with pytest.raises(rc.InputError, match="not uniformly"):
        rc.capacity(inputs, delayed(inputs, range(3)))


@pytest.mark.parametrize("n_rows", [110, 2000])
def test_the_guards_let_noise_pass(n_rows):
    for rng in map(np.random.default_rng, range(50)):
        for inputs in (rng.uniform(0, 5, n_rows), rng.integers(0, 256, n_rows)):
            assert is_uniform(inputs)
            assert dependence(inputs) is None
        assert dependence(rng.random(n_rows) < 0.02) is None


@pytest.mark.parametrize("delays", [range(1, 51), range(70, 75)], ids=["50 taps", "a dead time"])
def test_a_short_recording_is_searched_as_far_back_as_its_states_recall(delays):
    inputs = NOISE[:300]
    for measure in (rc.memory_capacity, rc.capacity):
        assert measure(inputs, delayed(inputs, delays)).total == pytest.approx(len(delays))


@pytest.mark.parametrize("measure", [rc.memory_capacity, rc.capacity])
def test_a_memory_that_outlasts_the_rows_is_warned_of(measure):
    with pytest.warns(UserWarning, match="outlasts 39 delays. Record more rows"):
        measure(NOISE[:240], delayed(NOISE[:240], range(50)))


def test_the_functions_have_the_settings_of_the_sheet():
    sheet = Catalog().components({"model": "esn", "task": "characterise"})
    assert tuple(sheet["task"]["n_delays"]) == measures.N_DELAYS
    assert sheet["task"]["rank_tolerance"] == measures.RANK_TOLERANCE
    assert sheet["metric"]["character"]["significance"] == measures.SIGNIFICANCE


def test_exponents_are_as_near_the_known_ones_as_the_manual_says():
    first, second, third = rc.lyapunov_spectrum(lyapunov.lorenz(20_000), lyapunov.LORENZ_DT)
    assert first == pytest.approx(0.906, rel=0.1)
    assert abs(second) < 0.1
    assert third < 0
    np.testing.assert_allclose(rc.lyapunov_spectrum(lyapunov.henon(2000), 1), [0.419, -1.62], 0.1)
    np.testing.assert_allclose(rc.lyapunov_spectrum(logistic_map(2000), 0.5), 2 * np.log(2), 0.03)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rc.capacity(NOISE, NOISE[1:]), "6000 inputs and 5999 states"),
        (lambda: rc.capacity(delayed(NOISE, [0, 9]), NOISE), "one input"),
        (lambda: rc.capacity(0 * NOISE, NOISE), "constant"),
        (lambda: rc.capacity(NOISE[:150], np.eye(150, 40)), "at least 180 rows"),
        (lambda: rc.capacity(NOISE, NOISE, n_delays=5), "one for each degree"),
        (lambda: rc.capacity(NOISE, NOISE, n_delays=[99] * 5), "the limit is"),
        (lambda: rc.memory_capacity(NOISE, NOISE, max_delay=0), "max_delay=0"),
        (lambda: rc.memory_capacity(NOISE, NOISE, max_delay=7000), "after the first 7001"),
        (lambda: rc.memory_capacity(NOISE, np.ma.masked_less(NOISE, 0)), "masked"),
        (lambda: rc.lyapunov_spectrum(NOISE, 0), "dt=0"),
        (lambda: rc.lyapunov_spectrum(NOISE[:20], 1), "at least 50 rows"),
        (lambda: rc.lyapunov_spectrum(np.sin(np.arange(999) / 5), 1), "a cycle"),
        (lambda: rc.lyapunov_spectrum(np.cumsum(NOISE), 1, evolution_steps=5), "whole state"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(rc.InputError, match=message):
        call()
