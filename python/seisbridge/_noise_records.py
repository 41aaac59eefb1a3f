"""Telling a survey of ambient noise from one of shots, and describing it."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

# In s. Shot records of the near surface are shorter, and noise so short is of no use.
SHORTEST_NOISE = 10.0
SHORTEST_FILE = 1.0  # of a series that is together that long
_CLOCK_STEP = 1.0  # s: SEG-2 and SEG-Y state whole seconds
_SAMPLES_AT_ONCE = 2**16
_DIRECTIONS = 360  # which find an aperture to 1 part in 100,000


def is_noise(survey: Any) -> bool:
    geometry = survey.geometry
    return could_be_noise(geometry, has_headers=not survey.headers.empty) and is_long(
        survey.data.shape[1] * survey.dt, geometry.get("start_time", ())
    )


def could_be_noise(columns: Any, *, has_headers: bool) -> bool:
    """With no source, and no stack. In headers, zero stands for no source."""
    if "cdp_x" in columns or "inline" in columns:
        return False
    x = np.asarray(columns.get("source_x", np.nan), dtype=float)
    y = np.asarray(columns.get("source_y", 0), dtype=float)
    return bool((np.isnan(x) | has_headers & (x == 0) & (y == 0)).all())


def is_long(duration: float, start_times: Any) -> bool:
    """Whether records are long enough for noise, alone or as an unbroken series."""
    if duration >= SHORTEST_NOISE:
        return True
    starts = np.unique(seconds_of(start_times))
    if duration < SHORTEST_FILE or len(starts) * duration < SHORTEST_NOISE:
        return False
    return bool(np.median(np.diff(starts)) < duration + _CLOCK_STEP)


def seconds_of(times: Any) -> NDArray[np.float64]:
    """ISO texts as seconds since 1970; NaN for anything else."""
    codes, texts = pd.factorize(np.asarray(times, dtype=object))
    return np.asarray(np.array([*map(_seconds, texts), np.nan])[codes])


def _seconds(text: Any) -> float:
    try:
        return float(pd.Timestamp(str(text)).timestamp())
    except ValueError:
        return np.nan


def recorded_seconds(survey: Any, rows: Any) -> float:
    """The length of one shot, without the zeros that pad it."""
    for stop in range(survey.data.shape[1], 0, -_SAMPLES_AT_ONCE):
        start = max(0, stop - _SAMPLES_AT_ONCE)
        live = np.flatnonzero(survey.data[rows, start:stop].any(axis=0))
        if len(live):
            return float((start + live[-1] + 1) * survey.dt)
    return float(survey.data.shape[1] * survey.dt)


def aperture(geometry: pd.DataFrame) -> float:
    """The greatest distance between stations in m; NaN if there is none."""
    places = geometry[["receiver_x", "receiver_y"]].dropna().drop_duplicates()
    if len(places) < 2:
        return np.nan
    angles = np.linspace(0, np.pi, _DIRECTIONS, endpoint=False)
    along = places.to_numpy() @ np.array([np.cos(angles), np.sin(angles)])
    return float(np.ptp(along, axis=0).max())


def duration_text(seconds: float) -> str:
    for size, unit in ((3600, "h"), (60, "min")):
        if seconds >= 2 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds:.3g} s"


def noise_summary(survey: Any) -> str:
    geometry, shots = survey.geometry, survey.shot_rows()
    stations, components = (geometry[n].nunique() for n in ("station", "component"))
    duration = duration_text(sum(recorded_seconds(survey, rows) for rows in shots))
    places = geometry.groupby(["line", "shot"])[["receiver_x", "receiver_y"]]
    layouts = {each.to_numpy().tobytes(): each for _, each in places}
    widest = np.fmax.reduce([aperture(each) for each in layouts.values()])
    parts = [
        f"noise at {stations} station{'s' * (stations != 1)}",
        f"{components} component{'s' * (components != 1)}",
        f"{duration}{f' in {len(shots)} records' * (len(shots) > 1)} "
        f"at {1 / survey.dt:g} Hz",
    ]
    if widest > 0:
        parts.append(f"aperture {widest:.4g} m")
    elif geometry["receiver_x"].isna().all():
        parts.append("no positions")
    return ", ".join(parts)
