"""The report, in a real browser."""

import io
import json
import shutil
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pandas as pd
import pytest
from PIL import Image

from pipeline.config.options import Publisher
from pipeline.figures.spec import Reading
from pipeline.report.items import Item
from pipeline.report.pages import BEGIN, END
from pipeline.report.site import write_report
from pipeline.store.drawn_figure import DrawnFigure
from pipeline.store.records import Evidence
from tests.claims.test_recorded_claims import of_a_claim
from tests.commands import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium on the PATH")

MARKUP = "<script>document.title = 'run'</script> $x"
FAILED = "?verdict=not+reproduced"
README = f"""# Ours
- No finding.
## What holds
{BEGIN}
| [Us](records/toy/README.md) |
{END}

- It is [low](records/toy/fig1/claims.json#größe), as [the docs](docs/none.md) say.
- Another paper [fails](records/other/fig1/claims.json#größe).
## More
- No finding either.
"""
PAGE = """# Toy

Us 2020, [*A toy paper*](https://example.org/toy).

## What we found

Much of it fails.

- [Figure 2](fig2/figure.png) is plain.
- It fails [for this reason](fig2/claims.json#größe:why).

### Questions for the authors

1. Is [the size](fig2/claims.json#size:statement) a variance? The reading `unrun` takes it so.

## Choices

| Items | Choice |
|---|---|
| fig1 | A <b>bold</b> one. |
| fig2 | Another |
"""


BASES = {"lucky": "search", "same": "text", "single": "text", "theirs": "program", "unrun": "paper"}
CHANGE = {"items": ["fig2"], "changes": {"any": {"set": {"model.noise": 0}}}}
READINGS = {
    name: Reading(title=f"{name} noise", basis=basis, source=f"Page {page}", **CHANGE)
    for page, (name, basis) in enumerate(BASES.items())
}


def item(number, verdict, title="Noise", *, reading=None, fields=(), **more_files):
    Image.new("1", (900, 700), 1).save(file := io.BytesIO(), "png")
    claim = {"id": "größe", "statement": "size", "says": f"Figure {number} is low.", "n": 3}
    claim |= {"sentence": MARKUP, "verdict": verdict, "standing": "final", "direction": None}
    claims = json.dumps([claim | dict(fields)]).encode()
    files = {"figure.png": file.getvalue(), "claims.json": claims}
    files |= {name.replace("_", "."): data or file.getvalue() for name, data in more_files.items()}
    counts = {"cells": 3, "seeds": 3, "profile seeds": 3, "cpu_s": 1}
    about = {"id": f"toy/fig{number}", "title": title, "source": f"Us 2020, Figure {number}"}
    if reading:
        about |= {"reading": reading, "basis": READINGS[reading].basis}
        about["description"] = READINGS[reading].description
    return Item(**about, profile="paper", figure=DrawnFigure(files, counts, {}), is_recorded=True)


def written(folder, items, **publisher):
    (folder / "README.md").write_text(README)
    (folder / "records/toy").mkdir(parents=True)
    (folder / "records/toy/README.md").write_text(PAGE)
    about = folder / "records", {"toy": READINGS}, Publisher(**publisher)
    return write_report(folder / "report", items, *about, is_whole=False).as_uri()


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    items = [
        item(1, "reproduced", MARKUP, caption_txt=MARKUP.encode(), companion_png=None),
        item(2, "not reproduced"),
        item(2, "not reproduced", reading="same"),
        item(2, "inconclusive", reading="single", fields={"n": 1}),
        item(3, "reproduced", table_md=b"| <i>R</i> |\n|---|\n| 0.5 |"),
        item(4, "not reproduced", fields={"standing": "provisional"}),
        item(4, "reproduced", reading="lucky"),
        item(5, "not reproduced"),
        item(6, "not reproduced"),
        item(6, "reproduced", reading="theirs", fields={"standing": "provisional"}),
        item(7, "not reproduced", fields={"direction": "better"}),
        item(8, "not reproduced", fields={"votes": False}),
    ]
    return written(tmp_path_factory.mktemp("report"), items)


@pytest.fixture(scope="module")
def tab():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as browsers:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        browser = browsers.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
        yield browser.new_page(permissions=["clipboard-read", "clipboard-write"])


@pytest.fixture
def page(tab, report):
    tab.set_viewport_size({"width": 1280, "height": 800})
    tab.emulate_media(color_scheme="light")
    tab.goto(report)
    yield tab
    assert tab.page_errors() == []


def wait_to_see(page, selector):
    """Wait until the element's top is on the screen, and not under the bar."""
    is_seen = """selector => {
        const top = document.querySelector(selector)?.getBoundingClientRect().top;
        const bar = document.querySelector("nav").getBoundingClientRect();
        return bar.bottom <= top && top < innerHeight;
    }"""
    page.wait_for_function(is_seen, arg=selector)


def shown_items(page):
    ids = page.locator("article:visible").evaluate_all("parts => parts.map(part => part.id)")
    return [name.removeprefix("toy/").replace("/readings/", " ") for name in ids]


def test_it_opens_with_its_own_findings_and_names_the_paper(page):
    assert page.locator("#findings li").all_inner_texts() == ["It is low, as the docs say."]
    assert page.inner_text("section h2") == "A toy paper"
    assert page.locator("header a[href='https://example.org/toy']").count() == 1
    page.click("#findings a")
    wait_to_see(page, "[id='toy/fig1:größe']:target")


def test_captions_and_tables_are_text_and_so_is_markup_in_them(page):
    assert MARKUP in page.inner_text("article h3")
    assert page.inner_text("figcaption") == page.inner_text(".sentence") == MARKUP
    assert page.locator("figure th").all_inner_texts() == ["<i>R</i>"]
    assert [page.locator(f"[id='toy/fig{n}'] img").count() for n in (1, 2, 3)] == [2, 1, 0]
    page.click("text=Our choices")
    assert page.locator("[id='toy/fig1'] td").all_inner_texts() == ["A <b>bold</b> one."]


def test_it_works_offline_and_every_link_leads_somewhere(page):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.reload()
    page.locator("article img").first.scroll_into_view_if_needed()
    page.wait_for_function("document.querySelector('article img').naturalWidth > 0")
    assert {urlsplit(url).scheme for url in requests} <= {"file", "data"}

    places = page.evaluate("[...document.querySelectorAll('[id]')].map(part => part.id)")
    assert len(places) == len(set(places))
    links = list(map(urlsplit, page.evaluate("[...document.links].map(link => link.href)")))
    assert {unquote(link.fragment) for link in links} <= {"", *places}
    files = {Path(unquote(link.path)) for link in links if link.scheme == "file"}
    assert all(file.is_file() for file in files)
    assert {"toy-fig1-companion.png", "toy-fig2-claims.json"} <= {file.name for file in files}


def test_a_claim_leads_to_its_reason_and_back(page):
    page.click("[id='toy/fig2'] .anchor")
    page.click("[id='toy/fig2'] .why")
    wait_to_see(page, ".passage:target")
    assert page.inner_text(":target").strip() == "It fails for this reason."
    page.go_back()
    wait_to_see(page, "[id='toy/fig2:größe']:target")


def test_the_filter_and_the_place_survive_reload_and_back(page, report):
    page.select_option("#filter", FAILED[1:])
    assert page.url == report + FAILED
    page.evaluate("document.getElementById('toy/fig5').scrollIntoView()")
    page.reload()
    wait_to_see(page, "[id='toy/fig5']")
    page.mouse.click(640, 400)  # on its picture
    page.wait_for_url("**/*.png")
    page.go_back()
    wait_to_see(page, "[id='toy/fig5']")
    assert shown_items(page) == ["fig2", "fig4", "fig5", "fig6"]

    page.select_option("#filter", "verdict=reproduced")
    assert shown_items(page) == ["fig1", "fig3"]
    page.go_back()
    wait_to_see(page, "[id='toy/fig5']")
    assert page.input_value("#filter") == FAILED[1:]


def test_a_link_to_a_hidden_item_lifts_the_filter(page, report):
    page.goto(f"{report}{FAILED}#toy/fig3")
    wait_to_see(page, "[id='toy/fig3']")
    assert page.url == f"{report}#toy/fig3"
    assert "outside the filter “Claims: not reproduced (4)”" in page.inner_text("#notice")

    page.goto(report + FAILED)
    page.press("#findings a", "Enter")
    wait_to_see(page, "[id='toy/fig1:größe']")
    page.keyboard.press("Tab")
    assert page.inner_text(":target :focus") == "#größe"
    page.go_back()
    assert (page.url, len(shown_items(page))) == (report + FAILED, 4)

    page.goto(f"{report}?verdict=nonsense#%")
    assert page.inner_text("#shown") == "8 items"
    assert page.inner_text("#notice").startswith("Nothing matches")


def test_a_paper_opens_with_its_result_and_its_questions(page):
    assert "Much of it fails." in page.inner_text("section .result")
    assert page.locator(".questions li:visible").count() == 1
    page.click(".questions >> text=the size")
    wait_to_see(page, "[id='toy/fig2:größe']:target")
    page.click(":target .question")
    wait_to_see(page, ".questions li:target")

    page.click(".questions >> text=unrun")
    wait_to_see(page, "dl :target")
    said = "unrun noise (from another paper). Source: Page 4. This report has no run of it."
    assert page.inner_text(":target dd") == said


def test_changing_the_filter_stays_on_the_claim_or_goes_to_the_nearest(page, report):
    claim = page.locator("[id='toy/fig5:größe']")
    claim.locator(".anchor").click()
    address, top = page.url, claim.bounding_box()["y"]
    for query in (FAILED[1:], "statements=fails", ""):
        page.select_option("#filter", query)
        assert claim.bounding_box()["y"] == pytest.approx(top, abs=1)
        assert urlsplit(page.url)[3:] == (query, urlsplit(address).fragment)

    page.select_option("#filter", "statements=better")
    wait_to_see(page, "[id='toy/fig7:größe']")
    assert unquote(page.url) == f"{report}?statements=better#toy/fig7:größe"


def test_only_filters_that_match_something_are_offered(page):
    assert page.locator("#filter option:not([hidden])").all_inner_texts() == [
        "everything",
        *("Hold (2)", "Ours is better (1)", "Fail (4)", "Hold, with sourced readings (3)"),
        *("Claims: reproduced (2)", "Claims: not reproduced (4)", "Claims: ours is better (1)"),
        *("Claims without a vote (1)", "Verdicts that differ under a reading (2)"),
    ]
    page.select_option("#filter", "claims=differ")
    assert shown_items(page) == ["fig4", "fig4 lucky", "fig6", "fig6 theirs"]


def test_each_number_of_the_scoreboard_leads_to_exactly_its_statements(page):
    cells = page.locator("header .scoreboard td").all_inner_texts()
    assert cells == ["3 of 7 (1)", "2", "1", "0", "4 (1)", "0", "0"]
    behind_each_number = [
        ["fig1", "fig3", "fig6 theirs"],
        [f"fig{number}" for number in range(1, 8)],
        ["fig6 theirs"],
        ["fig1", "fig3"],
        ["fig7"],
        ["fig2", "fig4", "fig5", "fig6"],
        ["fig4"],
    ]
    links = page.locator("header .scoreboard td a")
    for link, items in zip(links.all(), behind_each_number, strict=True):
        with page.expect_navigation():
            link.click()
        wait_to_see(page, ".claim:target")
        assert shown_items(page) == items
        assert page.inner_text("#shown").startswith(f"{len(items)} statement")


def test_a_badge_says_provisional_better_and_no_vote(page):
    badges = [page.locator(f"[id='toy/fig{n}'] .verdict") for n in (2, 4, 7, 8)]
    assert [" ".join(badge.inner_text().split()) for badge in badges] == [
        "not reproduced",
        "not reproduced provisional",
        "ours is better not reproduced",
        "not reproduced no vote",
    ]
    fills = [b.evaluate("badge => getComputedStyle(badge).backgroundColor") for b in badges[:3]]
    assert len(set(fills)) == 3


def test_each_mention_of_a_reading_says_what_it_is_and_its_why_is_not_the_defaults(page):
    assert page.locator("[id='toy/fig2'] .under").all_inner_texts() == [
        "Under same: not reproduced. same noise (from the text). Its source.",
        "Under single: no verdict from 1 seed. single noise (from the text). Its source.",
    ]
    assert "lucky noise (found after the fact)" in page.inner_text("[id='toy/fig4'] .under")
    assert "after the fact" in page.inner_text("[id='toy/fig4/readings/lucky'] .reading")
    assert page.get_attribute("[id='toy/fig2/readings/same'] .why", "href") == "#verdicts"

    page.select_option("#filter", "claims=differ")
    page.click("[id='toy/fig4'] >> text=Its source")
    wait_to_see(page, "dl :target")
    assert page.inner_text(":target dd").endswith("Source: Page 0. Run for fig4.")


def test_the_keyboard_skips_to_the_bar_and_back_and_keeps_its_place_on_reload(page, report):
    page.goto(f"{report}#toy/fig5")
    address, scrolled = page.url, page.evaluate("scrollY")
    page.keyboard.press("Tab")
    assert page.inner_text(":focus") == "Skip to the filter"
    page.keyboard.press("Enter")
    assert page.get_attribute(":focus", "id") == "filter"
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    assert page.get_attribute(":focus", "id") == "toy/fig5"
    assert (page.url, page.evaluate("scrollY")) == (address, scrolled)

    page.reload()
    assert page.get_attribute(":focus", "id") == "toy/fig5"
    page.focus("[id='toy/fig6'] .anchor")
    page.reload()
    page.wait_for_selector(":target")  # which the browser sets late
    assert page.inner_text("[id='toy/fig6'] :focus") == "#größe"


def test_it_names_an_address_and_a_contact_only_if_its_publisher_does(page, tmp_path):
    assert "Get the tool" not in page.inner_text("body")
    publisher = {"address": "https://example.org/rc", "contact": "us@example.org"}
    page.goto(written(tmp_path, [item(2, "reproduced")], **publisher))
    assert page.get_attribute("#get-the-tool + p a", "href") == publisher["address"]
    assert page.get_attribute(".questions + p a", "href") == "mailto:us@example.org"


def test_a_study_has_hypotheses_and_no_word_of_papers(page, tmp_path):
    study = replace(item(1, "reproduced"), id="mylab/fig1", source="", is_recorded=False)
    page.goto(written(tmp_path, [study], address="https://example.org/rc"))
    text = page.text_content("body").replace("=paper", "")
    words = text.partition("const choice")[0].replace("Profile paper", "").lower()
    assert "hypotheses that hold" in words
    assert [word for word in ("paper", "statement", "get the tool") if word in words] == []


def test_the_downloaded_values_give_each_of_our_verdicts(page, tmp_path):
    evidence = Evidence(ROOT / "reproductions")
    items = [Item.of_record(record, evidence) for record in evidence.records()]
    defaults = [replace(item, figure=without_pictures(item)) for item in items if item.is_default]
    page.goto(written(tmp_path, defaults))
    links = page.locator("a:text-is('Values by seed')").evaluate_all("all => all.map(a => a.href)")
    n_judged = 0
    for link in links:
        rows = pd.read_csv(unquote(urlsplit(link).path))
        for (name, verdict), of_claim in rows.groupby(["claim", "verdict"]):
            if verdict != "not judged":
                checks = [check_of(of_check) for _, of_check in of_claim.groupby("check")]
                n_seeds = min(len(check["values"]) for check in checks)
                assert of_a_claim({"n": n_seeds, "checks": checks}) == verdict, (link, name)
                n_judged += 1
    verdicts = [claim["verdict"] for item in defaults for claim in item.claims]
    assert n_judged == len(verdicts) - verdicts.count("not judged") > 100


def without_pictures(item):
    return replace(item.figure, files={"claims.json": json.dumps(item.figure.claims).encode()})


def check_of(rows):
    rule = rows.iloc[0].replace({float("nan"): None})
    tested, *compared = (
        {"seeds": side["seed"].tolist(), "values": side["value"].tolist()}
        for _, side in rows.groupby("side", sort=False)
    )
    return {**rule, "bounds": [rule["low"], rule["high"]], **tested, "compared": compared}


def test_a_command_is_copied_by_keyboard(page):
    page.locator("[id='toy/fig2'] a").last.focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.wait_for_selector("text=Copied")
    copied = page.evaluate("navigator.clipboard.readText()")
    assert copied == "rc-repro figure=toy/fig2 profile=paper"


@pytest.mark.parametrize("width_px", [320, 1280])
def test_the_bar_hides_neither_headings_nor_focus(page, width_px):
    page.set_viewport_size({"width": width_px, "height": 568})
    page.reload()
    assert page.evaluate("document.documentElement.scrollWidth") <= width_px
    page.click("nav a >> text=toy")
    wait_to_see(page, "section h2")
    page.click("[id='toy/fig4'] h3 a")
    wait_to_see(page, "[id='toy/fig4'] h3")
    for _ in range(8):
        page.keyboard.press("Shift+Tab")
        wait_to_see(page, ":focus")


def test_it_follows_the_systems_dark_mode(page):
    def brightness(part):
        colour = page.evaluate(f"getComputedStyle(document.body).{part}")
        return max(map(int, colour.strip("rgb()").split(",")))

    assert brightness("color") < 64 < 192 < brightness("backgroundColor")
    page.emulate_media(color_scheme="dark")
    assert brightness("backgroundColor") < 64 < 192 < brightness("color")
