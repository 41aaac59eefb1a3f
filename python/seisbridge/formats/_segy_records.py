"""Reading the trace records of SEG-Y and SU, and copying them with new samples."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from .._runtime import as_numbers, call
from .._survey import Survey
from ._recording import Recording, check_size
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
)

_CHUNK_BYTES = 2**21  # stays in cache between reading and decoding
_KEPT_FORMATS = (IBM, IEEE, 6)


def read_segy(path: Path, layout: Layout) -> Recording:
    """A whole file. Columns that only cubes and stacks fill are left out if empty."""
    recording = RecordReader(path, layout).read(0, layout.traces)
    for names in [*([name] for name in NUMBERS), ["cdp_x", "cdp_y"]]:
        if not any(np.any(recording.columns.get(name, 0)) for name in names):
            for name in names:
                recording.columns.pop(name, None)
    return recording


class RecordReader:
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


class RecordCopy:
    def __init__(self, reader: RecordReader, target: BinaryIO) -> None:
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
