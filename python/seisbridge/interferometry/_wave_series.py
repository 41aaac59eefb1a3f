"""The changes of Vp and Vs together, from the change of the waveforms."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .._records import records
from .._results import labelled
from .._runtime import call
from .._survey import Survey
from ._epoch import PURPOSE, Epoch, match, paired


class WaveSeries:
    """`refusal` says why the baseline does not suit, if it does not."""

    def __init__(self, baseline: Epoch, line: dict[str, Any], vs: Any) -> None:
        assert baseline.survey is not None
        self._baseline = baseline.survey
        self._onset = _onsets(baseline.survey, baseline)
        self._line = line
        given = records(baseline.survey, PURPOSE)
        fit = call(
            "Interferometry.BaselineWaves", **line, **given, onset=self._onset, vs=vs
        )
        self.refusal: str = fit["refusal"]
        self.explained: float = fit["explained"]
        self.settings = {"frequency": fit["frequency"].tolist()}
        self._first = self._latest = fit["model"]

    def next(self, monitor: Epoch, ray_vp: Any) -> dict[str, Any] | None:
        """C#'s WaveImage, or None if the surveys share too few shots."""
        assert monitor.survey is not None
        both, rows, found = paired(self._baseline, monitor.survey)
        reply: dict[str, Any] | None = call(
            "Interferometry.UpdateWaves",
            **self._line,
            **both,
            onset=np.fmin(self._onset[rows], _onsets(monitor.survey, monitor)[found]),
            model=self._first,
            explained=self.explained,
            last=self._latest,
            ray_vp=ray_vp,
        )
        if reply:
            self._latest = reply["model"]
        return reply


def wave_fields(fit: Any, is_used: bool) -> dict[str, xr.Variable]:
    explained = fit["explained"] if fit else np.nan
    return {
        "explained": labelled((), explained, "1", "share of the waveforms explained"),
        "by_waveform": labelled((), is_used, "1", "imaged by waveform, not by rays"),
    }


def _onsets(survey: Survey, epoch: Epoch) -> NDArray[np.float64]:
    """The first break of each trace; NaN if it has none."""
    onset = np.full(len(survey.geometry), np.nan)
    try:
        rows, found = match(survey.geometry, epoch.picks)
    except InputError:  # the user's picks are of other traces too
        return onset
    onset[rows] = np.where(found >= 0, epoch.picks["time"].to_numpy()[found], np.nan)
    return onset
