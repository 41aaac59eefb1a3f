"""The profile of one site, as both inversions return it."""

from typing import Any

import numpy as np
import xarray as xr

from .._results import labelled
from .._runtime import call
from .._verdict import judged, raised, verdict_of
from ._fields import site_fields

CODES = {
    "asce": "ASCE 7-22 site class",
    "nehrp": "NEHRP 2003 site class",
    "eurocode": "Eurocode 8 (EN 1998-1:2004) ground type",
}


def profile_dataset(
    reply: dict[str, Any], modes: list[Any], attrs: dict[Any, Any]
) -> xr.Dataset:
    """C#'s Profile, with the picks of `modes` beside its predictions."""
    classes = call(
        "Judge.Classes",
        quick=True,
        vs=reply["central"]["vs"],
        reach=reply["depth_of_investigation"],
        verdict=verdict_of(attrs),
        **{
            name: reply[name] for name in ("depth", "ensemble", "vs30_low", "vs30_high")
        },
    )
    own, reason = raised(classes["doubts"]), classes["reason"]
    attrs = {**attrs, **judged(attrs, own), "no_class_reason": reason}
    coords = {
        "depth": labelled("depth", reply["depth"], "m", "depth"),
        "frequency": labelled("frequency", modes[0]["frequency"], "Hz", "frequency"),
        **{n: labelled(n, classes[n]["classes"], "", CODES[n]) for n in CODES},
    }
    fields = {
        **_profile_fields(reply),
        **_fit_fields(reply, modes),
        **_vs30_fields(reply),
        **_class_fields(classes),
    }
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


def _vs30_fields(reply: dict[str, Any]) -> dict[str, xr.Variable]:
    site = reply["site"]
    return {
        **site_fields((), site["vs30"], reply["depth_of_investigation"]),
        "vs30_low": labelled((), reply["vs30_low"], "m/s", "5th percentile of Vs30"),
        "vs30_high": labelled((), reply["vs30_high"], "m/s", "95th percentile of Vs30"),
    }


def _class_fields(classes: dict[str, Any]) -> dict[str, xr.Variable]:
    fields = {}
    for code, title in CODES.items():
        fields[f"{code}_class"] = labelled((), classes[code]["class"], "", title)
        fields[f"{code}_probability"] = labelled(
            code, classes[code]["probability"], "1", f"probability of each {title}"
        )
    return fields
