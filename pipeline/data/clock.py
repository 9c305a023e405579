"""Which columns tell the time, and the time of each row, checked for order and repeats."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pipeline.core.errors import InputError
from pipeline.core.series import Array
from pipeline.data.dates import EPOCHS, dates_of, dates_since, fits, packed_dates
from pipeline.data.options import Account, option
from pipeline.data.table import MONTHS, Column, Table
from pipeline.data.values import numbers_of

JITTER = 0.1  # the share of a step by which a time may be off its grid
DAY = pd.Timedelta(days=1)
_PLACES_IN_YEAR = {
    name: place
    for names in (MONTHS, ("q1", "q2", "q3", "q4"))
    for place, name in enumerate(names, 1)
}

_CALENDAR = {
    "year": "year|yr|yyyy|jahr|年",
    "quarter": "quarter|qtr",
    "month": "month|mon|mo|monat|月",
    "day": "day|dy|dd|日",
    "day_of_year": "doy|day of year",
    "hour": "hour|hr|hh",
    "minute": "minute|mn",
    "second": "seconds?",
    "fraction": "frac(tion(al)?)?( of)?( a)? sec(ond)?s?|sub ?sec(ond)?s?",
}
_TIME = "(date ?)?time( ?stamp)?|date|datum|zeit|period|week|epoch|時刻|時間|日付|年月日?"
_TIME_NAME = re.compile(
    rf"(decimal |elapsed |unix |sample |time )?({_TIME}|{'|'.join(_CALENDAR.values())})"
    r"( (s|ms|us|ns|sec|min|h|utc|id|no|number|index))?"
)
_INDEX_NAME = re.compile(
    r"(time |row |sample |frame )?(id|idx|unnamed \d+|(?P<or_signal>index|no|nr|row|step|sample"
    r"|frame|t|elapsed|millis|secs?))( (s|ms|us|ns|sec|min|h|id|no|number|index))?"
)
# As in Smu1.Time or RelTime.
_TIME_WORD = re.compile(r"((?<![a-zA-Z])(?i:time|zeit|clock|elapsed)|Time)(stamp)?(?![a-z])")
_SEASON = re.compile(r"(?i)win(ter)?|spr(ing)?|sum(mer)?|aut(umn)?|fall|[jfmasond]{3}|h[12]")


def tells_time(column: Column, table: Table, account: Account) -> bool:
    """Whether it holds dates, times or a count of the rows, and so is no signal."""
    if column.kind == "dates" or is_named_time(column) or fits_format(column, account):
        return column.kind != "empty"
    index = _INDEX_NAME.fullmatch(column.words)
    if column.kind != "numbers" or (index and not index["or_signal"]):
        return column.kind == "numbers"
    try:
        steps = np.diff(values := numbers_of(column, table, account.copy()))
    except InputError:
        return False
    if len(steps) < 3:
        return bool(index)
    is_first = column.number == 0 and sum(c.kind == "numbers" for c in table.columns) > 1
    if is_first and packed_dates(column) is not None:
        return True
    if index:  # NO is also a gas, and an index also a price
        is_count = np.all(values % 1 == 0) and abs(np.mean(np.sign(steps))) > 0.8
        return bool(is_count or np.all(steps > 0) or np.all(steps < 0))
    if not (np.all(steps > 0) or np.all(steps < 0)):
        return False
    if (is_first and not column.name) or _TIME_WORD.search(column.name or ""):
        return True
    # A population rises too, but not by a clock's even steps. A first column may lack some rows.
    strides = np.round(steps / np.median(steps)).clip(1, None if is_first else 1)
    places = np.r_[0, strides.cumsum()]
    off_grid = (values - values[0]) / (values[-1] - values[0]) * places[-1] - places
    return bool(np.abs(off_grid).max() <= JITTER or np.ptp(steps) <= JITTER / 4 * abs(steps[0]))


def is_named_time(column: Column) -> bool:
    return _TIME_NAME.fullmatch(column.words) is not None


def fits_format(column: Column, account: Account) -> bool:
    """Whether task.time_format fits the column, as %y%m%d fits 240131."""
    time_format = account.options.time_format or ""
    return column.is_text and "%" in time_format and fits(column.sample, time_format)


def calendar_part(column: Column) -> str | None:
    return next((p for p, names in _CALENDAR.items() if re.fullmatch(names, column.words)), None)


def divides_years(column: Column) -> bool:
    is_seasons = column.kind == "text" and all(map(_SEASON.fullmatch, column.sample))
    return is_seasons or column.words in ("week", "period", "season")


@dataclass(frozen=True, eq=False)
class Clock:
    """The time of each row, and the columns that give it."""

    columns: list[Column]
    times: pd.Index

    @property
    def is_ordered(self) -> bool:
        times = self.times
        return times.is_unique and (times.is_monotonic_increasing or times.is_monotonic_decreasing)

    def take(self, rows: Array) -> "Clock":
        return Clock([column.take(rows) for column in self.columns], self.times[rows])


def clocks_of(
    candidates: list[Column], table: Table, groups: Sequence[Array], account: Account
) -> list[Clock | None]:
    """Return the times of each group's rows, in order and without repeats. None counts the rows."""
    options, longest = account.options, max(groups, key=len)
    clock: Clock | None = None
    others: list[Clock] = []
    if options.time and options.time != ("none",):
        clock = _joined(
            [table.find(choice, "task.time") for choice in options.time], table, account
        )
    elif not options.time and len(longest) > 1:
        recording = table.take(longest)
        candidates = [recording.columns[column.number] for column in candidates]
        clock, others = _best_clock(candidates, recording, account)
        if clock and len(groups) > 1:
            clock = _joined([table.columns[c.number] for c in clock.columns], table, account)
    account.settle(time=[table.handle(column) for column in clock.columns] if clock else "none")
    if not options.time or clock:
        _note_plain_times(clock, account)
    clocks = [clock.take(rows) if clock and len(rows) > 1 else None for rows in groups]
    for part, rows in zip(clocks, groups, strict=True):
        if part and not part.is_ordered:
            raise _disorder(part, others, table.take(rows))
    return clocks


def _note_plain_times(clock: Clock | None, account: Account) -> None:
    if clock and (len(clock.columns) > 1 or clock.times.dtype.kind != "f"):
        return
    if not clock or np.array_equal(clock.times - (clock.times[0] == 1), range(len(clock.times))):
        account.note("Rows are counted. For times, add a column of them and name it in task.time.")
        return
    column, least = clock.columns[0], clock.times.min()
    epoch = "spreadsheet" if 2e4 < least < 8e4 else "unix" if 1e8 < least < 5e9 else None
    if epoch:
        account.note(
            f"The times in {column.label} are counted as plain numbers. If they begin on "
            f"{dates_since(epoch, np.array([least]))[0]:%Y-%m-%d}, add task.time_format={epoch}."
        )


def _joined(columns: list[Column], table: Table, account: Account) -> Clock:
    if len(columns) == 1:
        return _across_midnights(_clock(columns[0], table, account))
    if clock := _calendar(columns, table, account):
        return clock
    raise InputError("task.time takes one column, or a date and a time, or a year and its parts")


def _best_clock(
    candidates: list[Column], table: Table, account: Account
) -> tuple[Clock | None, list[Clock]]:
    """Return the clock that the rows must follow, and others that a user might choose instead.

    Dates come first, whatever else there is: an index that is in order says nothing about them.
    """
    numeric = [c for c in candidates if c.kind == "numbers" and not fits_format(c, account)]
    numeric.sort(key=lambda column: not column.name)
    counts = [_clock(column, table, account.copy()) for column in numeric]
    ordered = [clock for clock in counts if clock.is_ordered]
    if calendar := _calendar(candidates, table, account):
        return calendar, ordered
    for column in candidates:
        if column.kind == "text":
            _report_unread(column, account)
    years = [clock for clock in counts if calendar_part(clock.columns[0]) == "year"]
    timed = [clock for clock in ordered if is_named_time(clock.columns[0])]
    if not years or timed:
        return next(iter(timed + ordered + counts), None), []
    is_divided = years[0].times.is_monotonic_increasing and any(map(divides_years, table.columns))
    return (None if is_divided else years[0]), ordered


def _clock(column: Column, table: Table, account: Account) -> Clock:
    if column.kind != "numbers" or fits_format(column, account):
        return Clock([column], dates_of(column, account))
    if (packed := packed_dates(column)) is not None:
        return Clock([column], packed)
    numbers, epoch = numbers_of(column, table, account), account.options.time_format
    is_count = np.nanmin(numbers, initial=np.inf) < 1e4  # such as an index beside the dates
    if epoch is not None and epoch in EPOCHS and (account.options.time or not is_count):
        return Clock([column], dates_since(epoch, numbers))
    return Clock([column], pd.Index(numbers))


def _calendar(columns: list[Column], table: Table, account: Account) -> Clock | None:
    """Return the dates that the columns give, alone or together, or else their times of day."""
    dated, hours = [], []
    parts: dict[str, Column] = {}
    for column in columns:
        is_read = column.kind != "text" or fits_format(column, account)
        clock = _clock(column, table, draft := account.copy()) if is_read else None
        if clock and isinstance(clock.times, pd.DatetimeIndex):
            dated.append((clock, draft))
        elif clock and isinstance(clock.times, pd.TimedeltaIndex):
            hours.append(clock)
        elif part := calendar_part(column):
            parts.setdefault(part, column)
    if dated:
        days = _main_dates([clock for clock, _ in dated])
        account.adopt(next(draft for clock, draft in dated if clock is days))
    elif "year" in parts and parts.keys() & {"quarter", "month", "day_of_year"}:
        days = _from_parts(parts, table, account)
    elif hours:
        days = _across_midnights(hours[0])
    else:
        return None
    if days.is_ordered:  # beside such dates, a time of day may be a duration or the sunrise
        return days
    units = {"fraction": "s"}
    if isinstance(days.times, pd.DatetimeIndex) and days.times.equals(days.times.normalize()):
        if hours:
            days = Clock(days.columns + hours[0].columns, days.times + hours[0].times)
        else:
            units = {"hour": "h", "minute": "min", "second": "s", **units}
    for part, unit in units.items():
        if part in parts:
            since = pd.to_timedelta(numbers_of(parts[part], table, account), unit)
            days = Clock([*days.columns, parts[part]], days.times + since)
    return days


def _main_dates(clocks: list[Clock]) -> Clock:
    """Take the first that varies, unless a later one has the same days with their times."""
    first = next((clock for clock in clocks if clock.times.nunique() > 1), clocks[0])
    finer = (c for c in clocks if c.is_ordered and c.times.normalize().equals(first.times))
    return next(finer, first)


def _from_parts(parts: dict[str, Column], table: Table, account: Account) -> Clock:
    def numbers(part: str) -> pd.Series:
        if (column := parts[part]).kind == "numbers":
            return pd.Series(numbers_of(column, table, account))
        return pd.Series([_PLACES_IN_YEAR.get(cell[:3].lower(), np.nan) for cell in column.cells])

    used = next(
        p for p in (["month", "day"], ["day_of_year"], ["month"], ["quarter"]) if {*p} <= {*parts}
    )
    fields = {part: numbers(part) for part in ("year", *used)}
    month = 3 * fields["quarter"] - 2 if "quarter" in fields else fields.get("month", 1)
    frame = pd.DataFrame({"year": fields["year"], "month": month, "day": fields.get("day", 1)})
    dates = pd.to_datetime(frame, errors="coerce") + (fields.get("day_of_year", 1) - 1) * DAY
    return Clock([parts[part] for part in fields], pd.DatetimeIndex(dates))


def _across_midnights(clock: Clock) -> Clock:
    if not isinstance(clock.times, pd.TimedeltaIndex):
        return clock
    n_days = np.cumsum(clock.times.diff() < -DAY / 2)
    return Clock(clock.columns, clock.times + pd.to_timedelta(n_days, "D"))


def _report_unread(column: Column, account: Account) -> None:
    """Its order cannot be checked, but its repeats can."""
    advice = "Give its codes for strptime in task.time_format"
    is_repeat = column.cells.duplicated() & column.cells.str.contains(r"\d{4}")
    if is_repeat.any():
        raise column.fault(
            int(is_repeat.argmax()),
            f"is repeated, and not understood as a time. {advice}, or add task.time=none",
        )
    account.note(
        f"In {column.place(0)}, '{column.cells.iloc[0][:40]}' is not understood as a "
        f"time, so the order of the rows is not checked. {advice}."
    )


def _disorder(clock: Clock, others: list[Clock], table: Table) -> InputError:
    times, column = clock.times, clock.columns[0]
    remedies = [f"go by {option('time', table.handle(c.columns[0]))}" for c in others[:1]]
    remedy = ", or ".join([*remedies, "take the rows as they are with task.time=none"])
    if times.hasnans:
        return column.fault(int(times.isna().argmax()), f"is no time. Correct it, or {remedy}")
    if times.is_unique:
        rises = np.asarray(times[1:] > times[:-1])
        row = 1 + int(np.argmax(rises != (rises.mean() > 0.5)))
        return column.fault(row, f"is out of order. Sort the rows, or {remedy}")
    row = int(times.duplicated().argmax())
    for label in sorted(table.columns, key=lambda other: other.cells.nunique()):
        is_few = label not in clock.columns and 1 < label.cells.nunique() <= len(table) / 10
        if is_few and pd.MultiIndex.from_arrays([times, label.cells]).is_unique:
            grouping = option("group", table.handle(label))
            if label.kind != "numbers":
                return column.fault(row, f"is repeated. Separate the recordings with {grouping}")
            # The numbers may also be milliseconds.
            remedy += f". If {label.label} names recordings, separate them with {grouping}"
            break
    return column.fault(row, f"is repeated. Correct it, or {remedy}")
