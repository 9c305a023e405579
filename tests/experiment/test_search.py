"""Searches over a known function, in place of cells."""

import math
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.config.options import Tuning
from pipeline.config.overrides import (
    Interval,
    as_meant,
    as_typed,
    count_values,
    values_of,
    with_ranges,
)
from pipeline.core.errors import InputError
from pipeline.experiment.points import GridPoint
from pipeline.experiment.search import Search, run_searches

BOWL = {"x": "interval(-1,1)", "y": "tag(log,interval(0.001,10))"}


def point_at(chosen):
    if chosen.get("x", 0) > chosen.get("limit", math.inf):
        raise InputError("x is above its limit")
    setup = SimpleNamespace(config_key=repr(chosen), code=SimpleNamespace(key=""), task=None)
    return GridPoint("", "", dict(chosen), setup, range(2), "")


def depth(at):
    return (at["x"] - 0.3) ** 2 + math.log10(at["y"] / 0.02) ** 2 / 4


def searched(*candidates, function=depth, goal="min", **tuning):
    def measure(points):
        return {cell.key: {"f": function(p.swept)} for p in points for cell in p.cells}

    search = Search(
        [*map(with_ranges, candidates)], point_at, Tuning(metric="f", goal=goal, **tuning)
    )
    return run_searches([search], measure)[0]


def tried(history):
    return [trial.settings for trial in history.trials]


@pytest.mark.parametrize(("goal", "sign"), [("min", 1), ("max", -1)])
def test_the_trials_close_in_on_the_bottom_of_a_bowl(goal, sign):
    history = searched(BOWL, function=lambda at: sign * depth(at), goal=goal, trials=60)

    assert depth(history.best.settings) == min(map(depth, tried(history))) < 0.02
    # The disc of depth 0.2 covers 16% of the square, so blind draws would put 3 of 20 in it.
    assert sum(depth(at) < 0.2 for at in tried(history)[-20:]) >= 10
    assert history.winner.seeds == range(2)
    assert {pilot.seeds for pilot in history.pilots} == {range(1000, 1003)}


def test_more_trials_begin_with_the_same_ones_in_whatever_order_the_ranges_are_typed():
    longer = searched(dict(reversed(BOWL.items())), trials=20)
    assert tried(searched(BOWL, trials=14)) == tried(longer)[:14]


def test_each_kind_of_range_gives_its_own_values():
    kinds = {"n": "int(interval(2,4))", "step": "range(10,40,10)", "band": "choice([1,2],wide)"}
    trials = tried(searched(kinds | {"fixed": "text"}, function=lambda at: 0.0, trials=16))
    assert {key: {repr(at[key]) for at in trials} for key in trials[0]} == {
        "n": {"2", "3", "4"},
        "step": {"10", "20", "30"},
        "band": {"[1, 2]", "'wide'"},
        "fixed": {"'text'"},
    }


@pytest.mark.parametrize(
    ("written", "values"),
    [
        ("range(0.1,0.8,0.1)", [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]),
        ("range(0.3,-0.2,-0.1)", [0.3, 0.2, 0.1, 0.0, -0.1]),
        ("sort(range(0.3,0.8,0.1),reverse=true)", [0.7, 0.6, 0.5, 0.4, 0.3]),
        ("range(1e-9,3.5e-9,1e-9)", [1e-9, 2e-9, 3e-9]),
        ("range(0,2.1,0.7)", [0.0, 0.7, 1.4]),
        ("range(10,40,10)", [10, 20, 30]),
    ],
)
def test_a_range_has_the_decimals_that_were_typed_and_not_its_end(written, values):
    override = as_meant("key", written)
    assert repr(values_of(override)) == repr(values)
    assert count_values(override) == len(values)
    assert sorted(values_of(as_meant("key", f"shuffle({written})"))) == sorted(values)


def test_a_range_without_an_end_is_refused():
    with pytest.raises(InputError, match="finite"):
        count_values(as_meant("key", "range(0,inf,1)"))


@pytest.mark.parametrize(("trials", "n_tried"), [(40, 36), (36, 36), (35, 35), (24, 24)])
def test_no_settings_are_tried_twice_and_a_small_space_is_tried_in_full(trials, n_tried):
    grid = {"x": "range(0,0.6,0.1)", "y": "choice(0.01,0.02,0.02,0.1,1,3,10)"}
    history = searched({"x": 0.5, "y": 10}, grid, trials=trials)
    assert history.is_finished
    assert len({(at["x"], at["y"]) for at in tried(history)}) == len(history.trials) == n_tried
    assert history.best.settings == {"x": 0.3, "y": 0.02}


def test_trials_that_crowd_at_the_end_of_an_interval_differ():
    history = searched({"x": "interval(0,1)"}, function=lambda at: at["x"], trials=60)
    assert len({at["x"] for at in tried(history)}) == 60


def test_listed_candidates_come_first_and_count_as_trials():
    bottom = {"x": 0.3, "y": 0.02}
    history = searched({"x": 0, "y": 1}, bottom, BOWL, trials=5)
    assert len(history.trials) == 5
    assert history.best is history.trials[1]
    assert tried(searched(bottom, BOWL, trials=1)) == [bottom]
    with pytest.raises(InputError, match="Only the last"):
        searched(BOWL, bottom)


def test_settings_that_are_refused_or_have_no_score_lose_and_the_search_goes_on():
    ranges = {"x": "interval(0,1)", "limit": "interval(0,1)"}
    history = searched(
        ranges, function=lambda at: at["x"] if at["x"] > 0.4 else math.nan, trials=16
    )

    assert history.is_finished
    assert any(trial.refusal for trial in history.trials)
    assert any(trial.pilot and trial.score == math.inf for trial in history.trials)
    assert 0.4 < history.best.settings["x"] <= history.best.settings["limit"]


@settings(max_examples=50, derandomize=True)
@given(st.floats(1e-9, 1e6), st.floats(1e-6, 1e3), st.floats(0, 1), st.booleans())
def test_rounding_stays_in_the_interval_and_within_a_thousandth_of_it(low, span, share, is_log):
    interval, scale = Interval(low, low * (1 + span), is_log), math.log if is_log else float
    rounded = interval.rounded(value := low * (1 + share * span))
    assert low <= rounded <= interval.high
    assert abs(scale(rounded) - scale(value)) <= 1e-3 * (scale(interval.high) - scale(low))


@pytest.mark.parametrize(
    "value",
    [
        1e-14,
        True,
        None,
        "esn",
        "null",
        "1e3",
        "1 2",
        "my data.csv",
        "a, b's ${c}",
        [1, "2", "x y"],
        {"a": [0.5]},
    ],
)
def test_a_value_is_typed_so_that_it_reads_back(value):
    assert repr(values_of(as_meant("key", as_typed(value)))) == repr([value])
