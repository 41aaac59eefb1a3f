"""Curves and known Vp as users give them, turned into what the inversions take."""

import os
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from .._curves import higher_modes
from .._errors import InputError
from .._files import PathLike
from .._results import require_fields
from .._runtime import as_numbers
from .._tables import Column, read_table
from ..formats._curve_tables import read_curve_table

CurveLike: TypeAlias = xr.Dataset | pd.DataFrame | PathLike
Poisson = float | tuple[float, float]

_VP_LOG = [Column("depth", "length"), Column("vp", "velocity", gaps=True)]
_START = [
    Column("depth", "length"),
    Column("vs", "velocity", gaps=True),
    Column("vp", "velocity", gaps=True, required=False),
]
_START_ORDERS = [["depth", "vs"], ["depth", "vs", "vp"]]


def read_curve(source: pd.DataFrame | PathLike) -> xr.Dataset:
    """Read a curve from a table of frequency, velocity and optionally uncertainty.

    The table is a CSV, text or xlsx file, a DataFrame, or Geopsy's dispersion text.
    Period or wavelength may stand for frequency. With a `mode` column, counted from 0,
    higher modes become `higher_velocity` and `higher_uncertainty`.
    """
    return read_curve_table(source)


def as_curves(given: CurveLike | Sequence[CurveLike]) -> list[xr.Dataset]:
    curves = []
    for curve in given if isinstance(given, (list, tuple)) else [given]:
        if isinstance(curve, (pd.DataFrame, str, os.PathLike)):
            curve = read_curve(curve)
        require_fields(curve, ["frequency", "velocity"], "curve", "sb.masw.pick")
        assert isinstance(curve, xr.Dataset)
        if curve["velocity"].dims != ("frequency",):
            raise InputError(
                f"The curve's velocity is on {curve['velocity'].dims}, not on "
                "frequency alone. Select one curve, or use sb.masw.invert_line."
            )
        curves.append(curve)
    if not curves:
        raise InputError("The list of curves is empty.")
    return curves


def observed_modes(curve: xr.Dataset, with_higher: bool | None) -> list[Any]:
    """C#'s ObservedMode for the curve itself, then for each of its higher modes."""
    own = curve["mode"] if "mode" in curve.coords and not curve["mode"].ndim else 0
    modes = [(curve.attrs.get("mode", own), curve)]
    if with_higher is None:
        with_higher = curve.attrs.get("labels") != "automatic"
    if with_higher:
        modes += higher_modes(curve).items()
    wave = curve.attrs.get("wave", "rayleigh")
    return [{"wave": wave, "mode": number, **_picks(mode)} for number, mode in modes]


def may_mix_modes(curve: xr.Dataset) -> bool:
    """Whether the picker says so. Of a curve that does not say, any doubt may."""
    return bool(curve.attrs.get("mixed_modes", curve.attrs.get("doubts")))


def _picks(curve: xr.Dataset) -> dict[str, Any]:
    velocity = curve["velocity"]
    uncertainty = curve.get("uncertainty", np.nan * velocity)
    return {
        "frequency": as_numbers("frequency", curve["frequency"]),
        "velocity": as_numbers("velocity", velocity),
        "uncertainty": as_numbers("uncertainty", uncertainty.broadcast_like(velocity)),
    }


def poisson_range(poisson: Poisson | None) -> Any:
    return (poisson, poisson) if np.isscalar(poisson) else poisson


def constraint_options(
    poisson: Poisson | None, interfaces: Any, **others: Any
) -> dict[str, Any]:
    """C#'s InversionOptions, where one number may stand for a range or a list."""
    depths = None if interfaces is None else np.atleast_1d(interfaces)
    return {"poisson": poisson_range(poisson), "interfaces": depths, **others}


def vp_log(given: Any, name: str) -> pd.DataFrame:
    """`depth` and `vp` from a number, a (depth, vp) pair, xarray or a table."""
    if isinstance(given, xr.Dataset):
        require_fields(given, ["vp"], name, "an inversion")
        given = given["vp"]
    if isinstance(given, xr.DataArray):
        if given.dims != ("depth",) or "depth" not in given.coords:
            raise InputError(f"{name} must be on depth alone, not on {given.dims}.")
        given = (given["depth"].values, given.values)
    elif isinstance(given, (int, float, np.number)):
        given = ([0.0], [given])
    if isinstance(given, (tuple, list)):
        given = _paired(given, "vp", name)
    table = read_table(given, _VP_LOG, order=["depth", "vp"], what=name)
    return table.sort_values("depth", kind="stable")


def start_profile(given: Any) -> pd.DataFrame:
    """`depth`, `vs` and any `vp` from a (depth, vs) pair, xarray or a table."""
    if isinstance(given, xr.DataArray):
        given = given.to_dataset(name="vs")
    if isinstance(given, xr.Dataset):
        require_fields(given, ["depth", "vs"], "start", "an inversion")
        if given["vs"].dims != ("depth",):
            raise InputError(f"start must be on depth alone, not {given['vs'].dims}.")
        given = {n: given[n].values for n in ("depth", "vs", "vp") if n in given}
    elif isinstance(given, (tuple, list)):
        given = _paired(given, "vs", "start")
    table = read_table(given, _START, order=_START_ORDERS, what="start")
    if "vp" in table and table["vp"].isna().all():
        table = table.drop(columns="vp")
    return table.sort_values("depth", kind="stable")


def _paired(given: Sequence[Any], velocity: str, name: str) -> dict[str, Any]:
    if len(given) != 2 or np.shape(given[0]) != np.shape(given[1]):
        raise InputError(f"{name} must be (depths, velocities), of equal length.")
    return dict(zip(("depth", velocity), map(np.atleast_1d, given)))
