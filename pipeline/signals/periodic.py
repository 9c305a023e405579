"""Sums of cosines."""

from dataclasses import dataclass

import numpy as np

from pipeline.core.errors import Bounded, Positive
from pipeline.core.identity import lasting
from pipeline.core.series import Array


@lasting("pipeline.signals.periodic.Cosine")
@dataclass(frozen=True, kw_only=True)
class Cosine(Bounded):
    """cos(2π t / period) for t = 1, 2, …."""

    period_steps: Positive[float]
    sample_interval = 1.0

    def sample(self, n_steps: int) -> Array:
        return np.cos(2 * np.pi * np.arange(1, n_steps + 1) / self.period_steps)[:, None]


@lasting("pipeline.signals.periodic.SwitchingWaves")
@dataclass(frozen=True, kw_only=True)
class SwitchingWaves(Bounded):
    """Three waves in turn, for t = 1, 2, …: equation 7 of Yamada et al. 2025."""

    segment_steps: Positive[int]
    sample_interval = 1.0

    def sample(self, n_steps: int) -> Array:
        step = np.arange(1, n_steps + 1)
        phase = np.pi * step / 50
        waves = np.cos(phase), np.cos(phase / 2) + np.sin(2 * phase), np.cos(phase) ** 9
        return np.choose(np.minimum(step // self.segment_steps, 2), waves)[:, None]
