"""The targets of Dambre et al. 2012, and whether a recorded input is the noise that they assume.

Otherwise their targets are not orthogonal, and the sum counts the same thing many times.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.legendre import legvander
from scipy import fft

from pipeline.core.series import Array

TARGETS_PER_BLOCK = 256
EVERY_TARGET = slice(None)
# In standard errors. Noise passes, although every lag is tried.
SIGNIFICANCE = 6.5
HARMLESS_CORRELATION = 0.02  # it moves a share by its square; an 8-bit converter stays below it
DEPENDENCE_DEGREE = 3
UNIFORMITY_DEGREE = 10  # products of two targets of degree 5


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


def to_unit_range(inputs: Array) -> Array:
    return 2 * (inputs - inputs.min()) / np.ptp(inputs) - 1


def dependence(inputs: Array) -> str | None:
    """Say how inputs (time,) depend on earlier ones, if they do.

    Polynomials of their ranks are correlated at every lag. So this finds a chaotic map and a
    repeated sequence as well as a smooth signal, whatever the distribution.
    """
    n_rows = len(inputs)
    ranks = np.empty(n_rows)
    tie_breaks = np.random.default_rng(0).permutation(n_rows)
    ranks[tie_breaks[np.argsort(inputs[tie_breaks], kind="stable")]] = np.linspace(-1, 1, n_rows)
    size = fft.next_fast_len(n_rows + n_rows // 2, real=True)
    spectra = fft.rfft(_orthonormal(ranks, DEPENDENCE_DEGREE), size)
    sums = [
        fft.irfft(spectrum * spectra.conj(), size)[:, 1 : n_rows // 2 + 1] for spectrum in spectra
    ]
    by_lag = np.abs(sums).max(axis=(0, 1)) / n_rows
    if by_lag.max() <= _allowed(n_rows):
        return None
    return f"each value depends on the one {by_lag.argmax() + 1} rows before it"


def is_uniform(inputs: Array) -> bool:
    """Whether the Legendre polynomials average to 0 over the inputs' range (Neyman 1937)."""
    means = _orthonormal(to_unit_range(inputs), UNIFORMITY_DEGREE).mean(axis=1)
    return bool(np.abs(means).max() <= _allowed(len(inputs)))


def _orthonormal(values: Array, degree: int) -> Array:
    return (legvander(values, degree) * np.sqrt(2 * np.arange(degree + 1) + 1)).T[1:]


def _allowed(n_rows: int) -> float:
    return max(SIGNIFICANCE / n_rows**0.5, HARMLESS_CORRELATION)
