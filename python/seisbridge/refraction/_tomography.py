"""Traveltime tomography."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .._geometry import POSITIONS
from .._results import labelled, provenance
from .._runtime import as_numbers, call
from .._tables.places import read_elevations
from .._verdict import judged
from ._forward import section_of
from ._picks import pick_table, positions_of, with_map_positions
from ._verdicts import judge_picks

SECTION = ("z", "x")


def tomography(
    picks: Any,
    *,
    error: Any = None,
    topography: Any = None,
    cell_width: float | None = None,
    cell_height: float | None = None,
    depth: float | None = None,
    start: xr.DataArray | xr.Dataset | None = None,
    smoothing: float | None = None,
    vertical_weight: float | None = None,
    bounds: tuple[float, float] | None = None,
    robust: bool | None = None,
    sharpen: bool | None = None,
    target_chi2: float | None = None,
    iterations: int | None = None,
    divisions: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """A Vp section that fits first-arrival picks to within their errors.

    Parameters
    ----------
    picks : DataFrame or path
        source_x, receiver_x and time, and optionally source_z, receiver_z and error,
        in m and s. Rows with no time, no offset or a time of zero are predicted but
        not fitted.
    error : float or array, optional
        Standard errors in s, in place of the table's. Picks without one get 2% of
        their time plus 0.5% of the median time.
    topography : table of x and z, optional
        The ground. By default it runs through the sensors, less those in holes.
    cell_width, cell_height, depth : float, optional
        In m. By default cells are a quarter to one sensor spacing wide and half as
        high, down to a third of the longest offset, or further if the rays dive.
    start : DataArray (z, x) or tomogram, optional
        The model to start from and smooth towards; by default a profile that fits
        the picks on average.
    smoothing : float, optional
        The weight of roughness. By default it is lowered until chi2 reaches
        `target_chi2` (1) or stops falling.
    vertical_weight : float, optional
        Of vertical against horizontal gradients in the roughness; 0.3.
    bounds : (float, float), optional
        The lowest and highest velocity; 50 and 8,000 m/s.
    robust : bool, optional
        Whether wild picks lose their weight; True.
    sharpen : bool, optional
        Whether a kink in the traveltime curves becomes an interface, not the thick
        gradient that fits it equally well; True unless `start` is given.
    iterations, divisions : int, optional
        The most steps (30), and the parts into which ray nodes divide the shorter
        side of a cell (3).

    Returns
    -------
    Dataset
        On (z, x), NaN in the air: vp, coverage (ray length), gradient (the rise of vp
        with depth), and the flag extrapolated where no ray passes. On x: surface and
        ray_depth. On pick, in the input's order: the positions, time, error,
        predicted, residual and weight. Also chi2, rms and chi2_history. The attrs hold
        the `verdict` and its `doubts`, which include those of the picks.

    Examples
    --------
    >>> source, receiver = np.meshgrid([0, 20, 40], np.arange(0, 41, 2))
    >>> picks = {"source_x": source.ravel(), "receiver_x": receiver.ravel()}
    >>> offset = abs(source - receiver).ravel()
    >>> picks["time"] = 2 / 50 * np.arcsinh(50 * offset / (2 * 400))  # 400 + 50 depth
    >>> vp = tomography(picks).vp.sel(x=20, z=-4, method="nearest")
    >>> round(float(vp), -2)
    600.0
    """
    options = {
        "cell_width": cell_width,
        "cell_height": cell_height,
        "depth": depth,
        "smoothing": smoothing,
        "vertical_weight": vertical_weight,
        "bounds": bounds,
        "robust": robust,
        "sharpen": sharpen,
        "target_chi2": target_chi2,
        "iterations": iterations,
        "divisions": divisions,
    }
    picks = pick_table(picks)
    arguments = inversion_arguments(picks, error, topography, start, options)
    reply = call(
        "Refraction.Invert",
        threads=threads,
        progress=progress,
        label="Tomography",
        **arguments,
    )
    result = tomogram_of(reply, arguments["positions"], arguments["time"])
    result.attrs.update(judged(reply, judge_picks(picks, picks), start))
    return with_map_positions(result, picks)


def inversion_arguments(
    picks: Any, error: Any, topography: Any, start: Any, options: dict[str, Any]
) -> dict[str, Any]:
    """The arguments by which picks and settings cross to C#."""
    table = pick_table(picks)
    errors = table["error"].to_numpy()
    if error is not None:
        errors = as_numbers("error", error)
        if errors.shape not in ((), (len(table),)) or (errors <= 0).any():
            raise InputError("error must be positive: one time in s, or one a pick.")
    options = dict(options)
    if (bounds := options.pop("bounds", None)) is not None:
        if as_numbers("bounds", bounds).shape != (2,):
            raise InputError(f"bounds must be two velocities in m/s, not {bounds!r}.")
        options["minimum_velocity"], options["maximum_velocity"] = bounds
    arguments = {
        "positions": positions_of(table),
        "time": table["time"].to_numpy(),
        "error": np.broadcast_to(errors, len(table)),
        "options": options,
    }
    if topography is not None:
        arguments["ground"] = read_elevations(topography, "topography")
    if start is not None:
        section = section_of(start, "start")
        arguments.update(x=section.x.values, z=section.z.values, vp=section.values)
    return arguments


def tomogram_of(
    reply: dict[str, Any], positions: NDArray[np.float64], time: NDArray[np.float64]
) -> xr.Dataset:
    """Label a C# Tomogram."""
    x, z, ground = reply["x"], reply["z"], reply["ground"]
    surface = np.interp(x, ground["x"], ground["z"])
    crossed = reply["coverage"] > 0
    floor = z[crossed.argmax(axis=0)] - reply["settings"]["cell_height"] / 2
    ray_depth = np.where(crossed.any(axis=0), surface - floor, 0.0)
    residual = time - reply["predicted"]
    rms = np.sqrt(np.mean(residual[reply["weight"] > 0] ** 2))
    fields = {
        "vp": (SECTION, reply["vp"], "m/s", "P-wave velocity"),
        "coverage": (SECTION, np.nan_to_num(reply["coverage"]), "m", "ray length"),
        "gradient": (SECTION, reply["gradient"], "1/s", "rise of Vp with depth"),
        "extrapolated": (SECTION, ~crossed, "", "crossed by no ray"),
        "ray_depth": ("x", ray_depth, "m", "depth of the deepest ray"),
        **{
            name: ("pick", values, "m", name.replace("_", " "))
            for name, values in zip(POSITIONS, positions.T)
        },
        "time": ("pick", time, "s", "picked time"),
        "error": ("pick", reply["error"], "s", "standard error"),
        "predicted": ("pick", reply["predicted"], "s", "predicted time"),
        "residual": ("pick", residual, "s", "picked minus predicted time"),
        "weight": (
            "pick",
            reply["weight"],
            "1",
            "share of its weight that a pick kept",
        ),
        "chi2": ((), reply["chi2"], "1", "mean squared residual over error"),
        "rms": ((), rms, "s", "RMS residual"),
        "chi2_history": ("iteration", reply["history"], "1", "chi2 at each step"),
    }
    coords = {
        "x": labelled("x", x, "m", "distance"),
        "z": labelled("z", z, "m", "elevation"),
        "surface": labelled("x", surface, "m", "ground elevation"),
    }
    coords["surface"].attrs.update(corner_x=ground["x"], corner_z=ground["z"])
    variables = {name: labelled(*field) for name, field in fields.items()}
    variables["vp"].attrs["divisions"] = reply["settings"]["divisions"]
    return xr.Dataset(variables, coords, provenance(reply["settings"]))
