"""The image, the fit and the profile of one site."""

from itertools import cycle
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .._curves import higher_modes
from .._errors import InputError
from .._results import require_fields
from .._verdict import verdict_of
from ._axes import axes, colour_bar, plain_ticks
from ._verdicts import mark_verdict

_MEMBERS_SHOWN = 60
_OTHER_COLOURS = ("C1", "C2", "C4", "C5")
_CODES = {"asce": "ASCE 7-22", "nehrp": "NEHRP 2003", "eurocode": "Eurocode 8 (2004)"}
# Rival classes are named if they reach into the 90% band. An ensemble tells no finer.
_LEAST_PROBABILITY = 0.05


def image(
    image: xr.DataArray, curve: xr.Dataset | None = None, *, ax: Axes | None = None
) -> Axes:
    """A dispersion image, scaled to 1 at each frequency, with the picks of `curve`."""
    if set(getattr(image, "dims", ())) != {"frequency", "velocity"}:
        raise InputError("image must be a DataArray such as sb.masw.image returns.")
    ax = axes(ax)
    power = image.transpose("velocity", "frequency")
    power = power / np.maximum(power.max("velocity"), 1e-30)
    frequency, velocity = power["frequency"].values, power["velocity"].values
    drawn = ax.pcolormesh(
        frequency, velocity, power, shading="nearest", vmin=0, vmax=1, rasterized=True
    )
    colour_bar(ax, drawn, "Power, relative to each frequency's peak")
    if curve is not None:
        require_fields(curve, ["frequency", "velocity"], "curve", "sb.masw.pick")
        style = {"ms": 3, "mec": "black", "mew": 0.5, "ecolor": "black", "lw": 0.6}
        _picks(ax, curve, fmt="o", mfc="white", label="Fundamental mode", **style)
        for number, mode in higher_modes(curve).items():
            _picks(ax, mode, fmt="^", mfc=f"C{number}", label=f"Mode {number}", **style)
        ax.legend(loc="upper right", fontsize="small")
        mark_verdict(ax, curve, place="top left")
    ax.set(xlabel="Frequency (Hz)", ylabel="Phase velocity (m/s)")
    if len(frequency) > 1 and len(velocity) > 1:
        ax.set_xlim(frequency.min(), frequency.max())
        ax.set_ylim(velocity.min(), velocity.max())
    return ax


def fit(
    profile: xr.Dataset, *, truth: xr.Dataset | None = None, ax: Axes | None = None
) -> Axes:
    """The picks that `sb.masw.invert` was given, and the curve of its profile."""
    require_fields(profile, ["observed", "predicted"], "profile", "sb.masw.invert")
    ax = axes(ax)
    picked = profile[["observed", "uncertainty", "predicted"]].sortby("frequency")
    known = picked["frequency"].values[np.isfinite(picked["observed"].values)]
    picked = picked.sel(frequency=slice(*known[[0, -1]]) if known.size else slice(0))
    dots: Any = {"fmt": "o", "ms": 3, "color": "0.25", "lw": 0.6, "zorder": 1}
    _picks(ax, picked.rename(observed="velocity"), label="Picks ± 1σ", **dots)
    ax.plot(picked["frequency"], picked["predicted"], color="C0", label="Profile")
    if "other_observed" in profile:
        others = profile[[n for n in profile if str(n).startswith("other_")]]
        modes = others.to_dataframe().groupby(["other_wave", "other_mode"], sort=False)
        for colour, ((wave, number), mode) in zip(cycle(_OTHER_COLOURS), modes):
            mode = mode.sort_values("other_frequency")
            frequency, observed = mode["other_frequency"], mode["other_observed"]
            name = f"{wave.capitalize()} mode {number}"
            style = {**dots, "color": colour, "alpha": 0.6, "label": name}
            ax.errorbar(frequency, observed, mode["other_uncertainty"], **style)
            ax.plot(frequency, mode["other_predicted"], color="C0")
    if truth is not None and known.size:
        true = truth["velocity"].sel(frequency=slice(*known[[0, -1]]))
        ax.plot(true["frequency"], true, "--", color="C3", label="Truth")
    ax.set(xscale="log", xlabel="Frequency (Hz)", ylabel="Phase velocity (m/s)")
    plain_ticks(ax.xaxis, (1, 2, 3, 5))
    ax.set_title(f"Misfit {float(profile['misfit']):.2f} σ")
    ax.legend(fontsize="small")
    mark_verdict(ax, profile)
    return ax


def profile(
    profile: xr.Dataset, *, truth: xr.Dataset | None = None, ax: Axes | None = None
) -> Axes:
    """Vs with its 90% band, some of the ensemble, and the depth of investigation."""
    require_fields(profile, ["vs", "vs_low", "vs30"], "profile", "sb.masw.invert")
    ax = axes(ax, (4.4, 6))
    depth = profile["depth"].values
    members = profile["ensemble"].values
    members = members[:: max(1, len(members) // _MEMBERS_SHOWN)]
    lines = [np.column_stack([member, depth]) for member in members]
    ax.add_collection(LineCollection(lines, colors="0.5", linewidths=0.3, alpha=0.3))
    band = profile["vs_low"], profile["vs_high"]
    ax.fill_betweenx(depth, *band, color="C0", alpha=0.25, lw=0, label="90% band")
    ax.plot(profile["vs"], depth, color="C0", lw=2, label="Vs")
    if truth is not None:
        ax.plot(truth["vs"], truth["depth"], "--", color="C3", label="Truth")
    reach = float(profile["depth_of_investigation"])
    ax.axhspan(reach, depth[-1], color="white", alpha=0.6, zorder=3)
    ax.axhline(reach, color="0.2", ls=":", zorder=4, label="Depth of investigation")
    ax.set(xlabel="Vs (m/s)", ylabel="Depth (m)", ylim=(depth[-1], 0))
    near, within = (band[1].sel(depth=slice(0, k * reach)).max() for k in (1.2, 1))
    ax.set_xlim(0, min(1.25 * float(near), 2 * float(within)))
    verdict = f"\nVerdict: {verdict_of(profile)}" * ("verdict" in profile.attrs)
    ax.set_title(site_summary(profile) + verdict, fontsize="small")
    ax.legend(loc="lower left", fontsize="small")
    mark_verdict(ax, profile, place="top right")
    return ax


def site_summary(profile: xr.Dataset) -> str:
    """Vs30, its band and the site classes, a line each."""
    vs30, low, high = (float(profile[n]) for n in ("vs30", "vs30_low", "vs30_high"))
    flag = ", extrapolated" if profile["vs30_extrapolated"] else ""
    lines = [f"Vs30 {vs30:.0f} m/s{flag}", f"90% band {low:.0f} to {high:.0f} m/s"]
    if not profile["nehrp_class"].item():
        is_unreliable = verdict_of(profile) == "unreliable"
        why = "unreliable profile" if is_unreliable else "data too shallow"
        return "\n".join([*lines, f"No site class: {why}"])
    codes = [code for code in _CODES if f"{code}_class" in profile]
    return "\n".join([*lines, *(_class_summary(profile, code) for code in codes)])


def _class_summary(profile: xr.Dataset, code: str) -> str:
    """Such as "ASCE 7-22: D 70%, CD 30%". Older results have no probabilities."""
    own = profile[f"{code}_class"].item()
    if f"{code}_probability" not in profile:
        return f"{_CODES[code]}: {own}"
    odds = profile[f"{code}_probability"].to_series().sort_values(ascending=False)
    rivals = [name for name in odds.index[odds >= _LEAST_PROBABILITY] if name != own]
    sure = 1 - _LEAST_PROBABILITY
    shown = ", ".join(
        f"{name} over {sure:.0%}" if odds[name] > sure else f"{name} {odds[name]:.0%}"
        for name in [own, *rivals]
    )
    return f"{_CODES[code]}: {shown}"


def _picks(ax: Axes, curve: xr.Dataset, **style: Any) -> None:
    velocity = curve["velocity"].values
    error = np.nan_to_num(np.asarray(curve.get("uncertainty", 0 * velocity)))
    known = np.isfinite(velocity)
    ax.errorbar(
        curve["frequency"].values[known], velocity[known], error[known], **style
    )
