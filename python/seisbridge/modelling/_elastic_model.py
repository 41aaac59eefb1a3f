"""Building and checking the gridded models that the elastic solver takes."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from .._results import labelled, provenance, require_fields
from .._runtime import as_numbers

_MOST_CELLS = 100_000_000
_PROPERTIES = {
    "vp": ("m/s", "P-wave velocity"),
    "vs": ("m/s", "S-wave velocity"),
    "density": ("kg/m3", "density"),
    "qp": ("1", "P-wave quality factor"),
    "qs": ("1", "S-wave quality factor"),
}


def elastic_model(
    thickness: ArrayLike,
    vp: ArrayLike,
    vs: ArrayLike,
    density: ArrayLike,
    *,
    width: float,
    depth: float,
    spacing: float,
    qp: ArrayLike | None = None,
    qs: ArrayLike | None = None,
    surface: Callable[[NDArray[np.float64]], ArrayLike] | None = None,
) -> xr.Dataset:
    """Level layers on a grid of square cells, for `elastic`.

    Parameters
    ----------
    thickness : (layer,) array
        In m, counted down from z = 0. The half-space's is ignored or left off.
    vp, vs, density, qp, qs : (layer,) array or number
        In m/s and kg/m³. Without `qp` and `qs` there is no attenuation.
    width, depth, spacing : float
        The grid spans x = 0 to `width` and reaches z = -`depth`, in cells of
        `spacing`, all in m. A cell takes the layer at its centre.
    surface : function, optional
        The ground's elevation for an array of x. The first layer fills whatever
        rises above z = 0, so a first thickness of 0 makes it a dune.

    Returns
    -------
    Dataset
        The properties on (z, x), NaN above the ground.

    Examples
    --------
    >>> model = elastic_model([5], [400, 900], [200, 450], 1800,
    ...                       width=60, depth=20, spacing=0.5)
    >>> model.vs.shape
    (40, 120)
    """
    given = {"vp": vp, "vs": vs, "density": density, "qp": qp, "qs": qs}
    layers, bases = _layers(thickness, given)
    for name, size in {"width": width, "depth": depth, "spacing": spacing}.items():
        if not (np.ndim(size) == 0 and 0 < as_numbers(name, size) < np.inf):
            raise InputError(f"{name} must be a positive number of m, not {size!r}.")
    _require_room(width / spacing, depth / spacing)
    x: NDArray[Any] = (np.arange(round(width / spacing)) + 0.5) * spacing
    if not (surface is None or callable(surface)):
        raise InputError("surface must be a function of x, such as lambda x: 0.1 * x.")
    ground = as_numbers("surface", 0.0 if surface is None else surface(x))
    if ground.shape not in ((), x.shape) or not np.all(np.abs(ground) < np.inf):
        raise InputError("surface must return one finite elevation for each x.")
    _require_room(width / spacing, (depth + ground.max()) / spacing)
    rows = np.arange(round(ground.max() / spacing), -round(depth / spacing), -1)
    z = (rows - 0.5) * spacing
    layer = np.searchsorted(bases, -z, side="right")[:, None]
    solid = z[:, None] < np.broadcast_to(ground, x.shape)
    fields = {
        name: labelled(
            ("z", "x"), np.where(solid, values[layer], np.nan), *_PROPERTIES[name]
        )
        for name, values in layers.items()
    }
    settings = {"layer_bases": bases, "spacing": spacing}
    return xr.Dataset(fields, grid_coordinates(x, z), provenance(settings))


def grid_coordinates(x: ArrayLike, z: ArrayLike) -> dict[str, xr.Variable]:
    return {
        "x": labelled("x", x, "m", "distance"),
        "z": labelled("z", z, "m", "elevation"),
    }


def ordered(model: xr.Dataset) -> xr.Dataset:
    """The model's properties on (z, x), from the top left."""
    require_fields(
        model, ["vp", "vs", "density", "x", "z"], "model", "sb.modelling.elastic_model"
    )
    if ("qp" in model) != ("qs" in model):
        raise InputError("model has only one of qp and qs. Give both, or neither.")
    properties = model[[name for name in _PROPERTIES if name in model]]
    if set(properties.dims) != {"x", "z"}:
        raise InputError(
            f"model has the dimensions {tuple(properties.dims)}; it needs z and x."
        )
    (properties,) = xr.broadcast(properties)
    return properties.sortby("x").sortby("z", ascending=False).transpose("z", "x")


def model_arguments(model: xr.Dataset) -> dict[str, Any]:
    """What the solver is told of an `ordered` model."""
    x, z = as_numbers("x", model.x.values), as_numbers("z", model.z.values)
    if min(len(x), len(z)) < 4:
        raise InputError(f"model has {len(z)} by {len(x)} cells; it needs 4 each way.")
    steps = np.concatenate([np.diff(x), -np.diff(z)])
    spacing = (x[-1] - x[0]) / (len(x) - 1)
    if not np.allclose(steps, spacing, rtol=1e-3, atol=0):
        raise InputError(
            f"model has cells from {steps.min():g} to {steps.max():g} m across, but "
            "they must be equal squares. Resample it with model.interp."
        )
    absent = np.empty((0, 0))
    return {
        "grid": [spacing, x[0] - spacing / 2, z[0] + spacing / 2],
        **{key: model[key].values if key in model else absent for key in _PROPERTIES},
    }


def _layers(
    thickness: ArrayLike, given: dict[str, Any]
) -> tuple[dict[str, NDArray[np.float64]], NDArray[np.float64]]:
    if (given["qp"] is None) != (given["qs"] is None):
        raise InputError("Give both qp and qs, or neither.")
    layers = {
        name: np.atleast_1d(as_numbers(name, values))
        for name, values in given.items()
        if values is not None
    }
    count = max(len(values) for values in layers.values())
    for name, values in layers.items():
        if values.shape not in ((1,), (count,)) or np.isnan(values).any():
            raise InputError(f"{name} must be one number, or one for each of {count}.")
    sizes = np.atleast_1d(as_numbers("thickness", thickness))
    if sizes.shape not in ((count - 1,), (count,)) or not all(sizes[: count - 1] >= 0):
        raise InputError(
            f"thickness must hold {count - 1} values of 0 m or more for {count} "
            f"layers, not {sizes.tolist()}."
        )
    layers = {name: np.broadcast_to(values, count) for name, values in layers.items()}
    return layers, np.cumsum(sizes[: count - 1])


def _require_room(columns: float, rows: float) -> None:
    if not (min(columns, rows) >= 4 and columns * rows <= _MOST_CELLS):
        raise InputError(
            f"The grid would have {rows:.0f} by {columns:.0f} cells. It needs at "
            f"least 4 each way, and at most {_MOST_CELLS:,} in all."
        )
