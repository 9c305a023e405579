"""Predicting each beat of a rhythm before it sounds (Yuan, Wiggins and Botteldooren 2024)."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from pipeline.core.capabilities import (
    BatchDriven,
    InputDriven,
    Tapping,
    Tunable,
    offers,
    own_way_or,
    require_capability,
)
from pipeline.core.components import Observations, TrainedObservations
from pipeline.core.cost import Cost, stated, work
from pipeline.core.errors import (
    Bounded,
    FieldError,
    NonNegative,
    Positive,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.recording import Events
from pipeline.core.series import Array, Series
from pipeline.core.streams import Streams
from pipeline.readouts.driven import Copying
from pipeline.readouts.solvers import GradientDescent, RidgeRegression, Solver
from pipeline.signals.beats import RandomRhythms, pulse_train
from pipeline.tasks.beat_predictor import (
    BeatPredictor,
    DynamicSelection,
    Listening,
    SpeedAdaptation,
)

Adaptation = Literal["c", "k", "c_and_k", "passive_k", "c_and_passive_k"]


class Adapts(NamedTuple):
    speed: bool
    damping: bool
    may_amplify: bool = True


ADAPTATIONS: dict[Adaptation, Adapts] = {
    "c": Adapts(speed=True, damping=False),
    "k": Adapts(speed=False, damping=True),
    "c_and_k": Adapts(speed=True, damping=True),
    "passive_k": Adapts(speed=False, damping=True, may_amplify=False),
    "c_and_passive_k": Adapts(speed=True, damping=True, may_amplify=False),
}
FIXED = "fixed"
FIRST_BEAT_S = 0.3
MIN_SCORED_BEATS = 3
MAX_TEST_S = 3600
MAX_STEPS = 10_000_000  # of one rhythm
SHUFFLED_ROWS = 1000  # of each sample in a batch; the readout sees them in random order
DRIVEN_ROWS = 25  # so few that they are still in the cache when they are copied


@lasting("pipeline.tasks.beats.BeatPrediction")
@dataclass(frozen=True, kw_only=True)
class BeatPrediction(Bounded):
    """Train a readout to give the pulse train `horizon_ms` ahead, and test it on other rhythms.

    One trained readout is tested in several tunings: "fixed", each of `adaptations`, and each of
    `speed_changes`. A model that taps by itself is not trained; its taps are sounded as pulses.

    Observations have the axis `interval_ms`, the median interval of each test rhythm. `output`
    (time_s, tuning, interval_ms) is what was predicted for each moment, `target` what was heard,
    and `beat_s` the scored beats. `speed` is the factor on c, and `strength` the root mean square
    of each feature, by row and column.

    Parameters
    ----------
    beat_times_s : tuple of float or None
        One rhythm to test, in place of the metronomes of `intervals_ms` and `test_duration_s`.
    settling_s : float
        Beats are scored from this long after the first.
    horizon_ms : float
        It is rounded to whole steps.
    batch_size, stride : int
        The training samples that run together, and the steps from one training row to the next.
    penalty : float
        Of ridge regression, on the mean squared error.
    adaptations : tuple or None
        c is adapted by `speed_adaptation`, and k by `selection`. A passive k never falls below its
        starting value. None is "c_and_k" for a model that can be retuned, and otherwise nothing.
    speed_changes : tuple of float
        Constant changes of c, as shares. The tuning of 0.1 is named "c_times_1.1".
    window_steps : int
        The steps from one adaptation to the next.
    """

    intervals_ms: Positive[tuple[float, ...]]
    test_duration_s: Positive[float]
    beat_times_s: tuple[float, ...] | None = None
    settling_s: NonNegative[float]
    step_ms: Positive[float]
    horizon_ms: float
    pulse_width_ms: float
    training: RandomRhythms
    batch_size: Positive[int]
    stride: Positive[int]
    readout: Literal["sgd", "ridge"]
    learning_rate: Positive[float]
    minibatch_size: Positive[int]
    penalty: NonNegative[float]
    adaptations: tuple[Adaptation, ...] | None
    speed_changes: tuple[float, ...]
    window_steps: Positive[int]
    speed_adaptation: SpeedAdaptation
    selection: DynamicSelection

    observes = ("output", "target", "beat_s", "speed", "strength")
    beats_field = "beat_times_s"  # what an error in the beats names

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.horizon_ms >= self.step_ms, self, "horizon_ms", "must be at least step_ms")
        is_resolved = self.pulse_width_ms >= 4 * self.step_ms
        require(is_resolved, self, "pulse_width_ms", "must be at least 4 times step_ms")
        is_trainable = 1e3 * self.training.duration_s > self.horizon_ms
        require(is_trainable, self, "horizon_ms", "must be shorter than training.duration_s")
        remedy = f"a beat needs 2 steps, also at training.bpm={self.training.bpm[1]:g}"
        require(2 * self.step_ms * self.training.bpm[1] <= 60e3, self, "step_ms", remedy)
        is_small = all(0 < abs(change) < 1 for change in self.speed_changes)
        require(is_small, self, "speed_changes", "choose shares between -1 and 1, other than 0")
        for field in ("intervals_ms", "adaptations", "speed_changes"):
            values = getattr(self, field) or ()
            require(len(set(values)) == len(values), self, field, "name each value once")
        if self.beat_times_s is None:
            self._check_metronomes()
        else:
            self._check_beats(np.asarray(self.beat_times_s, float))
        longest_s = max(self.training.duration_s, (self.beat_times_s or [self.test_duration_s])[-1])
        remedy = f"a rhythm of {longest_s:g} s would have over {MAX_STEPS:,} steps"
        require(1e3 * longest_s <= MAX_STEPS * self.step_ms, self, "step_ms", remedy)

    def _check_metronomes(self) -> None:
        is_apart = 2 * min(self.intervals_ms) > self.pulse_width_ms
        require(is_apart, self, "intervals_ms", "must be above half of pulse_width_ms")
        needed_s = FIRST_BEAT_S + self.settling_s + MIN_SCORED_BEATS * max(self.intervals_ms) / 1e3
        remedy = f"choose from {needed_s:g} to {MAX_TEST_S}, or lower settling_s"
        require(needed_s <= self.test_duration_s <= MAX_TEST_S, self, "test_duration_s", remedy)

    def _check_beats(self, times_s: Array) -> None:
        if len(outside := times_s[~((times_s >= 0) & (times_s <= MAX_TEST_S))]):
            remedy = f"give seconds from 0 to {MAX_TEST_S}"
            raise FieldError(self.beats_field, f"{outside[0]:g}", remedy)
        if len(close := np.flatnonzero(2e3 * np.diff(times_s) <= self.pulse_width_ms)):
            raise FieldError(
                self.beats_field,
                f"{times_s[close[0]]:g}, {times_s[close[0] + 1]:g}",
                f"times must rise, by more than half of pulse_width_ms ({self.pulse_width_ms:g})",
            )
        if len(times_s) == 0 or len(self._scored(times_s)) < MIN_SCORED_BEATS:
            raise FieldError(
                self.beats_field,
                f"{len(times_s)} beats",
                f"give at least {MIN_SCORED_BEATS} that come settling_s ({self.settling_s:g}) "
                "after the first, or lower settling_s",
            )

    @property
    def horizon_steps(self) -> int:
        return round(self.horizon_ms / self.step_ms)

    def rhythms(self) -> dict[float, Array]:
        """Return the beat times of each test rhythm, by its median interval in milliseconds."""
        if self.beat_times_s is not None:
            times_s = np.asarray(self.beat_times_s, float)
            return {round(1e3 * float(np.median(np.diff(times_s)))): times_s}
        return {
            ms: np.arange(FIRST_BEAT_S, self.test_duration_s, ms / 1e3) for ms in self.intervals_ms
        }

    def time_s(self, duration_s: float) -> Array:
        return np.arange(round(1e3 * duration_s / self.step_ms)) * self.step_ms / 1e3

    def test_time_s(self) -> Array:
        """Return the times of the test, which ends half an interval after the last beat."""
        ends_s = [1.5 * beats_s[-1] - 0.5 * beats_s[-2] for beats_s in self.rhythms().values()]
        return self.time_s(max(ends_s) + 2e-3 * self.step_ms)

    def tunings(self, model: object) -> dict[str, dict[str, Any]]:
        """Return the options of `BeatPredictor.listen` for each tuning, by its name."""
        by_default: tuple[Adaptation, ...] = ("c_and_k",) if offers(model, Tunable) else ()
        tunings: dict[str, dict[str, Any]] = {FIXED: {}}
        for name in by_default if self.adaptations is None else self.adaptations:
            adapts = ADAPTATIONS[name]
            tunings[name] = {
                "speed_adaptation": self.speed_adaptation if adapts.speed else None,
                "selection": self.selection if adapts.damping else None,
                "may_amplify": adapts.may_amplify,
            }
        return tunings | {f"c_times_{1 + s:g}": {"speed_change": s} for s in self.speed_changes}

    def check(self, model: Any) -> None:
        require_capability(model, InputDriven, Tapping)
        if self.adaptations or self.speed_changes:
            require_capability(model, Tunable)

    def run_cost(self, model: Any) -> Cost:
        n_rhythms, n_tested = (
            len(self.rhythms()),
            len(self.test_time_s()) * len(self.tunings(model)),
        )
        records, size = (
            work(calls=4 * n_tested * n_rhythms, held=5 * n_tested * n_rhythms),
            model.n_features,
        )
        if offers(model, Tapping):
            return records
        batches, n_copies = (
            own_way_or(model, BatchDriven, Copying),
            min(self.batch_size, self.training.n_samples),
        )
        n_steps = self.training.n_samples * 1e3 * self.training.duration_s / self.step_ms
        row = work(calls=3, elements=3 * size, held=n_copies * SHUFFLED_ROWS * size)
        row += work(matrix=0.6 * size**2, held=3 * size**2) if self.readout == "ridge" else Cost()
        training = (
            stated(batches, "batch_cost", n_steps / n_copies, n_copies)
            + n_steps / self.stride * row
            + work(held=5 * n_steps / self.training.n_samples)
        )
        listening = n_tested * work(
            elements=8 * n_rhythms * size, held=5 * self.window_steps * n_rhythms * size
        )
        return training + stated(batches, "batch_cost", n_tested, n_rhythms) + listening + records

    def run(self, model: Any, streams: Streams) -> Observations:
        rhythms, time_s = self.rhythms(), self.test_time_s()
        heard, testing = self._pulses(list(rhythms.values()), time_s), streams.child("test")
        if offers(model, Tapping):
            taps_s = [
                model.tap_times_s(beats_s, time_s[-1], testing.child(f"{interval_ms:g}"))
                for interval_ms, beats_s in rhythms.items()
            ]
            output = self._pulses(taps_s, time_s)
            tapped = Listening(output, np.ones(heard.shape), np.sqrt(np.mean(output**2, axis=0)))
            return self._observations({FIXED: tapped}, heard, (1, 1))
        predictor = self.train(model, streams)
        # Every tuning gets the same noise, so that they differ by the tuning alone.
        listenings = {
            name: predictor.listen(heard, testing, **options)
            for name, options in self.tunings(model).items()
        }
        shape = model.grid_shape if offers(model, Tunable) else (1, model.n_features)
        return TrainedObservations(self._observations(listenings, heard, shape), predictor)

    def train(self, model: Any, streams: Streams) -> BeatPredictor:
        """Pass once over the training samples. Memory does not grow with their number or length."""
        network = own_way_or(model, BatchDriven, Copying).network(1, streams)
        n_features = model.n_features
        samples = self.training.draw(streams.rng("training rhythms"))
        time_s = self.time_s(self.training.duration_s)
        learner = self._solver(n_features, len(samples) * len(time_s[:: self.stride]), streams)
        for first in range(0, len(samples), self.batch_size):
            rhythms = samples[first : first + self.batch_size]
            batch = network.batch(len(rhythms), streams.child(f"training {first}"))
            for block_s in _pieces(time_s, SHUFFLED_ROWS * self.stride):
                ahead_s = block_s[:: self.stride] + self.horizon_steps * self.step_ms / 1e3
                inputs = _pieces(self._pulses(rhythms, block_s), DRIVEN_ROWS * self.stride)
                features = np.empty((len(ahead_s), len(rhythms), n_features), np.float32)
                for rows, piece in zip(_pieces(features, DRIVEN_ROWS), inputs, strict=True):
                    rows[:] = batch.drive(piece[..., None], self.stride)
                targets = self._pulses(rhythms, ahead_s)
                learner.add(features.reshape(-1, n_features), targets.reshape(-1, 1))
        return BeatPredictor(
            network=network,
            readout=learner.readout(),
            horizon_steps=self.horizon_steps,
            window_steps=self.window_steps,
        )

    def _solver(self, n_features: int, n_rows: int, streams: Streams) -> Solver:
        if self.readout == "ridge":
            return RidgeRegression(n_features, 1, penalty=self.penalty * n_rows)
        order = streams.rng("training order")
        return GradientDescent(n_features, self.learning_rate, self.minibatch_size, order)

    def _pulses(self, rhythms: list[Array], time_s: Array) -> Array:
        return np.column_stack([pulse_train(r, time_s, self.pulse_width_ms / 1e3) for r in rhythms])

    def _scored(self, beats_s: Array) -> Array:
        return beats_s[beats_s >= beats_s[0] + self.settling_s]

    def _observations(
        self, listenings: dict[str, Listening], heard: Array, shape: tuple[int, int]
    ) -> Observations:
        rhythms, runs = self.rhythms(), listenings.values()
        scored_s = [self._scored(beats_s) for beats_s in rhythms.values()]
        time, rhythm = {"time_s": self.test_time_s()}, {"interval_ms": np.array(list(rhythms))}
        tested: dict[str, Any] = {"tuning": list(listenings), **rhythm}
        strengths = [run.strength.reshape(-1, *shape) for run in runs]
        owners = np.repeat(list(rhythms), [len(beats_s) for beats_s in scored_s])
        return {
            "output": Series(np.stack([run.output for run in runs], axis=1), time | tested),
            "target": Series(heard, time | rhythm),
            "beat_s": Series(np.concatenate(scored_s), {"interval_ms": owners}),
            "speed": Series(np.stack([run.speed for run in runs], axis=1), time | tested),
            "strength": Series(strengths, tested | {"row": None, "column": None}),
        }


def _pieces(rows: Array, length: int) -> list[Array]:
    return [rows[start : start + length] for start in range(0, len(rows), length)]


@lasting("pipeline.tasks.files.beats.PredictRecordedBeats")
@dataclass(frozen=True, kw_only=True)
class PredictRecordedBeats(BeatPrediction):
    """Training is on generated rhythms, so all of the file is held out.

    Parameters
    ----------
    n_beats : int or None
        Hear only so many of the first beats, as the trials of a search do.
    """

    data: Events
    n_beats: Positive[int | None] = None

    beats_field = "data"

    def __post_init__(self) -> None:
        object.__setattr__(self, "beat_times_s", tuple(self.data.times_s[: self.n_beats].tolist()))
        super().__post_init__()

    def rhythms(self) -> dict[float, Array]:
        """The whole file's interval names the scores, however many of its beats are heard."""
        (times_s,) = super().rhythms().values()
        return {round(1e3 * float(np.median(np.diff(self.data.times_s)))): times_s}

    @property
    def caution(self) -> str | None:
        """A tempo that the readout has never heard usually means a wrong unit or column."""
        bpm, (slowest, fastest) = 60 / np.median(np.diff(self.data.times_s)), self.training.bpm
        if (factor := max(slowest / bpm, bpm / fastest)) <= 1:
            return None
        return (
            f"The tempo of {bpm:.3g} BPM is {'far outside' if factor > 2 else 'outside'} "
            f"the trained {slowest:g} to {fastest:g}. Check that the times are in seconds, or set "
            "task.training.bpm."
        )
