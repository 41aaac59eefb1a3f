"""Which trace of a survey each pick was made on."""

import json
from contextlib import suppress
from copy import copy
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._errors import InputError
from .._runtime import as_numbers
from .._survey import Survey
from ..quality._screen import Screened
from ..quality._selection import select

_PLACES = ["source_x", "source_y", "receiver_x", "receiver_y"]
_SAME_PLACE_DECIMALS = 2
# These tell apart the traces at one place: repeated blows, and components.
_LABELS = [
    ("shot", "channel", "component"),
    ("shot", "channel"),
    ("channel",),
    ("shot",),
    (),
]


def traces_of(picks: pd.DataFrame, geometry: pd.DataFrame) -> NDArray[np.intp]:
    """Each pick's row in `geometry`, or -1.

    Labels count only if they are the survey's: if they match as many picks as the
    positions alone. Equal keys are paired in their order.
    """
    places = [name for name in _PLACES if name in picks]
    tables = [_keys(table, places) for table in (picks, geometry)]
    found = []
    for labels in _LABELS:
        names = [*places, *labels]
        if all(name in table for name in labels for table in tables):
            ours, theirs = (_numbered(table[names]) for table in tables)
            found.append(theirs.get_indexer(ours))
            if (found[-1] >= 0).all():
                break
    return np.asarray(max(found, key=lambda rows: (rows >= 0).sum()))


def rows_of_traces(picks: pd.DataFrame, geometry: pd.DataFrame) -> NDArray[np.intp]:
    """Each trace's row in `picks`, or -1."""
    traces, rows = traces_of(picks, geometry), np.full(len(geometry), -1)
    if len(picks) and (traces < 0).all():
        raise InputError(
            "No pick has the source_x and receiver_x of a trace of the survey. "
            "Read the survey with the geometry that the picks were made with."
        )
    rows[traces[traces >= 0]] = np.flatnonzero(traces >= 0)
    return rows


def component_of(picks: pd.DataFrame) -> str | None:
    """The one that was picked, if the table says."""
    names = picks["component"].dropna().unique() if "component" in picks else []
    return str(names[0]) or None if len(names) == 1 else None


def picked_traces(survey: Survey, picks: pd.DataFrame) -> Survey:
    """The survey without the components and channels that the picker left out."""
    if len(picks) == len(survey):
        return survey
    channels = json.loads(picks.attrs.get("settings", "{}")).get("channels")
    with suppress(InputError):
        return select(survey.geometry, None, component_of(picks), channels).of(survey)
    return survey


def as_recorded(used: Screened) -> Survey:
    """The cured traces on the recorder's clock, which is that of time + shift."""
    if not used.lateness.any():
        return used.survey
    survey = copy(used.survey)
    survey.geometry = survey.geometry.assign(delay=survey.delay + used.lateness)
    return survey


def _keys(table: pd.DataFrame, places: list[str]) -> pd.DataFrame:
    keys: dict[str, Any] = {
        name: as_numbers(name, table[name]).round(_SAME_PLACE_DECIMALS) + 0.0
        for name in places
    }
    for name in ("shot", "channel"):
        if name in table and table[name].dtype.kind in "iuf":
            keys[name] = table[name].to_numpy(float)
    if "component" in table:
        keys["component"] = np.asarray(table["component"], str)
    return pd.DataFrame(keys)


def _numbered(keys: pd.DataFrame) -> pd.MultiIndex:
    repeat = keys.groupby(list(keys), dropna=False).cumcount()
    return pd.MultiIndex.from_frame(keys.assign(repeat=repeat))
