"""The locally connected ring, against its plain twin: sparse, float64, one trial at a time."""

from collections import deque
from dataclasses import replace

import numpy as np

from benchmarks.workload import Contest, Workload
from pipeline.config.catalog import Catalog
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.experiment.cells import build_setup
from pipeline.experiment.compute import compute
from pipeline.kernels.trial_products import TILE_STEPS, tiles_of
from pipeline.metrics.scores import TimingScore
from pipeline.models.rebasics import RingReBasics
from pipeline.tasks.timing import MotorTiming
from tests.reference import rebasics as plain

N_TRIALS = 10
PAPER_INTERVALS_S = (1, 5, *range(10, 121, 10))


def ring_steps(length: float) -> Contest:
    """The pulse and what follows it. The rival runs one of the ten trials."""
    settings = {"model": "rebasics_1d", "model.lead_in_ms": 50, "task": "timing"}
    model, streams = build_setup(Catalog(), settings).model, Streams(0)
    assert isinstance(model, RingReBasics)
    weights, input_weights = model.draw_weights(model.n_units, streams)
    network = model.assemble(weights, input_weights)
    state = plain.initial_states(model, N_TRIALS, streams)[0]
    n_steps = round(300 * length) - model.lead_in_ms
    # The sides have different noise, so they are compared before chaos has parted them.
    compared_ms = 20

    def ours() -> Array:
        trials = network.start_trials(N_TRIALS, streams)
        trials.run_until(compared_ms)
        rates = trials.rates[:, 0].copy()
        trials.run_until(n_steps)
        return rates

    def rival() -> Array:
        steps = plain.trial(model, weights, input_weights, state, n_steps, streams.rng("twin"))
        (rates,) = deque((next(steps) for _ in range(compared_ms)), maxlen=1)
        deque(steps, maxlen=0)
        return rates

    products = [tile.product for tile in tiles_of(network.weights, N_TRIALS)]
    sums = [np.ones_like(product.rates) for product in products]

    def floor() -> None:
        for _ in range((model.lead_in_ms + n_steps) // TILE_STEPS):
            for product, own_sums in zip(products, sums, strict=True):
                for _ in range(TILE_STEPS):
                    product.add_to(own_sums)
                    np.tanh(own_sums, product.rates)

    return Contest(ours=ours, rival=rival, tolerance=0.01, rival_share=1 / N_TRIALS, floor=floor)


def timing_curve(length: float) -> Contest:
    """The paper's 14 intervals, at a hundredth of their length, on a twenty-fifth of its ring.

    The rival trains and tests one interval. Its time is scaled by the steps of all of them.
    """
    settings = {
        "model": "rebasics_1d",
        "model.n_units": 2000,
        "model.n_outputs": 200,  # a step costs N and an update L², so this keeps their proportion
        "model.lead_in_ms": 50,
        "model.probe_window_ms": [50, 100],
        "task": "timing",
        "task.baseline": 0.0,
        "task.tail_ms": 2,
        "task.interval_s": [interval_s * length / 100 for interval_s in PAPER_INTERVALS_S],
    }
    setup = build_setup(Catalog(), settings)
    model, task, compared = setup.model, setup.task, PAPER_INTERVALS_S.index(60)
    assert isinstance(model, RingReBasics)
    assert isinstance(task, MotorTiming)
    one_interval = replace(task, interval_s=(task.intervals_s[compared],))
    steps = model.lead_in_ms + np.array(task.lengths)

    def ours() -> Array:
        return compute(model, task, [TimingScore()], 0)["r_squared"].values[[compared]]

    def rival() -> Array:
        return plain.timing_curve(model, one_interval, Streams(0), np.random.default_rng(0))

    share = steps[compared] / steps.sum()
    return Contest(ours=ours, rival=rival, tolerance=0.01, rival_share=share)


WORKLOADS = [
    Workload(name="ring of 50,000 units", rival="plain", prepare=ring_steps),
    Workload(
        name="reBASICS timing curve",
        rival="plain, RLS for each interval",
        prepare=timing_curve,
    ),
]
