"""SEG-Y and SU files of any size: whole, in blocks, or copied with new samples."""

import dataclasses
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

from .._errors import InputError
from .._files import PathLike, replacing
from .._geometry import complete_geometry
from .._survey import Survey
from ._assembly import assemble, survey_columns
from ._recording import Columns, check_size, common_interval
from ._segy_layout import Layout, find_layout
from ._segy_records import RecordCopy, RecordReader

_BLOCK_BYTES = 2**25


class SegyFile:
    """A SEG-Y or SU file that is read in parts. It holds no open file, and pickles.

    `delay` and `dt` (s) override the headers. `traces`, `samples`, `dt` and
    `file_header` are known without reading the traces.
    To process a file of any size::

        file = SegyFile("line.sgy")
        with file.copy_with_samples("doubled.sgy") as write:
            for block in file.blocks():
                write(2 * block.data)
    """

    def __init__(
        self, path: PathLike, *, delay: float | None = None, dt: float | None = None
    ) -> None:
        self.path = Path(path).absolute()
        self._reader = RecordReader(self.path, _layout_of(Path(path)))
        self._delay = delay
        self.traces = self._reader.layout.traces
        self.samples = self._reader.layout.samples
        self.file_header = self._reader.file_header
        self.dt = common_interval([self._reader.read(0, 1, with_samples=False)], dt)
        self._given_dt = dt

    def __len__(self) -> int:
        return self.traces

    def __repr__(self) -> str:
        return (
            f"<SegyFile {self.path.name}: {self.traces} traces of {self.samples} "
            f"samples at {self.dt * 1e3:g} ms>"
        )

    def geometry(self) -> pd.DataFrame:
        """The geometry of every trace, from one pass that keeps no samples."""
        check_size(str(self.path), self.traces, 0)
        return complete_geometry(header_columns(self, 0, self.traces), self.traces)

    def read(self, start: int = 0, stop: int | None = None) -> Survey:
        """The traces from `start` up to `stop`, counted as in a slice.

        The geometry of SEG-Y includes inline, crossline, cdp, cdp_x and cdp_y. Shots
        and channels that the headers do not number are numbered within the block.
        """
        first, last, _ = slice(start, stop).indices(self.traces)
        if first >= last:
            raise InputError(f"{self.path} has no traces from {start} to {stop}.")
        part = self._reader.read(first, last)
        if self._given_dt is None:
            first_trace = dataclasses.replace(part, dt=np.array([self.dt]))
            part.dt[part.dt == 0] = self.dt
            common_interval([first_trace, part], None)
        return assemble([part], [], self._delay, self.dt)

    def ranges(self, traces: int | None = None) -> list[tuple[int, int]]:
        """Start and stop of each block of `traces` traces; about 32 MB by default."""
        size = max(1, _BLOCK_BYTES // (4 * self.samples + 1000))
        size = size if traces is None else traces
        if size < 1:
            raise InputError(f"A block needs 1 trace or more, not {traces}.")
        starts = range(0, self.traces, size)
        return [(start, min(start + size, self.traces)) for start in starts]

    def blocks(self, traces: int | None = None) -> Iterator[Survey]:
        """Read each of `ranges(traces)` in turn."""
        return (self.read(start, stop) for start, stop in self.ranges(traces))

    @contextmanager
    def copy_with_samples(self, path: PathLike) -> Iterator[Callable[..., None]]:
        """Yield `write(samples, start=None)`, which fills a copy of this file.

        Blocks follow one another unless `start` gives the first trace. Every header is
        kept byte for byte, except that integer samples become IEEE floats and the
        format code says so. The copy appears only once every trace is written.
        """
        if os.path.exists(path) and self.path.samefile(path):
            raise InputError(f"{path} is the input file. Choose another name.")
        with replacing(path) as scratch, open(scratch, "wb") as target:
            copy = RecordCopy(self._reader, target)
            yield copy.write
            if not copy.written.all():
                raise InputError(
                    f"{path} was not made: only {copy.written.sum()} of "
                    f"{self.traces} traces were written."
                )


def header_columns(file: SegyFile, start: int, stop: int) -> Columns:
    """The geometry of some traces, without reading their samples."""
    headers = file._reader.read(start, stop, with_samples=False)
    return survey_columns([headers], [], file._delay)


def _layout_of(path: Path) -> Layout:
    try:
        layout = find_layout(path)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if layout is None:
        raise InputError(f"{path} is not a SEG-Y or SU file, or is cut or damaged.")
    return layout
