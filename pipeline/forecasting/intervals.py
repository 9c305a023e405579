"""Prediction intervals from the errors of backtests."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.special import ndtri, stdtrit

from pipeline.core.errors import InputError
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.shapes import require_fit, require_shapes

TINY = 1e-12
USUAL_GROWTH = 0.5  # that of a random walk
USUAL_GROWTH_WEIGHT = 3  # in independent windows
EXTRA_FREEDOM = 3  # one window has several leads, and so tells more than one error would


@lasting("pipeline.readouts.intervals.Spread")
@dataclass(frozen=True, eq=False)
class Spread:
    """How large the errors were at each lead, and how they were distributed about that size."""

    sizes: Array  # the root mean square error (lead, channel), made to rise with the lead
    growth: Array  # beyond the last of these, a channel's size goes as this power of the lead
    ratios: Array  # of each absolute error to its size (error, channel)
    n_independent: float

    def __post_init__(self) -> None:
        require_shapes(self, growth=(None,))
        require_shapes(self, sizes=(None, len(self.growth)), ratios=(None, len(self.growth)))
        require_fit(self.sizes.size and self.ratios.size, self, "it has no errors")

    @staticmethod
    def of(misses: Sequence[Array], n_independent: float) -> "Spread":
        """Take each window's errors (lead, channel). Leads count that half of them reach."""
        n_leads = sorted(map(len, misses))[len(misses) // 2]
        errors = np.concatenate([own[:n_leads] for own in misses])
        leads = np.concatenate([np.arange(len(own[:n_leads])) for own in misses])
        counts = np.bincount(leads)
        squares = [np.bincount(leads, channel**2) / counts for channel in errors.T]
        rising = [isotonic_regression(own, weights=counts).x for own in np.nan_to_num(squares)]
        sizes = np.maximum(np.sqrt(rising).T, TINY)
        early = n_leads // 4
        seen = np.log(sizes[-1] / sizes[early]) / np.log(max(2, n_leads / (early + 1)))
        trust = (n_leads > 1) * n_independent / (n_independent + USUAL_GROWTH_WEIGHT)
        growth = trust * np.minimum(seen, 1) + (1 - trust) * USUAL_GROWTH
        return Spread(sizes, growth, np.abs(errors) / sizes[leads], n_independent)

    def half_widths(self, n_steps: int, coverage: float) -> Array:
        """Return how far (lead, channel) the truth stays from the forecast, with this chance.

        The errors' own quantile is widened as Student's is over the normal one, since few
        windows tell their size poorly.
        """
        if not isinstance(coverage, Real) or not 0 < coverage < 1:
            raise InputError(f"coverage={coverage!r}: choose a share between 0 and 1, such as 0.9.")
        leads, side = np.arange(1, n_steps + 1), max((1 + coverage) / 2, 0.51)
        tested = np.minimum(leads, len(self.sizes))
        sizes = self.sizes[tested - 1] * (leads / tested)[:, None] ** self.growth
        doubt = stdtrit(self.n_independent + EXTRA_FREEDOM, side) / ndtri(side)
        return sizes * doubt * np.quantile(self.ratios, coverage, axis=0)
