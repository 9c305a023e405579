"""Exponential smoothing, which takes the level, the trend and the season out of a series.

With z the row or its logarithm, each smoother keeps a level l, a slope b and a season s:

    e = z − (l + φ b + s)     l ← l + φ b + α e     b ← φ b + α β e     s ← s + (1 − α) γ e

Six run side by side, since their weighted mean forecasts better than any one: three kinds of
trend, each on the rows and on their logarithms. A row's surprise is its distance from that mean.
"""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import softmax

from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.shapes import require_fit, require_shapes

ALPHAS = (0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0)
GAMMAS = (0.0, 0.1, 0.2, 0.35, 0.5)
TRENDS = (  # the share of the overall slope to start from, and the choices of β and of φ
    (0.5, (0.0,), (1.0,)),  # the theta method
    (1.0, (0.01, 0.05, 0.15, 0.4), (0.8, 0.9, 0.97)),  # damped
    (1.0, (0.0, 0.02, 0.1, 0.3), (1.0,)),  # Holt's
)
N_FIRST_CYCLES = 4  # give the season to start from
MAX_FITTED_ROWS = 1000  # or a cycle more than the first ones
TEMPER = 0.1  # a trend's weight is its likelihood to this power: only a clear case unbalances them
MAX_PERIOD = 1000  # a longer season is taken for a wandering level
LOG_MARGIN = 4  # the factor beyond a recording's range, from which its logarithm goes on straight


@lasting("pipeline.readouts.smoothing.Smoothers")
@dataclass(eq=False)
class Smoothers:
    """The last two axes of each array are (smoother, channel)."""

    settings: Array  # α, β, γ, φ, the share of the slope, and whether to take logarithms
    weights: Array
    log_range: Array  # the least and the greatest value of which the logarithm is taken
    level: Array
    slope: Array
    season: Array  # one cycle
    phase: int  # of the next row

    def __post_init__(self) -> None:
        require_shapes(self, level=(None, None))
        shape = self.level.shape
        require_shapes(self, settings=(6, *shape), log_range=(2, *shape))
        require_shapes(self, weights=shape, slope=shape, season=(None, *shape))
        require_fit(0 <= self.phase < len(self.season), self, "phase is outside the season")

    @staticmethod
    def before(rows: Array, settings: Array, weights: Array, period: int) -> "Smoothers":
        """Start where a recording does, with its overall slope and its first cycles' season."""
        *_, slope_share, takes_logs = settings
        size = np.where(rows.any(axis=0), np.abs(rows).max(axis=0), 1.0)
        wide = np.array([rows.min(axis=0) / LOG_MARGIN, LOG_MARGIN * size])
        log_range = np.where((takes_logs > 0) & (wide[0] > 0), wide[:, None], size)
        logs = _log(rows[:, None], log_range)
        season = _season(logs[: N_FIRST_CYCLES * period], period)
        adjusted, steps = logs - season[np.arange(len(rows)) % period], np.arange(len(rows))
        centred = steps - steps.mean()
        slope = slope_share * np.tensordot(centred, adjusted, 1) / max(centred @ centred, 0.5)
        first = adjusted[: max(period, 4)]
        level = first.mean(axis=0) - slope * (len(first) + 1) / 2
        return Smoothers(settings, weights, log_range, level, slope, season, 0)

    def restarted(self, rows: Array) -> "Smoothers":
        return Smoothers.before(rows, self.settings, self.weights, len(self.season))

    def hear(self, rows: Array) -> Array:
        """Take in true rows (time, channel), and return their surprises."""
        logs = _log(rows[:, None], self.log_range)
        for own in logs:
            own[:] = self.step(own)
        return rows - np.sum(self.weights * _exp(logs, self.log_range), axis=1)

    def continued(self, surprises: Array) -> Array:
        """Return the next rows, if each surprises every smoother by so much. Nothing is heard."""
        ahead, rows = copy.deepcopy(self), np.empty((len(surprises), *self.level.shape))
        for row, surprise in zip(rows, surprises, strict=True):
            row[:] = _exp(ahead.expected, self.log_range) + surprise
            ahead.step(_log(row, self.log_range))
        return np.sum(self.weights * rows, axis=1)

    @property
    def expected(self) -> Array:
        return self.level + self.settings[3] * self.slope + self.season[self.phase]

    def step(self, logs: Array) -> Array:
        """Take in one z, and return what was expected of it."""
        alpha, beta, gamma, phi = self.settings[:4]
        error = logs - (expected := self.expected)
        self.level = self.level + phi * self.slope + alpha * error
        self.slope = phi * self.slope + alpha * beta * error
        self.season[self.phase] += (1 - alpha) * gamma * error
        self.phase = (self.phase + 1) % len(self.season)
        return expected


def fitted_smoothers(recordings: Sequence[Array], season: int) -> Smoothers:
    """Give each smoother and channel the settings with the least one-step errors.

    They stand before the first recording.
    """
    period = season if season <= MAX_PERIOD else 1
    gammas = GAMMAS if period > 1 else (0.0,)
    grids = [
        np.array([*product(ALPHAS, betas, gammas, phis, [share], [takes_logs])])
        for takes_logs in (0, 1)
        for share, betas, phis in TRENDS
    ]
    tried = np.concatenate(grids).T[:, :, None]
    errors = np.zeros((tried.shape[1], recordings[0].shape[1]))
    n_left = n_most = max(MAX_FITTED_ROWS, (N_FIRST_CYCLES + 1) * period)
    for whole in reversed(recordings):
        rows = whole[max(0, len(whole) - n_left) :]
        for channel, own_errors in zip(rows.T, errors.T, strict=True):
            smoothers = Smoothers.before(channel[:, None], tried, np.ones(tried.shape[1:]), period)
            for logs in _log(channel[:, None, None], smoothers.log_range):
                own_errors += (logs - smoothers.step(logs))[:, 0] ** 2
        if (n_left := n_left - len(rows)) == 0:
            break
    by_grid = np.split(errors, np.cumsum([len(grid) for grid in grids[:-1]]))
    best = [grid[own.argmin(axis=0)] for grid, own in zip(grids, by_grid, strict=True)]
    least = np.reshape([own.min(axis=0) for own in by_grid], (2, len(TRENDS), -1))
    weights = softmax(-TEMPER * (n_most - n_left) / 2 * np.log(least + 1e-24), axis=1) / 2
    settings = np.moveaxis(np.array(best), -1, 0).copy()
    return Smoothers.before(recordings[0], settings, np.concatenate(weights), period)


def _season(logs: Array, period: int) -> Array:
    """Return each phase's mean distance from a centred moving average, or 0 if one has none."""
    season = np.zeros((period, *logs.shape[1:]))
    sums = np.concatenate([season[:1], logs.cumsum(axis=0)])
    trend = (sums[period:] - sums[:-period]) / period
    trend = trend if period % 2 else (trend[1:] + trend[:-1]) / 2
    if len(trend) < period:
        return season
    places = period // 2 + np.arange(len(trend))
    np.add.at(season, places % period, logs[places] - trend)
    season /= np.bincount(places % period)[:, None, None]
    return season - season.mean(axis=0)


def _log(values: Array, log_range: Array) -> Array:
    """Along its tangents outside the range, so any row can be heard and no forecast explodes.

    A range of one point thus gives a straight line: a smoother of the rows themselves.
    """
    inside = np.minimum(np.maximum(values, log_range[0]), log_range[1])
    return np.log(inside) + values / inside - 1


def _exp(logs: Array, log_range: Array) -> Array:
    least, greatest = np.log(log_range)
    inside = np.minimum(np.maximum(logs, least), greatest)
    return np.exp(inside) * (1 + logs - inside)
