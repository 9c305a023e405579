"""Our measures of chaos can pass and can fail: the figures' claims, on the true systems alone."""

from functools import cache

import numpy as np
import pytest

from pipeline.claims.check import Context
from pipeline.claims.claim import Claim
from pipeline.claims.glossary import Glossary
from pipeline.config.catalog import Catalog
from pipeline.config.components import build
from pipeline.config.options import at_profile
from pipeline.config.spec import parse
from pipeline.core.series import Result, Series
from pipeline.experiment.results import Entry, Results
from pipeline.metrics.attractor import cloud_distance, surrogate

# The figure and the study that have each system's settings, and the steps of about one turn.
SYSTEMS = {
    "Lorenz": ("odrc/fig6", "lorenz", 150),
    "Rössler": ("odrc/fig7", "rossler", 390),
    "KS": ("odrc/fig7", "field", 400),
    "replica": ("unsupervised/fig4", "lorenz", 38),
}
CLAIMS = {
    "Lorenz": [
        ("odrc/fig6", "looks-like-lorenz"),
        ("odrc/fig6", "keeps-the-tent"),
        ("odrc/figA16", "similar-afterwards-lorenz"),
    ],
    "Rössler": [("odrc/fig7", "looks-like-rössler"), ("odrc/figA16", "similar-afterwards-rössler")],
    "KS": [("odrc/fig7", "looks-like-ks"), ("odrc/figA16", "similar-afterwards-ks")],
    "replica": [("unsupervised/fig4", "looks-like-lorenz")],
}


def noisy(orbit, share):
    return orbit + share * orbit.std(axis=0) * np.random.default_rng(1).standard_normal(orbit.shape)


def cycle(orbit, turn):
    """Repeat the loop of two or three turns that closes best: the hardest to tell from chaos."""
    lags = range(2 * turn, 3 * turn + turn // 4, 1 + turn // 40)
    gaps = {lag: np.linalg.norm(orbit[lag:] - orbit[:-lag], axis=1) for lag in lags}
    lag = min(gaps, key=lambda lag: gaps[lag].min())
    return np.resize(orbit[gaps[lag].argmin() :][:lag], orbit.shape)


def controls(learned, true, turn):
    return {
        "the learned stretch": learned,
        "another stretch": true,
        "the learned stretch with 1% noise": noisy(learned, 0.01),
        "another stretch with 1% noise": noisy(true, 0.01),
        "a fixed point": np.resize(true[500], true.shape),
        "a cycle": cycle(true, turn),
        "noise": np.random.default_rng(1).permutation(true),
        "a surrogate": surrogate(true, np.random.default_rng(1)),
        "a rough field": noisy(true, 0.3),
        "a diverged output": true * 1e200,
    }


@cache
def setup(system):
    """Return a study's settings, its signal, and six stretches of that."""
    figure, name, _ = SYSTEMS[system]
    study = at_profile(Catalog().figure(figure, {}), "paper")["studies"][name]
    (condition,) = study.get("conditions", {"": {}}).values()
    config = Catalog().components(study["set"] | condition)
    signal = build(config["task"]["signal"], "signal").instance
    n_steps = config["task"].get("n_test_steps", 20_000)
    return config, signal, signal.sample(6 * n_steps).reshape(6, n_steps, -1)


@cache
def measured(system):
    """Return, for each control, what the study's metrics say of it as an output after the task."""
    config, signal, (learned, true, *others) = setup(system)
    n_steps, turn = len(true), SYSTEMS[system][2]
    outputs = controls(learned, true, turn)
    if system != "KS":
        del outputs["a rough field"]

    def series(values, *axes):
        time = np.arange(n_steps) * signal.sample_interval
        return Series(values, {"time": time, **dict.fromkeys(axes)})

    observations = {
        "target": series(learned, "channel"),
        "reference": series(np.stack(others, axis=1), "stretch", "channel"),
        "sample_interval": Series(signal.sample_interval),
        "output": series(np.stack(list(outputs.values()), axis=1), "control", "channel"),
    }
    if system == "replica":
        values = build(config["metric"]["attractor"], "").instance.measure(observations)
        return {
            control: {name: series.take("control", place) for name, series in values.items()}
            for place, control in enumerate(outputs)
        }
    names = {"continuation", "return_map", "lyapunov_spectra", "spatial_spectrum"}
    metrics = [build(part, key).instance for key, part in config["metric"].items() if key in names]
    by_control, listed = {}, list(outputs)
    for pair in zip(listed[::2], [*listed[1::2], listed[-1]], strict=False):  # two parts a call
        for key, control in zip(("output", "later_output"), pair, strict=True):
            observations[key] = series(outputs[control][:, None], "trial", "channel")
        values = {k: v for metric in metrics for k, v in metric.measure(observations).items()}
        for place, control in zip((-2, -1), pair, strict=True):
            by_control[control] = {name: own.take("part", place) for name, own in values.items()}
    return by_control


def passes(system, figure, claim_id, values):
    written = next(c for c in Catalog().figure(figure, {})["claims"] if c["id"] == claim_id)
    parameters = {"part": "after"}
    entries = [
        Entry(SYSTEMS[system][1], system, seed, [], parameters, Result(values, 0.0))
        for seed in range(3)
    ]
    context = Context(Results(entries), Glossary({}))
    checks = parse(Claim, written, figure).check
    return all(check.judge(context).verdict == "reproduced" for check in checks)


@pytest.mark.parametrize("system", SYSTEMS)
def test_each_claim_passes_the_true_stretches_and_nothing_else(system):
    for figure, claim_id in CLAIMS[system]:
        by_control = measured(system).items()
        passing = [name for name, values in by_control if passes(system, figure, claim_id, values)]
        assert passing == [name for name in measured(system) if "stretch" in name], claim_id

    if system in ("Lorenz", "Rössler"):  # Sprott 2003; one stretch scatters by 6% and by 25%
        first, second, third = measured(system)["another stretch"]["lyapunov"].values
        known, scatter = (0.906, 0.15) if system == "Lorenz" else (0.071, 0.4)
        assert first == pytest.approx(known, rel=scatter)
        assert abs(second) < 0.2 * known
        assert third < -3


def test_one_stray_point_decides_no_distance():
    rng = np.random.default_rng(0)
    one, other = rng.random((2, 130, 2))
    with_a_stray = np.vstack([one, [1e6, 1e6]])
    assert cloud_distance(with_a_stray, other) == pytest.approx(cloud_distance(one, other), 0.02)
