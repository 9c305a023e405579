"""Information processing capacity (Dambre et al. 2012), memory, and a reservoir's other traits."""

from dataclasses import dataclass

import numpy as np

from pipeline.core.components import Measurements, Observations
from pipeline.core.errors import (
    Bounded,
    FieldError,
    NonNegative,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series
from pipeline.metrics.lyapunov import growth_rate
from pipeline.metrics.scores import NormalisedErrors

N_SHOWN_STEPS = 80
LINEAR_DISTANCE = 0.1  # beyond this, a distance no longer grows as a small one does


@lasting("pipeline.metrics.capacity.InformationCapacity")
@dataclass(frozen=True, kw_only=True)
class InformationCapacity(Bounded):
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

    significance: NonNegative[float]
    highest_low_degree: NonNegative[int] = 3

    needs = ("explained_share", "target_degree", "rank", "n_samples")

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
class MemoryCapacity(Bounded):
    """The memory capacity of Jaeger 2002: the shares of degree 1, from delay 1.

    They are counted, and held to the rank, as in `InformationCapacity`. `detection_limit` is the
    smallest share that counts.
    """

    significance: NonNegative[float]

    needs = InformationCapacity.needs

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


@lasting("pipeline.metrics.character.Character", revision=2)
@dataclass(frozen=True, kw_only=True)
class Character(Bounded):
    """It measures what the task could observe. docs/characterising.md defines each number.

    Parameters
    ----------
    significance : float
        As in `InformationCapacity`.
    rank_threshold : float
        A direction counts if the states spread along it by this share of their widest spread.
    converged_below : float
        As a share of the distance between unrelated states.
    """

    significance: NonNegative[float]
    rank_threshold: float
    converged_below: float

    needs = (*MemoryCapacity.needs, "n_features", "spread")

    def __post_init__(self) -> None:
        super().__post_init__()
        for field in ("rank_threshold", "converged_below"):
            require(0 < getattr(self, field) < 1, self, field, "choose between 0 and 1")

    def measure(self, observations: Observations) -> Measurements:
        measured = {**MemoryCapacity(significance=self.significance).measure(observations)}
        if observations["target_degree"].values.max() > 1:
            capacity = InformationCapacity(significance=self.significance).measure(observations)
            measured["total_capacity"] = capacity["capacity"]
            measured["capacity_by_degree"] = capacity["capacity_by_degree"]
        measured |= {
            "n_features": observations["n_features"],
            "numerical_rank": observations["rank"],
        }
        measured |= reach_of(observations, self.significance)
        measured |= self._ranks(observations)
        if "output" in observations:
            measured["narma_nrmse"] = NormalisedErrors().measure(observations)["nrmse"]
            for name in ("target", "output"):
                measured[f"narma_{name}"] = observations[name].take("step", slice(N_SHOWN_STEPS))
        if "nudge_distance" in observations:
            measured |= self._stability(observations)
        return measured

    def _ranks(self, observations: Observations) -> Measurements:
        widest, measured = observations["spread"].values[0] or 1.0, {}
        for name, observed in (
            ("kernel", "spread"),
            ("generalisation", "spread_after_shared_inputs"),
        ):
            if observed in observations:
                shares = observations[observed].values / widest
                measured[f"{name}_rank"] = Series(float(np.sum(shares > self.rank_threshold)))
                measured[f"{name}_spectrum"] = Series(shares, observations[observed].axes)
        return measured

    def _stability(self, observations: Observations) -> Measurements:
        nudged, started = (observations[f"{name}_distance"].values for name in ("nudge", "start"))
        floor = float(observations["resolution"].values)
        typical = np.exp(np.log(np.maximum(nudged, floor)).mean(axis=1))
        steps = {"step": 1 + np.arange(len(nudged))}
        converge = started[-1].max() < self.converged_below
        # Starts that converge have further to fall than a nudge, and so show slower directions.
        is_far = (started >= LINEAR_DISTANCE).any(axis=1)
        near = started[1 + np.flatnonzero(is_far).max(initial=-1) :]
        is_longer = converge and len(near) > 1 and near[0].min() > nudged.max()
        return {
            "conditional_lyapunov": growth_rate(
                near if is_longer else nudged, floor, LINEAR_DISTANCE
            ),
            "starts_converge": float(converge),
            "converging_share": float(np.mean(started[-1] < self.converged_below)),
            "nudge_distance": Series(typical, steps),
            "start_distance": Series(np.maximum(started.max(axis=1), floor), steps),
        }
