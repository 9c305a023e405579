"""No rule is passed by noise, and each is passed by a true effect."""

from itertools import permutations, product
from typing import get_args

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, page_trend_test, spearmanr

from pipeline.claims.check import Context
from pipeline.claims.claim import AnyCheck, Claim
from pipeline.claims.glossary import Glossary
from pipeline.claims.statistics import shuffled
from pipeline.config.spec import parse
from pipeline.experiment.results import Table

N_TRIES = 120
SIDES = {"a": {"where": {"g": 0}}, "b": {"where": {"g": 1}}}
HIGHER = {"kind": "compare", "a_is": "higher", **SIDES}


def normal(*means):
    return lambda rng, n: rng.normal(means, 1, (n, len(means)))


def decades(*medians):
    return lambda rng, n: 10 ** normal(*np.log10(medians))(rng, n)


# Each claim is false, and only just. A case has the check, how its values (seed, point) are drawn,
# and the share of false passes that is allowed.
CASES = {
    "bound": ({"kind": "bound", "at_least": 0}, normal(0), 0.025),
    "median": ({"kind": "bound", "statistic": "median", "at_most": 1}, decades(1), 0.025),
    "score": ({"kind": "score", "paper_value": 0, "paper_std": 4}, normal(4), 0.025),
    "example": ({"kind": "example", "paper_value": 1, "spans_decades": True}, decades(300), 0.025),
    "scattered example": ({"kind": "example", "paper_value": 0.1}, normal(0), 0.025),
    "each": ({"kind": "each", "at_least": 0}, normal(-1.4), 0.025),  # one network in twelve passes
    "compare": (HIGHER, normal(0, 0), 0.025),
    "ratio": ({**HIGHER, "statistic": "geometric_mean"}, decades(1, 1), 0.025),
    "share": ({**HIGHER, "statistic": "share"}, lambda r, n: normal(0, 0)(r, n) > 0, 0.05),
    "minimum": ({**HIGHER, "statistic": "minimum"}, normal(0, 0), 0.025),
    "similar": ({"kind": "similar", **SIDES}, normal(55, 50), 0.025),
    "best": ({"kind": "best", "at": {"g": 1}}, normal(-9, 1, 1, -9), 0.025),
    "best of two": ({"kind": "best", "at": {"g": [1, 2]}}, normal(1, 1, 1, 1), 0.025),
    "trend": ({"kind": "trend", "over": "g", "it": "rises"}, normal(0, 0, 0, 0), 0.025),
}

# Each claim is true, by about one and a half times the s.d. between seeds.
TRUE_CASES = {
    "bound": ({"kind": "bound", "at_least": 0}, normal(1.5)),
    "median": ({"kind": "bound", "statistic": "median", "at_most": 1}, decades(0.03)),
    "score": ({"kind": "score", "paper_value": 0, "paper_std": 1.5}, normal(0)),
    "example": ({"kind": "example", "paper_value": 5}, normal(5)),
    "decades": (CASES["example"][0], lambda rng, n: np.sqrt(decades(1)(rng, n))),
    "each": ({"kind": "each", "at_least": 0}, normal(1.5)),
    "compare": (HIGHER, normal(2, 0)),
    "ratio": (CASES["ratio"][0], decades(100, 1)),
    "share": (CASES["share"][0], lambda rng, n: normal(1, -1)(rng, n) > 0),
    "minimum": (
        CASES["minimum"][0],
        lambda rng, n: rng.exponential(1, (n, 2)) + np.array([1.5, 0]),
    ),
    "similar": ({"kind": "similar", **SIDES}, normal(20, 20)),
    "best, by 2%": ({"kind": "best", "at": {"g": 1}}, normal(90, 102, 100, 90)),
    "trend": (CASES["trend"][0], normal(0, 0.5, 1, 1.5)),
}


class Drawn:
    """Results that are one table already, which is a hundred times faster."""

    def __init__(self, values):
        self.values = values.astype(float)

    def table(self, query, columns):
        points = [query.where["g"]] if query.where else range(self.values.shape[1])
        seed, g = np.array(list(product(range(len(self.values)), points))).T
        return Table(pd.DataFrame({"seed": seed, "g": g, "y": self.values[seed, g]}), ["seed", "g"])


def verdicts(written, draw, n_seeds, n_tries):
    (check,) = parse(Claim, {"id": "x", "says": "", "check": {"value": "y", **written}}, "").check
    rng = np.random.default_rng(n_seeds)
    contexts = (Context(Drawn(draw(rng, n_seeds)), Glossary({})) for _ in range(n_tries))
    return [check.judge(context).verdict for context in contexts]


@pytest.mark.parametrize("n_seeds", [3, 10, 20])
@pytest.mark.parametrize("case", CASES)
def test_noise_seldom_passes(case, n_seeds):
    written, draw, allowed = CASES[case]
    n_passes = verdicts(written, draw, n_seeds, N_TRIES).count("reproduced")
    assert n_passes <= binom.ppf(0.999, N_TRIES, allowed)


@pytest.mark.parametrize("n_seeds", [10, 20])  # the fewest that the papers have
@pytest.mark.parametrize("case", TRUE_CASES)
def test_a_true_effect_mostly_passes_and_is_never_refuted(case, n_seeds):
    judged = verdicts(*TRUE_CASES[case], n_seeds, n_tries=40)
    assert judged.count("reproduced") >= 0.8 * len(judged)
    assert "not reproduced" not in judged


def test_every_kind_is_tested_both_ways():
    kinds = {
        get_args(c.model_fields["kind"].annotation)[0] for c in get_args(get_args(AnyCheck)[0])
    }
    for cases in (CASES, TRUE_CASES):
        assert {written["kind"] for written, *_ in cases.values()} == kinds


def test_the_permutation_test_is_that_of_page():
    values = np.random.default_rng(0).normal(np.arange(5) / 4, 1, (4, 5))
    test = shuffled([(np.arange(5), row) for row in values])
    assert test.chance_of_as_much(1) == pytest.approx(
        page_trend_test(values, method="exact").pvalue
    )
    assert test.correlation == pytest.approx(np.mean([spearmanr(range(5), v)[0] for v in values]))


def test_with_ties_it_counts_as_listing_every_order_does():
    grid, rows = np.arange(4), [(0, 0, 1, 2), (0, 3, 3, 3)]
    every = [
        shuffled([(grid, np.array(row)) for row in orders]).correlation
        for orders in product(*map(permutations, rows))
    ]
    test = shuffled([(grid, np.array(row)) for row in rows])
    assert test.chance_of_as_much(1) == pytest.approx(np.mean(np.array(every) >= test.correlation))
    critical = test.critical(1, 0.1)
    assert np.mean(np.array(every) > critical) <= 0.1 < np.mean(np.array(every) >= critical)
