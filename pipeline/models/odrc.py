"""Oscillation-driven reservoir computing with feedback (Kawai et al. 2024)."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pipeline.core.errors import require, require_non_negative, require_positive
from pipeline.core.pattern import Replay
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.models.connectivity import random_sparse
from pipeline.models.oscillators import OscillatorBank, draw_sines, require_band
from pipeline.models.rate_network import Block, RateNetwork, StepHook
from pipeline.readouts.rls import RecursiveLeastSquares


@dataclass(frozen=True, kw_only=True)
class OscillationDrivenReservoir(ABC):
    """A chaotic rate network that oscillators keep on one trajectory, trained by FORCE.

        τ dx/dt = −x + W tanh x + W_os o(t) + w_in s(t) + W_fb y + noise;    y = W_out tanh x

    A trial starts `lead_in_ms` before time 0, from x ~ U(−1, 1), and the pulse s ends at time 0.
    What is fed back is the network's own output, never the target.

    Parameters
    ----------
    g, g_oscillators, g_pulse, g_feedback : float
        The gains g, g_os, g_in and g_fb. Each matrix has the standard deviation gain / √fan-in.
    density : float
        The connection probability p.
    noise_std : float
        I₀, drawn anew for each unit and step.
    rls_penalty : float
        α: recursive least squares starts from P = I / α.
    """

    n_units: int
    n_oscillators: int
    g: float
    g_oscillators: float
    g_pulse: float
    g_feedback: float
    density: float
    tau_ms: float
    noise_std: float
    lead_in_ms: int
    pulse_ms: int
    pulse_height: float
    rls_penalty: float
    rls_every_ms: int
    precision: Literal["float64", "float32"] = "float64"

    def __post_init__(self) -> None:
        require_positive(self, "n_units", "rls_penalty", "rls_every_ms")
        require_non_negative(self, "g", "g_oscillators", "g_pulse", "g_feedback")
        require_non_negative(self, "n_oscillators", "noise_std", "pulse_ms")
        require(0 < self.density <= 1, self, "density", "choose 0 < density <= 1")
        require(self.tau_ms >= 1, self, "tau_ms", "must be at least the step of 1 ms")
        require(self.lead_in_ms >= self.pulse_ms, self, "lead_in_ms", "must be at least pulse_ms")

    @property
    def n_features(self) -> int:
        return self.n_units

    @abstractmethod
    def draw_oscillators(self, streams: Streams) -> OscillatorBank:
        """Draw `n_oscillators` oscillators."""

    def draw_network(self, n_outputs: int, streams: Streams) -> RateNetwork:
        """Draw the fixed weights. The inputs are the oscillators, and then the pulse."""

        def gaussian(name: str, gain: float, fan_in: int) -> Array:
            draws = streams.rng(f"{name} weights").standard_normal((fan_in, self.n_units)).T
            return draws * gain / np.sqrt(max(fan_in, 1))

        rng = streams.rng("recurrent weights")
        weights = random_sparse(self.n_units, self.density, "normal", rng, self_connections=False)
        weights *= self.g / np.sqrt(self.density * self.n_units)
        from_oscillators = gaussian("oscillator", self.g_oscillators, self.n_oscillators)
        return RateNetwork(
            weights=weights.astype(self.precision),
            input_weights=np.hstack([from_oscillators, gaussian("pulse", self.g_pulse, 1)]),
            feedback_weights=gaussian("feedback", self.g_feedback, n_outputs),
            dt_over_tau=1 / self.tau_ms,
            noise_std=self.noise_std,
        )

    def learn_pattern(self, target: Array, n_trials: int, streams: Streams) -> "DrivenGenerator":
        n_outputs = target.shape[1]
        learner = RecursiveLeastSquares(self.n_units, n_outputs, self.rls_penalty, self.precision)
        network, oscillators = self.draw_network(n_outputs, streams), self.draw_oscillators(streams)
        generator = DrivenGenerator(self, network, oscillators, learner.weights, streams)
        target = target.astype(self.precision)
        lead_in_ms, every_ms, update = self.lead_in_ms, self.rls_every_ms, learner.update

        def learn(step: int, rates: Array, output: Array) -> None:
            time_ms = step + 1 - lead_in_ms
            if time_ms > 0 and time_ms % every_ms == 0:
                update(rates, output - target[time_ms - 1])

        for trial in range(n_trials):
            deque(generator.run_trials(len(target), 1, f"training {trial}", learn), maxlen=0)
        return generator


@dataclass(frozen=True, kw_only=True)
class SineODRC(OscillationDrivenReservoir):
    """The oscillators are sines, with frequencies drawn from `band_hz`."""

    band_hz: tuple[float, float]

    def __post_init__(self) -> None:
        super().__post_init__()
        require_band(self, "band_hz")

    def draw_oscillators(self, streams: Streams) -> OscillatorBank:
        return draw_sines(self.n_oscillators, self.band_hz, self.lead_in_ms, streams)


@dataclass(frozen=True, eq=False)
class DrivenGenerator:
    """A drawn network with its oscillators and its readout W_out (output, unit)."""

    model: OscillationDrivenReservoir
    network: RateNetwork
    oscillators: OscillatorBank
    readout: Array
    streams: Streams

    def run_trials(
        self, n_steps: int, n_trials: int, name: str, after_step: StepHook | None = None
    ) -> Iterator[Block]:
        """Run the lead-in and then `n_steps`, with the random streams of that name."""
        model, streams = self.model, self.streams.child(name)
        oscillations = self.oscillators.start_trials(n_trials, streams)

        def inputs(start: int, stop: int) -> Array:
            signals = oscillations(start, stop)
            time_ms = np.arange(start, stop) - model.lead_in_ms
            pulse = model.pulse_height * ((time_ms >= -model.pulse_ms) & (time_ms < 0))
            pulse = np.broadcast_to(pulse[:, None, None], (len(pulse), 1, signals.shape[2]))
            return np.concatenate([signals, pulse], axis=1)

        state = streams.rng("initial state").uniform(-1, 1, (model.n_units, n_trials))
        return self.network.simulate(
            state,
            inputs,
            model.lead_in_ms + n_steps,
            self.readout,
            streams.rng("noise"),
            after_step,
        )

    def replay(self, n_steps: int, n_trials: int, n_traced_units: int = 0) -> Replay:
        n_traced_oscillators = self.model.n_oscillators if n_traced_units else 0
        widths = len(self.readout), min(n_traced_units, self.model.n_units), n_traced_oscillators
        traces = [np.empty((self.model.lead_in_ms + n_steps, width, n_trials)) for width in widths]
        for block in self.run_trials(n_steps, n_trials, "test"):
            for trace, part in zip(traces, (block.outputs, block.rates, block.inputs), strict=True):
                trace[block.start : block.start + len(part)] = part[:, : trace.shape[1]]
        return Replay(*(trace[self.model.lead_in_ms :].transpose(0, 2, 1) for trace in traces))
