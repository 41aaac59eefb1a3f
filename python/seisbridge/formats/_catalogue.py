"""A survey that stays in its files, so that each worker reads only its own traces.

Geometry tables and shot numbers refer to the survey as a whole. So the headers of all
files are joined first, exactly as `read` joins them, and samples are read afterwards.
"""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._errors import InputError, held_warnings
from .._executors import run_tasks
from .._geometry import equal_rows
from .._survey import Survey, checked_interval, is_void
from ._assembly import survey_columns
from ._checks import check_geometry
from ._discovery import Found
from ._geometry_tables import read_overrides
from ._read import find_files, name_files, read_file
from ._recording import Recording, check_size, common_interval, common_length
from ._segy_records import RecordReader

_BYTES_AT_ONCE = 2**24
Rows = NDArray[np.intp]


def names_files(source: Any) -> bool:
    """Whether `source` is a path, folder or pattern, or a list of them."""
    items = source if isinstance(source, (list, tuple)) else [source]
    return all(isinstance(item, (str, os.PathLike)) for item in items)


@dataclass(frozen=True)
class StoredFile:
    found: Found
    traces: int
    dt: float | None
    descale: bool

    def read(self, rows: Rows, into: NDArray[np.float32], places: Rows) -> None:
        """Put the traces `rows` at `places`."""
        path, layout = self.found.path, self.found.layout
        if layout is None:
            samples = read_file(self.found, self.dt, self.descale).samples
            if len(samples) != self.traces or samples.shape[1] > into.shape[1]:
                raise InputError(f"{path} changed while it was being read.")
            into[places, : samples.shape[1]] = samples[rows]
            return
        reader = RecordReader(path, layout)
        block = rows // max(1, _BYTES_AT_ONCE // layout.record_bytes)
        for chosen in equal_rows(block):
            first, last = int(rows[chosen].min()), int(rows[chosen].max())
            samples = reader.read(first, last + 1).samples
            into[places[chosen], : layout.samples] = samples[rows[chosen] - first]


@dataclass(frozen=True)
class StoredTraces:
    """Some traces of a survey: their geometry, and where their samples are."""

    pieces: list[tuple[StoredFile, Rows, Rows]]
    samples: int
    dt: float
    geometry: pd.DataFrame

    def read(self) -> Survey | None:
        """None if no sample is finite, which is an error only of the whole survey."""
        check_size("One line", len(self.geometry), self.samples)
        data = self.zeros()
        with held_warnings():  # they were given when the headers were read
            for file, rows, places in self.pieces:
                file.read(rows, data, places)
        if is_void(data):
            return None
        survey = Survey(data, self.dt, self.geometry)
        check_geometry(survey)
        return survey

    def zeros(self) -> NDArray[np.float32]:
        return np.zeros((len(self.geometry), self.samples), np.float32)


class Catalogue:
    """The arguments are those of `read`. `outline` is its Survey, less the samples."""

    def __init__(
        self,
        source: Any,
        executor: Any,
        progress: bool | None,
        *,
        geometry: Any,
        delay: Any,
        dt: float | None,
        descale: bool,
    ) -> None:
        dt = None if dt is None else checked_interval(dt)
        overrides = read_overrides(geometry)
        items = list(source) if isinstance(source, (list, tuple)) else [source]
        # A worker has a working folder of its own.
        files = [
            found._replace(path=found.path.absolute())
            for found in find_files(items, overrides)
        ]
        if files[0].is_timed:
            raise InputError(
                f"{files[0].path} is {files[0].kind}, which workers cannot read in "
                "parts. Read the files with sb.read, or leave out the scheduler."
            )
        check_size("The survey", sum(f.layout.traces for f in files if f.layout), 0)
        tasks = [partial(read_headers, batch, dt) for batch in _batches(files)]
        with run_tasks(tasks, len(tasks), executor, progress, "Headers") as batches:
            recordings = [recording for batch in batches for recording in batch]
        name_files(recordings, files)
        interval = common_interval(recordings, dt)
        columns = survey_columns(recordings, overrides, delay)
        sizes = [len(recording.dt) for recording in recordings]
        self.samples = common_length(recordings)
        self.outline = Survey(np.zeros((sum(sizes), 1), np.float32), interval, columns)
        self._files = [StoredFile(*each, dt, descale) for each in zip(files, sizes)]
        self._starts = np.cumsum([0, *sizes])

    def __getitem__(self, rows: Rows) -> StoredTraces:
        file = np.searchsorted(self._starts, rows, side="right") - 1
        within = rows - self._starts[file]
        pieces = [(self._files[file[at[0]]], within[at], at) for at in equal_rows(file)]
        geometry = self.outline.geometry.iloc[rows]
        return StoredTraces(pieces, self.samples, self.outline.dt, geometry)


def read_headers(files: list[Found], dt: float | None) -> list[Recording]:
    """Recordings whose samples have the right length, but no rows."""
    recordings = []
    for found in files:
        if layout := found.layout:
            reader, length = RecordReader(found.path, layout), layout.samples
            recording = reader.read(0, layout.traces, with_samples=False)
        else:
            recording = read_file(found, dt, descale=False)
            length = recording.samples.shape[1]
        empty = np.empty((0, length), np.float32)
        recordings.append(replace(recording, samples=empty, headers={}))
    return recordings


def _batches(files: list[Found]) -> Iterator[list[Found]]:
    """A shot record alone is too little work to send."""
    batch, size = [], 0
    for found in files:
        batch.append(found)
        size += found.path.stat().st_size
        if size >= _BYTES_AT_ONCE:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
