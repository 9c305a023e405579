"""Innate training of the recurrent weights, against one recursion after another."""

from benchmarks.workload import Contest, Workload
from pipeline.config.catalog import Catalog
from pipeline.config.components import build
from pipeline.core.streams import Streams
from tests.reference.force import train_innate

N_STEPS = 700
SETTINGS = {"model": "innate", "model.n_innate_trials": 2, "task": "timing"}


def _prepare(length: float) -> Contest:
    model = build(Catalog().components(SETTINGS)["model"], "model").instance
    n_steps, streams = round(N_STEPS * length), Streams(0)
    return Contest(
        ours=lambda: model.stabilised(n_steps, 1, streams).network.weights.toarray(),
        rival=lambda: train_innate(model, n_steps, streams).toarray(),
    )


WORKLOADS = [
    Workload(name="innate training, 400 units", rival="plain, unit by unit", prepare=_prepare)
]
