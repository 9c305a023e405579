import numpy as np
import pytest

from pipeline.core.series import Series
from pipeline.metrics.traces import Traces


@pytest.mark.parametrize(("max_samples", "stride"), [(10, 1), (9, 2), (4, 3), (1, 10)])
def test_traces_are_thinned_with_their_coordinates(max_samples, stride):
    series = Series(np.arange(30.0).reshape(10, 3), {"time_s": np.arange(10) / 2, "trial": None})
    traces = Traces(names=("output", "step"), max_samples=max_samples, max_trials=2)
    kept = traces.measure({"output": series, "step": Series(0.1), "target": series})
    assert set(kept) == {"output", "step"}
    assert kept["step"].values == 0.1
    assert kept["output"].values.dtype == np.float32
    np.testing.assert_array_equal(kept["output"].values, series.values[::stride, :2])
    np.testing.assert_array_equal(kept["output"].axes["time_s"], series.axes["time_s"][::stride])
