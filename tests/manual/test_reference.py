from functools import cache

import pytest
from pydantic import BaseModel

from pipeline.config.spec import OneOrMore
from tests.manual.keys import MEANINGS, UNEXPLAINED, meaning, type_text
from tests.manual.renew import FOLDER, PAGES


@cache
def text_of(name):
    return PAGES[name]()


@pytest.mark.parametrize("name", PAGES)
def test_the_page_is_current(name):
    is_current = (FOLDER / name).read_text(encoding="utf-8") == text_of(name)
    assert is_current, f"docs/reference/{name} is stale. Run: make reference"


@pytest.mark.parametrize("name", PAGES)
def test_every_key_has_a_meaning(name):
    lacking = [line.split("|")[1] for line in text_of(name).splitlines() if UNEXPLAINED in line]
    assert not lacking, "Describe these under 'Parameters' in the docstrings of their classes."


def test_no_meaning_has_outlived_its_key():
    whole = "".join(map(text_of, PAGES))
    assert [
        words for own in MEANINGS.values() for words in own.values() if words not in whole
    ] == []


def test_a_key_is_described_by_its_type_and_the_nearest_docstring():
    class Base(BaseModel):
        """Prose.

        Parameters
        ----------
        first, second : float
            Both, on
            two lines.
        """

    class Derived(Base):
        """Prose.

        Parameters
        ----------
        second
            Its ``own``.
        """

    assert [meaning(Derived, key) for key in ("first", "second", "third")] == [
        "Both, on two lines.",
        "Its `own`.",
        None,
    ]
    assert type_text(tuple[int, float | None] | None) == "(integer, number or `null`) or `null`"
    assert type_text(OneOrMore[str]) == "one or more of text"
