"""Saturation zones."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from .._arguments import pair
from .._errors import InputError
from .._results import labelled, provenance, require_fields, settings_of
from .._runtime import call
from .._verdict import judged, withholds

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
        nearest, and within_limits is False. If the verdict on `site` is "unreliable",
        every zone is NaN, with a warning.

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
    cells = xr.broadcast(*(site[field] for field in needed))
    reply = call(
        "Elasticity.Zones",
        values=[each.values.ravel() for each in cells],
        zones=[[_limit(needed, *item) for item in r.items()] for r in rules.values()],
    )
    dims, shape = list(map(str, cells[0].dims)), cells[0].shape
    zone, within = (reply[name].reshape(shape) for name in ("zone", "within_limits"))
    if withholds("zone", site):
        zone[...], within[...] = np.nan, False
    result = site.assign(
        zone=labelled(dims, zone, "", "saturation zone"),
        within_limits=labelled(dims, within, "", "meets the limits of its zone"),
    )
    names = ("_".join(str(name).split()) or "unnamed" for name in rules)
    result["zone"].attrs.update(
        flag_values=np.arange(float(len(rules))), flag_meanings=" ".join(names)
    )
    preset = limits if isinstance(limits, str) else None
    settings = {**settings_of(site), "preset": preset, "zones": rules}
    result.attrs = provenance(settings, **judged(site))
    return result


def _limit(fields: list[str], field: str, bounds: Any) -> dict[str, Any]:
    low, high = pair(f"A range of {field}", bounds, "(low, high), with None for open")
    return {"property": fields.index(field), "low": low, "high": high}
