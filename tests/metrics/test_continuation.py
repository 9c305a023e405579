from functools import cache

import numpy as np
import pytest

from pipeline.config.catalog import Catalog
from pipeline.config.components import build
from pipeline.core.errors import InputError
from pipeline.core.series import Series
from pipeline.figures.scale import at_profile
from pipeline.metrics.continuation import ReturnMap, SpatialSpectrum
from pipeline.metrics.space_time import SpaceTimeMaps
from pipeline.metrics.trials import OverlaidTrials, TrialSpread
from pipeline.signals.kuramoto_sivashinsky import KuramotoSivashinsky

N_STEPS = 20_000
LIMIT = 3  # of the claims, on each distance


@cache
def system(name):
    """Return the figures' metrics for a system, the task's six stretches and their interval."""
    catalog = Catalog()
    figure = catalog.figure({"lorenz": "odrc/fig6", "rossler": "odrc/fig7"}[name], {})
    study = at_profile(figure, "paper")["studies"][name]
    (condition,) = study["conditions"].values()
    config = catalog.components(study["set"] | condition)
    signal = build(config["task"]["signal"], "signal").instance
    metrics = {key: build(part, key).instance for key, part in config["metric"].items()}
    return metrics, signal.sample(6 * N_STEPS).reshape(6, N_STEPS, -1), signal.sample_interval


def measure(name, metric, later_output):
    metrics, (target, _, *others), sample_interval = system(name)
    axes = dict.fromkeys(["time_s", "trial", "channel"])
    observations = {
        "target": Series(target, {"time_s": None, "channel": None}),
        "output": Series(target[:, None], axes),
        "later_output": Series(later_output[:, None], axes),
        "reference": Series(np.stack(others, axis=1), dict.fromkeys(["t", "stretch", "channel"])),
        "sample_interval": Series(sample_interval),
    }
    return metrics[metric].measure(observations)


def limit_cycle(orbit):
    """Repeat the loop of the orbit that closes best: the hardest cycle to tell from chaos."""
    gaps = {lag: np.linalg.norm(orbit[lag:] - orbit[:-lag], axis=1) for lag in range(300, 420, 4)}
    lag = min(gaps, key=lambda lag: gaps[lag].min())
    return np.resize(orbit[gaps[lag].argmin() :][:lag], orbit.shape)


IMPOSTORS = {
    "limit cycle": limit_cycle,
    "fixed point": lambda orbit: np.resize(orbit[500], orbit.shape),
    "noise": lambda orbit: np.random.default_rng(0).permutation(orbit),
    "divergence": lambda orbit: orbit * np.inf,
}
DISTANCES = [
    ("lorenz", "continuation", "attractor_distance"),
    ("lorenz", "return_map", "return_map_distance"),
    ("rossler", "continuation", "attractor_distance"),
]


@pytest.mark.parametrize(("name", "metric", "value"), DISTANCES)
def test_the_true_continuation_looks_like_its_system(name, metric, value):
    assert measure(name, metric, system(name)[1][1])[value].values[1] < LIMIT


@pytest.mark.parametrize("impostor", IMPOSTORS)
@pytest.mark.parametrize(("name", "metric", "value"), DISTANCES[:2])
def test_an_impostor_does_not(name, metric, value, impostor):
    output = IMPOSTORS[impostor](system(name)[1][1])
    assert measure(name, metric, output)[value].values[1] > LIMIT


@pytest.mark.parametrize(("name", "largest"), [("lorenz", 0.906), ("rossler", 0.071)])
def test_sano_sawada_finds_the_known_spectrum(name, largest):
    # The values are those of Sprott 2003. Estimates from one stretch scatter by 6% for Lorenz
    # and by 25% for Rössler, so the true stretches' estimates are averaged.
    spectra = [
        measure(name, "lyapunov_spectra", orbit)["lyapunov"].values[2]
        for orbit in system(name)[1][1:]
    ]
    first, second, third = np.mean(spectra, axis=0)
    assert first == pytest.approx(largest, rel=0.1 if name == "lorenz" else 0.25)
    assert abs(second) < 0.15 * largest
    assert third < -3


def spectra_with_noise(name, stretch, relative_noise):
    orbit = system(name)[1][stretch]
    noise = orbit.std(axis=0) * np.random.default_rng(0).standard_normal(orbit.shape)
    return measure(name, "lyapunov_spectra", orbit + relative_noise * noise)


def test_a_trace_of_noise_spoils_only_the_third_exponent():
    # The attractor is so thin that the noise is all that lies across it.
    spectra = spectra_with_noise("rossler", stretch=0, relative_noise=0.001)
    clean, _, noisy = spectra["lyapunov"].values
    assert noisy[:2] == pytest.approx(clean[:2], abs=0.1 * clean[0])
    assert clean[2] / 2 < noisy[2] < 0


def test_a_hundredth_of_noise_puts_the_true_lorenz_spectrum_beyond_the_limit():
    clean, noisy = (
        spectra_with_noise("lorenz", stretch=1, relative_noise=noise)["spectrum_distance"].values[1]
        for noise in (0, 0.01)
    )
    assert clean < LIMIT < noisy


def test_a_tenth_of_noise_triples_the_largest_lorenz_exponent():
    clean, noisy = (
        spectra_with_noise("lorenz", stretch=1, relative_noise=noise)["lyapunov"].values[2, 0]
        for noise in (0, 0.1)
    )
    assert noisy > 3 * clean > 0


def test_the_learned_rossler_stretch_is_itself_at_the_limit():
    learned = system("rossler")[1][0]
    distances = measure("rossler", "continuation", learned)["attractor_distance"].values
    assert distances == pytest.approx(LIMIT, rel=0.05)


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


def test_a_rough_field_is_far_from_the_true_one_and_another_true_stretch_is_not():
    field = KuramotoSivashinsky(domain_length=22, n_points=32, step=0.5, start_modes=((0.6, 0.6),))
    target, true, *stretches = field.sample(7000)[1000:].reshape(6, 1000, 32)
    rough = true + 0.3 * np.random.default_rng(0).standard_normal(true.shape)
    arrays = {"target": target, "output": true[:, None], "later_output": rough[:, None]}
    arrays["reference"] = np.stack(stretches, axis=1)
    observed = {k: Series(v, dict.fromkeys("abc"[: v.ndim])) for k, v in arrays.items()}
    during, after = (
        SpatialSpectrum(floor=1e-3).measure(observed)["spatial_spectrum_distance"].values
    )
    assert during < 3 < after
