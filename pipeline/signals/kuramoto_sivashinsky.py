"""The Kuramoto–Sivashinsky equation on a ring."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pipeline.core.cost import Cost, work
from pipeline.core.errors import (
    Bounded,
    InputError,
    NonNegative,
    Positive,
    require,
)
from pipeline.core.identity import lasting
from pipeline.core.series import Array

N_CONTOUR_POINTS = 32


@lasting("pipeline.signals.kuramoto_sivashinsky.KuramotoSivashinsky")
@dataclass(frozen=True, kw_only=True)
class KuramotoSivashinsky(Bounded):
    """A field u at `n_points` equally spaced places, one channel each.

        ∂u/∂t = −u ∂u/∂x − ∂²u/∂x² − ∂⁴u/∂x⁴;    u(x + L) = u(x)

    It is integrated in Fourier space by fourth-order exponential time differencing (ETDRK4; Cox
    and Matthews 2002). Every `steps_per_sample`-th field is kept, after `burn_in_samples`.

    Parameters
    ----------
    start_modes : tuple of (real, imaginary)
        The coefficients a₁, a₂, … of the first field, u = Σ aₖ exp(2πi k x / L) + conjugate.
    mean : float
        Of the first field over x, which the equation conserves.
    """

    domain_length: Positive[float]
    n_points: int
    step: Positive[float]
    start_modes: tuple[tuple[float, float], ...]
    steps_per_sample: Positive[int] = 1
    burn_in_samples: NonNegative[int] = 0
    mean: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        require(bool(np.any(self.start_modes)), self, "start_modes", "a field of 0 never moves")
        # Waves longer than 2π grow, and only shorter ones take their energy away.
        fewest = max(2 * len(self.start_modes), int(self.domain_length / np.pi) + 2) + 1
        remedy = f"this domain and start need at least {fewest} points"
        require(self.n_points >= fewest, self, "n_points", remedy)

    @property
    def sample_interval(self) -> float:
        return self.step * self.steps_per_sample

    def sample_cost(self, n_steps: int) -> Cost:
        n_samples, size = self.burn_in_samples + n_steps, self.n_points
        step = work(calls=110, elements=200 * size, held=2 * n_samples * size)
        return n_samples * self.steps_per_sample * step

    def sample(self, n_steps: int) -> Array:
        return _integrate(self, self.burn_in_samples + n_steps)[self.burn_in_samples :].copy()


def _step_weights(growth: Array) -> list[Array]:
    """Return the weights of the nonlinear terms, per unit step, for each mode's growth in a step.

    The formulas cancel badly near 0, so each is averaged over a circle around its argument
    (Kassam and Trefethen 2005).
    """
    z = growth[:, None] + np.exp(
        2j * np.pi * (np.arange(N_CONTOUR_POINTS) + 0.5) / N_CONTOUR_POINTS
    )
    formulas = (
        (np.exp(z / 2) - 1) / z,
        (np.exp(z) * (4 - 3 * z + z**2) - 4 - z) / z**3,
        2 * (np.exp(z) * (z - 2) + 2 + z) / z**3,
        (np.exp(z) * (4 - z) - 4 - 3 * z - z**2) / z**3,
    )
    return [formula.mean(axis=1).real for formula in formulas]


@lru_cache(maxsize=2)  # every seed of a study asks for the same field
@np.errstate(all="ignore")
def _integrate(system: KuramotoSivashinsky, n_samples: int) -> Array:
    n_points, step = system.n_points, system.step
    wavenumbers = 2 * np.pi * np.fft.rfftfreq(n_points, system.domain_length / n_points)
    growth = step * (wavenumbers**2 - wavenumbers**4)
    whole, half = np.exp(growth + 0j), np.exp(growth / 2 + 0j)
    advection = -0.5j * step * wavenumbers  # −u ∂u/∂x = −½ ∂(u²)/∂x
    if n_points % 2 == 0:
        advection[-1] = 0  # the grid cannot hold the derivative of its shortest wave
    midway, first, middle, last = (advection * weight for weight in _step_weights(growth))

    def squared(modes: Array) -> Array:
        return np.fft.rfft(np.fft.irfft(modes, n_points) ** 2)

    modes = np.zeros(len(wavenumbers), complex)
    modes[0] = n_points * system.mean
    modes[1 : 1 + len(system.start_modes)] = n_points * (np.array(system.start_modes) @ [1, 1j])
    history = np.empty((n_samples, len(modes)), complex)
    for sample in range(n_samples):
        history[sample] = modes
        for _ in range(system.steps_per_sample):
            decayed, at_start = half * modes, squared(modes)
            guess = decayed + midway * at_start
            at_guess = squared(guess)
            at_middle = squared(decayed + midway * at_guess)
            at_end = squared(half * guess + midway * (2 * at_middle - at_start))
            modes = (
                whole * modes + first * at_start + middle * (at_guess + at_middle) + last * at_end
            )
    if not np.isfinite(history).all():
        raise InputError(
            f"The Kuramoto–Sivashinsky field blows up at step={step} with n_points={n_points}. "
            "Lower the step, or use more points."
        )
    return np.fft.irfft(history, n_points)
