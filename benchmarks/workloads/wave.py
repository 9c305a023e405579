"""The wave reservoir on one batch of training samples, against a sparse W, sample by sample."""

import numpy as np

from benchmarks.workload import Contest, Workload
from pipeline.config.catalog import Catalog
from pipeline.config.components import build
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.signals.beats import pulse_train
from tests.reference.wave import drive, weight_matrix

DURATION_S = 6.0
KEPT_ROWS = 20  # whatever the length, so that memory shows the simulation alone


def _prepare(length: float) -> Contest:
    configs = Catalog().components({"model": "wave", "task": "beats"})
    model, task = (build(configs[part], part).instance for part in ("model", "task"))
    streams, time_s = Streams(0), task.time_s(DURATION_S * length)
    intervals_s = np.linspace(0.36, 0.9, task.batch_size)
    trains = [pulse_train(np.arange(0.3, time_s[-1], s), time_s, 0.2) for s in intervals_s]
    inputs, every = np.column_stack(trains)[..., None], max(len(time_s) // KEPT_ROWS, 1)
    network = model.network(1, streams)
    weights = weight_matrix(network)

    def plain() -> Array:
        rng, samples = streams.rng("noise"), inputs.swapaxes(0, 1)
        runs = [drive(model, weights, network.input_weights, s, rng, every) for s in samples]
        return np.stack(runs, axis=1)

    return Contest(
        ours=lambda: network.batch(task.batch_size, streams).drive(inputs, every),
        rival=plain,
        tolerance=0.02,  # each side draws its own noise
    )


WORKLOADS = [
    Workload(
        name="wave reservoir, for each step and sample",
        rival="plain, sparse float64",
        prepare=_prepare,
    )
]
