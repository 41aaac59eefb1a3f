"""Automatic dispersion curves."""

from typing import Any, Literal

import numpy as np
import xarray as xr

from .._curves import around_picks, higher_fields, pick_fields, reason_field
from .._errors import InputError
from .._records import records
from .._results import labelled, provenance, settings_of
from .._runtime import call
from .._survey import Survey
from .._verdict import judged
from ..quality._screen import screen
from ..quality._selection import Channels, require_wave

Range = tuple[float, float]


def pick(
    survey_or_image: Survey | xr.DataArray,
    *,
    frequencies: Range | None = None,
    velocities: Range | None = None,
    wavelengths: Range | None = None,
    wave: Literal["rayleigh", "love"] | None = None,
    offsets: Range | None = None,
    channels: Channels | None = None,
    component: str | None = None,
    check: bool = True,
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
        What the records hold. By default "love" if they have only a transverse
        component, and otherwise "rayleigh".
    offsets
        The (low, high) offsets to use in m. Within them, each frequency takes the
        traces out to where its wave has died.
    channels
        The channels to use: their numbers, or text such as "1-12,15".
    component
        The component to use, such as "radial". By default the one that suits `wave`.
    check
        Whether to run `sb.quality.check`, apply its cures and take on its doubts.
    threads
        The most threads to use.

    Returns
    -------
    Dataset
        `velocity` and its standard deviation `uncertainty` in m/s on `frequency`, NaN
        with a `reason` where there is no pick; `higher_velocity` and
        `higher_uncertainty` on (mode, frequency) if a higher mode is clear; the
        `aperture` that gave each pick; and a `quality` from 0 to 1. The attrs hold the
        `verdict`, its `doubts` and any `cures`.

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey, truth = sb.synthetic.site()
    >>> round(float(pick(survey).velocity.interp(frequency=30)), -1)
    160.0
    """
    require_wave(wave)
    options: dict[str, Any] = {
        "frequencies": frequencies,
        "velocities": velocities,
        "wavelengths": wavelengths,
    }
    traces: Any = {"offsets": offsets, "channels": channels, "component": component}
    if isinstance(survey_or_image, xr.DataArray):
        if any(each is not None for each in traces.values()):
            raise InputError(
                "offsets, channels and component choose traces. Give them to "
                "sb.masw.image, or pick the survey itself."
            )
        notes = survey_or_image.attrs
        options["wave"] = wave or notes.get("wave", "rayleigh")
        reply = call("Masw.PickImage", options=options, **_image(survey_or_image))
    else:
        used = screen(
            survey_or_image,
            "surface_waves",
            "sb.masw.pick",
            wave=wave,
            check=check,
            threads=threads,
            **traces,
        )
        notes, options["wave"], traces = used.notes, used.wave, used.settings
        arguments = records(used.survey, "sb.masw.pick")
        reply = call("Masw.Pick", threads=threads, options=options, **arguments)

    fundamental, *higher = reply["modes"]
    fields = {
        **pick_fields("frequency", fundamental["velocity"], fundamental["uncertainty"]),
        "reason": reason_field("frequency", reply["reason"]),
        "aperture": labelled("frequency", reply["aperture"], "m", "length of spread"),
        "quality": labelled((), reply["quality"], "1", "quality index"),
    }
    coords = {"frequency": labelled("frequency", reply["frequency"], "Hz", "frequency")}
    if higher:
        tables = ([mode[name] for mode in higher] for name in fundamental)
        fields |= higher_fields(("frequency",), 1 + np.arange(len(higher)), *tables)
    settings = {**options, "wavelengths": reply["wavelengths"], **traces}
    attrs = provenance(
        settings,
        wave=options["wave"],
        labels="automatic",
        mixed_modes=int(reply["is_of_mixed_modes"]),
        cures=notes.get("cures", ""),
        **judged(notes, reply),
    )
    return around_picks(xr.Dataset(fields, coords, attrs))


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
