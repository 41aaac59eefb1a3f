"""Applying tables of stations, and inventories, to segments."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..._errors import InputError, warn
from .._geometry_tables import SPREAD, Override, gives_source
from .._stations.inventory import compare_responses, sensitivity_of
from .._stations.names import PLACE, best_match
from .._stations.placing import (
    READ_APART,
    has_places,
    look_up,
    moved_station,
    names_of,
    no_row,
)
from .._stations.places import in_metres
from .naming import grouped
from .segments import Segment

_METRES_A_DEGREE = 111e3  # near enough for the size of a rounding error
_COARSEST = 0.02  # of the distance between the closest stations


def describe(
    segments: list[Segment], overrides: Sequence[Override], is_noise: bool
) -> tuple[list[list[Segment]], list[Override]]:
    """The segments of each array, and the overrides that do not go by station."""
    for each in overrides:
        if is_noise and each.fault and not each.stations:
            raise InputError(each.fault)
    tables = [
        o for o in overrides if o.stations and (is_noise or not gives_source([o]))
    ]
    tables.sort(key=lambda each: not (each.stations and each.stations.is_inventory))
    used: list[Override] = []
    lines = _arrays(segments, tables) if is_noise else [(segments, tables)]
    for number, (line, own) in enumerate(lines, 1):
        used += _apply(line, own, is_noise)
        for segment in line if len(lines) > 1 else ():
            segment.facts["line"] = number
    rest = [each for each in overrides if not any(each is other for other in used)]
    is_placed = any(each.stations and has_places(each.stations) for each in used)
    if any({"receiver_x", *SPREAD} & set(each.table) for each in rest):
        for segment in segments if not is_placed else ():
            segment.facts = {k: v for k, v in segment.facts.items() if k not in PLACE}
    elif any("latitude" in each.facts for each in segments):
        if gives_source(rest):
            warn(
                "The receivers' degrees became metres east and north of their centre, "
                "so the sources must be measured from there too. If they are not, "
                "give the receivers in metres."
            )
        if not is_placed:
            _check_rounding(segments)
    return [line for line, _ in lines], rest


def _arrays(
    segments: list[Segment], tables: list[Override]
) -> list[tuple[list[Segment], list[Override]]]:
    """Tables that contradict each other belong to the sources, one each, in order."""
    moved = moved_station([each.stations for each in tables if each.stations])
    if not moved:
        return [(segments, tables)]
    sources = grouped(segments, lambda each: each.origin)
    own = [
        each
        for each in tables
        if each.stations
        and has_places(each.stations)
        and not each.stations.is_inventory
    ]
    if len(own) != len(sources):
        raise InputError(
            f"{moved} Give one folder, pattern or stream for each table, in the same "
            f"order. Or: {READ_APART}"
        )
    common = [each for each in tables if not any(each is other for other in own)]
    return [(source, [*common, table]) for source, table in zip(sources, own)]


def _apply(
    segments: list[Segment], overrides: list[Override], is_noise: bool
) -> list[Override]:
    """Those that name these stations."""
    sensors, found, used = [each.sensor for each in segments], [], []
    is_named = any(sensor.station for sensor in sensors)
    for each in overrides:
        assert each.stations
        if match := best_match(sensors, each.stations):
            found.append((each.stations, match))
            used.append(each)
        elif is_named and each.stations.keys and (each.fault or is_noise):
            if each.fault or len(each.table) != len(segments):
                raise no_row(each.stations, None, sensors)
            warn(
                f"{each.name} names none of the stations "
                f"{names_of(sensor.station for sensor in sensors)}, so its rows went "
                "to the traces in order. Write the names as the records do."
            )
    for segment, facts in zip(segments, look_up(sensors, found)):
        for name in PLACE if set(PLACE) & set(facts) else ():
            segment.facts.pop(name, None)
        segment.facts.update(facts)
    return used


def _check_rounding(segments: list[Segment]) -> None:
    """SAC keeps degrees in single precision, which may be over a metre."""
    rows = pd.DataFrame([each.facts for each in segments])[["latitude", "longitude"]]
    degrees = rows.dropna().drop_duplicates()
    if len(degrees) < 2 or (degrees != degrees.astype(np.float32)).any(axis=None):
        return
    steps = np.spacing(degrees.abs().max().to_numpy(np.float32))
    steps[1] *= np.cos(np.radians(degrees["latitude"].iloc[0]))
    error = _METRES_A_DEGREE * steps.max() / 2
    places = in_metres(degrees)[["receiver_x", "receiver_y"]].to_numpy() @ [1, 1j]
    closest = min(
        abs(places[at + 1 :] - places[at]).min() for at in range(len(places) - 1)
    )
    if error > _COARSEST * closest:
        warn(
            f"The headers round positions by up to {error:.2g} m, and the closest "
            f"stations are {closest:.3g} m apart. For an array, give a table of them."
        )


def apply_responses(segments: list[Segment], dt: float, descale: bool) -> None:
    """An inventory's sensitivities take the place of calib, if it has them all."""
    responses = {
        each: each.facts.pop("response", None)
        for each in segments
        if not each.is_corrected
    }
    gains = {each: sensitivity_of(response) for each, response in responses.items()}
    names = {each: f"{each.name}.{each.sensor.code}" for each in responses}
    lacking = [names[each] for each, gain in gains.items() if gain is None]
    for each in segments:
        each.facts.pop("response", None)
        if not descale:
            each.gain = 1.0
        elif (gain := gains.get(each)) and not lacking:
            each.gain = 1 / gain
    if lacking and any(gains.values()) and descale:
        warn(
            f"The inventory has no sensitivity for {names_of(lacking)}, so no trace "
            "was corrected for its gain. Add them if the instruments differ."
        )
    compare_responses(
        {names[each]: responses[each] for each in gains if gains[each]}, dt
    )
