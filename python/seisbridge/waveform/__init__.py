"""Sections of Vs, Vp and Q, from the whole waveforms of a line."""

from ._invert import invert
from ._modelled import modelled_records

__all__ = ["invert", "modelled_records"]
