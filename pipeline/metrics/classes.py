"""How often a held-out sequence gets its own class."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import binomtest

from pipeline.core.components import Measurements, Observations
from pipeline.core.identity import lasting
from pipeline.core.series import Series

NO_CLASS = -1


@lasting("pipeline.metrics.classes.Classification")
@dataclass(frozen=True, kw_only=True)
class Classification:
    """`accuracy` is the share of the held-out sequences that get their own class.

    `accuracy_low` and `accuracy_high` are its exact 95% interval (Clopper–Pearson), which takes
    the sequences as independent. `balanced_accuracy` counts each class alike. The rivals are
    scored in the same way. A sequence on which the model diverged counts as wrong.
    """

    needs = ("true_class", "class_score", "baseline_class")

    def measure(self, observations: Observations) -> Measurements:
        true, scores, baseline = (observations[name] for name in self.needs)
        is_finite = np.isfinite(scores.values).all(axis=1)
        predicted = np.where(is_finite, scores.values.argmax(axis=1), NO_CLASS)
        is_right = predicted == true.values
        low, high = binomtest(int(is_right.sum()), len(is_right)).proportion_ci()
        recalls = [is_right[true.values == code].mean() for code in np.unique(true.values)]
        rivals = zip(baseline.axes["baseline"], baseline.values.T, strict=True)
        return {
            "accuracy": float(is_right.mean()),
            "accuracy_low": low,
            "accuracy_high": high,
            "balanced_accuracy": float(np.mean(recalls)),
            **{f"{name}_accuracy": float(np.mean(codes == true.values)) for name, codes in rivals},
            "n_held_out": len(is_right),
            "predicted_class": Series(predicted, true.axes),
            "baseline_class": baseline,
        }
