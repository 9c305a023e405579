"""An exact test for a trend: the values of each seed are shuffled along the grid (Page 1963).

SciPy's version of it takes no ties, and unusable networks tie at 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, reduce

import numpy as np
import scipy  # which loads its slow statistics only when they are used

from pipeline.core.series import Array

MAX_EXACT_POINTS = 12  # beyond, a seed's own distribution is as good as normal


@dataclass(frozen=True)
class Shuffled:
    """The mean rank correlation, and the chance of each value that shuffling can give it."""

    correlation: float
    by_seed: list[float]
    values: Array
    chances: Array

    def chance_of_as_much(self, sign: int) -> float:
        return float(self.chances[sign * self.values >= sign * self.correlation - 1e-12].sum())

    def critical(self, sign: int, level: float) -> float:
        """Return the value that a correlation must pass, for a chance of at most `level`."""
        tails = np.cumsum(self.chances[::-sign])
        return float(self.values[::-sign][np.searchsorted(tails, level * (1 + 1e-9), "right")])


def shuffled(curves: Sequence[tuple[Array, Array]]) -> Shuffled:
    """`curves` has each seed's grid and its values. Ties lower the correlation's size."""
    ranked = [tuple(map(_centred_ranks, curve)) for curve in curves]
    largest = sum(int(x @ x) for x, _ in ranked)
    of_seeds = [_chances(tuple(sorted(x.tolist())), tuple(sorted(y.tolist()))) for x, y in ranked]
    chances = reduce(scipy.signal.convolve, of_seeds).clip(0)
    values = (np.arange(len(chances)) - len(chances) // 2) / largest
    by_seed = [int(x @ y) * len(ranked) / largest for x, y in ranked]
    return Shuffled(sum(int(x @ y) for x, y in ranked) / largest, by_seed, values, chances)


def _centred_ranks(values: Array) -> Array:
    """Doubled, so that they are whole also where values tie."""
    return np.rint(2 * scipy.stats.rankdata(values) - len(values) - 1).astype(int)


@cache
def _chances(x: tuple[int, ...], y: tuple[int, ...]) -> Array:
    """Return the chance of each sum of products over all pairings, from −reach to reach."""
    n_points, reach = len(x), int(np.sort(np.abs(x)) @ np.sort(np.abs(y)))
    if n_points > MAX_EXACT_POINTS and reach:
        variance = np.dot(x, x) * np.dot(y, y) / (n_points - 1)
        weights = np.exp(-(np.arange(-reach, reach + 1) ** 2) / (2 * variance))
        return weights / weights.sum()
    # By the set of y's that the first x's have taken, which is 2ⁿ cases and not n!.
    by_taken: dict[int, Array] = {0: np.eye(1, 2 * reach + 1, reach)[0]}
    for factor in x if reach else ():
        later: dict[int, Array] = {}
        for taken, counts in by_taken.items():
            for place in (place for place in range(n_points) if not taken >> place & 1):
                key = taken | 1 << place
                later[key] = later.get(key, 0) + np.roll(counts, factor * y[place])
        by_taken = later
    (counts,) = by_taken.values()
    return counts / counts.sum()
