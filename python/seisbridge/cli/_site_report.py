"""The one-site job, and the files that report it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from .. import masw
from .._results import save, settings_of
from .._survey import Survey
from .._verdict import adds_doubts, verdict_line
from ..plot._masw import site_summary
from ..plot._properties import water_summary
from ..quality._screen import screen
from ._job import write_table
from ._noise import NoiseJob
from ._site_pages import curve_page, joint_page, wavefield_page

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
        noise: NoiseJob | None = None,
    ) -> None:
        """`traces` holds the keyword arguments that choose and check them."""
        used: Any = screen(
            survey, "surface_waves", "sb.masw.pick", threads=threads, **(traces or {})
        )
        self.used, self.threads = used, threads
        self.fits_records = method == "wavefield"
        self.curve = masw.pick(used, threads=threads, **picking)
        self.noise, self.ratio = noise, noise.ratio(threads) if noise else None
        self.passive = list(noise.usable()) if noise else []
        has_peak = self.ratio is not None and self.ratio["clear"].any()
        more: Any = self.passive + [self.ratio] * bool(has_peak)
        if self.fits_records:
            self.profile = masw.invert_records(
                used,
                curves=more or None,
                picks=self.curve,
                threads=threads,
                frequencies=picking.get("frequencies"),
                **inverting,
            )
        else:
            self.profile = masw.invert(
                [self.curve, *more], threads=threads, **inverting
            )
        self.image = masw.image(used, method="beamformer", threads=threads)

    @property
    def settings(self) -> dict[str, Any]:
        own = {"pick": settings_of(self.curve), "invert": settings_of(self.profile)}
        return own | (self.noise.settings if self.noise else {})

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
        if self.noise:
            lines.insert(0, self.noise.summary)
        if "f0" in profile:
            f0, own = float(profile["f0"]), float(profile["f0_predicted"])
            lines.append(f"H/V peaks at {f0:.3g} Hz, and the profile at {own:.3g} Hz")
        elif self.ratio is not None:
            lines.append("No H/V peak was fitted")
        lines += [site_summary(profile), verdict_line(profile)]
        if adds_doubts(self.curve, profile):
            lines.append(verdict_line(self.curve, title="The picked curve"))
        return "\n".join(lines)

    def write(self, folder: Path, truth: xr.Dataset | None = None) -> None:
        save(self.curve, folder / "curve.nc")
        save(self.profile, folder / "profile.nc")
        save(self.image, folder / "image.nc")
        curve = self.curve.assign(predicted=self.profile["predicted"])
        write_table(curve, _CURVE_COLUMNS, folder / "curve.csv")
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
        write_table(profile, columns, folder / "profile.csv")
        figure.savefig(folder / "masw.png")
        if self.noise:
            self.noise.write(folder)
            joint = joint_page([self.curve, *self.passive], self.ratio, self.profile)
            joint.savefig(folder / "joint.png")
        if self.ratio is not None:
            save(self.ratio, folder / "hv.nc")
