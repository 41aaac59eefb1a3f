"""Conventional surface-consistent scalars: one number for each station."""

import numpy as np
import xarray as xr

from .._errors import InputError, warn
from .._geometry import ENDS
from .._results import labelled, provenance, require_fields
from .._runtime import as_numbers, call
from .._survey import Survey, require_survey
from ._levels import rms
from ._stations import find_stations, match_stations, midpoint_bins, receiver_spacing
from ._steps import Window, summary, time_window


def surface_consistent_scalars(
    survey: Survey,
    *,
    window: Window | None = None,
    bin_size: float | tuple[float, float] | None = None,
    offset_bin: float | None = None,
    threads: int | None = None,
) -> xr.Dataset:
    """Fit each trace's log RMS with offset, source, receiver and midpoint terms.

    This is the decomposition of Taner and Koehler (1981). A trend that several terms
    could explain goes to the earliest of them in that order.

    Parameters
    ----------
    window : (start, end), optional
        The times in s over which RMS is taken; each a number or one a trace.
    bin_size, offset_bin : float, optional
        The midpoint bins, as in `stack`, and the offset bins in m. By default they are
        a half and a whole receiver spacing.

    Returns
    -------
    Dataset
        `offset_scalar`, `source_scalar`, `receiver_scalar` and `midpoint_scalar`, NaN
        where there is no live trace. Their product with `level` is the fitted RMS, and
        `misfit` the RMS residual in dB.
    """
    require_survey(survey, "Surface-consistent scaling")
    places = {str(end): find_stations(survey.geometry, end) for end in ENDS}
    places["midpoint"], size = midpoint_bins(survey, bin_size)
    width = receiver_spacing(survey) if offset_bin is None else offset_bin
    if not (np.ndim(width) == 0 and 0 < as_numbers("offset_bin", width) < np.inf):
        raise InputError(f"offset_bin must be a positive number of m, not {width!r}.")
    bins, bin_index = np.unique(survey.offset / width // 1, return_inverse=True)
    reply = call(
        "Processing.Scalars",
        rms=rms(survey, window=window, threads=threads),
        labels=[bin_index, *(stations.of_trace for stations in places.values())],
    )
    fields = {
        f"{name}_scalar": labelled(name, term, "1", f"{name} scalar")
        for name, term in zip(["offset", *places], reply["terms"])
    }
    fields["level"] = labelled((), reply["level"], "1", "mean RMS")
    fields["misfit"] = labelled((), reply["misfit"], "dB", "RMS residual")
    coords = {"offset": labelled("offset", (bins + 0.5) * width, "m", "offset")}
    for name, stations in places.items():
        coords.update(stations.coords(name, f"{name}_"))
    times = {name: summary(edge) for name, edge in time_window(window, survey).items()}
    settings = {"bin_size": size, "offset_bin": width, **times}
    return xr.Dataset(fields, coords, provenance(settings))


def apply_scalars(survey: Survey, scalars: xr.Dataset | None = None) -> Survey:
    """Divide each trace by its source and receiver scalars.

    The midpoint and offset terms stay in the data: they are the geology. Without
    `scalars`, those of `surface_consistent_scalars(survey)` are used.
    """
    require_survey(survey, "Surface-consistent scaling")
    scalars = surface_consistent_scalars(survey) if scalars is None else scalars
    wanted = [f"{end}_{name}" for end in ENDS for name in ("scalar", "line", "x", "y")]
    require_fields(scalars, wanted, "scalars", "surface_consistent_scalars")
    gain = np.ones(len(survey))
    for end in ENDS:
        values = np.append(scalars[f"{end}_scalar"].values, np.nan)
        if np.any(values <= 0) or np.isinf(values).any():
            raise InputError(f"{end}_scalar must be positive, or NaN for unknown.")
        scalar = values[match_stations(survey.geometry, scalars, end)]
        if lacking := int(survey.data[np.isnan(scalar)].any(axis=1).sum()):
            warn(f"{lacking} live traces have no {end} scalar, so none was applied.")
        gain /= np.nan_to_num(scalar, nan=1.0)
    scaled = survey.data * gain.astype(np.float32)[:, None]
    return survey.with_data(scaled, "apply_scalars")
