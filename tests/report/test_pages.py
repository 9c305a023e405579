import json
from dataclasses import replace
from pathlib import Path

import pytest

from pipeline.core.errors import InputError
from pipeline.experiment.export import in_prose
from pipeline.report.items import Item
from pipeline.report.pages import requoted, stale_pages
from pipeline.report.prose import (
    Prose,
    about,
    as_html,
    explanation,
    passages_of,
    scoreboard_findings,
)
from pipeline.store.drawn_figure import DrawnFigure, FigureLabel
from pipeline.store.records import Evidence
from tests.commands import ROOT

OURS = Evidence(ROOT / "reproductions")
CLAIM = {"id": "high", "measured": 0.548, "interval": [0.5, 0.596], "n": 3, "verdict": "reproduced"}
CLAIM |= {"direction": None, "standing": "final"}
FILES = {
    "claims.json": json.dumps([CLAIM | {"sentence": "", "statement": "toy/fig1/all"}]).encode(),
    "data.csv": b"panel,series,x,y\na,A ring,1.0,0.25\na,A ring,10.0,117.2\nb,A ring,1.0,3\n",
}


def quoted(text):
    return requoted(text, Path("toy/README.md"), {Path("toy/fig1"): DrawnFigure(FILES, {}, {})})


@pytest.mark.parametrize(
    ("link", "shown"),
    [
        ("fig1/claims.json#high", "0.548"),
        ("fig1/claims.json#high:interval", "0.500 to 0.596"),
        ("fig1/claims.json#high:n", "3"),
        ("fig1/claims.json#high:verdict", "reproduced"),
        ("fig1/claims.json#high:why", "old"),
        ("fig1/claims.json#all:why", "old"),
        ("fig1/data.csv.gz#a/A%20ring/10", "117"),
        ("fig1/data.csv.gz#b/A%20ring", "3.00"),
        ("fig1/claims.json", "old"),
        ("elsewhere/claims.json#high", "old"),
    ],
)
def test_a_quoted_number_follows_its_record(link, shown):
    assert quoted(f"In [1, 2] it is [old]({link}).") == f"In [1, 2] it is [{shown}]({link})."


@pytest.mark.parametrize(
    "place", ["claims.json#low", "claims.json#low:why", "claims.json#high:m", "data.csv.gz#a"]
)
def test_a_quote_of_nothing_is_refused(place):
    with pytest.raises(InputError, match=f"toy/README.md quotes fig1/{place}"):
        quoted(f"[old](fig1/{place})")


def test_numbers_in_prose():
    values = [0, -2.44e-6, 0.99987, 99.96, 3053.2, None]
    assert list(map(in_prose, values)) == ["0", "−2.4 × 10⁻⁶", "0.9999", "100", "3,053", "–"]


def test_an_item_gets_the_choices_that_name_it(tmp_path):
    rows = {"all": "north", "fig2–fig10": "east", "fig1, table1": "south", "fig9": "west"}
    lines = ["| Items | Choice |", "|---|---|", *(f"| {k} | {v} |" for k, v in rows.items())]
    (page := tmp_path / "README.md").write_text("\n".join(lines))

    def choices(name):
        return [choice for choice in rows.values() if choice in Prose(page).choices(name)]

    assert choices("fig9") == ["north", "east", "west"]
    assert choices("fig1") == choices("table1") == ["north", "south"]
    assert choices("fig11") == choices("figA9") == ["north"]


def figure(number):
    drawn = DrawnFigure(FILES, {}, {})
    name, source = f"toy/fig{number.replace('.', '')}", f"Us, Figure {number}"
    return Item(id=name, title="", source=source, profile="quick", figure=drawn, is_recorded=True)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("As Figures 1 and 2 show.", []),
        ("As [this](fig1/figure.png) and [that](./figA1/companion.png) show.", ["1", "A.1"]),
        ("- [One](fig10/figure.png)\n- [Two](fig2/claims.json)", ["2", "10"]),
        ("It is [3](fig2/data.csv.gz#a).", ["2"]),
        ("It is [3](fig2/readings/other/claims.json#high).", ["2"]),
        ("Not `[3](fig2/data.csv.gz#a)`, nor [theirs](../other/fig1/figure.png).", []),
        ("| R² |\n|---|\n| [3](fig1/claims.json#high) |\n", ["1"]),
        ("| Items | Choice |\n|---|---|\n| fig1 | [3](fig1/claims.json#high) |\n", []),
    ],
)
def test_a_passage_goes_to_the_items_that_it_links_to(text, numbers):
    passages = list(passages_of(text))
    assert [n for n in ("1", "2", "10", "A.1") if about(figure(n), passages)] == numbers


def test_a_claim_leads_to_the_passage_that_links_to_it_most_directly():
    least_direct_first = [
        "| R² |\n|---|\n| [1](fig1/claims.json#high) |",
        "It is [1](fig1/claims.json#high).",
        "It is [so](fig1/claims.json#high:verdict).",
        "All [hold](fig1/claims.json#all:why).",
        "This [holds](fig1/claims.json#high:why).",
    ]
    passages = list(passages_of("\n\n".join(least_direct_first)))
    numbers = [explanation(figure("1"), "high", passages[:n]) for n in range(6)]
    assert numbers == [None, 1, 2, 3, 4, 5]
    assert explanation(replace(figure("1"), is_recorded=False), "high", passages) is None
    assert explanation(figure("2"), "high", passages) is None


def test_a_power_of_ten_stays_on_the_line_of_its_number():
    assert as_html("It is 2.1 × 10⁻³.") == "<p>It is 2.1\xa0×\xa010⁻³.</p>\n"


def test_our_pages_have_the_findings_the_titles_and_a_word_on_each_failure():
    assert len(scoreboard_findings(ROOT / "README.md", "reproductions")) >= 5
    for page in OURS.root.glob("*/README.md"):
        assert f"title: {Prose(page).title}\n" in (ROOT / "CITATION.cff").read_text()
        assert Prose(page).result.endswith((".", ".**")), "Its findings open with a paragraph"
        assert Prose(page).questions
    items = [Item.of_record(r, OURS) for r in OURS.records() if "claims not reproduced" in r.counts]
    for item in (item for item in items if item.is_default and not item.is_league):
        findings = Prose(OURS.root / item.paper / "README.md").findings
        assert about(item, findings), f"Its page says nothing of {item.id}"


def test_a_page_has_captions_and_tables_as_text_and_the_companion(tmp_path):
    files = {"figure.png": (OURS.root / "odrc/fig1/figure.png").read_bytes()}
    more = {"caption.txt": b"A *star*.\n", "table.md": b"| a |\n|---|\n| 1 |\n"}
    more["companion.txt"] = b"More."
    evidence, counts = Evidence(tmp_path / "records"), {"cells": 0, "seeds": 0, "profile seeds": 0}
    drawn = DrawnFigure(files | more | {"companion.png": files["figure.png"]}, counts, {})
    label = FigureLabel(id="toy/table1", title="T", source="Us", profile="quick")
    evidence.write(label, drawn, [], seeds=None, commit="", places={})

    page = stale_pages(evidence)[evidence.root / "toy/README.md"]
    shown = ["| a |\n|---|\n| 1 |", r"A \*star\*.", "![T: our additions](table1/companion.png)"]
    assert "\n\n".join(["### table1: T", *shown, "More."]) in page


def test_our_pages_match_our_records_which_stay_small():
    assert list(stale_pages(OURS)) == [], "stage=record rewrites them"
    assert sum(path.stat().st_size for path in OURS.root.rglob("*")) < 60e6


def test_each_of_our_data_items_has_its_choices():
    items = [r for r in OURS.records() if r.cells and not r.counts["pilot cells"]]
    items = [record for record in items if record.reading == "default"]
    assert len(items) == 51
    for record in items:
        page = Prose(OURS.root / record.paper / "README.md")
        assert page.choices(record.id.partition("/")[2]), record.id
