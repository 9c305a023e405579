"""The dates of a DataFrame, checked as those of a file are."""

import warnings

import numpy as np
import pandas as pd

from pipeline.core.errors import InputError
from pipeline.data.clock import clocks_of
from pipeline.data.dates import dates_of
from pipeline.data.options import Account, ReadOptions
from pipeline.data.table import Column, Table, table_of
from pipeline.data.timeline import timeline_of

_REMEDY = "Sort by the dates. For several recordings pass a list, with one frame for each"


def without_dates(data: pd.DataFrame | pd.Series, name: str) -> pd.DataFrame:
    """Return the other columns. Rows stay as they are, so that inputs still match their targets."""
    frame = pd.DataFrame(data)
    table = table_of(frame)
    dated = [column for column in table.columns if column.kind == "dates"]
    columns = table.columns[: frame.shape[1]]
    for column in columns:
        if column.kind == "text":
            raise InputError(
                f"{name} has text in {column.label}. Drop it, or if it names recordings, pass a "
                "list with one frame for each."
            )
    if dated and len(frame) > 1:
        try:
            doubt = _unevenness(dated, table)
        except InputError as error:
            doubt = f"{str(error).partition('. ')[0]}. {_REMEDY}"
            if dated[0] in columns:  # an index may be a mere label, and is only warned of
                raise InputError(f"{name}: {doubt}.") from error
        if doubt:
            warnings.warn(f"{name}: {doubt}.", stacklevel=2)
    return frame.iloc[:, [column.number for column in columns if column not in dated]]


def undated_columns(frame: pd.DataFrame) -> list[int]:
    return [c.number for c in table_of(frame).columns[: frame.shape[1]] if c.kind != "dates"]


def dates_in(frame: pd.DataFrame, name: str) -> pd.Index | None:
    """Return each row's date, from the columns or the index, with its time of day if it has one."""
    dated = [column for column in table_of(frame).columns if column.kind == "dates"]
    try:
        times = [dates_of(column, Account(ReadOptions())) for column in dated]
    except InputError as error:
        fault = str(error).partition(". ")[0]
        raise InputError(f"{name}: {fault}. Convert the dates with pandas.to_datetime.") from error
    dates = next((t for t in times if isinstance(t, pd.DatetimeIndex)), None)
    hours = next((t for t in times if isinstance(t, pd.TimedeltaIndex)), None)
    if dates is None or hours is None or not dates.equals(dates.normalize()):
        return dates
    return dates + hours


def _unevenness(dated: list[Column], table: Table) -> str | None:
    (clock,) = clocks_of(dated, table, [np.arange(len(table))], account := Account(ReadOptions()))
    assert clock is not None
    if clock.times[0] > clock.times[-1]:
        raise InputError("the newest row is first")
    account.notes.clear()
    places = timeline_of(clock, account).places
    is_even = places[-1] == len(places) - 1 and not account.notes
    return None if is_even else "the dates are uneven, and rows are taken as evenly spaced"
