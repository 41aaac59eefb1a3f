"""How much later a monitor's first arrivals come than the baseline's."""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._errors import InputError, held_warnings, warn
from .._runtime import call
from ._epoch import Epoch, match, picked, read_epoch

_GUESS_NEIGHBOURS = 7
_MOST = 0.5


@dataclasses.dataclass(frozen=True)
class Delays:
    """Monitor minus baseline, for the baseline's `rows`; see `match`."""

    monitor: Epoch
    rows: Any
    found: Any
    delay: NDArray[np.float64]
    pick_error: NDArray[np.float64]  # where picks stand in for a correlation, or 0
    alike: float  # the share of the delays that did not need them


def read_delays(baseline: Epoch, given: Any, threads: int | None) -> Delays:
    """Both are picked at one frequency, to err alike, unless the pulse has changed."""
    with held_warnings() as held:
        monitor = read_epoch(given, threads, baseline.frequency)
    best = _compared(baseline, monitor, threads)
    if best.alike < _MOST and monitor.survey is not None:
        with held_warnings() as anew:
            monitor = picked(monitor.survey, monitor.findings, None, threads)
        other = _compared(baseline, monitor, threads)
        if other.alike > best.alike:
            best, held = other, anew
    for text in held:
        warn(text)
    return best


def _compared(baseline: Epoch, monitor: Epoch, threads: int | None) -> Delays:
    rows, found = match(baseline.picks, monitor.picks)
    before, after = baseline.picks.iloc[rows], monitor.picks.iloc[found]
    rough = np.where(found >= 0, after["time"].values - before["time"].values, np.nan)
    if baseline.frequency is None or monitor.frequency is None:
        return Delays(monitor, rows, found, rough, np.zeros(len(rows)), 1.0)
    reply = call(
        "Interferometry.StandIns",
        source_x=before["source_x"].to_numpy(),
        receiver_x=before["receiver_x"].to_numpy(),
        time=before["time"].to_numpy(),
        fine=_correlated(baseline, monitor, rows, found, rough, threads),
        rough=rough,
        rough_error=np.hypot(before["error"].values, after["error"].values),
        quick=True,
    )
    return Delays(monitor, rows, found, **reply)


def _correlated(
    baseline: Epoch,
    monitor: Epoch,
    rows: Any,
    found: Any,
    delay: NDArray[np.float64],
    threads: int | None,
) -> NDArray[np.float64]:
    before = baseline.picks.iloc[rows]
    assert baseline.survey is not None and monitor.survey is not None
    old, new = baseline.survey[rows], monitor.survey[found]
    if not np.isclose(old.dt, new.dt, rtol=1e-6, atol=0):
        raise InputError(
            f"The sample interval has changed from {old.dt:g} to {new.dt:g} s. "
            "Resample, or give each survey with its picks as (survey, picks)."
        )
    time = before["time"].to_numpy()
    unchanged = np.where(found >= 0, (time - new.delay) / old.dt, np.nan)
    lag = call(
        "Interferometry.Delays",
        baseline=old.data,
        monitor=new.data,
        onset=(time - old.delay) / old.dt,
        unchanged=unchanged,
        picked=unchanged + _smoothed(before, delay) / old.dt,
        ground_roll=(abs(old.offset) / baseline.ground_roll - old.delay) / old.dt,
        threads=threads,
    )
    return np.asarray(lag * old.dt + new.delay - old.delay)


def _smoothed(picks: pd.DataFrame, delay: NDArray[np.float64]) -> NDArray[np.float64]:
    """A running median along each shot, which passes over a pick on the wrong swing."""
    ordered = picks.reset_index(drop=True).assign(delay=delay).sort_values("receiver_x")
    medians = ordered.groupby("source_x")["delay"].transform(
        lambda shot: shot.rolling(_GUESS_NEIGHBOURS, 1, center=True).median()
    )
    return np.asarray(medians.sort_index())
