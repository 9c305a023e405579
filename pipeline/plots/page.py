"""A page in our style or the user's, with its title and footer, as image files."""

import io
import os
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib import RcParams, font_manager, rc_params_from_file, rcParams
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation, Transform

from pipeline.config.options import PICTURE_FORMATS
from pipeline.core.errors import InputError, unknown_name
from pipeline.experiment.markup import FORMULA
from pipeline.plots.style import MUTED, STYLE_FILE, Palette, literal, typeset

MARGIN_IN = 0.05
UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
OURS = {path.stem: path for path in Path(__file__).parent.glob("*.mplstyle")}
DPI_RANGE = (30, 1200)


@contextmanager
def journal_style(over_it: str | None = None) -> Iterator[None]:
    sheets = ["default", STYLE_FILE, read_style(over_it) if over_it else {}]
    with matplotlib.style.context(sheets), warnings.catch_warnings():  # type: ignore[arg-type]
        # A name in a script that the font lacks is boxed in the image, and whole in the data.
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        yield


class Page(Figure):
    """A figure that grows by whatever is put above or below its panels."""

    def __init__(self, title: str, size_in: tuple[float, float]) -> None:
        super().__init__(size_in, layout="constrained")
        self.title, self.palette = title, Palette()
        self.above_in = self.below_in = 0.0

    @property
    def room_in(self) -> float:
        return self.get_figwidth() - 2 * MARGIN_IN

    @property
    def next_line(self) -> Transform:
        """The figure's coordinates, moved down to where the top is still free."""
        down = ScaledTranslation(0, -self.above_in - MARGIN_IN, self.dpi_scale_trans)
        return self.transFigure + down

    def size_in(self, artist: Any) -> tuple[float, float]:
        with self.laying_out(artist):
            box = artist.get_window_extent()
        return box.width / self.dpi, box.height / self.dpi

    def grow(self, *, above_in: float = 0.0, below_in: float = 0.0) -> None:
        self.above_in += above_in
        self.below_in += below_in
        self.set_figheight(height_in := self.get_figheight() + above_in + below_in)
        share = 1 - (self.above_in + self.below_in) / height_in
        self.set_layout_engine("constrained", rect=(0, self.below_in / height_in, 1, share))

    def add_title_and_footer(self, footer: str) -> None:
        left = MARGIN_IN / self.get_figwidth()
        heading = self.suptitle(
            self.title, x=left, y=1, ha="left", fontweight="bold", transform=self.next_line
        )
        heading.set_in_layout(False)
        self.grow(above_in=2 * MARGIN_IN + self._wrap(heading))
        foot = self.text(
            MARGIN_IN, MARGIN_IN, literal(footer), transform=self.dpi_scale_trans,
            size="x-small", color=MUTED, va="bottom", linespacing=1.4,
        )  # fmt: skip
        self.grow(below_in=2 * MARGIN_IN + self._wrap(foot))

    @contextmanager
    def laying_out(self, artist: Any) -> Iterator[None]:
        """Matplotlib reads text and ticks only when it measures or saves them."""
        try:
            for text in artist.findobj(Text):
                text.set_text(typeset(text.get_text()))
            yield
        except (ValueError, ArithmeticError) as error:
            raise InputError(f"cannot draw '{self.title}': {str(error).strip()}") from error

    def _wrap(self, text: Text) -> float:
        """Break the text at the page's edge, but not in a formula. Return its height in inches."""
        width_in, height_in = self.size_in(text)
        words = FORMULA.sub(lambda formula: formula[0].replace(" ", "\0"), text.get_text())
        n_letters = max(map(len, words.split("\n")))
        while width_in > self.room_in and n_letters > 1:
            n_letters = max(1, min(n_letters - 1, int(n_letters * self.room_in / width_in)))
            text.set_text(
                textwrap.fill(words, n_letters, break_long_words=False).replace("\0", " ")
            )
            width_in, height_in = self.size_in(text)
        return height_in


def new_page(title: str, size_in: tuple[float, float], footer: str) -> Page:
    page = Page(title, size_in)
    page.add_title_and_footer(footer)
    return page


def saved(
    page: Page, name: str = "figure", formats: Sequence[str] = ("png", "pdf")
) -> dict[str, bytes]:
    files = {}
    with page.laying_out(page):
        for kind in sorted(set(formats), key=PICTURE_FORMATS.index):
            page.savefig(file := io.BytesIO(), format=kind, metadata=UNDATED.get(kind))
            page.set_layout_engine("none")  # all formats get the first one's layout
            files[f"{name}.{kind}"] = file.getvalue()
    return files


def read_style(name: str) -> dict[str, Any]:
    """Return the settings of that file; or else of our style, or Matplotlib's, of that name."""
    path, stem = Path(os.path.expanduser(name)), name.removesuffix(".mplstyle")  # noqa: PTH111
    known = [*OURS, *matplotlib.style.available]
    if not path.is_file() and stem not in known:
        raise InputError(
            f"draw.style={name}: there is no such file. {unknown_name('style', stem, known)}"
        )
    try:
        style_file = path if path.is_file() else OURS.get(stem)
        settings = _plain(
            _settings_in(style_file) if style_file else matplotlib.style.library[stem]
        )
        _require_usable(settings)
    except ValueError as error:
        raise InputError(f"draw.style={name}: {error}") from error
    # Otherwise a serif figure would keep its formulas and powers of ten in sans-serif.
    is_serif = settings.get("font.family") == ["serif"]
    return ({"mathtext.fontset": "dejavuserif"} if is_serif else {}) | settings


def _plain(settings: RcParams) -> dict[str, Any]:
    return {str(key): value for key, value in dict.items(settings)}


def _settings_in(path: Path) -> RcParams:
    # Matplotlib would only log a line that it does not understand, and draw without it.
    for line in path.read_text("utf-8").splitlines():
        key, colon, _ = line.partition("#")[0].partition(":")
        if key.strip() and not colon:
            raise InputError(f"'{line}' is not of the form 'key: value'.")
        if key.strip() and key.strip() not in rcParams:
            raise unknown_name("setting", key.strip(), rcParams)
    return rc_params_from_file(path, fail_on_error=True, use_default_template=False)


def _require_usable(settings: dict[str, Any]) -> None:
    if settings.get("text.usetex"):
        raise InputError("text.usetex is not supported. mathtext.fontset: cm looks like LaTeX.")
    for key in ("savefig.dpi", "figure.dpi"):
        if settings.get(key, "figure") != "figure" and not (
            DPI_RANGE[0] <= settings[key] <= DPI_RANGE[1]
        ):
            raise InputError(f"{key} must be from {DPI_RANGE[0]} to {DPI_RANGE[1]}.")
    with matplotlib.style.context(["default", settings]):
        try:
            font_manager.findfont(font_manager.FontProperties(), fallback_to_default=False)
        except ValueError:
            now = _plain(rcParams)
            fonts = [
                font
                for family in now["font.family"]
                for font in now.get(f"font.{family}", [family])
            ]
            raise InputError(f"none of its fonts is installed: {', '.join(fonts)}.") from None
