"""Computing one cell. This module is part of every cell's key, so it holds nothing else."""

from collections.abc import Callable, Sequence

import numpy as np

from pipeline.core.components import Metric, Model, Task, TrainedObservations
from pipeline.core.errors import UnusableNetworkError
from pipeline.core.series import Series
from pipeline.core.streams import Streams


@np.errstate(all="ignore")  # overflow is a result here, not something to warn of
def compute(
    model: Model,
    task: Task,
    metrics: Sequence[Metric],
    seed: int,
    keep_trained: Callable[[object], None] | None = None,
) -> dict[str, Series]:
    """Run the task and measure it. The values depend on nothing but the arguments."""
    try:
        observations = task.run(model, Streams(seed))
    except UnusableNetworkError:
        return {"diverged": Series(0.0), "unusable": Series(1.0)}
    if keep_trained is not None and isinstance(observations, TrainedObservations):
        keep_trained(observations.trained)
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
