"""The nonlinear autoregressive moving averages of Atiya and Parlos 2000, and their relatives."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from pipeline.core.series import Array

RUNAWAY = 100.0  # the bounded series stays near or below 1

Form = Literal["sum", "tanh", "cubic"]
Coefficients = tuple[float, float, float, float]

MEMBERS: dict[int, tuple[Form, Coefficients]] = {  # by order, as they are usually benchmarked
    2: ("cubic", (0.4, 0.4, 0.6, 0.1)),
    10: ("sum", (0.3, 0.05, 1.5, 0.1)),
    20: ("tanh", (0.3, 0.05, 1.5, 0.01)),
    30: ("sum", (0.2, 0.04, 1.5, 0.001)),
}


def narma(inputs: Array, order: int, coefficients: Sequence[float], form: Form = "sum") -> Array:
    """Return y(t + 1) for each u(t), from rest. It is not a number from where it runs away.

    sum:   y(t + 1) = a y(t) + b y(t) [y(t) + … + y(t − order + 1)] + c u(t) u(t − order + 1) + d
    tanh:  the hyperbolic tangent of that
    cubic: y(t + 1) = a y(t) + b y(t) y(t − order + 1) + c u(t)³ + d
    """
    a, b, c, d = coefficients
    earlier = np.r_[np.zeros(order - 1), inputs][: len(inputs)]
    y = [0.0] * order
    for forcing in (c * inputs * (inputs**2 if form == "cubic" else earlier) + d).tolist():
        past = y[-order] if form == "cubic" else sum(y[-order:])
        if not abs(value := y[-1] * (a + b * past) + forcing) < RUNAWAY:
            break
        y.append(math.tanh(value) if form == "tanh" else value)
    return np.r_[y[order:], np.full(len(inputs) + order - len(y), np.nan)]
