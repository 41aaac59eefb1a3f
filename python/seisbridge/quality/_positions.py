"""What the positions alone show to be wrong."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._geometry import STATED_OFFSET, contradicted_offsets, equal_rows, offsets_of
from ._findings import USES, Finding

# A whole spread is under this many degrees long; no spread is so short in metres.
_LONGEST_IN_DEGREES = 0.02
# In m. Less than this between a source and the ground changes no first break.
_ON_THE_GROUND = 0.25
# In m. Level geophones that are less far under the sources may be buried.
_DEEPEST_BURIAL = 3.0


def position_findings(geometry: pd.DataFrame) -> list[Finding]:
    return [*_degrees(geometry), *_offsets(geometry), *_receivers_at_zero(geometry)]


def grounded_sources(
    geometry: pd.DataFrame,
) -> tuple[NDArray[np.float64], Finding] | None:
    """The ground's elevation at sources that were all left at zero, if it is not."""
    height = geometry["receiver_z"].to_numpy()
    if geometry["source_z"].to_numpy().any() or not height.any():
        return None
    sources, places = (
        geometry[f"{end}_x"].to_numpy() + 1j * geometry[f"{end}_y"].to_numpy()
        for end in ("source", "receiver")
    )
    tops = pd.Series(height).groupby(places).max()
    places, top = tops.index.to_numpy(), tops.to_numpy()
    is_borehole = np.abs(places - places[0]).max() <= np.ptp(height)
    is_buried = np.ptp(top) < _ON_THE_GROUND and -_DEEPEST_BURIAL < top.max() < 0
    if len(places) < 3 or is_borehole or is_buried:
        return None
    ground = np.empty(len(geometry))
    for rows in equal_rows(sources.real, sources.imag):
        distance = np.abs(places - sources[rows[0]])
        two = np.argsort(distance)[:2]
        is_between = distance[two[1]] < abs(places[two[0]] - places[two[1]])
        ground[rows] = np.average(
            top[two], weights=distance[two[::-1]] * [1, is_between]
        )
    if np.abs(ground).max() < _ON_THE_GROUND:
        return None
    span = " to ".join(dict.fromkeys(f"{z:.4g}" for z in (ground.min(), ground.max())))
    return ground, Finding(
        "source elevation",
        f"The sources were left at zero elevation, where the ground is at {span} m",
        "They are put on the ground, as the nearest geophones give it.",
        is_cured=True,
        uses=("first_breaks",),
    )


def _receivers_at_zero(geometry: pd.DataFrame) -> list[Finding]:
    height = geometry["source_z"].to_numpy()
    if geometry["receiver_z"].to_numpy().any() or not height.max() > 4 * _ON_THE_GROUND:
        return []
    detail = (
        "The geophones were left at zero elevation, with sources up to "
        f"{height.max():.4g} m above them"
    )
    remedy = "Give the ground's elevation as the geometry's topography."
    verdict = "unreliable" if height.max() > _DEEPEST_BURIAL else "doubtful"
    return [Finding("receiver elevation", detail, remedy, {"first_breaks": verdict})]


def _degrees(geometry: pd.DataFrame) -> list[Finding]:
    x, y = geometry["receiver_x"].to_numpy(), geometry["receiver_y"].to_numpy()
    longest = offsets_of(geometry).max()
    is_far_from_origin = np.hypot(x, y).min() > 10 * longest
    if longest > _LONGEST_IN_DEGREES or np.abs([x, y]).max() > 360:
        return []
    if not is_far_from_origin:
        return []
    return [
        Finding(
            "positions in degrees",
            f"The positions seem to be in degrees: they lie near ({x[0]:.5g}, "
            f"{y[0]:.5g}), and the longest offset is {longest:.2g}",
            "Project them to metres, as in UTM, or give the spread with geometry=.",
            dict.fromkeys(USES, "unreliable"),
        )
    ]


def _offsets(geometry: pd.DataFrame) -> list[Finding]:
    if STATED_OFFSET not in geometry:
        return []
    found = contradicted_offsets(offsets_of(geometry), geometry[STATED_OFFSET])
    if not found:
        return []
    remedy = "Give the true positions with geometry=."
    verdicts = dict.fromkeys(USES, "doubtful")
    finding = Finding("contradicted offsets", found[1], remedy, verdicts)
    return [finding.at(geometry, found[0], "shot")]
