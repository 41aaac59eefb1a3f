"""Removing the frequency-dependent amplification of sand dunes.

The method is that of Al-Marzooq (2017), who names US patent application 15/229,669.
"""

from ._classify import classify
from ._correct import correct
from ._diagnostics import (
    offset_histogram,
    reference_spectra,
    regression,
    resonance,
    station_rms,
    station_spectra,
)
from ._estimate import estimate, unestimated
from ._sand import SandCurve, layer_response, sand_statics, transmission
from ._stream import correct_file, estimate_file

__all__ = [
    "SandCurve",
    "classify",
    "correct",
    "correct_file",
    "estimate",
    "estimate_file",
    "layer_response",
    "offset_histogram",
    "reference_spectra",
    "regression",
    "resonance",
    "sand_statics",
    "station_rms",
    "station_spectra",
    "transmission",
    "unestimated",
]
