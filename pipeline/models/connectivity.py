"""Random weight matrices. Entry [i, j] connects unit j to unit i."""

from typing import Literal

import numpy as np
from scipy.sparse import csr_array

from pipeline.core.errors import UnusableNetworkError
from pipeline.core.series import Array

WeightLaw = Literal["normal", "uniform"]


def draw_weights(law: WeightLaw, shape: int | tuple[int, ...], rng: np.random.Generator) -> Array:
    """Return draws from N(0, 1) or U(−1, 1)."""
    return rng.standard_normal(shape) if law == "normal" else rng.uniform(-1, 1, shape)


def random_sparse(
    n_units: int,
    density: float,
    law: WeightLaw,
    rng: np.random.Generator,
    *,
    self_connections: bool,
) -> csr_array:
    """Return a square matrix in which each entry is present with probability `density`."""
    sources = []
    for unit in range(n_units):  # row by row, so that no dense matrix is ever held
        present = rng.random(n_units) < density
        present[unit] &= self_connections
        sources.append(np.flatnonzero(present).astype(np.int32))
    row_starts = np.cumsum([0, *map(len, sources)], dtype=np.int32)
    weights = draw_weights(law, int(row_starts[-1]), rng)
    return csr_array((weights, np.concatenate(sources), row_starts), shape=(n_units, n_units))


def with_spectral_radius(weights: csr_array, radius: float) -> csr_array:
    """Return the matrix, scaled so that its largest eigenvalue has that modulus."""
    # The eigenvalues of a random matrix crowd the rim of a disc, where iterative solvers can
    # settle on one that is not the largest.
    current = np.abs(np.linalg.eigvals(weights.toarray())).max()
    if current < 1e-12:
        raise UnusableNetworkError("the recurrent weights have no cycle, so no spectral radius")
    return weights * (radius / current)
