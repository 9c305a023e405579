"""Files as instruments, loggers and numerical programs write them."""

import struct
import zipfile
from io import BytesIO

import numpy as np
import pandas as pd
import pytest
import scipy.io

from pipeline.core.errors import InputError
from pipeline.data.dataset import read_events, read_series
from tests.data.files import DAYS, VALUES, saved, text, with_value, workbook

N = len(VALUES)
HOURS = pd.date_range("2024-03-30", periods=N + 1, freq="h")
NEWEST_FIRST = pd.DataFrame({"id": "a", "date": DAYS, "v": VALUES})[::-1]
STATES = np.random.default_rng(0).normal(size=(N, 3)).round(4)


def next_time(dataset):
    return dataset.times.at(np.array([len(dataset.values)]))[0]


def assert_values(dataset):
    np.testing.assert_array_equal(dataset.values[:, 0], VALUES)


def hearing(name):
    return lambda path, options: read_series(path, options, [name])


def mat(**variables):
    return saved(scipy.io.savemat, variables)


@pytest.mark.parametrize(
    "frame",
    [
        NEWEST_FIRST.convert_dtypes(dtype_backend="pyarrow"),
        NEWEST_FIRST.astype({"date": "date32[pyarrow]"}),
        NEWEST_FIRST.set_index(["id", "date"]),
        NEWEST_FIRST.set_index(DAYS[::-1].date)[["v"]],
    ],
    ids=["Arrow's types", "its days", "a level of the index", "an index without a name"],
)
def test_parquet_keeps_its_dates(read, frame):
    assert_values(dataset := read(saved(frame.to_parquet)))
    assert next_time(dataset) == pd.Timestamp("2024-02-10")


@pytest.mark.parametrize(("row", "minutes"), [(5, 10), (5, 40), (N - 1, 10), (19, -25)])
def test_a_stray_stamp_hides_no_hole(read, row, minutes):
    times = HOURS[:N] + pd.to_timedelta(24 * (np.arange(N) >= 20), "h")
    times += pd.to_timedelta(minutes * (np.arange(N) == row), "min")
    content = text(row="{d},{v}", days=times)

    with pytest.raises(InputError, match=r"line 21.*a gap of 24 values"):
        read(content)
    dataset = read(content, missing="interpolate")
    assert (dataset.n_missing, next_time(dataset)) == (24, HOURS[N] + pd.Timedelta(days=1))


def test_uneven_times_hide_no_hole(read):
    steps = np.random.default_rng(0).uniform(0.5, 1.5, N)
    assert read(text("time,y", "{d},{v}", days=steps.cumsum())).n_missing == 0
    steps[20] = 30
    with pytest.raises(InputError, match=r"line 21.*a gap of"):
        read(text("time,y", "{d},{v}", days=steps.cumsum()))


@pytest.mark.parametrize("zone", ["GMT+2", "UTC-5", "GMT+0530", "UTC+05:30", "CET", "CEST", "UTC"])
def test_a_zone_after_the_time_leaves_the_files_clock(read, zone):
    dataset = read(text(row=f"{{d}} {zone},{{v}}", days=HOURS[:N]))
    assert next_time(dataset).tz_localize(None) == HOURS[N]
    if zone == "GMT+2":
        assert next_time(dataset).utcoffset() == pd.Timedelta(hours=2)


@pytest.mark.parametrize("step", ["h", "D"])
@pytest.mark.parametrize("start", ["2024-03-30", "2024-10-26"])
def test_a_zones_name_may_change_in_summer(read, start, step):
    times = pd.date_range(start, periods=N + 1, freq=step, tz="Europe/Berlin")
    assert_values(dataset := read(text(row="{d:%F %T %Z},{v}", days=times[:N])))
    assert next_time(dataset) == times[N].tz_localize(None)


def test_counted_rows_are_said_to_be_so(read):
    dataset = read(text("N,A,Start,Increment,\nCount,Volt,-2.0e-03,5.0e-05,", "{i},{v},"))
    assert_values(dataset)
    assert "line 2 (no match for the columns" in dataset.notes[1]
    assert "Rows are counted" in dataset.notes[2]
    assert "task.time" in dataset.notes[2]


@pytest.mark.parametrize(
    ("epoch", "first", "step"), [("spreadsheet", 45292, 1), ("unix", 1704067200, 86400)]
)
def test_numbers_that_may_be_dates_come_with_the_option_that_makes_them_so(
    read, epoch, first, step
):
    content = text("id,date,flow", "{i},{d},{v}", days=first + step * np.arange(N))
    assert f"2024-01-01, add task.time_format={epoch}" in read(content).notes[1]
    assert next_time(read(content, time_format=epoch)) == pd.Timestamp("2024-02-10")


def test_fractions_of_a_second_belong_to_the_time(read):
    times = pd.date_range("2024-03-15 10:00", periods=N + 1, freq="250ms")
    row = "{v},{d:%m/%d/%Y,%T,0.%f}"
    dataset = read(text("Reading,Date,Time,Fractional Seconds", row, days=times[:N]))
    assert_values(dataset)
    assert next_time(dataset) == times[N]

    content = text("Reading,Date,Time,part", row, days=times[:N])
    with pytest.raises(InputError, match=r"task\.time=none\. If part names recordings"):
        read(content, columns="Reading")
    assert_values(read(content, columns="Reading", time="none"))


@pytest.mark.parametrize("name", ["Smu1.Time", "RelativeTime", "Uhr"])
def test_an_uneven_clock_is_no_state(read, name):
    seconds = np.random.default_rng(1).uniform(0.07, 0.1, N).cumsum()
    frame = pd.DataFrame({"Item": range(1, N + 1), name: seconds, "V": VALUES})
    dataset = read(frame.join(pd.DataFrame(STATES)).to_csv(index=False), hearing("V"))
    np.testing.assert_array_equal(dataset.values, STATES)
    assert any(note.startswith("Left out as") and name in note for note in dataset.notes)


@pytest.mark.parametrize("rows", [(7, 8, 30), range(1, 36, 3)])
def test_a_reading_out_of_range_is_a_gap(read, rows):
    dataset = read(with_value("-∞", *rows).replace("-∞", "∞", 1))
    assert np.flatnonzero(dataset.content.is_filled).tolist() == list(rows)


def test_a_word_among_numbers_gets_no_advice_on_decimals(read):
    with pytest.raises(InputError, match=r"'OVER' is not a number\. Correct it"):
        read(with_value("OVER", 7))


BEATS_S = 0.2 + 0.8 * np.arange(80)


@pytest.mark.parametrize(
    "row", ["{clock}\t{sample}\tN", "    {clock} {sample:8}     N    0", "{sample},{clock},0.7"]
)
@pytest.mark.parametrize("remark", ["", "\t(start"])
def test_beats_go_by_the_clock_and_not_by_the_sample(read, row, remark):
    lines = [
        row.format(clock=f"{s // 60:.0f}:{s % 60:06.3f}", sample=round(360 * s)) for s in BEATS_S
    ]
    lines[0] += remark.replace("\t", ",") if "," in row else remark
    np.testing.assert_allclose(read("\n".join(lines), read_events).content.times_s, BEATS_S)


FORMULAS = workbook(a=[["t", "raw", "v"], *([n, v, f"=B{n + 2}*2"] for n, v in enumerate(VALUES))])


def test_formulas_without_values_are_said_to_be_so(read):
    for options in ({}, {"columns": "v"}):
        with pytest.raises(InputError, match=r"\(v\): '=B2\*2' is a formula without a value"):
            read(FORMULAS, **options)
    assert_values(read(FORMULAS, columns="raw"))
    assert_values(read(workbook(a=[["v"], *([v] for v in VALUES), ["=SUM(A2:A41)"]])))


def test_formulas_with_values_are_read(read):
    def with_results(file):
        with zipfile.ZipFile(BytesIO(FORMULAS)) as source, zipfile.ZipFile(file, "w") as target:
            for name in source.namelist():
                xml = source.read(name).decode().replace("<v />", "<v/>").replace("<v></v>", "<v/>")
                for value in 2 * VALUES:
                    xml = xml.replace("<v/>", f"<v>{value}</v>", 1)
                target.writestr(name, xml)

    np.testing.assert_array_equal(read(saved(with_results), columns="v").values[:, 0], 2 * VALUES)


def test_other_sheets_are_named(read):
    dataset = read(workbook(about=[["Read me"]], levels=[[v] for v in VALUES]))
    assert "Left out the other sheets: about." in dataset.notes


def test_sound_has_no_markers_and_must_be_whole(read):
    samples = np.where(np.arange(N) == 7, 9999, VALUES).astype(np.int16)
    content = saved(scipy.io.wavfile.write, 8000, samples)

    np.testing.assert_array_equal(read(content).values[:, 0], samples)
    with pytest.raises(InputError, match="ends early"):
        read(content[:-20])


def matlab_object(name):
    """SciPy cannot write one. These are the elements of MATLAB's class 17, a datetime."""

    def element(kind, data):
        return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)

    words = b"".join(element(1, word) for word in (name, b"MCOS", b"datetime"))
    shape = element(6, struct.pack("<II", 13, 0)) + element(5, struct.pack("<II", 1, 1))
    reference = element(14, shape + element(1, b"") + element(6, bytes(4)))
    return element(14, element(6, struct.pack("<II", 17, 0)) + words + reference)


RECORD = {"t": np.arange(N) / 10, "y": VALUES, "unit": "V"}


@pytest.mark.parametrize(
    ("content", "name", "left_out"),
    [
        (saved(scipy.io.savemat, {"y": VALUES}, format="4"), "y", ""),
        (mat(rec=RECORD), "rec.y", "Left out rec.unit"),
        (mat(x=VALUES) + matlab_object(b"t") + matlab_object(b"s"), "x", "Left out t, s"),
    ],
    ids=["version 4", "a struct", "objects"],
)
def test_matlabs_variables_are_read_or_named(read, content, name, left_out):
    assert_values(dataset := read(content))
    assert dataset.summary()["columns"] == [name]
    assert left_out in dataset.notes[1]


def test_a_struct_is_as_likely_the_signal_as_a_vector(read):
    content = mat(rec=RECORD, weights=-VALUES)
    with pytest.raises(InputError, match=r"\(rec\.y, weights\)"):
        read(content)
    assert_values(read(content, sheet="rec"))


def test_a_workspace_keeps_its_input_beside_its_states(read):
    dataset = read(mat(u=VALUES, X=STATES, mask=np.ones(3)), hearing("u"))
    np.testing.assert_array_equal(dataset.values, STATES)
    np.testing.assert_array_equal(dataset.parts[0].inputs.values[:, 0], VALUES)
    assert "Left out mask" in dataset.notes[1]

    content = mat(u=np.tile(VALUES, 2), X=np.tile(STATES, (2, 1)), W=np.eye(50))
    with pytest.raises(InputError, match=r"task\.sheet=\[u,X\]"):
        read(content, hearing("u"))
    assert read(content, hearing("u"), sheet=["u", "X"]).values.shape == (2 * N, 3)
