"""The usual measures of a reservoir, all on one drawn network."""

from copy import deepcopy
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Annotated, Any

import numpy as np

from pipeline.core.capabilities import RecordedStates, Reservoir, offers
from pipeline.core.components import Observations
from pipeline.core.cost import Cost, driving, work
from pipeline.core.errors import (
    Bounds,
    InputError,
    Positive,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams
from pipeline.readouts.driven import DrivenModel
from pipeline.readouts.projection import Projection
from pipeline.readouts.solvers import factoring_cost
from pipeline.tasks.capacity import Capacity
from pipeline.tasks.narma import Narma

STREAMS_PER_FEATURE = 2
# By the features' precision: a change of the input that leaves room both to grow and to shrink,
# and the share of the features' size below which a distance may be rounding.
NUDGE_AND_RESOLUTION = {"double": (1e-6, 1e-12), "single": (1e-3, 2e-6)}


@lasting("pipeline.tasks.characterise.Characterise", revision=2)
@dataclass(frozen=True, kw_only=True)
class Characterise(Capacity):
    """Capacity, ranks, NARMA and stability. It needs no view of the reservoir's inside.

    Parameters
    ----------
    n_stream_steps, n_shared_steps : int
        For the generalisation rank, random streams of this length end in the same few inputs.
    n_pairs, n_pair_steps : int
        So many times, two copies of the reservoir hear the same inputs for so long, with the same
        noise. One has had a nudge to its first input, or else another past. A model whose
        `precision` is float32 does this in float64.
    """

    n_stream_steps: int
    n_shared_steps: Positive[int]
    n_pairs: Positive[int]
    n_pair_steps: Annotated[int, Bounds(at_least=2)]
    narma: Narma

    observes = (
        *(*Capacity.observes, *Narma.observes, "spread", "spread_after_shared_inputs"),
        *("nudge_distance", "start_distance", "resolution"),
    )  # type: ignore[assignment]

    def __post_init__(self) -> None:
        super().__post_init__()
        remedy = f"must be above n_shared_steps={self.n_shared_steps}"
        require(self.n_stream_steps > self.n_shared_steps, self, "n_stream_steps", remedy)

    def check(self, model: object) -> None:
        if offers(model, RecordedStates):
            raise InputError("name its file and input, as in task.data=states.csv task.inputs=[u]")
        super().check(model)

    def run_cost(self, model: Any) -> Cost:
        size, narma = model.n_features, self.narma
        n_steps = STREAMS_PER_FEATURE * size * self.n_stream_steps + narma.n_steps
        n_steps += self.n_pairs * (2 * self.washout_steps + 3 * self.n_pair_steps)
        further_s = driving(model, n_steps).cpu_s
        if not _has_double_twin(model):  # it is drawn once
            further_s -= driving(model, 0).cpu_s
        return (
            super().run_cost(model)
            + Cost(further_s, 2 * driving(model, 0).memory_bytes)
            + factoring_cost(size, (STREAMS_PER_FEATURE + 5) * size)
            + narma.learning_cost(size, narma.n_steps)
            + work(held=STREAMS_PER_FEATURE * size * (self.n_stream_steps + 3 * size))
            + work(held=self.n_pair_steps * (9 * size + 4 * self.n_pairs))
        )

    def run(self, model: DrivenModel, streams: Streams) -> Observations:
        reservoir, size = model.reservoir(1, streams), model.n_features
        inputs = self.draw_inputs(streams)
        projection = self.project(reservoir.drive, size, inputs[:, None], inputs)
        shared = self._after_shared_inputs(reservoir, size, streams.rng("streams"))
        return {
            **self.observations(projection, inputs),
            "spread": Series(projection.spreads(), {"direction": 1 + np.arange(size)}),
            "spread_after_shared_inputs": Series(shared, {"direction": 1 + np.arange(size)}),
            **self.narma.run_on(reservoir.drive, size, streams),
            **self._pairs(self._precise(model, reservoir, streams), streams.rng("pairs")),
        }

    def _precise(self, model: Any, reservoir: Reservoir, streams: Streams) -> Reservoir:
        """Return it in double precision, if the model can. In single, slow directions are lost."""
        if not _has_double_twin(model):
            return reservoir
        twin: Reservoir = replace(model, precision="float64").reservoir(1, streams)
        twin.drive(streams.rng("twin's past").uniform(-1, 1, (self.washout_steps, 1)))
        return twin

    def _after_shared_inputs(
        self, reservoir: Reservoir, n_features: int, rng: np.random.Generator
    ) -> Array:
        inputs = rng.uniform(-1, 1, (STREAMS_PER_FEATURE * n_features, self.n_stream_steps, 1))
        inputs[:, -self.n_shared_steps :] = inputs[0, -self.n_shared_steps :]
        ends = Projection(n_features, 0)
        ends.add(np.array([reservoir.drive(stream)[-1].copy() for stream in inputs]), ())
        return ends.spreads()

    def _pairs(self, reservoir: Reservoir, rng: np.random.Generator) -> Observations:
        """Distances are in units of that between unrelated states."""
        usual = np.array(reservoir.drive(rng.uniform(-1, 1, (self.n_pair_steps, 1))), float)
        is_single = np.array_equal(usual, usual.astype(np.float32))
        nudge, resolution = NUDGE_AND_RESOLUTION["single" if is_single else "double"]
        unit = np.sqrt(2 * usual.var(axis=0).sum()) or 1.0
        distances = np.empty((2, self.n_pair_steps, self.n_pairs))
        for pair in range(self.n_pairs):
            stranger = deepcopy(reservoir)
            for copy in (reservoir, stranger):
                copy.drive(rng.uniform(-1, 1, (self.washout_steps, 1)))
            inputs = rng.uniform(-1, 1, (self.n_pair_steps, 1))
            nudged = deepcopy(reservoir).drive(inputs + nudge * np.eye(len(inputs), 1))
            others = np.array([nudged, stranger.drive(inputs)], float)
            distances[..., pair] = np.linalg.norm(others - reservoir.drive(inputs), axis=2) / unit
        axes = {"step": None, "pair": None}
        return {
            "nudge_distance": Series(distances[0], axes),
            "start_distance": Series(distances[1], axes),
            "resolution": Series(resolution * (np.linalg.norm(usual, axis=1).mean() or 1.0) / unit),
        }


def _has_double_twin(model: Any) -> bool:
    return is_dataclass(model) and any(
        field.name == "precision" and getattr(model, field.name) == "float32"
        for field in fields(model)
    )
