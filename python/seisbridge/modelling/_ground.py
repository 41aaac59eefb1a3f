"""Soils, and the layered ground that water is poured on."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError, warn
from .._results import labelled, provenance
from .._runtime import as_numbers, call

Surface = ArrayLike | Callable[[NDArray[Any], NDArray[Any]], ArrayLike]

PROPERTIES = {
    "porosity": ("1", "porosity"),
    "permeability": ("m2", "permeability"),
    "capillary_rise": ("m", "capillary rise"),
    "residual_saturation": ("1", "residual saturation"),
    "pore_size_index": ("1", "pore-size index"),
}
_MOST_CELLS = 20_000_000


@dataclasses.dataclass(frozen=True, kw_only=True)
class Soil:
    """A Brooks-Corey soil.

    Parameters
    ----------
    porosity : float
        A fraction.
    permeability : float
        In m². A darcy is 9.87e-13.
    capillary_rise : float
        The suction head in m at which air enters.
    residual_saturation : float
        The share of the pores that never drains.
    pore_size_index : float
        Brooks and Corey's λ: about 2 for sand, less for a wider range of pores.
    """

    porosity: float
    permeability: float
    capillary_rise: float
    residual_saturation: float = 0.05
    pore_size_index: float = 2.0


def layered_ground(
    size: Sequence[float],
    cells: Sequence[int],
    soils: Soil | Sequence[Soil],
    *,
    thickness: float | Sequence[float] | None = None,
    dip: float = 0.0,
    direction: float = 0.0,
    surface: Surface | None = None,
    basement: tuple[Surface, Soil] | None = None,
    origin: Sequence[float] = (0.0, 0.0, 0.0),
) -> xr.Dataset:
    """A box of repeating, dipping layers of soil, for `infiltration`.

    Parameters
    ----------
    size, cells : (x, y, z)
        The box in m, and how many cells divide it. One cell along y gives 2D flow.
    soils : Soil or sequence of Soil
        They repeat in this order, downward from `origin`.
    thickness : float or one a soil
        In m, square to the layers. Needed for more than one soil.
    dip, direction : float
        The layers descend by `dip` degrees towards `direction`, in degrees from +x
        to +y.
    surface : float, (y, x) array or function of x and y, optional
        The elevation of the ground in m. None is the top of the box.
    basement : (elevation, Soil), optional
        Another soil below an elevation, which is given as `surface` is.
    origin : (x, y, z)
        The corner of the box with the least x and y and the greatest z.

    Returns
    -------
    Dataset
        The five properties of `Soil` on (z, y, x), NaN in the air. Edit them freely.

    Examples
    --------
    >>> sand = Soil(porosity=0.43, permeability=2.4e-11, capillary_rise=0.34)
    >>> ground = layered_ground((4, 1, 2), (8, 1, 4), sand, surface=lambda x, y: -x / 4)
    >>> ground.porosity.count(["z", "y"]).values
    array([4, 4, 3, 3, 3, 3, 2, 2])
    """
    grid = _grid(size, cells, origin)
    kinds = list(soils) if isinstance(soils, Sequence) else [soils]
    index = _layer_index(grid, len(kinds), thickness, dip, direction, origin)
    z = grid.z.values[:, None, None]
    if basement is not None:
        try:
            elevation, rock = basement
        except (TypeError, ValueError):
            raise InputError("basement must be a pair: (elevation, Soil).") from None
        index = np.where(z < _on_columns(elevation, grid, "basement"), -1, index)
        kinds.append(rock)
    if not kinds or not all(isinstance(kind, Soil) for kind in kinds):
        raise InputError("Give each soil as an sb.modelling.Soil.")
    top: Any = origin[2] if surface is None else _on_columns(surface, grid, "surface")
    if np.max(top) > origin[2] + grid.z.attrs["cell_size"]:
        warn(
            f"The surface rises to {np.max(top):g} m, but the box ends at "
            f"{origin[2]:g} m and cuts it off. Raise the z of origin."
        )
    for name, (units, long_name) in PROPERTIES.items():
        values = as_numbers(name, [getattr(kind, name) for kind in kinds])[index]
        values = np.where(z < top, values, np.nan)
        grid[name] = labelled(("z", "y", "x"), values, units, long_name)
    settings = {"thickness": thickness, "dip": dip, "direction": direction}
    grid.attrs = provenance({"soils": [vars(kind) for kind in kinds], **settings})
    return grid


def _grid(size: Any, cells: Any, origin: Any) -> xr.Dataset:
    size, origin = as_numbers("size", size), as_numbers("origin", origin)
    cells = as_numbers("cells", cells, np.int64)
    for name, triple in {"size": size, "cells": cells, "origin": origin}.items():
        positive = name == "origin" or (triple > 0).all()
        if triple.shape != (3,) or not np.isfinite(triple).all() or not positive:
            kind = "numbers" if name == "origin" else "positive numbers"
            raise InputError(f"{name} must be three {kind} (x, y, z), not {triple}.")
    if (count := np.prod(cells, dtype=float)) > _MOST_CELLS:
        raise InputError(f"{count:,.0f} cells are above the limit of {_MOST_CELLS:,}.")
    coords = {}
    lowest = origin - [0, 0, size[2]]
    for name, start, step, number in zip("xyz", lowest, size / cells, cells):
        centres = start + step * (np.arange(number) + 0.5)
        coords[name] = labelled(name, centres, "m", name.replace("z", "elevation"))
        coords[name].attrs["cell_size"] = step
    return xr.Dataset(coords=coords)


def _layer_index(
    grid: xr.Dataset,
    soils: int,
    thickness: Any,
    dip: float,
    direction: float,
    origin: Sequence[float],
) -> NDArray[np.intp]:
    shape = [grid.sizes[name] for name in "zyx"]
    if soils <= 1:
        return np.zeros(shape, dtype=np.intp)
    layers = as_numbers("thickness", [] if thickness is None else thickness)
    if layers.shape not in ((), (soils,)):
        raise InputError(f"thickness must be one number or {soils}, not {thickness}.")
    centres: dict[str, Any] = {
        name: grid[name].values - start for name, start in zip("xyz", origin)
    }
    index = call(
        "Flow.Layers",
        **centres,
        thickness=np.broadcast_to(layers, soils),
        dip=dip,
        direction=direction,
        cell_height=grid.z.attrs["cell_size"],
    )
    return np.reshape(index, shape)


def _on_columns(surface: Surface, grid: xr.Dataset, name: str) -> NDArray[np.float64]:
    x, y = np.meshgrid(grid.x.values, grid.y.values)
    if isinstance(surface, xr.DataArray):
        surface = surface.transpose("y", "x", missing_dims="ignore")
    given = as_numbers(name, surface(x, y) if callable(surface) else surface)
    if given.shape not in ((), x.shape, x.shape[1:]) or not np.isfinite(given).all():
        raise InputError(
            f"{name} must give a finite elevation for each of the {x.shape} (y, x) "
            f"columns; it has the shape {given.shape}."
        )
    return np.broadcast_to(given, x.shape)
