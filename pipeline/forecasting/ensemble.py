"""The forecaster that users get: a weighted mean of members, with intervals."""

import warnings
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pipeline.core.errors import InputError, require_fit, require_shapes
from pipeline.core.identity import lasting
from pipeline.core.recording import as_rows
from pipeline.core.series import Array
from pipeline.forecasting.intervals import N_RECENT_ROWS, Spread, Spreads, unrest
from pipeline.forecasting.preparation import Preparation, Traits, far_inputs
from pipeline.forecasting.reservoir import Member, as_steps


@dataclass(frozen=True, eq=False)
class Outlook:
    """A forecast (time, channel) with its interval, in the series' units."""

    middle: Array
    lower: Array
    upper: Array
    is_floored: Array  # where the forecast or its lower bound was raised to 0


@lasting("pipeline.readouts.ensemble.Ensemble")
@dataclass(eq=False)
class Ensemble:
    """It hears true rows, and forecasts from the last of them. Both are in the series' units.

    If it has learned with inputs, each method takes those of the same rows, as `inputs`.
    Its parts work in the units that all recordings have in common.
    """

    members: list[Member]  # the heaviest first
    weights: Array
    spread: Spread  # of this recording, in units of `unrest`
    least_unrest: Array
    recent: Array  # the last rows, with NaN for gaps
    # One that was saved in format 2 has none of these, and takes every recording as it comes.
    traits: Traits | None = None  # of this recording
    preparation: Preparation | None = None
    spreads: Spreads | None = None

    def __post_init__(self) -> None:
        n_channels = len(self.spread.growth)
        require_shapes(self, weights=(len(self.members),), least_unrest=(n_channels,))
        require_shapes(self, recent=(None, n_channels))
        require_shapes(self._traits, scale=(n_channels,))
        sizes = {(len(member.pending), member.n_inputs) for member in self.members}
        require_fit(sizes == {(n_channels, self.n_inputs)}, self, "its members differ in channels")

    @property
    def n_inputs(self) -> int:
        return self.members[0].n_inputs

    def hear(self, rows: ArrayLike, inputs: ArrayLike | None = None) -> None:
        """Take in further true rows (time, channel), without learning from them."""
        self.hear_table(self._table(rows, inputs))

    def after(self, rows: ArrayLike, inputs: ArrayLike | None = None) -> "Ensemble":
        """Return a forecaster that has heard these rows alone: another recording."""
        return self.after_table(self._table(rows, inputs))

    def forecast(self, n_steps: int, inputs: ArrayLike | None = None) -> Array:
        """Return the next rows (time, channel). The forecaster itself stays where it is."""
        unfloored = self._unfloored(self._inputs(inputs, as_steps(n_steps)))
        return np.maximum(unfloored, self._traits.floor)

    def interval(
        self, n_steps: int, coverage: float = 0.9, inputs: ArrayLike | None = None
    ) -> tuple[Array, Array]:
        """Return the lower and the upper bound, between which each value lies with this chance."""
        outlook = self.outlook(self._inputs(inputs, as_steps(n_steps)), coverage)
        return outlook.lower, outlook.upper

    def hear_table(self, table: Array) -> None:
        """Hear checked rows with their inputs beside them. The rows may have NaN for gaps."""
        prepared = self._traits.prepared(table, self.recent)
        for member in self.members:
            member.hear(prepared)
        self.traits = self._traits.after_hearing(table)
        rows = prepared[:, : self.recent.shape[1]]
        self.recent = np.concatenate([self.recent, rows])[-N_RECENT_ROWS:].copy()

    def after_table(self, table: Array) -> "Ensemble":
        traits = self.preparation.traits(table) if self.preparation else self._traits
        prepared = traits.prepared(table)
        n_channels = self.recent.shape[1]
        return replace(
            self,
            members=[member.after(prepared) for member in self.members],
            spread=self.spreads.like(table[:, :n_channels]) if self.spreads else self.spread,
            recent=prepared[-N_RECENT_ROWS:, :n_channels].copy(),
            traits=traits,
        )

    def outlook(self, inputs: Array, coverage: float) -> Outlook:
        """Forecast a row for each row of the checked inputs, which may have no columns."""
        scale, floor = self._traits.scale, self._traits.floor
        half_width = self.spread.half_widths(len(inputs), coverage)
        half_width *= scale * unrest(self.recent, self.least_unrest)
        middle = np.maximum(self._unfloored(inputs), floor)
        lower = np.maximum(middle - half_width, floor)
        # Counts that are often 0 are forecast between 0 and their usual size. Then 0 is likely.
        n_zeros, n_others = np.sum(self.recent == 0, axis=0), np.sum(self.recent > 0, axis=0)
        is_often_zero = (floor == 0) & (n_zeros > (1 - coverage) / 2 * (n_zeros + n_others))
        is_small = 2 * n_others * (middle / scale) <= np.nansum(self.recent, axis=0)
        lower[is_often_zero & is_small] = 0
        return Outlook(middle, lower, middle + half_width, middle - half_width < floor)

    @property
    def _traits(self) -> Traits:
        return self.traits or Traits.neutral(self.recent.shape[1])

    def _unfloored(self, inputs: Array) -> Array:
        forecasts = [member.forecast(inputs) for member in self.members]
        return self._traits.scale * np.tensordot(self.weights, forecasts, 1)

    def _table(self, rows: ArrayLike, inputs: ArrayLike | None) -> Array:
        rows = as_rows(rows, self.recent.shape[1])
        return np.hstack([rows, self._inputs(inputs, len(rows))])

    def _inputs(self, inputs: ArrayLike | None, n_rows: int) -> Array:
        if inputs is None and not self.n_inputs:
            return np.empty((n_rows, 0))
        if not self.n_inputs:
            raise InputError("This forecaster has learned without inputs, and takes none.")
        if inputs is None or len(known := as_rows(inputs, self.n_inputs)) != n_rows:
            raise InputError(f"This forecaster needs inputs of shape ({n_rows}, {self.n_inputs}).")
        if self.preparation and (warning := far_inputs(known, self.preparation.input_range)):
            warnings.warn(warning, stacklevel=3)
        return known
