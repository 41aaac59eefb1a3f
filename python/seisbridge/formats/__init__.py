"""Reading and writing: SEG-2, SEG-Y, SU, text traces, ObsPy streams and Geopsy text."""

from ._read import read
from ._segy import SegyFile

__all__ = ["SegyFile", "read"]
