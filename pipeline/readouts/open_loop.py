"""Readouts of a network without feedback, each trained for its own duration in one simulation."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal

import numpy as np

from pipeline.core.backend import has_twin
from pipeline.core.capabilities import Targets
from pipeline.core.series import Array
from pipeline.readouts.rls import RecursiveLeastSquares
from pipeline.readouts.solvers import RidgeRegression, Solver

SolverName = Literal["ridge", "rls"]


@has_twin
def ridge_regression(n_features: int, n_outputs: int, penalty: float) -> Solver:
    return RidgeRegression(n_features, n_outputs, penalty=penalty)


def train_readouts(
    blocks: Iterable[Array],
    targets: Targets,
    lengths: Sequence[int],
    *,
    n_features: int,
    every_ms: int,
    penalty: float,
    solver: SolverName = "ridge",
) -> Array:
    """Return the weights (pattern, feature), each from the first `lengths[k]` ms of the trials.

    Without feedback, recursive least squares ends at the ridge solution, in whatever order it
    sees the samples. So both solvers take them in order of time, across all trials, and give up a
    pattern's weights when its length is reached.

    Parameters
    ----------
    blocks : iterable of ndarray, shape (time, trial, feature)
        The features after `every_ms`, 2 `every_ms`, … steps, up to the greatest length.
    """
    start_solver = ridge_regression if solver == "ridge" else RecursiveLeastSquares
    regression = start_solver(n_features, len(lengths), penalty)
    weights = np.zeros((len(lengths), n_features))
    ends, first = [length // every_ms for length in lengths], 0
    for block in blocks:
        last = first + len(block)
        for start, stop in pairwise(sorted({first, last, *(e for e in ends if first < e < last)})):
            features = block[start - first : stop - first].reshape(-1, n_features)
            wanted = targets(start * every_ms, stop * every_ms)[every_ms - 1 :: every_ms]
            regression.add(features, wanted.repeat(block.shape[1], axis=0))
            if ending := [pattern for pattern, end in enumerate(ends) if end == stop]:
                weights[ending] = regression.readout(ending).weights
        first = last
    return weights
