"""Mapping one recorded series to another, with settings chosen on the end of the training rows.

One readout learns from all the recordings, and the reservoir starts afresh at each.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from pipeline.core.capabilities import Reservoir
from pipeline.core.errors import require_shapes
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.readouts.driven import Drive, Fit, Scaling, TrainedReservoir
from pipeline.readouts.tuning import (
    GAINS,
    held_out,
    least,
    washout_of,
)

PENALTIES = tuple(10.0**power for power in range(-16, 5, 2))


@lasting("pipeline.readouts.delay_line.DelayLine")
@dataclass(eq=False)
class DelayLine:
    """Its features are the last `n_lags` inputs of each channel, and zeros before the first."""

    n_lags: int
    n_inputs: int
    past: Array = field(default_factory=lambda: np.empty(0))  # (lag, channel)

    def __post_init__(self) -> None:
        if not np.size(self.past):
            self.reset()
        require_shapes(self, past=(self.n_lags, self.n_inputs))

    def reset(self) -> None:
        self.past = np.zeros((self.n_lags, self.n_inputs))

    def drive(self, inputs: Array) -> Array:
        whole = np.concatenate([self.past, inputs])
        self.past = whole[len(inputs) :].copy()
        return sliding_window_view(whole[1:], self.n_lags, axis=0).reshape(len(inputs), -1)


@lasting("pipeline.readouts.observer.Mapper")
@dataclass(frozen=True, eq=False)
class Mapper:
    trained: TrainedReservoir

    def predict(self, inputs: ArrayLike) -> Array:
        """Return the output after each input, going on from the last one heard."""
        return self.trained.predict(inputs)

    def reset(self) -> None:
        """Forget what was heard, before a record that does not follow the last."""
        self.trained.reservoir.reset()


def trained_observer(
    reservoirs: Sequence[Reservoir],
    inputs: Sequence[Array],
    targets: Sequence[Array],
    gains: Sequence[float] = GAINS,
) -> Mapper:
    """Train the best of the reservoirs, at the best gain. It goes on from the last input."""
    (heard, later), (wanted, truth) = held_out(inputs), held_out(targets)

    def error(choice: tuple[Reservoir, float]) -> float:
        mapper = Mapper(_trained(*choice, heard, wanted))
        misses = continued(mapper, heard, later) - np.concatenate(truth)
        width = mapper.trained.output_scaling.width
        return float(np.mean((misses / width) ** 2))

    choices = [(reservoir, gain) for reservoir in reservoirs for gain in gains]
    (best,) = least(list(map(error, choices)))
    return Mapper(_trained(*choices[best], inputs, targets))


def continued(mapper: Mapper, learned: Sequence[Array], later: Sequence[Array]) -> Array:
    """Return the outputs for the later inputs of each recording that was just learned, joined."""
    outputs = []
    for before, inputs in zip(learned, later, strict=True):
        if len(learned) > 1:
            mapper.reset()
            mapper.predict(before)
        outputs.append(mapper.predict(inputs))
    return np.concatenate(outputs)


def _trained(
    reservoir: Reservoir, gain: float, inputs: Sequence[Array], targets: Sequence[Array]
) -> TrainedReservoir:
    heard, wanted = np.concatenate(inputs), np.concatenate(targets)
    standard, output_scaling = Scaling.of(heard, "standard"), Scaling.of(wanted, "standard")
    input_scaling = Scaling(standard.centre, standard.width / gain)
    heard, wanted = input_scaling.apply(heard), output_scaling.apply(wanted)
    n_features = reservoir.drive(np.zeros_like(heard[:1])).shape[1]
    reservoir.reset()
    # The fit sees one series with one washout. The later washouts are played at the borders.
    is_seen, washouts, start = np.ones(len(heard), bool), {}, len(inputs[0])
    for rows in inputs[1:]:
        is_seen[washout := slice(start, start + washout_of(rows))] = False
        washouts[int(is_seen[:start].sum())] = heard[washout]
        start += len(rows)
    fit = Fit(penalty=PENALTIES, intercept=True, solver="qr", washout_steps=washout_of(inputs[0]))
    drive = _restarting(reservoir, washouts) if washouts else reservoir.drive
    readout = fit.train(drive, n_features, heard[is_seen], wanted[is_seen])
    return TrainedReservoir(reservoir, readout, input_scaling, output_scaling)


def _restarting(reservoir: Reservoir, washouts: Mapping[int, Array]) -> Drive:
    """Return a drive that, before each of these rows, resets and hears that row's washout."""
    position = 0

    def drive(inputs: Array) -> Array:
        nonlocal position
        borders, features = [n - position for n in washouts if 0 < n - position < len(inputs)], []
        for piece in np.split(inputs, borders):
            if position in washouts:
                reservoir.reset()
                reservoir.drive(washouts[position])
            features.append(reservoir.drive(piece))
            position += len(piece)
        return np.concatenate(features)

    return drive
