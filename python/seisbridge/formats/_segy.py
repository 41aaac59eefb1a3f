"""SEG-Y and SU files of any size: whole, in blocks, or copied with new samples."""

import dataclasses
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from .._files import PathLike, replacing
from .._geometry import complete_geometry
from .._runtime import as_numbers, call
from .._survey import Survey
from ._assembly import assemble, survey_columns
from ._recording import Recording, check_size, common_interval
from ._segy_headers import (
    COUNT,
    INTERPRETED,
    NUMBERS,
    geometry_columns,
    header_type,
    intervals,
    read_file_header,
)
from ._segy_layout import (
    FILE_HEADER_BYTES,
    FORMAT_AT,
    IBM,
    IEEE,
    TRACE_HEADER_BYTES,
    Layout,
    find_layout,
)

_CHUNK_BYTES = 2**21  # stays in cache between reading and decoding
_BLOCK_BYTES = 2**25
_KEPT_FORMATS = (IBM, IEEE, 6)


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
        self._reader = _Reader(self.path, _layout_of(Path(path)))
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
        whole = self._reader.read(0, self.traces, with_samples=False)
        return complete_geometry(survey_columns([whole], [], self._delay), self.traces)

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
            copy = _Copy(self._reader, target)
            yield copy.write
            if not copy.written.all():
                raise InputError(
                    f"{path} was not made: only {copy.written.sum()} of "
                    f"{self.traces} traces were written."
                )


def read_segy(path: Path, layout: Layout) -> Recording:
    """A whole file. Columns that only cubes and stacks fill are left out if empty."""
    recording = _Reader(path, layout).read(0, layout.traces)
    for names in [*([name] for name in NUMBERS), ["cdp_x", "cdp_y"]]:
        if not any(np.any(recording.columns.get(name, 0)) for name in names):
            for name in names:
                recording.columns.pop(name, None)
    return recording


def _layout_of(path: Path) -> Layout:
    try:
        layout = find_layout(path)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if layout is None:
        raise InputError(f"{path} is not a SEG-Y or SU file, or is cut or damaged.")
    return layout


class _Reader:
    def __init__(self, path: Path, layout: Layout) -> None:
        self.path, self.layout = path, layout
        self.file_header: dict[str, Any] = {"format": layout.format}
        if layout.format == "SEG-Y":
            with open(path, "rb") as file:
                head = file.read(FILE_HEADER_BYTES)
            self.file_header.update(read_file_header(head, layout.order))

    def chunks(self, start: int, stop: int) -> Iterator[tuple[slice, NDArray[Any]]]:
        """Raw records, one a row, in a buffer that the next chunk reuses."""
        width = self.layout.record_bytes
        step = max(1, min(stop - start, _CHUNK_BYTES // width))
        buffer = np.empty((step, width), dtype=np.uint8)
        with open(self.path, "rb") as file:
            file.seek(self.layout.start + start * width)
            for first in range(0, stop - start, step):
                records = buffer[: stop - start - first]
                if file.readinto(records.data) != records.size:
                    raise InputError(f"{self.path} was cut while it was being read.")
                yield slice(first, first + len(records)), records

    def read(self, start: int, stop: int, with_samples: bool = True) -> Recording:
        name, count = str(self.path), stop - start
        length = self.layout.samples * with_samples
        check_size(name, count, length)
        samples = np.empty((count, length), dtype=np.float32)
        kind = header_type(self.layout.format, self.layout.order)
        names = [n for n in kind.names or () if with_samples or n in INTERPRETED]
        headers = {n: np.empty(count, kind[n].newbyteorder("=")) for n in names}
        for rows, records in self.chunks(start, stop):
            fields = np.ascontiguousarray(records[:, :TRACE_HEADER_BYTES]).view(kind)
            for field, values in headers.items():
                values[rows] = fields[field][:, 0]
            if with_samples:
                self._decode(records, samples[rows])
        self._check_counts(headers[COUNT])
        dt = intervals(headers, self.file_header, name)
        is_part = count < self.layout.traces
        columns = geometry_columns(headers, self.file_header, name, is_part)
        columns["file"] = np.array([self.path.name], dtype=object).repeat(count)
        return Recording(name, samples, dt, columns, headers, self.file_header)

    def _decode(self, records: NDArray[np.uint8], samples: NDArray[np.float32]) -> None:
        layout = self.layout
        if layout.sample_format == IBM:
            words, big = records.view(np.int32), layout.order == ">"
            arguments: Any = {"records": words, "big_endian": big, "samples": samples}
            call("Formats.DecodeIbm", quick=True, threads=1, **arguments)
        else:
            with np.errstate(all="ignore"):
                samples[:] = records.view(layout.sample_type)[:, -layout.samples :]

    def _check_counts(self, stated: NDArray[Any]) -> None:
        counts = stated[stated > 0]
        if len(counts) and counts.min() < counts.max():
            raise InputError(
                f"{self.path} is damaged, or its traces differ in length: their "
                f"headers give {counts.min()} to {counts.max()} samples."
            )


class _Copy:
    def __init__(self, reader: _Reader, target: BinaryIO) -> None:
        self.reader, self.target = reader, target
        self.layout = reader.layout
        self.written = np.zeros(self.layout.traces, dtype=bool)
        self.next = 0
        with open(reader.path, "rb") as file:
            head = bytearray(file.read(self.layout.start))
        if self.layout.sample_format not in _KEPT_FORMATS:
            self.layout = dataclasses.replace(self.layout, sample_format=IEEE)
            code = np.array(IEEE, self.layout.order + "u2").tobytes()
            head[FORMAT_AT : FORMAT_AT + 2] = code
        target.write(head)

    def write(self, samples: ArrayLike | Survey, start: int | None = None) -> None:
        layout = self.layout
        given = samples.data if isinstance(samples, Survey) else samples
        data = np.atleast_2d(as_numbers("samples", given, np.float32))
        start = self.next if start is None else start
        stop = start + len(data)
        if data.shape[1:] != (layout.samples,) or start < 0 or stop > len(self.written):
            raise InputError(
                f"Samples of shape {data.shape} from trace {start} do not fit "
                f"{self.reader.path}: {len(self.written)} traces of {layout.samples}."
            )
        self.target.seek(layout.start + start * layout.record_bytes)
        for rows, old in self.reader.chunks(start, stop):
            records = np.empty((len(old), layout.record_bytes), dtype=np.uint8)
            records[:, : layout.header_bytes] = old[:, : layout.header_bytes]
            self._encode(data[rows], records)
            self.target.write(records.data)
        self.written[start:stop] = True
        self.next = stop

    def _encode(self, samples: NDArray[np.float32], records: NDArray[np.uint8]) -> None:
        layout = self.layout
        if layout.sample_format != IBM:
            records.view(layout.sample_type)[:, -layout.samples :] = samples
            return
        if not np.isfinite(samples).all():
            raise InputError("IBM floats cannot hold NaN or infinite samples.")
        words, big = records.view(np.int32), layout.order == ">"
        arguments: Any = {"samples": samples, "big_endian": big, "records": words}
        call("Formats.EncodeIbm", quick=True, threads=1, **arguments)
