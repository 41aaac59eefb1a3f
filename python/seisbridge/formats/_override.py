"""Matching the rows of a user's geometry tables to traces."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._components import AUXILIARY, DEAD, components_of, sensors_among
from .._errors import InputError, warn
from .._geometry import ENDS, RECEIVER, SOURCE, count_within, labels
from ._geometry_tables import SPREAD, Override
from ._recording import WORKING_COLUMNS, Columns, number_channels, number_traces
from ._stations.channels import by_station
from ._stations.names import loosely
from ._stations.placing import READ_APART, moved_station

Rows = NDArray[Any]
_KEYS = ("file", "shot", "channel")


def apply_overrides(
    columns: Columns, overrides: Sequence[Override], is_noise: bool = False
) -> set[str]:
    """Change `columns` in place, and return the names of those that were given."""
    given: set[str] = set()
    tables = [each.stations for each in overrides if each.stations]
    if is_noise and (moved := moved_station(tables)):
        raise InputError(f"{moved} {READ_APART}")
    for override in overrides:
        if not override.is_topography:
            override = by_station(columns, override, is_noise)
            rows, keys = _match(columns, override)
            kept = [*WORKING_COLUMNS, *["file"] * bool(columns["file"][0])]
            for name in override.table.columns.difference([*keys, *kept], sort=False):
                _assign(columns, name, override.table[name].to_numpy()[rows])
                given.add(name)
            if "channel" in given:
                columns["stated_channel"] = columns["channel"]
            if "shot" in given:
                number_channels(columns)
            else:
                number_traces(columns)
    if given & set(SPREAD):
        _lay_out_spread(columns)
        given.add("receiver_x")
    if {"source_x", "receiver_x"} <= given:  # the headers' y is of another frame
        for name in {"source_y", "receiver_y"} - given:
            columns[name] = np.zeros(len(columns[name]))
    for override in overrides:
        if override.is_topography:
            if is_noise and np.isnan(columns["receiver_x"]).all():
                raise InputError(
                    f"{override.name} names no stations, so it could only serve as "
                    "topography. Add a column station."
                )
            _drape(columns, override)
    return given


def _assign(columns: Columns, name: str, values: NDArray[Any]) -> None:
    """An empty cell keeps what the trace had."""
    if name in columns and values.dtype.kind == "f" and np.isnan(values).any():
        values = np.where(np.isnan(values), columns[name], values)
    columns[name] = values


def _match(columns: Columns, override: Override) -> tuple[Rows, list[str]]:
    """The table's row for each trace, and the columns that served as keys."""
    table, traces = override.table, len(columns["shot"])
    keys = _keys(columns, table)
    if "channel" not in keys and _names_stations(columns, table):
        named = _join(columns, table, [*keys, "station"])
        if (named >= 0).all() and (keys or table["station"].is_unique):
            return named, [*keys, "station"]
    if not keys:
        return _by_count(columns, override), []
    rows = _join(columns, table, keys)
    if len(table) == traces and _follows_traces(columns, table, keys, rows):
        return np.arange(traces), []
    if (rows >= 0).all():
        _refuse_conflicts(columns, override, keys, rows)
        return rows, keys
    if (rows < 0).all() and "file" not in keys and len(keys) == 1:
        return _by_count(columns, override), keys  # numbered in some other way
    first = int(rows.argmin())
    trace = ", ".join(f"{key} {columns[key][first]}" for key in keys)
    raise InputError(
        f"{override.name} has no row for {trace} ({(rows < 0).sum()} of {traces} "
        "traces lack one). Add it, or read only the records that it lists."
    )


def _names_stations(columns: Columns, table: pd.DataFrame) -> bool:
    return "station" in table and columns["station"].dtype.kind not in "iuf"


def _keys(columns: Columns, table: pd.DataFrame) -> list[str]:
    keys = [key for key in _KEYS if key in table and table[key].ne("").any()]
    if "file" not in keys or (columns["file"] == "").any():
        return [key for key in keys if key != "file"]
    shots = labels(columns["file"], columns["shot"]).max()
    one_shot_a_file = shots == labels(columns["file"]).max()
    return [key for key in keys if key != "shot" or not one_shot_a_file]


def _follows_traces(
    columns: Columns, table: pd.DataFrame, keys: list[str], rows: Rows
) -> bool:
    """Whether a row a trace numbers the traces, rather than refers to their numbers."""
    if "file" in keys:
        same_files = np.array_equal(*_key_pair(columns, table, "file"))
        return same_files and len(set(rows) - {-1}) < len(rows)
    is_numbered = columns["stated_channel"].any() or (columns["file"] != "").any()
    return not is_numbered or len(set(rows) - {-1}) < len(rows)


def _join(columns: Columns, table: pd.DataFrame, keys: list[str]) -> Rows:
    """Rows by key, -1 where there is none."""
    pairs = [_key_pair(columns, table, key) for key in keys]
    traces = len(columns["shot"])
    label = labels(*(np.concatenate(pair) for pair in pairs))
    ours, theirs = label[:traces], label[traces:]
    sizes = np.bincount(theirs, minlength=label.max() + 1)[ours]
    if (sizes == np.bincount(ours)[ours]).all():
        # As many rows as traces under each key: they are in the same order.
        label = labels(
            label, np.concatenate([count_within(ours), count_within(theirs)])
        )
        ours, theirs = label[:traces], label[traces:]
    row_of_label = np.full(label.max() + 1, -1)
    row_of_label[theirs[::-1]] = np.arange(len(theirs))[::-1]
    return row_of_label[ours]


def _key_pair(columns: Columns, table: pd.DataFrame, key: str) -> tuple[Any, Any]:
    """The key of each trace and of each row, spelled so that they can be compared."""
    theirs = table[key].to_numpy()
    if key == "channel":
        from_zero = np.nanmin(theirs) == 0 and np.nanmax(theirs) < columns[key].max()
        return columns[key], theirs + from_zero
    if key == "station":
        return _spell(columns[key], loosely), _spell(theirs, loosely)
    if key == "file":
        return _file_keys(columns["file"], theirs)
    by_name = _spell(columns["file"], _number_in_name)
    in_turn = labels(columns["line"], columns["shot"]) + 1
    numberings = [columns["record"], by_name]
    if len(set(theirs)) == in_turn.max():
        numberings += [in_turn, in_turn - 1]
    for ours in numberings:
        tells_apart = labels(ours).max() + 1 == in_turn.max()
        if (tells_apart or ours is not by_name) and np.isin(ours, theirs).all():
            if tells_apart or len(set(ours)) > 1:
                return ours, theirs
    return columns["shot"], theirs


def _file_keys(ours: NDArray[Any], theirs: NDArray[Any]) -> tuple[Any, Any]:
    """File names match by path, then name, then stem, then the number in them."""
    spellings = [
        lambda name: name.replace("\\", "/").lower(),
        lambda name: re.split(r"[\\/]", name)[-1].lower(),
        lambda name: re.sub(r"\.\w*$", "", re.split(r"[\\/]", name)[-1]).lower(),
    ]
    if all(name.isdecimal() for name in set(theirs)):
        spellings.append(_number_in_name)
    pairs = [(_spell(ours, how), _spell(theirs, how)) for how in spellings]
    distinct = [pair for pair in pairs if len(set(pair[0])) == len(set(ours))]
    return max(distinct or pairs[:1], key=lambda pair: len({*pair[0]} & {*pair[1]}))


def _spell(names: NDArray[Any], how: Any) -> NDArray[Any]:
    codes, distinct = pd.factorize(names)
    return np.asarray(np.array([how(str(name)) for name in distinct])[codes])


def _number_in_name(name: str) -> int:
    digits = re.findall(r"\d{1,9}", re.sub(r"\.\w*$", "", name), re.ASCII)
    return int(digits[-1]) if digits else -1


def _refuse_conflicts(
    columns: Columns, override: Override, keys: list[str], rows: Rows
) -> None:
    """Refuse a table in which a row that was not used contradicts one that was."""
    table = override.table
    used = np.isin(np.arange(len(table)), rows)
    key = labels(*(_key_pair(columns, table, name)[1] for name in keys))
    values = table.columns.intersection([*SOURCE, *RECEIVER, *SPREAD, "delay", "line"])
    whole = labels(key, *(table[name] for name in values))
    conflicting = np.isin(key, key[used]) & ~np.isin(whole, whole[used])
    if conflicting.any():
        row = int(conflicting.argmax())
        where = ", ".join(f"{name} {table[name].iloc[row]}" for name in keys)
        raise InputError(
            f"{override.name} has rows that differ for {where}. Keep one, or add file "
            "and channel columns to tell them apart."
        )


def _by_count(columns: Columns, override: Override) -> Rows:
    """Without keys, the number of rows says what each stands for."""
    table = override.table
    shot = labels(columns["line"], columns["shot"])
    of_receivers = table.columns.isin([*RECEIVER, "channel", "component"]).any()
    of_sources = table.columns.isin([*SOURCE, *SPREAD, "shot"]).any()
    choices = [np.arange(len(shot))]
    if not of_receivers:
        choices += [shot, columns["part"]]
    elif not of_sources and np.ptp(np.bincount(shot)) == 0:
        choices.append(count_within(shot))
    if len(table) == 1 and not table.columns.isin(_KEYS).any():
        return np.zeros(len(shot), dtype=int)
    for rows in choices:
        if rows.max() + 1 == len(table):
            return rows
    if of_receivers and shot.max() and _is_one_spread(table, shot):
        return count_within(shot)
    raise InputError(
        f"{override.name} has {len(table)} rows, but there are {shot.max() + 1} shots "
        f"and {len(shot)} traces. Give one row a trace, a shot or a channel, or add a "
        "file column."
    )


def _is_one_spread(table: pd.DataFrame, shot: Rows) -> bool:
    """Whether the table is of one shot that every record repeats."""
    sources = table[table.columns.intersection([*SOURCE, "shot"])]
    return bool(
        (np.bincount(shot) == len(table)).all() and sources.nunique().le(1).all()
    )


def _lay_out_spread(columns: Columns) -> None:
    if "receiver_spacing" not in columns:
        raise InputError(
            "The first receiver's position needs receiver_spacing too (--spacing on "
            "the command line)."
        )
    first, spacing = columns.pop("first_receiver_x", 0.0), columns.pop(SPREAD[1])
    if (spacing == 0).any():
        raise InputError("receiver_spacing is 0. Give the distance between receivers.")
    channel = pd.Series(columns["channel"])
    lowest = channel.min()
    if channel.is_unique:  # numbered through the survey, not within each shot
        lowest = channel.groupby([columns["line"], columns["shot"]]).transform("min")
    place = _geophones_before(columns, (channel - lowest).to_numpy())
    _assign(columns, "receiver_x", first + spacing * place)


def _geophones_before(columns: Columns, channels_before: Rows) -> Rows:
    """Auxiliary channels and a geophone's other components take no place."""
    names = components_of(columns)
    sensors = sensors_among(names)
    if len(sensors) == 1 and AUXILIARY not in names:
        return channels_before
    order = np.argsort(channels_before, kind="stable")
    kind = np.where(names == DEAD, sensors[0], names)
    place = np.empty(len(order))
    place[order] = count_within(labels(columns["line"], columns["shot"], kind)[order])
    return place


def _drape(columns: Columns, override: Override) -> None:
    """Put sources and receivers on a profile of elevation against x."""
    profile = override.table[["x", "z"]].dropna().groupby("x")["z"].mean()
    if len(profile) < 2:
        raise InputError(f"{override.name} needs two or more points of topography.")
    x, z = profile.index.to_numpy(), profile.to_numpy()
    for owner in ENDS:
        columns[f"{owner}_z"] = np.interp(columns[f"{owner}_x"], x, z)
    places = np.concatenate([columns["source_x"], columns["receiver_x"]])
    beyond = np.maximum(x[0] - places, places - x[-1])
    if (beyond > 2 * np.median(np.diff(x))).any():
        warn(
            f"{override.name} covers x from {x[0]:g} to {x[-1]:g} m. Points up to "
            f"{np.nanmax(beyond):g} m beyond were given the elevation of its ends."
        )
