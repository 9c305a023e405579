"""A trained reservoir that predicts pulses, and the adaptations that retune it as it listens.

Both compare what has been heard (the target T) with what had been predicted for the same moments
(P), window by window. Signals have the axes (time, copy), and time is in steps.
"""

from dataclasses import dataclass
from typing import Literal, cast

import numpy as np
from scipy.signal import lfilter

from pipeline.core.capabilities import Network, TunableBatch
from pipeline.core.errors import (
    Bounded,
    NonNegative,
    Positive,
    require,
    require_shapes,
    require_sizes,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.readouts.solvers import LinearReadout


@lasting("pipeline.tasks.retuning.SpeedAdaptation")
@dataclass(frozen=True, kw_only=True)
class SpeedAdaptation(Bounded):
    """Algorithm 1: slow the waves if the prediction is early, and speed them up if it is late.

    Parameters
    ----------
    change, max_change : float
        δc, and the bound on the sum of the changes.
    rule : {"symmetric", "printed"}
        "symmetric" acts only if one error exceeds the other by `threshold`. "printed" speeds up
        whenever it does not slow down, and stops for good once the sum reaches +`max_change`.
    memory_steps : float
        τ of equations 4 to 7.
    pulse_height : float
        The height of a pulse in those equations. Their soft maximum is near the maximum only for
        signals far above 1.
    """

    change: Positive[float]
    max_change: float
    threshold: NonNegative[float]
    rule: Literal["symmetric", "printed"]
    memory_steps: Positive[float]
    pulse_height: Positive[float]

    def __post_init__(self) -> None:
        super().__post_init__()
        is_valid = self.change <= self.max_change < 1
        require(is_valid, self, "max_change", "choose change <= max_change < 1")


class Normaliser:
    """Equations 4 to 7: less the moving mean, over the moving soft maximum."""

    def __init__(self, memory_steps: float, n_copies: int) -> None:
        self.memory_steps = memory_steps
        self.mean = np.zeros(n_copies)
        self.soft_maximum = np.full(n_copies, -np.inf)

    def __call__(self, signal: Array) -> Array:
        retention = np.exp(-1 / self.memory_steps)
        means, _ = lfilter(
            [1 - retention], [1, -retention], signal, axis=0, zi=retention * self.mean[None]
        )
        ages = np.arange(1, len(signal) + 1)[:, None] / self.memory_steps
        # Summing logarithms keeps e^signal from overflowing.
        soft_maxima = np.logaddexp.accumulate([self.soft_maximum, *(signal + ages)])[1:] - ages
        self.mean, self.soft_maximum = means[-1], soft_maxima[-1]
        return (signal - means) / np.maximum(soft_maxima, 1)  # which starts at 0 in silence


class SpeedController:
    """`speed` is each copy's factor on c."""

    def __init__(self, settings: SpeedAdaptation, n_copies: int) -> None:
        self.settings = settings
        self.speed = np.ones(n_copies)
        self.net_changes = np.zeros(n_copies)
        self.normalise = Normaliser(settings.memory_steps, 2 * n_copies)
        self.previous = np.zeros((1, 2 * n_copies))

    def update(self, heard: Array, predicted: Array) -> None:
        settings = self.settings
        earliness = self.earliness(heard, predicted)
        most = np.floor(settings.max_change / settings.change + 1e-9)
        if settings.rule == "printed":
            wanted = np.where(earliness < settings.threshold, 1, -1) * (self.net_changes < most)
        else:
            wanted = -np.sign(earliness) * (np.abs(earliness) >= settings.threshold)
        allowed = wanted * (np.abs(self.net_changes + wanted) <= most)
        self.net_changes += allowed
        self.speed *= 1 + settings.change * allowed

    def earliness(self, heard: Array, predicted: Array) -> Array:
        """Take in the next window, and return its ε_early − ε_late."""
        both = self.normalise(self.settings.pulse_height * np.hstack([heard, predicted]))
        target, prediction = np.hsplit(both, 2)
        target_slope, slope = np.hsplit(np.diff(both, axis=0, prepend=self.previous), 2)
        self.previous = both[-1:]
        in_pulse = target > np.maximum(prediction, 0)
        early = in_pulse & (target_slope > 0) & (slope < 0)
        late = in_pulse & (target_slope < 0) & (slope > 0)
        return (early.cumsum(axis=0) - late.cumsum(axis=0)).sum(axis=0)


@lasting("pipeline.tasks.retuning.DynamicSelection")
@dataclass(frozen=True, kw_only=True)
class DynamicSelection(Bounded):
    """Lower k beside the units that help the prediction most, and raise it beside the least.

    Parameters
    ----------
    n_selected : int
        How many units of each kind; at most half of the grid is taken.
    helpful_if_masking : {"raises_error", "lowers_error"}
        The paper's stated aim is the first; one of its sentences says the second.
    may_amplify : bool
        Whether k may fall below its starting value. It never does in the passive adaptations.
    """

    n_selected: Positive[int]
    change: Positive[float]
    helpful_if_masking: Literal["raises_error", "lowers_error"]
    may_amplify: bool = True

    def changes(self, errors: Array, contributions: Array) -> Array:
        """Return the changes of k (copy, feature), from P − T and each unit's term in P.

        Masking a unit turns the error e into e − term, so no masked output needs computing.
        """
        rise = ((contributions - 2 * errors[..., None]) * contributions).sum(axis=0)
        order = np.argsort(rise if self.helpful_if_masking == "lowers_error" else -rise, axis=1)
        change, count = np.zeros(rise.shape), min(self.n_selected, rise.shape[1] // 2)
        np.put_along_axis(change, order[:, :count], -self.change, axis=1)
        np.put_along_axis(change, order[:, -count:], self.change, axis=1)
        return change


@dataclass(frozen=True, eq=False)
class Listening:
    output: Array  # (time, rhythm): what was predicted for each moment, a horizon before it
    speed: Array  # (time, rhythm): the factor on c
    strength: Array  # (rhythm, feature): the root mean square over time


@lasting("pipeline.tasks.beat_predictor.BeatPredictor")
@dataclass(frozen=True, kw_only=True, eq=False)
class BeatPredictor(Bounded):
    network: Network
    readout: LinearReadout
    horizon_steps: NonNegative[int]
    window_steps: Positive[int]

    def __post_init__(self) -> None:
        super().__post_init__()
        require_shapes(self.readout, intercept=(1,))
        require_sizes(self, self.network, n_inputs=1, n_features=self.readout.weights.shape[1])

    def listen(
        self,
        heard: Array,
        streams: Streams,
        *,
        speed_change: float = 0.0,
        speed_adaptation: SpeedAdaptation | None = None,
        selection: DynamicSelection | None = None,
        may_amplify: bool = True,
    ) -> Listening:
        """Hear pulses (time, rhythm). All options need a `Tunable` model.

        A window's retuning takes effect after that window, and uses nothing later. Unless it
        `may_amplify`, the selection never takes k below its starting value.
        """
        n_steps, n_rhythms = heard.shape
        batch, weights = self.network.batch(n_rhythms, streams), self.readout.weights[0]
        controller = speed_adaptation and SpeedController(speed_adaptation, n_rhythms)
        speed, damping = np.full(n_rhythms, 1 + speed_change), np.zeros((n_rhythms, len(weights)))
        output, speeds = np.zeros((n_steps + self.horizon_steps, n_rhythms)), np.empty(heard.shape)
        squares = np.zeros(damping.shape)
        awaiting = np.zeros((self.horizon_steps, *damping.shape))  # features of unheard moments
        for start in range(0, n_steps, self.window_steps):
            window = slice(start, min(start + self.window_steps, n_steps))
            if speed_change or controller or selection:
                cast(TunableBatch, batch).retune(speed, damping)
            features = batch.drive(heard[window, :, None]).astype(float, order="C")
            output[self.horizon_steps :][window] = self.readout.predict(features)[..., 0]
            speeds[window] = speed
            squares += np.einsum("tcf,tcf->cf", features, features)
            if controller:
                controller.update(heard[window], output[window])
                speed = (1 + speed_change) * controller.speed
            if selection:
                due, awaiting = np.split(np.concatenate([awaiting, features]), [len(features)])
                damping += selection.changes(output[window] - heard[window], due * weights)
                if not (may_amplify and selection.may_amplify):
                    damping = np.maximum(damping, 0)
        return Listening(output[:n_steps], speeds, np.sqrt(squares / n_steps))
