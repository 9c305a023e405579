"""Each recorded verdict follows from its values by seed, for a reader who has only SciPy."""

import json
import re

import numpy as np
import pytest
from scipy import stats

from pipeline.claims.claim import amendments_of
from pipeline.config.catalog import Catalog
from tests.commands import ROOT

YES, NO, OPEN = "reproduced", "not reproduced", "inconclusive"
RECORDS = ROOT / "reproductions"
CLAIMS = {
    path.parent.relative_to(RECORDS).as_posix(): json.loads(path.read_bytes())
    for path in sorted(RECORDS.rglob("claims.json"))
}
PAPERS = sorted({folder.partition("/")[0] for folder, claims in CLAIMS.items() if claims})


def numbers(written):
    return np.array(written, float)  # null becomes NaN


def limits(check):
    low, high = check["bounds"]
    return -np.inf if low is None else low, np.inf if high is None else high


def interval(check):
    values, statistic = numbers(check["values"]), check["statistic"]
    scale, back = (np.log, np.exp) if statistic == "geometric_mean" else (np.asarray, np.asarray)
    sides = check.get("compared", [])
    if statistic == "share":  # Newcombe's, from Wilson's of each side
        tests = [stats.binomtest(int(sum(side["values"])), len(side["values"])) for side in sides]
        (a, a_low, a_high), (b, b_low, b_high) = (
            (test.statistic, *test.proportion_ci(method="wilson")) for test in tests
        )
        return a - b - np.hypot(a - a_low, b_high - b), a - b + np.hypot(a_high - a, b - b_low)
    if statistic == "minimum":  # Rosenbaum's, for sides of one size
        first, second = (np.sort(side["values"]) for side in sides)
        drawn = np.arange(len(first))
        place = np.argmax(np.cumprod((len(first) - drawn) / (2 * len(first) - drawn)) <= 0.025)
        return first[0] - second[place], first[place] - second[0]
    if sides and sides[0]["seeds"] != sides[1]["seeds"]:
        first, second = (scale(side["values"]) for side in sides)
        return back(stats.ttest_ind(first, second, equal_var=False).confidence_interval())
    if statistic == "median":
        return stats.quantile_test(values).confidence_interval()
    reach = stats.t.ppf(0.975, len(values) - 1) * stats.sem(scale(values))
    return back(np.mean(scale(values)) + np.array([-reach, reach]))


def by_majority(passes):
    return YES if np.mean(passes) > 0.5 else OPEN if np.any(passes) else NO


def of_an_example(values, low, high):
    printed, spans_decades = np.sign(low) * np.sqrt(low * high), high / low > 50
    widening, scale = (2, np.log) if spans_decades else (1, np.asarray)
    is_near = (low <= values) & (values <= high)
    least, first, last, most = np.quantile(values, [0, 0.05, 0.95, 1])
    if not is_near.any() or first / widening <= printed <= last * widening:
        return by_majority(is_near)
    n = len(values)
    reach = stats.t.ppf(0.975, n - 1) * np.std(scale(values), ddof=1) * np.sqrt(1 + 1 / n)
    is_predictable = abs(scale(printed) - np.mean(scale(values))) <= reach
    return OPEN if is_predictable or least / widening <= printed <= most * widening else NO


def of_a_check(check):
    values, (low, high) = numbers(check["values"]), limits(check)
    if check["kind"] == "example":
        return of_an_example(values, low, high)
    if check["kind"] == "trend":  # shuffling is symmetric
        mean = round(values.mean(), 9)
        low, high = np.round([low, high], 9)
        return YES if low < mean < high else NO if low < -mean < high else OPEN
    least, most = interval(check)
    return YES if low <= least and most <= high else NO if most < low or high < least else OPEN


def of_a_claim(claim):
    if claim["n"] < 3:
        return OPEN
    verdicts = [of_a_check(check) for check in claim["checks"] if check["kind"] != "each"]
    alone = [(numbers(c["values"]), *limits(c)) for c in claim["checks"] if c["kind"] == "each"]
    if alone:
        passes = np.all([(low <= values) & (values <= high) for values, low, high in alone], axis=0)
        verdicts.append(by_majority(passes))
    return min(verdicts, key=[NO, OPEN, YES].index)


@pytest.mark.parametrize("paper", PAPERS)
def test_each_verdict_follows_from_its_values(paper):
    judged = {
        (folder, claim["id"]): claim
        for folder, claims in CLAIMS.items()
        for claim in claims
        if folder.startswith(paper) and claim["verdict"] != "not judged"
    }
    assert len(judged) > 10
    for name, claim in judged.items():
        assert of_a_claim(claim) == claim["verdict"], name
        assert claim["values"] in [check["values"] for check in claim["checks"]], name


def test_each_amendment_is_in_the_manual_and_on_its_claims():
    manual = (ROOT / "docs" / "verdicts.md").read_text("utf-8")
    for amendment in amendments_of(Catalog()).values():
        assert f"| {amendment.earlier} | {amendment.why} |" in manual
        for folder, earlier_verdicts in amendment.claims.items():
            amended = {claim["id"]: claim["amended"] for claim in CLAIMS[folder]}
            for name in earlier_verdicts:
                assert amendment.why in amended[name]["why"]


@pytest.mark.parametrize("paper", PAPERS)
def test_each_paper_has_questions_ranked_by_the_statements_that_they_bear_on(paper):
    findings = (RECORDS / paper / "README.md").read_text("utf-8").split("\n## ")[1]
    last_section = findings.split("\n### ")[-1]
    assert last_section.startswith("Questions for the authors\n")
    counts = []
    for question in re.split(r"\n\d\. ", last_section)[1:]:
        named = set(re.findall(r"\((\w+)/claims\.json#([^():]+):statement\)", question))
        for item, name in named:
            voting = {c["statement"] for c in CLAIMS[f"{paper}/{item}"] if c["votes"]}
            assert f"{paper}/{item}/{name}" in voting
        counts.append(len(named))
    assert 3 <= len(counts) <= 6
    assert counts == sorted(counts, reverse=True)
    assert counts[-1] > 0
