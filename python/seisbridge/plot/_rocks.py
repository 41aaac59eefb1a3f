"""Figures of rock physics and reflectivity."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes

from .._errors import InputError
from .._results import require_fields
from ._axes import axes, caption, colour_bar

_MOST_NAMED_CURVES = 12


def rock_curves(
    result: xr.Dataset,
    field: str = "vp",
    *,
    along: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A field of `sb.rockphysics.chapman`, `velocities` or `thomsen`, as curves.

    They run `along` the longest dimension by default, one for each value of the other.
    Unphysical rocks are left out, and stiffnesses show their real part.
    """
    require_fields(result, [field], "result", "sb.rockphysics.chapman")
    values = result[field].real.where(result.get("physical", True))
    return _curves(values.assign_attrs(result[field].attrs), along, axes(ax))


def sobol(indices: xr.Dataset, output: str = "vp", *, ax: Axes | None = None) -> Axes:
    """First-order and total Sobol indices at one frequency, with their intervals."""
    require_fields(indices, ["first_order", "total"], "indices", "sb.rockphysics.sobol")
    if indices.sizes.get("frequency", 1) > 1:
        raise InputError("Choose one frequency first, as indices.sel(frequency=45).")
    if output not in indices["output"]:
        raise InputError(f"output must be one of {indices['output'].values.tolist()}.")
    chosen, ax = indices.sel(output=output), axes(ax)
    rows = np.arange(chosen.sizes["parameter"])
    for name, shift in (("first_order", -0.2), ("total", 0.2)):
        value, high = (chosen[n].values.ravel() for n in (name, f"{name}_high"))
        label = name.replace("_", " ")
        ax.barh(rows + shift, value, 0.4, xerr=high - value, capsize=2, label=label)
    ax.set_yticks(rows, [name.replace("_", " ") for name in chosen["parameter"].values])
    title = {"vp": "Vp", "vs": "Vs", "inverse_q": "1/Q"}[output]
    if "frequency" in chosen.coords:
        title += f" at {chosen['frequency'].item():g} Hz"
    ax.set(xlabel="Sobol index", xlim=(0, 1), ylim=(len(rows) - 0.4, -0.6), title=title)
    ax.legend()
    return ax


def reflectivity(
    result: xr.Dataset, field: str = "rpp", *, ax: Axes | None = None
) -> Axes:
    """The size of a coefficient: an image by angle and frequency, or a few curves."""
    require_fields(result, [field], "result", "sb.modelling.reflectivity")
    size = abs(result[field]).assign_attrs(long_name=f"|{field.capitalize()}|")
    ax = axes(ax)
    if size.ndim < 2 or min(size.shape) <= _MOST_NAMED_CURVES:
        return _curves(size, None, ax)
    image = size.transpose("frequency", "angle")
    drawn = ax.pcolormesh(image["angle"], image["frequency"], image, rasterized=True)
    ax.set(xlabel=caption(image["angle"]), ylabel=caption(image["frequency"]))
    colour_bar(ax, drawn, caption(size))
    return ax


def seismogram(traces: xr.DataArray, *, ax: Axes | None = None) -> Axes:
    """A trace or angle gather of `sb.modelling.seismogram`, on one amplitude scale."""
    if not isinstance(traces, xr.DataArray) or not {"angle", "time"} <= {
        *traces.coords
    }:
        raise InputError("traces must come from sb.modelling.seismogram.")
    ax, time, angles = axes(ax), traces["time"].values, np.ravel(traces["angle"])
    rows = traces.transpose(..., "time").values.reshape(len(angles), -1)
    is_gather = np.ptp(angles) > 0
    step = np.ptp(angles) / max(1, len(angles) - 1)
    scale = 1.2 * step / (np.abs(rows).max() or 1) if is_gather else 1
    for place, row in zip(angles * is_gather, scale * rows):
        ax.plot(place + row, time, color="black", linewidth=0.7)
        ax.fill_betweenx(time, place, place + np.maximum(row, 0), color="black", lw=0)
    for interface in np.ravel(traces.attrs.get("interface_time", [])):
        ax.axhline(interface, color="tab:red", linewidth=0.6, linestyle=":")
    ax.set(xlabel=caption(traces["angle"] if is_gather else traces))
    ax.set(ylabel=caption(traces["time"]), ylim=(time[-1], time[0]))
    return ax


def _curves(values: xr.DataArray, along: Any, ax: Axes) -> Axes:
    values = values.squeeze()
    if values.ndim not in (1, 2) or (along is not None and along not in values.dims):
        raise InputError(
            f"Curves need one or two dimensions to run along, not {dict(values.sizes)}"
            f"{f' along {along!r}' if along else ''}. Choose values with .sel()."
        )
    along = along or max(values.dims, key=lambda name: values.sizes[name])
    x, others = values[along], [name for name in values.dims if name != along]
    rows = values.transpose(..., along).values.reshape(-1, len(x))
    colours = colormaps["viridis"](np.linspace(0, 0.9, len(rows)))
    lines = [ax.plot(x, row, color=colour)[0] for row, colour in zip(rows, colours)]
    if others:
        named = slice(None, None, -(-len(lines) // _MOST_NAMED_CURVES))
        labels = [f"{value:g}" for value in values[others[0]].values[named]]
        title = caption(values[others[0]])
        ax.legend(lines[named], labels, title=title, fontsize="small")
    if along == "frequency" and x.max() > 300 * x.where(x > 0).min():
        ax.set_xscale("log")
    ax.set(xlabel=caption(x), ylabel=caption(values).replace("QP", "qP"))
    return ax
