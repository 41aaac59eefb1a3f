"""What boreholes found of the rock below a line."""

from numbers import Real
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .._tables import Column, read_table
from ._stations import on_stations


def boreholes(given: Any, curves: xr.Dataset, field: str) -> NDArray[np.float64]:
    """Rows of x, y and the `field`, "depth" or "vs". A number has NaN for a place."""
    name = f"rock_{field}"
    if given is None:
        return np.empty((0, 3))
    if isinstance(given, (np.ndarray, xr.DataArray)) and given.ndim == 0:
        given = float(given)
    if isinstance(given, Real):
        return np.array([[np.nan, np.nan, given]], float)
    columns = [
        Column("x", "length"),
        Column("y", "length", required=False),
        Column(field, "length" if field == "depth" else "velocity", gaps=True),
    ]
    table = read_table(given, columns, order=["x", field], what=name)
    table = table[table[field].notna()]
    if table.empty:
        raise InputError(f"{name} has no borehole with a {field}.")
    x = on_stations(curves, "x", np.arange(curves.sizes["station"]))
    y = on_stations(curves, "y", 0.0)
    if "y" not in table:
        if len(set(on_stations(curves, "line", 0))) > 1 or np.ptp(y) > np.ptp(x):
            raise InputError(
                f"The curves are not one line along x, so {name} needs a column y."
            )
        table = table.assign(y=np.interp(table["x"], np.sort(x), y[np.argsort(x)]))
    rows = np.asarray(table[["x", "y", field]], float)
    nearest = np.hypot(rows[:, :1] - x, rows[:, 1:2] - y).min()
    if field == "depth" and nearest > (curves["velocity"] / curves["frequency"]).max():
        raise InputError(
            f"The nearest borehole of {name} is {nearest:.0f} m from the stations, too "
            "far to say anything of them. Give both the same x and y."
        )
    return rows


def as_setting(table: NDArray[np.float64]) -> Any:
    """None, the number, or the rows."""
    if not len(table):
        return None
    return table[0, 2].item() if np.isnan(table[0, 0]) else table.tolist()
