"""A survey of noise as arrays: stations that record together and do not move."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._components import MAP_AXES, components_of, listed, sensors_among, spelled
from .._errors import InputError
from .._survey import Survey, as_surveys

_PLACE = ["receiver_x", "receiver_y"]
# The best first.
_SUITED: dict[str, list[tuple[str, ...]]] = {
    "rayleigh": [("vertical",), ("",)],
    "love": [MAP_AXES, ("transverse",)],
}
_HORIZONTALS = [MAP_AXES, ("1", "2"), ("x", "y"), ("radial", "transverse")]


class NoiseArray(NamedTuple):
    """`stations` holds the positions, by name; `arguments` is what C# takes.

    Beside a vertical, `horizontal_rows` holds those of any two horizontals.
    """

    stations: pd.DataFrame
    sensors: tuple[str, ...]
    arguments: dict[str, Any]
    horizontal_rows: NDArray[np.intp]

    def part(self, names: list[str]) -> "NoiseArray":
        kept = self.stations.index.get_indexer(names)
        arguments = {
            **self.arguments,
            "rows": self.arguments["rows"][:, kept],
            "places": self.arguments["places"][kept],
            "names": names,
        }
        horizontals = self.horizontal_rows[:, kept]
        return NoiseArray(
            self.stations.iloc[kept], self.sensors, arguments, horizontals
        )

    @property
    def needs_line(self) -> bool:
        """One horizontal mixes Love and Rayleigh waves, except along or across one."""
        return self.sensors not in [*_SUITED["rayleigh"], MAP_AXES, ("pressure",)]


def arrays_of(
    surveys: Survey | Sequence[Survey], wave: str, component: str | None, purpose: str
) -> list[NoiseArray]:
    """Each survey's lines, parted further wherever a station is moved."""
    if wave not in _SUITED:
        raise InputError(f"wave must be rayleigh or love, not {wave!r}.")
    arrays = []
    for survey in as_surveys(surveys):
        traces, sensors = _traces(survey, wave, component, purpose)
        for records in _deployments(traces):
            arrays.append(_array(survey, records, sensors))
    return arrays


def one_array(
    survey: Survey, wave: str, component: str | None, purpose: str
) -> NoiseArray:
    first, *others = arrays_of(survey, wave, component, purpose)
    if others:
        raise InputError(
            f"{purpose} takes one array, but the records hold {1 + len(others)}. "
            "Select one by its `shot` or `line`."
        )
    return first


def _traces(
    survey: Survey, wave: str, component: str | None, purpose: str
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    traces = _labelled(survey)
    present = sensors_among(traces["component"].to_numpy())
    choices = _SUITED[wave] if component is None else [(spelled(component),)]
    if component is not None and present == [""]:
        choices = [("",)]
    sensors = next((each for each in choices if set(each) <= set(present)), None)
    if sensors is None:
        needed = component or ("north and east" if wave == "love" else "vertical")
        raise InputError(
            f"{purpose} needs {needed} motion, but the records have: "
            f"{listed(present)}. On a line, component= chooses another."
        )
    traces = traces[traces["component"].isin(sensors)]
    is_lost = ~np.isfinite(traces[_PLACE].to_numpy(float)).all(axis=1)
    if len(lost := traces["station"][is_lost].unique()):
        raise InputError(
            f"{purpose} needs the stations' positions, but has none for "
            f"{', '.join(lost[:12])}. Give them with geometry= (--geometry on the "
            "command line)."
        )
    return traces, sensors


def _deployments(traces: pd.DataFrame) -> list[list[pd.DataFrame]]:
    """A record joins the last array if it has mostly its stations, at their places."""
    arrays: list[list[pd.DataFrame]] = []
    places: dict[str, Any] = {}
    for _, record in traces.groupby(["line", "shot"], sort=False):
        twice = record.duplicated(["station", "component"])
        if twice.any():
            raise InputError(
                f"Station {record['station'][twice].iloc[0]} has two traces of one "
                "component in one record. Give each its own station or shot."
            )
        own = dict(zip(record["station"], map(tuple, record[_PLACE].to_numpy())))
        shared = own.keys() & places.keys()
        is_moved = any(own[name] != places[name] for name in shared)
        is_same_line = (
            arrays and arrays[-1][0]["line"].iloc[0] == record["line"].iloc[0]
        )
        if is_moved or not is_same_line or 2 * len(shared) <= len(own):
            arrays.append([])
            places = {}
        arrays[-1].append(record)
        places |= own
    return arrays


def _array(
    survey: Survey, records: list[pd.DataFrame], sensors: tuple[str, ...]
) -> NoiseArray:
    stations = pd.concat(records).drop_duplicates("station").set_index("station")
    for record in records:
        if np.ptp(record["delay"].to_numpy()) > 0.01 * survey.dt:
            odd = record["station"][record["delay"] != record["delay"].mode()[0]]
            raise InputError(
                f"Station {odd.iloc[0]} starts at another time than the rest. Cut the "
                "traces to their common time, as sb.read does for miniSEED and SAC."
            )
    traces = _labelled(survey)
    present = set(traces["component"])
    pairs = [pair for pair in _HORIZONTALS if present.issuperset(pair)]
    beside = pairs[0] if pairs and sensors == ("vertical",) else ()
    arguments = {
        "data": survey.data,
        "dt": survey.dt,
        "rows": _rows(traces, records, stations.index, sensors),
        "are_horizontal": len(sensors) == 2,
        "places": stations[_PLACE].to_numpy(float),
        "names": list(stations.index),
    }
    horizontals = _rows(traces, records, stations.index, beside)
    return NoiseArray(
        stations[[*_PLACE, "receiver_z"]], sensors, arguments, horizontals
    )


def _labelled(survey: Survey) -> pd.DataFrame:
    names, rows = components_of(survey.geometry), np.arange(len(survey))
    return survey.geometry.assign(component=names, row=rows).astype({"station": str})


def _rows(
    traces: pd.DataFrame,
    records: list[pd.DataFrame],
    stations: pd.Index,
    sensors: tuple[str, ...],
) -> NDArray[np.intp]:
    """On (record and sensor, station), with -1 where there is no trace."""
    keys = ["line", "shot", "component", "station"]
    known = dict(zip(traces[keys].itertuples(index=False, name=None), traces["row"]))
    shots = [(record["line"].iloc[0], record["shot"].iloc[0]) for record in records]
    wanted = ((*shot, s, name) for shot in shots for s in sensors for name in stations)
    rows = np.array([known.get(key, -1) for key in wanted], np.intp)
    return rows.reshape(-1, len(stations))
