"""Picks, traveltime curves, residuals and sections in elevation."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, ListedColormap, LogNorm, Normalize

from .. import refraction
from .._errors import InputError
from .._geometry import cell_edges
from .._results import require_fields
from .._survey import Survey
from ..refraction._picks import pick_table, positions_of, shot_index
from ..refraction._sections import plane, seen
from ..refraction._traces import picked_traces, rows_of_traces, traces_of
from ._axes import axes, caption, colour_bar, literal, plain_ticks
from ._records import gather, rows_of_shot, trace_positions
from ._verdicts import mark_verdict

_MOST_RAYS = 400
_LOGARITHMIC = (
    "vp",
    "vs",
    "vs_odd",
    "vs_even",
    "vs_start",
    "shear_modulus",
    "bulk_modulus",
    "young_modulus",
)
_CENTRES = {"anisotropy": 1.0, "pattern": 0.0, "recovered": 0.0}
_MAPS = {
    "inverse_q": "magma_r",
    "qs": "magma",
    "vp_vs": "cividis",
    "poisson": "cividis",
}


def first_breaks(
    survey: Survey, picks: Any, *, shot: int = 0, ax: Axes | None = None
) -> Axes:
    """One shot, counted from 0, with its picks ± their errors.

    Of several components, the one that was picked is shown.
    """
    every = pick_table(picks).reset_index(drop=True)
    survey = picked_traces(survey, picks if isinstance(picks, pd.DataFrame) else every)
    rows = rows_of_shot(survey, shot)
    record, table = survey[rows], every.reindex(_rows(every, survey)[rows])
    time = (table["time"] + table.get("shift", 0.0)).to_numpy()
    times = None
    if np.isfinite(time).any():
        first, last = np.nanmin(time), np.nanmax(time)
        span = max(last - first, 20 * survey.dt)
        times = (first - 0.15 * span, last + 0.5 * span)
        record = record.with_data(_around_picks(record, time, span))
    ax = gather(record, times=times, ax=ax)
    error = table["error"].fillna(0).to_numpy()
    if times:
        place = trace_positions(record)[0]
        ax.errorbar(place, time, error, fmt=".", color="C3", lw=0.8)
    mark_verdict(ax, every)
    return ax


def _rows(picks: pd.DataFrame, survey: Survey) -> Any:
    """Each trace's row. A table as long as the survey may have other positions."""
    if len(picks) == len(survey) and (traces_of(picks, survey.geometry) < 0).any():
        return np.arange(len(picks))
    return rows_of_traces(picks, survey.geometry)


def _around_picks(record: Survey, picked: Any, span: float) -> Any:
    """Each trace clipped at the size of its first arrival, which is faint."""
    time = record.delay[:, None] + record.dt * np.arange(record.data.shape[1])
    after = time - np.nan_to_num(picked, nan=np.nanmax(picked))[:, None]
    quiet = (after < 0) & (after > -span)
    level = (record.data * quiet).sum(axis=1) / np.maximum(quiet.sum(axis=1), 1)
    samples = record.data - level[:, None]
    size = (abs(samples) * (abs(after) < 0.25 * span)).max(axis=1, keepdims=True)
    return np.clip(samples, -size, size) * (abs(after) < 2 * span)


def traveltimes(picks: Any, *, ax: Axes | None = None) -> Axes:
    """Picked times along the line, by shot. A tomogram adds its predicted curves."""
    table = pick_table(picks)
    source, _, receiver, _ = positions_of(table).T
    shot, time = shot_index(table), table["time"].to_numpy()
    is_fit = isinstance(picks, xr.Dataset) and "predicted" in picks
    curve = picks["predicted"].values if is_fit else time
    ax = axes(ax, (8, 4))
    for index in range(shot.max() + 1):
        rows = np.flatnonzero(shot == index)
        rows = rows[np.argsort(receiver[rows])]
        colour = f"C{index % 10}"
        ax.plot(receiver[rows], 1e3 * time[rows], ".", color=colour, ms=3)
        ax.plot(receiver[rows], 1e3 * curve[rows], color=colour, lw=0.7)
        ax.plot(source[rows[0]], 0, "*", color=colour, ms=6)
    ax.set(xlabel="Distance (m)", ylabel="Time (ms)")
    ax.set_title("Picks (dots) and predicted times" if is_fit else "Picks")
    mark_verdict(ax, table)
    return ax


def residuals(tomogram: xr.Dataset, *, ax: Axes | None = None) -> Axes:
    """Picked less predicted time by source and receiver. A stripe is a bad sensor."""
    needed = ["residual", "source_x", "receiver_x", "chi2", "rms"]
    require_fields(tomogram, needed, "tomogram", "sb.refraction.tomography")
    ax = axes(ax)
    residual = 1e3 * tomogram["residual"].values
    limit = max(np.nanquantile(abs(residual), 0.98), 1e-3)
    style: dict[str, Any] = {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit}
    places = tomogram["receiver_x"], tomogram["source_x"]
    drawn = ax.scatter(*places, c=residual, s=18, marker="s", lw=0, **style)
    colour_bar(ax, drawn, "Picked − predicted (ms)")
    ax.set(xlabel="Receiver (m)", ylabel="Source (m)", facecolor="0.85")
    chi2, rms = float(tomogram["chi2"]), 1e3 * float(tomogram["rms"])
    ax.set_title(f"χ² {chi2:.2f}, RMS {rms:.2f} ms")
    mark_verdict(ax, tomogram)
    return ax


def tomogram(
    section: xr.Dataset | xr.DataArray,
    field: str | None = None,
    *,
    rays: bool = False,
    limits: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A field on (z, x) under its topography, blank where the data do not reach.

    `section` comes from `sb.refraction`, `sb.waveform` or `sb.site`, and `field` is by
    default its first. `rays` draws up to 400 of a tomogram's rays. `limits` bound the
    colours.
    """
    cells = plane(section)
    field = field or str(next(iter(cells)))
    if "z" not in cells.dims:
        raise InputError("The section is in depth, which sb.plot.section draws.")
    if field not in cells:
        others = ", ".join(map(str, cells))
        raise InputError(f"The section has no {field}, only {others}.")
    values = cells[field].where(seen(cells, field))
    ax = axes(ax, (9, 3.4))
    x, z = cell_edges(cells["x"]), cell_edges(cells["z"])
    style = _style(field, values, limits)
    drawn = ax.pcolormesh(x, z, values, rasterized=True, **style)
    bar = ax.figure.colorbar(drawn, ax=ax, pad=0.02, label=literal(caption(values)))
    if names := values.attrs.get("flag_meanings"):
        labels = [literal(name.replace("_", " ")) for name in names.split()]
        bar.set_ticks(range(len(labels)), labels=labels)
        bar.set_label("")
        if "within_limits" in cells:
            doubtful = values.where(~cells["within_limits"].astype(bool))
            rows, columns = np.nonzero(np.isfinite(doubtful.values)[::2, ::2])
            ax.plot(cells["x"][::2][columns], cells["z"][::2][rows], "w,")
    elif isinstance(style["norm"], LogNorm):
        plain_ticks(bar.ax.yaxis)
    if rays:
        _draw_rays(ax, section)
    top = cells["surface"].values if "surface" in cells.coords else z[-1:]
    if "surface" in cells.coords:
        ax.plot(cells["x"], top, color="black", lw=1)
    if "source_x" in getattr(section, "data_vars", ()):
        for end, marker in (("receiver", "kv"), ("source", "r*")):
            places = np.unique([section[f"{end}_x"], section[f"{end}_z"]], axis=1)
            ax.plot(*places, marker, ms=3 if end == "receiver" else 5, mew=0)
    shown = np.isfinite(values.values).any(axis=1)
    bottom = z[shown.argmax()]
    margin = 0.06 * (top.max() - bottom)
    ax.set(xlim=x[[0, -1]], ylim=(bottom - margin, top.max() + margin))
    ax.set(xlabel="Distance (m)", ylabel="Elevation (m)")
    mark_verdict(ax, section)
    return ax


def _style(field: str, values: xr.DataArray, limits: Any) -> dict[str, Any]:
    if names := values.attrs.get("flag_meanings"):
        count = len(names.split())
        colours = plt.get_cmap("cividis_r")(np.linspace(0.05, 0.85, count))
        norm = BoundaryNorm(np.arange(count + 1) - 0.5, count)
        return {"cmap": ListedColormap(colours), "norm": norm}
    known = values.values[np.isfinite(values.values)].astype(float)
    low, high = limits or (np.quantile(known, [0.01, 0.99]) if known.size else (1, 2))
    if field in _CENTRES and limits is None:
        centre = _CENTRES[field]
        swing = max(high - centre, centre - low, 0.05)
        return {"cmap": "RdBu_r", "norm": Normalize(centre - swing, centre + swing)}
    low = 0 if field == "inverse_q" and limits is None else low
    scale = LogNorm if field in _LOGARITHMIC and 0 < 5 * low < high else Normalize
    return {"cmap": _MAPS.get(field, "viridis"), "norm": scale(low, high)}


def _draw_rays(ax: Axes, section: Any) -> None:
    require_fields(section, ["vp", "weight"], "section", "sb.refraction.tomography")
    used = np.flatnonzero(section["weight"].values > 0)
    chosen = np.random.default_rng(0).permutation(used)[:_MOST_RAYS]
    corners = refraction.rays(section.isel(pick=chosen))
    paths = [ray[["x", "z"]].to_numpy() for _, ray in corners.groupby("pick")]
    ax.add_collection(LineCollection(paths, colors="white", linewidths=0.3, alpha=0.5))
