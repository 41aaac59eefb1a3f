"""Figures of virtual times and of sieve analyses."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._errors import InputError
from .._runtime import as_numbers
from ._axes import axes, literal
from ._verdicts import mark_verdict

_COLOURS = {"virtual": "C0", "interpolated": "C1", "reciprocal": "C2", "picked": "k"}


def virtual_times(
    picks: pd.DataFrame, *, every: int = 7, ax: Axes | None = None
) -> Axes:
    """Traveltime curves of every `every`-th source of `virtual_picks`, by origin."""
    if not isinstance(picks, pd.DataFrame) or "origin" not in picks:
        raise InputError("picks must come from sb.interferometry.virtual_picks.")
    ax = axes(ax, (8, 4.4))
    shown = picks[picks["source_x"].isin(np.unique(picks["source_x"])[::every])]
    for _, shot in shown.groupby("source_x"):
        ax.plot(shot["receiver_x"], 1e3 * shot["time"], color="0.8", linewidth=0.6)
    for origin, colour in _COLOURS.items():
        rows = shown[shown["origin"] == origin]
        ax.plot(
            rows["receiver_x"], 1e3 * rows["time"], ".", c=colour, ms=3, label=origin
        )
    ax.set(xlabel="Distance (m)", ylabel="Time (ms)")
    ax.legend(ncols=4, loc="lower left", bbox_to_anchor=(0, 1), markerscale=3)
    mark_verdict(ax, picks, place="top right")
    return ax


def grain_sizes(size: ArrayLike, passing: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """Grading curves, from what `sb.modelling.grain_statistics` takes."""
    sizes = np.ravel(as_numbers("size", size))
    samples = np.atleast_2d(as_numbers("passing", passing))
    if samples.shape[1:] != sizes.shape:
        raise InputError(
            f"passing must have one value for each of {sizes.size} sieves."
        )
    ax = axes(ax)
    order = np.argsort(sizes)
    lines = ax.semilogx(1e6 * sizes[order], 100 * samples.T[order], ".-")
    if isinstance(passing, pd.DataFrame):
        ax.legend(lines, [literal(name) for name in passing.index])
    ax.set(xlabel="Grain size (µm)", ylabel="Finer (%)", ylim=(0, 102))
    return ax
