"""The table of picks: its columns, and its positions in the plane of a section."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError, warn
from .._geometry import ENDS, POSITIONS, RECEIVER, SOURCE, labels, main_direction
from .._results import labelled
from .._tables import Column, read_table
from .._tables.places import position_column
from .._verdict import judged
from ..formats._verdicts import stated_verdict
from ._sgt import read_sgt

_TIMES = ["t", "traveltime", "tt", "first break", "first arrival", "pick time", "pick"]
_ERRORS = ["err", "uncertainty", "sigma", "std", "time error", "pick error"]
_ORDERS = [
    ["source_x", "receiver_x", "time"],
    ["source_x", "receiver_x", "time", "error"],
    [*POSITIONS, "time"],
    [*POSITIONS, "time", "error"],
]
_CROOKED = 0.05
_VERDICT = ["verdict", "doubts"]


def _columns(need_time: bool) -> list[Column]:
    return [
        *(position_column(n, required=n[-1] == "x") for n in [*SOURCE, *RECEIVER]),
        Column("time", "time", _TIMES, required=need_time, gaps=True),
        Column("error", "time", _ERRORS, required=False, percent_of="time"),
    ]


def pick_table(
    picks: Any, *, need_time: bool = True, need_both_z: bool = True
) -> pd.DataFrame:
    """A checked copy of a table, pick file or tomogram's picks, with every column.

    Its attrs hold the verdict that the source states, if any, and nothing else.
    """
    notes = judged(picks) if "verdict" in getattr(picks, "attrs", {}) else {}
    if isinstance(picks, xr.Dataset):
        names = [name for name in [*POSITIONS, "time", "error"] if name in picks]
        picks = {name: picks[name].values for name in names}
    elif isinstance(picks, (str, os.PathLike)):
        if Path(picks).suffix.lower() == ".sgt":
            picks = read_sgt(picks)
            notes = picks.attrs
    elif hasattr(picks, "shot_rows"):
        if need_time:
            raise InputError(
                "picks is a Survey. Pick it first, with sb.refraction.pick."
            )
        picks = picks.geometry
    table = read_table(
        picks, _columns(need_time), order=_ORDERS, what="picks", keep_others=True
    )
    if need_both_z and ("source_z" in table) != ("receiver_z" in table):
        given, lacking = sorted(POSITIONS[1::2], key=lambda name: name not in table)
        if table[given].any():
            raise InputError(f"picks has {given} but no {lacking}. Give both.")
    for name in ["source_z", "receiver_z", "time", "error"]:
        if name not in table:
            table[name] = 0.0 if name in POSITIONS else np.nan
    for name in [*POSITIONS, "source_y", "receiver_y"]:
        if name in table and table[name].isna().any():
            row = int(table[name].isna().to_numpy().argmax())
            raise InputError(f"picks has no {name} in row {row}. Fill it in.")
    first = [*POSITIONS, "time", "error"]
    if stated := "verdict" in table and stated_verdict(table.filter(_VERDICT)):
        table, notes = table.drop(columns=_VERDICT, errors="ignore"), judged(
            notes, stated
        )
    table = table[first + [name for name in table if name not in first]].copy()
    table.attrs = dict(notes)
    return table


def shot_index(table: pd.DataFrame) -> NDArray[np.int64]:
    """Each pick's shot, from 0 in order of first appearance."""
    keys = ["shot", "file", "source_x", "source_y", "source_z"]
    return labels(*(table[name] for name in keys if name in table))


def positions_of(table: pd.DataFrame) -> NDArray[np.float64]:
    """Rows of source x, z and receiver x, z. If y varies, x runs along the line."""
    # np.array would not copy: pandas 2.2 ignores that request from NumPy 2.
    positions = table[POSITIONS].to_numpy(dtype=np.float64, copy=True)
    if (places := _map_places(table)) is None:
        return positions
    along = distance_along(places.reshape(-1, 2), places.reshape(-1, 2)).reshape(-1, 2)
    true = np.linalg.norm(places[:, 0] - places[:, 1], axis=1)
    lost = true - np.abs(along[:, 0] - along[:, 1])
    if np.mean(lost > _CROOKED * true) > _CROOKED:
        warn(
            "The sensors do not lie on one straight line: projecting them onto one "
            f"shortens offsets by up to {lost.max():.3g} m. Take one line at a time."
        )
    positions[:, ::2] = along
    return positions


def distance_along(
    places: NDArray[np.float64], line: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Where (x, y) `places` fall on the straight fit to `line`, from its first end."""
    origin, direction = _straight_fit(line)
    return np.asarray(np.round((places - origin) @ direction, 6))


def with_map_positions(section: xr.Dataset, table: pd.DataFrame) -> xr.Dataset:
    """Where x runs along the line of the picks, say where each x lies on the map."""
    if (places := _map_places(table)) is None:
        return section
    origin, direction = _straight_fit(places.reshape(-1, 2))
    east, north = (origin + np.outer(section["x"].values, direction)).T
    return section.assign_coords(
        easting=labelled("x", east, "m", "map x"),
        northing=labelled("x", north, "m", "map y"),
    )


def _map_places(table: pd.DataFrame) -> NDArray[np.float64] | None:
    """The (x, y) of each pick's source and receiver; None if y does not vary."""
    if "source_y" not in table or "receiver_y" not in table:
        return None
    ends = [[f"{end}_x", f"{end}_y"] for end in ENDS]
    places = np.stack([table[end].to_numpy(dtype=np.float64) for end in ends], axis=1)
    return places if np.ptp(places[..., 1]) else None


def _straight_fit(line: NDArray[np.float64]) -> tuple[Any, Any]:
    """Its first end and its direction."""
    points = np.unique(line, axis=0)
    centre, direction = points.mean(axis=0), main_direction(points)
    return centre + direction * ((points - centre) @ direction).min(), direction
