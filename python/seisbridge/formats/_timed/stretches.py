"""Sorting noise into stretches of simultaneous recording."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..._errors import warn
from ..._noise_records import duration_text
from .._stations.names import PLACE
from .._stations.placing import names_of
from .naming import by_sensor, grouped
from .segments import NANO, Segment

LONGEST_BREAK = 60 * NANO  # in a longer one, a sensor could have been moved
_LEAST_COMMON = 0.5  # of the usual length: no station may cut the others shorter
_MOST_LOST = 0.25  # of a station's recording, beyond which the cut is reported
_SMALLEST_ARRAY = 3


@dataclass(eq=False)
class Span:
    """One station's time on the ground."""

    start: int
    end: int
    segments: list[Segment]

    @property
    def name(self) -> str:
        return self.segments[0].name


class Stretch(NamedTuple):
    start: int
    end: int
    spans: list[Span]


def unbroken(segments: list[Segment], longest_break: float) -> list[Span]:
    """In order of time."""
    spans: list[Span] = []
    for each in sorted(segments, key=lambda segment: segment.start):
        if spans and each.start - spans[-1].end <= longest_break:
            spans[-1].end = max(spans[-1].end, each.end)
            spans[-1].segments.append(each)
        else:
            spans.append(Span(each.start, each.end, [each]))
    return spans


def find_stretches(segments: list[Segment]) -> list[Stretch]:
    stations = grouped(segments, lambda each: each.name)
    spans = _bridged([unbroken(each, LONGEST_BREAK) for each in stations])
    spans = [_with_all_components(span) for span in spans]
    stretches = sorted(_gather(spans), key=lambda stretch: stretch.start)
    _report_strays(stretches)
    _report_cuts(stretches, spans)
    return stretches


def _bridged(stations: list[list[Span]]) -> list[Span]:
    """A long break is only a gap if most of the station's neighbours carried on."""
    every = [(at, s.start, s.end) for at, spans in enumerate(stations) for s in spans]
    owner, start, end = np.array(every).T
    joined: list[Span] = []
    for at, spans in enumerate(stations):
        joined.append(spans[0])
        for span in spans[1:]:
            last = joined[-1]
            is_beside = (owner != at) & (start < last.end) & (end > last.start)
            is_steady = is_beside & (end > span.start)
            is_same = _place(last) == _place(span)
            if is_same and 2 * is_steady.sum() > len(set(owner[is_beside])):
                joined[-1] = Span(last.start, span.end, last.segments + span.segments)
            else:
                joined.append(span)
    return joined


def _place(span: Span) -> list[str]:
    return [str(span.segments[0].facts.get(name)) for name in PLACE]


def _with_all_components(span: Span) -> Span:
    """Cut to the time that its components share, unless one of them is much shorter."""
    start = max(min(each.start for each in same) for same in by_sensor(span.segments))
    end = min(max(each.end for each in same) for same in by_sensor(span.segments))
    is_slight = end - start >= (1 - _MOST_LOST) * (span.end - span.start)
    return replace(span, start=start, end=end) if is_slight else span


def _gather(spans: list[Span]) -> list[Stretch]:
    """The most typical span gathers those that leave it enough time, and so on."""
    start, end = np.array([(span.start, span.end) for span in spans]).T
    likeness = [
        np.sum(
            np.maximum(0, np.minimum(end, b) - np.maximum(start, a))
            / (np.maximum(end, b) - np.minimum(start, a))
        )
        for a, b in zip(start, end)
    ]
    taken: list[list[tuple[int, int]]] = [[] for _ in spans]
    stretches = []
    for seed in np.lexsort((start - end, -np.round(likeness, 9))):
        if taken[seed]:
            continue
        first, last = start[seed], end[seed]
        least = _LEAST_COMMON * (last - first)
        shared = np.minimum(end, last) - np.maximum(start, first)
        members = [seed]
        for at in sorted(np.flatnonzero(shared >= least), key=lambda at: -shared[at]):
            a, b = max(first, start[at]), min(last, end[at])
            # A station left running may serve a second array, but not twice at once.
            is_free = all(b <= since or a >= until for since, until in taken[at])
            if at != seed and is_free and b - a >= least:
                first, last = a, b
                members.append(at)
        for at in members:
            taken[at].append((first, last))
        chosen = [spans[at] for at in sorted(members)]
        stretches.append(Stretch(int(first), int(last), chosen))
    return stretches


def _report_strays(stretches: list[Stretch]) -> None:
    """Lone stations are usual for H/V, but not beside an array of all the others."""
    main = max(stretches, key=lambda stretch: len(stretch.spans))
    inside = {span.name for span in main.spans}
    strays = {
        s.name: s for each in stretches for s in each.spans if s.name not in inside
    }
    is_array = len(inside) >= _SMALLEST_ARRAY and len(inside) >= len(strays)
    if strays and (is_array or len(inside) > len(strays)):
        stray = next(iter(strays.values()))
        warn(
            f"Station {names_of(strays)} shares no time, or too little, with the "
            f"other {len(inside)}, and was kept as a separate record. They ran from "
            f"{_times(main)}, and {stray.name} from {_times(stray)}. If all are one "
            "array, check its clock and its files."
        )


def _report_cuts(stretches: list[Stretch], spans: list[Span]) -> None:
    lost = {span: span.end - span.start for span in spans}
    for stretch in stretches:
        for span in stretch.spans:
            lost[span] -= stretch.end - stretch.start
    cut = [span for span in spans if lost[span] > _MOST_LOST * (span.end - span.start)]
    if cut:
        stretch = next(each for each in stretches if cut[0] in each.spans)
        last = max(stretch.spans, key=lambda span: span.start)
        first = min(stretch.spans, key=lambda span: span.end)
        late, early = last.start > cut[0].start, first.end < cut[0].end
        causes = [f"{last.name} started late"] * late
        causes += [f"{first.name} stopped early"] * early
        warn(
            f"Cutting to the common time left out over {_MOST_LOST:.0%} of the "
            f"recording of {names_of(span.name for span in cut)}. Station "
            f"{' and '.join(causes)}, which leaves "
            f"{duration_text((stretch.end - stretch.start) / NANO)}. To keep more, "
            "read the stations apart."
        )


def _times(span: Span | Stretch) -> str:
    ends = (np.datetime64(time // NANO, "s") for time in (span.start, span.end))
    return " to ".join(map(str, ends))
