"""Any of the package's sections, read off at places in the plane of a line."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .._geometry import along_section, cell_edges
from ._picks import distance_along

Values = NDArray[np.float64]


def plane(section: Any, name: str = "section", beside: Any = None) -> xr.Dataset:
    """The fields of `section` on rising (z, x) or (depth, x).

    The coordinate `surface` gives the ground's elevation, where that is known.
    If the section `beside` has map positions, those of `section` become its x.
    """
    if isinstance(section, xr.DataArray):
        section = section.to_dataset(name=section.name or "values")
    if not isinstance(section, xr.Dataset):
        raise InputError(
            f"{name} must be an xarray section, not a {type(section).__name__}."
        )
    east, north = ("easting", "northing") if "easting" in section.coords else ("x", "y")
    is_placed = {east, north} <= set(section.coords) and section[north].dims == section[
        east
    ].dims
    if is_placed and "easting" in getattr(beside, "coords", ()):
        along, _ = along_section(beside, section[east].values, section[north].values)
        section = section.drop_vars(north).assign_coords(x=(section[east].dims, along))
    if "station" in section.dims and "x" in section.variables:
        section = _along_line(section, name)
    level = "z" if "z" in section.dims else "depth"
    fields = [
        field
        for field, values in section.items()
        if set(values.dims) == {level, "x"} and values.dtype.kind in "fiub"
    ]
    if not fields or not {level, "x"} <= set(section.coords):
        raise InputError(
            f"{name} must have values on (z, x), (depth, x) or (station, depth), with "
            "their coordinates. Of a volume, select one y."
        )
    result: xr.Dataset = section[fields].transpose(level, "x").sortby([level, "x"])
    if "surface" not in result.coords:
        for known in ("surface", "z"):
            if known in section.variables and section[known].dims == ("x",):
                result = result.assign_coords(surface=section[known].sortby("x"))
                break
    if result.sizes[level] < 2:
        raise InputError(f"{name} needs two or more values along {level}.")
    return result


def _along_line(section: xr.Dataset, name: str) -> xr.Dataset:
    if "line" in section.variables and len(np.unique(section["line"])) > 1:
        raise InputError(
            f"{name} holds several lines. Select one, as in "
            f"{name}.isel(station={name}.line == 1)."
        )
    x = section["x"].values
    if "y" in section.variables and np.ptp(section["y"].values) > 0.05 * np.ptp(x):
        places = np.column_stack([x, section["y"].values])
        x = distance_along(places, places)
        if "distance" in section.variables:
            x = x + float(section["distance"].min())
    x, first = np.unique(x, return_index=True)
    placed = section.isel(station=first).drop_vars("x").assign_coords(x=("station", x))
    return placed.swap_dims(station="x")


def seen(section: xr.Dataset, field: str = "") -> NDArray[np.bool_]:
    """The cells of a `plane` that the data reach: down to the deepest ray, if any.

    A `field` with a flag of its own, as vp and vp_low have vp_resolved, goes by that.
    """
    if (
        flag := f"{field.removesuffix('_low').removesuffix('_high')}_resolved"
    ) in section:
        return np.asarray(section[flag].values == 1)
    shape = next(iter(section.values())).shape
    if "extrapolated" in section and "z" in section.dims:
        crossed = ~section["extrapolated"].values.astype(bool)
        return np.asarray(np.logical_or.accumulate(crossed, axis=0))
    if "resolved" in section:
        return np.asarray(section["resolved"].values == 1)
    return np.ones(shape, bool)


def ground_at(section: xr.Dataset, x: Values) -> Values:
    if "surface" not in section.coords:
        return np.zeros_like(x)
    return np.asarray(np.interp(x, section["x"], section["surface"]))


def read_off(
    section: xr.Dataset, values: Any, x: Values, z: Values, ground: Any = None
) -> Values:
    """`values` on the grid of a `plane`, linear between centres and NaN outside.

    A section in depth hangs from `ground`, the elevation at each x, or from its own.
    """
    values = np.asarray(values, dtype=np.float64).copy()
    if "z" in section.dims:
        levels, level = section["z"].values, z
        # The ground lies up to a cell above the highest centre, and more on a slope.
        for _ in range(2):
            values[1:] = np.where(np.isnan(values[1:]), values[:-1], values[1:])
        low, high = cell_edges(section["z"])[0], 2 * levels[-1] - levels[-2]
    else:
        levels = section["depth"].values
        level = (ground_at(section, x) if ground is None else ground) - z
        low, high = (
            min(levels[0], 0) - (levels[1] - levels[0]),
            cell_edges(section["depth"])[-1],
        )
    centres = section["x"].values
    row = np.interp(level, levels, np.arange(len(levels)))
    column = np.interp(x, centres, np.arange(len(centres)))
    total, weight = np.zeros(np.shape(row)), np.zeros(np.shape(row))
    for rows, down in ((np.floor(row), 1 - row % 1), (np.ceil(row), row % 1)):
        for columns, across in (
            (np.floor(column), 1 - column % 1),
            (np.ceil(column), column % 1),
        ):
            corner = values[rows.astype(int), columns.astype(int)]
            total += np.nan_to_num(corner) * down * across
            weight += np.isfinite(corner) * down * across
    left, right = cell_edges(section["x"])[[0, -1]]
    inside = (x >= left) & (x <= right) & (level >= low) & (level <= high)
    return np.where(inside & (weight >= 0.5), total / np.maximum(weight, 0.5), np.nan)


def hung(section: xr.Dataset) -> xr.Dataset:
    """A `plane` on (depth, x). With no `surface`, its values start at the ground."""
    if "depth" in section.dims:
        return section
    z, filled = section["z"].values, np.isfinite(next(iter(section.values())).values)
    tops = cell_edges(section["z"])[len(z) - filled[::-1].argmax(axis=0)]
    ground = section["surface"].values if "surface" in section.coords else tops
    step = np.median(np.diff(z))
    reach = (ground - z[filled.argmax(axis=0)]).max()
    depth = np.arange(step / 2, max(reach, step) + step / 2 + 1e-9, step)
    x, level = np.meshgrid(section["x"], depth)
    fields = {
        name: (("depth", "x"), read_off(section, each, x, ground - level), each.attrs)
        for name, each in section.items()
    }
    along = {n: v for n, v in section.coords.items() if v.dims == ("x",)}
    coords: dict[Any, Any] = {**along, "depth": depth, "surface": ("x", ground)}
    return xr.Dataset(fields, coords, section.attrs)
