"""Vp through time: a baseline tomogram, and the change that each monitor shows."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .. import refraction
from .._errors import InputError, warn
from .._geometry import POSITIONS
from .._results import labelled, require_fields
from .._runtime import call
from ..refraction._forward import medium_of
from ..refraction._tomography import SECTION
from ._delays import Delays
from ._epoch import Epoch, check_ends

_FEWEST_COLUMNS = 48


def _tomography(picks: pd.DataFrame, threads: int | None) -> xr.Dataset:
    """On cells a receiver spacing wide, since a few shots resolve no finer change."""
    receivers = np.unique(picks["receiver_x"])
    width = depth = None
    if len(receivers) > 1:
        spacing = np.median(np.diff(receivers))
        width = spacing / min(4, np.ceil(_FEWEST_COLUMNS / len(receivers)))
        depth = 0.45 * abs(picks["receiver_x"] - picks["source_x"]).max()
    return refraction.tomography(
        picks, cell_width=width, depth=depth, threads=threads, progress=False
    )


class VpSeries:
    def __init__(
        self, baseline: Epoch, tomogram: Any, options: Any, threads: int | None
    ) -> None:
        check_ends(baseline.picks)
        if tomogram is None:
            tomogram = _tomography(baseline.picks, threads)
        needed = ["vp", "extrapolated", "ray_depth", "surface"]
        require_fields(tomogram, needed, "tomogram", "sb.refraction.tomography")
        if "anisotropy" in tomogram:
            raise InputError(
                "tomogram is anisotropic; time-lapse needs an isotropic one."
            )
        self.tomogram = tomogram.sortby(["z", "x"]).transpose("z", "x", ...)
        if options["trigger_error"] is None:
            time = baseline.picks["time"].to_numpy()
            error = call("Interferometry.TriggerError", time=time, quick=True)
            options = {**options, "trigger_error": error}
        self.settings = options
        self._options = options
        self._baseline = baseline
        self._threads = threads
        self._medium = medium_of(self.tomogram)
        self._latest = self._medium["vp"]
        self._rows: Any = None
        self.compared = 1.0  # the share of the picks that the last monitor matched
        self.lateness = 0.0  # the median of its delays over the baseline's times
        self._memory: dict[str, Any] = {}

    def first(self) -> dict[str, xr.Variable]:
        """The baseline, with the fields that a monitor has."""
        nothing = {"chi2": np.nan, "noise": np.nan, "shot_x": [], "triggers": []}
        vp = self._medium["vp"]
        return self._fields({"vp": vp, "floor": 0 * vp, **nothing})

    def next(self, delays: Delays) -> dict[str, xr.Variable]:
        rows, delay = delays.rows, delays.delay
        before = self._baseline.picks.iloc[rows]
        self._check_coverage(before, delays.found)
        same_shots = np.array_equal(rows, self._rows)
        reply = call(
            "Interferometry.Update",
            **self._medium,
            **(self._memory if same_shots else {}),
            positions=before[POSITIONS].to_numpy(),
            time=before["time"].to_numpy(),
            error=before["error"].to_numpy(),
            delay=delay,
            pick_error=delays.pick_error,
            start=self._latest,
            options=self._options,
            threads=self._threads,
        )
        check_ends(delays.monitor.picks)
        self._latest, self._memory, self._rows = reply["vp"], reply["memory"], rows
        self.settings = reply["settings"]
        self.compared = np.isfinite(delay).sum() / before["time"].count()
        self.lateness = float(
            (delay / before["time"].where(before["time"] > 0)).median()
        )
        return self._fields(reply)

    def changed(self, vp: Any) -> dict[str, xr.Variable]:
        """The sections, from a change and a floor of ln Vp."""
        return self._sections(self._medium["vp"] * np.exp(vp["change"]), vp["floor"])

    @property
    def shots(self) -> Any:
        return np.unique(self._baseline.picks["source_x"])

    def _check_coverage(self, before: pd.DataFrame, found: Any) -> None:
        shots, usual = np.unique(before["source_x"]), self.shots
        if self._rows is not None:
            usual = np.unique(self._baseline.picks["source_x"].iloc[self._rows])
        elif 2 * len(shots) <= len(usual):  # a dense baseline for sparse monitors
            usual = shots
        receivers = before["receiver_x"]
        for word, lost in {
            "shot": np.setdiff1d(usual, shots),
            "receiver": np.setdiff1d(receivers, receivers[found >= 0]),
        }.items():
            if len(lost):
                warn(
                    f"The geometry has changed: {len(lost)} {word} position(s) are "
                    f"missing, first x = {lost[0]:g} m. The rest are compared."
                )

    def _fields(self, reply: dict[str, Any]) -> dict[str, xr.Variable]:
        triggers = pd.Series(reply["triggers"], reply["shot_x"], dtype=float)
        triggers = triggers.groupby(level=0).mean().reindex(self.shots)
        return {
            **self._sections(reply["vp"], reply["floor"]),
            "chi2": labelled((), reply["chi2"], "1", "misfit of the delays"),
            "delay_noise": labelled((), reply["noise"], "s", "noise of the delays"),
            "trigger": labelled("shot_x", triggers, "s", "trigger shift"),
        }

    def _sections(self, vp: Any, floor: Any) -> dict[str, xr.Variable]:
        before = self._medium["vp"]
        noise = before * np.expm1(floor)
        return {
            "vp": labelled(SECTION, vp, "m/s", "P-wave velocity"),
            "vp_change": labelled(SECTION, vp - before, "m/s", "change of Vp"),
            "vp_noise": labelled(SECTION, noise, "m/s", "noise floor of Vp"),
        }
