"""Vs and Vp/Vs through time, from the phase of the surface waves."""

from typing import Any

import numpy as np
import xarray as xr

from .._errors import InputError
from .._results import labelled
from .._runtime import call
from .._survey import Survey
from .._records import records
from ..refraction._tomography import SECTION
from ..site._elastic import unjudged_properties
from ._epoch import PURPOSE, paired

_NO_DOUBTS: dict[str, Any] = {"verdict": "good", "reasons": []}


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
        self.line: dict[str, Any] = {
            "line": {
                **{name: tomogram[name].values for name in ("x", "z", "surface")},
                "receiver_x": baseline.geometry["receiver_x"].to_numpy(),
                "curve": mode,
            },
            "vp": self._vp,
            "threads": threads,
        }
        self._line: dict[str, Any] = {**self.line, "options": {"smoothing": smoothing}}
        self._first = call(
            "Interferometry.BaselineVs", **self._line, **records(baseline, PURPOSE)
        )
        self._latest = self._first["cells"]
        self.doubts = _NO_DOUBTS  # of the last monitor
        self.settings = {**self._first["settings"], "curve": mode}

    def first(self) -> dict[str, xr.Variable]:
        return self._fields(self._first, self._vp, 0 * self._vp)

    def next(
        self, monitor: Survey, vp_fields: dict[str, xr.Variable]
    ) -> dict[str, xr.Variable]:
        vp = vp_fields["vp"].values
        vp_floor = np.log1p(vp_fields["vp_noise"].values / self._vp)
        both = paired(self._baseline, monitor)[0]
        self.doubts = _NO_DOUBTS
        try:
            reply = call(
                "Interferometry.UpdateVs",
                **self._line,
                **both,
                monitor_vp=vp,
                vp_floor=vp_floor,
                baseline_vs=self._first["cells"],
                start=self._latest,
            )
        except InputError as error:
            if monitor.geometry["source_x"].nunique() < 2:
                raise
            reason = (
                f"There is no image of Vs. {error} The waves may be too unlike the "
                "baseline's, as after a change of a third or more."
            )
            self.doubts = {"verdict": "doubtful", "reasons": [reason]}
            unknown = {"vs": np.nan * vp, "floor": np.nan * vp, "chi2": np.nan}
            return self._fields(unknown, vp, vp_floor)
        self._latest = reply["cells"]
        return self._fields(reply, vp, vp_floor)

    def changed(self, vs: Any, vp: Any) -> dict[str, xr.Variable]:
        """The sections, from a change and a floor of each ln velocity."""
        return self._sections(
            self._first["vs"] * np.exp(vs["change"]),
            vs["floor"],
            self._vp * np.exp(vp["change"]),
            vp["floor"],
        )

    def _fields(self, reply: Any, vp: Any, vp_floor: Any) -> dict[str, xr.Variable]:
        return {
            **self._sections(reply["vs"], reply["floor"], vp, vp_floor),
            "vs_chi2": labelled((), reply["chi2"], "1", "misfit of the wavenumbers"),
        }

    def _sections(
        self, vs: Any, floor: Any, vp: Any, vp_floor: Any
    ) -> dict[str, xr.Variable]:
        before = self._first["vs"]
        vs_noise = before * np.expm1(floor)
        ratio, ratio_before = _ratio(vp, vs), _ratio(self._vp, before)
        ratio_noise = ratio_before * np.expm1(vp_floor + floor)
        return {
            "vs": labelled(SECTION, vs, "m/s", "S-wave velocity"),
            "vs_change": labelled(SECTION, vs - before, "m/s", "change of Vs"),
            "vs_noise": labelled(SECTION, vs_noise, "m/s", "noise floor of Vs"),
            "vp_vs": labelled(SECTION, ratio, "1", "Vp/Vs"),
            "vp_vs_change": labelled(
                SECTION, ratio - ratio_before, "1", "change of Vp/Vs"
            ),
            "vp_vs_noise": labelled(SECTION, ratio_noise, "1", "noise floor of Vp/Vs"),
        }


def _ratio(vp: Any, vs: Any) -> Any:
    """NaN where no solid has that ratio, since one of the images is wrong there."""
    solid = unjudged_properties(vp, vs)
    return solid["vp_vs"].where(solid["poisson"].notnull()).values
