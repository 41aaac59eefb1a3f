"""pyGIMLi's unified data format for traveltimes, .sgt."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._errors import InputError
from .._files import PathLike, replacing
from .._tables.columns import unit_factor
from .._tables.numbers import parse_number
from .._tables.text import read_lines
from .._verdict import doubt, judged, verdict_line

# pyGIMLi itself merges sensors closer than this, in m.
SAME_PLACE = 1e-3
_SPELLINGS = {"error": "err", "time": "t", "shot": "s", "geophone": "g"}
_KINDS = {"x": "length", "y": "length", "z": "length", "t": "time", "err": "time"}
_VERDICT = re.compile(r"# Verdict: (\w+)\. ?(.*)")


class _Row(NamedTuple):
    line: int
    cells: list[str]
    comments: list[str]  # the whole-line comments just above it


def read_sgt(path: PathLike) -> pd.DataFrame:
    """One row a pick, with its positions. Picks marked not valid have no time."""
    lines = read_lines(path)
    rows = _rows(lines)
    sensor_rows, rest = _block(path, rows, "sensors")
    pick_rows, rest = _block(path, rest, "picks")
    if rest and len(rest[0].cells) != 1:
        raise InputError(
            f"{path}, line {rest[0].line}: there are more picks than the "
            f"{len(pick_rows)} that the file announces. Correct the count."
        )
    _refuse_cut_value(path, lines, pick_rows)
    sensors = _columns(path, sensor_rows, {"x"}, ["x", "y", "z"])
    data = _columns(path, pick_rows, {"s", "g", "t"}, ["s", "g", "t", "err"])
    places = np.zeros((len(sensor_rows), 3))
    for axis, name in enumerate("xyz"):
        places[:, axis] = sensors.get(name, 0.0)
    if not np.isfinite(places).all():
        line = sensor_rows[int(np.isfinite(places).all(axis=1).argmin())].line
        raise InputError(f"{path}, line {line}: the sensor has no position.")
    for name in "sg":
        wrong = ~np.isin(data[name], np.arange(1, len(places) + 1))
        if wrong.any():
            raise InputError(
                f"{path}, line {pick_rows[wrong.argmax()].line}: {name} is "
                f"{data[name][wrong.argmax()]:g}, but sensors are numbered from 1 to "
                f"{len(places)}."
            )
        data[name] = data[name].astype(int) - 1
    table = from_indexed(places, data)
    for stated in filter(None, map(_VERDICT.match, lines)):
        table.attrs = judged(table, doubt(*stated.groups()))
    return table


def from_indexed(places: NDArray[np.float64], data: dict[str, Any]) -> pd.DataFrame:
    """Picks from (x, y, z) sensors and pyGIMLi's columns, with indices from 0."""
    # In two dimensions the elevation is y or z, whichever is in use.
    is_3d = places[:, 1].any() and places[:, 2].any()
    axes = {"x": 0, "z": 2 if places[:, 2].any() else 1, **({"y": 1} if is_3d else {})}
    table = {
        f"{end}_{axis}": places[data[key], column]
        for end, key in (("source", "s"), ("receiver", "g"))
        for axis, column in axes.items()
    }
    table["time"] = np.where(data.get("valid", 1) != 0, data["t"], np.nan)
    table["error"] = data.get("err", np.full(len(data["t"]), np.nan))
    known = {"s", "g", "t", "err", "valid", *table}
    return pd.DataFrame({**table, **{k: data[k] for k in data if k not in known}})


def merge_sensors(
    positions: NDArray[np.float64],
) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """The distinct (x, z) in order of x, and each pick's two indices into them."""
    points, inverse = np.unique(positions.reshape(-1, 2), axis=0, return_inverse=True)
    kept: list[NDArray[np.float64]] = []
    index = np.empty(len(points), dtype=np.intp)
    first_near = 0
    for row, point in enumerate(points):
        while first_near < len(kept) and kept[first_near][0] < point[0] - SAME_PLACE:
            first_near += 1
        near = range(first_near, len(kept))
        same = (k for k in near if np.hypot(*(kept[k] - point)) <= SAME_PLACE)
        index[row] = next(same, len(kept))
        if index[row] == len(kept):
            kept.append(point)
    return np.array(kept), index[inverse.ravel()].reshape(-1, 2)


def write_sgt(
    path: PathLike,
    positions: NDArray[np.float64],
    time: NDArray[np.float64],
    error: NDArray[np.float64] | None,
    notes: dict[str, str] | None = None,
) -> None:
    sensors, index = merge_sensors(positions)
    columns = [*(index.T + 1), time, *([] if error is None else [error])]
    lines = [
        f"{len(sensors)} # sensors",
        "#x y",
        *(f"{x!r} {z!r}" for x, z in sensors.tolist()),
        f"{len(time)} # picks",
        "#s g t" + ("" if error is None else " err"),
        *(" ".join(map(repr, row)) for row in zip(*(c.tolist() for c in columns))),
        # pyGIMLi takes a comment higher up for the names of columns.
        *([f"# {verdict_line(notes)}"] if notes else []),
    ]
    with replacing(path) as scratch:
        scratch.write_bytes("\n".join([*lines, ""]).encode("ascii", "replace"))


def _rows(lines: list[str]) -> list[_Row]:
    rows: list[_Row] = []
    comments: list[str] = []
    for number, line in enumerate(lines, 1):
        content, mark, comment = line.partition("#")
        if content.strip():
            rows.append(_Row(number, content.split(), comments))
            comments = []
        elif mark:
            comments.append(comment)
    return rows


def _block(
    path: PathLike, rows: list[_Row], what: str
) -> tuple[list[_Row], list[_Row]]:
    """The rows that the leading count announces, and those after them."""
    if not rows:
        raise InputError(f"{path} ends before the number of {what}.")
    line, cells, _ = rows[0]
    text = cells[0]
    if len(cells) > 1 or not (text.isascii() and text.isdigit() and len(text) < 12):
        raise InputError(
            f"{path}, line {line}: expected the number of {what} alone, but found "
            f"'{' '.join(cells)[:40]}'. Check the counts in this .sgt file."
        )
    count = int(text)
    if not 0 < count < len(rows):
        raise InputError(
            f"{path}, line {line}: {count} {what} are announced, and "
            f"{len(rows) - 1} rows follow."
        )
    return rows[1 : count + 1], rows[count + 1 :]


def _refuse_cut_value(path: PathLike, lines: list[str], rows: list[_Row]) -> None:
    """A file that ends within its last number would pass every other check."""
    last = rows[-1]
    if last.line == len(lines) and lines[-1].endswith(last.cells[-1]):
        if len(last.cells[-1]) < np.median([len(row.cells[-1]) for row in rows]):
            raise InputError(
                f"{path} seems cut short: line {last.line} ends in '{last.cells[-1]}', "
                "without a line break. If that value is whole, add one."
            )


def _columns(
    path: PathLike, rows: list[_Row], needed: set[str], usual: list[str]
) -> dict[str, Any]:
    headings = _headings(path, rows[0], needed, usual)
    values = np.empty((len(rows), len(headings)))
    for index, (line, cells, _) in enumerate(rows):
        if len(cells) != len(headings):
            raise InputError(
                f"{path}, line {line}: found {len(cells)} values for the columns "
                f"{' '.join(name for name, _ in headings)[:80]}."
            )
        for column, cell in enumerate(cells):
            try:
                values[index, column] = parse_number(cell, None if "," in cell else ".")
            except ValueError as error:
                raise InputError(
                    f"{path}, line {line}: '{cell[:40]}' {error}."
                ) from None
    columns = {}
    for (name, unit), column_values in zip(headings, values.T):
        relative = name == "err" and unit == "%"
        factor = 0.01 if relative else unit_factor(unit, _KINDS.get(name, "number"))
        if factor is None:
            raise InputError(f"{path}: '{unit}' is not a known unit for {name}.")
        columns[name] = column_values * factor
    if ("err", "%") in headings and "t" in columns:
        columns["err"] = columns["err"] * np.abs(columns["t"])
    return columns


def _headings(
    path: PathLike, first: _Row, needed: set[str], usual: list[str]
) -> list[tuple[str, str]]:
    """The name and unit of each column, from the comment that names them."""
    named = []
    for comment in first.comments:
        parts = [word.lower().partition("/") for word in comment.strip("#").split()]
        headings = [(_SPELLINGS.get(name, name), unit) for name, _, unit in parts]
        if needed <= {name for name, _ in headings}:
            named.append(headings)
        elif len(parts) == len(first.cells) and {*dict(headings)} & {*usual}:
            raise InputError(
                f"{path}: the columns '{comment.strip()[:60]}' above line "
                f"{first.line} must include {', '.join(sorted(needed))}."
            )
    if named:
        headings = min(named, key=lambda found: len(found) != len(first.cells))
        if len(dict(headings)) < len(headings):
            raise InputError(
                f"{path}: a column above line {first.line} is named twice."
            )
        return headings
    return [(name, "") for name in usual[: max(len(first.cells), len(needed))]]
