"""The header fields of SEG-Y and SU, under segyio's names, and what they mean."""

import functools
import struct
from collections.abc import Mapping
from typing import Any

import numpy as np
import segyio
from numpy.typing import NDArray

from .._components import AUXILIARY, DEAD
from .._errors import warn
from .._geometry import STATED_OFFSET, contradicted_offsets, offsets_of
from .._tables.columns import FOOT
from ._recording import Columns
from ._segy_layout import TEXT_BYTES, TRACE_HEADER_BYTES, revision

COUNT, INTERVAL = "TRACE_SAMPLE_COUNT", "TRACE_SAMPLE_INTERVAL"
TRACE_CODE = "TraceIdentificationCode"
POSITIONS = {
    "source_x": "SourceX",
    "source_y": "SourceY",
    "receiver_x": "GroupX",
    "receiver_y": "GroupY",
    "cdp_x": "CDP_X",
    "cdp_y": "CDP_Y",
}
NUMBERS = {"cdp": "CDP", "inline": "INLINE_3D", "crossline": "CROSSLINE_3D"}
# SEG-Y has no field for the line of a shot record. This text marks our use of one.
LINE_FIELD, LINE_NOTE = "UnassignedInt1", "SeisBridge line number: bytes 233-236"
INTERPRETED = {
    *(COUNT, INTERVAL, LINE_FIELD, *POSITIONS.values(), *NUMBERS.values(), "d1", "f1"),
    *("FieldRecord", "TraceNumber", "offset", "SourceGroupScalar", "CoordinateUnits"),
    *("SourceSurfaceElevation", "SourceDepth", "ReceiverGroupElevation"),
    *("ElevationScalar", "DelayRecordingTime", "ScalarTraceHeader"),
    TRACE_CODE,
}
# By the trace identification code of revision 1. In-line is taken as radial.
COMPONENT_CODES = {
    **{2: DEAD, 11: "pressure", 12: "vertical", 13: "transverse", 14: "radial"},
    **{15: "vertical", 16: "transverse", 17: "radial"},
    **dict.fromkeys([*range(3, 11), *range(18, 23)], AUXILIARY),
}
_LAST_SU_FIELD = 179
_LARGEST_LATITUDE = {2: 90 * 3600, 3: 90, 4: 900000}  # by CoordinateUnits


@functools.cache
def header_type(format: str, order: str) -> np.dtype[Any]:
    """A trace header as a NumPy record, so that all are decoded at once."""
    starts = sorted(segyio.tracefield.keys.items(), key=lambda item: item[1])
    ends = [byte for _, byte in starts[1:]] + [TRACE_HEADER_BYTES + 1]
    fields = [
        (name, f"{order}{'u' if name in (COUNT, INTERVAL) else 'i'}{end - byte}")
        for (name, byte), end in zip(starts, ends)
        if format != "SU" or byte <= _LAST_SU_FIELD
    ]
    if format == "SU":
        fields += [(name, order + "f4") for name in ("d1", "f1", "d2", "f2")]
    names, formats = zip(*fields)
    return np.dtype(
        {"names": names, "formats": formats, "itemsize": TRACE_HEADER_BYTES}
    )


def read_file_header(head: bytes, order: str) -> dict[str, Any]:
    """The text header, and the binary header's fields."""
    texts = [head[:TEXT_BYTES].decode(code) for code in ("latin-1", "cp037")]
    text = max(texts, key=lambda t: sum(c.isascii() and c.isprintable() for c in t))
    text = "".join(c if c.isprintable() else " " for c in text)
    lines = [text[at : at + 80].rstrip() for at in range(0, TEXT_BYTES, 80)]
    fields: dict[str, Any] = {"text": "\n".join(lines).rstrip()}
    for name, byte in segyio.binfield.keys.items():
        if byte < 3261:
            kind = "i" if byte < 3213 else "H"
            fields[name] = struct.unpack_from(order + kind, head, byte - 1)[0]
    fields["SEGYRevision"] = revision(head)
    if revision(head) == 2:
        fields["ExtInterval"] = struct.unpack_from(order + "d", head, 3272)[0]
    return fields


def intervals(
    headers: Columns, file_header: Mapping[str, Any], name: str
) -> NDArray[np.float64]:
    """Each trace's sample interval in s; zero where no header gives one."""
    stated = file_header.get("Interval", 0)
    own = headers[INTERVAL].astype(np.float64)
    if stated and own[0] not in (0, stated):
        warn(
            f"{name} gives a sample interval of {stated} µs in its binary header and "
            f"{own[0]:g} µs in its trace headers. The latter holds unless dt is given."
        )
    whole = np.where(own > 0, own, stated)
    # Newer fields refine an interval that is no whole number of microseconds.
    exact: Any = 1e6 * _floats(headers["d1"]) if "d1" in headers else np.nan
    exact = file_header.get("ExtInterval", exact)
    usable = (exact > 0) & (exact < 1e12)
    refines = (np.abs(exact - whole) < 1) & (np.abs(exact - whole) > 1e-6 * whole)
    return np.asarray(np.where(usable & (refines | (whole == 0)), exact, whole) / 1e6)


def geometry_columns(
    headers: Columns, file_header: Mapping[str, Any], name: str, is_part: bool = False
) -> Columns:
    """Positions in m and delays in s, with their scalars applied."""
    metres = FOOT if file_header.get("MeasurementSystem") == 2 else 1.0
    columns = {
        column: metres * _scaled(headers[field], headers["SourceGroupScalar"])
        for column, field in POSITIONS.items()
        if field in headers
    }
    below = headers["SourceSurfaceElevation"].astype(float) - headers["SourceDepth"]
    heights = {"source_z": below, "receiver_z": headers["ReceiverGroupElevation"]}
    for column, height in heights.items():
        columns[column] = metres * _scaled(height, headers["ElevationScalar"])
    codes, index = np.unique(headers[TRACE_CODE], return_inverse=True)
    names = np.array([COMPONENT_CODES.get(code, "") for code in codes], object)
    columns["component"] = names[index]
    # One or two different offsets in a whole file are labels, not a spread.
    has_offsets = len(np.unique(headers["offset"])) > 2
    if _has_coordinates(columns, headers, name):
        columns.update(_offsets_if_contradicted(columns, headers, metres, has_offsets))
    elif has_offsets or is_part and headers["offset"].any():
        columns["source_x"][:] = 0.0
        columns["receiver_x"] = metres * headers["offset"]
    for column, field in {**NUMBERS, "record": "FieldRecord"}.items():
        if field in headers:
            columns[column] = headers[field].astype(np.int64)
    if LINE_NOTE in file_header.get("text", ""):
        columns["line"] = headers[LINE_FIELD].astype(np.int64)
    columns["channel"] = headers["TraceNumber"].astype(np.int64)
    columns["delay"] = _delays(headers)
    return columns


def _has_coordinates(columns: Columns, headers: Columns, name: str) -> bool:
    """Whether there are coordinates in metres. Angles are marked as unknown."""
    horizontal = ["source_x", "source_y", "receiver_x", "receiver_y"]
    latitude = max(np.abs(columns[y]).max() for y in ("source_y", "receiver_y"))
    largest = _LARGEST_LATITUDE.get(int(headers["CoordinateUnits"][0]), 0)
    if 0 < latitude <= largest:
        warn(f"{name} gives longitude and latitude, which are not used as positions.")
        for column in horizontal:
            columns[column][:] = np.nan if column.endswith("x") else 0.0
        return False
    return any(columns[column].any() for column in horizontal)


def _offsets_if_contradicted(
    columns: Columns, headers: Columns, metres: float, has_offsets: bool
) -> Columns:
    is_geophone = columns["component"] != AUXILIARY
    stated = np.where(is_geophone, metres * np.abs(headers["offset"] * 1.0), np.nan)
    level = offsets_of(columns)
    slant = np.hypot(level, columns["source_z"] - columns["receiver_z"])
    # Against the standard, some programs give this field the coordinates' scalar.
    readings = (stated, _scaled(stated, headers["SourceGroupScalar"]))
    if has_offsets and all(
        contradicted_offsets(distance, reading)
        for distance in (level, slant)
        for reading in readings
    ):
        return {STATED_OFFSET: stated}
    return {}


def _delays(headers: Columns) -> NDArray[np.float64]:
    delay = headers["DelayRecordingTime"].astype(np.float64)
    if "f1" in headers:
        exact = _floats(headers["f1"])
        refines = (exact != 0) & (np.abs(1e3 * exact - delay) < 1)
        return np.where(refines, exact, delay / 1e3)
    scalar = headers["ScalarTraceHeader"]
    is_scalar = np.isin(np.abs(scalar), (10, 100, 1000, 10000))
    return _scaled(delay, np.where(is_scalar, scalar, 1)) / 1e3


def _floats(values: NDArray[Any]) -> NDArray[np.float64]:
    """The decimals that were meant: 6.25e-5, not float32's 6.2500003e-5."""
    distinct, index = np.unique(values.view(np.uint32), return_inverse=True)
    return np.array([float(str(value)) for value in distinct.view(np.float32)])[index]


def _scaled(values: NDArray[Any], scalar: NDArray[Any]) -> NDArray[np.float64]:
    size = np.maximum(np.abs(scalar.astype(np.float64)), 1)
    return np.asarray(np.where(scalar < 0, values / size, values * size))
