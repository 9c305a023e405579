"""The numbers and curves of a reservoir's sheet."""

from dataclasses import dataclass

import numpy as np

from pipeline.core.components import Measurements, Observations
from pipeline.core.errors import require, require_non_negative
from pipeline.core.identity import lasting
from pipeline.core.series import Series
from pipeline.metrics.capacity import InformationCapacity, MemoryCapacity, reach_of
from pipeline.metrics.lyapunov import growth_rate
from pipeline.metrics.normalised_errors import NormalisedErrors

N_SHOWN_STEPS = 80
LINEAR_DISTANCE = 0.1  # beyond this, a distance no longer grows as a small one does


@lasting("pipeline.metrics.character.Character", revision=2)
@dataclass(frozen=True, kw_only=True)
class Character:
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

    significance: float
    rank_threshold: float
    converged_below: float

    needs = (*MemoryCapacity.needs, "n_features", "spread")

    def __post_init__(self) -> None:
        require_non_negative(self, "significance")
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
