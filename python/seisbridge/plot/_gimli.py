"""The comparison with pyGIMLi."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.tri import Triangulation

from .._errors import InputError
from .._results import require_fields
from ._axes import plain_ticks


def cross_validation(
    comparison: xr.Dataset, *, ax: Sequence[Axes] | None = None
) -> Sequence[Axes]:
    """Both sections, their difference and a cross-plot; `ax` is four axes."""
    needed = ["vp", "vp_pygimli", "compared", "median_difference"]
    require_fields(comparison, needed, "comparison", "sb.gimli.cross_validate")
    if ax is None:
        figure = plt.figure(figsize=(12, 7), layout="constrained")
        layout: Any = [["a", "d"], ["b", "d"], ["c", "d"]]
        panels = figure.subplot_mosaic(layout, width_ratios=[2, 1])
        ax = [panels[name] for name in "abcd"]
    if np.shape(np.array(ax, dtype=object)) != (4,):
        raise InputError("ax must be four axes: three sections and a cross-plot.")
    cells = comparison.isel(cell=comparison["compared"].values)
    x, z = cells["x"].values, cells["z"].values
    triangles = Triangulation(x, z)
    # Long triangles bridge valleys and ground that no ray saw.
    spans = np.ptp(x[triangles.triangles], axis=1)
    triangles.set_mask(spans > max(6 * np.median(spans), np.ptp(x) / 15))
    both = np.concatenate([cells["vp"], cells["vp_pygimli"]])
    norm = LogNorm(*np.quantile(both, [0.01, 0.99]))
    for panel, name, field, misfit in (
        (ax[0], "SeisBridge", "vp", "chi2"),
        (ax[1], "pyGIMLi", "vp_pygimli", "chi2_pygimli"),
    ):
        drawn = panel.tripcolor(triangles, cells[field], norm=norm, shading="gouraud")
        bar = panel.figure.colorbar(drawn, ax=panel, label="Vp (m/s)", pad=0.02)
        plain_ticks(bar.ax.yaxis)
        chi2 = float(comparison[misfit])
        panel.set_title(name + (f", χ² {chi2:.2f}" if np.isfinite(chi2) else ""))
    style: dict[str, Any] = {"cmap": "RdBu_r", "vmin": -50, "vmax": 50}
    percent = 100 * cells["difference"]
    drawn = ax[2].tripcolor(triangles, percent, shading="gouraud", **style)
    ax[2].figure.colorbar(drawn, ax=ax[2], label="Difference (%)", pad=0.02)
    median, bias = (float(comparison[name]) for name in ("median_difference", "bias"))
    ax[2].set_title(f"Median difference {median:.1%}, bias {bias:+.1%}")
    ax[2].set_xlabel("Distance (m)")
    for panel in ax[:3]:
        panel.set_ylabel("Elevation (m)")
    ends = np.array([both.min(), both.max()])
    ax[3].fill_between(ends, 0.8 * ends, 1.2 * ends, color="0.88", label="± 20%")
    ax[3].loglog(cells["vp_pygimli"], cells["vp"], ".", ms=3)
    ax[3].plot(ends, ends, color="black", lw=0.8)
    ax[3].set(xlabel="pyGIMLi Vp (m/s)", ylabel="SeisBridge Vp (m/s)", aspect="equal")
    ax[3].set_title(f"Correlation {float(comparison['correlation']):.2f}")
    ax[3].legend(loc="upper left")
    plain_ticks(ax[3].xaxis)
    plain_ticks(ax[3].yaxis)
    return ax
