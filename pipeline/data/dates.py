"""From a column's text to dates or times of day. pandas parses; we choose among the parses."""

import re
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from pipeline.core.errors import InputError
from pipeline.core.series import Array
from pipeline.data.options import Account, ReadOptions, option
from pipeline.data.table import SAMPLE_ROWS, Column

MAX_MIXED_ROWS = 50_000  # without one format, each cell is parsed on its own, slowly
UNGUESSED_FORMATS = (
    "%b-%y",
    "%b %y",
    "%y-%b",
    "%b-%d",
    "%d-%b",
    "%d-%b-%y",
    "%m/%Y",
    "%YM%m",
    "%G-W%V-%u",
)
EPOCHS = {"spreadsheet": ("D", "1899-12-30"), "unix": ("s", "1970-01-01")}
PACKED_FORMATS = {6: "%Y%m", 8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
_CLOCK = r"\d+:\d\d(?::\d\d)?(?:[.,]\d+)?(?: ?[AaPp][Mm])?"
_OFFSET = r"(?<=:\d\d)((?:\.\d+)?) ?([-+]\d\d:?\d\d)$"
_ZONE_NAME = r"(?<=:\d\d)((?:\.\d+)?(?: [AP]M)?) ((?!OCT)[A-Z]{2,4}[TZ]|UTC|MSK)\b(?![-+])"
_END_OF_DAY = r"([ T]|^\d{8})24(?=(:?00)*(?![\d:]))"
# Spellings that pandas lacks, and those that it has for the same days.
_RESPELLINGS = {
    r"(?i)^(?:(\d{4})[- ]?(Q[1-4])|(Q[1-4])[- /]?(\d{4}))$": r"\1\4\2\3",
    r"^(\d{4})[- ]?W(\d\d?)$": r"\1-W\2-1",
    r" ?(?:GMT|UTC)([-+])(\d)(?!\d)": r" GMT\g<1>0\2",
    r" ?(?:GMT|UTC)([-+]\d\d)$": r" GMT\1:00",
    r" ?(?:GMT|UTC)([-+]\d\d:?\d\d)(?: \(.*\))?$": r"\1",  # pandas would turn its sign
    r"[年月](?=\d)": "-",
    r"[年月日]": "",
}


class Spelling(NamedTuple):
    time_format: str
    day_first: bool = False  # for the format "mixed"


def dates_of(column: Column, account: Account) -> pd.DatetimeIndex | pd.TimedeltaIndex:
    """Return the dates. Of several parses, the one in order and with the evenest steps wins."""
    if not column.is_text:
        return pd.Index(column.cells)
    options, cells, first = account.options, column.cells, (column.sample or [""])[0]
    if re.fullmatch(_CLOCK, first):
        return _times_of_day(column, options)
    is_literal = re.search("年|%Z| [A-Z]{3}", options.time_format or "")
    zones = None
    if re.search(_ZONE_NAME, first) and not is_literal:
        zones = cells.str.extract(_ZONE_NAME)[1].to_numpy()
    for pattern, respelling in {_ZONE_NAME: r"\1", **_RESPELLINGS}.items():
        if re.search(pattern, first) and not is_literal:
            cells = cells.str.replace(pattern, respelling, regex=True)
            first = re.sub(pattern, respelling, first)
    parses = {spelling: _parsed(cells, spelling) for spelling in _spellings(first, cells, options)}
    oddness = {spelling: _oddness(times) for spelling, times in parses.items()}
    best = min(parses, key=oddness.__getitem__)
    _require_all(times := parses[best], column)
    for other in parses:
        if oddness[other] == oddness[best] and not parses[other].equals(times):
            row = int(np.argmax(parses[other] != times))
            dates = f"{times[row]:%Y-%m-%d} or {parses[other][row]:%Y-%m-%d}"
            raise column.fault(row, f"may be {dates}. Say which, with {_choice(best, other)}")
    account.settle(time_format=best.time_format)
    if best.day_first:
        account.settle(day_first=True)
    if best.time_format.startswith("%") and not re.search("%[YG]", best.time_format):
        start = f"{times.min():%Y}"
        account.note(f"The dates in {column.label} lack a full year. They are taken from {start}.")
    return times if zones is None else _in_latest_zone(times, zones)


def dates_since(epoch: str, numbers: Array) -> pd.DatetimeIndex:
    unit, origin = EPOCHS[epoch]
    dates = pd.to_datetime(numbers, unit=unit, origin=origin, errors="coerce")
    return dates.round("s" if unit == "D" else "us")


def packed_dates(column: Column) -> pd.DatetimeIndex | None:
    """Return the dates, if the column's numbers are such, as in 20240131."""
    n_digits = len(str(column.cells.iloc[0]).removesuffix(".0"))
    if n_digits not in PACKED_FORMATS:
        return None
    digits = column.cells.astype(str).str.removesuffix(".0")
    if not digits.str.fullmatch(rf"(?:1[7-9]|2[01])\d{{{n_digits - 2}}}").all():
        return None
    times = _parsed(digits, Spelling(PACKED_FORMATS[n_digits]))
    return None if times.hasnans else times


def is_clock_time(column: Column) -> bool:
    return column.kind == "dates" and re.fullmatch(_CLOCK, str(column.sample[0])) is not None


def fits(cells: list[str], time_format: str) -> bool:
    """Whether most of the cells have that format."""
    return bool(cells) and _parsed(pd.Series(cells), Spelling(time_format)).notna().mean() > 0.5


def _spellings(first: str, cells: pd.Series, options: ReadOptions) -> list[Spelling]:
    """Return the ways in which the cells may be written."""
    if (chosen := options.time_format) and chosen not in EPOCHS:
        return [Spelling(chosen, chosen == "mixed" and bool(options.day_first))]
    # 01/01 hides the order from pandas, which is therefore only asked about the time of day.
    first = re.sub(_END_OF_DAY, r"\g<1>00", first)
    date = re.match(r"\d\d?([-/.])\d\d?\1(\d{4}|\d\d)(?!\d)", first)
    with warnings.catch_warnings(action="ignore"):  # of an order of day and month
        guess = guess_datetime_format("2000-01-13" + first[date.end() :] if date else first) or ""
    orders, formats = [False], [guess or "ISO8601", *UNGUESSED_FORMATS, "ISO8601"]
    if date:
        year = "%Y" if len(date[2]) == 4 else "%y"
        orders = [False, True] if options.day_first is None else [options.day_first]
        fields = [("%d", "%m", year) if day_first else ("%m", "%d", year) for day_first in orders]
        if year == "%y" and options.day_first is None:
            fields.append(("%y", "%m", "%d"))
        formats = [date[1].join(order) + guess.removeprefix("%Y-%m-%d") for order in fields]
    spellings = list(map(Spelling, formats))
    # Some programs leave out the time at midnight, so the shortest cell is tried as well.
    spread = np.arange(0, len(cells), 1 + len(cells) // SAMPLE_ROWS)
    sample = cells.iloc[np.union1d(spread, [cells.str.len().argmin()])]
    if fitting := [spelling for spelling in spellings if not _parsed(sample, spelling).hasnans]:
        return fitting
    if len(cells) <= MAX_MIXED_ROWS and (not date or cells.str.contains(":").any()):
        spellings += [Spelling("mixed", day_first) for day_first in orders]
    return spellings


def _parsed(cells: pd.Series, spelling: Spelling) -> pd.DatetimeIndex:
    """Return the times, with NaT for a cell that does not fit."""

    def parse(texts: pd.Series) -> pd.Series:
        time_format, day_first = spelling
        try:
            with warnings.catch_warnings(action="ignore"):  # of a format without a year
                return pd.to_datetime(
                    texts, format=time_format, dayfirst=day_first, errors="coerce", utc=True
                )
        except (ValueError, re.error) as error:
            raise InputError(f"task.time_format={time_format}: {error}") from error

    if (times := parse(cells)).hasnans:  # pandas has no hour 24
        midnights = cells[times.isna()].str.replace(_END_OF_DAY, r"\g<1>00", regex=True)
        times = times.fillna(parse(midnights) + pd.Timedelta(days=1))
    if times.hasnans:
        return pd.DatetimeIndex(times)
    times = _on_the_wall(pd.DatetimeIndex(times), cells)
    return _in_their_century(times) if "%y" in spelling.time_format else times


def _on_the_wall(instants: pd.DatetimeIndex, cells: pd.Series) -> pd.DatetimeIndex:
    """Keep the file's own clock. Where its offset changes, hours stay even, and so do days."""
    if not re.search(_OFFSET, cells.iloc[-1]):
        return instants.tz_localize(None)
    offsets = cells.str.extract(_OFFSET)[1].fillna("+0000")
    zones = {text: pd.Timestamp(f"2000-01-01 00:00{text}").tzinfo for text in offsets.unique()}
    shifts = pd.to_timedelta([zones[text].utcoffset(None) for text in offsets])
    latest = instants.tz_convert(zones[offsets.iloc[instants.argmax()]])
    return min(latest, instants.tz_localize(None) + shifts, key=_oddness)


def _in_latest_zone(times: pd.DatetimeIndex, zones: Array) -> pd.DatetimeIndex:
    """Names such as CST stand for several offsets, but summer time is an hour off anywhere."""
    is_other = zones != zones[times.argmax()]
    shifted = [times + pd.to_timedelta(hours * is_other, "h") for hours in (0, 1, -1)]
    return min(shifted, key=lambda moved: (-moved.nunique(), _oddness(moved)))


def _in_their_century(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Let years of two digits run on across a century, and not lie in the future."""
    years, this_year = np.unwrap(times.year, period=100), pd.Timestamp.now().year
    while years.min() > this_year + 1 or years.max() > this_year + 25:
        years = years - 100
    moved = times.to_series()
    for shift in set(shifts := years - times.year) - {0}:
        moved[shifts == shift] += pd.DateOffset(years=int(shift))
    return pd.DatetimeIndex(moved)


def _times_of_day(column: Column, options: ReadOptions) -> pd.TimedeltaIndex:
    """Read 10:30, 10:30:15, 1:30 PM, and minutes with seconds as in 02:15.5."""
    cells = column.cells.str.replace(",", ".")
    time_format = options.time_format if re.match("%[HIM]", options.time_format or "") else None
    if time_format or cells.str.contains("[Mm]$").any():
        moments = _parsed(cells, Spelling(time_format or "mixed"))
        times = moments - moments.normalize()
    else:
        cells = cells.str.replace(r"^(\d+:\d\d\.\d+)$", r"0:\1", regex=True)
        cells = cells.str.replace(r"^(\d+:\d\d)$", r"\1:00", regex=True)
        times = pd.TimedeltaIndex(
            pd.to_timedelta(cells.where(cells.str.contains(":")), errors="coerce")
        )
    _require_all(times, column)
    return times


def _require_all(times: pd.Index, column: Column) -> None:
    if times.hasnans:
        raise column.fault(
            int(times.isna().argmax()),
            "is not understood as a time. Correct it, give its codes for strptime in "
            "task.time_format, or count rows instead with task.time=none",
        )


def _oddness(times: pd.DatetimeIndex) -> tuple[int, bool, int]:
    if times.hasnans:
        return int(times.isna().sum()), True, 0
    times = times.unique()  # a long table has each date many times
    months = np.asarray(12 * times.year + times.month)
    is_monthly = times.day.nunique() == 1 or times.is_month_end.all()
    steps = np.diff(months if is_monthly and len(set(months)) == len(times) else times.asi8)
    is_ordered = times.is_monotonic_increasing or times.is_monotonic_decreasing
    return 0, not is_ordered, len(np.unique(steps))


def _choice(one: Spelling, other: Spelling) -> str:
    starts = {one.time_format[:2], other.time_format[:2]}
    if starts == {"%d", "%m"} or one.day_first != other.day_first:
        return "task.day_first=true or task.day_first=false"
    return " or ".join(option("time_format", spelling.time_format) for spelling in (one, other))
