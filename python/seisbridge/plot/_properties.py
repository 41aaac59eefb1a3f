"""Vp and Q against depth, from a fit of the records."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._results import require_fields
from ._axes import axes, plain_ticks
from ._verdicts import mark_verdict


def vp_profile(
    profile: xr.Dataset, *, truth: xr.Dataset | None = None, ax: Axes | None = None
) -> Axes:
    """Vp with its 90% band and the water table, grey where it rests on the prior."""
    ax = _property(profile, "vp", truth, ax)
    shown = profile["depth"] <= 1.2 * profile["depth_of_investigation"]
    ax.set(xlabel="Vp (m/s)", xlim=(0, 1.1 * float(profile["vp_high"][shown].max())))
    if np.isfinite(table := float(profile["water_table"])):
        band = float(profile["water_table_low"]), float(profile["water_table_high"])
        ax.axhspan(*band, color="C9", alpha=0.15, lw=0)
        ax.axhline(table, color="C9", label="Water table")
    ax.set_title(water_summary(profile).replace(", ", "\n"), fontsize="medium")
    ax.legend(loc="lower left", fontsize="small")
    return ax


def q_profile(
    profile: xr.Dataset, *, truth: xr.Dataset | None = None, ax: Axes | None = None
) -> Axes:
    """Qs with its 90% band, grey where it rests on the prior."""
    ax = _property(profile, "qs", truth, ax)
    ax.set(xlabel="Qs", xscale="log", xlim=(2, max(100, 2 * profile["qs"].max())))
    plain_ticks(ax.xaxis, (1, 3))
    return ax


def water_summary(profile: xr.Dataset) -> str:
    """The water table with its band, or that none was seen."""
    depth, low, high = (
        float(profile[f"water_table{part}"]) for part in ("", "_low", "_high")
    )
    if np.isnan(depth):
        return "No water table seen"
    if low == high:
        return f"Water table {depth:.3g} m, as given"
    flag = "" if profile["water_table_resolved"] else ", not resolved"
    return f"Water table {depth:.3g} m, 90% band {low:.2g} to {high:.3g} m{flag}"


def _property(
    profile: xr.Dataset, name: str, truth: xr.Dataset | None, ax: Axes | None
) -> Axes:
    fields = [name, f"{name}_resolved", "water_table"]
    require_fields(profile, fields, "profile", "sb.masw.invert_records")
    ax = axes(ax, (3.6, 6))
    depth, resolved = profile["depth"].values, profile[f"{name}_resolved"].values
    band = profile[f"{name}_low"], profile[f"{name}_high"]
    ax.fill_betweenx(depth, *band, color="0.5", alpha=0.15, lw=0)
    ax.plot(profile[name], depth, color="0.55", lw=1, label="Prior")
    ax.fill_betweenx(depth, *band, where=resolved, color="C0", alpha=0.25, lw=0)
    ax.plot(profile[name].where(resolved), depth, color="C0", lw=2, label="Measured")
    if truth is not None and name in truth:
        ax.plot(truth[name], truth["depth"], "--", color="C3", label="Truth")
    ax.set(ylabel="Depth (m)", ylim=(depth[-1], 0))
    mark_verdict(ax, profile, place="top right")
    ax.legend(loc="lower left", fontsize="small")
    return ax
