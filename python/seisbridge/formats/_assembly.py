"""From the recordings of several files, and the user's geometry, to one Survey."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._geometry import count_within, labels
from .._survey import Survey
from ._geometry_tables import Override, delay_override
from ._override import apply_overrides
from ._recording import (
    Columns,
    Recording,
    common_interval,
    find_shots,
    header_table,
    join_geometry,
    join_samples,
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
    stated_channel = columns["channel"]
    _number(columns, stated_channel)
    overrides = [*overrides, *delay_override(delay)]
    if overrides:
        given = apply_overrides(columns, overrides)
        if "shot" not in given and given & {"source_x", "source_y", "receiver_x"}:
            _number(
                columns, columns["channel"] if "channel" in given else stated_channel
            )
    del columns["record"], columns["part"]
    return columns


def _number(columns: Columns, channel: Any) -> None:
    """Find the shots, and count the channels of those that do not number theirs."""
    columns["shot"] = find_shots(columns)
    shot = labels(columns["line"], columns["shot"])
    unusable = (channel < 1) | (count_within(labels(shot, channel)) > 0)
    recount = np.bincount(shot, weights=unusable)[shot] > 0
    columns["channel"] = np.where(recount, count_within(shot) + 1, channel)
