"""Information processing capacity: which functions of a random input a reservoir computes."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import comb
from typing import Any

import numpy as np

from pipeline.core.capabilities import InputDriven, require_capability
from pipeline.core.components import Observations
from pipeline.core.cost import Cost, driving, work
from pipeline.core.errors import (
    Bounded,
    InputError,
    Positive,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams
from pipeline.readouts.driven import BLOCK_STEPS, Drive, DrivenModel, blocks
from pipeline.readouts.projection import Projection, chance_share, distinct_targets
from pipeline.readouts.solvers import factoring_cost
from pipeline.signals.capacity import TARGETS_PER_BLOCK, LegendreProducts

MAX_TARGETS = 200_000
MIN_SAMPLES_PER_FEATURE = 2
FALSE_ALARM = 0.01  # the probability that any target of a degree counts by chance
MAX_COMPARED = 1000  # targets; the time goes with its square, and weaker ones lend others little


@lasting("pipeline.tasks.capacity.Capacity")
@dataclass(frozen=True, kw_only=True)
class Capacity(Bounded):
    """The protocol of Dambre et al. 2012, with one input drawn independently from U(−1, 1).

    Parameters
    ----------
    n_delays : tuple of int
        For the degrees 1, 2, …: how many of the latest inputs the targets draw on. Every product
        of Legendre polynomials of those inputs with that total degree is a target. The latest
        is the present one, so degree 1 counts delay 0, which Jaeger's memory capacity does not.
    rank_tolerance : float
        Directions of the features that are weaker than this, relative to a feature's own size,
        count as rounding noise.
    distinct_targets : bool
        Whether a target must stand out from chance among all those of its degree, also after the
        stronger ones are removed from it. Otherwise each is judged alone, and in a short run a
        linear reservoir seems to have higher degrees.
    """

    n_steps: Positive[int]
    washout_steps: int
    n_delays: Positive[tuple[int, ...]]
    rank_tolerance: float
    distinct_targets: bool = False

    observes = ("explained_share", "target_degree", "rank", "n_samples", "n_features")

    def __post_init__(self) -> None:
        super().__post_init__()
        remedy = "choose between 0 and 1, since a larger one would drop whole features"
        require(0 < self.rank_tolerance < 1, self, "rank_tolerance", remedy)
        remedy = f"must cover the longest delay, {max(self.n_delays)} steps"
        require(self.washout_steps >= max(self.n_delays), self, "washout_steps", remedy)
        remedy = f"this makes {self.n_targets:,} targets, and the limit is {MAX_TARGETS:,}"
        require(self.n_targets <= MAX_TARGETS, self, "n_delays", remedy)

    @property
    def n_targets(self) -> int:
        return sum(self._n_targets_by_degree)

    @property
    def _n_targets_by_degree(self) -> list[int]:
        return [comb(n + degree - 1, degree) for degree, n in enumerate(self.n_delays, 1)]

    def check(self, model: object) -> None:
        require_capability(model, InputDriven)
        if self.n_steps < (needed := MIN_SAMPLES_PER_FEATURE * getattr(model, "n_features", 0)):
            raise InputError(
                f"with task.n_steps={self.n_steps} its features would fit any target by chance; "
                f"use at least {needed}"
            )

    def run_cost(self, model: Any) -> Cost:
        n_steps = self.washout_steps + self.n_steps
        return driving(model, n_steps) + work(held=n_steps) + self.projection_cost(model.n_features)

    def projection_cost(self, size: int) -> Cost:
        n_rows = min(BLOCK_STEPS, self.n_steps)
        held = self.n_targets * (4 * size + max(self.n_delays))
        held += n_rows * 3 * (size + min(TARGETS_PER_BLOCK, self.n_targets))
        targets = self.n_targets * work(matrix=size, elements=8, held=held)
        cost = factoring_cost(size, self.n_steps) + self.n_steps * targets
        if not self.distinct_targets:
            return cost
        n_compared = min(MAX_COMPARED, self.n_targets, 5 * size)
        comparing = work(matrix=n_compared / 2, elements=8, held=n_compared * (n_rows + n_compared))
        return cost + self.n_steps * n_compared * comparing

    def run(self, model: DrivenModel, streams: Streams) -> Observations:
        inputs, drive = self.draw_inputs(streams), model.reservoir(1, streams).drive
        projection = self.project(drive, model.n_features, inputs[:, None], inputs)
        return self.observations(projection, inputs)

    def draw_inputs(self, streams: Streams) -> Array:
        return streams.rng("inputs").uniform(-1, 1, self.washout_steps + self.n_steps)

    def project(
        self,
        drive: Drive,
        n_features: int,
        heard: Array,
        inputs: Array,
        is_measured: Array | None = None,
    ) -> Projection:
        """Project the targets of `inputs` (time,) on what `drive` makes of the rows of `heard`."""
        targets = LegendreProducts(self.n_delays)
        projection = Projection(n_features, self.n_targets)
        for at in blocks(0, self.washout_steps):
            drive(heard[at])
        for at, past, rows in self._blocks(inputs, is_measured):
            values = ((block, part[:, rows]) for block, part in targets.evaluate(past))
            projection.add(drive(heard[at])[rows], values)
        return projection

    def observations(
        self, projection: Projection, inputs: Array, is_measured: Array | None = None
    ) -> Observations:
        shares, correlations = projection.explained_shares(self.rank_tolerance)
        rank, n_samples = correlations.shape[1], projection.n_samples
        counts, by_target = self._n_targets_by_degree, {"target": None}
        observed = {
            "explained_share": Series(shares, by_target),
            "target_degree": Series(np.repeat(1 + np.arange(len(counts)), counts), by_target),
            "rank": Series(rank),
            "n_samples": Series(n_samples),
            "n_features": Series(projection.n_features),
        }
        if not self.distinct_targets:
            return observed
        chances = np.repeat(FALSE_ALARM / np.array(counts), counts)
        limits = chance_share(rank, n_samples, chances)
        is_distinct = shares > limits
        strongest = np.flatnonzero(is_distinct)[np.argsort(-shares[is_distinct])][:MAX_COMPARED]
        if strongest.size:
            among = self._correlations_among(strongest, inputs, is_measured)
            is_distinct[strongest] = distinct_targets(
                correlations[strongest], among, n_samples, chances[strongest]
            )
        return observed | {
            "chance_share": Series(limits, by_target),
            "is_distinct": Series(is_distinct, by_target),
        }

    def _correlations_among(self, chosen: Array, inputs: Array, is_measured: Array | None) -> Array:
        targets, n_samples = LegendreProducts(self.n_delays), 0
        sums, products = np.zeros(len(chosen)), np.zeros((len(chosen), len(chosen)))
        for _, past, rows in self._blocks(inputs, is_measured):
            values = np.concatenate([part[:, rows] for _, part in targets.evaluate(past, chosen)])
            n_samples += values.shape[1]
            sums += values.sum(axis=1)
            products += values @ values.T
        products -= np.outer(sums, sums / n_samples)
        norms = np.sqrt(products.diagonal())
        return np.asarray(products / norms / norms[:, None])

    def _blocks(
        self, inputs: Array, is_measured: Array | None
    ) -> Iterator[tuple[slice, Array, Array | slice]]:
        """Yield each block's place, its inputs with their past, and which of its rows count."""
        for at in blocks(self.washout_steps, len(inputs)):
            rows = slice(None) if is_measured is None or is_measured[at].all() else is_measured[at]
            yield at, inputs[at.start - max(self.n_delays) + 1 : at.stop], rows
