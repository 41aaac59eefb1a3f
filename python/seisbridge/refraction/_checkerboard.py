"""The checkerboard test of a tomogram's resolution."""

import xarray as xr

from .._geometry import POSITIONS
from .._results import labelled, provenance, require_fields, settings_of
from .._runtime import call
from ._forward import medium_of, section_of
from ._picks import pick_table, positions_of
from ._tomography import SECTION


def checkerboard(
    tomogram: xr.Dataset,
    *,
    width: float | None = None,
    height: float | None = None,
    amplitude: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """What the survey would recover of a pattern laid over its tomogram.

    The pattern's times get noise as large as the picks' errors, and are inverted with
    the tomogram's own smoothing.

    Parameters
    ----------
    width, height : float, optional
        Of a square, in m; a tenth of the line, and half the depth of the rays.
    amplitude : float, optional
        The largest relative change of velocity; 0.1.

    Returns
    -------
    Dataset
        On (z, x): pattern and recovered, as relative changes of velocity, and their
        semblance within a square: 0.5 for no recovery, above 0.7 for good.

    References
    ----------
    Zelt (1998), Geophysical Journal International 135, 1101-1112.
    """
    needed = ["vp", "time", "error", *POSITIONS]
    require_fields(tomogram, needed, "tomogram", "sb.refraction.tomography")
    table, inversion = pick_table(tomogram), settings_of(tomogram)
    inversion.pop("anisotropy", None)
    reply = call(
        "Refraction.Checker",
        positions=positions_of(table),
        time=table["time"],
        error=table["error"],
        inversion=inversion,
        options=dict(width=width, height=height, amplitude=amplitude, seed=seed),
        threads=threads,
        progress=progress,
        label="Checkerboard",
        **medium_of(tomogram),
    )
    names = {
        "pattern": "true change of velocity",
        "recovered": "recovered change of velocity",
        "semblance": "semblance of pattern and recovery",
    }
    return xr.Dataset(
        {name: labelled(SECTION, reply[name], "1", names[name]) for name in names},
        section_of(tomogram, "tomogram").coords,
        provenance(reply["settings"]),
    )
