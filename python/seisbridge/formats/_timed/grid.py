"""Putting segments on one time grid, in the array that the survey will keep."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import InputError, warn
from ..._noise_records import duration_text
from ..._runtime import call
from .._offsets import SAMPLES_AT_ONCE, dwarfs, live_runs, mean_of
from .naming import station_names
from .segments import NANO, Segment

_ON_GRID = 1e-3  # of a sample: 0.2° at the Nyquist frequency
_SAME_RATE = 1e-3  # as between clocks that run a little apart


@dataclass(eq=False)
class Trace:
    """A row of the survey."""

    segments: list[Segment]  # in order of time
    start: int
    end: int
    shot: int
    zero: int  # the time of the shot
    length: int = 0
    offset: float | None = None  # taken from the samples, in the survey's units
    live: list[Any] = field(default_factory=list)


def iso_time(nanoseconds: int) -> str:
    return f"{np.datetime64((nanoseconds + 500) // 1000, 'us')}Z"


def common_interval(segments: list[Segment]) -> float:
    """That of the lowest rate."""
    longest = (1 - _SAME_RATE) * max(each.dt for each in segments)
    slow = [each for each in segments if each.dt >= longest]
    dt = Counter(each.dt for each in slow).most_common(1)[0][0]
    if fast := [each for each in segments if each.dt < longest]:
        warn(
            f"The sample rates are mixed. Station {station_names(fast)} was resampled "
            f"to the {1 / dt:g} Hz of {station_names(slow)}."
        )
    return dt


def align(traces: list[Trace], dt: float, *, is_noise: bool) -> None:
    """Move the starts of one shot's traces onto the grid that most are on already."""
    step = dt * NANO
    starts = [t.segments[0].start - t.zero for t in traces if t.segments[0].dt == dt]
    starts = starts or [0]
    phases = [
        round(start % step / step / _ON_GRID) % round(1 / _ON_GRID) for start in starts
    ]
    usual = Counter(phases).most_common(1)[0][0]
    anchor = starts[phases.index(usual)]
    for trace in traces:
        place = (trace.start - trace.zero - anchor) / step
        # Noise is cut to what all have; a shot record keeps its first sample.
        first = int(np.ceil(place - _ON_GRID)) if is_noise else round(place)
        trace.start = trace.zero + anchor + round(first * step)
        count = (trace.end - trace.start) / step
        trace.length = max(1, int(count + _ON_GRID) if is_noise else round(count))


def fill(
    traces: list[Trace], dt: float, data: NDArray[np.float32], *, is_noise: bool
) -> None:
    """Segments are read in the order given, so that each file is decoded once."""
    jobs = []
    for trace, row in zip(traces, data):
        covered = trace.segments[0].start
        for each in trace.segments:
            skipped = (covered - each.start) / NANO / each.dt
            jobs.append((each, max(0, round(skipped)), trace, row[: trace.length]))
            covered = max(each.end, covered)
    for segment, skipped, trace, row in sorted(jobs, key=lambda job: job[0].order):
        if skipped < segment.count:
            _add(segment, skipped, trace, row, dt, is_noise)
    if not is_noise and not any(trace.live for trace in traces):
        raise InputError("Every sample of the stream is NaN, infinite or masked.")
    gaps = [
        _close(trace, row[: trace.length], is_noise) for trace, row in zip(traces, data)
    ]
    broken = [trace.segments[0] for trace, gap in zip(traces, gaps) if gap]
    if broken:
        warn(
            f"Station {station_names(broken)} has gaps, of up to "
            f"{duration_text(max(gaps) * dt)} a trace. They were filled with zeros."
        )


def _add(
    segment: Segment, skipped: int, trace: Trace, row: Any, dt: float, is_noise: bool
) -> None:
    samples = segment.load()
    if samples.dtype.kind not in "fiub":
        raise InputError(
            f"Station {station_names([segment])} holds {samples.dtype}, not samples."
        )
    step = dt / segment.dt
    first = (trace.start - segment.start) / NANO / segment.dt
    drift = abs(first - round(first)) + abs(step - 1) * segment.count
    low = max(skipped, int(first) - SAMPLES_AT_ONCE)
    high = max(low, int(first + len(row) * step) + SAMPLES_AT_ONCE)
    runs = low + live_runs(samples[low:high], flat_is_gap=is_noise)
    samples = np.ma.getdata(samples)
    if trace.offset is None and len(runs):
        is_whole = len(trace.segments) == 1 and np.diff(runs[0]) == len(samples)
        is_plain = is_whole and drift <= _ON_GRID and not is_noise
        is_kept = is_plain and not dwarfs(samples)
        trace.offset = 0.0 if is_kept else segment.gain * mean_of(samples, runs)
    for start, stop in runs:
        ends = (np.array([start, stop]) - 0.5 - first) / step
        trace.live.append(np.clip(np.ceil(ends), 0, len(row)))
        for at in range(start, stop, SAMPLES_AT_ONCE):
            block = samples[at : min(stop, at + SAMPLES_AT_ONCE)].astype(np.float64)
            block *= segment.gain
            block -= trace.offset
            if drift <= _ON_GRID:
                place = at - round(first)
                into = row[max(0, place) : max(0, place + len(block))]
                into += block[max(0, -place) :][: len(into)]
            else:
                moved: Any = {"samples": block, "first": first - at, "step": step}
                call("Stations.Regrid", quick=True, trace=row, **moved)


def _close(trace: Trace, row: Any, is_noise: bool) -> int:
    """Clear the gaps, into which a filter rings, and count their samples."""
    runs = np.array(sorted(map(tuple, trace.live)), dtype=int).reshape(-1, 2)
    runs[:, 1] = np.maximum.accumulate(runs[:, 1])
    runs[1:, 0] = np.maximum(runs[1:, 0], runs[:-1, 1])
    gaps = np.r_[0, runs.ravel(), len(row)].reshape(-1, 2)
    for start, stop in gaps:
        row[start:stop] = 0
    if not np.diff(runs).any():
        return 0 if is_noise else len(row)  # a dead component is reported as such
    if is_noise:
        rest = np.float32(mean_of(row, runs))
        for start, stop in runs:
            row[start:stop] -= rest
    missing = np.diff(gaps).ravel()
    missing[[0, -1]] *= missing[[0, -1]] > 1  # an end may round to either sample
    return int(missing.sum())
