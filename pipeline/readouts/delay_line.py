"""A tapped delay line. Under a linear readout it is an autoregression."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pipeline.core.series import Array


@dataclass(eq=False)
class DelayLine:
    """Its features are the last `n_lags` inputs of each channel, and zeros before the first."""

    n_lags: int
    n_inputs: int

    def __post_init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.past = np.zeros((self.n_lags, self.n_inputs))

    def drive(self, inputs: Array) -> Array:
        whole = np.concatenate([self.past, inputs])
        self.past = whole[len(inputs) :].copy()
        return sliding_window_view(whole[1:], self.n_lags, axis=0).reshape(len(inputs), -1)
