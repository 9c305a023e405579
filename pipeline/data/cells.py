"""What the text of one cell looks like."""

import re
import unicodedata
from collections.abc import Sequence

GAP_WORDS = {
    *("", "-", "--", "---", ".", "?", "*", "na", "n/a", "n.a.", "nan", "-nan", "nat", "null"),
    *("none", "nil", "missing", "<na>", "#n/a", "#nv", "#value!", "#div/0!", "#num!", "#ref!"),
    *("inf", "-inf", "+inf", "infinity", "-infinity"),
}
_GROUPING = r"(?<=\d)[ '’_](?=\d{3}(?!\d))"
_NUMBER = re.compile(
    r"[-+]?(\d+[.,]?\d*|[.,]\d+|\d{1,3}(,\d{2,3})*,\d{3}(\.\d*)?|\d{1,3}(\.\d{3})+(,\d*)?)"
    r"([eE][-+]?\d+)?"
)
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_MOMENT = re.compile(
    r"(\d{1,4}([-/.])\d{1,2}\2\d{1,4}|\d{4}[-/]\d\d?|\d\d?/\d{4}|\d{4}-?q[1-4]|\d+:\d\d\S*"
    rf"|\d{{4}}年.*|(?=.*\d)([a-z]+,? )?(\d+\w?\w?\.?[- /]?)?({_MONTH})[a-z]*\.?[-, /\d].*)"
    r"([ t,_].*)?",
    re.IGNORECASE,
)


def bare(cell: str) -> str:
    """Return a number without what is put around it: currency, %, grouping, unusual signs."""
    text = unicodedata.normalize("NFKC", cell).strip().strip("'\"").strip()
    text = re.sub(r"[−–—‐]", "-", text)
    text = re.sub(rf"{_GROUPING}|\s*[$€£¥%]\s*|(?<=\d)\s*°[CF]?$", "", text)
    text = re.sub(r"(?<=[\d.])[dD](?=[-+]\d+$)", "e", text)  # Fortran's exponent
    return re.sub(r"^\((\d[\d.,]*)\)$|^(\d[\d.,]*)-$", lambda m: f"-{m[1] or m[2]}", text)


def is_gap(cell: str) -> bool:
    return bare(cell).lower() in GAP_WORDS


def is_number(cell: str) -> bool:
    return len(cell) < 100 and _NUMBER.fullmatch(bare(cell)) is not None


def is_moment(cell: str) -> bool:
    """Whether it looks like a date or a time of day."""
    return len(cell) < 60 and not is_number(cell) and _MOMENT.fullmatch(cell) is not None


def without_unit(cells: Sequence[str]) -> Sequence[str]:
    """Drop a unit that is typed beside every number, as in "3.2 kg"."""
    first = next((cell for cell in cells if not is_gap(cell)), "")
    if is_moment(first) or not (match := re.fullmatch(r"[-+]?[\d.,]+( ?[^\d]{1,8})", first)):
        return cells
    is_uniform = not is_number(first) and all(c.endswith(match[1]) or is_gap(c) for c in cells)
    return [cell.removesuffix(match[1]) for cell in cells] if is_uniform else cells


def is_value(cell: str) -> bool:
    return is_number(cell) or is_moment(cell)
