"""Stiffness matrices, their rotation, and velocity by direction."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from .._results import labelled, provenance, require_fields, settings_of
from .._runtime import as_numbers, call
from ._chapman import STIFFNESSES
from ._grid import along, flattened, joint_sizes

_MAKER = "sb.rockphysics.chapman"
_WAVES = {
    "vp": ("m/s", "qP phase velocity"),
    "vsv": ("m/s", "qSV phase velocity"),
    "vsh": ("m/s", "SH phase velocity"),
    "inverse_q": ("1", "qP attenuation 1/Q"),
    "inverse_q_sv": ("1", "qSV attenuation 1/Q"),
    "inverse_q_sh": ("1", "SH attenuation 1/Q"),
}
_THOMSEN = {
    f"{name}{suffix}": ("1", f"{name} about the {axis}")
    for suffix, axis in (("", "fracture normal"), ("_v", "vertical"))
    for name in ("epsilon", "delta", "gamma")
}


def velocities(
    stiffness: xr.Dataset,
    angle: ArrayLike,
    *,
    azimuth: ArrayLike = 0.0,
    dip: float = 90.0,
) -> xr.Dataset:
    """Exact phase velocity and 1/Q of the three waves, by direction.

    `stiffness` comes from `chapman`. In degrees: `angle` from the vertical, `azimuth`
    from the fracture normal, and `dip` of the fractures. The result has vp, vsv and
    vsh in m/s, and inverse_q, inverse_q_sv and inverse_q_sh. SH is the shear wave
    polarised in the fracture plane.
    """
    require_fields(stiffness, [*STIFFNESSES, "density"], "stiffness", _MAKER)
    directions = {"angle": along("angle", angle), "azimuth": along("azimuth", azimuth)}
    sizes = joint_sizes({"stiffness": stiffness["c11"].variable, **directions})
    waves = np.empty((len(_WAVES), math.prod(sizes.values())))
    call(
        "RockPhysics.Velocities",
        stiffness=_rows(stiffness, sizes),
        density=flattened(stiffness["density"].variable, sizes),
        angle=flattened(directions["angle"], sizes),
        azimuth=flattened(directions["azimuth"], sizes),
        dip=dip,
        waves=waves,
    )
    names = {"angle": "angle from vertical", "azimuth": "azimuth from fracture normal"}
    for name, values in directions.items():
        values.attrs = {"units": "degree", "long_name": names[name]}
    result = _described(stiffness, sizes, _WAVES, waves, dip=dip)
    return result.assign_coords(directions)


def thomsen(stiffness: xr.Dataset) -> xr.Dataset:
    """Thomsen's (1986) parameters from the real stiffnesses that `chapman` gives.

    epsilon, delta and gamma refer to the fracture normal. epsilon_v, delta_v and
    gamma_v refer to the vertical, for vertical fractures (Rüger, 1997).
    """
    require_fields(stiffness, STIFFNESSES, "stiffness", _MAKER)
    sizes = dict(stiffness["c11"].sizes)
    values = np.empty((len(_THOMSEN), stiffness["c11"].size))
    call("RockPhysics.Thomsen", stiffness=_rows(stiffness, sizes), parameters=values)
    return _described(stiffness, sizes, _THOMSEN, values)


def stiffness_matrix(
    stiffness: xr.Dataset, *, dip: float = 0.0, azimuth: float = 0.0
) -> xr.DataArray:
    """The complex 6 × 6 Voigt matrix in Pa, along `row` and `column` from 1 to 6.

    By default it is in the fracture frame. `dip=90` stands the fractures upright, with
    their normal `azimuth` degrees from x1 towards x2.
    """
    require_fields(stiffness, STIFFNESSES, "stiffness", _MAKER)
    like = stiffness["c11"]
    rows = np.empty((like.size, 36), complex)
    call("RockPhysics.Matrices", stiffness=_rows(stiffness, like.sizes), matrices=rows)
    values = rotate(rows.reshape(*like.shape, 6, 6), dip, azimuth)
    attrs = provenance({**settings_of(stiffness), "dip": dip, "azimuth": azimuth})
    return xr.DataArray(
        values,
        {**like.coords, "row": np.arange(1, 7), "column": np.arange(1, 7)},
        (*like.dims, "row", "column"),
        "stiffness",
        {**attrs, "units": "Pa", "long_name": "stiffness"},
    )


def rotate(matrix: ArrayLike, dip: float, azimuth: float = 0.0) -> NDArray[Any]:
    """Bond rotation of Voigt stiffness matrices of shape (..., 6, 6).

    The solid's x3 axis is tilted by `dip` towards x1, then turned about the vertical
    by `azimuth` from x1 towards x2, both in degrees.
    """
    given = as_numbers("matrix", matrix, complex)
    if given.shape[-2:] != (6, 6):
        raise InputError(f"matrix must be 6 × 6, not of shape {given.shape}.")
    rotated = np.empty((given.size // 36, 36), complex)
    rows = given.reshape(-1, 36)
    call("RockPhysics.Rotate", matrices=rows, dip=dip, azimuth=azimuth, rotated=rotated)
    return (rotated if np.iscomplexobj(matrix) else rotated.real).reshape(given.shape)


def _rows(stiffness: xr.Dataset, sizes: Mapping[Any, int]) -> NDArray[Any]:
    return np.array([flattened(stiffness[c].variable, sizes) for c in STIFFNESSES])


def _described(
    stiffness: xr.Dataset,
    sizes: Mapping[Any, int],
    labels: Mapping[str, tuple[str, str]],
    rows: NDArray[Any],
    **settings: float,
) -> xr.Dataset:
    fields = {
        name: labelled(list(sizes), row.reshape(tuple(sizes.values())), *label)
        for (name, label), row in zip(labels.items(), rows)
    }
    if "physical" in stiffness:
        fields["physical"] = stiffness["physical"].variable
    attrs = provenance({**settings_of(stiffness), **settings})
    return xr.Dataset(fields, stiffness["c11"].coords, attrs)
