"""The passages of a page, and which item and claim each of them is about."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from urllib.parse import unquote

from pipeline.report.items import Item
from pipeline.report.markup import MARKDOWN
from pipeline.report.prose import CHOICE_TABLE, includes
from pipeline.report.quotes import QUOTE, STATEMENT, WHY

_NUMBER = r"(?:[A-Z]\.)?\d+"
_MENTION = re.compile(rf"\b(Figure|Table)(s)?\s({_NUMBER}(?(2)(?:(?:,\s|\sand\s|–){_NUMBER})*))")


@dataclass(frozen=True)
class Passage:
    text: str  # Markdown
    kind: str  # paragraph, list_item or table
    heading: str = ""


def passages_of(section: str) -> Iterator[Passage]:
    section = CHOICE_TABLE.sub("", section)
    lines, heading = section.split("\n"), ""
    for token in MARKDOWN.parse(section):
        text, kind = "\n".join(lines[slice(*token.map or (0, 0))]), token.type.removesuffix("_open")
        if kind == "heading":
            heading = text
        elif (kind, token.level) == ("list_item", 1):
            bare = re.sub(r"\S+", lambda marker: " " * len(marker[0]), text, count=1)
            yield Passage(textwrap.dedent(bare).strip(), kind, heading)
        elif kind in ("paragraph", "table") and token.level == 0:
            yield Passage(text, kind, heading)


def about(item: Item, passages: Sequence[Passage]) -> list[Passage]:
    """Return those that quote or name the item. Of a table, only such rows are kept."""
    found = []
    for passage in passages:
        if passage.kind == "table":
            header, rule, *rows = passage.text.splitlines()
            if own := [row for row in rows if item.subfolder in _quoted_folders(row)]:
                found.append(replace(passage, text="\n".join([header, rule, *own])))
        elif _is_about(item, passage):
            found.append(passage)
    return found


def reason(
    item: Item, claim_id: str, passages: Mapping[Item, Sequence[Passage]]
) -> tuple[Item, int] | None:
    """Return the item and the place of the passage that explains a claim's verdict.

    A reading that leaves the verdict as it was shares the default's reason. The passages tell of
    the records, so a user's own run has none.
    """

    def verdict(own: Item) -> list[str]:
        return [claim["shown"] for claim in own.claims if claim["id"] == claim_id]

    defaults = (other for other in passages if other.id == item.id and other.is_default)
    for own in (item, *defaults):
        applies = item.is_recorded and own.is_recorded and verdict(own) == verdict(item)
        if applies and (place := explanation(own, claim_id, passages[own])) is not None:
            return own, place
    return None


def explanation(item: Item, claim_id: str, passages: Sequence[Passage]) -> int | None:
    """Return the place of the passage that links to the claim most directly, if any does."""
    ranked = []
    for place, passage in enumerate(passages):
        for _, folder, file, target in QUOTE.findall(passage.text):
            name, _, part = unquote(target).partition(":")
            is_own = (unquote(folder), file) == (item.subfolder, "claims.json")
            if is_own and part != STATEMENT and claim_id in item.figure.claims_named(name):
                is_table = passage.kind == "table"
                ranked.append((part != WHY, name != claim_id, is_table, part != "verdict", place))
    return min(ranked)[-1] if ranked else None


def _is_about(item: Item, passage: Passage) -> bool:
    folders = _quoted_folders(passage.text)
    if not item.is_default:
        return item.subfolder in folders
    if item.name in {folder.partition("/")[0] for folder in folders}:
        return True
    # A passage that tells of no item itself goes by its heading.
    mentions = _MENTION.findall(passage.text) or _MENTION.findall(passage.heading * (not folders))
    own_kind, _, own_number = item.source.rpartition(", ")[2].partition(" ")
    return any(
        kind == own_kind and includes(numbers.replace("and", ","), own_number)
        for kind, _, numbers in mentions
    )


def _quoted_folders(text: str) -> set[str]:
    return {unquote(folder) for _, folder, _, _ in QUOTE.findall(text)}
