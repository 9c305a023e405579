import numpy as np
import pytest

from pipeline.config.spec import parse
from pipeline.core.errors import InputError
from pipeline.core.series import Series
from pipeline.experiment.results import Results
from pipeline.plots.canvas import Canvas
from tests.results import entry, over_gain

SCORES = over_gain({1: [1, 2, 3], 2: [4, 6, np.inf]})


def draw(panel, results=SCORES, **page):
    written = {"title": "T", "size_in": (2, 1.5), "panels": {"p": panel}, **page}
    return parse(Canvas, written, "a test").draw(results, "")


@pytest.mark.parametrize("kind", ["lines", "bars"])
def test_the_data_has_the_spread_and_drops_no_diverged_seed(kind):
    data = draw({"kind": kind, "x": {"column": "g"}, "layers": {"y": "score"}}).data
    assert data.loc[0, ["x", "y", "low", "high", "n"]].tolist() == [1, 2, 1, 3, 3]
    assert data.loc[1, ["y", "n"]].tolist() == [np.inf, 3]


def test_a_heatmap_is_the_mean_over_seeds():
    grid = np.array([[1.0, 2], [3, 4]])
    results = Results([entry(s, z=Series(grid + s, {"row": None, "col": None})) for s in (0, 1)])
    columns = {"x": "col", "y": "row", "color": "z"}
    data = draw({"kind": "heatmap", **{k: {"column": v} for k, v in columns.items()}}, results).data
    np.testing.assert_equal(data.pivot(index="y", columns="x", values="z").to_numpy(), grid + 0.5)


def test_a_table_keeps_the_papers_values_apart_from_ours():
    row = {"label": "r", "value": "score", "where": {"g": 1}, "paper": 9}
    data = draw({"kind": "table", "columns": [{"label": "c"}], "rows": [row]}).data
    assert dict(zip(data["series"], data["z"], strict=True)) == {"ours": 2, "paper": 9}


def test_the_same_results_give_the_same_files():
    panel = {"kind": "lines", "x": {"column": "g"}, "layers": {"y": "score"}}
    first, second = draw(panel), draw(panel)
    assert first.files == second.files


@pytest.mark.parametrize(
    ("change", "page", "message"),
    [
        ({"x": {"column": "seed"}}, {}, "g varies within a seed"),
        ({"layers": {"y": "scor"}}, {}, "Did you mean 'score'"),
        ({"y": "$x_$"}, {}, "cannot draw"),
        ({}, {"layout": ["p q"]}, "layout must place"),
    ],
)
def test_a_faulty_panel_is_named(change, page, message):
    with pytest.raises(InputError, match=message):
        draw({"kind": "lines", "x": {"column": "g"}, "layers": {"y": "score"}, **change}, **page)


def test_layers_without_labels_are_told_apart_in_the_data():
    layers = [{"y": "score", "where": {"g": g}} for g in (1, 2)]
    data = draw({"kind": "bars", "x": {"column": "g"}, "layers": layers}).data
    assert list(data["series"]) == ["score, g 1", "score, g 2"]
