"""From saturation to seismic velocities."""

from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._arguments import broadcast_labelled
from .._errors import InputError
from .._geometry import cell_edges
from .._results import labelled, provenance, require_fields
from .._runtime import call

_FIELDS = {
    "vp": ("m/s", "P velocity"),
    "vs": ("m/s", "S velocity"),
    "density": ("kg/m3", "density"),
}
_STATE = ("saturation", "pressure_head", "porosity", "residual_saturation")
_GRAINS = (
    "grain_bulk_modulus",
    "grain_shear_modulus",
    "grain_density",
    "contacts",
    "no_slip",
)


def wet_sand(
    saturation: ArrayLike,
    stress: ArrayLike,
    porosity: ArrayLike,
    *,
    mixing: Literal["uniform", "patchy"] | None = None,
    grain_bulk_modulus: float | None = None,
    grain_shear_modulus: float | None = None,
    grain_density: float | None = None,
    contacts: float | None = None,
    no_slip: float | None = None,
) -> xr.Dataset:
    """Vp, Vs and density of partly saturated sand, by Hertz-Mindlin and Gassmann.

    Parameters
    ----------
    saturation, stress, porosity : numbers, arrays or DataArrays that broadcast
        The water's share of the pores, the effective stress in Pa, and a fraction.
    mixing : "uniform" or "patchy", optional
        Uniform (Wood's law, the default) and patchy saturation bound Vp from below and
        above. Vs is the same for both.
    grain_bulk_modulus, grain_shear_modulus, grain_density : float, optional
        None is quartz: 37e9 Pa, 44e9 Pa and 2650 kg/m³.
    contacts, no_slip : float, optional
        Contacts a grain (None is 6), and the share that do not slip (None is 0.3).

    Examples
    --------
    >>> wet_sand([0, 0.3, 1], 15e3, 0.43, mixing="patchy").vp.values.round()
    array([ 431.,  489., 1604.])
    """
    grains = (grain_bulk_modulus, grain_shear_modulus, grain_density, contacts, no_slip)
    given = broadcast_labelled(saturation=saturation, stress=stress, porosity=porosity)
    options: dict[str, Any] = {"mixing": mixing, **dict(zip(_GRAINS, grains))}
    flat: dict[str, Any] = {name: field.values.ravel() for name, field in given.items()}
    reply = call("Flow.Velocities", **flat, options=options)
    like = given["saturation"]
    fields = {
        name: labelled(list(map(str, like.dims)), reply[name].reshape(like.shape), *how)
        for name, how in _FIELDS.items()
    }
    return xr.Dataset(fields, like.coords, provenance(reply["settings"]))


def flow_velocities(
    flow: xr.Dataset,
    *,
    mixing: Literal["uniform", "patchy"] | None = None,
    average: float = 0.0,
    **grains: float,
) -> xr.Dataset:
    """Vp, Vs and density throughout a simulated flow, by `wet_sand` with its options.

    The effective stress is Bishop's: the weight above, plus the suction times the
    effective saturation. Every soil counts as sand. `flow` may be cut first, to a
    section or some times, as long as z stays whole: `flow.sel(y=9, method="nearest")`.
    The result also holds stress and saturation.

    Waves cannot tell apart layers much thinner than a wavelength, though rays would.
    `average` is a height in m over which to take Backus's vertical average.
    """
    require_fields(flow, [*_STATE, "z"], "flow", "sb.modelling.infiltration")
    if flow.z.ndim != 1:
        raise InputError(
            "flow must keep its z axis, to sum the weight above each cell."
        )
    if unknown := sorted(set(grains) - set(_GRAINS)):
        raise InputError(f"{unknown[0]} is not an option; see help on wet_sand.")
    flow = flow[list(_STATE)].sortby("z")
    state = [field.transpose(..., "z") for field in xr.broadcast(*flow.values())]
    columns: dict[str, Any] = {
        name: field.values.reshape(-1, flow.z.size)
        for name, field in zip(_STATE, state)
    }
    height = np.diff(cell_edges(flow.z))[0]
    values = call("Flow.Stress", **columns, height=height, options=grains)
    stress = state[0].copy(data=values.reshape(state[0].shape))
    stress = stress.transpose(*flow.saturation.dims)
    stress.attrs = {"units": "Pa", "long_name": "effective stress"}
    result = wet_sand(flow.saturation, stress, flow.porosity, mixing=mixing, **grains)
    if not 0 <= average < np.inf:
        raise InputError(f"average must be a height of 0 m or more, not {average}.")
    if (cells := min(round(average / height), flow.z.size)) > 1:
        result = _averaged(result, cells)
    return result.assign(stress=stress, saturation=flow.saturation)


def _averaged(fine: xr.Dataset, cells: int) -> xr.Dataset:
    upright = fine.transpose(..., "z")
    shape = upright.vp.shape
    columns: dict[str, Any] = {
        name: upright[name].values.reshape(-1, shape[-1]) for name in _FIELDS
    }
    reply = call("Elasticity.Average", **columns, cells=cells)
    coarse = upright.copy(data={name: reply[name].reshape(shape) for name in _FIELDS})
    return coarse.transpose(*fine.vp.dims)
