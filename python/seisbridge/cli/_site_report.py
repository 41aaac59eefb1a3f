"""The one-site job, and the files and page that report it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from .. import masw, plot
from .._results import save, settings_of
from .._survey import Survey
from .._tables import write_csv
from ..plot._masw import site_summary
from ._job import page

_CURVE_COLUMNS = {
    "frequency": "frequency (Hz)",
    "velocity": "velocity (m/s)",
    "uncertainty": "uncertainty (m/s)",
    "predicted": "predicted (m/s)",
    "reason": "reason",
}
_SPEEDS = ("vs", "vs_low", "vs_high", "vs_average", "vp", "vp_low", "vp_high")
_PROFILE_COLUMNS = {
    "depth": "depth (m)",
    **{name: f"{name} (m/s)" for name in _SPEEDS},
    "resolved": "resolved",
}


class SiteJob:
    def __init__(
        self,
        survey: Survey,
        picking: Mapping[str, Any],
        inverting: Mapping[str, Any],
        threads: int | None,
    ) -> None:
        self.survey = survey
        self.curve = masw.pick(survey, threads=threads, **picking)
        self.profile = masw.invert(self.curve, threads=threads, **inverting)
        self.image = masw.image(survey, method="beamformer", threads=threads)

    @property
    def settings(self) -> dict[str, Any]:
        return {"pick": settings_of(self.curve), "invert": settings_of(self.profile)}

    @property
    def summary(self) -> str:
        picked = self.curve["velocity"].dropna("frequency")["frequency"].values
        reach = float(self.profile["depth_of_investigation"])
        return (
            f"{len(picked)} picks from {picked[0]:.1f} to {picked[-1]:.1f} Hz, "
            f"fitted to {float(self.profile['misfit']):.2f} standard deviations; "
            f"depth of investigation {reach:.1f} m\n{site_summary(self.profile)}"
        )

    def write(self, folder: Path, truth: xr.Dataset | None = None) -> None:
        save(self.curve, folder / "curve.nc")
        save(self.profile, folder / "profile.nc")
        save(self.image, folder / "image.nc")
        curve = self.curve.assign(predicted=self.profile["predicted"])
        _write_table(curve, _CURVE_COLUMNS, folder / "curve.csv")
        _write_table(self.profile, _PROFILE_COLUMNS, folder / "profile.csv")

        figure = page()
        panels = figure.subplot_mosaic("gip;ffp", width_ratios=[1, 1.25, 0.95])
        plot.gather(self.survey, ax=panels["g"])
        plot.image(self.image, self.curve, ax=panels["i"]).set_title("Automatic picks")
        plot.fit(self.profile, truth=truth, ax=panels["f"])
        plot.profile(self.profile, truth=truth, ax=panels["p"])
        if doubts := self.profile.attrs["doubts"]:
            figure.supxlabel(doubts, color="C3", fontsize="small", wrap=True)
        figure.savefig(folder / "masw.png")


def _write_table(result: xr.Dataset, columns: Mapping[str, str], path: Path) -> None:
    table = result[list(columns)[1:]].to_dataframe().reset_index()
    write_csv(table[list(columns)].round(4).rename(columns=columns), path)
