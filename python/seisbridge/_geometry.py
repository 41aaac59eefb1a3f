"""The geometry table of a survey: its columns, their checks and their defaults."""

from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from ._errors import InputError
from ._runtime import call

End = Literal["source", "receiver"]
ENDS: tuple[End, End] = ("source", "receiver")
SOURCE = ["source_x", "source_y", "source_z"]
RECEIVER = ["receiver_x", "receiver_y", "receiver_z"]
POSITIONS = ["source_x", "source_z", "receiver_x", "receiver_z"]  # in a section
COLUMNS = [*SOURCE, *RECEIVER, "shot", "line", "delay", "file", "channel"]
# SEG-Y's own offsets, which a geometry has only if its coordinates contradict them.
STATED_OFFSET = "header_offset"

# A position along the line cannot be guessed, so it stays unknown.
DEFAULTS: dict[str, Any] = {
    **dict.fromkeys([*SOURCE, *RECEIVER, "delay"], 0.0),
    "source_x": np.nan,
    "receiver_x": np.nan,
    "line": 1,
    "file": "",
    "component": "",
}


def complete_geometry(geometry: Any, traces: int) -> pd.DataFrame:
    """Return a checked copy of `geometry` that has every column."""
    given = _as_columns(geometry, traces)
    columns = {
        name: np.full(traces, DEFAULTS[name]) for name in DEFAULTS - given.keys()
    }
    columns.update(given)
    for name in [*SOURCE, *RECEIVER, "delay"]:
        columns[name] = _as_numbers(columns[name], name)
    for name in ("delay", "shot", "line", "channel"):
        if name in given and pd.isna(columns[name]).any():
            row = int(np.argmax(pd.isna(columns[name])))
            raise InputError(f"geometry has no {name} in row {row}. Fill it in.")
    if "shot" not in columns:
        columns["shot"] = number_shots(columns)
    if "channel" not in columns:
        columns["channel"] = count_within(labels(columns["line"], columns["shot"])) + 1
    if "station" not in columns:
        columns["station"] = number_stations(columns)
    last = ["station", "component"]
    extra = [name for name in columns if name not in [*COLUMNS, *last]]
    return pd.DataFrame({name: columns[name] for name in [*COLUMNS, *extra, *last]})


def number_stations(columns: Any) -> NDArray[np.int64]:
    """From 1, by position; without positions, each component counts its own traces."""
    place = labels(*(columns[name] for name in RECEIVER))
    if place.any():
        return place + 1
    keys = (columns[name] for name in ("line", "shot", "component"))
    return count_within(labels(*keys)) + 1


def number_shots(columns: Any, record: NDArray[Any] | None = None) -> NDArray[np.int64]:
    """Number shots from 1: a new file, source position or repeated receiver is one."""
    keys = [columns[name] for name in ("file", "line", *SOURCE) if name in columns]
    source = labels(*keys, *([] if record is None else [record]))
    run = np.cumsum(np.diff(source, prepend=source[0]) != 0)
    if np.median(np.bincount(run)) == 1:  # not sorted by shot
        run = source
    sensor = [*RECEIVER, *["component"] * ("component" in columns)]
    station = labels(run, *(columns[name] for name in sensor))
    visit = count_within(station)
    receivers, revisited = (np.bincount(run, weights=visit == n)[run] for n in (0, 1))
    # One mistyped position, or a placeholder on every trace, is no second blow.
    is_repeated = (receivers > 1) & (2 * revisited > receivers)
    return labels(run, visit * is_repeated) + 1


def labels(*keys: Any) -> NDArray[np.int64]:
    """Label equal rows of `keys` alike, from 0 in order of first appearance."""
    combined = np.zeros(len(keys[0]), dtype=np.int64)
    for key in keys:
        key = np.asarray(key)
        if key.dtype.kind in "fiu" and key.min() == key.max():
            continue
        codes, values = pd.factorize(key)
        combined = pd.factorize(combined * (len(values) + 1) + codes + 1)[0]
    return combined.astype(np.int64, copy=False)


def equal_rows(*keys: Any) -> list[NDArray[np.intp]]:
    """The indices of each set of equal rows of `keys`, in order of first appearance."""
    label = labels(*keys)
    ends = np.cumsum(np.bincount(label))
    return np.split(np.argsort(label, kind="stable"), ends[:-1])


def count_within(label: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each row, how many earlier rows have the same label."""
    order = np.argsort(label, kind="stable")
    sizes = np.bincount(label)
    count = np.empty(len(label), dtype=np.int64)
    count[order] = np.arange(len(label)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return count


def _as_columns(geometry: Any, traces: int) -> dict[str, NDArray[Any]]:
    if geometry is None:
        return {}
    if not hasattr(geometry, "items") or isinstance(geometry, pd.Series):
        raise InputError(
            f"geometry is a {type(geometry).__name__}. Give a DataFrame or a dict "
            "with source_x and receiver_x, one row a trace."
        )
    columns = {}
    for name, values in geometry.items():
        column = np.asarray(values)
        if name in columns:
            raise InputError(f"geometry has two columns named {name}.")
        if column.ndim and column.shape != (traces,):
            raise InputError(
                f"geometry has {len(column)} rows of {name}, but there are {traces} "
                "traces. Give one row a trace, and data as (trace, sample)."
            )
        columns[name] = column if column.ndim else np.full(traces, column)
    return columns


def _as_numbers(values: NDArray[Any], name: str) -> NDArray[np.float64]:
    try:
        if values.dtype.kind in "cmM":
            raise TypeError(f"its type is {values.dtype}")
        numbers = values.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"geometry's {name} must hold numbers: {error}.") from None
    if np.isinf(numbers).any():
        row = int(np.argmax(np.isinf(numbers)))
        raise InputError(f"geometry's {name} is infinite in row {row}.")
    return numbers


def main_direction(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """The unit vector along which (x, y) points spread most, eastward or northward."""
    direction = call("Sections.Direction", places=points, quick=True)
    return np.array([direction["x"], direction["y"]])


def offsets_of(table: Any) -> NDArray[np.float64]:
    """The horizontal distance from each source to its receiver."""
    east, north = (
        np.subtract(table[f"receiver_{axis}"], table[f"source_{axis}"], dtype=float)
        for axis in "xy"
    )
    return np.asarray(np.hypot(east, north))


def contradicted_offsets(offset: Any, stated: Any) -> tuple[Any, str] | None:
    """The traces whose offsets are not those stated, and that in words."""
    offset, stated = np.asarray(offset), np.abs(np.asarray(stated, dtype=float))
    # The field holds whole numbers, which some programs cut rather than round.
    is_wrong = np.abs(offset - stated) > 1 + 0.05 * stated
    if is_wrong.sum() <= 0.1 * np.isfinite(stated).sum():
        return None
    ours, theirs = offset[is_wrong], stated[is_wrong]
    return is_wrong, (
        f"The coordinates contradict the offsets in the headers: they give "
        f"{ours.min():.4g} to {ours.max():.4g} m where the offset field (byte 37) has "
        f"{theirs.min():.4g} to {theirs.max():.4g} m"
    )


def along_section(section: Any, x: Any, y: Any) -> tuple[Any, Any]:
    """The section's x abreast of map positions, and how far to its side they lie.

    A section without `easting` and `northing` runs along the map's x.
    """
    if "easting" not in section.coords or section["easting"].size < 2:
        return np.asarray(x), np.zeros(np.shape(x))
    ends = section["easting"].values[[0, -1]] + 1j * section["northing"].values[[0, -1]]
    first, last = section["x"].values[[0, -1]]
    place = (x + 1j * np.asarray(y) - ends[0]) * (last - first) / (ends[1] - ends[0])
    return first + place.real, np.abs(place.imag)


def cell_edges(centres: xr.DataArray) -> NDArray[np.float64]:
    """Around rising centres. A lone cell is 1 m wide, or as its `cell_size` says."""
    values = np.asarray(centres, dtype=np.float64)
    if len(values) == 1:
        return np.asarray(
            values + np.array([-0.5, 0.5]) * centres.attrs.get("cell_size", 1)
        )
    middles = (values[1:] + values[:-1]) / 2
    return np.r_[2 * values[0] - middles[0], middles, 2 * values[-1] - middles[-1]]
