"""Sections to and onto pyGIMLi's meshes."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .._geometry import cell_edges
from ..refraction._sections import ground_at, plane, read_off
from ._peer import pygimli


def to_mesh(section: xr.Dataset | xr.DataArray) -> Any:
    """A pg.Mesh with a quadrilateral for each cell that has a value; y is elevation.

    `section` is on (z, x), (depth, x) or (station, depth). Each of its fields becomes
    cell data of the same name, so `pg.show(mesh, "vp")` draws it. Of a waveform
    section, add `coverage=mesh["resolved"]` to blank what the data do not hold.
    """
    mesh = pygimli().Mesh(2)
    section = plane(section)
    filled = np.isfinite(section[_main_field(section)].values)
    x = cell_edges(section["x"])
    if "z" in section.dims:
        x, z = np.meshgrid(x, cell_edges(section["z"]))
    else:
        x, depth = np.meshgrid(x, np.maximum(cell_edges(section["depth"]), 0))
        z = ground_at(section, x) - depth
    if not filled.any():
        raise InputError("Every value of the section is NaN.")
    rows, columns = np.nonzero(filled)
    step = x.shape[1]
    corners = (rows * step + columns)[:, None] + [0, 1, step + 1, step]
    used, cells = np.unique(corners, return_inverse=True)
    for place in zip(x.ravel()[used].tolist(), z.ravel()[used].tolist()):
        mesh.createNode(*place, 0.0)
    order = slice(None, None, 1 if "z" in section.dims else -1)
    for cell in cells.reshape(-1, 4)[:, order].tolist():
        mesh.createCell(cell, marker=0)
    mesh.createNeighborInfos()
    for name, values in section.items():
        mesh[str(name)] = values.values[filled].astype(np.float64)
    return mesh


def sample(
    section: xr.Dataset | xr.DataArray,
    mesh: Any,
    *,
    field: str | None = None,
    fill: bool = False,
) -> NDArray[np.float64]:
    """A section's values at the cell centres of a 2-D pg.Mesh, whose y is elevation.

    `field` is by default vs of profiles and vp of a tomogram. Cells outside the section
    are NaN, or with `fill` take the nearest value, as a start model needs.
    """
    section = plane(section)
    field = field or _main_field(section)
    if field not in section:
        names = ", ".join(map(str, section))
        raise InputError(f"The section has no field {field!r}, only {names}.")
    centres = cell_centres(mesh)
    values = read_off(section, section[field], *centres.T)
    known = np.flatnonzero(np.isfinite(values))
    if not known.size:
        raise InputError(
            "The mesh and the section do not overlap. Both need the same x, and "
            "elevations on the same datum."
        )
    for cell in np.flatnonzero(np.isnan(values) & fill):
        gaps = ((centres[known] - centres[cell]) ** 2).sum(axis=1)
        values[cell] = values[known[gaps.argmin()]]
    return values


def cell_centres(mesh: Any) -> NDArray[np.float64]:
    if not isinstance(mesh, pygimli().Mesh) or mesh.dim() != 2 or not mesh.cellCount():
        raise InputError("mesh must be a two-dimensional pg.Mesh with cells.")
    return np.array(mesh.cellCenters())[:, :2]


def _main_field(section: xr.Dataset) -> str:
    is_joint = "vp_vs" in section
    order = ["vp", "vs"] if is_joint else ["vs", "vp"]
    return next(str(name) for name in [*order, *section] if name in section)
