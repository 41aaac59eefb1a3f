"""A Survey as the surface-wave kernels take it."""

from typing import Any

import numpy as np

from .._geometry import labels
from .._survey import Survey, require_survey

_POSITIONS = ["source_x", "source_y", "receiver_x", "receiver_y", "receiver_z", "delay"]


def records(survey: Survey, purpose: str) -> dict[str, Any]:
    """The arguments `data`, `dt` and `geometry` of C#'s ShotRecords."""
    require_survey(survey, purpose)
    table = survey.geometry
    geometry = np.column_stack(
        [labels(table["line"]), labels(table["line"], table["shot"])]
        + [table[name].to_numpy(float) for name in _POSITIONS]
    )
    return {"data": survey.data, "dt": survey.dt, "geometry": geometry}
