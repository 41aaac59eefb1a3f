"""From segments, and the tables of their stations, to the recording of a survey."""

from collections.abc import Sequence
from string import digits
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._errors import warn
from ..._geometry import DEFAULTS, count_within, labels
from ..._noise_records import SHORTEST_NOISE
from .._geometry_tables import SPREAD, Override, gives_source
from .._recording import CUT_SHORT, Columns, Recording, check_padding, check_size
from .._stations.placing import as_geometry
from .blows import check_spread, find_blows
from .describing import apply_responses, describe
from .grid import Trace, align, common_interval, fill, iso_time
from .naming import (
    best_channels,
    by_sensor,
    ground_motion,
    grouped,
    name_components,
    name_stations,
    part_namesakes,
)
from .segments import DISTANCE, NANO, Segment
from .stretches import find_stretches, unbroken

_LONGEST_DROPOUT = NANO  # blows of a hammer lie farther apart


class Records(NamedTuple):
    recordings: list[Recording]
    overrides: list[Override]  # those that are still to apply
    is_noise: bool


def read_segments(
    segments: list[Segment],
    overrides: Sequence[Override],
    dt: float | None,
    descale: bool,
    *,
    may_be_noise: bool = True,
) -> Records:
    for order, each in enumerate(segments):
        each.order = order
    segments = ground_motion(segments)
    if dt is not None:
        _set_interval(segments, dt)
    name_components(segments)
    is_noise = may_be_noise and _is_noise(segments, overrides)
    lines, rest = describe(segments, overrides, is_noise)
    name_stations(segments)
    lines = [best_channels(line) for line in lines]
    segments = [each for line in lines for each in line]
    interval = common_interval(segments)
    apply_responses(segments, interval, descale)
    traces = _noise_traces(lines) if is_noise else _shot_traces(segments)
    if any(set(SPREAD) & set(each.table) for each in rest):
        check_spread(traces)
    for shot in grouped(traces, lambda trace: trace.shot):
        align(shot, interval, is_noise=is_noise)
    data = _zeros(traces, is_noise)
    fill(traces, interval, data, is_noise=is_noise)
    columns = _columns(traces, is_noise)
    recording = Recording("The stream", data, np.full(len(data), interval), columns)
    return Records([recording], rest, is_noise)


def _set_interval(segments: list[Segment], dt: float) -> None:
    intervals = [each.dt for each in segments]
    if np.ptp(intervals) > 1e-6 * max(intervals):
        warn(f"The sample rates are mixed. All were given dt={dt}, without resampling.")
    for each in segments:
        each.dt = dt


def _is_noise(segments: list[Segment], overrides: Sequence[Override]) -> bool:
    """Long, and with no source. A table's plain x is then the station's."""
    if all(DISTANCE in each.facts for each in segments):
        return False
    if gives_source([each for each in overrides if not each.stations]):
        return False
    for same in grouped(segments, lambda each: each.sensor[:4]):
        dropout = min(_LONGEST_DROPOUT, max(s.end - s.start for s in same) / 2)
        lengths = (span.end - span.start for span in unbroken(same, dropout))
        if max(lengths) >= SHORTEST_NOISE * NANO:
            return True
    return False


def _noise_traces(lines: list[list[Segment]]) -> list[Trace]:
    traces, shot = [], 0
    for line in lines:
        part_namesakes(line)
        for start, end, spans in find_stretches(line):
            shot += 1
            for span in spans:
                for same in by_sensor(sorted(span.segments, key=lambda s: s.order)):
                    inside = [s for s in same if s.start < end and s.end > start]
                    pieces = sorted(inside or same[:1], key=lambda each: each.start)
                    traces.append(Trace(pieces, start, end, shot, start))
    # Rows keep the order of the input, on which a table without names relies.
    return sorted(traces, key=lambda t: (t.shot, min(s.order for s in t.segments)))


def _shot_traces(segments: list[Segment]) -> list[Trace]:
    """A stream of several receivers is a record of its own; others are pooled."""
    sources = grouped(segments, lambda each: each.origin)
    names = [{each.name or each.order for each in source} for source in sources]
    if segments[0].sensor.file or max(map(len, names)) == 1:
        sources = [segments]
    traces: list[Trace] = []
    for source in sources:
        earlier = max((trace.shot for trace in traces), default=0)
        for trace in find_blows(source):
            trace.shot += earlier
            traces.append(trace)
    return traces


def _zeros(traces: list[Trace], is_noise: bool) -> np.ndarray:
    lengths = [trace.length for trace in traces]
    check_size("The survey", len(traces), max(lengths))
    shortest = traces[int(np.argmin(lengths))].segments[0]
    if max(lengths) - min(lengths) > CUT_SHORT:
        name = f"Station {shortest.name}" if shortest.name else "A trace"
        check_padding(name, lengths, [1] * len(lengths), is_expected=is_noise)
    return np.zeros((len(traces), max(lengths)), np.float32)


def _columns(traces: list[Trace], is_noise: bool) -> Columns:
    heads = [trace.segments[0] for trace in traces]
    facts = pd.DataFrame([each.facts for each in heads], range(len(heads)))
    distance = facts.pop(DISTANCE) if DISTANCE in facts else None
    facts = as_geometry(facts).fillna({"receiver_z": DEFAULTS["receiver_z"]})
    columns = {str(name): column.to_numpy() for name, column in facts.items()}
    if distance is not None and distance.notna().all():
        columns["source_x"] = np.zeros(len(heads))
        columns["receiver_x"] = distance.to_numpy()
        columns["receiver_y"] = np.zeros(len(heads))
    columns["blow"] = np.array([trace.shot for trace in traces])
    for name in ("file", "component", "network"):
        texts = [getattr(each.sensor, name) for each in heads]
        if any(texts):
            columns[name] = np.array(texts, object)
    if any(each.sensor.station or each.name.strip(digits) for each in heads):
        columns["station"] = np.array([each.name for each in heads], object)
    if any(trace.zero for trace in traces):  # ObsPy starts an undated trace at 0
        columns["start_time"] = np.array([iso_time(t.start) for t in traces], object)
    if is_noise:
        columns["record"] = columns["blow"]
        columns["channel"] = count_within(labels(columns["blow"])) + 1
        columns.setdefault("receiver_y", np.full(len(heads), np.nan))
    else:
        columns["delay"] = np.array([(t.start - t.zero) / NANO for t in traces])
    return columns
