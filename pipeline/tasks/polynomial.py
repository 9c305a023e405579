"""A moving average of a polynomial of the input, which takes both memory and nonlinearity."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from pipeline.core.capabilities import InputDriven, require_capability
from pipeline.core.components import Observations, Signal
from pipeline.core.cost import Cost, driving, sampling, work
from pipeline.core.errors import require, require_positive
from pipeline.core.identity import lasting
from pipeline.core.series import Series
from pipeline.core.streams import Streams
from pipeline.readouts.driven import DrivenModel, Fit, Scaling, read_out


@lasting("pipeline.tasks.polynomial.PolynomialAverage")
@dataclass(frozen=True, kw_only=True)
class PolynomialAverage:
    """Equation 17 of Park 2020, for the signal's first channel x, scaled to ±1.

        y(t) = (1 / m) Σₖ₌₁…ₘ [a x(t − k) + b x(t − k)² + c x(t − k)³ + …]

    Parameters
    ----------
    coefficients : tuple of float
        a, b, c, ….
    windows : tuple of int
        The values of m. One run serves them all.
    """

    signal: Signal
    coefficients: tuple[float, ...]
    windows: tuple[int, ...]
    n_train_steps: int
    n_test_steps: int
    fit: Fit

    observes = ("target", "output")

    def __post_init__(self) -> None:
        require_positive(self, "windows", "n_train_steps", "n_test_steps")
        require(any(self.coefficients), self, "coefficients", "at least one must not be 0")
        remedy = f"none may exceed fit.washout_steps={self.fit.washout_steps}"
        require(max(self.windows) <= self.fit.washout_steps, self, "windows", remedy)

    def check(self, model: object) -> None:
        require_capability(model, InputDriven)

    def run_cost(self, model: Any) -> Cost:
        n_steps = self.fit.washout_steps + self.n_train_steps + self.n_test_steps
        fitting = self.fit.train_cost(model.n_features, len(self.windows), self.n_train_steps)
        targets = work(held=3 * n_steps * (1 + len(self.windows)))
        return sampling(self.signal, n_steps) + driving(model, n_steps) + fitting + targets

    def run(self, model: DrivenModel, streams: Streams) -> Observations:
        split = self.fit.washout_steps + self.n_train_steps
        samples = self.signal.sample(split + self.n_test_steps)[:, :1]
        inputs = Scaling.of(samples[:split], "range").apply(samples)
        terms = polyval(inputs[:, 0], (0, *self.coefficients))
        averages = [np.convolve(terms, [0, *[1 / m] * m])[: len(terms)] for m in self.windows]
        targets = np.column_stack(averages)

        drive = model.reservoir(1, streams).drive
        readout = self.fit.train(drive, model.n_features, inputs[:split], targets[:split])
        time = np.arange(self.n_test_steps) * self.signal.sample_interval
        axes = {"time": time, "task.windows": np.array(self.windows)}
        return {
            "target": Series(targets[split:], axes),
            "output": Series(read_out(drive, readout, inputs[split:]), axes),
        }
