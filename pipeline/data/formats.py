"""From a file's bytes to its table. The content decides the format, whatever the file is called."""

import bz2
import gzip
import io
import lzma
import math
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import scipy.io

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


def read_table(content: bytes, account: Account) -> Table:
    for signature, (name, read) in _FORMATS.items():
        if content.startswith(signature):
            with _damage_told(name):
                return read(content, account)
    return laid_out(text_rows(content, account), account)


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
            return laid_out(sheet_rows(content, account), account)
        if all(name.endswith(".npy") for name in names):
            return read_npz(content, account)
        if len(names) > 1:
            raise InputError(f"this archive holds {len(names)} files. Unpack it, or save it as CSV")
        return _compressed(lambda _: archive.open(names[0]))(content, account)


def _refused(message: str) -> Callable[[bytes, Account], Table]:
    def read(content: bytes, account: Account) -> Table:
        raise InputError(message)

    return read


def sheet_rows(content: bytes, account: Account) -> list[Row]:
    import openpyxl  # slow to import

    with warnings.catch_warnings(action="ignore"):  # of styles, which we do not read
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheet = _sheet(book.worksheets, account.options.sheet)
        rows = [row for row in _rows(sheet) if row.line > (account.options.skip_rows or 0)]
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


def _sheet(sheets: list[Any], choice: int | str | None) -> Any:
    by_name = {sheet.title: sheet for sheet in sheets}
    if isinstance(choice, int) and 0 <= choice < len(sheets):
        return sheets[choice]
    if choice is not None:
        if str(choice) not in by_name:
            raise unknown_name("task.sheet", choice, by_name)
        return by_name[str(choice)]
    with_data = [
        sheet
        for sheet in sheets
        if sum(any(map(is_number, row.cells[:50])) for row in islice(_rows(sheet), 100)) > 5
    ]
    if len(with_data) > 1:
        raise InputError(
            f"several sheets hold numbers ({', '.join(sheet.title for sheet in with_data)}). "
            f"Choose one, as in {option('sheet', with_data[0].title)}"
        )
    return (with_data or sheets)[0]


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state them wrongly
    n_rows = n_values = 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells = [_text(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        # A blank row counts as a value, since a sheet may claim any number of them.
        require_size(n_rows := n_rows + bool(cells), n_values := n_values + max(1, len(values)))
        yield Row(line, cells)


def _text(value: Any) -> str:
    text = "" if value is None else str(value).strip()
    # A stored 2.004 is a decimal for certain. A fourth digit says so to the parser.
    return f"{text}0" if isinstance(value, float) and re.search(r"\.\d{3}$", text) else text


_NOT_NUMERIC_IN_MATLAB = {"char", "cell", "struct", "object", "sparse", "function", "opaque"}


def read_npy(content: bytes, account: Account) -> Table:
    return _table({"": np.load(io.BytesIO(content), allow_pickle=False)}, account)


def read_npz(content: bytes, account: Account) -> Table:
    with np.load(io.BytesIO(content), allow_pickle=False) as archive:
        return _table({name: archive[name] for name in _chosen(list(archive), account)}, account)


def read_mat(content: bytes, account: Account) -> Table:
    listed = scipy.io.whosmat(io.BytesIO(content))
    shapes = {name: shape for name, shape, kind in listed if kind not in _NOT_NUMERIC_IN_MATLAB}
    names = _chosen(list(shapes), account)
    require_size(0, sum(math.prod(shapes[name]) for name in names))
    variables = scipy.io.loadmat(io.BytesIO(content), variable_names=names)
    return _table({name: variables[name] for name in names}, account)


def read_parquet(content: bytes, account: Account) -> Table:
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


def read_wav(content: bytes, account: Account) -> Table:
    """The samples stay as they are stored. Their times follow the channels, as a last column."""
    with warnings.catch_warnings(action="ignore"):  # of tags, which we do not read
        rate_hz, samples = scipy.io.wavfile.read(io.BytesIO(content))
    require_size(len(samples), samples.size)
    return table_of(pd.DataFrame(samples).assign(time_s=np.arange(len(samples)) / rate_hz))


def _chosen(names: list[str], account: Account) -> list[str]:
    if (choice := account.options.sheet) is None:
        return names
    if isinstance(choice, int) and 0 <= choice < len(names):
        return [names[choice]]
    if str(choice) not in names:
        raise unknown_name("task.sheet", choice, names)
    return [str(choice)]


def _table(variables: Mapping[str, Array], account: Account) -> Table:
    """Set the variables side by side. Single values, such as a sampling rate, are left out."""
    require_size(0, sum(array.size for array in variables.values()))
    frames = {name: _frame(name, a, account) for name, a in variables.items() if a.size > 1}
    if not frames:
        raise InputError("it holds no array of numbers")
    if len({len(frame) for frame in frames.values()}) > 1:
        lengths = ", ".join(f"{name}: {len(frame)}" for name, frame in frames.items())
        longest = max(frames, key=lambda name: frames[name].size)
        raise InputError(
            f"its variables differ in length ({lengths}). Choose one, as in "
            f"{option('sheet', longest)}"
        )
    require_width(sum(frame.shape[1] for frame in frames.values()))
    return table_of(pd.concat(frames.values(), axis=1))


def _frame(name: str, array: Array, account: Account) -> pd.DataFrame:
    array, fields = array.squeeze(), array.dtype.names
    kinds = {array.dtype[field].kind for field in fields} if fields else {array.dtype.kind}
    if array.ndim > (1 if fields else 2) or not kinds <= set("biufMU"):
        raise InputError(
            f"{name or 'it'} holds {array.dtype} with the shape {array.shape}, and real numbers "
            "with the shape (time,) or (time, channel) are needed"
            + ". Choose another variable with task.sheet"
            * bool(name)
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
    b"\x93NUMPY": (".npy array of numbers; pickles are not read", read_npy),
    b"MATLAB 5": (".mat file", read_mat),
    b"MATLAB 7.3": (".mat file", _refused("this is MATLAB's format 7.3. Save it with -v7")),
    b"PAR1\x15": ("Parquet file", read_parquet),
    b"RIFF": (".wav file", read_wav),
    b"PK\x03\x04": (".xlsx workbook, .npz of numbers or .zip archive", _zipped),
    b"\x1f\x8b": (".gz file", _compressed(gzip.open)),
    b"BZh": (".bz2 file", _compressed(bz2.open)),
    b"\xfd7zXZ": (".xz file", _compressed(lzma.open)),
    b"\xd0\xcf\x11\xe0": (
        "workbook",
        _refused("this is an .xls or a locked workbook. Save it as .xlsx or CSV"),
    ),
}
