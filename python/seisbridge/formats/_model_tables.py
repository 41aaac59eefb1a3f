"""Layered models in tables, as people keep them."""

import os
import re
from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError
from .._files import PathLike
from .._tables import Column, read_table
from .._tables.cells import Sheet, read_sheets
from ._geopsy import is_geopsy_model, read_geopsy_model
from ._layers import checked_model
from ._verdicts import stated_verdict

_ORDER = ["thickness", "vp", "vs", "density"]
_COLUMNS = [
    Column("thickness", "length", ("h", "thk", "thick", "layer thickness"), False),
    Column("top", "length", ("top depth", "depth top", "depth to top", "from"), False),
    Column("bottom", "length", ("bottom depth", "depth to bottom", "base"), False),
    Column("depth", "length", required=False),
    Column("vp", "velocity", ("p velocity", "p wave velocity", "alpha")),
    Column(
        "vs",
        "velocity",
        ("s velocity", "s wave velocity", "shear wave velocity", "beta"),
    ),
    Column("density", "density", ("rho", "ρ", "dens", "bulk density")),
]
_ENDLESS = re.compile(r"\+?inf(inity|inite)?|∞|half[- ]?space", re.IGNORECASE)
# Below these, a number with no unit is in km/s or g/cm³.
_LEAST = {"vs": (10, "m/s", "km/s"), "density": (100, "kg/m³", "g/cm3")}


def read_model(source: pd.DataFrame | PathLike) -> pd.DataFrame:
    """Read a layered model from a CSV, text or xlsx table, or from Geopsy's text.

    The table has one row a layer, the half-space last, with vp, vs, density and one of
    thickness, top or bottom. A column named depth holds tops if it starts at 0, and
    otherwise bottoms. With no header the order is thickness, vp, vs, density.

    Returns
    -------
    DataFrame
        thickness (m; 0 for the half-space), vp, vs (m/s) and density (kg/m³), ready
        for `sb.dispersion.phase_velocity(frequency, **model)`. Its attrs hold the
        source's verdict, if it states one.

    Examples
    --------
    >>> layers = {"top": [0, 5], "vp": [400, 900], "vs": [200, 450], "rho (g/cm3)": 2}
    >>> read_model(pd.DataFrame(layers)).to_numpy()[0].tolist()
    [5.0, 400.0, 200.0, 2000.0]
    """
    model = _read(source)
    model.attrs.update(stated_verdict(source).items())
    return model


def _read(source: pd.DataFrame | PathLike) -> pd.DataFrame:
    if not isinstance(source, (str, os.PathLike)):
        if isinstance(source, pd.DataFrame):
            source = source.replace(np.inf, np.nan)
        return _layers(source, "model")
    errors = []
    sheets = read_sheets(source)
    for sheet in sheets:
        try:
            return _layers(_with_finite_half_space(sheet), sheet.name)
        except InputError as error:
            errors.append(error)
    if is_geopsy_model(sheets[0]):
        return read_geopsy_model(source)
    raise errors[0]


def _with_finite_half_space(sheet: Sheet) -> Sheet:
    """An "inf" or "half-space" in place of a number becomes a missing value."""
    rows = [
        row._replace(cells=["nan" if _ENDLESS.fullmatch(c) else c for c in row.cells])
        for row in sheet.rows
    ]
    return sheet._replace(rows=rows)


def _layers(source: Any, name: str) -> pd.DataFrame:
    table = read_table(source, _COLUMNS, order=_ORDER, what=name)
    for column, (least, unit, likely) in _LEAST.items():
        if 0 < table[column].max() < least:
            raise InputError(
                f"{name}: {column} is at most {table[column].max():g} {unit}. State "
                f"its unit in the header, as in '{column} ({likely})'."
            )
    return checked_model(
        table.assign(thickness=_thickness(table, name))[_ORDER].copy(), name
    )


def _thickness(table: pd.DataFrame, name: str) -> Any:
    if "thickness" in table:
        return table["thickness"]
    if "depth" in table and not {"top", "bottom"} & set(table):
        table = table.rename(
            columns={"depth": "bottom" if table["depth"][0] else "top"}
        )
    if "top" in table:
        if table["top"][0] != 0:
            raise InputError(f"{name}: the first top must be at a depth of 0.")
        return np.diff(table["top"], append=np.nan)
    if "bottom" in table:
        return np.diff(table["bottom"], prepend=0)
    raise InputError(f"{name} needs a column named thickness, top or bottom.")
