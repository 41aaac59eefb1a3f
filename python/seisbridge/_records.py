"""A Survey as C#'s ShotRecords."""

from typing import Any

import numpy as np

from ._geometry import labels
from ._survey import Survey, require_survey

_POSITIONS = ["source_x", "source_y", "receiver_x", "receiver_y", "receiver_z", "delay"]


def records(survey: Survey, purpose: str | None) -> dict[str, Any]:
    """The arguments `data`, `dt` and `geometry`. A `purpose` needs positions."""
    require_survey(survey, purpose)
    table = survey.geometry
    geometry = np.column_stack(
        [labels(table["line"]), labels(table["line"], table["shot"])]
        + [np.nan_to_num(table[name].to_numpy(float)) for name in _POSITIONS]
    )
    return {"data": survey.data, "dt": survey.dt, "geometry": geometry}
