"""Tables of stations for traces that are already numbered: SEG-2, SEG-Y, arrays."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._components import component_of_code, components_of
from ..._errors import InputError, warn
from ..._geometry import count_within, labels
from .._discovery import some_of
from .._geometry_tables import Override
from .._recording import Columns
from .names import Sensor, best_match, facts_in
from .places import with_checked_places
from .placing import as_geometry, look_up, names_of, no_row
from .tables import StationTable


def by_station(columns: Columns, override: Override, is_noise: bool) -> Override:
    """A table of stations as one with a row a trace. Any other is left as it is."""
    table, is_by_trace = override.stations, not override.table.empty
    is_named = columns["station"].dtype.kind not in "iuf"
    if table is None or {"file", "source_x"} & set(override.table):
        return override
    if is_by_trace and not is_noise and ("channel" in override.table or not is_named):
        return override
    is_guess = not table.has_header and table.rows["station"].str.isdecimal().all()
    if (table.is_inventory or is_guess) and not is_named:
        raise InputError(override.fault)
    rows = None if "channel" in override.table else _by_name(columns, table, is_named)
    if rows is None and is_named and is_by_trace:
        return override
    if rows is None and is_named and table.keys:
        raise no_row(table, None, _sensors(columns)[0])
    return Override(
        table.name, _rows_in_order(columns, table) if rows is None else rows
    )


def _sensors(columns: Columns) -> tuple[list[Sensor], NDArray[Any]]:
    """Those that differ, and which is each trace's."""
    station, component = columns["station"], components_of(columns)
    if station.dtype.kind in "iuf":
        station = np.array([f"{each:.0f}" if each > 0 else "" for each in station])
    network, file = columns.get("network", np.full(len(station), "")), columns["file"]
    which = labels(station, network, component, file)
    sensors = [
        Sensor(str(station[at]), str(network[at]), "", "", component[at], str(file[at]))
        for at in np.unique(which, return_index=True)[1]
    ]
    return sensors, which


def _by_name(
    columns: Columns, table: StationTable, is_named: bool
) -> pd.DataFrame | None:
    sensors, which = _sensors(columns)
    match = best_match(sensors, table)
    if match is None:
        return None
    # A header's numbers may only count channels, which the table calls otherwise.
    is_enough = len(table.rows) >= len({sensor.station for sensor in sensors})
    if not (is_named or match.by_file or all(match.rows)) and is_enough:
        return None
    facts = pd.DataFrame(look_up(sensors, [(table, match)]), range(len(sensors)))
    return as_geometry(facts).iloc[which]


def _rows_in_order(columns: Columns, table: StationTable) -> pd.DataFrame:
    """One row a trace, for records that do not name their stations."""
    table = with_checked_places(table)
    rows, components = _order(columns, table), components_of(columns)
    given = table.rows.get("component", table.rows.get("channel"))
    if given is not None:
        stated = np.array([component_of_code(each) for each in given], object)[rows]
        if "component" in table.rows:
            stated = np.where(stated == "", given.to_numpy()[rows], stated)
        components = np.where(stated == "", components, stated)
    records: list[Any] = table.rows.to_dict("records")
    sensor = labels(rows, components)
    if sensor.max() == rows.max():  # each row, and its azimuth, is of one component
        for row, component in zip(rows, components):
            records[row]["component"] = component
    facts = [
        facts_in([records[rows[at]]], Sensor("", component=components[at]), table)
        for at in np.unique(sensor, return_index=True)[1]
    ]
    frame = as_geometry(pd.DataFrame(facts, range(len(facts)))).iloc[sensor]
    names = [key for key in table.keys if key != "file"]
    if names:
        frame = frame.assign(station=_numbers_if_all(table, names[0]).to_numpy()[rows])
    return frame.assign(component=components)


def _numbers_if_all(table: StationTable, key: str) -> pd.Series:
    names = table.rows[key]
    return names.astype(int) if names.str.fullmatch(r"[1-9]\d{0,8}|0").all() else names


def _order(columns: Columns, table: StationTable) -> NDArray[Any]:
    """The table's row for each trace: by channel, else by how many rows there are."""
    channels = table.rows.get("channel")
    if channels is not None and channels.str.isdecimal().all():
        row_of = {int(channel): row for row, channel in enumerate(channels)}
        if len(row_of) == len(channels) and set(columns["channel"]) <= set(row_of):
            return np.array([row_of[channel] for channel in columns["channel"]])
    shot = labels(columns["line"], columns["shot"])
    station = count_within(labels(shot, components_of(columns)))
    choices = [np.arange(len(shot)), count_within(shot), station]
    for rows in choices:
        if rows.max() + 1 == len(table.rows):
            _check_order(table)
            return rows
    listed = f" ({names_of(table.rows[table.keys[0]])})" if table.keys else ""
    raise InputError(
        f"{table.name} has {len(table.rows)} rows{listed}, but the records have "
        f"{station.max() + 1} stations and {len(shot)} traces, with no names to match. "
        "Give one row a station or a trace, in the order of the channels."
    )


def _check_order(table: StationTable) -> None:
    for key in table.keys[:1]:
        names = _numbers_if_all(table, key)
        is_sorted = names.is_monotonic_increasing or names.is_monotonic_decreasing
        if names.dtype.kind == "i" and names.is_unique and not is_sorted:
            warn(
                f"{table.name} lists the stations as {some_of(names)}. The records do "
                "not number theirs, so its rows went to the channels in that order. "
                "If the numbers are channels, name the column channel."
            )
