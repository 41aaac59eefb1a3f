"""Saturation zones and the depth of bedrock."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from .._errors import InputError
from .._results import labelled, provenance, require_fields, settings_of
from .._runtime import as_numbers, call

Limits = Mapping[str, Mapping[str, tuple[float | None, float | None]]]

PRESETS: dict[str, Limits] = {
    # Sound travels at 1,450 m/s or more in water, which has no effect on shear.
    "soil": {
        "dry": {"vp": (None, 1450), "vp_vs": (None, 2)},
        "partly saturated": {"vp": (None, 1450), "vp_vs": (2, None)},
        "saturated": {"vp": (1450, None), "vp_vs": (2, None)},
    },
    # Eleslambouly et al. (2025), for two sabkhas.
    "sabkha": {
        "dry": {"vp": (None, 428), "vs": (None, 261), "vp_vs": (1, 2)},
        "partly saturated": {
            "vp": (None, 1900),
            "vs": (None, 760),
            "vp_vs": (1.5, 2.5),
        },
        "saturated": {"vp": (1900, None), "vs": (760, None), "vp_vs": (2, 4.5)},
    },
}


def zones(site: xr.Dataset, limits: str | Limits) -> xr.Dataset:
    """`site`, from `combine` or `properties`, with the saturation zone of each cell.

    Limits belong to a kind of ground, so there is no default. Give "soil", "sabkha", or
    your own, as {"dry": {"vp": (None, 500), "vp_vs": (1, 2)}, ...}.

    Returns
    -------
    Dataset
        With zone, counted from 0 in the order of its attribute `flag_meanings`. A cell
        takes the first zone whose limits it meets. If it meets none, it takes the
        nearest, and within_limits is False.

    Examples
    --------
    >>> from seisbridge.site import properties
    >>> zones(properties([400, 900, 1800], 250), "soil")["zone"].values
    array([0., 1., 2.])
    """
    rules = PRESETS.get(limits) if isinstance(limits, str) else limits
    if not (
        isinstance(rules, Mapping)
        and rules
        and all(isinstance(rule, Mapping) and rule for rule in rules.values())
    ):
        raise InputError(
            f"limits must be {' or '.join(map(repr, PRESETS))}, or ranges by zone, as "
            "in {'dry': {'vp': (None, 500)}, 'wet': {'vp': (500, None)}}."
        )
    needed = sorted({field for rule in rules.values() for field in rule})
    require_fields(site, needed, "site", "sb.site.combine")
    gaps = xr.concat(
        [sum(_excess(site[k], r) for k, r in rule.items()) for rule in rules.values()],
        "zone",
    ).transpose("zone", ...)
    dims, values = list(map(str, gaps.dims[1:])), gaps.values
    known = ~np.isnan(values).any(axis=0)
    zone = np.where(known, values.argmin(axis=0), np.nan)
    result = site.assign(
        zone=labelled(dims, zone, "", "saturation zone"),
        within_limits=labelled(
            dims, values.min(axis=0) == 0, "", "meets the limits of its zone"
        ),
    )
    names = ("_".join(str(name).split()) or "unnamed" for name in rules)
    result["zone"].attrs.update(
        flag_values=np.arange(float(len(rules))), flag_meanings=" ".join(names)
    )
    preset = limits if isinstance(limits, str) else None
    result.attrs = provenance({**settings_of(site), "preset": preset, "zones": rules})
    return result


def _excess(values: xr.DataArray, bounds: Any) -> Any:
    """The square of how far values lie outside a range, relative to its nearer end."""
    try:
        low, high = (None if end is None else float(end) for end in bounds)
    except (TypeError, ValueError):
        raise InputError(
            f"A range of {values.name} must be (low, high), not {bounds!r}."
        ) from None
    if low is not None and high is not None and not low <= high:
        raise InputError(f"The range {bounds!r} of {values.name} must rise.")
    nearest = values if low is None and high is None else values.clip(low, high)
    return ((values - nearest) / (abs(values) + abs(nearest) + 1e-30)) ** 2


def bedrock_depth(
    section: xr.Dataset | xr.DataArray, *, velocity: float = 760.0, field: str = "vs"
) -> xr.DataArray:
    """The depth in m below which the ground stays at least as fast as `velocity`.

    760 m/s is geotechnical bedrock, and 1,500 m/s seismic bedrock. A fast crust or
    stringer over slower ground does not count. `section` is on z or depth. The result
    is NaN where the data end before that velocity.

    Examples
    --------
    >>> vs = xr.DataArray([900, 300, 660, 860], {"depth": [0, 2, 4, 6]})
    >>> float(bedrock_depth(vs))
    5.0
    """
    if isinstance(section, xr.Dataset):
        require_fields(section, [field], "section", "sb.site.combine")
        values = section[field]
        if "resolved" in section and "depth" in section["resolved"].dims:
            values = values.where(section["resolved"])
        elif "depth_of_investigation" in section and "depth" in values.dims:
            values = values.where(values["depth"] <= section["depth_of_investigation"])
        elif "ray_depth" in section:
            values = values.where(section["surface"] - values.z <= section["ray_depth"])
    else:
        values = section
    if not isinstance(values, xr.DataArray) or not {"z", "depth"} & {*values.dims}:
        raise InputError("section must hold velocities on z or on depth.")
    limit = as_numbers("velocity", velocity)
    if limit.ndim or not limit > 0:
        raise InputError(f"velocity must be one positive number, not {velocity!r}.")
    level = "depth" if "depth" in values.dims else "z"
    values = values.sortby(level, ascending=level == "depth")
    depth = values[level]
    if level == "z":
        depth = values.coords.get("surface", 0) - depth
    values = values.transpose(..., level)
    columns = (-1, values.sizes[level])
    crossings = call(
        "Sections.Bedrock",
        depth=depth.broadcast_like(values)
        .transpose(*values.dims)
        .values.reshape(columns),
        velocity=values.values.reshape(columns),
        limit=float(limit),
    )
    surface = values.isel({level: 0}, drop=True)
    found = surface.copy(data=crossings.reshape(surface.shape))
    found.attrs = provenance(
        {"velocity": float(limit), "field": field}, units="m", long_name="bedrock depth"
    )
    return found.rename("bedrock_depth")
