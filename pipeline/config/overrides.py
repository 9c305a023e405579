"""Reading a user's ``key=value`` by Hydra's grammar, as it was meant.

Hydra takes ``2024_01`` and ``1.10`` for numbers, expands ``${…}``, and refuses most punctuation
outside quotes. A folder, an account or a column may be named in any of these ways.
"""

import math
import os
import random
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any, get_args

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import ChoiceSweep, Override, Quote, QuotedString, RangeSweep
from hydra.errors import HydraException

from pipeline.config.catalog import Settings
from pipeline.core.errors import InputError

PATH_KEYS = ("out", "evidence", "draw.style", "task.data", "task.train_data")
# One value of a list or a sweep: in quotes, or else up to the next comma or bracket.
ITEM = re.compile(r"""'(?:\\.|[^'])*'|"(?:\\.|[^"])*"|(?:\\.|[^,\[\]()'"])+""", re.DOTALL)
WRITTEN_RANGE = re.compile(r"(interval|tag|int|choice|range)\(.*\)")
MAX_CHOICES = 2000
RESOLUTION = 1e-3  # of an interval's width


@lru_cache(maxsize=256)
def parse(argument: str) -> Override:
    try:
        return OverridesParser.create().parse_override(argument)
    except HydraException as error:
        key = argument.partition("=")[0]
        raise InputError(
            f"Cannot read {argument}. Close its brackets and quotes; text that has any "
            f"needs quotes that reach Hydra, as in \"{key}='…'\"."
        ) from error


def as_meant(key: str, text: str, annotation: Any = None) -> Override:
    """If the key's type may be text, the spelling is kept."""
    text = _readable(key, text)
    if _admits(annotation, str):
        text = ITEM.sub(lambda item: _as_spelt(item[0], annotation), text)
    return parse(f"{key}={text}")


def values_of(override: Override) -> list[Any]:
    """Return a sweep's values as plain data, or else the one value."""
    if isinstance(sweep := override.value(), RangeSweep):
        start, step, n_values = _progression(sweep, override.input_line)
        are_whole = all(isinstance(end, int) for end in (sweep.start, sweep.stop, sweep.step))
        values = [(int if are_whole else float)(start + n * step) for n in range(n_values)]
        return random.sample(values, n_values) if sweep.shuffle else values
    is_sweep = override.is_sweep_override()
    return list(map(_plain, override.sweep_iterator() if is_sweep else [override.value()]))


def count_values(override: Override) -> int:
    """Count a sweep's values without listing them. An interval counts once."""
    if isinstance(values := override.value(), RangeSweep):
        return _progression(values, override.input_line)[2]
    return len(values.list) if isinstance(values, ChoiceSweep) else 1


def as_typed(value: Any) -> str:
    """Return what a user would type for a value, with quotes only where text needs them."""
    if isinstance(value, list | tuple):
        return f"[{','.join(map(as_typed, value))}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{key}:{as_typed(item)}' for key, item in value.items())}}}"
    if not isinstance(value, str):
        return "null" if value is None else str(value).lower()
    is_plain = re.fullmatch(r"[\w.%/-]+( [\w.%/-]+)*", value, re.ASCII)
    is_bare = is_plain and parse(f"key={value}").value() == value
    return value if is_bare else _quoted(value)


def choice_of(values: Iterable[Any]) -> str:
    """Write parsed values again, with OmegaConf's escape before each ``${``."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", ",".join(map(as_typed, values)))


def _progression(sweep: RangeSweep, written: str | None) -> tuple[Decimal, Decimal, int]:
    """Return a range's start, step and count, in the decimals that were typed.

    Hydra adds binary fractions, by which range(0.1,0.8,0.1) has 0.30000000000000004, and 0.8 too.
    """
    start, stop, step = (
        Decimal(number if isinstance(number, int) else f"{number:.15g}")
        for number in (sweep.start, sweep.stop, sweep.step)
    )
    if not all(number.is_finite() for number in (start, stop, step)):
        raise InputError(f"{written}: its ends and its step must be finite.")
    if not step or (stop - start) / step <= 0:
        raise InputError(f"{written} has no values. Check its ends and its step.")
    return start, step, math.ceil((stop - start) / step)


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_plain, value))
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return value.text if isinstance(value, QuotedString) else value


def _readable(key: str, text: str) -> str:
    """Quote a path or a name that Hydra's grammar would refuse, or take for a sweep."""
    if key in PATH_KEYS and os.path.exists(os.path.expanduser(text)):  # noqa: PTH110, PTH111
        return _quoted(text)
    try:
        parse(f"{key}={text}")
    except InputError:
        if re.match(r"['\"{]|\[.*['\"[]|(range|choice|glob)\(|(\w+\((\w+,)?)*interval\(", text):
            raise
        if text.startswith("[") and text.endswith("]"):
            return f"[{','.join(_quoted(part.strip()) for part in text[1:-1].split(','))}]"
        return ",".join(map(_quoted, text.split(",")))
    return text


def _as_spelt(item: str, annotation: Any) -> str:
    """Quote what Hydra would read as a number or a truth value, and then spell otherwise."""
    try:
        value = parse(f"item={item}").value()
    except InputError:  # a piece of a larger whole
        return item
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    stays = (is_number and _admits(annotation, int) and str(value) == item.strip()) or (
        isinstance(value, bool) and _admits(annotation, bool)
    )
    return _quoted(item.strip()) if isinstance(value, int | float) and not stays else item


def _admits(annotation: Any, kind: type) -> bool:
    return annotation is kind or any(_admits(part, kind) for part in get_args(annotation))


def _quoted(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()


@dataclass(frozen=True)
class Interval:
    low: float
    high: float
    is_log: bool = False

    @property
    def is_whole(self) -> bool:
        return isinstance(self.low, int)

    @property
    def extremes(self) -> list[Any]:
        return [self.low, self.high]

    @property
    def members(self) -> Sequence[Any] | None:
        """All its values, if they can be listed."""
        return range(int(self.low), int(self.high) + 1) if self.is_whole else None

    def rounded(self, value: float) -> float:
        """Keep only the digits that matter, so that a setting can be read, typed and printed."""
        width = value * math.log(self.high / self.low) if self.is_log else self.high - self.low
        n_decimals = -math.floor(math.log10(RESOLUTION * width))
        return min(max(round(value, n_decimals), self.low), self.high)


@dataclass(frozen=True)
class Choice:
    values: list[Any]
    is_ordered: bool = False  # neighbours are alike, as those of range() are

    @property
    def extremes(self) -> list[Any]:
        return [self.values[0], self.values[-1]] if self.is_ordered else self.values

    @property
    def members(self) -> Sequence[Any]:
        """Its values, each once."""
        return list({repr(value): value for value in self.values}.values())


Range = Interval | Choice


def interval_of(override: Override) -> Interval:
    sweep: Any = override.value()
    interval = Interval(sweep.start, sweep.end, "log" in sweep.tags)
    if not 0 < interval.high - interval.low < math.inf:
        raise InputError(f"{override.input_line}: give two finite ends, the lower one first.")
    if interval.is_log and interval.low <= 0:
        raise InputError(f"{override.input_line}: a logarithmic interval must lie above 0.")
    for tag in sweep.tags - {"log"}:
        raise InputError(f"{override.input_line}: the only tag is log, and not {tag}.")
    return interval


def ranges_in(settings: Settings) -> dict[str, Range]:
    return {key: value for key, value in settings.items() if isinstance(value, Range)}


def with_ranges(written: Settings) -> dict[str, Any]:
    """Read the values of a YAML mapping that are ranges, such as ``interval(0.1, 1)``."""
    return {key: _range_or_value(key, value) for key, value in written.items()}


def _range_or_value(key: str, value: Any) -> Any:
    if not (isinstance(value, str) and WRITTEN_RANGE.fullmatch(value)):
        return value
    if (override := parse(f"{key}={value}")).is_interval_sweep():
        return interval_of(override)
    if count_values(override) > MAX_CHOICES:
        raise InputError(f"{override.input_line} has too many values. Use interval().")
    return Choice(values_of(override), override.is_range_sweep())
