"""The whole W/D transform."""

from typing import Any

import numpy as np
import xarray as xr

from .._errors import held_warnings, warn
from .._results import labelled, provenance, settings_of
from .._runtime import call, progress_bar
from .._verdict import judged, raised, unjudged, verdict_of
from ..masw import invert
from ..masw._inputs import Poisson
from ..masw._stations import (
    Profiles,
    curve_set,
    profiles_below,
    station_reasons,
    with_stations,
)
from ..masw._vp_status import vp_resolved, vp_status
from ._clusters import cluster, reference_curve
from ._steps import CELLS, depth_axis, interval, marked, relationship, time_average
from ._water import raised_to_water, saturated

# The central reference needs a stable median; the others only show a spread.
_MEMBERS, _FEW_MEMBERS = 64, 16


def transform(
    curves: xr.Dataset,
    *,
    poisson: Poisson | None = None,
    anchor: Any = None,
    water_table: float | None = None,
    threshold: float | None = None,
    most_clusters: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """Vs, Vp and Poisson's ratio below every curve, from one inversion a cluster.

    Without `anchor`, Vp mostly repeats the assumed Poisson's ratio. It is then marked
    "prior-dependent" in attrs["vp_status"], and comes with its spread over priors.

    Parameters
    ----------
    curves
        From `sb.masw.pick_line`.
    poisson, water_table
        What the reference inversions assume, as for `sb.masw.invert`. Below the water
        table Vp is at least that of water, with an anchor too.
    anchor
        Measured Vp: a tomogram, or a profile as `sb.masw.invert` takes it. Give a
        DataArray the coordinates `x` and `y` to say where it was measured.
    threshold, most_clusters
        As for `cluster`.

    Returns
    -------
    Dataset
        `vs`, `vp`, `poisson`, `vs_average` and `vp_average` on (station, depth), NaN
        below the `depth_of_investigation`. `vp_resolved` is true where Vp rests on the
        anchor, down to `anchor_depth`. Without one, `vp_low`, `vp_high`,
        `vp_average_low` and `vp_average_high` span the range of Poisson's ratio, and
        that of Vp in saturated soil. Also what `cluster` returns,
        each cluster's `wavelength`, `apparent_poisson` and `reference_misfit`, and a
        `reason` where there is no result or it rests on a single curve.
        ``attrs["verdict"]`` and ``attrs["doubts"]`` include those of the inputs.

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey, truth = sb.synthetic.landstreamer(shots=4)
    >>> transform(sb.masw.pick_line(survey, step=10)).attrs["vp_status"]
    'prior-dependent'
    """
    curves = with_stations(curves)
    measured = profiles_below(anchor, curves, "anchor", "vp")
    clusters = cluster(
        curves, threshold=threshold, most_clusters=most_clusters, threads=threads
    )
    count = clusters.sizes["reference"]
    passes = 2 if anchor is not None else 3 if water_table is None else 1
    with progress_bar("W/D", count * passes, progress) as bar:
        run = _Run(curves, clusters, seed, threads, bar)
        assumed: dict[str, Any] = {"poisson": poisson, "water_table": water_table}
        members = _MEMBERS if anchor is None else _FEW_MEMBERS
        result = run.through_references([assumed] * count, members)
        if anchor is not None:
            result = run.anchored(result, measured, water_table)
        elif water_table is None:
            result = run.with_spread(result)
        else:
            result = saturated(result, water_table, run.ratios(water_table))
    own = run.doubts_about(result, anchor is not None)
    limit = call("Masw.PoorMisfit", quick=True)
    poor = int((result["reference_misfit"] > limit).sum())
    if poor and own["verdict"] == "good":  # their clusters are too small to matter
        warn(
            f"The reference curves of {poor} of {count} clusters are poorly fitted "
            "(see reference_misfit). They may hold another mode."
        )
    settings: dict[str, Any] = {**settings_of(clusters), **assumed, "seed": seed}
    settings.update(poisson=run.poisson_range, anchor=anchor is not None)
    result = result.assign({**clusters.data_vars, **_reach(result, curves, clusters)})
    result.attrs = provenance(settings, **judged(curves, anchor, own))
    result["vp_resolved"] = vp_resolved(result, anchor)
    return marked(result, vp_status(anchor))


class _Run:
    def __init__(
        self,
        curves: xr.Dataset,
        clusters: xr.Dataset,
        seed: int,
        threads: int | None,
        bar: Any,
    ) -> None:
        # A doubt about the line must not change how each reference is inverted.
        self.curves, self.clusters = unjudged(curves), clusters
        self.seed, self.threads, self.bar = seed, threads, bar
        self.depth = depth_axis(curves)
        self.is_unreliable = np.zeros(clusters.sizes["reference"], bool)
        self.poisson_range: list[float] = []

    def through_references(self, priors: list[Any], members: int) -> xr.Dataset:
        """Invert each cluster's reference under its prior, and transform all curves."""
        related, misfit, verdicts = [], [], []
        for number, prior in enumerate(priors):
            curve = reference_curve(self.curves, self.clusters, number)
            profile = self._invert(curve, members, prior)
            # The fitted curve is free of the noise of this one station's picks.
            fitted = profile["predicted"].where(np.isfinite(profile["observed"]))
            curve = xr.Dataset({"velocity": fitted}, attrs=curve.attrs)
            related.append(relationship(curve, profile, depth=self.depth))
            misfit.append(float(profile["misfit"]))
            verdicts.append(verdict_of(profile))
        if members == _MEMBERS:
            self.is_unreliable = np.array(verdicts) == "unreliable"
        with held_warnings():  # `doubts_about` gives them once
            averages = time_average(
                self.curves, related, clusters=self.clusters, threads=self.threads
            )
        dims = ("reference", "depth")
        return interval(averages, threads=self.threads).assign(
            wavelength=labelled(
                dims, [one["wavelength"] for one in related], "m", "wavelength"
            ),
            apparent_poisson=labelled(
                dims, [one["poisson"] for one in related], "1", "Poisson's ratio"
            ),
            reference_misfit=labelled(
                "reference", misfit, "1", "RMS residual in standard deviations"
            ),
        )

    def ratios(self, water_table: float | None) -> list[float]:
        """The least, the assumed and the greatest Poisson's ratio."""
        low, high = self.poisson_range
        middle = (low + high) / 2
        if low == high:
            low, high = call("Masw.DefaultPoisson", water_table=water_table, quick=True)
        return [min(low, middle), middle, max(high, middle)]

    def with_spread(self, result: xr.Dataset) -> xr.Dataset:
        """Repeat the transform at both ends of the range of Poisson's ratio."""
        low, _, high = self.ratios(None)
        count = self.clusters.sizes["reference"]
        runs = [result]
        for ratio in (low, high):
            prior = {"poisson": ratio}
            runs.append(self.through_references([prior] * count, _FEW_MEMBERS))
        spread = {}
        for name in ("vp", "vp_average"):
            known = np.isfinite(result[name].values)
            title = result[name].attrs["long_name"]
            each = [run[name].values for run in runs]
            ends = {"low": np.fmin.reduce(each), "high": np.fmax.reduce(each)}
            for side, values in ends.items():
                spread[f"{name}_{side}"] = labelled(
                    CELLS, np.where(known, values, np.nan), "m/s", f"{side}est {title}"
                )
        return result.assign(spread)

    def anchored(
        self, first: xr.Dataset, anchor: Profiles, water_table: float | None
    ) -> xr.Dataset:
        """Vs depends on Vp too, so the references are inverted again with it."""
        carried = raised_to_water(self._carry(first, anchor), water_table)
        at = carried["vp"].values[self.clusters["reference_station"]]
        priors = [{"vp": (self.depth, vp)} if np.isfinite(vp[0]) else {} for vp in at]
        second = self.through_references(priors, _MEMBERS)
        return raised_to_water(self._carry(second, anchor), water_table)

    def doubts_about(self, result: xr.Dataset, is_anchored: bool) -> dict[str, str]:
        """Each station counts as well fitted as its cluster's reference."""
        label, vs = self.clusters["cluster"].values, result["vs"].values
        has_result = np.isfinite(vs).any(axis=1)
        section = call(
            "Judge.Section",
            misfit=np.where(has_result, result["reference_misfit"][label], np.nan),
            vs=vs.ravel(),
            known_vp=result["vp"].values.ravel() if is_anchored else None,
        )
        references = call(
            "Judge.Transform",
            has_reversal=result["has_reversal"].values[has_result],
            is_misled=self.is_unreliable[label[has_result]],
        )
        return judged(raised(section), raised(references))

    def _carry(self, result: xr.Dataset, anchor: Profiles) -> xr.Dataset:
        reply = call(
            "WavelengthDepth.Anchor",
            threads=self.threads,
            anchor_depth=anchor[0],
            anchor=anchor[1],
            depth=self.depth,
            vs=result["vs"].values,
            **curve_set(self.curves),
        )
        result = result.assign(
            vp_average=result["vp_average"].copy(data=reply["vp_average"]),
            anchor_depth=labelled(
                "station", reply["anchor_depth"], "m", "depth that the anchor reaches"
            ),
        )
        return interval(result, threads=self.threads)

    def _invert(self, curve: xr.Dataset, members: int, prior: Any) -> xr.Dataset:
        shared: dict[str, Any] = {
            "seed": self.seed,
            "threads": self.threads,
            "progress": False,
        }
        with held_warnings():  # one warning for all references comes later
            profile = invert(curve, members=members, **shared, **prior)
        self.poisson_range = self.poisson_range or settings_of(profile)["poisson"]
        self.bar.update()
        return profile


def _reach(
    result: xr.Dataset, curves: xr.Dataset, clusters: xr.Dataset
) -> dict[str, xr.Variable]:
    known = np.isfinite(result["vs"].values)
    reach = np.where(known.any(1), result["depth"].values[known.sum(1) - 1], np.nan)
    label = clusters["cluster"].values
    reason = station_reasons(curves, label >= 0)
    is_alone = (label >= 0) & (clusters["cluster_size"].values[label] == 1)
    reason.values[is_alone] = "a cluster of one curve"
    reason.values[(label >= 0) & np.isnan(reach)] = "outside its reference's band"
    reason.attrs["long_name"] = "why there is no result, or it is doubtful"
    return {
        "depth_of_investigation": labelled(
            "station", reach, "m", "depth of investigation"
        ),
        "reason": reason,
    }
