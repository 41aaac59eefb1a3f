"""Vs30 and the depth of bedrock, below any profiles or section."""

import numpy as np
import xarray as xr

from .._errors import InputError
from .._results import provenance, require_fields
from .._runtime import as_numbers, call
from .._verdict import judged, raised, withholds
from ..masw._fields import BEDROCK_VS, VS30_DEPTH
from ..refraction._sections import hung, plane


def vs30(profiles: xr.Dataset | xr.DataArray) -> xr.DataArray:
    """The time-average Vs of the top 30 m, for every profile of `vs`, on depth or z.

    A profile that ends above 30 m is continued with its last value, and flagged by the
    coordinate `extrapolated`. The verdict is "doubtful" if most are too shallow
    for a site class.

    >>> vs = xr.DataArray([200.0, 400.0], {"depth": [5.0, 25.0]})
    >>> round(float(vs30(vs)))
    267
    """
    inherited = judged(profiles)
    if isinstance(profiles, xr.DataArray):
        profiles = profiles.to_dataset(name="vs")
    if isinstance(profiles, xr.Dataset) and {"z", "x"} <= set(profiles.dims):
        known = {n: v for n, v in profiles.items() if n == "depth_of_investigation"}
        profiles = hung(plane(profiles, "profiles")).assign(known)
    require_fields(profiles, ["vs", "depth"], "profiles", "an inversion")
    vs, depth = profiles["vs"].transpose(..., "depth"), profiles["depth"]
    table = vs.values.reshape(-1, len(depth))
    found = call("Sections.Vs30", depth=depth.values, vs=table)
    reach = np.where(np.isfinite(vs.values), depth.values, 0).max(axis=-1)
    reach = np.fmin(reach, np.asarray(profiles.get("depth_of_investigation", np.inf)))
    surface = vs.isel(depth=0, drop=True)
    result = surface.copy(data=found.reshape(surface.shape)).rename("vs30")
    own = raised(
        call("Judge.Vs30", depth=depth.values, vs=table, reach=np.ravel(reach))
    )
    verdict = judged(inherited, own)
    result.attrs = provenance({}, units="m/s", long_name="Vs30", **verdict)
    return result.assign_coords(extrapolated=(surface.dims, reach < VS30_DEPTH))


def bedrock_depth(
    section: xr.Dataset | xr.DataArray,
    *,
    velocity: float = BEDROCK_VS,
    field: str = "vs",
) -> xr.DataArray:
    """The depth in m below which the ground stays at least as fast as `velocity`.

    760 m/s is geotechnical bedrock, and 1,500 m/s seismic bedrock. A fast crust or
    stringer over slower ground does not count, even if the data end within it.
    `section` is on z or depth. The result is NaN where the data end before that
    velocity, and everywhere if the verdict on `section` is "unreliable".

    Examples
    --------
    >>> vs = xr.DataArray([900, 300, 660, 860], {"depth": [0, 2, 4, 6]})
    >>> float(bedrock_depth(vs))
    5.0
    """
    if isinstance(section, xr.Dataset):
        require_fields(section, [field], "section", "sb.site.combine")
        values = model = section[field]
        if "resolved" in section and "depth" in section["resolved"].dims:
            values = values.where(section["resolved"])
        elif "depth_of_investigation" in section and "depth" in values.dims:
            values = values.where(values["depth"] <= section["depth_of_investigation"])
        elif "depth_of_investigation" in section and "surface" in section.coords:
            reach = section["depth_of_investigation"]
            values = values.where(section["surface"] - values.z <= reach)
        elif "ray_depth" in section:
            values = values.where(section["surface"] - values.z <= section["ray_depth"])
    else:
        values = model = section
    if not isinstance(values, xr.DataArray) or not {"z", "depth"} & {*values.dims}:
        raise InputError("section must hold velocities on z or on depth.")
    limit = as_numbers("velocity", velocity)
    if limit.ndim or not limit > 0:
        raise InputError(f"velocity must be one positive number, not {velocity!r}.")
    level = "depth" if "depth" in values.dims else "z"
    model = model.broadcast_like(values).sortby(level, ascending=level == "depth")
    values = values.sortby(level, ascending=level == "depth")
    depth = values[level]
    if level == "z":
        depth = values.coords.get("surface", 0) - depth
    values = values.transpose(..., level)
    columns = (-1, values.sizes[level])
    rock = call(
        "Judge.Rock",
        depth=depth.broadcast_like(values)
        .transpose(*values.dims)
        .values.reshape(columns),
        seen=values.values.reshape(columns),
        model=model.transpose(*values.dims).values.reshape(columns),
        limit=float(limit),
    )
    verdict = judged(section)
    if withholds("depth of bedrock", section):
        rock["depth"][:] = np.nan
    else:
        verdict = judged(section, raised(rock["doubts"]))
    surface = values.isel({level: 0}, drop=True)
    found = surface.copy(data=rock["depth"].reshape(surface.shape))
    settings = {"velocity": float(limit), "field": field}
    found.attrs = provenance(settings, units="m", long_name="bedrock depth", **verdict)
    return found.rename("bedrock_depth")
