"""Ambient noise on known ground."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from .._results import labelled
from .._runtime import as_numbers, call
from .._survey import Survey
from ._surface_waves import SITE_LAYERS, SITE_PEAK, SITE_QS, truth_of

_DEPTH = np.arange(0, 100.1, 0.25)
_FREQUENCY = np.geomspace(0.5, 60, 200)
_COMPONENTS = ["vertical", "north", "east"]
_USUAL_QS = 30.0


def noise(
    layout: Literal["circle", "L", "line"] | ArrayLike = "circle",
    *,
    aperture: float = 60.0,
    directions: tuple[float, float] = (0.0, 360.0),
    distances: tuple[float, float] = (2.0, 15.0),
    layers: Sequence[ArrayLike] | None = None,
    qs: ArrayLike | None = None,
    reference_frequency: float = SITE_PEAK,
    horizontals: bool = True,
    duration: float = 1200.0,
    dt: float = 0.01,
    noise: float = 0.15,
    seed: int = 0,
    threads: int | None = None,
) -> tuple[Survey, xr.Dataset]:
    """Ambient noise at an array on flat layers, and their true model.

    It is the full wavefield of 48 unsteady sources, near and far, with footsteps
    beside the stations. By default the ground is that of `site`.

    Parameters
    ----------
    layout : "circle", "L", "line" or (station, 2) array
        Ten stations on two rings, eleven on two arms, 24 from west to east, or
        positions in m east and north.
    aperture : float
        The diameter, an arm or the length of a named layout, in m.
    directions : (from, to)
        The bearings of the sources, in degrees east of north.
    distances : (near, far)
        From the middle of the array to the sources, in apertures.
    layers : (thickness, vp, vs, density), optional
        In m, m/s and kg/m³, with no thickness for the half-space.
    qs : float or array, optional
        Q of both P and S waves; 30 for given layers.
    reference_frequency : float
        Where the layers' velocities hold, in Hz.
    horizontals : bool
        Whether north and east are recorded as well as the vertical.
    duration, dt : float
        In s. The waves reach up to 0.3 / dt.
    noise : float
        Each station's own noise, as a share of the waves' amplitude.
    seed, threads : int, optional
        Of the sources; the most threads to use.

    Returns
    -------
    survey, truth
        The truth holds `vs`, `vp` and their time averages on `depth`, `vs30`, and the
        fundamental modes `velocity` and `love_velocity` on `frequency`.

    Examples
    --------
    >>> noise(duration=60, dt=0.05, horizontals=False)[0].data.shape
    (10, 1200)
    """
    places = _places(layout, aperture)
    given: Any = list(SITE_LAYERS.values()) if layers is None else layers
    if len(given) != len(SITE_LAYERS):
        raise InputError("layers must be (thickness, vp, vs, density).")
    rows = {n: np.ravel(as_numbers(n, values)) for n, values in zip(SITE_LAYERS, given)}
    usual = SITE_QS if layers is None else _USUAL_QS
    rows["qs"] = np.ravel(as_numbers("qs", usual if qs is None else qs))
    for name in ("density", "qs"):
        rows[name] = rows[name].repeat(len(rows["vs"]) if rows[name].size == 1 else 1)
    models = {name: rows[name][None] for name in SITE_LAYERS}
    arrays: dict[str, Any] = models
    options = {
        "duration": duration,
        "dt": dt,
        "directions": directions,
        "distances": distances,
        "horizontals": horizontals,
        "noise": noise,
        "reference_frequency": reference_frequency,
        "seed": seed,
    }
    reply = call(
        "Layered.Noise",
        threads=threads,
        qs=rows["qs"],
        x=places[:, 0],
        y=places[:, 1],
        frequency=_FREQUENCY,
        options=options,
        **arrays,
    )
    repeats = len(reply["data"]) // len(places)
    geometry = {
        "shot": 1,
        "station": [f"S{number + 1:02}" for number in range(len(places))] * repeats,
        "component": np.repeat(_COMPONENTS[:repeats], len(places)),
        "receiver_x": np.tile(places[:, 0], repeats),
        "receiver_y": np.tile(places[:, 1], repeats),
    }
    truth = truth_of(models, options, _DEPTH).isel(station=0).drop_dims("frequency")
    curves = {
        "velocity": ("frequency", reply["rayleigh"], "m/s", "phase velocity"),
        "love_velocity": ("frequency", reply["love"], "m/s", "Love phase velocity"),
        "frequency": ("frequency", _FREQUENCY, "Hz", "frequency"),
    }
    truth = truth.assign({name: labelled(*each) for name, each in curves.items()})
    return Survey(reply["data"], dt, geometry), truth


def _places(layout: ArrayLike, aperture: float) -> NDArray[np.float64]:
    if not isinstance(layout, str):
        places = as_numbers("layout", layout)
        if places.ndim != 2 or places.shape[1] != 2:
            raise InputError(f"layout must be (station, 2), not {places.shape}.")
        return places
    arm = np.array([0.08, 0.2, 0.4, 0.65, 1])
    turns = [np.exp(2j * np.pi * np.arange(count) / count) for count in (7, 3)]
    shapes = {
        "circle": np.r_[0.5 * turns[0], 0.14j * turns[1]],
        "L": np.r_[0, arm, 1j * arm],
        "line": np.linspace(0, 1, 24) + 0j,
    }
    if layout not in shapes:
        raise InputError(f"layout must be circle, L, line or positions: {layout!r}.")
    return aperture * np.column_stack([shapes[layout].real, shapes[layout].imag])
