"""Kuramoto networks, and the reservoir that Choi and Kim 2019 and Park 2020 build on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.sparse import csr_array, triu

from pipeline.core.capabilities import Start
from pipeline.core.cost import Cost, work
from pipeline.core.errors import (
    Bounded,
    Positive,
    UnusableNetworkError,
    require,
    require_places,
    require_shapes,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.kernels.phase_networks import MAX_NETWORKS_IN_TURN, PhaseNetworks, n_equal_steps
from pipeline.models.connectivity import random_sparse


@lasting("pipeline.models.kuramoto.KuramotoNetwork")
@dataclass(frozen=True, kw_only=True)
class KuramotoNetwork(Bounded):
    """Phase oscillators with natural frequencies ω from N(0, 1).

        dθᵢ/dt = ωᵢ + (gᵢ / kᵢ) Σⱼ Aᵢⱼ sin(θⱼ − θᵢ)

    Parameters
    ----------
    gain : {"plain", "explosive"}
        g is the coupling strength λ, or λ |ω|.
    balanced_signs : bool
        Whether the frequencies alternate in sign. An explosive network of even size then locks at
        rest for every λ above 2; otherwise its slowest oscillators may never lock.
    given_frequencies : tuple of float
        These replace the first draws.
    mean_degree : float or None
        Of a random undirected graph A, in which k is each oscillator's degree. None links all to
        all, with k = N.
    max_step : float
        Of the Runge–Kutta method, in the oscillators' own time unit.
    """

    n_units: int
    gain: Literal["plain", "explosive"] = "explosive"
    balanced_signs: bool = False
    given_frequencies: tuple[float, ...] = ()
    mean_degree: Positive[float | None] = None
    max_step: Positive[float] = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.n_units >= 2, self, "n_units", "a network needs at least 2 oscillators")
        fits = len(self.given_frequencies) <= self.n_units
        require(fits, self, "given_frequencies", f"there are only {self.n_units} oscillators")
        is_coupled = self.gain == "plain" or all(self.given_frequencies)
        require(is_coupled, self, "given_frequencies", "a frequency of 0 has no explosive gain")

    @property
    def n_features(self) -> int:
        return self.n_units

    def running_cost(self, duration: float, n_networks: int) -> Cost:
        size, degree = n_networks * self.n_units, self.mean_degree or 0
        n_calls = 6 + 2 * min(n_networks, MAX_NETWORKS_IN_TURN) + 25 * bool(degree)
        slope = work(calls=n_calls, functions=3 * size, sparse=2 * size * degree, held=10 * size)
        return 4 * n_equal_steps(duration, self.max_step) * slope

    def oscillators(self, couplings: Array, start: Start, streams: Streams) -> "FreeRun":
        networks = PhaseNetworks.joined([self.draw(coupling, streams) for coupling in couplings])
        phases = streams.rng("initial phases").uniform(-np.pi, np.pi, self.n_units)
        phases = np.tile(phases * (start == "random"), len(couplings))
        return FreeRun(networks, phases, self.max_step)

    def draw(self, coupling: float, streams: Streams) -> PhaseNetworks:
        """Return one network. Its frequencies and its graph do not depend on the coupling."""
        frequencies = streams.rng("frequencies").standard_normal(self.n_units)
        n_given = len(self.given_frequencies)
        frequencies[:n_given] = self.given_frequencies
        if self.balanced_signs:
            surplus = np.sign(frequencies[:n_given]).sum()
            for unit in range(n_given, self.n_units):
                frequencies[unit] = np.copysign(frequencies[unit], 0.5 - surplus)
                surplus += np.sign(frequencies[unit])
        gains = np.abs(frequencies) if self.gain == "explosive" else np.ones(self.n_units)
        return PhaseNetworks(frequencies[None], coupling * gains[None], self._graph(streams))

    def _graph(self, streams: Streams) -> csr_array | None:
        if self.mean_degree is None:
            return None
        density, rng = self.mean_degree / (self.n_units - 1), streams.rng("graph")
        drawn = random_sparse(self.n_units, density, "normal", rng, self_connections=False)
        one_way = triu(drawn != 0).astype(float)
        return csr_array(one_way + one_way.T)


@dataclass(eq=False)
class FreeRun:
    """Networks without input."""

    networks: PhaseNetworks
    phases: Array
    max_step: float

    def advance(self, duration: float) -> tuple[Array, Array]:
        self.networks.stepper(self.phases, duration, self.max_step)(np.zeros_like(self.phases))
        shape, velocities = self.networks.frequencies.shape, self.networks.velocities(self.phases)
        return self.phases.reshape(shape).copy(), velocities.reshape(shape)


@lasting("pipeline.models.kuramoto.KuramotoReservoir")
@dataclass(frozen=True, kw_only=True)
class KuramotoReservoir(KuramotoNetwork):
    """A locked network whose recovery from kicks is read: section 3.1 of Park 2020.

    Each input channel is added to the phase of one oscillator. The network then runs for
    `response_time` (T_res), and the features are all the phase increments over each of
    `n_readings` equal intervals (S_t).

    Parameters
    ----------
    coupling : float
        λ. The frequencies are redrawn, at most `max_draws` times, until the network can lock.
    kick : float
        The phase added for an input of 1, in radians.
    kicked_frequency : float or None
        The channels kick the oscillators whose frequencies are nearest to this. None is safe for
        any number of channels: it takes the fastest first, and softens the kick of one that is
        slower than 1 or that serves several channels.
    """

    coupling: Positive[float]
    kick: Positive[float]
    kicked_frequency: float | None = None
    response_time: Positive[float] = 1.0
    n_readings: Positive[int] = 10
    max_draws: Positive[int] = 1000

    @property
    def n_features(self) -> int:
        return self.n_units * self.n_readings

    def drive_cost(self, n_steps: float) -> Cost:
        return self.stacked_cost(n_steps, 1)

    def stacked_cost(self, n_steps: float, n_networks: int) -> Cost:
        reading = self.running_cost(self.response_time / self.n_readings, n_networks)
        return n_steps * self.n_readings * reading + work(calls=10_000 * n_networks)

    def reservoir(self, n_inputs: int, streams: Streams) -> "KickedNetworks":
        return self.stacked_reservoir(n_inputs, [streams])

    def stacked_reservoir(self, n_inputs: int, streams: Sequence[Streams]) -> "KickedNetworks":
        parts, locked, n_draws = zip(*map(self._draw_locked, streams), strict=True)
        networks = PhaseNetworks.joined(list(parts))
        kicks = np.array([self._kicks(row, n_inputs) for row in networks.frequencies])
        firmness = np.where(kicks.any(axis=2), 0, networks.gains)
        anchors = firmness.argmax(axis=1) + self.n_units * np.arange(len(firmness))
        anchors, phases = np.repeat(anchors, self.n_units), np.concatenate(locked)
        phases -= phases[anchors]
        kicks, mean_draws = kicks.reshape(phases.size, -1), float(np.mean(n_draws))
        return KickedNetworks(self, networks, kicks, anchors, phases, phases.copy(), mean_draws)

    def _draw_locked(self, streams: Streams) -> tuple[PhaseNetworks, Array, int]:
        for n_draws in range(1, self.max_draws + 1):
            network = self.draw(self.coupling, streams.child(f"draw {n_draws}"))
            if (phases := network.locked_phases()) is not None:
                return network, phases, n_draws
        raise UnusableNetworkError(f"none of {self.max_draws} networks locks")

    def _kicks(self, frequencies: Array, n_inputs: int) -> Array:
        """Return the phase that each channel adds to each oscillator, (oscillator, channel)."""
        wanted = self.kicked_frequency
        distances = -np.abs(frequencies) if wanted is None else np.abs(frequencies - wanted)
        kicked = np.resize(np.argsort(distances, kind="stable"), n_inputs)
        kicks = self.kick * (np.arange(self.n_units)[:, None] == kicked)
        if wanted is None:
            n_served = np.maximum(np.count_nonzero(kicks, axis=1), 1)
            kicks *= (np.minimum(np.abs(frequencies), 1) / n_served)[:, None]
        return np.asarray(kicks)


@lasting("pipeline.models.kuramoto.KickedNetworks")
@dataclass(eq=False)
class KickedNetworks:
    """Drawn networks that hear the same input. Features run by network, reading and oscillator.

    Only differences of phase matter. Each is measured from its network's anchor: the oscillator
    that is least likely to slip. That also keeps them small, where sines are fast and exact.
    """

    model: KuramotoReservoir
    networks: PhaseNetworks
    kicks: Array  # (oscillator, channel), one network after another
    anchors: Array
    locked_phases: Array
    phases: Array
    n_draws: float

    def __post_init__(self) -> None:
        size = self.networks.frequencies.size
        require_shapes(
            self, kicks=(size, None), anchors=(size,), locked_phases=(size,), phases=(size,)
        )
        require_places(self, "anchors", size)
        self.phase_shifts = np.zeros((0, size))

    @property
    def n_inputs(self) -> int:
        return self.kicks.shape[1]

    @property
    def n_features(self) -> int:
        return self.phases.size * self.model.n_readings

    def reset(self) -> None:
        self.phases = self.locked_phases.copy()
        self.phase_shifts = np.zeros((0, self.phases.size))

    def drive(self, inputs: Array) -> Array:
        model, phases, anchors = self.model, self.phases, self.anchors
        read = self.networks.stepper(phases, model.response_time / model.n_readings, model.max_step)
        increments = np.zeros((len(inputs), model.n_readings, phases.size))
        shifts = np.asarray(inputs, dtype=float) @ self.kicks.T
        for row, readings in zip(shifts, increments, strict=True):  # a kick turns into a shift
            phases += row
            for reading in readings:
                read(reading)
            phases -= phases[anchors]
            np.subtract(phases, self.locked_phases, row)
        self.phase_shifts = shifts
        by_network = increments.reshape(*increments.shape[:2], *self.networks.frequencies.shape)
        return by_network.swapaxes(1, 2).reshape(len(inputs), model.n_readings * phases.size)
