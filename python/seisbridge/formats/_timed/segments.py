"""Unbroken pieces of recording, known by their headers until their samples are due."""

import functools
import io
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._components import component_of_code
from ..._errors import InputError, warn
from .._discovery import Found, is_miniseed, short_names
from .._optional_obspy import obspy_reading
from .._stations.names import Facts, Sensor
from .._stations.tables import AZIMUTH, DIP

NANO = 10**9
DISTANCE = "stats.distance"  # the fact, named so that no table has it
_BYTES_AT_ONCE = 2**24  # a whole number of miniSEED records of any length
_SHORTEST_RECORD = 128  # bytes
_SINGLE_PRECISION = 1.2e-7
_RATE_DIGITS = 6
_CORRECTIONS = ("remove_response", "remove_sensitivity", "simulate")


@dataclass(eq=False)
class Segment:
    sensor: Sensor
    start: int  # ns since 1970
    dt: float
    count: int
    gain: float
    origin: int  # which of the caller's sources held it
    load: Callable[[], Any]
    order: int = 0  # in which it was given
    name: str = ""  # of its station, as the survey will have it
    facts: Facts = field(default_factory=dict)
    is_corrected: bool = False  # for its instrument, by ObsPy

    @property
    def end(self) -> int:
        """One interval after the last sample."""
        return self.start + round(self.count * self.dt * NANO)


def from_traces(traces: list[Any], origin: int) -> list[Segment]:
    whole = [trace.id for trace in traces if not np.ma.is_masked(trace.data)]
    # merge() sorts the traces, but then leaves those that it joined out of their turn.
    if 1 < len(whole) < len(traces) and whole == sorted(whole):
        traces = sorted(traces, key=lambda trace: trace.id)
    return [
        _segment(trace.stats, origin, "", functools.partial(getattr, trace, "data"))
        for trace in traces
    ]


def from_files(files: Sequence[Found]) -> list[Segment]:
    # One block at a time is held in memory, and each is decoded once, in turn.
    samples = functools.lru_cache(maxsize=1)(_read)
    segments = []
    for found, name in zip(files, short_names([each.path for each in files])):
        for block in _blocks(found):
            for index, trace in enumerate(_read(found, *block, headonly=True)):
                load = functools.partial(
                    _samples, samples, found, block, index, trace.stats.npts
                )
                segments.append(_segment(trace.stats, found.origin, name, load))
    return segments


def _blocks(found: Found) -> Iterator[tuple[int, int]]:
    """Where a file can be cut between records, so that a large one costs no memory."""
    start, size = 0, found.path.stat().st_size
    with open(found.path, "rb") as file:
        for cut in range(_BYTES_AT_ONCE, size, _BYTES_AT_ONCE):
            file.seek(cut)
            if found.kind == "miniSEED" and is_miniseed(file.read(64)):
                yield start, cut
                start = cut
    yield start, size


def _read(found: Found, start: int, stop: int, headonly: bool = False) -> Any:
    with open(found.path, "rb") as file:
        file.seek(start)
        content = io.BytesIO(file.read(stop - start))
    format = "MSEED" if found.kind == "miniSEED" else "SAC"
    is_cut = format == "MSEED" and (stop - start) % _SHORTEST_RECORD > 0
    with obspy_reading(found.path, found.kind, quiet=headonly or is_cut) as obspy:
        stream = obspy.read(content, format, headonly=headonly)
    if is_cut and headonly:
        warn(f"{found.path} is cut short. Its last, partial record was left out.")
    return stream


def _samples(read: Any, found: Found, block: Any, index: int, count: int) -> Any:
    stream = read(found, *block)
    if index >= len(stream) or len(stream[index].data) != count:
        raise InputError(
            f"{found.path} is damaged, or changed while it was being read. Replace it, "
            "or name the other files."
        )
    return stream[index].data


def _segment(stats: Any, origin: int, file: str, load: Any) -> Segment:
    codes = [stats[key] for key in ("station", "network", "location", "channel")]
    station, network, location, code = (str(each).strip() for each in codes)
    middle = stats.starttime.timestamp + stats.npts * stats.delta / 2
    component = component_of_code(code, numbered=False)
    steps = " ".join(map(str, stats.get("processing", [])))
    return Segment(
        Sensor(station, network, location, code, component, file, middle),
        stats.starttime.ns,
        _interval(stats),
        stats.npts,
        float(stats.calib) if stats.calib and np.isfinite(stats.calib) else 1.0,
        origin,
        load,
        facts=_header_facts(stats),
        is_corrected=any(word in steps for word in _CORRECTIONS),
    )


def _interval(stats: Any) -> float:
    """SAC keeps it in single precision, whose error adds up to samples in a day."""
    stored = float(stats.get("sac", {}).get("delta", 0))
    if not abs(stored - stats.delta) < min(1e-6, 0.01 * stored):  # as after resampling
        return float(stats.delta)
    rate = float(f"{1 / stored:.{_RATE_DIGITS}g}")
    if abs(rate * stored - 1) < _SINGLE_PRECISION:
        return 1 / rate
    return float(str(np.float32(stored)))


def _header_facts(stats: Any) -> Facts:
    sac, place = stats.get("sac", {}), stats.get("coordinates", {})
    facts = {
        "latitude": place.get("latitude", sac.get("stla")),
        "longitude": place.get("longitude", sac.get("stlo")),
        "receiver_z": sac.get("stel"),
        AZIMUTH: sac.get("cmpaz"),
        DIP: sac["cmpinc"] - 90 if "cmpinc" in sac else None,
        DISTANCE: stats.get("distance"),
    }
    if None in (facts["latitude"], facts["longitude"]):
        facts["latitude"] = facts["longitude"] = None
    known: Facts = {k: float(value) for k, value in facts.items() if value is not None}
    return {**known, "response": stats.response} if "response" in stats else known
