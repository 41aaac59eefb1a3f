"""Automatic dispersion curves."""

from typing import Any, Literal

import numpy as np
import xarray as xr

from .._curves import higher_fields, pick_fields
from .._errors import InputError
from .._records import records
from .._results import labelled, provenance, settings_of
from .._runtime import call
from .._survey import Survey

Range = tuple[float, float]
# Frequencies kept beyond the picks, as a factor, to show why they end.
_MARGIN = 1.5


def pick(
    survey_or_image: Survey | xr.DataArray,
    *,
    frequencies: Range | None = None,
    velocities: Range | None = None,
    wavelengths: Range | None = None,
    wave: Literal["rayleigh", "love"] = "rayleigh",
    threads: int | None = None,
) -> xr.Dataset:
    """Pick the fundamental mode, and any clear higher modes, without help.

    Give the survey rather than its image where you can: only then does the
    uncertainty hold the scatter between shots.

    Parameters
    ----------
    frequencies, velocities, wavelengths
        (low, high) limits in Hz, m/s and m. By default there are none on the first
        two, and aliasing and the near field limit the wavelengths.
    wave
        What the records hold; "love" for transverse sources and geophones.

    Returns
    -------
    Dataset
        `velocity` and its standard deviation `uncertainty` in m/s on `frequency`, NaN
        with a `reason` where there is no pick; `higher_velocity` and
        `higher_uncertainty` on (mode, frequency) if a higher mode is clear; and a
        `quality` from 0 to 1.

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey, truth = sb.synthetic.site()
    >>> round(float(pick(survey).velocity.interp(frequency=30)), -1)
    160.0
    """
    if wave not in ("rayleigh", "love"):
        raise InputError(f"wave must be 'rayleigh' or 'love', not {wave!r}.")
    options = {
        "frequencies": frequencies,
        "velocities": velocities,
        "wavelengths": wavelengths,
    }
    if isinstance(survey_or_image, xr.DataArray):
        reply = call("Masw.PickImage", options=options, **_image(survey_or_image))
    else:
        arguments = records(survey_or_image, "sb.masw.pick")
        reply = call("Masw.Pick", threads=threads, options=options, **arguments)

    fundamental, *higher = reply["modes"]
    fields = {
        **pick_fields("frequency", fundamental["velocity"], fundamental["uncertainty"]),
        "reason": reason_field("frequency", reply["reason"]),
        "quality": labelled((), reply["quality"], "1", "quality index"),
    }
    coords = {"frequency": labelled("frequency", reply["frequency"], "Hz", "frequency")}
    if higher:
        tables = ([mode[name] for mode in higher] for name in fundamental)
        fields |= higher_fields(("frequency",), 1 + np.arange(len(higher)), *tables)
    settings = {**options, "wavelengths": reply["wavelengths"], "wave": wave}
    attrs = provenance(
        settings, wave=wave, labels="automatic", doubts=" ".join(reply["doubts"])
    )
    return around_picks(xr.Dataset(fields, coords, attrs))


def reason_field(dims: Any, gaps: Any, what: str = "pick") -> xr.Variable:
    """C#'s names of gaps as plain words; empty where there is a pick."""
    names, inverse = np.unique(gaps, return_inverse=True)
    words = np.array([n.replace("-", " ") * (n != "none") for n in names], dtype=object)
    reasons = words[inverse].reshape(np.shape(gaps))
    return labelled(dims, reasons, "", f"why there is no {what}")


def around_picks(curves: xr.Dataset) -> xr.Dataset:
    """Leave out the frequencies that are far from every pick."""
    frequency = curves["frequency"].values
    is_picked = np.zeros(len(frequency), dtype=bool)
    for name in {"velocity", "higher_velocity"} & set(curves.data_vars):
        is_picked |= np.isfinite(curves[name].values.reshape(-1, len(frequency))).any(0)
    if not is_picked.any():
        return curves
    low, high = frequency[is_picked][[0, -1]]
    return curves.sel(frequency=slice(low / _MARGIN, high * _MARGIN))


def _image(image: xr.DataArray) -> dict[str, Any]:
    axes = ("frequency", "velocity")
    if set(image.dims) != set(axes) or not set(axes) <= set(image.coords):
        raise InputError(
            "An image needs the dimensions and coordinates frequency and velocity, "
            f"but this one has {image.dims}."
        )
    image = image.sortby(list(axes)).transpose(*axes)
    return {
        **{name: image[name].values for name in axes},
        "image": image.values,
        "spread": settings_of(image).get("spread"),
    }
