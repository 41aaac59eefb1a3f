"""ObsPy streams, in and out. ObsPy leaves geometry, delay and scaling to us."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from .._components import LETTERS, spelled
from .._errors import warn
from .._survey import Survey, as_samples
from ._recording import CUT_SHORT, Columns, Recording
from ._seg2 import interpret_seg2
from ._segy_headers import geometry_columns, header_type, intervals

_NAME = "The ObsPy stream"
_DAY = 86400
_LONGEST_DELAY = 366 * _DAY  # a later start is a date
_KINDS = ("seisbridge", "seg2", "segy", "su")


def to_stream(survey: Survey) -> Any:
    try:
        import obspy
    except ImportError:
        raise ImportError("to_obspy needs ObsPy: pip install obspy") from None
    traces, letters = [], {name: letter for letter, name in LETTERS.items()}
    rows = survey.geometry.to_dict("records")
    for samples, offset, row in zip(survey.data, survey.offset, rows):
        stats = {
            "delta": survey.dt,
            "starttime": obspy.UTCDateTime(0) + row["delay"],
            # Distinct ids keep merge() from folding the gather into one trace.
            "network": str(row["line"]),
            "station": str(row["channel"]),
            "location": str(row["shot"]),
            "channel": letters.get(spelled(row.get("component")), ""),
            "distance": float(offset),
            "seisbridge": row,
        }
        traces.append(obspy.Trace(samples.copy(), stats))
    return obspy.Stream(traces)


def has_shot_header(trace: Any) -> bool:
    return any(kind in trace.stats for kind in _KINDS)


def from_records(traces: list[Any], stream: Any, descale: bool) -> list[Recording]:
    """One recording for each run of traces that came from one record."""
    if any(np.ma.is_masked(trace.data) for trace in traces):
        warn(f"{_NAME} has masked gaps. They were filled with zeros.")
    return [_convert(run, stream, descale) for run in _records(traces)]


def _records(traces: list[Any]) -> Iterator[list[Any]]:
    run = traces[:1]
    for last, trace in zip(traces, traces[1:]):
        is_alike = abs(trace.stats.npts - last.stats.npts) <= CUT_SHORT
        if not is_alike or _origin(trace) != _origin(last):
            yield run
            run = []
        run.append(trace)
    yield run


def _origin(trace: Any) -> tuple[Any, ...]:
    stats = trace.stats
    keys = ("ACQUISITION_DATE", "ACQUISITION_TIME", "SHOT_SEQUENCE_NUMBER")
    record = [stats.seg2.get(key) for key in keys] if "seg2" in stats else []
    return (*(kind for kind in _KINDS if kind in stats), *record)


def _convert(traces: list[Any], stream: Any, descale: bool) -> Recording:
    stats = [trace.stats for trace in traces]
    samples = np.zeros((len(traces), max(each.npts for each in stats)), np.float32)
    for row, trace in zip(samples, traces):
        row[: len(trace.data)] = as_samples(trace.data)
        if descale and "seg2" not in trace.stats:  # SEG-2's is its DESCALING_FACTOR
            row *= trace.stats.calib or 1
    dt = np.array([each.delta for each in stats], dtype=np.float64)
    if "seisbridge" in stats[0]:
        return Recording(_NAME, samples, dt, _our_columns(stats))
    if "seg2" in stats[0]:
        recording = _from_seg2(stats, samples, descale)
        recording.dt = dt  # which follows resampling, as the keyword does not
    else:
        recording = _from_segy(stats, samples, dt, stream)
    recording.columns["delay"] += [_trimmed_by(each) for each in stats]
    return recording


def _our_columns(stats: list[Any]) -> Columns:
    """The geometry that `to_stream` left, with the delays that trimming gave."""
    table = pd.DataFrame([dict(each.seisbridge) for each in stats])
    start = pd.Series([each.starttime.ns for each in stats])
    delay = start / 1e9
    if delay.abs().max() > _LONGEST_DELAY:
        warn(
            f"{_NAME} was given dates after to_obspy, so the time of its shots is "
            "lost. Each shot kept its former delay; if it was trimmed, give delay=."
        )
        shots = [table["line"], table["shot"]]
        delay = (start - start.groupby(shots).transform("min")) / 1e9
        if "delay" in table:
            delay += table["delay"].groupby(shots).transform("min")
    columns = {str(name): column.to_numpy() for name, column in table.items()}
    columns["delay"] = delay.to_numpy()
    columns["record"] = pd.to_numeric(table["shot"], errors="coerce").to_numpy()
    return columns


def _from_seg2(stats: list[Any], samples: Any, descale: bool) -> Recording:
    def text(value: Any) -> str | None:
        is_lines = isinstance(value, list)
        return None if value is None else "\n".join(value) if is_lines else str(value)

    names = dict.fromkeys(name for each in stats for name in each.seg2)
    keywords = {name: [text(each.seg2.get(name)) for each in stats] for name in names}
    return interpret_seg2(_NAME, samples, keywords, {}, descale)


def _from_segy(stats: list[Any], samples: Any, dt: Any, stream: Any) -> Recording:
    from obspy.io.segy.header import TRACE_HEADER_FORMAT

    is_su = "su" in stats[0] and "segy" not in stats[0]
    kind: Any = header_type("SU" if is_su else "SEG-Y", "=")
    theirs = {field[3]: field[1] for field in TRACE_HEADER_FORMAT if field[0] in (2, 4)}
    raw = [each["su" if is_su else "segy"].get("trace_header", {}) for each in stats]
    headers = {}
    for name in kind.names:
        field_type, at = kind.fields[name][:2]
        known = at in theirs and field_type.kind != "f"
        values = [getattr(each, theirs[at], 0) if known else 0 for each in raw]
        headers[name] = np.array(values).astype(field_type)
    binary = getattr(stream, "stats", {}).get("binary_file_header", {})
    file_header = {
        "Interval": binary.get("sample_interval_in_microseconds", 0),
        "MeasurementSystem": binary.get("measurement_system", 0),
    }
    # ObsPy gives 1 s where the trace header has no interval.
    dt = np.where(dt == 1, intervals(headers, file_header, _NAME), dt)
    columns = geometry_columns(headers, file_header, _NAME)
    return Recording(_NAME, samples, dt, columns, headers)


def _trimmed_by(stats: Any) -> float:
    """How far trimming has moved the start from the header's time of recording."""
    if not any(
        re.search(r"trim\(|slice\(|interpolate\(", step)
        for step in stats.get("processing", [])
    ):
        return 0.0
    if "seg2" in stats:
        clock = re.findall(r"\d+", stats.seg2.get("ACQUISITION_TIME", ""))
        if "ACQUISITION_DATE" not in stats.seg2 or len(clock) not in (2, 3):
            clock = []  # ObsPy starts such a trace at midnight
    else:
        header = stats["segy" if "segy" in stats else "su"].trace_header
        fields = ("hour_of_day", "minute_of_hour", "second_of_minute")
        dated = getattr(header, "year_data_recorded", 0) > 0
        clock = [getattr(header, field, 0) for field in fields] if dated else []
    recorded = sum(int(part) * unit for part, unit in zip(clock, (3600, 60, 1)))
    nanoseconds = (stats.starttime.ns - recorded * 10**9) % (_DAY * 10**9)
    seconds = float(nanoseconds / 1e9)
    return seconds - _DAY if seconds > _DAY / 2 else seconds
