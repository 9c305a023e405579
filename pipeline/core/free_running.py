"""The capability of running by itself after an onset pulse, with every unit open to view."""

from typing import Protocol

from pipeline.core.series import Array
from pipeline.core.streams import Streams


class Trials(Protocol):
    """Trials that advance together in steps of 1 ms. The pulse ends at time 0."""

    @property
    def time_ms(self) -> int: ...

    @property
    def states(self) -> Array:
        """The states now, as (unit, trial). Later steps may overwrite them."""

    @property
    def rates(self) -> Array:
        """The rates now, as (unit, trial). Later steps may overwrite them."""

    def run_until(self, time_ms: int) -> None: ...

    def nudge(self, amount: float) -> None:
        """Add this to the state of every unit."""


class FreeNetwork(Protocol):
    """A drawn network."""

    @property
    def is_active(self) -> Array:
        """For each unit, whether it keeps moving rather than converging to a fixed point."""

    @property
    def output_units(self) -> Array:
        """The active units that a readout would see, in random order."""

    def start_trials(self, n_trials: int, streams: Streams) -> Trials:
        """Start before the pulse. Equal streams give equal initial states and equal noise."""


class FreeRunner(Protocol):
    """A model whose activity sustains itself after an onset pulse."""

    def draw_free_network(self, streams: Streams) -> FreeNetwork:
        """Draw a network."""
