"""Exponential smoothing, which takes the level, the trend and the season out of a series.

With z the row or its logarithm, each smoother keeps a level l, a slope b and a season s:

    e = z − (l + φ b + s)     l ← l + φ b + α e     b ← φ b + α β e     s ← s + (1 − α) γ e

Six run side by side, since their weighted mean forecasts better than any one: three kinds of
trend, each on the rows and on their logarithms. A row's surprise is its distance from that mean.
Only in steady growth does one take all the weight: Holt's, on the scale on which that is a line.
A gap, which is NaN, surprises nobody: e = 0.
"""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product
from typing import Literal

import numpy as np
from scipy.special import softmax

from pipeline.core.errors import require_fit, require_shapes
from pipeline.core.identity import lasting
from pipeline.core.recording import bridged
from pipeline.core.series import Array
from pipeline.forecasting.season import season_of
from pipeline.readouts.tuning import MIN_ROWS

ALPHAS = (0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0)
GAMMAS = (0.0, 0.1, 0.2, 0.35, 0.5)
TRENDS = (  # the share of the overall slope to start from, and the choices of β and of φ
    (0.5, (0.0,), (1.0,)),  # the theta method
    (1.0, (0.01, 0.05, 0.15, 0.4), (0.8, 0.9, 0.97)),  # damped
    (1.0, (0.0, 0.02, 0.1, 0.3), (1.0,)),  # Holt's
)
HOLT = 2  # its place among these
N_FIRST_CYCLES = 4  # give the season to start from
MAX_FITTED_ROWS = 1000  # or a cycle more than the first ones
TEMPER = 0.1  # a trend's weight is its likelihood to this power: only a clear case unbalances them
MAX_PERIOD = 1000  # a longer season is taken for a wandering level
LOG_MARGIN = 4  # the factor beyond a recording's range, from which its logarithm goes on straight
DEEP_FALL = 100  # a rare fall by this factor would outweigh all other rows in logarithms
# In steady growth a line leaves at most this share. What it leaves has at most this correlation
# from row to row, or is so many times less in logarithms.
MOST_LEFT, NOISE_MEMORY, STRAIGHTER = 0.01, 0.3, 20
MIN_STEADY_ROWS = 8

Packed = tuple[tuple[bytes, int], ...]  # recordings as their bytes and lengths, to key a cache


@lasting("pipeline.forecasting.smoothing.SharedFit")
@dataclass(frozen=True, eq=False)
class SharedFit:
    """What suits several recordings together. It serves those too short for a fit of their own."""

    settings: Array
    weights: Array
    period: int
    finds_seasons: bool

    def __post_init__(self) -> None:
        require_shapes(self, weights=(None, None), settings=(6, *np.shape(self.weights)))

    def before(self, rows: Array) -> "Smoothers":
        settings, weights, period = self.settings, self.weights, self.period
        if len(rows) >= max(MIN_ROWS, N_FIRST_CYCLES * period):
            if self.finds_seasons:
                period = _own_period(_last_rows([rows], period))
            settings, weights = _fitted(_last_rows([rows], period), period)
        return replace(Smoothers.before(rows, settings, weights, period), shared=self)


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
    shared: SharedFit | None = None  # if they have learned several recordings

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
        rows = bridged(rows)
        size = np.where(rows.any(axis=0), np.abs(rows).max(axis=0), 1.0)
        wide = np.array([_log_range(channel, period) for channel in rows.T]).T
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
        if self.shared:
            return self.shared.before(rows)
        return Smoothers.before(rows, self.settings, self.weights, len(self.season))

    def hear(self, rows: Array) -> Array:
        """Take in true rows (time, channel), and return their surprises."""
        logs = _log(rows[:, None], self.log_range)
        for row in logs:
            row[:] = self.step(row)
        surprises = rows - np.sum(self.weights * _exp(logs, self.log_range), axis=1)
        return np.where(np.isnan(rows), 0, surprises)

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
        error[np.isnan(logs)] = 0
        self.level = self.level + phi * self.slope + alpha * error
        self.slope = phi * self.slope + alpha * beta * error
        self.season[self.phase] += (1 - alpha) * gamma * error
        self.phase = (self.phase + 1) % len(self.season)
        return expected


def fitted_smoothers(
    recordings: Sequence[Array], season: int, *, finds_seasons: bool = False
) -> Smoothers:
    """Give each smoother and channel the settings with the least one-step errors.

    They stand before the first recording. With `finds_seasons`, others may have other seasons.
    """
    period = _followed(season)
    settings, weights = _fitted(_last_rows(recordings, period), period)
    if len(recordings) > 1:
        return SharedFit(settings, weights, period, finds_seasons).before(recordings[0])
    return Smoothers.before(recordings[0], settings, weights, period)


def _followed(season: int) -> int:
    return season if season <= MAX_PERIOD else 1


def _last_rows(recordings: Sequence[Array], period: int) -> Packed:
    """Return those that are fitted."""
    ends, n_left = [], max(MAX_FITTED_ROWS, (N_FIRST_CYCLES + 1) * period)
    for whole in reversed(recordings):
        if n_left:
            ends.append(whole[-n_left:])
            n_left -= len(ends[-1])
    return tuple((rows.astype(float).tobytes(), len(rows)) for rows in ends)


def _unpacked(last_rows: Packed) -> list[Array]:
    return [np.frombuffer(content).reshape(n_rows, -1) for content, n_rows in last_rows]


@lru_cache(maxsize=1024)  # each member of an ensemble restarts on each recording
def _own_period(last_rows: Packed) -> int:
    return _followed(season_of(bridged(*_unpacked(last_rows))))


@lru_cache(maxsize=1024)
def _fitted(last_rows: Packed, period: int) -> tuple[Array, Array]:
    """Return the settings and the weights."""
    recordings = _unpacked(last_rows)
    gammas = GAMMAS if period > 1 else (0.0,)
    grids = [
        np.array([*product(ALPHAS, betas, gammas, phis, [share], [takes_logs])])
        for takes_logs in (0, 1)
        for share, betas, phis in TRENDS
    ]
    tried = np.concatenate(grids).T[:, :, None]
    costs = np.sum([[_costs(c, tried, period) for c in rows.T] for rows in recordings], axis=0).T
    by_grid = np.split(costs, np.cumsum([len(grid) for grid in grids[:-1]]))
    best = [grid[part.argmin(axis=0)] for grid, part in zip(grids, by_grid, strict=True)]
    least = np.reshape([part.min(axis=0) for part in by_grid], (2, len(TRENDS), -1))
    weights = softmax(-TEMPER / 2 * least, axis=1) / 2
    for channel in range(weights.shape[-1]):
        kind, *others = {_steady_growth(bridged(rows)[:, channel], period) for rows in recordings}
        if kind and not others:
            weights[..., channel] = 0
            weights[int(kind == "exponential"), HOLT, channel] = 1
    return np.moveaxis(np.array(best), -1, 0).copy(), np.concatenate(weights)


def _costs(channel: Array, tried: Array, period: int) -> Array:
    """Return twice the negative log likelihood of one channel under each of the settings."""
    smoothers = Smoothers.before(channel[:, None], tried, np.ones(tried.shape[1:]), period)
    squares = np.zeros(tried.shape[1:])
    for value, logs in zip(channel, _log(channel[:, None, None], smoothers.log_range), strict=True):
        expected = smoothers.step(logs)
        if not np.isnan(value):
            squares += (logs - expected) ** 2
    return np.sum(~np.isnan(channel)) * np.log(squares[:, 0] + 1e-24)


def _takes_logs(channel: Array) -> bool:
    usual_low = np.minimum(channel[:-1], np.quantile(channel, 0.05))
    return bool(channel.min() > 0 and np.all(DEEP_FALL * channel[1:] > usual_low))


def _steady_growth(channel: Array, period: int) -> Literal["linear", "exponential"] | None:
    """Tell whether a line, in the rows or in their logarithms, is all of their trend.

    It is if it leaves little, and that is noise; or if the logarithms are far straighter.
    """
    if len(channel) < 2 * period + MIN_STEADY_ROWS or not np.ptp(channel):
        return None
    left, is_noise = _beside_line(channel, period)
    if _takes_logs(channel):
        log_left, is_log_noise = _beside_line(np.log(channel), period)
        if log_left < left:
            is_far_straighter = STRAIGHTER * log_left < left
            is_steady = log_left < MOST_LEFT and (is_log_noise or is_far_straighter)
            return "exponential" if is_steady else None
    return "linear" if left < MOST_LEFT and is_noise else None


def _beside_line(values: Array, period: int) -> tuple[float, bool]:
    """Return what a line and a fixed season leave, over the line's variance, and if it is noise."""
    phases = np.arange(len(values)) % period
    values, times = (
        series - (np.bincount(phases, series) / np.bincount(phases))[phases]
        for series in (values / np.abs(values).max(), np.arange(len(values), dtype=float))
    )
    line = times * (times @ values) / (times @ times)
    rest = values - line
    # Over a few rows, a trend that wanders often passes for a line with noise.
    is_noise = len(rest) >= MIN_ROWS and rest[1:] @ rest[:-1] <= NOISE_MEMORY * rest @ rest
    return float(rest @ rest / max(line @ line, 1e-24)), bool(is_noise)


def _log_range(channel: Array, period: int) -> tuple[float, float]:
    """Return the values between which logarithms are taken, or zeros if they do not suit."""
    if not _takes_logs(channel):
        return 0, 0
    margin = float(LOG_MARGIN)
    if _steady_growth(channel, period) == "exponential":  # it may go on as far as it has come
        margin *= channel.max() / channel.min()
    return channel.min() / margin, channel.max() * margin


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
