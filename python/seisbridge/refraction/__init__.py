"""Vp from first arrivals: picking, tomography, anisotropy and attenuation."""

from ._anisotropy import anisotropy
from ._attenuation import attenuation
from ._checkerboard import checkerboard
from ._first_breaks import correct_timing, pick, reciprocity
from ._forward import rays, traveltimes
from ._pick_files import read_picks, write_picks
from ._tomography import tomography

__all__ = [
    "anisotropy",
    "attenuation",
    "checkerboard",
    "correct_timing",
    "pick",
    "rays",
    "read_picks",
    "reciprocity",
    "tomography",
    "traveltimes",
    "write_picks",
]
