"""The values among which a search chooses, written in Hydra's syntax for sweeps."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from hydra.core.override_parser.types import Override

from pipeline.config.catalog import Settings
from pipeline.config.overrides import count_values, parse, values_of
from pipeline.core.errors import InputError

WRITTEN_RANGE = re.compile(r"(interval|tag|int|choice|range)\(.*\)")
MAX_CHOICES = 2000
RESOLUTION = 1e-3  # of an interval's width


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
