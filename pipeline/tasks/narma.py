"""Targets that take both memory and nonlinearity: NARMA, and a moving average of a polynomial."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from pipeline.core.capabilities import InputDriven, require_capability
from pipeline.core.components import Observations, Signal
from pipeline.core.cost import Cost, driving, sampling, work
from pipeline.core.errors import (
    Bounded,
    FieldError,
    Positive,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams
from pipeline.readouts.driven import Drive, DrivenModel, Fit, Scaling, read_out
from pipeline.signals.narma import MEMBERS, Coefficients, Form, narma

MAX_DRAWS = 100
MIN_TEST_STEPS = 10
RUN_UP_STEPS = 200  # the series leaves its usual range well before it runs away


@lasting("pipeline.tasks.narma.Narma")
@dataclass(frozen=True, kw_only=True)
class Narma(Bounded):
    """Give y(t + 1) of `pipeline.signals.narma` after hearing u(t), which is from U(0, 0.5).

    The reservoir hears u scaled to ±1. Some inputs make y run away, and those are drawn again.

    Parameters
    ----------
    order : int
        How many steps y reaches back. 2, 10, 20 and 30 have equations of their own, and any other
        takes that of 10.
    coefficients : four floats or None
        a, b, c and d. None takes those of the order.
    form : {"sum", "tanh", "cubic"} or None
        None takes that of the order, or "sum" if the coefficients are given.
    """

    order: Positive[int]
    coefficients: Coefficients | None
    form: Form | None = None
    n_train_steps: Positive[int]
    n_test_steps: int
    fit: Fit

    observes = ("target", "output")

    def __post_init__(self) -> None:
        super().__post_init__()
        remedy = f"must be at least {MIN_TEST_STEPS}"
        require(self.n_test_steps >= MIN_TEST_STEPS, self, "n_test_steps", remedy)
        require(self.order <= self.n_train_steps, self, "order", "must be at most n_train_steps")
        is_driven = self.coefficients is None or self.coefficients[2] != 0
        require(is_driven, self, "coefficients", "the third must not be 0")

    @property
    def n_steps(self) -> int:
        return self.fit.washout_steps + self.n_train_steps + self.n_test_steps

    def check(self, model: object) -> None:
        require_capability(model, InputDriven)

    def run_cost(self, model: Any) -> Cost:
        return driving(model, self.n_steps) + self.learning_cost(model.n_features, self.n_steps)

    def learning_cost(self, n_features: int, n_steps: int) -> Cost:
        """Return the cost of the target and of the readout."""
        fitting = self.fit.train_cost(n_features, 1, min(n_steps, self.n_train_steps))
        return fitting + n_steps * work(calls=2, held=12 * n_steps)

    def run(self, model: DrivenModel, streams: Streams) -> Observations:
        return self.run_on(model.reservoir(1, streams).drive, model.n_features, streams)

    def run_on(self, drive: Drive, n_features: int, streams: Streams) -> Observations:
        rng = streams.rng("narma inputs")
        for _ in range(MAX_DRAWS):
            inputs = rng.uniform(-1, 1, self.n_steps + RUN_UP_STEPS)
            if len(target := self.bounded_target(inputs)) == len(inputs):
                heard = inputs[: self.n_steps, None]
                return self.learn(drive, n_features, heard, target[: self.n_steps])
        remedy = (
            f"the series ran away in {self.n_steps} steps on {MAX_DRAWS} inputs. Choose other "
            "coefficients, or form=tanh"
        )
        raise FieldError("order", self.order, remedy)

    def bounded_target(self, inputs: Array) -> Array:
        """Return the target for inputs within ±1, as far as it stays in its usual range."""
        form, coefficients = MEMBERS.get(self.order, MEMBERS[10])
        if self.coefficients is not None:
            form, coefficients = "sum", self.coefficients
        target = narma((inputs + 1) / 4, self.order, coefficients, self.form or form)
        n_finite = int(np.isfinite(target).sum())
        return target if n_finite == len(target) else target[: max(0, n_finite - RUN_UP_STEPS)]

    def learn(self, drive: Drive, n_features: int, heard: Array, target: Array) -> Observations:
        """Train, and test on the end. Of fewer rows than `n_steps`, the test has the same share."""
        split = len(target) - self.n_test_steps * len(target) // self.n_steps
        readout = self.fit.train(drive, n_features, heard[:split], target[:split, None])
        return {
            "target": Series(target[split:], {"step": None}),
            "output": Series(read_out(drive, readout, heard[split:])[:, 0], {"step": None}),
        }


@lasting("pipeline.tasks.polynomial.PolynomialAverage")
@dataclass(frozen=True, kw_only=True)
class PolynomialAverage(Bounded):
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
    windows: Positive[tuple[int, ...]]
    n_train_steps: Positive[int]
    n_test_steps: Positive[int]
    fit: Fit

    observes = ("target", "output")

    def __post_init__(self) -> None:
        super().__post_init__()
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
