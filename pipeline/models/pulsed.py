"""What every rate network that a pulse sets going has in common, and how it can hear a series."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.sparse import csr_array

from pipeline.core.capabilities import Replay, Reservoir, Targets
from pipeline.core.cost import Cost, work
from pipeline.core.errors import (
    Bounded,
    NonNegative,
    Positive,
    require,
    require_places,
    require_shapes,
    require_sizes,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.fed_back_rates import RateNetwork, row_reader
from pipeline.readouts.open_loop import SolverName, train_readouts


@lasting("pipeline.models.rate_reservoir.RateReservoir")
@dataclass(eq=False)
class RateReservoir(Bounded):
    """Each input is held for `sample_steps`. The rates of `read_units` are then the features.

    The network's further inputs are a 1 if it `has_bias`, and what `oscillators` give in silence.
    Without a state and a noise stream, it starts anew, from x ~ U(−1, 1).
    """

    network: RateNetwork
    read_units: Array
    sample_steps: Positive[int]
    streams: Streams
    oscillators: Reservoir | None = None
    has_bias: bool = False
    state: Array | None = None
    noise_rng: np.random.Generator | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_places(self, "read_units", self.network.n_units)
        require_sizes(self, self.network, n_outputs=0)
        if self.state is None or self.noise_rng is None:
            self.reset()
        require_shapes(self, state=(self.network.n_units, 1))

    @property
    def n_inputs(self) -> int:
        n_further = self.has_bias + getattr(self.oscillators, "n_features", 0)
        return self.network.input_weights.shape[1] - n_further

    @property
    def n_features(self) -> int:
        return len(self.read_units)

    def reset(self) -> None:
        self.state = self.streams.rng("initial state").uniform(-1, 1, (self.network.n_units, 1))
        self.noise_rng = self.streams.rng("noise")
        if self.oscillators:
            self.oscillators.reset()

    def drive(self, inputs: Array) -> Array:
        assert self.state is not None
        assert self.noise_rng is not None
        every, constant = self.sample_steps, np.ones((len(inputs), int(self.has_bias)))
        heard = np.repeat(np.hstack([inputs, constant]), every, axis=0)
        if self.oscillators:
            heard = np.hstack([heard, self.oscillators.drive(np.zeros((len(heard), 1)))])
        no_readout = np.empty((0, self.network.n_units), self.network.step_matrix.dtype)
        features = [np.empty((0, self.n_features))]
        self.state = self.state.copy()  # a copy of this reservoir may share the array
        for block in self.network.advance(
            self.state, [self.noise_rng], lambda a, b: heard[a:b, :, None], len(heard), no_readout
        ):
            features.append(
                block.rates[(every - 1 - block.start) % every :: every, self.read_units, 0]
            )
        return np.concatenate(features)


@dataclass(frozen=True, kw_only=True)
class PulsedUnits(Bounded):
    """A trial starts `lead_in_ms` before time 0, from x ~ U(−1, 1), and the pulse ends at time 0.

    Parameters
    ----------
    noise_std : float
        I₀, for each unit and step.
    rls_penalty : float
        α: recursive least squares starts from P = I / α.
    input_scale, input_bias, sample_ms
        Our extension, for the tasks with an input series. Each sample is held for `sample_ms`, and
        enters every unit beside the pulse, by weights from N(0, input_scale² / channels). Each unit
        also gets a constant from N(0, input_bias²), without which its rate is odd in the series.
    """

    n_units: Positive[int]
    tau_ms: float
    noise_std: NonNegative[float]
    lead_in_ms: int
    pulse_ms: NonNegative[int]
    pulse_height: float
    rls_penalty: Positive[float]
    rls_every_ms: Positive[int]
    input_scale: Positive[float] = 1.0
    input_bias: NonNegative[float] = 0.5
    sample_ms: Positive[int] = 5

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.tau_ms >= 1, self, "tau_ms", "must be at least the step of 1 ms")
        require(self.lead_in_ms >= self.pulse_ms, self, "lead_in_ms", "must be at least pulse_ms")

    def stepping_cost(self, n_sources: float, n_trials: int) -> Cost:
        """Return the cost of a step of `RateNetwork`, whose trials share the reading of weights."""
        n_entries, n_states = self.n_units * (n_sources + 1), self.n_units * n_trials
        n_functions = n_states * (1 + 2 * bool(self.noise_std))
        return work(
            calls=12,
            sparse=0.65 * n_entries * (1 + n_trials),
            functions=n_functions,
            held=3 * n_entries,
        )

    def driven(
        self,
        weights: csr_array,
        read_units: Array,
        n_inputs: int,
        streams: Streams,
        rhythm: tuple[Reservoir, Array] | None = None,
    ) -> RateReservoir:
        """Return these units as a reservoir. `rhythm` has oscillators, and their weights."""
        from_inputs = dense_weights("series", self.n_units, n_inputs, self.input_scale, streams)
        bias = dense_weights("bias", self.n_units, 1, self.input_bias, streams)
        oscillators, from_oscillators = rhythm or (None, np.empty((self.n_units, 0)))
        network = RateNetwork.from_weights(
            weights=weights,
            input_weights=np.hstack([from_inputs, bias, from_oscillators]),
            feedback_weights=np.empty((self.n_units, 0)),
            dt_over_tau=1 / self.tau_ms,
            noise_std=self.noise_std,
            precision=weights.dtype,
        )
        return RateReservoir(
            network, read_units, self.sample_ms, streams.child("driven"), oscillators, has_bias=True
        )


def dense_weights(name: str, n_units: int, fan_in: int, gain: float, streams: Streams) -> Array:
    """Draw the weights (unit, source) from the named sources. Fewer sources keep the first."""
    draws = streams.rng(f"{name} weights").standard_normal((fan_in, n_units)).T
    return draws * gain / np.sqrt(max(fan_in, 1))


class PulsedTrials(ABC):
    """A drawn network and its readout W_out (output, feature), whichever kernel runs it."""

    readout: Array
    steps_per_output_block: ClassVar[int]

    @abstractmethod
    def training_features(self, n_trials: int, times_ms: range) -> Iterator[Array]:
        """Run the training trials, and yield these times in blocks (time, trial, feature)."""

    @abstractmethod
    def test_blocks(self, n_steps: int, n_trials: int, n_traced_units: int) -> Iterator[Replay]:
        """Run the test trials, and yield blocks of steps, each valid until the next."""

    @property
    def n_outputs(self) -> int:
        return len(self.readout)

    def fit_by_ridge(
        self,
        model: PulsedUnits,
        targets: Targets,
        lengths: Sequence[int],
        n_trials: int,
        solver: SolverName = "ridge",
    ) -> None:
        """Find the readout at which recursive least squares ends if nothing is fed back."""
        times_ms = range(model.rls_every_ms, max(lengths) + 1, model.rls_every_ms)
        self.readout[:] = train_readouts(
            self.training_features(n_trials, times_ms),
            targets,
            lengths,
            n_features=self.readout.shape[1],
            every_ms=model.rls_every_ms,
            penalty=model.rls_penalty,
            solver=solver,
        )

    def stream_outputs(self, n_steps: int, n_trials: int) -> Iterator[Array]:
        outputs = (block.output for block in self.test_blocks(n_steps, n_trials, 0))
        return regrouped(outputs, n_steps, self.steps_per_output_block)

    def replay(self, n_steps: int, n_trials: int, n_traced_units: int = 0) -> Replay:
        traces: list[Array] = []
        start, n_signals = 0, None if n_traced_units else 0
        for block in self.test_blocks(n_steps, n_trials, n_traced_units):
            parts = block.output, block.activity, block.drive[..., :n_signals]
            traces = traces or [np.empty((n_steps, *part.shape[1:])) for part in parts]
            for trace, part in zip(traces, parts, strict=True):
                trace[start : start + len(part)] = part
            start += len(block.output)
        return Replay(*traces)


def regrouped(blocks: Iterator[Array], n_rows: int, size: int) -> Iterator[Array]:
    read = row_reader(np.array(block, float, order="C") for block in blocks)
    return (read(min(size, n_rows - start)) for start in range(0, n_rows, size))
