"""The measures that the recorded states of a reservoir allow."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pipeline.core.capabilities import RecordedStates, require_capability
from pipeline.core.components import Observations
from pipeline.core.cost import Cost, work
from pipeline.core.errors import (
    Bounded,
    InputError,
    Positive,
)
from pipeline.core.identity import lasting
from pipeline.core.recording import Recording
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams
from pipeline.readouts.projection import Projection, chance_share
from pipeline.readouts.tuning import washout_of
from pipeline.signals.capacity import dependence, is_uniform, to_unit_range
from pipeline.tasks.capacity import MIN_SAMPLES_PER_FEATURE, Capacity
from pipeline.tasks.narma import MIN_TEST_STEPS, Narma

SPARE_ROWS = 100  # with fewer, no share could stand out from chance
ROWS_PER_DELAY = 10
SPARE_DELAYS = 10  # beyond the last that is surely recalled
SURELY = 1e-7  # a probability; a delay that is tried in vain costs every target a row
NOT_UNIFORM = "the input is not uniformly distributed, so capacities of higher degree would overlap"


@dataclass(frozen=True, eq=False)
class Response:
    """An independent random input (time, 1), and the states (time, feature) after each value."""

    inputs: Recording
    states: Recording

    def __post_init__(self) -> None:
        if (n_inputs := self.inputs.values.shape[1]) != 1:
            raise InputError(f"capacity is measured on one input, and there are {n_inputs}.")
        if len(self.inputs) != len(self.states):
            raise InputError(f"there are {len(self.inputs)} inputs and {len(self.states)} states.")
        self._require_rows(0)
        if not np.ptp(self.inputs.values):
            raise InputError("the input is constant, and independent random values are needed.")
        if how := dependence(self.inputs.values[:, 0]):
            raise InputError(
                f"the input is not independent: {how}, so memory and capacity would be too high. "
                "Drive the reservoir with uniform noise, and give each value one row."
            )

    @property
    def heard(self) -> Array:
        return to_unit_range(self.inputs.values[:, 0])

    @property
    def is_measured(self) -> Array:
        return ~(self.inputs.is_filled[:, 0] | self.states.is_filled.any(axis=1))

    @property
    def n_features(self) -> int:
        return self.states.values.shape[1]

    @property
    def n_rows_needed(self) -> int:
        return MIN_SAMPLES_PER_FEATURE * self.n_features + SPARE_ROWS

    def affordable(self, n_delays: tuple[int, ...]) -> tuple[int, ...]:
        """Each delay costs a row, so a short recording has fewer."""
        return tuple(min(count, len(self.inputs) // ROWS_PER_DELAY) for count in n_delays)

    def reaching(self, n_delays: tuple[int, ...], rank_tolerance: float) -> tuple[int, ...]:
        """Return the affordable delays, and more of degree 1 where the states recall further."""
        reach, *higher = self.affordable(n_delays)
        last_start = int(np.flatnonzero(self.is_measured)[-self.n_rows_needed])
        n_tried = reach
        while n_tried < (longest := min(n_delays[0], last_start)):
            n_tried = min(2 * n_tried, longest)
            projection = self.project(self.protocol((n_tried,), rank_tolerance))
            shares, parts = projection.explained_shares(rank_tolerance)
            limit = chance_share(parts.shape[1], projection.n_samples, SURELY)
            if (recalled := np.flatnonzero(shares > limit)).size:
                reach = max(reach, min(n_tried, int(recalled[-1]) + SPARE_DELAYS))
        return reach, *higher

    def protocol(self, n_delays: tuple[int, ...], rank_tolerance: float) -> Capacity:
        if len(n_delays) > 1 and not is_uniform(self.heard):
            raise InputError(f"{NOT_UNIFORM}. The memory capacity can still be measured.")
        self._require_rows(washout := max([*n_delays, washout_of(self.heard)]))
        return Capacity(
            n_steps=len(self.inputs) - washout,
            washout_steps=washout,
            n_delays=n_delays,
            rank_tolerance=rank_tolerance,
            distinct_targets=True,
        )

    def project(self, protocol: Capacity) -> Projection:
        states = self.states.values
        return protocol.project(np.asarray, self.n_features, states, self.heard, self.is_measured)

    def observations(self, protocol: Capacity, projection: Projection) -> Observations:
        return protocol.observations(projection, self.heard, self.is_measured)

    def _require_rows(self, washout: int) -> None:
        if (n_rows := self.is_measured[washout:].sum()) < self.n_rows_needed:
            where = f" after the first {washout}" if washout else ""
            raise InputError(
                f"{self.n_features} states need at least {self.n_rows_needed} rows{where}, and "
                f"there are {n_rows}. With fewer they would fit any target by chance."
            )


@lasting("pipeline.tasks.files.characterise.CharacteriseRecording", revision=2)
@dataclass(frozen=True, kw_only=True)
class CharacteriseRecording(Bounded):
    """`data` are the states after each of the `inputs`. Rows with a filled gap are left out.

    An input that is not uniform allows memory and the kernel rank alone. The generalisation rank
    and stability need inputs of our choosing, and so a model.
    """

    data: Recording
    inputs: Recording
    n_delays: Positive[tuple[int, ...]]
    rank_tolerance: float
    narma: Narma

    observes = (*Capacity.observes, "spread")

    def __post_init__(self) -> None:
        super().__post_init__()
        self.protocol()

    @cached_property
    def response(self) -> Response:
        return Response(self.inputs, self.data)

    @property
    def caution(self) -> str | None:
        if not is_uniform(self.response.heard):
            return f"Capacity and NARMA are left out: {NOT_UNIFORM}."
        if self._narma_rows() is None:
            return "NARMA is left out: there are too few rows, or this input makes it run away."
        return None

    @property
    def _possible_delays(self) -> tuple[int, ...]:
        return self.n_delays if is_uniform(self.response.heard) else self.n_delays[:1]

    def protocol(self) -> Capacity:
        """Return it as far as it is known without measuring the states."""
        n_delays = self.response.affordable(self._possible_delays)
        return self.response.protocol(n_delays, self.rank_tolerance)

    def check(self, model: object) -> None:
        require_capability(model, RecordedStates)

    def run_cost(self, model: Any) -> Cost:
        size, n_rows = self.response.n_features, len(self.data)
        rows = work(held=n_rows * (12 + 3 * size))
        return self.protocol().projection_cost(size) + self.narma.learning_cost(size, n_rows) + rows

    def run(self, model: RecordedStates, streams: Streams) -> Observations:
        n_delays = self.response.reaching(self._possible_delays, self.rank_tolerance)
        protocol = self.response.protocol(n_delays, self.rank_tolerance)
        size = self.response.n_features
        projection = self.response.project(protocol)
        spread = Series(projection.spreads(), {"direction": 1 + np.arange(size)})
        rows = self._narma_rows() if is_uniform(self.response.heard) else None
        narma = self.narma.learn(np.asarray, size, *rows) if rows else {}
        return {**self.response.observations(protocol, projection), "spread": spread, **narma}

    def _narma_rows(self) -> tuple[Array, Array] | None:
        """Return the states, in units of their spread, and the target; if there are enough."""
        narma, states = self.narma, self.data.values
        target = narma.bounded_target(self.response.heard)
        rows = np.flatnonzero(self.response.is_measured[: len(target)])[: narma.n_steps]
        n_tested = narma.n_test_steps * len(rows) // narma.n_steps
        n_learned = len(rows) - n_tested - narma.fit.washout_steps
        if n_tested < MIN_TEST_STEPS or n_learned < self.response.n_rows_needed:
            return None
        return states[rows] / (states[rows[:-n_tested]].std(axis=0).max() or 1.0), target[rows]
