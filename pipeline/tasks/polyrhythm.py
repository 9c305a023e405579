"""The resonances of a grid that hears two rhythms (Yuan, Wiggins and Botteldooren 2024)."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from scipy.signal import periodogram

from pipeline.core.capabilities import InputDriven, Tunable, require_capability
from pipeline.core.components import Observations
from pipeline.core.cost import Cost, driving, work
from pipeline.core.errors import (
    Bounded,
    Bounds,
    NonNegative,
    Positive,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Series
from pipeline.core.streams import Streams
from pipeline.readouts.driven import blocks
from pipeline.signals.beats import pulse_train

PARTS = ("input", "fast end", "slow end")
MAX_STEPS = 20_000  # a spectrum needs the whole series of each unit


@lasting("pipeline.tasks.polyrhythm.Polyrhythm")
@dataclass(frozen=True, kw_only=True)
class Polyrhythm(Bounded):
    """Each of two inputs sounds every m-th beat of one tempo. Nothing is trained.

    `amplitude` (frequency_hz, part) is the root mean square of the spectra of the inputs, of the
    first rows and of the last rows. A sine of amplitude 1 in each has a peak of 1.

    Parameters
    ----------
    beat_multiples : (int, int)
        The two values of m: (2, 3) gives a half and a third of `tempo_hz`.
    end_share : float
        The share of the rows that each end has.
    """

    tempo_hz: Positive[float]
    beat_multiples: Positive[tuple[int, int]]
    settling_s: NonNegative[float]
    duration_s: float
    step_ms: Positive[float]
    pulse_width_ms: Positive[float]
    end_share: Annotated[float, Bounds(above=0, at_most=0.5)]
    max_frequency_hz: float

    observes = ("amplitude", "tempo_hz")

    def __post_init__(self) -> None:
        super().__post_init__()
        is_valid = 2 <= self.n_steps <= MAX_STEPS
        require(is_valid, self, "duration_s", f"must span 2 to {MAX_STEPS} steps of step_ms")
        require(self.tempo_hz * self.step_ms <= 500, self, "tempo_hz", "a beat needs 2 steps")
        is_resolved = self.max_frequency_hz * self.duration_s >= 2
        require(is_resolved, self, "max_frequency_hz", "must be at least 2 / duration_s")

    @property
    def n_steps(self) -> int:
        return round(1e3 * self.duration_s / self.step_ms)

    @property
    def n_settling_steps(self) -> int:
        return round(1e3 * self.settling_s / self.step_ms)

    def check(self, model: Any) -> None:
        require_capability(model, InputDriven)
        require_capability(model, Tunable)

    def run_cost(self, model: Any) -> Cost:
        n_values = 2 * self.end_share * model.n_features * self.n_steps
        spectra = work(elements=100 * n_values, held=4 * n_values)
        n_steps = self.n_settling_steps + self.n_steps
        return driving(model, n_steps) + spectra + work(held=20 * n_steps)

    def run(self, model: Any, streams: Streams) -> Observations:
        start, width_s = self.n_settling_steps, self.pulse_width_ms / 1e3
        time_s = np.arange(start + self.n_steps) * self.step_ms / 1e3
        beats_s = np.arange(width_s, time_s[-1] + width_s, 1 / self.tempo_hz)
        trains = [pulse_train(beats_s[::m], time_s, width_s) for m in self.beat_multiples]
        inputs, reservoir = np.column_stack(trains), model.reservoir(2, streams)
        n_rows, n_columns = model.grid_shape
        n_units = max(round(self.end_share * n_rows), 1) * n_columns
        for at in blocks(0, start):
            reservoir.drive(inputs[at])
        ends = np.concatenate(
            [
                reservoir.drive(inputs[at])[:, np.r_[:n_units, -n_units:0]]
                for at in blocks(start, len(inputs))
            ]
        )
        amplitudes = []
        for part in (inputs[start:], *np.hsplit(ends, 2)):
            hz, power = periodogram(part, 1e3 / self.step_ms, "hann", scaling="spectrum", axis=0)
            amplitudes.append(np.sqrt(2 * power.mean(axis=1)))
        is_shown = (hz > 0) & (hz <= self.max_frequency_hz * (1 + 1e-9))
        axes = {"frequency_hz": hz[is_shown], "part": PARTS}
        return {
            "amplitude": Series(np.column_stack(amplitudes)[is_shown], axes),
            "tempo_hz": Series(self.tempo_hz),
        }
