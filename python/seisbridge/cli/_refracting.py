"""What `refraction` and `site` share: the tomography's options, its run and files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click
import pandas as pd

from .. import plot, refraction
from .._results import save, settings_of
from .._survey import Survey
from .._tables import write_csv
from .._verdict import verdict_line
from ..plot._verdicts import mark_page, stamp_only
from ..quality._screen import Screened
from ..refraction._traces import as_recorded, picked_traces
from ..refraction._verdicts import judge_picks, with_verdict
from ._job import page
from ._options import together

_NUMBERS = {
    "error": "Standard error of every pick in s. Default: each pick's own.",
    "cell_width": "In m. Default: a quarter to one receiver spacing.",
    "depth": "Of the grid in m. Default: a third of the longest offset or more.",
    "smoothing": "Weight of roughness. Default: lowered until the picks are fitted.",
}


tomography_options = together(
    *(
        click.option(f"--{name.replace('_', '-')}", type=float, help=text)
        for name, text in _NUMBERS.items()
    ),
    click.option(
        "--vp-bounds",
        type=(float, float),
        metavar="LOW HIGH",
        help="In m/s. Default: 50 8000.",
    ),
    click.option(
        "--retime/--no-retime",
        default=True,
        help="Whether to move shots that reciprocity shows to be mistimed. "
        "Default: yes.",
    ),
)


class RefractionJob:
    """Picks, their reciprocity and their tomogram."""

    def __init__(
        self,
        picks: pd.DataFrame,
        survey: Survey | Screened | None,
        options: Mapping[str, Any],
        threads: int | None,
    ) -> None:
        self.survey = as_recorded(survey) if isinstance(survey, Screened) else survey
        self.reciprocity = refraction.reciprocity(picks)
        self.retimed = options["retime"]
        if self.retimed:
            self.picks = refraction.correct_timing(picks)
        else:
            self.picks = picks.copy()
            self.picks.attrs.update(judge_picks(picks, picks))
        self.tomogram = refraction.tomography(
            self.picks,
            topography=options["topography"] if survey is None else None,
            bounds=options["vp_bounds"],
            threads=threads,
            **{name: options[name] for name in _NUMBERS},
        )
        self.settings = {"tomography": settings_of(self.tomogram)}
        if "settings" in picks.attrs:
            self.settings["picking"] = settings_of(picks)

    @property
    def summary(self) -> str:
        tomogram, mistimed = self.tomogram, int(self.reciprocity["mistimed"].sum())
        vp = tomogram["vp"].where(~tomogram["extrapolated"])
        fate = " and were moved" * (self.retimed and mistimed > 0)
        return (
            f"{self.picks['time'].count()} picks of {self.reciprocity.sizes['shot']} "
            f"shots; {mistimed} are mistimed{fate}.\n"
            f"Vp {vp.min():.0f} to {vp.max():.0f} m/s, down to "
            f"{tomogram['ray_depth'].max():.1f} m; chi2 {float(tomogram['chi2']):.2f}, "
            f"RMS {1e3 * float(tomogram['rms']):.2f} ms.\n"
            f"{verdict_line(tomogram)}"
        )

    def write(self, folder: Path) -> None:
        fit = {name: self.tomogram[name].values for name in ("predicted", "weight")}
        refraction.write_picks(self.picks.assign(**fit), folder / "picks.csv")
        refraction.write_picks(self.picks, folder / "picks.sgt")
        shots = self.reciprocity.drop_dims("pick").to_dataframe().reset_index()
        write_csv(with_verdict(shots, self.picks), folder / "reciprocity.csv")
        save(self.tomogram, folder / "tomogram.nc")
        write_cells(self.tomogram[["vp", "coverage", "gradient"]], folder / "vp.csv")
        self._figure().savefig(folder / "refraction.png")

    def _figure(self) -> Any:
        figure = page()
        top = ["times", "times"] if self.survey is None else ["gather", "times"]
        layout: Any = [[*top, "residuals"], ["vp"] * 3]
        panels = figure.subplot_mosaic(layout)
        if self.survey is not None:
            middle = len(picked_traces(self.survey, self.picks).shot_rows()) // 2
            plot.first_breaks(self.survey, self.picks, shot=middle, ax=panels["gather"])
        plot.traveltimes(self.tomogram, ax=panels["times"])
        plot.residuals(self.tomogram, ax=panels["residuals"])
        plot.tomogram(self.tomogram, rays=True, ax=panels["vp"])
        stamp_only(panels["vp"])
        mark_page(figure, self.tomogram)
        return figure


def write_cells(section: Any, path: Path) -> None:
    """A row for each cell that has a velocity, with the section's verdict."""
    table = section.to_dataframe().reset_index()
    table.insert(2, "depth", table.pop("surface") - table["z"])
    has_speed = table.filter(["vp", "vs"]).notna().any(axis=1)
    write_csv(with_verdict(table[has_speed].round(6), section), path)
