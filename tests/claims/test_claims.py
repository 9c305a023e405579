from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import ttest_ind, ttest_rel

from pipeline.claims.check import Context
from pipeline.claims.claim import Amended, Claim, Occasion, Scale
from pipeline.claims.glossary import Glossary, Term
from pipeline.claims.statements import statements
from pipeline.config.spec import parse
from pipeline.core.errors import InputError
from pipeline.experiment.results import Entry, Results
from tests.results import by_condition, entry, over_gain

YES, NO, OPEN = "reproduced", "not reproduced", "inconclusive"
SIDES = {"a": {"where": {"condition": "a"}}, "b": {"where": {"condition": "b"}}}
GLOSSARY = Glossary(
    {
        "score": Term(better="higher"),
        "share": Term(range=(0, 1)),
        "g": Term(at="at a gain of {}"),
    }
)
JITTER = np.array([-0.01, 0.0, 0.01])


def judge(results, check, excuse=None, **rest):
    checks = [{"value": "score", **c} for c in (check if isinstance(check, list) else [check])]
    claim = parse(Claim, {"id": "x", "says": "", "check": checks, **rest}, "a test")
    n_seeds = len({entry.seed for entry in results.entries})
    occasion = Occasion("toy/fig1", "quick", {"study": Scale(n_seeds, 10, True)}, excuse=excuse)
    return claim.judge(Context(results, GLOSSARY), occasion)


@pytest.mark.parametrize(
    ("check", "scores", "verdict"),
    [
        ({"kind": "bound", "at_least": 0.9}, [0.95, 0.96, 0.97], YES),
        ({"kind": "bound", "at_least": 0.9}, [0.85, 0.86, 0.87], NO),
        ({"kind": "bound", "at_least": 0.9}, [0.85, 0.96, 0.97], OPEN),
        ({"kind": "bound", "at_least": 0.9}, [0.99, 0.99], OPEN),
        ({"kind": "bound", "at_least": 0.9}, [0.99, 0.99, np.nan], OPEN),
        ({"kind": "bound", "at_most": 1.0}, [0.1, 0.1, 0.1, np.inf], OPEN),
        ({"kind": "bound", "at_most": 1.0}, [np.inf] * 3, NO),
        ({"kind": "score", "paper_value": 0.5}, 0.51 + JITTER, YES),
        ({"kind": "score", "paper_value": 0.5}, 0.7 + JITTER, NO),
        ({"kind": "score", "paper_value": 0.5, "paper_std": 0.3}, 0.7 + JITTER, YES),
        ({"kind": "example", "paper_value": 2.0}, [1.0, 1.5, 2.5], YES),
        ({"kind": "example", "paper_value": 3.0}, [1.0, 1.5, 2.5], OPEN),
        ({"kind": "example", "paper_value": 30.0}, [1.0, 1.5, 2.5], NO),
        ({"kind": "example", "paper_value": 30.0}, [1.0, 25, np.inf], OPEN),
        ({"kind": "example", "paper_value": 0.9}, [2.9, -176, 5.7, 6.8, -168], NO),
        ({"kind": "example", "paper_value": 0.9}, [1.0, -176, 5.7, 6.8, -168], OPEN),
        ({"kind": "example", "paper_value": -2.0}, [-1.0, -1.5, -2.5], YES),
        ({"kind": "each", "at_least": 0.9}, [0.99, 0.99, 0.0], YES),
        ({"kind": "each", "at_least": 0.9}, [0.99, 0.99, 0.0, np.nan], OPEN),
        ({"kind": "each", "at_least": 0.9}, [0.99, *[0.0] * 9], OPEN),
        ({"kind": "each", "at_least": 0.9}, [0.8, 0.89, np.nan], NO),
        ({"kind": "each", "at_least": 0.9}, [0.99, 0.99], OPEN),
        ({"kind": "example", "paper_value": 4.0, "spans_decades": True}, [1.0, 1.5, 2.5], YES),
        (
            {"kind": "example", "paper_value": 1.01},
            [1.0, 1.5, 2.5],
            OPEN,
        ),  # outside the central 90%
    ],
)
def test_verdicts_on_one_quantity(check, scores, verdict):
    assert judge(by_condition(a=scores), check).verdict == verdict


@pytest.mark.parametrize(
    ("check", "a", "b", "verdict"),
    [
        ({"kind": "compare", "a_is": "higher"}, [1.1, 5.1, 9.11], [1, 5, 9], YES),  # if paired
        ({"kind": "compare", "a_is": "lower"}, [1.1, 5.1, 9.11], [1, 5, 9], NO),
        ({"kind": "compare", "a_is": "higher"}, [1, 5, 9], [1, 5, 9], NO),
        ({"kind": "compare", "a_is": "higher"}, [2, 4, 10], [1, 5, 9], OPEN),
        ({"kind": "compare", "a_is": "higher", "factor": 3}, 2 + JITTER, [1, 1, 1], NO),
        ({"kind": "similar"}, 10.5 + JITTER, [10, 10, 10], YES),
        ({"kind": "similar"}, 11.5 + JITTER, [10, 10, 10], NO),
        ({"kind": "similar", "is_score": True}, 0.98 + JITTER, [0.9, 0.9, 0.9], NO),
    ],
)
def test_verdicts_on_two(check, a, b, verdict):
    assert judge(by_condition(a=a, b=b), {**check, **SIDES}).verdict == verdict


@pytest.mark.parametrize(
    ("check", "means", "verdict"),
    [
        ({"kind": "best", "at": {"g": 2}}, [1, 3, 2, 1], YES),
        ({"kind": "best", "at": {"g": 2}}, [1, 2, 3, 1], NO),
        ({"kind": "best", "at": {"g": 2}}, [3, 3, 3, 3], NO),
        ({"kind": "best", "at": {"g": 2}}, [1, 3, 2.9, 1], YES),
        ({"kind": "best", "at": {"g": 2}}, [1, 3, 3.1, 1], NO),
        (
            {"kind": "trend", "over": "g", "it": "rises"},
            [1, 2],
            OPEN,
        ),  # one time in eight by chance
        ({"kind": "best", "at": {"g": 1}}, [4, 3, 2, 1], YES),
        ({"kind": "best", "at": {"g": 2}, "goal": "lowest"}, [1, 3, 2, 1], NO),
        ({"kind": "trend", "over": "g", "it": "falls"}, [4, 3, 2, 1], YES),
        ({"kind": "trend", "over": "g", "it": "rises"}, [4, 3, 2, 1], NO),
        ({"kind": "trend", "over": "g", "it": "rises"}, [3, 3, 3, 3], NO),
    ],
)
def test_verdicts_along_a_grid(check, means, verdict):
    results = over_gain({gain: mean + JITTER for gain, mean in enumerate(means, 1)})
    assert judge(results, check).verdict == verdict


def test_doing_better_than_the_paper_is_not_reproduced_and_says_so():
    judgement = judge(by_condition(a=0.9 + JITTER), {"kind": "score", "paper_value": 0.5})
    assert (judgement.verdict, judgement.remark) == (NO, "ours is higher")
    assert judgement.criterion == "mean of score is within 0.05 of 0.5"


def test_a_claim_needs_all_of_its_checks():
    checks = [{"kind": "bound", "at_least": bound} for bound in (0.1, 0.95)]
    assert judge(by_condition(a=0.9 + JITTER), checks).verdict == NO


def test_a_run_that_cannot_speak_to_a_claim_does_not_judge_it():
    results, check = over_gain({1: 0.9 + JITTER}), {"kind": "bound", "at_least": 0.1}
    with_a_gap = Results([*results.entries, Entry("study", "a", 3, ["g"], {"g": 1}, None)])

    assert judge(results, check).verdict == YES
    judgements = [
        judge(results, check, excuse="a variant"),
        judge(results, check, needs={"g": 2}),
        judge(results, {**check, "where": {"g": 2}}),
        judge(with_a_gap, check),
    ]
    assert {judgement.verdict for judgement in judgements} == {"not judged"}
    assert [j.remark for j in judgements] == [
        *("a variant", "needs g = 2", "needs g = 2", "cells are missing")
    ]


@pytest.mark.parametrize(("needed_s", "verdict"), [(120, YES), (60, YES), (240, "not judged")])
def test_a_number_that_sums_up_a_curve_has_the_durations_of_that_curve(needed_s, verdict):
    curves = [
        replace(own, parameters={"interval_s": [1, 60, 120]})
        for own in by_condition(a=0.9 + JITTER).entries
    ]
    check = {"kind": "bound", "at_least": 0.1}
    assert judge(Results(curves), check, needs={"interval_s": needed_s}).verdict == verdict


def test_settings_are_never_pooled_as_if_they_were_seeds():
    with pytest.raises(InputError, match="g varies within a seed"):
        judge(over_gain({1: [1, 1], 2: [1, 1]}), {"kind": "bound", "at_least": 0.1})


def test_a_bound_that_cannot_fail_is_refused():
    with pytest.raises(InputError, match="at_least or at_most"):
        judge(by_condition(a=[1]), {"kind": "bound"})


def test_a_verdict_reads_alone():
    results = over_gain({1: [100, 104, 120], 2: [113, 112, 114], 3: 10 + JITTER})
    judgement = judge(results, {"kind": "best", "at": {"g": 2}})
    assert judgement.sentence == (
        "The mean score is 113 at a gain of 2, and 108 for its best rival, at a gain of 1. "
        "The difference is 5.00 (95% interval: −19.5 to 29.5), and must exceed 0. "
        "The two differ by less than 10%. Two-sided paired t-test: p = 0.472, Cohen's dz = 0.508. "
        "About 33 networks would settle it. "
        "Run on 3 of 10 networks, at the paper's size: provisional."
    )
    sides = [{"label": "at a gain of 2", "value": 113}, {"label": "at a gain of 1", "value": 108}]
    assert (judgement.sides, judgement.threshold, judgement.values) == (sides, 0, [13, 8, -6])


def test_the_best_must_beat_every_rival_and_not_only_the_ends_of_the_grid():
    close_rival = over_gain({1: 1 + JITTER, 2: 4 + JITTER, 3: [2, 5, 8], 4: 1 + JITTER})
    noisy_rival = over_gain({1: [-2, 1, 4], 2: 4 + JITTER, 3: 2 + JITTER})
    for results in (close_rival, noisy_rival):
        assert judge(results, {"kind": "best", "at": {"g": 2}}).verdict == OPEN


def test_an_example_that_only_the_luckiest_networks_attain_is_left_open():
    errors = [8e-4, 1e-3, 0.05, 0.2, 9, 13, 200, 1e3, 3e3, 8e3]
    check = {"kind": "example", "paper_value": 8.1e-4, "spans_decades": True}
    judgement = judge(by_condition(a=errors), check)
    assert (judgement.verdict, judgement.remark) == (OPEN, "2 of 10 networks")
    assert "range over seeds" in judgement.sentence
    assert judgement.standing == "final"


def test_an_interval_stays_within_the_range_of_its_quantity():
    results = Results([entry(seed, share=v) for seed, v in enumerate([0.93, 0.86, 0.45])])
    judgement = judge(results, {"kind": "bound", "value": "share", "at_least": 0.9})
    assert judgement.interval[1] == 1
    assert "at least 0.9, as it is in 1 of 3 networks." in judgement.sentence


@pytest.mark.parametrize(
    ("check", "direction"),
    [
        ({"kind": "score", "paper_value": 0.5}, "better"),
        ({"kind": "score", "paper_value": 0.99}, "worse"),
        ({"kind": "bound", "at_least": 0.99}, "worse"),
        ({"kind": "bound", "at_most": 0.5}, "different"),
        ({"kind": "bound", "at_least": 0.4, "at_most": 0.5}, "better"),
        ({"kind": "bound", "at_least": 0.5}, None),
    ],
)
def test_a_failure_has_a_direction(check, direction):
    assert judge(by_condition(a=0.9 + JITTER), check).direction == direction


def test_for_each_of_a_column_that_the_check_fixes_is_refused():
    check = {"kind": "compare", "a_is": "higher", **SIDES}
    with pytest.raises(InputError, match="condition both in for_each and in a check's where"):
        judge(by_condition(a=[1], b=[1]), check, for_each={"condition": ["a", "b"]})


@pytest.mark.parametrize(
    ("verdicts", "outcome"),
    [
        ([YES, YES], "holds"),
        ([YES, NO, OPEN], "mixed"),
        ([NO, OPEN], "fails"),
        (["better", "better"], "better"),
        (["better", NO], "fails"),
        ([YES, OPEN], "inconclusive"),
        (["not judged"], "not judged"),
    ],
)
def test_a_statement_has_one_vote(verdicts, outcome):
    claims = [
        {"statement": "one", "verdict": v.replace("better", NO), "direction": v, "votes": True}
        for v in verdicts
    ]
    ours = [
        {**claims[0], "statement": name, "verdict": NO, "votes": False} for name in ("one", "2")
    ]
    assert [statement.vote for statement in statements(claims + ours).values()] == [outcome]


def test_a_network_must_pass_all_parts_of_an_example():
    near, chaotic = [1, 1, 0, 0, 1], [0, 0, 1, 1, 1]
    results = Results([entry(s, near=near[s], chaotic=chaotic[s]) for s in range(5)])
    checks = [{"kind": "each", "value": value, "at_least": 1} for value in ("near", "chaotic")]
    judgement = judge(results, checks)
    assert (judgement.verdict, judgement.n_passing) == (OPEN, 1)
    assert "All of that holds in 1 of 5 networks." in judgement.sentence


@pytest.mark.parametrize(
    ("n_seeds", "standing"), [(9, "provisional"), (10, "final"), (22, "provisional")]
)
def test_only_the_papers_number_of_seeds_is_final(n_seeds, standing):
    judgement = judge(by_condition(a=[1] * n_seeds), {"kind": "bound", "at_least": 0})
    assert (judgement.verdict, judgement.standing) == (YES, standing)


def test_a_variant_says_what_its_verdict_would_be():
    results, check = by_condition(a=0.9 + JITTER), {"kind": "bound", "at_least": 0.99}
    judgement = judge(results, check, excuse="a variant")
    assert (judgement.verdict, judgement.would_be) == ("not judged", NO)
    assert judge(results, check, excuse="a variant", not_judged="no measure").would_be is None
    assert judge(results, check).would_be is None


def test_what_a_reader_must_know_stands_in_the_sentence():
    written = {"id": "x", "says": "", "no_vote": "it is ours", "note": "Their data fail too."}
    claim = parse(
        Claim, {**written, "check": {"kind": "bound", "value": "score", "at_most": 1}}, ""
    )
    occasion = Occasion(
        item="toy/fig1",
        profile="paper",
        scales={"study": Scale(3, 3, True)},
        reading="soft",
        reading_description="A lower gain (found after the fact)",
        amended={"x": Amended("The bound was ours.", NO)},
    )
    document = claim.judge(Context(by_condition(a=JITTER), GLOSSARY), occasion).document()
    assert document["sentence"].endswith(
        "final. Reading soft: A lower gain (found after the fact). Their data fail too. It has no "
        "vote: it is ours. Amended after results were seen: The bound was ours. Under the earlier "
        "rule, our record was “not reproduced”."
    )
    assert document["amended"] == {"why": "The bound was ours.", "earlier_verdict": NO}
    assert document["votes"] is False


def test_a_measure_that_older_cells_lack_is_not_judged_and_otherwise_misspelt():
    check = {"kind": "each", "value": "newer", "at_least": 1}
    claim, scales = parse(Claim, {"id": "x", "says": "", "check": check}, ""), {}
    context = Context(by_condition(a=JITTER), GLOSSARY)
    older = Occasion("toy/fig1", "paper", scales, has_older_cells=True)
    assert claim.judge(context, older).remark == "its cells are older than its measure"
    with pytest.raises(InputError, match="Unknown column 'newer'"):
        claim.judge(context, Occasion("toy/fig1", "paper", scales))


def test_a_comparison_has_its_test_and_effect_size():
    first, second = np.array([3.0, 5.5, 4.0, 9.0]), np.array([1.0, 5.0, 1.0, 8.0])
    check = {"kind": "compare", "a_is": "higher", **SIDES}
    paired = judge(by_condition(a=first, b=second), check)
    assert (paired.test, paired.effect_size_name) == ("paired t-test", "Cohen's dz")
    assert paired.p_value == pytest.approx(ttest_rel(first, second).pvalue)
    assert paired.effect_size == pytest.approx(ttest_rel(first, second).statistic / 2)
    unpaired = judge(by_condition(a=first, b=second[:3]), check)
    assert unpaired.test == "unpaired Welch's t-test"
    assert unpaired.p_value == pytest.approx(ttest_ind(first, second[:3], equal_var=False).pvalue)
    assert np.mean(unpaired.values) == pytest.approx(unpaired.measured)


@pytest.mark.parametrize(("effect", "n_seeds"), [(0.2, 199), (0.5, 34), (0.8, 15), (0, None)])
def test_the_seeds_that_would_settle_a_claim_are_those_of_a_power_table(effect, n_seeds):
    # Cohen 1988: one sample, two-sided at 5%, with a power of 0.8. These values have an s.d. of 1.
    for sign in (1, -1):
        results = by_condition(a=sign * effect + np.array([-1, 0, 1]))
        assert judge(results, {"kind": "bound", "at_least": 0}).seeds_to_settle == n_seeds
