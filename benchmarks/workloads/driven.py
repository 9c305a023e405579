"""Input-driven reservoirs: the echo state network, the Kuramoto reservoir, and their capacity."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.linalg import blas, lapack
from scipy.sparse import csr_array

from benchmarks.workload import Contest, Workload
from pipeline.config.catalog import Catalog, Settings
from pipeline.config.components import build
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.arrays import accumulating_product
from pipeline.readouts.driven import BLOCK_STEPS, Fit, blocks, read_out
from tests.reference import capacity, kuramoto

N_ESN_STEPS = 20_000
FIT = Fit(penalty=1e-3, intercept=True, solver="gram", washout_steps=0)
MAX_DENSE_JAX_UNITS = 400  # up to here its dense product is faster than its sparse ones
N_KURAMOTO_STEPS = 30
N_RIVAL_TARGETS = 3


def _built(settings: Settings) -> list[Any]:
    configs = Catalog().components(settings)
    return [build(configs[name], name).instance for name in ("model", "task")]


def _esn(n_units: int, length: float) -> Contest:
    """Both sides fit the same network to one series, and then run it on as long a one."""
    from jax.experimental.sparse import BCSR
    from reservoirpy import nodes as numpy_nodes
    from reservoirpy.jax import nodes as jax_nodes

    model, _ = _built({"model": "esn", "model.n_units": n_units, "task": "observe"})
    reservoir, n_steps = model.reservoir(1, Streams(0)), round(N_ESN_STEPS * length)
    inputs, later_inputs = Streams(0).rng("inputs").uniform(-1, 1, (2, n_steps, 1))
    targets = inputs * np.roll(inputs, 1)

    def ours() -> Array:
        reservoir.reset()
        readout = FIT.train(reservoir.drive, n_units, inputs, targets)
        return read_out(reservoir.drive, readout, later_inputs)

    def by_nodes(nodes: Any, recurrent_weights: Any) -> Callable[[], Array]:
        """Its nodes alone spare it the overhead of its Model, and are made and compiled once."""
        weights = {"W": recurrent_weights, "Win": reservoir.input_weights}
        node, ridge = nodes.Reservoir(n_units, bias=model.bias, **weights), nodes.Ridge(FIT.penalty)
        node.initialize(inputs)

        def fit_and_run() -> Array:
            node.reset()
            ridge.fit(node.run(inputs), targets)
            return np.asarray(ridge.run(node.run(later_inputs)))

        return fit_and_run

    sparse = csr_array(reservoir.recurrent_weights)
    for_jax = sparse.toarray() if n_units <= MAX_DENSE_JAX_UNITS else BCSR.from_scipy_sparse(sparse)
    rival = by_nodes(numpy_nodes, reservoir.recurrent_weights)
    others = {"reservoirpy, JAX": by_nodes(jax_nodes, for_jax)}
    states = reservoir.drive(inputs[:BLOCK_STEPS])
    floor = partial(_esn_floor, reservoir.recurrent_weights, states, n_steps)
    return Contest(ours=ours, rival=rival, tolerance=1e-5, floor=floor, other_rivals=others)


def _esn_floor(weights: Any, states: Array, n_steps: int) -> None:
    is_dense = isinstance(weights, np.ndarray)
    product = weights.dot if is_dense else accumulating_product(weights)
    state, summed, squashed = states[-1], *np.zeros((2, states.shape[1]))
    for _ in range(2 * n_steps):
        product(state, summed)
        np.tanh(state, squashed)
    gram = np.eye(len(state), order="F")
    for _ in blocks(0, n_steps):
        blas.dsyrk(1.0, states.T, beta=1.0, c=gram, lower=1, overwrite_c=1)
    lapack.dpotrf(gram, lower=1, overwrite_a=1)


def _kuramoto(length: float) -> Contest:
    model, _ = _built({"model": "concatenation", "model.n_parts": 20, "task": "observe"})
    reservoir = model.reservoir(1, Streams(0))
    inputs = Streams(0).rng("inputs").uniform(-1, 1, (round(N_KURAMOTO_STEPS * length), 1))

    def ours() -> Array:
        reservoir.reset()
        return reservoir.drive(inputs)

    return Contest(ours=ours, rival=lambda: kuramoto.features(reservoir, inputs))


def _capacity(length: float) -> Contest:
    """The rival is given the features, and fits a few targets. Ours simulates, and does all."""
    n_steps = round(N_ESN_STEPS * length)
    settings = {"task.n_steps": n_steps, "task.distinct_targets": False}  # the rival's work alone
    model, task = _built({"model": "esn", "task": "capacity", **settings})
    inputs = Streams(0).rng("inputs").uniform(-1, 1, task.washout_steps + n_steps)
    features = model.reservoir(1, Streams(0)).drive(inputs[:, None])[task.washout_steps :]
    targets = capacity.all_targets(task.n_delays)
    chosen = np.linspace(0, len(targets) - 1, N_RIVAL_TARGETS).astype(int)
    return Contest(
        ours=lambda: task.run(model, Streams(0))["explained_share"].values[chosen],
        rival=lambda: capacity.explained_shares(features, inputs, [targets[i] for i in chosen]),
        tolerance=1e-6,
        rival_share=len(chosen) / len(targets),
    )


WORKLOADS = [
    *(
        Workload(
            name=f"ESN fit and run, {n_units:,} units",
            rival="reservoirpy, NumPy",
            prepare=partial(_esn, n_units),
        )
        for n_units in (100, 400, 1000, 3000)
    ),
    Workload(
        name="Kuramoto, 20 networks of 60",
        rival="plain, with the N × N sum",
        prepare=_kuramoto,
    ),
    Workload(
        name="capacity to degree 5, 400 features",
        rival="plain, one fit for each target",
        prepare=_capacity,
    ),
]
