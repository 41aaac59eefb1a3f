"""What `site` and `section` write of a waveform inversion."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from .. import plot, waveform
from .._grid import grid
from .._results import save, settings_of
from .._survey import Survey
from .._verdict import verdict_line
from ..plot._verdicts import mark_page, stamp_only
from ..quality._screen import Screened, screen
from ..waveform._lines import lines_of, split_lines
from ._job import page


def screen_lines(
    survey: Survey, picking: Mapping[str, Any], threads: int | None
) -> Screened:
    """The traces that the picker's options choose, checked line by line."""
    names = ("wave", "component", "channels", "offsets", "check")
    traces: Any = {name: picking.get(name) for name in names}
    purpose = "sb.masw.pick_line"
    return screen(
        survey, "surface_waves", purpose, threads=threads, split=split_lines, **traces
    )


class WaveformJob:
    """A section for each line that `screen_lines` found, and their grid."""

    def __init__(
        self,
        used: Any,
        options: Mapping[str, Any],
        picking: Mapping[str, Any],
        executor: Any,
        threads: int | None,
    ) -> None:
        self.lines = lines_of(used)
        found = waveform.invert(
            used,
            frequencies=picking.get("frequencies"),
            checkpoint=options["checkpoint"],
            executor=executor,
            threads=threads,
        )
        self.sections = (
            found if len(self.lines) > 1 else dict.fromkeys(self.lines, found)
        )
        self.grid = grid(
            self.sections, bedrock_vs=options["bedrock_vs"], threads=threads
        )

    @property
    def settings(self) -> dict[str, Any]:
        return {
            self._stem(name): settings_of(each) for name, each in self.sections.items()
        }

    @property
    def summary(self) -> str:
        return "\n".join(
            f"Line {name} is {self._stem(name)}.nc. {waveform_summary(each)}"
            for name, each in self.sections.items()
        )

    def write(self, folder: Path) -> None:
        save(self.grid, folder / "waveform_grid.nc")
        for name, section in self.sections.items():
            save(
                section.assign_attrs(line=str(name)), folder / f"{self._stem(name)}.nc"
            )
            figure = waveform_page(section, self.lines[name])
            figure.savefig(folder / f"{self._stem(name)}.png")

    def _stem(self, name: Any) -> str:
        """By number, since a line's own name may not suit a file."""
        return "waveform" + f"_{list(self.lines).index(name) + 1}" * (
            len(self.lines) > 1
        )


def waveform_summary(section: xr.Dataset) -> str:
    reach = section["depth_of_investigation"].values
    reach, difference = reach[reach > 0], float(section["halves_difference"])
    if reach.size and np.isfinite(difference):
        halves = (
            f"odd and even shots differ by {difference:.0%} in Vs, which is resolved "
            f"to {np.median(reach):.1f} m"
        )
    else:
        halves = "too little Vs is resolved to compare odd and even shots"
    return (
        f"Waveforms: {float(section['explained']):.0%} of the left-out shots explained "
        f"({float(section['explained_start']):.0%} at the start); {halves}.\n"
        f"{verdict_line(section)}"
    )


def waveform_page(section: xr.Dataset, records: Any) -> Figure:
    figure = page(16.5, 9.3)
    panels = figure.subplot_mosaic("vva;bba;ooc;eec;ppc", width_ratios=[1, 1, 1.3])
    known = section["vs"].values[section["resolved"].values]
    limits: Any = tuple(np.quantile(known, [0.01, 0.99])) if known.size else None
    width = 50 * np.log(section["vs_high"] / section["vs_low"])
    shown = section.assign(band=width.assign_attrs(long_name="half width", units="%"))
    for key, field, title, scale in (
        ("v", "vs", "Vs, where it is resolved", limits),
        ("b", "band", "Its 90% band", (0, 50)),
        ("o", "vs_odd", "From the odd shots alone", limits),
        ("e", "vs_even", "From the even shots alone", limits),
    ):
        ax = plot.tomogram(shown, field, limits=scale, ax=panels[key])
        ax.set(title=title, xlabel="")
    plot.prediction(section, ax=panels["p"])
    shots = len(getattr(records, "survey", records).shot_rows())
    for key, shot in (("a", shots // 2), ("c", 0)):
        plot.waveforms(section, records, shot=shot, ax=panels[key])
    stamp_only(panels["v"])
    mark_page(figure, section)
    return figure
