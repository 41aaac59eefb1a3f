"""The horizontal-to-vertical spectral ratio of ambient noise."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from .._errors import InputError, warn
from .._runtime import call
from .._survey import Survey, as_surveys
from ..formats._hv_result import distinct, failed, hv_dataset, overall
from ._hv_stations import Station, batches, stations_of

Range = tuple[float, float]


def hv(
    survey: Survey | Sequence[Survey],
    *,
    window: float | None = None,
    frequencies: Range | None = None,
    points: int | None = None,
    search: Range | None = None,
    smoothing: float | None = None,
    taper: float | None = None,
    reject: bool = True,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """The H/V curve of each three-component station, and its fundamental frequency.

    f0 is the lowest peak that meets the SESAME criteria and is not the work of a
    machine, of wind or of the sensor. Where there is none, it is NaN with a `reason`.

    Parameters
    ----------
    survey
        Noise with a vertical and two horizontals a station, or a list of such surveys.
        Recordings of one station at one place are pooled.
    window
        The length of a window in s. By default about a thirtieth of each station's
        record, from 5 to 100 s.
    frequencies
        The (low, high) ends of the curves in Hz. By default as much of 0.1 to 50 Hz as
        the windows and the sampling allow.
    points
        The number of frequencies in that band, in equal ratios. By default 100 a
        decade, and at least 30.
    search
        The (low, high) range in Hz in which to seek f0. By default up to 20 Hz.
    smoothing
        Konno and Ohmachi's b, from 10 (smooth) to 100. By default 40.
    taper
        The share of a window under its two cosine ramps, from 0 to 1. By default 0.1.
    reject
        Whether to drop windows that are clipped, hold a transient or have an outlying
        curve. Gaps are always left out.
    threads
        The most threads to use.
    progress
        Whether to show a bar. By default only where a person is watching.

    Returns
    -------
    Dataset
        `hv`, with `hv_low` and `hv_high` a standard deviation of its logarithm to each
        side, on (station, frequency), and `hv_azimuth`. On station: `clear`, and where
        it is true `f0` in Hz, `f0_error` (the standard deviation of ln f0 over windows)
        and `amplitude`; `reason`, the `sesame` criteria, every `peak_frequency`,
        `windows_kept`, `windows_dropped` and `station_verdict`. The attrs hold the
        `verdict` and its `doubts`.

    References
    ----------
    SESAME (2004), Guidelines for the implementation of the H/V spectral ratio technique
    on ambient vibrations.

    Examples
    --------
    >>> import seisbridge as sb
    >>> spectra = np.fft.rfft(np.random.default_rng(0).normal(size=(3, 60_000)))
    >>> phase = np.pi / 2 * np.fft.rfftfreq(60_000, 0.01) / 3 * (1 - 0.03j)
    >>> spectra[1:] /= np.cos(phase) + 0.2j * np.sin(phase)  # a layer tuned to 3 Hz
    >>> geometry = {"component": ["vertical", "north", "east"]}
    >>> result = hv(sb.Survey(np.fft.irfft(spectra), 0.01, geometry))
    >>> round(result.f0.item()), result.clear.item()
    (3, True)
    """
    surveys = as_surveys(survey)
    options = {
        "window": window,
        "frequencies": frequencies,
        "points": points,
        "search": search,
        "smoothing": smoothing,
        "taper": taper,
        "reject": reject,
    }
    running: Any = {"threads": threads, "progress": progress, "label": "H/V"}
    stations = stations_of(surveys)
    answers = {i: failed(s.faults[0]) for i, s in enumerate(stations) if not s.takes}
    for indices, arguments in batches(stations, surveys):
        reply = call("Hv.Compute", options=options, **running, **arguments)
        for index, answer in zip(indices, reply["stations"]):
            answers[index] = _in_own_words(answer, stations[index])
    ordered = [answers[index] for index in range(len(stations))]
    names = distinct([station.name for station in stations])
    _report_failures(names, ordered)

    frequency = reply["frequency"]
    if frequencies is None:
        frequency = _trimmed(frequency, ordered)
    chosen = {"frequencies": frequency[[0, -1]], "points": len(frequency)}
    if window is None:
        lengths = [a["seconds"] if a["kept"] else None for a in ordered]
        chosen["window"] = lengths[0] if len(set(lengths)) == 1 else lengths
    azimuths = reply["azimuth"], [station.is_oriented for station in stations]
    places = [station.place for station in stations]
    settings = reply["settings"] | chosen
    return hv_dataset(names, places, frequency, ordered, settings, azimuths)


def _in_own_words(answer: dict[str, Any], station: Station) -> dict[str, Any]:
    choice, doubts = answer["choice"], answer["doubts"]
    choice["reason"] = station.spelled_out(choice["reason"])
    doubts["reasons"] = [station.spelled_out(text) for text in doubts["reasons"]]
    return answer


def _report_failures(names: list[str], answers: list[dict[str, Any]]) -> None:
    """Stop if no station has a curve, and otherwise warn of each that is unusable."""
    faults = {
        name: answer["choice"]["reason"]
        for name, answer in zip(names, answers)
        if answer["doubts"]["verdict"] == "unreliable"
    }
    if not any(answer["kept"] for answer in answers):
        told = overall(faults, ["unreliable"] * len(faults), faults.values())
        raise InputError(f"No station gives an H/V curve. {told['doubts']}")
    for name, reason in faults.items():
        warn(f"Station {name}: {reason}")


def _trimmed(frequency: Any, answers: list[dict[str, Any]]) -> Any:
    """Only the frequencies that some curve has. The answers are shifted to suit."""
    curves = [answer for answer in answers if answer["kept"]]
    first = min(answer["first"] for answer in curves)
    end = max(answer["first"] + len(answer["hv"]) for answer in curves)
    for answer in curves:
        answer["first"] -= first
    return np.asarray(frequency[first:end])
