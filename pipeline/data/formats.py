"""From a file's bytes to its table. The content decides the format, whatever the file is called."""

import bz2
import gzip
import io
import lzma
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any, Literal

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse
from scipy.io.matlab import MatlabOpaque, varmats_from_mat

from pipeline.core.errors import InputError, unknown_name
from pipeline.core.series import Array
from pipeline.data.layout import Row, laid_out
from pipeline.data.options import (
    MAX_COLUMNS,
    MAX_FILE_BYTES,
    MAX_UNPACKED_BYTES,
    Account,
    option,
    require_bytes,
    require_size,
)
from pipeline.data.table import Table, is_number, require_upright, require_width, table_of
from pipeline.data.text import text_rows

MIN_VARIABLE_ROWS = 40  # fewer train nothing


def read_table(content: bytes, account: Account) -> Table:
    for signature, (name, read) in _FORMATS.items():
        if re.match(signature, content, re.DOTALL):
            with _damage_told(name):
                return read(content, account)
    return laid_out(text_rows(content, account), account)


def read_matrices(content: bytes) -> dict[str, Any] | None:
    """Return a file's arrays and sparse matrices by their names, or None if it is a table."""
    file = io.BytesIO(content)
    with _damage_told("file of arrays; pickles are not read"):
        if content.startswith(b"\x93NUMPY"):
            return {"": np.load(file, allow_pickle=False)}
        if content.startswith(b"%%MatrixMarket"):
            return {"": scipy.io.mmread(file)}
        if any(re.match(s, content, re.DOTALL) for s, (_, r) in _FORMATS.items() if r is _read_mat):
            return _mat_variables(content)
        if not content.startswith(b"PK\x03\x04"):
            return None
        with zipfile.ZipFile(file) as archive:
            require_bytes(
                sum(m.file_size for m in archive.filelist), MAX_UNPACKED_BYTES, "unpacks to"
            )
            names = archive.namelist()
        if not all(name.endswith(".npy") for name in names):
            return None
        if {"format.npy", "shape.npy", "data.npy"} <= {*names}:
            return {"": scipy.sparse.load_npz(io.BytesIO(content))}
        with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
            return dict(arrays)


@contextmanager
def _damage_told(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # each library fails in its own ways on a damaged file
        raise InputError(f"this is no whole {name}. Save it again, or as CSV") from error


def _compressed(opener: Callable[[io.BytesIO], Any]) -> Callable[[bytes, Account], Table]:
    def read(content: bytes, account: Account) -> Table:
        with opener(io.BytesIO(content)) as stream:
            unpacked = stream.read(MAX_FILE_BYTES + 1)
        require_bytes(len(unpacked), MAX_FILE_BYTES, "unpacks to")
        return read_table(unpacked, account)

    return read


def _zipped(content: bytes, account: Account) -> Table:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        require_bytes(sum(m.file_size for m in archive.filelist), MAX_UNPACKED_BYTES, "unpacks to")
        names = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n]
        if "[Content_Types].xml" in names:
            return laid_out(_sheet_rows(content, account), account)
        if all(name.endswith(".npy") for name in names):
            return _read_npz(content, account)
        if len(names) > 1:
            raise InputError(f"this archive holds {len(names)} files. Unpack it, or save it as CSV")
        return _compressed(lambda _: archive.open(names[0]))(content, account)


def _refused(message: str) -> Callable[[bytes, Account], Table]:
    def read(content: bytes, account: Account) -> Table:
        raise InputError(message)

    return read


def _sheet_rows(content: bytes, account: Account) -> list[Row]:
    import openpyxl  # slow to import

    with warnings.catch_warnings(action="ignore"):  # of styles, which we do not read
        results, formulas = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)
            for data_only in (True, False)
        )
        sheet = _sheet(results.worksheets, account)
        rows = list(_rows(formulas[sheet.title]))
        if any(cell.startswith("=") for row in rows for cell in row.cells):
            rows = list(_rows(sheet, rows))
    rows = rows[account.options.skip_rows :]
    account.settle(sheet=sheet.title)
    blank, rows = [row for row in rows if not row.cells], [row for row in rows if row.cells]
    widths = {len(row.cells) for row in rows}
    is_stray = not account.options.transpose and min(widths, default=0) <= MAX_COLUMNS
    width = max((w for w in widths if w <= MAX_COLUMNS or not is_stray), default=0)
    require_size(len(rows), len(rows) * width)  # before any row is padded
    if beyond := [row.line for row in rows if len(row.cells) > width]:
        account.note(f"Left out what stands beyond column {MAX_COLUMNS:,}, as in line {beyond[0]}.")
    padded = [Row(line, cells[:width] + [""] * (width - len(cells))) for line, cells in rows]
    return sorted(padded + blank)


def _sheet(sheets: list[Any], account: Account) -> Any:
    by_name = {sheet.title: sheet for sheet in sheets}
    if account.options.sheet:
        if len(names := _chosen(list(by_name), account)) > 1:
            raise InputError("one sheet of a workbook is read. Name only one in task.sheet")
        return by_name[names[0]]
    tops = {name: [r.cells for r in islice(_rows(sheet), 100)] for name, sheet in by_name.items()}
    with_data = [
        name for name, rows in tops.items() if sum(any(map(is_number, c[:50])) for c in rows) > 5
    ]
    if len(with_data) > 1:
        raise InputError(
            f"several sheets hold numbers ({', '.join(with_data)}). Choose one, as in "
            f"{option('sheet', with_data[0])}"
        )
    chosen = [*with_data, *by_name][0]
    if others := [name for name, rows in tops.items() if any(rows) and name != chosen]:
        account.note(f"Left out the other sheets: {', '.join(others)}.")
    return by_name[chosen]


def _rows(sheet: Any, formulas: Sequence[Row] = ()) -> Iterator[Row]:
    """Yield a row for each line. A formula whose result was not saved stands for itself."""
    sheet.reset_dimensions()  # some programs state them wrongly
    n_rows = n_values = 0
    for line, stored in enumerate(sheet.iter_rows(), 1):
        cells = [_text(cell.value) for cell in stored]
        for n, formula in enumerate(formulas[line - 1].cells if formulas else ()):
            if stored[n].value is None and stored[n].data_type != "str":  # else its result is ""
                cells[n] = formula
        while cells and not cells[-1]:
            cells.pop()
        # A blank row counts as a value, since a sheet may claim any number of them.
        require_size(n_rows := n_rows + bool(cells), n_values := n_values + max(1, len(stored)))
        yield Row(line, cells)


def _text(value: Any) -> str:
    text = "" if value is None else str(getattr(value, "text", value)).strip()  # an array formula
    # A stored 2.004 is a decimal for certain. A fourth digit says so to the parser.
    return f"{text}0" if isinstance(value, float) and re.search(r"\.\d{3}$", text) else text


def _read_npy(content: bytes, account: Account) -> Table:
    return _table({"": np.load(io.BytesIO(content), allow_pickle=False)}, account)


def _read_npz(content: bytes, account: Account) -> Table:
    with np.load(io.BytesIO(content), allow_pickle=False) as archive:
        return _table({name: archive[name] for name in _chosen(list(archive), account)}, account)


def _mat_variables(content: bytes) -> dict[str, Any]:
    files = [io.BytesIO(content)]
    if content.startswith(b"MATLAB"):
        _require_small_when_unpacked(content)
        files = [file for _, file in varmats_from_mat(files[0])]  # SciPy calls each object "None"
    variables: dict[str, Any] = {}
    for file in files:
        variables.update(_fields(scipy.io.loadmat(file, simplify_cells=True)))
    return variables


def _read_mat(content: bytes, account: Account) -> Table:
    variables = _mat_variables(content)
    numeric = [
        name
        for name, value in variables.items()
        if isinstance(value, np.ndarray) and value.dtype.kind in "biufc"
    ]
    if not account.options.sheet:
        _note_variables(
            [name for name in variables if name not in numeric], "not arrays of numbers", account
        )
    return _table({name: variables[name] for name in _chosen(numeric, account)}, account)


def _require_small_when_unpacked(content: bytes) -> None:
    """SciPy tells the size of no struct before it has unpacked it."""
    order: Literal["little", "big"] = "little" if content[126:128] == b"IM" else "big"
    position, n_bytes = 128, 0
    while position < len(content):
        kind, size = (int.from_bytes(content[n : n + 4], order) for n in (position, position + 4))
        if kind == 15:  # compressed, and it begins with its own kind and size
            start = zlib.decompressobj().decompress(content[position + 8 : position + 4096], 8)
            n_bytes += int.from_bytes(start[4:], order)
        position += 8 + size
    require_bytes(n_bytes, MAX_UNPACKED_BYTES, "unpacks to")


def _fields(struct: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield the variables, and the fields of structs under names such as ``rec.y``."""
    for name, value in struct.items():
        if isinstance(value, dict):
            yield from _fields(value, f"{prefix}{name}.")
        elif isinstance(value, MatlabOpaque) and name == "None":
            yield value[0][0].decode(), value
        elif not name.startswith("__"):
            yield prefix + name, value


def _read_parquet(content: bytes, account: Account) -> Table:
    from pyarrow import parquet

    file = parquet.ParquetFile(io.BytesIO(content))
    about = file.metadata
    groups = [about.row_group(number) for number in range(about.num_row_groups)]
    chunks = [group.column(number) for group in groups for number in range(group.num_columns)]
    require_width(about.num_columns)
    require_size(about.num_rows, sum(chunk.num_values for chunk in chunks))
    require_bytes(sum(group.total_byte_size for group in groups), MAX_UNPACKED_BYTES, "unpacks to")
    if not about.num_rows:
        raise InputError("it holds no numbers")
    return table_of(file.read().to_pandas())


def _read_wav(content: bytes, account: Account) -> Table:
    """The samples stay as they are stored. Their times follow the channels, as a last column."""
    n_stated = int.from_bytes(content[4:8], "little")  # a stream states the most that it can
    if len(content) < n_stated < 2**31 - 2**16:
        raise InputError(
            f"the file ends early, after {len(content):,} of its {n_stated + 8:,} bytes. Copy it "
            "again, or save what is left with a sound editor"
        )
    with warnings.catch_warnings(action="ignore"):  # of tags, which we do not read
        rate_hz, samples = scipy.io.wavfile.read(io.BytesIO(content))
    require_size(len(samples), samples.size)
    account.settle(missing="keep")  # sound has no markers
    return table_of(pd.DataFrame(samples).assign(time_s=np.arange(len(samples)) / rate_hz))


def _chosen(names: list[str], account: Account) -> list[str]:
    """Return what task.sheet names, by default all. A struct stands for its fields."""
    chosen = []
    for choice in account.options.sheet or range(len(names)):
        if isinstance(choice, int) and 0 <= choice < len(names):
            chosen.append(names[choice])
        elif str(choice) in names:
            chosen.append(str(choice))
        elif fields := [name for name in names if name.startswith(f"{choice}.")]:
            chosen += fields
        else:
            raise unknown_name("task.sheet", choice, names)
    return chosen


def _note_variables(names: list[str], reason: str, account: Account) -> None:
    if names:
        account.note(f"Left out {', '.join(names)} ({reason}).")


def _table(variables: Mapping[str, Array], account: Account) -> Table:
    """Set the variables side by side, without settings such as a sampling rate or a mask."""
    require_size(0, sum(array.size for array in variables.values()))
    lengths = {name: max(a.shape, default=1) if a.size else 0 for name, a in variables.items()}
    has_series = max(lengths.values(), default=0) >= MIN_VARIABLE_ROWS
    short = [name for name, n in lengths.items() if n < (MIN_VARIABLE_ROWS if has_series else 2)]
    _note_variables(short, "too short for a series", account)
    frames = {name: _frame(name, a, account) for name, a in variables.items() if name not in short}
    if not frames:
        raise InputError("it holds no array of numbers")
    if len({len(frame) for frame in frames.values()}) > 1:
        listed = ", ".join(f"{name}: {len(frame)}" for name, frame in frames.items())
        longest = max(map(len, frames.values()))
        raise InputError(
            f"its variables differ in length ({listed}). Choose some of one length, as in "
            f"{option('sheet', [name for name, frame in frames.items() if len(frame) == longest])}"
        )
    require_width(sum(frame.shape[1] for frame in frames.values()))
    return table_of(pd.concat(frames.values(), axis=1))


def _frame(name: str, array: Array, account: Account) -> pd.DataFrame:
    array, fields = array.squeeze(), array.dtype.names
    kinds = {array.dtype[field].kind for field in fields} if fields else {array.dtype.kind}
    if array.ndim > (1 if fields else 2) or not kinds <= set("biufMU"):
        advice = ". Choose other variables with task.sheet" if name else ""
        raise InputError(
            f"{name or 'it'} holds {array.dtype} with the shape {array.shape}, and real numbers "
            f"with the shape (time,) or (time, channel) are needed{advice}"
        )
    array = array.astype(array.dtype.newbyteorder("="), copy=False)
    if array.ndim == 2:
        array = array.T if account.options.transpose else array
        require_upright(len(array), array.shape[1], account.options)
        require_width(array.shape[1])
        account.settle(transpose=bool(account.options.transpose))
    require_size(len(array), 0)
    frame = pd.DataFrame(array)
    if fields or not name:
        return frame
    return frame.add_prefix(f"{name}_") if array.ndim == 2 else frame.set_axis([name], axis=1)


_FORMATS: dict[bytes, tuple[str, Callable[[bytes, Account], Table]]] = {
    b"\x93NUMPY": (".npy array of numbers; pickles are not read", _read_npy),
    b"MATLAB 5": (".mat file", _read_mat),
    rb"MATLAB 7\.3": (".mat file", _refused("this is MATLAB's format 7.3. Save it with -v7")),
    # Version 4 begins with a type, a shape, whether it is complex, and the length of a name.
    rb"(.\0{3}.{8}[\0\1]\0{3}.\0{3}|\0\0.{10}\0{3}[\0\1]\0{3}.)[A-Za-z]": (".mat file", _read_mat),
    b"PAR1\x15": ("Parquet file", _read_parquet),
    b"RIFF": (".wav file", _read_wav),
    b"PK\x03\x04": (".xlsx workbook, .npz of numbers or .zip archive", _zipped),
    b"\x1f\x8b": (".gz file", _compressed(gzip.open)),
    b"BZh": (".bz2 file", _compressed(bz2.open)),
    b"\xfd7zXZ": (".xz file", _compressed(lzma.open)),
    b"\xd0\xcf\x11\xe0": (
        "workbook",
        _refused("this is an .xls or a locked workbook. Save it as .xlsx or CSV"),
    ),
}
