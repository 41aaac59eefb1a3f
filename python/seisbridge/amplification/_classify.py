"""Telling the stations on dunes from those on the sabkha."""

import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import pair
from .._errors import InputError, warn
from .._runtime import as_numbers, call
from .._survey import Survey, require_survey
from .._tables.places import read_elevations
from ..processing._steps import per_trace
from ._layout import Layout


def classify(
    survey: Survey,
    *,
    floor: Any = None,
    statics: tuple[ArrayLike, ArrayLike] | None = None,
    threshold: float | None = None,
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Find which traces have their source, and which their receiver, on a dune.

    Parameters
    ----------
    floor : float, table or function, optional
        The sabkha's elevation in m: one level, a file or DataFrame of x and z, or a
        function of arrays (x, y). By default it is level, with 5% of the receivers
        beneath it; give it where the sabkha slopes.
    statics : (source_static, receiver_static), optional
        Classify by these, one a trace in s, instead of by elevation. Dunes have the
        more negative statics. `floor` is then the sabkha's own static, if known.
    threshold : float, optional
        How far from the floor a dune begins: 2 m by default, or 0.004 s with `statics`.

    Returns
    -------
    source_on_dune, receiver_on_dune : (trace,) arrays of bool
    """
    require_survey(survey, "Finding the dunes")
    layout = Layout.of(survey.geometry)
    if statics is None:
        return layout.by_trace(classify_stations(layout, floor, threshold)["on_dune"])
    given = pair("statics", statics, "the sources' and the receivers', in s")
    rise = np.concatenate(
        [
            np.bincount(stations.of_trace, -per_trace("statics", static, survey))
            / np.bincount(stations.of_trace)
            for stations, static in zip((layout.source, layout.receiver), given)
        ]
    )
    if np.abs(rise).max() > 2:
        raise InputError(f"statics reach {np.abs(rise).max():g}. Give them in s.")
    level = None if floor is None else -as_numbers("floor", floor)
    if level is not None and (level.ndim or not np.isfinite(level)):
        raise InputError("With statics, floor must be the sabkha's static in s.")
    reply = _classify(rise, _is_receiver(layout), level, {"static": threshold})
    return layout.by_trace(_noticing_no_dune(reply, "s")["on_dune"])


def classify_stations(layout: Layout, floor: Any, threshold: float | None) -> Any:
    """`on_dune` by station, with the `floor` and `threshold` used."""
    x, y, z = (layout.column(axis) for axis in "xyz")
    level = None if floor is None else 0.0
    rise = z if floor is None else z - _floor_at(floor, x, y)
    reply = _classify(rise, _is_receiver(layout), level, {"height": threshold})
    if floor is not None:
        reply["floor"] = floor if np.isscalar(floor) else "given by position"
    return _noticing_no_dune(reply, "m")


def sand_thickness(
    floor: Any, x: Any, y: Any, z: Any, sets_floor: Any = True
) -> NDArray[np.float64]:
    """Height above the floor, and 0 beneath it; `sets_floor` marks the receivers."""
    if floor is None:
        chosen = np.broadcast_to(sets_floor, np.shape(z))
        floor = _classify(z, chosen, None, {"height": None})["floor"]
    return np.asarray(np.maximum(z - _floor_at(floor, x, y), 0))


def thickness_by_trace(geometry: Any, floor: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    layout = Layout.of(geometry)
    x, y, z = (layout.column(axis) for axis in "xyz")
    return layout.by_trace(sand_thickness(floor, x, y, z, _is_receiver(layout)))


def _is_receiver(layout: Layout) -> NDArray[np.bool_]:
    return np.repeat([False, True], [len(layout.source[0]), len(layout.receiver[0])])


def _classify(rise: Any, sets_floor: Any, floor: Any, options: dict[str, Any]) -> Any:
    return call(
        "Amplification.Classify",
        rise=rise,
        sets_floor=sets_floor,
        floor=floor,
        by_statics="static" in options,
        options=options,
    )


def _noticing_no_dune(reply: Any, units: str) -> Any:
    if not reply["on_dune"].any():
        warn(
            f"No station is over {reply['threshold']:g} {units} from the sabkha floor, "
            "so none is on a dune. Check that the survey has elevations or statics."
        )
    return reply


def _floor_at(floor: Any, x: NDArray[Any], y: NDArray[Any]) -> NDArray[np.float64]:
    if isinstance(floor, (str, os.PathLike)) or hasattr(floor, "items"):
        along, level = read_elevations(floor, "floor").T
        if x.max() < along[0] or x.min() > along[-1]:
            raise InputError(
                f"floor covers x from {along[0]:g} to {along[-1]:g} m, but the "
                f"stations lie from {x.min():g} to {x.max():g} m."
            )
        return np.asarray(np.interp(x, along, level))
    level = as_numbers("floor", floor(x, y) if callable(floor) else floor)
    shapes = [(), x.shape] if callable(floor) else [()]
    if level.shape not in shapes or not np.isfinite(level).all():
        raise InputError(
            "floor must be an elevation in m, a table of x and z, or a function of "
            "(x, y) that returns finite elevations."
        )
    return level
