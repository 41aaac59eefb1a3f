"""The traces that a method uses: one component, on the channels asked for."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._arguments import pair
from .._components import (
    AUXILIARY,
    DEAD,
    MAP_AXES,
    components_of,
    listed,
    rows_of,
    sensors_among,
    spelled,
    suited,
)
from .._errors import InputError
from .._geometry import labels
from .._runtime import as_numbers
from .._survey import Survey
from ._findings import Finding

Channels = str | Iterable[int]
_NOT_GEOPHONES = {
    AUXILIARY: "The headers mark traces as auxiliary, such as a time break",
    DEAD: "The headers mark traces as dead",
}


class Selection(NamedTuple):
    rows: NDArray[np.intp]
    component: str  # "" if no header names it
    wave: str
    needs_rotation: bool
    findings: list[Finding]
    channels: Any  # their numbers, or None if none were asked for

    @property
    def settings(self) -> dict[str, Any]:
        return {"channels": self.channels, "component": self.component or None}

    def of(self, survey: Survey) -> Survey:
        chosen = survey if len(self.rows) == len(survey) else survey[self.rows]
        return _rotated(chosen, self.component) if self.needs_rotation else chosen


def require_wave(wave: str | None) -> None:
    if wave not in (None, "rayleigh", "love"):
        raise InputError(f"wave must be 'rayleigh' or 'love', not {wave!r}.")


def select(
    geometry: pd.DataFrame,
    wave: str | None = None,
    component: str | None = None,
    channels: Any = None,
) -> Selection:
    require_wave(wave)
    names, asked = components_of(geometry), component and spelled(component)
    on_channels = _on_channels(geometry, channels)
    present = sensors_among(names[on_channels])
    if not present:
        raise InputError("The headers mark all those channels as auxiliary or dead.")
    name = suited(present, wave, asked)
    rotates = name not in present and set(MAP_AXES) <= set(present)
    if rotates:
        is_used = np.isin(names, MAP_AXES)
    else:
        is_used = rows_of(geometry, np.where(on_channels, names, DEAD), name)
    findings = left_out(geometry, np.where(on_channels, names, ""))
    own = "love" if name == "transverse" else "rayleigh"
    known = name in ("vertical", "radial", "transverse", "pressure")
    if wave and known and wave != own:
        if asked:
            raise InputError(f"The {name} component does not hold {wave} waves.")
        findings.append(_unsuited(name, f"which holds no {wave.capitalize()} waves"))
    elif name and not known and not asked:
        findings.append(_unsuited(name, "which may hold Rayleigh and Love waves"))
    rows = np.flatnonzero(is_used & on_channels)
    used = None if channels is None else np.unique(geometry["channel"].iloc[rows])
    return Selection(rows, name, wave or own, rotates, findings, used)


def within_offsets(survey: Survey, offsets: tuple[float, float] | None) -> Survey:
    if offsets is None:
        return survey
    survey.require_geometry("Choosing offsets")
    low, high = as_numbers("offsets", pair("offsets", offsets, "(low, high) in m"))
    offset = survey.offset
    is_within = (offset >= low - 1e-6) & (offset <= high + 1e-6)
    if not is_within.any():
        raise InputError(
            f"No trace has an offset from {low:g} to {high:g} m. They run from "
            f"{offset.min():g} to {offset.max():g} m."
        )
    return survey if is_within.all() else survey[is_within]


def left_out(geometry: pd.DataFrame, names: NDArray[Any]) -> list[Finding]:
    """Of the traces that the headers set apart."""
    return [
        Finding(f"{name} traces", detail, "They are left out.", is_cured=True).at(
            geometry, names == name, "channel"
        )
        for name, detail in _NOT_GEOPHONES.items()
        if (names == name).any()
    ]


def several_components(present: list[str]) -> list[Finding]:
    detail = f"The records hold several components: {listed(present)}"
    remedy = "Each method takes the one that it needs, or that component= names."
    finding = Finding("mixed components", detail, remedy, is_cured=True)
    return [finding] * (len(present) > 1)


def _unsuited(name: str, why: str) -> Finding:
    return Finding(
        "mixed components",
        f"The headers give the component as {name}, {why}",
        "If they are wrong, name the true one with component=.",
        {"surface_waves": "doubtful"},
    )


def _on_channels(geometry: pd.DataFrame, channels: Any) -> NDArray[np.bool_]:
    if channels is None:
        return np.ones(len(geometry), bool)
    have = geometry["channel"].to_numpy()
    if isinstance(channels, str):
        is_chosen = np.zeros(len(have), bool)
        for first, last, step in _channel_runs(channels):
            is_chosen |= (have >= first) & (have <= last) & ((have - first) % step == 0)
    else:
        wanted = np.asarray(list(channels) if np.iterable(channels) else [channels])
        if wanted.dtype.kind not in "iuf":
            raise InputError("channels must be channel numbers, or text as '1-12,15'.")
        is_chosen = np.isin(have, wanted)
    if not is_chosen.any():
        raise InputError(
            f"channels names none of the records', which run from {have.min()} to "
            f"{have.max()}."
        )
    return np.asarray(is_chosen)


def _channel_runs(text: str) -> list[tuple[int, int, int]]:
    runs = []
    for part in text.replace(" ", "").split(","):
        found = re.fullmatch(r"(\d{1,9})(?:-(\d{1,9})(?:/(\d{1,9}))?)?", part, re.ASCII)
        first, last, step = (
            (int(found[1]), int(found[2] or found[1]), int(found[3] or 1))
            if found
            else (1, 0, 0)
        )
        if last < first or not step:
            raise InputError(
                f"channels cannot be {text[:40]!r}. Give numbers and rising runs, such "
                "as 1-12,15, or 1-72/3 for every third."
            )
        runs.append((first, last, step))
    return runs


def _rotated(survey: Survey, name: str) -> Survey:
    """North and east traces as one component, along or across the line."""
    survey.require_geometry(f"Rotating to the {name} component")
    geometry, names = survey.geometry, components_of(survey.geometry)
    keys = ("line", "shot", "receiver_x", "receiver_y", "receiver_z")
    geophone = labels(*(geometry[key] for key in keys))
    north, east = (np.flatnonzero(names == axis) for axis in MAP_AXES)
    north, east = (rows[np.argsort(geophone[rows])] for rows in (north, east))
    if not np.array_equal(geophone[north], geophone[east]) or not np.array_equal(
        survey.delay[north], survey.delay[east]
    ):
        raise InputError(
            f"The {name} component needs a north and an east trace that start together "
            "at every geophone. Or choose one of them with component=."
        )
    along = geometry.iloc[north]
    bearing = np.arctan2(
        *(np.asarray(along[f"receiver_{a}"] - along[f"source_{a}"]) for a in "xy")
    )[:, None] + (name == "transverse") * (np.pi / 2)
    data = np.cos(bearing) * survey.data[north] + np.sin(bearing) * survey.data[east]
    rotated = survey[north].with_data(data, f"rotated to {name}")
    rotated.geometry["component"] = name
    return rotated
