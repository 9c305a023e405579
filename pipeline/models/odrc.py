"""Oscillation-driven reservoir computing with feedback (Kawai et al. 2024)."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from pipeline.core.capabilities import STEP_S, Targets
from pipeline.core.cost import Cost, TrialSize, work
from pipeline.core.errors import (
    UnusableNetworkError,
    require,
    require_non_negative,
    require_positive,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.fed_back_rates import RateNetwork
from pipeline.models.odrc_base import (
    Drive,
    PulsedGenerator,
    PulsedNetwork,
    recurrent_weights,
)
from pipeline.models.odrc_oscillators import NeuralBank, draw_neural_oscillators, draw_sines
from pipeline.models.pulsed import dense_weights
from pipeline.models.rate_reservoir import RateReservoir

CANDIDATES_PER_PROBE = 8
MAX_CANDIDATES_PER_OSCILLATOR = 40


@dataclass(frozen=True, kw_only=True)
class OscillationDrivenReservoir(PulsedNetwork, ABC):
    """A chaotic rate network that oscillators keep on one trajectory, trained by FORCE.

        τ dx/dt = −x + W tanh x + W_os o(t) + w_in s(t) + W_fb y + noise;    y = W_out tanh x

    What is fed back is the network's own output, never the target.

    Parameters
    ----------
    g_oscillators, g_feedback : float
        The gains g_os and g_fb.
    """

    n_oscillators: int
    g_oscillators: float
    g_feedback: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_non_negative(self, "n_oscillators", "g_oscillators", "g_feedback")

    @abstractmethod
    def draw_oscillators(self, streams: Streams) -> Drive:
        """Draw `n_oscillators` oscillators."""

    def draw_network(self, n_outputs: int, streams: Streams) -> RateNetwork:
        """Draw the fixed weights. The inputs are the oscillators, and then the pulse."""

        def dense(name: str, fan_in: int, gain: float) -> Array:
            return dense_weights(name, self.n_units, fan_in, gain, streams)

        from_oscillators = dense("oscillator", self.n_oscillators, self.g_oscillators)
        return RateNetwork.from_weights(
            weights=recurrent_weights(self.n_units, self.density, self.g, streams),
            input_weights=np.hstack([from_oscillators, dense("pulse", 1, self.g_pulse)]),
            feedback_weights=dense("feedback", n_outputs, self.g_feedback),
            dt_over_tau=1 / self.tau_ms,
            noise_std=self.noise_std,
            precision=self.precision,
        )

    def draw_generator(self, n_outputs: int, streams: Streams) -> PulsedGenerator:
        """Draw the network and its oscillators. The readout is still 0."""
        oscillators = self.draw_oscillators(streams) if self.n_oscillators else None
        network = self.draw_network(n_outputs, streams)
        readout = np.zeros((n_outputs, self.n_units), self.precision)
        return PulsedGenerator(self, network, oscillators, readout, streams)

    def trials_cost(self, trials: TrialSize) -> Cost:
        return super().trials_cost(trials) + work(held=self.n_oscillators * self.n_units)

    def pattern_cost(self, n_outputs: int, training: TrialSize, test: TrialSize) -> Cost:
        learning = self.readout_cost(n_outputs, training, is_fed_back=self.g_feedback > 0)
        return learning + self.trials_cost(test)

    def learn_pattern(self, target: Array, n_trials: int, streams: Streams) -> PulsedGenerator:
        generator = self.draw_generator(target.shape[1], streams)
        generator.train_readout(target, n_trials, is_fed_back=self.g_feedback > 0)
        return generator

    def reservoir(self, n_inputs: int, streams: Streams) -> RateReservoir:
        """The oscillators run on. Nothing is fed back but what a task gives as input."""
        network, rhythm = self.draw_network(0, streams), None
        if self.n_oscillators:
            rhythm = self.draw_oscillators(streams).running(streams), network.input_weights[:, :-1]
        return self.driven(network.weights, np.arange(self.n_units), n_inputs, streams, rhythm)


@lasting("pipeline.models.odrc.SineODRC")
@dataclass(frozen=True, kw_only=True)
class SineODRC(OscillationDrivenReservoir):
    """The oscillators are sines, with frequencies drawn from `band_hz`."""

    band_hz: tuple[float, float]

    def __post_init__(self) -> None:
        super().__post_init__()
        low_hz, high_hz = self.band_hz
        is_resolved = 0 <= low_hz <= high_hz <= 0.5 / STEP_S
        require(is_resolved, self, "band_hz", "choose 0 <= low <= high <= 500 Hz")

    def draw_oscillators(self, streams: Streams) -> Drive:
        return draw_sines(self.n_oscillators, self.band_hz, self.lead_in_ms, streams)


@lasting("pipeline.models.odrc.OpenLoopSineODRC")
@dataclass(frozen=True, kw_only=True)
class OpenLoopSineODRC(SineODRC):
    """Without feedback (Vincent-Lamarre et al. 2016), one simulation serves many patterns."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.g_feedback == 0, self, "g_feedback", "must be 0; model=odrc_sine has feedback")

    def learn_patterns(
        self, targets: Targets, lengths: Sequence[int], n_trials: int, streams: Streams
    ) -> PulsedGenerator:
        generator = self.draw_generator(len(lengths), streams)
        generator.train_by_ridge(targets, lengths, n_trials)
        return generator


@lasting("pipeline.models.odrc.NeuralODRC")
@dataclass(frozen=True, kw_only=True)
class NeuralODRC(OscillationDrivenReservoir):
    """The oscillators are small random networks, which get the same pulse as the reservoir.

    A network is drawn again until, in one probe trial, its signal spans more than `min_span`
    within `probe_window_ms`.

    Parameters
    ----------
    oscillator_units, oscillator_g, oscillator_tau_ms
        N_nr, g_nr and τ_nr.
    """

    oscillator_units: int
    oscillator_g: float
    oscillator_tau_ms: float
    min_span: float
    probe_window_ms: tuple[int, int]

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(self, "oscillator_units", "oscillator_g")
        remedy = "must be at least the step of 1 ms"
        require(self.oscillator_tau_ms >= 1, self, "oscillator_tau_ms", remedy)
        require(0 <= self.min_span < 2, self, "min_span", "choose 0 <= min_span < 2, tanh's range")
        start_ms, stop_ms = self.probe_window_ms
        require(0 <= start_ms < stop_ms, self, "probe_window_ms", "choose 0 <= start < stop")

    def draw_oscillators(self, streams: Streams) -> Drive:
        # Single precision slows down badly as a failing candidate decays towards 0.
        prober = replace(self, precision="float64")
        kept: list[Streams] = []
        n_allowed = MAX_CANDIDATES_PER_OSCILLATOR * self.n_oscillators
        for first in range(0, n_allowed, CANDIDATES_PER_PROBE):
            numbers = range(first, first + CANDIDATES_PER_PROBE)
            candidates = [streams.child(f"oscillator {number}") for number in numbers]
            kept += compress(candidates, prober._spans(candidates) > self.min_span)
            if len(kept) >= self.n_oscillators:
                return self._bank(kept[: self.n_oscillators])
        raise UnusableNetworkError(f"only {len(kept)} of {n_allowed} small networks oscillate")

    def trials_cost(self, trials: TrialSize) -> Cost:
        bank = replace(
            self, n_units=max(1, self.n_oscillators * self.oscillator_units), noise_std=0
        )
        step = bank.stepping_cost(self.density * self.oscillator_units, trials.n_trials)
        return super().trials_cost(trials) + (self.lead_in_ms + trials.n_steps) * step

    def _bank(self, draws: list[Streams]) -> NeuralBank:
        settings = self.oscillator_units, self.oscillator_g, self.oscillator_tau_ms
        return draw_neural_oscillators(self, *settings, draws)

    def _spans(self, candidates: list[Streams]) -> Array:
        start, stop = (self.lead_in_ms + time_ms for time_ms in self.probe_window_ms)
        signals = self._bank(candidates).start_trials([candidates[0].child("probe")], stop)
        return np.ptp(signals(0, stop)[start:, :, 0], axis=0)
