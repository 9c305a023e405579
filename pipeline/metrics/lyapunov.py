"""Lyapunov exponents from an observed orbit, or from pairs of nearby ones."""

import numpy as np
from scipy.signal import fftconvolve
from scipy.spatial import KDTree

from pipeline.core.series import Array

# Neighbourhoods on a thin attractor are nearly flat. The fit is damped in directions with less
# than this share of the spread, which hold only curvature and would give spurious exponents.
MIN_RELATIVE_SPREAD = 0.003


def sano_sawada_spectrum(
    orbit: Array, sample_interval: float, evolution_steps: int, n_neighbours: int
) -> Array:
    """Estimate the exponents of an orbit (time, channel), largest first (Sano and Sawada 1985).

    At every `evolution_steps`-th point, a linear map is fitted to how its nearest neighbours move
    apart in that many steps. The exponents are the mean growth rates of a frame that is carried
    through these maps, per unit of the time in which `sample_interval` is given.
    """
    n_channels = orbit.shape[1]
    origins = orbit[:-evolution_steps]
    centres = np.arange(0, len(origins), evolution_steps)
    # The samples just before and after a point lie along the flow, and say nothing across it.
    n_candidates = min(len(origins), n_neighbours + 2 * evolution_steps + 1)
    _, candidates = KDTree(origins).query(origins[centres], k=np.arange(1, n_candidates + 1))

    frame, log_growth = np.eye(n_channels), np.zeros(n_channels)
    for centre, nearest in zip(centres, candidates, strict=True):
        neighbours = nearest[np.abs(nearest - centre) > evolution_steps][:n_neighbours]
        before = orbit[neighbours] - orbit[centre]
        after = orbit[neighbours + evolution_steps] - orbit[centre + evolution_steps]
        damping = (MIN_RELATIVE_SPREAD * np.linalg.norm(before)) ** 2 + np.finfo(float).tiny
        flow_map = np.linalg.solve(
            before.T @ before + damping * np.eye(n_channels), before.T @ after
        )
        frame, triangle = np.linalg.qr(flow_map.T @ frame)
        log_growth += np.log(np.maximum(np.abs(np.diag(triangle)), np.finfo(float).eps))
    return np.sort(log_growth)[::-1] / (len(centres) * evolution_steps * sample_interval)


def growth_rate(distances: Array, floor: float, ceiling: float) -> float:
    """Return the largest exponent, per step, from distances (step, pair) that began small.

    It is the mean growth over the later half of the steps in which all lie between the bounds. The
    earlier half lets them turn to the direction that grows most.
    """
    if not np.isfinite(distances).all():
        return np.inf
    is_resolved = (distances[:-1] > floor).all(axis=1)
    if not is_resolved.any():  # the nudge has left no trace
        return -np.inf
    distances = distances[is_resolved.argmax() :]
    has_left = ((distances[1:] <= floor) | (distances[1:] >= ceiling)).any(axis=1)
    end = 1 + int(has_left.argmax()) if has_left.any() else len(distances) - 1
    # A distance may fall to exactly 0, and then this is an upper bound.
    middle, last = np.log(np.maximum(distances[[end // 2, end]], floor / 100)).mean(axis=1)
    return float((last - middle) / (end - end // 2))


def decorrelation_steps(orbit: Array) -> int:
    """Return the first lag at which the channels' mean autocorrelation is below one half."""
    standard = (orbit - orbit.mean(axis=0)) / orbit.std(axis=0)
    power = np.mean(np.abs(np.fft.rfft(standard, 2 * len(orbit), axis=0)) ** 2, axis=1)
    return int(np.argmax(np.fft.irfft(power) < len(orbit) / 2))


@np.errstate(invalid="ignore", divide="ignore")
def mismatch_by_lag(orbit: Array) -> Array:
    """Return (lag, channel): the rms difference from the orbit's own past, over the channel's s.d.

    It is 0 at each multiple of a period, and about √2 once the past is forgotten.
    """
    standard = (orbit - orbit.mean(axis=0)) / orbit.std(axis=0)
    products = fftconvolve(standard, standard[::-1], axes=0)[len(orbit) - 1 :]
    of_earlier, of_later = (np.cumsum(part**2, axis=0)[::-1] for part in (standard, standard[::-1]))
    n_pairs = np.arange(len(orbit), 0, -1)[:, None]
    return np.sqrt(np.maximum(of_earlier + of_later - 2 * products, 0) / n_pairs)
