"""The one style of all figures: colours, marks, and the typesetting of what an author writes."""

import re
from itertools import count
from pathlib import Path
from typing import Any, Literal

STYLE_FILE = Path(__file__).with_name("journal.mplstyle")

Color = Literal["blue", "red", "green", "pink", "orange", "sky", "black", "grey"]
COLORS: dict[Color, str] = {
    "blue": "C0",
    "red": "C1",
    "green": "C2",
    "pink": "C3",
    "orange": "C4",
    "sky": "C5",
    "black": "#000000",
    "grey": "#999999",
}
MARKERS = "os^Dv<hP"  # so that series stay apart when printed in grey
MUTED = "0.35"

LineStyle = Literal["solid", "dashed", "dotted", "dashdot", "none"]
DOLLARS = re.compile(r"(?<!\\)\$(?:(?P<span>(?:\\.|[^$\\\n])+)\$)?")
VERDICT_MARKS = {
    "reproduced": ("o", COLORS["green"]),
    "not reproduced": ("X", COLORS["red"]),
    "not reproduced: better": ("^", COLORS["blue"]),
    "inconclusive": ("D", COLORS["orange"]),
    "not judged": ("_", COLORS["grey"]),
}


class Palette:
    """Gives a series the same place among `COLORS` and `MARKERS` in every panel of a page."""

    def __init__(self) -> None:
        self._places: dict[str, int] = {}

    def place_of(self, name: str, chosen: Color | None = None) -> int:
        if chosen:
            self._places[name] = list(COLORS).index(chosen)
        free = (place for place in count() if place not in self._places.values())
        return self._places.setdefault(name, next(free))


def color_at(place: int) -> str:
    return list(COLORS.values())[place % len(COLORS)]


def literal(text: Any) -> str:
    """Return a value as text that Matplotlib prints as it is, and not as mathematics."""
    shown = f"{text:g}" if isinstance(text, float) else str(text)
    return shown.replace("$", r"\$")


def typeset(text: str) -> str:
    """Escape each dollar sign that opens no formula: Matplotlib would pair off any two."""
    parts, position = [], 0
    while match := DOLLARS.search(text, position):
        if match["span"] and not _is_money(match["span"], text[match.end() :]):
            parts.append(text[position : match.end()])
            position = match.end()
        else:
            parts.append(rf"{text[position : match.start()]}\$")
            position = match.start() + 1
    return "".join([*parts, text[position:]])


def _is_money(span: str, after: str) -> bool:
    """As between the signs of ``$5 to $10``, ``$5-$10``, ``5$ or 10$`` and ``($) by ($)``."""
    if "\\" in span:
        return False
    if span[0].isdigit():
        return span[-1] in " (" or after[:1].isdigit()
    return span[0] in " ),./" and span[-1] != " "
