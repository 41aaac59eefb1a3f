"""Telling degrees from metres, and turning them into metres."""

import numpy as np
import pandas as pd

from ..._errors import InputError, warn
from ..._geometry import RECEIVER
from ..._runtime import call
from .tables import AZIMUTH, DEGREES, DIP, StationTable

_MAP = RECEIVER[:2]
# Numbers that could be degrees, and lie far from zero for how little they spread, are
# degrees if they spread under 1, and are refused under 5: few arrays are so small.
_SURELY_DEGREES, _PERHAPS_DEGREES = 1.0, 5.0
_UTM_EASTINGS = (1e5, 9e5)
_NAME_THEM = (
    "Name the columns in a first row: station, latitude, longitude for degrees, or "
    "station, x (m), y (m) for metres."
)


def with_checked_places(table: StationTable) -> StationTable:
    """The table with degrees under their own names, however it headed them."""
    rows, name = table.rows, table.name
    if "zone" in rows and rows["zone"].str.extract(r"(\d+)")[0].nunique() > 1:
        raise InputError(
            f"{name} mixes the UTM zones {', '.join(rows['zone'].unique())}. Give all "
            "stations in one zone, or by latitude and longitude."
        )
    if set(_MAP) <= set(rows) and not table.has_units:
        rows = _named_if_degrees(table)
    elif "receiver_x" in rows and "receiver_y" not in rows:
        known = [*RECEIVER, AZIMUTH, DIP, "source_x"]
        others = rows.select_dtypes("float").columns.difference(known)
        rows = rows.assign(receiver_y=0.0)
        if len(others):
            warn(
                f"{name} has no y column, so its stations were put on a line. If "
                f"'{others[0]}' is their northing, name it y."
            )
    for column, limit in zip(DEGREES, (90, 360)):
        if column in rows and (rows[column].abs() > limit).any():
            value = rows[column][rows[column].abs().idxmax()]
            raise InputError(
                f"{name} has the {column} {value:.10g}. Give decimal degrees, and see "
                "that latitude and longitude are not swapped."
            )
    return table._replace(rows=rows)


def spread_as_degrees(places: pd.DataFrame) -> float:
    """How widely pairs of numbers spread; infinite unless they look like degrees."""
    values = places.dropna().to_numpy(dtype=float)
    if not (values % 1).any():
        return np.inf
    largest = np.sort(np.abs(values).max(axis=0))
    # Stations on both sides of the date line are neighbours.
    spread = np.minimum(np.ptp(values, axis=0), np.ptp(values % 360, axis=0)).max()
    is_remote = largest[1] > max(1, 2 * spread)
    fits = 0 < largest[0] <= 90 and largest[1] <= 360
    return float(spread) if fits and is_remote else np.inf


def check_metres(places: pd.DataFrame) -> None:
    spread = spread_as_degrees(places)
    if 0 < spread < _SURELY_DEGREES:
        warn(
            f"The stations lie within {spread:.2g} m of each other, so their positions "
            "look like degrees. If so, give them as columns latitude and longitude."
        )


def _named_if_degrees(table: StationTable) -> pd.DataFrame:
    rows, name = table.rows, table.name
    spread, (x, y) = spread_as_degrees(rows[_MAP]), (rows[axis] for axis in _MAP)
    is_longitude = [bool((each.abs() > 90).any()) for each in (x, y)]
    if spread < _SURELY_DEGREES and any(is_longitude):
        order = DEGREES[::-1] if is_longitude[0] else DEGREES
        return rows.rename(columns=dict(zip(_MAP, order)))
    first = f"{x.iloc[0]:.10g} and {y.iloc[0]:.10g}"
    if spread < _SURELY_DEGREES:
        raise InputError(
            f"{name} seems to hold degrees, such as {first}, and either could be the "
            f"latitude. {_NAME_THEM}"
        )
    if spread < _PERHAPS_DEGREES and not table.has_header:
        raise InputError(f"{name}: {first} could be metres or degrees. {_NAME_THEM}")
    if spread < (_PERHAPS_DEGREES if table.has_header else np.inf):
        warn(f"{name}: {first} could be degrees, but were read as metres. {_NAME_THEM}")
    is_turned = (x > _UTM_EASTINGS[1]).all() and y.between(*_UTM_EASTINGS).all()
    if is_turned and not table.has_header:
        warn(
            f"{name}: {first} were read as easting and northing, but look like UTM in "
            "the other order. Name the columns in a first row."
        )
    return rows


def in_metres(rows: pd.DataFrame) -> pd.DataFrame:
    """Degrees give receiver_x and receiver_y, from the centre of their stations."""
    if "latitude" not in rows:
        return rows
    places = rows[DEGREES].dropna().drop_duplicates()
    if places.empty:
        return rows.assign(receiver_x=rows.get("receiver_x", np.nan))
    reply = call("Stations.Project", quick=True, **dict(places.items()))
    places[_MAP] = np.column_stack([reply["east"], reply["north"]])
    placed = rows[DEGREES].merge(places, how="left", on=DEGREES)
    own = rows.reindex(columns=_MAP).to_numpy()  # of another array, given in metres
    metres = np.where(np.isnan(own), placed[_MAP].to_numpy(), own)
    return rows.assign(**dict(zip(_MAP, metres.T)))
