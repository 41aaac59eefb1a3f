"""Recognising records of ambient noise as they are read, and checking them."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from .._components import AUXILIARY, components_of
from .._errors import warn
from .._geometry import labels
from .._noise_records import (
    SHORTEST_FILE,
    could_be_noise,
    duration_text,
    is_long,
    recorded_seconds,
    seconds_of,
)
from .._survey import Survey
from ._geometry_tables import Override, gives_source
from ._offsets import without_offsets
from ._recording import Recording
from ._stations.orientation import check_orientation
from ._stations.places import check_metres
from ._stations.placing import names_of
from ._timed.segments import NANO
from ._timed.stretches import LONGEST_BREAK

_SEG2_DATES = ("%d/%b/%Y", "%d/%m/%Y", "%Y/%m/%d", "%d/%b/%y")
_SEGY_CLOCK = ("YearDataRecorded", "DayOfYear", "HourOfDay", "MinuteOfHour")
_SEGY_UTC = (2, 4)  # the time basis codes of GMT and UTC
_LONGEST_PAUSE = 600  # s between the files of a seismograph that is started by hand


def prepare_noise(
    recordings: Sequence[Recording], overrides: Sequence[Override], dt: float | None
) -> bool:
    """Whether records with headers are noise. If so they get their start times."""
    if gives_source(overrides) or not all(
        could_be_noise(each.columns, has_headers=bool(each.headers))
        for each in recordings
    ):
        return False
    longest = max(each.samples.shape[1] for each in recordings)
    duration = longest * (dt or recordings[0].dt[0])
    if not duration >= SHORTEST_FILE:
        return False
    times = [each.columns.get("start_time", _start_times(each)) for each in recordings]
    if not is_long(duration, np.concatenate(times)):
        return False
    is_dated = all(map(all, times))
    for each, own in zip(recordings, times):
        if is_dated:
            each.columns["start_time"] = own
        if each.samples.shape[1] < longest:  # so that its padding is no step
            each.samples = without_offsets(each.samples, each.samples, always=True)
    return True


def _start_times(recording: Recording) -> Any:
    """By the recorder's clock, with a Z only if it is known to keep UTC."""
    headers, count = recording.headers, len(recording.dt)
    if _SEGY_CLOCK[0] in headers:
        names = (*_SEGY_CLOCK, "SecondOfMinute", "TimeBaseCode")
        clock = labels(*(headers[name] for name in names))
        first = np.unique(clock, return_index=True)[1]
        fields = (headers[name][first].tolist() for name in names)
        return np.array(list(map(_segy_time, *fields)), object)[clock]
    keywords = {**recording.file_header, **{k: v[0] for k, v in headers.items()}}
    text = _seg2_time(keywords, "_UTC", "Z") or _seg2_time(keywords, "", "")
    return np.full(count, text, object)


def _segy_time(
    year: int, day: int, hour: int, minute: int, second: int, basis: int
) -> str:
    if not (1900 < year < 2200 and 0 < day <= 366):
        return ""
    since = timedelta(day - 1, hours=hour, minutes=minute, seconds=second)
    return (datetime(year, 1, 1) + since).isoformat() + "Z" * (basis in _SEGY_UTC)


def _seg2_time(keywords: dict[str, Any], suffix: str, zone: str) -> str:
    date, time = (
        str(keywords.get(f"ACQUISITION_{k}{suffix}")) for k in ("DATE", "TIME")
    )
    text = f"{re.sub('[-. ]', '/', date.strip())} {time.strip()}"
    for layout in _SEG2_DATES:
        for clock in ("%H:%M:%S", "%H:%M:%S.%f"):
            try:
                return datetime.strptime(text, f"{layout} {clock}").isoformat() + zone
            except ValueError:
                pass
    return ""


def check_noise(survey: Survey, overrides: Sequence[Override]) -> None:
    geometry = survey.geometry
    dead = [
        f"{station} {component}".strip()
        for station, component, trace in zip(
            geometry["station"], components_of(geometry), survey.data
        )
        if component != AUXILIARY and trace.min() == trace.max()
    ]
    if dead:
        warn(f"Dead, with constant samples: station {names_of(dead)}.")
    check_orientation(survey)
    tables = [each.stations for each in overrides if each.stations]
    if not tables:  # which are checked as they are read
        check_metres(geometry[["receiver_x", "receiver_y"]])
    if "start_time" in geometry and tables:
        _check_revisits(survey)


def _check_revisits(survey: Survey) -> None:
    """One table cannot say whether an array was moved while it was switched off."""
    geometry = survey.geometry
    longest = LONGEST_BREAK / NANO if survey.headers.empty else _LONGEST_PAUSE
    starts = seconds_of(geometry["start_time"])
    ended: dict[tuple[Any, ...], float] = {}
    for rows in sorted(survey.shot_rows(), key=lambda rows: starts[rows[0]]):
        places: pd.DataFrame = geometry[["station", "receiver_x", "receiver_y"]].iloc[
            rows
        ]
        stations = list(places.dropna().drop_duplicates().itertuples(index=False))
        start = starts[rows[0]]
        again = [each for each in stations if start - ended.get(each, start) > longest]
        if len(again) > 1:
            warn(
                f"Stations {names_of(each[0] for each in again)} start again after "
                f"{duration_text(start - ended[again[0]])}, and were given the same "
                "positions as before. If they were moved, read each array with its "
                "own table."
            )
            return
        ended.update(dict.fromkeys(stations, start + recorded_seconds(survey, rows)))
