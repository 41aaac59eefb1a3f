"""Reading the geometry that a user gives, in whichever form they have it."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._errors import InputError, held_warnings
from .._geometry import RECEIVER, SOURCE
from .._tables import Column, read_table
from .._tables.columns import Kind, recognise
from .._tables.places import position_column
from ._stations.inventory import read_inventory
from ._stations.tables import NAMES, StationTable, read_stations

ROLES = ("sources", "receivers", "topography")
SPREAD = ["first_receiver_x", "receiver_spacing"]


def _optional(name: str, kind: Kind, *synonyms: str) -> Column:
    return Column(name, kind, synonyms, required=False)


def _numbered(*words: str) -> list[str]:
    return [
        word + end for word in words for end in ("", " number", " no", " nr", " id")
    ]


_COLUMNS = [
    _optional("file", "text", "file name", "path", "record file", *_numbered("file")),
    _optional("shot", "integer", *_numbered("shot", "record", "ffid", "field record")),
    _optional("channel", "integer", *_numbered("channel", "chan", "ch", "geophone")),
    _optional("line", "text", *_numbered("line", "profile"), "line name"),
    _optional("component", "text"),
    *map(position_column, [*SOURCE, *RECEIVER, *"xyz"]),
    _optional(
        SPREAD[0],
        "length",
        "first receiver",
        "first receiver position",
        "first geophone",
        "first geophone position",
        "first geophone x",
        "first position",
    ),
    _optional(SPREAD[1], "length", "spacing", "geophone spacing", "dx"),
    _optional("delay", "time", "first sample time", "t0", "recording delay"),
]
_ORDERS = {
    "sources": [["x"], ["shot", "x", "y", "z"]],
    "receivers": [["x"], ["channel", "x", "y", "z"]],
    "topography": [["x", "z"], ["x", "y", "z"]],
}


class Override(NamedTuple):
    name: str  # for messages
    table: pd.DataFrame  # with our column names, and any others that it had
    is_topography: bool = False
    stations: StationTable | None = None  # the same, if it could go by station
    fault: str = ""  # why it can be read in only one of these two ways


def gives_source(overrides: Sequence[Override]) -> bool:
    tables = [each.table for each in overrides if "source_x" in each.table]
    return any(table["source_x"].notna().any() for table in tables)


def read_overrides(geometry: Any) -> list[Override]:
    """The tables in `geometry`, in the order in which they apply."""
    if geometry is None:
        return []
    if stations := read_inventory(geometry):
        fault = f"{stations.name} needs records that name their stations."
        overrides = [Override(stations.name, pd.DataFrame(), False, stations, fault)]
    elif isinstance(geometry, (list, tuple)):
        overrides = [each for item in geometry for each in read_overrides(item)]
    elif isinstance(geometry, Mapping):
        overrides = _from_mapping(geometry)
    elif isinstance(geometry, (str, os.PathLike, pd.DataFrame)):
        overrides = [_read(geometry, None)]
    else:
        raise InputError(
            f"geometry cannot be a {type(geometry).__name__}. Give a table's path, a "
            "DataFrame, a dict such as {'source_x': -5, 'first_receiver_x': 0, "
            "'receiver_spacing': 2}, an ObsPy Inventory, or a list of these."
        )
    return sorted(overrides, key=lambda override: override.is_topography)


def delay_override(delay: Any) -> list[Override]:
    return [] if delay is None else _from_mapping({"delay": delay}, "delay")


def _from_mapping(
    geometry: Mapping[Any, Any], name: str = "geometry"
) -> list[Override]:
    overrides = [_read(geometry[role], role) for role in ROLES if role in geometry]
    if any(key not in ROLES and not recognise(str(key), _COLUMNS) for key in geometry):
        if stations := _of_stations(geometry, name):
            overrides.append(stations)
            geometry = {k: v for k, v in geometry.items() if _is_of_shots(k)}
    by_length: dict[int, dict[str, Any]] = {}
    for key, value in geometry.items():
        if key in ROLES or value is None:
            continue
        if not recognise(str(key), _COLUMNS):
            known = ", ".join(
                [*SOURCE, *RECEIVER, *SPREAD, "delay", "station", "component", *ROLES]
            )
            raise InputError(f"geometry has the unknown key {key!r}. Use: {known}.")
        values = np.atleast_1d(np.asarray(value, dtype=object))
        if values.ndim > 1 or not values.size or pd.isna(values).all():
            raise InputError(f"{key} must be one number or a list of them.")
        by_length.setdefault(len(values), {})[key] = list(values)
    # Single values go last, once the lists have told the shots apart.
    for length in sorted(by_length, reverse=True):
        overrides.append(_read(pd.DataFrame(by_length[length]), None, name))
    return overrides


def _is_of_shots(key: Any) -> bool:
    heading = recognise(str(key), _COLUMNS)
    names = [*SOURCE, *SPREAD, "delay"]
    return key in ROLES or bool(heading and heading.column.name in names)


def _of_stations(geometry: Mapping[Any, Any], name: str) -> Override | None:
    """From columns such as {"station": [...], "x": [...]}, or {"A1": (x, y), ...}."""
    given = {k: v for k, v in geometry.items() if not (_is_of_shots(k) or v is None)}
    values = [np.atleast_1d(np.asarray(each, dtype=object)) for each in given.values()]
    shapes = {each.shape for each in values}
    if len(shapes - {(1,)}) > 1 or max(map(len, shapes), default=0) != 1:
        sizes = ", ".join(f"{len(each)} of {key}" for key, each in zip(given, values))
        if "station" in given:
            raise InputError(f"{name} has {sizes}. Give one of each a station.")
        return None
    table = pd.DataFrame(dict(zip(map(str, given), np.broadcast_arrays(*values))))
    stations = read_stations(table.infer_objects(), name)
    if stations and stations.keys and stations.keys[0] not in [*NAMES, "file"]:
        return None  # a mistyped key, more likely than the stations' names
    if not stations and shapes in ({(2,)}, {(3,)}) and len(given) == len(geometry):
        if not any(recognise(key, _COLUMNS) for key in table):
            rows = [[key, *place] for key, place in zip(table, values)]
            stations = read_stations(pd.DataFrame(rows), name)
    fault = f"{name} has the unknown key {next(iter(given))!r}, or names no station."
    return stations and Override(name, pd.DataFrame(), False, stations, fault)


def _read(source: Any, role: str | None, name: str = "geometry") -> Override:
    """Whether a table goes by station is known only once the records are read."""
    name = str(source) if isinstance(source, (str, os.PathLike)) else role or name
    if role in ("sources", "topography"):
        return _read_by_trace(source, role, name)
    try:
        override = _read_by_trace(source, role, name)
    except InputError as error:
        with held_warnings():  # the first reading gave them
            stations = read_stations(source, name)
        if stations is None:
            raise
        return Override(name, pd.DataFrame(), False, stations, str(error))
    present = set(override.table)
    if override.is_topography or present & {"shot", *SPREAD}:
        return override
    try:
        with held_warnings():
            return override._replace(stations=read_stations(source, name))
    except InputError as error:
        return override._replace(fault=str(error))


def _read_by_trace(source: Any, role: str | None, name: str) -> Override:
    order = _ORDERS.get(role or "", [])
    table = read_table(source, _COLUMNS, order=order, what=name, keep_others=True)
    _check_guessed_columns(table, role, name)
    if "line" in table and table["line"].str.fullmatch(r"-?\d{1,9}").all():
        table["line"] = table["line"].astype(np.int64)
    stations = [title for title in table if str(title).strip().lower() == "station"]
    if stations:  # its own spelling stays too, like that of any other column
        table["station"] = table[stations[0]]
    role = role or _role_of(table, name)
    if role == "topography":
        if not {"x", "z"} <= set(table):
            raise InputError(f"{name} needs x and z columns to serve as topography.")
        return Override(name, table, is_topography=True)
    if role:
        names = SOURCE if role == "sources" else RECEIVER
        table = table.rename(columns={n[-1]: n for n in names if n not in table})
    if not {*SOURCE, *RECEIVER, *SPREAD, "delay", "line", "component"} & set(table):
        raise InputError(
            f"{name} has no positions among its columns ({', '.join(table)[:200]}). "
            "Name them source_x, receiver_x, first_receiver_x or receiver_spacing."
        )
    return Override(name, table)


def _check_guessed_columns(table: pd.DataFrame, role: str | None, name: str) -> None:
    """Without a header, only "x" and "number x y z" are beyond doubt."""
    if table.attrs["has_header"] or role == "topography":
        return
    if len(table.columns) in (2, 3):
        raise InputError(
            f"{name} has no header, and its columns could be x and z, or a number and "
            "x. Add a first row that names them."
        )


def _role_of(table: pd.DataFrame, name: str) -> str | None:
    """Whose positions a table's plain x, y and z are."""
    present = set(table)
    if not present & {"x", "y", "z"} or {"source_x", "receiver_x"} <= present:
        return None
    if "channel" in present and "receiver_x" not in present:
        return "receivers"
    if present & {"file", "shot"} and not present & {"source_x", "channel"}:
        return "sources"
    if {"x", "z"} <= present <= {"x", "y", "z"}:
        return "topography"
    if present & {"source_x", "receiver_x"}:
        return None
    raise InputError(
        f"{name} does not say whether x is of sources or of receivers. Name the column "
        "source_x or receiver_x."
    )
