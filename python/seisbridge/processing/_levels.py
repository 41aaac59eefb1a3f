"""Measuring and changing the strength of traces."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._geometry import labels
from .._runtime import call, to_json
from .._survey import Survey
from ._stations import along_line
from ._steps import (
    Velocity,
    Window,
    flags,
    run_step,
    summary,
    time_window,
    traces_of,
    velocity_function,
)


def rms(
    survey: Survey, *, window: Window | None = None, threads: int | None = None
) -> NDArray[np.float64]:
    """Each trace's root mean square; NaN where the window holds no sample.

    `window` is a start and an end in s. Each is None, a number or one a trace.
    """
    arguments = {**traces_of(survey), **time_window(window, survey)}
    return np.asarray(call("Processing.Rms", **arguments, threads=threads))


def edit(
    survey: Survey,
    *,
    kill: ArrayLike = False,
    threshold: float | None = None,
    threads: int | None = None,
) -> Survey:
    """Zero bad traces, and mark them in the geometry's `killed` column.

    A trace is bad if `kill` (one boolean a trace) says so, if it is constant, or if
    its RMS is over `threshold` dB (20 by default; inf for never) from the median of
    the seven traces around it in its shot. The three traces nearest the source are
    never too strong.
    """
    traces = traces_of(survey)
    placed = survey.has_geometry
    position = along_line(survey, "receiver") if placed else np.arange(len(survey))
    reply = call(
        "Processing.FindBad",
        **traces,
        shot=labels(survey.geometry["line"], survey.geometry["shot"]),
        order=np.argsort(position, kind="stable"),
        offset=survey.offset if placed else np.full(len(survey), np.nan),
        options={"threshold": threshold},
        threads=threads,
    )
    killed = reply["bad"] | flags("kill", kill, survey)
    step = f"edit {to_json({**reply['settings'], 'killed': killed.sum()})}"
    edited = survey.with_data(np.where(killed[:, None], 0, survey.data), step)
    edited.geometry["killed"] = killed
    return edited


def spherical_divergence(
    survey: Survey,
    *,
    velocity: Velocity | None = None,
    power: float | None = None,
    threads: int | None = None,
) -> Survey:
    """Undo geometrical spreading with the gain (t v(t)² / v(0)²)^power (Newman 1973).

    `velocity` is (times in s, RMS velocities in m/s); without it the gain is t^power.
    `power` is 1 by default; 0.5 suits 2D modelling. Samples before the shot become 0.
    """
    speeds = velocity_function(1.0 if velocity is None else velocity)
    return run_step(
        "spherical_divergence",
        "Divergence",
        survey,
        {} if velocity is None else speeds,
        **speeds,
        options={"power": power},
        threads=threads,
    )


def mute(
    survey: Survey,
    *,
    before: ArrayLike | None = None,
    after: ArrayLike | None = None,
    taper: float | None = None,
    threads: int | None = None,
) -> Survey:
    """Zero the samples `before` and `after` times in s: a number, or one a trace.

    `taper` is the length in s of a ramp inside each edge, 10 samples by default.
    ``mute(survey, after=survey.offset / 900)`` removes what is slower than 900 m/s.
    """
    window = time_window((before, after), survey)
    noted = {"before": summary(window["start"]), "after": summary(window["end"])}
    return run_step(
        "mute",
        "Mute",
        survey,
        noted,
        **window,
        options={"taper": taper},
        threads=threads,
    )
