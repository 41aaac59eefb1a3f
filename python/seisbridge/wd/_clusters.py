"""Groups of similar curves, and the curve that stands for each."""

import numpy as np
import xarray as xr

from .._errors import InputError
from .._results import labelled, provenance, require_fields
from .._runtime import call
from .._verdict import judged
from ..masw._stations import curve_set, on_stations, station_coords, with_stations


def cluster(
    curves: xr.Dataset,
    *,
    threshold: float | None = None,
    most_clusters: int | None = None,
    threads: int | None = None,
) -> xr.Dataset:
    """Group the curves of `sb.masw.pick_line` by average linkage.

    The tree is cut where curves differ by `threshold` (0.05) in RMS log velocity, or
    higher if that would leave over `most_clusters` (24).

    Returns
    -------
    Dataset
        `cluster` on `station`, from 0 by falling size and -1 where there is no curve;
        each cluster's `reference_station` and `cluster_size` on `reference`; and the
        tree, built on at most 600 curves, as `leaf_station` and SciPy's `linkage`.
    """
    curves = with_stations(curves)
    reply = call(
        "WavelengthDepth.Cluster",
        threads=threads,
        quality=on_stations(curves, "quality", 1.0),
        options={"threshold": threshold, "most_clusters": most_clusters},
        **curve_set(curves),
    )
    label = reply["cluster"]
    fields = {
        "cluster": labelled("station", label, "", "cluster"),
        "reference_station": labelled(
            "reference", reply["reference"], "", "index of the reference curve"
        ),
        "cluster_size": labelled(
            "reference", np.bincount(label[label >= 0]), "1", "curves in the cluster"
        ),
        "leaf_station": labelled("leaf", reply["leaves"], "", "index of the curve"),
        "linkage": labelled(
            ("merge", "merge_part"), reply["linkage"], "", "parts, distance and size"
        ),
    }
    attrs = provenance(reply["settings"], **judged(curves))
    return xr.Dataset(fields, station_coords(curves), attrs)


def reference_curve(
    curves: xr.Dataset, clusters: xr.Dataset, number: int = 0
) -> xr.Dataset:
    """The curve that stands for a cluster, as `sb.masw.invert` takes it.

    It is the most central of the cluster's widest-band curves of good quality.
    """
    require_fields(clusters, ["reference_station"], "clusters", "sb.wd.cluster")
    curves, stations = with_stations(curves), clusters["reference_station"].values
    if clusters.sizes["station"] != curves.sizes["station"]:
        raise InputError("clusters was made from other curves: the stations differ.")
    if not 0 <= number < len(stations):
        raise InputError(f"There are clusters 0 to {len(stations) - 1}, not {number}.")
    return curves.isel(station=stations[number])
