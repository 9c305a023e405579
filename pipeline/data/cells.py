"""What the text of one cell looks like."""

import re
import unicodedata

GAP_WORDS = {
    *("", "-", "--", "---", ".", "?", "*", "na", "n/a", "n.a.", "nan", "-nan", "nat", "null"),
    *("none", "nil", "missing", "<na>", "#n/a", "#nv", "#value!", "#div/0!", "#num!", "#ref!"),
    *("inf", "-inf", "+inf", "infinity", "-infinity"),
}
_GROUPING = r"(?<=\d)[ '’_](?=\d{3}(?!\d))"
_NUMBER = re.compile(r"[-+]?(\d+|\d{1,3}([.,]\d{2,3})+)?([.,]\d*)?(?<=[\d.])([eE][-+]?\d+)?")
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
    return not is_gap(cell) and _NUMBER.fullmatch(bare(cell)) is not None


def is_moment(cell: str) -> bool:
    """Whether it looks like a date or a time of day."""
    return len(cell) < 60 and not is_number(cell) and _MOMENT.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    return is_number(cell) or is_moment(cell)
