"""First arrivals and rays through a given section."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .._runtime import as_numbers, call
from .._tables.places import read_elevations
from ._picks import pick_table, positions_of


def traveltimes(
    vp: xr.DataArray | xr.Dataset,
    picks: Any,
    *,
    anisotropy: float | xr.DataArray | None = None,
    topography: Any = None,
    divisions: int | None = None,
    threads: int | None = None,
) -> NDArray[np.float64]:
    """First-arrival times in s, one for each row of `picks`, by shortest paths.

    Parameters
    ----------
    vp : DataArray (z, x), or a tomogram
        Velocity in m/s at cell centres, NaN in the air. z is elevation.
    picks : DataFrame, path or Survey
        Only the positions are used.
    anisotropy : float or DataArray, optional
        Vx/Vz of an elliptical medium, in which `vp` is the vertical velocity.
    topography : table of x and z, optional
        The ground. By default it is a tomogram's own, or the top of the values.
    divisions : int, optional
        Ray nodes divide the shorter side of a cell into this many parts: a tomogram's
        own number, or else 8 (fewer above 500,000 cells). The error falls as its
        square.

    References
    ----------
    Moser (1991), Shortest path calculation of seismic rays, Geophysics 56, 59-67.

    Examples
    --------
    >>> cells = {"z": [-1.5, -0.5], "x": np.arange(0.5, 20)}
    >>> vp = xr.DataArray(np.full((2, 20), 500.0), cells, ("z", "x"))
    >>> traveltimes(vp, {"source_x": [0, 0], "receiver_x": [10, 20]}).round(6)
    array([0.02, 0.04])
    """
    medium = medium_of(vp, anisotropy, topography, divisions)
    return np.asarray(_trace(medium, picks, False, threads)["times"])


def rays(
    vp: xr.DataArray | xr.Dataset, picks: Any = None, *, threads: int | None = None
) -> pd.DataFrame:
    """The corners of each ray, from source to receiver: columns pick, x and z in m.

    `vp` is a section or a tomogram. A tomogram's own picks are the default.
    """
    if picks is None and not isinstance(vp, xr.Dataset):
        raise InputError("rays needs picks, unless it is given a whole tomogram.")
    reply = _trace(medium_of(vp), vp if picks is None else picks, True, threads)
    return pd.DataFrame({name: reply[name] for name in ("pick", "x", "z")})


def _trace(medium: dict[str, Any], picks: Any, paths: bool, threads: int | None) -> Any:
    positions = positions_of(pick_table(picks, need_time=False))
    return call(
        "Refraction.Times", positions=positions, paths=paths, threads=threads, **medium
    )


def medium_of(
    vp: Any,
    anisotropy: Any = None,
    topography: Any = None,
    divisions: int | None = None,
) -> dict[str, Any]:
    """The arguments by which a section or tomogram crosses to C#."""
    if isinstance(vp, xr.Dataset) and anisotropy is None:
        anisotropy = vp.get("anisotropy")
    section = section_of(vp, "vp")
    medium = {"x": section.x.values, "z": section.z.values, "vp": section.values}
    if isinstance(anisotropy, xr.DataArray) and anisotropy.ndim:
        ratio = anisotropy.reindex_like(section).broadcast_like(section)
        medium["ratio"] = ratio.transpose("z", "x").values
    elif anisotropy is not None:
        value = as_numbers("anisotropy", anisotropy)
        if value.ndim:
            raise InputError("anisotropy must be one number or a DataArray like vp.")
        medium["ratio"] = np.full(section.shape, value)
    ground = ground_of(section)
    if topography is not None:
        ground = read_elevations(topography, "topography")
    own = section.attrs.get("divisions")
    return {
        **medium,
        "ground": ground,
        "divisions": own if divisions is None else divisions,
    }


def section_of(values: Any, name: str) -> xr.DataArray:
    """`values`, or a tomogram's vp, as (z, x) with both coordinates rising."""
    if isinstance(values, xr.Dataset) and "vp" in values:
        values = values["vp"]
    if not (
        isinstance(values, xr.DataArray)
        and set(values.dims) == {"z", "x"}
        and {"z", "x"} <= set(values.coords)
    ):
        raise InputError(
            f"{name} must be a DataArray with the dimensions and coordinates z "
            "(elevation) and x, or a tomogram."
        )
    return values.transpose("z", "x").sortby(["z", "x"])


def ground_of(section: xr.DataArray) -> NDArray[np.float64] | None:
    """Rows of x and z along the ground, if the section carries it."""
    if "surface" not in section.coords:
        return None
    surface = section.coords["surface"]
    x, z = section.x.values, surface.values
    # The exact corners lie between cell centres; they hold while nothing was moved.
    corners = [surface.attrs.get(name) for name in ("corner_x", "corner_z")]
    if corners[0] is not None and corners[1] is not None:
        corner_x, corner_z = np.atleast_1d(*corners)
        if np.allclose(np.interp(x, corner_x, corner_z), z, rtol=0, atol=1e-6):
            x, z = corner_x, corner_z
    return np.column_stack([x, z])
