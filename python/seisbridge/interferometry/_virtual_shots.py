"""Surface-wave gathers at every receiver, from the two end shots."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from .._geometry import ENDS
from .._runtime import as_numbers, call
from .._survey import Survey
from ..quality._screen import screen
from ._line import along_spread, mode_curve, require_one_line

_MOST_SAMPLES = 1_000_000_000


def virtual_shots(
    survey: Survey,
    *,
    sources: ArrayLike | None = None,
    curve: xr.Dataset | None = None,
    isolation: float | None = None,
    ends: Sequence[float] | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Survey:
    """Virtual gathers of one surface-wave mode, from the shots at the two ends.

    The wave from B to C is the product of the waves from A to C and from D to B, over
    the wave from A to D (after Li, Hanafy and Schuster, 2018). It has the wavelet and
    the trigger time of D, the shot with the greater x. Other shots are not used, and
    repeated end shots are stacked. The records are first checked and cured, as by
    `sb.quality.check`.

    Parameters
    ----------
    sources : array, optional
        The x of the receivers that become sources. None is all of them.
    curve : Dataset, optional
        velocity (frequency) of the mode to keep. None picks each end shot's
        fundamental mode with `sb.masw.pick`.
    isolation : float, optional
        Other modes are removed by smoothing along the line with a Gaussian of this many
        wavelengths, which costs as much lateral resolution. None is 1; 0 turns it off.
    ends : (float, float), optional
        The x of the end shots. None takes those nearest the ends, at or beyond them.

    Returns
    -------
    Survey
        One shot a source, each with every receiver, ready for `sb.masw`.
    """
    survey = screen(survey, "surface_waves", "Interferometry", threads=threads).survey
    table = survey.geometry
    require_one_line(table)
    places: dict[str, Any] = {f"{end}_x": table[f"{end}_x"].values for end in ENDS}
    layout = call("Interferometry.Layout", **places, ends=_pair(ends), quick=True)
    receivers = layout["receivers"]
    chosen = _chosen(sources, receivers, survey.data.shape[1])
    shots = [abs(places["source_x"] - x) <= layout["tolerance"] for x in layout["ends"]]
    first, last = (mode_curve(survey[rows], curve, threads) for rows in shots)
    start = survey.delay[shots[1]].min()
    data = np.empty((len(chosen) * len(receivers), survey.data.shape[1]), np.float32)
    used = call(
        "Interferometry.Gathers",
        data=survey.data,
        dt=survey.dt,
        **places,
        delay=survey.delay,
        first_curve=first,
        last_curve=last,
        sources=chosen,
        start=start,
        options={"isolation": isolation, "ends": layout["ends"]},
        gathers=data,
        threads=threads,
        progress=progress,
        label="Virtual shots",
    )
    geometry = {
        "source_x": np.repeat(receivers[chosen], len(receivers)),
        "receiver_x": np.tile(receivers, len(chosen)),
        "shot": np.repeat(np.arange(len(chosen)) + 1, len(receivers)),
        "line": table["line"].iloc[0],
        "delay": start,
    }
    for end in ENDS:
        for axis in "yz":
            geometry[f"{end}_{axis}"] = along_spread(table, axis, geometry[f"{end}_x"])
    step = "virtual shots from x = {:g} and {:g} m, isolation {:g}"
    history = (*survey.history, step.format(*used["ends"], used["isolation"]))
    return Survey(data, survey.dt, geometry, history=history)


def _pair(ends: Any) -> NDArray[np.float64] | None:
    return None if ends is None else as_numbers("ends", ends)


def _chosen(sources: Any, receivers: NDArray[Any], samples: int) -> NDArray[np.intp]:
    wanted = receivers if sources is None else np.ravel(as_numbers("sources", sources))
    if not 0 < len(wanted) * len(receivers) * samples <= _MOST_SAMPLES:
        raise InputError(
            f"{len(wanted)} sources, {len(receivers)} receivers and {samples} samples "
            f"must make 1 to {_MOST_SAMPLES:,} values. Choose some with sources=."
        )
    distance = abs(wanted[:, None] - receivers)
    astray = ~(distance.min(axis=1) <= np.median(np.diff(receivers)) / 4)
    if astray.any():
        raise InputError(
            f"sources has x = {wanted[astray][0]:g} m, where there is no receiver."
        )
    return np.asarray(distance.argmin(axis=1))
