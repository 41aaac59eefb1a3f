"""A Vp section beside pyGIMLi's inversion of the same picks."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._errors import InputError
from .._results import labelled, provenance
from .._tables import Column, read_table
from ..refraction import tomography
from ..refraction._picks import pick_table, positions_of, with_map_positions
from ..refraction._sections import plane, read_off, seen
from ._data import to_data
from ._mesh import cell_centres
from ._peer import pygimli

_CELLS = [
    Column("x", "length", []),
    Column("z", "length", ["y", "elevation"]),
    Column("velocity", "velocity", ["vp", "v"]),
    Column("coverage", "length", [], required=False),
]


def cross_validate(
    picks: Any,
    section: xr.Dataset | xr.DataArray | None = None,
    *,
    result: Any = None,
    **options: Any,
) -> xr.Dataset:
    """Compare a Vp section with pyGIMLi's; `sb.plot.cross_validation` draws it.

    Parameters
    ----------
    picks : DataFrame, path or tomogram
        A tomogram stands for its own picks, and is then the section too.
    section : optional
        A tomogram, or vp on (station, depth) or (depth, x) as from `sb.wd.transform`.
        By default the picks are inverted with `sb.refraction.tomography`.
    result : optional
        pyGIMLi's result, in place of running it: a TravelTimeManager, a mesh with
        velocity and coverage, its .bms or .vtk file, the folder that `saveResult`
        wrote, or a table of the cells' x, y, velocity and coverage.
    **options
        For `TravelTimeManager.invert`, such as lam, zWeight or paraMaxCellSize. It is
        given the same errors as the tomogram.

    Returns
    -------
    Dataset
        On pyGIMLi's cells: vp, vp_pygimli, their relative difference, and compared,
        where both have coverage. Over those: median_difference (in size), bias and
        correlation (of the logarithms). Also chi2 and chi2_pygimli, where known.
    """
    if result is not None and options:
        raise InputError(f"{', '.join(options)} cannot change a finished result.")
    if result is None:
        pygimli()
    if section is None:
        is_tomogram = isinstance(picks, xr.Dataset) and "vp" in picks
        section = picks if is_tomogram else tomography(picks)
    table = pick_table(picks)
    named = section.rename("vp") if isinstance(section, xr.DataArray) else section
    line = with_map_positions(xr.Dataset(coords={"x": [0.0, 100.0]}), table)
    ours = plane(named, beside=line)
    if "vp" not in ours:
        raise InputError("section has no vp to compare.")
    fit = section if isinstance(section, xr.Dataset) else xr.Dataset()
    if "time" in fit and np.array_equal(fit["time"], table["time"], equal_nan=True):
        table["error"] = fit["error"].values
    if result is None:
        result, options = _invert(table, options)
    cells, their_chi2 = _cells_of(result)
    x, z, theirs = (cells[name].to_numpy() for name in ("x", "z", "velocity"))
    sensors = pd.DataFrame(positions_of(table).reshape(-1, 2)).groupby(0)[1].max()
    ground = np.interp(x, sensors.index, sensors)
    vp = read_off(ours, ours["vp"], x, z, ground)
    compared = (read_off(ours, seen(ours), x, z, ground) >= 0.5) & (vp * theirs > 0)
    compared &= np.asarray(cells.get("coverage", 1) > 0)
    if compared.sum() < 3:
        raise InputError(
            "The two sections cover no common ground. Both need the same x, and "
            "elevations on the same datum."
        )
    difference = vp / theirs - 1
    common = difference[compared]
    likeness = np.corrcoef(np.log([vp[compared], theirs[compared]]))[0, 1]
    fields = {
        "vp": ("cell", vp, "m/s", "SeisBridge Vp"),
        "vp_pygimli": ("cell", theirs, "m/s", "pyGIMLi Vp"),
        "difference": ("cell", difference, "1", "Vp over pyGIMLi's, less 1"),
        "compared": ("cell", compared, "", "covered by both"),
        "median_difference": ((), np.median(abs(common)), "1", "median |difference|"),
        "bias": ((), np.median(common), "1", "median difference"),
        "correlation": ((), likeness, "1", "correlation of ln Vp"),
        "chi2": ((), float(fit.get("chi2", np.nan)), "1", "SeisBridge's misfit"),
        "chi2_pygimli": ((), their_chi2, "1", "pyGIMLi's misfit"),
    }
    coords = {
        "x": labelled("cell", x, "m", "distance"),
        "z": labelled("cell", z, "m", "elevation"),
    }
    plain = (bool, int, float, str, list, tuple)
    return xr.Dataset(
        {name: labelled(*field) for name, field in fields.items()},
        coords,
        provenance({k: v for k, v in options.items() if isinstance(v, plain)}),
    )


def _invert(table: pd.DataFrame, options: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """pyGIMLi's own solver, on a mesh and from a gradient that suit the picks."""
    pg, data = pygimli(), to_data(table)
    ends = positions_of(table)
    distance = np.hypot(*(ends[:, :2] - ends[:, 2:]).T)
    speed = (distance / table["time"].where(table["time"] > 0))[distance > 0]
    options = {
        "secNodes": 2,
        "paraDepth": float(distance.max() / 3),
        "paraMaxCellSize": float((np.ptp(ends[:, ::2]) / 40) ** 2),
        "zWeight": 0.3,
        "vTop": float(speed.quantile(0.02)),
        "vBottom": float(3 * speed.quantile(0.98)),
        "verbose": False,
        **options,
    }
    manager = pygimli("physics.traveltime").TravelTimeManager(data)
    # On two cores pyGIMLi's default is no threads at all.
    manager.fop.setThreadCount(max(1, pg.core.threadCount()))
    manager.invert(**options)
    return manager, {**options, "pygimli": pg.__version__}


def _cells_of(result: Any) -> tuple[pd.DataFrame, float]:
    """x, z, velocity and perhaps coverage of pyGIMLi's cells, and its chi2 if known."""
    chi2 = np.nan
    if isinstance(result, (str, os.PathLike)):
        path = _result_file(Path(result))
        if (history := path.with_name("chi.txt")).is_file():
            steps = read_table(history, [Column("chi", "number", [])], order=["chi"])
            chi2 = float(steps["chi"].iloc[-1])
        result = _load_mesh(path) if path.suffix.lower() in (".bms", ".vtk") else path
    if hasattr(result, "paraDomain"):
        if result.inv.model is None or not len(result.inv.chi2History):
            raise InputError("The manager has no result yet. Call its invert first.")
        mesh, chi2 = result.paraDomain, float(result.inv.chi2History[-1])
        found = {
            "velocity": result.paraModel(result.velocity),
            "coverage": result.paraModel(result.rayCoverage()),
        }
    elif hasattr(result, "cellCenters"):
        mesh = result
        names = {name.lower(): name for name in mesh.dataKeys()}
        names.setdefault("velocity", names.get("vp", ""))
        found = {k: mesh[names[k]] for k in ("velocity", "coverage") if names.get(k)}
        if "velocity" not in found:
            raise InputError('The mesh has no cell data named "velocity".')
    else:
        return read_table(result, _CELLS, what="result"), chi2
    x, z = cell_centres(mesh).T
    columns = {name: np.array(values) for name, values in found.items()}
    return pd.DataFrame({"x": x, "z": z, **columns}), chi2


def _result_file(path: Path) -> Path:
    if not path.is_dir():
        return path
    for pattern in ("velocity-pd.bms", "*/velocity-pd.bms", "model.csv", "*.bms"):
        if len(found := list(path.glob(pattern))) == 1:
            return found[0]
    raise InputError(f"{path} holds no single pyGIMLi result. Name its .bms file.")


def _load_mesh(path: Path) -> Any:
    if not path.is_file():
        raise InputError(f"There is no file {path}.")
    try:
        return pygimli().Mesh(str(path))
    except (RuntimeError, MemoryError):
        raise InputError(f"pyGIMLi cannot read {path} as a mesh.") from None
