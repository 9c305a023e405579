"""Estimates over seeds, with 95% intervals and tests, and the verdicts that they support."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cache, reduce
from typing import Literal

import numpy as np
import pandas as pd
import scipy  # which loads its slow statistics only when they are used

from pipeline.core.series import Array
from pipeline.experiment.export import in_prose

MIN_SEEDS = 3
CONFIDENCE = 0.95
POWER = 0.8  # the chance with which `seeds_to_settle` would decide
MAX_SEEDS_TO_SETTLE = 10_000  # an effect that needs more lies at the threshold
MIN_SEEDS_OF_A_MEDIAN = 6  # fewer give no 95% interval

Statistic = Literal["mean", "geometric_mean", "median", "share", "minimum"]
MAX_EXACT_POINTS = 12  # beyond, a seed's own distribution is as good as normal


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    NOT_REPRODUCED = "not reproduced"
    INCONCLUSIVE = "inconclusive"
    NOT_JUDGED = "not judged"


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float
    n: int
    is_range: bool = False  # of the seeds, and not a confidence interval

    def within(self, least: float, most: float) -> "Estimate":
        """Return it with its interval cut to the values that the quantity can take."""
        low, high = np.clip([self.low, self.high], least, most).tolist()
        return replace(self, low=low, high=high)

    def verdict(
        self, low: float = -np.inf, high: float = np.inf, *, strict: bool = False
    ) -> Verdict:
        """Judge whether the true value lies between the bounds; `strict` excludes the bounds."""
        if self.n < MIN_SEEDS or np.isnan([self.low, self.high]).any():
            return Verdict.INCONCLUSIVE
        if strict:
            low = np.nextafter(low, np.inf) if np.isfinite(low) else low
            high = np.nextafter(high, -np.inf) if np.isfinite(high) else high
        if low <= self.low and self.high <= high:
            return Verdict.REPRODUCED
        if self.high < low or high < self.low:
            return Verdict.NOT_REPRODUCED
        return Verdict.INCONCLUSIVE

    def exponentiated(self) -> "Estimate":
        value, low, high = map(float, np.exp([self.value, self.low, self.high]))
        return replace(self, value=value, low=low, high=high)


@dataclass(frozen=True)
class Significance:
    """A two-sided test of a comparison, and the size of its effect, as a manuscript gives them."""

    test: str
    p_value: float
    effect_size: float
    effect_size_name: str

    @property
    def is_known(self) -> bool:
        """It is not for one seed, or for values that never differ."""
        return bool(np.isfinite([self.p_value, self.effect_size]).all())

    @property
    def sentence(self) -> str:
        return (
            f"Two-sided {self.test}: p = {in_prose(self.p_value)}, "
            f"{self.effect_size_name} = {in_prose(self.effect_size)}."
        )


def by_majority(passes: pd.Series) -> Verdict:
    """Judge an example that a paper shows: most seeds confirm it, and only none refutes it."""
    if len(passes) < MIN_SEEDS:
        return Verdict.INCONCLUSIVE
    if passes.mean() > 0.5:
        return Verdict.REPRODUCED
    return Verdict.INCONCLUSIVE if passes.any() else Verdict.NOT_REPRODUCED


def median_and_range(values: Array) -> Estimate:
    """Return those of the values that are known."""
    known = values[~np.isnan(values)]
    summary = (np.median(known), known.min(), known.max()) if len(known) else (np.nan,) * 3
    median, low, high = map(float, summary)
    return Estimate(median, low, high, len(values), is_range=True)


def weakest(verdicts: Iterable[Verdict]) -> Verdict:
    """Return the verdict on a claim that needs all of its parts to hold."""
    order = [Verdict.NOT_JUDGED, Verdict.NOT_REPRODUCED, Verdict.INCONCLUSIVE, Verdict.REPRODUCED]
    return min(verdicts, key=order.index)


@np.errstate(all="ignore")
def estimate(values: Array, statistic: Statistic) -> Estimate:
    """Student's interval for means, order statistics for the median, and Wilson's for a share.

    A mean over an infinite value has no interval. The range of the seeds stands in for it, so a
    diverged seed allows a verdict only if all seeds agree. A minimum's interval says how high
    that of as many other seeds may be; nothing says how low.
    """
    n = len(values)
    if statistic == "geometric_mean":
        return estimate(np.log(values), "mean").exponentiated()
    if statistic == "minimum":
        return Estimate(float(np.min(values)), -np.inf, _highest_minimum(values, n), n)
    centre = float(np.median(values) if statistic == "median" else np.mean(values))
    if np.isnan(values).any() or n < 2:
        return Estimate(centre, np.nan, np.nan, n)
    if statistic == "median":
        low, high = scipy.stats.quantile_test(values).confidence_interval(CONFIDENCE)
    elif statistic == "share":
        test = scipy.stats.binomtest(int(np.count_nonzero(values)), n)
        centre, (low, high) = test.statistic, test.proportion_ci(CONFIDENCE, "wilson")
    elif np.isfinite(spread := np.std(values, ddof=1)):
        margin = student_factor(n - 1) * spread / np.sqrt(n)
        low, high = centre - margin, centre + margin
    else:
        return Estimate(centre, float(values.min()), float(values.max()), n, is_range=True)
    return Estimate(float(centre), float(low), float(high), n)


def _highest_minimum(values: Array, n_others: int) -> float:
    """Return the value that the least of `n_others` like values seldom exceeds."""
    chances = _chance_of_lowest(np.arange(1, len(values) + 1), len(values), n_others)
    unlikely = np.sort(values)[chances <= (1 - CONFIDENCE) / 2]
    return np.nan if np.isnan(values).any() else float(unlikely.min(initial=np.inf))


def _chance_of_lowest(count: int | Array, n_own: int, n_others: int) -> Array:
    """Return the chance that one of two like samples has the `count` lowest values of both."""
    return scipy.stats.hypergeom.pmf(count, n_own + n_others, n_own, count)


@np.errstate(all="ignore")
def contrast(first: pd.Series, second: pd.Series, statistic: Statistic) -> Estimate:
    """Estimate first − second from values indexed by seed; for geometric means, their ratio.

    Shared seeds are paired, except for shares and minima. Otherwise means get Welch's interval,
    minima the shifts that Rosenbaum's test (1954) allows, and anything else the combination of
    the two separate intervals.
    """
    if statistic == "geometric_mean":
        return contrast(np.log(first), np.log(second), "mean").exponentiated()
    if is_paired(first, second, statistic):
        return estimate((first - second).to_numpy(), statistic)
    one, other = estimate(first.to_numpy(), statistic), estimate(second.to_numpy(), statistic)
    gap, n = one.value - other.value, min(one.n, other.n)
    if statistic == "mean" and n >= 2 and np.isfinite(gap):
        test = scipy.stats.ttest_ind(first, second, equal_var=False)
        low, high = test.confidence_interval(CONFIDENCE)
        return Estimate(gap, float(low), float(high), n)
    if statistic == "minimum":
        low = one.value - _highest_minimum(second.to_numpy(), len(first))
        return Estimate(gap, low, _highest_minimum(first.to_numpy(), len(second)) - other.value, n)
    low = gap - np.hypot(one.value - one.low, other.high - other.value)
    high = gap + np.hypot(one.high - one.value, other.value - other.low)
    return Estimate(gap, float(low), float(high), n)


def is_paired(first: pd.Series, second: pd.Series, statistic: Statistic) -> bool:
    return set(first.index) == set(second.index) and statistic not in ("share", "minimum")


@np.errstate(all="ignore")
def significance(first: pd.Series, second: pd.Series, statistic: Statistic) -> Significance:
    """Test whether two sides differ, from values indexed by seed, as `contrast` compares them."""
    if statistic == "geometric_mean":
        of_logarithms = significance(np.log(first), np.log(second), "mean")
        return replace(of_logarithms, test=f"{of_logarithms.test} of the logarithms")
    if statistic == "share":
        counts = [[np.count_nonzero(side), np.count_nonzero(side == 0)] for side in (first, second)]
        one, other = (2 * np.arcsin(np.sqrt(yes / (yes + no))) for yes, no in counts)
        p_value = scipy.stats.fisher_exact(counts).pvalue
        return Significance("unpaired Fisher's exact test", p_value, one - other, "Cohen's h")
    if statistic == "minimum":
        return _significance_of_minima(first.to_numpy(), second.to_numpy())
    with warnings.catch_warnings(action="ignore"):  # of values that hardly differ, or are too few
        if is_paired(first, second, statistic):
            return _paired_significance((first - second).to_numpy(), statistic)
        return _unpaired_significance(first.to_numpy(), second.to_numpy(), statistic)


def _significance_of_minima(first: Array, second: Array) -> Significance:
    lower, higher = sorted((first, second), key=np.min)
    n_below = int(np.count_nonzero(lower < higher.min()))
    p_value = min(1.0, 2 * float(_chance_of_lowest(n_below, len(lower), len(higher))))
    share = n_below / len(lower)
    return Significance("Rosenbaum's test", p_value, share, "share below the higher minimum")


def _paired_significance(gaps: Array, statistic: Statistic) -> Significance:
    if statistic == "mean":
        p_value = scipy.stats.ttest_1samp(gaps, 0).pvalue
        return Significance("paired t-test", p_value, gaps.mean() / gaps.std(ddof=1), "Cohen's dz")
    n_above, n_below = np.count_nonzero(gaps > 0), np.count_nonzero(gaps < 0)
    p_value = scipy.stats.binomtest(n_above, n_above + n_below).pvalue if n_above + n_below else 1.0
    return Significance("paired sign test", p_value, (n_above - n_below) / len(gaps), "Cliff's δ")


def _unpaired_significance(first: Array, second: Array, statistic: Statistic) -> Significance:
    if statistic == "mean":
        p_value = scipy.stats.ttest_ind(first, second, equal_var=False).pvalue
        spread = np.sqrt((first.var(ddof=1) + second.var(ddof=1)) / 2)
        effect = (first.mean() - second.mean()) / spread
        return Significance("unpaired Welch's t-test", p_value, effect, "Cohen's d")
    test = scipy.stats.mannwhitneyu(first, second)
    effect = 2 * test.statistic / (len(first) * len(second)) - 1
    return Significance("unpaired Mann–Whitney U test", test.pvalue, effect, "Cliff's δ")


@np.errstate(all="ignore")
def seeds_to_settle(
    samples: Sequence[pd.Series], statistic: Statistic, value: float, bounds: tuple[float, float]
) -> int | None:
    """Return how many seeds would decide four times in five, if the truth is `value`.

    `samples` has the values by seed, or those of the two sides of a comparison. The result is None
    if the value lies at a bound, or if the seeds' spread is unknown, and for a minimum, which
    moves with their number.
    """
    if statistic == "minimum":
        return None
    low, high = bounds
    if statistic == "geometric_mean":
        samples = [np.log(sample) for sample in samples]
        value, low, high = np.log(np.maximum([value, low, high], 0))
    if len(samples) == 2 and is_paired(samples[0], samples[1], statistic):
        samples = [samples[0] - samples[1]]
    spread = np.sqrt(sum(sample.var(skipna=False) for sample in samples))
    fewest = MIN_SEEDS
    if statistic == "median":
        spread, fewest = spread * np.sqrt(np.pi / 2), MIN_SEEDS_OF_A_MEDIAN
    counts = np.arange(max(fewest, 1 + min(map(len, samples))), MAX_SEEDS_TO_SETTLE)
    factors = scipy.stats.t.ppf((1 + CONFIDENCE) / 2, counts - 1)

    def chance_to_clear(gap: float) -> Array:
        return scipy.stats.t.cdf(gap * np.sqrt(counts) / spread - factors, counts - 1)

    if low <= value <= high:
        chances = chance_to_clear(value - low) + chance_to_clear(high - value) - 1
    else:
        chances = chance_to_clear(max(low - value, value - high))
    enough = counts[chances >= POWER]
    return int(enough[0]) if len(enough) else None


def student_factor(degrees_of_freedom: int) -> float:
    return float(scipy.stats.t.ppf((1 + CONFIDENCE) / 2, degrees_of_freedom))


@dataclass(frozen=True)
class Shuffled:
    """The mean rank correlation, and the chance of each value that shuffling can give it.

    This is Page's exact test for a trend (1963), in which each seed's values are shuffled along the
    grid. SciPy's version of it takes no ties, and unusable networks tie at 0.
    """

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
