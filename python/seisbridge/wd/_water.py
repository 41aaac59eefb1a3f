"""Vp under a known water table."""

from typing import Any

import xarray as xr

from .._results import labelled
from .._runtime import call
from ._steps import CELLS


def saturated(result: xr.Dataset, table: float, ratios: list[float]) -> xr.Dataset:
    """The assumed Vp and its span, for the least, usual and greatest dry ratio."""
    span = call("WavelengthDepth.Saturated", poisson=ratios, **_ground(result, table))
    result = _with_vp(result, span["usual"])
    for name in ("vp", "vp_average"):
        for side in ("low", "high"):
            title = f"{side}est {result[name].attrs['long_name']}"
            edge = labelled(CELLS, span[side][name], "m/s", title)
            result[f"{name}_{side}"] = edge.where(result[name].notnull().variable)
    return result


def raised_to_water(result: xr.Dataset, table: float | None) -> xr.Dataset:
    """An anchored Vp, no slower than water below the table."""
    if table is None:
        return result
    vp = result["vp"].values
    return _with_vp(
        result, call("WavelengthDepth.Raised", vp=vp, **_ground(result, table))
    )


def _ground(result: xr.Dataset, table: float) -> dict[str, Any]:
    depth, vs = result["depth"].values, result["vs"].values
    return {"depth": depth, "vs": vs, "water_table": table}


def _with_vp(result: xr.Dataset, section: dict[str, Any]) -> xr.Dataset:
    return result.assign({n: result[n].copy(data=v) for n, v in section.items()})
