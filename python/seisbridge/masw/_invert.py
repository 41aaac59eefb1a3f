"""Inversion of one site's curves."""

from collections.abc import Sequence
from typing import Any, Literal

import xarray as xr

from .._errors import warn
from .._results import provenance
from .._runtime import call
from .._verdict import as_doubt, judged, raised
from ._inputs import (
    CurveLike,
    Poisson,
    constraint_options,
    may_mix_modes,
    vp_log,
)
from ._joint import JointData, peak_fields
from ._profile import profile_dataset


def invert(
    curve: CurveLike | Sequence[CurveLike],
    *,
    method: Literal["monte-carlo", "least-squares"] | None = None,
    reversals: bool | None = None,
    poisson: Poisson | None = None,
    water_table: float | None = None,
    vp: Any = None,
    interfaces: Sequence[float] | None = None,
    layers: int | None = None,
    vs_bounds: tuple[float, float] | None = None,
    density: float | None = None,
    higher_modes: bool | None = None,
    members: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """Invert dispersion curves for Vs against depth, with a 90% band.

    Parameters
    ----------
    curve
        From `pick`, or a table or file of frequency, velocity and uncertainty (3%
        where it is missing). A list is inverted jointly; each Dataset's attrs "wave"
        and "mode" say what it holds, by default the fundamental Rayleigh mode. It may
        hold results of `sb.passive.curve` and `sb.passive.hv` too.
    method
        "monte-carlo" (the default) searches among random layerings; "least-squares"
        refines eight sensed layers from what the curve suggests.
    reversals
        Whether Vs may fall with depth. By default, only if the picks call for it.
    poisson
        Poisson's ratio, or its range. By default 0.2 to 0.495, with a water table of
        unknown depth in some models; 0.2 to 0.4 above a given `water_table` (m).
    vp
        Known Vp, which replaces both: a number, (depths, velocities), a DataArray on
        depth, or a table.
    interfaces, layers, vs_bounds, density
        Known interface depths (m), the number of layers with the half-space, the
        (low, high) Vs in m/s, and one density in kg/m³.
    higher_modes
        Whether to fit `higher_velocity` too. By default it is fitted unless `pick`
        numbered the modes, since a wrong number gives a confident wrong profile.
    members
        The size of the ensemble.

    Returns
    -------
    Dataset
        `vs` with `vs_low` and `vs_high`, `vp` likewise, `density` and the time-average
        `vs_average` on `depth`; their curve `predicted` and its `misfit` in standard
        deviations; the `ensemble`; the best model as `best_*` on `layer`;
        `depth_of_investigation`; and `vs30` with its band, classes and flag. The attrs
        hold the `verdict` and its `doubts`, with those of the curves. An H/V peak adds
        `f0` and `f0_predicted`.

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey, truth = sb.synthetic.site()
    >>> profile = invert(sb.masw.pick(survey))
    >>> bool(profile.vs30_low < truth.vs30 < profile.vs30_high)
    True
    """
    data = JointData(curve, higher_modes)
    data.require_curves()
    curves, modes = data.curves, data.modes
    is_mixed = any(map(may_mix_modes, curves))
    known = {} if vp is None else vp_log(vp, "vp").to_dict("list")
    options = constraint_options(
        method=method,
        reversals=True if is_mixed and reversals is None else reversals,
        poisson=poisson,
        water_table=water_table,
        interfaces=interfaces,
        layers=layers,
        vs_bounds=vs_bounds,
        density=density,
        members=members,
        seed=seed,
    )
    found = call(
        "Masw.Invert",
        threads=threads,
        progress=progress,
        label="Inverting",
        modes=modes,
        options=options,
        vp_depth=known.get("depth"),
        vp=known.get("vp"),
        **data.arguments,
    )
    reply, joint = found["profile"], found["joint"]
    inherited = judged(*curves, vp, _quality_doubts(curves[0]), data.peak_notes(joint))
    if inherited["doubts"]:
        warn("The profile rests on {verdict} input. {doubts}".format(**inherited))
    settings = {**reply["settings"], "vp": known or None, "higher_modes": higher_modes}
    cures = " ".join(each.attrs.get("cures", "") for each in curves).strip()
    verdict = judged(inherited, reply, raised(joint["doubts"]))
    attrs = provenance(settings, cures=cures, **verdict)
    return profile_dataset(reply, modes, attrs).assign(peak_fields(joint))


def _quality_doubts(curve: xr.Dataset) -> dict[str, str]:
    """Of an automatic curve that has no verdict of its own, as one of a line's."""
    is_automatic = curve.attrs.get("labels") == "automatic" and "quality" in curve
    if not is_automatic or curve["quality"].ndim:
        return {}
    return as_doubt(call("Judge.Quality", quick=True, quality=float(curve["quality"])))
