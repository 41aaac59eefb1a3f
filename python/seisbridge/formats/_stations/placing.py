"""Giving sensors what the tables of stations say of them."""

import re
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import InputError, warn
from .._discovery import some_of
from .names import NETWORK, PLACE, Facts, Match, Sensor, facts_of, loosely
from .places import in_metres, with_checked_places
from .tables import StationTable

READ_APART = (
    "Read each array on its own, with its table; sb.passive.curve takes a list of "
    "Surveys."
)


def has_places(table: StationTable) -> bool:
    return bool(set(PLACE) & set(table.rows))


def look_up(
    sensors: Sequence[Sensor], found: Sequence[tuple[StationTable, Match]]
) -> list[Facts]:
    """The facts of each sensor. A later table overrides, or adds to, an earlier one."""
    facts: list[Facts] = [{} for _ in sensors]
    for table, match in found:
        table = with_checked_places(table)
        for known, new in zip(facts, facts_of(sensors, table, match)):
            for name in PLACE if new and has_places(table) else ():
                known.pop(name, None)
            known.update(new or {})
    placing = [(table, match) for table, match in found if has_places(table)]
    missing = [s for s, known in zip(sensors, facts) if not set(PLACE) & set(known)]
    if placing and missing:
        raise no_row(*placing[-1], missing)
    if len({"latitude" in known for known in facts}) > 1:
        raise InputError(
            f"{some_of(table.name for table, _ in placing)} give some stations in "
            "degrees and others in metres. Give all of them in one table."
        )
    empty = [
        sensor.station
        for sensor, known in zip(sensors, facts)
        if any(np.isnan(known.get(name, 0)) for name in PLACE)
    ]
    if empty:
        warn(f"{placing[-1][0].name} leaves the position of {names_of(empty)} empty.")
    return facts


def no_row(
    table: StationTable, match: Match | None, sensors: Sequence[Sensor]
) -> InputError:
    by_file = match is not None and match.by_file
    names = names_of(each.file if by_file else each.station for each in sensors)
    keys = [match.key] if match else table.keys
    listed = f" It lists {names_of(table.rows[keys[0]])}." if keys else ""
    return InputError(
        f"{table.name} has no row for {'file' if by_file else 'station'} {names}"
        f"{' at the time of recording' * table.is_inventory}.{listed} Add what is "
        "missing, or read only the stations that it has."
    )


def names_of(names: Any) -> str:
    return some_of(dict.fromkeys(names))


def moved_station(tables: Sequence[StationTable]) -> str | None:
    """A message, if two tables put one station at different places."""
    placing = [each for each in tables if each.keys and has_places(each)]
    for one, other in permutations([t for t in placing if not t.is_inventory], 2):
        theirs = {loosely(name): place for name, place in _places(other)}
        for name, place in _places(one):
            spellings = [loosely(name), loosely(re.sub(NETWORK, "", name))]
            if any(theirs.get(each, place) != place for each in spellings):
                return f"{one.name} and {other.name} put {name} at different places."
    return None


def _places(table: StationTable) -> Iterator[tuple[str, list[float]]]:
    """Sorted, since two tables may have degrees in either order."""
    places = table.rows[table.rows.columns.intersection(PLACE)].fillna(0)
    return zip(table.rows[table.keys[0]], map(sorted, places.to_numpy()))


def as_geometry(facts: pd.DataFrame) -> pd.DataFrame:
    """Facts as columns of a survey's geometry."""
    return in_metres(facts.drop(columns="response", errors="ignore"))
