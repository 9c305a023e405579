"""Rhythms as lists of beat times in seconds, and the pulse trains that sound them."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from pipeline.core.errors import Bounded, Bounds, Positive, require
from pipeline.core.identity import lasting
from pipeline.core.series import Array


@lasting("pipeline.signals.beats.RandomRhythms")
@dataclass(frozen=True, kw_only=True)
class RandomRhythms(Bounded):
    """Training samples, each with a tempo drawn uniformly and a random start and end.

    Parameters
    ----------
    irregular_share : float
        This share of the samples draws a new tempo for every beat.
    beat_multiples : tuple of int
        A sample sounds every m-th beat of its tempo, for an m drawn from these.
    max_silence_s : float
        The silence before the first beat, and that after the last, is drawn up to this.
    """

    n_samples: Positive[int]
    duration_s: Positive[float]
    bpm: Positive[tuple[float, float]]
    irregular_share: Annotated[float, Bounds(at_least=0, at_most=1)]
    beat_multiples: Positive[tuple[int, ...]] = (1,)
    max_silence_s: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.bpm[0] <= self.bpm[1], self, "bpm", "give the slowest tempo first")
        is_short = 0 <= 2 * self.max_silence_s < self.duration_s
        require(is_short, self, "max_silence_s", "choose from 0 to under half of duration_s")

    def draw(self, rng: np.random.Generator) -> list[Array]:
        """Return the beat times of each sample. Irregular ones are spread evenly among them."""
        most_beats = int(self.duration_s * self.bpm[1] / 60) + 1
        n_irregular = np.floor(self.irregular_share * np.arange(self.n_samples + 1) + 0.5)
        samples = []
        for is_irregular in np.diff(n_irregular):
            tempi = rng.uniform(*self.bpm, most_beats if is_irregular else 1)
            intervals_s = np.resize(rng.choice(self.beat_multiples) * 60 / tempi, most_beats)
            before_s, after_s = rng.uniform(0, self.max_silence_s, 2)
            times_s = before_s + np.cumsum([0, *intervals_s])
            samples.append(times_s[times_s < self.duration_s - after_s])
        return samples


def pulse_train(beat_times_s: Array, time_s: Array, width_s: float) -> Array:
    """Return raised-cosine pulses of height 1 that peak at the beats, `width_s` wide at the base.

    Where pulses overlap, the nearest beat's is heard.
    """
    beats = np.concatenate([[-np.inf], beat_times_s, [np.inf]])
    following = np.searchsorted(beats, time_s)
    distance_s = np.minimum(beats[following] - time_s, time_s - beats[following - 1])
    return (1 + np.cos(np.pi * np.minimum(2 * distance_s / width_s, 1))) / 2
