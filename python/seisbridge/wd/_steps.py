"""From a reference curve and its profile to interval velocities."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._errors import InputError
from .._results import labelled, provenance, require_fields
from .._runtime import as_numbers, call
from .._verdict import judged, raised
from ..masw._inputs import as_curves, observed_modes
from ..masw._stations import curve_set, station_coords, with_stations

CELLS = ("station", "depth")


def relationship(
    curve: xr.Dataset, profile: xr.Dataset, *, depth: ArrayLike | None = None
) -> xr.Dataset:
    """The wavelength at which a curve equals its profile's time-average Vs.

    `profile` holds `vs` on `depth`, as from `sb.masw.invert`.

    Returns
    -------
    Dataset
        On `depth`: `wavelength`, the profile's `vs_average`, the curve's `velocity` at
        that wavelength, and the apparent `poisson` with `poisson_clipped`. `family`
        holds the wavelengths for constant ratios. The apparent ratio mostly repeats
        the one that the profile's inversion assumed.
    """
    (curve,) = as_curves(curve)
    require_fields(profile, ["vs", "depth"], "profile", "sb.masw.invert")
    depth = depth_axis(curve) if depth is None else as_numbers("depth", depth)
    reply = call(
        "WavelengthDepth.Relate",
        curve=observed_modes(curve, False)[0],
        profile_depth=profile["depth"].values,
        vs=profile["vs"].values,
        depth=depth,
    )
    fields = {
        "wavelength": labelled("depth", reply["wavelength"], "m", "wavelength"),
        "vs_average": labelled("depth", reply["vs_average"], "m/s", "time-average Vs"),
        "velocity": labelled("depth", reply["velocity"], "m/s", "phase velocity"),
        "poisson": labelled("depth", reply["poisson"], "1", "apparent Poisson's ratio"),
        "poisson_clipped": labelled(
            "depth", reply["is_clipped"], "", "the ratio is clipped or carried down"
        ),
        "family": labelled(("ratio", "depth"), reply["family"], "m", "wavelength"),
    }
    coords = {
        "depth": labelled("depth", depth, "m", "depth"),
        "ratio": labelled("ratio", reply["family_poisson"], "1", "Poisson's ratio"),
    }
    return xr.Dataset(fields, coords, provenance({}, **judged(curve, profile)))


def depth_axis(curves: xr.Dataset) -> Any:
    longest = np.nan_to_num((curves["velocity"] / curves["frequency"]).values).max()
    return call("WavelengthDepth.Depths", quick=True, longest_wavelength=longest)


def time_average(
    curves: xr.Dataset,
    relationships: xr.Dataset | Sequence[xr.Dataset],
    *,
    clusters: xr.Dataset | None = None,
    threads: int | None = None,
) -> xr.Dataset:
    """Read time-average Vs and Vp off every curve.

    Give one relationship for all curves, or one for each cluster of `clusters`, all on
    the same depths. Each curve then gets a blend of them, weighted by its likeness to
    their reference curves.

    Returns
    -------
    Dataset
        `vs_average` and the prior-dependent `vp_average` on (station, depth), NaN
        outside either curve's band; and `has_reversal`, where a curve slows as the
        wavelength grows, so that the transform is doubtful.
    """
    curves = with_stations(curves)
    each = [relationships] if isinstance(relationships, xr.Dataset) else relationships
    for one in each:
        require_fields(one, ["wavelength"], "relationships", "sb.wd.relationship")
        if not np.array_equal(one["depth"], each[0]["depth"]):
            raise InputError(
                "The relationships differ in depth. Make them with depth=."
            )
    if clusters is not None:
        require_fields(clusters, ["cluster"], "clusters", "sb.wd.cluster")
    elif len(each) != 1:
        raise InputError(f"Give clusters=, to choose among {len(each)} relationships.")
    stations = curves.sizes["station"]
    references: dict[str, Any] = {}
    if len(each) > 1 and clusters is not None and "reference_station" in clusters:
        references["reference"] = clusters["reference_station"].values
    reply = call(
        "WavelengthDepth.Blend" if references else "WavelengthDepth.Average",
        threads=threads,
        cluster=np.zeros(stations, int) if clusters is None else clusters["cluster"],
        depth=each[0]["depth"].values,
        wavelength=[one["wavelength"].values for one in each],
        gain=[one["vs_average"].values / one["velocity"].values for one in each],
        poisson=[one["poisson"].values for one in each],
        **references,
        **curve_set(curves),
    )
    fields = {
        "vs_average": labelled(CELLS, reply["vs"], "m/s", "time-average Vs"),
        "vp_average": labelled(CELLS, reply["vp"], "m/s", "time-average Vp"),
        "has_reversal": labelled(
            "station", reply["has_reversal"], "", "the curve has a reversal"
        ),
    }
    coords = {"depth": each[0]["depth"].variable, **station_coords(curves)}
    has_result = np.isfinite(reply["vs"]).any(axis=1)
    own = call(
        "Judge.Transform", has_reversal=reply["has_reversal"][has_result], is_misled=[]
    )
    attrs = provenance({}, **judged(curves, *each, raised(own)))
    return marked(xr.Dataset(fields, coords, attrs), "prior-dependent")


def interval(
    averages: xr.Dataset, *, smoothing: float = 1.0, threads: int | None = None
) -> xr.Dataset:
    """Add interval `vs`, `vp` and `poisson` to the result of `time_average`.

    They are as blocky as the averages allow (total variation), and Poisson's ratio
    stays within 0.05 to 0.495. `smoothing` scales the weight of the variation; 0 gives
    the plain depth step over the time step.
    """
    require_fields(averages, ["vs_average", "depth"], "averages", "sb.wd.time_average")
    shear = averages["vs_average"].transpose(..., "depth")
    pressure = averages.get("vp_average", np.nan * shear).transpose(*shear.dims)
    reply = call(
        "WavelengthDepth.Interval",
        threads=threads,
        depth=averages["depth"].values,
        vs_average=shear.values.reshape(-1, shear.shape[-1]),
        vp_average=pressure.values.reshape(-1, shear.shape[-1]),
        smoothing=smoothing,
    )
    about = {
        "vs": ("m/s", "Vs"),
        "vp": ("m/s", "Vp"),
        "poisson": ("1", "Poisson's ratio"),
    }
    dims = list(map(str, shear.dims))
    solved = averages.assign(
        {n: labelled(dims, reply[n].reshape(shear.shape), *about[n]) for n in about}
    )
    solved = solved.assign_attrs(judged(averages))
    return marked(solved, averages.attrs.get("vp_status", "given"))


def marked(result: xr.Dataset, status: str) -> xr.Dataset:
    """Say what Vp rests on: in the result, and on each field that depends on it."""
    result = result.copy()
    result.attrs["vp_status"] = status
    for name in {"vp", "vp_average", "poisson"}.intersection(result.data_vars):
        result[name].attrs["status"] = status
    return result
