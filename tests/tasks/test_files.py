import numpy as np
import pytest

from pipeline import api
from pipeline.core.errors import InputError
from pipeline.core.recording import Recording
from pipeline.core.streams import Streams
from pipeline.metrics.held_out import HeldOutErrors
from pipeline.readouts.delay_line import DelayLine
from pipeline.runner.compute import compute
from pipeline.tasks.files.denoise import DenoiseRecording
from pipeline.tasks.files.forecast import Forecast, season_of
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


def test_changing_the_held_out_rows_leaves_their_forecast_unchanged():
    changed = np.concatenate([RISING[:375], 1000 * NOISE[375:]])  # and the gap just before them
    first, second = (
        scores(Forecast(data=recording(values, gaps=[375]), horizon=24))
        for values in (RISING, changed)
    )
    for name in ("output", "baseline", "gain", "penalty"):
        np.testing.assert_array_equal(first[name], second[name])
    assert first["rmse"] != second["rmse"]


def test_each_further_window_starts_from_the_truth():
    found = scores(Forecast(data=recording(RISING), horizon=10, n_windows=3))
    np.testing.assert_array_equal(found["baseline"][::10, 0, 0], RISING[[369, 379, 389]])
    assert found["rmse"] < 0.3


def test_filled_gaps_are_not_scored():
    spiked = RISING + 1000 * (STEPS == 390)
    assert scores(Forecast(data=recording(spiked, gaps=[390]), horizon=24))["rmse"] < 0.3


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
        (lambda: Forecast(data=recording(WAVE[:30])), "have 30 rows.*at least 43"),
        (lambda: Forecast(data=recording(WAVE), horizon=300), "at least 600"),
        (lambda: Forecast(data=recording(STEPS > 390)), "constant in its first 360 rows"),
        (lambda: DenoiseRecording(data=recording(WAVE), train_data=recording(NOISE)), "Swap"),
    ],
)
def test_data_that_cannot_serve_say_what_is_needed(make, message):
    with pytest.raises(InputError, match=message):
        make().run(SMALL, Streams(0))
