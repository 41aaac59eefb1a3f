"""Turning each station's components to north, east and up."""

from typing import Any

import numpy as np

from ..._components import MAP_AXES, UNORIENTED
from ..._errors import warn
from ..._geometry import equal_rows
from ..._runtime import call
from ..._survey import Survey
from .placing import names_of
from .tables import AZIMUTH, DIP

TURNED = "turned to north and east"
_PAIRS = [MAP_AXES, ("1", "2"), ("x", "y"), ("2", "3")]
_TRIADS = [("1", "2", "3"), ("x", "y", "z")]
_DOWNWARD = 45.0  # degrees of dip beyond which a vertical sensor points down
_LEVEL = 10.0  # degrees of dip within which a sensor is a horizontal one


def oriented(survey: Survey, *, in_place: bool) -> Survey:
    """The survey without its columns of azimuth and dip, which are then applied."""
    geometry = survey.geometry
    if AZIMUTH not in geometry and DIP not in geometry:
        return survey
    unknown = np.full(len(survey), np.nan)
    azimuth, dip = (
        np.array(geometry.pop(name) if name in geometry else unknown, float)
        for name in (AZIMUTH, DIP)
    )
    data = survey.data if in_place else survey.data.copy()
    names = geometry["component"].to_numpy(dtype=object, copy=True)
    # Reading a survey again with the same table must not turn it twice.
    done = [*MAP_AXES, "vertical"] * (TURNED in survey.history)
    is_changed = False
    for rows in equal_rows(geometry["line"], geometry["shot"], geometry["station"]):
        row_of = {names[row]: row for row in rows if names[row] not in done}
        is_changed |= _turn_station(data, row_of, names, azimuth, dip)
    if not is_changed:
        return survey
    geometry["component"] = names
    return survey.with_data(data, TURNED)


def _turn_station(
    data: Any, row_of: dict[str, int], names: Any, azimuth: Any, dip: Any
) -> bool:
    vertical = row_of.get("vertical")
    is_down = vertical is not None and bool(dip[vertical] > _DOWNWARD)
    if is_down:
        data[vertical] *= -1
    for axes in [*_TRIADS * (vertical is None), *_PAIRS]:
        if not set(axes) <= set(row_of):
            continue
        rows = [row_of[name] for name in axes]
        angles, dips = azimuth[rows], dip[rows]
        if len(axes) == 2:
            # Given one azimuth, the second of a pair is 90° clockwise from the first.
            is_one = np.isnan(angles[1]) or angles[1] == angles[0] != 0
            if is_one and axes in _PAIRS[:2]:
                angles[1] = angles[0] + 90
            if axes == MAP_AXES and (angles % 360 == (0, 90)).all():
                break
            dips = np.where(abs(dips) > _LEVEL, dips, 0.0)
        else:
            angles = np.where(abs(dips) == 90, 0.0, angles)
        if _turn(data, rows, angles, dips):
            names[rows] = [*MAP_AXES, "vertical"][: len(rows)]
            return True
    return is_down


def _turn(data: Any, rows: list[int], azimuth: Any, dip: Any) -> bool:
    """A dead component would pass for a live one once mixed with it."""
    if np.isnan([azimuth, dip]).any() or not all(np.ptp(data[row]) for row in rows):
        return False
    traces = data[rows]
    if not call("Stations.Turn", traces=traces, azimuth=azimuth, dip=dip):
        return False
    data[rows] = traces
    return True


def check_orientation(survey: Survey) -> None:
    geometry = survey.geometry[survey.geometry["component"].isin(UNORIENTED)]
    if len(geometry):
        warn(
            f"The components {names_of(geometry['component'])} of station "
            f"{names_of(geometry['station'])} were not turned to north and east, and "
            "keep their names. That needs live traces and their azimuths, from an "
            "inventory or from a column azimuth in the table of stations."
        )
