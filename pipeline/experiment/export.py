"""Tables and documents as files."""

import json
import math
import re
from typing import Any

import numpy as np

LARGEST_SHORTENED = 1e3  # beyond it, a time or a count may fit single precision by chance
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def csv_bytes(rows: Any) -> bytes:
    """Return a DataFrame as CSV. Text that a spreadsheet would run gets a leading apostrophe."""
    guarded = rows.rename(columns=_as_text)
    for position, dtype in enumerate(rows.dtypes):
        if dtype.kind == "O":
            guarded.isetitem(position, rows.iloc[:, position].map(_as_text))
    return guarded.to_csv(index=False, lineterminator="\n").encode()


def without_false_digits(column: Any) -> Any:
    """Shorten the numbers that were kept in single precision: 0.10000000149011612 is 0.1."""
    if column.dtype.kind != "f":
        return column
    single = column.where(column.abs() < LARGEST_SHORTENED).to_numpy(np.float32)
    return column.mask(column == single, single.astype(str).astype(float))


def json_text(document: Any) -> str:
    """Return strict JSON, in which a number that is not finite is null."""
    return json.dumps(_finite(document), indent=2, ensure_ascii=False, allow_nan=False)


def number(value: float | str | None) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return "–" if math.isnan(value) else f"{value:.4g}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def in_prose(value: float | None) -> str:
    """Return three significant digits, or two before a power of ten. A score just below 1 has 4."""
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    size = abs(value)
    if 0 < size < 1e-3 or size >= 1e5:
        return with_power_of_ten(f"{value:.1e}")
    if 0.999 < size < 1:
        text = f"{np.trunc(value * 1e4) / 1e4 if size > 0.9999 else value:.4f}"
    else:
        text = f"{value:,.0f}" if size >= 99.95 or not size else f"{value:#.3g}"
    return text.replace("-", "−")


def with_power_of_ten(scientific: str) -> str:
    mantissa, exponent = scientific.split("e")
    return f"{mantissa.replace('-', '−')} × 10{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def _as_text(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
