"""Which frequencies stand out in the spectra of a rhythm."""

from dataclasses import dataclass

import numpy as np

from pipeline.core.components import Measurements, Observations
from pipeline.core.errors import Bounded, Positive
from pipeline.core.identity import lasting
from pipeline.core.series import Series


@lasting("pipeline.metrics.resonances.Resonances")
@dataclass(frozen=True, kw_only=True)
class Resonances(Bounded):
    """Keeps `amplitude`, and gives for each part of it:

    - `prominence`: the amplitude at the tempo over each of `divisors`, relative to the median of
      the spectrum nearby, as far to either side as the lowest of those frequencies.
    - `mean_frequency_hz`, weighted by power, and `total_amplitude`, the root of the summed power.
    """

    divisors: Positive[tuple[int, ...]]

    needs = ("amplitude", "tempo_hz")

    def measure(self, observations: Observations) -> Measurements:
        spectra = observations["amplitude"]
        hz, parts = spectra.axes["frequency_hz"], {"part": spectra.axes["part"]}
        lines_hz = observations["tempo_hz"].values / np.array(self.divisors)
        prominences = []
        for distances_hz in np.abs(hz - lines_hz[:, None]):
            is_near = distances_hz <= max(1.001 * lines_hz.min(), distances_hz.min())
            floor = np.median(spectra.values[is_near], axis=0)
            prominences.append(spectra.values[distances_hz.argmin()] / floor)
        power = spectra.values**2
        return {
            "amplitude": Series(spectra.values.astype(np.float32), spectra.axes),
            "prominence": Series(prominences, {"divisor": self.divisors, **parts}),
            "mean_frequency_hz": Series(hz @ power / power.sum(axis=0), parts),
            "total_amplitude": Series(np.sqrt(power.sum(axis=0)), parts),
        }
