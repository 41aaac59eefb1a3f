"""Reflection processing, from trace editing to the stack: Survey in, Survey out."""

from ._filters import bandpass, fk_filter, fk_spectrum, gap_deconvolution
from ._levels import edit, mute, rms, spherical_divergence
from ._moveout import apply_statics, nmo, stack
from ._scalars import apply_scalars, surface_consistent_scalars

__all__ = [
    "apply_scalars",
    "apply_statics",
    "bandpass",
    "edit",
    "fk_filter",
    "fk_spectrum",
    "gap_deconvolution",
    "mute",
    "nmo",
    "rms",
    "spherical_divergence",
    "stack",
    "surface_consistent_scalars",
]
