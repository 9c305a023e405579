"""Recursive least squares: for a readout, as FORCE uses it, and for many units at once."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike
from scipy.linalg import get_blas_funcs

from pipeline.core.series import Array
from pipeline.readouts.solvers import ALL, LinearReadout, Outputs

UPDATES_PER_FOLD = 32
SPARSE_UPDATES_PER_FOLD = 16
N_GROUPS = 5  # more groups need less padding, and more calls


class RecursiveLeastSquares:
    """The exact recursion, from W = 0 and P = I / penalty.

        k = P r / (1 + rᵀ P r);    W ← W − e kᵀ;    P ← P − k rᵀ P

    Its cost is the memory traffic of P. So P is held as P₀ − U Uᵀ, with one triangle of P₀: an
    update reads that triangle once and adds a column to U, and the columns are folded into P₀
    only when U is full. It is the lower triangle, which OpenBLAS reads about 15% faster.

    Attributes
    ----------
    weights : ndarray, shape (n_outputs, n_features)
        W, updated in place. It may be given, as a C-contiguous array of the same precision.
    """

    def __init__(
        self,
        n_features: int,
        n_outputs: int,
        penalty: float,
        dtype: DTypeLike = np.float64,
        weights: Array | None = None,
    ) -> None:
        self.weights = np.zeros((n_outputs, n_features), dtype) if weights is None else weights
        self._folded = np.eye(n_features, dtype=dtype, order="F")
        self._folded /= penalty
        self._pending = np.zeros((n_features, UPDATES_PER_FOLD), dtype, order="F")
        self._n_pending = 0
        # Views made once: slicing in the loop would cost as much as the small products.
        self._columns = list(self._pending.T)
        self._filled = [self._pending[:, :count] for count in range(UPDATES_PER_FOLD)]
        self._weights_by_column = self.weights.T
        self._symv, self._gemv, self._syrk, self._ger, self._dot, self._scal = get_blas_funcs(
            ("symv", "gemv", "syrk", "ger", "dot", "scal"), (self._folded,)
        )

    def add(self, features: Array, targets: Array) -> None:
        for sample, target in zip(np.asarray(features), targets, strict=True):
            self.update(sample, self.weights @ sample - target)

    def readout(self, outputs: Outputs = ALL) -> LinearReadout:
        weights = self.weights[outputs].copy()
        return LinearReadout(weights, np.zeros(len(weights)))

    def update(self, features: Array, error: Array) -> None:
        """Learn from one sample; `error` is the output before this update, minus the target."""
        # The BLAS arguments are positional, because keywords cost a microsecond a call.
        column = self._columns[self._n_pending]
        self._symv(1.0, self._folded, features, 0.0, column, 0, 1, 0, 1, 1, 1)
        if self._n_pending:
            filled = self._filled[self._n_pending]
            self._gemv(-1.0, filled, features.dot(filled), 1.0, column, 0, 1, 0, 1, 0, 1)
        denominator = 1.0 + self._dot(features, column)
        # Rounding can cost P its definiteness. That is divergence, and it must show.
        scale = 1.0 / denominator if denominator > 0 else math.nan
        self._ger(-scale, column, error, 1, 1, self._weights_by_column, 1, 1, 1)
        self._scal(math.sqrt(scale), column)
        self._n_pending += 1
        if self._n_pending == UPDATES_PER_FOLD:
            self._syrk(-1.0, self._pending, beta=1.0, c=self._folded, lower=1, overwrite_c=1)
            self._n_pending = 0


class _Group:
    """Units with a similar number of inputs, padded to `width` with inputs that are always 0.

    A unit's matrix has the rows of −P₀ and then those of Uᵀ, and its operand is [r, Uᵀ r]. Their
    product is −P r.
    """

    def __init__(self, operands: Array, products: Array, width: int, penalty: float) -> None:
        self.width = width
        self.operands = operands.reshape(-1, width + SPARSE_UPDATES_PER_FOLD)
        self.products = products.reshape(self.operands.shape)[:, :width]
        self.matrices = np.zeros((*self.operands.shape, width), operands.dtype)
        self.matrices[:, :width] = -np.eye(width) / penalty

    def multiply(self, n_pending: int) -> None:
        width, filled = self.width, self.width + n_pending
        operands, matrices = self.operands, self.matrices
        columns, rows = operands[..., None], operands[:, None]
        np.matmul(matrices[:, width:filled], columns[:, :width], out=columns[:, width:filled])
        np.matmul(rows[..., :filled], matrices[:, :filled], out=self.products[:, None])

    def keep_products(self, n_pending: int) -> None:
        """Add them to U, and fold U into P₀ once it is full."""
        pending = self.matrices[:, self.width :]
        pending[:, n_pending] = self.products
        if n_pending + 1 == SPARSE_UPDATES_PER_FOLD:
            # Without the copy, NumPy sees a symmetric product, and takes a slower path.
            self.matrices[:, : self.width] += pending.mT @ pending.copy()


class SparseRecursiveLeastSquares:
    """One exact recursion for each unit i, on the features r that it receives, from I / penalty.

        kᵢ = Pᵢ r / (1 + rᵀ Pᵢ r);    Δwᵢ = −eᵢ kᵢ;    Pᵢ ← Pᵢ − kᵢ rᵀ Pᵢ

    As in `RecursiveLeastSquares`, each P is held as P₀ − U Uᵀ, so that it is seldom written. The
    units' small products are batched.

    Parameters
    ----------
    sources : sequence of arrays
        For each unit, the indices of the features that it receives.
    """

    def __init__(
        self, sources: Sequence[Array], n_features: int, penalty: float, dtype: DTypeLike
    ) -> None:
        counts = np.array([len(of_unit) for of_unit in sources])
        self._order = np.argsort(counts, kind="stable")
        groups = np.array_split(self._order, min(N_GROUPS, len(sources)))
        widths, sizes = [max(1, counts[units].max()) for units in groups], list(map(len, groups))
        # The flat arrays hold one padded row after another. Padding reads an extra feature of 0.
        self._lengths = np.repeat(widths, sizes) + SPARSE_UPDATES_PER_FOLD
        self._starts = np.cumsum(self._lengths) - self._lengths
        starts_by_unit = self._starts[np.argsort(self._order)]
        self._unpadded = np.concatenate(
            list(map(np.arange, starts_by_unit, starts_by_unit + counts))
        )
        self._features = np.zeros(n_features + 1, dtype)
        self._sources = np.full(self._lengths.sum(), n_features)
        self._sources[self._unpadded] = np.concatenate(sources)
        self._operands, self._products = flat = np.zeros((2, len(self._sources)), dtype)
        parts = np.split(flat, self._starts[np.cumsum(sizes[:-1], dtype=int)], axis=1)
        self._groups = [
            _Group(operands, products, width, penalty)
            for (operands, products), width in zip(parts, widths, strict=True)
        ]
        self._n_pending = 0

    def weight_changes(self, features: Array, errors: Array) -> Array:
        """Learn from one sample, and return Δw for all sources of all units, in their order."""
        self._features[:-1] = features
        self._features.take(self._sources, out=self._operands, mode="clip")
        for group in self._groups:
            group.multiply(self._n_pending)
        # If rounding costs a P its definiteness, the root is not a number, and divergence shows.
        scales = 1 / np.sqrt(1 - np.add.reduceat(self._operands * self._products, self._starts))
        self._products *= scales.repeat(self._lengths)
        for group in self._groups:
            group.keep_products(self._n_pending)
        self._n_pending = (self._n_pending + 1) % SPARSE_UPDATES_PER_FOLD
        changes = self._products * (errors[self._order] * scales).repeat(self._lengths)
        return changes.take(self._unpadded, mode="clip")
