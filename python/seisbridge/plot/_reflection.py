"""Figures of reflection processing and of modelled wavefields."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from .._results import require_fields
from .._runtime import as_numbers
from .._survey import Survey, require_survey
from ..processing import bandpass
from ..processing._stations import along_line
from ._axes import axes, caption, colour_bar

_BAND_WIDTH, _PANELS = 20.0, 4
_RANGE_DB = 50


def stack(
    survey: Survey, *, limit: float | None = None, ax: Axes | None = None
) -> Axes:
    """One line of a stack, or one shot, in grey and at true relative amplitude.

    `limit` is the amplitude drawn black; by default 1% of the samples exceed it. Give
    two stacks the same one to compare them.
    """
    require_survey(survey)
    position = _positions(survey)
    order, ax = np.argsort(position), axes(ax, (8, 4))
    limit = limit or _clip(survey.data)
    ax.pcolormesh(
        position[order],
        survey.time,
        survey.data[order].T,
        shading="nearest",
        cmap="gray_r",
        vmin=-limit,
        vmax=limit,
        rasterized=True,
    )
    ax.set(xlabel="Distance (m)", ylabel="Time (s)")
    ax.set_ylim(survey.time[-1], survey.time[0])
    return ax


def band_panels(
    survey: Survey, *, edges: ArrayLike | None = None, ax: Any = None
) -> Any:
    """A `stack` figure for each band between `edges` (Hz), each on its own scale.

    By default four bands 20 Hz wide, from 0 Hz. `ax` holds one axes for each.
    """
    require_survey(survey)
    usual = _BAND_WIDTH * np.arange(_PANELS + 1)
    hertz = as_numbers(
        "edges", usual[usual <= 0.5 / survey.dt] if edges is None else edges
    )
    if hertz.ndim != 1 or len(hertz) < 2:
        raise InputError("edges must be two or more rising frequencies in Hz.")
    count = len(hertz) - 1
    if ax is None:
        size = (0.6 + 2.8 * count, 4)
        ax = plt.subplots(1, count, figsize=size, sharey=True, layout="constrained")[1]
    if np.size(ax) != count:
        raise InputError(f"ax must hold {count} axes, one for each band.")
    for panel, low, high in zip(np.ravel(ax), hertz, hertz[1:]):
        stack(bandpass(survey, low, high), ax=panel).set_title(f"{low:g}–{high:g} Hz")
        panel.label_outer()
    return ax


def fk_spectrum(
    spectrum: xr.DataArray, *, velocities: ArrayLike = (), ax: Axes | None = None
) -> Axes:
    """`processing.fk_spectrum` in dB, with a pair of lines for each of `velocities`."""
    dims = ("frequency", "wavenumber")
    if not isinstance(spectrum, xr.DataArray) or set(spectrum.dims) != set(dims):
        raise InputError("spectrum must come from sb.processing.fk_spectrum.")
    frequency, wavenumber = (spectrum[name].values for name in dims)
    share = spectrum.transpose(*dims).values / (float(spectrum.max()) or 1)
    level = 20 * np.log10(np.maximum(share, 1e-9))
    strong = frequency[level.max(axis=1) >= level.max() - _RANGE_DB / 2]
    top = min(1.5 * strong.max(), frequency.max()) or frequency.max()
    ax = axes(ax)
    scale: Any = {"cmap": "magma", "vmin": -_RANGE_DB, "vmax": 0, "rasterized": True}
    drawn = ax.pcolormesh(wavenumber, frequency, level, shading="nearest", **scale)
    for speed in as_numbers("velocities", velocities).ravel():
        ends = np.array([wavenumber[0], 0, wavenumber[-1]])
        ax.plot(ends, np.abs(speed * ends), "c--", linewidth=0.8)
    ax.set(xlabel="Wavenumber (1/m)", ylabel="Frequency (Hz)", ylim=(0, top))
    ax.set_xlim(wavenumber[0], wavenumber[-1])
    colour_bar(ax, drawn, "Amplitude (dB)")
    return ax


def snapshot(
    snapshots: xr.Dataset,
    time: float | None = None,
    *,
    component: str = "vertical",
    ax: Axes | None = None,
) -> Axes:
    """The frame of `modelling.elastic_snapshots` nearest `time`, or else the last."""
    maker = "sb.modelling.elastic_snapshots"
    require_fields(snapshots, [component, "time", "x", "z"], "snapshots", maker)
    times = snapshots["time"].values
    index = times.argmax() if time is None else np.abs(times - time).argmin()
    frame = snapshots[component].isel(time=index).transpose("z", "x")
    ax, limit = axes(ax, (8, 4)), _clip(frame.values)
    scale: Any = {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit, "rasterized": True}
    drawn = ax.pcolormesh(frame.x, frame.z, frame.values, shading="nearest", **scale)
    ax.set(xlabel="Distance (m)", ylabel="Elevation (m)", title=f"{times[index]:.4g} s")
    ax.set(aspect="equal", facecolor="0.8")
    colour_bar(ax, drawn, caption(frame))
    return ax


def _positions(survey: Survey) -> NDArray[np.float64]:
    geometry = survey.geometry
    if geometry["line"].nunique() == 1 and geometry["receiver_x"].notna().all():
        position = along_line(survey, "receiver")
        if len(np.unique(position)) == len(survey):
            return position
    raise InputError(
        "This figure needs one line with one trace at each position: a stack from "
        "sb.processing.stack, or one of survey.shots()."
    )


def _clip(values: NDArray[Any]) -> float:
    sizes = np.abs(values[np.nan_to_num(values) != 0])
    return float(np.quantile(sizes, 0.99)) if sizes.size else 1.0
