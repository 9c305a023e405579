"""Integrating networks of phase oscillators, several at a time."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import daxpy, ddot, drot
from scipy.sparse import block_diag, csr_array

from pipeline.core.errors import require_shapes
from pipeline.core.identity import lasting
from pipeline.core.series import Array

Pull = Callable[[Array, Array], object]

MAX_RELAXATION_STEPS = 5000
MAX_NETWORKS_IN_TURN = 5  # up to here, a few BLAS calls each cost less than broadcasting


@lasting("pipeline.models.phase_networks.PhaseNetworks")
@dataclass(frozen=True, eq=False)
class PhaseNetworks:
    """Separate networks of one size.

        dθᵢ/dt = ωᵢ + (gᵢ / kᵢ) Σⱼ Aᵢⱼ sin(θⱼ − θᵢ);    kᵢ = Σⱼ Aᵢⱼ

    The sum is cos θᵢ Σⱼ Aᵢⱼ sin θⱼ − sin θᵢ Σⱼ Aᵢⱼ cos θⱼ, so a slope needs only 2 N sines.
    Phases are flat arrays: one network after another.
    """

    frequencies: Array  # ω, (network, oscillator)
    gains: Array  # g, (network, oscillator)
    links: csr_array | None  # A: symmetric, one block for each network; None links all to all

    def __post_init__(self) -> None:
        require_shapes(self, frequencies=(None, None), gains=self.frequencies.shape)
        if self.links is not None:
            require_shapes(self, links=(self.gains.size, self.gains.size))

    @staticmethod
    def joined(parts: "list[PhaseNetworks]") -> "PhaseNetworks":
        graphs = [part.links for part in parts if part.links is not None]
        return PhaseNetworks(
            np.concatenate([part.frequencies for part in parts]),
            np.concatenate([part.gains for part in parts]),
            csr_array(block_diag(graphs, format="csr")) if graphs else None,
        )

    @property
    def degrees(self) -> Array:
        if self.links is None:
            return np.full(self.frequencies.size, float(self.frequencies.shape[1]))
        return np.maximum(self.links.sum(axis=1), 1.0)

    def velocities(self, phases: Array) -> Array:
        pulls = np.empty_like(phases)
        self._pull(self.gains.ravel() / self.degrees)(phases, pulls)
        return self.frequencies.ravel() + pulls

    def stepper(self, phases: Array, duration: float, max_step: float) -> Callable[[Array], None]:
        """Return f(moved), which advances `phases` in place and adds their change to `moved`.

        It takes equal steps of the classical Runge–Kutta method. With tens of oscillators the
        cost is the number of calls, so each stage is one product with a table of all the terms.
        """
        n_steps, size = n_equal_steps(duration, max_step), phases.size
        step, pull = duration / n_steps, self._pull(self.gains.ravel() / self.degrees)
        terms = np.zeros((6, size))
        terms[1] = self.frequencies.ravel()
        start, _, first, second, third, fourth = terms
        to_second, to_third, to_fourth, to_change = (
            np.array([held, *(step * np.array(shares))]).dot
            for held, *shares in (
                (1, 1 / 2, 1 / 2, 0, 0, 0),
                (1, 1 / 2, 0, 1 / 2, 0, 0),
                (1, 1, 0, 0, 1, 0),
                (0, 1, 1 / 6, 1 / 3, 1 / 3, 1 / 6),
            )
        )
        stage = np.empty(size)

        def advance(moved: Array) -> None:
            for _ in range(n_steps):
                start[:] = phases
                pull(start, first)
                pull(to_second(terms, stage), second)
                pull(to_third(terms, stage), third)
                pull(to_fourth(terms, stage), fourth)
                daxpy(to_change(terms, stage), phases)
                daxpy(stage, moved)

        return advance

    def locked_phases(self) -> Array | None:
        """Return the stable locked state of a single network, or None if it has none near unison.

        The pulls cancel in pairs, so a locked network turns at Ω = Σ (ω k / g) / Σ (k / g). Its
        phases are those at rest in a network with unit gains and frequencies (ω − Ω) / g. That one
        is relaxed from aligned phases, because it has no slow oscillators to wait for.
        """
        frequencies, gains, degrees = self.frequencies.ravel(), self.gains.ravel(), self.degrees
        detuning = (frequencies - np.average(frequencies, weights=degrees / gains)) / gains
        if not np.abs(detuning).max() <= 1:  # more than the strongest possible pull
            return None
        pull, phases, drift = self._pull(1 / degrees), np.zeros(len(gains)), np.empty(len(gains))
        for _ in range(MAX_RELAXATION_STEPS):
            pull(phases, drift)
            drift += detuning
            if np.abs(drift).max() < 1e-13:
                return phases
            phases += 0.9 * drift  # no mode relaxes faster than 2, so this step is stable
            if np.ptp(phases) > 2 * np.pi:
                break
        return None

    def _pull(self, weights: Array) -> Pull:
        """Return f(phases, out), which writes wᵢ Σⱼ Aᵢⱼ sin(θⱼ − θᵢ)."""
        (n_networks, n_units), size, links = self.frequencies.shape, weights.size, self.links
        sin, cos, multiply = np.sin, np.cos, np.multiply
        waves = np.empty((2, size))
        sines, cosines = waves
        by_network, ones = waves.reshape(2, n_networks, n_units), np.ones(n_units)
        sines_by_network, cosines_by_network = by_network
        rows = list(zip(sines_by_network, cosines_by_network, strict=True))

        def mean_fields_in_turn(phases: Array, out: Array) -> None:
            sin(phases, sines)
            cos(phases, cosines)
            for s, c in rows:  # a plane rotation is c ← a c + b s, in one call
                drot(c, s, ddot(s, ones), -ddot(c, ones), n_units, 0, 1, 0, 1, 1, 1)
            multiply(cosines, weights, out)

        def mean_fields_at_once(phases: Array, out: Array) -> None:
            sin(phases, sines)
            cos(phases, cosines)
            sums = (by_network @ ones)[..., None]
            multiply(cosines_by_network, sums[0], cosines_by_network)
            multiply(sines_by_network, sums[1], sines_by_network)
            multiply(daxpy(sines, cosines, size, -1.0), weights, out)

        if links is None:
            are_few = n_networks <= MAX_NETWORKS_IN_TURN
            return mean_fields_in_turn if are_few else mean_fields_at_once

        def graph(phases: Array, out: Array) -> None:
            sin(phases, sines)
            cos(phases, cosines)
            multiply(cosines * (links @ sines) - sines * (links @ cosines), weights, out)

        return graph


def n_equal_steps(duration: float, max_step: float) -> int:
    """Return the fewest equal steps of at most `max_step`, forgiving rounding."""
    return max(1, math.ceil(duration / max_step - 1e-9))
