"""Vp for `seisbridge section`, from the first breaks of its own records."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from .. import refraction, wd
from .._errors import InputError, held_warnings, warn
from .._results import settings_of
from .._survey import Survey
from .._verdict import judged, verdict_of
from ..formats._catalogue import Catalogue
from ..masw._station_records import line_rows
from ..masw._stations import profiles_below
from ..quality._selection import select

# A tomogram costs as much as the rest of a few lines, and Vp is carried between lines.
_LINES_PER_TOMOGRAM = 15
# Of the cells that a tomogram reaches. Where more are too slow for the Vs of the
# curves, its picks are probably on the surface waves.
_MOST_OVERRULED = 0.2


class OwnAnchor:
    """The sound tomograms of a few lines, or the reason that there are none."""

    def __init__(
        self, source: Survey | Catalogue, curves: xr.Dataset, threads: int | None
    ) -> None:
        self.curves, self.reason = curves, ""
        self.tomograms: dict[Any, xr.Dataset] = {}
        for line, station in _spread_lines(curves).items():
            try:
                with held_warnings():  # the summary says why, if it is not used
                    tomogram = _tomogram(source, curves, station, threads)
            except InputError as error:
                self.reason = f"the records give no tomogram. {error}"
                continue
            if (verdict := verdict_of(tomogram)) == "good":
                self.tomograms[line] = tomogram
            else:
                doubts = judged(tomogram)["doubts"].split(". ")[0].rstrip(".")
                self.reason = f"the records' tomogram is {verdict}. {doubts}."

    @property
    def summary(self) -> str:
        """Goes on from "Vp is anchored" or "Vp is prior-dependent"."""
        if self.tomograms:
            return f" on the tomogram of line {', '.join(map(str, self.tomograms))}"
        return f", since {self.reason}" if self.reason else ""

    @property
    def files(self) -> dict[str, xr.Dataset]:
        """By name. Later ones are numbered, since a line's label may be any text."""
        return {
            "tomogram" + f"_{n + 1}" * bool(n): tomogram.assign_attrs(line=str(line))
            for n, (line, tomogram) in enumerate(self.tomograms.items())
        }

    def transform(self, options: Mapping[str, Any]) -> xr.Dataset | None:
        """The anchored W/D transform, unless the curves contradict the tomograms."""
        if not self.tomograms:
            return None
        with held_warnings() as held:
            result = wd.transform(self.curves, anchor=self.below_stations(), **options)
        reached = result["vs"].notnull() & (result["depth"] <= result["anchor_depth"])
        if (reached & ~result["vp_resolved"]).sum() > _MOST_OVERRULED * reached.sum():
            self.tomograms = {}
            self.reason = "the records' tomogram is too slow for the Vs of the curves."
            return None
        for text in held:
            warn(text)
        return result

    def below_stations(self) -> xr.DataArray:
        found = []
        for line, tomogram in self.tomograms.items():
            rows = np.flatnonzero(self.curves["line"].values == line)
            own = self.curves.isel(station=rows)
            found.append((rows, *profiles_below(tomogram, own, "The tomogram", "vp")))
        depth = max((each[1] for each in found), key=lambda axis: axis[-1])
        table = np.full((self.curves.sizes["station"], len(depth)), np.nan)
        for rows, own_depth, vp in found:
            table[rows] = [np.interp(depth, own_depth, v, right=np.nan) for v in vp]
        return xr.DataArray(table, {"depth": depth}, ("station", "depth"))


def _spread_lines(curves: xr.Dataset) -> dict[Any, int]:
    """Lines spread evenly among those with curves, and a station of each."""
    picked = np.flatnonzero(curves["reason"].values == "")
    lines = list(dict(zip(curves["line"].values[picked].tolist(), picked)).items())
    count = -(-len(lines) // _LINES_PER_TOMOGRAM)
    return dict(lines[int((n + 0.5) * len(lines) / count)] for n in range(count))


def _tomogram(
    source: Survey | Catalogue, curves: xr.Dataset, station: int, threads: int | None
) -> xr.Dataset:
    """Of vertical traces, whatever gave the curves: others show S waves first."""
    used = settings_of(curves)
    outline = source.outline if isinstance(source, Catalogue) else source
    selection = select(outline.geometry, "rayleigh", "vertical", used["channels"])
    (rows,) = line_rows(selection.of(outline), curves, [station])
    stored = source[selection.rows[rows]]
    line = stored if isinstance(stored, Survey) else stored.read()
    if line is None:
        raise InputError("The line's traces cannot be read.")
    picks = refraction.pick(line, check=used["check"], threads=threads)
    return refraction.tomography(refraction.correct_timing(picks), threads=threads)
