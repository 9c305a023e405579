"""Random weight matrices. Entry [i, j] connects unit j to unit i."""

from typing import Literal

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import ArpackError, aslinearoperator, eigs

from pipeline.core.errors import UnusableNetworkError
from pipeline.core.series import Array

WeightLaw = Literal["normal", "uniform"]

MAX_UNITS_SOLVED_DENSELY = 200
POWER = 32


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


def is_mostly_zeros(weights: csr_array) -> bool:
    """Whether sparse products are faster than dense ones."""
    return bool(weights.nnz < 0.2 * weights.shape[0] * weights.shape[1])


def with_spectral_radius(weights: csr_array, radius: float) -> csr_array:
    """Return the matrix, scaled so that its largest eigenvalue has that modulus."""
    current = spectral_radius(weights)
    if current < 1e-12:
        raise UnusableNetworkError("the recurrent weights have no cycle, so no spectral radius")
    return weights * (radius / current)


def spectral_radius(weights: csr_array) -> float:
    """Return the largest modulus of an eigenvalue. The same matrix always gives the same bits."""
    if is_mostly_zeros(weights):
        # Each eigenvalue belongs to one group of units that all reach one another.
        _, groups = connected_components(weights, connection="strong")
        sizes = np.bincount(groups)
        radii = [np.abs(weights.diagonal()[sizes[groups] == 1]).max(initial=0.0)]
        for group in np.flatnonzero(sizes > 1):
            block = weights[groups == group][:, groups == group]
            is_small = sizes[group] <= MAX_UNITS_SOLVED_DENSELY
            radii.append(_dense_radius(block) if is_small else _iterated_radius(block))
        return float(max(radii))
    return _dense_radius(weights)


def _dense_radius(weights: csr_array) -> float:
    return float(np.abs(np.linalg.eigvals(weights.toarray())).max())


def _iterated_radius(weights: csr_array) -> float:
    # The eigenvalues of a random matrix crowd the rim of a disc, where Arnoldi's method can settle
    # on one that is not the largest. Those of a high power of the matrix lie far apart.
    n_units = weights.shape[0]
    scale = np.linalg.norm(weights.data) / np.sqrt(n_units)  # about the radius, against overflow
    start = np.random.default_rng(0).standard_normal(n_units)
    power = aslinearoperator(weights / scale) ** POWER
    try:
        eigenvalues = eigs(
            power, k=6, ncv=30, v0=start, tol=1e-11, maxiter=50, return_eigenvectors=False
        )
    except ArpackError:
        return _dense_radius(weights)
    return float(scale * np.abs(eigenvalues).max() ** (1 / POWER))
