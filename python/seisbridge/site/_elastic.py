"""Vp and Vs together: their ratio, Poisson's ratio and the moduli."""

from typing import Any

import numpy as np
import xarray as xr

from .._arguments import broadcast_labelled
from .._errors import InputError
from .._results import labelled, provenance, require_fields
from .._runtime import call
from .._verdict import judged, raised
from ..refraction._forward import section_of
from ..refraction._sections import ground_at, plane, read_off, seen

_PROPERTIES = {
    "vp_vs": ("1", "Vp/Vs"),
    "poisson": ("1", "Poisson's ratio"),
    "density": ("kg/m3", "density"),
    "shear_modulus": ("Pa", "shear modulus"),
    "bulk_modulus": ("Pa", "bulk modulus"),
    "young_modulus": ("Pa", "Young's modulus"),
}


def properties(vp: Any, vs: Any, density: Any = None) -> xr.Dataset:
    """Small-strain elastic properties from Vp and Vs in m/s, and density in kg/m³.

    Each is a number, a list with a value a layer, or a DataArray. Without a density,
    Gardner's 310 Vp^¼ is taken, and the settings say so.

    Returns
    -------
    Dataset
        vp, vs, vp_vs, poisson, density, and shear_modulus, bulk_modulus and
        young_modulus in Pa. Where Vp/Vs is under 1.155, which no solid allows, poisson
        and the last two are NaN. The verdict in its attrs doubts a Vp/Vs under √2.

    Examples
    --------
    >>> properties([428, 953], [261, 313])["poisson"].values.round(4)
    array([0.204 , 0.4395])
    """
    site = unjudged_properties(vp, vs, density)
    own = ratio_doubts(site["vp"], site["vs"], are_images=False)
    return site.assign_attrs(judged(vp, vs, density, own))


def ratio_doubts(vp: Any, vs: Any, are_images: bool) -> dict[str, str]:
    cells: dict[str, Any] = {"vp": np.ravel(vp), "vs": np.ravel(vs)}
    return raised(call("Judge.Properties", quick=True, are_images=are_images, **cells))


def unjudged_properties(vp: Any, vs: Any, density: Any = None) -> xr.Dataset:
    given = {"vp": vp, "vs": vs, **({} if density is None else {"density": density})}
    arrays = broadcast_labelled(**given)
    flat: dict[str, Any] = {name: each.values.ravel() for name, each in arrays.items()}
    reply = {**flat, **call("Elasticity.Properties", quick=True, **flat)}
    names = {"vp": ("m/s", "Vp"), "vs": ("m/s", "Vs"), **_PROPERTIES}
    first = arrays["vp"]
    if first.dims == ("dim_0",):
        first = first.rename(dim_0="layer")
    fields = {
        name: labelled(list(map(str, first.dims)), reply[name].reshape(first.shape), *n)
        for name, n in names.items()
    }
    settings = {"density": "gardner" if density is None else "given"}
    return xr.Dataset(fields, first.coords, provenance(settings))


def combine(
    tomogram: xr.Dataset | xr.DataArray,
    profiles: xr.Dataset | xr.DataArray | None = None,
    *,
    density: Any = None,
) -> xr.Dataset:
    """Vs on the grid of a Vp tomogram, with the `properties` of each cell.

    `profiles` holds vs on (station, depth), (depth, x) or (z, x), as from
    `sb.masw.invert_line`; a single profile, on depth, holds along the whole line.
    Vp is NaN below the deepest rays. Vs is NaN there too, beyond the end stations,
    and below its own depth of investigation. The result has the doubts of both inputs,
    and its own if Vp/Vs is often under √2.

    A section from `sb.waveform.invert` needs no `profiles`. Its Vp and Vs are each kept
    where they are resolved, and its Qs becomes `inverse_q`.
    """
    if profiles is None:
        return _of_waveforms(tomogram, density)
    grid = section_of(tomogram, "tomogram")
    cells = plane(tomogram, "tomogram")
    vp = grid.where(seen(cells, "vp"))
    shear = _shear_section(profiles, tomogram, grid["x"].values)
    x, z = np.meshgrid(grid["x"], grid["z"])
    vs = read_off(shear, shear["vs"].where(seen(shear)), x, z, ground_at(cells, x))
    vs[np.isnan(vp.values)] = np.nan
    if np.isnan(vs).all():
        raise InputError(
            "The profiles have no Vs where the tomogram has rays. Both need the same x."
        )
    site = unjudged_properties(vp, vp.copy(data=vs), density)
    own = ratio_doubts(site["vp"], site["vs"], are_images=True)
    return site.assign_attrs(judged(tomogram, profiles, density, own))


def _of_waveforms(section: Any, density: Any) -> xr.Dataset:
    require_fields(section, ["vp", "vs", "qs"], "A lone section", "sb.waveform.invert")
    cells = plane(section)
    vp, vs, qs = (cells[name].where(seen(cells, name)) for name in ("vp", "vs", "qs"))
    site = unjudged_properties(vp, vs, density)
    site["inverse_q"] = labelled(("z", "x"), 1 / qs, "1", "attenuation 1/Qs")
    own = ratio_doubts(site["vp"], site["vs"], are_images=True)
    return site.assign_attrs(judged(section, density, own))


def _shear_section(profiles: Any, tomogram: Any, x: Any) -> xr.Dataset:
    if isinstance(profiles, xr.DataArray):
        profiles = profiles.to_dataset(name="vs")
    if not isinstance(profiles, xr.Dataset) or "vs" not in profiles:
        raise InputError("profiles must hold vs, as sb.masw.invert_line gives.")
    if profiles["vs"].dims == ("depth",):
        reach = profiles.get("depth_of_investigation", np.inf)
        vs = profiles["vs"].where(profiles["depth"] <= reach).reset_coords(drop=True)
        profiles = vs.expand_dims(x=x).to_dataset(name="vs")
    return plane(profiles, "profiles", beside=tomogram)
