"""Recursive least squares for many units at once, each with a few inputs of its own."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from pipeline.core.series import Array

UPDATES_PER_FOLD = 12
N_GROUPS = 4  # more groups need less padding, and more calls


@dataclass(frozen=True, eq=False)
class _Group:
    """Units with a similar number of inputs, padded with inputs that are always 0."""

    stack: Array  # (unit, row, input): the rows of P₀, and then those of Uᵀ
    inputs: Array  # (unit, input, 1), a view of the flat array
    gains: Array  # the same


class SparseRecursiveLeastSquares:
    """One exact recursion for each unit i, on the features r that it receives, from P = I / penalty.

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
        counts = np.array([len(own) for own in sources])
        self._order = np.argsort(counts, kind="stable")
        groups = np.array_split(self._order, min(N_GROUPS, len(sources)))
        widths = [max(1, counts[members].max()) for members in groups]
        self._widths = np.repeat(widths, [len(members) for members in groups])
        self._starts = np.cumsum(self._widths) - self._widths
        # The flat arrays hold one padded row after another. Padding reads an extra feature of 0.
        self._features = np.zeros(n_features + 1, dtype)
        self._sources = np.full(self._widths.sum(), n_features)
        starts_by_unit = self._starts[np.argsort(self._order)]
        self._unpadded = np.concatenate(
            [start + np.arange(count) for start, count in zip(starts_by_unit, counts, strict=True)]
        )
        self._sources[self._unpadded] = np.concatenate(sources)
        self._inputs, self._gains = np.zeros((2, len(self._sources)), dtype)
        self._n_pending = 0
        self._groups = []
        first = 0
        for members, width in zip(groups, widths, strict=True):
            stack = np.zeros((len(members), width + UPDATES_PER_FOLD, width), dtype)
            stack[:, :width] = np.eye(width) / penalty
            flat = slice(self._starts[first], self._starts[first] + len(members) * width)
            views = (whole[flat].reshape(-1, width, 1) for whole in (self._inputs, self._gains))
            self._groups.append(_Group(stack, *views))
            first += len(members)

    def weight_changes(self, features: Array, errors: Array) -> Array:
        """Learn from one sample, and return Δw for all sources of all units, in their order."""
        self._features[:-1] = features
        self._features.take(self._sources, out=self._inputs, mode="clip")
        n_pending = self._n_pending
        for group in self._groups:
            width = group.inputs.shape[1]
            products = group.stack[:, : width + n_pending] @ group.inputs
            correction = group.stack[:, width : width + n_pending].mT @ products[:, width:]
            np.subtract(products[:, :width], correction, out=group.gains)
        # If rounding costs a P its definiteness, the root is not a number, and divergence shows.
        scales = 1 / np.sqrt(1 + np.add.reduceat(self._inputs * self._gains, self._starts))
        self._gains *= scales.repeat(self._widths)
        self._n_pending = (n_pending + 1) % UPDATES_PER_FOLD
        for group in self._groups:
            width = group.inputs.shape[1]
            folded, pending = group.stack[:, :width], group.stack[:, width:]
            pending[:, n_pending] = group.gains[..., 0]
            if not self._n_pending:
                folded -= pending.mT @ pending.copy()  # without the copy, NumPy takes a slower path
        self._gains *= (-errors[self._order] * scales).repeat(self._widths)
        return self._gains.take(self._unpadded, mode="clip")
