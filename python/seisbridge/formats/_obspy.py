"""ObsPy streams, in and out. ObsPy leaves geometry, delay and scaling to us."""

import itertools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._components import LETTERS, spelled
from .._errors import InputError
from .._survey import Survey, as_samples
from ._recording import Recording
from ._seg2 import interpret_seg2
from ._segy_headers import geometry_columns, header_type, intervals

_NAME = "The ObsPy stream"
_DAY = 86400


def is_obspy(source: Any) -> bool:
    return any(kind.__module__.startswith("obspy.") for kind in type(source).__mro__)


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
            "starttime": obspy.UTCDateTime(0) + row.pop("delay"),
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


def from_streams(sources: Sequence[Any], descale: bool) -> list[Recording]:
    """One recording for each run of traces that came from one record."""
    recordings = []
    for source in sources:
        traces = [source] if hasattr(source, "data") else list(source)
        if not traces:
            raise InputError(f"{_NAME} has no traces.")
        start = min(trace.stats.starttime for trace in traces)
        for _, run in itertools.groupby(traces, key=_origin):
            recordings.append(_convert(list(run), source, start, descale))
    return recordings


def _origin(trace: Any) -> tuple[Any, ...]:
    stats = trace.stats
    keys = ("ACQUISITION_DATE", "ACQUISITION_TIME", "SHOT_SEQUENCE_NUMBER")
    record = [stats.seg2.get(key) for key in keys] if "seg2" in stats else []
    kinds = [kind for kind in ("seisbridge", "seg2", "segy", "su") if kind in stats]
    return (stats.npts, *kinds, *record)


def _convert(traces: list[Any], stream: Any, start: Any, descale: bool) -> Recording:
    samples = as_samples(np.ma.stack([trace.data for trace in traces]))
    stats = [trace.stats for trace in traces]
    dt = np.array([each.delta for each in stats], dtype=np.float64)
    if "seisbridge" in stats[0]:
        table = pd.DataFrame([dict(each.seisbridge) for each in stats])
        columns = {name: column.to_numpy() for name, column in table.items()}
        columns["delay"] = np.array([each.starttime.timestamp for each in stats])
        columns["record"] = pd.to_numeric(table["shot"], errors="coerce").to_numpy()
        return Recording(_NAME, samples, dt, columns)
    if "seg2" in stats[0]:
        recording = _from_seg2(stats, samples, descale)
        recording.dt = dt  # which follows resampling, as the keyword does not
    elif "segy" in stats[0] or "su" in stats[0]:
        recording = _from_segy(stats, samples, dt, stream)
    else:
        delay = np.array([each.starttime - start for each in stats])
        columns = {"delay": np.where(delay < dt * samples.shape[1], delay, 0.0)}
        if any(each.station for each in stats):
            columns["station"] = np.array([each.station for each in stats], object)
        columns["component"] = np.array([_component(s.channel) for s in stats], object)
        if all("distance" in each for each in stats):
            columns["source_x"] = np.zeros(len(stats))
            columns["receiver_x"] = np.array([each.distance for each in stats], float)
        return Recording(_NAME, samples, dt, columns)
    recording.columns["delay"] += [_trimmed_by(each) for each in stats]
    return recording


def _component(channel: str) -> str:
    """From the last letter of a SEED code, such as DPZ. Numbers are no such code."""
    if re.fullmatch("[A-Z]DH", channel):
        return "pressure"
    found = re.fullmatch("(?:[A-Z]{2})?([ZNERT])|[A-Z]{2}([123XY])", channel)
    return spelled(found[1] or found[2]) if found else ""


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
        re.search(r"trim\(|slice\(", step) for step in stats.get("processing", [])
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
