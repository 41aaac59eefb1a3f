"""Reading and writing: SEG-2, SEG-Y, SU, text traces, ObsPy streams and Geopsy text."""

from ._geopsy import (
    read_geopsy_curve,
    read_geopsy_model,
    write_geopsy_curve,
    write_geopsy_model,
)
from ._hv import read_geopsy_hv, write_geopsy_hv
from ._model_tables import read_model
from ._segy import SegyFile

__all__ = [
    "SegyFile",
    "read_geopsy_curve",
    "read_geopsy_hv",
    "read_geopsy_model",
    "read_model",
    "write_geopsy_curve",
    "write_geopsy_hv",
    "write_geopsy_model",
]
