"""Telling the class of a whole sequence.

The reservoir starts afresh at each sequence. Ridge regression reads the class, as a one-hot
vector, from each feature's mean, standard deviation and last value. The input's gain and the
penalty are those with the least squared error on each training sequence when it is left out.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import svd

from pipeline.core.capabilities import Reservoir
from pipeline.core.cost import Cost, work
from pipeline.core.errors import InputError, require_fit, require_shapes, require_sizes
from pipeline.core.identity import lasting
from pipeline.core.recording import as_rows
from pipeline.core.series import Array
from pipeline.readouts.driven import BLOCK_STEPS, Scaling, blocks
from pipeline.readouts.solvers import LinearReadout
from pipeline.readouts.tuning import GAINS, least

N_SUMMARIES = 3  # of each feature
PENALTIES = 10.0 ** np.arange(-5, 2.1, 0.5)  # times the number of standardised summaries
SEQUENCE_CALLS = 300  # what it costs to summarise a sequence, beyond driving the reservoir


@lasting("pipeline.readouts.classifier.Classifier")
@dataclass(frozen=True, eq=False)
class Classifier:
    reservoir: Reservoir
    input_scaling: Scaling
    readout: LinearReadout
    classes: Array

    def __post_init__(self) -> None:
        is_listed = isinstance(self.classes, np.ndarray) and self.classes.ndim == 1
        require_fit(is_listed, self, "classes is no list of labels")
        require_shapes(self.readout, intercept=self.classes.shape)
        n_features, n_spare = divmod(self.readout.weights.shape[1], N_SUMMARIES)
        require_fit(not n_spare, self, f"its readout needs {N_SUMMARIES} weights for each feature")
        n_inputs = len(self.input_scaling.centre)
        require_sizes(self, self.reservoir, n_inputs=n_inputs, n_features=n_features)

    def scores(self, sequences: Any) -> Array:
        """Return (sequence, class). The highest wins; they sum to 1, but are no probabilities."""
        listed = sequences_of(sequences, len(self.input_scaling.centre))
        return np.array(
            [
                self.readout.predict(summary(self.reservoir, self.input_scaling.accept(rows)))
                for rows in listed
            ]
        )

    def predict(self, sequences: Any) -> Array:
        """Return the label of each sequence (time, channel). Calls do not affect one another."""
        scores = self.scores(sequences)
        if not (is_finite := np.isfinite(scores).all(axis=1)).all():
            raise InputError(f"The reservoir diverges on sequences[{is_finite.argmin()}].")
        return self.classes[scores.argmax(axis=1)]


def sequences_of(sequences: Any, n_channels: int | None = None) -> list[Array]:
    """Return each (time, channel). An array has the sequences along its first axis."""
    is_array = isinstance(sequences, np.ndarray) and sequences.ndim > 0
    is_one = is_array and sequences.shape[1:] == (1,)
    if not (is_array or isinstance(sequences, list | tuple)) or is_one or not len(sequences):
        raise InputError(
            "sequences needs a list of arrays (time, channel). For one sequence, pass [rows]."
        )
    listed = [as_rows(rows, name=f"sequences[{index}]") for index, rows in enumerate(sequences)]
    n_channels = n_channels or listed[0].shape[1]
    for index, rows in enumerate(listed):
        if rows.shape[1] != n_channels:
            raise InputError(
                f"sequences[{index}] has the shape {rows.shape}, and needs (time, {n_channels})."
            )
    return listed


def require_classes(labels: Array) -> None:
    classes, counts = np.unique(labels, return_counts=True)
    if len(classes) < 2:
        raise InputError(
            f"every sequence has the label '{classes[0]}', and two classes are needed."
        )
    if (n_lone := np.count_nonzero(counts == 1)) > 0:
        others = f", and so have {n_lone - 1} more" if n_lone > 1 else ""
        raise InputError(
            f"the class '{classes[counts.argmin()]}' has only one sequence{others}. Each class "
            "needs two or more: add some, or leave the class out."
        )


def summary(reservoir: Reservoir, inputs: Array) -> Array:
    """Return the features' means, standard deviations and last values, one after another."""
    reservoir.reset()
    total, squares = 0.0, 0.0
    for at in blocks(0, len(inputs)):
        features = np.asarray(reservoir.drive(inputs[at]), float)
        if at.start == 0:
            origin = features.mean(axis=0)  # sums about it cancel no digits
        total += (features - origin).sum(axis=0)
        squares += ((features - origin) ** 2).sum(axis=0)
    shift = total / len(inputs)
    variance = np.maximum(squares / len(inputs) - shift**2, 0)
    return np.concatenate([origin + shift, np.sqrt(variance), features[-1]])


def trained_classifier(
    reservoir: Reservoir, sequences: Sequence[Array], labels: Array, gains: Sequence[float] = GAINS
) -> Classifier:
    classes, codes = np.unique(labels, return_inverse=True)
    standard, one_hot = Scaling.of(np.concatenate(sequences), "standard"), np.eye(len(classes))
    candidates, errors = [], []
    for gain in gains:
        scaling = Scaling(standard.centre, standard.width / gain)
        summaries = np.array([summary(reservoir, scaling.apply(rows)) for rows in sequences])
        readout, error = cross_validated_ridge(summaries, one_hot[codes])
        candidates.append(Classifier(reservoir, scaling, readout, classes))
        errors.append(error)
    reservoir.reset()
    return candidates[least(errors)[0]]


def cross_validated_ridge(summaries: Array, targets: Array) -> tuple[LinearReadout, float]:
    """Return the readout with the best penalty, and its mean squared error on a left-out row.

    That error is a row's residual over 1 − its leverage, so one decomposition gives them all.
    """
    scaling, mean = Scaling.of(summaries, "standard"), targets.mean(axis=0)
    standardised = scaling.apply(summaries)
    if not np.isfinite(standardised).all():
        return LinearReadout(np.full((len(mean), summaries.shape[1]), np.nan), mean), np.inf
    left, strengths, right = svd(standardised, full_matrices=False, lapack_driver="gesvd")
    along_axes, penalties = left.T @ (targets - mean), PENALTIES * summaries.shape[1]

    def left_out_error(penalty: float) -> float:
        shares = strengths**2 / (strengths**2 + penalty)
        residuals = targets - mean - left @ (shares[:, None] * along_axes)
        leverages = 1 / len(targets) + left**2 @ shares
        return float(np.mean((residuals / (1 - leverages[:, None])) ** 2))

    errors = list(map(left_out_error, penalties))
    (best,) = least(errors)
    weights = (along_axes.T * strengths / (strengths**2 + penalties[best])) @ right / scaling.width
    return LinearReadout(weights, mean - weights @ scaling.centre), errors[best]


def training_cost(n_features: int, lengths: Sequence[int]) -> Cost:
    """Return that of one gain, without driving the reservoir."""
    n_values = N_SUMMARIES * n_features * len(lengths)
    rank = min(N_SUMMARIES * n_features, len(lengths))
    return work(
        calls=SEQUENCE_CALLS * len(lengths),
        elements=8 * n_features * sum(lengths) + len(PENALTIES) * 4 * rank * len(lengths),
        matrix=(10 * n_values + 60 * rank**2) * rank,
        held=4 * n_values + 2 * rank**2 + 3 * n_features * min(max(lengths), BLOCK_STEPS),
    )
