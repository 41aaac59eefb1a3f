"""Which segments are ground motion, and of which station."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from pathlib import PurePosixPath
from typing import TypeVar

import numpy as np

from ..._components import component_of_code
from ..._errors import InputError, warn
from .._stations.placing import names_of
from .segments import NANO, Segment

# By the second letter of a SEED code, the best first: seismometers of high gain,
# geophones, low gain, accelerometers. The others of the standard sense no motion.
_INSTRUMENTS = "HPLN"
_HOUSEKEEPING = re.compile("LOG|ACE|OCF|SOH|[A-Z][ACEFIKMOQRTUVW][A-Z0-9]")
_SLOWEST_BAND = 0.5  # s; faster channels are taken for motion, whatever their code
_SHARED_SAMPLES = 2  # files often repeat the sample at which they were cut
_ROUNDING = 1e-6  # of the samples' range

T = TypeVar("T")


def grouped(items: Iterable[T], key: Callable[[T], Hashable]) -> list[list[T]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return list(groups.values())


def by_sensor(segments: Iterable[Segment]) -> list[list[Segment]]:
    return grouped(segments, lambda each: (each.name, each.sensor.component))


def station_names(segments: Iterable[Segment]) -> str:
    return names_of(each.name or f"number {each.order + 1}" for each in segments)


def ground_motion(segments: list[Segment]) -> list[Segment]:
    """Without empty traces, logs and the recorder's state of health."""
    kept, left = [], []
    for each in segments:
        is_slow = not 0 < each.dt < _SLOWEST_BAND
        if not each.count or not each.dt > 0:
            left.append(each)
        elif is_slow and _HOUSEKEEPING.fullmatch(each.sensor.code):
            left.append(each)
        else:
            kept.append(each)
    names = names_of(f"{each.sensor.station}.{each.sensor.code}" for each in left)
    if not kept:
        raise InputError(f"There are no samples of ground motion, only {names}.")
    if left:
        warn(f"Left out, as empty or not ground motion: {names}.")
    return kept


def name_components(segments: list[Segment]) -> None:
    """A bare 1 or 2 is a horizontal beside a Z, and otherwise a channel's number."""
    for station in grouped(segments, lambda each: each.sensor[:3]):
        if any(each.sensor.component == "vertical" for each in station):
            for each in station:
                component = component_of_code(each.sensor.code)
                each.sensor = each.sensor._replace(component=component)


def name_stations(segments: list[Segment]) -> None:
    """The station's code, with as much of the rest as tells sensors apart."""
    for same in grouped(segments, lambda each: each.sensor.station):
        has_networks = len({each.sensor.network for each in same}) > 1
        places = {(each.sensor.location, each.sensor.component) for each in same}
        has_locations = max(Counter(each[1] for each in places).values()) > 1
        has_codes = len({e.sensor.code for e in same if not e.sensor.component}) > 1
        for each in same:
            station, network, location, code, component, *_ = each.sensor
            parts = [network * has_networks, station, location * has_locations]
            parts.append(code * (has_codes and not component))
            each.name = each.facts.pop("station", "") or ".".join(filter(None, parts))


def best_channels(segments: list[Segment]) -> list[Segment]:
    """Of channels that record one component at once, such as HHZ and LHZ, the best."""

    def rank(each: Segment) -> tuple[int, float]:
        return (_INSTRUMENTS + each.sensor.code[1:2]).find(
            each.sensor.code[1:2]
        ), each.dt

    left = []
    for same in by_sensor(segments):
        best = min(same, key=rank).sensor.code
        chosen = [each for each in same if each.sensor.code == best]
        left += [
            each
            for each in same
            if each.name and each.sensor.code != best
            if any(_overlap(each, other) > _SHARED_SAMPLES for other in chosen)
        ]
    if left:
        names = names_of(f"{each.name}.{each.sensor.code}" for each in left)
        warn(
            f"Left out, since another channel has the same component: {names}. To use "
            "them instead, read a stream made with select(channel=...)."
        )
    unwanted = set(left)
    return [each for each in segments if each not in unwanted]


def part_namesakes(segments: list[Segment]) -> None:
    """Give names of their own to different sensors that bear one name, or none."""
    shared, clashing = set(), []
    for same in by_sensor(segments):
        ordered = sorted(same, key=lambda each: each.start)
        latest = ordered[0]
        for each in ordered[1:]:
            overlap = _overlap(latest, each)
            is_whole = 2 * overlap > max(each.count, latest.count)
            if is_whole and (not each.name or _differ(latest, each)):
                shared.add(each.name)
                break
            if overlap > _SHARED_SAMPLES and _differ(latest, each):
                clashing.append(each.name)
            latest = max(latest, each, key=lambda segment: segment.end)
    for same in by_sensor(each for each in segments if each.name in shared):
        _rename(same)
    for each in segments:
        each.name = each.name or "1"
    if named := sorted(filter(None, shared)):
        warn(
            f"Different recordings of the same time bear the name {names_of(named)}. "
            "They were taken for different stations, and named by file or by number."
        )
    if clashing:
        warn(
            f"Recordings of station {names_of(clashing)} overlap with different "
            "samples, as after a jump of the clock. The earlier one was kept."
        )


def _rename(same: list[Segment]) -> None:
    """By file if that tells them apart; else by number, among those of one time."""
    files = [each.sensor.file for each in same]
    ends: list[int] = []
    for each in same:
        if each.sensor.file and len(set(files)) > 1:
            each.name = str(PurePosixPath(each.sensor.file).with_suffix(""))
            continue
        middle = (each.start + each.end) // 2
        free = [at for at, end in enumerate(ends) if end <= middle]
        lane = min(free, key=ends.__getitem__, default=len(ends))
        ends[lane : lane + 1] = [each.end]
        each.name = f"{each.name}.{lane + 1}".lstrip(".")


def _overlap(one: Segment, other: Segment) -> float:
    """In samples."""
    shared = min(one.end, other.end) - max(one.start, other.start)
    return shared / NANO / max(one.dt, other.dt)


def _differ(earlier: Segment, later: Segment) -> bool:
    if earlier.dt != later.dt:
        return False  # one sensor, logged at two rates
    ours = earlier.load()[round((later.start - earlier.start) / NANO / later.dt) :]
    count = min(len(ours), later.count)
    ours = np.ma.masked_invalid(ours[:count].astype(np.float64))
    change = abs(ours - later.load()[:count])
    return bool(np.ma.filled(change > _ROUNDING * np.ma.ptp(ours), False).any())
