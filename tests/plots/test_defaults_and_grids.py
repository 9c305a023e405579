"""What a figure's YAML need not write out: the keys under `every`, and the places of a grid."""

import copy

import pytest

from pipeline.config.catalog import Catalog
from pipeline.config.defaults import with_defaults
from pipeline.core.errors import InputError
from tests.plots.canvases import canvas


def panel(every, **written):
    return with_defaults({"every": every, "panels": {"a": written}})["panels"]["a"]


def test_a_written_key_wins_over_its_kind_and_that_over_its_sort():
    every = {
        "lines": {"legend": "of lines", "title": "of lines"},
        "panel": {"kind": "lines", "legend": "of panels", "title": "of panels", "y": "of panels"},
    }

    assert panel(every, title="written") == {
        "kind": "lines", "title": "written", "legend": "of lines", "y": "of panels",
    }  # fmt: skip


def test_the_nearer_every_wins_and_reaches_no_other_panel():
    panels = {"a": {"every": {"layer": {"color": "red"}}}, "b": {}}
    every = {"panel": {"layers": [{"y": "u"}]}, "layer": {"color": "blue", "width": 2}}
    written = {"every": every, "panels": panels}
    before = copy.deepcopy(written)

    assert with_defaults(written)["panels"] == {
        "a": {"layers": [{"y": "u", "color": "red", "width": 2}]},
        "b": {"layers": [{"y": "u", "color": "blue", "width": 2}]},
    }
    assert written == before


def test_a_kind_or_a_shape_reaches_only_its_own():
    checks = [{"kind": "bound"}, {"kind": "trend"}]
    figure = with_defaults(
        {
            "every": {"bound": {"at_most": 1}, "circle": {"color": "red"}, "study": {"seeds": 3}},
            "studies": {"s": {}},
            "panels": {"a": {"nodes": {"round": {"shape": "circle"}, "plain": {}}}},
            "claims": [{"check": checks}, {"check": checks[0]}],
        }
    )

    bounded = {"kind": "bound", "at_most": 1}
    assert figure == {
        "studies": {"s": {"seeds": 3}},
        "panels": {"a": {"nodes": {"round": {"shape": "circle", "color": "red"}, "plain": {}}}},
        "claims": [{"check": [bounded, {"kind": "trend"}]}, {"check": bounded}],
    }


@pytest.mark.parametrize(
    ("default", "written", "expected"),
    [
        ({"column": "t", "label": "T"}, {"label": "Time"}, {"column": "t", "label": "Time"}),
        ({"a": {"b": 1}}, {"a": {"c": 2}}, {"a": {"b": 1, "c": 2}}),
        ([1, 2], [], []),
        ({"column": "t"}, "Time", "Time"),
        ({"paper": 10, "quick": 3}, {"paper": 20}, {"paper": 20}),
        ({"column": "t"}, {"paper": "Time"}, {"paper": "Time"}),
        ({"paper": "Time"}, {"column": "t"}, {"column": "t"}),
    ],
)
def test_mappings_merge_but_lists_and_values_by_profile_are_replaced(default, written, expected):
    assert panel({"panel": {"x": default}}, x=written) == {"x": expected}


def test_a_name_that_applies_to_nothing_is_refused():
    with pytest.raises(InputError, match=r"every\.line applies to nothing.* has lines, panel\."):
        panel({"line": {"legend": "none"}}, kind="lines")
    with pytest.raises(InputError, match=r"every\.check applies to nothing\. This panel has no"):
        with_defaults({"panels": {"a": {"every": {"check": {"value": "mse"}}}}})


@pytest.mark.parametrize("every", ["lines", ["panel"], {"panel": "lines"}, {"panel": None}])
def test_every_of_a_wrong_type_is_refused(every):
    with pytest.raises(InputError, match="every takes mappings of keys"):
        panel(every, kind="lines")


def test_an_edit_of_a_default_reaches_the_parts_and_a_fault_names_the_figure():
    figure = Catalog().figure("odrc/fig3", {"figure.every.study.seeds": 2})

    assert [study["seeds"] for study in figure["studies"].values()] == [1, 2, 2, 2]
    with pytest.raises(InputError, match=r"figure odrc/fig3: every\.orbit applies to nothing"):
        Catalog().figure("odrc/fig3", {"figure.every.orbit.time": "t"})


def schematic(grid, nodes, arrows=()):
    written = {"kind": "schematic", "extent": [4, 4], "nodes": nodes, "arrows": list(arrows)}
    return canvas({**written, "grid": grid}).panels["p"]


def test_a_grid_places_a_copy_of_a_node_wherever_it_is_named():
    grid = {"rows": ["u . u", ". hub u"], "corner": [0.1, 3.3], "step": [0.1, 2.5]}
    nodes = schematic(grid, {"u": {"color": "red"}, "hub": {}, "apart": {"at": [4, 4]}}).nodes

    assert {name: (*node.at, node.color) for name, node in nodes.items()} == {
        "u1": (0.1, 3.3, "red"),
        "u2": (0.3, 3.3, "red"),
        "u3": (0.3, 0.8, "red"),
        "hub": (0.2, 0.8, "grey"),
        "apart": (4, 4, "grey"),
    }


def test_an_arrow_joins_all_copies_unless_it_names_one():
    written = [{"from": "u", "to": "hub", "bend": 0.5}, {"from": [0, 0], "to": "u2"}]
    grid = {"rows": ["u hub u"], "corner": [1, 1]}
    arrows = schematic(grid, {"u": {}, "hub": {}}, written).arrows

    assert [(arrow.start, arrow.end, arrow.bend) for arrow in arrows] == [
        ("u1", "hub", 0.5),
        ("u2", "hub", 0.5),
        ((0, 0), "u2", 0),
    ]


@pytest.mark.parametrize(
    ("grid", "nodes", "arrows", "cause"),
    [
        ({"rows": ["u v"], "corner": [1, 1]}, {"u": {}}, [], "node in the grid.*'v'"),
        ({"rows": ["u"], "corner": [1, 1]}, {"u": {}, "v": {}}, [], r"nodes\.v\.at"),
        ({"rows": ["u u"], "corner": [1, 1]}, {"u": {}}, [{"from": "u1", "to": "u3"}], "'u3'"),
        ({"rows": ["u"]}, {"u": {}}, [], "corner"),
        ({"rows": "u u", "corner": [1, 1]}, {"u": {}}, [], "rows.*list"),
        ({"rows": ["u"], "corner": [1, 1]}, {"u": None}, [], r"nodes\.u"),
        ({"rows": ["u"], "corner": [1, 1]}, ["u"], [], "nodes"),
        ({"rows": ["u"], "corner": [1, 1]}, {"u": {}}, ["u"], "arrows"),
        ({"rows": ["u u u1"], "corner": [1, 1]}, {"u": {}, "u1": {}}, [], "'u1'.*copy of 'u'"),
    ],
)
def test_a_faulty_grid_is_refused_with_its_cause(grid, nodes, arrows, cause):
    with pytest.raises(InputError, match=cause):
        schematic(grid, nodes, arrows)
