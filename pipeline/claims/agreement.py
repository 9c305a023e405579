"""Whether a recomputed cell agrees with its record."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np
import scipy

from pipeline.claims.glossary import Glossary
from pipeline.claims.statistics import MIN_SEEDS
from pipeline.core.series import Result, Series

CLOSE = 1e-4  # of a measurement's largest size
ROUNDING = 1e-8  # below this, a measurement is itself rounding error
FALSE_ALARMS = 1e-3  # for a whole cell
TELLING = 0.5  # the widest reach of the seeds, as a share of their mean, that can confirm a value


class Agreement(StrEnum):
    FAILS = "fails"
    CANNOT_TELL = "cannot tell"
    AGREES = "agrees"


class Comparison(NamedTuple):
    outcome: Agreement
    how: str


def agreement(
    fresh: Result,
    recorded: Result,
    others: Sequence[Result],
    glossary: Glossary,
    *,
    must_be_close: bool,
) -> Comparison:
    """Close, if it can be. Chaos amplifies another processor's rounding into another sample.

    Then each number, and the mean of each curve, must lie in the prediction interval that the
    recorded seeds give. That confirms it only if the interval is narrow.
    """
    if fresh.values.keys() != recorded.values.keys():
        return Comparison(Agreement.FAILS, "it measures other things")
    apart = [
        name for name, ours in fresh.values.items() if not _is_close(ours, recorded.values[name])
    ]
    if not apart:
        return Comparison(Agreement.AGREES, f"within {CLOSE:g}")
    if must_be_close:
        return Comparison(Agreement.FAILS, f"{apart[0]} differs by more than {CLOSE:g}")
    for name in apart:
        (low, high), values = glossary.term(name).ends, fresh.values[name].values
        if np.any((values < low - ROUNDING) | (values > high + ROUNDING)):
            return Comparison(Agreement.FAILS, f"{name} has a value that it cannot take")
    # Only a first seed may keep traces. They have no spread, and its scores stand in for them.
    seeds = [recorded, *(other for other in others if not other.scalars.get("unusable"))]
    shared = [name for name in apart if all(name in seed.values for seed in seeds)] or apart
    comparisons = [
        _among_seeds(
            name,
            fresh.values[name],
            [seed.values[name] for seed in seeds if name in seed.values],
            FALSE_ALARMS / len(shared),
        )
        for name in shared
    ]
    return min(comparisons, key=lambda comparison: list(Agreement).index(comparison.outcome))


def _among_seeds(name: str, fresh: Series, seeds: list[Series], false_alarms: float) -> Comparison:
    if not np.isfinite(fresh.values).all() and all(np.isfinite(s.values).all() for s in seeds):
        return Comparison(Agreement.FAILS, f"{name} is not finite, and is in every recorded seed")
    if len(seeds) < MIN_SEEDS:
        return Comparison(Agreement.CANNOT_TELL, f"{name} differs, and too few seeds are recorded")
    means = np.array([_mean(seed) for seed in seeds])
    if not np.isfinite(means).all():
        return Comparison(
            Agreement.CANNOT_TELL, f"{name} differs, and a recorded seed is not finite"
        )
    factor = scipy.stats.t.ppf(1 - false_alarms / 2, len(seeds) - 1)
    reach = max(factor * means.std(ddof=1) * np.sqrt(1 + 1 / len(means)), ROUNDING)
    if not abs(_mean(fresh) - means.mean()) <= reach:
        return Comparison(Agreement.FAILS, f"{name} lies outside the spread of the recorded seeds")
    if reach > max(TELLING * abs(means.mean()), ROUNDING):
        how = f"{name} differs, and the {len(seeds)} recorded seeds scatter too widely to judge it"
        return Comparison(Agreement.CANNOT_TELL, how)
    return Comparison(Agreement.AGREES, f"within the spread of {len(seeds)} seeds")


def _is_close(ours: Series, theirs: Series) -> bool:
    if ours.values.shape != theirs.values.shape:
        return False
    first, second = ours.values.astype(float), theirs.values.astype(float)
    size = np.abs(first[np.isfinite(first)]).max(initial=0)
    return np.allclose(first, second, rtol=0, atol=max(CLOSE * size, ROUNDING), equal_nan=True)


def _mean(series: Series) -> float:
    finite = series.values[np.isfinite(series.values)]
    return float(finite.mean()) if finite.size else np.nan
