"""What is settled about a recording before anything learns it: its scale, floor and dropouts.

A table's first columns are forecast, and the rest are inputs. NaN marks a gap in the former.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.core.errors import require_shapes
from pipeline.core.identity import lasting
from pipeline.core.recording import bridged
from pipeline.core.series import Array
from pipeline.forecasting.season import season_of
from pipeline.forecasting.smoothing import Smoothers, fitted_smoothers
from pipeline.readouts.driven import Scaling

# Recordings whose changes differ by less than this factor are taken for one system, and share a
# scale: what it does may depend on its size. Few rows tell their size poorly, and may differ more.
ALIKE, FEW_ROWS = 3, 10
STILL = 1e-6  # the scale of a recording that never changes, as a share of its level
DROPOUT_FALL = 4  # times the change that nine in ten rows stay below
RARE_INPUT = 3  # in standard deviations
FAR_INPUT = 0.5  # beyond the range of the learned inputs, as its share


@lasting("pipeline.forecasting.preparation.Traits")
@dataclass(frozen=True, eq=False)
class Traits:
    """Those of one recording, for each channel. Divided by `scale`, it is in the common units."""

    scale: Array
    floor: Array  # 0 or −∞
    dropout_fall: Array  # the least fall that is a dropout, or ∞

    def __post_init__(self) -> None:
        require_shapes(self, scale=(None,), floor=self.scale.shape, dropout_fall=self.scale.shape)

    @staticmethod
    def neutral(n_channels: int) -> "Traits":
        return Traits(np.ones(n_channels), *np.outer([-np.inf, np.inf], np.ones(n_channels)))

    def prepared(self, table: Array, earlier: Array | None = None) -> Array:
        """Return it in the common units, with gaps for dropouts. `earlier` rows are so already."""
        rows, inputs = np.hsplit(table, [len(self.scale)])
        before = rows[:0] if earlier is None else earlier[-2:]
        joined = np.vstack([before, rows / self.scale])
        joined[_falls(joined, self.dropout_fall / self.scale)] = np.nan
        return np.hstack([joined[len(before) :], inputs])

    def after_hearing(self, table: Array) -> "Traits":
        is_negative = np.any(table[:, : len(self.scale)] < 0, axis=0)
        return replace(self, floor=np.where(is_negative, -np.inf, self.floor))


@lasting("pipeline.forecasting.preparation.Preparation")
@dataclass(frozen=True, eq=False)
class Preparation:
    """What the training recordings have in common, from which the traits of any one follow."""

    usual_change: Array  # of the middle recording (channel,)
    input_range: Array  # (least and greatest, input)
    season: int
    is_season_given: bool
    allow_negative: bool

    def __post_init__(self) -> None:
        require_shapes(self, usual_change=(None,), input_range=(2, None))

    @staticmethod
    def of(
        tables: Sequence[Array], n_channels: int, season: int | None, allow_negative: bool
    ) -> "Preparation":
        """Without a season, find that of the longest recording."""
        changes = np.array([mean_change(table[:, :n_channels]) for table in tables])
        usual = np.array(
            [np.quantile(c[c > 0], 0.5, method="higher") if c.any() else 1.0 for c in changes.T]
        )
        longest = max(tables, key=len)
        period = season or season_of(bridged(longest[:, :n_channels]))
        learned_range = input_range(tables, n_channels)
        preparation = Preparation(usual, learned_range, period, bool(season), allow_negative)
        (prepared,) = preparation.prepared([longest])
        if season or np.array_equal(np.isnan(prepared), np.isnan(longest)):
            return preparation
        return replace(preparation, season=season_of(bridged(prepared[:, :n_channels])))

    def prepared(self, tables: Sequence[Array]) -> list[Array]:
        return [self.traits(table).prepared(table) for table in tables]

    def smoothers(self, prepared: Sequence[Array]) -> Smoothers:
        recordings = [table[:, : len(self.usual_change)] for table in prepared]
        return fitted_smoothers(recordings, self.season, finds_seasons=not self.is_season_given)

    def traits(self, table: Array) -> Traits:
        rows, inputs = np.hsplit(table, [n_channels := len(self.usual_change)])
        dropout_fall = np.array([_dropout_fall(channel, inputs, self.season) for channel in rows.T])
        scale = self._scale(np.where(_falls(rows, dropout_fall), np.nan, rows))
        floor = np.full(n_channels, -np.inf if self.allow_negative else 0.0)
        return Traits(scale, floor, dropout_fall).after_hearing(table)

    def _scale(self, rows: Array) -> Array:
        if len(rows) < 2:
            return self.usual_change
        change, level = mean_change(rows), np.abs(bridged(rows)[0])
        change = np.where(change > 0, change, STILL * np.where(level, level, self.usual_change))
        is_alike = np.abs(np.log(change) - np.log(self.usual_change)) < np.log(
            ALIKE * (1 + FEW_ROWS / len(rows))
        )
        return np.where(is_alike, self.usual_change, change)


def mean_change(rows: Array, lag: int = 1) -> Array:
    """Return how far each channel's measured values are from earlier ones; 0 if there are none."""
    measured = [channel[~np.isnan(channel)] for channel in rows.T]
    return np.array([np.abs(m[lag:] - m[:-lag]).sum() / max(1, len(m) - lag) for m in measured])


def input_range(tables: Sequence[Array], n_channels: int) -> Array:
    inputs = np.concatenate([table[:, n_channels:] for table in tables])
    return np.array([inputs.min(axis=0), inputs.max(axis=0)])


def far_inputs(inputs: Array, learned_range: Array) -> str | None:
    """Return a warning if any input lies far outside those that were learned."""
    least, greatest = learned_range
    beyond = np.maximum(least - inputs, inputs - greatest)
    for index in np.flatnonzero(np.any(beyond > FAR_INPUT * (greatest - least), axis=0)):
        name = f"Input {index + 1} of {len(least)}" if len(least) > 1 else "The input"
        return (
            f"{name} reaches {inputs[beyond[:, index].argmax(), index]:.4g}, far outside the "
            f"training range of {least[index]:.4g} to {greatest[index]:.4g}. Neither the forecast "
            "nor its interval can be trusted there."
        )
    return None


def _falls(rows: Array, least_fall: Array | float) -> Array:
    """Mark where a value loses more than half its size, from the lesser of the two before it."""
    sizes, is_fall = np.abs(rows), np.zeros(rows.shape, bool)
    level = np.minimum(sizes[:-2], sizes[1:-1])
    is_fall[2:] = level - sizes[2:] > np.maximum(level / 2, least_fall)
    return is_fall


def _dropout_fall(channel: Array, inputs: Array, season: int) -> float:
    """Return ∞ if sudden falls belong to the series.

    They do if one has lasted, or came back in most seasons, or had a rare input such as a holiday.
    """
    changes = np.abs(np.diff(channel[~np.isnan(channel)]))
    if len(changes) < FEW_ROWS or not (least_fall := DROPOUT_FALL * np.quantile(changes, 0.9)):
        return np.inf
    places = np.flatnonzero(_falls(channel, least_fall))
    followed = places[places + 1 < len(channel)]
    has_lasted = np.any(np.abs(channel[followed + 1]) < np.abs(channel[followed - 1]) / 2)
    n_repeats = np.isin(places + season, places).sum()
    is_seasonal = 2 * n_repeats >= max(1, len(channel) // season - 1)
    is_explained = np.any(np.abs(Scaling.of(inputs, "standard").apply(inputs[places])) > RARE_INPUT)
    return np.inf if has_lasted or is_seasonal or is_explained else float(least_fall)
