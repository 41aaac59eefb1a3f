"""Global sensitivity of Chapman's model."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._errors import InputError
from .._results import labelled, provenance
from .._runtime import as_numbers, call
from ._chapman import ViscosityMixing
from ._grid import along
from ._materials import (
    HENGYUAN_AIR,
    HENGYUAN_BRINE,
    HENGYUAN_SANDSTONE,
    Fluid,
    Rock,
    single_materials,
)

_PUBLISHED_RANGES = {
    "saturation": (0.0, 1.0),
    "crack_density": (0.0, 0.1),
    "fracture_density": (0.0, 0.1),
    "fracture_size": (0.1, 1.0),
    "porosity": (0.05, 0.15),
}
_PARAMETERS = [
    "saturation",
    "frequency",
    *(field.name for field in fields(Rock)),
    *(f"{name}_{field.name}" for name in ("water", "gas") for field in fields(Fluid)),
]
_OUTPUTS = ["vp", "vs", "inverse_q"]


def sobol(
    rock: Rock = HENGYUAN_SANDSTONE,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    *,
    frequency: ArrayLike = 45.0,
    saturation: float = 1.0,
    water: Fluid = HENGYUAN_BRINE,
    gas: Fluid = HENGYUAN_AIR,
    viscosity_mixing: ViscosityMixing | None = None,
    samples: int | None = None,
    confidence: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """Sobol indices of vertical Vp, Vs and 1/Q (Saltelli et al., 2010).

    Parameters
    ----------
    ranges
        The (low, high) of each parameter that varies, uniformly: "saturation",
        "frequency", a field of `Rock`, or a field of `Fluid` after "water_" or "gas_".
        None takes the five ranges of Yu et al. (2026).
    rock, frequency, saturation, water, gas
        The values of whatever does not vary. `frequency`, in Hz, may be an array.
    samples
        Base points, rounded up to a power of two; None is 16,384. The model runs
        (parameters + 2) times for each.
    confidence
        Of the intervals; None is 0.95.

    Returns
    -------
    Dataset
        first_order and total along (frequency, output, parameter), each with _low and
        _high. They are NaN for an output that does not vary. The attributes give
        `runs`, and the `unphysical_share` of them.

    Examples
    --------
    >>> indices = sobol().first_order.sel(output="vp")
    >>> str(indices.idxmax("parameter").values), round(float(indices.max()), 1)
    ('crack_density', 0.7)
    """
    bounds = _bounds(_PUBLISHED_RANGES if ranges is None else ranges)
    axis = along("frequency", frequency)
    if "frequency" in bounds and axis.ndim:
        raise InputError("frequency is among the ranges, so it cannot be an array too.")
    fixed: dict[str, Any] = single_materials(rock, water, gas)
    fixed["saturation"] = saturation
    reply = call(
        "RockPhysics.Sobol",
        frequency=axis.values.ravel(),
        ranges=[
            {"parameter": name, "low": low, "high": high}
            for name, (low, high) in bounds.items()
        ],
        options={
            "samples": samples,
            "confidence": confidence,
            "seed": seed,
            "viscosity_mixing": viscosity_mixing,
        },
        threads=threads,
        progress=progress,
        label="Sobol indices",
        **fixed,
    )
    frequency_dims = [str(name) for name in axis.dims]
    dims = [*frequency_dims, "output", "parameter"]
    shape = (*axis.shape, len(_OUTPUTS), len(bounds))
    indices = {
        name
        + suffix: labelled(
            dims, reply[name][part].reshape(shape), "1", f"{kind} Sobol index{words}"
        )
        for name, kind in (("first_order", "first-order"), ("total", "total"))
        for part, suffix, words in (
            ("value", "", ""),
            ("low", "_low", ", lower bound"),
            ("high", "_high", ", upper bound"),
        )
    }
    coords: dict[str, Any] = {"output": _OUTPUTS, "parameter": list(bounds)}
    if "frequency" not in bounds:
        coords["frequency"] = labelled(frequency_dims, axis.values, "Hz", "frequency")
    attrs = provenance(
        {**reply["settings"], **fixed, "ranges": bounds},
        runs=reply["runs"],
        unphysical_share=reply["unphysical_share"],
    )
    return xr.Dataset(indices, coords, attrs)


def _bounds(ranges: Any) -> dict[str, list[float]]:
    if not isinstance(ranges, Mapping):
        raise InputError('ranges must be a dictionary, as {"porosity": (0.05, 0.15)}.')
    bounds = {}
    for name, pair in ranges.items():
        if name not in _PARAMETERS:
            raise InputError(
                f"{name!r} is not a parameter. Choose from: {', '.join(_PARAMETERS)}."
            )
        if np.shape(numbers := as_numbers(name, pair)) != (2,):
            raise InputError(f"The range of {name} must be (low, high), not {pair!r}.")
        bounds[name] = numbers.tolist()
    return bounds
