"""Lyapunov exponents from an observed orbit."""

import numpy as np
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
