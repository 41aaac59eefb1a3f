"""From the recordings of several files, and the user's geometry, to one Survey."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._components import components_of
from .._geometry import RECEIVER, STATED_OFFSET, labels
from .._survey import Survey
from ._geometry_tables import Override, delay_override
from ._override import apply_overrides
from ._recording import (
    WORKING_COLUMNS,
    Columns,
    Recording,
    common_interval,
    header_table,
    join_geometry,
    join_samples,
    number_traces,
)


def assemble(
    recordings: Sequence[Recording],
    overrides: Sequence[Override],
    delay: Any,
    dt: float | None,
    is_noise: bool = False,
) -> Survey:
    interval = common_interval(recordings, dt)
    columns = survey_columns(recordings, overrides, delay, is_noise)
    return Survey(
        join_samples(recordings, is_noise),
        interval,
        columns,
        headers=header_table(recordings),
        file_headers={
            str(recording.columns["file"][0]): recording.file_header
            for recording in recordings
            if recording.file_header and "file" in recording.columns
        },
    )


def survey_columns(
    recordings: Sequence[Recording],
    overrides: Sequence[Override],
    delay: Any,
    is_noise: bool = False,
) -> Columns:
    """The headers' geometry with the overrides applied, and shots numbered."""
    columns = join_geometry(recordings)
    number_traces(columns)
    given = apply_overrides(columns, [*overrides, *delay_override(delay)], is_noise)
    if given & {"source_x", "receiver_x"}:
        columns.pop(STATED_OFFSET, None)
    if "station" not in given and not _tells_stations_apart(columns):
        del columns["station"]
    if is_noise:
        columns["component"] = components_of(columns)
        is_on_line = np.isnan(columns["receiver_y"]) & ("receiver_y" not in given)
        if "receiver_x" in given:
            columns["receiver_y"] = np.where(is_on_line, 0.0, columns["receiver_y"])
    return {name: columns[name] for name in columns if name not in WORKING_COLUMNS}


def _tells_stations_apart(columns: Columns) -> bool:
    """Names do. Numbers may only count the channels of a spread that has moved."""
    station = columns["station"]
    if station.dtype.kind not in "iu":
        return True
    place = labels(*(columns[name] for name in RECEIVER))
    if not place.any():
        return bool(station.all())
    return bool(labels(station, place).max() == labels(station).max() == place.max())
