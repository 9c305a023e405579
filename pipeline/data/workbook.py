"""From the bytes of an .xlsx file to rows of cells."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime
from itertools import islice
from typing import Any

import openpyxl

from pipeline.core.errors import InputError, unknown_name
from pipeline.data.cells import is_number
from pipeline.data.delimited import Row
from pipeline.data.reading import MAX_FILE_BYTES, Reading

MAX_UNPACKED_BYTES = 4 * MAX_FILE_BYTES


def workbook_rows(content: bytes, reading: Reading) -> Iterator[Row]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as packed:
            if (size := sum(part.file_size for part in packed.infolist())) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"it unpacks to {size / 1e6:,.0f} MB, and the limit is "
                    f"{MAX_UNPACKED_BYTES / 1e6:.0f} MB. Save the columns that you need as CSV"
                )
        with warnings.catch_warnings(action="ignore"):  # of styles, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            yield from _rows(_sheet(book.worksheets, reading.sheet))
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in its zip, its XML or its values
        raise InputError("this is no whole .xlsx workbook. Save it again, or as CSV") from error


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
        if sum(any(map(is_number, row.cells)) for row in islice(_rows(sheet), 100)) > 5
    ]
    if len(with_data) > 1:
        names = ", ".join(sheet.title for sheet in with_data)
        raise InputError(f"several sheets hold numbers ({names}). Choose one with task.sheet")
    return (with_data or sheets)[0]


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state them wrongly
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells = [_text(value) for value in values]
        if any(cells) and not cells[0].startswith("# "):
            yield Row(line, cells)


def _text(value: Any) -> str:
    if isinstance(value, datetime):
        return value.isoformat(" ", "microseconds")
    return "" if value is None else str(value).strip()
