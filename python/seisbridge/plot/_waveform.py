"""The evidence for a section from waveforms."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .._results import require_fields, settings_of
from .._survey import Survey
from ..masw._modelled import fitted_traces
from ..waveform._modelled import SECTION_FIELDS, modelled_samples, samples_in_band
from ._axes import axes, literal
from ._records import lively_times, rows_of_shot, trace_positions
from ._verdicts import mark_verdict


def waveforms(
    section: xr.Dataset,
    survey: Survey,
    *,
    shot: int = 0,
    times: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """One shot, counted from 0, in black over the section's traces for it, in red.

    Both are cut to the fitted band, and each pair is scaled to the observed peak, so a
    wrong amplitude shows. `times` is the (first, last) time shown, in s.
    """
    fields = ["explained", *SECTION_FIELDS]
    require_fields(section, fields, "section", "sb.waveform.invert")
    settings = settings_of(section)
    used = fitted_traces(survey, settings, "sb.plot.waveforms", None)[1]
    record = used[rows_of_shot(used, shot)]
    modelled = modelled_samples(section, record, None, False)
    observed = samples_in_band(section, record)
    time = record.delay[:, None] + record.dt * np.arange(observed.shape[1])
    position, label = trace_positions(record)
    swing = 0.9 * np.median(np.diff(np.unique(position)))
    peak = np.maximum(abs(observed).max(axis=1, keepdims=True), 1e-38)
    first, last = times or lively_times(time, observed)

    ax = axes(ax, (8, 5))
    for samples, colour, name in (
        (modelled, "C3", "Modelled"),
        (observed, "k", "Observed"),
    ):
        wiggle = position[:, None] + swing * np.clip(samples / peak, -1.5, 1.5)
        lines = list(np.stack([wiggle, time], axis=-1))
        ax.add_collection(LineCollection(lines, colors=colour, lw=0.6, label=name))
    ax.set_xlim(position.min() - 1.5 * swing, position.max() + 1.5 * swing)
    ax.set(ylim=(last, first), xlabel=label, ylabel="Time (s)")
    row = record.geometry.iloc[0]
    low, high = settings["frequencies"]
    ax.set_title(
        f"{literal(row['file'] or 'Shot %s' % row['shot'])}, {low:.3g} to {high:.3g} Hz"
    )
    ax.legend(loc="lower left", fontsize="small", framealpha=0.9)
    mark_verdict(ax, section)
    return ax


def prediction(section: xr.Dataset, *, ax: Axes | None = None) -> Axes:
    """The share of the left-out shots that a section explains, along its line."""
    require_fields(section, ["explained_along"], "section", "sb.waveform.invert")
    ax = axes(ax, (9, 2.4))
    ax.plot(section["x"], 100 * section["explained_along"], label="Nearby")
    for name, style, label in (
        ("explained", "k-", "Line"),
        ("explained_start", "k:", "Start"),
    ):
        share = 100 * float(section[name])
        ax.plot(
            section["x"][[0, -1]],
            [share] * 2,
            style,
            lw=1,
            label=f"{label}: {share:.0f}%",
        )
    ax.set(xlim=section["x"].values[[0, -1]], ylim=(0, 100), xlabel="Distance (m)")
    ax.set(ylabel="Explained (%)", title="Shots left out")
    ax.legend(ncols=3, fontsize="small", loc="best")
    mark_verdict(ax, section)
    return ax
