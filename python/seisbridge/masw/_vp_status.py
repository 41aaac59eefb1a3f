"""Where the Vp of a section is measured, and where it only repeats an assumption."""

from typing import Any

import numpy as np
import xarray as xr

from .._results import labelled
from .._runtime import call

# How the names of all fields that depend on Vp begin.
VP_FIELDS = ("vp", "poisson")
# Within this factor of its bound, Vp is the bound's and not the anchor's.
_NEAR_BOUND = 1.01


def vp_status(anchor: Any) -> str:
    """An assumed Vp stays one when it is handed on as an anchor."""
    notes = getattr(anchor, "attrs", {})
    is_assumed = "prior-dependent" in (notes.get("vp_status"), notes.get("status"))
    return "prior-dependent" if anchor is None or is_assumed else "anchored"


def vp_resolved(section: xr.Dataset, anchor: Any) -> xr.Variable:
    """The cells that the waves and the anchor both reach, unless it was overruled."""
    is_known = np.zeros(section["vp"].shape, bool)
    if vp_status(anchor) == "anchored":
        ends = (section[n].values for n in ("anchor_depth", "depth_of_investigation"))
        reach = np.fmin(*ends)
        if isinstance(anchor, xr.Dataset) and "anchor_depth" in anchor:
            reach = np.fmin(reach, anchor["anchor_depth"].values)
        least = _NEAR_BOUND * call("Masw.LeastVpOverVs", quick=True)
        is_known = section["depth"].values <= reach[:, None]
        is_known &= section["vp"].values > least * section["vs"].values
    return labelled(("station", "depth"), is_known, "", "Vp rests on a measurement")


def drawable_vp(profiles: xr.Dataset) -> Any:
    """Where a grid keeps Vp. A wholly assumed one is kept, and marked as a whole."""
    if "vp_resolved" in profiles and profiles.attrs.get("vp_status") == "anchored":
        return profiles["vp_resolved"].values.astype(bool)
    return True
