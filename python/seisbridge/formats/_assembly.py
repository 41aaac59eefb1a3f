"""From the recordings of several files, and the user's geometry, to one Survey."""

from collections.abc import Sequence
from typing import Any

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
) -> Survey:
    interval = common_interval(recordings, dt)
    columns = survey_columns(recordings, overrides, delay)
    return Survey(
        join_samples(recordings),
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
    recordings: Sequence[Recording], overrides: Sequence[Override], delay: Any
) -> Columns:
    """The headers' geometry with the overrides applied, and shots numbered."""
    columns = join_geometry(recordings)
    number_traces(columns)
    apply_overrides(columns, [*overrides, *delay_override(delay)])
    return {name: columns[name] for name in columns if name not in WORKING_COLUMNS}
