"""Telling fluid from thin-bed tuning."""

from typing import Any, Literal

import xarray as xr
from numpy.typing import ArrayLike

from .._errors import InputError
from .._results import labelled, provenance, require_fields, settings_of
from .._runtime import as_numbers, call
from ..modelling._reflectivity import Layers, describe_layers, describe_wavelet
from ._dispersion import DP_LABELS, OPTION_NAMES, checked_options
from ._horizons import thickness_on
from ._places import Places

_CURVES = {
    "dp": "Dp of the bed",
    "dp_elastic": "Dp of the bed made elastic",
    "dp_rock": "dispersion of the rock itself",
    "dp_low": "5th percentile of Dp",
    "dp_high": "95th percentile of Dp",
}
_FINDINGS = {
    "tuning_share": ("1", "share of Dp that is tuning"),
    "thickness_tolerance": ("m", "change of thickness that mimics all saturations"),
    "rank_correlation": ("1", "median rank correlation of Dp with saturation"),
    "distinguishable": ("", "saturation can be told"),
}
_DETUNED = {
    "dp_detuned": ("detuned", "1/Hz", "de-tuned Dp"),
    "tuning": ("tuning", "1/Hz", "Dp of the dry, elastic bed"),
    "gain": ("gain", "1", "gain of the bed on the rock's dispersion"),
    "thickness_effect": ("per_metre", "1/Hz/m", "change of de-tuned Dp per metre"),
    "sensitive": ("sensitive", "", "Dp follows saturation at this thickness"),
}


def feasibility(
    layers: Layers,
    *,
    wavelet: ArrayLike | None = None,
    snr: float | None = None,
    thickness_error: float | None = None,
    saturation: ArrayLike | None = None,
    target: int | None = None,
    reference: int | None = None,
    window: tuple[float, float] | None = None,
    dt: float | None = None,
    trials: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> xr.Dataset:
    """Whether the saturation of a fractured bed would show in its Dp.

    Parameters
    ----------
    layers, wavelet, dt
        As in `sb.modelling.seismogram`.
    snr
        White noise, in dB below the mean power of a trace that runs from 3 periods
        above the first interface to 11.5 below the last. None is no noise.
    thickness_error
        The standard deviation in m of unknown changes in the bed's thickness.
    saturation
        The values to try. None is 0 to 1 in tenths.
    target, reference
        Indices into `layers` of the bed, and of the layer whose top is the reference.
        None is the one fractured layer, and the deepest top that does not touch it.
    window
        As in `horizon_map`, except that None reads the bed's top itself.
    trials
        Draws of noise and thickness for each saturation. None is 100.
    options
        Of `dispersion`. reference_coefficient and polarity default to the model's.

    Returns
    -------
    Dataset
        By saturation, in 1/Hz: dp, dp_elastic (the same bed made elastic), dp_rock
        (the true dispersion), and dp_low and dp_high (90% of the trials). Single
        values: tuning_share, thickness_tolerance, rank_correlation, and
        distinguishable, which asks for a correlation of 0.7 or more in size.
        The attribute `verdict` says it in words.

    Examples
    --------
    >>> import seisbridge as sb
    >>> study = feasibility(sb.synthetic.sandstone_layers(), snr=15)
    >>> bool(study.distinguishable), bool(study.tuning_share > 0.95)
    (False, True)
    """
    described = describe_layers(layers)
    source, dt = describe_wavelet(wavelet, dt)
    if saturation is not None:
        saturation = as_numbers("saturation", saturation).ravel()
    bed = {"dt": dt, "wavelet": source, "target": target, "reference": reference}
    noise = {"snr": snr, "thickness_error": thickness_error, "seed": seed}
    reply = call(
        "Attributes.Assess",
        layers=described,
        bed={**bed, "window": window, "attribute": checked_options(options)},
        options={**noise, "saturation": saturation, "trials": trials},
        threads=threads,
        progress=progress,
        label="Feasibility",
    )
    fields = {
        name: labelled("saturation", reply[name], "1/Hz", long_name)
        for name, long_name in _CURVES.items()
    }
    fields |= {n: labelled([], reply[n], *label) for n, label in _FINDINGS.items()}
    tried = reply["settings"]["saturation"]
    coords = {"saturation": labelled("saturation", tried, "1", "water saturation")}
    settings = {**reply["settings"], **reply["bed"], "layers": described}
    return xr.Dataset(fields, coords, provenance(settings, verdict=_verdict(reply)))


def detune(
    attribute_map: xr.Dataset,
    thickness: Any,
    layers: Layers,
    *,
    wavelet: ArrayLike | None = None,
    target: int | None = None,
    reference: int | None = None,
    field: Literal["dp", "dp_centre"] = "dp",
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """Take the modelled thin-bed tuning out of a map of Dp.

    The bed is modelled at each thickness and processed as the map was. Its Dp when dry
    and elastic is subtracted, and the rest is divided by the bed's gain, so that
    places of different thickness compare.

    Parameters
    ----------
    attribute_map
        From `horizon_map` or `dispersion_cube`, along the bed's top, with calibrated
        balancing.
    thickness
        In m: one value, one for each trace, or a table or file with a thickness
        column, placed as a horizon is.
    layers, target, reference
        As in `feasibility`. The bed's own thickness and saturation are not used.
    wavelet
        As in `sb.modelling.seismogram`. None is the Ricker wavelet whose modelled
        reference has the mean frequency that was measured.

    Returns
    -------
    Dataset
        The map with dp_detuned, on the scale of the rock's own dispersion; thickness;
        tuning; gain; thickness_effect, the error for each metre by which the thickness
        is overstated; and `sensitive`, which is False where Dp does not follow
        saturation at that thickness.
    """
    if field not in DP_LABELS:
        raise InputError(f'field must be "dp" or "dp_centre", not {field!r}.')
    require_fields(
        attribute_map, [field, "reference_frequency"], "attribute_map", "horizon_map"
    )
    settings = settings_of(attribute_map)
    if "window" not in settings:
        raise InputError("attribute_map must come from horizon_map, settings and all.")
    if settings["balancing"] != "calibrated":
        raise InputError(
            "Published balancing scales with the data's gain, which no model knows. "
            'Make the map with balancing="calibrated".'
        )
    values = attribute_map[field]
    places, described = Places.of_array(values), describe_layers(layers)
    metres = thickness_on(thickness, places)
    bed = {name: settings[name] for name in ("dt", "window", "to_base")}
    bed |= {"target": target, "reference": reference}
    bed["wavelet"] = describe_wavelet(wavelet, settings["dt"])[0]
    reply = call(
        "Attributes.Detune",
        dp=values.values.ravel(),
        thickness=metres,
        reference_frequency=attribute_map["reference_frequency"]
        .broadcast_like(values)
        .values.ravel(),
        layers=described,
        bed={**bed, "attribute": {name: settings[name] for name in OPTION_NAMES}},
        at_centre=field == "dp_centre",
        threads=threads,
        progress=progress,
        label="De-tuning",
    )
    fields = {
        name: places.variable(reply[key], units, long_name)
        for name, (key, units, long_name) in _DETUNED.items()
    }
    fields["thickness"] = places.variable(+metres, "m", "bed thickness")
    settings["detuning"] = {**reply["bed"], "layers": described, "field": field}
    return attribute_map.assign(fields).assign_attrs(provenance(settings))


def _verdict(reply: dict[str, Any]) -> str:
    snr, error = (reply["settings"][name] for name in ("snr", "thickness_error"))
    noise = "without noise" if snr is None else f"at {snr:g} dB"
    thickness = f"known to {error:g} m" if error else "known exactly"
    words = (
        f"Saturation {'can' if reply['distinguishable'] else 'cannot'} be told from "
        f"single traces {noise} with the thickness {thickness}: the rank correlation "
        f"is {reply['rank_correlation']:.2f}. Tuning makes up "
        f"{reply['tuning_share']:.0%} of Dp."
    )
    if (tolerance := reply["thickness_tolerance"]) < 1e3:
        words += f" {tolerance:.2g} m of thickness moves Dp as far as saturation does."
    return words
