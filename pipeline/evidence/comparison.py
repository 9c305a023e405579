"""Whether a recomputed cell agrees with its record."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from pipeline.claims.statistics import MIN_SEEDS
from pipeline.core.series import Result, Series

CLOSE = 1e-4  # of a measurement's largest size
ROUNDING = 1e-8  # below this, a measurement is itself rounding error
FALSE_ALARMS = 1e-3  # for a whole cell


@dataclass(frozen=True)
class Agreement:
    holds: bool
    how: str


def agreement(
    fresh: Result, recorded: Result, others: Sequence[Result], *, must_be_close: bool
) -> Agreement:
    """Close, if it can be. Chaos amplifies another processor's rounding into another sample.

    Then each number, and the mean of each curve, must lie in the prediction interval that the
    recorded seeds give.
    """
    if fresh.values.keys() != recorded.values.keys():
        return Agreement(False, "it measures other things")
    apart = [
        name for name, ours in fresh.values.items() if not _is_close(ours, recorded.values[name])
    ]
    if not apart:
        return Agreement(True, f"within {CLOSE:g}")
    if must_be_close:
        return Agreement(False, f"{apart[0]} differs by more than {CLOSE:g}")
    # Only a first seed may keep traces. They have no spread, and its scores stand in for them.
    seeds = [recorded, *(other for other in others if not other.scalars.get("unusable"))]
    shared = [name for name in apart if all(name in seed.values for seed in seeds)]
    if len(seeds) < MIN_SEEDS or not shared:
        return Agreement(False, f"{apart[0]} differs, and too few seeds are recorded to excuse it")
    factor = scipy.stats.t.ppf(1 - FALSE_ALARMS / len(shared) / 2, len(seeds) - 1)
    for name in shared:
        means = np.array([_mean(seed.values[name]) for seed in seeds])
        reach = factor * means.std(ddof=1) * np.sqrt(1 + 1 / len(means))
        if abs(_mean(fresh.values[name]) - means.mean()) > max(reach, ROUNDING):
            return Agreement(False, f"{name} lies outside the spread of the recorded seeds")
    return Agreement(True, f"within the spread of {len(seeds)} seeds")


def _is_close(ours: Series, theirs: Series) -> bool:
    if ours.values.shape != theirs.values.shape:
        return False
    first, second = ours.values.astype(float), theirs.values.astype(float)
    size = np.abs(first[np.isfinite(first)]).max(initial=0)
    return np.allclose(first, second, rtol=0, atol=max(CLOSE * size, ROUNDING), equal_nan=True)


def _mean(series: Series) -> float:
    finite = series.values[np.isfinite(series.values)]
    return float(finite.mean()) if finite.size else 0.0
