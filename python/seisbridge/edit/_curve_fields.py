"""A curve, or a line of curves, as tables on (mode, station, frequency), and back."""

from typing import Any

import numpy as np
import xarray as xr

from .._curves import higher_fields, higher_modes, pick_fields
from .._errors import InputError
from .._results import require_fields
from ._history import Floats

_NAMES = ("velocity", "uncertainty")
_KEYED_MODES = 10
_REMOVED = "removed by hand"


def check_curve(curve: xr.Dataset) -> None:
    require_fields(curve, ["frequency", "velocity"], "curve", "sb.masw.pick")
    if set(curve["velocity"].dims) - {"station"} != {"frequency"}:
        raise InputError(
            f"The curve's velocity is on {curve['velocity'].dims}; it must be on "
            "frequency, or on station and frequency."
        )
    if "higher_velocity" in curve and "mode" not in curve["higher_velocity"].dims:
        raise InputError("Give the curve with all its modes, not one selected mode.")


def own_mode(curve: xr.Dataset) -> int:
    """The mode that `velocity` holds."""
    return int(curve.attrs.get("mode", 0))


def mode_tables(curve: xr.Dataset) -> Floats:
    """Velocity and uncertainty, as (2, mode number, [station,] frequency)."""
    dims, velocity = _dims(curve), curve["velocity"]
    modes = {**higher_modes(curve), own_mode(curve): curve}
    count = max(_KEYED_MODES - 1, *modes) + 1
    tables = np.full((2, count, *velocity.transpose(*dims).shape), np.nan)
    for number, mode in modes.items():
        for table, name in zip(tables, _NAMES):
            if name in mode:
                table[number] = mode[name].broadcast_like(velocity).transpose(*dims)
    return tables


def on_frequencies(curve: xr.Dataset, frequency: Floats) -> xr.Dataset:
    """The curve with more frequencies, at which it has no pick."""
    fills: dict[str, Any] = {"reason": "beyond the curve"}
    if "gap" in curve:
        curve = curve.assign(gap=curve["gap"].copy())
        fills["gap"] = _gap_code(curve["gap"].attrs, fills["reason"])
    wider = curve.reindex(frequency=frequency, fill_value=fills)
    wider["frequency"].attrs = dict(curve["frequency"].attrs)
    return wider


def with_tables(curve: xr.Dataset, tables: Floats) -> xr.Dataset:
    """A copy of the curve that holds `tables`, and says where picks were removed."""
    dims, own = _dims(curve), own_mode(curve)
    edited = curve.drop_dims("mode", errors="ignore").copy(deep=True)
    edited = edited.assign(pick_fields(dims, *tables[:, own]))
    is_used = np.isfinite(tables[0]).reshape(tables.shape[1], -1).any(axis=1)
    if higher := [mode for mode in np.flatnonzero(is_used) if mode != own]:
        edited = edited.assign(higher_fields(dims, higher, *tables[:, higher]))
    before, now = curve["velocity"].notnull(), edited["velocity"].notnull()
    if "gap" in edited:
        removed = _gap_code(edited["gap"].attrs, _REMOVED)
        _mark(
            edited, "gap", before, now, _gap_code(edited["gap"].attrs, "none"), removed
        )
    if "reason" in edited:
        if "frequency" not in edited["reason"].dims:
            before, now = before.any("frequency"), now.any("frequency")
        _mark(edited, "reason", before, now, "", _REMOVED)
    return edited.assign_attrs(labels="edited")


def _dims(curve: xr.Dataset) -> tuple[str, ...]:
    return ("station", "frequency")[-curve["velocity"].ndim :]


def _gap_code(attrs: dict[Any, Any], meaning: str) -> np.int8:
    """The flag for `meaning`, which is added to the attributes if it is new."""
    word = meaning.replace(" ", "_")
    words = list(dict.fromkeys([*attrs.get("flag_meanings", "none").split(), word]))
    attrs["flag_meanings"] = " ".join(words)
    attrs["flag_values"] = np.arange(len(words), dtype=np.int8)
    return np.int8(words.index(word))


def _mark(
    curve: xr.Dataset, name: str, before: Any, now: Any, picked: Any, removed: Any
) -> None:
    field = curve[name]
    values = np.array(field, dtype=object if isinstance(picked, str) else None)
    values[now.transpose(*field.dims).values] = picked
    values[(before & ~now).transpose(*field.dims).values] = removed
    curve[name] = (field.dims, values, field.attrs)
