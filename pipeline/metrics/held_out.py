"""Errors on the held-out rows of a user's file, beside those of simple rivals."""

from dataclasses import dataclass

import numpy as np

from pipeline.core.components import Measurements, Observations
from pipeline.core.identity import lasting
from pipeline.core.recording import magnitude
from pipeline.core.series import Array, Series
from pipeline.metrics.scores import MIN_CORRELATED_SAMPLES, squared_correlation

MAX_STRETCHES = 10
VALID_ERROR = 0.4  # in standard deviations, as for valid_time


@lasting("pipeline.metrics.held_out.HeldOutErrors", revision=2)
@dataclass(frozen=True, kw_only=True)
class HeldOutErrors:
    """Filled gaps are not scored. The predictions themselves are kept whole.

    `rmse` is in the file's units. `nrmse` divides each channel by its standard deviation in
    training, and so can compare across channels. `r_squared` is not a number on fewer than three
    rows, since a line goes through any two.

    A forecast also gets its errors by column and by lead, the `coverage` that its intervals
    reached, and `smoothing_nrmse`, the error of its smoothers without a reservoir. Each of
    its recordings has its own standard deviation and its own r².

    `valid_rows` is how long a forecast lasts before a row's normalised error first exceeds 0.4, as
    the rms over its columns. One that never does counts with its horizon, and `valid_to_the_end`
    is the share of those. With `task.lyapunov_time`, there is also `valid_lyapunov_times`.
    """

    needs = ("target", "is_scored", "training_std", "output", "baseline", "prediction")

    def measure(self, observations: Observations) -> Measurements:
        target, is_scored, spread, output = (observations[name].values for name in self.needs[:4])
        baseline = observations["baseline"]

        def errors(values: Array, prefix: str) -> dict[str, float]:
            misses = {"rmse": values - target, "nrmse": (values - target) / spread}
            return {prefix + name: _rms(miss[is_scored]) for name, miss in misses.items()}

        owners = observations["recording"].values if "recording" in observations else 0
        unit = magnitude(target)
        channels = [
            channel
            for owner in np.unique(owners)
            for channel in zip(
                (output / unit).T, (target / unit).T, is_scored.T & (owners == owner), strict=True
            )
        ]
        likeness = [
            float(squared_correlation(ours[counts], true[counts]))
            if counts.sum() >= MIN_CORRELATED_SAMPLES
            else np.nan
            for ours, true, counts in channels
        ]
        scores = errors(output, "") | {"r_squared": float(np.mean(likeness))}
        for index, name in enumerate(baseline.axes["baseline"]):
            scores |= errors(baseline.values[:, index], f"{name}_")
        drawn = {k: v for k, v in observations.items() if k in self.kept or not v.axes}
        return {
            **scores,
            **(forecast_errors(observations) if "lead" in observations else {}),
            **drawn,
        }

    @property
    def kept(self) -> tuple[str, ...]:
        return "target", "output", "baseline", "prediction"


def _rms(misses: Array) -> float:
    unit = magnitude(misses)
    rms = unit * np.sqrt(np.mean((misses / unit) ** 2))
    return float(np.nan_to_num(rms, nan=np.inf, posinf=np.inf))


def forecast_errors(observations: Observations) -> Measurements:
    """The leads and the intervals are kept whole. `half_width` reaches the upper bound."""
    names = ("target", "is_scored", "training_std", "output", "smoothing", "lead", "half_width")
    target, is_scored, spread, output, smoothing, leads, half_width = (
        observations[name].values for name in names
    )
    by_window = (-1, leads.max(), target.shape[1])

    def rms(misses: Array, axis: tuple[int, ...] | None) -> Array:
        """It is not a number where every value is a gap."""
        squares = np.where(is_scored, np.where(np.isnan(misses), np.inf, misses**2), 0)
        counts = is_scored.reshape(by_window).sum(axis)
        return np.sqrt(squares.reshape(by_window).sum(axis) / np.where(counts, counts, np.nan))

    misses, by_column, unit = output - target, {"channel": None}, magnitude(target)
    is_inside = (observations["lower"].values <= target) & (target <= output + half_width)
    whole = ("lead", "lower", "half_width", "prediction_lower", "prediction_half_width")
    return {
        "coverage": float(np.mean(is_inside[is_scored])),
        "smoothing_nrmse": float(rms((smoothing - target) / spread, None)),
        "rmse_by_column": Series(unit * rms(misses / unit, (0, 1)), by_column),
        "nrmse_by_column": Series(rms(misses / spread, (0, 1)), by_column),
        "nrmse_by_lead": Series(rms(misses / spread, (0, 2)), {"lead": np.unique(leads)}),
        **valid_times(observations),
        **{name: observations[name] for name in whole},
    }


def valid_times(observations: Observations) -> Measurements:
    """A gap ends no forecast, and a forecast of nothing but gaps does not count."""
    names = ("target", "is_scored", "training_std", "output", "lead")
    target, is_scored, spread, output, leads = (observations[name].values for name in names)
    baseline, horizon = observations["baseline"], leads.max()
    n_scored = is_scored.sum(axis=1).reshape(-1, horizon)

    def n_valid_rows(forecast: Array) -> Array:
        squares = np.where(is_scored, ((forecast - target) / spread) ** 2, 0).sum(axis=1)
        is_near = squares.reshape(-1, horizon) <= VALID_ERROR**2 * n_scored
        return np.logical_and.accumulate(is_near, axis=1).sum(axis=1)[n_scored.any(axis=1)]

    counts = n_valid_rows(output)
    measured = {"valid_rows": counts.mean(), "valid_to_the_end": np.mean(counts == horizon)}
    if "lyapunov_time" in observations:
        measured["valid_lyapunov_times"] = counts.mean() / observations["lyapunov_time"].values
    for index, name in enumerate(baseline.axes["baseline"]):
        measured[f"{name}_valid_rows"] = n_valid_rows(baseline.values[:, index]).mean()
    return {name: float(value) for name, value in measured.items()}


@lasting("pipeline.metrics.held_out.WithoutEachStretch")
@dataclass(frozen=True, kw_only=True)
class WithoutEachStretch:
    """One score of `held_out`, with each of up to ten stretches of the rows left out in turn.

    From these a search tells, by the jackknife, how much its retest owes to the choice of rows.
    The errors of one forecast go together, so a stretch has whole forecasts.

    Parameters
    ----------
    score : str
        Named as a cell prints it. If `held_out` has no such score, nothing is measured.
    """

    score: str

    needs = HeldOutErrors.needs

    def measure(self, observations: Observations) -> Measurements:
        is_scored = observations["is_scored"]
        units = np.arange(len(is_scored.values))
        if "lead" in observations:
            units = np.cumsum(observations["lead"].values == 1)
        scored_units = np.unique(units[is_scored.values.any(axis=1)])
        if len(scored_units) < 2:
            return {"without_stretch": Series([np.nan], {"stretch": None})}
        scores = []
        for stretch in np.array_split(scored_units, min(MAX_STRETCHES, len(scored_units))):
            others = Series(is_scored.values & ~np.isin(units, stretch)[:, None], is_scored.axes)
            scores += self._score(HeldOutErrors().measure({**observations, "is_scored": others}))
        return {"without_stretch": Series(scores, {"stretch": None})} if scores else {}

    def _score(self, measured: Measurements) -> list[float]:
        name, _, point = self.score.partition("/")
        if not isinstance(series := measured.get(name), Series):
            return [] if series is None else [series]
        if len(series.axes) != 1:
            return [] if series.axes else [float(series.values)]
        (places,) = series.axes.values()
        return [float(y) for x, y in zip(places, series.values, strict=True) if str(x) == point]
