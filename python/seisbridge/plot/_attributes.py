"""Figures of the dispersion attribute."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes

from .._errors import InputError
from .._results import require_fields
from ._axes import axes, caption, colour_bar, literal

_MASKED = "0.75"


def time_frequency(
    spectra: xr.DataArray | xr.Dataset, *, ax: Axes | None = None
) -> Axes:
    """One trace's result of `sb.attributes.spwvd` or `sb.attributes.balance`."""
    if not isinstance(spectra, xr.DataArray):
        require_fields(spectra, ["balanced"], "spectra", "sb.attributes.balance")
        spectra = spectra["balanced"]
    values = spectra.squeeze()
    if set(values.dims) != {"frequency", "time"}:
        raise InputError("Choose one trace of the spectra first, with .sel or .isel.")
    ax = axes(ax)
    _image(ax, values, "frequency", "time", cmap="magma", vmin=0)
    ax.yaxis.set_inverted(True)
    return ax


def attribute_section(
    result: xr.Dataset,
    field: str = "dp",
    *,
    horizon: xr.DataArray | None = None,
    limit: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A line of `sb.attributes.dispersion`, with its reference; grey is masked.

    Of a cube, the middle inline is drawn: choose another with `result.sel(inline=…)`.
    `horizon` is a map's horizon_time. Colours saturate at ±`limit`, by default the
    98th percentile.
    """
    require_fields(result, [field, "time"], "result", "sb.attributes.dispersion")
    ax = axes(ax, (9, 5))
    result = result.assign(horizon=horizon) if horizon is not None else result
    across = [name for name in result[field].dims if name != "time"]
    result = result.isel({name: result.sizes[name] // 2 for name in across[:-1]})
    values = result[field].load()
    if not across:
        ax.plot(values, values["time"], color="black")
        ax.set(xlabel=caption(values), ylabel=caption(values["time"]))
    else:
        limit = _percentile(abs(values), 98) if limit is None else limit
        colours = "gray_r" if field == "amplitude" else "RdBu_r"
        _image(ax, values, across[-1], "time", cmap=colours, vmin=-limit, vmax=limit)
        _draw_horizons(ax, result, across[-1])
    for name in ("inline", "crossline"):
        if name in result.coords and result[name].ndim == 0:
            ax.set_title(f"{name.capitalize()} {result[name].item()}")
    ax.set_ylim(float(values["time"][-1]), float(values["time"][0]))
    return ax


def attribute_map(
    result: xr.Dataset, field: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """A field of `horizon_map`, `detune` or `calibrate`: a map, or a line's profile.

    By default the most processed of calibrated, dp_detuned and dp is drawn. Colours
    span the 1st to the 99th percentile, grey is masked, and boreholes are marked.
    """
    require_fields(result, [], "result", "sb.attributes.horizon_map")
    known = [name for name in ("dp_detuned", "calibrated") if name in result]
    field = field or ["dp", *known][-1]
    require_fields(result, [field], "result", "sb.attributes.horizon_map")
    values, ax = result[field], axes(ax, (6, 4.8))
    if "time" in values.dims or values.ndim not in (1, 2):
        raise InputError(f"{field} is not a map. Make one with horizon_map.")
    if values.ndim == 1:
        ax.plot(values[values.dims[0]], values, ".-", markersize=3, linewidth=0.8)
        ax.set(xlabel=caption(values[values.dims[0]]), ylabel=literal(caption(values)))
        return ax
    y, x = values.dims
    low, high = _percentile(values, 1), _percentile(values, 99)
    _image(ax, values, x, y, cmap="viridis", vmin=low, vmax=high)
    if {f"borehole_{x}", f"borehole_{y}"} <= set(result.coords):
        across, up = result[f"borehole_{x}"].values, result[f"borehole_{y}"].values
        ax.plot(across, up, "o", color="white", markeredgecolor="black")
        _name_points(ax, result["borehole"].values, across, up, boxed=True)
    return ax


def feasibility(study: xr.Dataset, *, ax: Axes | None = None) -> Axes:
    """Dp by saturation beside that of the elastic bed, with the spread of trials."""
    require_fields(study, ["dp", "dp_elastic"], "study", "sb.attributes.feasibility")
    ax, study = axes(ax), study.sortby("saturation")
    wet, low, high = study["saturation"], study["dp_low"], study["dp_high"]
    if (high > low).any():
        ax.fill_between(wet, low, high, alpha=0.2, label="90% of trials")
    ax.plot(wet, study["dp"], "o-", label="fractured bed")
    ax.plot(wet, study["dp_elastic"], "--", color="black", label="same bed, elastic")
    answer = "can" if study["distinguishable"] else "cannot"
    ax.set_title(
        f"Saturation {answer} be told (rank correlation "
        f"{float(study['rank_correlation']):.2f})\n"
        f"{float(study['tuning_share']):.0%} of Dp is tuning"
    )
    ax.set(xlabel=caption(wet), ylabel="Dp (1/Hz)")
    ax.legend()
    return ax


def calibration(result: xr.Dataset, *, ax: Axes | None = None) -> Axes:
    """Boreholes against the attribute, with the line and leave-one-out predictions."""
    require_fields(result, ["left_out"], "result", "sb.attributes.calibrate")
    ax, x, y = axes(ax), result["attribute"], result["measured"]
    ends = np.array([x.min(), x.max()])
    line = float(result["intercept"]) + float(result["slope"]) * ends
    ax.plot(ends, line, color="black", linewidth=1, label="fit")
    ax.vlines(x, y, result["left_out"], color=_MASKED)
    ax.plot(x, y, "o", label="measured")
    ax.plot(x, result["left_out"], "x", label="predicted by the others")
    _name_points(ax, result["borehole"].values, x.values, y.values)
    ax.set_title(
        f"Leave-one-out error {float(result['leave_one_out_error']):.3g}; "
        f"without the map {float(result['baseline_error']):.3g}"
    )
    ax.set(xlabel=caption(x), ylabel=literal(caption(y)))
    ax.ticklabel_format(axis="x", scilimits=(-2, 4))
    ax.legend()
    return ax


def _percentile(values: xr.DataArray, share: float) -> float:
    known = values.values[np.isfinite(values.values)].astype(float)
    return float(np.percentile(known, share)) if known.size else 1.0


def _image(
    ax: Axes, values: xr.DataArray, x: Any, y: Any, cmap: str, **style: Any
) -> None:
    colours = colormaps[cmap].with_extremes(bad=_MASKED)
    grid = values.transpose(y, x).values.astype(float)
    style |= {"cmap": colours, "shading": "nearest", "rasterized": True}
    drawn = ax.pcolormesh(values[x].values, values[y].values, grid, **style)
    ax.set(xlabel=caption(values[x]), ylabel=caption(values[y]))
    colour_bar(ax, drawn, literal(caption(values)))


def _draw_horizons(ax: Axes, result: xr.Dataset, across: Any) -> None:
    lines = {"reference_time": "tab:green", "horizon": "goldenrod"}
    for name in [name for name in lines if name in result]:
        label = name.removesuffix("_time")
        ax.plot(result[across], result[name], color=lines[name], lw=1.2, label=label)
        ax.legend(loc="lower right", fontsize="small")


def _name_points(ax: Axes, names: Any, x: Any, y: Any, boxed: bool = False) -> None:
    box = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}
    style: Any = {"textcoords": "offset points", "bbox": box if boxed else None}
    for name, across, up in zip(names, x, y):
        if np.isfinite([across, up]).all():
            ax.annotate(literal(name), (across, up), (5, 5), size="small", **style)
