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

_MOST_CELLS = 50_000_000


def image(
    survey: Survey,
    *,
    method: Literal["phase-shift", "fk", "slant-stack", "beamformer"] = "phase-shift",
    frequency: ArrayLike | None = None,
    velocity: ArrayLike | None = None,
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
    """
    arguments = records(survey, "sb.masw.image")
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
    settings = {"method": method, "spread": spread}
    attrs = provenance(settings, units="1", long_name="beam power")
    return xr.DataArray(power, coords, tuple(coords), "power", attrs)
