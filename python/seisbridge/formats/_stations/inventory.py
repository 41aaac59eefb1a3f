"""An ObsPy Inventory as a table of stations, and what it says of their instruments."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import InputError, warn
from .._discovery import some_of
from .._optional_obspy import is_obspy, obspy_reading
from .tables import AZIMUTH, DIP, StationTable

_HEAD_BYTES = 4096
_COMPARED = np.array([0.5, 1, 2, 5, 10, 20])  # Hz: where noise is used
_BELOW_FILTER = 0.3  # of the sample rate, clear of the recorder's anti-alias filter
_LIKE = 0.1  # 10% in amplitude, or 6° in phase


def read_inventory(source: Any) -> StationTable | None:
    """None if `source` is neither an Inventory nor a StationXML file."""
    if is_obspy(source) and hasattr(source, "networks"):
        return _as_table(source, "The inventory")
    if not isinstance(source, (str, os.PathLike)) or not _is_station_xml(source):
        return None
    with obspy_reading(source, "StationXML") as obspy, open(source, "rb") as file:
        inventory = obspy.read_inventory(file, format="STATIONXML")
    return _as_table(inventory, str(source))


def _is_station_xml(path: Any) -> bool:
    try:
        with open(path, "rb") as file:
            return b"FDSNStationXML" in file.read(_HEAD_BYTES)
    except OSError:
        return False  # the reader of tables says why


def _as_table(inventory: Any, name: str) -> StationTable:
    rows = [
        {"network": network.code, "station": station.code, **_row(station, channel)}
        for network in inventory
        for station in network
        for channel in station.channels or [station]
    ]
    if not rows:
        raise InputError(f"{name} has no stations.")
    return StationTable(name, pd.DataFrame(rows), ["station"], is_inventory=True)


def _row(station: Any, channel: Any) -> dict[str, Any]:
    """A station with no channels stands in for them."""

    def number(name: str) -> float:
        value = getattr(channel, name, None)
        return np.nan if value is None else float(value)

    start = channel.start_date or station.start_date
    end = channel.end_date or station.end_date
    return {
        "location": getattr(channel, "location_code", ""),
        "channel": "" if channel is station else channel.code,
        "valid_from": start.timestamp if start else -np.inf,
        "valid_to": end.timestamp if end else np.inf,
        "latitude": number("latitude"),
        "longitude": number("longitude"),
        "receiver_z": number("elevation"),
        AZIMUTH: number("azimuth"),
        DIP: number("dip"),
        "response": getattr(channel, "response", None),
    }


def sensitivity_of(response: Any) -> float | None:
    """Counts for each unit of ground motion."""
    value = getattr(getattr(response, "instrument_sensitivity", None), "value", None)
    return float(value) if value and np.isfinite(value) else None


def compare_responses(responses: Mapping[str, Any], dt: float) -> None:
    """Warn of sensors that differ from the most usual by more than their gain."""
    frequencies = _COMPARED[_COMPARED * dt <= _BELOW_FILTER]
    kinds: list[tuple[Any, Any, list[str]]] = []
    for name, response in responses.items():
        unit = str(response.instrument_sensitivity.input_units).upper()
        shape = _shape(response, frequencies)
        for their_unit, theirs, names in kinds:
            if (
                unit == their_unit
                and not (abs(shape - theirs) > _LIKE * abs(theirs)).any()
            ):
                names.append(name)
                break
        else:
            kinds.append((unit, shape, [name]))
    kinds.sort(key=lambda kind: -len(kind[2]))
    if odd := [name for *_, names in kinds[1:] for name in names]:
        warn(
            f"The instrument response of {some_of(odd)} differs from the others' in "
            "more than its gain, which spoils phase velocities and spectral ratios. "
            "Apply stream.remove_response(inventory), and read that stream."
        )


def _shape(response: Any, frequencies: Any) -> Any:
    """The sensor's response, 1 in size at the top frequency; NaN if it is not given."""
    shape = np.ones(len(frequencies), complex)
    stages = [
        stage
        for stage in response.response_stages
        if "LAPLACE" in getattr(stage, "pz_transfer_function_type", "")
    ]
    for stage in stages:
        in_hertz = "HERTZ" in stage.pz_transfer_function_type
        s = 1j * frequencies[:, None] * (1 if in_hertz else 2 * np.pi)
        zeros, poles = (np.array(each, complex) for each in (stage.zeros, stage.poles))
        shape *= (s - zeros).prod(axis=1) / (s - poles).prod(axis=1)
    return shape / abs(shape[-1:]) if stages else shape * np.nan
