"""Writing sections and volumes for other programs."""

import re
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import xarray as xr

from ._errors import InputError
from ._files import PathLike, replacing
from ._results import save
from ._verdict import verdict_line, verdict_of

# VTK reads no more of its title line.
_LONGEST_TITLE = 255


def export(grid: xr.Dataset, path: PathLike) -> None:
    """Write a section or volume as netCDF (.nc), VTK (.vtk) or text (.xyz).

    `grid` comes from `sb.grid`, or is a section on (z, x). VTK and xyz hold its fields,
    `resolved` flags included, at their map positions and elevations.
    VTK keeps masked cells as NaN; xyz leaves out
    the points at which every field is masked.

    The verdict is in VTK's title and, unless it is "good", names a last column of ones
    in xyz. If Vp was assumed, both get a field `vp_resolved` of zeros.
    """
    suffix = Path(path).suffix.lower()
    if suffix == ".nc":
        return save(grid, path)
    if suffix not in _WRITERS:
        raise InputError(f"Cannot export {path}: name it .nc, .vtk or .xyz.")
    places, fields = _points(grid)
    with replacing(path) as scratch, open(scratch, "wb") as file:
        _WRITERS[suffix](file, places, fields, grid.attrs)


def _points(grid: Any) -> tuple[list[Any], dict[str, Any]]:
    """x, y and elevation, and the fields, all as (level, y, x)."""
    dims = set(grid.dims) if isinstance(grid, xr.Dataset) else set()
    if "x" not in dims or not dims & {"depth", "z"}:
        raise InputError("export takes a Dataset on depth and x, as from sb.grid.")
    order = ["depth" if "depth" in dims else "z", *{"y"} & dims, "x"]
    shape = (grid.sizes[order[0]], grid.sizes.get("y", 1), grid.sizes["x"])
    sizes = {name: grid.sizes[name] for name in order}

    def spread(values: xr.DataArray) -> Any:
        return values.variable.set_dims(sizes).transpose(*order).values.reshape(shape)

    north = grid.get("northing", grid.get("y", 0 * grid["x"]))
    height = grid.get("surface", 0) - grid["depth"] if "depth" in dims else grid["z"]
    places = [spread(each) for each in (grid.get("easting", grid["x"]), north, height)]
    if "depth" in dims and np.isnan(places[2]).any():
        level = np.nanmedian(places[2], axis=(1, 2), keepdims=True)
        places[2] = np.where(np.isnan(places[2]), level, places[2])
    fields = {
        re.sub(r"[^A-Za-z0-9_]", "_", str(name)): spread(values)
        for name, values in grid.data_vars.items()
        if set(values.dims) == set(order)
        and (values.dtype.kind == "f" or str(name).endswith("resolved"))
    }
    if not fields:
        raise InputError(f"The grid has no field on {tuple(order)} to export.")
    known = [np.isfinite(each) for each in fields.values() if each.dtype.kind == "f"]
    for name in [name for name, each in fields.items() if each.dtype.kind != "f"]:
        fields[name] = np.where(np.any(known, axis=0), fields[name], np.nan)
    if "vp" in fields and grid.attrs.get("vp_status") == "prior-dependent":
        fields["vp_resolved"] = 0 * fields["vp"]
    return places, fields


def _write_vtk(
    file: BinaryIO, places: list[Any], fields: dict[str, Any], attrs: Any
) -> None:
    """The legacy binary format, which is big-endian."""
    levels, rows, columns = places[0].shape
    count = places[0].size
    title = "SeisBridge grid"
    if "verdict" in attrs:
        title += f". {verdict_line(attrs)}"
    if len(encoded := title.encode()) > _LONGEST_TITLE:
        title = encoded[: _LONGEST_TITLE - 3].decode(errors="ignore") + "..."
    file.write(
        f"# vtk DataFile Version 3.0\n{title}\nBINARY\nDATASET STRUCTURED_GRID\n"
        f"DIMENSIONS {columns} {rows} {levels}\nPOINTS {count} double\n".encode()
    )
    file.write(np.stack(places, axis=-1).astype(">f8").tobytes())
    file.write(f"\nPOINT_DATA {count}\nFIELD fields {len(fields)}\n".encode())
    for name, values in fields.items():
        file.write(f"{name} 1 {count} float\n".encode())
        file.write(values.astype(">f4").tobytes() + b"\n")


def _write_xyz(
    file: BinaryIO, places: list[Any], fields: dict[str, Any], attrs: Any
) -> None:
    # A column, since the format has no comment that all its readers would pass over.
    mark = [verdict_of(attrs)] * (verdict_of(attrs) != "good")
    file.write(" ".join(["x", "y", "z", *fields, *mark]).encode() + b"\n")
    row = " ".join(["%.3f"] * 3 + ["%.5g"] * len(fields) + ["1"] * len(mark)) + "\n"
    for level in range(len(places[0])):
        table = np.stack([each[level] for each in [*places, *fields.values()]], -1)
        table = table[np.isfinite(table[..., 3:]).any(axis=-1)]
        file.write((row * len(table) % tuple(table.ravel().tolist())).encode())


_WRITERS = {".vtk": _write_vtk, ".xyz": _write_xyz}
