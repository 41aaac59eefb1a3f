"""Picks to and from pyGIMLi's DataContainer."""

from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError
from ..refraction._pick_files import timed_picks
from ..refraction._picks import pick_table
from ..refraction._sgt import from_indexed, merge_sensors
from ._peer import pygimli


def to_data(picks: Any) -> Any:
    """A DataContainerTT of picks, a pick file or a tomogram's picks, with their errors.

    Elevation becomes y. Rows that pyGIMLi cannot invert are left out: those without a
    time above zero, and those whose source and receiver are at one place.
    """
    container = pygimli("physics.traveltime").DataContainerTT()
    positions, time, error = timed_picks(pick_table(picks))
    distance = np.hypot(*(positions[:, :2] - positions[:, 2:]).T)
    kept = (time > 0) & (distance > 2e-3)
    if not kept.any():
        raise InputError("None of the picks has an offset and a time above zero.")
    sensors, index = merge_sensors(positions[kept])
    container.setSensors(sensors)
    container.resize(len(index))
    columns = {"s": index[:, 0], "g": index[:, 1], "t": time[kept]}
    if error is not None:
        columns["err"] = error[kept]
    for name, values in {**columns, "valid": np.ones(len(index))}.items():
        container[name] = np.ascontiguousarray(values, dtype=np.float64)
    return container


def from_data(data: Any) -> pd.DataFrame:
    """The picks of a DataContainer or TravelTimeManager; invalid ones have no time."""
    pg = pygimli()
    if not isinstance(data, pg.DataContainer):
        data = getattr(data, "data", None)
    if not isinstance(data, pg.DataContainer) or not all(map(data.exists, "sg")):
        raise InputError(
            "data must be a pyGIMLi DataContainer with the columns s and g, as "
            "pygimli.physics.traveltime.load gives."
        )
    if not data.size():
        raise InputError("The DataContainer is empty. pyGIMLi loads a str, not a Path.")
    places = np.array(data.sensors())
    columns: dict[str, Any] = {"t": np.full(data.size(), np.nan)}
    for name in "sg":
        # A container that was not told of its index columns counts them from 1.
        first = 0 if data.isSensorIndex(name) else 1
        index = np.array(data[name]).astype(int) - first
        if index.min() < 0 or index.max() >= len(places):
            raise InputError(f"The column {name} names sensors that data lacks.")
        columns[name] = index
    for name in ("t", "err", "valid"):
        if data.haveData(name):
            columns[name] = np.array(data[name])
    return pick_table(from_indexed(places, columns))
