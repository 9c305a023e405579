"""Captions take their numbers and words from the cells."""

from functools import cache

import pytest

from pipeline.config.catalog import Catalog
from pipeline.config.options import checked_options
from pipeline.figures.expansion import expand_figure
from pipeline.figures.render import CAPTION_FIELD, filled_caption
from tests.commands import replace_in

CATALOG = Catalog()


def expanded(item, variant=None, **options):
    return expand_figure(item, variant or {}, checked_options(CATALOG.options(options)), CATALOG)


@cache
def timing():
    return expanded("odrc/fig4", profile="quick")


@pytest.mark.parametrize(
    ("choice", "expected"),
    [
        ({"profile": "paper"}, "has 3,000 units in single precision, learns 20 s"),
        ({"profile": "smoke"}, "has 40 units in single precision, learns 0.9 s"),
        ({"reading": "double_precision"}, "has 800 units in double precision, learns 4 s"),
        ({"variant": {"model.n_units": 1200}}, "has 1,200 units in single precision"),
    ],
)
def test_a_caption_follows_the_profile_the_reading_and_the_variant(choice, expected):
    figure = expanded("odrc/fig6", **choice)

    assert expected in filled_caption(figure.spec.caption, figure)


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("{task.n_test_trials}", "3"),
        ("{model.n_units}", "200 to 10,000"),
        ("{model.n_units of modular}", "10,000"),
        ("{model.n_units of Sine ODRC}", "200"),
        ("{model.noise_std}", "0.001 to 10"),  # a sweep
        ("{task.interval_s of modular}", "1 to 4"),  # a list
        ("{model.precision}", "in double precision or in single precision"),
    ],
)
def test_a_field_tells_the_values_of_the_cells_that_it_names(field, expected):
    assert filled_caption(f"It is {field}.", timing()) == f"It is {expected}."


@pytest.mark.parametrize(
    "text",
    [r"$W_\mathrm{model}$. $10^{0.5}$", "{} { }}", "{model.no_key}", "{model.g of nothing}", ""],
)
def test_what_is_no_setting_stays_text(text):
    assert filled_caption(text, timing()) == text


def test_a_sentence_about_a_study_that_is_left_out_is_dropped():
    figure = expanded("odrc/fig2", studies=["band"])
    caption = "Mean ± s.d. over all. Gain {model.g of innate}. Size {model.n_units of band}."

    assert filled_caption(caption, figure) == "Mean ± s.d. over all. Size 200."


@pytest.mark.parametrize("paper", ["kuramoto", "odrc", "rebasics"])
def test_every_field_of_our_captions_is_a_setting(paper):
    items = [item for item in CATALOG.names("figure") if item.startswith(paper)]
    with_fields = [item for item in items if CAPTION_FIELD.search(repr(CATALOG.outline(item)))]

    assert with_fields
    for figure in (expanded(item, profile="smoke") for item in with_fields):
        for picture in filter(None, (figure.spec, figure.spec.companion)):
            assert not CAPTION_FIELD.search(filled_caption(picture.caption, figure)), figure.id


def test_both_pictures_print_their_filled_captions(lab):
    captions = """caption: Noise of {model.noise}.
companion: {title: More, caption: "Also {model.noise}.", layout: [ours], size_in: [2.5, 1.8]}
panels:
  ours: {kind: bars, x: {column: model.noise}, layers: {y: rrmse}}
"""
    replace_in(lab.folder / "lab/figure/toy/fig1.yaml", "panels:\n", captions)
    lab.run("figure=toy/fig1")

    assert "Noise of 0.1 to 0.5. After" in lab.figure_file("caption.txt").read_text()
    assert lab.figure_file("companion.txt").read_text().startswith("More. Also 0.1 to 0.5. Our")
