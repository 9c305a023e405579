"""Choosing an ensemble's members by their backtests, and training them.

A backtest forecasts from origins in the last quarter of the training rows, which is held out for
that. A table's first `n_channels` columns are forecast, and the rest are inputs.
"""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from pipeline.core.capabilities import InputDriven, Reservoir
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.forecasting.ensemble import LEAST_UNREST, N_RECENT_ROWS, Ensemble, unrest
from pipeline.forecasting.intervals import Spread
from pipeline.forecasting.reservoir import Candidate, Member, trained_members
from pipeline.forecasting.smoothing import Smoothers, fitted_smoothers
from pipeline.readouts.driven import Scaling
from pipeline.readouts.tuning import GAINS, held_out, least

VALIDATION_SHARE = 0.25
MAX_VALIDATED_STEPS = 100
# Times the features' mean variance, per sample. Surprises are mostly noise, and need more.
PENALTIES = (1e-9, 1e-7, 1e-5, 1e-3, 1e-2, 1e-1)
SURPRISE_PENALTIES = (1e-5, 1e-3, 1e-1, 3.0, 30.0, 1e3)
MAX_MEMBERS = 4
MIN_WEIGHT = 0.02  # of the heaviest member's
N_SPREAD_ORIGINS = 40
# A short series has so few backtests that a wild readout often wins them by chance. So a recipe
# starts with a handicap in the sum of its log errors: for lacking smoothers, and for each factor e
# by which its penalty is below a safe one.
UNSMOOTHED_HANDICAP, PENALTY_HANDICAP, SAFE_PENALTY = 2.0, 0.4, 30.0


@dataclass(frozen=True, eq=False)
class Backtest:
    """A table, of which the first rows are learned, and the rows that each forecast is to give."""

    table: Array
    n_learned: int
    windows: list[slice]


@dataclass(frozen=True, eq=False)
class Backtests:
    heads: list[Array]
    backtests: list[Backtest]

    @staticmethod
    def of(tables: Sequence[Array], horizon: int, n_origins: int, *, whole: bool) -> "Backtests":
        """Spread so many origins over the tables.

        With `whole`, a table's windows have one length, of at most half its held-out rows.
        Otherwise they are as long as the rows allow.
        """
        heads, tails = held_out(tables, VALIDATION_SHARE)
        tested, backtests = _spaced(0, len(tables) - 1, n_origins), []
        for head, tail in ((heads[index], tails[index]) for index in tested):
            n_rows = len(head) + len(tail)
            n_steps = min(horizon, MAX_VALIDATED_STEPS, len(tail) // 2 if whole else len(tail))
            last = n_rows - (n_steps if whole else 1)
            origins = _spaced(len(head), last, math.ceil(n_origins / len(tested)))
            windows = [slice(origin, min(origin + n_steps, n_rows)) for origin in origins]
            backtests.append(Backtest(np.concatenate([head, tail]), len(head), windows))
        return Backtests(heads, backtests)

    @property
    def windows(self) -> list[tuple[Array, slice]]:
        return [
            (backtest.table, window) for backtest in self.backtests for window in backtest.windows
        ]

    @property
    def n_independent(self) -> float:
        """How many windows the rows that they cover would make, if they did not overlap."""
        return sum(
            min(len(t.windows), (t.windows[-1].stop - t.n_learned) / len(t.table[t.windows[0]]))
            for t in self.backtests
        )

    def misses(self, members: Sequence[Member]) -> Iterator[Array]:
        """Yield each window's errors (member, lead, channel).

        The members have learned the heads, and differ only in their readouts.
        """
        first, n_channels = members[0], len(members[0].pending)
        for backtest in self.backtests:
            heard = backtest.n_learned
            is_there = np.array_equal(backtest.table[:heard], self.heads[-1])
            runner = copy.deepcopy(first) if is_there else first.after(backtest.table[:heard])
            for window in backtest.windows:
                if window.start > heard:
                    runner.hear(backtest.table[heard : window.start])
                heard, forecasts = window.start, []
                truth, inputs = np.hsplit(backtest.table[window], [n_channels])
                for member in members:
                    runner.forecaster.readout = member.forecaster.readout
                    forecasts.append(runner.forecast(inputs))
                yield np.array(forecasts) - truth


def _spaced(first: int, last: int, n_most: int) -> list[int]:
    return np.unique(np.linspace(first, last, n_most).astype(int)).tolist()


@dataclass(frozen=True, eq=False)
class Recipe:
    candidate: Candidate
    is_smoothed: bool
    penalty: float

    @property
    def handicap(self) -> float:
        boldness = max(0.0, np.log(SAFE_PENALTY / self.penalty))
        return PENALTY_HANDICAP * boldness + UNSMOOTHED_HANDICAP * (not self.is_smoothed)


@dataclass(frozen=True, eq=False)
class EnsembleChoice:
    """What the backtests have settled. The heaviest recipe is first."""

    recipes: list[Recipe]
    weights: Array
    n_channels: int
    season: int
    spread: Spread
    least_unrest: Array

    def trained(self, tables: Sequence[Array]) -> Ensemble:
        """It stands at the end of the last table."""
        series = [table[:, : self.n_channels] for table in tables]
        is_smoothed = any(recipe.is_smoothed for recipe in self.recipes)
        smoothers = fitted_smoothers(series, self.season) if is_smoothed else None
        members = [_member(own, smoothers, tables, self.n_channels) for own in self.recipes]
        recent = series[-1][-N_RECENT_ROWS:].copy()
        return Ensemble(members, self.weights, self.spread, self.least_unrest, recent)


def choose_ensemble(
    model: InputDriven,
    streams: Streams,
    tables: Sequence[Array],
    n_channels: int,
    horizon: int,
    season: int,
) -> EnsembleChoice:
    """Draw a reservoir for each gain, and weigh the ways to use them by their backtests."""
    backtests = Backtests.of(tables, horizon, n_origins_for(horizon), whole=True)
    smoothers = fitted_smoothers([head[:, :n_channels] for head in backtests.heads], season)
    n_heard = tables[0].shape[1]
    errors: dict[Recipe, float] = {}
    for index, gain in enumerate(GAINS):
        reservoir = model.reservoir(n_heard, streams.child(f"gain {gain}") if index else streams)
        errors |= _log_errors(Candidate(reservoir, gain, False), smoothers, backtests, n_channels)
        for differences in _ways(tables, n_channels):
            candidate = Candidate(reservoir, gain, differences)
            errors |= _log_errors(candidate, None, backtests, n_channels)
    # The weights are then as the inverse squared errors (Bates and Granger 1969).
    costs = {own: error + own.handicap / backtests.n_independent for own, error in errors.items()}
    best = sorted(costs, key=costs.__getitem__)[:MAX_MEMBERS]
    weights = np.exp([costs[best[0]] - costs[recipe] for recipe in best])
    weights = weights[weights >= MIN_WEIGHT] if np.isfinite(costs[best[0]]) else np.ones(1)
    return _with_intervals(
        best[: len(weights)], weights, smoothers, tables, n_channels, horizon, season
    )


def choose_one(
    reservoirs: Sequence[Reservoir], tables: Sequence[Array], n_channels: int, horizon: int
) -> EnsembleChoice:
    """Take the one reservoir and penalty with the best backtests, without smoothers."""
    backtests = Backtests.of(tables, horizon, n_origins_for(horizon), whole=True)
    errors: dict[Recipe, float] = {}
    for reservoir, differences in product(reservoirs, _ways(tables, n_channels)):
        errors |= _log_errors(Candidate(reservoir, 1.0, differences), None, backtests, n_channels)
    (best,) = least([*errors.values()])
    return _with_intervals([[*errors][best]], np.ones(1), None, tables, n_channels, horizon, 1)


def n_origins_for(horizon: int) -> int:
    """Short forecasts are cheap, and each tells little."""
    return min(50, max(10, 200 // horizon))


def _ways(tables: Sequence[Array], n_channels: int) -> tuple[bool, ...]:
    """Changes are tried only where the level drifts: elsewhere their errors just pile up."""
    series = np.concatenate(tables)[:, :n_channels]
    levels = [quarter.mean(axis=0) for quarter in np.array_split(series, 4)]
    levels += [table[:, :n_channels].mean(axis=0) for table in tables]
    return (False, True) if np.any(np.ptp(levels, axis=0) > series.std(axis=0)) else (False,)


def _log_errors(
    candidate: Candidate, smoothers: Smoothers | None, backtests: Backtests, n_channels: int
) -> dict[Recipe, float]:
    """In logarithms, so that one stretch that nothing can forecast does not decide."""
    penalties = SURPRISE_PENALTIES if smoothers else PENALTIES
    members = trained_members(candidate, smoothers, penalties, backtests.heads, n_channels)
    width = Scaling.of(np.concatenate(backtests.heads)[:, :n_channels], "standard").width
    squares = [np.mean((own / width) ** 2, axis=(1, 2)) for own in backtests.misses(members)]
    errors = np.log(np.array(squares) + np.finfo(float).tiny).mean(axis=0)
    recipes = [Recipe(candidate, smoothers is not None, penalty) for penalty in penalties]
    return dict(zip(recipes, np.where(np.isnan(errors), np.inf, errors), strict=True))


def _member(
    recipe: Recipe, smoothers: Smoothers | None, tables: Sequence[Array], n_channels: int
) -> Member:
    used = smoothers if recipe.is_smoothed else None
    return trained_members(recipe.candidate, used, [recipe.penalty], tables, n_channels)[0]


def _with_intervals(
    recipes: list[Recipe],
    weights: Array,
    smoothers: Smoothers | None,
    tables: Sequence[Array],
    n_channels: int,
    horizon: int,
    season: int,
) -> EnsembleChoice:
    """Backtest the weighted mean itself, from more origins, for its intervals."""
    weights = weights / weights.sum()
    backtests = Backtests.of(tables, horizon, N_SPREAD_ORIGINS, whole=False)
    members = [_member(recipe, smoothers, backtests.heads, n_channels) for recipe in recipes]
    changes = np.concatenate([np.diff(table[:, :n_channels], axis=0) for table in tables])
    usual = np.abs(changes).mean(axis=0)
    floor = LEAST_UNREST * np.where(usual > 0, usual, 1.0)
    by_member = [backtests.misses([member]) for member in members]
    misses = [
        np.tensordot(weights, own, 1)[0] / unrest(table[: window.start, :n_channels], floor)
        for (table, window), *own in zip(backtests.windows, *by_member, strict=True)
    ]
    spread = Spread.of(misses, backtests.n_independent)
    return EnsembleChoice(recipes, weights, n_channels, season, spread, floor)
