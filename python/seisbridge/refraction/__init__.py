"""Vp from first arrivals: picking, tomography, anisotropy and attenuation."""

from ._first_breaks import correct_timing, pick, reciprocity
from ._forward import rays, traveltimes
from ._pick_files import read_picks, write_picks
from ._tomography import tomography

__all__ = [
    "correct_timing",
    "pick",
    "rays",
    "read_picks",
    "reciprocity",
    "tomography",
    "traveltimes",
    "write_picks",
]
