"""The records that a fitted profile predicts."""

import numpy as np
import xarray as xr

from .._records import records
from .._results import require_fields, settings_of
from .._runtime import call
from .._survey import Survey


def modelled_records(
    profile: xr.Dataset,
    survey: Survey,
    *,
    threads: int | None = None,
    progress: bool | None = None,
) -> Survey:
    """Model a survey's records with a profile from `invert_records`, to compare them.

    Each shot gets the source that suits it best. Only the fitted band is kept.

    Parameters
    ----------
    profile : Dataset
        From `invert_records`. Its best model is used.
    survey : Survey
        The records that were fitted, or others of the same ground.
    threads, progress : optional
        The most threads to use, and whether to show a progress bar.

    Returns
    -------
    Survey
        With the geometry, time axis and units of `survey`.
    """
    fields = ["best_vs", "best_qs", "reference_frequency"]
    require_fields(profile, fields, "profile", "sb.masw.invert_records")
    arguments = records(survey, "sb.masw.modelled_records")
    settings = settings_of(profile)
    fitted = ("component", "source", "frequencies", "offsets")
    for name in ("thickness", "vp", "vs", "density"):
        arguments[name] = profile[f"best_{name}"].values[None]
    modelled = np.empty_like(survey.data)
    call(
        "Masw.ModelRecords",
        threads=threads,
        progress=progress,
        label="Modelling",
        qs=profile["best_qs"].values,
        qp=profile["best_qp"].values,
        reference_frequency=float(profile["reference_frequency"]),
        part={name: settings.get(name) for name in fitted},
        modelled=modelled,
        **arguments,
    )
    return survey.with_data(modelled, "modelled_records")
