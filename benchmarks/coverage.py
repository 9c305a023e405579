"""How often the 90% intervals hold the truth, in each fifth of the horizon."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from pipeline import api
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.forecasting.backtests import EnsembleChoice, choose_ensemble
from pipeline.forecasting.preparation import Preparation
from pipeline.signals.flows import Lorenz

N_ORIGINS = 8  # after training, a quarter of the horizon apart
GAP_SHARE, NON_ZERO_SHARE = 0.3, 0.04

Chooser = Callable[[Streams, list[Array], Preparation, int], EnsembleChoice]


@dataclass(frozen=True)
class Case:
    kind: str
    n_rows: int
    horizon: int
    n_series: int
    n_units: int = 30


CASES = [
    Case("white noise", 300, 50, 20),
    Case("random walk", 300, 50, 60),
    Case("seasonal", 300, 50, 20),
    Case("random walk with gaps", 300, 50, 60),
    Case("intermittent counts", 300, 50, 20),
    Case("Lorenz", 3000, 500, 16, n_units=400),
]


def generated(kind: str, n_rows: int, rng: np.random.Generator) -> Array:
    noise = rng.standard_normal((n_rows, 1))
    match kind:
        case "white noise":
            return noise
        case "random walk" | "random walk with gaps":
            return noise.cumsum(axis=0)
        case "seasonal":
            return (
                3 * np.sin(np.pi * np.arange(n_rows)[:, None] / 6 + rng.uniform(0, 6)) + noise / 2
            )
        case "intermittent counts":
            return (rng.random((n_rows, 1)) < NON_ZERO_SHARE) * (1.0 + rng.poisson(3, (n_rows, 1)))
    x, y, z = rng.normal(5, 3, 3)
    return Lorenz(step=0.01, steps_per_sample=2, start=(x, y, z), burn_in_samples=300).sample(
        n_rows
    )


def by_fifth(case: Case, choose: Chooser) -> Array:
    """Return the share of true values within their intervals (series, fifth of the horizon)."""
    origins = case.n_rows + case.horizon // 4 * np.arange(N_ORIGINS + 1)
    shares = []
    for seed in range(case.n_series):
        rng = np.random.default_rng(seed)
        truth = generated(case.kind, origins[-1] + case.horizon, rng)
        is_gap = rng.random(truth.shape) < (GAP_SHARE if "gaps" in case.kind else 0)
        is_gap[[0, *origins - 1]] = False  # as in a file, whose ends are measured
        heard = np.where(is_gap, np.nan, truth)
        tables = [heard[: case.n_rows]]
        preparation = Preparation.of(tables, truth.shape[1], season=None, allow_negative=False)
        forecaster = choose(Streams(seed), tables, preparation, case.horizon).trained(tables)
        inside = []
        for origin, next_origin in pairwise(origins):
            lower, upper = forecaster.interval(case.horizon)
            ahead = truth[origin : origin + case.horizon]
            inside.append(((lower <= ahead) & (ahead <= upper)).reshape(5, -1).mean(axis=1))
            forecaster.hear_table(heard[origin:next_origin])
        shares.append(np.mean(inside, axis=0))
    return np.array(shares)


def table(note: Callable[[str], None]) -> str:
    """Return a Markdown table, with the largest standard error of each row's five shares."""
    headers = ["Series", "Number", "Rows", "Horizon", "1st fifth", "2nd", "3rd", "4th", "5th", "±"]
    lines = [headers, ["---"] * len(headers)]
    for case in CASES:
        shares = by_fifth(case, partial(choose_ensemble, api.build("esn", n_units=case.n_units)))
        error = shares.std(axis=0, ddof=1).max() / np.sqrt(case.n_series)
        sizes = map(str, (case.n_series, case.n_rows, case.horizon))
        percents = (f"{share:.1%}" for share in (*shares.mean(axis=0), error))
        lines.append([case.kind.capitalize(), *sizes, *percents])
        note(" ".join(lines[-1]))
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)
