"""A dune that is being watered, and surveys repeated over it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .. import dispersion, refraction
from .._errors import InputError
from .._geometry import ENDS, cell_edges
from .._results import require_fields
from .._runtime import as_numbers, call
from .._survey import Survey
from ..modelling._ground import Soil, layered_ground
from ..modelling._infiltration import Injection, infiltration
from ..modelling._wet_sand import flow_velocities

_DARCY = 9.869e-13
_SLOPE = 0.04
_BASEMENT = {"vp": 1200.0, "vs": 600.0, "density": 2000.0}
_PRE_TRIGGER = 0.02
_FREQUENCIES = np.geomspace(4, 400, 48)


def dune_injection(
    *, size: Sequence[float] = (18, 18, 4), cells: Sequence[int] = (100, 100, 60)
) -> tuple[xr.Dataset, Injection]:
    """The ground and injection of Hanafy et al. (2021), for `infiltration`.

    12 t of water in 4.5 h, on alternating fine and very fine sand. The paper does not
    give the rest, which is ours: layers of 0.2 m that dip 15°, a surface that falls 4%
    the same way, a basement 3 m below it, and 4 m by 4 m wetted at the middle.
    """
    sands = [
        Soil(porosity=0.43, permeability=24 * _DARCY, capillary_rise=rise)
        for rise in (0.34, 0.64)
    ]
    rock = Soil(porosity=0.15, permeability=1e-3 * _DARCY, capillary_rise=0.64)
    ground = layered_ground(
        size,
        cells,
        sands,
        thickness=0.2,
        dip=15,
        surface=lambda x, y: -_SLOPE * x,
        basement=(lambda x, y: -3 - _SLOPE * x, rock),
    )
    x, y = ((length / 2 - 2, length / 2 + 2) for length in size[:2])
    return ground, Injection(rate=12 / 16200, end=16200, x=x, y=y)


def dune_monitoring(
    *, monitors: int = 6, softening: float = 0.0, noise: float = 0.002, seed: int = 0
) -> tuple[list[Survey], xr.Dataset]:
    """The dune experiment from end to end: flow, velocities and six-shot surveys.

    Returns the baseline followed by the monitors, evenly spread over 4.5 h, and the
    truth under the line: vp, vs, density and saturation (time, z, x), for patchy
    saturation averaged over 0.5 m. `noise` is as for `repeat_surveys`.

    That rock physics changes Vs by a few per cent. `softening` lowers it further, by
    this share at full saturation; Hanafy et al. saw about 0.3.
    """
    if not 1 <= monitors <= 1000:
        raise InputError(f"monitors must be from 1 to 1,000, not {monitors}.")
    if not 0 <= softening <= 0.6:
        raise InputError(f"softening must be from 0 to 0.6, not {softening}.")
    ground, injection = dune_injection(size=(37, 9, 6), cells=(74, 9, 60))
    times = np.linspace(0, injection.end, monitors + 1)
    section = infiltration(ground, injection, times=times, progress=False).isel(y=4)
    section = section.drop_vars("y")
    truth = flow_velocities(section, mixing="patchy", average=0.5)
    wetting = (truth.saturation - truth.saturation.isel(time=0, drop=True)).values
    truth["vs"] = truth.vs.copy(data=truth.vs.values * (1 - softening * wetting))
    for name, value in _BASEMENT.items():
        truth[name] = truth[name].where(~(section.porosity < 0.2), value)
    surface = ("x", -_SLOPE * truth.x.values, {"units": "m"})
    truth = truth.assign_coords(surface=surface)
    receivers = 0.75 + 0.5 * np.arange(72)
    shots = receivers[[0, 14, 28, 42, 56, 71]]
    return repeat_surveys(truth, shots, receivers, noise=noise, seed=seed), truth


def repeat_surveys(
    model: xr.Dataset,
    shots: ArrayLike,
    receivers: ArrayLike,
    *,
    noise: float = 0.002,
    trigger_error: float = 2e-4,
    dt: float = 2.5e-4,
    seed: int = 0,
) -> list[Survey]:
    """One survey for each time of a changing section.

    A trace holds a pulse at the first-arrival time and the fundamental Rayleigh mode of
    each column that it crosses: no scattering, reflections or higher modes. It suits
    lines of tens of metres.

    Parameters
    ----------
    model : Dataset
        vp, vs and density (time, z, x), NaN in the air, as from
        `sb.modelling.flow_velocities`. The lowest cells continue downward.
    shots, receivers : array
        Their x in m. They stand on the ground.
    noise : float
        The standard deviation of white noise, where 1 is the pulse 1 m from a shot.
    trigger_error : float
        The standard deviation of each shot's trigger time, in s.
    """
    require_fields(model, _BASEMENT, "model", "sb.modelling.flow_velocities")
    if set(model.vp.dims) != {"time", "z", "x"}:
        raise InputError(f"model must be on time, z and x, not {model.vp.dims}.")
    if not (noise >= 0 and trigger_error >= 0 and dt > 0):
        raise InputError("noise and trigger_error must be 0 or more, and dt positive.")
    model = model[list(_BASEMENT)].sortby(["z", "x"]).transpose("time", "z", "x")
    geometry = _geometry(model.isel(time=0), shots, receivers)
    slowest = 0.9 * float(model.vs.min("z").mean("x").min())
    longest = abs(geometry["receiver_x"] - geometry["source_x"]).max()
    samples = int((longest / slowest + 0.08) / dt)
    if samples * len(geometry) * model.sizes["time"] > 1e9:
        raise InputError("The surveys would hold more than the limit of 1e9 samples.")
    random = np.random.default_rng(seed)
    surveys = []
    for step in range(model.sizes["time"]):
        state = model.isel(time=step, drop=True)
        triggers = random.normal(0, trigger_error, geometry["shot"].max())
        data = np.empty((len(geometry), samples), np.float32)
        call(
            "Interferometry.Records",
            source_x=geometry["source_x"],
            receiver_x=geometry["receiver_x"],
            first_arrival=refraction.traveltimes(state.vp, geometry),
            trigger=_PRE_TRIGGER + triggers[geometry["shot"] - 1],
            x=state.x.values,
            frequency=_FREQUENCIES,
            velocity=_local_curves(state),
            dt=dt,
            data=data,
        )
        data += noise * random.standard_normal(data.shape, np.float32)
        surveys.append(Survey(data, dt, geometry.assign(delay=-_PRE_TRIGGER)))
    return surveys


def _geometry(state: xr.Dataset, shots: Any, receivers: Any) -> pd.DataFrame:
    shots = np.ravel(as_numbers("shots", shots))
    receivers = np.ravel(as_numbers("receivers", receivers))
    if not (len(shots) and len(receivers)):
        raise InputError("Give one shot and one receiver at least.")
    top = cell_edges(state.z)[state.vp.count("z").values]
    surface = state.surface.values if "surface" in state.coords else top
    table = {
        "source_x": np.repeat(shots, len(receivers)),
        "receiver_x": np.tile(receivers, len(shots)),
        "shot": np.repeat(np.arange(len(shots)) + 1, len(receivers)),
    }
    for end in ENDS:
        table[f"{end}_z"] = np.interp(table[f"{end}_x"], state.x, surface)
    return pd.DataFrame(table)


def _local_curves(state: xr.Dataset) -> NDArray[np.float64]:
    """Phase velocity (x, frequency), with each column read from its surface down."""
    downward = state.vp.count("z").values - 1 - np.arange(state.sizes["z"])[:, None]
    rows = np.maximum(downward, 0)
    layers = [np.take_along_axis(state[name].values, rows, 0).T for name in _BASEMENT]
    thickness = np.full(len(rows), np.diff(state.z.values).mean())
    velocity = dispersion.phase_velocity(
        _FREQUENCIES, thickness, *layers, progress=False
    )
    # Where the mode leaks, it travels at about the half-space's Vs.
    return np.where(np.isnan(velocity), layers[1][:, -1:], velocity)
