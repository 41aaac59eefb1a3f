"""Mineral and fluid mixtures, and fluid substitution."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import elementwise
from .._errors import InputError
from .._runtime import as_numbers, call
from ._materials import Fluid, Mineral


def voigt_reuss_hill(
    fractions: ArrayLike,
    bulk_modulus: ArrayLike,
    shear_modulus: ArrayLike,
    density: ArrayLike,
) -> Mineral:
    """Average minerals by volume fraction (Hill, 1952), in Pa and kg/m³.

    Examples
    --------
    >>> mix = voigt_reuss_hill([0.8, 0.2], [37e9, 21e9], [44e9, 7e9], [2650, 2600])
    >>> round(mix.bulk_modulus / 1e9, 1), round(mix.density)
    (33.0, 2640)
    """
    reply = call(
        "RockPhysics.VoigtReussHill",
        fractions=fractions,
        bulk_modulus=bulk_modulus,
        shear_modulus=shear_modulus,
        density=density,
        quick=True,
    )
    return Mineral(**reply)


def wood(
    saturation: ArrayLike, water_modulus: ArrayLike, gas_modulus: ArrayLike
) -> Any:
    """The bulk modulus in Pa of finely mixed water and gas. Arrays broadcast."""
    moduli = {"water_modulus": water_modulus, "gas_modulus": gas_modulus}
    return elementwise("RockPhysics.Wood", {"saturation": saturation, **moduli})[()]


def gassmann(
    dry_modulus: ArrayLike,
    mineral_modulus: ArrayLike,
    fluid_modulus: ArrayLike,
    porosity: ArrayLike,
) -> Any:
    """The saturated bulk modulus in Pa (Gassmann, 1951). Arrays broadcast.

    Examples
    --------
    >>> round(float(gassmann(12e9, 37e9, 2.2e9, 0.2)) / 1e9, 2)
    16.4
    """
    arrays = {
        "dry_modulus": dry_modulus,
        "mineral_modulus": mineral_modulus,
        "fluid_modulus": fluid_modulus,
        "porosity": porosity,
    }
    return elementwise("RockPhysics.Gassmann", arrays)[()]


def brown_korringa(
    dry: ArrayLike, mineral_modulus: float, fluid_modulus: float, porosity: float
) -> NDArray[np.float64]:
    """Saturate a 6 × 6 dry stiffness in Pa (Brown and Korringa, 1975).

    The frame may have any symmetry; its mineral is isotropic.
    """
    matrix = as_numbers("dry", np.real_if_close(np.asarray(dry)))
    if matrix.shape != (6, 6):
        raise InputError(f"dry must be a 6 × 6 matrix, not of shape {matrix.shape}.")
    saturated = call(
        "RockPhysics.BrownKorringa",
        dry=matrix.ravel(),
        mineral_modulus=mineral_modulus,
        fluid_modulus=fluid_modulus,
        porosity=porosity,
        quick=True,
    )
    return np.reshape(saturated, (6, 6))


def brine(
    temperature: float,
    pressure: float,
    salinity: float = 0.0,
    *,
    relaxation_time: float | None = None,
) -> Fluid:
    """Brine at a temperature in °C and a pressure in Pa (Batzle and Wang, 1992).

    `salinity` is the weight fraction of NaCl. Without `relaxation_time`, in s, one is
    scaled by viscosity from that of `HENGYUAN_BRINE`.

    Examples
    --------
    >>> round(brine(20, 1e5).bulk_modulus / 1e9, 2)
    2.19
    """
    state = {"temperature": temperature, "pressure": pressure, "salinity": salinity}
    return _fluid("RockPhysics.Brine", state, relaxation_time)


def gas(
    temperature: float,
    pressure: float,
    gravity: float = 0.56,
    *,
    relaxation_time: float | None = None,
) -> Fluid:
    """Hydrocarbon gas at °C and Pa (Batzle and Wang, 1992); not air or CO₂.

    `gravity` is its density relative to air, 0.56 for methane. Viscosity follows Lee,
    Gonzalez and Eakin (1966). `relaxation_time` is as in `brine`.
    """
    state = {"temperature": temperature, "pressure": pressure, "gravity": gravity}
    return _fluid("RockPhysics.Gas", state, relaxation_time)


def _fluid(entry: str, state: dict[str, Any], relaxation_time: float | None) -> Fluid:
    return Fluid(**call(entry, relaxation_time=relaxation_time, quick=True, **state))
