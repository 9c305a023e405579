import numpy as np
import pytest

from pipeline import api
from pipeline.core.errors import InputError
from pipeline.core.recording import Recording
from pipeline.core.series import Series
from pipeline.core.streams import Streams
from pipeline.experiment.compute import compute
from pipeline.forecasting.season import season_of
from pipeline.metrics.held_out import HeldOutErrors, forecast_errors
from pipeline.readouts.observer import DelayLine, continued, trained_observer
from pipeline.tasks.files.denoise import DenoiseRecording
from pipeline.tasks.files.forecast import Forecast
from pipeline.tasks.files.observe import ObserveRecording
from pipeline.tasks.files.reproduce import ReproduceRecording

STEPS = np.arange(400)
NOISE = np.random.default_rng(0).standard_normal(len(STEPS))
WAVE = np.sin(2 * np.pi * STEPS / 12)
RISING = 300 + 0.1 * STEPS + 3 * WAVE + 0.05 * NOISE
SMALL = api.build("esn", n_units=40)


def recording(values, gaps=()):
    values = np.array(values, float).reshape(len(values), -1)
    return Recording(values, np.isin(np.arange(len(values)), gaps)[:, None] & np.isfinite(values))


def scores(task, model=SMALL):
    return {k: v.values for k, v in compute(model, task, [HeldOutErrors()], 0).items()}


def test_a_forecast_follows_a_trend_and_its_rivals_are_what_they_say():
    found = scores(Forecast(data=recording(RISING), horizon=24))

    assert found["season"] == 12
    persistence, seasonal, _ = found["baseline"][..., 0].T
    np.testing.assert_array_equal(persistence, RISING[375])
    np.testing.assert_array_equal(seasonal, np.tile(RISING[364:376], 2))
    assert found["persistence_rmse"] == pytest.approx(
        np.sqrt(np.mean((RISING[376:] - RISING[375]) ** 2))
    )
    assert max(found["rmse"], found["autoregression_rmse"]) < 0.3
    later = np.arange(400, 424)
    truth = 300 + 0.1 * later + 3 * np.sin(2 * np.pi * later / 12)
    np.testing.assert_allclose(found["prediction"][:, 0], truth, atol=0.6)


def test_two_held_out_rows_have_an_error_but_no_correlation():
    found = scores(Forecast(data=recording(RISING), horizon=2))
    assert np.isnan(found["r_squared"])
    assert found["rmse"] < 0.3


def test_changing_the_held_out_rows_leaves_their_forecast_unchanged():
    changed = np.concatenate([RISING[:375], 1000 * NOISE[375:]])  # and the gap just before them
    first, second = (
        scores(Forecast(data=recording(values, gaps=[375]), horizon=24))
        for values in (RISING, changed)
    )
    for name in ("output", "half_width", "baseline", "gain", "penalty"):
        np.testing.assert_array_equal(first[name], second[name])
    assert first["rmse"] != second["rmse"]


def test_each_further_window_starts_from_the_truth():
    found = scores(Forecast(data=recording(RISING), horizon=10, n_windows=3))
    np.testing.assert_array_equal(found["baseline"][::10, 0, 0], RISING[[369, 379, 389]])
    assert found["rmse"] < 0.3


def test_filled_gaps_are_not_scored():
    spiked = RISING + 1000 * (STEPS == 390)
    assert scores(Forecast(data=recording(spiked, gaps=[390]), horizon=24))["rmse"] < 0.3


def test_inputs_explain_their_own_row_and_later_ones_but_no_earlier_one():
    price = np.tanh(NOISE)
    sales = 10 - 3 * price**2 + np.roll(price, 1)

    def found(known):
        inputs, later = recording(known[:395]), recording(known[395:])
        data = recording(sales[:395])
        return scores(Forecast(data=data, inputs=inputs, later_inputs=later, horizon=10))

    first, second = found(price), found(np.where(STEPS == 390, 0, price))
    assert first["nrmse"] < 0.2 * first["autoregression_nrmse"]
    assert first["autoregression_nrmse"] < first["persistence_nrmse"]
    np.testing.assert_allclose(first["prediction"][:, 0], sales[395:], atol=0.3)
    np.testing.assert_array_equal(first["output"][:5], second["output"][:5])
    assert first["output"][5] != second["output"][5]


def test_a_forecast_is_scored_by_column_and_by_lead():
    misses = np.array([[3, 10], [0, 20], [4, 10], [99, 20]])
    by_row = {"target": 0 * misses, "output": misses, "smoothing": misses * 0 + [1, 10]}
    by_row |= {"is_scored": misses < 99, "half_width": 0 * misses + 10, "lower": misses - 10}
    observed = {name: Series(own, {"row": None, "channel": None}) for name, own in by_row.items()}
    for name in ("lead", "prediction_lower", "prediction_half_width"):
        observed[name] = Series([1, 2, 1, 2], {"row": None})
    axes = {"row": None, "baseline": ["persistence"], "channel": None}
    observed["baseline"] = Series(misses[:, None], axes)
    found = forecast_errors(observed | {"training_std": Series([1, 10], {"channel": None})})

    assert (found["coverage"], found["smoothing_nrmse"]) == (5 / 7, 1)
    np.testing.assert_allclose(found["rmse_by_column"].values ** 2, [25 / 3, 250])
    np.testing.assert_allclose(found["nrmse_by_column"].values ** 2, [25 / 3, 2.5])
    np.testing.assert_allclose(found["nrmse_by_lead"].values ** 2, [27 / 4, 8 / 3])


def test_noise_has_no_season():
    assert season_of(NOISE[:, None]) == 1


def test_a_delay_line_holds_the_last_inputs_across_blocks():
    line, inputs = DelayLine(3, 1), np.arange(1.0, 6)[:, None]
    features = np.concatenate([line.drive(inputs[:1]), line.drive(inputs[1:])])
    assert features.tolist() == [[0, 0, 1], [0, 1, 2], [1, 2, 3], [2, 3, 4], [3, 4, 5]]


def test_an_observer_learns_what_no_linear_filter_can_and_never_sees_the_answer():
    heard = np.tanh(NOISE)
    hidden = 50 + heard * np.roll(heard, 1)
    found = scores(ObserveRecording(data=recording(hidden), inputs=recording(heard)))
    assert found["nrmse"] < 0.5 * found["linear_filter_nrmse"]

    hidden[320:] = 0
    again = scores(ObserveRecording(data=recording(hidden), inputs=recording(heard)))
    np.testing.assert_array_equal(again["output"], found["output"])


def test_a_pattern_comes_back_in_its_own_units():
    pattern = 70 + 20 * np.sin(np.arange(50) / 8)
    model = api.build("odrc_sine", n_units=100, band_hz=[1, 5])
    assert scores(ReproduceRecording(data=recording(pattern), n_train_trials=4), model)["rmse"] < 3


@pytest.mark.parametrize(
    ("kind", "model"),
    [
        ("readout", SMALL),
        ("error_feedback", api.build("esn_dense", n_units=10, activation="identity")),
    ],
)
def test_denoising_finds_the_noise_and_removes_some(kind, model):
    clean = 5 * np.cos(STEPS / 16)
    task = DenoiseRecording(
        data=recording(clean + 2 * NOISE), train_data=recording(clean), filter=kind
    )
    found = scores(task, model)

    assert found["noise"] == pytest.approx(2, rel=0.15)
    assert np.std(found["prediction"][:, 0] - clean) < 1.4


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Forecast(data=recording(WAVE[:30])), "have 30 rows.*at least 44"),
        (lambda: Forecast(data=recording(WAVE), coverage=90), "between 0 and 1"),
        (lambda: Forecast(data=recording(WAVE), horizon=300), "at least 600"),
        (lambda: Forecast(data=recording(STEPS > 390)), "constant in its first 360 rows"),
        (lambda: DenoiseRecording(data=recording(WAVE), train_data=recording(NOISE)), "Swap"),
    ],
)
def test_data_that_cannot_serve_say_what_is_needed(make, message):
    with pytest.raises(InputError, match=message):
        make().run(SMALL, Streams(0))


@pytest.mark.parametrize(
    "make",
    [
        lambda data: Forecast(data=data),
        lambda data: Forecast(data=data, n_windows=5),
        lambda data: ObserveRecording(data=data, inputs=data),
        lambda data: ObserveRecording(data=data, inputs=data, test_share=0.9),
        lambda data: DenoiseRecording(data=data, train_data=data, noise=1, test_share=0.3),
    ],
)
@pytest.mark.parametrize("n_rows", [12, 39, 43])
def test_the_stated_minimum_is_the_real_one(make, n_rows):
    with pytest.raises(InputError, match="at least") as refusal:
        make(recording(WAVE[:n_rows]))
    stated = int(str(refusal.value).split()[-1].rstrip("."))

    make(recording(np.sin(np.arange(stated))))
    with pytest.raises(InputError, match=f"at least {stated}"):
        make(recording(np.sin(np.arange(stated - 1))))


@pytest.mark.parametrize(("period", "n_rows"), [(52, 234), (24, 150)])
def test_a_slow_season_is_found_under_noise(period, n_rows):
    """A single draw may be a row off. Some draws have chance peaks at short lags."""
    cycle = (np.sin(2 * np.pi * STEPS / period) + 0.01 * STEPS)[:n_rows, None]
    noises = np.random.default_rng(0).normal(0, 0.3, (20, n_rows, 1))
    found = [season_of(cycle + noise) for noise in noises]
    assert np.median(found) == period
    np.testing.assert_allclose(found, period, atol=1)


def test_a_random_walk_has_no_season():
    walks = np.random.default_rng(1).standard_normal((20, 300, 1)).cumsum(axis=1)
    assert [season_of(walk) for walk in walks] == [1] * 20


def trials(*lengths):
    """One wave, begun at another phase each time, so that it jumps where two are joined."""
    return [np.sin(np.arange(n + 5) / 2 + 2.5 * k) for k, n in enumerate(lengths)]


def test_each_of_several_recordings_is_held_out_and_continued():
    waves = trials(90, 30, 60)
    found = scores(Forecast(data=tuple(recording(wave[:-5]) for wave in waves), horizon=5))

    held_out, future = (np.concatenate([w[at] for w in waves]) for at in np.s_[-10:-5, -5:])
    np.testing.assert_array_equal(found["target"][:, 0], held_out)
    np.testing.assert_array_equal(found["baseline"][::5, 0, 0], [wave[-11] for wave in waves])
    # Only without the jumps is the wave exactly a linear function of its past.
    np.testing.assert_allclose(found["baseline"][:, 2, 0], held_out, atol=1e-4)
    np.testing.assert_allclose(found["prediction"][:, 0], future, atol=0.05)


def test_no_state_passes_from_one_recording_to_the_next():
    """The sum of all inputs so far can be read from an integrator only if each starts at 0."""

    class Integrator:
        total = 0.0

        def reset(self):
            self.total = 0.0

        def drive(self, inputs):
            totals = self.total + inputs.cumsum(axis=0)
            self.total = totals[-1]
            return totals

    inputs = [
        part - part.mean() + shift
        for part, shift in zip(np.split(NOISE[:, None], 4), [1, 2, -1, -2], strict=True)
    ]
    sums = [rows.cumsum(axis=0) for rows in inputs]
    mapper = trained_observer([Integrator()], inputs, sums)
    np.testing.assert_allclose(
        continued(mapper, [r[:1] for r in inputs], [r[1:] for r in inputs]),
        np.concatenate([s[1:] for s in sums]),
        atol=1e-6,
    )


def test_several_recordings_are_observed_and_filtered():
    waves = trials(200, 60, 100)
    heard, hidden = (tuple(recording(wave**power) for wave in waves) for power in (1, 2))
    found = scores(ObserveRecording(data=hidden, inputs=heard))
    assert len(found["output"]) == 41 + 13 + 21
    assert found["nrmse"] < 0.1

    noisy = tuple(recording(wave + 0.3 * NOISE[: len(wave)]) for wave in waves[:2])
    found = scores(DenoiseRecording(data=noisy, train_data=heard))
    assert np.std(found["prediction"][:, 0] - np.concatenate(waves[:2])) < 0.25


def test_a_recording_that_is_too_short_is_named():
    with pytest.raises(InputError, match=r"recording 2 of 2 has 12 rows.*at least 15 in each"):
        Forecast(data=(recording(WAVE), recording(WAVE[:12])), horizon=5)
