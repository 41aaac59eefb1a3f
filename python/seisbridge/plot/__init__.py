"""Figures of records and results. Each function takes `ax=` and returns it."""

from ._attributes import (
    attribute_map,
    attribute_section,
    calibration,
    feasibility,
    time_frequency,
)
from ._dunes import (
    offset_histogram,
    reference_spectra,
    resonance,
    sand_curve,
    static_regression,
    statics,
    station_image,
    station_rms,
    station_spectra,
)
from ._gimli import cross_validation
from ._hv import hv
from ._interferometry import grain_sizes, virtual_times
from ._lines import (
    cluster_map,
    dendrogram,
    pick_misfit,
    pseudo_section,
    station_picks,
    wavelength_depth,
)
from ._masw import fit, image, profile
from ._passive import (
    array_layout,
    array_response,
    beam,
    coherence,
    curves,
    passive_image,
)
from ._properties import q_profile, vp_profile
from ._records import gather
from ._reflection import band_panels, fk_spectrum, snapshot, stack
from ._refraction import first_breaks, residuals, tomogram, traveltimes
from ._rocks import reflectivity, rock_curves, seismogram, sobol
from ._sections import depth_slices, log, section
from ._time_lapse import (
    change,
    change_animation,
    change_panels,
    saturation,
    saturation_contours,
)
from ._waveform import prediction, waveforms

__all__ = [
    "array_layout",
    "array_response",
    "attribute_map",
    "attribute_section",
    "band_panels",
    "beam",
    "calibration",
    "change",
    "change_animation",
    "change_panels",
    "cluster_map",
    "coherence",
    "cross_validation",
    "curves",
    "dendrogram",
    "depth_slices",
    "feasibility",
    "first_breaks",
    "fit",
    "fk_spectrum",
    "gather",
    "grain_sizes",
    "hv",
    "image",
    "log",
    "offset_histogram",
    "passive_image",
    "pick_misfit",
    "prediction",
    "profile",
    "pseudo_section",
    "q_profile",
    "reference_spectra",
    "reflectivity",
    "residuals",
    "resonance",
    "rock_curves",
    "sand_curve",
    "saturation",
    "saturation_contours",
    "section",
    "seismogram",
    "snapshot",
    "sobol",
    "stack",
    "static_regression",
    "statics",
    "station_image",
    "station_picks",
    "station_rms",
    "station_spectra",
    "time_frequency",
    "tomogram",
    "traveltimes",
    "virtual_times",
    "vp_profile",
    "waveforms",
    "wavelength_depth",
]
