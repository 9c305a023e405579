import json

import numpy as np
import pandas as pd
import pytest

from pipeline.core.errors import InputError
from pipeline.core.series import Series
from pipeline.experiment.export import csv_bytes, json_text, without_false_digits
from pipeline.experiment.results import Query, Results
from tests.results import entry, over_gain


def values(results, **query):
    return results.table(Query.model_validate(query), ["score"]).rows["score"].tolist()


def test_a_curve_from_one_cell_reads_like_a_sweep():
    swept = over_gain({4: [5.0], 1: [1.0], 2: [3.0]})
    curve = Results([entry(0, score=Series([5.0, 1, 3], {"g": [4, 1, 2]}))])
    for results in (swept, curve):
        assert values(results, where={"g": {"from": 2}}) == [5, 3]
        assert values(results, reduce={"over": "g", "by": "area"}) == [2 + 8]
        assert values(results, reduce={"over": "g", "by": "ratio", "to": 4}) == [1, 0.2, 0.6]


@pytest.mark.parametrize("by", ["mean", "area", "max"])
def test_no_reduction_skips_an_unknown_value(by):
    results = over_gain({1: [np.nan], 2: [3.0], 3: [3.0]})
    assert np.isnan(values(results, reduce={"over": "g", "by": by})).tolist() == [True]


def test_an_example_is_the_first_seed():
    assert values(over_gain({1: [7, 8], 2: [5, 6]}), example=True) == [7, 5]


def test_a_cell_without_a_network_keeps_its_row():
    results = Results([entry(0, score=1), entry(1, unusable=1)])
    np.testing.assert_equal(values(results), [1, np.nan])
    assert values(results, unusable_as=0) == [1, 0]


def test_a_misspelt_column_is_an_error():
    with pytest.raises(InputError, match="Did you mean 'score'"):
        values(over_gain({1: [1]}), where={"scor": 1})


def test_a_spreadsheet_gets_text_as_text_and_numbers_as_numbers():
    table = pd.DataFrame({"=x": ["@a", " +1", "plain"], "y": [-1.5, 0, 2]})
    assert csv_bytes(table) == b"'=x,y\n'@a,-1.5\n' +1,0.0\nplain,2.0\n"


def test_json_is_strict():
    assert json.loads(json_text({"a": [np.inf, np.nan, 1.0]})) == {"a": [None, None, 1.0]}


def test_only_numbers_from_single_precision_lose_digits():
    kept = [1 / 3, 1_700_000_128.0, 1e300, np.inf, np.nan]
    shortened = without_false_digits(pd.Series([float(np.float32(0.1)), *kept]))
    np.testing.assert_equal(list(shortened), [0.1, *kept])
