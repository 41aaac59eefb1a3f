"""Splitting text files and workbooks into rows of cells."""

import csv
import io
import re
from collections import Counter
from typing import NamedTuple

from .._errors import InputError
from .._files import PathLike
from .numbers import is_number, parse_number
from .text import lines_of, read_bytes

BLANKS = " "
_LINES_SAMPLED = 200
# A spreadsheet's #DIV/0!, #N/A or ##### is a bad value, not a comment.
_COMMENT = re.compile(
    r"\s*(?:#(?![A-Z]+[!?]|[A-Z]+/[A0]|#{2,}[,;\t])|%|!|//|```)[#%!]*\s*"
)
_TOKEN = re.compile(r'"([^"]*)"|(\S+)')
_LEGACY_WORKBOOK = b"\xd0\xcf\x11\xe0"


class Row(NamedTuple):
    number: int  # as an editor or spreadsheet shows it
    cells: list[str]
    is_comment: bool = False
    text: str = ""


class Sheet(NamedTuple):
    name: str  # for messages
    rows: list[Row]  # none is empty
    delimiter: str | None  # None in a workbook


def read_sheets(path: PathLike) -> list[Sheet]:
    """A text file's one table, or each sheet of a workbook that has content."""
    content = read_bytes(path)
    if content.startswith(_LEGACY_WORKBOOK):
        raise InputError(
            f"{path} is an old or locked workbook. Save it as xlsx or CSV."
        )
    if content.startswith(b"PK\x03\x04"):
        sheets = _read_workbook(content, str(path))
    else:
        sheets = [split_lines(lines_of(content, str(path)), str(path))]
    if not any(sheet.rows for sheet in sheets):
        raise InputError(f"{path} is empty.")
    return [sheet for sheet in sheets if sheet.rows]


def split_lines(lines: list[str], name: str) -> Sheet:
    """Split lines at the delimiter that they use."""
    declared = re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE)
    delimiter = declared[1] if declared else _find_delimiter(lines)
    rows = []
    numbered = enumerate(lines[bool(declared) :], start=1 + bool(declared))
    for number, line in numbered:
        comment = _COMMENT.match(line)
        if comment and line[comment.end() :].startswith(delimiter):
            comment = None  # a column headed "#"
        text = line[comment.end() :] if comment else line
        while not comment and _ends_inside_quotes(text, delimiter):
            following = next(numbered, None)
            if following is None or len(text) > 10_000:
                raise InputError(f"{name}, line {number}: a quote is never closed.")
            text += " " + following[1]
        cells = _split(text, delimiter)
        if any(cells):
            rows.append(Row(number, cells, bool(comment), text))
    return Sheet(name, rows, delimiter)


def _ends_inside_quotes(text: str, delimiter: str) -> bool:
    if delimiter == BLANKS or text.count('"') % 2 == 0:
        return False
    opened = rf'(?:^|{re.escape(delimiter)})"(?:[^"]|"")*$'
    return re.search(opened, text) is not None


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == BLANKS:
        line = line.partition(" #")[0] if line.lstrip()[:1] in "+-.0123456789" else line
        if '"' not in line:
            return line.split()
        return [quoted or bare for quoted, bare in _TOKEN.findall(line)]
    cells = line.split(delimiter)
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _find_delimiter(lines: list[str]) -> str:
    step = max(1, len(lines) // _LINES_SAMPLED)
    sample = [
        line for line in lines[::step] if line.strip() and not _COMMENT.match(line)
    ]

    def rows_of_data(delimiter: str) -> list[list[str]]:
        rows = [_split(line, delimiter) for line in sample]
        return [row for row in rows if len(row) > 1 and any(map(is_number, row))]

    by_blanks = rows_of_data(BLANKS)
    by_comma = rows_of_data(",")
    for delimiter in ";|\t":
        rows = rows_of_data(delimiter)
        if rows and 2 * len(rows) >= max(len(by_blanks), len(by_comma)):
            aligned = delimiter == "\t" and _tabs_only_align(rows, by_blanks)
            return BLANKS if aligned else delimiter
    if by_comma and re.fullmatch(r"[a-z]\w*(,[a-z]\w*)+", sample[0].strip(), re.I):
        return ","  # a header that only commas divide
    commas = [cell for row in by_blanks for cell in row if "," in cell]
    if by_comma and not (
        2 * len(by_blanks) > len(by_comma) and _mostly_numbers(commas)
    ):
        return ","
    if by_blanks:
        return BLANKS
    return next((mark for mark in ";\t," if sample and mark in sample[0]), BLANKS)


def _mostly_numbers(cells: list[str]) -> bool:
    numbers = sum(_is_one_number(cell) and not cell.endswith(",") for cell in cells)
    return 2 * numbers >= len(cells)


def _is_one_number(cell: str) -> bool:
    """Unlike the end of the row "STN 1,0,25"."""
    try:
        parse_number(cell, ",")
    except ValueError:
        return False
    return True


def _tabs_only_align(by_tabs: list[list[str]], by_blanks: list[list[str]]) -> bool:
    """Whether tabs are mixed with blanks or doubled, as in a typed file."""
    for row in by_tabs:
        for cell in row:
            parts = cell.split()
            if len(parts) > 1 and all(map(is_number, parts)) and not is_number(cell):
                return True
    tab_widths = Counter(map(len, by_tabs))
    return len(tab_widths) > 1 and len(set(map(len, by_blanks))) == 1


def _read_workbook(content: bytes, name: str) -> list[Sheet]:
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            f"Reading {name} needs openpyxl. Install it, or save the table as CSV."
        ) from None
    sheets = []
    try:
        book = openpyxl.load_workbook(io.BytesIO(content), True, data_only=True)
        for page in book.worksheets:
            page.reset_dimensions()
            rows = [
                Row(number, [_cell_text(value) for value in values])
                for number, values in enumerate(page.iter_rows(values_only=True), 1)
            ]
            rows = [row for row in rows if any(row.cells)]
            sheets.append(Sheet(f"{name}, sheet {page.title}", rows, None))
    except Exception as error:  # openpyxl passes on whatever zip and XML raise
        raise InputError(f"{name} is not a readable xlsx workbook: {error}") from None
    return sheets


def _cell_text(value: object) -> str:
    if isinstance(value, float) and not value.is_integer():
        return f"{value:.17e}"  # never mistaken for grouped thousands
    if isinstance(value, float):
        return str(int(value))
    return "" if value is None else str(value).strip()
