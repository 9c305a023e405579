"""Information processing capacity (Dambre et al. 2012), and memory capacity."""

from dataclasses import dataclass

import numpy as np

from pipeline.core.components import Measurements, Observations
from pipeline.core.errors import FieldError, require_non_negative
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series


@lasting("pipeline.metrics.capacity.InformationCapacity")
@dataclass(frozen=True, kw_only=True)
class InformationCapacity:
    """The sum of the significant shares of orthogonal targets that a readout explains.

    From T samples, features of rank n explain about χ²(n) / T of an unrelated target. A share
    counts if it is above (n + z √(2n)) / T, and then without the part that chance adds, as in an
    adjusted R². With more samples, more of the weak targets count. Diverged features score 0.
    With the task's `distinct_targets`, only those count, and `outlasts_delays` is 1 if the input
    is still recalled at the last delay that was tried.

    No true total exceeds n. But the targets are orthogonal only in expectation, so the sum,
    `uncapped_capacity`, has a sampling error of about 1% at T = 20,000. Where that takes it above
    n, all degrees are scaled down to n.

    Parameters
    ----------
    significance : float
        z.
    highest_low_degree : int
        Where `low_degree_capacity` ends, and `high_degree_capacity` takes over.
    """

    significance: float
    highest_low_degree: int = 3

    needs = ("explained_share", "target_degree", "rank", "n_samples")

    def __post_init__(self) -> None:
        require_non_negative(self, "significance", "highest_low_degree")

    def measure(self, observations: Observations) -> Measurements:
        capacities, _ = significant_shares(observations, self.significance)
        degrees, rank = observations["target_degree"].values, observations["rank"].values
        by_degree = np.bincount(degrees, capacities)[1:].astype(float)
        total = float(by_degree.sum())
        if total > rank:
            by_degree *= rank / total
        return {
            "capacity": min(total, float(rank)),
            "uncapped_capacity": total,
            "capacity_by_degree": Series(by_degree, {"degree": np.arange(len(by_degree)) + 1}),
            "low_degree_capacity": float(by_degree[: self.highest_low_degree].sum()),
            "high_degree_capacity": float(by_degree[self.highest_low_degree :].sum()),
            "rank": float(rank),
            **reach_of(observations, self.significance),
        }


@lasting("pipeline.metrics.capacity.MemoryCapacity")
@dataclass(frozen=True, kw_only=True)
class MemoryCapacity:
    """The memory capacity of Jaeger 2002: the shares of degree 1, from delay 1.

    They are counted, and held to the rank, as in `InformationCapacity`. `detection_limit` is the
    smallest share that counts.
    """

    significance: float

    needs = InformationCapacity.needs

    def __post_init__(self) -> None:
        require_non_negative(self, "significance")

    def measure(self, observations: Observations) -> Measurements:
        capacities, limit = significant_shares(observations, self.significance)
        by_delay = capacities[observations["target_degree"].values == 1][1:]
        if (total := by_delay.sum()) > (rank := observations["rank"].values):
            by_delay *= rank / total
        return {
            "memory_capacity": float(min(total, rank)),
            "memory_by_delay": Series(by_delay, {"delay": 1 + np.arange(len(by_delay))}),
            "detection_limit": limit,
        }


def significant_shares(observations: Observations, significance: float) -> tuple[Array, float]:
    """Return each target's share without what chance adds, and the least that can count."""
    shares, _, rank, n_samples = (observations[name].values for name in InformationCapacity.needs)
    threshold = (rank + significance * np.sqrt(2 * rank)) / n_samples
    if not threshold < 1:
        remedy = f"no target can be that significant in {n_samples:.0f} samples"
        raise FieldError("significance", significance, remedy)

    def adjusted(share: Array) -> Array:
        return np.clip(1 - (1 - share) * (n_samples - 1) / (n_samples - 1 - rank), 0, 1)

    counts = shares > threshold
    if "is_distinct" in observations:
        counts &= observations["is_distinct"].values
        threshold = max(threshold, observations["chance_share"].values[0])
    return np.where(counts, adjusted(shares), 0), float(adjusted(threshold))


def reach_of(observations: Observations, significance: float) -> dict[str, float]:
    """Say whether the input is still recalled at the last delay, so that a total is cut short."""
    if "is_distinct" not in observations:
        return {}
    capacities, _ = significant_shares(observations, significance)
    return {"outlasts_delays": float(capacities[observations["target_degree"].values == 1][-1] > 0)}
