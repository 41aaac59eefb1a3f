"""`read`: from whatever the user has to a Survey."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError
from .._survey import Survey, as_samples, checked_interval
from ._assembly import assemble
from ._checks import check_geometry
from ._discovery import Found, find_records, short_names
from ._geometry_tables import Override, read_overrides
from ._obspy import from_streams, is_obspy
from ._recording import Recording, check_size
from ._seg2 import read_seg2
from ._segy_records import read_segy
from ._text_traces import read_text_traces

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
        "receivers" and "topography" take tables; or a list of these.
    delay
        The time of the first sample after the shot, in s; negative with a
        pre-trigger. One value, one a shot or one a trace.
    dt
        The sample interval in s, where the headers lack it or are wrong.
    descale
        Multiply SEG-2 samples by their DESCALING_FACTOR.

    Warns
    -----
    DataWarning
        If the strongest, earliest traces are far from the stated source.

    Examples
    --------
    >>> spread = {"source_x": -5, "first_receiver_x": 0, "receiver_spacing": 2}
    >>> read(np.zeros((24, 1000)), dt=0.001, geometry=spread)
    <Survey: 1 shot, 24 traces of 1000 samples at 1 ms, offsets 5 to 51 m>
    """
    dt = None if dt is None else checked_interval(dt)
    overrides = read_overrides(geometry)
    recordings = _recordings(source, overrides, dt, descale)
    survey = assemble(recordings, overrides, delay, dt)
    if isinstance(source, Survey):
        survey.history, survey.file_headers = source.history, source.file_headers
    check_geometry(survey)
    return survey


def _recordings(
    source: Any, overrides: list[Override], dt: float | None, descale: bool
) -> list[Recording]:
    is_one = isinstance(source, (str, os.PathLike, Survey)) or is_obspy(source)
    is_array = (
        hasattr(source, "__array__") and np.asarray(source).dtype.kind not in "OU"
    )
    is_one = is_one or is_array or not np.iterable(source)
    items = [source] if is_one else list(source)
    if not items:
        raise InputError(_NO_FILES)
    if all(map(is_obspy, items)):
        return from_streams(items, descale)
    if all(isinstance(item, Survey) for item in items):
        return [_from_survey(item) for item in items]
    if all(getattr(item, "ndim", 0) == 2 for item in items):
        return [_from_array(item) for item in items]
    if is_array or isinstance(items[0], (list, tuple, np.ndarray)):
        return [_from_array(source if is_array else items)]
    return _from_files(find_files(items, overrides), dt, descale)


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


def _from_array(array: Any) -> Recording:
    samples = as_samples(array)
    return Recording("An array", samples, np.full(len(samples), np.nan), {})


def _from_survey(survey: Survey) -> Recording:
    columns = {name: column.to_numpy() for name, column in survey.geometry.items()}
    shots = pd.to_numeric(survey.geometry["shot"], errors="coerce")
    columns["record"] = shots.to_numpy()
    headers = {name: column.to_numpy() for name, column in survey.headers.items()}
    dt = np.full(len(survey), survey.dt)
    return Recording("A survey", survey.data, dt, columns, headers)
