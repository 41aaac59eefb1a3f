"""Sorting the traces of an active source into shots."""

from collections import Counter
from itertools import groupby
from typing import Any

from ..._errors import warn
from .grid import Trace, iso_time
from .naming import by_sensor, grouped, station_names
from .segments import DISTANCE, NANO, Segment
from .stretches import unbroken

_CUT_INCLUSIVELY = 1.5  # samples that consecutive windows may share
_FEWEST_TRACES = 6  # of one length in a row, to be a record of their own


def find_blows(segments: list[Segment]) -> list[Trace]:
    """In the order given. A new shot begins when sensors record again."""
    traces: list[Trace] = []
    shot, current, late = 0, Counter[Any](), []
    sizes: list[int] = []
    overlap = _CUT_INCLUSIVELY * NANO * max(each.dt for each in segments)
    for span in unbroken(segments, -overlap):
        for blow in _rounds(span.segments):
            sensors = Counter(_identity(pieces[0]) for pieces in blow)
            # Single traces, each with its own trigger, make up one walkaway gather.
            if not current or (len(blow) > 1 and sensors & current):
                shot, current, sizes = shot + 1, Counter(), []
            elif max(len(blow), *sizes) > 1:
                late += [pieces[0] for pieces in blow]
            current += sensors
            sizes.append(len(blow))
            zero = min(pieces[0].start for pieces in blow)
            traces += [
                Trace(pieces, pieces[0].start, pieces[-1].end, shot, zero)
                for pieces in blow
            ]
    if late:
        warn(
            f"Station {station_names(late)} began at "
            f"{iso_time(late[0].start)} or later, after the rest of the shot had "
            "ended. Their first samples were taken for the time of the shot; if that "
            "is wrong, correct starttime or give delay=."
        )
    return sorted(traces, key=lambda trace: min(each.order for each in trace.segments))


def _identity(segment: Segment) -> tuple[Any, ...]:
    return segment.name, segment.sensor.component, segment.facts.get(DISTANCE)


def _rounds(segments: list[Segment]) -> list[list[list[Segment]]]:
    """Blows whose windows overlap, each as the pieces of its traces."""
    names = {each.name for each in segments}
    if "" in names or len(names) == 1:  # nothing tells one sensor from another
        runs = [list(run) for _, run in groupby(segments, lambda each: each.count)]
        if min(map(len, runs)) < _FEWEST_TRACES or DISTANCE in segments[0].facts:
            runs = [segments]
        return [[[each] for each in run] for run in runs]
    turns = []
    for same in by_sensor(segments):
        traces = [[same[0]]]
        for each in same[1:]:
            last = traces[-1][-1]
            if last.end - each.start <= _CUT_INCLUSIVELY * NANO * each.dt:
                traces[-1].append(each)
            else:
                traces.append([each])
        turns.append(traces)
    return [
        [traces[turn] for traces in turns if turn < len(traces)]
        for turn in range(max(map(len, turns)))
    ]


def check_spread(traces: list[Trace]) -> None:
    """A regular spread is laid out by counting, which a missing station upsets."""
    shots = [
        list(dict.fromkeys(trace.segments[0].name for trace in shot))
        for shot in grouped(traces, lambda trace: trace.shot)
    ]
    fullest = max(shots, key=len)
    for number, names in enumerate(shots, 1):
        if set(names) <= set(fullest) and names != fullest[: len(names)]:
            moved = next(ours for ours, theirs in zip(fullest, names) if ours != theirs)
            warn(
                f"Shot {number} lacks station {moved}, or has it in another place, so "
                "a regular spread misplaces its receivers. Give a table of stations."
            )
            return
