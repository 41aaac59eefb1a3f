"""`read`: from whatever the user has to a Survey."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError
from .._noise_records import is_long
from .._survey import Survey, as_samples, checked_interval
from ._assembly import assemble
from ._checks import check_geometry
from ._discovery import Found, find_records, short_names
from ._geometry_tables import Override, gives_source, read_overrides
from ._noise import check_noise, prepare_noise
from ._obspy import from_records, has_shot_header
from ._offsets import without_offsets
from ._optional_obspy import is_obspy
from ._recording import Recording, check_size
from ._seg2 import read_seg2
from ._segy_records import read_segy
from ._stations.orientation import oriented
from ._text_traces import read_text_traces
from ._timed.reading import Records, read_segments
from ._timed.segments import from_files, from_traces

_NO_FILES = "The list of files to read is empty."


def read(
    source: Any,
    *,
    geometry: Any = None,
    delay: Any = None,
    dt: float | None = None,
    descale: bool = True,
) -> Survey:
    """Read SEG-2, SEG-Y, SU or traces in text columns, recognised by content.

    With ObsPy it also reads miniSEED and SAC. Records of 10 s or more with no source
    are ambient noise, in which a shot is a stretch of simultaneous recording.

    Parameters
    ----------
    source
        A file, folder or glob pattern, or a list of them; an ObsPy Stream; a
        (trace, sample) array; or a Survey, to give it new geometry. Folders and
        patterns are read in natural order (2.dat before 10.dat), passing over the
        notes and tables in them.
    geometry
        Overrides the headers. A table (path or DataFrame) with one row a trace, a
        file, a shot or a channel; a dict such as ``{"source_x": -5,
        "first_receiver_x": 0, "receiver_spacing": 2}``, whose keys "sources",
        "receivers" and "topography" take tables; a table of stations, in metres or
        degrees; an ObsPy Inventory or StationXML file; or a list of these.
    delay
        The time of the first sample after the shot, in s; negative with a
        pre-trigger. One value, one a shot or one a trace.
    dt
        The sample interval in s, where the headers lack it or are wrong.
    descale
        Multiply SEG-2 samples by their DESCALING_FACTOR, and ObsPy's by their calib
        or the inverse of an inventory's sensitivity.

    Warns
    -----
    DataWarning
        If the strongest, earliest traces are far from the stated source, and of
        gaps, dead or unoriented components, and stations out of time with their array.

    Examples
    --------
    >>> spread = {"source_x": -5, "first_receiver_x": 0, "receiver_spacing": 2}
    >>> read(np.zeros((24, 1000)), dt=0.001, geometry=spread)
    <Survey: 1 shot, 24 traces of 1000 samples at 1 ms, offsets 5 to 51 m>
    """
    dt = None if dt is None else checked_interval(dt)
    overrides = read_overrides(geometry)
    recordings, rest, is_noise = _recordings(source, overrides, dt, descale)
    survey = assemble(recordings, rest, delay, dt, is_noise)
    if isinstance(source, Survey):
        survey.history, survey.file_headers = source.history, source.file_headers
    survey = oriented(survey, in_place="blow" in recordings[0].columns)
    if is_noise:
        check_noise(survey, overrides)
    else:
        check_geometry(survey)
    return survey


def _recordings(
    source: Any, overrides: list[Override], dt: float | None, descale: bool
) -> Records:
    is_one = isinstance(source, (str, os.PathLike, Survey)) or is_obspy(source)
    is_array = (
        hasattr(source, "__array__")
        and not is_one
        and np.asarray(source).dtype.kind not in "OU"
    )
    is_one = is_one or is_array or not np.iterable(source)
    items = [source] if is_one else list(source)
    if not items:
        raise InputError(_NO_FILES)
    if all(map(is_obspy, items)):
        return _from_streams(items, overrides, dt, descale)
    if all(isinstance(item, Survey) for item in items):
        recordings = [_from_survey(item) for item in items]
    elif all(getattr(item, "ndim", 0) == 2 for item in items):
        recordings = [_from_array(item, overrides, dt) for item in items]
    elif is_array or isinstance(items[0], (list, tuple, np.ndarray)):
        recordings = [_from_array(source if is_array else items, overrides, dt)]
    else:
        files = find_files(items, overrides)
        if files[0].is_timed:
            return read_segments(from_files(files), overrides, dt, descale)
        recordings = _from_files(files, dt, descale)
    return Records(recordings, overrides, prepare_noise(recordings, overrides, dt))


def _from_streams(
    streams: list[Any], overrides: list[Override], dt: float | None, descale: bool
) -> Records:
    recordings, segments = [], []
    for origin, stream in enumerate(streams):
        traces = [stream] if hasattr(stream, "data") else list(stream)
        if not traces or not all(hasattr(trace, "stats") for trace in traces):
            raise InputError(
                f"The ObsPy {type(stream).__name__.lower()} has no traces."
            )
        if headed := [trace for trace in traces if has_shot_header(trace)]:
            recordings += from_records(headed, stream, descale)
        segments += from_traces([t for t in traces if not has_shot_header(t)], origin)
    if not recordings:
        return read_segments(segments, overrides, dt, descale)
    if segments:
        plain = read_segments(segments, [], dt, descale, may_be_noise=False)
        recordings += plain.recordings
    return Records(recordings, overrides, prepare_noise(recordings, overrides, dt))


def find_files(items: list[Any], overrides: list[Override]) -> list[Found]:
    if not items:
        raise InputError(_NO_FILES)
    return find_records(items, {Path(each.name).resolve() for each in overrides})


def _from_files(files: list[Found], dt: float | None, descale: bool) -> list[Recording]:
    layouts = [found.layout for found in files if found.layout]
    longest = max((layout.samples for layout in layouts), default=0)
    check_size(str(files[0].path), sum(layout.traces for layout in layouts), longest)
    recordings = [read_file(found, dt, descale) for found in files]
    name_files(recordings, files)
    return recordings


def read_file(found: Found, dt: float | None, descale: bool) -> Recording:
    if found.layout:
        return read_segy(found.path, found.layout)
    if found.kind == "seg2":
        return read_seg2(found.path, descale)
    return read_text_traces(found.path, dt)


def name_files(recordings: list[Recording], files: list[Found]) -> None:
    for recording, name in zip(recordings, short_names([each.path for each in files])):
        recording.columns["file"] = np.array([name], object).repeat(len(recording.dt))


def _from_array(array: Any, overrides: list[Override], dt: float | None) -> Recording:
    samples = as_samples(array)
    if is_long(samples.shape[1] * (dt or 0), ()) and not gives_source(overrides):
        given = np.ma.atleast_2d(array) if np.ma.isMA(array) else np.atleast_2d(array)
        samples = without_offsets(given, samples)
    return Recording("An array", samples, np.full(len(samples), np.nan), {})


def _from_survey(survey: Survey) -> Recording:
    columns = {name: column.to_numpy() for name, column in survey.geometry.items()}
    shots = pd.to_numeric(survey.geometry["shot"], errors="coerce")
    columns["record"] = shots.to_numpy()
    headers = {name: column.to_numpy() for name, column in survey.headers.items()}
    dt = np.full(len(survey), survey.dt)
    return Recording("A survey", survey.data, dt, columns, headers)
