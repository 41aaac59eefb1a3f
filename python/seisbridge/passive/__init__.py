"""Ambient noise: the dispersion curves of arrays and lines, and H/V."""

from ._curve import curve
from ._hv import hv
from ._views import beam, response, virtual_gathers

__all__ = ["beam", "curve", "hv", "response", "virtual_gathers"]
