"""An author's words are drawn as written, and no setting of a panel ends in a traceback."""

import re

import numpy as np
import pytest
from matplotlib import cbook
from matplotlib.text import Text

from pipeline.core.errors import InputError
from pipeline.core.series import Series
from pipeline.experiment.results import Results
from pipeline.plots.style import typeset
from tests.commands import ROOT
from tests.plots.canvases import LINES, SCORES, canvas
from tests.results import entry


@pytest.mark.parametrize(
    "words", ["Costs from $5 to $10", "$5-$10", "5$ or 10$", "Pay ($) by rent ($)", "US$ and CA$"]
)
def test_money_is_not_mathematics(drawn, words):
    layers = {"y": "score", "label": words}
    figure = drawn({**LINES, "title": words, "y": words, "layers": layers}, title=words)

    shown = {text for text in figure.findobj(Text) if text.get_text().replace("\\", "") == words}
    assert len(shown) == 4
    assert not any(cbook.is_math_text(text.get_text()) for text in shown)


def test_formulas_stay_formulas_also_beside_money(drawn):
    assert drawn(LINES, title="$R^2$ at $5 or $10").get_suptitle() == r"$R^2$ at \$5 or \$10"
    files = [path.read_text(encoding="utf-8") for path in ROOT.glob("conf/figure/*/*.yaml")]
    ours = {found for text in files for found in re.findall(r"\$[^${\n][^$\n]*\$(?!\{)", text)}
    formulas = " ".join([r"$\pm$1", "$g = $1.5", "$ x $", "$10^3$", *sorted(ours)])
    assert len(ours) > 20
    assert typeset(formulas) == formulas


@pytest.mark.parametrize("kind", ["lines", "bars", "scatter", "orbit"])
def test_a_name_that_starts_with_an_underscore_is_in_the_legend(drawn, kind):
    layers = [{"y": "score", "label": label} for label in ("_hidden", "shown")]
    panel, results = {**LINES, "kind": kind, "layers": layers}, SCORES
    if kind == "orbit":
        layers = [{"value": "score", "label": layer["label"]} for layer in layers]
        panel = {"kind": kind, "time": "t", "layers": layers}
        results = Results([entry(0, score=Series(np.eye(3), {"t": None, "channel": None}))])
    legend = drawn(panel, results).axes[0].get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["_hidden", "shown"]


@pytest.mark.parametrize(
    "page",
    [
        {"size_in": [5000, 5000]},
        {"size_in": [200, 200]},
        {"size_in": [0.001, 2]},
        {"size_in": [float("inf"), 2]},
        {"width_ratios": [1, 2]},
        {"height_ratios": [0]},
    ],
    ids=str,
)
def test_a_page_that_cannot_be_drawn_is_refused_beforehand(page):
    with pytest.raises(InputError, match=next(iter(page))):
        canvas(LINES, **page)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"layers": {"y": "score", "alpha": 7}}, "alpha .* is outside 0-1"),
        ({"layers": {"y": "score", "label": "a"}, "legend_columns": -1}, "legend_columns"),
        ({"y": {"limits": [0, float("inf")]}}, "limits cannot be NaN or Inf"),
        ({"y": {"limits": [-1e308, 1e308]}}, "cannot draw 'T'"),
        ({"notes": {"text": "{average}", "value": "score"}}, "panel 'p'.*average"),
        ({"notes": {"text": "{mean.x}", "value": "score"}}, "panel 'p'.*no attribute 'x'"),
        ({"kind": "bars", "wrap_labels_at": 0}, "invalid width 0"),
    ],
    ids=str,
)
def test_an_impossible_setting_of_a_panel_is_refused_with_its_cause(change, cause):
    with pytest.raises(InputError, match=cause):
        canvas({**LINES, **change}).draw(SCORES, "")


@pytest.mark.parametrize(
    "change",
    [
        {"layers": {"y": "score", "label": "a", "alpha": 0}, "legend_columns": 1000},
        {"y": {"limits": [-1e100, 1e100]}, "notes": {"text": "{mean:.30f}", "value": "score"}},
        {"kind": "bars", "wrap_labels_at": 1},
    ],
    ids=str,
)
def test_an_extreme_but_possible_setting_is_drawn(change):
    assert canvas({**LINES, **change}).draw(SCORES, "").files["figure.png"].startswith(b"\x89PNG")
