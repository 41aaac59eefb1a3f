"""An array's response, its beam at one frequency, and its virtual shot gathers."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._errors import InputError, warn
from .._results import labelled, provenance
from .._runtime import as_numbers, call, to_json
from .._survey import Survey
from ._arrays import one_array
from ._evidence import BAND

_MOST_STATIONS = 1000


def response(layout: Survey | ArrayLike) -> xr.DataArray:
    """The beam's power for a wave that differs from its aim, and so the usable band.

    Parameters
    ----------
    layout : Survey or (station, 2) array
        An array, or positions in m east and north, such as those of a plan.

    Returns
    -------
    DataArray
        From 0 to 1 on (wavenumber_y, wavenumber_x), in radians a metre. The attrs hold
        `shortest_wavelength`, `longest_wavelength` and `array_aperture` in m.

    Examples
    --------
    >>> round(response([[0, 0], [10, 0], [-5, 8.7], [-5, -8.7]]).longest_wavelength)
    47
    """
    if isinstance(layout, Survey):
        layout = layout.geometry[["receiver_x", "receiver_y"]].drop_duplicates()
    places = as_numbers("layout", layout)
    if places.shape[1:] != (2,) or not 2 <= len(places) <= _MOST_STATIONS:
        raise InputError(
            f"layout must be (station, 2) with 2 to {_MOST_STATIONS} stations, "
            f"not {places.shape}."
        )
    if not np.isfinite(places).all():
        raise InputError("A station has no position. Give them with geometry=.")
    reply = call("Passive.Response", east=places[:, 0], north=places[:, 1])
    coords = {
        name: labelled(name, reply["wavenumber"], "rad/m", f"wavenumber {side}")
        for name, side in (("wavenumber_y", "north"), ("wavenumber_x", "east"))
    }
    attrs = provenance({}, units="1", long_name="array response", **_band(reply))
    return xr.DataArray(reply["power"], coords, tuple(coords), "response", attrs)


def beam(
    survey: Survey,
    frequency: float,
    *,
    wave: Literal["rayleigh", "love"] = "rayleigh",
    method: Literal["capon", "beam"] = "capon",
    threads: int | None = None,
) -> xr.DataArray:
    """Where an array's noise comes from at one frequency, and how fast it travels.

    Parameters
    ----------
    survey : Survey
        Noise at one array.
    frequency : float
        In Hz.
    wave : "rayleigh" or "love"
        The vertical motion, or the horizontal motion across each wave's path.
    method : "capon" or "beam"
        Capon's high-resolution beam, or the conventional one.
    threads : int, optional
        The most threads to use.

    Returns
    -------
    DataArray
        Power relative to its peak, on `slowness` in s/m and the `bearing` of the source
        in degrees east of north. It is the mean over blocks of time.
    """
    array = one_array(survey, wave, None, "sb.passive.beam")
    settings: dict[str, Any] = {"frequency": frequency, "method": method}
    reply = call("Passive.Beam", threads=threads, **settings, **array.arguments)
    coords = {
        "slowness": labelled("slowness", reply["slowness"], "s/m", "slowness"),
        "bearing": labelled("bearing", reply["bearing"], "degree", "back azimuth"),
    }
    attrs = provenance(
        {**settings, "wave": wave},
        units="1",
        long_name="beam power",
        wave=wave,
        frequency=float(frequency),
        cures=_told(reply),
        **_band(reply),
    )
    return xr.DataArray(reply["power"], coords, tuple(coords), "power", attrs)


def virtual_gathers(
    survey: Survey,
    *,
    sources: Sequence[str | int] | None = None,
    duration: float | None = None,
    frequencies: tuple[float, float] | None = None,
    component: str | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Survey:
    """Shot gathers from the cross-correlations of noise, with stations as sources.

    The noise is whitened, and both signs of lag are stacked. The gathers have the
    ground's velocities only if the noise comes from all around, or along the line:
    `curve` says whether it does.

    Parameters
    ----------
    survey : Survey
        Noise at one line of geophones or fibre channels, or at any array.
    sources : list of station names, optional
        By default the two ends.
    duration : float, optional
        Of a trace in s. By default, long enough for a wave of 80 m/s to cross.
    frequencies : (low, high), optional
        The band to whiten, in Hz. By default all that the traces can hold.
    component : str, optional
        By default the vertical.
    threads, progress : optional
        The most threads to use; whether to show a progress bar.

    Returns
    -------
    Survey
        One shot for each source, which `sb.masw` and `sb.plot.gather` take.
    """
    array = one_array(survey, "rayleigh", component, "sb.passive.virtual_gathers")
    named = [] if sources is None else [str(name) for name in np.ravel(sources)]
    reply = call(
        "Passive.Gathers",
        threads=threads,
        progress=progress,
        label="Correlating",
        sources=named,
        duration=duration,
        frequencies=frequencies,
        **array.arguments,
    )
    _told(reply)
    stations = array.stations.loc[reply["stations"]].fillna({"receiver_z": 0})
    receivers, origins = (stations.iloc[reply[end]] for end in ("receiver", "source"))
    geometry = {
        **{name: values.to_numpy() for name, values in receivers.items()},
        **{f"source_{axis}": origins[f"receiver_{axis}"].to_numpy() for axis in "xyz"},
        "shot": np.cumsum(np.diff(reply["source"], prepend=-1) != 0),
        "station": receivers.index.to_numpy(),
        "component": array.sensors[0],
    }
    step = f"virtual_gathers {to_json({'frequencies': reply['frequencies']})}"
    return Survey(reply["data"], survey.dt, geometry, history=[*survey.history, step])


def _band(reply: Any) -> dict[str, float]:
    return {name: reply["band"][key] for key, (name, *_) in BAND.items()}


def _told(reply: Any) -> str:
    for cure in reply["cures"]:
        warn(cure)
    return " ".join(reply["cures"])
