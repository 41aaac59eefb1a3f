"""Vp from first arrivals: picking, tomography, anisotropy and attenuation."""

from ._forward import rays, traveltimes
from ._pick_files import read_picks, write_picks
from ._tomography import tomography

__all__ = ["rays", "read_picks", "tomography", "traveltimes", "write_picks"]
