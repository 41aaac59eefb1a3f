"""Dispersion curves as Datasets: their fields, and their modes."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ._results import labelled, provenance

MOST_MODES = 100
_PICKS = ("velocity", "uncertainty")
# Frequencies kept beyond the picks, as a factor, to show why they end.
_MARGIN = 1.5


def pick_fields(dims: Any, velocity: Any, uncertainty: Any) -> dict[str, xr.Variable]:
    return {
        "velocity": labelled(dims, velocity, "m/s", "phase velocity"),
        "uncertainty": labelled(dims, uncertainty, "m/s", "standard deviation"),
    }


def higher_fields(
    dims: tuple[str, ...], modes: Any, velocity: Any, uncertainty: Any
) -> dict[str, xr.Variable]:
    """The picks of the higher `modes` on (mode, *dims), and that coordinate."""
    fields = pick_fields(("mode", *dims), velocity, uncertainty)
    return {
        "mode": labelled("mode", modes, "", "mode number"),
        **{f"higher_{name}": values for name, values in fields.items()},
    }


def reason_field(dims: Any, gaps: Any, what: str = "pick") -> xr.Variable:
    """C#'s names of gaps as plain words; empty where there is a pick."""
    names, inverse = np.unique(gaps, return_inverse=True)
    words = np.array([n.replace("-", " ") * (n != "none") for n in names], dtype=object)
    reasons = words[inverse].reshape(np.shape(gaps))
    return labelled(dims, reasons, "", f"why there is no {what}")


def around_picks(curves: xr.Dataset) -> xr.Dataset:
    """Leave out the frequencies that are far from every pick."""
    frequency = curves["frequency"].values
    is_picked = np.zeros(len(frequency), dtype=bool)
    for name in {"velocity", "higher_velocity"} & set(curves.data_vars):
        is_picked |= np.isfinite(curves[name].values.reshape(-1, len(frequency))).any(0)
    if not is_picked.any():
        return curves
    low, high = frequency[is_picked][[0, -1]]
    return curves.sel(frequency=slice(low / _MARGIN, high * _MARGIN))


def higher_modes(curve: xr.Dataset) -> dict[int, xr.Dataset]:
    """Each higher mode by its number, as a curve of its own."""
    if "higher_velocity" not in curve:
        return {}
    names = {f"higher_{name}": name for name in _PICKS if f"higher_{name}" in curve}
    higher = curve[list(names)].rename(names)
    if "mode" not in higher.dims:
        higher = higher.expand_dims("mode")
    numbers = higher["mode"].values + ("mode" not in higher.coords)
    return {int(n): higher.isel(mode=at, drop=True) for at, n in enumerate(numbers)}


def curve_of_modes(points: dict[int, pd.DataFrame], wave: str) -> xr.Dataset:
    """From each mode's velocity and uncertainty, indexed by frequency."""
    frequency = np.unique(np.concatenate([table.index for table in points.values()]))
    values = np.full((2, max(points) + 1, len(frequency)), np.nan)
    for mode, table in points.items():
        values[:, mode] = table.reindex(frequency).to_numpy().T
    fields = pick_fields("frequency", *values[:, 0])
    if higher := range(1, max(points) + 1):
        fields |= higher_fields(("frequency",), higher, *values[:, 1:])
    coords = {"frequency": labelled("frequency", frequency, "Hz", "frequency")}
    return xr.Dataset(fields, coords, provenance({}, wave=wave))
