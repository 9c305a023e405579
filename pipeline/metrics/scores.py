"""How well an output matches its target. Time is the first axis of both."""

from dataclasses import dataclass

import numpy as np

from pipeline.core.components import Measurements, Observations
from pipeline.core.errors import (
    Bounded,
    InputError,
    Positive,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series

AVERAGED_AXES = ("trial", "channel")
MIN_CORRELATED_SAMPLES = 3  # a line goes through any two points
INTERVAL = "task.interval_s"


def require_correlatable(n_samples: int) -> None:
    if n_samples < MIN_CORRELATED_SAMPLES:
        raise InputError(
            f"A correlation needs {MIN_CORRELATED_SAMPLES} samples of each channel, and the test "
            f"has {n_samples}. Make it longer."
        )


def squared_correlation(output: Array, target: Array) -> Array:
    """Return Pearson's r² along the first axis; 0 where either is constant or not finite."""
    varies = (np.ptp(output, axis=0) > 0) & (np.ptp(target, axis=0) > 0)
    output, target = output - output.mean(axis=0), target - target.mean(axis=0)
    with np.errstate(all="ignore"):
        score = (output * target).sum(0) ** 2 / ((output**2).sum(0) * (target**2).sum(0))
    return np.where(varies & np.isfinite(score), score, 0.0)


def mean_over(series: Series, names: tuple[str, ...] = AVERAGED_AXES) -> Series:
    """Return the mean over those of the named axes that the series has."""
    positions = tuple(index for index, name in enumerate(series.axes) if name in names)
    remaining = {name: axis for name, axis in series.axes.items() if name not in names}
    return Series(series.values.mean(axis=positions), remaining)


def without_time(values: Array, like: Series) -> Series:
    """Name the axes of values that were reduced along the first axis of `like`."""
    return Series(values, dict(list(like.axes.items())[1:]))


def relative_rms_error(output: Series, target: Series) -> Series:
    """Return rms(output − target) / rms(target) over time, trials and channels; ∞ if diverged."""
    truth = target.aligned_to(output)
    error = mean_over(without_time(((output.values - truth) ** 2).mean(axis=0), output))
    power = mean_over(without_time((truth**2).mean(axis=0), output))
    ratio = np.sqrt(error.values / power.values)
    return Series(np.where(np.isnan(ratio), np.inf, ratio), error.axes)


@lasting("pipeline.metrics.scores.RSquared")
@dataclass(frozen=True, kw_only=True)
class RSquared:
    """The squared correlation with the target, averaged over trials and channels."""

    needs = ("output", "target")

    def measure(self, observations: Observations) -> Measurements:
        output, target = observations["output"], observations["target"]
        require_correlatable(len(output.values))
        scores = squared_correlation(output.values, target.aligned_to(output))
        return {"r_squared": mean_over(without_time(scores, output))}


@lasting("pipeline.metrics.scores.RelativeRMSE")
@dataclass(frozen=True, kw_only=True)
class RelativeRMSE(Bounded):
    """The relative root mean squared error; with `window_steps`, also in consecutive windows."""

    window_steps: Positive[int | None] = None

    needs = ("output", "target")

    def measure(self, observations: Observations) -> Measurements:
        output, target = observations["output"], observations["target"]
        measured = {"rrmse": relative_rms_error(output, target)}
        if self.window_steps:
            time, starts = next(iter(output.axes)), range(0, len(output.values), self.window_steps)
            windows = [slice(start, start + self.window_steps) for start in starts]
            errors = [
                relative_rms_error(output.take(time, w), target.take(time, w)) for w in windows
            ]
            measured["rrmse_by_window"] = Series(
                [error.values for error in errors],
                {"window_end": [output.axes[time][w][-1] for w in windows], **errors[0].axes},
            )
        return measured


@lasting("pipeline.metrics.errors.Errors")
@dataclass(frozen=True, kw_only=True)
class Errors:
    """The measures of Park 2020. A diverged output has infinite errors and a correlation of −1.

    `mse` and `rmse` are in the target's units. `relative_error` is Σ error² / Σ target², and
    `relative_rmse` is its root. `correlation` is Pearson's, about the pooled means.
    """

    needs = ("output", "target")

    def measure(self, observations: Observations) -> Measurements:
        series = observations["output"]
        output, target = series.values, observations["target"].aligned_to(series)
        remaining = {
            k: v for k, v in list(series.axes.items())[1:] if k not in ("trial", "channel")
        }
        pooled = tuple(index for index, name in enumerate(series.axes) if name not in remaining)
        require_correlatable(len(output) * len(series.axes.get("trial", [0])))

        def centred(values: Array) -> Array:
            return np.asarray(values - values.mean(axis=pooled, keepdims=True))

        mse = np.mean((output - target) ** 2, axis=pooled)
        mse = np.where(np.isnan(mse), np.inf, mse)
        relative = mse / np.mean(target**2, axis=pooled)
        covariance = np.mean(centred(output) * centred(target), axis=pooled)
        spread = output.std(axis=pooled) * target.std(axis=pooled)
        correlation = covariance / np.where(spread > 0, spread, np.inf)
        return {
            "mse": Series(mse, remaining),
            "rmse": Series(np.sqrt(mse), remaining),
            "relative_error": Series(relative, remaining),
            "relative_rmse": Series(np.sqrt(relative), remaining),
            "correlation": Series(np.where(np.isfinite(mse), correlation, -1.0), remaining),
        }


@lasting("pipeline.metrics.accuracy.Accuracy")
@dataclass(frozen=True, kw_only=True)
class Accuracy:
    """The target's variance over the mean squared error, in decibels, averaged over channels.

    Guessing the mean gives 0, and so does anything worse.
    """

    needs = ("output", "target")

    def measure(self, observations: Observations) -> Measurements:
        output = observations["output"]
        target = observations["target"].aligned_to(output)
        ratio = target.var(axis=0) / np.mean((output.values - target) ** 2, axis=0)
        return {"accuracy_db": float(np.mean(10 * np.log10(np.fmax(ratio, 1))))}


@lasting("pipeline.metrics.normalised_errors.NormalisedErrors")
@dataclass(frozen=True, kw_only=True)
class NormalisedErrors:
    """`nmse` is the mean squared error over the target's variance, and `nrmse` is its root.

    Guessing the mean gives 1. Channels count alike, and a diverged output has infinite errors.
    """

    needs = ("output", "target")

    def measure(self, observations: Observations) -> Measurements:
        output = observations["output"]
        target = observations["target"].aligned_to(output)
        nmse = np.mean((output.values - target) ** 2 / target.var(axis=0))
        nmse = np.inf if np.isnan(nmse) else float(nmse)
        return {"nmse": nmse, "nrmse": nmse**0.5}


@lasting("pipeline.metrics.timing.TimingScore")
@dataclass(frozen=True, kw_only=True)
class TimingScore:
    """The squared correlation with the target, averaged over trials; 0 for a flat or lost trial.

    A curve over intervals also gets `capacity_s`, the area under it by the trapezoid rule.
    """

    needs = ("moments",)

    def measure(self, observations: Observations) -> Measurements:
        moments = observations["moments"]
        output_variance, covariance, target_variance = moments.values
        with np.errstate(all="ignore"):
            scores = covariance**2 / (output_variance * target_variance)
        r_squared = np.where(np.isfinite(scores), scores, 0.0).mean(axis=0)
        if INTERVAL not in moments.axes:
            return {"r_squared": float(r_squared)}
        intervals_s = moments.axes[INTERVAL]
        order = np.argsort(intervals_s)
        return {
            "r_squared": Series(r_squared, {INTERVAL: intervals_s}),
            "capacity_s": float(np.trapezoid(r_squared[order], intervals_s[order])),
        }


@lasting("pipeline.metrics.valid_time.ValidTime")
@dataclass(frozen=True, kw_only=True)
class ValidTime(Bounded):
    """The time of the last sample before the error first exceeds a threshold, averaged over trials.

    The error is the distance from the target over all channels, in units of the signal's spread in
    training. A trial that never exceeds the threshold counts with its whole length, and
    `valid_to_the_end` is the share of those. Persistence is scored in the same way.
    """

    threshold: Positive[float]

    needs = ("output", "target", "persistence", "training_std")

    def measure(self, observations: Observations) -> Measurements:
        target = observations["target"]
        limit = self.threshold * np.linalg.norm(observations["training_std"].values)
        times = np.concatenate([[0], target.axes["time"]])
        counts = {}
        for name in ("output", "persistence"):
            is_near = np.linalg.norm(observations[name].values - target.values, axis=-1) <= limit
            counts[name] = np.logical_and.accumulate(is_near).sum(axis=0)
        return {
            "valid_time": float(times[counts["output"]].mean()),
            "valid_to_the_end": float(np.mean(counts["output"] == len(target.values))),
            "persistence_valid_time": float(times[counts["persistence"]].mean()),
        }


@lasting("pipeline.metrics.output_details.RSquaredByChannel")
@dataclass(frozen=True, kw_only=True)
class RSquaredByChannel:
    """The squared correlation with the target in each channel, averaged over trials.

    Parameters
    ----------
    names : list of str or None
        What to call the channels, instead of their numbers.
    """

    names: tuple[str, ...] | None = None

    needs = ("output", "target")

    def measure(self, observations: Observations) -> Measurements:
        output, target = observations["output"], observations["target"]
        require_correlatable(len(output.values))
        scores = squared_correlation(output.values, target.aligned_to(output))
        means = mean_over(without_time(scores, output), ("trial",))
        if self.names is not None:
            n_channels = len(means.axes["channel"])
            remedy = f"the output has {n_channels} channels"
            require(len(self.names) == n_channels, self, "names", remedy)
            means = Series(means.values, {**means.axes, "channel": self.names})
        return {"r_squared_by_channel": means}


@lasting("pipeline.metrics.output_details.PeakError")
@dataclass(frozen=True, kw_only=True)
class PeakError:
    """The mean time between the highest points of the output and the target; ∞ if diverged."""

    needs = ("output", "target")

    def measure(self, observations: Observations) -> Measurements:
        output, target = observations["output"], observations["target"]
        time = next(iter(output.axes.values()))
        gaps = time[output.values.argmax(axis=0)] - time[target.aligned_to(output).argmax(axis=0)]
        is_finite = np.isfinite(output.values).all()
        return {"peak_error_s": float(np.abs(gaps).mean()) if is_finite else np.inf}
