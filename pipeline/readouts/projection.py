"""How much of many targets a linear readout can explain, from a stream."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import svdvals
from scipy.special import betainccinv

from pipeline.core.series import Array
from pipeline.readouts.solvers import fold_rows, singular_values_and_axes

ROUNDING = 1e-13  # of the features' size
MIN_NEW_VARIANCE = 1e-9  # with less, a target is a mixture of others


class Projection:
    """Projects targets on the span of the features and a constant, without fitting any of them.

    The features are factored once for all targets: each block updates the triangle of their QR
    decomposition. A Gram matrix would lose the weak directions, of which a smooth reservoir has
    many.
    """

    def __init__(self, n_features: int, n_targets: int) -> None:
        self.n_features, self.n_samples = n_features, 0
        self._triangle = np.zeros((n_features + 1, n_features + 1), order="F")
        self._cross = np.zeros((n_targets, n_features + 1))
        self._target_power = np.zeros(n_targets)

    def add(self, features: Array, targets: Iterable[tuple[slice, Array]]) -> None:
        """Add features (time, feature), and blocks of targets (target, time) with their places."""
        design = np.ones((len(features), len(self._triangle)), order="F")
        design[:, 1:] = features
        for block, values in targets:
            self._cross[block] += values @ design
            self._target_power[block] += np.vecdot(values, values)
        fold_rows(self._triangle, design)
        self.n_samples += len(features)

    def spreads(self) -> Array:
        """Return the features' standard deviation along each principal direction, widest first."""
        if not np.isfinite(self._triangle).all():
            return np.full(self.n_features, np.nan)
        strengths = svdvals(self._triangle[1:, 1:])
        is_rounding = strengths < ROUNDING * np.linalg.norm(self._triangle[:, 1:])
        return np.where(is_rounding, 0, strengths) / np.sqrt(self.n_samples)

    def explained_shares(self, rank_tolerance: float) -> tuple[Array, Array]:
        """Return the share of each target's variance that the features explain, and its parts.

        Those are the correlations (target, direction) with orthonormal directions of the features.
        With each feature scaled to a norm of 1, singular values below the tolerance are ignored.
        """
        if not np.isfinite(self._triangle).all():
            return np.full(len(self._cross), np.nan), np.empty((len(self._cross), 0))
        # The constant is the first column, so the rest of the triangle is the centred features'.
        constant, centred = self._triangle[0], self._triangle[1:, 1:]
        along_constant = self._cross[:, 0] / constant[0]
        cross = self._cross[:, 1:] - np.outer(along_constant, constant[1:])
        norms = np.linalg.norm(self._triangle[:, 1:], axis=0)
        norms[norms == 0] = 1
        _, strengths, axes = singular_values_and_axes(centred / norms)
        is_strong = strengths > rank_tolerance
        along_axes = cross @ (axes[is_strong] / norms / strengths[is_strong, None]).T
        variances = self._target_power - along_constant**2
        shares = np.vecdot(along_axes, along_axes) / variances
        return shares, np.divide(along_axes, np.sqrt(variances)[:, None], out=along_axes)


def chance_share(rank: float, n_samples: int, probability: ArrayLike) -> Array:
    """Return the share of an unrelated target that such features exceed with that probability."""
    rank = max(rank, 1)
    return np.asarray(betainccinv(rank / 2, max(n_samples - 1 - rank, 1) / 2, probability))


def distinct_targets(with_features: Array, among: Array, n_samples: int, chances: Array) -> Array:
    """Return which targets the features explain beyond chance, once earlier such ones are removed.

    Targets that are orthogonal in expectation overlap in a sample, so one that the features hold
    lends them a share of others. This is Gram–Schmidt, which skips those that then fall to chance.

    Parameters
    ----------
    with_features, among : ndarray, shapes (target, direction) and (target, target)
        Correlations.
    chances : ndarray, shape (target,)
        The probability with which each may pass by chance.
    """
    n_targets, rank = with_features.shape
    correlations = np.hstack([among, with_features])
    removed, is_distinct = np.empty_like(correlations), np.zeros(n_targets, bool)
    n_removed, unexplained_rank = 0, float(rank)
    for index, row in enumerate(correlations):
        earlier = removed[:n_removed, index:]
        rest = row[index:] - earlier[:, 0] @ earlier
        if not (variance := rest[0]) > MIN_NEW_VARIANCE:
            continue
        share = np.sum(rest[n_targets - index :] ** 2) / variance
        if share > chance_share(unexplained_rank, n_samples - n_removed, chances[index]):
            is_distinct[index], removed[n_removed, index:] = True, rest / np.sqrt(variance)
            n_removed, unexplained_rank = n_removed + 1, unexplained_rank - share
    return is_distinct
