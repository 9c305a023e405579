"""Filtering a user's noisy series, after learning from a clean one of the same kind."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np

from pipeline.core.capabilities import InputDriven, Invertible, require_capability
from pipeline.core.components import Observations, TrainedObservations
from pipeline.core.cost import Cost, driving
from pipeline.core.errors import (
    Bounded,
    Bounds,
    InputError,
    Positive,
    require,
    require_shapes,
)
from pipeline.core.identity import lasting
from pipeline.core.recording import Recordings, as_rows, each, magnitude
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams
from pipeline.readouts.driven import Scaling
from pipeline.readouts.observer import Mapper, trained_observer
from pipeline.readouts.tuning import MAX_WASHOUT_ROWS, tuning_cost
from pipeline.readouts.unsupervised import (
    StateFilter,
    filtering_cost,
    fit_readout,
    fitting_cost,
    process_covariance,
)
from pipeline.tasks.files.held_out import OBSERVED, TEST_SHARE_REMEDY, Split, by_row, rows_for
from pipeline.tasks.files.observe import linear_filter

TRAIN_NOISE = 0.01  # Yamada et al. 2025, for a signal of size 1
MIN_TRIPLES = 8


@lasting("pipeline.tasks.files.denoise.ReadoutFilter")
@dataclass(frozen=True, eq=False)
class ReadoutFilter:
    trained: Mapper

    def predict(self, noisy: Array) -> Array:
        """Filter a whole record (time, channel), each row from itself and those before it."""
        noisy = as_rows(noisy)
        self.trained.reset()
        # The mirrored start brings the reservoir near the state that the record would have left.
        self.trained.predict(noisy[MAX_WASHOUT_ROWS:0:-1])
        return self.trained.predict(noisy)


@lasting("pipeline.tasks.files.denoise.UnsupervisedFilter")
@dataclass(frozen=True, eq=False)
class UnsupervisedFilter:
    state_filter: StateFilter
    scaling: Scaling
    kind: Literal["kalman", "stationary", "error_feedback"]
    adaptation_rate: float

    def __post_init__(self) -> None:
        require_shapes(self.scaling, centre=self.state_filter.readout.shape[:1])

    def predict(self, noisy: Array) -> Array:
        """Filter a whole record (time, channel), each row from those before it."""
        inputs = self.scaling.accept(noisy)[:, None]
        states = self.state_filter.states(inputs, self.kind, self.adaptation_rate)
        return self.scaling.undo(states[:-1, 0] @ self.state_filter.readout.T)


@lasting("pipeline.tasks.files.denoise.DenoiseRecording", revision=2)
@dataclass(frozen=True, kw_only=True)
class DenoiseRecording(Bounded):
    """Learn from `train_data`, and filter `data`.

    The noisy file has no truth to score against. So the scores are on the end of the clean file,
    held out, with as much white noise added as the noisy file has.

    Parameters
    ----------
    filter : str
        "readout" trains a readout to undo added noise. The others are those of Yamada et al. 2025,
        which suit small linear networks.
    noise : float or None
        The noise's standard deviation, in the file's units. None estimates it for each channel.
    """

    data: Recordings
    train_data: Recordings
    filter: Literal["readout", "kalman", "stationary", "error_feedback"] = "readout"
    noise: Positive[float | None] = None
    adaptation_rate: Annotated[float, Bounds(at_least=0, at_most=1)] = 0.1
    test_share: float = 0.2

    observes = (*OBSERVED, "noise")

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 < self.test_share < 1, self, "test_share", TEST_SHARE_REMEDY)
        if len({r.values.shape[1] for r in each(self.data) + each(self.train_data)}) > 1:
            raise InputError("the two files need the same number of signal columns.")
        is_learnable = self.filter == "readout" or len(each(self.train_data)) == 1
        require(
            is_learnable, self, "filter", "this learns from one recording; readout takes several"
        )
        min(each(self.data), key=len).require_rows(10, "filtering")
        self.split.require_training(lambda n: rows_for(n, self.test_share), "training")
        if not np.all(self.noise_std() > 0):
            raise InputError(
                "task.data is no rougher than task.train_data, so its noise cannot be estimated. "
                "Swap the files, or give task.noise."
            )

    @property
    def split(self) -> Split:
        return Split.by_share(self.train_data, self.test_share)

    def noise_std(self) -> Array:
        """White noise of variance σ² adds 6 σ² to that of the second differences."""
        if self.noise:
            return np.full(each(self.data)[0].values.shape[1], self.noise)
        # A filled row lies on a straight line, and would count as one without noise.
        noisy = np.concatenate([np.diff(r.measured, 2, axis=0) for r in each(self.data)])
        clean = np.concatenate([np.diff(r.measured[:n], 2, axis=0) for r, n in self.split.pairs])
        if min(np.sum(~np.isnan(bends), axis=0).min() for bends in (noisy, clean)) < MIN_TRIPLES:
            raise InputError(
                "too few measured rows stand three in a row to estimate the noise. Give task.noise."
            )
        unit = magnitude(noisy)
        excess = np.nanvar(noisy / unit, axis=0) - np.nanvar(clean / unit, axis=0)
        return unit * np.sqrt(excess.clip(0) / 6)

    def check(self, model: object) -> None:
        require_capability(model, InputDriven if self.filter == "readout" else Invertible)

    def run_cost(self, model: Any) -> Cost:
        n_rows = sum(map(len, each(self.data) + each(self.train_data)))
        if self.filter == "readout":
            return 2 * tuning_cost(model, self.split.training, 1) + driving(model, n_rows)
        return fitting_cost(model, n_rows) + filtering_cost(model.n_features, n_rows, 1)

    def run(self, model: Any, streams: Streams) -> Observations:
        split, std, rng = self.split, self.noise_std(), streams.rng("noise")
        clean, training, tests, outputs = split.training, [], [], []
        for head, tail in zip(clean, split.test, strict=True):
            noise = std * rng.standard_normal((len(head) + len(tail), len(std)))
            training.append(head + noise[: len(head)])
            tests.append(tail + noise[len(head) :])
        trained = self._train(model, training, clean, streams)
        for head, test in zip(training, tests, strict=True):
            lead_in = head[-MAX_WASHOUT_ROWS:]
            outputs.append(trained.predict(np.concatenate([lead_in, test]))[len(lead_in) :])
        baselines = {
            "unfiltered": np.concatenate(tests),
            "linear_filter": linear_filter(training, clean, tests),
        }
        observations = split.observations(np.concatenate(outputs), baselines)
        filtered = [trained.predict(recording.values) for recording in each(self.data)]
        observations["prediction"] = by_row(np.concatenate(filtered), 0)
        return TrainedObservations({**observations, "noise": Series(std.mean())}, trained)

    def _train(
        self, model: Any, noisy: Sequence[Array], truths: Sequence[Array], streams: Streams
    ) -> ReadoutFilter | UnsupervisedFilter:
        if self.filter == "readout":
            reservoir = model.reservoir(truths[0].shape[1], streams)
            return ReadoutFilter(trained_observer([reservoir], noisy, truths))
        (clean,) = truths
        scaling, network = Scaling.of(clean, "range"), model.state_map(clean.shape[1], streams)
        noise = TRAIN_NOISE * streams.rng("training noise").standard_normal(clean.shape)
        states = network.trajectory(scaling.apply(clean) + noise)
        readout = fit_readout(states, network)
        state_filter = StateFilter(network, readout, process_covariance(states, network, readout))
        return UnsupervisedFilter(state_filter, scaling, self.filter, self.adaptation_rate)
