"""Dispersion images."""

from typing import Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._errors import InputError
from .._records import records
from .._results import labelled, provenance
from .._runtime import as_numbers, call
from .._survey import Survey
from ..quality._screen import screen
from ..quality._selection import Channels

_MOST_CELLS = 50_000_000


def image(
    survey: Survey,
    *,
    method: Literal["phase-shift", "fk", "slant-stack", "beamformer"] = "phase-shift",
    frequency: ArrayLike | None = None,
    velocity: ArrayLike | None = None,
    offsets: tuple[float, float] | None = None,
    channels: Channels | None = None,
    component: str | None = None,
    check: bool = True,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.DataArray:
    """Beam power on (frequency, velocity), stacked over all shots of a survey.

    Power is 1 for one clean wave and about 1/N for noise on N traces. Each side of
    each source is imaged alone, without dead traces, and the powers are averaged.

    Parameters
    ----------
    method
        "phase-shift" (Park et al., 1998) ignores amplitudes, "fk" takes them as
        recorded, "slant-stack" balances the traces, and "beamformer" steers
        cylindrical waves, which is more accurate near the source.
    frequency, velocity
        The axes, in Hz and m/s. By default they frame the coherent waves.
    offsets, channels, component, check
        Which traces to use, and whether to check and cure them, as for `pick`.
    """
    used = screen(
        survey,
        "surface_waves",
        "sb.masw.image",
        offsets=offsets,
        channels=channels,
        component=component,
        check=check,
        threads=threads,
    )
    arguments = records(used.survey, "sb.masw.image")
    if frequency is None or velocity is None:
        axes = call("Masw.ImageAxes", threads=threads, **arguments)
        frequency = axes["frequency"] if frequency is None else frequency
        velocity = axes["velocity"] if velocity is None else velocity
    hertz = np.atleast_1d(as_numbers("frequency", frequency))
    speeds = np.atleast_1d(as_numbers("velocity", velocity))
    if hertz.size * speeds.size > _MOST_CELLS:
        raise InputError(
            f"The image would have over {_MOST_CELLS:,} cells. "
            "Give fewer frequencies or velocities."
        )
    power = np.empty((hertz.size, speeds.size))
    spread = call(
        "Masw.Image",
        threads=threads,
        progress=progress,
        label="Imaging",
        method=method,
        frequency=hertz,
        velocity=speeds,
        image=power,
        **arguments,
    )
    coords = {
        "frequency": labelled("frequency", hertz, "Hz", "frequency"),
        "velocity": labelled("velocity", speeds, "m/s", "phase velocity"),
    }
    settings = {"method": method, "spread": spread, **used.settings}
    attrs = provenance(
        settings, units="1", long_name="beam power", wave=used.wave, **used.notes
    )
    return xr.DataArray(power, coords, tuple(coords), "power", attrs)
