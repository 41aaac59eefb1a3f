"""Finding a table's header, units and data among titles, notes and comments."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .._errors import InputError
from .cells import BLANKS, Row, Sheet
from .columns import Column, Heading, is_unit, recognise
from .numbers import is_blank, is_number

_ROWS_SEARCHED = 200
_SUMMARY = re.compile(r"(totals?|sum|mean|average):?", re.IGNORECASE)
_HEADER_SPLITS = [
    r'"[^"]*"|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?',  # a word and its bracketed unit
    r"\S+(?: \S+)*",  # at runs of blanks
    r"[^\s(\[][^(\[]*(?:[(\[][^)\]]*[)\]]|$)",  # after each unit
]


class Layout(NamedTuple):
    header: list[str] | None  # with units from a row of their own joined on
    body: list[Row]
    width: int


def find_layout(sheet: Sheet, columns: Sequence[Column]) -> Layout:
    """Separate the header, if there is one, from the rows of data."""
    data = [row for row in sheet.rows if _is_data(row)]
    if not data:
        raise InputError(f"{sheet.name} has no rows of numbers.")
    widths = Counter(len(row.cells) for row in data[:5000])
    width = max(widths, key=lambda width: (widths[width], width))
    start, header = _find_header(sheet, columns, width)
    rows = [row for row in sheet.rows[start:] if not row.is_comment]
    if header is not None:
        repeated = sheet.rows[start - 1].cells
        rows = [row for row in rows if row.cells != repeated]
        units = sheet.rows[start] if start < len(sheet.rows) else None
        if units and _is_units(units, header, sheet):
            header = _join_units(header, units.cells)
            rows = [row for row in rows if row is not units]
    while rows and _is_note(rows[-1], sheet, width):
        rows.pop()
    if not rows:
        raise InputError(f"{sheet.name} has no rows of numbers below its header.")
    width = len(header) if header is not None else max(map(_filled, rows))
    return Layout(header, [_fit(row, width, sheet) for row in rows], width)


def _find_header(
    sheet: Sheet, columns: Sequence[Column], width: int
) -> tuple[int, list[str] | None]:
    """The index of the row after the header, and the header's cells."""
    rows = sheet.rows
    best: tuple[int, int, list[str]] = (0, 0, [])
    for index, row in enumerate(rows[:_ROWS_SEARCHED]):
        cells = _header_cells(row, sheet, columns, width)
        found = [recognise(cell, columns) for cell in cells if not is_number(cell)]
        count = len({heading.column.name for heading in found if heading})
        fits = len(cells) == width or (not row.is_comment and count > 1)
        if fits and count > best[0] and (count > 1 or _heads_numbers(row, found)):
            best = (count, index + 1, cells)
    if best[0]:
        return best[1], best[2]
    filled = Counter(_filled(row) for row in rows[:5000] if _is_data(row))
    usual = max(filled, key=lambda count: (filled[count], count))
    starts = (
        index
        for index, row in enumerate(rows)
        if _is_data(row) and (_filled(row) >= usual or is_number(row.cells[0]))
        if sheet.delimiter != BLANKS
        or not _is_title(row, rows[index + 1 : index + 2], width)
    )
    first = next(starts, 0)
    below = rows[first + 1 : first + 4]
    if below and not rows[first].cells[0] and all(row.cells[0] for row in below):
        return first + 1, rows[first].cells  # numbered columns beside a bare index
    if first and not rows[first - 1].is_comment and not _is_data(rows[first - 1]):
        cells = _header_cells(rows[first - 1], sheet, columns, width)
        if sum(map(bool, cells)) >= max(usual - 1, 2) and len(cells) <= width:
            return first, cells
    return first, None


def _heads_numbers(row: Row, found: Sequence[Heading | None]) -> bool:
    """Whether a row with one known name is a header, as "time, 1, 2" is."""
    names_first = bool(found[0]) and not is_number(row.cells[0])
    return not _is_data(row) or (names_first and len(row.cells) > 2)


def _is_title(row: Row, following: list[Row], width: int) -> bool:
    """Whether a row with a number in it, such as "Line 3", is not yet data."""
    first = row.cells[0]
    if is_number(first) or is_blank(first):
        return False
    above_numbers = any(is_number(below.cells[0]) for below in following)
    return len(row.cells) != width or (above_numbers and first.rstrip(":").isalpha())


def _header_cells(
    row: Row, sheet: Sheet, columns: Sequence[Column], width: int
) -> list[str]:
    """Names may hold blanks even where blanks separate the numbers."""
    if sheet.delimiter != BLANKS or all(map(is_number, row.cells)):
        return row.cells
    text = row.text[:20_000]
    splits = [re.findall(pattern, text) for pattern in _HEADER_SPLITS]
    splits += [_join_names(splits[0], columns), text.split("\t"), text.split(",")]
    fitting = [cells for cells in splits if len(cells) == width]
    return [cell.strip('" ') for cell in fitting[0]] if fitting else row.cells


def _join_names(words: list[str], columns: Sequence[Column]) -> list[str]:
    cells = []
    while words and len(words) < 100:
        lengths = range(min(4, len(words)), 1, -1)
        count = next((n for n in lengths if recognise(" ".join(words[:n]), columns)), 1)
        cells.append(" ".join(words[:count]))
        words = words[count:]
    return cells


def _is_data(row: Row) -> bool:
    return not row.is_comment and any(map(is_number, row.cells))


def _is_units(row: Row, header: list[str], sheet: Sheet) -> bool:
    if not row.is_comment and not "".join(row.cells).strip("-=:"):
        return True  # a rule under the header, or units that are all "-"
    if any(map(is_number, row.cells)) or not any(map(is_unit, row.cells)):
        return False
    if sheet.delimiter == BLANKS and len(row.cells) != len(header):
        if row.is_comment and not all(map(is_unit, row.cells)):
            return False
        raise InputError(
            f"{sheet.name}, line {row.number}: {len(row.cells)} units for "
            f"{len(header)} columns. Put each unit in brackets after its name."
        )
    return True


def _join_units(header: list[str], units: list[str]) -> list[str]:
    units = [unit.strip("()[]-=:") for unit in units] + [""] * len(header)
    return [f"{name} ({unit})" if unit else name for name, unit in zip(header, units)]


def _is_note(row: Row, sheet: Sheet, width: int) -> bool:
    """Whether a row at the end is a remark or a total rather than damaged data."""
    filled = [cell for cell in row.cells if not is_blank(cell)]
    if width == 1 or not filled or not filled[0][0].isalpha():
        return False
    if _SUMMARY.fullmatch(filled[0]):
        return True
    if sheet.delimiter == BLANKS:
        return not any(map(is_number, filled))
    return len(filled) == 1 and not re.search(r"\.\w+$", filled[0])


def _filled(row: Row) -> int:
    """The number of cells up to the last that is not empty."""
    count = len(row.cells)
    while not row.cells[count - 1]:
        count -= 1
    return count


def _fit(row: Row, width: int, sheet: Sheet) -> Row:
    count = len(row.cells)
    if count == width:
        return row
    if _filled(row) > width or (count < width and sheet.delimiter == BLANKS):
        hint = " Decimal commas need semicolons between columns." * (
            sheet.delimiter == ","
        )
        raise InputError(
            f"{sheet.name}, line {row.number}: {_filled(row)} values, "
            f"but the table has {width} columns.{hint}"
        )
    return row._replace(cells=(row.cells + [""] * width)[:width])
