"""Curves along lines, their clusters and the W/D relationship."""

from typing import Any

import matplotlib
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .._errors import InputError
from .._results import require_fields, settings_of
from ..masw._inputs import as_curves
from ..masw._stations import on_stations, with_stations
from ._axes import axes, caption, colour_bar, literal
from ._masw import image as draw_image
from ._sections import one_line
from ._verdicts import mark_verdict

_SAME_PLACE = 1e-3  # m


def pseudo_section(
    curves: xr.Dataset, *, line: Any = None, ax: Axes | None = None
) -> Axes:
    """The picked phase velocity by position and wavelength, along one line."""
    curves = one_line(with_stations(curves), line)
    velocity = curves["velocity"].transpose("station", "frequency").values
    wavelength = velocity / curves["frequency"].values
    if not np.isfinite(wavelength).any():
        raise InputError("This line has no picks to draw.")
    x = on_stations(curves, "x", np.arange(len(velocity)))
    is_along_x = np.ptp(on_stations(curves, "y", 0)) <= 0.05 * np.ptp(x)
    position = x if is_along_x else on_stations(curves, "distance", x)
    rows = np.geomspace(np.nanmin(wavelength), 1.001 * np.nanmax(wavelength), 120)
    cells = np.full((len(rows), len(velocity)), np.nan)
    for station, (length, speed) in enumerate(zip(wavelength, velocity)):
        order = np.argsort(length)[: np.isfinite(length).sum()]
        if order.size:
            cells[:, station] = np.interp(
                rows, length[order], speed[order], *[np.nan] * 2
            )
    ax = axes(ax, (9, 3.4))
    order = np.argsort(position)
    drawn = ax.pcolormesh(
        position[order], rows, cells[:, order], shading="nearest", rasterized=True
    )
    colour_bar(ax, drawn, "Phase velocity (m/s)")
    across = "X (m)" if is_along_x else "Distance along the line (m)"
    ax.set(xlabel=across, ylabel="Wavelength (m)", ylim=(rows[-1], 0))
    mark_verdict(ax, curves)
    return ax


def station_picks(
    image: xr.DataArray,
    curves: xr.Dataset,
    *,
    section: xr.Dataset | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A `sb.masw.station_image` with that station's picks among `curves`.

    With `section`, from `sb.masw.invert_line`, the curve of its model is drawn too.
    """
    if not {"x", "y", "line"} <= set(getattr(image, "coords", ())):
        raise InputError("image must come from sb.masw.station_image.")
    curve = _under(image, with_stations(curves), "curves")
    ax = draw_image(image, curve[["velocity", "uncertainty"]], ax=ax)
    if section is not None:
        require_fields(section, ["predicted"], "section", "sb.masw.invert_line")
        fitted = _under(image, section, "section")["predicted"]
        ax.plot(fitted["frequency"], fitted, color="C3", label="Model's fundamental")
        ax.legend(loc="upper right", fontsize="small")
    reason = str(curve["reason"].item()) if "reason" in curve else ""
    place = f"x = {float(image['x']):.1f} m, y = {float(image['y']):.1f} m"
    title = f"Line {image['line'].item()}, {place}" + f": {reason}" * bool(reason)
    ax.set_title(literal(title))
    return ax


def _under(image: xr.DataArray, result: xr.Dataset, name: str) -> xr.Dataset:
    """The station of a result that stands where an image does."""
    east, north = (on_stations(result, n, 0.0) - float(image[n]) for n in "xy")
    distance = np.hypot(east, north)
    if distance.min() > _SAME_PLACE:
        raise InputError(f"{name} has no station where the image was made.")
    return result.isel(station=distance.argmin())


def dendrogram(clusters: xr.Dataset, *, ax: Axes | None = None) -> Axes:
    """The tree of `sb.wd.cluster` or `transform`, coloured by cluster, with its cut."""
    require_fields(clusters, ["linkage", "cluster"], "clusters", "sb.wd.cluster")
    linkage = clusters["linkage"].values
    label = list(clusters["cluster"].values[clusters["leaf_station"].values])
    leaves = len(label)
    x, height = np.zeros(2 * leaves - 1), np.r_[np.zeros(leaves), linkage[:, 2]]
    pending, placed = [2 * leaves - 2], 0
    while pending:
        node = pending.pop()
        if node < leaves:
            x[node], placed = placed, placed + 1
        else:
            pending += linkage[node - leaves, :2].astype(int).tolist()
    brackets = []
    for node, (a, b) in enumerate(linkage[:, :2].astype(int), leaves):
        x[node] = (x[a] + x[b]) / 2
        label.append(label[a] if label[a] == label[b] else -1)
        brackets.append(np.c_[x[[a, a, b, b]], height[[a, node, node, b]]])
    ax = axes(ax)
    colours = _cluster_colours(np.array(label[leaves:], int))
    ax.add_collection(LineCollection(brackets, colors=colours, linewidths=0.8))
    cut = settings_of(clusters).get("threshold", np.nan)
    ax.axhline(cut, color="0.2", ls=":")
    ax.set(xlim=(-1, leaves), ylim=(0, 1.05 * np.fmax(height.max(), cut) + 1e-9))
    ax.set(xticks=[], xlabel="Curves", ylabel="RMS difference of log velocity")
    mark_verdict(ax, clusters, place="top right")
    return ax


def cluster_map(clusters: xr.Dataset, *, ax: Axes | None = None) -> Axes:
    """The stations in the colours of their clusters, with the references numbered."""
    require_fields(clusters, ["cluster", "x"], "clusters", "sb.wd.cluster")
    x, y = clusters["x"].values, on_stations(clusters, "y", 0.0)
    ax = axes(ax)
    colours = _cluster_colours(clusters["cluster"].values)
    ax.scatter(x, y, s=14, c=colours, marker="s", linewidths=0)
    circle = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "linewidth": 0.5}
    for number, station in enumerate(clusters["reference_station"].values):
        centred: Any = {"ha": "center", "va": "center", "fontsize": "x-small"}
        ax.text(x[station], y[station], str(number), bbox=circle, **centred)
    ax.set(xlabel="x (m)", ylabel="y (m)")
    ax.set_aspect("equal", "datalim")
    ax.ticklabel_format(style="plain", useOffset=False)
    mark_verdict(ax, clusters)
    return ax


def wavelength_depth(relationship: xr.Dataset, *, ax: Axes | None = None) -> Axes:
    """Wavelength against depth: for each cluster of `sb.wd.transform`, or for one
    `sb.wd.relationship` among the lines of constant Poisson's ratio."""
    require_fields(relationship, ["wavelength"], "relationship", "sb.wd.relationship")
    ax = axes(ax, (5, 5))
    depth = relationship["depth"].values
    if "family" in relationship:
        ratio = relationship["ratio"].values
        family = [np.c_[row, depth] for row in relationship["family"].values]
        lines = LineCollection(family, array=ratio, linewidths=0.8)
        colour_bar(ax, ax.add_collection(lines), caption(relationship["ratio"]))
        ax.plot(relationship["wavelength"], depth, color="black", lw=2)
    else:
        table = np.atleast_2d(relationship["wavelength"].values)
        for row, colour in zip(table, _cluster_colours(np.arange(len(table)))):
            ax.plot(row, depth, color=colour)
    ax.set(xlabel="Wavelength (m)", ylabel="Depth (m)", ylim=(depth[-1], 0))
    ax.set_xlim(left=0)
    mark_verdict(ax, relationship, place="top right")
    return ax


def pick_misfit(automatic: xr.Dataset, given: Any, *, ax: Axes | None = None) -> Axes:
    """A histogram of automatic picks against given ones, in percent.

    Both are single curves (`given` may be a table), or both are on stations, which are
    matched by position.
    """
    ours = with_stations(automatic).sortby("frequency")
    theirs = with_stations(
        given if "station" in getattr(given, "dims", ()) else as_curves(given)[0]
    )
    places = [
        on_stations(each, "x", np.arange(each.sizes["station"]))
        + 1j * on_stations(each, "y", 0)
        for each in (ours, theirs)
    ]
    picked, other = (
        each["velocity"].transpose("station", "frequency").values
        for each in (ours, theirs)
    )
    steps = np.abs(np.diff(places[0]))
    near = 0.51 * np.median(steps) if steps.size else np.inf
    differences = [np.empty(0)]
    for place, velocity in zip(places[1], other):
        distance = np.abs(places[0] - place)
        if distance.min() <= near:
            curve = ours["frequency"].values, picked[distance.argmin()]
            at = np.interp(theirs["frequency"].values, *curve, np.nan, np.nan)
            differences.append(100 * (at / velocity - 1))
    percent = np.concatenate(differences)
    percent = percent[np.isfinite(percent)]
    if not percent.size:
        raise InputError("The two sets of picks share no position and frequency.")
    ax = axes(ax)
    edge = max(5.0, np.quantile(np.abs(percent), 0.99))
    ax.hist(np.clip(percent, -edge, edge), bins=51, range=(-edge, edge))
    ax.set(xlabel="Automatic minus given velocity (%)", ylabel="Picks")
    ax.set_title(
        f"Mean {percent.mean():+.2f}%, standard deviation {percent.std():.2f}%"
    )
    mark_verdict(ax, ours, theirs, place="top right")
    return ax


def _cluster_colours(label: Any) -> Any:
    """Grey where there is no cluster."""
    strong_first = np.r_[0:14:2, 16, 18, 1:14:2, 17, 19]
    palette = matplotlib.colormaps["tab20"](strong_first[label % len(strong_first)])
    return np.where(label[:, None] < 0, (0.6, 0.6, 0.6, 1), palette.reshape(-1, 4))
