"""The circuit for sensorimotor timing of Egger, Le and Jazayeri 2020."""

import math
from dataclasses import dataclass

import numpy as np

from pipeline.core.errors import (
    Bounded,
    NonNegative,
    Positive,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.streams import Streams

WEIGHT = 6.0  # of the input to u and v, and of their mutual inhibition
RESET = 100.0
THRESHOLD = 0.7
START = (0.7, 0.2, 0.5)
STEP_S = 0.01  # a reset lasts one step, so the step is part of the model


@lasting("pipeline.models.motor_circuit.MotorCircuit")
@dataclass(frozen=True, kw_only=True)
class MotorCircuit(Bounded):
    """Two modules, each a pair of units that inhibit each other and a unit y that ramps up.

        τ du/dt = −u + σ(6 I − 6 v − 100 s + noise)
        τ dv/dt = −v + σ(6 I − 6 u + 100 s + noise)
        τ dy/dt = −y + u − v + noise

    A larger input I slows the ramp. The sensory module is reset (s = 1) by each beat, which after
    the first also corrects the tempo: τ dI/dt = s K (y − 0.7). The motor module taps and resets
    itself when its y reaches 0.7, and its input is I + α (its y − the sensory y).

    Parameters
    ----------
    tempo_gain, phase_gain : float
        K and α.
    """

    tempo_gain: NonNegative[float]
    phase_gain: NonNegative[float]
    initial_input: Positive[float]
    noise_std: NonNegative[float]
    tau_ms: float

    n_features = 1  # the motor module's y

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.tau_ms >= 1e3 * STEP_S, self, "tau_ms", "must be at least the step of 10 ms")

    def tap_times_s(self, beat_times_s: Array, duration_s: float, streams: Streams) -> Array:
        beat_steps = np.ceil(beat_times_s / STEP_S - 1e-6).astype(int).tolist()
        resets, corrections = set(beat_steps), set(beat_steps[1:])
        noise = streams.rng("noise").normal(0, self.noise_std, (int(duration_s / STEP_S), 2, 3))
        rate = 1e3 * STEP_S / self.tau_ms
        sensory = motor = START
        shared_input, was_above, taps = self.initial_input, False, []
        for step, (sensory_noise, motor_noise) in enumerate(noise.tolist()):
            motor_input = shared_input + self.phase_gain * (motor[2] - sensory[2])
            if step in corrections:
                shared_input += rate * self.tempo_gain * (sensory[2] - THRESHOLD)
            is_above = motor[2] >= THRESHOLD
            if is_above and not was_above:
                taps.append(step * STEP_S)
            was_above = is_above
            sensory = _advance(sensory, shared_input, step in resets, sensory_noise, rate)
            motor = _advance(motor, motor_input, is_above, motor_noise, rate)
        return np.array(taps)


def _advance(
    module: tuple[float, float, float], drive: float, resets: bool, noise: list[float], rate: float
) -> tuple[float, float, float]:
    """Update u, v and y in turn, each from the newest values, as the authors' code does."""
    u, v, y = module
    u += rate * (_logistic(WEIGHT * (drive - v) - RESET * resets + noise[0]) - u)
    v += rate * (_logistic(WEIGHT * (drive - u) + RESET * resets + noise[1]) - v)
    return u, v, y + rate * (u - v - y + noise[2])


def _logistic(value: float) -> float:
    return (1 + math.tanh(value / 2)) / 2
