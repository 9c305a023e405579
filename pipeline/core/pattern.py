"""The capability of learning to generate a pattern after an onset pulse.

Time passes in steps of 1 ms. Row 0 of a target or a replay is 1 ms after the pulse ends.
"""

from dataclasses import dataclass
from typing import Protocol

from pipeline.core.series import Array
from pipeline.core.streams import Streams

STEP_S = 1e-3


@dataclass(frozen=True, eq=False)
class Replay:
    """Test trials. Each array has the axes (time, trial, channel)."""

    output: Array
    activity: Array  # the rates of the few units that were asked for
    drive: Array  # what drives the network after the pulse, if units were asked for


class PatternGenerator(Protocol):
    """A trained network."""

    def replay(self, n_steps: int, n_trials: int, n_traced_units: int = 0) -> Replay:
        """Run trials from new initial states, without learning. They may outlast the target."""


class PatternLearner(Protocol):
    """A model that learns to generate a pattern after an onset pulse."""

    def learn_pattern(self, target: Array, n_trials: int, streams: Streams) -> PatternGenerator:
        """Draw a network, and train it on the target (time, channel) for some trials."""
