"""An array's layout and response, its beam, its coherence, and its curve."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from .._errors import InputError
from .._results import require_fields
from .._survey import Survey
from ..passive._evidence import noise_image
from ._axes import axes, colour_bar, literal, plain_ticks
from ._verdicts import mark_verdict

_MOST_NAMES, _SEPARATIONS_SHOWN = 30, 5
_LIMITS = ("shortest_wavelength", "longest_wavelength")
_MAKER = "sb.passive.curve"


def array_layout(stations: Survey | xr.Dataset, *, ax: Axes | None = None) -> Axes:
    """A map of a noise survey's stations, or of those behind a passive curve."""
    if isinstance(stations, Survey):
        names = {"receiver_x": "x", "receiver_y": "y", "station": "name"}
        table = stations.geometry[[*names, "line"]].drop_duplicates()
        table = table.rename(columns={**names, "line": "array"}).assign(used=True)
    else:
        require_fields(stations, ["sensor_x"], "stations", _MAKER)
        fields = [f"sensor_{name}" for name in ("x", "y", "name", "array", "used")]
        table = stations[fields].to_dataframe()
        table = table.rename(columns=lambda name: name.removeprefix("sensor_"))
    table = table.dropna(subset=["x", "y"])
    if table.empty:
        raise InputError("The stations have no positions. Give them with geometry=.")
    ax = axes(ax, (5, 4.6))
    for number, own in table.groupby("array"):
        ax.plot(own["x"], own["y"], "^", mec="black", mew=0.4, label=f"Array {number}")
    if len(faulty := table[~table["used"].astype(bool)]):
        ax.plot(faulty["x"], faulty["y"], "x", color="C3", ms=11, label="Left out")
    labels: Any = {"textcoords": "offset points", "fontsize": "x-small", "ha": "center"}
    named = table[["x", "y", "name"]].drop_duplicates().values
    for x, y, name in named if len(named) <= _MOST_NAMES else []:
        ax.annotate(literal(name), (x, y), (0, 5), **labels)
    if len(ax.lines) > 1:
        ax.legend(fontsize="small")
    ax.margins(0.12)
    ax.set_aspect("equal", "datalim")
    ax.ticklabel_format(useOffset=False, style="plain")
    ax.set(xlabel="East (m)", ylabel="North (m)")
    return ax


def array_response(response: xr.DataArray, *, ax: Axes | None = None) -> Axes:
    """What `sb.passive.response` gives, with the usable band between two rings."""
    if getattr(response, "dims", ()) != ("wavenumber_y", "wavenumber_x"):
        raise InputError("response must be what sb.passive.response returns.")
    ax = axes(ax, (5.6, 4.6))
    x, y = response["wavenumber_x"], response["wavenumber_y"]
    drawn = ax.pcolormesh(x, y, response, vmin=0, vmax=1, rasterized=True)
    colour_bar(ax, drawn, "Response")
    shortest, longest = (response.attrs[name] for name in _LIMITS)
    for wavelength in (shortest, longest):
        radius = 2 * np.pi / wavelength
        ax.add_patch(Circle((0, 0), radius, fill=False, color="white", ls="--", lw=0.8))
    ax.set(xlabel="Wavenumber east (rad/m)", ylabel="Wavenumber north (rad/m)")
    ax.set_title(f"Waves of {shortest:.3g} to {longest:.3g} m", fontsize="medium")
    ax.set_aspect("equal")
    return ax


def beam(beam: xr.DataArray, *, ax: Axes | None = None) -> Axes:
    """What `sb.passive.beam` gives, towards the sources, with rings of equal speed."""
    if getattr(beam, "dims", ()) != ("slowness", "bearing"):
        raise InputError("beam must be what sb.passive.beam returns.")
    ax = axes(ax, (5.6, 4.6))
    slowness = 1e3 * beam["slowness"].values
    bearing = np.radians(np.append(beam["bearing"].values, 360))
    power = np.column_stack([beam.values, beam.values[:, 0]])
    east, north = slowness[:, None] * np.sin(bearing), slowness[:, None] * np.cos(
        bearing
    )
    drawn = ax.pcolormesh(
        east, north, power, shading="gouraud", vmin=0, vmax=1, rasterized=True
    )
    colour_bar(ax, drawn, "Power, relative to the peak")
    for share in (1 / 3, 2 / 3):
        speed = float(f"{1e3 / (share * slowness[-1]):.1g}")
        ax.add_patch(Circle((0, 0), 1e3 / speed, fill=False, color="white", lw=0.5))
        style: Any = {"color": "white", "fontsize": "x-small", "ha": "center"}
        ax.text(0, -1e3 / speed, f"{speed:g} m/s", va="top", **style)
    peak = beam[np.unravel_index(beam.values.argmax(), beam.shape)]
    speed = 1 / max(float(peak["slowness"]), 1e-9)
    ax.set_title(
        f"{beam.attrs['frequency']:.3g} Hz: strongest from {peak['bearing']:.0f}°"
        + f" at {speed:.0f} m/s" * bool(peak["slowness"] > 0),
        fontsize="medium",
    )
    ax.set(xlabel="Slowness east (s/km)", ylabel="Slowness north (s/km)")
    ax.set_aspect("equal")
    return ax


def coherence(
    curve: xr.Dataset, *, array: int | None = None, ax: Axes | None = None
) -> Axes:
    """Real coherence at a few distances, and that of diffuse noise at the picks.

    The two differ where the noise comes from one side. `array` counts from 1.
    """
    own = _one_array(curve, array or 1).dropna("pairs", subset=["separation"])
    ax = axes(ax)
    last = own.sizes["pairs"] - 1
    shown = np.unique(np.linspace(0, last, _SEPARATIONS_SHOWN).round().astype(int))
    for group, colour in zip(
        shown, plt.get_cmap("viridis")(0.9 * shown / max(1, last))
    ):
        pairs = own.isel(pairs=group)
        label = f"{float(pairs['separation']):.3g} m"
        frequency = pairs["frequency"]
        ax.plot(frequency, pairs["coherence"], ".", color=colour, ms=4, label=label)
        ax.plot(frequency, pairs["coherence_fit"], color=colour, lw=1)
    ax.axhline(0, color="0.6", lw=0.5)
    ax.set(xscale="log", xlabel="Frequency (Hz)", ylabel="Real coherence")
    ax.set_ylim(-1.05, 1.05)
    plain_ticks(ax.xaxis, (1, 2, 3, 5))
    ax.legend(title="Observed; lines are fits", fontsize="small", ncols=3)
    mark_verdict(ax, curve, place="top right")
    return ax


def passive_image(
    curve: xr.Dataset, *, array: int | None = None, ax: Axes | None = None
) -> Axes:
    """A passive curve over its evidence, and the band of each array.

    With `array`, counted from 1, it shows that array alone and what each method found.
    """
    require_fields(curve, ["velocity", "power"], "curve", _MAKER)
    shown = curve if array is None else _one_array(curve, array).expand_dims("array")
    ax = axes(ax)
    image = noise_image(shown).T
    frequency = image["frequency"].values
    drawn = ax.pcolormesh(
        frequency, image["velocity"], image, vmin=0, vmax=1, rasterized=True
    )
    colour_bar(ax, drawn, "Coherent power")
    ax.set(xscale="log", yscale="log", xlabel="Frequency (Hz)")
    ax.set(ylabel="Phase velocity (m/s)", xlim=ax.get_xlim(), ylim=ax.get_ylim())
    for limit in _LIMITS:
        ax.plot(frequency, np.outer(frequency, shown[limit]), "w--", lw=0.7)
    picks = curve["velocity"], curve["uncertainty"]
    if array is not None:
        own = shown.isel(array=0)
        picks = own["array_velocity"], own["array_uncertainty"]
        for name, marker in (("Capon", "x"), ("Beam", "1"), ("SPAC", "+")):
            found = own[f"{name.lower()}_velocity"]
            if found.count():
                ax.plot(frequency, found, marker, ms=4, mew=0.8, color="C3", label=name)
    dots: Any = {"ms": 3.5, "mfc": "white", "color": "black", "lw": 0.6, "mew": 0.5}
    _errorbars(ax, *picks, label=f"{_wave(curve)} picks ± 1σ", **dots)
    for axis in (ax.xaxis, ax.yaxis):
        plain_ticks(axis, (1, 2, 3, 5))
    ax.legend(loc="upper right", fontsize="small")
    mark_verdict(ax, curve)
    return ax


def curves(
    curves: xr.Dataset | Sequence[xr.Dataset],
    *,
    labels: Sequence[str] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Several dispersion curves together, such as the active and the passive."""
    several = [curves] if isinstance(curves, xr.Dataset) else list(curves)
    for each in several:
        require_fields(each, ["frequency", "velocity"], "curves", "sb.masw.pick")
    names = [
        f"{_wave(each)}, {'passive' if 'power' in each else 'active'}"
        for each in several
    ]
    if labels is not None and len(labels) != len(several):
        raise InputError(f"There are {len(labels)} labels for {len(several)} curves.")
    ax = axes(ax)
    for each, name in zip(several, names if labels is None else labels):
        error = each.get("uncertainty", 0 * each["velocity"])
        _errorbars(ax, each["velocity"], error, ms=3, lw=0.6, label=literal(name))
    ax.set(xscale="log", xlabel="Frequency (Hz)", ylabel="Phase velocity (m/s)")
    plain_ticks(ax.xaxis, (1, 2, 3, 5))
    ax.legend(fontsize="small")
    mark_verdict(ax, *several)
    return ax


def _errorbars(ax: Axes, velocity: xr.DataArray, error: Any, **style: Any) -> None:
    known = velocity.notnull().values
    frequency, bars = velocity["frequency"].values, np.nan_to_num(error.values)
    ax.errorbar(frequency[known], velocity.values[known], bars[known], fmt="o", **style)


def _one_array(curve: xr.Dataset, number: int) -> xr.Dataset:
    require_fields(curve, ["coherence", "array"], "curve", _MAKER)
    if number not in curve["array"].values:
        raise InputError(f"array must be from 1 to {curve.sizes['array']}: {number!r}.")
    return curve.sel(array=number)


def _wave(curve: xr.Dataset) -> str:
    return str(curve.attrs.get("wave", "rayleigh")).capitalize()
