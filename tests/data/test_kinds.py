"""Kinds of file that are easy to misread, each in more than one spelling."""

import bz2
import gzip
import lzma
import re
import shlex
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
from hydra.core.override_parser.overrides_parser import OverridesParser

from pipeline.core.errors import InputError
from pipeline.data import formats
from pipeline.data import options as limits
from pipeline.data.dataset import read_events
from tests.data.files import DAYS, VALUES, comma, npy, saved, text, with_value, workbook

N = len(VALUES)
COUNTS = np.round(np.abs(VALUES)).astype(int) % 40
FRAME = pd.DataFrame({"date": DAYS, "level": VALUES})


def options_in(words):
    """Read arguments as a shell and Hydra do."""
    overrides = OverridesParser.create().parse_overrides(shlex.split(words))
    return {o.key_or_group.removeprefix("task."): o.value() for o in overrides}


def every(frequency, start="2020-01-01", **zone):
    return pd.date_range(start, periods=N + 1, freq=frequency, **zone)


def zipped(**members):
    def save(file):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in members.items():
                archive.writestr(name, content)

    return saved(save)


def across(n_countries, preamble="", end=""):
    lines = ["Name,Code," + ",".join(str(1971 + n) for n in range(N))]
    lines += [f"Land {n},L{n}," + ",".join(map(str, VALUES + (n != 3))) for n in range(n_countries)]
    return preamble + "".join(f"{line}{end}\n" for line in lines)


def with_labels(header, row, labels):
    rows = [
        row.format(s=labels[i % len(labels)], y=2001 + i // len(labels), i=i, v=v)
        for i, v in enumerate(VALUES)
    ]
    return "\n".join([header, *rows])


INSTRUMENT = (
    "Logger\t\nDate\t2022/03/04\n***End***\t\n\t\nSamples\t40\t40\t\nDelta_X\t0.01\t0.01\t\n"
)
LAYOUTS = {
    "one space after a label": (
        with_labels(
            " PART  YR   level  CHANGE", "  {s} {y}  {v}   {i}.5", ["Win", "Spr", "Sum", "Aut"]
        ),
        {"columns": 2},
    ),
    "a space within a label": (
        with_labels("city       level", "{s:10} {v}", ["New York", "Ulm"]),
        {},
    ),
    "labels like comments": (with_labels("order,level", "{s}{i},{v}", "AAA#"), {}),
    "only such labels": (with_labels("order;level", "{s}{i};{v}", "#"), {}),
    "statistics below": (text("name,level", "r{i},{v}") + "Mean,20.1\nStd,3.5\nMax,25\n", {}),
    "in another language": (text("name,level", "r{i},{v}") + "Mittelwert,20.1\n", {}),
    "below words": (with_labels("name,level", "{s},{v}", ["a", "b"]) + "\nMedian,2\nmin,1\n", {}),
    "an instrument's settings": (
        text(INSTRUMENT + "***End***\t\t\t\nX_Value\tlevel\tstrain\tComment", "{i}.5\t{v}\t{v}1"),
        {"columns": "level"},
    ),
    "settings of the table's width": (text("Rate,1000\nGain,2.5\nt,level", "{i},{v}"), {}),
    "numbered channels": (text("x-axis,1,2\nsecond,Volt,Volt", "{i}E-06,{v},{v}1"), {"columns": 1}),
    "three rows of header": (
        text("Price,Close,Open\nTicker,ACME,ACME\nDate,,", "{d:%F},{v},{v}1"),
        {"columns": "Close"},
    ),
    "more series than years across": (across(60), {"transpose": True, "columns": "Land 3"}),
    "a source above them, by code": (
        across(5, "Source,Bank,\n\nUpdated,2024-01-01,\n\n", ","),
        {"transpose": True, "columns": "L3"},
    ),
    "stars in the last row": (
        text("Year,A,B,C", "{i},{v},{v}1,{v}2").replace(f"{VALUES[-1]}1,{VALUES[-1]}2", "***,***"),
        {"columns": "A"},
    ),
    "double-spaced": (text("level", "{v}").replace("\n", "\n\n"), {}),
    "decimal commas between spaces": (text("t level", "{i} {v}", comma), {}),
    "a gas called NO": (text("date,NO"), {}),
    "a count called No.": (text("No.,level", "{i},{v}"), {}),
    "a rounded clock": ("x,y\n" + "".join(f"{i / 3:.2f},{v}\n" for i, v in enumerate(VALUES)), {}),
    "gzip": (gzip.compress(text().encode()), {}),
    "bzip2": (bz2.compress(text().encode()), {}),
    "xz": (lzma.compress(text().encode()), {}),
    "zip": (zipped(levels=text()), {}),
    "npz": (saved(np.savez_compressed, t=np.arange(N), level=VALUES, rate=5), {}),
    "npz, by variable": (saved(np.savez, a=np.ones(3), b=VALUES), {"sheet": "b"}),
    "mat": (saved(scipy.io.savemat, {"level": VALUES, "fs": 5, "unit": "m"}), {}),
    "mat, a matrix": (saved(scipy.io.savemat, {"x": np.c_[-VALUES, VALUES]}), {"columns": "x_1"}),
    "Parquet": (saved(FRAME[::-1].to_parquet), {}),
    "Parquet, dates in the index": (saved(FRAME.set_index("date")[::-1].to_parquet), {}),
    "wav": (saved(scipy.io.wavfile.write, 8000, VALUES), {}),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_the_series_is_found_and_the_options_shown_find_it_again(read, name):
    content, options = LAYOUTS[name]
    first = read(content, **options)
    again = read(content, **options_in(first.notes[0].removeprefix("Read with ")))

    for dataset in (first, again):
        np.testing.assert_array_equal(dataset.values[:, 0], VALUES)
        assert (dataset.summary()["rows"], dataset.n_missing) == (N, 0)


def test_every_guess_is_shown(read):
    dataset = read(
        text(
            "Pegel\n\nTag;Höhe ü. NN",
            "{d:%d.%m.%Y};{v}",
            lambda v: f"{v:_.2f}".replace(".", ",").replace("_", "."),
        )
        + "Summe;1\n"
    )
    assert dataset.notes == [
        "Read with \"task.columns=['Höhe ü. NN']\" 'task.time=[Tag]' task.encoding=utf_8 "
        "task.separator=semicolon task.skip_rows=2 task.skip_footer=1 task.header=true "
        "task.decimal=comma task.thousands=point task.time_format=%d.%m.%Y",
        "Left out line 44 (below the data).",
    ]


TIMES = {
    "quarters": ("quarter", "{d.year} Q{d.quarter}", every("QS")),
    "quarters before years": ("when", "Q{d.quarter}-{d.year}", every("QS")),
    "quarters apart": ("year,quarter", "{d.year},Q{d.quarter}", every("QS")),
    "months of a spreadsheet": ("Month", "{d:%b-%y}", every("MS", "2010")),
    "of the last century": ("Month", "{d:%b-%y}", every("MS", "1958")),
    "across 1969": ("Month", "{d:%d/%m/%y}", every("MS", "1967")),
    "years and months": ("YR,MON", "{d.year},{d.month}", every("MS")),
    "months by name": ("Year,Month", "{d:%Y,%B}", every("MS")),
    "days of the year": ("year,doy", "{d:%Y,%j}", every("D", "2020-12-10")),
    "weeks": ("week", "{d:%G-W%V}", every("W-MON")),
    "the 15th": ("date", "{d:%F}", every("MS") + pd.Timedelta(days=14)),
    "last weekdays": ("date", "{d:%F}", every("BME", "2016-09")),
    "first weekdays": ("date", "{d:%F}", every("BMS")),
    "packed hours": ("time", "{d:%Y%m%d%H}", every("h")),
    "packed minutes": ("stamp", "{d:%Y%m%d%H%M}", every("10min")),
    "a date and an hour": ("date,hour", "{d:%F,%H}", every("h")),
    "AM and PM": ("time", "{d:%m/%d/%Y %I:%M %p}", every("h", "2020-01-20")),
    "AM and PM apart": ("date,time", "{d:%F,%I:%M %p}", every("h")),
    "weekdays into summer time": ("Date", "{d}", every("B", "2022-03-01", tz="Europe/Berlin")),
    "days out of it": ("Date", "{d:%FT%T%z}", every("D", "2022-10-20", tz="America/New_York")),
    "hours out of it": ("Date", "{d}", every("h", "2022-10-29 12:00", tz="Europe/Berlin")),
}


@pytest.mark.parametrize("order", ["as it is", "newest first, with a row missing"])
@pytest.mark.parametrize("name", TIMES)
def test_times_are_understood_and_go_on(read, name, order):
    header, spelling, times = TIMES[name]
    rows = np.arange(N) if order == "as it is" else np.delete(np.arange(N), 7)[::-1]
    dataset = read(text(f"{header},y", spelling + ",{v}", values=VALUES[rows], days=times[rows]))

    np.testing.assert_array_equal(dataset.values[rows, 0], VALUES[rows])
    assert dataset.n_missing == N - len(rows)
    last_two = dataset.times.at(np.array([N - 1, N]))
    assert list(last_two.tz_localize(None)) == list(times[-2:].tz_localize(None))


@pytest.mark.parametrize(
    "spelling", ["date,time,y:{},{:02}:00", "time,y:{} {:02}:00", "time,y:{}{:02}"]
)
def test_the_hour_24_ends_its_day(read, spelling):
    header, row = spelling.split(":", 1)
    days = [f"{day:%F}" if ":00" in row else f"{day:%Y%m%d}" for day in DAYS]
    rows = [f"{row.format(days[i // 24], i % 24 + 1)},{v}" for i, v in enumerate(VALUES)]
    dataset = read("\n".join([header, *rows]))
    assert list(dataset.times.at(np.arange(N + 1))) == list(every("h", "2024-01-01 01:00"))


@pytest.mark.parametrize("spelling", ["%F %T", "%d/%m/%Y %T"])
def test_midnight_may_lack_its_time(read, spelling):
    times = every("h", "2020-02-01 12:00")
    content = text("time,y", f"{{d:{spelling}}},{{v}}", days=times[:N]).replace(" 00:00:00", "")
    assert list(read(content).times.at(np.arange(N + 1))) == list(times)


def test_times_of_day_get_no_date(read):
    dataset = read(text("time,y", "{d:%H:%M},{v}", days=every("h")[:N]))
    assert dataset.times.at(np.array([N]))[0] == pd.Timedelta(hours=N)


def test_dates_that_are_not_understood_are_said_to_be_so_and_can_be_explained(read):
    content = text(row="{d:day %j of %Y},{v}", values=VALUES[::-1], days=DAYS[::-1])
    assert "'day 040 of 2024' is not understood as a time" in read(content).notes[1]
    np.testing.assert_array_equal(read(content, time_format="day %j of %Y").values[:, 0], VALUES)


def test_a_column_that_merely_rises_is_no_clock(read):
    people = np.cumsum(np.where(np.arange(N) == 9, 200, 100) + np.arange(N))
    content = "population,y\n" + "".join(f"{n},{v}\n" for n, v in zip(people, VALUES, strict=True))
    assert read(content, columns="y").n_missing == 0
    with pytest.raises(InputError, match=r"several columns may be the signal \(population, y\)"):
        read(content)


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_an_empty_line_in_a_single_column_is_a_gap(read, end):
    cells = ["" if row in (5, 20) else value for row, value in enumerate(VALUES)]
    dataset = read(text("y", "{v}", values=cells).replace("\n", end) + end)
    assert np.flatnonzero(dataset.content.is_filled).tolist() == [5, 20]
    assert dataset.summary()["rows"] == N


def test_an_empty_cell_in_a_single_column_is_a_gap_however_it_is_saved(read):
    values = pd.Series(VALUES, name="y").mask(np.arange(N) == 5)
    for content in (
        values.to_csv(index=False),
        workbook(a=[[v] if v == v else [] for v in values]),
    ):
        assert np.flatnonzero(read(content).content.is_filled).tolist() == [5]


def test_a_blank_row_in_a_wider_table_is_told(read):
    assert read(text().replace("\n2024-01-03", "\n,\n2024-01-03")).notes[1:] == [
        "Left out line 4 (blank)."
    ]


@pytest.mark.parametrize(
    ("names", "encoding"), [("T °C;µV", "cp1252"), ("Уровень;Расход", "cp1251")]
)
def test_names_in_an_encoding_that_cannot_be_told_come_right_with_the_option(read, names, encoding):
    content, first = text(f"t;{names}", "{i};{v};{v}1").encode(encoding), names.split(";")[0]
    np.testing.assert_array_equal(read(content, columns=1).values[:, 0], VALUES)
    assert read(content, columns=first, encoding=encoding).summary()["columns"] == [first]
    with pytest.raises(InputError, match=r"garbled, set task\.encoding"):
        read(content, columns="no such")


def long_table(header, row, days=DAYS):
    rows = (
        row.format(i=2 * i + n, d=day, s=station, v=round(value + 100 * n, 2))
        for i, (day, value) in enumerate(zip(days, VALUES, strict=True))
        for n, station in enumerate(["North side", "7"])
    )
    return "\n".join([header, *rows])


SHOP_HOURS = pd.DatetimeIndex([d + pd.Timedelta(hours=h) for d in DAYS[:8] for h in range(10, 15)])
THOUSANDS = 1000 + COUNTS
# The file, the place that the refusal names, and the first value under each piece of its advice.
QUESTIONS = {
    "a long table with an id": (
        long_table("id,date,the station,y", "{i},{d:%F},{s},{v}"),
        "line 3, column 1 (date)",
        [1000],
    ),
    "one of years": (
        long_table("id,year,station,y", "{i},{d:%Y},{s},{v}", every("YS", "1970")[:N]),
        "line 3, column 1 (year)",
        [1000],
    ),
    "a repeated date beside an id": (
        text("id,date,y", "{i},{d:%F},{v}", days=DAYS[[0, *range(N - 1)]]),
        "line 3, column 1 (date)",
        [1000, 1000],
    ),
    "a header of 0": (text("0", "{v}", values=VALUES / 100 + 90), "line 1, column 0", [100, 0]),
    "one that fits the values": (
        pd.Series(np.sin(1 + np.arange(N))).to_csv(index=False),
        "line 1, column 0",
        [np.sin(1), 0],
    ),
    "points among semicolons": (
        text("Datum;Umsatz", "{d:%d.%m.%Y};{v:.3f}", float, THOUSANDS / 1000),
        "line 2, column 1 (Umsatz)",
        [1, 1000],
    ),
    "points beside whole numbers": (
        text(values=["1.000", *(960 + COUNTS[1:])]),
        "line 2, column 1 (level)",
        [1, 1000],
    ),
    "one number or two": (text("", "{v},1{i}", values=COUNTS), "line 1, column 0", [0.1, 10]),
    "day or month": (
        text(row="{d:%m/%d/%Y},{v}", values=VALUES[:9], days=DAYS[:9]),
        "line 3, column 0 (date)",
        [1000, 1000],
    ),
    "a count of 99": (text(values=[99, 7, *COUNTS[2:]]), "line 2, column 1 (level)", [99, 7]),
    "opening hours": (text(row="{d},{v}", days=SHOP_HOURS), "line 6, column 1", [1000]),
    "a long gap": (with_value("", *range(5, 15)), "line 7, column 1", [1000, 1000]),
    "a time that jumps": (
        text("time,y", "{i},{v}").replace("39,", "9999999,"),
        "line 41, column 0",
        [1000],
    ),
    "an impossible date": (text().replace("01-09", "13-45"), "line 10, column 0", [1000]),
    "no time": (text("time,y", "{i},{v}").replace("\n7,", "\n,"), "line 9, column 0", [1000]),
    "numbers above the header": (text("1,2\n3,4\nt,y", "{i},{v}"), "line 3, column 0", [1000]),
    "a value or a unit": (text("level\nin 0.1 m", "{v}"), "line 2, column 0", [1000]),
    "two signals": (text("a,b c", "{v}1,{v}"), "(a, b c)", [1000]),
    "two sheets": (
        workbook(**{n: [[v] for v in VALUES] for n in ("a's b", "c")}),
        "(a's b, c)",
        [1000],
    ),
    "two variables": (saved(np.savez, a=VALUES, b=np.tile(VALUES, 2)), "(a: 40, b: 80)", [1000]),
    "years across": (across(4), "line 1, column 2", [1000, VALUES[-1] + 1]),
    "a wide array": (npy(np.stack([-VALUES, VALUES])), "2 rows of 40 columns", [1000, -VALUES[-1]]),
}
ADVICE = re.compile(r"""(?=['"]task\.)(?:'[^']*'|"[^"]*")+|task\.\w+=\S*[^\s.,]""")


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_advice_of_a_refusal_gives_a_result(read, name):
    content, place, firsts = QUESTIONS[name]
    with pytest.raises(InputError) as refusal:
        read(content)
    assert place in str(refusal.value)

    for advice, first in zip(ADVICE.findall(str(refusal.value)), firsts, strict=True):
        options = options_in(advice)
        try:
            dataset = read(content, **options)
        except InputError as further:  # only which column is meant may be left to ask
            dataset = read(
                content, **options, columns=options_in(*ADVICE.findall(str(further)))["columns"]
            )
        assert dataset.values[0, 0] == first


def test_a_long_gap_can_be_filled_while_a_marker_is_kept(read):
    content = text(values=[-9999, *[""] * 8, *VALUES[9:]])
    with pytest.raises(InputError, match=r"task\.missing=\[\]"):
        read(content, missing="keep")
    assert read(content, missing=[]).values[0, 0] == -9999


def test_dropped_gaps_leave_the_other_rows_their_times(read):
    dataset = read(text(row="{d},{v}", days=SHOP_HOURS), missing="drop")
    assert list(dataset.times.at(np.arange(N))) == list(SHOP_HOURS)


def test_a_group_separates_the_recordings_of_a_long_table(read):
    content = long_table("id,date,station,y", "{i},{d:%F},{s},{v}").rsplit("\n", 1)[0]
    north, other = read(content, group="station").parts

    assert (north.name, other.name) == ("North side", "7")
    np.testing.assert_array_equal(north.content.values[:, 0], VALUES)
    np.testing.assert_allclose(other.content.values[:, 0], VALUES[:-1] + 100)
    assert other.times.at(np.array([N - 1]))[0] == DAYS[-1]


BEATS_S = 0.4 + np.arange(N) / 2


@pytest.mark.parametrize(
    ("header", "row", "options"),
    [
        ("beat,time", "{i}.1,{v}", {}),
        ("bar;Onset (s)", "{i}.1;{v}", {}),
        ("beat,at", "{i}.1,{v}", {"time": "at"}),
        ("", "{v}\t{v}\tb\n\\\t100.0\t900.0", {}),
        ("", "0:{v:04.1f}", {}),
        ("", "{v}\n", {}),
    ],
)
def test_beats_are_found_beside_bars_and_frequencies(read, header, row, options):
    dataset = read(text(header, row, float, BEATS_S), read_events, **options)
    np.testing.assert_allclose(dataset.content.times_s, BEATS_S)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,x,x,x\nx,1,x,x\nx,x,1,x\nx,x,x,1\n" * 9, "no column holds mostly numbers"),
        (gzip.compress(text().encode())[:-20], "no whole .gz file"),
        (saved(FRAME.to_parquet)[:-20], "no whole Parquet file"),
        (saved(scipy.io.savemat, {"x": VALUES})[:-20], "no whole .mat file"),
        (saved(scipy.io.savemat, {"x": "text"}), "no array of numbers"),
        (b"MATLAB 7.3 MAT-file", "Save it with -v7"),
        (zipped(a=text(), b=text()), "holds 2 files"),
        (saved(np.savez, x=VALUES * 1j), "real numbers"),
    ],
    ids=range(8),
)
def test_a_file_that_cannot_serve_says_why(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def peak_bytes(action):
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_stray_cell_does_not_inflate_a_workbook(read):
    book = openpyxl.Workbook()
    for value in np.tile(VALUES, 10):
        book.active.append([value])
    book.active["XFD3"] = "a note"
    content, datasets = saved(book.save), []

    assert peak_bytes(lambda: datasets.append(read(content))) < 400 * 16384  # a byte for each cell
    assert len(datasets[0].values) == 400
    assert "beyond column 1,000, as in line 3" in datasets[0].notes[1]


ZEROS = np.zeros(1_000_000)


@pytest.mark.parametrize(
    "make",
    [
        lambda: gzip.compress(ZEROS.tobytes(), 1),
        lambda: saved(np.savez_compressed, x=ZEROS),
        lambda: saved(scipy.io.savemat, {"x": np.arange(1e6)}, do_compression=True),
        lambda: saved(pd.DataFrame({"x": ZEROS}).to_parquet),
    ],
    ids=["gzip", "npz", "mat", "Parquet"],
)
def test_what_would_unpack_beyond_a_limit_is_refused_first(read, monkeypatch, make):
    monkeypatch.setattr(formats, "MAX_FILE_BYTES", 10_000)
    monkeypatch.setattr(formats, "MAX_UNPACKED_BYTES", 10_000)
    monkeypatch.setattr(limits, "MAX_VALUES", 10_000)
    content = make()

    def refuse():
        with pytest.raises(InputError, match="limit"):
            read(content)

    assert peak_bytes(refuse) < ZEROS.nbytes / 2
