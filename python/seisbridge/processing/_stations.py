"""Stations and midpoint bins: which traces share a place."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .._geometry import ENDS, End, labels, main_direction
from .._results import labelled
from .._runtime import as_numbers
from .._survey import Survey

_SAME_PLACE = 0.1  # m; positions come back from SEG-Y rounded


class Stations(NamedTuple):
    """`table` has line, x, y and z, in order along each line; `of_trace` its rows."""

    table: pd.DataFrame
    of_trace: NDArray[np.int32]

    def coords(self, dim: str, prefix: str = "") -> dict[str, xr.Variable]:
        names = {"x": "distance", "y": "distance across", "z": "elevation"}
        coords = {
            prefix + name: labelled(dim, self.table[name], "m", long_name)
            for name, long_name in names.items()
        }
        return {
            **coords,
            prefix + "line": labelled(dim, self.table["line"], "", "line"),
        }


def find_stations(geometry: Any, end: str) -> Stations:
    """Traces whose source, or receiver, is at one place on one line share a station."""
    if end not in ENDS:
        raise InputError(f"end must be 'source' or 'receiver', not {end!r}.")
    places = {axis: geometry[f"{end}_{axis}"] for axis in "xyz"}
    return distinct_places({"line": geometry["line"], **places})


def distinct_places(columns: Any) -> Stations:
    arrays = {name: np.asarray(columns[name]) for name in ("line", "x", "y", "z")}
    label = labels(arrays["line"], arrays["x"].round(3), arrays["y"].round(3))
    first = np.unique(label, return_index=True)[1]
    table = pd.DataFrame({name: values[first] for name, values in arrays.items()})
    table = table.sort_values(["line", "x", "y"])
    rank = np.argsort(table.index.to_numpy()).astype(np.int32)
    return Stations(table.reset_index(drop=True), rank[label])


def match_stations(geometry: Any, result: xr.Dataset, end: End) -> NDArray[np.int32]:
    """Each trace's station among those of an earlier `result`; -1 for none."""
    table, index = find_stations(geometry, end)
    known = [np.atleast_1d(result[f"{end}_{name}"]) for name in ("line", "x", "y")]
    wanted = [table[name].to_numpy() for name in ("line", "x", "y")]
    line = labels(np.concatenate([known[0], wanted[0]], dtype=object))
    x, y = (np.concatenate([known[axis], wanted[axis]]) for axis in (1, 2))
    label, count = labels(line, x.round(3), y.round(3)), len(known[0])
    found = np.unique(label, return_index=True)[1][label[count:]]
    for station in np.flatnonzero(found >= count):
        at = count + station
        gap = np.hypot(x[:count] - x[at], y[:count] - y[at])
        near = np.flatnonzero((line[:count] == line[at]) & (gap <= _SAME_PLACE))
        found[station] = near[gap[near].argmin()] if len(near) else -1
    return np.asarray(found.astype(np.int32)[index])


def along_line(survey: Survey, end: End) -> NDArray[np.float64]:
    """Position in the direction in which each line's receivers spread the most."""
    points, receivers = (
        survey.geometry[[f"{name}_x", f"{name}_y"]].to_numpy()
        for name in (end, "receiver")
    )
    sources = survey.geometry[["source_x", "source_y"]].to_numpy()
    along = np.empty(len(survey))
    for rows in survey.geometry.groupby("line").indices.values():
        spread = receivers[rows]
        if not np.ptp(spread, axis=0).any():
            spread = np.concatenate([spread, sources[rows]])
        along[rows] = points[rows] @ main_direction(spread)
    return along


def receiver_spacing(survey: Survey) -> float:
    """The usual distance between neighbouring receivers of a line."""
    along, line = along_line(survey, "receiver").round(3), survey.geometry["line"]
    lines = line.groupby(line).indices.values()
    gaps = np.concatenate([np.diff(np.unique(along[rows])) for rows in lines])
    if not len(gaps):
        raise InputError("There is only one receiver, so give bin_size in m.")
    return float(np.median(gaps))


def midpoint_bins(survey: Survey, bin_size: Any) -> tuple[Stations, Any]:
    """Bins of one size along each line, or of (dx, dy) over the whole survey."""
    geometry = survey.geometry
    size = as_numbers(
        "bin_size", receiver_spacing(survey) / 2 if bin_size is None else bin_size
    )
    if size.shape not in ((), (2,)) or not np.all((size > 0) & (size < np.inf)):
        raise InputError(f"bin_size must be one or two sizes in m, not {bin_size!r}.")
    middle = {
        axis: (geometry[f"source_{axis}"] + geometry[f"receiver_{axis}"]) / 2
        for axis in "xyz"
    }
    line = geometry["line"].to_numpy()
    if size.ndim:
        line = np.full(len(survey), line[0])
        x, y = (_cells(middle[axis], step) for axis, step in zip("xy", size))
    else:
        along = (along_line(survey, "source") + along_line(survey, "receiver")) / 2
        x, y = _cells(along, float(size)), np.zeros(len(survey))
    table, index = distinct_places({"line": line, "x": x, "y": y, "z": y})
    for axis, values in middle.items():
        table[axis] = np.bincount(index, values) / np.bincount(index)
    return Stations(table, index), size.tolist()


def _cells(position: Any, size: float) -> NDArray[np.float64]:
    """Cells centred on the least position, so regular midpoints avoid their edges."""
    values = np.asarray(position)
    return np.asarray(np.floor((values - values.min()) / size + 0.5 - 1e-6))
