"""Reading horizons and other maps, and laying them on a survey's traces."""

import os
from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError, warn
from .._runtime import as_numbers, call
from .._tables import Column, read_table
from .._tables.columns import unit_factor
from ._places import Places, coordinates
from ._section import Section

KEY_COLUMNS = [
    Column("inline", "number", ["il", "iline", "inl", "inline 3d"], required=False),
    Column(
        "crossline", "number", ["xl", "xline", "crl", "crossline 3d"], required=False
    ),
    Column("x", "length", ["easting", "east", "cdp x", "utm x"], required=False),
    Column("y", "length", ["northing", "north", "cdp y", "utm y"], required=False),
    Column("cdp", "number", ["cmp"], required=False),
    Column("trace", "number", ["trace number"], required=False),
]
_TIME = ["twt", "twtt", "two way time", "t", "z", "horizon"]
_THICKNESS = Column("thickness", "length", ["isopach", "h", "z"], gaps=True)
# What interpretation programs write where nothing was picked.
_NULLS = [-999, -999.25, -9999, -99999, -999999]
_HUGE_NULL = 1e20
# Covers the corners of a bin, but not the next trace.
_REACH_IN_SPACINGS = 0.75


def read_horizon(source: Any, *, unit: Literal["s", "ms"] = "s") -> pd.DataFrame:
    """Read a horizon from a CSV, xyz or spreadsheet file, with `time` in s.

    Points are placed by the columns inline and crossline, x and y, cdp, or trace
    (from 1). Without a header there are three columns (x y time, or inline crossline
    time, whichever fits the survey) or five (inline crossline x y time). `unit` holds
    where the header states none, as "twt_ms" does. Nulls such as -999.25 become NaN.
    """
    if unit not in ("s", "ms"):
        raise InputError(f'unit must be "s" or "ms", not {unit!r}.')
    return _read_map(source, Column("time", "time", _TIME, unit=unit, gaps=True), unit)


def horizon_times(horizon: Any, section: Section, name: str) -> NDArray[np.float64]:
    """The horizon's time at each trace; NaN where it has none in the record."""
    if _is_table(horizon):
        horizon = read_horizon(horizon)
    times = _on_traces(horizon, section.places, name, "time")
    first, last = section.time[0], section.time[-1]
    known = ~np.isnan(times)
    inside = (times >= first - 1e-9) & (times <= last + 1e-9)
    if not known.any():
        raise InputError(f"{name} has no time on any trace of the section.")
    if not inside.any():
        low, high = times[known].min(), times[known].max()
        span = f"{low:g} s" if low == high else f"{low:g} to {high:g} s"
        hint = ""
        if high < 0:
            hint = " Give times as positive numbers."
        elif first <= low / 1e3 <= last:
            hint = (
                " If that is in ms, give it in s; for a file, use "
                'read_horizon(path, unit="ms") or --horizon-unit ms.'
            )
        raise InputError(
            f"{name} lies off the section: its time is {span}, and the traces run "
            f"from {first:g} to {last:g} s.{hint}"
        )
    if outside := (known & ~inside).sum():
        warn(
            f"{name} lies outside the section's {first:g} to {last:g} s on {outside} "
            f"of {known.sum()} traces, which are left as NaN."
        )
    return np.where(inside, times, np.nan)


def thickness_on(thickness: Any, places: Places) -> NDArray[np.float64]:
    if _is_table(thickness):
        thickness = _read_map(thickness, _THICKNESS, "m")
    return _on_traces(thickness, places, "thickness", "thickness")


def match(
    wanted: pd.DataFrame, offered: pd.DataFrame, reach: float, name: str
) -> NDArray[Any]:
    """For each wanted place, the row of `offered` that is there, or -1."""
    shared = set(wanted.columns) & set(offered.columns)
    ways = []
    if {"inline", "crossline"} <= shared:
        ways.append(_same_numbers(wanted, offered, ["inline", "crossline"]))
    if "x" in shared and not (ways and ways[0].min() >= 0):
        x, y = coordinates(wanted)
        point_x, point_y = coordinates(offered)
        points: Any = {"point_x": point_x, "point_y": point_y, "reach": reach}
        ways.append(call("Attributes.Nearest", x=x, y=y, **points))
    for key in ("cdp", "inline", "crossline", "trace"):
        if key in shared and not ways and offered[key].is_unique:
            ways.append(_same_numbers(wanted, offered, [key]))
    if not ways:
        raise InputError(
            f"{name} cannot be placed: it shares no columns with the survey that tell "
            f"traces apart ({_keys(wanted)} against {_keys(offered)})."
        )
    return max(ways, key=lambda rows: int((rows >= 0).sum()))


def extent(table: pd.DataFrame) -> str:
    """Such as "inline 111 to 133, crossline 875 to 892"."""
    keys = [key.name for key in KEY_COLUMNS if key.name in table]
    return ", ".join(f"{k} {table[k].min():.9g} to {table[k].max():.9g}" for k in keys)


def _keys(table: pd.DataFrame) -> str:
    return ", ".join(key.name for key in KEY_COLUMNS if key.name in table) or "none"


def _is_table(source: Any) -> bool:
    is_labelled = isinstance(source, xr.Dataset)
    kinds = (str, os.PathLike, pd.DataFrame, Mapping)
    return isinstance(source, kinds) and not is_labelled


def _read_map(source: Any, column: Column, unit: str) -> pd.DataFrame:
    name = column.name
    order = [["x", "y", name], ["inline", "crossline", "x", "y", name]]
    table = read_table(source, [*KEY_COLUMNS, column], order=order, what=f"the {name}")
    factor = unit_factor(table.attrs["units"].get(name, unit), column.kind)
    written = table[name].to_numpy() / factor
    is_null = np.isclose(written[:, None], _NULLS, rtol=1e-9).any(axis=1)
    table[name] = table[name].mask(is_null | (np.abs(written) > _HUGE_NULL))
    return table


def _same_numbers(
    wanted: pd.DataFrame, offered: pd.DataFrame, keys: list[str]
) -> NDArray[Any]:
    rows = offered[keys].astype(float).assign(row=np.arange(len(offered)))
    rows = rows.dropna().drop_duplicates(keys)
    found = wanted[keys].astype(float).merge(rows, how="left", on=keys)["row"]
    return np.asarray(found.fillna(-1), dtype=int)


def _on_traces(given: Any, places: Places, name: str, field: str) -> NDArray[Any]:
    if isinstance(given, xr.DataArray) and given.ndim:
        given = _as_table_or_grid(given, places, field)
    if isinstance(given, pd.DataFrame):
        return _from_table(given, places, name, field)
    values = as_numbers(name, given)
    if values.ndim == 0 or values.shape == (len(places),):
        return np.broadcast_to(values, len(places))
    if values.shape != tuple(places.sizes.values()):
        raise InputError(
            f"{name} has the shape {values.shape}, but the section has "
            f"{places.sizes}. Give one value, one a trace, or a table."
        )
    return np.asarray(values.ravel()[places.cell])


def _as_table_or_grid(given: xr.DataArray, places: Places, field: str) -> Any:
    """Values go by position only where the labels agree or are absent."""
    if dict(given.sizes) == places.sizes and all(
        np.array_equal(given[name], places.coords[name])
        for name in places.sizes
        if name in given.coords and name in places.coords
    ):
        return given.transpose(*places.sizes).values
    table = Places.of_array(given).table.assign(**{field: given.values.ravel()})
    return table if "trace" in given.coords else table.drop(columns="trace")


def _from_table(
    table: pd.DataFrame, places: Places, name: str, field: str
) -> NDArray[Any]:
    table = table.dropna(subset=[field]).drop_duplicates()
    keys = [key.name for key in KEY_COLUMNS if key.name in table]
    if table.empty:
        raise InputError(f"{name} holds no {field}: every value is missing or a null.")
    if keys and (twice := table.duplicated(keys)).any():
        raise InputError(
            f"{name} has more than one {field} at {extent(table[twice].head(1))}. "
            "Give one horizon at a time."
        )
    points = table
    numbered = {"inline", "crossline"} <= set(places.table.columns)
    if keys == ["x", "y"] and numbered:
        # An xyz file does not say whether it holds metres or line numbers.
        points = table.assign(inline=table["x"], crossline=table["y"])
    rows = match(places.table, points, _REACH_IN_SPACINGS * places.spacing(), name)
    if rows.max() < 0:
        raise InputError(
            f"{name} lies off the section: it covers {extent(table)}, and the traces "
            f"cover {extent(places.table)}."
        )
    return np.where(rows >= 0, table[field].to_numpy()[rows], np.nan)
