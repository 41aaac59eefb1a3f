"""Water soaking into unsaturated ground."""

import dataclasses
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from .._geometry import cell_edges
from .._results import labelled, provenance, require_fields
from .._runtime import as_numbers, call
from ._ground import PROPERTIES

_MOST_REPORTED = 500_000_000
_VOLUMES = {
    "injected": "water poured",
    "stored": "water gained by the ground",
    "drained": "water lost through the bottom",
    "runoff": "water that ran off or seeped out",
}


@dataclasses.dataclass(frozen=True, kw_only=True)
class Injection:
    """Water poured evenly on a rectangle of the surface.

    `rate` is in m³/s and runs from `start` to `end`, in s. `x` and `y` are the
    rectangle's (low, high) in m; None is the whole ground.
    """

    rate: float
    end: float
    start: float = 0.0
    x: tuple[float, float] | None = None
    y: tuple[float, float] | None = None


def infiltration(
    ground: xr.Dataset,
    injection: Injection | Sequence[Injection],
    *,
    times: ArrayLike | None = None,
    initial_suction: float | None = None,
    water_table: float | None = None,
    bottom: Literal["open", "closed"] | None = None,
    ponding_depth: float | None = None,
    viscosity: float | None = None,
    tolerance: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """Simulate 3D flow of water in unsaturated soil, by Richards' equation.

    The air stays at atmospheric pressure and is never trapped. The soil follows Brooks
    and Corey (1964), without hysteresis, and may saturate. The sides are closed.

    Parameters
    ----------
    ground : Dataset
        From `layered_ground`, or with the same variables on an even grid.
    injection : Injection or a sequence of them
        The schedule. Injections may overlap in place and time.
    times : array, optional
        When to report, in s. None is ten times from 0 to the end of the schedule.
    initial_suction : float, optional
        The suction head everywhere at the start, in m. None is 5.
    water_table : float, optional
        Start instead in equilibrium with a water table at this elevation, in m.
    bottom : "open" or "closed", optional
        Open, the default, drains under gravity or to the water table.
    ponding_depth : float, optional
        The head on the wetted area, in m, above which water runs off. None is 0.
    viscosity : float, optional
        In Pa s. None is 0.001.
    tolerance : float, optional
        The error in saturation that one time step may make. None is 0.005.

    Returns
    -------
    Dataset
        saturation and pressure_head (time, z, y, x), NaN in the air; the volumes
        injected, stored, drained and runoff (time), in m³ since the start; balance
        (time), the water unaccounted for as a share of all that moved; and the ground.

    Examples
    --------
    >>> from seisbridge.modelling import Soil, layered_ground
    >>> sand = Soil(porosity=0.43, permeability=2.4e-11, capillary_rise=0.34)
    >>> column = layered_ground((1, 1, 2), (1, 1, 40), sand)
    >>> flow = infiltration(column, Injection(rate=5e-5, end=3600))
    >>> print(f"{flow.stored.values[-1]:.6f} m³")
    0.180000 m³
    """
    require_fields(ground, [*PROPERTIES, *"xyz"], "ground", "layered_ground")
    if water_table is not None and initial_suction is not None:
        raise InputError("Give initial_suction or water_table, not both.")
    ground = _on_grid(ground)
    edges: dict[str, Any] = {name: cell_edges(ground[name]) for name in "xyz"}
    schedule = _schedule(injection, edges)
    seconds = _times(times, schedule, ground.porosity.size)
    shape = (len(seconds), *ground.porosity.shape)
    saturation, head = np.empty(shape, np.float32), np.empty(shape, np.float32)
    options = {
        "initial_suction": initial_suction,
        "water_table": water_table,
        "bottom": bottom,
        "ponding_depth": ponding_depth,
        "viscosity": viscosity,
        "tolerance": tolerance,
    }
    arrays: dict[str, Any] = {name: ground[name].values.ravel() for name in PROPERTIES}
    reply = call(
        "Flow.Infiltrate",
        **arrays,
        **edges,
        injections=schedule,
        times=seconds,
        options=options,
        saturation=saturation.reshape(len(seconds), -1),
        pressure_head=head.reshape(len(seconds), -1),
        threads=threads,
        progress=progress,
        label="Infiltration",
    )
    dims = ("time", "z", "y", "x")
    flow = ground.assign_coords(time=labelled("time", seconds, "s", "time"))
    flow["saturation"] = labelled(dims, saturation, "1", "water saturation")
    flow["pressure_head"] = labelled(dims, head, "m", "pressure head")
    for name, long_name in _VOLUMES.items():
        flow[name] = labelled("time", reply[name], "m3", long_name)
    flow["balance"] = labelled("time", reply["balance"], "1", "water balance error")
    settings = {**reply["settings"], "injection": schedule}
    flow.attrs = provenance(settings, steps=reply["steps"])
    return flow


def _on_grid(ground: xr.Dataset) -> xr.Dataset:
    ground = ground[list(PROPERTIES)]
    if set(ground.dims) != set("xyz") or 0 in ground.sizes.values():
        raise InputError(
            f"ground must have cells along z, y and x only, not {dict(ground.sizes)}."
        )
    whole = xr.broadcast(ground.sortby(["z", "y", "x"]))[0]
    return whole.transpose("z", "y", "x").drop_vars("time", errors="ignore")


def _schedule(injection: Any, edges: dict[str, Any]) -> list[dict[str, float]]:
    parts = injection if isinstance(injection, Sequence) else [injection]
    schedule = []
    for part in parts:
        if not isinstance(part, Injection):
            raise InputError(f"Give each injection as an Injection, not {part!r}.")
        sides: list[float] = []
        for name, given in (("x", part.x), ("y", part.y)):
            span = as_numbers(name, edges[name][[0, -1]] if given is None else given)
            if span.shape != (2,):
                raise InputError(f"An injection's {name} is {given}, not (low, high).")
            sides.extend(span)
        timing = as_numbers("rate, start and end", [part.rate, part.start, part.end])
        names = ("west", "east", "south", "north", "rate", "start", "end")
        schedule.append(dict(zip(names, [*sides, *timing])))
    return schedule


def _times(times: Any, schedule: list[dict[str, float]], cells: int) -> NDArray[Any]:
    if times is None:
        end = max((part["end"] for part in schedule), default=np.inf)
        if not np.isfinite(end):
            raise InputError("Give times, because the injection has no end.")
        times = np.linspace(0, end, 10)
    seconds = np.atleast_1d(as_numbers("times", times))
    if not 0 < seconds.size * cells <= _MOST_REPORTED:
        raise InputError(
            f"{seconds.size:,} times of {cells:,} cells cannot be reported: the limit "
            f"is {_MOST_REPORTED:,} values, and one time at least."
        )
    return seconds
