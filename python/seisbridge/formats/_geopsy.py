"""Geopsy's text formats for layered models and dispersion curves."""

import re
from collections.abc import Sequence
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd
import xarray as xr

from .._curves import MOST_MODES, curve_of_modes, higher_modes
from .._errors import InputError
from .._files import PathLike, replacing
from .._results import require_fields
from .._tables import Column, read_table
from .._tables.cells import Row, Sheet, read_sheets
from .._tables.numbers import is_number
from ._layers import checked_model
from ._verdicts import stated_verdict, verdict_comments

Item = TypeVar("Item")

_LAYER = [
    Column("thickness", "length", ("h",), gaps=True),
    Column("vp", "velocity"),
    Column("vs", "velocity"),
    Column("density", "density", ("rho",)),
]
_POINT = [
    Column("frequency", "frequency", ("f", "freq", "x")),
    Column("slowness", "slowness", ("mean", "y")),
    Column("deviation", "slowness", ("stddev", "std", "logstd"), required=False),
    Column("valid", required=False),
]
_POINT_ORDER = ["frequency", "slowness", "deviation", "weight", "valid"]
_WAVE = re.compile(r"\d+\s+(rayleigh|love)\s+(\w+)\s+mode", re.IGNORECASE)
_MODE = re.compile(r"mode\s+(\d{1,9})\b", re.IGNORECASE)


def read_geopsy_model(path: PathLike, *, index: int | None = None) -> pd.DataFrame:
    """Read a layered model: thickness (m), vp, vs (m/s) and density (kg/m³).

    The last row is the half-space. `index`, from 0, chooses among several models in
    one file. Quality factors are left out.
    """
    sheet = read_sheets(path)[0]
    rows = [row for row in sheet.rows if not row.is_comment and _has_number(row)]
    starts = [at for at, row in enumerate(rows) if sum(map(bool, row.cells)) == 1]
    if not is_geopsy_model(sheet):
        raise InputError(
            f"{path} is not a Geopsy model, which starts with its number of layers."
        )
    start, stop = _choose(list(zip(starts, [*starts[1:], None])), index, path, "models")
    count, *layers = rows[start:stop]
    stated = "".join(count.cells)
    if not layers or stated.lstrip("0") != str(len(layers)):
        raise InputError(
            f"{path}, line {count.number}: the model should have {stated[:20]} "
            f"layers, but {len(layers)} follow."
        )
    if sheet.delimiter == " ":  # only some layers may have quality factors
        layers = [row._replace(cells=row.cells[:4]) for row in layers]
    order = [*(column.name for column in _LAYER), "..."]
    model = read_table(sheet._replace(rows=layers), _LAYER, order=order)
    model = checked_model(model, str(path))
    model.attrs.update(stated_verdict(path).items())
    return model


def is_geopsy_model(sheet: Sheet) -> bool:
    """Whether the first row with a number holds nothing else: the count of layers."""
    rows = (row for row in sheet.rows if not row.is_comment and _has_number(row))
    return next((sum(map(bool, row.cells)) == 1 for row in rows), False)


def write_geopsy_model(model: Any, path: PathLike) -> None:
    """Write a table of thickness, vp, vs and density, half-space last, for gpdc.

    A verdict in its attrs or columns is kept as a comment.
    """
    layers = checked_model(read_table(model, _LAYER, what="model"), "model")
    lines = [*verdict_comments(model), str(len(layers)), *_lines(layers.to_numpy())]
    _write(lines, path)


def read_geopsy_curve(
    path: PathLike, *, wave: str | None = None, index: int | None = None
) -> xr.Dataset:
    """Read frequency and slowness, as gpdc prints them or Dinver loads them.

    Returns velocity and uncertainty (frequency) in m/s, with higher_velocity and
    higher_uncertainty (mode, frequency) if there are higher modes; NaN where the file
    gives none. A third column is the deviation: a factor if 1 or more, else in s/m.
    `wave` ("rayleigh" or "love") and `index` choose among several curves in one file.
    """
    if wave not in (None, "rayleigh", "love"):
        raise InputError(f"wave must be 'rayleigh' or 'love', not {wave!r}.")
    sheet = read_sheets(path)[0]
    curves = [
        curve for curve in _split_curves(sheet) if curve[0] in (wave or curve[0], "")
    ]
    if not curves:
        raise InputError(f"{path} holds no {wave or 'dispersion'} curve.")
    if len({name for name, _ in curves}) > 1:
        raise InputError(f"{path} holds Rayleigh and Love curves. Choose with wave=.")
    stated, modes = _choose(curves, index, path, "curves")
    points = {mode: _points(sheet._replace(rows=rows)) for mode, rows in modes.items()}
    curve = curve_of_modes(points, stated or wave or "rayleigh")
    return curve.assign_attrs(stated_verdict(path))


def write_geopsy_curve(
    curve: xr.Dataset,
    path: PathLike,
    *,
    deviation: Literal["factor", "slowness", "none"] = "factor",
) -> None:
    """Write each mode of one curve as frequency, slowness and its deviation.

    The deviation is a "factor" for Geopsy 3 or in s/m ("slowness") for Geopsy 2.
    With "none", or where a mode has no uncertainty, there are two columns, as in gpdc.
    The curve's verdict is kept as a comment.
    """
    if deviation not in ("factor", "slowness", "none"):
        raise InputError(f"deviation is {deviation!r}: use factor, slowness or none.")
    require_fields(curve, ["frequency", "velocity"], "curve", "sb.masw.pick")
    if curve["velocity"].dims != ("frequency",):
        raise InputError("curve must be one curve. Select a station with .isel().")
    curves = {0: curve, **higher_modes(curve)}
    modes = {mode: _rows(each, deviation) for mode, each in curves.items()}
    modes = {mode: rows for mode, rows in modes.items() if len(rows)}
    if not modes:
        raise InputError("curve has no velocities, only NaN.")
    wave = "Love" if str(curve.attrs.get("wave")).lower() == "love" else "Rayleigh"
    lines = [*verdict_comments(curve), f"# {len(modes)} {wave} dispersion mode(s)"]
    for mode, rows in modes.items():
        lines += [f"# Mode {mode}", *_lines(rows)]
    _write(lines, path)


def _has_number(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _choose(items: Sequence[Item], index: int | None, path: Any, what: str) -> Item:
    if index is None and len(items) == 1:
        return items[0]
    if index is None or not -len(items) <= index < len(items):
        raise InputError(
            f"{path} holds {len(items)} {what}. Choose one with index=, from 0 to "
            f"{len(items) - 1}."
        )
    return items[index]


def _split_curves(sheet: Sheet) -> list[tuple[str, dict[int, list[Row]]]]:
    """The wave type and the rows of each mode, for each curve in the file."""
    curves: list[tuple[str, dict[int, list[Row]]]] = [("", {})]
    mode = 0
    for row in sheet.rows:
        text = " ".join(row.cells).lstrip("# ")
        if heading := _WAVE.match(text):
            if heading[2].lower() != "dispersion":
                raise InputError(f"{sheet.name} holds {heading[2]}, not dispersion.")
            curves.append((heading[1].lower(), {}))
            mode = 0
        elif label := _MODE.match(text):
            mode = int(label[1])
            if mode >= MOST_MODES:
                raise InputError(f"{sheet.name} has mode {mode}; the limit is 99.")
            if mode in curves[-1][1]:
                curves.append((curves[-1][0], {}))
        elif not row.is_comment:
            curves[-1][1].setdefault(mode, []).append(row)
    numeric = [
        (wave, {mode: rows for mode, rows in modes.items() if _has_point(rows)})
        for wave, modes in curves
    ]
    return [(wave, modes) for wave, modes in numeric if modes]


def _has_point(rows: list[Row]) -> bool:
    return any(sum(map(is_number, row.cells)) > 1 for row in rows)


def _points(sheet: Sheet) -> pd.DataFrame:
    """Velocity and uncertainty, indexed by frequency."""
    table = read_table(sheet, _POINT, order=_POINT_ORDER)
    if "valid" in table:
        table = table[table["valid"] != 0]
    table = table.drop_duplicates().set_index("frequency")
    if not table["slowness"].between(1e-6, 1).all():
        raise InputError(
            f"{sheet.name}: the second column must be slowness in s/m, but holds "
            f"{table['slowness'].min():g} to {table['slowness'].max():g}."
        )
    if table.index.has_duplicates or (table.index <= 0).any():
        raise InputError(
            f"{sheet.name}: the frequencies of a mode must be positive and distinct. "
            "Start each mode with a line such as '# Mode 1'."
        )
    stated = table.get("deviation", table["slowness"] * np.nan)
    # Geopsy's factor is the mean of 1 + r and 1 / (1 - r), for a relative error r.
    from_factor = stated - np.hypot(stated - 1, 1)
    relative = from_factor.where(stated >= 1, stated / table["slowness"])
    velocity = 1 / table["slowness"]
    uncertainty = velocity * relative.where(relative > 0)
    return pd.DataFrame({"velocity": velocity, "uncertainty": uncertainty})


def _rows(curve: xr.Dataset, deviation: str) -> Any:
    velocity = curve["velocity"].to_numpy()
    if (velocity <= 0).any():
        raise InputError(f"curve has a velocity of {np.nanmin(velocity):g} m/s.")
    columns = [curve["frequency"].to_numpy(), 1 / velocity]
    if deviation != "none" and "uncertainty" in curve:
        relative = np.nan_to_num(curve["uncertainty"].to_numpy() / velocity)
        if deviation == "factor" and (relative >= 1).any():
            raise InputError(
                "An uncertainty as large as its velocity has no factor. "
                'Give deviation="slowness".'
            )
        if relative.any() and deviation == "factor":
            columns.append((1 + relative + 1 / (1 - relative)) / 2)
        elif relative.any():
            columns.append(relative / velocity)
    return np.column_stack(columns)[np.isfinite(velocity)]


def _lines(rows: Any) -> list[str]:
    return [" ".join(f"{value:.15g}" for value in row) for row in rows]


def _write(lines: list[str], path: PathLike) -> None:
    with replacing(path) as scratch:
        scratch.write_text("\n".join(lines) + "\n", encoding="utf-8")
