"""The capabilities of running copies of one network side by side, and of retuning them."""

from typing import Protocol, runtime_checkable

from pipeline.core.series import Array
from pipeline.core.streams import Streams


class Batch(Protocol):
    """Copies of one drawn network, each with its own state. They start from the initial state."""

    def drive(self, inputs: Array, every: int = 1) -> Array:
        """Apply inputs (time, copy, channel), and return features (time, copy, feature).

        The features are those after ``inputs[::every]``. The states carry over.
        """


class Network(Protocol):
    """Drawn weights, without a state."""

    def batch(self, n_copies: int, streams: Streams) -> Batch:
        """Return new copies. The streams give their noise."""


@runtime_checkable
class BatchDriven(Protocol):
    """A model that runs many input series at once."""

    def network(self, n_inputs: int, streams: Streams) -> Network:
        """Draw a network."""


class TunableBatch(Batch, Protocol):
    def retune(self, speed: Array, added_damping: Array) -> None:
        """Set each copy's factor on its drawn speeds (copy,), and damping (copy, feature)."""


@runtime_checkable
class Tunable(Protocol):
    """A model whose speed and damping can change while it runs."""

    @property
    def grid_shape(self) -> tuple[int, int]:
        """The rows and columns of the features. The model's batches are `TunableBatch`es."""
