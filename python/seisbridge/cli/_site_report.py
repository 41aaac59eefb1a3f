"""The one-site job, and the files that report it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from .. import masw
from .._results import save, settings_of
from .._survey import Survey
from .._tables import write_csv
from .._verdict import adds_doubts, judged, verdict_line
from ..plot._masw import site_summary
from ..plot._properties import water_summary
from ..quality._screen import screen
from ._site_pages import curve_page, wavefield_page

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
    "vp_resolved": "vp_resolved",
}
_WAVEFIELD_COLUMNS = ("qs", "qs_low", "qs_high", "qs_resolved")


class SiteJob:
    def __init__(
        self,
        survey: Survey,
        method: str,
        picking: Mapping[str, Any],
        inverting: Mapping[str, Any],
        threads: int | None,
        traces: Mapping[str, Any] | None = None,
    ) -> None:
        """`traces` holds the keyword arguments that choose and check them."""
        used: Any = screen(
            survey, "surface_waves", "sb.masw.pick", threads=threads, **(traces or {})
        )
        self.used, self.threads = used, threads
        self.fits_records = method == "wavefield"
        self.curve = masw.pick(used, threads=threads, **picking)
        if self.fits_records:
            band = picking.get("frequencies")
            self.profile = masw.invert_records(
                used, picks=self.curve, threads=threads, frequencies=band, **inverting
            )
        else:
            self.profile = masw.invert(self.curve, threads=threads, **inverting)
        self.image = masw.image(used, method="beamformer", threads=threads)

    @property
    def settings(self) -> dict[str, Any]:
        return {"pick": settings_of(self.curve), "invert": settings_of(self.profile)}

    @property
    def summary(self) -> str:
        profile = self.profile
        picked = self.curve["velocity"].dropna("frequency")["frequency"].values
        picks = "No picks"
        if picked.size:
            picks = (
                f"{len(picked)} picks from {picked[0]:.1f} to {picked[-1]:.1f} Hz, "
                f"fitted to {float(profile['misfit']):.2f} standard deviations"
            )
        reach = float(profile["depth_of_investigation"])
        lines = [f"{picks}; depth of investigation {reach:.1f} m"]
        if self.fits_records:
            share = profile["explained"]
            lines.append(f"{share.long_name.capitalize()}: {float(share):.0%}")
            lines.append(water_summary(profile))
        lines += [site_summary(profile), verdict_line(profile)]
        if adds_doubts(self.curve, profile):
            lines.append(verdict_line(self.curve, title="The picked curve"))
        return "\n".join(lines)

    def write(self, folder: Path, truth: xr.Dataset | None = None) -> None:
        save(self.curve, folder / "curve.nc")
        save(self.profile, folder / "profile.nc")
        save(self.image, folder / "image.nc")
        curve = self.curve.assign(predicted=self.profile["predicted"])
        _write_table(curve, _CURVE_COLUMNS, folder / "curve.csv")
        profile, columns = self.profile, dict(_PROFILE_COLUMNS)
        if self.fits_records:
            columns.update({name: name for name in _WAVEFIELD_COLUMNS})
            figure = wavefield_page(
                self.used, self.curve, self.profile, truth, self.threads
            )
        else:
            profile = profile.assign(vp_resolved=bool(settings_of(profile)["vp"]))
            survey = self.used.survey
            figure = curve_page(survey, self.curve, self.image, profile, truth)
        _write_table(profile, columns, folder / "profile.csv")
        figure.savefig(folder / "masw.png")


def _write_table(result: xr.Dataset, columns: Mapping[str, str], path: Path) -> None:
    table = result[list(columns)[1:]].to_dataframe().reset_index()
    table = table[list(columns)].round(4).rename(columns=columns)
    write_csv(table.assign(**judged(result)), path)
