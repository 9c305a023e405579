"""The forecaster that users get: a weighted mean of members, with intervals."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pipeline.core.errors import InputError
from pipeline.core.identity import lasting
from pipeline.core.recording import as_rows
from pipeline.core.series import Array
from pipeline.core.shapes import require_fit, require_shapes
from pipeline.forecasting.intervals import Spread
from pipeline.forecasting.reservoir import Member, as_steps

N_RECENT_ROWS = 49
LEAST_UNREST = 0.1  # as a share of the usual one: a series that has stood still may move again


@lasting("pipeline.readouts.ensemble.Ensemble")
@dataclass(eq=False)
class Ensemble:
    """It hears true rows, and forecasts from the last of them. Both are in the series' units.

    If it has learned with inputs, each method takes those of the same rows, as `inputs`.
    """

    members: list[Member]  # the heaviest first
    weights: Array
    spread: Spread  # in units of `unrest`
    least_unrest: Array
    recent: Array  # the last rows

    def __post_init__(self) -> None:
        n_channels = len(self.spread.growth)
        require_shapes(self, weights=(len(self.members),), least_unrest=(n_channels,))
        require_shapes(self, recent=(None, n_channels))
        sizes = {(len(member.pending), member.n_inputs) for member in self.members}
        require_fit(sizes == {(n_channels, self.n_inputs)}, self, "its members differ in channels")

    @property
    def n_inputs(self) -> int:
        return self.members[0].n_inputs

    def hear(self, rows: ArrayLike, inputs: ArrayLike | None = None) -> None:
        """Take in further true rows (time, channel), without learning from them."""
        rows = as_rows(rows, self.recent.shape[1])
        table = np.hstack([rows, self._checked(inputs, len(rows))])
        for member in self.members:
            member.hear(table)
        self.recent = np.concatenate([self.recent, rows])[-N_RECENT_ROWS:].copy()

    def after(self, rows: ArrayLike, inputs: ArrayLike | None = None) -> "Ensemble":
        """Return a forecaster that has heard these rows alone: another recording."""
        rows = as_rows(rows, self.recent.shape[1])
        table = np.hstack([rows, self._checked(inputs, len(rows))])
        members = [member.after(table) for member in self.members]
        return replace(self, members=members, recent=rows[-N_RECENT_ROWS:].copy())

    def forecast(self, n_steps: int, inputs: ArrayLike | None = None) -> Array:
        """Return the next rows (time, channel). The forecaster itself stays where it is."""
        known = self._checked(inputs, as_steps(n_steps))
        return np.tensordot(self.weights, [member.forecast(known) for member in self.members], 1)

    def interval(
        self, n_steps: int, coverage: float = 0.9, inputs: ArrayLike | None = None
    ) -> tuple[Array, Array]:
        """Return the lower and the upper bound, between which each value lies with this chance."""
        half, middle = self.half_widths(n_steps, coverage), self.forecast(n_steps, inputs)
        return middle - half, middle + half

    def half_widths(self, n_steps: int, coverage: float) -> Array:
        relative = self.spread.half_widths(as_steps(n_steps), coverage)
        return relative * unrest(self.recent, self.least_unrest)

    def _checked(self, inputs: ArrayLike | None, n_rows: int) -> Array:
        if inputs is None and not self.n_inputs:
            return np.empty((n_rows, 0))
        if not self.n_inputs:
            raise InputError("This forecaster has learned without inputs, and takes none.")
        if inputs is None or len(known := as_rows(inputs, self.n_inputs)) != n_rows:
            raise InputError(f"This forecaster needs inputs of shape ({n_rows}, {self.n_inputs}).")
        return known


def unrest(rows: Array, least: Array) -> Array:
    """Return the mean size of the last changes. Errors are taken to grow and shrink with it."""
    changes = np.abs(np.diff(rows[-N_RECENT_ROWS:], axis=0))
    return least + changes.mean(axis=0) if len(changes) else least / LEAST_UNREST
