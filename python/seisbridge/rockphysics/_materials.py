"""Rocks, fluids and the published presets."""

from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from .._errors import InputError
from .._runtime import as_numbers


class Mineral(NamedTuple):
    """Moduli in Pa and density in kg/m³, named as `Rock` takes them."""

    bulk_modulus: float
    shear_modulus: float
    density: float


@dataclass(frozen=True, kw_only=True)
class Rock:
    """A mineral matrix with round pores, random microcracks and aligned fractures.

    For `chapman`, any field may be a 1-D array, which makes a batch of rocks.

    Attributes
    ----------
    bulk_modulus, shear_modulus, density
        Of the mineral matrix, in Pa and kg/m³.
    porosity
        Total, cracks and fractures included, as a fraction.
    crack_density, fracture_density
        Number per volume times radius cubed. The theory holds to about 0.1.
    fracture_size, grain_size
        Radius of a fracture, and size of a grain, pore or microcrack, in m.
    aspect_ratio
        Thickness over diameter, of both microcracks and fractures.
    """

    bulk_modulus: ArrayLike
    shear_modulus: ArrayLike
    density: ArrayLike
    porosity: ArrayLike
    crack_density: ArrayLike
    fracture_density: ArrayLike
    fracture_size: ArrayLike
    aspect_ratio: ArrayLike
    grain_size: ArrayLike

    def replace(self, **changes: ArrayLike) -> "Rock":
        """A copy with some fields changed."""
        return replace(self, **changes)


@dataclass(frozen=True, kw_only=True)
class Fluid:
    """A pore fluid.

    Attributes
    ----------
    bulk_modulus, density, viscosity
        In Pa, kg/m³ and Pa·s. A modulus of zero stands for empty pores.
    relaxation_time
        Of flow between grain-scale cracks filled with this fluid, in s. It belongs to
        the rock as much as to the fluid, and is usually fitted to laboratory data.
    """

    bulk_modulus: ArrayLike
    density: ArrayLike
    viscosity: ArrayLike
    relaxation_time: ArrayLike

    def replace(self, **changes: ArrayLike) -> "Fluid":
        """A copy with some fields changed."""
        return replace(self, **changes)


# Yu et al. (2026), doi:10.1016/j.jappgeo.2026.106325, who give no fluid densities.
HENGYUAN_SANDSTONE = Rock(
    bulk_modulus=33.2e9,
    shear_modulus=24.6e9,
    density=2630.0,
    porosity=0.07,
    crack_density=0.05,
    fracture_density=0.05,
    fracture_size=0.1,
    aspect_ratio=2e-4,
    grain_size=5e-4,
)
HENGYUAN_BRINE = Fluid(
    bulk_modulus=2.2e9, density=1000.0, viscosity=6.6e-4, relaxation_time=2e-5
)
HENGYUAN_AIR = Fluid(
    bulk_modulus=0.03e9, density=1.2, viscosity=2e-5, relaxation_time=4e-7
)


def fields_of(material: Any, kind: type, name: str) -> dict[str, Any]:
    """The fields of the argument `name`, which must be a Rock or a Fluid."""
    if not isinstance(material, kind):
        raise InputError(
            f"{name} must be a sb.rockphysics.{kind.__name__}, "
            f"not a {type(material).__name__}."
        )
    return {field.name: getattr(material, field.name) for field in fields(kind)}


def single_number(name: str, value: Any) -> float:
    numbers = as_numbers(name, value)
    if numbers.size != 1:
        raise InputError(f"{name} must be one number here, not {numbers.size}.")
    return float(numbers.item())


def single_materials(rock: Rock, water: Fluid, gas: Fluid) -> dict[str, Any]:
    """One rock and its two fluids, as the core takes them."""
    given = [("rock", rock, Rock), ("water", water, Fluid), ("gas", gas, Fluid)]
    return {
        name: {
            field: single_number(f"{name}.{field}", value)
            for field, value in fields_of(material, kind, name).items()
        }
        for name, material, kind in given
    }
