"""Reading a table that has a row for each station."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._errors import InputError
from ..._geometry import RECEIVER
from ..._tables import Column, read_table
from ..._tables.numbers import is_number
from ..._tables.places import position_column

DEGREES = ["latitude", "longitude"]
AZIMUTH, DIP = "sensor_azimuth", "sensor_dip"
# Each is a column of its own, so that a table may have several.
NAMES = [
    *(
        f"{word} {end}".strip()
        for word in ("station", "sta", "stn", "site", "sensor", "node", "receiver")
        for end in ("", "code", "name", "id", "number", "no")
    ),
    *("name", "code", "id", "label", "point"),
]


class StationTable(NamedTuple):
    name: str  # for messages
    rows: pd.DataFrame  # with our column names, and any others that it had
    keys: list[str]  # the columns that may hold the stations' names, the best first
    has_header: bool = True
    has_units: bool = False
    is_inventory: bool = False


def _words(name: str, kind: Any, words: str) -> Column:
    return Column(name, kind, words.split(", "), required=False)


def _angle(name: str, *words: str) -> Column:
    ends = ("", " deg", " degrees", " dd", " wgs84")
    spellings = [word + end for word in words for end in ends]
    return Column(name, "number", spellings, required=False)


def _map_axis(axis: str, way: str) -> Column:
    words = (axis, way, f"{way}ing", way[0])
    frames = ("utm", "coord", "coordinate", "local", "relative", "station", "pos")
    pairs = [f"{frame} {word}" for word in words for frame in frames]
    pairs += [f"{word} {frame}" for word in words for frame in frames]
    return Column(axis, "length", [*words, *pairs], required=False)


_COMMON = [
    *(Column(name, "text", required=False) for name in NAMES),
    _words("file", "text", "file name, path"),
    _words("network", "text", "net, network code"),
    _words("channel", "text", "chan, cha, ch, channel code, channel number"),
    _words("component", "text", "comp"),
    _words("zone", "text", "utm zone"),
    _angle(AZIMUTH, "azimuth", "az", "azi", "cmpaz", "orientation", "bearing"),
    _angle(DIP, "dip"),
    position_column("source_x"),
    position_column("receiver_z"),
    position_column("z", "alt", "ele", "stel"),
]
_IN_METRES = [
    *map(position_column, RECEIVER[:2]),
    _map_axis("x", "east"),
    _map_axis("y", "north"),
    _words("along", "length", "position, pos, distance, chainage"),
]
_IN_DEGREES = [
    _angle("latitude", "latitude", "lat", "stla", "gps lat", "station latitude"),
    _angle(
        "longitude",
        *("longitude", "lon", "long", "lng", "stlo", "gps lon", "station longitude"),
    ),
]
_OURS = {column.name for column in [*_COMMON, *_IN_METRES, *_IN_DEGREES]}
_TRACE_ID = r"(\w*\.[\w-]+\.[\w-]*)\.(\w{3})"


def read_stations(source: Any, name: str) -> StationTable | None:
    """None if it is a table of something else."""
    rows = _read(source, [*_COMMON, *_IN_METRES], name)
    rows = _renamed(rows, {"x": "receiver_x", "y": "receiver_y"})
    if "receiver_x" not in rows:
        in_degrees = _read(source, [*_COMMON, *_IN_DEGREES], name)
        if set(DEGREES) & set(in_degrees):
            rows = _with_signs(in_degrees, name)
    rows = _renamed(rows, {"z": "receiver_z"})
    if "latitude" not in rows:
        rows = _renamed(rows, {"along": "receiver_x"})
    if "source_x" in rows and rows["source_x"].notna().any():
        return None
    keys = [key for key in [*NAMES, "file"] if key in rows]
    is_named = bool(keys)
    keys += [key for key in rows if key not in _OURS and rows[key].dtype.kind != "f"]
    is_useful = keys and {"receiver_x", "component"} & set(rows)
    if (
        is_useful
        or {"latitude", AZIMUTH} & set(rows)
        or is_named
        and rows.shape[1] == 1
    ):
        has_units = bool({"x", "y", *RECEIVER[:2]} & set(rows.attrs["units"]))
        return StationTable(name, _without_codes(rows, keys), keys, True, has_units)
    # Without known names, so that a station called N or E is not taken for a header.
    return _by_position(_read(source, [], name), name)


def _read(source: Any, columns: list[Column], name: str) -> pd.DataFrame:
    return read_table(source, columns, order=["..."], what=name, keep_others=True)


def _renamed(rows: pd.DataFrame, names: dict[str, str]) -> pd.DataFrame:
    return rows.rename(columns={a: b for a, b in names.items() if b not in rows})


def _with_signs(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    """A heading such as "Longitude (°W)" turns its column's sign."""
    for column, turned in zip(DEGREES, ("s|south", "w|west")):
        if column not in rows:
            raise InputError(f"{name} has no {column} column. Add one, or name it so.")
        unit = rows.attrs["units"].get(column, "").lower()
        if re.search(r"rad|min|dms|\bm\b", unit):
            raise InputError(f"{name} has {column} in {unit}. Give decimal degrees.")
        if re.search(rf"(?:\b|deg|_)(?:{turned})\b", unit):
            rows[column] = -rows[column].abs()
    return rows


def _without_codes(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Whole trace ids, such as UT.STN15..BHZ, name a station and a channel."""
    for key in keys:
        if key != "file" and rows[key].str.fullmatch(_TRACE_ID).all():
            rows[[key, "channel"]] = rows[key].str.extract(_TRACE_ID).to_numpy()
    return rows


def _by_position(table: pd.DataFrame, name: str) -> StationTable | None:
    """With no header: a name and two or three coordinates, or the name last."""
    if table.attrs["has_header"] or table.shape[1] < 3:
        return None
    columns = [table[title] for title in table]
    is_text = [each.dtype.kind != "f" for each in columns]
    if is_text[0] and is_text[1] and not columns[1].map(is_number).any():
        names, columns = columns[0] + "." + columns[1], columns[2:]
    elif is_text[0]:
        names = columns.pop(0)
    elif is_text[-1] and not columns[-1].map(is_number).all():
        names = columns.pop()
    elif (columns[0] % 1 == 0).all():
        names = columns.pop(0).map("{:.0f}".format)
    else:
        return None
    while len(columns) > 2 and _is_remark(columns[-1]):
        columns.pop()
    for column in columns:
        if column.dtype.kind != "f":
            row = int(np.argmin(column.map(is_number)))
            raise InputError(
                f"{name} has no header, and gives '{column[row][:40]}' as a coordinate "
                f"of {names[row]}. Write plain numbers with decimal points, under a "
                "first row such as: station, x, y."
            )
    if len(columns) not in (2, 3):
        return None
    rows = pd.DataFrame({"station": names, **dict(zip(RECEIVER, columns))})
    return StationTable(name, rows, ["station"], has_header=False)


def _is_remark(column: pd.Series) -> bool:
    return column.dtype.kind != "f" and not column.map(is_number).any()
