"""What `site` and `section` write of a waveform inversion."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from .. import plot
from .._verdict import verdict_line
from ..plot._verdicts import mark_page, stamp_only
from ._job import page


def waveform_summary(section: xr.Dataset) -> str:
    reach = section["depth_of_investigation"]
    return (
        f"Waveforms: {float(section['explained']):.0%} of the left-out shots explained "
        f"({float(section['explained_start']):.0%} at the start); odd and even shots "
        f"differ by {np.nan_to_num(section['halves_difference']):.0%} in Vs, which is "
        f"resolved to {np.nan_to_num(reach.where(reach > 0).median()):.1f} m.\n"
        f"{verdict_line(section)}"
    )


def waveform_page(section: xr.Dataset, records: Any) -> Figure:
    figure = page(16.5, 9.3)
    panels = figure.subplot_mosaic("vva;bba;ooc;eec;ppc", width_ratios=[1, 1, 1.3])
    known = section["vs"].values[section["resolved"].values]
    limits: Any = tuple(np.quantile(known, [0.01, 0.99])) if known.size else None
    width = 50 * np.log(section["vs_high"] / section["vs_low"])
    shown = section.assign(band=width.assign_attrs(long_name="half width", units="%"))
    for key, field, title, scale in (
        ("v", "vs", "Vs, where it is resolved", limits),
        ("b", "band", "Its 90% band", (0, 50)),
        ("o", "vs_odd", "From the odd shots alone", limits),
        ("e", "vs_even", "From the even shots alone", limits),
    ):
        ax = plot.tomogram(shown, field, limits=scale, ax=panels[key])
        ax.set(title=title, xlabel="")
    plot.prediction(section, ax=panels["p"])
    shots = len(getattr(records, "survey", records).shot_rows())
    for key, shot in (("a", shots // 2), ("c", 0)):
        plot.waveforms(section, records, shot=shot, ax=panels[key])
    stamp_only(panels["v"])
    mark_page(figure, section)
    return figure
