"""FORCE learning with feedback in the sine ODRC, against reservoirpy's nodes."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.linalg.blas import dgemv, dger, dsymv, dsyrk

from benchmarks.workload import Contest, Workload
from pipeline.config.catalog import Catalog
from pipeline.config.components import build
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.arrays import accumulating_product
from pipeline.models.odrc import PulsedGenerator, named_trials
from pipeline.readouts.rls import UPDATES_PER_FOLD
from tests.reference.force import sine_inputs

# A lead-in has no learning, and would be a far larger share of this short trial than of a real one.
SETTINGS = {"model": "odrc_sine", "model.lead_in_ms": 0, "model.pulse_ms": 0, "task": "timing"}


def _ours(untrained: PulsedGenerator, target: Array) -> Array:
    generator = replace(untrained, readout=np.zeros_like(untrained.readout))
    generator.train_by_force(target, n_trials=1)
    return generator.readout


def _reservoirpy(untrained: PulsedGenerator, weights: dict[str, Array], target: Array) -> Array:
    """Step its nodes directly, which spares it the overhead of its Model and of its checks.

    Its leak follows the tanh, and the paper's precedes it. So the leak goes into the activation.
    """
    from reservoirpy.nodes import RLS, Reservoir

    model, (trial,) = untrained.model, named_trials("training", 1, untrained.streams)
    potential = trial.rng("initial state").uniform(-1, 1, model.n_units)

    def leaky_tanh(current: Array) -> Array:
        potential[:] += (current - potential) / model.tau_ms
        return np.tanh(potential)

    reservoir = Reservoir(**weights, lr=1.0, activation=leaky_tanh)
    readout = RLS(alpha=model.rls_penalty, fit_bias=False)
    state, output = {"out": np.tanh(potential)}, np.zeros(target.shape[1])
    reservoir.initialize(np.zeros(weights["Win"].shape[1]))
    readout.initialize(state["out"], output)
    for step, inputs in enumerate(sine_inputs(model, untrained.drive, len(target))):
        state = reservoir._step(state, np.concatenate([inputs, output]))
        output = readout._step({}, state["out"])["out"]
        if (step + 1) % model.rls_every_ms == 0:
            readout._learning_step(state["out"], target[step])
    return readout.Wout.T


def _floor(untrained: PulsedGenerator, n_steps: int) -> None:
    matrix, n_units = untrained.network.step_matrix, untrained.model.n_units
    product, row = accumulating_product(matrix), np.full(matrix.shape[1], 1e-3)
    state, rates, column = np.zeros((3, n_units))
    readout, output = np.zeros_like(untrained.readout), np.zeros(len(untrained.readout))
    inverse = np.eye(n_units, order="F")
    pending = np.zeros((n_units, UPDATES_PER_FOLD), order="F")
    half_full, by_column = pending[:, : UPDATES_PER_FOLD // 2], readout.T
    for update in range(1, n_steps // untrained.model.rls_every_ms + 1):
        for _ in range(untrained.model.rls_every_ms):
            product(row, state)
            np.tanh(state, rates)
            readout.dot(rates, output)
        dsymv(1.0, inverse, rates, 0.0, column, 0, 1, 0, 1, 0, 1)
        dgemv(-1.0, half_full, rates.dot(half_full), 1.0, column, 0, 1, 0, 1, 0, 1)
        dger(1.0, column, output, 1, 1, by_column, 1, 1, 1)
        if update % UPDATES_PER_FOLD == 0:
            dsyrk(-1.0, pending, beta=1.0, c=inverse, overwrite_c=1)


def _prepare(n_units: int, usual_steps: int, length: float) -> Contest:
    config = Catalog().components({**SETTINGS, "model.n_units": n_units})["model"]
    untrained = build(config, "model").instance.draw_generator(1, Streams(0))
    network = untrained.network
    inputs = np.hstack([network.input_weights, network.feedback_weights])
    target = 0.5 * np.sin(np.arange(round(usual_steps * length))[:, None] / 50)
    return Contest(
        ours=partial(_ours, untrained, target),
        rival=partial(_reservoirpy, untrained, {"W": network.weights, "Win": inputs}, target),
        floor=partial(_floor, untrained, len(target)),
    )


WORKLOADS = [
    Workload(
        name=f"FORCE with feedback, {n_units:,} units",
        rival="reservoirpy",
        prepare=partial(_prepare, n_units, n_steps),
    )
    for n_units, n_steps in [(400, 4096), (3000, 256)]
]
