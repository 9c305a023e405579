"""The capability of turning an input series into features."""

from typing import Protocol

from pipeline.core.series import Array
from pipeline.core.streams import Streams


class Reservoir(Protocol):
    """A drawn network and its current state."""

    def reset(self) -> None:
        """Go back to the initial state."""

    def drive(self, inputs: Array) -> Array:
        """Apply inputs (time, channel), and return the features (time, feature) after each.

        The state carries over, so a long series can pass in blocks, and a closed loop row by row.
        """


class InputDriven(Protocol):
    """A model that is driven by an input series."""

    def reservoir(self, n_inputs: int, streams: Streams) -> Reservoir:
        """Draw a network."""
