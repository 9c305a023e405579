"""Oscillation-driven reservoir computing with feedback (Kawai et al. 2024)."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Annotated, ClassVar, Literal, Protocol

import numpy as np
from scipy import sparse

from pipeline.core.capabilities import STEP_S, Replay, Reservoir, Targets
from pipeline.core.cost import Cost, TrialSize, work
from pipeline.core.errors import (
    Bounded,
    Bounds,
    NonNegative,
    Positive,
    UnusableNetworkError,
    require,
    require_fit,
    require_shapes,
    require_sizes,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.fed_back_rates import InputBlocks, RateNetwork, row_reader, run_trials
from pipeline.models.connectivity import random_sparse
from pipeline.models.pulsed import (
    PulsedTrials,
    PulsedUnits,
    RateReservoir,
    dense_weights,
    regrouped,
)
from pipeline.readouts.force import train_by_force

SAMPLES_PER_GRAM_UPDATE = 512
CACHE_BYTES = 16e6  # a larger triangle of P comes from main memory, at half the speed
CANDIDATES_PER_PROBE = 8
MAX_CANDIDATES_PER_OSCILLATOR = 40


@dataclass(frozen=True, kw_only=True)
class PulsedNetwork(PulsedUnits):
    """The settings that oscillation-driven and innately trained networks share.

    Parameters
    ----------
    g, g_pulse : float
        The gains g and g_in. Each matrix has the standard deviation gain / √fan-in.
    density : float
        The connection probability p.
    """

    g: NonNegative[float]
    g_pulse: NonNegative[float]
    density: Annotated[float, Bounds(above=0, at_most=1)]
    precision: Literal["float64", "float32"] = "float64"

    @property
    def n_features(self) -> int:
        return self.n_units

    def trials_cost(self, trials: TrialSize) -> Cost:
        step = self.stepping_cost(self.density * self.n_units, trials.n_trials)
        return (self.lead_in_ms + trials.n_steps) * step

    def readout_cost(self, n_outputs: int, training: TrialSize, *, is_fed_back: bool) -> Cost:
        size, n_updates = self.n_units, training.n_trials * training.n_steps / self.rls_every_ms
        if not is_fed_back:
            sample = work(matrix=size**2, elements=12 * size, held=3 * size**2)
            return self.trials_cost(training) + n_updates * sample
        triangle = size**2 * np.dtype(self.precision).itemsize / 16
        reading = triangle * (1.5 if 8 * triangle > CACHE_BYTES else 0.7) + 2 * n_outputs * size
        update = work(calls=20, elements=reading, matrix=triangle, held=2 * triangle)
        return (
            training.n_trials * self.trials_cost(training._replace(n_trials=1)) + n_updates * update
        )

    def drive_cost(self, n_steps: float) -> Cost:
        return self.trials_cost(TrialSize(1, round(n_steps * self.sample_ms)))

    def pulse(self, start: int, stop: int) -> Array:
        """Return s(t) for these steps of a trial, with shape (time, 1, 1)."""
        time_ms = np.arange(start, stop)[:, None, None] - self.lead_in_ms
        return self.pulse_height * ((time_ms >= -self.pulse_ms) & (time_ms < 0))

    def learning_steps(self, n_steps: int) -> range:
        """Return the steps of a trial after which weights learn a target of that length."""
        first = self.lead_in_ms + self.rls_every_ms - 1
        return range(first, self.lead_in_ms + n_steps, self.rls_every_ms)


def recurrent_weights(
    n_units: int, density: float, gain: float, streams: Streams
) -> sparse.csr_array:
    """Draw W, without self-connections."""
    rng = streams.rng("recurrent weights")
    weights = random_sparse(n_units, density, "normal", rng, self_connections=False)
    return weights * (gain / np.sqrt(density * n_units))


def named_trials(name: str, n_trials: int, streams: Streams) -> list[Streams]:
    """Return the random streams of each trial of one phase, such as "training"."""
    return [streams.child(f"{name} {trial}") for trial in range(n_trials)]


class Drive(Protocol):
    """Signals that a network receives besides the pulse."""

    @property
    def n_signals(self) -> int: ...

    def start_trials(self, trials: Sequence[Streams], n_steps: int) -> InputBlocks:
        """Return the signals, by step from the start of a trial."""

    def running(self, streams: Streams) -> Reservoir:
        """Return the signals without trials or a pulse: one row of them for each input."""


@lasting("pipeline.models.pulsed_network.PulsedGenerator")
@dataclass(frozen=True, eq=False)
class PulsedGenerator(PulsedTrials):
    """A drawn network and its readout W_out (output, unit). The pulse is its last input."""

    model: PulsedNetwork
    network: RateNetwork
    drive: Drive | None
    readout: Array
    streams: Streams

    steps_per_output_block = 1000

    def __post_init__(self) -> None:
        require_sizes(self, self.network, n_units=self.model.n_units)
        require_shapes(self, readout=(None, self.model.n_units))
        require_sizes(self, self.network, n_outputs=self.n_outputs)
        precisions = {self.readout.dtype, self.network.step_matrix.dtype}
        require_fit(precisions == {np.dtype(self.model.precision)}, self, "its precisions differ")
        n_inputs = 1 + (self.drive.n_signals if self.drive else 0)
        require_shapes(self.network, input_weights=(None, n_inputs))

    def inputs(self, n_steps: int, trials: Sequence[Streams]) -> InputBlocks:
        """Return those of the lead-in, and then of `n_steps`."""
        n_steps += self.model.lead_in_ms
        signals = self.drive.start_trials(trials, n_steps) if self.drive else None

        def inputs(start: int, stop: int) -> Array:
            if signals is None:
                return self.model.pulse(start, stop)
            drive = signals(start, stop)
            joined = np.empty((stop - start, drive.shape[1] + 1, drive.shape[2]))
            joined[:, :-1], joined[:, -1:] = drive, self.model.pulse(start, stop)
            return joined

        return inputs

    def training_features(self, n_trials: int, times_ms: range) -> Iterator[Array]:
        trials = named_trials("training", n_trials, self.streams)
        rates = (block.activity for block in self.sample(trials, times_ms, self.model.n_units))
        return regrouped(rates, len(times_ms), math.ceil(SAMPLES_PER_GRAM_UPDATE / n_trials))

    def test_blocks(self, n_steps: int, n_trials: int, n_traced_units: int) -> Iterator[Replay]:
        trials = named_trials("test", n_trials, self.streams)
        return self.sample(trials, range(1, n_steps + 1), n_traced_units)

    def sample(self, trials: Sequence[Streams], times_ms: range, n_units: int) -> Iterator[Replay]:
        """Run these trials, and yield these times, with the rates of the first `n_units`."""
        inputs, units = self.inputs(times_ms.stop - 1, trials), slice(n_units)
        n_steps = self.model.lead_in_ms + times_ms.stop - 1
        for block in run_trials(self.network, trials, inputs, n_steps, self.readout, units):
            ahead = self.model.lead_in_ms + times_ms.start - 1 - block.start
            rows = slice(ahead if ahead >= 0 else ahead % times_ms.step, None, times_ms.step)
            parts = block.outputs, block.rates, block.inputs[:, :-1]
            shape = len(block.rates[rows]), len(trials)
            yield Replay(*(np.broadcast_to(p[rows].mT, (*shape, p.shape[1])) for p in parts))

    def train_by_force(self, target: Array, n_trials: int) -> None:
        """Train the readout by recursive least squares, while its output is fed back."""
        model, every = self.model, self.model.rls_every_ms
        trials = named_trials("training", n_trials, self.streams)
        train_by_force(
            self.network,
            ((trial, self.inputs(len(target), [trial])) for trial in trials),
            model.learning_steps(len(target)),
            target[every - 1 :: every].astype(model.precision),
            model.rls_penalty,
            self.readout,
        )

    def train_readout(self, target: Array, n_trials: int, *, is_fed_back: bool) -> None:
        """Train all outputs on the target (time, output), by the faster of the exact methods."""
        if is_fed_back:
            self.train_by_force(target, n_trials)
        else:
            lengths = [len(target)] * target.shape[1]
            self.fit_by_ridge(self.model, lambda start, stop: target[start:stop], lengths, n_trials)


@lasting("pipeline.models.oscillators.SineBank")
@dataclass(frozen=True, eq=False)
class SineBank:
    """o(t) = sin(2π f t + φ), the same in every trial, with t = 0 at step `onset_step`."""

    frequencies_hz: Array
    phases: Array
    onset_step: int

    def __post_init__(self) -> None:
        require_shapes(self, frequencies_hz=(None,), phases=self.frequencies_hz.shape)

    @property
    def n_signals(self) -> int:
        return len(self.phases)

    def start_trials(self, trials: Sequence[Streams], n_steps: int) -> InputBlocks:
        return lambda start, stop: self.signals(start, stop)[..., None]

    def running(self, streams: Streams) -> "RunningSines":
        return RunningSines(self)

    def signals(self, start: int, stop: int) -> Array:
        time_s = (np.arange(start, stop) - self.onset_step)[:, None] * STEP_S
        return np.sin(2 * np.pi * self.frequencies_hz * time_s + self.phases)


@lasting("pipeline.models.odrc_oscillators.RunningSines")
@dataclass(eq=False)
class RunningSines:
    bank: SineBank
    step: int = 0

    @property
    def n_features(self) -> int:
        return self.bank.n_signals

    def reset(self) -> None:
        self.step = 0

    def drive(self, inputs: Array) -> Array:
        self.step += len(inputs)
        return self.bank.signals(self.step - len(inputs), self.step)


def draw_sines(
    count: int, band_hz: tuple[float, float], onset_step: int, streams: Streams
) -> SineBank:
    """Draw frequencies uniformly from the band, and phases from the circle."""
    frequencies_hz = streams.rng("frequencies").uniform(*band_hz, count)
    return SineBank(frequencies_hz, streams.rng("phases").uniform(0, 2 * np.pi, count), onset_step)


@lasting("pipeline.models.oscillators.NeuralBank")
@dataclass(frozen=True, eq=False)
class NeuralBank(Bounded):
    """Small noise-free networks of `size` units, side by side. Each gives its first unit's rate.

    They start each trial from a new random state, so only the pulse puts them in phase.
    """

    model: PulsedNetwork
    network: RateNetwork
    size: Positive[int]

    def __post_init__(self) -> None:
        super().__post_init__()
        require_shapes(self.network, input_weights=(self.n_signals * self.size, 1))
        require_sizes(self, self.network, n_outputs=0)

    @property
    def n_signals(self) -> int:
        return self.network.n_units // self.size

    def start_trials(self, trials: Sequence[Streams], n_steps: int) -> InputBlocks:
        no_readout = np.empty((0, self.network.n_units), self.model.precision)
        own_trials = [trial.child("oscillators") for trial in trials]
        first_units, pulse = slice(None, None, self.size), self.model.pulse
        blocks = run_trials(self.network, own_trials, pulse, n_steps, no_readout, first_units)
        read = row_reader(block.rates.copy() for block in blocks)
        return lambda start, stop: read(stop - start)

    def running(self, streams: Streams) -> RateReservoir:
        first_units = np.arange(0, self.network.n_units, self.size)
        return RateReservoir(self.network, first_units, 1, streams.child("oscillators"))


def draw_neural_oscillators(
    model: PulsedNetwork, size: int, gain: float, tau_ms: float, draws: Sequence[Streams]
) -> NeuralBank:
    """Draw one network from each of the streams, with the model's density and pulse."""
    weights = [recurrent_weights(size, model.density, gain, draw) for draw in draws]
    from_pulse = [dense_weights("pulse", size, 1, model.g_pulse, draw) for draw in draws]
    network = RateNetwork.from_weights(
        weights=sparse.block_diag(weights, format="csr"),
        input_weights=np.vstack(from_pulse),
        feedback_weights=np.empty((size * len(draws), 0)),
        dt_over_tau=1 / tau_ms,
        noise_std=0.0,
        precision=model.precision,
    )
    return NeuralBank(model, network, size)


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

    n_oscillators: NonNegative[int]
    g_oscillators: NonNegative[float]
    g_feedback: NonNegative[float]

    n_loops: ClassVar[int] = 1  # how many networks take each step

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
        is_fed_back, size = self.g_feedback > 0, self.n_units
        cost = self.readout_cost(n_outputs, training, is_fed_back=is_fed_back)
        cost += self.trials_cost(test)
        training_steps, test_steps = (self.lead_in_ms + t.n_steps for t in (training, test))
        n_steps = training_steps * (training.n_trials if is_fed_back else 1) + test_steps
        n_trial_steps = training_steps * training.n_trials + test_steps * test.n_trials
        n_samples = math.prod(training) / self.rls_every_ms
        n_read = size**2 * (2 * self.density * n_trial_steps + (n_samples if is_fed_back else 0))
        host = work(
            functions=size * n_trial_steps if self.noise_std else 0,
            elements=0 if is_fed_back else 12 * size * n_samples,
        )
        n_bytes = n_read * np.dtype(self.precision).itemsize
        return cost.with_twin(self.n_loops * n_steps, n_bytes, host.cpu_s)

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
        generator.fit_by_ridge(self, targets, lengths, n_trials)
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

    oscillator_units: Positive[int]
    oscillator_g: Positive[float]
    oscillator_tau_ms: float
    min_span: float
    probe_window_ms: tuple[int, int]

    n_loops: ClassVar[int] = 2

    def __post_init__(self) -> None:
        super().__post_init__()
        remedy = "must be at least the step of 1 ms"
        require(self.oscillator_tau_ms >= 1, self, "oscillator_tau_ms", remedy)
        require(0 <= self.min_span < 2, self, "min_span", "choose 0 <= min_span < 2, tanh's range")
        start_ms, stop_ms = self.probe_window_ms
        require(0 <= start_ms < stop_ms, self, "probe_window_ms", "choose 0 <= start < stop")

    def draw_oscillators(self, streams: Streams) -> Drive:
        # Single precision slows down badly as a failing candidate decays towards 0.
        prober = replace(self, precision="float64")
        accepted: list[Streams] = []
        n_allowed = MAX_CANDIDATES_PER_OSCILLATOR * self.n_oscillators
        for first in range(0, n_allowed, CANDIDATES_PER_PROBE):
            numbers = range(first, first + CANDIDATES_PER_PROBE)
            candidates = [streams.child(f"oscillator {number}") for number in numbers]
            accepted += compress(candidates, prober._spans(candidates) > self.min_span)
            if len(accepted) >= self.n_oscillators:
                return self._bank(accepted[: self.n_oscillators])
        raise UnusableNetworkError(f"only {len(accepted)} of {n_allowed} small networks oscillate")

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
