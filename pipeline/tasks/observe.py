"""A system's variables from its observed ones: the others now, or their future in closed loop."""

import copy
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from pipeline.core.capabilities import (
    InputDriven,
    LocallyRead,
    PhaseReporting,
    offers,
    require_capability,
)
from pipeline.core.components import Observations, Signal, TrainedObservations
from pipeline.core.cost import Cost, driving, n_channels_of, sampling, work
from pipeline.core.errors import (
    Bounded,
    InputError,
    NonNegative,
    Positive,
    require,
    require_non_negative,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams
from pipeline.readouts.driven import (
    STEP_CALLS,
    DrivenModel,
    Fit,
    Scaling,
    ScalingRule,
    TrainedReservoir,
    read_out,
)

N_REFERENCE_STRETCHES = 3


def require_channel_numbers(owner: object, *fields: str) -> None:
    """Refuse a list of channels that is empty, or has a negative or a repeated number."""
    require_non_negative(owner, *fields)
    for field in fields:
        numbers = getattr(owner, field) or ()
        require(len(set(numbers)) == len(numbers), owner, field, "names a channel twice")


def random_stretch(signal: Signal, n_steps: int, max_skipped_steps: int, streams: Streams) -> Array:
    """Return samples that start at a random step, up to the given one."""
    start = int(streams.rng("stretch").integers(max_skipped_steps + 1))
    return signal.sample(max_skipped_steps + n_steps)[start : start + n_steps]


def existing_channels(setting: str, numbers: tuple[int, ...], n_channels: int) -> list[int]:
    """Return the numbers, if a signal with that many channels has them all."""
    if max(numbers) >= n_channels:
        raise InputError(
            f"{setting}={list(numbers)}: the signal has {n_channels} channels, numbered from 0 "
            f"to {n_channels - 1}"
        )
    return list(numbers)


@lasting("pipeline.tasks.observe.Observer")
@dataclass(frozen=True, kw_only=True)
class Observer(Bounded):
    """The reservoir observer of Lu et al. 2017. It hears its inputs in the test too.

    Time counts from the end of training, and values are in the signal's own units. A reservoir of
    oscillators also reports its `phase_shift` over the whole run; for any other that is empty.

    Parameters
    ----------
    inputs : tuple of int
        The channels that are heard, numbered from 0.
    columns : tuple of int or None
        The channels that are reconstructed; None takes all the others.
    scaling : {"range", "standard"}
        Each channel is scaled to ±1, or standardised, by its samples before the test.
    max_skipped_steps : int
        Each seed skips a random number of the signal's first samples, up to this.
    """

    signal: Signal
    inputs: tuple[int, ...]
    columns: tuple[int, ...] | None
    n_train_steps: Positive[int]
    n_test_steps: int
    scaling: ScalingRule
    fit: Fit
    max_skipped_steps: NonNegative[int] = 0

    observes = ("target", "output", "phase_shift", "n_draws", "n_features", "n_inputs")

    def __post_init__(self) -> None:
        super().__post_init__()
        require_channel_numbers(self, "inputs", "columns")
        remedy = "must be at least 3, since any fewer correlate perfectly"
        require(self.n_test_steps >= 3, self, "n_test_steps", remedy)

    def check(self, model: object) -> None:
        require_capability(model, InputDriven)

    def run_cost(self, model: Any) -> Cost:
        n_steps = self.fit.washout_steps + self.n_train_steps + self.n_test_steps
        n_channels, size = n_channels_of(self.signal), model.n_features
        return (
            sampling(self.signal, self.max_skipped_steps + n_steps)
            + driving(model, n_steps)
            + self.fit.train_cost(size, n_channels, self.n_train_steps)
            + work(held=n_steps * (2 * n_channels + size / 10))  # and the phases, if any
        )

    def run(self, model: DrivenModel, streams: Streams) -> Observations:
        split = self.fit.washout_steps + self.n_train_steps
        samples = random_stretch(
            self.signal, split + self.n_test_steps, self.max_skipped_steps, streams
        )
        heard, hidden = self._channels(samples.shape[1])
        input_scaling = Scaling.of(samples[:split, heard], self.scaling)
        output_scaling = Scaling.of(samples[:split, hidden], self.scaling)
        inputs = input_scaling.apply(samples[:, heard])
        targets = output_scaling.apply(samples[:split, hidden])

        reservoir = model.reservoir(len(heard), streams)
        oscillators: Any = reservoir if offers(reservoir, PhaseReporting) else None
        shifts: list[Array] = []

        def drive(block: Array) -> Array:
            features = reservoir.drive(block)
            if oscillators:
                shifts.append(oscillators.phase_shifts.astype(np.float32))
            return features

        readout = self.fit.train(drive, model.n_features, inputs[:split], targets)
        output = output_scaling.undo(read_out(drive, readout, inputs[split:]))

        time = (np.arange(len(samples)) - split) * self.signal.sample_interval
        axes = {"time": time[split:], "channel": np.array(hidden)}
        phase_shift = np.concatenate(shifts) if shifts else np.zeros((len(time), 0))
        observations = {
            "target": Series(samples[split:, hidden], axes),
            "output": Series(output, axes),
            "phase_shift": Series(phase_shift, {"time": time, "oscillator": None}),
            "n_draws": Series(oscillators.n_draws if oscillators else 1.0),
            "n_features": Series(model.n_features),
            "n_inputs": Series(len(heard)),
        }
        trained = TrainedReservoir(reservoir, readout, input_scaling, output_scaling)
        return TrainedObservations(observations, trained)

    def _channels(self, n_channels: int) -> tuple[list[int], list[int]]:
        heard = existing_channels("task.inputs", self.inputs, n_channels)
        if self.columns is not None:
            return heard, existing_channels("task.columns", self.columns, n_channels)
        if len(heard) == n_channels:
            raise InputError(f"task.inputs={heard}: no channel is left to reconstruct")
        return heard, [channel for channel in range(n_channels) if channel not in heard]


@lasting("pipeline.tasks.predict.ClosedLoopPrediction")
@dataclass(frozen=True, kw_only=True)
class ClosedLoopPrediction(Bounded):
    """The protocol of Pathak et al. 2018: learn to predict one step, and then run free.

    The first trial starts where training ends. For each further one, the trained reservoir hears
    `trial_spacing_steps` more true samples. Time counts from a trial's last true sample, which
    `persistence` repeats. Values are in the signal's own units.

    The metrics of an attractor need a long test. Their `reference` is three true stretches of its
    length: further ones with `runs_on`, and otherwise the end of training, if that is long enough.

    Parameters
    ----------
    columns : tuple of int or None
        The channels that are heard and predicted, numbered from 0; None takes all.
    input_noise : float
        δ: in training, each scaled input is multiplied by 1 + δ N(0, 1). The targets stay clean.
    max_skipped_steps : int
        Each seed skips a random number of the signal's first samples, up to this.
    runs_on : bool
        Whether the first trial runs free for as long again, when it has long lost the true orbit.
        The metrics of a continuation compare that part too, as Pathak et al. 2017 do.
    """

    signal: Signal
    columns: tuple[int, ...] | None
    n_train_steps: Positive[int]
    n_test_steps: Positive[int]
    n_trials: Positive[int]
    trial_spacing_steps: Positive[int]
    input_noise: NonNegative[float]
    scaling: ScalingRule
    fit: Fit
    max_skipped_steps: NonNegative[int] = 0
    runs_on: bool = False

    observes_with: ClassVar = {"task.runs_on=true": ("later_output", "reference")}

    @property
    def observes(self) -> tuple[str, ...]:
        always = ("target", "output", "persistence", "training_std", "sample_interval")
        if self.runs_on:
            return (*always, "reference", "later_output")
        has_stretches = N_REFERENCE_STRETCHES * self.n_test_steps <= self.n_train_steps
        return (*always, "reference") if has_stretches else always

    def __post_init__(self) -> None:
        super().__post_init__()
        require_channel_numbers(self, "columns")

    def check(self, model: object) -> None:
        require_capability(model, InputDriven)

    def run_cost(self, model: Any) -> Cost:
        n_heard = (
            self.fit.washout_steps
            + self.n_train_steps
            + (self.n_trials - 1) * self.trial_spacing_steps
        )
        n_free = (self.n_trials + self.runs_on) * self.n_test_steps
        n_later = (1 + self.runs_on * N_REFERENCE_STRETCHES) * self.n_test_steps
        n_groups = getattr(model, "n_groups", 1)
        n_channels, size = n_channels_of(self.signal), model.n_features
        step = work(calls=STEP_CALLS * n_groups, elements=n_channels * size / 2)
        return (
            sampling(self.signal, self.max_skipped_steps + n_heard + n_later)
            + driving(model, n_heard + n_free)
            + n_groups
            * self.fit.train_cost(size // n_groups, n_channels // n_groups, self.n_train_steps)
            + n_free * step
            + work(held=n_channels * (5 * (n_heard + n_free) + 2 * n_later) + 3000 * size)
        )

    def run(self, model: Any, streams: Streams) -> Observations:
        split = self.fit.washout_steps + self.n_train_steps
        starts = split + self.trial_spacing_steps * np.arange(self.n_trials)
        n_compared = N_REFERENCE_STRETCHES * self.n_test_steps
        n_steps = int(starts[-1]) + 1 + self.n_test_steps + self.runs_on * n_compared
        samples = random_stretch(self.signal, n_steps, self.max_skipped_steps, streams)
        wanted = self.columns or tuple(range(samples.shape[1]))
        channels = existing_channels("task.columns", wanted, samples.shape[1])
        samples = samples[:, channels]

        scaling = Scaling.of(samples[: split + 1], self.scaling)
        known = scaling.apply(samples[: split + 1])
        noise = self.input_noise * streams.rng("input noise").standard_normal(known[:-1].shape)
        reservoir = model.reservoir(len(channels), streams)
        groups = model.readout_groups(len(channels)) if offers(model, LocallyRead) else None
        readout = self.fit.train(
            reservoir.drive, model.n_features, known[:-1] * (1 + noise), known[1:], groups
        )
        trained = TrainedReservoir(reservoir, readout, scaling, scaling)

        outputs = []
        for start in starts:
            if start > split:
                trained.predict(samples[start - self.trial_spacing_steps : start])
            n_free = self.n_test_steps * (2 if self.runs_on and start == split else 1)
            outputs.append(copy.deepcopy(trained).generate(samples[start], n_free))
        later, outputs[0] = outputs[0][self.n_test_steps :], outputs[0][: self.n_test_steps]

        ahead = np.arange(1, self.n_test_steps + 1)
        axes = {"time": ahead * self.signal.sample_interval, "trial": None, "channel": channels}
        target = samples[ahead[:, None] + starts]
        observations = {
            "target": Series(target, axes),
            "output": Series(np.stack(outputs, axis=1), axes),
            "persistence": Series(np.broadcast_to(samples[starts], target.shape), axes),
            "training_std": Series(samples[: split + 1].std(axis=0), {"channel": channels}),
            "sample_interval": Series(self.signal.sample_interval),
        }
        if "reference" in self.observes:
            compared = (samples if self.runs_on else samples[:split])[-n_compared:]
            observations["reference"] = Series(
                np.stack(np.split(compared, N_REFERENCE_STRETCHES), axis=1),
                {"sample": None, "stretch": None, "channel": channels},
            )
        if self.runs_on:
            later_time = (self.n_test_steps + ahead) * self.signal.sample_interval
            observations["later_output"] = Series(later[:, None], {**axes, "time": later_time})
        return TrainedObservations(observations, trained)
