"""The capability of tapping along with beats, without training."""

from typing import Protocol, runtime_checkable

from pipeline.core.series import Array
from pipeline.core.streams import Streams


@runtime_checkable
class Tapping(Protocol):
    """A model that taps along with the beats that it hears."""

    def tap_times_s(self, beat_times_s: Array, duration_s: float, streams: Streams) -> Array:
        """Return the times of the taps. Each depends only on the beats before it."""
