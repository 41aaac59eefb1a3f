"""Figures of time-lapse images and of simulated saturation."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.animation import FuncAnimation
from matplotlib.axes import Axes

from .._errors import InputError
from .._results import require_fields
from .._verdict import doubt, verdict_of
from ._axes import axes, caption, colour_bar
from ._verdicts import mark_verdict

_NAMES = {"vp": "Vp", "vs": "Vs", "vp_vs": "Vp/Vs"}
_MAKER = "sb.interferometry.time_lapse"
_MOST_ROWS = 5


def change(
    result: xr.Dataset,
    field: str = "vp",
    *,
    time: float | None = None,
    flow: xr.Dataset | None = None,
    limit: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The change of "vp", "vs" or "vp_vs" in per cent, dotted at the noise floor.

    `time` picks the nearest survey; None is the last. A `flow` adds its saturation
    contours. `limit` is the end of the colour scale, by default the series' own.
    """
    ax = axes(ax, (8, 3))
    drawn = _draw(result, field, time, flow, limit or _limit(result, field), ax)
    colour_bar(ax, drawn, f"Change of {_NAMES[field]} (%)")
    _mark(ax, result, time)
    return ax


def change_panels(
    result: xr.Dataset,
    *,
    fields: Sequence[str] | None = None,
    times: Sequence[float] | None = None,
    flow: xr.Dataset | None = None,
    ax: Any = None,
) -> Any:
    """`change` for a column a field and a row a time, on one colour scale a column.

    By default every field, at up to five times. `ax` is a (time, field) array of axes.
    """
    default_times, default_fields = panel_layout(result)
    times = default_times if times is None else times
    fields = default_fields if fields is None else fields
    shape = (len(times), len(fields))
    if ax is None:
        size = (1.5 + 4.5 * shape[1], 1 + 1.7 * shape[0])
        ax = plt.subplots(*shape, figsize=size, layout="constrained")[1]
    if np.size(ax) != np.prod(shape):
        raise InputError(f"ax must hold {shape[0]} by {shape[1]} axes.")
    grid = np.reshape(ax, shape)
    for column, field in zip(grid.T, fields):
        limit = _limit(result, field)
        for panel, time in zip(column, times):
            drawn = _draw(result, field, time, flow, limit, panel)
            panel.label_outer()
        label = f"Change of {_NAMES[field]} (%)"
        column[0].figure.colorbar(
            drawn, ax=list(column), label=label, location="bottom", pad=0.02, aspect=30
        )
    for panel, time in zip(grid[:, 0], times):
        _mark(panel, result, time)
    return grid


def panel_layout(result: xr.Dataset) -> tuple[Any, list[str]]:
    """The times and fields that `change_panels` shows by default."""
    require_fields(result, ["vp_change", "time"], "result", _MAKER)
    times = np.atleast_1d(result.time.values)
    rows = np.linspace(0, len(times) - 1, min(_MOST_ROWS + 1, len(times)))
    chosen = times[np.round(rows[1:]).astype(int)] if len(times) > 1 else times
    return chosen, [field for field in _NAMES if field in result]


def change_animation(
    result: xr.Dataset,
    field: str = "vp",
    *,
    flow: xr.Dataset | None = None,
    ax: Axes | None = None,
) -> FuncAnimation:
    """`change` through time. Use `.save("dune.gif")` or `.to_jshtml()`."""
    limit = _limit(result, field)
    panel = change(result, field, flow=flow, limit=limit, ax=ax)

    def draw(time: float) -> Any:
        panel.clear()
        _mark(panel, result, time)
        return [_draw(result, field, time, flow, limit, panel)]

    figure: Any = panel.figure
    return FuncAnimation(figure, draw, list(np.atleast_1d(result.time)), interval=250)


def saturation(
    flow: xr.Dataset,
    *,
    time: float | None = None,
    y: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A section of simulated saturation; by default the last, through the wettest y."""
    section = _flow_section(flow, time, y)
    ax = axes(ax, (8, 3))
    drawn = ax.pcolormesh(
        section.x, section.z, section, cmap="cividis_r", vmin=0, vmax=1
    )
    colour_bar(ax, drawn, caption(section))
    ax.set(xlabel="Distance (m)", ylabel="Elevation (m)", title=_title(section))
    return ax


def saturation_contours(
    flow: xr.Dataset,
    *,
    time: float | None = None,
    y: float | None = None,
    levels: Sequence[float] = (0.2,),
    ax: Axes | None = None,
) -> Axes:
    """Contours of simulated saturation, to lay over any tomogram on `ax`."""
    section = _flow_section(flow, time, y)
    ax = axes(ax, (8, 3))
    view = (ax.get_xlim(), ax.get_ylim()) if ax.has_data() else None
    if crossed := [level for level in levels if section.min() < level < section.max()]:
        ax.contour(section.x, section.z, section, crossed, colors="k", linewidths=0.8)
    if view:
        ax.set(xlim=view[0], ylim=view[1])
    return ax


def _at(values: Any, time: float | None) -> Any:
    if "time" not in values.dims:
        return values
    return (
        values.isel(time=-1)
        if time is None
        else values.sel(time=time, method="nearest")
    )


def _mark(ax: Axes, result: xr.Dataset, time: float | None) -> None:
    """One bad survey must not discredit the images of the others."""
    notes: Any = result
    if verdict_of(result) in np.ravel(result.coords.get("survey_verdict", "")):
        image = _at(result, time)
        notes = doubt(image["survey_verdict"].item(), image["survey_doubts"].item())
    mark_verdict(ax, notes)


def _flow_section(
    flow: xr.Dataset, time: float | None, y: float | None
) -> xr.DataArray:
    require_fields(flow, ["saturation", "x", "z"], "flow", "sb.modelling.infiltration")
    values = flow.saturation
    if "y" in values.dims:
        wettest = _at(values, None).mean(["x", "z"]).idxmax()
        values = values.sel(y=float(wettest) if y is None else y, method="nearest")
    section: xr.DataArray = _at(values, time).transpose("z", "x")
    return section


def _percent(result: xr.Dataset, field: str) -> xr.DataArray:
    if field not in _NAMES:
        raise InputError(f"field must be one of {', '.join(_NAMES)}, not {field!r}.")
    require_fields(
        result, [field, f"{field}_change", f"{field}_noise"], "result", _MAKER
    )
    difference = result[f"{field}_change"]
    percent = 100 * difference / (result[field] - difference)
    return percent.where(result.z >= result.surface - result.ray_depth.max())


def _limit(result: xr.Dataset, field: str) -> float:
    """Wide enough that noise alone stays pale."""
    sizes = abs(_percent(result, field)).values
    floors = (200 * result[f"{field}_noise"] / result[field]).values
    found = [
        np.quantile(values[values > 0], share)
        for values, share in ((sizes, 0.998), (floors, 0.5))
        if (values > 0).any()
    ]
    return float(max([1, *found]))


def _draw(
    result: xr.Dataset, field: str, time: Any, flow: Any, limit: float, ax: Axes
) -> Any:
    image = _at(result, time)
    percent = _percent(image, field).transpose("z", "x")
    excess = abs(image[f"{field}_change"]) - image[f"{field}_noise"]
    excess = excess.where(percent.notnull())
    style: dict[str, Any] = {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit}
    drawn = ax.pcolormesh(image.x, image.z, percent, **style)
    if (excess > 0).any():
        dots: dict[str, Any] = {"colors": "0.3", "linewidths": 0.8, "linestyles": ":"}
        ax.contour(image.x, image.z, excess.transpose("z", "x"), [0], **dots)
    ax.plot(image.x, image.surface, color="0.3", linewidth=1)
    bottom = float((image.surface - image.ray_depth).min())
    top = float(image.surface.max())
    ax.set(xlabel="Distance (m)", ylabel="Elevation (m)")
    ax.set_title(_title(image), fontsize="medium", loc="left")
    ax.set_ylim(bottom, top + 0.04 * (top - bottom))
    if flow is not None:
        saturation_contours(flow, time=float(image.time), ax=ax)
    return drawn


def _title(image: Any) -> str:
    if "time" not in image.coords:
        return ""
    time = float(image.time)
    if image.time.attrs.get("long_name") == "survey":
        return f"Survey {time:g}"
    return f"{time / 60:.4g} min" if time < 86400 else f"{time / 86400:.4g} days"
