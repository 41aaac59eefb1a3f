"""What tables call positions, and profiles of elevation."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .columns import Column
from .reader import read_table

_AXES = {
    "x": ["x", "position", "pos", "location", "easting", "east", "distance"],
    "y": ["y", "northing", "north"],
    "z": ["z", "elevation", "elev", "height", "altitude"],
}
_OWNERS = {
    "source": ["source", "shot", "src", "sou", "s"],
    "receiver": ["receiver", "geophone", "group", "rec", "rcv", "geo", "g", "r"],
}


def position_column(name: str, *more: str, required: bool = False) -> Column:
    """A bare axis such as "x", or an end's such as "source_x"; `more` also name it."""
    end, _, axis = name.rpartition("_")
    words = _AXES[axis]
    if end:
        pairs = [(owner, word) for owner in _OWNERS[end] for word in words]
        words = [f"{a} {b}" for a, b in pairs] + [f"{b} {a}" for a, b in pairs]
    return Column(name, "length", [*words, *more], required)


def read_elevations(source: Any, what: str) -> NDArray[np.float64]:
    """Rows of x and z, by x, from a table, an (n, 2) array or a DataArray on x.

    In a table of x and y alone, y is the elevation, as in pyGIMLi.
    """
    if isinstance(source, xr.DataArray) and source.dims == ("x",):
        source = {"x": source.x.values, "z": source.values}
    columns = [
        position_column("x", required=True),
        Column("y", "length", required=False),
        position_column("z", "surface", "floor"),
    ]
    order = [["x", "z"], ["x", "y", "z"]]
    table = read_table(source, columns, order=order, what=what, keep_others=True)
    level = "y" if list(table) == ["x", "y"] else "z"
    if level not in table:
        raise InputError(f"{what} has no column of elevations. Name it z or elevation.")
    if table[level].isna().any():
        x = table["x"][table[level].isna()].iloc[0]
        raise InputError(f"{what} has no elevation at x = {x:.10g} m.")
    ordered = table[["x", level]].sort_values("x", kind="stable")
    return np.asarray(ordered.to_numpy(dtype=np.float64, copy=True))
