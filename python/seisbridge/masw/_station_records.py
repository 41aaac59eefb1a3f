"""What the picker saw at a station: its dispersion image, and its CMPCC gather."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._errors import InputError, held_warnings
from .._records import records
from .._results import labelled, provenance, require_fields, settings_of
from .._runtime import call
from .._survey import Survey, require_survey
from .._verdict import judged
from ..quality._screen import Rows, screen
from ..quality._selection import select
from ._stations import with_stations

_PICKING = ("window", "step", "offsets", "gather", "frequencies", "wavelengths")
_PURPOSE = "sb.masw.pick_line"


def station_image(
    survey: Survey, curves: xr.Dataset, station: int, *, threads: int | None = None
) -> xr.DataArray:
    """The dispersion image that one station of `pick_line` was picked on.

    Parameters
    ----------
    survey, curves
        What `pick_line` was given, and what it returned. Its settings are used again.
    station
        An index into `curves`. The station need not have a curve.

    Returns
    -------
    DataArray
        Beam power on (frequency, velocity), with the station's coordinates. Draw it
        with `sb.plot.station_picks`.

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey, truth = sb.synthetic.landstreamer(shots=4)
    >>> station_image(survey, sb.masw.pick_line(survey, step=10), 2)["x"].item()
    31.5
    """
    if np.ndim(station):
        raise InputError("station must be one index into the curves.")
    curves, index = _chosen(curves, station)
    curve = curves.isel(station=index[0])
    ((_, line),) = _lines(survey, curves, index, threads)
    picks = curve["velocity"].dropna("frequency")
    reply = call(
        "Masw.ImageStation",
        threads=threads,
        x=curve["x"].item(),
        y=curve["y"].item(),
        frequency=picks["frequency"].values,
        velocity=picks.values,
        **line,
    )
    axes = {
        "frequency": labelled("frequency", reply["frequency"], "Hz", "frequency"),
        "velocity": labelled("velocity", reply["velocity"], "m/s", "phase velocity"),
    }
    place = {n: curve[n].variable for n in curve.coords if not curve[n].dims}
    notes = {"units": "1", "long_name": "beam power", "wave": curves.attrs["wave"]}
    attrs = provenance(settings_of(curves), **notes, **judged(curves))
    return xr.DataArray(reply["power"], {**axes, **place}, tuple(axes), "power", attrs)


def cmpcc_gathers(
    survey: Survey,
    curves: xr.Dataset,
    stations: int | Sequence[int] | None = None,
    *,
    threads: int | None = None,
) -> Survey:
    """The CMP cross-correlation gathers at stations of `pick_line`, as shot records.

    Pairs of traces whose midpoint is near a station are correlated, and averaged by
    separation (Hayashi and Suzuki, 2004). Every trace counts with unit energy.

    Parameters
    ----------
    survey, curves
        What `pick_line` was given, and what it returned, with either `gather`.
    stations
        Indices into `curves`; by default all.

    Returns
    -------
    Survey
        A shot for each station that has pairs: `shot` is its index plus one, and the
        source stands on it. Offset is the separation, and time the lag. The geometry's
        `fold` counts the pairs in each trace.

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey, truth = sb.synthetic.landstreamer(shots=4)
    >>> cmpcc_gathers(survey, sb.masw.pick_line(survey, step=10), 2).offset[:4]
    array([0., 1., 2., 3.])
    """
    curves, index = _chosen(curves, stations)
    data, tables = [], []
    for own, line in _lines(survey, curves, index, threads):
        places = np.column_stack([curves[name].values[own] for name in "xy"])
        reply = call("Masw.Correlate", threads=threads, places=places, **line)
        at = own[reply["station"]]
        table = {"shot": at + 1, "line": curves["line"].values[at]}
        for name in "xyz":
            step = reply["direction"].get(name, 0) * reply["separation"]
            table[f"source_{name}"] = curves[name].values[at]
            table[f"receiver_{name}"] = curves[name].values[at] + step
        data.append(reply["data"])
        tables.append(pd.DataFrame(table | {n: reply[n] for n in ("delay", "fold")}))
    geometry = pd.concat(tables, ignore_index=True)
    if geometry.empty:
        raise InputError("These stations have no usable shots, and so no gathers.")
    history = [*survey.history, "CMP cross-correlation"]
    return Survey(np.concatenate(data), survey.dt, geometry, history=history)


def line_rows(outline: Survey, curves: xr.Dataset, stations: Any) -> list[Rows]:
    """For each station, the rows of all the traces of the line that passes nearest."""
    geometry = records(outline, _PURPOSE)["geometry"]
    lines = call("Masw.SplitLines", geometry=geometry, options={})
    places = (geometry[:, 4] + 1j * geometry[:, 5], curves["x"] + 1j * curves["y"])
    at = places[1].values[stations]
    apart = [abs(np.unique(places[0][rows])[:, None] - at).min(0) for rows in lines]
    return [lines[nearest] for nearest in np.argmin(apart, axis=0)]


def _chosen(curves: xr.Dataset, stations: Any) -> tuple[xr.Dataset, Any]:
    require_fields(curves, ["x", "y", "z", "line"], "curves", _PURPOSE)
    if not set(_PICKING) <= set(settings_of(curves)):
        raise InputError(f"curves must come from {_PURPOSE}, with their attrs.")
    if not curves["x"].dims:
        raise InputError("Give all the curves, and the station as an index into them.")
    count = with_stations(curves).sizes["station"]
    index = np.arange(count) if stations is None else np.ravel(stations)
    is_whole = index.size and index.dtype.kind in "iu"
    if not (is_whole and -count <= index.min() and index.max() < count):
        raise InputError(f"The stations are 0 to {count - 1}, not {stations}.")
    return curves, np.unique(index % count)


def _lines(
    survey: Survey, curves: xr.Dataset, index: Any, threads: int | None
) -> Iterator[tuple[Any, dict[str, Any]]]:
    """The stations of each line, and the arguments of C# as the picker had them."""
    require_survey(survey, _PURPOSE)
    used, wave = settings_of(curves), curves.attrs["wave"]
    traces = [used.get(name) for name in ("component", "channels")]
    chosen = select(survey.geometry, wave, *traces).of(survey)
    rows = line_rows(chosen, curves, index)
    first = np.array([each[0] for each in rows])
    options = {"wave": wave, **{name: used[name] for name in _PICKING}}
    for _, at in sorted(zip(*np.unique(first, return_index=True))):
        checks = {"wave": wave, "check": used.get("check", False), "threads": threads}
        with held_warnings():  # picking gave them
            line = screen(chosen[rows[at]], "surface_waves", _PURPOSE, **checks).survey
        yield index[first == first[at]], {"options": options, **records(line, _PURPOSE)}
