"""Chapman's squirt-flow model."""

import math
from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._results import labelled, provenance
from .._runtime import call
from ._grid import along, flattened, joint_sizes
from ._materials import HENGYUAN_AIR, HENGYUAN_BRINE, Fluid, Rock, fields_of

ViscosityMixing = Literal["linear", "geometric", "harmonic"]
STIFFNESSES = ("c11", "c33", "c12", "c13", "c44")
_VERTICAL = {
    "density": ("kg/m3", "bulk density"),
    "vp": ("m/s", "vertical P velocity"),
    "vs": ("m/s", "vertical fast S velocity"),
    "vs_slow": ("m/s", "vertical slow S velocity"),
    "inverse_q": ("1", "vertical P attenuation 1/Q"),
}
_HUGE_PAGE = 2**21
_AXES = {"frequency": ("Hz", "frequency"), "saturation": ("1", "water saturation")}


def chapman(
    rock: Rock,
    frequency: ArrayLike,
    saturation: ArrayLike,
    *,
    water: Fluid = HENGYUAN_BRINE,
    gas: Fluid = HENGYUAN_AIR,
    viscosity_mixing: ViscosityMixing | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """Stiffness, velocity and attenuation of a fractured rock (Chapman, 2003).

    Parameters
    ----------
    rock, water, gas
        Fields that are arrays run together along the dimension `sample`.
    frequency, saturation
        In Hz, and the fraction of the pores that holds water. Each is a number, or a
        1-D array that becomes a dimension. A DataArray keeps its own dimensions, so
        one along `sample` gives each rock its own value.
    viscosity_mixing
        The mean of the two viscosities, which places the mixture's relaxation time
        between the gas's and the water's. None is "linear".

    Returns
    -------
    Dataset
        c11, c33, c12, c13 and c44, complex, in Pa, with the fracture normal along x3
        and loss as a positive imaginary part. For vertical waves along vertical
        fractures: vp, vs (the fast one), vs_slow and inverse_q. Also density, and
        `physical`, which is False where the first-order theory has broken down.

    Examples
    --------
    >>> from seisbridge.rockphysics import HENGYUAN_SANDSTONE
    >>> wet = chapman(HENGYUAN_SANDSTONE, 45, 1.0)
    >>> round(float(wet.vp), 1), round(float(wet.inverse_q), 6)
    (4522.7, 0.004871)
    """
    axes = {"frequency": frequency, "saturation": saturation}
    materials = fields_of(rock, Rock, "rock")
    for name, fluid in (("water", water), ("gas", gas)):
        for field, value in fields_of(fluid, Fluid, name).items():
            materials[f"{name}_{field}"] = value
    inputs = {name: along(name, value) for name, value in axes.items()}
    inputs |= {name: along(name, value, "sample") for name, value in materials.items()}
    sizes = joint_sizes(inputs)
    dims, shape, count = list(sizes), tuple(sizes.values()), math.prod(sizes.values())

    stiffness, vertical = _rows(count, complex), _rows(count, float)
    physical = np.empty(count, bool)
    columns: dict[str, Any] = {
        name: flattened(values, sizes) if values.ndim else values.values
        for name, values in inputs.items()
    }
    settings = call(
        "RockPhysics.Stiffness",
        options={"viscosity_mixing": viscosity_mixing},
        stiffness=stiffness,
        vertical=vertical,
        physical=physical,
        threads=threads,
        progress=progress,
        label="Chapman",
        quick=count < 2_000_000 and not progress,
        **columns,
    )

    fields = {
        name: labelled(dims, row.reshape(shape), "Pa", f"stiffness {name}")
        for name, row in zip(STIFFNESSES, stiffness)
    }
    for (name, label), row in zip(_VERTICAL.items(), vertical):
        fields[name] = labelled(dims, row.reshape(shape), *label)
    fields["physical"] = labelled(
        dims, physical.reshape(shape), "", "stiffness is positive definite"
    )
    coords = {
        name: xr.Variable(
            inputs[name].dims,
            inputs[name].values.copy(),
            {"units": units, "long_name": long_name},
        )
        for name, (units, long_name) in _AXES.items()
    }
    for name in materials:
        settings[name] = "by sample" if inputs[name].ndim else inputs[name].values
    return xr.Dataset(fields, coords, provenance(settings))


def _rows(count: int, kind: type) -> np.ndarray[Any, Any]:
    """Five empty rows; long ones lie on whole huge pages, which are quicker to get.

    NumPy's own tables start mid-page, so their ends fault in 4 kB at a time, and every
    vector that is stored straddles two cache lines.
    """
    size = 5 * count * np.dtype(kind).itemsize
    if size < 2 * _HUGE_PAGE:
        return np.empty((5, count), kind)
    memory = np.empty(size + 2 * _HUGE_PAGE, np.uint8)
    start = -memory.ctypes.data % _HUGE_PAGE
    return np.ndarray((5, count), kind, memory.data, start)
