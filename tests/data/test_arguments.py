"""What the API is given."""

import numpy as np
import pandas as pd
import pytest

from pipeline import api
from pipeline.data.arguments import arrays_of

MODEL = api.build("esn", n_units=30)
WAVE = np.sin(np.arange(80) / 2)
DAYS = pd.date_range("2024-01-01", periods=len(WAVE))


def test_a_list_of_fifty_is_fifty_recordings():
    waves = [np.sin(np.arange(65) / 2 + phase) for phase in range(51)]
    forecaster = api.fit_forecaster(MODEL, [wave[:60] for wave in waves[:50]], horizon=5)

    np.testing.assert_allclose(forecaster.forecast(5), waves[49][60:, None], atol=0.02)
    np.testing.assert_allclose(
        forecaster.after(waves[50][:60]).forecast(5)[:, 0], waves[50][60:], atol=0.02
    )


def test_inputs_and_targets_may_be_lists_of_any_lengths():
    observer = api.fit(MODEL, [WAVE[:25], WAVE[:70]], [WAVE[:25] ** 2, WAVE[:70] ** 2])
    np.testing.assert_allclose(observer.predict(WAVE[70:])[:, 0], WAVE[70:] ** 2, atol=0.1)


def test_a_list_of_rows_is_one_recording():
    assert [a.shape for a in arrays_of([[value, 1.0] for value in WAVE], "x")] == [(80, 2)]
    with pytest.warns(UserWarning, match="taken as 80 rows of 50 channels"):
        arrays_of([WAVE[:50]] * 80, "x")


@pytest.mark.parametrize("dates", [DAYS, DAYS.strftime("%d.%m.%Y"), DAYS.to_period(), DAYS.date])
def test_a_column_of_dates_is_no_channel(dates):
    (values,) = arrays_of(pd.DataFrame({"day": dates, "y": WAVE}), "series")
    np.testing.assert_array_equal(values, WAVE[:, None])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (pd.DataFrame({"day": DAYS[::-1], "y": WAVE}), "newest row is first"),
        (pd.DataFrame({"day": DAYS[:40].repeat(2), "y": WAVE}), "is repeated.*pass a list"),
        (pd.DataFrame({"site": "A", "y": WAVE}), "text in site"),
        ([WAVE, np.c_[WAVE, WAVE]], "differ in their channels"),
        ([WAVE, WAVE[:5]], r"shape \(5, 1\).*10 in each"),
    ],
)
def test_what_cannot_be_learned_says_why(data, message):
    with pytest.raises(api.InputError, match=message):
        api.fit_forecaster(MODEL, data)


def test_a_missing_row_is_warned_of():
    with pytest.warns(UserWarning, match="uneven"):
        arrays_of(pd.Series(WAVE, DAYS).drop(DAYS[7]), "series")
