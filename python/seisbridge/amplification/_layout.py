"""A survey without its samples: its stations, and which two each trace joins."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from .._geometry import ENDS, offsets_of
from .._survey import Survey
from ..processing._stations import Stations, distinct_places, find_stations
from ..processing._steps import flags


class Layout(NamedTuple):
    """Arrays with one value a station hold the sources first, then the receivers."""

    source: Stations
    receiver: Stations
    offset: NDArray[np.float64]

    @classmethod
    def of(cls, geometry: Any) -> "Layout":
        source, receiver = (find_stations(geometry, end) for end in ENDS)
        return cls(source, receiver, offsets_of(geometry))

    @classmethod
    def joined(cls, blocks: Iterable["Layout"]) -> "Layout":
        sources, receivers, offsets = zip(*blocks)
        return cls(_joined(sources), _joined(receivers), np.concatenate(offsets))

    def column(self, name: str) -> NDArray[Any]:
        return np.concatenate([self.source.table[name], self.receiver.table[name]])

    def split(self, values: NDArray[Any]) -> list[NDArray[Any]]:
        """Values by station, as those of the sources and those of the receivers."""
        return np.split(values, [len(self.source.table)])

    def by_trace(self, values: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        sources, receivers = self.split(values)
        return sources[self.source.of_trace], receivers[self.receiver.of_trace]

    def dune_stations(
        self, survey: Survey, source_on_dune: ArrayLike, receiver_on_dune: ArrayLike
    ) -> NDArray[np.bool_]:
        sources = _by_station("source", self.source, source_on_dune, survey)
        receivers = _by_station("receiver", self.receiver, receiver_on_dune, survey)
        return np.concatenate([sources, receivers])


def _joined(parts: Iterable[Stations]) -> Stations:
    tables, indices = zip(*parts)
    table, place = distinct_places(pd.concat(tables))
    starts = np.cumsum([0, *map(len, tables)])
    index = [place[start + local] for start, local in zip(starts, indices)]
    return Stations(table, np.concatenate(index))


def _by_station(
    end: str, stations: Stations, values: ArrayLike, survey: Survey
) -> NDArray[np.bool_]:
    given = flags(f"{end}_on_dune", values, survey)
    on_dune = np.bincount(stations.of_trace, given) > 0
    if (differs := on_dune[stations.of_trace] != given).any():
        x = stations.table["x"].iloc[stations.of_trace[differs.argmax()]]
        raise InputError(
            f"{end}_on_dune is True on some traces of the {end} at x = {x:g} m and "
            "False on others. Check that it is in the traces' order, and that source "
            "and receiver are not swapped."
        )
    return np.asarray(on_dune)
