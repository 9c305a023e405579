"""Lyapunov exponents from an observed orbit, or from pairs of nearby ones."""

import numpy as np
from scipy.signal import fftconvolve
from scipy.spatial import KDTree
from scipy.stats import median_abs_deviation

from pipeline.core.errors import InputError
from pipeline.core.series import Array

# Neighbourhoods on a thin attractor are nearly flat. The fit is damped in directions with less
# than this share of the spread, which hold only curvature and would give spurious exponents.
MIN_RELATIVE_SPREAD = 0.003
AT_REST = 0.05  # the spread of an orbit's last quarter, as a share of that of its first
REPEATS = 0.03  # the mismatch with its own past, in s.d., that noise of 2% gives a cycle
UNPREDICTABLE = 0.7  # the error of predicting a step by the nearest neighbour, over that of chance
# A torus gets a slightly positive exponent, by chance and by the curvature of its neighbourhoods.
MIN_GROWTH = 3.0  # in e-folds, over the whole orbit
MIN_GROWTH_WHILE_CORRELATED = 0.015
SMOOTH_STEPS = 5  # a flow with so many steps to an evolution shows its noise in its curvature


class NoEstimateError(InputError):
    """The orbit does not show how its neighbours move apart, so it is not known to be chaotic."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"The orbit allows no estimate of its Lyapunov exponents: {cause}.")


def has_diverged(orbit: Array) -> bool:
    return not np.all(np.abs(orbit) < 1e100)  # beyond that, squares overflow


def estimate_spectrum(
    orbit: Array, sample_interval: float, evolution_steps: int, n_neighbours: int
) -> Array:
    """Return the `sano_sawada_spectrum`, or refuse an orbit on which it would be an artefact.

    The neighbours on a fixed point or a cycle differ only by rounding or noise, and a map that is
    fitted to those can have any exponents.
    """
    require_informative(orbit, evolution_steps)
    spectrum = sano_sawada_spectrum(orbit, sample_interval, evolution_steps, n_neighbours)
    least = max(MIN_GROWTH / len(orbit), MIN_GROWTH_WHILE_CORRELATED / decorrelation_steps(orbit))
    if 0 < spectrum[0] * sample_interval < least:
        raise NoEstimateError("its neighbours part too slowly to tell the largest from 0")
    return spectrum


def spectrum_or_unknown(
    orbit: Array, sample_interval: float, evolution_steps: int, n_neighbours: int
) -> Array:
    try:
        return estimate_spectrum(orbit, sample_interval, evolution_steps, n_neighbours)
    except NoEstimateError:
        return np.full(orbit.shape[1], np.nan)


def require_informative(orbit: Array, evolution_steps: int = 1) -> None:
    """Refuse an orbit that diverges, comes to rest, ends on a cycle, or is noise."""
    if has_diverged(orbit):
        raise NoEstimateError("it diverges")
    quarter = max(len(orbit) // 4, 1)
    first, last = (
        np.linalg.norm(np.ptp(part, axis=0)) for part in (orbit[:quarter], orbit[-quarter:])
    )
    if last <= max(AT_REST * first, 1e-12 * np.abs(orbit).max()):
        raise NoEstimateError("it comes to rest at a fixed point")
    later = _standardised(orbit[len(orbit) // 2 :])
    if _is_unpredictable(later):
        raise NoEstimateError("nothing predicts its next step, as in noise")
    mismatch = np.sqrt(np.mean(mismatch_by_lag(later)[: len(later) // 2 + 1] ** 2, axis=1))
    left_at = np.argmax(mismatch > mismatch.max() / 2)  # before that, it has not gone anywhere
    noise = _noise_level(later) if evolution_steps >= SMOOTH_STEPS else 0.0
    if mismatch[left_at:].min() < max(REPEATS, 2 * noise):
        raise NoEstimateError("it ends on a cycle, which is not chaotic")


def _standardised(orbit: Array) -> Array:
    """Return the channels that vary, with a mean of 0 and an s.d. of 1."""
    varying = orbit[:, np.ptp(orbit, axis=0) > 0]
    return (varying - varying.mean(axis=0)) / varying.std(axis=0)


def _is_unpredictable(orbit: Array) -> bool:
    stride = 1 + len(orbit) // 1000
    nearest = KDTree(orbit[:-1]).query(orbit[:-1:stride], k=2)[1][:, 1].clip(max=len(orbit) - 2)
    errors = orbit[nearest + 1] - orbit[1::stride]
    return bool(np.mean(errors**2) > 2 * UNPREDICTABLE**2)


def _noise_level(orbit: Array) -> float:
    """Return the s.d. of white noise on a smooth orbit, from its second differences."""
    spreads = median_abs_deviation(np.diff(orbit, 2, axis=0), scale="normal")
    return float(np.sqrt(np.mean(spreads**2) / 6))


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
    standard = _standardised(orbit)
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
