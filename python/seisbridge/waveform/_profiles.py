"""Sections on (z, x) as profiles below stations, which is what maps are made from."""

from typing import Any, cast

import numpy as np
import xarray as xr

from .._errors import InputError
from .._results import labelled, require_fields
from .._verdict import judged
from ..refraction._sections import hung, plane, seen

_FIELDS = [name + end for name in ("vs", "vp", "qs") for end in ("", "_low", "_high")]


def as_profiles(sections: Any) -> xr.Dataset:
    """One section, or a dict or list of them. Unresolved Vp and Qs become NaN.

    Anything else is returned as it is.
    """
    if isinstance(sections, xr.Dataset) and {"z", "x"} <= set(sections.dims):
        sections = [sections]
    if not isinstance(sections, (dict, list, tuple)):
        return cast(xr.Dataset, sections)
    each = list(sections.values() if isinstance(sections, dict) else sections)
    if not each:
        raise InputError("There are no sections.")
    lines = [_stations(section, line) for line, section in enumerate(each, 1)]
    step = min(float(line["depth"][1] - line["depth"][0]) for line in lines)
    depth = np.arange(0, max(float(line["depth"][-1]) for line in lines), step)
    profiles: xr.Dataset = xr.concat([_at(line, depth) for line in lines], "station")
    return profiles.assign_attrs(judged(*each))


def _stations(section: Any, line: int) -> xr.Dataset:
    require_fields(section, ["vs", "z", "x"], "section", "sb.waveform.invert")
    cells = plane(section)
    for name in set(_FIELDS[3:]) & set(cells):
        cells[name] = cells[name].where(seen(cells, name))
    columns = hung(cells[[name for name in _FIELDS if name in cells]])
    ground, x = columns["surface"].values, columns["x"].values
    reach = section.get(
        "depth_of_investigation", xr.full_like(section["x"], np.inf, float)
    )
    places = {
        "x": columns["easting"].values if "easting" in columns.coords else x,
        "y": columns["northing"].values if "northing" in columns.coords else 0 * x,
        "z": ground,
        "line": np.full(len(x), line),
    }
    stations = columns.reset_coords(drop=True).drop_vars("x").rename(x="station")
    stations["depth_of_investigation"] = ("station", reach.sortby("x").values)
    return stations.assign_coords({n: ("station", v) for n, v in places.items()})


def _at(line: xr.Dataset, depth: Any) -> xr.Dataset:
    """By the nearest cell, which keeps gaps and interfaces as they are."""
    own = line["depth"].values
    picked = line.sel(depth=depth, method="nearest")
    picked["depth"] = labelled("depth", depth, "m", "depth")
    for name in set(_FIELDS) & set(picked):
        picked[name] = picked[name].where(picked["depth"] <= own[-1])
    return picked.transpose("station", "depth")
