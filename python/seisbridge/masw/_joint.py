"""Curves and H/V peaks that are fitted together, and how they agree."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from .._errors import InputError
from .._results import labelled
from .._verdict import doubt
from ._inputs import CurveLike, as_curves, observed_modes


class JointData:
    """What was given: dispersion curves, and results of `sb.passive.hv`."""

    def __init__(
        self, given: CurveLike | Sequence[CurveLike] | None, higher_modes: bool | None
    ) -> None:
        items: Any = given if isinstance(given, (list, tuple)) else [given]
        self._ratios = [each for each in items if _is_ratio(each)]
        others = [each for each in items if not _is_ratio(each)]
        has_curves = given is not None and (others or not self._ratios)
        self.curves = as_curves(others) if has_curves else []
        self.modes: list[Any] = []
        self._names: list[str] = []
        for number, curve in enumerate(self.curves, 1):
            own = observed_modes(curve, higher_modes)
            self.modes += own
            self._names += [self._name(curve, number)] * len(own)

    @property
    def arguments(self) -> dict[str, Any]:
        """For C#, beside the modes."""
        peaks, errors = (self._of_stations(name, np.nan) for name in ("f0", "f0_error"))
        return {"names": self._names, "peaks": peaks, "peak_errors": errors}

    def require_curves(self) -> None:
        if not self.curves:
            raise InputError(
                "An H/V peak alone fixes neither depth nor speed. Give it in a list "
                "with a dispersion curve."
            )

    def peak_notes(self, joint: Any) -> dict[str, str]:
        """The doubts of a typical station among those whose peak was fitted."""
        if joint["peak"] is None:
            return {}
        is_fitted = self._of_stations("f0", np.nan) > 0
        verdicts = self._of_stations("station_verdict", "good")[is_fitted]
        texts = self._of_stations("station_doubts", "")[is_fitted]
        notes = sorted(
            map(doubt, verdicts, texts), key=lambda n: n["verdict"] != "good"
        )
        return notes[(len(notes) - 1) // 2]

    def _of_stations(self, name: str, default: Any) -> Any:
        values = [
            np.broadcast_to(each.get(name, default), each["f0"].shape).ravel()
            for each in self._ratios
        ]
        return np.concatenate(values) if values else np.zeros(0)

    def _name(self, curve: xr.Dataset, number: int) -> str:
        passive = [each.attrs.get("source") == "noise" for each in self.curves]
        if passive.count(passive[number - 1]) > 1:
            return f"curve in place {number}"
        return "passive curve" if passive[number - 1] else "given curve"


def peak_fields(joint: Any) -> dict[str, xr.Variable]:
    if (peak := joint["peak"]) is None:
        return {}
    return {
        "f0": labelled((), peak["frequency"], "Hz", "H/V peak that was fitted"),
        "f0_error": labelled((), peak["deviation"], "1", "deviation of ln f0"),
        "f0_predicted": labelled(
            (), joint["predicted_peak"], "Hz", "resonance of the profile"
        ),
    }


def _is_ratio(given: Any) -> bool:
    return isinstance(given, xr.Dataset) and "f0" in given and "velocity" not in given
