"""Dispersion curves in tables, as people keep them."""

import os
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._curves import MOST_MODES, curve_of_modes, pick_fields
from .._errors import InputError
from .._results import labelled, provenance
from .._tables import Column, read_table
from ._geopsy import read_geopsy_curve
from ._verdicts import stated_verdict

_ORDER = ["frequency", "velocity", "uncertainty"]
_VELOCITIES = ("phase velocity", "c", "v", "vr", "vel", "vph", "phase vel")
_ERRORS = ("error", "err", "std", "sigma", "stddev", "standard deviation", "sd")
_COLUMNS = [
    Column("frequency", "frequency", ("f", "freq"), required=False),
    Column("period", "time", required=False),
    Column("wavelength", "length", ("lambda", "λ"), required=False),
    Column("velocity", "velocity", _VELOCITIES, gaps=True),
    Column(
        "uncertainty",
        "velocity",
        (*_ERRORS, *(f"velocity {name}" for name in ("uncertainty", *_ERRORS))),
        required=False,
        percent_of="velocity",
    ),
    Column("mode", "integer", ("mode number", "mode no"), required=False),
]
# A curve that stays below this is in km/s, or is slowness.
_LEAST_VELOCITY = 20


def read_curve_table(source: Any) -> xr.Dataset:
    """One curve from a table, or else from Geopsy's text of frequency and slowness."""
    is_file = isinstance(source, (str, os.PathLike))
    try:
        read = _curve(source, str(source) if is_file else "curve")
        return read.assign_attrs(stated_verdict(source))
    except InputError:
        with suppress(InputError):
            curve = read_geopsy_curve(source) if is_file else None
            if curve is not None and not curve["velocity"].max() < _LEAST_VELOCITY:
                return curve
        raise


def _curve(source: Any, name: str) -> xr.Dataset:
    table = read_table(source, _COLUMNS, order=[_ORDER[:2], _ORDER], what=name)
    if table["velocity"].max() < _LEAST_VELOCITY:
        raise InputError(
            f"{name}: velocity is at most {table['velocity'].max():g} m/s. State its "
            "unit in the header, as in 'velocity (km/s)'. For slowness, use "
            "sb.formats.read_geopsy_curve."
        )
    table = table.assign(frequency=_frequency(table, name))
    table = table[table["frequency"].notna() | table["velocity"].notna()]
    is_usable = table["frequency"].between(0, np.inf, inclusive="neither")
    if not is_usable.all():
        row = is_usable.idxmin() + 1
        raise InputError(f"{name}: data row {row} has no positive frequency.")
    points = table.reindex(columns=_ORDER).set_index("frequency")
    if "mode" in table and (table["mode"] != 0).any():
        return _modes(points, table["mode"].to_numpy(), name)
    fields = pick_fields("frequency", points["velocity"], points["uncertainty"])
    frequency = labelled("frequency", points.index, "Hz", "frequency")
    return xr.Dataset(fields, {"frequency": frequency}, provenance({}))


def _frequency(table: pd.DataFrame, name: str) -> Any:
    if "frequency" in table:
        return table["frequency"]
    if "period" in table:
        return 1 / table["period"]
    if "wavelength" in table:
        return table["velocity"] / table["wavelength"]
    raise InputError(f"{name} needs a column named frequency, period or wavelength.")


def _modes(points: pd.DataFrame, mode: Any, name: str) -> xr.Dataset:
    if mode.min() != 0 or mode.max() >= MOST_MODES:
        raise InputError(
            f"{name}: every row needs a mode from 0 to {MOST_MODES - 1}, and the "
            "fundamental must be there as mode 0."
        )
    modes = {int(number): points[mode == number] for number in np.unique(mode)}
    for number, rows in modes.items():
        if rows.index.has_duplicates:
            twice = rows.index[rows.index.duplicated()][0]
            raise InputError(f"{name}: mode {number} has {twice:g} Hz more than once.")
    return curve_of_modes(modes, "rayleigh")
