"""Computing one cell. This is all that a worker imports."""

import sys
import time
from collections.abc import Sequence
from contextlib import redirect_stdout

import numpy as np
from threadpoolctl import threadpool_limits

from pipeline.core.errors import UnusableNetworkError
from pipeline.core.protocols import Metric, Model, Task
from pipeline.core.series import Result, Series
from pipeline.core.streams import Streams


def compute(model: Model, task: Task, metrics: Sequence[Metric], seed: int) -> Result:
    """Run the task and measure it. The values depend on nothing but the arguments."""
    started = time.process_time()
    # One BLAS thread fixes the order of sums. Overflow is not noise to warn of but a result.
    with threadpool_limits(1), np.errstate(all="ignore"), redirect_stdout(sys.stderr):
        try:
            values = _measure(model, task, metrics, seed)
        except UnusableNetworkError:
            values = {"diverged": Series(0.0), "unusable": Series(1.0)}
    return Result(values, time.process_time() - started)


def _measure(model: Model, task: Task, metrics: Sequence[Metric], seed: int) -> dict[str, Series]:
    observations = task.run(model, Streams(seed))
    diverged = not all(np.isfinite(series.values).all() for series in observations.values())
    values = {"diverged": Series(float(diverged))}
    for metric in metrics:
        for name, value in metric.measure(observations).items():
            if name in values:
                raise ValueError(f"two metrics both measure '{name}'")
            values[name] = value if isinstance(value, Series) else Series(value)
            if values[name].values.dtype.kind not in "biuf":
                raise TypeError(f"the measurement '{name}' is not made of real numbers")
    return values
