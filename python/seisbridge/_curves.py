"""Dispersion curves as Datasets: their fields, and their modes."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ._results import labelled, provenance

MOST_MODES = 100
_PICKS = ("velocity", "uncertainty")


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
