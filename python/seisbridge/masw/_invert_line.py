"""Laterally constrained inversion of the curves along lines."""

from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from .._executors import run_tasks, task_threads
from .._results import labelled, provenance
from .._runtime import call
from .._verdict import heeded, judged, raised
from ._boreholes import as_setting, boreholes
from ._fields import site_fields
from ._inputs import Poisson, poisson_range
from ._stations import (
    curve_set,
    profiles_below,
    station_coords,
    station_reasons,
    with_stations,
)
from ._vp_status import vp_resolved, vp_status


def invert_line(
    curves: xr.Dataset,
    *,
    start: xr.Dataset | None = None,
    vp: Any = None,
    poisson: Poisson | None = None,
    water_table: float | None = None,
    rock_depth: Any = None,
    rock_vs: Any = None,
    density: float | None = None,
    reversals: bool | None = None,
    layers: int | None = None,
    smoothing: float | None = None,
    seed: int = 0,
    executor: Any = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """Invert all the curves of each line at once, each model tied to its neighbours.

    Parameters
    ----------
    curves
        From `pick_line`.
    start
        The result of `sb.wd.transform`, or any `vs` on (station, depth). A line keeps
        the fit from it where that is better than the fit from the curves alone. If it
        was anchored, its Vp is taken as known.
    vp
        Known Vp: a tomogram, `vp` on (station, depth), or a profile as for `invert`.
    poisson, water_table, density
        As for `invert`. Each station has one Poisson's ratio, which stays near the
        middle of the range unless the curves call for another.
    rock_depth, rock_vs
        What is known of the rock, in m and m/s: a number for the whole survey, or
        boreholes, as a table or file of `x`, `y` if there are several lines, and
        `depth` or `vs`. The curves seldom fix either of the two without the other.
    reversals
        Whether Vs may fall with depth. By default, only if the picks call for it.
    layers
        With the half-space; 8 by default.
    smoothing
        How tightly neighbours are tied; 1 by default, and larger is smoother.
    executor
        A Dask client or a `concurrent.futures` executor, which gets a task for each
        line. `threads` is then for each task, and 1 by default.

    Returns
    -------
    Dataset
        `vs` with a 90% band `vs_low` and `vs_high`, the time-average `vs_average`,
        `resolved`, and the assumed `vp` with `vp_resolved` on (station, depth);
        `layer_vs` and `layer_thickness`; the `predicted` curves; and on `station` the
        `misfit` in standard deviations, the `depth_of_investigation`, where the band
        opens, `depth_sensed`, `vs30` with its band and flag, and a `reason` where there
        is no model. ``attrs["verdict"]`` and ``attrs["doubts"]`` say how far to trust
        it, and include those of `curves` and `vp`.

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey, truth = sb.synthetic.landstreamer(shots=4)
    >>> section = invert_line(sb.masw.pick_line(survey, step=10))
    >>> bool(section["misfit"].max() < 1)
    True
    """
    curves = with_stations(curves)
    start_depth, start_vs = profiles_below(start, curves, "start", "vs")
    is_anchored = getattr(start, "attrs", {}).get("vp_status") == "anchored"
    if is_anchored and vp is None and poisson is None and water_table is None:
        vp = start
    vp_depth, known_vp = profiles_below(vp, curves, "vp", "vp")
    options = {
        "poisson": poisson_range(poisson),
        "water_table": water_table,
        "density": density,
        "reversals": reversals,
        "layers": layers,
        "smoothing": smoothing,
        "seed": seed,
    }
    job: dict[str, Any] = {
        "options": options,
        "vp_depth": vp_depth,
        "vp": known_vp,
        "start_depth": start_depth,
        "start": start_vs,
        "threads": task_threads(threads, executor),
        **curve_set(curves),
    }
    rock = {
        "rock_depth": boreholes(rock_depth, curves, "depth"),
        "rock_vs": boreholes(rock_vs, curves, "vs"),
    }
    reply, warned = heeded(partial(_invert_on, executor, job, rock, progress))
    reason = station_reasons(curves, np.isfinite(reply["misfit"]))
    fields = {**_fields(reply), "reason": reason}
    own = call(
        "Judge.Section",
        misfit=reply["misfit"],
        vs=np.where(fields["resolved"], fields["vs"], np.nan).ravel(),
        known_vp=None if vp is None else reply["models"]["vp"].ravel(),
    )
    edges: Any = {side: reply[f"vs30_{side}"] for side in ("low", "high")}
    band = call("Judge.Band", depth=reply["depth"], **edges)
    verdict = judged(curves, vp, warned, raised(own), raised(band))
    coords = {
        "depth": labelled("depth", reply["depth"], "m", "depth"),
        "frequency": curves["frequency"].variable,
        **station_coords(curves),
    }
    given: dict[str, Any] = {"vp": vp is not None, "start": start is not None}
    given |= {name: as_setting(table) for name, table in rock.items()}
    status = vp_status(vp)
    attrs = provenance({**reply["settings"], **given}, vp_status=status, **verdict)
    section = xr.Dataset(fields, coords, attrs)
    if vp is not None:
        about = "depth that the given Vp reaches"
        section["anchor_depth"] = labelled("station", reply["anchor_depth"], "m", about)
    section["vp_resolved"] = vp_resolved(section, vp)
    section["vp"].attrs["status"] = status
    return section


def _invert_on(
    executor: Any, job: dict[str, Any], rock: dict[str, Any], progress: bool | None
) -> Any:
    """What lines share is settled first: the depths, and whose profiles each uses."""
    invert = partial(call, "Masw.InvertLines", **rock)
    if executor is None:
        return invert(progress=progress, label="Inverting", **job)
    plan = call("Masw.PlanLines", **job)

    def task(stations: Any) -> Any:
        own = {n: job[n][stations] for n in ("velocity", "uncertainty", "places")}
        for name in ("vp", "start"):
            if (rows := plan[f"{name}_rows"]) is not None:
                own[name] = job[name][rows[stations]]
        return partial(invert, **job | own, depth=plan["depth"])

    lines = plan["lines"]
    section: dict[str, Any] = {}
    tasks = map(task, lines)
    with run_tasks(tasks, len(lines), executor, progress, "Inverting") as replies:
        for reply, stations in zip(replies, lines):
            shared = {name: reply.pop(name) for name in ("depth", "settings")}
            _put_rows(section, reply, stations, len(job["velocity"]))
    return section | shared


def _put_rows(
    whole: dict[str, Any], part: dict[str, Any], rows: Any, count: int
) -> None:
    for name, values in part.items():
        if isinstance(values, dict):
            _put_rows(whole.setdefault(name, {}), values, rows, count)
            continue
        if name not in whole:
            whole[name] = np.full((count, *values.shape[1:]), np.nan)
        whole[name][rows] = values


def _fields(reply: dict[str, Any]) -> dict[str, xr.Variable]:
    cells, layers, models = ("station", "depth"), ("station", "layer"), reply["models"]
    reach = reply["depth_of_investigation"]
    widest = call("Masw.WidestBand", quick=True)
    is_narrow = reply["vs_high"] <= widest * reply["vs_low"]
    return {
        "vs": labelled(cells, models["vs"], "m/s", "Vs"),
        "vs_low": labelled(cells, reply["vs_low"], "m/s", "5th percentile of Vs"),
        "vs_high": labelled(cells, reply["vs_high"], "m/s", "95th percentile of Vs"),
        "vs_average": labelled(cells, models["vs_average"], "m/s", "time-average Vs"),
        "vp": labelled(cells, models["vp"], "m/s", "assumed Vp"),
        "resolved": labelled(
            cells,
            (reply["depth"] <= reach[:, None]) & is_narrow,
            "",
            "within the depth of investigation, with a narrow band",
        ),
        "layer_vs": labelled(layers, reply["layer_vs"], "m/s", "Vs"),
        "layer_thickness": labelled(layers, reply["layer_thickness"], "m", "thickness"),
        "predicted": labelled(
            ("station", "frequency"), reply["predicted"], "m/s", "phase velocity"
        ),
        "misfit": labelled(
            "station", reply["misfit"], "1", "RMS residual in standard deviations"
        ),
        **site_fields("station", models["vs30"], reach),
        "vs30_low": labelled(
            "station", reply["vs30_low"], "m/s", "5th percentile of Vs30"
        ),
        "vs30_high": labelled(
            "station", reply["vs30_high"], "m/s", "95th percentile of Vs30"
        ),
        "depth_sensed": labelled(
            "station", reply["depth_sensed"], "m", "half the longest wavelength"
        ),
    }
