"""Where traces lie, and how a list of them folds into a line or a grid."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from .._results import labelled

_UNITS = {"inline": "", "crossline": "", "cdp": "", "trace": "", "x": "m", "y": "m"}
_MOST_CELLS_A_TRACE = 4


@dataclass(frozen=True)
class Places:
    """`table` has a row a trace, and `cell` is that trace's flat index in `sizes`."""

    table: pd.DataFrame
    cell: NDArray[np.intp]
    sizes: dict[str, int]
    coords: dict[Any, Any]

    @classmethod
    def of_array(cls, values: xr.DataArray) -> "Places":
        sizes = {str(name): size for name, size in values.sizes.items()}
        count = math.prod(sizes.values())
        columns = {
            name: np.ravel(values[name].variable.set_dims(sizes).values)
            for name in _UNITS
            if name in values.coords and values[name].dtype.kind in "fiu"
        }
        table = pd.DataFrame({"trace": np.arange(1, count + 1), **columns})
        coords = {name: coord.variable for name, coord in values.coords.items()}
        return cls(table, np.arange(count), sizes, coords)

    @classmethod
    def of_table(cls, table: pd.DataFrame) -> "Places":
        """A grid if inline and crossline numbers make one, and otherwise a line."""
        table = table.loc[:, table.fillna(0).ne(0).any() | table.columns.isin(["y"])]
        table = table.assign(trace=np.arange(1, len(table) + 1))
        if not ("x" in table or ("y" in table and table["y"].any())):
            table = table.drop(columns="y", errors="ignore")
        axes, cell = _grid(table)
        sizes = {name: len(values) for name, values in axes.items()}
        places = cls(table, cell, sizes, {})
        for name, values in axes.items():
            places.coords[name] = labelled(name, values, "", name)
        for name in ("x", "y") if len(axes) > 1 else table.columns.drop("trace"):
            if name in table:
                places.coords[name] = places.variable(table[name], _UNITS[name], name)
        return places

    def __len__(self) -> int:
        return len(self.cell)

    def fold(self, rows: Any) -> NDArray[Any]:
        """Rows by trace into the line or grid, with NaN where there is no trace."""
        rows, count = np.asarray(rows), math.prod(self.sizes.values())
        if not np.array_equal(self.cell, np.arange(count)):
            kind = np.result_type(rows, np.float32)
            filled = np.full((count, *rows.shape[1:]), np.nan, kind)
            filled[self.cell] = rows
            rows = filled
        return np.reshape(rows, (*self.sizes.values(), *rows.shape[1:]))

    def variable(
        self, rows: Any, units: str, long_name: str, *dims: str
    ) -> xr.Variable:
        return labelled([*self.sizes, *dims], self.fold(rows), units, long_name)

    def dataset(
        self, fields: Mapping[str, Any], attrs: Mapping[Any, Any], **coords: Any
    ) -> xr.Dataset:
        return xr.Dataset(fields, {**self.coords, **coords}, attrs)

    def spacing(self) -> float:
        """The usual distance between neighbours in m, the longer way on a grid."""
        x, y = (self.fold(column) for column in coordinates(self.table))
        steps = [
            np.hypot(np.diff(x, axis=i), np.diff(y, axis=i)) for i in range(x.ndim)
        ]
        usual = [np.median(step[step > 0]) for step in steps if (step > 0).any()]
        return float(max(usual, default=1.0))


def place_columns(geometry: pd.DataFrame) -> pd.DataFrame:
    """The numbers and positions of stacked traces, from a survey's geometry."""
    table = geometry[geometry.columns.intersection(["inline", "crossline", "cdp"])]
    for prefix in ("cdp", "source", "receiver"):
        position = geometry.reindex(columns=[f"{prefix}_x", f"{prefix}_y"])
        if position.fillna(0).to_numpy().any():
            return table.assign(x=position.iloc[:, 0], y=position.iloc[:, 1].fillna(0))
    return table


def coordinates(table: pd.DataFrame) -> tuple[NDArray[Any], NDArray[Any]]:
    x, y = table.reindex(columns=["x", "y"], fill_value=0.0).to_numpy(float).T
    return x, y


def _grid(table: pd.DataFrame) -> tuple[dict[str, NDArray[Any]], NDArray[np.intp]]:
    numbers = table.reindex(columns=["inline", "crossline"], fill_value=0)
    inlines, row = np.unique(numbers["inline"], return_inverse=True)
    crosslines, column = np.unique(numbers["crossline"], return_inverse=True)
    cell = row * len(crosslines) + column
    if (
        min(len(inlines), len(crosslines)) > 1
        and len(inlines) * len(crosslines) <= _MOST_CELLS_A_TRACE * len(table)
        and len(np.unique(cell)) == len(table)
    ):
        return {"inline": inlines, "crossline": crosslines}, cell
    return {"trace": table["trace"].to_numpy()}, np.arange(len(table))
