"""Choosing an ensemble's members by their backtests, and training them.

A backtest learns the first rows of each table, and forecasts the others from several origins.
A table's first columns are forecast, and may have NaN for gaps. The rest are inputs.
"""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from pipeline.core.capabilities import InputDriven, Reservoir
from pipeline.core.recording import bridged
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.forecasting.ensemble import Ensemble
from pipeline.forecasting.intervals import LEAST_UNREST, N_RECENT_ROWS, Misses, Spreads, unrest
from pipeline.forecasting.preparation import Preparation, input_range, mean_change
from pipeline.forecasting.reservoir import Candidate, Member, trained_members
from pipeline.forecasting.smoothing import N_FIRST_CYCLES, Smoothers
from pipeline.readouts.tuning import GAINS, MIN_ROWS, held_out, least

VALIDATION_SHARE = 0.25
MAX_VALIDATED_STEPS = 100
# Times the features' mean variance, per sample. Surprises are mostly noise, and need more.
PENALTIES = (1e-9, 1e-7, 1e-5, 1e-3, 1e-2, 1e-1)
SURPRISE_PENALTIES = (1e-5, 1e-3, 1e-1, 3.0, 30.0, 1e3)
MAX_MEMBERS = 4
MIN_WEIGHT = 0.02  # of the heaviest member's
# The backtests for the intervals: so many origins for each recording, unless there are many.
N_SPREAD_ORIGINS, MIN_SPREAD_ORIGINS, MAX_SPREAD_ORIGINS_IN_ALL = 40, 8, 400
MAX_SPREAD_SHARE = 0.5  # of the rows, which are tested if enough are left to learn
FAR_LEAD, FAR_EVERY = 500, 4  # some go on so far, since a forecast may be asked for any lead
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
    is_last_learned: bool = False  # then the members stand after its learned rows already

    @property
    def n_independent(self) -> float:
        """How many windows the rows that they cover would make, if they did not overlap."""
        first, last = self.windows[0], self.windows[-1]
        return min(len(self.windows), (last.stop - self.n_learned) / (first.stop - first.start))

    def forecasts(self, members: Sequence[Member]) -> Iterator[Array]:
        """Yield those of each window (member, lead, channel). Members differ only in readouts."""
        n_heard, n_channels = self.n_learned, len(members[0].pending)
        first = members[0]
        runner = copy.deepcopy(first) if self.is_last_learned else first.after(self.table[:n_heard])
        for window in self.windows:
            if window.start > n_heard:
                runner.hear(self.table[n_heard : window.start])
            n_heard, forecasts = window.start, []
            for member in members:
                runner.forecaster.readout = member.forecaster.readout
                forecasts.append(runner.forecast(self.table[window, n_channels:]))
            yield np.array(forecasts)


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
    preparation: Preparation
    spreads: Spreads
    least_unrest: Array

    def trained(self, tables: Sequence[Array]) -> Ensemble:
        """Learn the same recordings, which may have grown. It stands at the end of the last."""
        n_channels, prepared = len(self.least_unrest), self.preparation.prepared(tables)
        recordings = [table[:, :n_channels] for table in tables]
        spreads = self.spreads.known_by(recordings)
        return Ensemble(
            members=_members(self.recipes, prepared, self.preparation),
            weights=self.weights,
            spread=spreads.like(recordings[-1]),
            least_unrest=self.least_unrest,
            recent=prepared[-1][-N_RECENT_ROWS:, :n_channels].copy(),
            traits=self.preparation.traits(tables[-1]),
            preparation=replace(self.preparation, input_range=input_range(tables, n_channels)),
            spreads=spreads,
        )


def choose_ensemble(
    model: InputDriven,
    streams: Streams,
    tables: Sequence[Array],
    preparation: Preparation,
    horizon: int,
) -> EnsembleChoice:
    """Draw a reservoir for each gain, and weigh the ways to use them by their backtests."""
    n_channels, prepared = len(preparation.usual_change), preparation.prepared(tables)
    heads, backtests = _for_choosing(prepared, n_channels, horizon)
    smoothers = preparation.smoothers(heads)
    errors: dict[Recipe, float] = {}
    for index, gain in enumerate(GAINS):
        of_gain = streams.child(f"gain {gain}") if index else streams
        reservoir = model.reservoir(tables[0].shape[1], of_gain)
        ways = [(False, smoothers), *((d, None) for d in _differences(prepared, n_channels))]
        for differences, behind in ways:
            candidate = Candidate(reservoir, gain, differences)
            errors |= _log_errors(candidate, behind, heads, backtests, n_channels)
    n_independent = sum(backtest.n_independent for backtest in backtests)
    costs = {recipe: error + recipe.handicap / n_independent for recipe, error in errors.items()}
    best = sorted(costs, key=costs.__getitem__)[:MAX_MEMBERS]
    # The weights are then as the inverse squared errors (Bates and Granger 1969).
    weights = np.exp([costs[best[0]] - costs[recipe] for recipe in best])
    weights = weights[weights >= MIN_WEIGHT] if np.isfinite(costs[best[0]]) else np.ones(1)
    recipes = best[: len(weights)]
    return with_intervals(recipes, weights / weights.sum(), tables, preparation, horizon)


def with_intervals(
    recipes: list[Recipe],
    weights: Array,
    tables: Sequence[Array],
    preparation: Preparation,
    horizon: int,
) -> EnsembleChoice:
    """Backtest the weighted mean itself, from more origins and as far as the rows allow."""
    n_channels, prepared = len(preparation.usual_change), preparation.prepared(tables)
    changes = np.mean([mean_change(table[:, :n_channels]) for table in prepared], axis=0)
    least_unrest = LEAST_UNREST * np.where(changes > 0, changes, 1.0)
    n_to_learn = max(MIN_ROWS, N_FIRST_CYCLES * preparation.season)
    share = np.clip(1 - n_to_learn / max(map(len, tables)), VALIDATION_SHARE, MAX_SPREAD_SHARE)
    heads, tails = held_out(prepared, share)
    members, n_origins = _members(recipes, heads, preparation), n_spread_origins_for(len(tables))
    reaches = [horizon if n % FAR_EVERY else max(horizon, FAR_LEAD) for n in range(n_origins)]
    misses = []
    for whole, head, tail in zip(tables, heads, tails, strict=True):
        table, floor = np.vstack([head, tail]), preparation.traits(whole).floor
        rows, longest = table[:, :n_channels], n_leads_within(len(tail))
        origins = _spaced(_origins(rows, len(head), len(rows) - 1), n_origins)
        windows = [slice(o, o + min(n, longest)) for o, n in zip(origins, reaches, strict=False)]
        backtest = Backtest(table, len(head), windows, head is heads[-1])
        errors = np.full((len(windows), min(reaches[0], longest), n_channels), np.nan)
        by_member = [backtest.forecasts([member]) for member in members]
        for error, window, *forecasts in zip(errors, windows, *by_member, strict=True):
            forecast = np.maximum(np.tensordot(weights, forecasts, 1)[0], floor)
            error[: len(forecast)] = forecast - rows[window]
            error /= unrest(rows[: window.start], least_unrest)
        swing = bridged(rows).std(axis=0) / (least_unrest + mean_change(rows))
        misses.append(Misses(errors, len(tail), swing))
    spreads = Spreads.of(misses, [table[:, :n_channels] for table in tables])
    return EnsembleChoice(recipes, weights, preparation, spreads, least_unrest)


def best_plain_member(
    reservoirs: Sequence[Reservoir], prepared: Sequence[Array], n_channels: int, horizon: int
) -> Member:
    """Train the one reservoir and penalty with the best backtests, without smoothers."""
    heads, backtests = _for_choosing(prepared, n_channels, horizon)
    errors: dict[Recipe, float] = {}
    for reservoir, differences in product(reservoirs, _differences(prepared, n_channels)):
        candidate = Candidate(reservoir, 1.0, differences)
        errors |= _log_errors(candidate, None, heads, backtests, n_channels)
    best = [*errors][least([*errors.values()])[0]]
    return trained_members(best.candidate, None, [best.penalty], prepared, n_channels)[0]


def n_origins_for(horizon: int) -> int:
    """Short forecasts are cheap, and each tells little."""
    return min(50, max(10, 200 // horizon))


def n_spread_origins_for(n_recordings: int) -> int:
    return min(N_SPREAD_ORIGINS, max(MIN_SPREAD_ORIGINS, MAX_SPREAD_ORIGINS_IN_ALL // n_recordings))


def n_leads_within(n_tested_rows: int) -> int:
    """Few windows would reach further."""
    return max(1, n_tested_rows // 2)


def _for_choosing(
    tables: Sequence[Array], n_channels: int, horizon: int
) -> tuple[list[Array], list[Backtest]]:
    """Return the rows to learn, and backtests whose windows have one length in each table."""
    heads, tails = held_out(tables, VALIDATION_SHARE)
    n_origins, backtests = n_origins_for(horizon), []
    # One that stands still is forecast to within rounding, and that would decide the choice.
    varying = np.flatnonzero([mean_change(table[:, :n_channels]).any() for table in tables])
    tested = _spaced(varying if len(varying) else np.arange(len(tables)), n_origins)
    for head, tail in ((heads[index], tails[index]) for index in tested):
        table, n_steps = np.vstack([head, tail]), min(horizon, MAX_VALIDATED_STEPS, len(tail) // 2)
        places = _origins(table[:, :n_channels], len(head), len(table) - n_steps)
        origins = _spaced(places, math.ceil(n_origins / len(tested)))
        windows = [slice(origin, origin + n_steps) for origin in origins]
        backtests.append(Backtest(table, len(head), windows, head is heads[-1]))
    return heads, backtests


def _origins(rows: Array, first: int, last: int) -> Array:
    """Return the places that follow a measured row, as the end of a recording does."""
    places = np.arange(first, last + 1)
    follows_measured = ~np.isnan(rows[places - 1]).any(axis=1)
    return places[follows_measured] if follows_measured.any() else places


def _spaced(places: Array, n_most: int) -> list[int]:
    return places[np.unique(np.linspace(0, len(places) - 1, n_most).astype(int))].tolist()


def _differences(tables: Sequence[Array], n_channels: int) -> tuple[bool, ...]:
    """Changes are tried only where the level drifts: elsewhere their errors just pile up."""
    recordings = [bridged(table[:, :n_channels]) for table in tables]
    series = np.concatenate(recordings)
    levels = [part.mean(axis=0) for part in (*np.array_split(series, 4), *recordings)]
    return (False, True) if np.any(np.ptp(levels, axis=0) > series.std(axis=0)) else (False,)


def _log_errors(
    candidate: Candidate,
    smoothers: Smoothers | None,
    heads: Sequence[Array],
    backtests: Sequence[Backtest],
    n_channels: int,
) -> dict[Recipe, float]:
    """In logarithms, so that one stretch that nothing can forecast does not decide."""
    penalties = SURPRISE_PENALTIES if smoothers else PENALTIES
    members = trained_members(candidate, smoothers, penalties, heads, n_channels)
    width = np.mean([bridged(head[:, :n_channels]).std(axis=0) for head in heads], axis=0)
    width[width == 0] = 1
    log_squares = []
    for backtest in backtests:
        for window, forecasts in zip(backtest.windows, backtest.forecasts(members), strict=True):
            truth = backtest.table[window, :n_channels]
            if (is_measured := ~np.isnan(truth)).any():
                squares = ((forecasts - truth) / width)[:, is_measured] ** 2
                log_squares.append(np.log(squares.mean(axis=1) + np.finfo(float).tiny))
    errors = np.mean(log_squares, axis=0) if log_squares else np.zeros(len(members))
    recipes = [Recipe(candidate, smoothers is not None, penalty) for penalty in penalties]
    return dict(zip(recipes, np.where(np.isnan(errors), np.inf, errors), strict=True))


def _members(
    recipes: Sequence[Recipe], prepared: Sequence[Array], preparation: Preparation
) -> list[Member]:
    n_channels, smoothers = len(preparation.usual_change), None
    if any(recipe.is_smoothed for recipe in recipes):
        smoothers = preparation.smoothers(prepared)
    return [
        trained_members(
            r.candidate, smoothers if r.is_smoothed else None, [r.penalty], prepared, n_channels
        )[0]
        for r in recipes
    ]
