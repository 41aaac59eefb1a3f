"""Vs and Vp/Vs through time, from the phase of the surface waves."""

from typing import Any

import numpy as np
import xarray as xr

from .._results import labelled
from .._runtime import call
from .._survey import Survey
from .._records import records
from ..refraction._tomography import SECTION
from ..site._elastic import unjudged_properties
from ._epoch import match

_PURPOSE = "Time-lapse imaging"


class VsSeries:
    def __init__(
        self,
        baseline: Survey,
        tomogram: xr.Dataset,
        mode: dict[str, Any],
        smoothing: float | None,
        threads: int | None,
    ) -> None:
        self._baseline = baseline
        self._vp = tomogram.vp.values
        self._line: dict[str, Any] = {
            **{name: tomogram[name].values for name in ("x", "z", "vp", "surface")},
            "receiver_x": baseline.geometry["receiver_x"].to_numpy(),
            "curve": mode,
            "options": {"smoothing": smoothing},
            "threads": threads,
        }
        self._first = call(
            "Interferometry.BaselineVs", **self._line, **records(baseline, _PURPOSE)
        )
        self._latest = self._first["cells"]
        self.settings = {**self._first["settings"], "curve": mode}

    def first(self) -> dict[str, xr.Variable]:
        return self._fields(self._first, self._vp, 0 * self._vp)

    def next(
        self, monitor: Survey, vp_fields: dict[str, xr.Variable]
    ) -> dict[str, xr.Variable]:
        rows, found = match(self._baseline.geometry, monitor.geometry)
        before = records(self._baseline[rows[found >= 0]], _PURPOSE)
        after = records(monitor[found[found >= 0]], _PURPOSE)
        # The baseline's positions, which the monitor's match only within a tolerance.
        after["geometry"][:, :-1] = before["geometry"][:, :-1]
        vp = vp_fields["vp"].values
        vp_floor = np.log1p(vp_fields["vp_noise"].values / self._vp)
        reply = call(
            "Interferometry.UpdateVs",
            **self._line,
            **before,
            **{f"monitor_{name}": value for name, value in after.items()},
            monitor_vp=vp,
            vp_floor=vp_floor,
            baseline_vs=self._first["cells"],
            start=self._latest,
        )
        self._latest = reply["cells"]
        return self._fields(reply, vp, vp_floor)

    def _fields(self, reply: Any, vp: Any, vp_floor: Any) -> dict[str, xr.Variable]:
        vs, before = reply["vs"], self._first["vs"]
        vs_noise = before * np.expm1(reply["floor"])
        ratio, ratio_before = _ratio(vp, vs), _ratio(self._vp, before)
        ratio_noise = ratio_before * np.expm1(vp_floor + reply["floor"])
        return {
            "vs": labelled(SECTION, vs, "m/s", "S-wave velocity"),
            "vs_change": labelled(SECTION, vs - before, "m/s", "change of Vs"),
            "vs_noise": labelled(SECTION, vs_noise, "m/s", "noise floor of Vs"),
            "vp_vs": labelled(SECTION, ratio, "1", "Vp/Vs"),
            "vp_vs_change": labelled(
                SECTION, ratio - ratio_before, "1", "change of Vp/Vs"
            ),
            "vp_vs_noise": labelled(SECTION, ratio_noise, "1", "noise floor of Vp/Vs"),
            "vs_chi2": labelled((), reply["chi2"], "1", "misfit of the wavenumbers"),
        }


def _ratio(vp: Any, vs: Any) -> Any:
    """NaN where no solid has that ratio, since one of the images is wrong there."""
    solid = unjudged_properties(vp, vs)
    return solid["vp_vs"].where(solid["poisson"].notnull()).values
