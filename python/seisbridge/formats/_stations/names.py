"""Finding the rows of a table that belong to each sensor, by the names people write."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._components import component_of_code
from ..._errors import InputError
from ..._geometry import RECEIVER
from .tables import AZIMUTH, DEGREES, DIP, StationTable

PLACE = [*RECEIVER[:2], *DEGREES]
_OF_CHANNEL = [AZIMUTH, DIP, "response"]
_NOT_FACTS = [
    *("network", "location", "channel", "component", "valid_from", "valid_to"),
    *("file", "source_x", "shot"),
]
NETWORK = r"^[A-Za-z0-9]{1,2}[._ ]"
_FROM_AZIMUTH = {"1": 0, "north": 0, "2": 90, "east": 90}  # a station's, in degrees

Facts = dict[str, Any]


class Sensor(NamedTuple):
    station: str
    network: str = ""
    location: str = ""
    code: str = ""  # the channel's, such as BHZ
    component: str = ""
    file: str = ""
    time: float = np.nan  # of recording, in s since 1970


class Match(NamedTuple):
    key: str
    by_file: bool
    rows: list[list[int]]  # of each sensor


def best_match(sensors: Sequence[Sensor], table: StationTable) -> Match | None:
    """By the column that names the most sensors, by their station or their file."""
    ways = [("file", True)] * ("file" in table.keys)
    others = [key for key in table.keys if key != "file"]
    ways += [(key, False) for key in others]
    ways += [(key, True) for key in others if not table.is_inventory]
    matches = [Match(*way, _rows(sensors, table, *way)) for way in ways]
    best = max(matches, key=lambda match: sum(map(bool, match.rows)), default=None)
    return best if best and any(best.rows) else None


def _rows(
    sensors: Sequence[Sensor], table: StationTable, key: str, by_file: bool
) -> list[list[int]]:
    names = table.rows[key]
    if "network" in table.rows and not by_file:
        names = table.rows["network"] + "." + names
    spellings = [_parts, _base_name, _stem] if by_file else [_parts, loosely]
    # A table may give the network that the records have lost, or never had.
    drops_network = not by_file and not any(sensor.network for sensor in sensors)
    found: list[list[int]] = [[] for _ in sensors]
    for spell in spellings:
        index = defaultdict(list)
        for row, name in enumerate(names):
            index[spell(name)].append(row)
            if drops_network and re.match(NETWORK, name):
                index[spell(re.sub(NETWORK, "", name))].append(row)
        index.pop("", None)
        for at, sensor in enumerate(sensors):
            if not found[at]:
                aliases = map(spell, [sensor.file] if by_file else _aliases(sensor))
                found[at] = sorted({r for each in aliases for r in index.get(each, ())})
    return found


def _aliases(sensor: Sensor) -> list[str]:
    names = [sensor.station, f"{sensor.network}.{sensor.station}"]
    ends = ("", sensor.location, sensor.code * (not sensor.component))
    return [f"{name}.{end}" for name in names for end in ends if sensor.station]


def _parts(name: str) -> str:
    return ".".join(re.findall(r"[^\W_]+", name.casefold()))


def loosely(name: str) -> str:
    """Without separators, or the leading zeros that a spreadsheet drops."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", _parts(name)).replace(".", "")


def _base_name(path: str) -> str:
    return re.split(r"[\\/]", path)[-1].casefold()


def _stem(path: str) -> str:
    return loosely(re.sub(r"\.[A-Za-z]\w*$", "", _base_name(path)))


def facts_of(
    sensors: Sequence[Sensor], table: StationTable, match: Match
) -> list[Facts | None]:
    """What the table says of each sensor; None where it has no row."""
    _refuse_shared_rows(sensors, table, match)
    records: list[Any] = table.rows.to_dict("records")
    names = [key for key in table.keys if key != "file"][:1] * match.by_file
    found: list[Facts | None] = []
    for sensor, rows in zip(sensors, match.rows):
        current = [records[row] for row in rows if _is_current(records[row], sensor)]
        facts = facts_in(current, sensor, table) if current else None
        if facts is not None:
            facts.update({"station": current[0][key] for key in names})
        found.append(facts)
    return found


def _is_current(row: Facts, sensor: Sensor) -> bool:
    starts, ends = row.get("valid_from", -np.inf), row.get("valid_to", np.inf)
    return not (sensor.time < starts or sensor.time >= ends)


def facts_in(rows: list[Facts], sensor: Sensor, table: StationTable) -> Facts:
    """From the rows of a sensor's station: its own channel's, if there is one."""
    if table.is_inventory:
        rows = [row for row in rows if row["location"] == sensor.location] or rows
    own = [row for row in rows if sensor.code and row.get("channel") == sensor.code]
    if not own and not (table.is_inventory and sensor.code):
        own = [row for row in rows if _component(row) == sensor.component != ""]
    whole = [row for row in rows if not _component(row)]
    if not own and sensor.component in _FROM_AZIMUTH:
        turn = _FROM_AZIMUTH[sensor.component]
        own = [{**row, AZIMUTH: row.get(AZIMUTH, np.nan) + turn} for row in whole]
    _refuse_differences(own or rows, [*PLACE, *[AZIMUTH] * bool(own)], sensor, table)
    left_out = [*_NOT_FACTS, *table.keys, *_OF_CHANNEL * (not own)]
    return {
        name: value
        for name, value in (own or whole or rows)[0].items()
        if name not in left_out and (name in PLACE or _is_given(value))
    }


def _is_given(value: Any) -> bool:
    return value is not None and not (isinstance(value, float) and np.isnan(value))


def _component(row: Facts) -> str:
    text = str(row.get("component") or row.get("channel", ""))
    return component_of_code(text) or (text.lower() if row.get("component") else "")


def _refuse_differences(
    rows: list[Facts], names: list[str], sensor: Sensor, table: StationTable
) -> None:
    for name in names:
        values = {row[name] for row in rows if pd.notna(row.get(name))}
        if len(values) > 1:
            raise InputError(
                f"{table.name} has rows that differ for station {sensor.station}: "
                f"its {name} is {min(values):.10g} and {max(values):.10g}. Keep one. "
                "If the station was moved, give each layout a table of its own."
            )


def _refuse_shared_rows(
    sensors: Sequence[Sensor], table: StationTable, match: Match
) -> None:
    owners: dict[int, set[str]] = defaultdict(set)
    for sensor, rows in zip(sensors, match.rows):
        for row in rows:
            name = f"{sensor.network}.{sensor.station}".lstrip(".")
            owners[row].add(sensor.file if match.by_file else name)
    for row, names in owners.items():
        # The components of one station may have files that differ in suffix alone.
        if (
            len({name.rpartition(".")[0] if match.by_file else name for name in names})
            > 1
        ):
            raise InputError(
                f"In {table.name}, {table.rows[match.key].iloc[row]} could be "
                f"{' or '.join(sorted(names)[:2])}. Write the names in full."
            )
