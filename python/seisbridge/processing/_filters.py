"""Filters in frequency, in frequency and wavenumber, and by prediction."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._arguments import pair
from .._errors import InputError
from .._geometry import labels
from .._results import labelled, provenance
from .._runtime import call
from .._survey import Survey, require_survey
from ._stations import along_line
from ._steps import Window, per_trace, run_step, summary, time_window, traces_of


def bandpass(
    survey: Survey,
    low: float | None = None,
    high: float | None = None,
    *,
    order: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Survey:
    """Keep the band from `low` to `high` Hz, with zero phase; None leaves a side open.

    The response is that of Butterworth filters of `order` (4 by default) run forward
    and back, so it is 6 dB down at each corner.
    """
    return run_step(
        "bandpass",
        "Band",
        survey,
        {},
        options={"low": low, "high": high, "order": order},
        threads=threads,
        progress=progress,
    )


def gap_deconvolution(
    survey: Survey,
    *,
    gap: ArrayLike | None = None,
    length: float | None = None,
    window: Window | None = None,
    white_noise: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Survey:
    """Remove reverberation by prediction, trace by trace (Peacock and Treitel 1969).

    Parameters
    ----------
    gap : float or (trace,) array, optional
        The prediction distance in s: a little under the period of the reverberation.
        By default, the second zero crossing of each trace's autocorrelation.
    length : float, optional
        Of the filter, in s; a fifth of the trace by default.
    window : (start, end), optional
        The times in s on which the filter is designed; the whole trace by default.
    white_noise : float, optional
        The share added to the autocorrelation's peak; 0.001 by default.
    """
    gaps = per_trace("gap", gap, survey, np.nan)
    times = time_window(window, survey)
    noted = {name: summary(values) for name, values in {"gap": gaps, **times}.items()}
    return run_step(
        "gap_deconvolution",
        "Deconvolve",
        survey,
        noted,
        gap=gaps,
        **times,
        options={"length": length, "white_noise": white_noise},
        threads=threads,
        progress=progress,
    )


def fk_spectrum(survey: Survey) -> xr.DataArray:
    """The amplitude spectrum of one shot on (frequency, wavenumber).

    Wavenumbers are in cycles per metre, positive for waves that travel towards rising
    x. Receivers must be evenly spaced, though some may be missing.
    """
    require_survey(survey, "An f-k spectrum")
    if (shots := len(survey.shot_rows())) > 1:
        raise InputError(f"survey has {shots} shots. Give one of survey.shots().")
    position = along_line(survey, "receiver")
    reply = call("Processing.Spectrum", **traces_of(survey), position=position)
    coords = {
        name: labelled(name, reply[name], units, name)
        for name, units in (("frequency", "Hz"), ("wavenumber", "1/m"))
    }
    attrs = provenance({}, long_name="f-k amplitude", units="1")
    return xr.DataArray(reply["amplitude"], coords, list(coords), "amplitude", attrs)


def fk_filter(
    survey: Survey,
    velocity: float | tuple[float, float],
    *,
    below: float | None = None,
    taper: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Survey:
    """Reject a fan of apparent velocities from each shot, such as its ground roll.

    Parameters
    ----------
    velocity : float or (slowest, fastest)
        In m/s, in either direction. One number rejects everything slower.
    below : float, optional
        Only frequencies under this, in Hz, are touched.
    taper : float, optional
        The width of the ramps outside these limits, as a share of each; 0.2 by default.
    """
    require_survey(survey, "An f-k filter")
    fan = (0, velocity) if np.ndim(velocity) == 0 else velocity
    slowest, fastest = pair("velocity", fan, "the slowest and fastest to reject")
    return run_step(
        "fk_filter",
        "Fan",
        survey,
        {},
        shot=labels(survey.geometry["line"], survey.geometry["shot"]),
        position=along_line(survey, "receiver"),
        options=dict(slowest=slowest, fastest=fastest, below=below, taper=taper),
        threads=threads,
        progress=progress,
    )
