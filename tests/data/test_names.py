"""Each name gets its own values or a refusal, and never those of another column."""

from contextlib import suppress

import numpy as np
import pytest

from pipeline.core.errors import InputError
from tests.data.files import VALUES, text, workbook

NAMES = ["left", "right", "upper", "lower"]


def random_table(rng):
    """Return a file in a random layout, and the values under each of its names."""

    def chance(probability=0.25):
        return rng.random() < probability

    names = NAMES[: rng.integers(2, 5)]
    truth = {name: np.round(rng.normal(10 * n, 1, 12), 2) for n, name in enumerate(names)}
    separator = rng.choice([",", ";", "\t", "|", " ", "   ", "workbook"])
    is_padded, is_text = separator.startswith(" "), separator != "workbook"
    mark = "," if separator in (";", "\t") and chance() else "."
    header, units = list(names), ["V"] * len(names)
    rows = [[str(truth[name][n]).replace(".", mark) for name in names] for n in range(12)]

    def add_column(name, cells, place):
        for row, cell in zip(rows, cells, strict=True):
            row.insert(place, cell)
        if name is not None or not is_text:  # None leaves not even an empty cell
            header.insert(place, name or "")
            units.insert(place, "s" if name else "")

    stamps = [
        [str(n + 1) for n in range(12)],
        [f'"{n + 1}"' for n in range(12)],
        [f"0{mark}{n:02}" for n in range(12)],
        [f"2024-01-{n + 13}" for n in range(12)],
        [f"r{n}" for n in range(12)],
    ][rng.integers(5)]
    if chance(0.7):
        add_column(rng.choice(["time", None] if is_padded else ["time", "", None]), stamps, 0)
    if len(header) == len(rows[0]) and chance():  # with a column unnamed at each end, nothing tells
        add_column(None, [["ok"] * 12, [str(90 + n % 5) for n in range(12)]][rng.integers(2)], 99)
    elif len(header) == len(rows[0]) and chance():
        header, units = [*header, "Comment"], [*units, "-"]
    if is_text and not is_padded:
        ends = [[[], [""]][chance()] for _ in range(2)]
        header, units = header + ends[0], units + ends[0]
        rows = [row + ends[1] for row in rows]
    above = [[], [["Run 7"]], [["Bench test"], []], [["Gain =", "OFF"], []]][rng.integers(4)]
    heading = [header, units] if chance() else [header]
    if is_text and len(heading) == 1 and chance():
        heading = [[f"{rng.choice(['# ', '#', '% ', '# Columns: '])}{header[0]}", *header[1:]]]
    lines = above + heading + rows + ([["End of data"]] if chance() else [])
    if not is_text:
        return workbook(data=lines), truth
    content = rng.choice(["\n", "\r\n"]).join(map(separator.join, lines))
    return content.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])), truth


def answers(read, content, name):
    for side in ("left", "right"):
        with suppress(InputError):
            yield read(content, columns=name, align_names=side).values[:, 0].tolist()


def test_no_layout_gives_a_name_the_values_of_another(read):
    n_tables, n_read = 200, 0
    for rng in map(np.random.default_rng, range(n_tables)):
        content, truth = random_table(rng)
        values = truth[name := str(rng.choice(list(truth)))].tolist()
        try:
            assert read(content, columns=name).values[:, 0].tolist() == values, (name, content)
            n_read += 1
        except InputError as refusal:  # a question counts if one of its two answers is right
            n_read += "Say whether" in str(refusal) and values in answers(read, content, name)
    assert n_read > 0.8 * n_tables  # refusing all would also be safe


LAYOUTS = {
    "rows end in a comma": text("time,left,right", "{i}.5,{v},7.{i},"),
    "in two": text("time,left,right", "{i}.5,{v},7.{i},,"),
    "all but one": text("time,left,right", "{i}.5,{v},7.{i},").replace("7.3,", "7.3"),
    "rows begin with one": text("left,right", ",{v},7.{i}"),
    "a blank corner": text(",left,P2,P3\r\ns,V,V,V", "{i}e-06,{v},7.{i},-2.{i}, \r"),
    "R's row names": text('"left" "right"', '"{i}" {v} 7.{i}'),
    "one name for a date and a time": text("stamp left", "{d:%F %T} {v}"),
    "names in a comment": text("# Rate:= 50\n# Names:= left\tpitch\tyaw", "{v}\t7.{i}\t-2.{i}"),
    "as pandas prints it": text("     left  right", "{i:<2} {v}  7.{i}"),
    "a unit is lacking": text("t,left,right\ns,V", "{i},{v},7.{i}"),
    "only the units end in a comma": text("t,left,right\ns,V,V,", "{i},{v},7.{i},"),
    "between spaces": text("# Columns: left pitch", "{v} 7.{i}"),
    "an empty column for the time": text(
        "LabVIEW Measurement\t\nX_Columns\tNo\n***End_of_Header***\t\n\t\nChannels\t2\t\t\n"
        "X0\t0\t0\t\nDelta_X\t0.01\t0.01\t\n***End_of_Header***\t\t\t\n"
        "X_Value\tleft\tstrain\tComment",
        "\t{v}\t2.{i}",
    ),
    "remarks without a name": text("t,left", "{i},{v},").replace("\n3,1169.34,", "\n3,1169.34,hot"),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_empty_cells_tell_where_the_names_belong(read, name):
    np.testing.assert_array_equal(read(LAYOUTS[name], columns="left").values[:, 0], VALUES)


@pytest.mark.parametrize(
    ("header", "row", "side"),
    [
        ("left,right", "{i},{v},7.{i}", "right"),
        ("left,right,", "{i},{v},7.{i}", "right"),
        (",left,right", "{v},7.{i}", "right"),
        ("time,left", "{i},{v},7.{i}", "left"),
        ("time,left,right", "{v},7.{i}", "right"),
        ("time,left,right", "{i},{v}", "left"),
    ],
)
def test_where_nothing_tells_the_user_does(read, header, row, side):
    with pytest.raises(InputError, match=rf"line 1.*task\.align_names={side}"):
        read(text(header, row), columns="left")
    dataset = read(text(header, row), columns="left", align_names=side)
    np.testing.assert_array_equal(dataset.values[:, 0], VALUES)


@pytest.mark.parametrize("setting", ['"Filter = ","OFF","OFF"', "Filter,low,high"])
def test_settings_as_wide_as_the_data_name_nothing(read, setting):
    header = f'"Points =",80,\n"Gain = ",10,1\n{setting}\n"Time (s)","Level (V)","Level (V)"'
    dataset = read(text(header, "{i},{v},7.{i}"), columns=1)
    assert dataset.summary()["columns"] == ["Level (V)"]
    np.testing.assert_array_equal(dataset.values[:, 0], VALUES)
