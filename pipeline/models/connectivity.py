"""Weight matrices, random or a user's own. Entry [i, j] connects unit j to unit i."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from scipy.sparse import csr_array, issparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import ArpackError, aslinearoperator, eigs

from pipeline.core.errors import InputError, UnusableNetworkError, require_shapes
from pipeline.core.identity import lasting
from pipeline.core.series import Array

WeightLaw = Literal["normal", "uniform"]

MAX_UNITS_SOLVED_DENSELY = 200
POWER = 32


@lasting("pipeline.models.connectivity.Weights")
@dataclass(frozen=True, eq=False)
class Weights:
    """A user's matrix. It is held in one form, so that equal entries give equal results."""

    matrix: csr_array

    def __post_init__(self) -> None:
        require_shapes(self, matrix=(None, None))

    def __repr__(self) -> str:
        return "<{} × {} matrix>".format(*self.matrix.shape)

    @staticmethod
    def of(entries: Any) -> "Weights":
        """Take an array or a sparse matrix. A vector is one column."""
        if isinstance(entries, Weights):
            return entries
        if np.ma.is_masked(entries):
            raise InputError("it has masked entries. Write 0 where there is no connection")
        try:
            entries = entries if issparse(entries) else np.asarray(entries)
        except ValueError:
            raise InputError("its rows differ in length") from None
        if entries.dtype.kind not in "biuf" or entries.ndim not in (1, 2) or 0 in entries.shape:
            raise InputError(
                f"it holds {entries.dtype} with the shape {entries.shape}, and a matrix of real "
                "numbers is needed"
            )
        matrix = csr_array(entries.astype(float).reshape(entries.shape[0], -1), copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        if not (is_finite := np.isfinite(matrix.data)).all():
            row, column = (places[is_finite.argmin()] for places in matrix.tocoo().coords)
            raise InputError(
                f"entry [{row}, {column}] is not finite, counting from 0. Write 0 where there is "
                "no connection"
            )
        return Weights(matrix)

    @property
    def normalised(self) -> csr_array:
        """The matrix without its unit: its largest entry is between 1/2 and 1 in size."""
        matrix = self.matrix.copy()
        matrix.data = np.ldexp(matrix.data, -np.frexp(np.abs(matrix.data).max(initial=0))[1])
        return matrix

    @cached_property
    def is_nilpotent(self) -> bool:
        """Whether all activity dies in finitely many steps: without a cycle, or by cancelling.

        Eigenvalues cannot tell: rounding moves those of a nilpotent matrix by up to ε^(1/size).
        """
        matrix, size = self.normalised, self.matrix.shape[0]
        if connected_components(matrix, connection="strong")[0] == size:
            return not matrix.diagonal().any()
        activity, sizes = np.random.default_rng(0).standard_normal(size), abs(matrix)
        for _ in range(min(size, MAX_UNITS_SOLVED_DENSELY)):
            uncancelled, activity = (sizes @ np.abs(activity)).max(), matrix @ activity
            if (largest := np.abs(activity).max()) <= 1e-10 * uncancelled:
                return True
            activity /= largest
        return False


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


def with_spectral_radius(weights: csr_array, radius: float | None) -> csr_array:
    """Return the matrix, scaled so that its largest eigenvalue has that modulus. None leaves it."""
    if radius is None:
        return weights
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
