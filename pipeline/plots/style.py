"""The one style of all figures."""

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
    "black": "C6",
    "grey": "C7",
}
MARKERS = "os^Dv<>P"  # so that series stay apart when printed in grey
MUTED = "0.35"

LineStyle = Literal["solid", "dashed", "dotted", "dashdot", "none"]


def literal(text: Any) -> str:
    """Return a value as text that Matplotlib prints as it is, and not as mathematics."""
    shown = f"{text:g}" if isinstance(text, float) else str(text)
    return shown.replace("$", r"\$")
