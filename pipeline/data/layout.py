"""Where the data begin and end among a file's rows, and which rows name the columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from pipeline.core.errors import InputError
from pipeline.data.options import MAX_HEADING_ROWS, Account, ReadOptions
from pipeline.data.table import (
    SAMPLE_ROWS,
    Column,
    Table,
    holds_value,
    is_date,
    is_gap,
    is_number,
    require_upright,
    require_width,
    unit_of,
)

COMMENT = re.compile(r"\s*(#(?!N/?[AV]|[A-Z/0]+!)|%|//|```|\\(?!\S))+")
MAX_HEADER_ROWS = 3
_LABEL = re.compile(r"[\w ]+(:=?|=)(\s|$)")
_REMARKS = re.compile(r"(?i)(comment|remark|note|annotation|event|marker|aux)s?")
_SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum|summe|mean|average|avg|median|std|sd|st(d ?)?dev|var(iance)?"
    r"|min(imum)?|max(imum)?|count|合計|平均)[.:]?",
    re.IGNORECASE,
)


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Shape:
    """What most rows look like: their width, and the columns in which they hold values."""

    width: int
    valued: list[int]

    @staticmethod
    def of(rows: list[Row]) -> "Shape":
        sample = [row.cells for row in rows[:: 1 + len(rows) // SAMPLE_ROWS]]
        sample = [cells for cells in sample if any(map(holds_value, cells[:50]))]
        if not (sample := [cells for cells in sample if not COMMENT.match(cells[0])] or sample):
            raise InputError("it holds no numbers")
        width = Counter(map(len, sample)).most_common(1)[0][0]
        columns = list(zip(*(cells for cells in sample if len(cells) == width), strict=True))
        valued = [n for n, c in enumerate(columns) if 2 * sum(map(holds_value, c)) >= len(c)]
        return Shape(width, valued or [n for n, c in enumerate(columns) if _is_sparse(c)])

    def values(self, row: Row) -> list[str]:
        """Return what the row has where values belong, without gaps."""
        return [c for n in self.valued if n < len(row.cells) and not is_gap(c := row.cells[n])]

    def filled(self, rows: list[Row]) -> list[int]:
        """Return the columns in which any row of data has something."""
        return [
            n
            for n in range(self.width)
            if any(n < len(row.cells) and row.cells[n] and self.is_data(row) for row in rows)
        ]

    def is_comment(self, row: Row) -> bool:
        """In a column of labels, #3 is a label."""
        if not (mark := COMMENT.match(row.cells[0])):
            return False
        is_label = 0 not in self.valued and row.cells[0][mark.end() :][:1].strip()
        return not (is_label and len(row.cells) == self.width and self._is_valued(row))

    def is_data(self, row: Row) -> bool:
        if self.is_comment(row) or 2 * len(row.cells) <= self.width:
            return False
        if self.values(row):
            return self._is_valued(row)
        # NaN is a missing value, but dashes are a rule, and empty cells belong to a heading.
        return any(re.search("[a-zA-Z]", row.cells[n]) for n in self.valued if n < len(row.cells))

    def _is_valued(self, row: Row) -> bool:
        are_values = [holds_value(cell) for cell in self.values(row)]
        return any(are_values[:1]) and 2 * sum(are_values) >= len(are_values)


def _is_sparse(cells: Sequence[str]) -> bool:
    return all(is_gap(cell) or holds_value(cell) for cell in cells)


def laid_out(rows: list[Row], account: Account) -> Table:
    options = account.options
    blank = [row for row in rows if not any(row.cells)]
    rows = [row for row in rows if any(row.cells)]
    if options.transpose:
        rows, blank = _transposed(rows, account), []
    shape = Shape.of(rows)
    start = _start(rows, shape)
    header = _header(rows[:start], rows[start:], shape, account)
    if not header and options.header is not False and _is_header(rows[start:], shape, options):
        header, start = [rows[start]], start + 1
    if not header:
        require_upright(len(rows) - start, shape.width, options)
    require_width(shape.width)
    stop = _end(rows, start, shape, account)
    body = _body(rows[start:stop], header, shape, account)
    if options.skip_rows is None and not options.transpose:
        _require_clear_start(header, body, shape)
        account.settle(skip_rows=min(row.line for row in [*header, body[0]]) - 1)
    account.settle(header=bool(header))
    between = [row for row in rows[:start] if header and row.line > header[0].line]
    _note_left_out(between, "between the names and the data", account)
    body = _with_blank_rows(body, blank, account)
    lines = pd.Index([row.line for row in body])
    names = [row.cells for row in header if options.header is not False]
    return Table(
        [
            Column(n, tuple(c[n] for c in names if c[n]), _cells(cells, lines, account))
            for n, cells in enumerate(zip(*(row.cells for row in body), strict=True))
        ]
    )


def _start(rows: list[Row], shape: Shape) -> int:
    """Return where the data begin."""
    # Where they leave the first column empty, what stands in it above them are settings and names.
    n_labelled = next((n for n, row in enumerate(rows) if not row.cells[0]), 0)
    is_empty_below = not any(row.cells[0] for row in rows[n_labelled:][:MAX_HEADER_ROWS])
    if 0 in shape.valued or not is_empty_below or shape.is_data(rows[n_labelled - 1]):
        n_labelled = 0
    first = n_labelled if 2 * n_labelled < len(rows) else 0
    if (
        start := next((n for n in range(first, len(rows)) if shape.is_data(rows[n])), None)
    ) is None:
        raise InputError(
            "no column holds mostly numbers. If they are cut wrongly, set task.separator"
        )
    return start


def _transposed(rows: list[Row], account: Account) -> list[Row]:
    width = max((len(row.cells) for row in rows if not COMMENT.match(row.cells[0])), default=0)
    is_whole = [2 * len(r.cells) > width and not COMMENT.match(r.cells[0]) for r in rows]
    whole = [r.cells for r, fits in zip(rows, is_whole, strict=True) if fits]
    others = [row for row, fits in zip(rows, is_whole, strict=True) if not fits]
    _note_left_out(others, "not of the table", account)
    columns = zip(*(cells + [""] * (width - len(cells)) for cells in whole), strict=True)
    return [Row(line, list(cells)) for line, cells in enumerate(columns, 1) if any(cells)]


def _end(rows: list[Row], start: int, shape: Shape, account: Account) -> int:
    """Return where the data stop, above totals, statistics and sources."""
    if (n_skipped := account.options.skip_footer) is not None:
        return max(start, len(rows) - n_skipped)
    # Labels such as r1, r2… number the data, so that a row with a word there is something else.
    above = rows[start : start + min(SAMPLE_ROWS, (len(rows) - start) * 3 // 4)]
    is_numbered = len(above) > 10 and all(re.search(r"\d", row.cells[0]) for row in above)

    # A word that a recording's rows share is a label, such as the class "average".
    sharing = [*rows[-3:], rows[start]] if account.options.group is None else rows[-3:]
    labels = set.intersection(*({*row.cells} for row in sharing))

    def is_footer(row: Row) -> bool:
        if not shape.is_data(row):
            return True
        is_unlike = is_numbered and row.cells[0].isalpha() and 0 not in shape.valued
        is_timed = len(shape.values(row)) == len(shape.valued) > 1 and shape.valued[0] == 0
        return is_unlike or (not is_timed and any(map(_SUMMARY.fullmatch, {*row.cells} - labels)))

    stop = len(rows)
    while stop > start + 1 and is_footer(rows[stop - 1]):
        stop -= 1
    account.settle(skip_footer=len(rows) - stop)
    _note_left_out(rows[stop:], "below the data", account)
    return stop


def _body(rows: list[Row], header: list[Row], shape: Shape, account: Account) -> list[Row]:
    body, comments, repeats, remarked, width = [], [], [], [], shape.width
    headings = [[name for name in heading.cells if name] for heading in header]
    is_padded = account.settled.get("separator") in ("space", "aligned")
    n_used = 1 + max(shape.filled(rows), default=0)
    for row in rows:
        if shape.is_comment(row):
            comments.append(row)
        elif any(list(filter(None, row.cells[:width])) == names for names in headings):
            repeats.append(row)
        elif len(row.cells) == width:
            body.append(row)
        elif len(row.cells) < n_used or any(map(holds_value, row.cells[width:])):
            raise _misfit(row, width)
        else:
            cells = (row.cells + [""] * width)[:width]
            if any(row.cells[width:]):
                # Between spaces, a label of two words would have moved the values.
                if is_padded and [n for n, c in enumerate(cells) if holds_value(c)] != shape.valued:
                    raise _misfit(row, width)
                remarked.append(row)
            body.append(Row(row.line, cells))
    _note_left_out(comments, "comments", account)
    _note_left_out(repeats, "repeats of the header", account)
    if remarked:
        account.note(f"Left out remarks after the last column, as in line {remarked[0].line}.")
    if not body:
        raise InputError("it holds a header, and no rows below it")
    return body


def _misfit(row: Row, width: int) -> InputError:
    return InputError(
        f"line {row.line}, column {min(width, len(row.cells))}: this row has {len(row.cells)} "
        f"cells, and the others have {width}. Write NA for a missing value, name the separator "
        "with task.separator, or pass over it with task.skip_rows or task.skip_footer"
    )


def _with_blank_rows(body: list[Row], blank: list[Row], account: Account) -> list[Row]:
    """In a single column an empty line is a gap, unless the whole file is double-spaced."""
    within = [row for row in blank if body[0].line < row.line < body[-1].line]
    has_gaps = len(body[0].cells) == 1 and len(within) < len(body) - 1
    _note_left_out([row for row in within if row.cells or not has_gaps], "blank", account)
    gaps = [Row(row.line, [""]) for row in within if has_gaps and not row.cells]
    return sorted(body + gaps)


def _cells(cells: Sequence[str], lines: pd.Index, account: Account) -> pd.Series:
    """Return a column's cells, without a unit that is typed beside every number."""
    unit = unit_of(next((cell for cell in cells if not is_gap(cell)), ""))
    if unit and all(cell.endswith(unit) or is_gap(cell) for cell in cells):
        account.note(f"Read numbers such as '{cells[0]}' without their unit.")
        cells = [cell.removesuffix(unit) for cell in cells]
    return pd.Series(cells, lines, object)


def _note_left_out(rows: list[Row], reason: str, account: Account) -> None:
    if rows:
        lines = ", ".join(str(row.line) for row in rows[:5]) + (", …" if rows[5:] else "")
        count = "line" if len(rows) == 1 else f"{len(rows)} lines:"
        account.note(f"Left out {count} {lines} ({reason}).")


def _header(above: list[Row], below: list[Row], shape: Shape, account: Account) -> list[Row]:
    """Return the rows that head the columns: the names first, and then units and the like."""
    above = [row for row in above if not all(re.fullmatch(r"[-=:_ ]*", c) for c in row.cells)]
    has_row_names = account.settled.pop("align_names", None) is not None  # seen in the text
    if not above:
        return []
    nearest, is_comment = above[-1], shape.is_comment(above[-1])
    names = _uncommented(nearest.cells, shape, account) if is_comment else nearest.cells
    sides = _sides(names, below, shape, account) if any(names) else {}
    filled, options = shape.filled(below), account.options
    full = [
        row
        for row in above[-2:-1]
        if _n_slots(row.cells) == filled[-1] + 1 and all(row.cells[n] for n in filled)
    ]
    if len(sides) > 1 and full and full[0].line + 1 == nearest.line and not options.align_names:
        return _header(above[:-1], below, shape, account)  # these are units, and some are lacking
    is_told = has_row_names and len(sides) > 1 and len(names) == shape.width - 1
    if side := options.align_names or ("right" if is_told else None):
        sides = {side: _shift(side, names, filled)} if any(names) else {}
        account.settle(align_names=side)
    n_names = len(list(filter(None, names)))
    goes_by_number = options.header is False or {*map(type, options.columns or [])} == {int}
    if len(sides) > 1 and n_names > 1 and not is_comment and not goes_by_number:
        raise InputError(
            f"line {nearest.line}, column 0: these {n_names} names do not match the "
            f"{len(filled)} columns of values. Say whether the first name belongs to "
            "the first column, with task.align_names=left, or the last to the last, with "
            "task.align_names=right"
        )
    if len(sides) != 1:
        if n_names > 1 and not is_comment:
            _note_left_out([nearest], "no match for the columns; see task.align_names", account)
        return []
    return _stacked(above, names, next(iter(sides.values())), shape, filled[-1] + 1)


def _stacked(
    above: list[Row], names: list[str], shift: int, shape: Shape, n_used: int
) -> list[Row]:
    """Return the last row's names in their places, and the rows above that fit, best first."""
    nearest, is_comment = above[-1], shape.is_comment(above[-1])

    def placed(cells: list[str], shift: int) -> list[str]:
        return [cells[n - shift] if 0 <= n - shift < len(cells) else "" for n in range(shape.width)]

    rows = [Row(nearest.line, placed(names, shift))]
    for row in [] if is_comment else above[-2 : -MAX_HEADER_ROWS - 1 : -1]:
        is_setting = any(cell.endswith((":", "=")) for cell in row.cells)
        is_apart = row.line + 1 < rows[-1].line or shape.is_comment(row)
        is_full = len(row.cells) == shape.width or _n_slots(row.cells) == n_used
        if is_setting or is_apart or not (is_full or len(row.cells) == len(names)):
            break
        rows.append(Row(row.line, placed(row.cells, shift if len(row.cells) == len(names) else 0)))

    def merit(row: Row) -> tuple[bool, int, bool]:
        words = {name for name in row.cells if name and (name.isdecimal() or not is_number(name))}
        is_full = all(row.cells[n] and not holds_value(row.cells[n]) for n in shape.valued)
        names_the_time = any(
            re.match(r"(?i)(date|time|timestamp) ?($|[(\[])", name) for name in row.cells
        )
        # Of two equal rows the lower has the units, but above a single column stands a title.
        return is_full and names_the_time, len(words), shape.width > 1 and row in rows[1:2]

    return sorted(rows, key=merit, reverse=True)


def _uncommented(cells: list[str], shape: Shape, account: Account) -> list[str]:
    """Return the names in a comment such as ``# t x`` or ``# Columns: t x``, and none in prose."""
    is_padded = account.settled.get("separator") in ("space", "aligned")
    names = list(cells)
    for prefix in (COMMENT, _LABEL) if shape.width > 1 else (COMMENT,):
        if names and (match := prefix.match(names[0])):
            names[0] = names[0][match.end() :].strip()
            is_spare = len(names) > shape.width and not any(map(_REMARKS.fullmatch, names))
            names = names[1:] if not names[0] and (is_padded or is_spare) else names
    return [] if any(len(name.split()) > 2 for name in names) else names


def _n_slots(cells: list[str]) -> int:
    """Count the cells, without the empty ones at the end."""
    return max((n + 1 for n, cell in enumerate(cells) if cell), default=0)


def _shift(side: str, names: list[str], filled: list[int]) -> int:
    """Return by how many columns the names move, to be flush with that side."""
    return 0 if side == "left" else filled[-1] + 1 - _n_slots(names)


def _sides(names: list[str], below: list[Row], shape: Shape, account: Account) -> dict[str, int]:
    """Return the sides with which the names may be flush, each with its shift.

    Empty cells decide. Where they leave both sides open, so does this: a guess would give a name
    the values of its neighbour.
    """
    separator, filled = account.settled.get("separator"), shape.filled(below)
    named = [n for n, name in enumerate(names) if name]
    shift = _shift("right", names, filled)
    left, right = {"left": 0}, {"right": shift}
    fits_right = [n + shift for n in named] == filled
    if not shift or separator is None:  # the cells of a workbook cannot slip
        return left
    if len(names) == shape.width or filled[-1] < named[-1] < shape.width:
        is_last_unnamed = shift == 1 and filled[-1] in shape.valued and len(named) > 1
        return left | right if fits_right or is_last_unnamed else left
    if shift == -1 and separator != "space" and _REMARKS.fullmatch(names[named[-1]]):
        return left  # a column for remarks that nobody made
    if fits_right:  # but a blank corner may also head a column of times
        return right if shift > 0 else left | right
    if abs(shift) > 1 or (shift == -1 and separator == "space"):
        return {}
    first_cells = below[0].cells
    if shift == 1 and separator == "space" and all(map(is_date, first_cells[:2])):
        return left | right if re.match("(?i)time|zeit", "".join(names[1:2])) else right
    last = [row.cells[filled[-1]] for row in below[:SAMPLE_ROWS] if len(row.cells) > filled[-1]]
    are_remarks = not any(map(holds_value, last)) and 2 * last.count("") > len(last)
    is_used = any(len(row.cells) == named[-1] + 1 and shape.is_data(row) for row in below)
    return left if (are_remarks if shift == 1 else is_used) else left | right


def _is_header(rows: list[Row], shape: Shape, options: ReadOptions) -> bool:
    """Whether the first row, though it holds numbers, is the header."""
    if options.header or len(rows) < 3:
        return bool(options.header)
    first, second = (shape.values(row) for row in rows[:2])
    if not all(map(str.isdecimal, first)) or not first:
        return False
    counts = [str(int(first[0]) + n) for n in range(len(first))]
    if len(first) > 5 and first == counts and 1500 < int(first[0]) < 2200 and second != counts:
        if options.transpose is None:
            raise InputError(
                f"line {rows[0].line}, column {shape.valued[0]}: the years run across. Add "
                "task.transpose=true, or task.transpose=false if time runs down"
            )
        return True
    if first != counts or first[0] != "0":
        return False
    # pandas heads unnamed columns with 0, 1, 2…, and its index with nothing.
    if rows[0].cells[0] == "" and rows[1].cells[0] == "0":
        return True
    if len(first) > 1 and all("." in cell for row in rows[1:3] for cell in shape.values(row)):
        return True
    whole = [cells for cells in map(shape.values, rows[1:21]) if len(cells) == len(first)]
    below = pd.DataFrame(whole).apply(pd.to_numeric, errors="coerce")
    is_far = whole and ((below.iloc[0] - below.columns).abs() > 2 * below.diff().abs().max()).any()
    # Whoever writes 1.50, or sixteen digits, would have written 0.0 for a value.
    is_unlike = len(first) == 1 and any(re.search(r"\.(\d*0|\d{16,})$", c) for (c,) in whole)
    if is_far or is_unlike:
        raise InputError(
            f"line {rows[0].line}, column {shape.valued[0]}: this row is unlike the values below "
            "it, and may be their header. Say which, with task.header=true or task.header=false"
        )
    return False


def _require_clear_start(header: list[Row], body: list[Row], shape: Shape) -> None:
    """Ask about a heading that may be a mistyped value, and about one below the first values."""
    cells = shape.values(max(header)) if header else []
    has_digits = all(re.search(r"\d", cell) for cell in cells)
    has_decimals = any(re.search(r"\b\d+[.,]\d", cell) for cell in cells)
    if has_digits and has_decimals and (len(header) > 1 or any(map(is_number, cells))):
        doubted, n_skipped = max(header), min(header).line - 1
    else:
        early = body[: min(MAX_HEADING_ROWS, len(body) // 2)]
        texts = [r for r in early if shape.values(r) and not any(map(holds_value, shape.values(r)))]
        if not texts:
            return
        doubted, n_skipped = texts[-1], texts[-1].line - 1
    cell = next((c for c in shape.values(doubted) if not is_number(c)), None)
    if cell is not None:
        raise InputError(
            f"line {doubted.line}, column {doubted.cells.index(cell)}: '{cell[:40]}' is not a "
            f"number. Correct it, or if it is a heading, add task.skip_rows={n_skipped}"
        )
