"""However a table was saved, it reads as the clean file does, or the message says what to do."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from pipeline.core.errors import InputError
from pipeline.data import dataset as datasets
from pipeline.data import options as limits
from pipeline.data.dataset import read_events
from tests.data.files import DAYS, VALUES, comma, npy, text, with_value, workbook

SHEET = [["Levels"], [], ["date", "level"], *zip(DAYS.to_pydatetime(), VALUES, strict=True)]
DATED = {
    "clean": text(),
    "semicolons and decimal commas": text("date;level", "{d:%d.%m.%Y};{v}", comma),
    "tabs and decimal commas": text("date\tlevel", "{d:%d/%m/%Y}\t{v}", comma),
    "pipes": text("date | level", "{d:%m/%d/%Y} | {v}"),
    "quoted decimal commas": text(row='"{d:%Y/%m/%d}","{v}"', number=comma),
    "grouped": text(row='"{d:%b %d, %Y}","{v}"', number="{:,.2f}".format),
    "grouped by spaces": text(
        number=lambda v: f"{v:,.2f}".replace(",", "\u202f").replace("-", "−")
    ),
    "aligned": text("date        level", "{d:%d-%b-%Y} {v:>10}"),
    "one space": text("date level", "{d:%Y-%m-%d} {v}"),
    "aligned, with commas": text("date          level", "{d:%b %d, %Y}   {v}"),
    "aligned and grouped": text("date    level", "{d:%F}    {v}", "{:,.2f}".format),
    "commas in labels and numbers": text("site;date;level", "Ulm, DE;{d:%F};{v}", comma),
    "commas in times and numbers": text("date;level", "{d:%F %T},000;{v}", comma),
    "commas and tabs": text("date,\tlevel", "{d:%F},\t{v}"),
    "semicolons in labels": text("tags,date,level", "a;b,{d:%F},{v}"),
    "as pandas prints it": pd.DataFrame({"level": VALUES}, DAYS).to_string(),
    "aligned, with times": text("date  level", "{d:%Y-%m-%d %H:%M}  {v}"),
    "date and time apart": text("date time level", "{d:%Y-%m-%d %H:%M} {v}"),
    "compact dates": text(row="{d:%Y%m%d},{v}"),
    "Japanese": text("日付,水位", "{d:%Y年%m月%d日},{v}").encode("cp932"),
    "calendar columns": text("Year,Month,Day,level", "{d:%Y,%m,%d},{v}"),
    "BOM and CRLF": text().replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": text().encode("utf-16"),
    "UTF-16 without a mark": text().encode("utf-16-le"),
    "title and blank rows": "Levels, 2024 edition,\n\n" + text().replace("\n", "\n,\n\n", 5),
    "comments": "# by hand\n" + text().replace("\n", "\n# note, 1\n", 3),
    "units": text("date,level\n,m"),
    "units in the cells": text(row="{d:%Y-%m-%d},{v} kg"),
    "a total": text() + "Total,123\nSource: us\n",
    "a label": text("site,date,level", '"a, b",{d:%Y-%m-%d},{v}'),
    "an index": text(",date,level", "{i},{d:%Y-%m-%d},{v}"),
    "newest first": text(values=VALUES[::-1], days=DAYS[::-1]),
    "workbook": workbook(notes=[["Read me"]], levels=SHEET),
}
UNDATED = {
    "one column": text("", "  {v} "),
    "one column of decimal commas": text("level", "{v}", comma),
    "one column, grouped": text("", "{v}", "{:,.2f}".format),
    "one column, with units": text("level", "{v} kg", comma),
    "as NumPy saves it": text("# t level", "{i:.18e} {v}", "{:.18e}".format),
    "an unnamed clock": text("", "{i}.5,{v}"),
    "an array": npy(VALUES),
    "an array with its clock": npy(np.column_stack([np.arange(40) / 10, VALUES])),
}


@pytest.mark.parametrize("name", [*DATED, *UNDATED])
def test_every_spelling_gives_the_same_series(read, name):
    dataset = read((DATED | UNDATED)[name])

    np.testing.assert_array_equal(dataset.values[:, 0], VALUES)
    assert dataset.n_missing == 0
    if name in DATED:
        assert list(dataset.times.at(np.array([0, 40]))) == [DAYS[0], datetime(2024, 2, 10)]


@pytest.mark.parametrize(
    ("frequency", "spelling"),
    [("MS", "%d/%m/%Y"), ("MS", "%m/%d/%Y"), ("ME", "%F"), ("MS", "%b %Y"), ("B", "%F")],
)
def test_calendar_steps_are_even_and_go_on(read, frequency, spelling):
    days = pd.date_range("2020-01-01", periods=43, freq=frequency)
    dataset = read(text(row=f"{{d:{spelling}}},{{v}}", days=days[:40]))
    assert dataset.n_missing == 0
    assert list(dataset.times.at(np.arange(38, 43))) == list(days[38:])


def test_columns_go_by_name_or_number(read):
    content = text("t,Air temp,wind", "{i},{v},{v}1")
    dataset = read(content, columns=["air  TEMP", 2])
    assert dataset.summary() == {
        **{"rows": 40, "columns": ["Air temp", "wind"], "missing": 0},
        **{"first": VALUES[0], "last": VALUES[-1]},
    }


@pytest.mark.parametrize("cell", ["", "NA", "#N/A", "inf", -9999, -999.9, 1e20])
def test_a_short_gap_is_filled_and_told(read, cell):
    dataset = read(with_value(cell, 7))

    assert dataset.values[7, 0] == pytest.approx((VALUES[6] + VALUES[8]) / 2)
    assert np.flatnonzero(dataset.content.is_filled).tolist() == [7]
    assert dataset.n_missing == 1
    assert "Filled 1" in dataset.notes[-1]


def test_a_missing_row_is_a_gap(read):
    dataset = read(text(values=np.delete(VALUES, 7), days=DAYS.delete(7)))
    assert (len(dataset.values), dataset.n_missing, dataset.summary()["rows"]) == (40, 1, 39)


def test_markers_can_be_named_or_kept(read):
    assert read(with_value(-1, 7), missing=-1).n_missing == 1
    assert read(with_value(-9999, 7), missing="keep").values[7, 0] == -9999
    assert read(with_value(999, 7)).values[7, 0] == 999  # within the range of the others


def test_a_gap_at_the_end_of_training_borrows_nothing_from_later_rows(read):
    assert read(with_value("", 7)).content.until(8)[-1, 0] == VALUES[6]


WHOLE = np.round(np.abs(VALUES)).astype(int)
AMBIGUOUS = [
    (
        text("", "{v}", "{:.1f}".format, WHOLE + 0.5).replace(".", ","),
        "line 1, column 0",
        "decimal",
        "comma",
    ),
    (
        text(row='{d:%F},"{v}"', number="{:,}".format, values=WHOLE),
        "line 2, column 1",
        "decimal",
        "point",
    ),
    (
        text(row="{d:%m/%d/%Y},{v}", values=VALUES[:9], days=DAYS[:9]),
        "line 3, column 0",
        "day_first",
        False,
    ),
    (with_value("", *range(5, 15)), "line 7, column 1", "missing", "interpolate"),
    (text(days=DAYS[[0, 2, 1, *range(3, 40)]]), "line 4, column 0", "time", "none"),
    (text("a,b", "{v},{v}"), "(a, b)", "columns", "b"),
    (workbook(a=SHEET, b=SHEET), "(a, b)", "sheet", "b"),
    ("level," + ",".join(map(str, VALUES)), "1 rows of 41 columns", "transpose", True),
    (npy(np.stack([np.arange(40), VALUES])), "2 rows of 40 columns", "transpose", True),
]


@pytest.mark.parametrize(("content", "place", "option", "value"), AMBIGUOUS, ids=range(9))
def test_what_is_ambiguous_names_its_place_and_the_option_that_settles_it(
    read, content, place, option, value
):
    with pytest.raises(InputError) as refusal:
        read(content)
    assert place in str(refusal.value)
    assert f"task.{option}" in str(refusal.value)
    assert read(content, **{option: value}).values[0, 0] == pytest.approx(1000, abs=0.5)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "no numbers"),
        ("date,level\n", {}, "no numbers"),
        (b"\x89PNG\r\n\x1a\n\x01\x02", {}, "not text"),
        (workbook(a=SHEET)[:-100], {}, "no whole .xlsx"),
        (npy(np.array([{}])), {}, "pickles are not read"),
        (npy(np.zeros((5, 4, 3))), {}, "(time, channel)"),
        (text(number=lambda v: 3), {}, "constant"),
        (text("year", "{i}"), {}, "no column is left"),
        (with_value("1o2", 0), {}, "line 2, column 1 (level): '1o2' is not a number"),
        (with_value("1,2", 3), {}, "line 5, column 2: this row has 3 cells"),
        (with_value("", 3), {"missing": "stop"}, "line 5, column 1"),
        (text(), {"columns": "levl"}, "Did you mean 'level'"),
        (text(), {"columns": 2}, "from 0 to 1"),
        (text(), {"columns": "date"}, "is not a number"),
        (text("a,a", "{v},{v}"), {"columns": "a"}, "both called 'a'"),
    ],
    ids=range(15),
)
def test_what_cannot_be_read_says_what_is_needed(read, content, options, message):
    with pytest.raises(InputError, match=r"data\.txt: ") as refusal:
        read(content, **options)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("module", "limit"), [(datasets, "MAX_FILE_BYTES"), (limits, "MAX_VALUES")]
)
def test_a_file_over_a_limit_is_refused(read, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 50)
    with pytest.raises(InputError, match="limit"):
        read(text("a,b"))


@pytest.mark.parametrize("row", ["{v}\t{i}", "{i},{v}", "{v}"])
def test_beats_are_the_column_of_seconds(read, row):
    times_s = np.arange(40) * 0.53
    dataset = read(text("", row, values=times_s), read_events)
    np.testing.assert_array_equal(dataset.content.times_s, times_s)


def test_beats_out_of_order_are_refused(read):
    with pytest.raises(InputError, match="line 3, column 0"):
        read("0.5\n1.0\n0.7\n", read_events)
