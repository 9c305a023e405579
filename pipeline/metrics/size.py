"""The size of a reservoir, as a measurement, so that unlike models share one axis."""

from dataclasses import dataclass

from pipeline.core.protocols import Measurements, Observations


@dataclass(frozen=True, kw_only=True)
class FeatureCount:
    """How many numbers the readout saw at each step."""

    needs = ("n_features",)

    def measure(self, observations: Observations) -> Measurements:
        return {"n_features": observations["n_features"]}
