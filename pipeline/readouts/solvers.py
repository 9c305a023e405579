"""A linear readout, and the rules that fit it from a stream: ridge, least squares and SGD."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.linalg import LinAlgError, blas, eigh, get_blas_funcs, lapack, svd

from pipeline.core.cost import Cost, work
from pipeline.core.errors import require_shapes
from pipeline.core.identity import lasting
from pipeline.core.series import Array

REFLECTORS_PER_BLOCK = 48


Outputs = Sequence[int] | slice
ALL = slice(None)


@lasting("pipeline.readouts.ridge.LinearReadout")
@dataclass(frozen=True, eq=False)
class LinearReadout:
    """y = W r + c."""

    weights: Array  # W, (output, feature)
    intercept: Array  # c, (output,)

    def __post_init__(self) -> None:
        require_shapes(self, weights=(None, None), intercept=self.weights.shape[:1])

    def predict(self, features: Array) -> Array:
        """Map features (…, feature) to outputs (…, output)."""
        return features @ self.weights.T + self.intercept


class Solver(Protocol):
    """It learns from a stream, in memory that does not grow with it."""

    def add(self, features: Array, targets: Array) -> None:
        """Add a block of features (sample, feature) and targets (sample, output)."""

    def readout(self, outputs: Outputs = ALL) -> LinearReadout:
        """Return the readout so far, for all outputs or some. The stream can then go on."""


@lasting("pipeline.readouts.ridge.RidgeRegression")
class RidgeRegression:
    """Minimises Σ |W r + c − y|² + penalty |W|² over the samples added so far.

    Only Σ r rᵀ and Σ r yᵀ are kept, in double precision, so memory does not grow with the stream.
    The sum is not divided by the number of samples: without an intercept, the solution is that
    of recursive least squares from P = I / penalty.

    Parameters
    ----------
    intercept : bool
        Whether to fit c, which is not penalised; otherwise c = 0.
    penalty : float
        That of `readout`; `solve` tries others on the same samples.
    """

    penalty = 0.0  # also of one that was saved without it

    def __init__(
        self, n_features: int, n_outputs: int, *, intercept: bool = False, penalty: float = 0.0
    ) -> None:
        self.n_samples, self.penalty = 0, penalty
        self._has_intercept = intercept
        self._gram = np.zeros((n_features, n_features), order="F")  # the lower triangle
        self._cross = np.zeros((n_features, n_outputs))
        self._feature_mean = np.zeros(n_features)
        self._target_mean = np.zeros(n_outputs)

    def add(self, features: Array, targets: Array) -> None:
        """Add a block of features (sample, feature) and targets (sample, output).

        Blocks of a few hundred samples or more run at the full speed of BLAS.
        """
        features, targets = np.asarray(features, float), np.asarray(targets, float)
        n_new, (n_features, n_outputs) = len(features), self._cross.shape
        if features.shape != (n_new, n_features) or targets.shape != (n_new, n_outputs):
            raise ValueError(
                f"features {features.shape} and targets {targets.shape} must have the shapes "
                f"(n, {n_features}) and (n, {n_outputs})"
            )
        if n_new == 0:
            return
        if self._has_intercept:
            features = self._centred(features, self._feature_mean)
            targets = self._centred(targets, self._target_mean)
        # BLAS takes either memory order without a copy, if told which it is.
        by_column = features.flags.f_contiguous
        block = features if by_column else features.T
        blas.dsyrk(1.0, block, beta=1.0, c=self._gram, trans=by_column, lower=1, overwrite_c=1)
        self._cross += features.T @ targets
        self.n_samples += n_new

    def readout(self, outputs: Outputs = ALL) -> LinearReadout:
        return self.solve(self.penalty, outputs)

    def solve(self, penalty: float, outputs: Outputs = ALL) -> LinearReadout:
        """Return the best readout so far, for all outputs or some. The stream can then go on.

        Each call costs one Cholesky factorisation, n_features³ / 3 operations. A penalty of 0, or
        one that is lost in rounding, gives the least-squares solution of least norm, at about 15
        times that cost. If the features were not finite, nor is the readout.
        """
        if penalty < 0:
            raise ValueError(f"penalty={penalty}: must be 0 or more")
        weights = np.ascontiguousarray(self._weights(penalty, self._cross[:, outputs]).T)
        return LinearReadout(weights, self._target_mean[outputs] - weights @ self._feature_mean)

    def _centred(self, block: Array, mean: Array) -> Array:
        """Update the running mean in place, and return rows that update the centred sums.

        They are the block about its own mean, and one row for the distance between the two means
        (Chan, Golub and LeVeque 1983). Centring the sums at the end would cancel their digits.
        """
        block_mean, share = block.mean(axis=0), len(block) / (self.n_samples + len(block))
        rows = np.empty((len(block) + 1, block.shape[1]))
        np.subtract(block, block_mean, out=rows[:-1])
        rows[-1] = np.sqrt(self.n_samples * share) * (block_mean - mean)
        mean += share * (block_mean - mean)
        return rows

    def _weights(self, penalty: float, cross: Array) -> Array:
        if not np.isfinite(self._gram.diagonal()).all():
            return np.full(cross.shape, np.nan)
        if penalty > 0:
            matrix = self._gram.copy(order="F")
            matrix[np.diag_indices_from(matrix)] += penalty
            factor, failed = lapack.dpotrf(matrix, lower=1, clean=0, overwrite_a=1)
            if not failed:
                return np.asarray(lapack.dpotrs(factor, cross, lower=1)[0])
        powers, axes = eigh(self._gram, lower=True, driver="evd", check_finite=False)
        resolved = powers > 8 * np.finfo(float).eps * powers[-1]
        axes = axes[:, resolved]
        return np.asarray(axes @ (axes.T @ cross / (powers[resolved, None] + penalty)))


def fold_rows(triangle: Array, rows: Array) -> None:
    """Update R of a QR decomposition for more rows. Both are in column order, and overwritten."""
    size = min(REFLECTORS_PER_BLOCK, len(triangle))
    lapack.dtpqrt(0, size, triangle, rows, overwrite_a=1, overwrite_b=1)


def singular_values_and_axes(matrix: Array) -> tuple[Array, Array, Array]:
    """Return U, the singular values and Vᵀ."""
    try:
        left, strengths, right = svd(matrix, check_finite=False)
    except LinAlgError:  # the fast method can fail where many singular values are rounding noise
        left, strengths, right = svd(matrix, check_finite=False, lapack_driver="gesvd")
    return left, strengths, right


def factoring_cost(n_columns: int, n_samples: float) -> Cost:
    """Return the cost of a streamed QR decomposition, and of its triangle's singular values."""
    n_products = (1.5 * n_samples + 14 * n_columns) * n_columns**2
    return work(matrix=n_products, elements=60 * n_samples * n_columns, held=7 * n_columns**2)


class LeastSquares:
    """Solves the problem of `RidgeRegression` from the QR decomposition of the samples.

    A Gram matrix loses the directions whose singular value is below 1e-8 of the largest. This
    keeps them down to ε max(n_samples, n_features), as the usual pseudo-inverse does, at three
    times the cost. Memory does not grow with the stream.
    """

    def __init__(self, n_features: int, n_outputs: int, *, intercept: bool = False) -> None:
        self.n_samples = 0
        # The columns are the constant, if there is one, the features and the targets.
        self._features = slice(int(intercept), intercept + n_features)
        self._targets = slice(intercept + n_features, intercept + n_features + n_outputs)
        self._triangle = np.zeros((self._targets.stop, self._targets.stop), order="F")
        self._decomposition: tuple[Array, Array, Array] | None = None

    def add(self, features: Array, targets: Array) -> None:
        """Add a block of features (sample, feature) and targets (sample, output)."""
        rows = np.ones((len(features), len(self._triangle)), order="F")
        rows[:, self._features], rows[:, self._targets] = features, targets
        fold_rows(self._triangle, rows)
        self.n_samples += len(rows)
        self._decomposition = None

    def solve(self, penalty: float) -> LinearReadout:
        """Return the best readout so far. Further penalties for the same samples cost little."""
        weights, constant = self._weights(penalty), self._triangle[0]
        if not self._features.start:
            return LinearReadout(weights, np.zeros(len(weights)))
        unexplained = constant[self._targets] - weights @ constant[self._features]
        return LinearReadout(weights, unexplained / constant[0])

    def _weights(self, penalty: float) -> Array:
        rows = self._triangle[self._features]
        features, targets = rows[:, self._features], rows[:, self._targets]
        if not np.isfinite(rows).all():
            return np.full(targets.T.shape, np.nan)
        if self._decomposition is None:
            left, strengths, right = singular_values_and_axes(features)
            self._decomposition = targets.T @ left, strengths, right
        along_axes, strengths, right = self._decomposition
        is_resolved = (
            strengths > np.finfo(float).eps * max(self.n_samples, len(rows)) * strengths[0]
        )
        gains = strengths[is_resolved] / (strengths[is_resolved] ** 2 + penalty)
        return np.asarray((along_axes[:, is_resolved] * gains) @ right[is_resolved])


class GradientDescent:
    """From w = 0, each minibatch of n rows does w ← w − 2 rate Σ (w · r − y) r / n.

    The rate is `learning_rate`, unless the features are so large that a step would overshoot its
    own minibatch: it is at most 1 / (2 mean |r|²) over the block.
    """

    def __init__(
        self, n_features: int, learning_rate: float, minibatch_size: int, rng: np.random.Generator
    ) -> None:
        self.weights = np.zeros(n_features)
        self.learning_rate = learning_rate
        self.minibatch_size = minibatch_size
        self.rng = rng

    def add(self, features: Array, targets: Array) -> None:
        """Pass once, in random order, over features (row, feature) and targets (row, 1)."""
        order = self.rng.permutation(len(features))
        wanted, weights = targets[order, 0], self.weights.astype(features.dtype)
        power = float(np.vecdot(features, features).mean())
        step = 2 * self.learning_rate / max(1.0, 2 * self.learning_rate * power)
        if self.minibatch_size == 1:  # the same rule, without a copy of each row
            dot, axpy = get_blas_funcs(("dot", "axpy"), dtype=features.dtype)
            for index, target in zip(order.tolist(), wanted.tolist(), strict=True):
                row = features[index]
                axpy(row, weights, len(weights), step * (target - dot(row, weights)))
        else:
            for start in range(0, len(features), self.minibatch_size):
                chosen = slice(start, start + self.minibatch_size)
                rows = features[order[chosen]]
                errors = wanted[chosen].astype(features.dtype) - rows @ weights
                weights += (step / len(rows) * errors) @ rows
        self.weights = weights.astype(float)

    def readout(self, outputs: Outputs = ALL) -> LinearReadout:
        return LinearReadout(self.weights[None][outputs], np.zeros(1))
