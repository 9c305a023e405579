"""The capabilities of networks of phase oscillators."""

from typing import Literal, Protocol, runtime_checkable

from pipeline.core.series import Array
from pipeline.core.streams import Streams

Start = Literal["aligned", "random"]


class FreeOscillators(Protocol):
    """Copies of one drawn network, each with its own coupling strength."""

    def advance(self, duration: float) -> tuple[Array, Array]:
        """Run on, and return the phases and their velocities, each (coupling, oscillator)."""


class Synchronising(Protocol):
    """A network of phase oscillators that can run at any coupling strength."""

    def oscillators(self, couplings: Array, start: Start, streams: Streams) -> FreeOscillators:
        """Draw a network."""


@runtime_checkable
class PhaseReporting(Protocol):
    """A reservoir of oscillators that starts locked."""

    # After each input of the last `drive`, (time, oscillator): how far each phase is from its
    # locked place in the network. It is not wrapped, so each slip leaves 2π.
    phase_shifts: Array
    # How many draws of the frequencies it took, on average, to find a network that locks.
    n_draws: float
