"""The measures of a reservoir and of an orbit, on arrays. `pipeline.api` offers them."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pipeline.core.components import Observations
from pipeline.core.errors import InputError, whole_number
from pipeline.core.recording import Recording
from pipeline.core.series import Array
from pipeline.data.arguments import array_of
from pipeline.metrics.capacity import InformationCapacity, MemoryCapacity, reach_of
from pipeline.metrics.lyapunov import decorrelation_steps, estimate_spectrum, require_informative
from pipeline.tasks.files.characterise import Response

# As in the sheet's YAML, which only Hydra could read. A test keeps them equal.
N_DELAYS = (500, 24, 14, 10, 8)
SIGNIFICANCE = 6.0
RANK_TOLERANCE = 1e-10

N_NEIGHBOURS = 10
SAMPLES_PER_EVOLUTION = 10  # denser ones would all be neighbours along the same pass
MIN_EVOLUTIONS = 50


@dataclass(frozen=True, eq=False)
class Memory:
    """`by_delay` has the share that is recalled at each of the `delays`, which start at 1."""

    total: float
    by_delay: Array
    delays: Array


@dataclass(frozen=True, eq=False)
class Capacities:
    """`by_degree` has the capacity at each of the `degrees`. `total` is at most the `rank`."""

    total: float
    by_degree: Array
    degrees: Array
    rank: int


def memory_capacity(
    inputs: ArrayLike, states: ArrayLike, *, max_delay: int | None = None
) -> Memory:
    """Return Jaeger's memory capacity, from delay 1. Row t of the states follows input t.

    The inputs must be independent, of any distribution.
    """
    n_delays = None if max_delay is None else [1 + whole_number(max_delay, "max_delay", 1)]
    observed = _observed(inputs, states, n_delays, N_DELAYS[:1])
    if max_delay is None:
        _warn_if_cut(observed, "max_delay")
    measured: Any = MemoryCapacity(significance=SIGNIFICANCE).measure(observed)
    curve = measured["memory_by_delay"]
    return Memory(measured["memory_capacity"], curve.values, curve.axes["delay"])


def capacity(
    inputs: ArrayLike, states: ArrayLike, *, n_delays: Sequence[int] | None = None
) -> Capacities:
    """Return the information processing capacity, with delay 0. Row t follows input t.

    The inputs must be independent and uniform, over any range. `n_delays` says for the degrees
    1, 2, … how many of the latest inputs the targets draw on.
    """
    if n_delays is not None:
        if not np.iterable(n_delays) or not len(n_delays):
            raise InputError(f"n_delays={n_delays}: give one for each degree, as in [60, 24].")
        n_delays = [whole_number(count, "n_delays", 1) for count in n_delays]
    observed = _observed(inputs, states, n_delays, N_DELAYS)
    if n_delays is None:
        _warn_if_cut(observed, "the first of n_delays")
    measured: Any = InformationCapacity(significance=SIGNIFICANCE).measure(observed)
    parts, rank = measured["capacity_by_degree"], int(measured["rank"])
    return Capacities(measured["capacity"], parts.values, parts.axes["degree"], rank)


def lyapunov_spectrum(series: ArrayLike, dt: float, *, evolution_steps: int | None = None) -> Array:
    """Return an exponent for each channel, largest first, per unit of the time of `dt`.

    The channels must make up the system's whole state. By default, each local map spans the steps
    in which the autocorrelation halves. An orbit that allows no estimate, such as a fixed point,
    a cycle or noise, raises `InputError`. docs/characterising.md says what can be trusted.
    """
    orbit = array_of(series, "series")
    if not isinstance(dt, Real) or not 0 < float(dt) < np.inf:
        raise InputError(f"dt={dt}: give the time between rows, above 0.")
    if len(orbit) >= MIN_EVOLUTIONS:
        require_informative(orbit)
    if not np.ptp(orbit, axis=0).all():
        raise InputError("series has a constant channel. Leave it out.")
    if evolution_steps is None:
        evolution_steps = decorrelation_steps(orbit)
    n_steps = whole_number(evolution_steps, "evolution_steps", 1)
    if len(orbit) < MIN_EVOLUTIONS * n_steps:
        raise InputError(
            f"series has the shape {orbit.shape}, and needs at least {MIN_EVOLUTIONS * n_steps} "
            f"rows: {MIN_EVOLUTIONS} times evolution_steps={n_steps}."
        )
    if orbit.shape[1] == 1 and n_steps > 1:
        raise InputError(
            "One channel is not the whole state of a smooth system. Add the others, or delayed "
            f"copies of it, about {n_steps} rows apart."
        )
    stride, n_neighbours = (
        max(1, n_steps // SAMPLES_PER_EVOLUTION),
        max(N_NEIGHBOURS, 2 * orbit.shape[1]),
    )
    scaled = orbit[::stride] / orbit.std(axis=0)
    return estimate_spectrum(scaled, stride * dt, round(n_steps / stride), n_neighbours)


def _observed(
    inputs: ArrayLike, states: ArrayLike, n_delays: Sequence[int] | None, usual: tuple[int, ...]
) -> Observations:
    arrays = array_of(inputs, "inputs"), array_of(states, "states")
    response = Response(*map(Recording.without_gaps, arrays))
    n_delays = n_delays or response.reaching(usual, RANK_TOLERANCE)
    protocol = response.protocol(tuple(n_delays), RANK_TOLERANCE)
    return response.observations(protocol, response.project(protocol))


def _warn_if_cut(observed: Observations, setting: str) -> None:
    if reach_of(observed, SIGNIFICANCE)["outlasts_delays"]:
        last_delay = np.count_nonzero(observed["target_degree"].values == 1) - 1
        remedy = f"Raise {setting}" if last_delay + 1 == N_DELAYS[0] else "Record more rows"
        message = f"The memory outlasts {last_delay} delays. {remedy} to count it all."
        warnings.warn(message, stacklevel=3)
