"""H/V curves."""

from typing import Any, Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._errors import InputError
from ..formats._hv_result import by_station, overall
from ._axes import axes, colour_bar, literal, plain_ticks
from ._verdicts import mark_verdict

_MOST_LABELS = 30
_F0 = "tab:orange"


def hv(
    result: xr.Dataset,
    *,
    view: Literal["curve", "azimuth", "stations"] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """H/V against frequency, with f0 and the verdict.

    Parameters
    ----------
    result
        From `sb.passive.hv`. Choose stations with `result.sel(station=...)`.
    view
        "curve" shows one station's curve, spread and peaks, and "azimuth" how it varies
        with direction. "stations" gives each station a row of colour. By default
        "curve" for one station and "stations" for more.
    ax
        The axes to draw on.
    """
    stations = by_station(result)
    count = stations.sizes["station"]
    view = view or ("curve" if count == 1 else "stations")
    if view not in ("curve", "azimuth", "stations"):
        raise InputError(f"view is {view!r}: use curve, azimuth or stations.")
    if view != "stations" and count > 1:
        raise InputError(
            f"The view {view!r} shows one station, and result has {count}. Choose one "
            "with result.sel(station=...)."
        )
    if view == "azimuth" and "hv_azimuth" not in stations:
        raise InputError("result has no azimuths, since an .hv file holds none.")
    ax = axes(ax, (7.0, 4.6))
    ax.set(xscale="log", xlabel="Frequency (Hz)")
    if view == "stations":
        _rows(ax, stations)
    else:
        one = stations.isel(station=0)
        (_curve if view == "curve" else _azimuths)(ax, one)
        ax.set_title(literal(_title(one)))
    ax.set_xlim(*stations["frequency"].values[[0, -1]])
    plain_ticks(ax.xaxis)
    ax.xaxis.set_major_formatter("{x:g}")
    names = ("station", "station_verdict", "station_doubts")
    mark_verdict(ax, overall(*(stations[n].values for n in names)), place="top left")
    return ax


def _title(one: xr.Dataset) -> str:
    found = "no clear peak"
    if one["clear"]:
        found = f"f0 = {one['f0'].item():.3g} Hz ± {one['f0_error'].item():.0%}"
    return f"Station {one['station'].item()}: {found}"


def _ceiling(stations: xr.Dataset, name: str) -> float:
    """The height of what matters. Tilt at the low edge would flatten the rest."""
    values = stations[name].fillna(0)
    is_inner = ~stations["peak_kind"].isin(["low edge", "short windows"])
    peaks = stations["peak_amplitude"].where(is_inner).fillna(0)
    return max(3.0, float(np.quantile(values, 0.75)), 1.1 * float(peaks.max()))


def _curve(ax: Axes, one: xr.Dataset) -> None:
    frequency, kept = one["frequency"].values, int(one["windows_kept"])
    spread = one["hv_low"].values, one["hv_high"].values
    ax.fill_between(
        frequency, *spread, alpha=0.25, lw=0, label="± 1 standard deviation"
    )
    ax.plot(frequency, one["hv"].values, label=f"mean of {kept} windows")
    ax.axhline(2, color="0.6", lw=0.8, ls=":")
    f0, top = one["f0"].item(), 1.6 * _ceiling(one, "hv_high")
    if one["clear"]:
        low, high = f0 * np.exp(one["f0_error"].item() * np.array([-1, 1]))
        ax.axvspan(low, high, color=_F0, alpha=0.25, lw=0, label="f0 and its error")
        ax.axvline(f0, color=_F0)
    fields = (one[f"peak_{n}"].values for n in ("frequency", "amplitude", "kind"))
    for at, height, kind in zip(*fields):
        if kind and not np.isclose(at, f0, rtol=0.1) and height < top:
            ax.plot(at, height, "v", color="0.25", ms=5)
            share = np.log(at / frequency[0]) / np.log(frequency[-1] / frequency[0])
            ax.annotate(
                kind.replace("clear", "also clear") if one["clear"] else kind,
                (at, height),
                (0, 6),
                textcoords="offset points",
                ha="left" if share < 0.1 else "right" if share > 0.9 else "center",
                fontsize="x-small",
                in_layout=False,
            )
    met, criteria = one["sesame"].values, None
    if np.isfinite(at := one["candidate_frequency"].item()):
        criteria = f"SESAME at {at:.3g} Hz:\nreliability {met[:3].sum()}/3, "
        criteria += f"clarity {met[3:].sum()}/6"
    ax.legend(
        loc="upper right", fontsize="small", title=criteria, title_fontsize="small"
    )
    ax.set(ylim=(0, top), ylabel="H/V")


def _azimuths(ax: Axes, one: xr.Dataset) -> None:
    # Half a turn is the same direction, so the first row closes the image.
    values = one["hv_azimuth"].values
    angles = [*one["azimuth"].values, 180]
    _image(ax, one, angles, np.vstack([values, values[:1]]))
    start = "north" if one["oriented"] else "the first horizontal"
    ax.set(ylim=(0, 180), yticks=range(0, 181, 45), ylabel=f"Azimuth from {start} (°)")
    if one["clear"]:
        ax.axvline(one["f0"].item(), color="white", ls="--", lw=1)


def _rows(ax: Axes, stations: xr.Dataset) -> None:
    rows, names = np.arange(stations.sizes["station"]), stations["station"].values
    _image(ax, stations, rows, stations["hv"].values)
    f0, factor = stations["f0"].values, np.exp(stations["f0_error"].values)
    if (clear := np.isfinite(f0)).any():
        bars = np.array([f0 - f0 / factor, f0 * factor - f0])[:, clear]
        style: Any = {"fmt": "o", "color": "black", "mfc": "white", "ms": 4, "lw": 1}
        ax.errorbar(f0[clear], rows[clear], xerr=bars, **style)
    shown = slice(None, None, -(-len(rows) // _MOST_LABELS))
    ax.set_yticks(rows[shown], map(literal, names[shown]), fontsize="small")
    ax.set(ylim=(len(rows) - 0.5, -0.5), ylabel="Station")
    ax.set_title(f"Clear f0 at {clear.sum()} of {len(rows)} stations")


def _image(ax: Axes, stations: xr.Dataset, rows: Any, values: Any) -> None:
    frequency = stations["frequency"].values
    across = np.r_[frequency[0], np.sqrt(frequency[1:] * frequency[:-1]), frequency[-1]]
    step = rows[1] - rows[0] if len(rows) > 1 else 1
    down = np.r_[rows, rows[-1] + step] - step / 2
    top = _ceiling(stations, "hv")
    drawn = ax.pcolormesh(across, down, values, vmin=0, vmax=top, rasterized=True)
    colour_bar(ax, drawn, "H/V")
