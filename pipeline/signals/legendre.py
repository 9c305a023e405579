"""Products of Legendre polynomials of past inputs: the targets of Dambre et al. 2012."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.legendre import legvander

from pipeline.core.series import Array

TARGETS_PER_BLOCK = 256
EVERY_TARGET = slice(None)


class LegendreProducts:
    """All products Πₖ P_dₖ(u(t − k)) of total degree 1, 2, …, which are orthogonal for uniform u.

    Parameters
    ----------
    n_delays : sequence of int
        For each total degree, how many delays k = 0, 1, … its products draw on.

    Attributes
    ----------
    powers : ndarray, shape (target, delay)
        The degree dₖ of each factor.
    """

    def __init__(self, n_delays: Sequence[int]) -> None:
        self.powers = np.array(
            [
                np.bincount(delays, minlength=max(n_delays))
                for degree, count in enumerate(n_delays, 1)
                for delays in combinations_with_replacement(range(count), degree)
            ],
            dtype=np.int8,
        )
        # Each target's factors that are not P₀ = 1 come first, and only those are multiplied.
        self._delays = np.argsort(self.powers == 0, axis=1, kind="stable")[:, : len(n_delays)]
        self._degrees = np.take_along_axis(self.powers, self._delays, axis=1)

    def evaluate(
        self, inputs: Array, targets: Array | slice = EVERY_TARGET
    ) -> Iterator[tuple[slice, Array]]:
        """Yield blocks of these targets, and their values (target, time) where all delays exist."""
        polynomials = np.ascontiguousarray(legvander(inputs, self._degrees.max()).T)
        n_times = len(inputs) - self.powers.shape[1] + 1
        delayed = sliding_window_view(polynomials, n_times, axis=1)[:, ::-1]
        their_degrees, their_delays = self._degrees[targets], self._delays[targets]
        for start in range(0, len(their_degrees), TARGETS_PER_BLOCK):
            block = slice(start, start + TARGETS_PER_BLOCK)
            degrees, delays = their_degrees[block].T, their_delays[block].T
            values = delayed[degrees[0], delays[0]]
            for factor in range(1, np.count_nonzero(degrees.any(axis=1))):
                values *= delayed[degrees[factor], delays[factor]]
            yield block, values
