"""Which traces make up each three-component station."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .._components import MAP_AXES, components_of, listed
from .._errors import warn
from .._runtime._arrays import MOST_VALUES
from .._survey import Survey

# Azimuth turns from the first of a pair to the second.
_PAIRS = (MAP_AXES, ("radial", "transverse"), ("1", "2"), ("y", "x"))
_SAME_PLACE = 0.5  # m: less than moving a sensor to a new hole


class Take(NamedTuple):
    """One recording of a station."""

    survey: int
    rows: list[int]  # the vertical, then the horizontals
    pair: tuple[str, str]


@dataclass
class Station:
    name: str
    place: complex
    survey: int  # where it first appears
    takes: list[Take] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)  # of recordings that are no takes

    @property
    def is_oriented(self) -> bool:
        return {take.pair for take in self.takes} == {MAP_AXES}

    def spelled_out(self, text: str) -> str:
        """C#'s words for the horizontals, replaced by their own names."""
        if len(pairs := {take.pair for take in self.takes}) == 1:
            for word, name in zip(("first", "second"), *pairs):
                text = text.replace(f"{word} horizontal", f"{name} component")
        return text


def stations_of(surveys: Sequence[Survey]) -> list[Station]:
    """In order of first appearance. One name may stand for several places."""
    stations: list[Station] = []
    named: dict[str, list[Station]] = defaultdict(list)
    for index, survey in enumerate(surveys):
        for name, place, rows in _recordings(survey):
            same = (s for s in named[name] if _is_same(s, place, index, surveys))
            if (station := next(same, None)) is None:
                stations.append(station := Station(name, place, index))
                named[name].append(station)
            _add(station, index, rows)
    for station in stations:
        if station.takes and station.faults:
            count = len(station.faults)
            warn(
                f"Station {station.name}: {count} of {count + len(station.takes)} "
                f"recordings are left out. {station.faults[0]}"
            )
    return stations


def batches(
    stations: Sequence[Station], surveys: Sequence[Survey]
) -> Iterator[tuple[list[int], dict[str, Any]]]:
    """The indices of stations that one call can serve, and its arguments."""
    together = defaultdict(list)
    for index, station in enumerate(stations):
        sources = {take.survey for take in station.takes}
        if len(sources) == 1 and surveys[min(sources)].data.size <= MOST_VALUES:
            together[min(sources)].append(index)
        elif sources:
            yield [index], _gathered(station, surveys)
    for source, indices in together.items():
        survey = surveys[source]
        rows = np.array([take.rows for i in indices for take in stations[i].takes])
        counts = [len(stations[i].takes) for i in indices]
        yield indices, {
            "data": survey.data,
            "dt": survey.dt,
            "station": np.repeat(np.arange(len(indices)), counts),
            "rows": rows,
            "delays": survey.delay[rows],
        }


def _gathered(station: Station, surveys: Sequence[Survey]) -> dict[str, Any]:
    """A copy of one station's traces, padded to one length."""
    takes = [(surveys[take.survey], take.rows) for take in station.takes]
    traces = [survey.data[row] for survey, rows in takes for row in rows]
    data = np.zeros((len(traces), max(map(len, traces))), np.float32)
    for padded, trace in zip(data, traces):
        padded[: len(trace)] = trace
    return {
        "data": data,
        "dt": takes[0][0].dt,
        "station": np.zeros(len(takes), int),
        "rows": np.arange(len(traces)).reshape(-1, 3),
        "delays": [survey.delay[rows] for survey, rows in takes],
    }


def _recordings(survey: Survey) -> Iterator[tuple[str, complex, dict[str, list[int]]]]:
    """The name, place and rows by component of each station in each shot."""
    geometry = survey.geometry
    keys = zip(*(geometry[name].tolist() for name in ("line", "shot", "station")))
    x, y = (geometry[name].to_numpy() for name in ("receiver_x", "receiver_y"))
    found: dict[Any, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for row, ((line, shot, name), part) in enumerate(
        zip(keys, components_of(geometry))
    ):
        is_whole = isinstance(name, float) and name.is_integer()
        found[line, shot, str(int(name) if is_whole else name)][part].append(row)
    for (_, _, name), rows in found.items():
        first = next(iter(rows.values()))[0]
        is_known = np.isfinite(x[first] + y[first])
        yield name, complex(x[first], y[first] if is_known else np.nan), dict(rows)


def _is_same(
    station: Station, place: complex, index: int, surveys: Sequence[Survey]
) -> bool:
    is_near = abs(station.place - place) <= _SAME_PLACE
    if station.survey == index:
        return bool(is_near or (np.isnan(place) and np.isnan(station.place)))
    # Headers without positions often hold zeros.
    return is_near and place != 0 and surveys[index].dt == surveys[station.survey].dt


def _add(station: Station, survey: int, rows: dict[str, list[int]]) -> None:
    pair = next((pair for pair in _PAIRS if set(pair) <= set(rows)), None)
    if pair is None or "vertical" not in rows:
        station.faults.append(
            "H/V needs a vertical and two horizontals at right angles, but the "
            f"components are: {listed(list(rows))}. Name them in the geometry's "
            "column component."
        )
    elif repeated := [name for name in ("vertical", *pair) if len(rows[name]) > 1]:
        station.faults.append(
            f"One shot has {len(rows[repeated[0]])} {repeated[0]} traces. Give each "
            "sensor its own station, or each recording its own shot."
        )
    else:
        chosen = [rows[name][0] for name in ("vertical", *pair)]
        station.takes.append(Take(survey, chosen, pair))
