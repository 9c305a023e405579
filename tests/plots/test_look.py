"""What a reader sees: colours, legends, the companion, and the page at another width."""

import pytest
from matplotlib.colors import same_color
from matplotlib.markers import CARETDOWN, CARETUP

from pipeline.config.options import Draw
from pipeline.core.errors import InputError
from pipeline.plots import page
from pipeline.plots.page import read_style
from pipeline.plots.style import STYLE_FILE
from tests.plots.canvases import LINES, SCORES, canvas

BY_GAIN = {**LINES, "layers": {"y": "score", "hue": "g", "label": "Gain {}"}, "legend": "shared"}
COMPANION = {"title": "Ours", "layout": ["b"], "size_in": (2, 1.5)}
PAIR = {"panels": {"a": BY_GAIN, "b": {**BY_GAIN, "where": {"g": 2}}}}


def test_a_name_keeps_its_colour_and_marker_and_is_in_the_shared_legend_once(drawn):
    figure = drawn(None, **PAIR)
    (other, first), (second,) = (axes.lines for axes in figure.axes)
    assert (first.get_color(), first.get_marker()) == (second.get_color(), second.get_marker())
    assert other.get_color() != first.get_color()
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["Gain 1", "Gain 2"]
    assert not any(axes.get_legend() for axes in figure.axes)


def test_the_papers_star_has_the_colour_of_its_series(drawn):
    layers = {**BY_GAIN["layers"], "color": {2: "green"}}
    star = {"x": 2, "y": 4, "label": "it", "color": "green"}
    other, own, star = drawn({**BY_GAIN, "layers": layers, "references": star}).axes[0].lines
    assert same_color(star.get_markerfacecolor(), own.get_color())
    assert not same_color(other.get_color(), own.get_color())


def test_a_mark_stands_at_each_value_of_its_setting(drawn):
    lines = drawn({**LINES, "marks": {"at": "g", "label": "Here"}}).axes[0].lines
    assert [line.get_xdata()[0] for line in lines if line.get_label() == "Here"] == [1, 2]


def test_a_logarithmic_axis_has_no_bars(drawn):
    bars = {**LINES, "kind": "bars"}
    assert drawn(bars).axes[0].containers
    axes = drawn({**bars, "y": {"log": True}}).axes[0]
    assert not axes.containers
    assert list(axes.lines[0].get_ydata()) == [2, 5]


@pytest.mark.parametrize(
    ("kind", "limits", "n_below", "n_above"),
    [
        ("bars", (1.5, 4.5), 1, 2),
        ("scatter", (1.5, 4.5), 1, 2),
        ("lines", (None, 4.5), 0, 1),
        ("bars", (1, 6), 0, 0),
    ],
)
def test_a_point_beyond_the_limits_is_marked_on_the_edge(drawn, kind, limits, n_below, n_above):
    lines = drawn({**LINES, "kind": kind, "y": {"limits": limits}}).axes[0].lines
    below, above = (
        [y for line in lines if line.get_marker() == head for y in line.get_ydata()]
        for head in (CARETDOWN, CARETUP)
    )
    assert (below, above) == ([limits[0]] * n_below, [limits[1]] * n_above)


@pytest.mark.parametrize("width_in", [2.0, 6.0])
def test_at_any_width_all_stays_on_the_page_and_apart(drawn, width_in):
    page = {"layout": ["a b"], "size_in": (7, 2.5), "title": "Wide words $a + b$ " * 6}
    figure = drawn(None, look=Draw(width_in=width_in), footer="WIDE " * 60, **PAIR, **page)
    figure.grow()  # brings back the layout engine, which saving turns off
    figure.draw_without_rendering()

    title, footer = (text.get_window_extent() for text in figure.texts)
    a, b = (axes.get_tightbbox() for axes in figure.axes)
    legend = figure.legends[0].get_window_extent()
    assert figure.get_figwidth() == width_in
    assert all(0 <= box.x0 < box.x1 <= figure.bbox.x1 for box in (title, footer, legend, a, b))
    assert figure.bbox.y1 > title.y1 > title.y0 > legend.y1 > legend.y0 > a.y1 > b.y0 > footer.y1
    assert (a.y0 > b.y1, a.x1 < b.x0) == (width_in < 5, width_in > 5)


def test_a_schematic_shrinks_with_its_text(drawn):
    panel = {"kind": "schematic", "extent": (2, 1), "nodes": {"n": {"at": (1, 0.5), "label": "n"}}}
    whole, half = (drawn(panel, look=Draw(True, width_in=w), size_in=(6, 3)) for w in (6, 3))
    assert half.axes[0].texts[0].get_fontsize() == whole.axes[0].texts[0].get_fontsize() / 2
    assert list(half.get_size_inches()) == [3, 1.5]
    assert not half.texts


def test_a_companion_has_its_own_files_and_shares_the_data():
    both = canvas(None, **PAIR, companion=COMPANION)
    drawing = both.draw(SCORES, "", look=Draw(formats=["svg"]))
    assert list(drawing.files) == ["figure.svg", "companion.svg"]
    assert list(drawing.data["panel"]) == ["a", "a", "b"]
    assert drawing.files == both.draw(SCORES, "", look=Draw(formats=["svg"])).files

    alone = both.with_panels(["b"])
    assert (alone.title, alone.layout, alone.companion) == ("Ours", ["b"], None)
    assert both.with_panels(["a"]).companion is None


@pytest.mark.parametrize(
    "page",
    [
        {"layout": ["a b"], "companion": COMPANION},
        {"companion": {**COMPANION, "layout": ["a b"]}},
        {"companion": {**COMPANION, "layout": ["c"]}},
        {"companion": {"title": "Ours"}},
        {"layout": ["a b a"]},
    ],
    ids=str,
)
def test_each_panel_needs_one_place(page):
    with pytest.raises(InputError, match="layout"):
        canvas(None, **PAIR, **page)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"font.sise: 9", "Did you mean 'font.size'"),
        (b"font.size 9", "key: value"),
        (b"font.size: big", "big"),
        (b"font.family: No Such Font", "installed: No Such Font"),
        (b"text.usetex: True", "usetex"),
        (b"savefig.dpi: 1e6", "savefig.dpi"),
        (b"\x89PNG", "utf-8"),
    ],
)
def test_a_faulty_style_is_named(tmp_path, content, message):
    (tmp_path / "my.mplstyle").write_bytes(content)
    with pytest.raises(InputError, match=f"my.mplstyle: .*{message}"):
        read_style(str(tmp_path / "my.mplstyle"))


def test_a_users_style_comes_before_ours_of_that_name(tmp_path, monkeypatch, drawn):
    monkeypatch.chdir(tmp_path)
    look = Draw(style="serif.mplstyle")
    assert drawn(LINES, look=look).axes[0].xaxis.label.get_fontfamily() == ["STIXGeneral"]
    (tmp_path / "serif.mplstyle").write_text("font.family: serif  # mine\nfont.size: 12\n")
    label = drawn(LINES, look=look).axes[0].xaxis.label
    assert (label.get_fontsize(), label.get_math_fontfamily()) == (12, "dejavuserif")


def test_a_pdf_embeds_its_font_as_journals_ask(monkeypatch):
    monkeypatch.setattr(page, "STYLE_FILE", STYLE_FILE)
    pdf = canvas(LINES).draw(SCORES, "").files["figure.pdf"]
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf
