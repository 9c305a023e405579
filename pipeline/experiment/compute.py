"""Computing one cell. This module is part of every cell's key, so it holds nothing else."""

from collections.abc import Sequence

import numpy as np

from pipeline.core.components import Metric, Model, Observations, Task
from pipeline.core.errors import UnusableNetworkError
from pipeline.core.series import Series
from pipeline.core.streams import Streams


def compute(model: Model, task: Task, metrics: Sequence[Metric], seed: int) -> dict[str, Series]:
    """Run the task and measure it. The values depend on nothing but the arguments."""
    return measure(observe(model, task, seed), metrics)


@np.errstate(all="ignore")  # overflow is a result here, not something to warn of
def observe(model: Model, task: Task, seed: int) -> Observations | None:
    """Return None if no usable network could be drawn."""
    try:
        return task.run(model, Streams(seed))
    except UnusableNetworkError:
        return None


@np.errstate(all="ignore")
def measure(observations: Observations | None, metrics: Sequence[Metric]) -> dict[str, Series]:
    if observations is None:
        return {"diverged": Series(0.0), "unusable": Series(1.0)}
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
