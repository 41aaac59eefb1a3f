"""The curves of many stations, and the velocities known below them, for C#."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .._geometry import along_section, labels
from .._results import labelled, require_fields
from .._runtime import as_numbers
from ._inputs import vp_log

_DIMS = ("station", "frequency")
Profiles = tuple[NDArray[np.float64], NDArray[np.float64]]
NO_PROFILES: Profiles = (np.empty(0), np.empty((0, 0)))


def with_stations(curves: Any) -> xr.Dataset:
    """Checked curves on (station, frequency); a single curve becomes one station."""
    require_fields(curves, ["frequency", "velocity"], "curves", "sb.masw.pick_line")
    checked: xr.Dataset = curves
    if checked["velocity"].dims == ("frequency",):
        checked = checked.drop_vars("reason", errors="ignore").expand_dims("station")
    if set(checked["velocity"].dims) != set(_DIMS):
        raise InputError(
            f"The curves' velocity is on {checked['velocity'].dims}, not on {_DIMS}."
        )
    if not checked.sizes["station"]:
        raise InputError("curves holds no stations.")
    return checked


def on_stations(curves: xr.Dataset, name: str, default: Any) -> NDArray[Any]:
    values = curves[name].values if name in curves.variables else default
    return np.broadcast_to(values, (curves.sizes["station"],))


def curve_set(curves: xr.Dataset) -> dict[str, Any]:
    """The arguments of C#'s CurveSet. Without x, stations stand 1 m apart."""
    velocity = curves["velocity"].transpose(*_DIMS)
    uncertainty = curves.get("uncertainty", np.nan * velocity).broadcast_like(velocity)
    x = on_stations(curves, "x", np.arange(len(velocity)))
    places = [labels(on_stations(curves, "line", 0)), x, on_stations(curves, "y", 0)]
    return {
        "wave": curves.attrs.get("wave", "rayleigh"),
        "frequency": curves["frequency"].values,
        "velocity": velocity.values,
        "uncertainty": uncertainty.transpose(*_DIMS).values,
        "places": np.column_stack([as_numbers("x and y", each) for each in places]),
    }


def station_coords(curves: xr.Dataset) -> dict[Any, xr.Variable]:
    """The coordinates that a result takes over from its curves."""
    names = {*curves.coords, *{"x", "y", "z", "line"}.intersection(curves.variables)}
    kept = {name: curves[name].variable for name in sorted(names, key=str)}
    return {name: value for name, value in kept.items() if value.dims == ("station",)}


def station_reasons(curves: xr.Dataset, has_result: NDArray[np.bool_]) -> xr.Variable:
    """Why a station has no result: the picker's reason, if it gave one."""
    given = curves.get("reason")
    reason: Any = (
        given.values if given is not None and given.dims == ("station",) else ""
    )
    reason = np.where(reason == "", "too few picks", reason).astype(object)
    return labelled("station", np.where(has_result, "", reason), "", "why no result")


def profiles_below(given: Any, curves: xr.Dataset, name: str, field: str) -> Profiles:
    """Depths, and a velocity on (station, depth) or in one row for all stations.

    A tomogram gives its columns to the stations above it. A profile with an `x` goes to
    the nearest station that has picks. The other stations get NaN.
    """
    if given is None:
        return NO_PROFILES
    values: Any = given.get(field) if isinstance(given, xr.Dataset) else given
    dims = set(values.dims) if isinstance(values, xr.DataArray) else set()
    if dims == {"station", "depth"}:
        depth = as_numbers("depth", values["depth"])
        return depth, as_numbers(name, values.transpose("station", "depth"))
    if dims in ({"z", "x"}, {"depth", "x"}):
        return _below_section(given, values, curves, name)
    if field != "vp":
        raise InputError(f"{name} must hold {field} on (station, depth).")
    log = vp_log(given, name)
    depth, row = log["depth"].to_numpy(), log["vp"].to_numpy()[None]
    if not dims or "x" not in values.coords or "x" not in curves.variables:
        return depth, row
    north = on_stations(curves, "y", 0) - float(values.coords.get("y", 0))
    distance = np.hypot(curves["x"].values - float(values["x"]), north)
    distance[curves["velocity"].isnull().all("frequency").values] = np.inf
    table = np.full((len(distance), len(depth)), np.nan)
    table[distance.argmin()] = row
    return depth, table


def _below_section(
    given: Any, values: xr.DataArray, curves: xr.Dataset, name: str
) -> Profiles:
    require_fields(curves, ["x"], "curves", "sb.masw.pick_line")
    vertical = "z" if "z" in values.dims else "depth"
    values = values.transpose("x", vertical).sortby("x")
    values = values.sortby(vertical, ascending=vertical == "depth")
    x, level = values["x"].values, values[vertical].values
    station_x, aside = along_section(
        values, curves["x"].values, on_stations(curves, "y", 0)
    )
    margin = np.diff(x).max(initial=0)
    is_above = (station_x >= x[0] - margin) & (station_x <= x[-1] + margin)
    # Of several lines, only the nearest lies on the section.
    is_above &= aside <= aside[is_above].min(initial=np.inf) + 0.02 * np.ptp(x)
    if not is_above.any():
        raise InputError(
            f"{name} covers x from {x[0]:g} to {x[-1]:g} m, but the curves lie from "
            f"{station_x.min():g} to {station_x.max():g} m. Give both the same x."
        )
    step = np.abs(np.diff(level)).min() if len(level) > 1 else 1.0
    depth: Any = level if vertical == "depth" else step * (np.arange(len(level)) + 0.5)
    ground = np.isfinite(values.values)
    if isinstance(given, xr.Dataset) and "extrapolated" in given:
        unseen = given["extrapolated"].reindex_like(values).transpose(*values.dims)
        # Everything down to the deepest cell that a ray crossed counts as known.
        seen = ground & ~unseen.values.astype(bool)
        values = values.where(np.cumsum(seen[:, ::-1], axis=1)[:, ::-1] > 0)
    table = np.full((len(station_x), len(depth)), np.nan)
    for station in np.flatnonzero(is_above):
        column = np.abs(x - station_x[station]).argmin()
        top = 0 if vertical == "depth" else ground[column].argmax()
        below = level if vertical == "depth" else level[top] - level[top:] + step / 2
        cells = values.values[column, top:]
        table[station] = np.interp(depth, below, cells, right=np.nan)
    return depth, table
