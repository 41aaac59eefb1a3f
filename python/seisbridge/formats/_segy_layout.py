"""Where the traces of a SEG-Y or SU file lie, checked against the file's size."""

import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from .._errors import InputError

TEXT_BYTES = 3200
FILE_HEADER_BYTES = 3600
TRACE_HEADER_BYTES = 240
FORMAT_AT = 3224
IBM, IEEE = 1, 5
_COUNT_AT = 114
_SAMPLE_TYPES = {
    **{IBM: "i4", 2: "i4", 3: "i2", IEEE: "f4", 6: "f8", 8: "i1"},
    **{9: "i8", 10: "u4", 11: "u2", 12: "u8", 16: "u1"},
}
_OBSOLETE_FORMATS = (4, 7, 15)
_MOST_TEXT_HEADERS = 1000


@dataclass(frozen=True)
class Layout:
    format: str  # "SEG-Y" or "SU"
    order: str  # ">" or "<"
    sample_format: int
    samples: int
    start: int  # the byte at which the first trace begins
    size: int
    header_bytes: int = TRACE_HEADER_BYTES

    @property
    def sample_type(self) -> np.dtype[Any]:
        return np.dtype(self.order + _SAMPLE_TYPES[self.sample_format])

    @property
    def record_bytes(self) -> int:
        return self.header_bytes + self.samples * self.sample_type.itemsize

    @property
    def traces(self) -> int:
        return max(0, self.size - self.start) // self.record_bytes

    @property
    def is_whole(self) -> bool:
        return self.traces > 0 and (self.size - self.start) % self.record_bytes == 0


def find_layout(path: Path) -> Layout | None:
    """The layout of a whole file; None if it is neither format; an error if damaged."""
    with open(path, "rb") as file:
        size = file.seek(0, 2)
        segy, su = _segy_layouts(file, size), _su_layouts(file, size)
        steady = [layout for layout in segy + su if _counts_agree(file, layout)]
        whole = [layout for layout in steady if layout.is_whole]
        if len(whole) > 1 and whole[0].format == "SU":
            whole.sort(key=lambda layout: _wildness(file, layout))
        if whole:
            return whole[0]
        code = _format_code(_read(file, 0, FILE_HEADER_BYTES))[1]
    likely = segy or [layout for layout in steady if layout.traces > 2]
    if likely:
        raise InputError(
            f"{path} is a cut or damaged {likely[0].format} file: its {size:,} bytes "
            f"do not hold whole traces that all have {likely[0].samples} samples."
        )
    if code in _OBSOLETE_FORMATS and path.suffix.lower() in (".sgy", ".segy"):
        raise InputError(f"{path} has SEG-Y sample format {code}, which is not read.")
    return None


def revision(head: bytes) -> int:
    """The major revision. Little-endian writers often swap its two bytes."""
    return head[3500] or head[3501]


def _format_code(head: bytes) -> tuple[str, int]:
    if len(head) < FILE_HEADER_BYTES:
        return ">", 0
    order = "<" if head[FORMAT_AT] else ">"
    return order, struct.unpack_from(order + "H", head, FORMAT_AT)[0]


def _segy_layouts(file: BinaryIO, size: int) -> list[Layout]:
    """The readings of the binary header, the likeliest first."""
    head = _read(file, 0, FILE_HEADER_BYTES)
    order, code = _format_code(head)
    if code not in _SAMPLE_TYPES:
        return []

    def number(kind: str, at: int) -> int:
        return int(struct.unpack_from(order + kind, head, at)[0])

    counts, header_sizes = [number("H", 3220)], [TRACE_HEADER_BYTES]
    if revision(head) == 2:
        counts.insert(0, number("i", 3268))
        extra = [n for n in (number("i", 3506), number("h", 3506)) if 0 < n < 100]
        header_sizes = [TRACE_HEADER_BYTES * (1 + n) for n in [*extra, 0]]
    layouts = []
    # Before revision 1 the count of extended text headers may be anything.
    for texts in dict.fromkeys([_text_headers(file, number("h", 3504)), 0]):
        start = FILE_HEADER_BYTES + TEXT_BYTES * texts
        for samples in [*counts, _count(file, start, order)]:
            for header in header_sizes if samples > 0 else []:
                layouts.append(
                    Layout("SEG-Y", order, code, samples, start, size, header)
                )
    # Some wrong counts divide the file too, so one that the traces confirm comes first.
    return sorted(layouts, key=lambda each: not _is_confirmed(file, each))


def _text_headers(file: BinaryIO, stated: int) -> int:
    for count in range(_MOST_TEXT_HEADERS if stated == -1 else 0):
        block = _read(file, FILE_HEADER_BYTES + TEXT_BYTES * count, TEXT_BYTES)
        if any(
            "ENDTEXT" in block.decode(code).upper() for code in ("latin-1", "cp037")
        ):
            return count + 1
    return max(stated, 0)


def _su_layouts(file: BinaryIO, size: int) -> list[Layout]:
    counts = {order: _count(file, 0, order) for order in "<>"}
    return [Layout("SU", order, IEEE, n, 0, size) for order, n in counts.items() if n]


def _is_confirmed(file: BinaryIO, layout: Layout) -> bool:
    return (
        layout.is_whole and _count(file, layout.start, layout.order) == layout.samples
    )


def _counts_agree(file: BinaryIO, layout: Layout) -> bool:
    """Whether the same sample count, right or not, is where each header should be."""
    traces = {0, 1, 2, layout.traces // 2, layout.traces - 1}
    counts = {
        _count(file, layout.start + trace * layout.record_bytes, layout.order)
        for trace in traces
        if 0 <= trace < layout.traces
    }
    return len(counts) == 1


def _wildness(file: BinaryIO, layout: Layout) -> float:
    """Low in the right byte order, where numbers are small and floats moderate."""
    record = _read(file, 0, layout.record_bytes)
    fields = np.frombuffer(record, layout.order + "i4", 7).astype(float)
    dt = struct.unpack_from(layout.order + "H", record, _COUNT_AT + 2)[0]
    words = np.frombuffer(record, layout.order + "u4", offset=TRACE_HEADER_BYTES)
    exponents = (words[words != 0] >> 23 & 0xFF).astype(float)
    jumps = np.abs(np.diff(exponents)).mean() if len(exponents) > 1 else 0.0
    several = layout.traces > 1
    return float(np.log2(1 + np.abs(fields)).sum() + jumps + bool(dt % 5) - several)


def _count(file: BinaryIO, header_at: int, order: str) -> int:
    field = _read(file, header_at + _COUNT_AT, 2)
    return int(struct.unpack(order + "H", field)[0]) if len(field) == 2 else 0


def _read(file: BinaryIO, at: int, count: int) -> bytes:
    file.seek(at)
    return file.read(count)
