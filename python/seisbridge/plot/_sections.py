"""Sections, depth slices and logs."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize

from .._errors import InputError, held_warnings
from .._geometry import cell_edges
from .._grid import grid
from .._results import require_fields
from .._tables import Column, read_table
from ..masw._vp_status import VP_FIELDS
from ._axes import axes, caption, colour_bar, literal
from ._verdicts import mark_verdict


def section(
    model: xr.Dataset,
    field: str = "vs",
    *,
    line: Any = None,
    limits: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A field against depth along a line, blank where the data do not constrain it.

    `model` is a section from `sb.grid`, or profiles on stations, of which `line`
    chooses one line (by default the first). `limits` are those of the colour scale.

    Below the depth of investigation of `sb.masw.invert_line`, the least Vs that its
    band allows is hatched. A Vp that is only assumed is drawn as plain grey.
    """
    require_fields(model, [field, "depth"], "model", "sb.grid")
    profiles = one_line(model, line) if "station" in model.dims else model
    model = _gridded(profiles) if "station" in model.dims else model
    if set(model[field].dims) != {"depth", "x"}:
        raise InputError(
            f"{field} is on {model[field].dims}. Give profiles and line=, select one y "
            "of the volume, or use depth_slices."
        )
    ax = axes(ax, (9, 3.4))
    values = model[field].transpose("depth", "x")
    least = _least_vs(profiles, values) if field == "vs" else np.nan * values
    colours = _colours(values.fillna(least), limits)
    if _is_assumed(model, field):
        _withhold(ax, values["x"], values["depth"], values)
    else:
        drawn = ax.pcolormesh(values["x"], values["depth"], values, **colours)
        colour_bar(ax, drawn, caption(values))
    if least.notnull().any():
        _draw_least(ax, least, colours)
    known = values["depth"].values[values.fillna(least).notnull().any("x").values]
    ax.set_ylim(1.05 * known.max(initial=1), 0)
    ax.set(xlabel=caption(values["x"]), ylabel="Depth (m)")
    mark_verdict(ax, model)
    return ax


def depth_slices(
    volume: xr.Dataset,
    field: str = "vs",
    *,
    depths: Sequence[float] | None = None,
    ax: Axes | Sequence[Axes] | None = None,
) -> Any:
    """Maps of a field at several depths in m, on one colour scale; returns the axes.

    By default four depths span what was resolved, or one for each of `ax`. A field
    that is itself a map, such as "vs30" or "bedrock_depth", takes one panel.
    """
    require_fields(volume, [field, "x"], "volume", "sb.grid")
    volume = _gridded(volume) if "station" in volume.dims else volume
    values = volume[field]
    if "y" not in values.dims:
        raise InputError("This grid is one line. Draw it with sb.plot.section.")
    panels: Any = None if ax is None else np.ravel(np.array(ax, dtype=object))
    maps = [values]
    if "depth" in values.dims:
        if depths is None:
            reach = float(volume["depth_of_investigation"].median())
            count = 4 if panels is None else len(panels)
            depths = list(reach * (np.arange(count) + 0.5) / count)
        maps = [values.sel(depth=depth, method="nearest") for depth in depths]
    if panels is None:
        columns = min(len(maps), 2)
        rows = -(-len(maps) // columns)
        figure = plt.figure(figsize=(5 * columns, 3.6 * rows), layout="constrained")
        panels = [figure.add_subplot(rows, columns, n + 1) for n in range(len(maps))]
    if len(panels) != len(maps):
        raise InputError(f"{len(maps)} maps need as many axes, not {len(panels)}.")
    colours = _colours(np.array(maps), None)
    for panel, one in zip(panels, maps):
        cells = one["x"], one["y"], one.transpose("y", "x")
        if _is_assumed(volume, field):
            _withhold(panel, *cells)
        else:
            drawn = panel.pcolormesh(*cells, **colours)
        panel.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
        panel.ticklabel_format(style="plain", useOffset=False)
        if "depth" in one.coords:
            panel.set_title(f"{float(one['depth']):g} m deep")
    mark_verdict(panels[0], volume)
    if not _is_assumed(volume, field):
        label = caption(values)
        panels[0].figure.colorbar(drawn, ax=list(panels), label=label, pad=0.02)
    return ax if ax is not None else panels[0] if len(panels) == 1 else np.array(panels)


def log(
    values: Any,
    x: float,
    *,
    field: str = "vs",
    label: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Draw a CPT or borehole log over a section at `x`, in the section's colours.

    `values` holds `field` on depth: a Dataset as from `sb.site.cpt_to_vs`, a DataArray,
    or a table or file with those two columns.
    """
    given = values
    if isinstance(values, xr.Dataset):
        require_fields(values, [field, "depth"], "The log", "sb.site.cpt_to_vs")
        values = values[field]
    if isinstance(values, xr.DataArray):
        values = {"depth": values["depth"].values, field: values.values}
    kind: Any = "number" if field == "poisson" else "velocity"
    columns = [Column("depth", "length"), Column(field, kind, gaps=True)]
    table = read_table(values, columns, order=["depth", field], what="the log")
    table = table.sort_values("depth")
    depth = table["depth"].to_numpy()
    edges = np.r_[depth[0], (depth[1:] + depth[:-1]) / 2, depth[-1]]
    ax = axes(ax, (9, 3.4))
    mesh = next((each for each in ax.collections if each.get_array() is not None), None)
    style: Any = {} if mesh is None else {"cmap": mesh.get_cmap(), "norm": mesh.norm}
    across, down = ax.get_xlim(), ax.get_ylim()
    sides = x + 0.012 * np.ptp(across) * np.array([-1, 1])
    ax.pcolormesh(sides, edges, table[[field]].to_numpy(), zorder=3, **style)
    ax.fill_between(sides, edges[0], edges[-1], fc="none", ec="white", zorder=4)
    if label:
        at = (sides[1], edges[0])
        ax.annotate(literal(label), at, (3, -3), textcoords="offset points", **_NOTE)
    ax.set_ylim((edges[-1], 0) if mesh is None else down)
    mark_verdict(ax, given)
    return ax


_NOTE: dict[str, Any] = {
    "va": "top",
    "fontsize": "small",
    "zorder": 5,
    "bbox": {"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 2},
}


def one_line(result: xr.Dataset, line: Any) -> xr.Dataset:
    """The stations of that line, by default of the first."""
    if "line" not in result.variables:
        return result
    names = result["line"].values
    chosen = names.astype(str) == str(names[0] if line is None else line)
    if not chosen.any():
        known = ", ".join(list(dict.fromkeys(map(str, names)))[:10])
        raise InputError(f"There is no line {line!r}. The lines begin with {known}.")
    return result.isel(station=chosen)


def _gridded(profiles: xr.Dataset) -> xr.Dataset:
    with held_warnings():  # the figure shows the verdict
        return grid(profiles)


def _colours(values: Any, limits: tuple[float, float] | None) -> dict[str, Any]:
    known = np.asarray(values, dtype=float)
    known = known[np.isfinite(known)]
    low, high = limits or (np.quantile(known, [0.01, 0.99]) if known.size else (0, 1))
    return {"norm": Normalize(low, high), "shading": "nearest", "rasterized": True}


def _least_vs(profiles: xr.Dataset, vs: xr.DataArray) -> xr.DataArray:
    """The band's lower edge, where the waves sense ground that they do not resolve."""
    if "depth_sensed" not in profiles or "vs_low" not in profiles:
        return vs.where(False)
    edge = profiles[["vs_low", "depth_sensed"]].rename(vs_low="vs")
    edge = edge.assign(depth_of_investigation=edge["depth_sensed"])
    return _gridded(edge)["vs"].transpose(*vs.dims).where(vs.isnull())


def _draw_least(ax: Axes, least: xr.DataArray, colours: dict[str, Any]) -> None:
    ax.pcolormesh(least["x"], least["depth"], least, **colours)
    shown = least.notnull().values
    top, bottom = (
        np.where(shown.any(axis=0), least["depth"].values[end], np.nan)
        for end in (shown.argmax(axis=0), -1 - shown[::-1].argmax(axis=0))
    )
    hatch: Any = {"fc": "none", "ec": "white", "lw": 0.8, "hatch": "//"}
    sides = np.repeat(cell_edges(least["x"]), 2)[1:-1]
    ax.fill_between(sides, np.repeat(top, 2), np.repeat(bottom, 2), **hatch)
    text = "Hatched: not resolved; the least Vs that the band allows"
    ax.text(0.01, 0.03, text, transform=ax.transAxes, **{**_NOTE, "va": "bottom"})


def _is_assumed(model: xr.Dataset, field: str) -> bool:
    is_assumed = model.attrs.get("vp_status") == "prior-dependent"
    return is_assumed and field.startswith(VP_FIELDS)


def _withhold(ax: Axes, across: Any, down: Any, values: xr.DataArray) -> None:
    """Colours would show the structure of Vs, and be read as that of Vp."""
    grey = ListedColormap(["0.85"])
    ax.pcolormesh(across, down, 0 * values, cmap=grey, shading="nearest")
    text = "Prior-dependent, so not drawn: it only repeats\nthe assumed Poisson's ratio"
    ax.text(0.01, 0.97, text, transform=ax.transAxes, color="C3", **_NOTE)
