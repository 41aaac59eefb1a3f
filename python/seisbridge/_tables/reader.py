"""Reading the wanted columns of a table into SI."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._errors import InputError, warn
from .cells import Sheet, read_sheets
from .columns import Column, Heading, is_percent, recognise, unit_factor
from .layout import find_layout
from .numbers import decimal_marks, is_number, parse_number
from .writer import unguard

Order = Sequence[str] | Sequence[Sequence[str]]


class _Table(NamedTuple):
    name: str
    header: list[str] | None
    values: list[Any]  # one sequence a column: text cells, or an array of numbers
    places: Sequence[Any]  # the line or row label of each value
    place_word: str
    delimiter: str | None
    is_file: bool = True


def read_table(
    source: Any,
    columns: Sequence[Column],
    *,
    order: Order = (),
    what: str = "the table",
    keep_others: bool = False,
) -> pd.DataFrame:
    """Read `columns` from a CSV, TSV, blank-separated or xlsx file, or a DataFrame.

    The result has the declared names, in SI, with the rows in the order given.
    Optional columns that the table lacks are left out. `attrs["units"]` holds the
    units that the table stated, by column name, and `attrs["has_header"]` whether it
    named its columns.

    `order` names the columns of a table without a header: one list of names, or
    several of different lengths, of which the table's width selects one. A name that
    is not declared skips that column. A table wider than every list is refused, unless
    a list ends in "...". `what` names a DataFrame, dict or array in messages.
    `keep_others` also returns the undeclared columns, as numbers where they all are.
    """
    if not isinstance(source, (str, os.PathLike, Sheet)):
        return _select(_from_memory(source, what), columns, order, keep_others)
    frames, errors = {}, []
    for sheet in [source] if isinstance(source, Sheet) else read_sheets(source):
        try:
            table = _from_sheet(sheet, columns)
            frames[sheet.name] = _select(table, columns, order, keep_others)
        except InputError as error:
            errors.append(error)
    if not frames:
        raise errors[0]
    if len(frames) > 1:
        warn(f"Several sheets would do; only {next(iter(frames))} was read.")
    return next(iter(frames.values()))


def _from_sheet(sheet: Sheet, columns: Sequence[Column]) -> _Table:
    header, body, _ = find_layout(sheet, columns)
    values: list[Any] = list(zip(*(row.cells for row in body)))
    if header is None:
        values = _without_margins(values, sheet.delimiter)
    lines = [row.number for row in body]
    word = "line" if sheet.delimiter else "row"
    return _Table(sheet.name, header, values, lines, word, sheet.delimiter)


def _without_margins(values: list[Any], delimiter: str | None) -> list[Any]:
    """An empty column among others keeps its place, unless it is a doubled tab."""
    filled = [index for index, cells in enumerate(values) if any(cells)]
    if delimiter == "\t":
        return [values[index] for index in filled]
    return values[filled[0] : filled[-1] + 1]


def _from_memory(source: Any, what: str) -> _Table:
    try:
        if isinstance(source, Mapping) and not any(map(np.ndim, source.values())):
            source = [source]
        frame = pd.DataFrame(source)
    except (TypeError, ValueError) as error:
        raise InputError(f"Give {what} as a path or a DataFrame: {error}") from None
    if frame.empty:
        raise InputError(f"There are no rows in {what}.")
    places = frame.index
    if any(name is not None and name not in frame for name in frame.index.names):
        frame = frame.reset_index()
    values: list[Any] = []
    for _, series in frame.items():
        if series.dtype.kind in "fiub":
            values.append(series.to_numpy(dtype=np.float64, na_value=np.nan))
        else:
            values.append(["" if pd.isna(v) else str(v).strip() for v in series])
    named = any(isinstance(label, str) for label in frame.columns)
    header = [str(label) for label in frame.columns] if named else None
    return _Table(what, header, values, places, "row", None, is_file=False)


def _select(
    table: _Table, columns: Sequence[Column], order: Order, keep_others: bool
) -> pd.DataFrame:
    if table.header is None:
        headings = _by_position(table, columns, order)
    else:
        headings = _by_name(table, table.header, columns)
    mark = _decimal_mark(table, headings)
    found = {
        heading.column.name: _convert(table, index, heading, mark)
        for index, heading in headings.items()
    }
    for column, unit, _ in headings.values():
        if column.percent_of and is_percent(unit):
            if column.percent_of not in found:
                raise InputError(f"{table.name}: {column.name} is in % of no column.")
            found[column.name] = found[column.name] * found[column.percent_of]
    result = {
        column.name: found[column.name] for column in columns if column.name in found
    }
    for index in range(len(table.values) if keep_others else 0):
        is_spacer = table.header and not table.header[index]
        if index not in headings and not (is_spacer and not any(table.values[index])):
            label = (table.header and table.header[index]) or f"column {index + 1}"
            label = f"{label} ({index + 1})" if label in result else label
            result[label] = _numbers_or_text(table, index, mark)
    frame = pd.DataFrame(result)
    frame.attrs["units"] = {h.column.name: h.unit for h in headings.values() if h.unit}
    frame.attrs["has_header"] = table.header is not None
    return frame


def _by_name(
    table: _Table, header: list[str], columns: Sequence[Column]
) -> dict[int, Heading]:
    found = {i: h for i, cell in enumerate(header) if (h := recognise(cell, columns))}
    chosen = {}
    for column in columns:
        matches = [index for index in found if found[index].column is column]
        matches = [i for i in matches if not found[i].is_synonym] or matches
        if not table.is_file:  # in a program, our own spelling is no accident
            matches = [i for i in matches if header[i] == column.name] or matches
        if len(matches) > 1:
            raise InputError(
                f"{table.name}: both '{header[matches[0]]}' and '{header[matches[1]]}' "
                f"could be {column.name}. Remove or rename one."
            )
        if matches:
            chosen[matches[0]] = found[matches[0]]
        elif column.required:
            present = ", ".join(filter(None, header))[:200]
            names = ", ".join([column.name, *column.synonyms[:4]])
            raise InputError(
                f"There is no {column.name} column in {table.name}, which has: "
                f"{present}. Name it one of: {names}."
            )
    return chosen


def _by_position(
    table: _Table, columns: Sequence[Column], order: Order
) -> dict[int, Heading]:
    width = len(table.values)
    layouts: Any = [order] if order and isinstance(order[0], str) else order
    declared = {column.name: column for column in columns}
    required = {column.name for column in columns if column.required}
    for names in sorted(layouts, key=len):
        if (width <= len(names) or names[-1] == "...") and required <= {*names[:width]}:
            return {
                index: Heading(declared[name], "", False)
                for index, name in enumerate(names[:width])
                if name in declared
            }
    wanted = ", ".join(
        [name for name in declared if name in required] or [*declared][:8]
    )
    raise InputError(
        f"There is no header in {table.name}, and its {width} column(s) could mean "
        f"several things. Add a first row that names them, such as: {wanted}."
    )


def _decimal_mark(table: _Table, headings: dict[int, Heading]) -> str | None:
    """The table's decimal mark, or None if its cells leave that open."""
    texts = {i for i, heading in headings.items() if heading.column.kind == "text"}
    cells = [
        values
        for index, values in enumerate(table.values)
        if index not in texts and not isinstance(values, np.ndarray)
    ]
    with_commas = [values for values in cells if "," in "".join(values)]
    has_commas = any("," in c and is_number(c) for v in with_commas for c in v)
    if not has_commas and table.delimiter != ";":
        return "."
    marks = decimal_marks({cell for values in cells for cell in values})
    if not marks and has_commas and table.delimiter == ";":
        return ","
    return marks.pop() if len(marks) == 1 else None


def _convert(table: _Table, index: int, heading: Heading, mark: str | None) -> Any:
    column, unit, _ = heading
    if column.kind == "text":
        texts = _texts(table.values[index])
        _refuse(table, np.array([not text for text in texts]), column, "is empty")
        return texts
    factor = unit_factor(unit or column.unit or "", column.kind)
    if column.percent_of and is_percent(unit):
        factor = 0.01
    if factor is None:
        raise InputError(
            f"{table.name}: '{unit}' is not a known unit of {column.kind} for "
            f"{column.name}. Convert the column to SI."
        )
    numbers = _numbers(table, index, column.name, mark)
    _refuse(table, np.isinf(numbers), column, "is infinite", always=True)
    _refuse(table, np.isnan(numbers), column, "has no value")
    if column.kind == "integer":
        broken = (numbers % 1 > 0) | (np.abs(numbers) > 2**53)
        _refuse(table, broken, column, "is not a whole number", always=True)
        return numbers if np.isnan(numbers).any() else numbers.astype(np.int64)
    # Dividing by 1000 rounds as the typed decimal does; multiplying by 0.001 does not.
    divisor = round(1 / factor)
    return numbers / divisor if divisor * factor == 1 else numbers * factor


def _refuse(
    table: _Table, rows: Any, column: Column, fault: str, always: bool = False
) -> None:
    if (always or (column.required and not column.gaps)) and rows.any():
        place = f"{table.place_word} {table.places[int(rows.argmax())]}"
        raise InputError(f"{table.name}, {place}: {column.name} {fault}.")


def _numbers(
    table: _Table, index: int, name: str, mark: str | None
) -> NDArray[np.float64]:
    cells = table.values[index]
    if isinstance(cells, np.ndarray):
        return cells
    if mark == "." and "_" not in "".join(cells):
        try:
            return np.array([float(cell or "nan") for cell in cells])
        except ValueError:
            pass
    numbers = np.empty(len(cells))
    for row, cell in enumerate(cells):
        try:
            numbers[row] = parse_number(cell, mark)
        except ValueError as error:
            raise InputError(
                f"{table.name}, {table.place_word} {table.places[row]}: "
                f"{name} '{cell[:40]}' {error}."
            ) from None
    return numbers


def _texts(cells: Any) -> list[str]:
    if isinstance(cells, np.ndarray):
        return ["" if np.isnan(number) else f"{number:.15g}" for number in cells]
    return [unguard(cell) for cell in cells]


def _numbers_or_text(table: _Table, index: int, mark: str | None) -> Any:
    try:
        return _numbers(table, index, "", mark)
    except InputError:
        return _texts(table.values[index])
