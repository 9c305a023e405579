"""``make bench-gpu``: the dear loops and whole cells on JAX's device, beside one core."""

import os

# Before NumPy loads.
os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import jax
import numpy as np

from benchmarks.table import publish
from pipeline.accelerated import on_device
from pipeline.cli.terminal import Terminal
from pipeline.config.catalog import Catalog
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.experiment.cells import build_setup
from pipeline.experiment.compute import compute
from pipeline.models.rebasics import BasisGenerator
from pipeline.workflow.arguments import read_command
from pipeline.workflow.expansion import figures_of

N_ROUNDS = 3
N_STEPS = 8192
N_TRIALS = 10
COPIED_BYTES = 2**29  # far more than any cache holds


@dataclass(frozen=True)
class Loop:
    """`run` takes `n_steps`, each of which must read `step_bytes`."""

    run: Callable[[], object]
    n_steps: int
    step_bytes: float


def _model(settings: dict[str, Any]) -> Any:
    return build_setup(Catalog(), {"task": "timing", **settings}).model


def _target(start: int, stop: int) -> Array:
    return 0.5 * np.sin(np.arange(start, stop)[:, None] / 50)


def force(n_units: int, precision: str, n_steps: int = N_STEPS) -> Loop:
    model = _model({"model": "odrc_sine", "model.n_units": n_units, "model.precision": precision})
    generator = model.draw_generator(1, Streams(0))
    n_read = generator.network.step_matrix.nnz + n_units**2 / model.rls_every_ms
    run = partial(generator.train_by_force, _target(0, n_steps), n_trials=1)
    return Loop(run, model.lead_in_ms + n_steps, n_read * generator.readout.itemsize)


def open_loop(settings: dict[str, Any], n_steps: int = N_STEPS) -> Loop:
    model = _model({**settings, "model.probe_window_ms": [200, 300]})
    basis = model.draw_free_network(Streams(0))
    generator = BasisGenerator(basis, np.zeros((1, model.n_outputs)), Streams(0))
    weights = basis.network.weights
    n_read = weights.nnz + 2 * model.n_units * N_TRIALS
    run = partial(generator.fit_by_ridge, model, _target, [n_steps], N_TRIALS)
    return Loop(run, model.lead_in_ms + n_steps, n_read * weights.dtype.itemsize)


def whole_cell(figure: str, model: str) -> Callable[[], object]:
    command = read_command([f"figure={figure}", "profile=paper"])
    assert command
    setups = (cell.setup for cell in figures_of(command.requests)[0].cells)
    setup = next(setup for setup in setups if setup.choices["model"] == model)
    return partial(compute, setup.model, setup.task, setup.metrics, 0)


LOOPS = {
    "FORCE, 3,000 units": partial(force, 3000, "float32"),
    "FORCE, 400 units": partial(force, 400, "float64"),
    "Ring of 50,000, with its Gram matrix": partial(open_loop, {"model": "rebasics_1d"}),
    "Torus, M = 12": partial(open_loop, {"model": "rebasics_2d", "model.n_neighbours": 12}),
}
CELLS = {
    "A cell of odrc/fig6": partial(whole_cell, "odrc/fig6", "odrc_sine"),
    "A cell of rebasics/fig10, to 120 s": partial(whole_cell, "rebasics/fig10", "rebasics_1d"),
}


def rounds_s(run: Callable[[], object], n_rounds: int) -> Array:
    """Return the seconds (round, back end) by the clock, once JAX has compiled."""
    by_twins = on_device()(run)
    by_twins()
    return np.array([[_seconds(run), _seconds(by_twins)] for _ in range(n_rounds)])


def _seconds(run: Callable[[], object]) -> float:
    started_s = time.perf_counter()
    run()
    return time.perf_counter() - started_s


def device_bytes_per_s() -> float:
    values, copy = jax.numpy.ones(COPIED_BYTES // 4, "float32"), jax.jit(jax.numpy.negative)
    least_s = min(_seconds(lambda: copy(values).block_until_ready()) for _ in range(5))
    return 2 * COPIED_BYTES / least_s


def main(words: Sequence[str]) -> int:
    terminal, rows, metrics = Terminal("text"), [], {}
    bytes_per_s, names = device_bytes_per_s(), [*LOOPS, *CELLS]
    chosen = [n for n in names if not words or any(word.lower() in n.lower() for word in words)]
    if not chosen:
        terminal.warn(f"Error: no such workload. There are: {'; '.join(names)}.")
        return 2
    for name in chosen:
        if name in LOOPS:
            loop = LOOPS[name]()
            taken, unit = 1e6 * rounds_s(loop.run, N_ROUNDS) / loop.n_steps, "µs a step"
            floor = f"{1e6 * loop.step_bytes / bytes_per_s:.3g} {unit}"
        else:
            taken, unit, floor = rounds_s(CELLS[name](), n_rounds=1), "s", ""
        ratios = taken[:, 0] / taken[:, 1]
        medians = [f"{median:.4g} {unit}" for median in np.median(taken, axis=0)]
        rows.append([name, *medians, f"{np.median(ratios):.3g}×", floor])
        metrics[f"gpu/{name}/speedup"] = ratios
        terminal.note(f"{name}: {rows[-1][3]}")
    device = jax.devices()[0].device_kind
    headers = ["Workload", "NumPy", f"JAX on {device}", "Times faster", "Memory floor"]
    publish(headers, rows, metrics, N_ROUNDS, terminal)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
