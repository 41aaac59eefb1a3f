"""Writing a Survey as SEG-Y or SU."""

import struct
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import segyio
from numpy.typing import NDArray

from .._components import components_of
from .._errors import InputError, warn
from .._files import PathLike, replacing
from .._geometry import labels
from .._survey import Survey
from ._segy_headers import (
    COMPONENT_CODES,
    COUNT,
    INTERVAL,
    LINE_FIELD,
    LINE_NOTE,
    NUMBERS,
    POSITIONS,
    TRACE_CODE,
    header_type,
)
from ._segy_layout import FILE_HEADER_BYTES, IEEE, TEXT_BYTES

_FORMATS = {"sgy": "SEG-Y", "segy": "SEG-Y", "seg-y": "SEG-Y", "su": "SU"}
_BYTE_ORDERS = {"SEG-Y": ">", "SU": "<"}
_CHUNK_SAMPLES = 2**19
_LARGEST_COUNT = 65535
_LARGEST_INTEGER = 2**31 - 1
_HEIGHTS = {
    "source_z": "SourceSurfaceElevation",
    "receiver_z": "ReceiverGroupElevation",
}
# Raw fields that share a scalar with fields that we write.
_UNDER_SCALAR = {"ElevationScalar": range(49, 69), "ScalarTraceHeader": range(95, 115)}


def write_survey(survey: Survey, path: PathLike, format: str | None) -> None:
    kind = _FORMATS.get((format or Path(path).suffix[1:]).lower())
    if kind is None:
        raise InputError(
            f"Cannot tell in which format to write {path}. End its name in .sgy, "
            '.segy or .su, or give format="segy" or "su".'
        )
    headers = _trace_headers(survey, kind)
    length = survey.data.shape[1]
    record = [
        ("header", headers.dtype),
        ("samples", f"{_BYTE_ORDERS[kind]}f4", (length,)),
    ]
    step = max(1, _CHUNK_SAMPLES // length)
    with replacing(path) as scratch, open(scratch, "wb") as file:
        if kind == "SEG-Y":
            file.write(_file_header(survey))
        for start in range(0, len(survey), step):
            records = np.zeros(min(step, len(survey) - start), dtype=record)
            records["header"] = headers[start : start + step]
            records["samples"] = survey.data[start : start + step]
            file.write(records.view(np.uint8).data)


def _file_header(survey: Survey) -> bytes:
    notes = ["Written by SeisBridge. Lengths in m, IEEE floats.", LINE_NOTE]
    lines = dict(enumerate([*notes, *survey.history[-34:]], start=1))
    lines.update({39: "SEG Y REV1", 40: "END TEXTUAL HEADER"})
    fitted = {row: " ".join(line.split())[:76] for row, line in lines.items()}
    cards = (f"C{row:2} {fitted.get(row, ''):76}" for row in range(1, 41))
    text = "".join(cards).encode("cp037", errors="replace")
    head = bytearray(text.ljust(FILE_HEADER_BYTES, b"\0"))
    assert len(text) == TEXT_BYTES
    traces_a_shot = min(max(map(len, survey.shot_rows())), 32767)
    struct.pack_into(">H", head, 3212, traces_a_shot)  # segyio 2 renames this field
    fields = {
        "Interval": round(survey.dt * 1e6),
        "Samples": survey.data.shape[1],
        "Format": IEEE,
        "MeasurementSystem": 1,
        "SEGYRevision": 0x0100,
        "TraceFlag": 1,
    }
    if not _is_whole(survey.dt * 1e6):
        fields["SEGYRevision"] = 0x0200
        struct.pack_into(">d", head, 3272, survey.dt * 1e6)
        struct.pack_into(">I", head, 3296, 0x01020304)  # marks the byte order
    for name, value in fields.items():
        struct.pack_into(">H", head, segyio.binfield.keys[name] - 1, value)
    return bytes(head)


def _trace_headers(survey: Survey, kind: str) -> NDArray[Any]:
    """The raw headers that the survey came with, overlaid with its geometry."""
    headers = np.zeros(len(survey), dtype=header_type(kind, _BYTE_ORDERS[kind]))
    names = headers.dtype.names or ()
    headers[TRACE_CODE] = 1
    for name in survey.headers.columns.intersection(list(names)):
        headers[name] = pd.to_numeric(survey.headers[name], errors="coerce").fillna(0)
    _mark_components(headers[TRACE_CODE], components_of(survey.geometry))
    fields = {**_timing(survey, kind), **_numbering(survey), **_positions(survey)}
    for scalar, places in _UNDER_SCALAR.items():
        for name in names if scalar in names else ():
            if segyio.tracefield.keys.get(name) in places:
                headers[name][headers[scalar] != fields[scalar]] = 0
    for name in fields.keys() & names:
        headers[name] = fields[name]
    return headers


def _mark_components(codes: NDArray[Any], components: NDArray[Any]) -> None:
    """A raw code that already means the trace's component stays."""
    for name in set(components) & set(COMPONENT_CODES.values()):
        fitting = [code for code, each in COMPONENT_CODES.items() if each == name]
        codes[(components == name) & ~np.isin(codes, fitting)] = fitting[0]


def _timing(survey: Survey, kind: str) -> dict[str, Any]:
    length, micro, delay = survey.data.shape[1], survey.dt * 1e6, survey.delay * 1e3
    if length > _LARGEST_COUNT or not 1 <= round(micro) <= _LARGEST_COUNT:
        raise InputError(
            f"{kind} holds up to {_LARGEST_COUNT} samples at 1 to {_LARGEST_COUNT} µs, "
            f"not {length} at {micro:g} µs."
        )
    if np.abs(delay).max() > 32767:
        raise InputError(f"{kind} holds delays up to 32.767 s; these are longer.")
    if not _is_whole(micro):
        warn(
            f"The sample interval of {micro:g} µs is stored exactly, but programs that "
            f"read only {kind}'s usual field will take it for {round(micro)} µs."
        )
    fitting = [n for n in (1, 10, 100, 1000) if np.abs(delay).max() * n <= 32767]
    exact = [n for n in fitting if _is_whole(delay * n)]
    factor = 1 if kind == "SU" else (exact or fitting[::-1])[0]
    return {
        COUNT: length,
        INTERVAL: round(micro),
        "DelayRecordingTime": np.round(delay * factor),
        "ScalarTraceHeader": 0 if factor == 1 else -factor,
        "d1": survey.dt,
        "f1": survey.delay,
    }


def _numbering(survey: Survey) -> dict[str, Any]:
    geometry = survey.geometry
    shot, line = _integers(geometry["shot"]), _integers(geometry["line"])
    fields = {
        "TRACE_SEQUENCE_LINE": np.arange(1, len(survey) + 1),
        "TRACE_SEQUENCE_FILE": np.arange(1, len(survey) + 1),
        "FieldRecord": shot,
        "TraceNumber": _integers(geometry["channel"]),
        LINE_FIELD: line,
    }
    for column in geometry.columns.intersection(list(NUMBERS)):
        fields[NUMBERS[column]] = _integers(geometry[column].fillna(0))
    return fields


def _positions(survey: Survey) -> dict[str, Any]:
    geometry = survey.geometry
    fields: dict[str, Any] = {"CoordinateUnits": 1, "SourceDepth": 0}
    for scalar, names in ("SourceGroupScalar", POSITIONS), (
        "ElevationScalar",
        _HEIGHTS,
    ):
        present = [column for column in names if column in geometry]
        values = np.nan_to_num(geometry[present].to_numpy(dtype=np.float64))
        largest = np.abs(values).max()
        factor = next(
            (n for n in (1000, 100, 10, 1) if largest * n < 2**31 - 1), None
        )
        if factor is None:
            raise InputError(f"A position of {largest:g} m does not fit a header.")
        fields[scalar] = -factor if factor > 1 else 1
        fields.update(zip(map(names.__getitem__, present), np.round(values.T * factor)))
    if (
        np.isnan(survey.offset).any()
        and geometry[["source_x", "receiver_x"]].any().any()
    ):
        warn("Unknown positions were written as 0, since headers cannot be empty.")
    if survey.has_geometry:
        side = np.where(geometry["receiver_x"] < geometry["source_x"], -1, 1)
        fields["offset"] = np.round(side * np.minimum(survey.offset, _LARGEST_INTEGER))
    return fields


def _integers(column: pd.Series) -> NDArray[np.int64]:
    """The column if it holds whole numbers; otherwise its values numbered from 1."""
    values = pd.to_numeric(column, errors="coerce").to_numpy(dtype=np.float64)
    if (np.abs(values) <= _LARGEST_INTEGER).all() and _is_whole(values):
        return np.round(values).astype(np.int64)
    return labels(column) + 1


def _is_whole(values: Any) -> bool:
    return bool(np.all(np.abs(values - np.round(values)) < 1e-3))
