"""The evidence on which to trust a correction."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .._arguments import pair
from .._errors import InputError
from .._geometry import End
from .._results import labelled, provenance, require_fields
from .._runtime import as_numbers, call
from .._survey import Survey, require_survey
from ..processing._levels import rms
from ..processing._stations import Stations, find_stations
from ..processing._steps import Window, flags
from ._classify import sand_thickness
from ._estimate import MAKER, spectrum_options, sum_spectra
from ._sand import SandCurve, require_curve
from ._windows import ranges, within

_MOST_BINS = 10_000
_BANDS = [(0, 60), *((low, low + 10) for low in range(0, 60, 10))]


def offset_histogram(
    survey: Survey,
    source_on_dune: ArrayLike,
    receiver_on_dune: ArrayLike,
    *,
    bins: int | ArrayLike = 40,
) -> xr.DataArray:
    """Count traces on (kind, offset); `bins` is their number or their edges in m.

    The kinds are "all", "sabkha" (both ends), "dune source", "dune receiver" and
    "dune" (both ends). A fixed window should lie where the middle three overlap.
    """
    source, receiver = _dune_flags(survey, source_on_dune, receiver_on_dune)
    kinds = {
        "all": source | ~source,
        "sabkha": ~source & ~receiver,
        "dune source": source & ~receiver,
        "dune receiver": ~source & receiver,
        "dune": source & receiver,
    }
    offset = survey.offset
    if isinstance(bins, (int, np.integer)) and bins > _MOST_BINS:
        raise InputError(f"bins is {bins}; the limit is {_MOST_BINS:,}.")
    try:
        edges = np.histogram_bin_edges(offset, bins, (0, offset.max()))
    except (TypeError, ValueError) as error:
        raise InputError(f"bins must be a count or rising edges: {error}.") from None
    counts = [np.histogram(offset[chosen], edges)[0] for chosen in kinds.values()]
    coords = {
        "kind": labelled("kind", list(kinds), "", "kind of trace"),
        "offset": labelled("offset", (edges[1:] + edges[:-1]) / 2, "m", "offset"),
    }
    attrs = provenance({"edges": edges}, long_name="traces", units="1")
    return xr.DataArray(counts, coords, list(coords), "traces", attrs)


def reference_spectra(
    survey: Survey,
    source_on_dune: ArrayLike,
    receiver_on_dune: ArrayLike,
    *,
    windows: ArrayLike | None = None,
    time_bandwidth: float | None = None,
    threads: int | None = None,
) -> xr.DataArray:
    """The mean sabkha-to-sabkha spectrum in offset windows, on (window, frequency).

    `windows` are (least, greatest) pairs in m; by default, the four quarters of those
    traces. The more the spectra differ, the more a fixed window can mislead.
    """
    source, receiver = _dune_flags(survey, source_on_dune, receiver_on_dune)
    sabkha, offset = ~source & ~receiver, survey.offset
    if not sabkha.any():
        raise InputError("The survey has no sabkha-to-sabkha traces.")
    if windows is None:
        edges = np.quantile(offset[sabkha], np.linspace(0, 1, 5))
        windows = np.column_stack([edges[:-1], edges[1:]])
    limits = ranges("windows", windows)
    means = [
        _mean_spectra(
            survey, (sabkha & within(offset, w)) - 1, 1, time_bandwidth, threads
        )
        for w in limits
    ]
    spectra = xr.concat(means, "station").rename(station="window")
    return spectra.assign_coords(_limits("window", limits, "m", "offset"))


def station_spectra(
    survey: Survey,
    *,
    end: End = "receiver",
    offsets: tuple[float, float] | None = None,
    time_bandwidth: float | None = None,
    threads: int | None = None,
) -> xr.DataArray:
    """The mean multitaper spectrum of each receiver or source, on (station, frequency).

    Only live traces within `offsets` (m) count; a station with none is NaN. The
    coordinates are x, y, z, line and fold. Call it before and after `correct`.
    """
    stations, group = _station_groups(survey, end, offsets)
    spectra = _mean_spectra(survey, group, len(stations.table), time_bandwidth, threads)
    return spectra.assign_coords(stations.coords("station"))


def station_rms(
    survey: Survey,
    *,
    end: End = "receiver",
    offsets: tuple[float, float] | None = None,
    window: Window | None = None,
    threads: int | None = None,
) -> xr.DataArray:
    """The mean RMS of each station's live traces, as `station_spectra` chooses them.

    `window` is a start and an end in s; each None, a number or one a trace.
    """
    stations, group = _station_groups(survey, end, offsets)
    level = rms(survey, window=window, threads=threads)
    used, count = (group >= 0) & (level > 0), len(stations.table)
    with np.errstate(invalid="ignore"):
        total = np.bincount(group[used], level[used], count)
        mean = total / np.bincount(group[used], minlength=count)
    attrs = provenance({"offsets": offsets}, long_name=f"{end} RMS", units="1")
    return xr.DataArray(mean, stations.coords("station"), ["station"], "rms", attrs)


def regression(
    spectra: xr.DataArray, statics: ArrayLike, *, bands: ArrayLike | None = None
) -> xr.Dataset:
    """Regress each station's mean amplitude on its static, band by band.

    `spectra` are from `station_spectra`, and `statics` one a station in s, such as
    ``curve.static(spectra.z - floor)``. `bands` are (low, high) pairs in Hz; by default
    0-60 Hz, then each 10 Hz of it.

    Returns
    -------
    Dataset
        `amplitude` (band, station), `static`, and each band's `slope`, `intercept` and
        `r_squared`. A good correction leaves a slope near zero.
    """
    spectra = by_station(spectra, "receiver")
    static = as_numbers("statics", statics)
    if static.shape != spectra.shape[:1]:
        raise InputError(
            f"statics has the shape {static.shape}. Give one for each of the "
            f"{len(spectra)} stations."
        )
    highest = float(spectra.frequency.max())
    usual = [band for band in _BANDS if band[0] < highest]
    limits = ranges("bands", usual if bands is None else bands)
    reply = call(
        "Amplification.Regress",
        frequency=spectra.frequency.values,
        spectra=spectra.values,
        statics=static,
        bands=limits,
    )
    fields = {
        "amplitude": labelled(
            ("band", "station"), reply["amplitude"], "1", "amplitude"
        ),
        "static": labelled("station", static, "s", "static"),
        "slope": labelled("band", reply["slope"], "1/s", "slope"),
        "intercept": labelled("band", reply["intercept"], "1", "intercept"),
        "r_squared": labelled("band", reply["r_squared"], "1", "R²"),
    }
    coords = {**_places(spectra), **_limits("band", limits, "Hz", "frequency")}
    return xr.Dataset(fields, coords, provenance({"bands": limits}))


def resonance(
    spectra: xr.DataArray | xr.Dataset,
    curve: SandCurve,
    *,
    floor: Any = None,
    end: End = "receiver",
    band: tuple[float, float] = (0.0, np.inf),
) -> xr.Dataset:
    """Compare each station's spectral peak with the resonance of its sand, 1 / (4t).

    `spectra` are from `station_spectra` or, better as they are free of the source's
    spectrum, the factors from `estimate`, of which `end` is taken. The peak is the
    lowest in `band` (Hz) that reaches 70% of the highest. `floor` is as in `classify`.

    Returns
    -------
    Dataset
        `thickness`, `predicted` and `observed` by station; NaN where there is none.
    """
    spectra = by_station(spectra, end)
    require_curve(curve)
    thickness = sand_thickness(floor, *(spectra[axis].values for axis in "xyz"))
    low, high = pair("band", band, "a lowest and a highest frequency in Hz")
    observed = call(
        "Amplification.Peaks",
        frequency=spectra.frequency.values,
        spectra=spectra.values,
        low=low,
        high=high,
    )
    predicted = curve.resonance(thickness)
    fields = {
        "thickness": labelled("station", thickness, "m", "sand thickness"),
        "predicted": labelled("station", predicted, "Hz", "resonant frequency"),
        "observed": labelled("station", observed, "Hz", "spectral peak"),
    }
    return xr.Dataset(fields, _places(spectra), provenance({"band": band}))


def by_station(spectra: Any, end: End) -> xr.DataArray:
    """Station spectra as they are, or one end of the factors in their shape."""
    places = ("x", "y", "z", "line")
    if isinstance(spectra, xr.Dataset):
        wanted = [f"{end}_{name}" for name in ("factor", *places)]
        require_fields(spectra, wanted, "factors", MAKER)
        names: Any = {end: "station", **{f"{end}_{name}": name for name in places}}
        spectra = spectra[f"{end}_factor"].rename(names)
    if not (
        isinstance(spectra, xr.DataArray)
        and set(spectra.dims) == {"station", "frequency"}
        and set(places) <= set(spectra.coords)
    ):
        raise InputError("spectra must come from sb.amplification.station_spectra.")
    return spectra.transpose("station", "frequency")


def _limits(dim: str, limits: NDArray[Any], units: str, what: str) -> dict[str, Any]:
    return {
        name: labelled(dim, values, units, f"{name} {what}")
        for name, values in zip(("low", "high"), limits.T)
    }


def _places(spectra: xr.DataArray) -> dict[str, xr.Variable]:
    return {name: spectra[name].variable for name in ("x", "y", "z", "line")}


def _dune_flags(survey: Survey, source: Any, receiver: Any) -> tuple[Any, Any]:
    require_survey(survey, "This diagnostic")
    return (
        flags("source_on_dune", source, survey),
        flags("receiver_on_dune", receiver, survey),
    )


def _station_groups(survey: Survey, end: End, offsets: Any) -> tuple[Stations, Any]:
    require_survey(survey, "This diagnostic")
    stations = find_stations(survey.geometry, end)
    return stations, np.where(within(survey.offset, offsets), stations.of_trace, -1)


def _mean_spectra(
    survey: Survey,
    group: NDArray[Any],
    count: int,
    time_bandwidth: float | None,
    threads: int | None,
) -> xr.DataArray:
    options = spectrum_options("arithmetic", time_bandwidth)
    summed = sum_spectra(survey, group, options, threads)
    fold = np.bincount(group[summed.live], minlength=count)
    mean = np.full((count, len(summed.frequency)), np.nan)
    with np.errstate(invalid="ignore"):
        mean[summed.groups] = summed.sums / fold[summed.groups, None]
    coords = {
        "frequency": labelled("frequency", summed.frequency, "Hz", "frequency"),
        "fold": labelled("station", fold, "1", "traces used"),
    }
    settings = {"time_bandwidth": summed.settings["time_bandwidth"]}
    attrs = provenance(settings, long_name="amplitude", units="1")
    return xr.DataArray(mean, coords, ["station", "frequency"], "amplitude", attrs)
