"""Inversion of one site's curves."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import xarray as xr

from .._errors import warn
from .._results import labelled, provenance
from .._runtime import call
from ._fields import site_fields
from ._inputs import (
    CurveLike,
    Poisson,
    as_curves,
    observed_modes,
    poisson_range,
    vp_log,
)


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
        and "mode" say what it holds, by default the fundamental Rayleigh mode.
    method
        "monte-carlo" (the default) searches among random layerings; "least-squares"
        refines eight layers from what the curve suggests.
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
        `depth_of_investigation`; and `vs30` with its band, classes and flag.

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey, truth = sb.synthetic.site()
    >>> profile = invert(sb.masw.pick(survey))
    >>> bool(profile.vs30_low < truth.vs30 < profile.vs30_high)
    True
    """
    curves = as_curves(curve)
    modes = [mode for each in curves for mode in observed_modes(each, higher_modes)]
    doubts = " ".join(each.attrs.get("doubts", "") for each in curves).strip()
    known = {} if vp is None else vp_log(vp, "vp").to_dict("list")
    options = {
        "method": method,
        "reversals": True if doubts and reversals is None else reversals,
        "poisson": poisson_range(poisson),
        "water_table": water_table,
        "interfaces": None if interfaces is None else np.atleast_1d(interfaces),
        "layers": layers,
        "vs_bounds": vs_bounds,
        "density": density,
        "members": members,
        "seed": seed,
    }
    reply = call(
        "Masw.Invert",
        threads=threads,
        progress=progress,
        label="Inverting",
        modes=modes,
        options=options,
        vp_depth=known.get("depth"),
        vp=known.get("vp"),
    )
    if doubts:
        warn(f"The profile rests on doubtful picks. {doubts}")
    settings = {**reply["settings"], "vp": known or None, "higher_modes": higher_modes}
    coords = {
        "depth": labelled("depth", reply["depth"], "m", "depth"),
        "frequency": labelled("frequency", modes[0]["frequency"], "Hz", "frequency"),
    }
    fields = {
        **_profile_fields(reply),
        **_fit_fields(reply, modes),
        **_class_fields(reply),
    }
    attrs = provenance(settings, doubts=" ".join([doubts, *reply["doubts"]]).strip())
    return xr.Dataset(fields, coords, attrs)


def _profile_fields(reply: dict[str, Any]) -> dict[str, xr.Variable]:
    central, best = reply["central"], reply["best"]
    fields = {}
    for name in ("vs", "vp"):
        title = name.capitalize()
        fields[name] = labelled("depth", central[name], "m/s", title)
        for side, rank in (("low", "5th"), ("high", "95th")):
            long_name = f"{rank} percentile of {title}"
            values = reply[name][side]
            fields[f"{name}_{side}"] = labelled("depth", values, "m/s", long_name)
    thickness = np.append(best["thickness"], 0.0)
    return {
        **fields,
        "density": labelled("depth", central["density"], "kg/m3", "density"),
        "vs_average": labelled("depth", reply["vs_average"], "m/s", "time-average Vs"),
        "resolved": labelled(
            "depth",
            reply["depth"] <= reply["depth_of_investigation"],
            "",
            "within the depth of investigation",
        ),
        "ensemble": labelled(("member", "depth"), reply["ensemble"], "m/s", "Vs"),
        "best_thickness": labelled("layer", thickness, "m", "best model's thickness"),
        "best_vp": labelled("layer", best["vp"], "m/s", "best model's Vp"),
        "best_vs": labelled("layer", best["vs"], "m/s", "best model's Vs"),
        "best_density": labelled("layer", best["density"], "kg/m3", "its density"),
    }


def _fit_fields(reply: dict[str, Any], modes: list[Any]) -> dict[str, xr.Variable]:
    """The first curve goes on `frequency`, and the picks of all others on `pick`."""
    first, *others = (
        {**mode, "observed": mode["velocity"], "predicted": predicted}
        for mode, predicted in zip(modes, reply["predicted"])
    )
    about = {
        "observed": ("m/s", "picked phase velocity"),
        "uncertainty": ("m/s", "standard deviation of the pick"),
        "predicted": ("m/s", "phase velocity of the profile"),
    }
    fields = {name: labelled("frequency", first[name], *about[name]) for name in about}
    about.update(frequency=("Hz", "frequency"), mode=("", "mode"), wave=("", "wave"))
    for name in about if others else ():
        values = np.concatenate(
            [
                np.broadcast_to(mode[name], mode["observed"].shape)[
                    np.isfinite(mode["observed"])
                ]
                for mode in others
            ]
        )
        fields[f"other_{name}"] = labelled("pick", values, *about[name])
    misfit = "RMS residual in standard deviations"
    return {
        **fields,
        "misfit": labelled((), reply["misfit"], "1", misfit),
        "best_misfit": labelled((), reply["best_misfit"], "1", misfit),
        "ensemble_misfit": labelled("member", reply["ensemble_misfit"], "1", misfit),
    }


def _class_fields(reply: dict[str, Any]) -> dict[str, xr.Variable]:
    site = reply["site"]
    return {
        **site_fields((), site["vs30"], reply["depth_of_investigation"]),
        "vs30_low": labelled((), reply["vs30_low"], "m/s", "5th percentile of Vs30"),
        "vs30_high": labelled((), reply["vs30_high"], "m/s", "95th percentile of Vs30"),
        "nehrp_class": labelled((), site["nehrp"], "", "NEHRP site class"),
        "eurocode_class": labelled((), site["eurocode"], "", "Eurocode 8 ground type"),
    }
