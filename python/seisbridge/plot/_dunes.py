"""Figures of the dune diagnostics in `sb.amplification`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike, NDArray

from .._arguments import pair
from .._errors import InputError
from .._geometry import ENDS, End
from .._results import require_fields, settings_of
from .._survey import Survey
from ..amplification._diagnostics import by_station
from ..amplification._sand import SandCurve, read_curve, require_curve
from ..processing._stations import find_stations
from ..processing._steps import per_trace
from ._axes import axes, caption, colour_bar, literal

_SAND = "#e3cfa0"
_WIDE = (8.0, 3.4)


def offset_histogram(counts: xr.DataArray, *, ax: Axes | None = None) -> Axes:
    """Each kind of trace against offset, from `amplification.offset_histogram`."""
    _require_array(counts, {"kind", "offset"}, "offset_histogram")
    ax, edges = axes(ax), settings_of(counts)["edges"]
    for kind in counts["kind"].values:
        style: Any = {"fill": True, "color": "0.88"} if kind == "all" else {"lw": 1.5}
        ax.stairs(counts.sel(kind=kind).values, edges, label=kind, **style)
    ax.set(xlabel="Offset (m)", ylabel="Traces", xlim=(edges[0], edges[-1]))
    ax.legend()
    return ax


def reference_spectra(spectra: xr.DataArray, *, ax: Axes | None = None) -> Axes:
    """The sabkha's spectrum in each window, from `amplification.reference_spectra`."""
    _require_array(spectra, {"window", "frequency"}, "reference_spectra")
    ax = axes(ax)
    for spectrum in spectra.transpose("window", "frequency"):
        label = f"{float(spectrum.low):.0f} to {float(spectrum.high):.0f} m"
        ax.plot(spectrum.frequency, spectrum, label=label)
    ax.set(xlabel="Frequency (Hz)", ylabel="Amplitude", xlim=(0, _band_top(spectra)))
    ax.legend(title="Offsets")
    return ax


def station_spectra(
    spectra: xr.DataArray | xr.Dataset,
    *,
    end: End = "receiver",
    line: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """A curve for each station, coloured by its elevation.

    `spectra` are from `amplification.station_spectra`, or the factors from `estimate`,
    of which `end` is drawn. `line` chooses one of several.
    """
    values = _one_line(by_station(spectra, end), line).sortby("z", ascending=False)
    ax = axes(ax)
    curves = [np.column_stack([values.frequency, row]) for row in values.values]
    drawn = LineCollection(curves, array=values.z.values, linewidths=0.7)
    ax.add_collection(drawn)
    ax.autoscale_view()
    ax.set(xlabel="Frequency (Hz)", ylabel=caption(values), ylim=(0, None))
    ax.set_xlim(0, _band_top(spectra))
    colour_bar(ax, drawn, "Elevation (m)")
    return ax


def station_image(
    spectra: xr.DataArray | xr.Dataset,
    *,
    end: End = "receiver",
    line: Any = None,
    limit: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """`station_spectra` as an image along the line; stations without one are blank.

    `limit` is the top of the colour scale: give one value before and after.
    """
    values = _one_line(by_station(spectra, end), line)
    values = values.isel(frequency=values.frequency.values <= _band_top(spectra))
    position, label = _position(values)
    order, ax = np.argsort(position), axes(ax, _WIDE)
    drawn = ax.pcolormesh(
        position[order],
        values.frequency.values,
        values.values[order].T,
        shading="nearest",
        cmap="magma",
        vmin=0,
        vmax=limit,
        rasterized=True,
    )
    ax.set(xlabel=label, ylabel="Frequency (Hz)")
    colour_bar(ax, drawn, caption(values))
    return ax


def station_rms(
    rms: xr.DataArray | Mapping[str, xr.DataArray],
    *,
    line: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """RMS along the line over its elevation, from `amplification.station_rms`.

    Give a dict, such as ``{"before": ..., "after": ...}``, to compare several.
    """
    curves = dict(rms) if isinstance(rms, Mapping) else {"": rms}
    for given in curves.values() or [None]:
        _require_array(given, {"station"}, "station_rms")
    ax = axes(ax, _WIDE)
    for name, values in curves.items():
        values = _one_line(values, line)
        _along(ax, values, values.values, label=literal(name))
    ax.set(ylabel=caption(values), ylim=(0, None))
    _elevation_behind(ax, values)
    if any(curves):
        ax.legend()
    return ax


def statics(
    survey: Survey,
    shifts: tuple[ArrayLike, ArrayLike],
    *,
    line: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Both statics over the elevation; `shifts` is as from `sand_statics`."""
    given = pair("shifts", shifts, "the sources' and the receivers' statics, in s")
    by_trace = [per_trace("shifts", shift, survey) for shift in given]
    ax = axes(ax, _WIDE)
    for end, shift, style in zip(ENDS, by_trace, ("v", "-")):
        stations = find_stations(survey.geometry, end)
        mean = np.bincount(stations.of_trace, shift) / np.bincount(stations.of_trace)
        values = xr.DataArray(mean, stations.coords("station"), ["station"])
        values = _one_line(values, line)
        _along(ax, values, 1e3 * values.values, style, label=f"{end}s", markersize=4)
    ax.set_ylabel("Static (ms)")
    _elevation_behind(ax, values)
    ax.legend()
    return ax


def static_regression(
    result: xr.Dataset, *, bands: ArrayLike | None = None, ax: Axes | None = None
) -> Axes:
    """Amplitude against static with its fitted line, from `amplification.regression`.

    `bands` are the indices of those to draw; all by default.
    """
    fields = ["amplitude", "static", "slope", "intercept", "r_squared"]
    require_fields(result, fields, "result", "sb.amplification.regression")
    every = np.arange(result.sizes["band"])
    chosen = every if bands is None else np.ravel(bands)
    if not np.isin(chosen, every).all():
        raise InputError(f"bands must be indices up to {every[-1]}, not {bands!r}.")
    ax, ends = axes(ax), np.array([result.static.min(), result.static.max()])
    for index in chosen:
        band = result.isel(band=int(index))
        low, high, fit = (float(band[name]) for name in ("low", "high", "r_squared"))
        label = f"{low:g}–{high:g} Hz, R² = {fit:.2f}"
        fitted = float(band.intercept) + float(band.slope) * ends
        (drawn,) = ax.plot(1e3 * ends, fitted, label=label)
        ax.plot(1e3 * band.static, band.amplitude, ".", ms=3, color=drawn.get_color())
    ax.set(xlabel="Static (ms)", ylabel="Mean amplitude", ylim=(0, None))
    ax.legend(fontsize="small")
    return ax


def resonance(result: xr.Dataset, *, ax: Axes | None = None) -> Axes:
    """Spectral peaks against sand thickness, from `amplification.resonance`."""
    fields = ["thickness", "predicted", "observed"]
    require_fields(result, fields, "result", "sb.amplification.resonance")
    ax = axes(ax)
    sand = result.isel(station=result.thickness.values > 0).sortby("thickness")
    ax.plot(sand.thickness, sand.predicted, "k", label="1 / (4t), from the sand curve")
    ax.plot(sand.thickness, sand.observed, "o", ms=4, label="Spectral peak")
    highest = np.nanmax(sand.observed.values, initial=0)
    ax.set(xlabel="Sand thickness (m)", ylabel="Frequency (Hz)", xlim=(0, None))
    ax.set_ylim(0, 1.5 * highest or None)
    ax.legend()
    return ax


def sand_curve(
    curve: SandCurve,
    *,
    upholes: Any = None,
    thickest: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """One-way time against the thickness of sand, with any `upholes` (a table).

    It is drawn to `thickest` m: by default the end of the data, or 100.
    """
    require_curve(curve)
    points = None if upholes is None else read_curve(upholes)
    if thickest is None:
        thickest = 100.0 if points is None else points["thickness"].max()
        thickest = curve.table[-1][0] if curve.table else thickest
    ax, thickness = axes(ax), np.linspace(0, thickest, 200)
    ax.plot(thickness, 1e3 * curve.time(thickness), label="Sand curve")
    if points is not None:
        ax.plot(points["thickness"], 1e3 * points["time"], "ko", ms=4, label="Upholes")
        ax.legend()
    ax.set(xlabel="Sand thickness (m)", ylabel="One-way time (ms)")
    ax.set(xlim=(0, None), ylim=(0, None))
    return ax


def _require_array(values: Any, dims: set[str], maker: str) -> None:
    if not isinstance(values, xr.DataArray) or set(values.dims) != dims:
        raise InputError(f"This figure takes what sb.amplification.{maker} returns.")


def _one_line(values: xr.DataArray, line: Any) -> xr.DataArray:
    lines = np.unique(values["line"]).tolist()
    if line is None and len(lines) == 1:
        return values
    if line not in lines:
        raise InputError(f"Choose one of the lines {lines} with line=.")
    return values.isel(station=values["line"].values == line)


def _position(values: xr.DataArray) -> tuple[NDArray[np.float64], str]:
    x, y = values["x"].values, values["y"].values
    return (x, "x (m)") if np.ptp(x) >= np.ptp(y) else (y, "y (m)")


def _along(
    ax: Axes, stations: xr.DataArray, values: Any, *style: Any, **more: Any
) -> None:
    position, label = _position(stations)
    order = np.argsort(position)
    ax.plot(position[order], values[order], *style, **more)
    ax.set_xlabel(label)
    ax.margins(x=0)


def _elevation_behind(ax: Axes, stations: xr.DataArray) -> None:
    position, z = _position(stations)[0], stations["z"].values
    order, twin = np.argsort(position), ax.twinx()
    twin.fill_between(position[order], z.min(), z[order], color=_SAND, linewidth=0)
    twin.set(ylabel="Elevation (m)", ylim=(z.min(), z.min() + 3 * (np.ptp(z) or 1)))
    twin.margins(x=0)
    ax.set_zorder(twin.get_zorder() + 1)
    ax.patch.set_visible(False)


def _band_top(spectra: xr.DataArray | xr.Dataset) -> float:
    """The frequency above which the mean spectrum stays under 1% of its peak."""
    if isinstance(spectra, xr.Dataset):
        if "reference" not in spectra:
            return float(spectra.frequency.max())
        spectra = spectra["reference"]
    mean = spectra.fillna(0).mean([dim for dim in spectra.dims if dim != "frequency"])
    return float(mean.frequency[mean >= 0.01 * mean.max()].max())
