from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pipeline import api as rc
from pipeline.config.catalog import Catalog
from pipeline.config.components import build
from pipeline.core.streams import Streams
from pipeline.experiment.cells import build_setup
from pipeline.experiment.compute import compute
from pipeline.readouts.observer import DelayLine
from pipeline.signals.narma import narma

CATALOG = Catalog()
SHORT = {
    "task": "characterise",
    "task.n_steps": 1000,
    "task.washout_steps": 50,
    "task.n_delays": [30, 4],
    "task.n_pairs": 2,
    "task.n_pair_steps": 100,
    "task.narma.n_train_steps": 300,
    "task.narma.n_test_steps": 100,
}
RECORDED = ("model=recorded", "task.data=states.csv")
NOISE = np.random.default_rng(0).uniform(0, 5, 1500)


@dataclass
class Taps:
    n_features: int

    def reservoir(self, n_inputs, streams):
        return DelayLine(self.n_features, n_inputs)


def sheet(model, **settings):
    configs = CATALOG.components(
        {"model": "esn", **SHORT, **{f"task.{k}": v for k, v in settings.items()}}
    )
    task, metric = build(configs["task"], "task"), build(configs["metric"]["character"], "metric")
    values = compute(model, task.instance, [metric.instance], 0)
    return {name: series.values for name, series in values.items()}


def write_states(inputs=NOISE, **more):
    taps = {f"v{delay}": np.roll(inputs, delay) for delay in range(6)}
    table = pd.DataFrame({"time_s": np.arange(len(inputs)) / 10, "u": inputs, **taps, **more})
    table.to_csv("states.csv", index=False)
    return table


def recorded(task, **settings):
    own = {f"task.{key}": value for key, value in settings.items()}
    setup = build_setup(
        CATALOG, {"model": "recorded", "task": task, "task.data": "states.csv", **own}
    )
    values = compute(setup.model, setup.task, setup.metrics, 0)
    return {name: series.values for name, series in values.items()}


def test_a_delay_line_has_its_closed_forms():
    found = sheet(Taps(12))
    assert found["memory_capacity"] == pytest.approx(11)
    np.testing.assert_allclose(found["capacity_by_degree"], [12, 0], atol=1e-9)
    assert (found["kernel_rank"], found["generalisation_rank"]) == (12, 12 - 4)
    assert found["starts_converge"]
    assert found["conditional_lyapunov"] < -1


@pytest.mark.parametrize("radius", [0.7, 0.9, 1.0])
def test_the_exponent_of_a_linear_network_is_the_logarithm_of_its_radius(radius):
    model = rc.build("esn_dense", n_units=6, activation="identity", spectral_radius=radius)
    found = sheet(model, n_pairs=1, n_pair_steps=200)
    assert found["conditional_lyapunov"] == pytest.approx(np.log(radius), abs=0.03)
    assert found["starts_converge"] == (radius < 1)


@pytest.mark.parametrize("radius", [0.9, 3.0])
def test_the_exponent_is_that_of_the_jacobians(radius):
    model = rc.build("esn", n_units=100, spectral_radius=radius, bias=0.0, input_scale=0.5)
    reservoir, tangent, growths = model.reservoir(1, Streams(0)), np.ones(100), []
    for state in reservoir.drive(np.random.default_rng(0).uniform(-1, 1, (3000, 1))):
        tangent = (1 - state**2) * (reservoir.recurrent_weights @ tangent)
        growths.append(np.log(size := np.linalg.norm(tangent)))
        tangent /= size

    found = sheet(model, n_pairs=10)
    assert found["conditional_lyapunov"] == pytest.approx(np.mean(growths[100:]), abs=0.03)
    assert found["starts_converge"] == (radius < 1)


def test_the_exponent_is_that_of_a_renormalised_twin_of_the_phases():
    model, rng = rc.build("kuramoto", n_units=8, n_readings=2), np.random.default_rng(0)
    reservoir, twin = (model.reservoir(1, Streams(0)) for _ in range(2))
    gap, growths = rng.normal(size=8), []
    for inputs in rng.uniform(-1, 1, (200, 3, 1)):
        twin.phases = reservoir.phases + 1e-7 * gap / np.linalg.norm(gap)
        reservoir.drive(inputs)
        twin.drive(inputs)
        gap = twin.phases - reservoir.phases
        growths.append(np.log(np.linalg.norm(gap) / 1e-7) / len(inputs))

    found = sheet(model, n_pair_steps=300)["conditional_lyapunov"]
    assert found == pytest.approx(np.mean(growths[50:]), rel=0.05)


def test_the_kernel_rank_is_rcbenchs_of_the_centred_states():
    from rcbench.tasks.kernelrank import KernelRankEvaluator

    model = rc.build("esn", n_units=60, input_scale=0.2)
    states = rc.states(model, Streams(0).rng("inputs").uniform(-1, 1, 1050))[50:]
    rank, powers = KernelRankEvaluator(states - states.mean(axis=0)).compute_kernel_rank()
    found = sheet(model)
    assert 5 < found["kernel_rank"] == rank < 60
    np.testing.assert_allclose(found["kernel_spectrum"] ** 2, powers / powers[0], atol=1e-12)


RATES = {"n_units": 100, "n_outputs": 10, "probe_window_ms": [20, 40], "sample_ms": 1}
SMALL = {
    "odrc_sine": {"n_units": 20},
    "odrc_neural": {"n_units": 20, "n_oscillators": 1, "probe_window_ms": [0, 60], "sample_ms": 1},
    "innate": {"n_units": 30, "n_innate_trials": 1, "driven_innate_ms": 40},
    "rebasics_1d": RATES,
    "rebasics_2d": RATES,
    "rebasics_modular": {**RATES, "n_units": 200},
    "kuramoto": {"n_units": 6, "n_readings": 2},
    "wave": {"grid_size": 4},
}


@pytest.mark.parametrize("name", SMALL)
def test_each_model_has_a_sheet_and_its_copies_share_their_noise(name):
    found = sheet(rc.build(name, **SMALL[name]), n_pairs=1, n_pair_steps=20)
    assert all(np.isfinite(values).all() for values in found.values())
    assert 0 < found["memory_capacity"] < found["total_capacity"] <= found["n_features"]
    assert found["nudge_distance"][0] < 0.01


def test_the_exponent_does_not_depend_on_the_models_precision():
    lengths = {"n_steps": 400, "washout_steps": 200, "n_pairs": 3, "n_pair_steps": 500}
    single, double = (
        sheet(rc.build("wave_control", grid_size=6, precision=precision), **lengths)
        for precision in ("float32", "float64")
    )
    assert single["conditional_lyapunov"] == pytest.approx(double["conditional_lyapunov"], rel=0.03)


def test_narma_follows_its_equation_and_settles_at_its_fixed_point():
    u, y = NOISE[:60] / 10, np.zeros(61)
    for t in range(60):
        product = u[t] * u[t - 9] if t >= 9 else 0
        y[t + 1] = 0.3 * y[t] + 0.05 * y[t] * y[max(0, t - 9) : t + 1].sum() + 1.5 * product + 0.1
    usual = 10, (0.3, 0.05, 1.5, 0.1)
    np.testing.assert_allclose(narma(u, *usual), y[1:])
    assert narma(np.zeros(300), *usual)[-1] == pytest.approx(0.7 - 0.29**0.5)
    assert np.isnan(narma(np.full(300, 0.5), *usual)[-1])


@pytest.mark.parametrize(
    ("order", "step"),
    [  # y and u end at time t
        (2, lambda y, u: 0.4 * y[-1] + 0.4 * y[-1] * y[-2] + 0.6 * u[-1] ** 3 + 0.1),
        (5, lambda y, u: 0.3 * y[-1] + 0.05 * y[-1] * sum(y[-5:]) + 1.5 * u[-1] * u[-5] + 0.1),
        (20, lambda y, u: np.tanh(y[-1] * (0.3 + sum(y[-20:]) / 20) + 1.5 * u[-1] * u[-20] + 0.01)),
        (30, lambda y, u: y[-1] * (0.2 + 0.04 * sum(y[-30:])) + 1.5 * u[-1] * u[-30] + 0.001),
    ],
)
def test_each_order_of_narma_has_its_own_equation(order, step):
    task = build_setup(CATALOG, {"model": "esn", "task": "narma", "task.order": order}).task
    y, u = [0.0] * order, [0.0] * order
    for value in NOISE[:300] / 10:
        u.append(value)
        y.append(step(y, u))
    np.testing.assert_allclose(task.bounded_target(NOISE[:300] / 2.5 - 1), y[order:])


def test_narma_is_solved_by_a_network_but_not_by_a_linear_filter():
    settings = {"model.n_units": 100, "model.input_scale": 0.1, "model.bias": 0.1}
    setup = build_setup(CATALOG, {"model": "esn", "task": "narma", **settings})
    ours, linear = (
        compute(model, setup.task, setup.metrics, 0)["nmse"].values
        for model in (setup.model, Taps(40))
    )
    assert linear == pytest.approx(0.16, abs=0.04)  # a shift register, in Appeltant et al. 2011
    assert ours < linear


def test_recorded_states_get_a_sheet_and_an_unsuitable_input_is_told(lab):
    command = (*RECORDED, "task=characterise", "task.inputs=[u]")
    write_states()
    document = lab.json(*command)
    assert document["metrics"]["memory_capacity"] == pytest.approx(5)
    assert document["metrics"]["total_capacity"] == pytest.approx(6)
    assert document["metrics"]["kernel_rank"] == 6
    assert set(pd.read_csv(Path(document["dir"], "data.csv"))["panel"]) == set("abcd")

    assert "outlasts the delays" in lab.run(*command, "task.n_delays=[4,2]", "stage=run").err

    write_states(NOISE**3)
    reply = lab.run(*command, "format=json", "stage=run")
    assert "not uniformly distributed" in reply.err
    assert reply.json["metrics"]["memory_capacity"] == pytest.approx(5)
    assert not {"total_capacity", "narma_nrmse"} & reply.json["metrics"].keys()

    write_states(np.sin(np.arange(1500) / 3))
    assert "not independent" in lab.refusal(*command)
    assert "task.data=states.csv" in lab.refusal("model=recorded", "task=characterise")
    write_states()
    assert "model=recorded" in lab.refusal("model=esn", *command[1:])


def test_three_noisy_taps_in_400_rows_have_a_capacity_of_3_all_linear(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    inputs = rng.uniform(-1, 1, 400)
    taps = {f"n{n}": np.roll(inputs, n) + 0.01 * rng.normal(size=400) for n in (1, 2, 3)}
    pd.DataFrame({"u": inputs, **taps}).round(4).to_csv("states.csv", index=False)
    measured = recorded("characterise", inputs=["u"])
    np.testing.assert_allclose(measured["capacity_by_degree"], [3, 0, 0, 0, 0], atol=0.005)
    assert not measured["outlasts_delays"]


def test_rows_with_a_gap_and_dead_channels_do_not_count(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_states(dead=1.0, v3=np.where(np.arange(1500) % 50 == 7, np.nan, np.roll(NOISE, 3)))
    assert recorded("characterise", inputs=["u"])["memory_capacity"] == pytest.approx(5)


@pytest.mark.parametrize(
    ("settings", "is_solved"),
    [
        ({"inputs": ["u"]}, True),
        ({"inputs": ["u"], "states": ["v1", "v2"]}, False),
        ({"inputs": ["u", "square", *(f"v{n}" for n in range(1, 6)), "v0"]}, True),
    ],
)
def test_a_column_is_read_out_of_recorded_states(tmp_path, monkeypatch, settings, is_solved):
    monkeypatch.chdir(tmp_path)
    square = (np.roll(NOISE, 2) - 2.5) ** 2
    write_states(square=square, dead=1.0, y=square + 0.1 * np.roll(NOISE, 1))
    found = recorded("observe", columns=["y"], **settings)
    assert (found["nrmse"] < 1e-6) == is_solved
    assert (found["linear_filter_nrmse"] > 0.9) == (settings["inputs"] == ["u"])
