"""The records that a fitted profile predicts."""

from typing import Any

import numpy as np
import xarray as xr

from .._records import records
from .._results import require_fields, settings_of
from .._runtime import call
from .._survey import Survey, require_survey
from ..quality._screen import Screened, examine
from ..quality._selection import select

_PURPOSE = "sb.masw.modelled_records"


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
        With the geometry, time axis and units of `survey`, and the polarity that the
        checks give it. Traces of other components and channels are zero.
    """
    fields = ["best_vs", "best_qs", "reference_frequency"]
    require_fields(profile, fields, "profile", "sb.masw.invert_records")
    settings = settings_of(profile)
    rows, used = fitted_traces(survey, settings, _PURPOSE, threads)
    arguments = records(used, _PURPOSE)
    for name in ("thickness", "vp", "vs", "density"):
        arguments[name] = profile[f"best_{name}"].values[None]
    modelled = np.empty_like(used.data)
    call(
        "Masw.ModelRecords",
        threads=threads,
        progress=progress,
        label="Modelling",
        qs=profile["best_qs"].values,
        qp=profile["best_qp"].values,
        reference_frequency=float(profile["reference_frequency"]),
        part=fitted_part(settings),
        modelled=modelled,
        **arguments,
    )
    return in_place_of(survey, rows, used, modelled)


def fitted_part(settings: dict[str, Any]) -> dict[str, Any]:
    names = ("component", "source", "frequencies", "offsets")
    return {name: settings.get(name) for name in names}


def in_place_of(survey: Survey, rows: Any, used: Survey, modelled: Any) -> Survey:
    """The modelled samples of the `fitted_traces`, as a Survey like the whole."""
    if rows is None:
        return used.with_data(modelled, "modelled_records")
    data = np.zeros_like(survey.data)
    data[rows] = modelled
    return survey.with_data(data, "modelled_records")


def fitted_traces(
    survey: Survey | Screened,
    settings: dict[str, Any],
    purpose: str,
    threads: int | None,
) -> tuple[Any, Survey]:
    """Their rows, or None if they stand for the whole survey; and the traces, cured."""
    if isinstance(survey, Screened):
        return None, survey.survey
    require_survey(survey)
    selection = select(
        survey.geometry, None, settings.get("component"), settings.get("channels")
    )
    used = selection.of(survey)
    require_survey(used, purpose)
    rows = None if selection.needs_rotation else selection.rows
    if not settings.get("check"):
        return rows, used
    # A mistimed blow keeps its timing, which its source then takes up.
    return rows, used.with_data(examine(used, threads).survey.data)
