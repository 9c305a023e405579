"""A file's data as named columns, whatever its format was, and what a cell's text looks like."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import pandas as pd

from pipeline.core.errors import InputError, unknown_name
from pipeline.core.series import Array
from pipeline.data.options import MAX_COLUMNS, ReadOptions

_GAP = re.compile(
    r"-{0,3}|\.{1,3}|[?:]|\*+|n/?a|n\.a\.|-?nan|nat|null|none|nil|missing|<na>|[-+]?inf(inity)?"
    r"|[-+]?∞|#n/a|#nv|#[a-z/0]+!",
    re.IGNORECASE,
)
_NUMBER = re.compile(
    r"[-+]?(\d+[.,]?\d*|[.,]\d+|\d{1,3}(,\d{2,3})*,\d{3}(\.\d*)?|\d{1,3}(\.\d{3})+(,\d*)?)"
    r"([eE][-+]?\d+)?"
)
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = re.compile(
    r"(\d{1,4}([-/.])\d{1,2}\2\d{1,4}|\d{4}[-/]\d\d?|\d\d?/\d{4}"
    r"|\d{4}[- ]?(q[1-4]|[mw]\d\d?)|q[1-4][- /]?\d{4}|\d{8}t\d+z?|\d{4}年.*"
    rf"|(?=.*\d)([a-z]+,? )?(\d+\w?\w?\.?[- /]?)?({'|'.join(MONTHS)})[a-z]*\.?([-, /\d].*)?"
    r"|\d+:\d\d\S*)([ t,_].*)?",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"-?[0-9.,]+")
_UNIT = re.compile(r"(?<=\d) ?[^\d.,]{1,8}$")


def bare(cell: str) -> str:
    """Return a number without what is put around it: currency, %, spaces, unusual signs."""
    if _PLAIN.fullmatch(cell):
        return cell
    text = unicodedata.normalize("NFKC", cell).strip().strip("'\"").strip()
    text = re.sub(r"[−–—‐]", "-", text)
    text = re.sub(r"(?<=\d)[ '’_](?=\d{3}(?!\d))|\s*[$€£¥%]\s*|(?<=\d)\s*°[CF]?$", "", text)
    text = re.sub(r"(?<=[\d.])[dD](?=[-+]\d+$)", "e", text)  # Fortran's exponent
    return re.sub(r"^\((\d[\d.,]*)\)$|^(\d[\d.,]*)-$", lambda m: f"-{m[1] or m[2]}", text)


def is_gap(cell: str) -> bool:
    return _GAP.fullmatch(bare(cell)) is not None


def is_number(cell: str) -> bool:
    return len(cell) < 100 and _NUMBER.fullmatch(bare(cell)) is not None


def is_date(cell: str) -> bool:
    """Whether it looks like a date, a period or a time of day."""
    return len(cell) < 60 and not is_number(cell) and _DATE.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def unit_of(cell: str) -> str:
    """Return what is typed after a number, as in "3.2 kg"."""
    match = None if is_value(cell) else _UNIT.search(cell)
    return match[0] if match and is_number(cell[: match.start()]) else ""


def holds_value(cell: str) -> bool:
    return is_value(cell) or bool(unit_of(cell))


SAMPLE_ROWS = 200

Kind = Literal["numbers", "dates", "text", "empty"]


@dataclass(frozen=True, eq=False)
class Column:
    """`cells` are text, floats or timestamps, indexed by their lines in the file.

    The first of the `headings` is the name. Others, such as a unit, also find the column.
    """

    number: int
    headings: tuple[str, ...]
    cells: pd.Series

    @property
    def name(self) -> str | None:
        return self.headings[0] if self.headings else None

    @property
    def label(self) -> str:
        return self.name or f"column {self.number}"

    @property
    def words(self) -> str:
        """The name in plain words: "Time_s [UTC]" is "time s"."""
        return " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[].*", "", self.name or "").lower()))

    @property
    def is_text(self) -> bool:
        return self.cells.dtype == object

    @cached_property
    def sample(self) -> list[Any]:
        """Some cells from all along the column, without gaps."""
        spread = self.cells.iloc[:: 1 + len(self.cells) // SAMPLE_ROWS]
        return [cell for cell in spread.dropna() if not (self.is_text and is_gap(cell))]

    @cached_property
    def kind(self) -> Kind:
        """What most of its cells are."""
        if not self.is_text:
            return "numbers" if self.cells.dtype.kind == "f" else "dates"
        kinds: Counter[Kind] = Counter(
            "numbers" if is_number(cell) else "dates" if is_date(cell) else "text"
            for cell in self.sample
        )
        return kinds.most_common(1)[0][0] if kinds else "empty"

    def place(self, row: int) -> str:
        name = f" ({self.name})" if self.name else ""
        return f"line {self.cells.index[row]}, column {self.number}{name}"

    def fault(self, row: int, text: str) -> InputError:
        """Return an error that quotes a cell with its place, and goes on with the text."""
        return InputError(f"{self.place(row)}: '{str(self.cells.iloc[row])[:40]}' {text}")

    def take(self, rows: Array) -> "Column":
        """Return the column at these rising positions."""
        return self if len(rows) == len(self.cells) else replace(self, cells=self.cells.iloc[rows])


@dataclass(frozen=True, eq=False)
class Table:
    columns: list[Column]

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    def take(self, rows: Array) -> "Table":
        return Table([column.take(rows) for column in self.columns])

    def find(self, choice: int | str, key: str) -> Column:
        """Return the column with that 0-based number, or else with that name."""
        if isinstance(choice, int) and 0 <= choice < len(self.columns):
            return self.columns[choice]
        wanted = str(choice)
        named = [c for c in self.columns if c.name == wanted]
        for depth in (1, None):
            named = named or [
                c for c in self.columns if _folded(wanted) in map(_folded, c.headings[:depth])
            ]
        if len(named) == 1:
            return named[0]
        if named:
            numbers = " and ".join(str(column.number) for column in named)
            raise InputError(f"columns {numbers} are both called '{choice}'. Give {key} a number")
        names = [column.name for column in self.columns if column.name]
        advice = "" if all(map(str.isascii, names)) else ". If they are garbled, set task.encoding"
        if not names:
            advice = ". If a row above them has names, place these with task.align_names"
        raise InputError(
            f"{unknown_name(f'column in {key}', choice, names)} Columns also go by number, from 0 "
            f"to {len(self.columns) - 1}{advice}"
        )

    def handle(self, column: Column) -> int | str:
        """Return what an option can call the column."""
        is_unique = sum(other.name == column.name for other in self.columns) == 1
        return column.name if column.name and is_unique else column.number


def table_of(frame: pd.DataFrame) -> Table:
    """Take over typed columns. The index's levels follow them, but for numbers without a name."""
    named = [(name, frame.iloc[:, number]) for number, name in enumerate(frame.columns)]
    for level in map(frame.index.get_level_values, range(frame.index.nlevels)):
        if level.name or level.dtype.kind not in "biuf":
            named.append((level.name, level.to_series()))
    lines = pd.RangeIndex(1, len(frame) + 1)
    return Table(
        [
            Column(number, (name,) if isinstance(name, str) else (), _plain(cells).set_axis(lines))
            for number, (name, cells) in enumerate(named)
        ]
    )


def require_upright(n_rows: int, n_columns: int, options: ReadOptions) -> None:
    """Ask about a table that has no names, and is wider than it is long."""
    if options.transpose is None and n_columns > max(n_rows, 10):
        raise InputError(
            f"it has {n_rows} rows of {n_columns} columns. Say whether time runs across, with "
            "task.transpose=true or task.transpose=false"
        )


def require_width(n_columns: int) -> None:
    if n_columns > MAX_COLUMNS:
        raise InputError(f"it has {n_columns:,} columns, and the limit is {MAX_COLUMNS:,}")


def _plain(cells: pd.Series) -> pd.Series:
    if isinstance(cells.dtype, pd.ArrowDtype):
        cells = cells.array.__arrow_array__().to_pandas()
    if isinstance(cells.dtype, pd.PeriodDtype):
        return cells.dt.to_timestamp()
    if cells.dtype.kind in "biuf":
        return cells.astype(float)
    if cells.dtype.kind in "mM":
        return cells
    return cells.astype(object).where(cells.notna(), "").map(str).astype(object)


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())
