"""The oscillators that drive a reservoir."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pipeline.core.errors import require, require_non_negative
from pipeline.core.pattern import STEP_S
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.models.rate_network import InputBlocks


class OscillatorBank(Protocol):
    """Drawn oscillators."""

    def start_trials(self, n_trials: int, streams: Streams) -> InputBlocks:
        """Return their signals, by step from the start of a trial."""


@dataclass(frozen=True, eq=False)
class SineBank:
    """o(t) = sin(2π f t + φ), the same in every trial, with t = 0 at step `onset_step`."""

    frequencies_hz: Array
    phases: Array
    onset_step: int

    def start_trials(self, n_trials: int, streams: Streams) -> InputBlocks:
        def signals(start: int, stop: int) -> Array:
            time_s = (np.arange(start, stop) - self.onset_step) * STEP_S
            return np.sin(2 * np.pi * np.outer(time_s, self.frequencies_hz) + self.phases)[
                ..., None
            ]

        return signals


def draw_sines(
    count: int, band_hz: tuple[float, float], onset_step: int, streams: Streams
) -> SineBank:
    """Draw frequencies uniformly from the band, and phases from the circle."""
    frequencies_hz = streams.rng("frequencies").uniform(*band_hz, count)
    return SineBank(frequencies_hz, streams.rng("phases").uniform(0, 2 * np.pi, count), onset_step)


def require_band(owner: object, field: str) -> None:
    """Refuse a frequency band that is reversed, or that steps of 1 ms cannot resolve."""
    require_non_negative(owner, field)
    low_hz, high_hz = getattr(owner, field)
    require(low_hz <= high_hz <= 0.5 / STEP_S, owner, field, "choose low <= high <= 500 Hz")
