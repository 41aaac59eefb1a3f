"""Tomography with elliptical anisotropy."""

from typing import Any

import numpy as np
import xarray as xr

from .._errors import warn
from .._results import labelled, provenance
from .._runtime import call
from .._tables import Column, read_table
from .._tables.places import position_column
from .._verdict import doubt, judged
from ._picks import pick_table, with_map_positions
from ._tomography import SECTION, inversion_arguments, tomogram_of
from ._verdicts import judge_picks

_X = position_column("x", required=True)
_DEPTH = Column("depth", "length", [])
_VELOCITIES = ["vz", "velocity", "v"]


def anisotropy(
    picks: Any,
    *,
    log: Any = None,
    interfaces: Any = None,
    prior: float | None = None,
    prior_spread: float | None = None,
    variation: float | None = None,
    error: Any = None,
    topography: Any = None,
    cell_width: float | None = None,
    cell_height: float | None = None,
    depth: float | None = None,
    smoothing: float | None = None,
    bounds: tuple[float, float] | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """A tomogram with Vx/Vz in each cell, and how well that is resolved.

    Surface picks alone cannot tell Vx/Vz from a stretch in depth. It takes buried
    sensors, a log or an interface of known depth; without them the result holds the
    prior, and a warning says so. Options not listed here are those of `tomography`.

    Parameters
    ----------
    log : table of x, depth and vp, optional
        Vertical velocity in m/s, at one or more x.
    interfaces : table of x, depth and optionally vp, optional
        Drilled depths of a refractor in m. vp is the contour that marks it in an
        isotropic tomogram; by default, its depth there follows from the delay time.
    prior, prior_spread : float, optional
        The expected Vx/Vz (1), and the standard deviation of its logarithm (0.2).
    variation : float, optional
        How much ln Vx/Vz may vary from place to place (0.03) where buried sensors
        show it; 0 keeps it uniform.

    Returns
    -------
    Dataset
        A tomogram whose vp is the vertical velocity. On (z, x): anisotropy (Vx/Vz)
        and resolution (0 where only the prior speaks, up to 1). Also mean_anisotropy,
        its uncertainty, resolved, and in words `attrs["statement"]`. The `verdict` is
        a tomogram's, and at best "doubtful" if Vx/Vz is unresolved.

    Examples
    --------
    >>> top, bottom = (depths.ravel() for depths in np.mgrid[0:21:2, 0:21:2])
    >>> picks = dict(source_x=0, source_z=-top, receiver_x=15, receiver_z=-bottom)
    >>> picks["time"] = np.hypot(15 / 1.2, top - bottom) / 1000  # between two holes
    >>> round(float(anisotropy(picks).mean_anisotropy), 1)
    1.2
    """
    options = {
        "cell_width": cell_width,
        "cell_height": cell_height,
        "depth": depth,
        "smoothing": smoothing,
        "bounds": bounds,
    }
    priors = {
        "prior": prior,
        "prior_spread": prior_spread,
        "variation": variation,
        "logs": None if log is None else _logs(log),
        "interfaces": None if interfaces is None else _interfaces(interfaces),
    }
    picks = pick_table(picks)
    arguments = inversion_arguments(picks, error, topography, None, options)
    reply = call(
        "Refraction.Anisotropic",
        priors=priors,
        threads=threads,
        progress=progress,
        label="Anisotropy",
        **arguments,
    )
    result = tomogram_of(reply["tomogram"], arguments["positions"], arguments["time"])
    result = with_map_positions(result, picks)
    result["vp"].attrs["long_name"] = "vertical P-wave velocity"
    fields = {
        "anisotropy": (SECTION, reply["ratio"], "1", "Vx/Vz"),
        "resolution": (SECTION, reply["resolution"], "1", "resolution of Vx/Vz"),
        "mean_anisotropy": ((), reply["mean"], "1", "best uniform Vx/Vz"),
        "uncertainty": ((), reply["uncertainty"], "1", "standard deviation of Vx/Vz"),
        "resolved": ((), reply["resolved"], "", "whether the data constrain Vx/Vz"),
    }
    result = result.assign({name: labelled(*field) for name, field in fields.items()})
    value = f"{reply['mean']:.2f} +/- {reply['uncertainty']:.2f}"
    statement = f"Vx/Vz is resolved: {value}."
    notes = judged(reply["tomogram"], judge_picks(picks, picks))
    if not reply["resolved"]:
        statement = (
            f"Vx/Vz is unresolved: {value} is the prior speaking, not the picks. It "
            "takes buried sensors, a log or an interface of known depth."
        )
        warn(statement)
        notes = judged(notes, doubt("doubtful", statement))
    settings = {**reply["tomogram"]["settings"], "anisotropy": reply["settings"]}
    result.attrs = provenance(settings, statement=statement, **notes)
    return result


def _logs(log: Any) -> list[dict[str, Any]]:
    columns = [_X, _DEPTH, Column("vp", "velocity", _VELOCITIES)]
    table = read_table(log, columns, order=["x", "depth", "vp"], what="log")
    return [
        {"x": x, "depth": hole["depth"], "velocity": hole["vp"]}
        for x, hole in table.sort_values("depth", kind="stable").groupby("x")
    ]


def _interfaces(interfaces: Any) -> list[dict[str, Any]]:
    columns = [_X, _DEPTH, Column("vp", "velocity", _VELOCITIES, required=False)]
    order = [["x", "depth"], ["x", "depth", "vp"]]
    table = read_table(interfaces, columns, order=order, what="interfaces")
    return [
        {"x": row["x"], "depth": row["depth"], "velocity": row.get("vp", np.nan)}
        for row in table.to_dict("records")
    ]
