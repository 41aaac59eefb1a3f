"""Full wavefields from 2D elastic finite differences."""

from collections.abc import Mapping
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from .._executors import run_tasks, task_threads
from .._geometry import POSITIONS, equal_rows
from .._results import labelled, provenance
from .._runtime import as_numbers, call, to_json
from .._survey import Survey
from ..formats._recording import check_size
from ._elastic_model import grid_coordinates, model_arguments, ordered

Source = Literal["vertical", "horizontal", "explosion"]
_MOST_TRACES = 10_000_000


def elastic(
    model: xr.Dataset,
    source_x: ArrayLike | pd.DataFrame,
    receiver_x: ArrayLike | None = None,
    *,
    source_depth: ArrayLike = 0.0,
    receiver_depth: ArrayLike = 0.0,
    frequency: float | None = None,
    duration: float | None = None,
    dt: float | None = None,
    wavelet: ArrayLike | None = None,
    source: Source | None = None,
    component: Literal["vertical", "horizontal"] | None = None,
    absorbing_cells: int | None = None,
    free_surface: bool | None = None,
    executor: Any = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Survey:
    """Model shot records with 2D P-SV finite differences.

    The staggered scheme is fourth order in space (Levander 1988), under a free
    surface of any shape, with absorbing layers outside the model. The time step comes
    from the stability limit. Shots are independent: modelling them one at a time, in
    any process, gives the same samples.

    Parameters
    ----------
    model : Dataset
        vp, vs (m/s) and density (kg/m³) on (z, x) at the centres of square cells, with
        NaN in vp above the ground; see `elastic_model`. With qp and qs it attenuates,
        and the velocities are those at `frequency`.
    source_x, receiver_x : array
        Positions in m; every shot is recorded at every receiver. For any other
        layout give a geometry table alone, one row a trace, with source_x, receiver_x
        and optionally the elevations source_z and receiver_z.
    source_depth, receiver_depth : float or array
        In m below the ground, or below the table's elevations.
    frequency : float, optional
        The peak of the Ricker wavelet in Hz. By default the shortest wavelength, at
        2.5 times this, spans 10 cells. Under 5 cells there is a warning.
    duration, dt : float, optional
        The last time and the sample interval, in s. By default the slowest wave
        crosses the model, and a period has 10 to 25 samples.
    wavelet : array, optional
        The source's own time function, `dt` apart from time zero on. The Ricker
        wavelet peaks at time zero instead, so its records have a negative delay.
    source : "vertical" (default), "horizontal" or "explosion"
        A line force of 1 N/m, downward or towards +x, or a moment rate of 1 N/s.
    component : "vertical" (default) or "horizontal"
    absorbing_cells : int, optional
        The width of the absorbing layers; 30 by default.
    free_surface : bool, optional
        False absorbs at the top too.
    executor : optional
        A Dask client or a `concurrent.futures` executor, which gets a task for each
        shot. `threads` is then for each task, and 1 by default.

    Returns
    -------
    Survey
        Particle velocity in m/s, positive down or towards +x. The settings and the
        time step are in ``file_headers["elastic"]``.

    Examples
    --------
    >>> from seisbridge.modelling import elastic_model
    >>> model = elastic_model([5], [400, 900], [200, 450], 1800,
    ...                       width=60, depth=20, spacing=0.5)
    >>> elastic(model, [5, 55], np.arange(10, 51, 2), frequency=25, duration=0.3)
    <Survey: 2 shots, 42 traces of 179 samples at 2 ms, offsets 5 to 45 m>
    """
    arguments = model_arguments(ordered(model))
    depths = {"source": source_depth, "receiver": receiver_depth}
    geometry = _geometry(arguments, source_x, receiver_x, depths)
    options = {
        "frequency": frequency,
        "duration": duration,
        "dt": dt,
        "source": source,
        "component": component,
        "absorbing_cells": absorbing_cells,
        "free_surface": free_surface,
    }
    job = {**arguments, "wavelet": _wavelet(wavelet), "options": options}
    positions = np.column_stack([geometry[name] for name in POSITIONS])
    if executor is None:
        data, settings = record_shots(job, positions, threads, progress)
    else:
        data, settings = _record_on(executor, job, positions, threads, progress)
    return Survey(
        data,
        settings["dt"],
        {**geometry, "delay": settings["delay"]},
        file_headers={"elastic": settings},
        history=[f"elastic {to_json(settings)}"],
    )


def elastic_snapshots(
    model: xr.Dataset,
    source_x: float,
    times: ArrayLike,
    *,
    source_depth: float = 0.0,
    frequency: float | None = None,
    dt: float | None = None,
    wavelet: ArrayLike | None = None,
    source: Source | None = None,
    absorbing_cells: int | None = None,
    free_surface: bool | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """The wavefield of one shot at the given `times`, in s; options as in `elastic`.

    Returns
    -------
    Dataset
        `vertical` and `horizontal` particle velocity in m/s on (time, z, x), NaN above
        the ground. Each time is moved to the nearest multiple of `dt`.
    """
    model = ordered(model)
    arguments = model_arguments(model)
    wanted = np.atleast_1d(as_numbers("times", times))
    if not (wanted.size and np.isfinite(wanted).all() and wanted.max() > 0):
        raise InputError("times must be finite, in s, and reach past zero.")
    shot = _geometry(arguments, source_x, source_x, {"source": source_depth})
    if len(shot["source_x"]) != 1:
        raise InputError("Snapshots are of one shot: source_x must be one number.")
    reply = call(
        "Elastic.Snapshots",
        **arguments,
        wavelet=_wavelet(wavelet),
        source_x=shot["source_x"][0],
        source_z=shot["source_z"][0],
        times=wanted,
        options={
            "frequency": frequency,
            "duration": wanted.max(),
            "dt": dt,
            "source": source,
            "absorbing_cells": absorbing_cells,
            "free_surface": free_surface,
        },
        threads=threads,
        progress=progress,
        label="Elastic modelling",
    )
    frames = reply["frames"]
    fields = {
        name: labelled(("time", "z", "x"), frames[name], "m/s", f"{name} velocity")
        for name in ("vertical", "horizontal")
    }
    coords = grid_coordinates(model.x, model.z)
    coords["time"] = labelled("time", frames["time"], "s", "time")
    return xr.Dataset(fields, coords, provenance(_settings(reply["plan"])))


def record_shots(
    job: dict[str, Any],
    positions: NDArray[np.float64],
    threads: int | None,
    progress: bool | None,
) -> tuple[NDArray[np.float32], dict[str, Any]]:
    """The traces of the rows of `positions`, one shot or many, and the settings used.

    Arguments and results pickle, and no setting depends on the positions, so shots can
    run in any order and in any process.
    """
    reply = call(
        "Elastic.Record",
        **job,
        positions=positions,
        threads=threads,
        progress=progress,
        label="Elastic modelling",
    )
    return reply["data"], _settings(reply["plan"])


def _record_on(
    executor: Any,
    job: dict[str, Any],
    positions: NDArray[np.float64],
    threads: int | None,
    progress: bool | None,
) -> tuple[NDArray[np.float32], dict[str, Any]]:
    shots, each = equal_rows(*positions[:, :2].T), task_threads(threads, executor)
    tasks = (partial(record_shots, job, positions[at], each, False) for at in shots)
    with run_tasks(tasks, len(shots), executor, progress, "Elastic modelling") as done:
        for (traces, settings), rows in zip(done, shots):
            if rows is shots[0]:
                check_size("The records", len(positions), traces.shape[1])
                data = np.empty((len(positions), traces.shape[1]), np.float32)
            data[rows] = traces
    return data, settings


def _settings(plan: dict[str, Any]) -> dict[str, Any]:
    return {**plan.pop("settings"), **plan}


def _wavelet(wavelet: ArrayLike | None) -> ArrayLike:
    if wavelet is not None and np.size(wavelet) < 2:
        raise InputError("wavelet must be an array of samples, or None for a Ricker.")
    return [] if wavelet is None else wavelet


def _geometry(
    arguments: dict[str, Any], sources: Any, receivers: Any, depths: dict[str, Any]
) -> dict[str, NDArray[Any]]:
    if isinstance(sources, (pd.DataFrame, Mapping)) != (receivers is None):
        raise InputError("Give source_x and receiver_x, or a geometry table alone.")
    if receivers is None:
        geometry = {name: np.asarray(values) for name, values in sources.items()}
        if missing := {"source_x", "receiver_x"} - set(geometry):
            raise InputError(f"The geometry table has no {', '.join(sorted(missing))}.")
    else:
        shots = as_numbers("source_x", sources).reshape(-1, 1)
        spread = as_numbers("receiver_x", receivers).ravel()
        if (traces := shots.size * spread.size) > _MOST_TRACES:
            raise InputError(
                f"That makes {traces:,} traces; the limit is {_MOST_TRACES:,}."
            )
        geometry = {"source_x": shots, "receiver_x": spread}
        geometry["shot"] = np.arange(1, len(shots) + 1).reshape(-1, 1)
    try:
        for end, depth in depths.items():
            geometry[f"{end}_z"] = _elevation(arguments, geometry, end, depth)
        columns = [values.ravel() for values in np.broadcast_arrays(*geometry.values())]
    except InputError:
        raise
    except ValueError:
        raise InputError(
            "The positions and depths differ in length. Give one depth for all, or "
            "one for each position."
        ) from None
    if not columns[0].size:
        raise InputError("There must be at least one source and one receiver.")
    return dict(zip(geometry, columns))


def _elevation(
    arguments: dict[str, Any], geometry: dict[str, Any], end: str, depth: ArrayLike
) -> NDArray[np.float64]:
    x = as_numbers(f"{end}_x", geometry[f"{end}_x"])
    if f"{end}_z" in geometry:
        top = as_numbers(f"{end}_z", geometry[f"{end}_z"])
    else:
        places, index = np.unique(x, return_inverse=True)
        grid = {name: arguments[name] for name in ("vp", "grid")}
        top = call("Elastic.Ground", **grid, x=places)[index].reshape(x.shape)
    below = as_numbers(f"{end}_depth", depth)
    return np.asarray(top - (below.reshape(-1, 1) if x.ndim == 2 else below))
