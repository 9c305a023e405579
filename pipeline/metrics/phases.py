"""How synchronised a network of oscillators is, and which of them slip."""

from dataclasses import dataclass

import numpy as np

from pipeline.core.components import Measurements, Observations
from pipeline.core.errors import Bounded, Positive
from pipeline.core.identity import lasting
from pipeline.core.series import Array, Series


@lasting("pipeline.metrics.order.OrderParameters")
@dataclass(frozen=True, kw_only=True)
class OrderParameters(Bounded):
    """Coherence and locking at each coupling strength (Park 2020, section 3.1).

        coherence r = ⟨|mean of exp(iθ)|⟩ over time;    locking r_var = mean of exp(−c var dθ/dt)

    Along two or more couplings, each also gets its `_steepest_slope` between neighbours, and the
    coupling midway between those, `_steepest_at`.

    Parameters
    ----------
    sensitivities : tuple of float
        The values of c.
    """

    sensitivities: Positive[tuple[float, ...]]

    needs = ("mean_field", "velocity_variance")

    def measure(self, observations: Observations) -> Measurements:
        variance = observations["velocity_variance"]
        axis, couplings = next(iter(variance.axes.items()))
        locking = np.exp(-np.multiply.outer(self.sensitivities, variance.values)).mean(axis=-1)
        coherence = np.abs(observations["mean_field"].values).mean(axis=0)
        orders = {
            "coherence": Series(coherence, {axis: couplings}),
            "locking": Series(locking, {"sensitivity": self.sensitivities, axis: couplings}),
        }
        measured = dict(orders)
        for name, order in orders.items() if len(couplings) > 1 else ():
            slopes = np.diff(order.values) / np.diff(couplings)
            midway = (couplings[1:] + couplings[:-1]) / 2
            other_axes = dict(list(order.axes.items())[:-1])
            measured[f"{name}_steepest_slope"] = Series(slopes.max(axis=-1), other_axes)
            measured[f"{name}_steepest_at"] = Series(midway[slopes.argmax(axis=-1)], other_axes)
        return measured


def slips_by_step(phase_shifts: Array) -> Array:
    """Return how many slips end at each step, from unwrapped shifts (time, oscillator).

    A slip ends when a phase comes within a quarter turn of another locked place. One that hovers
    half way and falls back has not slipped.
    """
    slips = np.zeros(len(phase_shifts))
    for oscillator in np.flatnonzero(np.ptp(phase_shifts, axis=0) > np.pi):
        turns = phase_shifts[:, oscillator] / (2 * np.pi)
        settled = np.flatnonzero(np.abs(turns - np.round(turns)) < 0.25)
        slips[settled] += np.abs(np.diff(np.round(turns[settled]), prepend=0))
    return slips


@lasting("pipeline.metrics.phase_slips.PhaseSlips")
@dataclass(frozen=True, kw_only=True)
class PhaseSlips(Bounded):
    """Counts the slips of a whole run. It measures nothing of a reservoir without oscillators.

    Where the test has samples both within `reach_steps` of a slip and farther from any,
    `error_near_slips` is the ratio of their RMSEs, and `slipped_at_times` is 1.
    """

    reach_steps: Positive[int]

    needs = ("phase_shift", "n_draws", "output", "target")

    def measure(self, observations: Observations) -> Measurements:
        shifts = observations["phase_shift"].values
        if not shifts.size:
            return {}
        slips = slips_by_step(shifts)
        squares = np.mean((observations["output"].values - observations["target"].values) ** 2, 1)
        reach = min(self.reach_steps, len(slips))
        is_near = np.convolve(slips, np.ones(2 * reach + 1))[reach:-reach][-len(squares) :] > 0
        at_times = is_near.any() and not is_near.all()
        ratio = squares[is_near].mean() / squares[~is_near].mean() if at_times else np.nan
        return {
            "n_draws": observations["n_draws"],
            "n_slips": float(slips.sum()),
            "slipped": float(slips.any()),
            "slipped_at_times": float(at_times),
            "error_near_slips": float(np.sqrt(ratio)),
        }


@lasting("pipeline.metrics.phase_slips.LoosestPhase")
@dataclass(frozen=True, kw_only=True)
class LoosestPhase(Bounded):
    """Records `loosest_turns`: the phase shift of the oscillator that strays farthest, in turns."""

    every: Positive[int]

    needs = ("phase_shift",)

    def measure(self, observations: Observations) -> Measurements:
        shifts = observations["phase_shift"]
        if not shifts.values.size:
            return {}
        loosest = shifts.take("oscillator", int(np.abs(shifts.values).max(axis=0).argmax()))
        thinned = loosest.take("time", slice(None, None, self.every))
        return {"loosest_turns": Series(thinned.values / (2 * np.pi), thinned.axes)}
