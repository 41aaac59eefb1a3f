"""The records that a fitted section predicts."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import held_warnings
from .._geometry import along_section
from .._records import records
from .._results import require_fields, settings_of
from .._runtime import call
from .._survey import Survey
from ..masw._modelled import fitted_part, fitted_traces, in_place_of
from ..refraction._picks import positions_of
from ._given import given_section

_PURPOSE = "sb.waveform.modelled_records"
SECTION_FIELDS = ["vs", "qs", "reference_frequency"]


def modelled_records(
    section: xr.Dataset,
    survey: Survey,
    *,
    threads: int | None = None,
    progress: bool | None = None,
) -> Survey:
    """Model a line's records with a section from `invert`, to compare them.

    Each shot gets the source that suits it best. Only the fitted band is kept.

    Parameters
    ----------
    section : Dataset
        From `sb.waveform.invert`.
    survey : Survey
        The records that were fitted, some of them, or others of the same line.
    threads, progress : optional
        The most threads to use, and whether to show a progress bar.

    Returns
    -------
    Survey
        With the geometry, time axis and units of `survey`, and the polarity that the
        checks give it. Traces of other components and channels are zero.
    """
    require_fields(section, SECTION_FIELDS, "section", "sb.waveform.invert")
    rows, used = fitted_traces(survey, settings_of(section), _PURPOSE, threads)
    modelled = modelled_samples(section, used, threads, progress)
    return in_place_of(survey, rows, used, modelled)


def modelled_samples(
    section: xr.Dataset, used: Survey, threads: int | None, progress: bool | None
) -> NDArray[np.float32]:
    """For traces that are chosen and cured already."""
    with held_warnings():  # the inversion has judged the bends
        positions = positions_of(used.geometry)
    if "easting" in section.coords:
        for column, end in ((0, "source"), (2, "receiver")):
            place = (used.geometry[f"{end}_{axis}"].to_numpy(float) for axis in "xy")
            positions[:, column] = along_section(section, *place)[0]
    own = section.drop_vars(["easting", "northing"], errors="ignore")
    modelled = np.empty_like(used.data)
    call(
        "Waveform.Model",
        threads=threads,
        progress=progress,
        label="Modelling",
        positions=positions,
        reference_frequency=float(section["reference_frequency"]),
        part=fitted_part(settings_of(section)),
        modelled=modelled,
        **given_section(own, "section", used.geometry, positions),
        **records(used, _PURPOSE),
    )
    return modelled


def samples_in_band(section: xr.Dataset, used: Survey) -> NDArray[np.float32]:
    """The observed samples, cut to the band that the modelled ones have."""
    passed = np.empty_like(used.data)
    part = fitted_part(settings_of(section))
    call("Waveform.InBand", data=used.data, dt=used.dt, part=part, passed=passed)
    return passed
