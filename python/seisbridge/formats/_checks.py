"""Warning when the geometry contradicts the records."""

from typing import Any

import numpy as np

from .._components import components_of, sensors_among
from .._errors import warn
from .._geometry import SOURCE, STATED_OFFSET, contradicted_offsets
from .._noise_records import SHORTEST_NOISE
from .._runtime import call
from .._runtime._arrays import MOST_VALUES
from .._survey import Survey, outline_of

_SHOTS_CHECKED = 200
_FEWEST_TRACES = 6
_REMEDY = "Give the true positions with geometry= (--geometry on the command line)."


def check_geometry(survey: Survey) -> None:
    if STATED_OFFSET in survey.geometry:
        if found := contradicted_offsets(survey.offset, survey.geometry[STATED_OFFSET]):
            warn(f"{found[1]}, first in {_name(survey, found[0].argmax())}. {_REMEDY}")
    names = components_of(survey.geometry)
    is_used = names == sensors_among(names)[0]
    shots = [rows[is_used[rows]] for rows in survey.shot_rows()]
    shots = [rows for rows in shots if len(rows) >= _FEWEST_TRACES]
    shots = shots[:: 1 + len(shots) // _SHOTS_CHECKED]
    if shots and outline_of(survey, is_used).has_geometry:
        _check_sources(survey, shots)
    elif shots and "RECEIVER_LOCATION" in survey.headers:
        places = survey.geometry[["receiver_x", "receiver_y", "receiver_z"]].to_numpy()
        stacked = [rows for rows in shots if not np.ptp(places[rows], axis=0).any()]
        if stacked:
            warn(
                "The headers put every receiver of a record at the same place, in "
                f"{len(stacked)} record(s) such as {_name(survey, stacked[0][0])}. "
                + _REMEDY
            )


def _check_sources(survey: Survey, shots: list[Any]) -> None:
    geometry, offset, data = survey.geometry, survey.offset, survey.data
    x, y = geometry["receiver_x"].to_numpy(), geometry["receiver_y"].to_numpy()
    rows = np.concatenate(shots)
    count = MOST_VALUES // data.shape[1]  # the traces that one call can address
    reach = rows < count
    ends = np.cumsum(reach)[np.cumsum([len(each) for each in shots]) - 1]
    found = call(
        "Formats.CheckSources",
        data=data[:count],
        rows=rows[reach],
        ends=ends,
        offsets=offset[:count],
        x=x[rows[reach]],
        y=y[rows[reach]],
        starts=survey.delay[:count] / survey.dt,
    )
    wrong = found[found >= 0]
    # Noise may bear a source left over from earlier shots. It points anywhere at times,
    # whereas one wrong position contradicts most of the shots that share it.
    is_long = data.shape[1] * survey.dt >= SHORTEST_NOISE
    is_shared = is_long and len(geometry[SOURCE].drop_duplicates()) == 1
    if len(wrong) > is_shared * len(shots) / 2:
        worst = wrong[offset[wrong].argmax()]
        warn(
            f"The geometry contradicts the data in {len(wrong)} of {len(shots)} shots "
            f"checked. In {_name(survey, worst)} the waves spread from channel "
            f"{geometry['channel'].iloc[worst]}, the strongest and earliest, which is "
            f"{offset[worst]:.4g} m from the stated source. {_REMEDY}"
        )


def _name(survey: Survey, row: int) -> str:
    files = survey.geometry["file"]
    file, shot = files.iloc[row], survey.geometry["shot"].iloc[row]
    if file and survey.geometry["shot"][files == file].nunique() == 1:
        return str(file)
    return f"shot {shot} of {file}" if file else f"shot {shot}"
