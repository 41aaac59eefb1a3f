"""From minerals and pore fluids to frequency-dependent, anisotropic stiffness."""

from ._anisotropy import rotate, stiffness_matrix, thomsen, velocities
from ._chapman import chapman
from ._materials import (
    HENGYUAN_AIR,
    HENGYUAN_BRINE,
    HENGYUAN_SANDSTONE,
    Fluid,
    Mineral,
    Rock,
)
from ._mixing import brine, brown_korringa, gas, gassmann, voigt_reuss_hill, wood
from ._sobol import sobol

__all__ = [
    "HENGYUAN_AIR",
    "HENGYUAN_BRINE",
    "HENGYUAN_SANDSTONE",
    "Fluid",
    "Mineral",
    "Rock",
    "brine",
    "brown_korringa",
    "chapman",
    "gas",
    "gassmann",
    "rotate",
    "sobol",
    "stiffness_matrix",
    "thomsen",
    "velocities",
    "voigt_reuss_hill",
    "wood",
]
