"""The page that shows one site, for each of the two methods."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from .. import masw, plot
from .._results import settings_of
from .._survey import Survey
from .._verdict import adds_doubts, unjudged
from ..plot._axes import plain_ticks
from ..plot._verdicts import mark_page, mark_verdict, stamp_only
from ._job import page

# The images span these multiples of the lowest and the highest resolved Vs.
_SLOWEST, _FASTEST = 0.6, 3.0


def curve_page(
    survey: Survey,
    curve: xr.Dataset,
    image: xr.DataArray,
    profile: xr.Dataset,
    truth: xr.Dataset | None,
) -> Figure:
    figure = page()
    panels = figure.subplot_mosaic("gip;ffp", width_ratios=[1, 1.25, 0.95])
    plot.gather(survey, ax=panels["g"])
    plot.image(image, curve, ax=panels["i"]).set_title("Automatic picks")
    plot.fit(profile, truth=truth, ax=panels["f"])
    plot.profile(profile, truth=truth, ax=panels["p"])
    stamp_only(panels["p"])
    mark_page(figure, profile)
    return figure


def wavefield_page(
    used: Any,
    curve: xr.Dataset,
    profile: xr.Dataset,
    truth: xr.Dataset | None,
    threads: int | None,
) -> Figure:
    """Observed beside modelled gathers and images, and then Vs, Vp and Q.

    `used` is the Screened that was fitted.
    """
    figure = page(16.5, 8.3)
    panels = figure.subplot_mosaic("abspq;cdspq", width_ratios=[5, 5, 3.2, 2.8, 2.2])
    modelled = masw.modelled_records(profile, used, threads=threads)
    observed = plot.gather(used.survey, ax=panels["a"])
    last, first = observed.get_ylim()
    share = profile["explained"]
    plot.gather(modelled, times=(first, last), ax=panels["b"]).set_title(
        f"Modelled\n{share.long_name.capitalize()}: {float(share):.0%}",
        fontsize="medium",
    )
    vs = profile["vs"].values[profile["resolved"].values]
    low, high = settings_of(profile)["frequencies"]
    frequency = np.linspace(low, high, 150)
    velocity = np.geomspace(_SLOWEST * vs.min(), _FASTEST * vs.max(), 300)
    for panel, title, records in (
        (panels["c"], "Observed, with the automatic picks", used),
        (panels["d"], "Modelled, with the same picks", used._replace(survey=modelled)),
    ):
        image = masw.image(
            records,
            method="beamformer",
            frequency=frequency,
            velocity=velocity,
            threads=threads,
        )
        plot.image(image, curve, ax=panel).set(title=title, yscale="log")
        plain_ticks(panel.yaxis, (1, 2, 3, 5))
    plot.profile(profile, truth=truth, ax=panels["s"])
    plot.vp_profile(profile, truth=truth, ax=panels["p"]).set_ylabel("")
    plot.q_profile(profile, truth=truth, ax=panels["q"]).set_ylabel("")
    stamp_only(panels["s"])
    if adds_doubts(curve, profile):
        mark_verdict(panels["c"], curve, place="top left")
    mark_page(figure, profile)
    return figure


def joint_page(
    curves: list[xr.Dataset], ratio: xr.Dataset | None, profile: xr.Dataset
) -> Figure:
    """The active and passive curves with their fit, any H/V, and the profile."""
    figure = page(13, 8.3)
    panels = figure.subplot_mosaic("ccp;ffp" if ratio is None else "chp;ffp")
    plot.curves(curves, ax=panels["c"])
    plot.fit(profile, ax=panels["f"])
    if ratio is not None:
        # The profile has the doubts of the stations that were fitted.
        calm = ratio.assign(station_doubts=ratio["station_doubts"].where(False, ""))
        calm["station_verdict"] = calm["station_verdict"].where(False, "good")
        plot.hv(unjudged(calm), ax=panels["h"])
    plot.profile(profile, ax=panels["p"])
    stamp_only(panels["p"])
    mark_page(figure, profile)
    return figure
